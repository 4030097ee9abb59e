/* The toolkit's messages, each after a byte that says what it is and a length byte. Each is put
 * into words, and sent to a card with the example's menu. */
#include "applet/runtime/card.h"
#include "examples/menu.c" /* NOLINT(bugprone-suspicious-include): an applet is one C file */
#include "sim/cards/profile/profile.h"
#include "sim/codec/toolkit/proactive.h"
#include "sim/codec/toolkit/words.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/properties.h"

static bool give_random(void *context, uint8_t *out, size_t len)
{
    (void)context;
    memset(out, 0x42, len);
    return true;
}

static void put_into_words(bytes_t message)
{
    static void (*const putters[])(struct writer *, bytes_t) = {
        toolkit_put_command, toolkit_put_response, toolkit_put_envelope, toolkit_put_profile};
    for (size_t i = 0; i < COUNT_OF(putters); i++) {
        uint8_t text[8192];
        struct writer w = WRITER_ON(text);
        putters[i](&w, message);
        REQUIRE(w.len > 0 && !w.overflow);
        for (size_t at = 0; at < w.len; at++)
            REQUIRE(text[at] >= ' ' || (i == 0 && text[at] == '\n'));
    }
}

static sw_t send(struct card *card, uint8_t cla, uint8_t ins, bytes_t data)
{
    uint8_t buffer[APDU_COMMAND_MAX];
    struct writer command = WRITER_ON(buffer);
    put_bytes(&command, bytes_at((const uint8_t[]){cla, ins, 0, 0, (uint8_t)data.len}, 5));
    put_bytes(&command, data);
    sw_t sw = 0;
    REQUIRE(!violation_by(card, writer_bytes(&command), &sw));
    return sw;
}

/* What the card announces is a whole command of that length. */
static void fetch(struct card *card, uint8_t cla, uint8_t len)
{
    const uint8_t command[] = {cla, INS_FETCH, 0, 0, len};
    uint8_t buffer[APDU_DATA_MAX];
    struct writer data = WRITER_ON(buffer);
    struct proactive parsed;
    REQUIRE(card_process(card, BYTES_OF(command), &data) == SW_OK && data.len == len);
    REQUIRE(proactive_parse(writer_bytes(&data), &parsed));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum {
        IN_CLASS_A0 = 0x04,
        LEAVES_IT_WAITING = 0x08,
    };
    static const uint8_t instructions[] = {INS_TERMINAL_PROFILE, INS_ENVELOPE,
                                           INS_TERMINAL_RESPONSE, INS_STATUS};
    static const struct vusim_applet *const applets[] = {&vusim_applet};
    static const struct card_host host = {
        .random = give_random, .applets = applets, .applet_count = 1};
    static struct fs preset;
    struct vusim_error err;
    REQUIRE(preset.image || (profile_load_preset("default", &preset, &err) && fs_share(&preset)));
    struct fs fs;
    fs_clone_image(&fs, &preset);
    const char *problem = NULL;
    const struct vusim_applet *culprit = NULL;
    struct card *card = card_new(&fs, &host, &problem, &culprit);
    REQUIRE(card);

    for (bytes_t rest = bytes_at(data, size); rest.len > 2;) {
        const uint8_t kind = rest.data[0];
        const uint8_t cla = kind & IN_CLASS_A0 ? CLA_GSM : CLA_UICC;
        const bytes_t message = bytes_slice(rest, 2, rest.data[1]);
        rest = bytes_from(rest, 2 + message.len);
        /* In a block of its own, so that the sanitizer sees a read past its end. */
        uint8_t *copy = malloc(message.len + (message.len == 0));
        REQUIRE(copy);
        bytes_copy(copy, message);
        put_into_words(bytes_at(copy, message.len));
        free(copy);
        const sw_t sw = send(card, cla, instructions[kind % COUNT_OF(instructions)], message);
        if (sw1(sw) == sw1(SW_PROACTIVE) && !(kind & LEAVES_IT_WAITING))
            fetch(card, cla, sw2(sw));
    }
    card_free(card);
    return 0;
}
