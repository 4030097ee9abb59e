/* The reader's socket protocols. The first byte picks the end under test: our card, our driver, the
 * card's side of vpcd, or their addresses. The rest is what its peer sends, as packets that each
 * have a length byte; a length of 255 stretches its packet past every buffer but vpcd's. */
#include <sys/socket.h>
#include <unistd.h>

#include "sim/transport/reader/driver/reader.h"
#include "sim/transport/reader/slot_port.h"
#include "sim/transport/reader/vpcd.h"
#include "tests/fuzz/fuzz.h"
#include "tests/sim/transport/reader/echo_card.h"

enum {
    PACKETS_MAX = 32, /* so that a socket holds them, and their answers */
    STRETCHED = WIRE_HEADER_LEN + WIRE_BODY_MAX + 1,
    OUTPUT_MAX = 64 * 1024,
};

struct packets {
    bytes_t at[PACKETS_MAX];
    size_t count;
};

static struct packets split(bytes_t input, bool stretch)
{
    static uint8_t stretched[STRETCHED];
    struct packets packets = {0};
    while (input.len > 1 && input.data[0] > 0 && packets.count < PACKETS_MAX) {
        bytes_t packet = bytes_slice(input, 1, input.data[0]);
        if (stretch && input.data[0] == UINT8_MAX) {
            bytes_copy(stretched, packet);
            packet = BYTES_OF(stretched);
            stretch = false; /* a socket holds few of them */
        }
        packets.at[packets.count++] = packet;
        input = bytes_from(input, 1 + packet.len);
    }
    return packets;
}

/* Returns the end that finds the packets waiting, and after them the end of the connection. */
static int queue(const struct packets *packets, int *peer)
{
    int ends[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends) == 0);
    for (size_t i = 0; i < packets->count; i++)
        REQUIRE(write(ends[0], packets->at[i].data, packets->at[i].len) > 0);
    shutdown(ends[0], SHUT_WR);
    *peer = ends[0];
    return ends[1];
}

static struct packets talk_to(struct port *port, const struct packets *requests, uint8_t *output)
{
    REQUIRE(port);
    int peer = -1;
    const int fd = queue(requests, &peer);
    struct echo_card card = echo_card(0);
    port->converse(port, fd, &card.link);
    port->close(port);

    struct packets answers = {0};
    ssize_t len = 0;
    while (answers.count < PACKETS_MAX &&
           (len = read(peer, output, OUTPUT_MAX / PACKETS_MAX)) > 0) {
        answers.at[answers.count++] = bytes_at(output, (size_t)len);
        output += len;
    }
    close(fd);
    close(peer);
    return answers;
}

static uint8_t outputs[2][OUTPUT_MAX];
static struct vusim_error err;

/* Each answer belongs to the request of its rank. */
static void fuzz_card(bytes_t input)
{
    const struct packets requests = split(input, true);
    const struct claim nowhere = {.slot = 1, .listener = -1};
    const struct packets answers =
        talk_to(slot_port_open(&nowhere, NULL, &err), &requests, outputs[0]);
    REQUIRE(answers.count <= requests.count);
    for (size_t i = 0; i < answers.count; i++) {
        const bytes_t request = requests.at[i];
        REQUIRE(request.len >= WIRE_HEADER_LEN && request.len < STRETCHED);
        REQUIRE(bytes_start_with(answers.at[i], bytes_slice(request, 0, WIRE_HEADER_LEN)));
        REQUIRE((request.data[0] == WIRE_GREETING) == (i == 0));
        if (request.data[0] == WIRE_APDU)
            REQUIRE(bytes_start_with(bytes_from(answers.at[i], WIRE_HEADER_LEN + 2),
                                     bytes_slice(request, WIRE_HEADER_LEN, ECHO_MAX)));
    }
}

/* A client gets the packet that answers its request, or nothing from then on. */
static void fuzz_driver(bytes_t input)
{
    const struct packets answers = split(input, true);
    const struct slot_settings settings = {.count = 1};
    struct slot slot;
    int peer = -1;
    REQUIRE(slot_init(&slot, &settings, 0));
    slot_adopt(&slot, queue(&answers, &peer));
    slot_wait(&slot, 0);
    bool alive = true;
    for (size_t i = 1; i <= answers.count; i++) {
        uint8_t buffer[APDU_RESPONSE_MAX];
        struct writer got = WRITER_ON(buffer);
        const bool reset = i % 4 == 1;
        const bool ok = reset ? slot_power_up(&slot) : slot_transmit(&slot, NO_BYTES, &got);
        if (reset)
            slot_atr(&slot, &got);
        REQUIRE(ok ? alive && i < answers.count && !got.overflow : got.len == 0);
        alive = ok;
        if (!ok)
            continue;
        const uint8_t header[] = {reset ? WIRE_RESET : WIRE_APDU, (uint8_t)i};
        REQUIRE(bytes_start_with(answers.at[i], BYTES_OF(header)));
        REQUIRE(bytes_equal(bytes_from(answers.at[i], sizeof header), writer_bytes(&got)));
    }
    REQUIRE(slot_state(&slot) != SLOT_PRESENT);
    slot_destroy(&slot);
    close(peer);
}

/* Where the stream is cut makes no difference. */
static void fuzz_vpcd(bytes_t input)
{
    const struct packets pieces = split(input, false);
    uint8_t buffer[PACKETS_MAX * UINT8_MAX];
    struct writer stream = WRITER_ON(buffer);
    for (size_t i = 0; i < pieces.count; i++)
        put_bytes(&stream, pieces.at[i]);
    const struct packets whole = {{writer_bytes(&stream)}, stream.len > 0};

    const struct vpcd_address unused = {"127.0.0.1", 1};
    const struct packets a = talk_to(vpcd_port_open(&unused, 0, NULL, &err), &pieces, outputs[0]);
    const struct packets b = talk_to(vpcd_port_open(&unused, 0, NULL, &err), &whole, outputs[1]);
    REQUIRE(a.count == b.count);
    for (size_t i = 0; i < a.count; i++) {
        REQUIRE(bytes_equal(a.at[i], b.at[i]));
        REQUIRE(bytes_number(bytes_slice(a.at[i], 0, 2)) == a.at[i].len - 2);
    }
}

static void fuzz_addresses(bytes_t input)
{
    char text[512] = "";
    bytes_copy(text, bytes_slice(input, 0, sizeof text - 1));
    struct vpcd_address address;
    if (vpcd_parse_address(text, &address, &err))
        REQUIRE(address.port > 0 && address.host[0] != '\0');
    struct slot_settings settings;
    if (reader_parse_device(text, &settings))
        REQUIRE(settings.count >= 1 && settings.count <= READER_SLOTS_MAX &&
                strncmp(text, settings.folder, strlen(settings.folder)) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static void (*const ends[])(bytes_t) = {fuzz_card, fuzz_driver, fuzz_vpcd, fuzz_addresses};
    if (size > 0)
        ends[data[0] % COUNT_OF(ends)](bytes_from(bytes_at(data, size), 1));
    return 0;
}
