#include <arpa/inet.h>
#include <unistd.h>

#include "sim/transport/reader/vpcd.h"
#include "tests/sim/transport/reader/echo_card.h"
#include "tests/support/test.h"

static struct vusim_error err;

static const struct {
    const char *text;
    const char *host; /* NULL if it is refused */
    uint16_t port;
} addresses[] = {
    {"", "127.0.0.1", 35963},
    {"40000", "127.0.0.1", 40000},
    {":40000", "127.0.0.1", 40000},
    {"lab", "lab", 35963},
    {"lab:0x8C7B", "lab", 35963},
    {"[::1]", "::1", 35963},
    {"[::1]:65535", "::1", 65535},
    {"::1"},
    {"[::1"},
    {"[::1]1"},
    {"lab:"},
    {"lab:0"},
    {"lab:65536"},
    {"lab:http"},
};

TEST_LOOP(vpcd_addresses, COUNT_OF(addresses))
{
    struct vpcd_address address = {0};
    const char *host = addresses[_i].host;
    ck_assert(vpcd_parse_address(addresses[_i].text, &address, &err) == (host != NULL));
    ck_assert_str_eq(address.host, host ? host : "");
    ck_assert_uint_eq(address.port, addresses[_i].port);
}

/* Sends `input` in pieces of `step` bytes, which a packet socket keeps apart. */
static bytes_t converse(bytes_t input, size_t step)
{
    int ends[2];
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends), 0);
    for (; input.len > 0; input = bytes_from(input, step))
        ck_assert_int_gt(write(ends[0], input.data, min_size(step, input.len)), 0);
    shutdown(ends[0], SHUT_WR);

    struct echo_card card = echo_card(0xC1);
    struct port *port = vpcd_port_open(&(struct vpcd_address){"127.0.0.1", 1}, 0, NULL, &err);
    port->converse(port, ends[1], &card.link);
    port->close(port);
    close(ends[1]);

    struct writer output = writer_on(test_alloc(1024), 1024);
    uint8_t packet[512];
    for (ssize_t len = 0; (len = read(ends[0], packet, sizeof packet)) > 0;)
        put_bytes(&output, bytes_at(packet, (size_t)len));
    return writer_bytes(&output);
}

TEST_LOOP(vpcd_messages_may_be_joined_or_split, 48)
{
    const bytes_t input = hex("000104 000101 000480F2000C" /* ATR, on, a command */
                              "000104 000480F2000C"        /* polling resets nothing */
                              "000102 0000 000109"         /* reset, and two that mean nothing */
                              "000100 000480F2000C"        /* no state outlasts the power */
                              "000480F2");
    assert_hex(converse(input, (size_t)_i + 1), "00023B00 0008C10180F2000C9000"
                                                "00023B00 0008C10180F2000C9000"
                                                "0008C10380F2000C9000");
}

TEST(the_longest_vpcd_message_is_answered)
{
    const size_t len = 2 + UINT16_MAX;
    uint8_t *input = test_alloc(len);
    store_number(input, 2, UINT16_MAX);
    ck_assert_uint_eq(converse(bytes_at(input, len), 8192).len, 2 + APDU_RESPONSE_MAX);
}

TEST(a_vpcd_card_comes_back_freshly_reset)
{
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in bound = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t len = sizeof bound;
    ck_assert_int_eq(bind(listener, (struct sockaddr *)&bound, len), 0);
    ck_assert_int_eq(getsockname(listener, (struct sockaddr *)&bound, &len), 0);

    struct echo_card card = echo_card(0xC1);
    const struct vpcd_address address = {"127.0.0.1", (uint16_t)(ntohs(bound.sin_port) - 3)};
    struct server *server = server_start(vpcd_port_open(&address, 3, NULL, &err), &card.link, &err);
    ck_assert_int_eq(listen(listener, 1), 0);
    for (int round = 1; round <= 2; round++) {
        const int fd = accept(listener, NULL, NULL);
        uint8_t answer[10];
        ck_assert_int_eq(write(fd, hex("000480F2000C 0004").data, 8), 8);
        ck_assert_int_eq(recv(fd, answer, sizeof answer, MSG_WAITALL), sizeof answer);
        assert_hex(BYTES_OF(answer), test_format("0008C1%02X80F2000C9000", round));
        if (round == 2)
            server_stop(server);
        close(fd);
    }
}

TEST(vpcd_ports_end)
{
    ck_assert_ptr_null(vpcd_port_open(&(struct vpcd_address){"127.0.0.1", 65535}, 1, NULL, &err));
    assert_contains(err.message, "no port 65536");
}
