#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "sim/codec/capture/reader.h"
#include "sim/support/console.h"
#include "tests/support/test.h"

static struct vusim_error err;

static void put_exchange(struct writer *w, const struct exchange *exchange)
{
    put_hex(w, exchange->command, HEX_UPPER);
    put_text(w, exchange->reset ? "reset<" : "<");
    put_hex(w, exchange->data, HEX_UPPER);
    if (!exchange->reset)
        put_format(w, "/%04X", exchange->sw);
    put_byte(w, ' ');
}

struct listing {
    struct writer text;
    size_t count;
    struct captured last;
    uint64_t first_us;
};

static bool list(void *context, const struct captured *item, struct vusim_error *unused)
{
    (void)unused;
    struct listing *listing = context;
    if (item->is_nas)
        put_format(&listing->text, "nas:%s[%.*s] ", hex_text(item->nas), (int)item->comment.len,
                   item->comment.len > 0 ? (const char *)item->comment.data : "");
    else
        put_exchange(&listing->text, &item->exchange);
    if (listing->count++ == 0)
        listing->first_us = item->time_us;
    listing->last = *item;
    return true;
}

static struct writer large_writer(void)
{
    return writer_on(test_alloc(4 << 20), 4 << 20);
}

static struct listing listing_of(const char *path)
{
    struct listing listing = {large_writer()};
    ck_assert_msg(capture_read_file(path, list, &listing, &err), "%s", err.message);
    return listing;
}

static struct capture *create(const char *path)
{
    struct capture *capture = capture_create(path, &err);
    ck_assert_msg(capture != NULL, "%s", err.message);
    return capture;
}

static const struct exchange status = {
    false, {(const uint8_t *)"\x80\xF2\x00\x0C", 4}, .sw = SW_OK};

static bytes_t content_of(const char *path)
{
    uint8_t *data = test_alloc(65536);
    FILE *file = fopen(path, "rb");
    const size_t len = fread(data, 1, 65536, file);
    fclose(file);
    return bytes_at(data, len);
}

TEST(any_exchange_reads_back_exactly)
{
    static const uint8_t instructions[] = {0xA4, 0xB0, 0xC0, 0x88, 0x78, 0xD6, 0x12, 0x20, 0x00};
    static const size_t lens[] = {0, 0, 1, 2, 9, 17, 34, 255, 256};
    const char *path = test_path("a.pcapng");
    struct capture *capture = create(path);
    struct writer expected = large_writer();
    uint64_t seed = 1;
    for (int i = 0; i < 3000; i++) {
        uint8_t bytes[600];
        for (size_t j = 0; j < sizeof bytes; j++)
            bytes[j] = (uint8_t)test_random(&seed);
        bytes[1] = instructions[bytes[1] % COUNT_OF(instructions)];
        bytes[2] %= 10;
        bytes[4] = (uint8_t)lens[bytes[4] % COUNT_OF(lens)];
        const size_t shapes[] = {2, 4, 5, 5U + bytes[4], 6U + bytes[4], 9U + bytes[4]};
        struct exchange exchange = {
            .reset = i % 50 == 0,
            .data = bytes_at(bytes + 300, lens[bytes[599] % COUNT_OF(lens)]),
        };
        if (!exchange.reset) {
            exchange.command = bytes_at(bytes, shapes[bytes[598] % COUNT_OF(shapes)]);
            exchange.sw = (sw_t)test_random(&seed);
        }
        capture_exchange(capture, &exchange);
        put_exchange(&expected, &exchange);
    }
    ck_assert(capture_close(capture, &err));
    struct listing listing = listing_of(path);
    ck_assert(bytes_equal(writer_bytes(&listing.text), writer_bytes(&expected)));
    ck_assert_uint_eq(listing.last.packet, 3000);
}

TEST(nas_comments_and_virtual_time_are_there_before_the_close)
{
    const char *path = test_path("a.pcapng");
    struct capture *capture = create(path);
    capture_exchange(capture, &status);
    capture_advance(capture, 3600000);
    capture_comment(capture, "step a");
    capture_nas(capture, NAS_UPLINK, hex("7E0043"));
    capture_nas(capture, NAS_DOWNLINK, hex("7E005B01"));
    struct listing listing = listing_of(path);
    ck_assert_str_eq(writer_text(&listing.text),
                     "80F2000C</9000 nas:7E0043[step a] nas:7E005B01[] ");
    ck_assert_uint_eq((listing.last.time_us - listing.first_us) / 3600000000U, 1);
    ck_assert(capture_close(capture, &err));
}

static void *write_many(void *capture)
{
    for (int i = 0; i < 500; i++)
        capture_card_exchange(capture, &capture, &status);
    return NULL;
}

TEST(cards_on_several_threads_share_a_capture)
{
    const char *path = test_path("a.pcapng");
    struct capture *capture = create(path);
    capture_card_exchange(capture, "one", &status);
    capture_card_exchange(capture, path, &status);
    ck_assert_uint_eq(listing_of(path).last.card, 1);
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        pthread_create(&threads[i], NULL, write_many, capture);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        pthread_join(threads[i], NULL);
    ck_assert(capture_close(capture, &err));
    ck_assert_uint_eq(listing_of(path).count, 2002);
}

TEST(only_an_empty_file_or_a_capture_is_overwritten)
{
    const char *path = test_file("a", NO_BYTES);
    for (int round = 0; round < 2; round++) {
        chmod(path, 0644);
        struct capture *capture = create(path);
        capture_exchange(capture, &status);
        ck_assert_ptr_null(capture_create(path, &err));
        assert_contains(err.message, "another process");
        ck_assert(capture_close(capture, &err));
        struct stat file;
        stat(path, &file);
        ck_assert_uint_eq(file.st_mode & 0777, 0600);
        ck_assert_uint_eq(listing_of(path).count, 1);
    }
    path = test_file("card.yaml", bytes_of_text("\n\r\r\nimsi: 001010000000001\n"));
    ck_assert_ptr_null(capture_create(path, &err));
    ck_assert_int_eq(err.status, VUSIM_BAD_INPUT);
    ck_assert_uint_eq(content_of(path).len, 26);
}

TEST(a_full_disk_is_reported_and_leaves_whole_packets)
{
    const char *path = test_path("a.pcapng");
    struct capture *capture = create(path);
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1001, before.rlim_max});
    write_many(capture);
    setrlimit(RLIMIT_FSIZE, &before);
    ck_assert(!capture_close(capture, &err));
    ck_assert_int_eq(err.status, VUSIM_ENVIRONMENT);
    ck_assert_uint_gt(listing_of(path).count, 5);
}

TEST(a_truncated_file_is_an_error_unless_it_ends_between_blocks)
{
    const char *path = test_path("a.pcapng");
    struct capture *capture = create(path);
    capture_exchange(capture, &status);
    capture_nas(capture, NAS_UPLINK, hex("7E0043"));
    ck_assert(capture_close(capture, &err));
    const bytes_t file = content_of(path);
    struct listing listing = {large_writer()};
    size_t sound = 0;
    for (size_t len = 4; len <= file.len; len++) {
        if (capture_read_bytes("a", bytes_slice(file, 0, len), list, &listing, &err))
            sound++;
        else
            assert_contains(err.message, "a: the capture is cut short after packet");
    }
    ck_assert_uint_eq(sound, 5); /* a section, two interfaces and two packets */
}

#define IPV4 "45000000 00000000 40110000 7F000001 7F000001"
#define IPV6 "60000000 0000 1140 00000000000000000000000000000001 00000000000000000000000000000001"
#define MACS "000000000000 000000000000"

/* A pcap file of one GSMTAP datagram, as another tool would write it. */
static bytes_t foreign(unsigned link, const char *headers, unsigned subtype, const char *payload)
{
    const bytes_t frame = hex(test_format("%s C000 1279 %04zX 0000 02040400 00000000 00000000 "
                                          "%02X000000 %s",
                                          headers, 24 + hex(payload).len, subtype, payload));
    return hex(test_format("A1B2C3D4 00020004 00000000 00000000 0000FFFF %08X "
                           "00000002 00000005 %08zX %08zX %s",
                           link, frame.len, frame.len, hex_text(frame)));
}

static const struct {
    unsigned link, subtype;
    const char *headers, *payload, *expected;
} foreign_packets[] = {
    {101, 0, IPV4, "00A4000402 3F00 612A", "00A40004023F00</612A "},
    {1, 0, MACS "0800" IPV4, "00B0000002 AABB 9000", "00B0000002<AABB/9000 "},
    {1, 0, MACS "8100 0001 86DD" IPV6, "8078000100 6C38", "8078000100</6C38 "},
    {113, 0, "0000 0304 0006 0000000000000000 0800" IPV4, "00D6000002 6982", "00D6000002</6982 "},
    {276, 1, "0800 0000 00000001 0304 00 06 0000000000000000" IPV4, "3B00", "reset<3B00 "},
    {0, 0, "02000000" IPV4, "00A4000402 3F00 6200 9000", "00A40004023F00<6200/9000 "},
    {101, 2, IPV4, "FF1096791234AA", ""},                 /* PPS */
    {1, 0, MACS "0806" IPV4, "00B0000002 AABB 9000", ""}, /* ARP */
};

TEST_LOOP(other_tools_captures_are_read, COUNT_OF(foreign_packets))
{
    const bytes_t file = foreign(foreign_packets[_i].link, foreign_packets[_i].headers,
                                 foreign_packets[_i].subtype, foreign_packets[_i].payload);
    struct listing listing = listing_of(test_file("a.pcap", file));
    ck_assert_str_eq(writer_text(&listing.text), foreign_packets[_i].expected);
    ck_assert_uint_eq(listing.last.time_us, listing.count > 0 ? 2000005 : 0);
}

#define SECTION "0A0D0D0A 1C000000 4D3C2B1A 01000000 FFFFFFFFFFFFFFFF 1C000000"
#define NAS_FRAME "000C0008 6E61732D35677300 00000000 7E004300"

TEST(little_endian_pcapng_with_binary_time_is_read)
{
    const bytes_t file =
        hex(SECTION "01000000 1C000000 FC000000 00000000 09000100 8A000000 1C000000"
                    "AD0B0000 10000000 00000000 10000000"
                    "03000000 24000000 13000000" NAS_FRAME "24000000"
                    "06000000 34000000 00000000 00000000 00060000 13000000 13000000" NAS_FRAME
                    "34000000");
    struct listing listing = listing_of(test_file("a.pcapng", file));
    ck_assert_str_eq(writer_text(&listing.text), "nas:7E0043[] nas:7E0043[] ");
    ck_assert_uint_eq(listing.last.time_us, 1500000);
    ck_assert_uint_eq(listing.last.packet, 3);
}

static const char *const bad_files[][2] = {
    {"", "is empty"},
    {"1F8B0800", "the gzipped file is cut short"},
    {"28B52FFD 0000", "compressed with zstd"},
    {"696D73693A20303031303130", "not a pcap or pcapng"},
    {SECTION "06000000 F0FFFF7F 00000000", "the limit is 16 MiB"},
    {SECTION "06000000 09000000 00000000", "impossible length"},
    {SECTION "06000000 0C000000 10000000", "two lengths differ"},
    {SECTION "06000000 0C000000 0C000000", "not declared"},
    {SECTION "01000000 0C000000 0C000000 06000000 0C000000 0C000000", "longer than its block"},
    {"A1B2C3D4 00020004 00000000 00000000 0000001C 00000065 00000000 00000000 0000001C "
     "00000040" IPV4 "1279 1279 002C 0000",
     "packet 1 was only partly captured"},
};

TEST_LOOP(a_bad_file_gets_its_cause, COUNT_OF(bad_files))
{
    ck_assert(!capture_read_bytes("a", hex(bad_files[_i][0]), list, NULL, &err));
    ck_assert_int_eq(err.status, VUSIM_BAD_INPUT);
    assert_contains(err.message, bad_files[_i][1]);
}
