#include <strings.h>
#include <unistd.h>

#include "fs/catalog.h"
#include "fs/path.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/diagnose/show/toolkit.h"
#include "sim/diagnose/show/tree.h"
#include "sim/support/parse.h"

/* As in a script, the DFs above a file may be left out. Of several, the USIM's is meant. */
static const struct file *find_file(const struct fs *fs, const char *path)
{
    const struct file *found = path_find(fs, path);
    const struct file *usim = catalog_directory(fs, DIR_USIM);
    bool settled = found != NULL;
    for (const struct file *df = NULL; !settled && (df = fs_next(fs, df));) {
        if (df->type != FILE_DF || !fs_is_within(fs, df->id, FILE_MF))
            continue;
        char whole[2 * PATH_TEXT_MAX];
        struct writer w = WRITER_ON(whole);
        path_put(&w, fs, df);
        put_byte(&w, '/');
        put_text(&w, path);
        const struct file *below = w.overflow ? NULL : path_find(fs, writer_text(&w));
        settled = below && usim && fs_is_within(fs, below->id, usim->id);
        if (settled || !found)
            found = below;
    }
    return found;
}

static bool no_such_file(const struct fs *fs, const char *path, struct vusim_error *err)
{
    struct suggestion nearest = {.typed = strrchr(path, '/') ? strrchr(path, '/') + 1 : path};
    const struct file *best = fs_file(fs, FILE_MF);
    for (const struct file *file = NULL; (file = fs_next(fs, file));) {
        const struct catalog_entry *entry = catalog_of_file(fs, file);
        const char *before = nearest.best;
        if (entry)
            suggestion_offer(&nearest, entry->name);
        if (nearest.best != before)
            best = file;
    }
    char text[PATH_TEXT_MAX];
    struct writer w = WRITER_ON(text);
    path_put(&w, fs, best);
    return bad_input(err, "the card has no file '%.80s'; the nearest is %s", path, writer_text(&w));
}

static bool show(const struct fs *fs, const char *path, const struct card_options *options,
                 const struct cli_args *args, struct vusim_error *err)
{
    const struct file *top = path ? find_file(fs, path) : fs_file(fs, FILE_MF);
    if (!top)
        return no_such_file(fs, path ? path : "MF", err);
    const bool secrets = cli_has(args, "secrets");
    json_t *card = summary_describe(fs, secrets);
    if (json_object_set_new(card, "files", tree_describe(fs, top, secrets)) != 0) {
        json_decref(card);
        return out_of_memory(err);
    }
    json_t *toolkit = toolkit_describe(fs, options, err);
    if (!toolkit || json_object_set_new(card, "toolkit", toolkit) != 0) {
        json_decref(card);
        return toolkit && out_of_memory(err);
    }
    if (cli_has(args, "json"))
        return cli_print_json(card, err);
    if (!path) {
        summary_print(stdout, card);
        toolkit_print(stdout, toolkit);
        putchar('\n');
    }
    tree_print(stdout, json_object_get(card, "files"));
    json_decref(card);
    return true;
}

/* A lone operand is the card, unless it can only be a path on one. */
static bool is_card_path(const char *operand)
{
    static const char *const starts[] = {"MF/", "ADF.", "DF.", "EF."};
    bool is_path = strcasecmp(operand, "MF") == 0;
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        is_path = is_path || strncasecmp(operand, starts[i], strlen(starts[i])) == 0;
    return is_path && access(operand, F_OK) != 0;
}

static int run(const struct cli_args *args, struct vusim_error *err)
{
    char *const *operands = args->operands;
    if (args->operand_count == 2 && cli_has(args, "card"))
        return cli_status(bad_input(err, "give the card once: as CARD or with --card"), err);
    if (args->operand_count == 2 && is_card_path(operands[0]))
        return cli_status(bad_input(err, "the card comes first: vusim show CARD PATH"), err);
    struct cli_cards cards;
    if (!cli_cards_begin(&cards, args, err))
        return (int)err->status;
    if (operands[0] && !cli_has(args, "card") && (operands[1] || !is_card_path(operands[0])))
        cards.request.name = *operands++;

    struct card_data data = {0};
    const bool ok = card_source_one(&cards.request, &data, err) &&
                    show(&data.fs, *operands, &cards.options, args, err);
    card_data_free(&data);
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

const struct cli_command command_show = {
    .name = "show",
    .operands = "[CARD] [PATH]",
    .max_operands = 2,
    .summary = "print a card's decoded file tree",
    .description = "Prints the card's algorithm, sequence number and PIN states, then each file "
                   "with its identifiers, size, access rule and contents, decoded where the coding "
                   "is known. With PATH it prints that file alone, or that DF with all below it. "
                   "Keys and PINs are left out unless asked for.",
    .example = "vusim show\n"
               "vusim show lab.db ADF.USIM/DF.5GS\n"
               "vusim show default EF.IMSI --json",
    .groups = CLI_CARD | CLI_ADJUST | CLI_JSON,
    .options =
        (const struct cli_option[]){
            {"secrets", NULL, "also print K, OPc, PINs and the files that may hold keys"},
            {"applet", "FILE", "also print the menu and events that this applet sets up", true},
            {0},
        },
    .run = run,
};
