#include "sim/cli/cards.h"

#include <stdlib.h>

#include "base/secret.h"
#include "fs/pin.h"
#include "sim/cards/profile/profile.h"
#include "sim/codec/capture/capture.h"
#include "sim/diagnose/aka/explain.h"
#include "sim/support/console.h"
#include "sim/transport/reader/pcsc.h"

static bool read_settings(struct cli_cards *cards, const struct cli_args *args,
                          struct vusim_error *err)
{
    if (!cli_has(args, "set"))
        return true;
    const char **settings = calloc(args->given_count + 1, sizeof *settings);
    if (!settings)
        return out_of_memory(err);
    size_t count = 0;
    while ((settings[count] = cli_nth(args, "set", count)))
        count++;
    cards->request.settings = cards->settings = profile_from_settings(settings, count, err);
    free(settings);
    return cards->settings != NULL;
}

static bool read_crypto(struct cli_cards *cards, const struct cli_args *args,
                        struct vusim_error *err)
{
    size_t backend = CURVES_MBEDTLS;
    if (!cli_choice(args, "crypto", &backend, err))
        return false;
    cards->options.crypto = (enum curves_backend)backend;
    if (!curves_available(cards->options.crypto))
        return environment_failed(err, "--crypto openssl needs a build with -Dopenssl=enabled");

    if (!cli_has(args, "test-ephemeral-key"))
        return true;
    if (!cli_hex(args, "test-ephemeral-key", cards->test_key, sizeof cards->test_key, err))
        return false;
    cards->options.test_ephemeral_key = BYTES_OF(cards->test_key);
    note_to_stderr(
        "warning: --test-ephemeral-key fixes the ephemeral key, so these SUCIs conceal nothing");
    return true;
}

static bool load_applets(struct cli_cards *cards, const struct cli_args *args,
                         struct vusim_error *err)
{
    size_t *count = &cards->options.applet_count;
    for (const char *path = NULL; (path = cli_nth(args, "applet", *count)); ++*count) {
        if (*count == COUNT_OF(cards->applets))
            return bad_input(err, "--applet: a card takes at most %zu", COUNT_OF(cards->applets));
        if (!plugin_load(path, &cards->plugins[*count], err))
            return false;
        cards->applets[*count] = cards->plugins[*count].applet;
    }
    return true;
}

static bool start_capture(struct cli_cards *cards, const struct cli_args *args,
                          struct vusim_error *err)
{
    if (!cli_has(args, "pcap"))
        return true;
    cards->options.capture = capture_create(cli_value(args, "pcap"), err);
    return cards->options.capture != NULL;
}

/* These shape a card of ours, and would be ignored for one in a reader. */
static bool check_reader(const struct cli_args *args, struct vusim_error *err)
{
    static const char *const local_only[] = {"card",          "set",    "imsi",
                                             "transport-key", "applet", "test-ephemeral-key"};
    for (size_t i = 0; i < COUNT_OF(local_only); i++)
        if (!cli_exclude(args, local_only[i], "reader", err))
            return false;
    return true;
}

bool cli_cards_begin(struct cli_cards *cards, const struct cli_args *args, struct vusim_error *err)
{
    *cards = (struct cli_cards){
        .request = {.name = cli_value(args, "card"),
                    .imsi = cli_value(args, "imsi"),
                    .transport_key = cli_value(args, "transport-key"),
                    .notes = note_to_stderr},
        .options = {.applets = cards->applets,
                    .notes = note_to_stderr,
                    .explain_refusal = aka_put_hint},
    };
    if (check_reader(args, err) && read_settings(cards, args, err) &&
        read_crypto(cards, args, err) && load_applets(cards, args, err) &&
        start_capture(cards, args, err))
        return true;
    cli_cards_end(cards, (int)err->status, err);
    return false;
}

int cli_cards_end(struct cli_cards *cards, int status, struct vusim_error *err)
{
    struct vusim_error closing;
    if (status != VUSIM_OK)
        capture_spare_earlier(cards->options.capture);
    if (!capture_close(cards->options.capture, &closing)) {
        if (status == VUSIM_OK) {
            *err = closing;
            status = (int)closing.status;
        } else {
            note_to_stderr(closing.message);
        }
    }
    for (size_t i = 0; i < COUNT_OF(cards->plugins); i++)
        plugin_unload(&cards->plugins[i]);
    if (cards->settings)
        node_free(cards->settings);
    WIPE(*cards);
    return status;
}

struct link *cli_cards_connect(struct cli_cards *cards, const struct cli_args *args,
                               struct vusim_error *err)
{
    if (cli_has(args, "reader")) {
        const char *name = cli_value(args, "reader");
        struct link *link = pcsc_open(*name ? name : NULL, err);
        if (link)
            link->capture = cards->options.capture;
        return link;
    }
    struct card_request request = cards->request;
    request.writable = true;
    struct card_data data;
    return card_source_one(&request, &data, err) ? local_card_start(&data, &cards->options, err)
                                                 : NULL;
}

bool cli_check_pin(const struct cli_args *args, struct vusim_error *err)
{
    const char *pin = cli_value(args, "pin");
    return !pin || is_digits(pin, 4, PIN_LEN) || bad_input(err, "--pin: a PIN has 4 to 8 digits");
}
