/* What the network and the terminal make of each other's messages. The first byte says how many of
 * a registration's messages go by unharmed. Then come records: flags, a length, and a NAS message.
 */
#include "sim/lab/network/network.h"

#include "applet/usim/credentials.h"
#include "sim/cards/profile/profile.h"
#include "sim/lab/terminal/terminal.h"
#include "sim/transport/local.h"
#include "tests/fuzz/fuzz.h"

enum {
    FLAG_DOWNLINK = 1,
    FLAG_PROTECTED = 2, /* under the context in use, so that it gets past the MAC */
};

static void send_up(struct network *network, bytes_t coded)
{
    uint8_t buffers[3][TERMINAL_UPLINK_MAX];
    struct writer room = WRITER_ON(buffers[0]), plain = WRITER_ON(buffers[1]),
                  reply = WRITER_ON(buffers[2]);
    struct vusim_error err;
    const struct uplink uplink = network_receive(network, coded, &room);
    REQUIRE(uplink.reply.type == 0 || network_send(network, &uplink.reply, &plain, &reply, &err));
}

static void send_down(struct network *network, struct terminal *terminal, bytes_t coded)
{
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer answer = WRITER_ON(buffer);
    struct vusim_error err;
    if (terminal_receive(terminal, coded, &answer, &err) && answer.len > 0)
        send_up(network, writer_bytes(&answer));
}

static void play(struct network *network, struct terminal *terminal, uint8_t choice)
{
    static const enum nas_type steps[] = {NAS_AUTHENTICATION_REQUEST, NAS_SECURITY_MODE_COMMAND,
                                          NAS_REGISTRATION_ACCEPT};
    uint8_t buffers[2][TERMINAL_UPLINK_MAX];
    struct writer request = WRITER_ON(buffers[0]);
    struct vusim_error err;
    REQUIRE(terminal_switch_on(terminal, &request, &err) &&
            terminal_camp(terminal, &network->cell, &request, &err));
    send_up(network, writer_bytes(&request));
    for (size_t i = 0; i < (choice & 3U); i++) {
        struct writer plain = WRITER_ON(buffers[0]), coded = WRITER_ON(buffers[1]);
        REQUIRE(network_send(network, &(struct downlink){steps[i], .challenge.is_eap = choice & 4},
                             &plain, &coded, &err));
        send_down(network, terminal, writer_bytes(&coded));
    }
}

static void inject(struct network *network, struct terminal *terminal, uint8_t flags,
                   bytes_t message)
{
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer coded = WRITER_ON(buffer);
    struct nas_security nas = network->nas;
    const enum nas_direction direction = flags & FLAG_DOWNLINK ? NAS_DOWNLINK : NAS_UPLINK;
    if (flags & FLAG_PROTECTED && network->has_context &&
        nas_protect(&nas, direction, (enum nas_header)(1 + (flags >> 2 & 3)), message, &coded))
        message = writer_bytes(&coded);
    if (direction == NAS_DOWNLINK)
        send_down(network, terminal, message);
    else
        send_up(network, message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct card_options options;
    static struct fs prescribed;
    static bool is_loaded;
    struct vusim_error err;
    REQUIRE(is_loaded ||
            (profile_load_preset("ts31121-5.3.1", &prescribed, &err) && fs_share(&prescribed)));
    is_loaded = true;

    struct network network = {0};
    struct card_data card_data = {0};
    credentials_read(&prescribed, &network.subscription.params);
    REQUIRE(tai_parse("244/083/000001", &network.cell) && fs_clone(&card_data.fs, &prescribed));
    struct link *card = local_card_start(&card_data, &options, &err);
    struct terminal *terminal = card ? terminal_new(card, &(struct terminal_options){0}) : NULL;
    REQUIRE(terminal);
    play(&network, terminal, size > 0 ? data[0] : 0);
    for (bytes_t rest = bytes_from(bytes_at(data, size), 1); rest.len >= 2;
         rest = bytes_from(rest, 2U + rest.data[1]))
        inject(&network, terminal, rest.data[0], bytes_slice(rest, 2, rest.data[1]));
    terminal_free(terminal);
    link_close(card);
    return 0;
}
