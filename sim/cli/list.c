#include "sim/cli/cards.h"
#include "sim/cli/commands.h"

struct listed {
    bool has_imsi, has_iccid, has_nai;
    char imsi[IMSI_DIGITS_MAX + 1], iccid[ICCID_DIGITS_MAX + 1], label[CARD_LABEL_MAX];
};

static const char nai_prefix[] = "nai-";

static void identify(const struct fs *fs, struct listed *card)
{
    card->has_imsi = card_imsi(fs, card->imsi);
    card->has_iccid = card_iccid(fs, card->iccid);
    card->has_nai = !card->has_imsi &&
                    strncmp(card_label(fs, card->label), nai_prefix, strlen(nai_prefix)) == 0;
}

static void print_line(const struct listed *card)
{
    const char *other = card->has_nai ? card->label : "-";
    printf("%-*s  %s\n", IMSI_DIGITS_MAX, card->has_imsi ? card->imsi : other,
           card->has_iccid ? card->iccid : "-");
}

/* The document is printed as it goes, so that any number of cards takes the same memory. */
static bool print_json(const struct listed *card, bool is_first, struct vusim_error *err)
{
    json_t *object = json_pack("{ss?ss?ss*}", "imsi", card->has_imsi ? card->imsi : NULL, "iccid",
                               card->has_iccid ? card->iccid : NULL, "nai",
                               card->has_nai ? card->label + strlen(nai_prefix) : NULL);
    if (!object)
        return out_of_memory(err);
    fputs(is_first ? "{\n  \"cards\": [\n    " : ",\n    ", stdout);
    json_dumpf(object, stdout, 0);
    json_decref(object);
    return true;
}

static bool list_cards(struct card_stream *stream, bool json, struct vusim_error *err)
{
    bool any = false;
    enum next next = NEXT_END;
    struct card_data data = {0};
    while (!ferror(stdout) && (next = stream->next(stream, &data, err)) == NEXT_ITEM) {
        struct listed card;
        identify(&data.fs, &card);
        card_data_free(&data);
        if (!json)
            print_line(&card);
        else if (!print_json(&card, !any, err))
            return false;
        any = true;
    }
    if (json && next == NEXT_END)
        puts(any ? "\n  ]\n}" : "{\n  \"cards\": []\n}");
    return next != NEXT_ERROR;
}

static int run_list(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    if (!cli_cards_begin(&cards, args, err))
        return (int)err->status;
    cards.request.name = args->operands[0];
    cards.request.at_one_moment = cards.request.may_be_empty = true;
    struct card_stream *stream = card_source_open(&cards.request, err);
    const bool ok = stream && list_cards(stream, cli_has(args, "json"), err);
    if (stream)
        stream->close(stream);
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

const struct cli_command command_list = {
    .name = "list",
    .operands = "CARD",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "list the cards of a store, a key list or any other CARD",
    .description = "Each line has a card's IMSI and its ICCID, with - for one that it lacks. A "
                   "store can be listed while its cards run.",
    .example = "vusim list fleet.db\n"
               "vusim list keys.csv --json",
    .groups = CLI_ADJUST | CLI_JSON,
    .run = run_list,
};
