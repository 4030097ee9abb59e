/* Sequences of commands against a live card: each is a length byte and the command, and a length
 * of 0 is a reset. */
#include "sim/cards/profile/profile.h"
#include "sim/support/entropy.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/properties.h"

static bool give_random(void *context, uint8_t *out, size_t len)
{
    (void)context;
    memset(out, 0x42, len);
    return true;
}

/* The fastest there are, so that time goes to the card. */
static struct curves *give_curves(void *context)
{
    (void)context;
    return host_curves(curves_available(CURVES_OPENSSL) ? CURVES_OPENSSL : CURVES_MBEDTLS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct card_host host = {.random = give_random, .curves = give_curves};
    static struct fs preset;
    struct vusim_error err;
    REQUIRE(preset.image || (profile_load_preset("default", &preset, &err) && fs_share(&preset)));
    struct fs fs;
    fs_clone_image(&fs, &preset);
    const char *violation = NULL;
    const struct vusim_applet *culprit = NULL;
    struct card *card = card_new(&fs, &host, &violation, &culprit);
    REQUIRE(card);

    for (bytes_t rest = bytes_at(data, size); rest.len > 0 && !violation;) {
        const bytes_t command = bytes_slice(rest, 1, rest.data[0]);
        rest = bytes_from(rest, 1 + command.len);
        if (command.len == 0) {
            card_reset(card);
            continue;
        }
        /* In a block of its own, so that the sanitizer sees a read past its end. */
        uint8_t *copy = malloc(command.len);
        REQUIRE(copy);
        bytes_copy(copy, command);
        sw_t sw = 0;
        violation = violation_by(card, bytes_at(copy, command.len), &sw);
        free(copy);
    }
    if (violation)
        fprintf(stderr, "%s\n", violation);
    REQUIRE(!violation);
    card_free(card);
    return 0;
}
