#include <inttypes.h>

#include "sim/cards/store/header.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/diagnose/diff/diff.h"
#include "sim/support/console.h"

static const char *const omission_names[OMISSION_COUNT] = {
    [OMITTED_ICCID] = "the ICCID",
    [OMITTED_K] = "K",
    [OMITTED_OPC] = "OPc",
    [OMITTED_SQN] = "the SQN",
    [OMITTED_PINS] = "PINs",
    [OMITTED_HOME_KEYS] = "home network keys",
    [OMITTED_OTA] = "OTA keys",
    [OMITTED_FILES] = "services and files",
    [OMITTED_SOME_FILES] = "some files",
};

struct printer {
    char names[SIDE_COUNT][512];
    uint64_t printed;
    bool out_of_memory;
};

static void print_line(void *context, const struct difference *d)
{
    const struct printer *p = context;
    char label[CARD_LABEL_MAX];
    printf("%s: ", card_label(d->card, label));
    if (!d->what)
        printf("only in %s", p->names[d->side]);
    else if (!d->values[SIDE_A])
        printf("%s differs", d->what);
    else
        printf("%s is %s in %s, and %s in %s", d->what, d->values[SIDE_A], p->names[SIDE_A],
               d->values[SIDE_B], p->names[SIDE_B]);
    printf("%s%s\n", d->remark ? ": " : "", d->remark ? d->remark : "");
}

/* The document is printed as it goes, so that any number of differences takes the same memory. */
static void print_json(void *context, const struct difference *d)
{
    struct printer *p = context;
    char label[CARD_LABEL_MAX], imsi[IMSI_DIGITS_MAX + 1];
    const char *side = d->side == SIDE_A ? "a" : "b";
    json_t *object =
        json_pack("{ss ss? ss? ss? ss? ss? sb ss?}", "subscriber", card_label(d->card, label),
                  "imsi", card_imsi(d->card, imsi) ? imsi : NULL, "only_in", d->what ? NULL : side,
                  "what", d->what, "a", d->values[SIDE_A], "b", d->values[SIDE_B], "secret",
                  d->what && !d->values[SIDE_A], "remark", d->remark);
    p->out_of_memory |= !object;
    if (!object)
        return;
    fputs(p->printed++ == 0 ? "{\"differences\": [\n  " : ",\n  ", stdout);
    json_dumpf(object, stdout, 0);
    json_decref(object);
}

static void end_json(const struct printer *p, const struct comparison *c)
{
    fputs(p->printed == 0 ? "{\"differences\": [" : "\n", stdout);
    printf("], \"compared\": %" PRIu64 ", \"different\": %" PRIu64 ", \"only_in_a\": %" PRIu64
           ", \"only_in_b\": %" PRIu64 ", \"not_compared\": [",
           c->pairs, c->different, c->lone[SIDE_A], c->lone[SIDE_B]);
    size_t count = 0;
    for (enum omission i = 0; i < OMISSION_COUNT; i++)
        if (c->omitted[i])
            printf("%s\"%s\"", count++ > 0 ? ", " : "", omission_names[i]);
    puts("]}");
}

static void sum_up(const struct printer *p, const struct comparison *c)
{
    char text[2048];
    struct writer w = WRITER_ON(text);
    put_format(&w, "%" PRIu64 " subscriber%s compared, %" PRIu64 " with differences", c->pairs,
               c->pairs == 1 ? "" : "s", c->different);
    for (enum side side = 0; side < SIDE_COUNT; side++)
        if (c->lone[side] > 0)
            put_format(&w, "; %" PRIu64 " only in %s", c->lone[side], p->names[side]);
    const size_t start = w.len;
    for (enum omission i = 0; i < OMISSION_COUNT; i++)
        if (c->omitted[i])
            put_format(&w, "%s%s", w.len == start ? ". Not given by both sides: " : ", ",
                       omission_names[i]);
    fflush(stdout);
    note_to_stderr(writer_text(&w));
}

/* A list that is in clear refuses a transport key, so only a side that needs it gets it. */
static struct card_stream *open_side(struct card_request *request, struct vusim_error *err)
{
    if (!request->transport_key || strcmp(request->name, "-") == 0)
        return card_source_open(request, err);
    const struct card_request plain = {request->name, request->settings, request->imsi};
    struct card_stream *trial = card_source_open(&plain, err);
    if (trial) {
        trial->close(trial);
        request->transport_key = NULL;
    }
    return card_source_open(request, err);
}

static bool compare(const struct cli_args *args, struct card_stream *const *streams,
                    struct comparison *c, struct vusim_error *err)
{
    struct printer printer = {0};
    c->report = cli_has(args, "json") ? print_json : print_line;
    c->context = &printer;
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        struct writer w = WRITER_ON(printer.names[side]);
        put_printable(&w, bytes_of_text(args->operands[side]));
        writer_text(&w);
        c->is_store[side] = store_recognise(args->operands[side]);
    }
    const bool ok = diff_streams(streams, c, err) && (!printer.out_of_memory || out_of_memory(err));
    if (ok && cli_has(args, "json"))
        end_json(&printer, c);
    else if (ok)
        sum_up(&printer, c);
    c->context = NULL;
    return ok;
}

static int run_diff(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    if (strcmp(args->operands[SIDE_A], "-") == 0 && strcmp(args->operands[SIDE_B], "-") == 0)
        return cli_status(bad_input(err, "only one of the two can be stdin"), err);
    if (!cli_cards_begin(&cards, args, err))
        return (int)err->status;
    cards.request.at_one_moment = cards.request.may_be_empty = cards.request.heeds_gaps = true;
    struct card_request requests[SIDE_COUNT] = {cards.request, cards.request};
    struct card_stream *streams[SIDE_COUNT] = {NULL};
    requests[SIDE_B].settings = NULL;
    bool ok = true;
    for (enum side side = 0; ok && side < SIDE_COUNT; side++) {
        requests[side].name = args->operands[side];
        streams[side] = open_side(&requests[side], err);
        ok = streams[side] != NULL;
    }
    struct comparison c = {0};
    ok = ok && compare(args, streams, &c, err);
    for (enum side side = 0; side < SIDE_COUNT; side++)
        if (streams[side])
            streams[side]->close(streams[side]);
    if (ok && c.different + c.lone[SIDE_A] + c.lone[SIDE_B] > 0) {
        *err = (struct vusim_error){VUSIM_FAILED, ""};
        ok = false;
    }
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

const struct cli_command command_diff = {
    .name = "diff",
    .operands = "A B",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "compare two CARDs by value, subscriber by subscriber",
    .description = "A and B may each be a store, a profile, a core's file or any other CARD. Only "
                   "what both give is compared, and an OP is the same key as its OPc. Of a secret "
                   "it says only that it differs. The exit status is 1 if anything does.\n"
                   "--imsi picks one subscriber of both. --set applies to A alone.",
    .example = "vusim diff fleet.db subscribers.json\n"
               "vusim diff card.yaml twin.db --json",
    .groups = CLI_ADJUST | CLI_JSON,
    .run = run_diff,
};
