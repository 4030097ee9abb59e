/* The driver's slots without pcscd: against our server, and against cards that misbehave. */
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sim/transport/reader/driver/reader.h"
#include "sim/transport/reader/slot_port.h"
#include "tests/sim/transport/reader/echo_card.h"
#include "tests/support/test.h"

enum {
    FOR_EVER_MS = 600000
};

static struct vusim_error err;

static const char *folder(void)
{
    const char *path = test_path("slots");
    ck_assert_int_eq(folder_prepare(path, &err), NEXT_ITEM);
    return path;
}

static struct reader *open_reader(const char *fields)
{
    struct slot_settings settings;
    ck_assert(reader_parse_device(test_format("%s:%s", folder(), fields), &settings));
    struct reader *reader = reader_open(&settings);
    ck_assert_ptr_nonnull(reader);
    return reader;
}

static struct claim claim_slot(size_t slot)
{
    struct claim claim;
    ck_assert_int_eq(folder_claim(folder(), slot, slot, &claim, &err), NEXT_ITEM);
    return claim;
}

static struct server *serve(size_t slot, struct echo_card *card, note_sink *notes)
{
    const struct claim claim = claim_slot(slot);
    struct server *server = server_start(slot_port_open(&claim, notes, &err), &card->link, &err);
    ck_assert_ptr_nonnull(server);
    return server;
}

static void expect_change(struct slot *slot, enum slot_state state)
{
    slot_wait(slot, FOR_EVER_MS);
    ck_assert_int_eq(slot_state(slot), state);
}

/* In hex; "" for a failure. */
static const char *transmit(struct slot *slot, const char *command)
{
    uint8_t buffer[APDU_RESPONSE_MAX];
    struct writer response = WRITER_ON(buffer);
    const bool ok = slot_transmit(slot, hex(command), &response);
    ck_assert(ok == (response.len > 0));
    return hex_text(writer_bytes(&response));
}

static void send_packet(int fd, bytes_t packet)
{
    ck_assert_int_eq(send(fd, packet.data, packet.len, MSG_NOSIGNAL), (ssize_t)packet.len);
}

/* Plays a card by hand, as far as a slot that is powered. Answers may be queued in advance. */
static int insert_by_hand(struct slot *slot, const struct claim *claim)
{
    struct pollfd waiting = {claim->listener, POLLIN};
    while (poll(&waiting, 1, 0) == 0)
        slot_wait(slot, 1);
    const int fd = accept(claim->listener, NULL, NULL);
    send_packet(fd, hex("47 00 01"));
    expect_change(slot, SLOT_PRESENT);
    send_packet(fd, hex(test_format("52 %02X" ECHO_ATR, (uint8_t)(slot->serial + 1))));
    ck_assert(slot_power_up(slot));
    return fd;
}

static const struct {
    const char *device;
    uint8_t count; /* 0 if it is refused */
    uint16_t timeout_s;
} devices[] = {
    {"/a", 4, 10},
    {"/a:16", 16, 10},
    {"/a:1:3600", 1, 3600},
    {"a:1"},
    {"/a:0"},
    {"/a:17"},
    {"/a:"},
    {"/a:-1"},
    {"/a:1:0"},
    {"/a:1:3601"},
    {"/a:1:1:1"},
    {"/a:1x"},
    {""},
    {"/a:18446744073709551617"},
};

TEST_LOOP(device_names, COUNT_OF(devices))
{
    struct slot_settings settings = {0};
    ck_assert(reader_parse_device(devices[_i].device, &settings) == (devices[_i].count > 0));
    ck_assert_uint_eq(settings.count, devices[_i].count);
    ck_assert_uint_eq(settings.timeout_s, devices[_i].timeout_s);
}

TEST(a_card_that_comes_back_at_once_is_still_seen_to_leave)
{
    struct reader *reader = open_reader("2");
    struct slot *slot = &reader->slots[1];
    struct echo_card first = echo_card(0xC1);
    struct echo_card second = echo_card(0xC2);
    struct server *server = serve(1, &first, NULL);
    expect_change(slot, SLOT_PRESENT);
    ck_assert(slot_power_up(slot));
    ck_assert_str_eq(transmit(slot, "80F2000C"), "C10180F2000C9000");

    server_stop(server);
    server = serve(1, &second, NULL);
    expect_change(slot, SLOT_EMPTY);
    expect_change(slot, SLOT_PRESENT);
    ck_assert_str_eq(transmit(slot, "80F2000C"), "");
    ck_assert(slot_power_up(slot));
    ck_assert_str_eq(transmit(slot, "80F2000C"), "C20180F2000C9000");
    slot_power_down(slot);
    ck_assert_str_eq(transmit(slot, "80F2000C"), "");

    slot_interrupt(slot);
    expect_change(slot, SLOT_PRESENT);
    reader_close(reader);
    server_stop(server);
}

TEST(a_card_that_listens_first_is_present_from_the_start)
{
    struct echo_card card = echo_card(0);
    struct server *server = serve(0, &card, NULL);
    struct reader *reader = open_reader("1");
    ck_assert_int_eq(slot_state(&reader->slots[0]), SLOT_PRESENT);
    reader_close(reader);
    server_stop(server);
}

static const char *const wrong_answers[] = {
    "41 01 9000",                 /* the number of the request before */
    "52 02 9000",                 /* another kind */
    "41 02 90",   "41", "", NULL, /* too long */
};

TEST_LOOP(a_wrong_answer_removes_the_card, COUNT_OF(wrong_answers))
{
    struct reader *reader = open_reader("1");
    struct slot *slot = &reader->slots[0];
    const struct claim claim = claim_slot(0);
    const int card = insert_by_hand(slot, &claim);
    const char *too_long = test_format("4102%0*d", 2 * (APDU_RESPONSE_MAX + 1), 0);
    send_packet(card, hex(wrong_answers[_i] ? wrong_answers[_i] : too_long));
    ck_assert_str_eq(transmit(slot, "80F2000C"), "");
    expect_change(slot, SLOT_EMPTY);
    reader_close(reader);
}

TEST(a_late_answer_reaches_no_one)
{
    struct reader *reader = open_reader("1:1");
    struct slot *slot = &reader->slots[0];
    const struct claim claim = claim_slot(0);
    const int stalled = insert_by_hand(slot, &claim);
    ck_assert_str_eq(transmit(slot, "80F2000C"), "");
    ck_assert_int_eq(send(stalled, hex("41 02 6F00").data, 4, MSG_NOSIGNAL), -1);
    expect_change(slot, SLOT_EMPTY);

    send_packet(insert_by_hand(slot, &claim), hex("41 04 9000"));
    ck_assert_str_eq(transmit(slot, "80F2000C"), "9000");
    reader_close(reader);
}

TEST_LOOP(the_driver_follows_no_link, 2)
{
    const struct claim claim = claim_slot(1);
    struct slot_settings settings;
    ck_assert(reader_parse_device(folder(), &settings));
    ck_assert_int_ge(slot_dial(&settings, 1), 0);
    const char *other = test_format("%s/slot0", folder());
    ck_assert_int_eq((_i ? link : symlink)(claim.address.sun_path, other), 0);
    ck_assert_int_eq(slot_dial(&settings, 0), -1);
}

static int notes[2];

static void pass_note(const char *text)
{
    send(notes[1], text, strlen(text) + 1, MSG_NOSIGNAL);
}

TEST(a_card_past_the_last_slot_is_told_so)
{
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, notes), 0);
    struct reader *reader = open_reader("2");
    struct echo_card card = echo_card(0);
    struct server *server = serve(2, &card, pass_note);
    char text[512];
    ck_assert_int_gt(recv(notes[0], text, sizeof text, 0), 0);
    assert_contains(text, "slot 2: the reader ends at slot 1");
    server_stop(server);
    reader_close(reader);
}

struct traffic {
    struct slot *slot;
    uint8_t mark;
    atomic_bool *done;
    atomic_uint answered, wrong;
};

static void *watch_slot(void *argument)
{
    const struct traffic *traffic = argument;
    while (!*traffic->done) {
        slot_wait(traffic->slot, FOR_EVER_MS);
        slot_power_up(traffic->slot);
    }
    return NULL;
}

static void *use_slot(void *argument)
{
    static atomic_uint unique;
    struct traffic *traffic = argument;
    while (!*traffic->done) {
        uint8_t command[4];
        uint8_t buffer[APDU_RESPONSE_MAX];
        struct writer response = WRITER_ON(buffer);
        store_number(command, sizeof command, unique++);
        if (!slot_transmit(traffic->slot, BYTES_OF(command), &response)) {
            poll(NULL, 0, 1);
            continue;
        }
        traffic->answered++;
        traffic->wrong += buffer[0] != traffic->mark || memcmp(buffer + 2, command, 4) != 0;
    }
    return NULL;
}

/* pcscd's threads, as a ThreadSanitizer build can see them. */
TEST(clients_get_their_own_answers_while_cards_come_and_go)
{
    enum {
        SLOTS = 3,
        THREADS = 3
    };
    struct reader *reader = open_reader("3");
    atomic_bool done = false;
    struct traffic traffic[SLOTS];
    pthread_t threads[SLOTS][THREADS];
    for (size_t i = 0; i < SLOTS; i++) {
        traffic[i] = (struct traffic){&reader->slots[i], (uint8_t)i, &done};
        for (size_t t = 0; t < THREADS; t++)
            pthread_create(&threads[i][t], NULL, t == 0 ? watch_slot : use_slot, &traffic[i]);
    }
    for (int round = 0; round < 10; round++) {
        struct echo_card cards[SLOTS];
        struct server *servers[SLOTS];
        for (size_t i = 0; i < SLOTS; i++) {
            cards[i] = echo_card((uint8_t)i);
            servers[i] = serve(i, &cards[i], NULL);
        }
        for (size_t i = 0; i < SLOTS; i++) {
            for (const unsigned before = traffic[i].answered; traffic[i].answered < before + 50;)
                poll(NULL, 0, 1);
            server_stop(servers[i]);
        }
    }
    done = true;
    for (size_t i = 0; i < SLOTS; i++) {
        slot_interrupt(&reader->slots[i]);
        for (size_t t = 0; t < THREADS; t++)
            pthread_join(threads[i][t], NULL);
        ck_assert_uint_eq(traffic[i].wrong, 0);
    }
    reader_close(reader);
}
