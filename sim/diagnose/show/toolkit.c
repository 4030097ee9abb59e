#include "sim/diagnose/show/toolkit.h"

#include "fs/gsm_response.h"
#include "sim/codec/toolkit/words.h"
#include "sim/codec/trace/describe.h"
#include "sim/codec/trace/print.h"
#include "sim/transport/toolkit.h"

enum {
    PROFILE_LEN = 39, /* TS 102 223 5.2 */
    LABEL_WIDTH = 11,
};

static bool note_command(void *commands, const struct proactive *command, uint8_t *result,
                         struct writer *more, struct vusim_error *err)
{
    (void)more;
    *result = CAT_BEYOND_TERMINAL;
    char text[DESCRIPTION_MAX];
    struct writer meaning = WRITER_ON(text);
    toolkit_put_command(&meaning, command->whole);
    json_t *row = json_pack("{so ss}", "command", json_of_hex(command->whole), "meaning",
                            description_text(&meaning));
    return json_array_append_new(commands, row) == 0 || out_of_memory(err);
}

static bool start_copy(const struct fs *fs, const struct card_options *options, json_t *commands,
                       struct vusim_error *err)
{
    struct card_data copy = {0};
    if (!fs_clone(&copy.fs, fs))
        return out_of_memory(err);
    struct link *link = local_card_start(&copy, options, err);
    const uint8_t cla = gsm_is_only_sim(fs) ? CLA_GSM : CLA_UICC;
    uint8_t profile[PROFILE_LEN];
    memset(profile, 0xFF, sizeof profile);
    sw_t sw = SW_OK;
    const bool ok = link && toolkit_send_profile(link, cla, BYTES_OF(profile), &sw, err) &&
                    toolkit_serve(link, cla, note_command, commands, err);
    link_close(link);
    return ok;
}

json_t *toolkit_describe(const struct fs *fs, const struct card_options *options,
                         struct vusim_error *err)
{
    json_t *commands = json_array();
    if (!commands)
        (void)out_of_memory(err);
    /* The card has nothing of its own to say at the start. */
    else if (options->applet_count == 0 || start_copy(fs, options, commands, err))
        return commands;
    json_decref(commands);
    return NULL;
}

void toolkit_print(FILE *out, const json_t *commands)
{
    for (size_t i = 0; i < json_array_size(commands); i++) {
        const char *meaning = json_text(json_array_get(commands, i), "meaning");
        const size_t first_len = strcspn(meaning, "\n");
        print_in(out, COLOUR_BOLD, "%-*s", LABEL_WIDTH, i == 0 ? "Toolkit" : "");
        fprintf(out, "%.*s\n", (int)first_len, meaning);
        if (meaning[first_len])
            print_lines(out, LABEL_WIDTH + 2, COLOUR_PLAIN, meaning + first_len + 1);
    }
}
