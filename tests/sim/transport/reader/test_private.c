/* A private pcscd, and links to its readers. Each test is a process, so each gets its own. */
#include <stdlib.h>
#include <unistd.h>

#include "sim/transport/reader/pcsc.h"
#include "sim/transport/reader/private.h"
#include "tests/sim/transport/reader/echo_card.h"
#include "tests/support/test.h"

static struct vusim_error err;

static struct private_pcscd *start(size_t slots)
{
    setenv("VUSIM_DRIVER", BUILD_DIR "/sim/transport/reader/libifdvusim.so", 1);
    struct private_pcscd *pcscd = private_pcscd_start(slots, &err);
    ck_assert_msg(pcscd != NULL, "%s", err.message);
    return pcscd;
}

static void insert(struct private_pcscd *pcscd, size_t slot, struct echo_card *card)
{
    ck_assert_msg(private_pcscd_insert(pcscd, slot, &card->link, &err), "%s", err.message);
}

static struct link *open_reader(const char *name)
{
    struct link *link = pcsc_open(name, &err);
    ck_assert_msg(link != NULL, "%s", err.message);
    return link;
}

static bytes_t transmit(struct link *link, bytes_t command)
{
    struct writer data = writer_on(test_alloc(APDU_DATA_MAX), APDU_DATA_MAX);
    sw_t sw = 0;
    ck_assert_msg(link_transmit(link, command, &data, &sw, &err), "%s", err.message);
    ck_assert_uint_eq(sw, SW_OK);
    return writer_bytes(&data);
}

static uint8_t mark_in(const char *name)
{
    struct link *link = open_reader(name);
    const uint8_t mark = transmit(link, hex("00B0000000")).data[0];
    link_close(link);
    return mark;
}

static void assert_refused(const char *name, enum vusim_status status, const char *message)
{
    ck_assert_ptr_null(pcsc_open(name, &err));
    ck_assert_int_eq(err.status, status);
    assert_contains(err.message, message);
}

TEST(commands_and_resets_reach_the_card)
{
    struct private_pcscd *pcscd = start(1);
    struct echo_card card = echo_card(0xC1);
    insert(pcscd, 0, &card);
    struct link *link = open_reader(NULL);
    const uint8_t resets = card.resets;
    assert_hex(transmit(link, hex("00A4000C023F00")), test_format("C1%02X00A4000C023F00", resets));

    uint8_t buffer[APDU_ATR_MAX];
    struct writer atr = WRITER_ON(buffer);
    ck_assert(link_reset(link, &atr, &err));
    assert_hex(writer_bytes(&atr), ECHO_ATR);
    assert_hex(transmit(link, hex("80F2000C")), test_format("C1%02X80F2000C", resets + 1));

    /* The card is the judge of a command's length. */
    const size_t longest = 65544;
    ck_assert_uint_eq(transmit(link, bytes_at(test_alloc(longest), longest)).len, APDU_DATA_MAX);
    link_close(link);
    private_pcscd_stop(pcscd);
}

TEST(readers_are_chosen_by_name_part_or_number)
{
    struct private_pcscd *pcscd = start(3);
    assert_refused(NULL, VUSIM_ENVIRONMENT, "no reader holds a card");
    struct echo_card cards[] = {echo_card(1), echo_card(2)};
    insert(pcscd, 1, &cards[0]);
    insert(pcscd, 2, &cards[1]);

    ck_assert_uint_eq(mark_in(NULL), 1);
    ck_assert_uint_eq(mark_in("vusim 00 02"), 2);
    ck_assert_uint_eq(mark_in("SIM 00 01"), 1);
    ck_assert_uint_eq(mark_in("2"), 2);
    assert_refused("0", VUSIM_ENVIRONMENT, "reader 'vusim 00 00': it holds no card");
    assert_refused("vusim", VUSIM_BAD_INPUT, "part of 3 readers' names");
    assert_refused("3", VUSIM_ENVIRONMENT,
                   "there is no reader '3'; the readers are 0 'vusim 00 00', 1 'vusim 00 01', 2");
    private_pcscd_stop(pcscd);
}

TEST(a_client_of_one_card_never_reaches_the_next)
{
    struct private_pcscd *pcscd = start(1);
    for (uint8_t mark = 0; mark < 10; mark++) {
        struct echo_card card = echo_card(mark);
        struct echo_card next = echo_card(0xFF);
        insert(pcscd, 0, &card);
        struct link *link = open_reader("0");
        ck_assert_uint_eq(transmit(link, hex("00B0000000")).data[0], mark);
        ck_assert(private_pcscd_remove(pcscd, 0, &err));
        insert(pcscd, 0, &next);

        struct writer data = writer_on(test_alloc(APDU_DATA_MAX), APDU_DATA_MAX);
        sw_t sw = 0;
        ck_assert(!link_transmit(link, hex("00B0000000"), &data, &sw, &err));
        assert_contains(err.message, "the card was removed");
        link_close(link);
        ck_assert(private_pcscd_remove(pcscd, 0, &err));
    }
    private_pcscd_stop(pcscd);
}

TEST(sixteen_slots_are_all_there_is)
{
    ck_assert_ptr_null(private_pcscd_start(17, &err));
    assert_contains(err.message, "1 to 16 slots");
    struct private_pcscd *pcscd = start(16);
    struct echo_card cards[17];
    for (uint8_t i = 0; i < 17; i++)
        cards[i] = echo_card(i);
    for (size_t i = 0; i < 16; i++)
        insert(pcscd, i, &cards[i]);
    for (unsigned i = 0; i < 16; i++)
        ck_assert_uint_eq(mark_in(test_format("%u", i)), i);
    ck_assert(!private_pcscd_insert(pcscd, 16, &cards[16].link, &err));
    assert_contains(err.message, "no slot 16");
    ck_assert(!private_pcscd_insert(pcscd, 3, &cards[16].link, &err));
    assert_contains(err.message, "slot 3 already holds a card");
    ck_assert_uint_eq(mark_in("3"), 3);
    private_pcscd_stop(pcscd);
}

TEST(a_stopped_pcscd_is_gone)
{
    struct private_pcscd *pcscd = start(1);
    const char *socket = test_format("%s", getenv("PCSCLITE_CSOCK_NAME"));
    ck_assert_int_eq(access(socket, F_OK), 0);
    private_pcscd_stop(pcscd);
    ck_assert_int_eq(access(socket, F_OK), -1);
    assert_refused(NULL, VUSIM_ENVIRONMENT, "cannot reach pcscd");
}

TEST(a_driver_that_does_not_load_is_reported)
{
    setenv("VUSIM_DRIVER", test_file("driver.so", bytes_of_text("text")), 1);
    ck_assert_ptr_null(private_pcscd_start(1, &err));
    ck_assert_int_eq(err.status, VUSIM_ENVIRONMENT);
    assert_contains(err.message, "the private pcscd failed");
    assert_contains(err.message, "driver.so");
}
