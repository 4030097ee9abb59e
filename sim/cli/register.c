#include <stdlib.h>

#include "sim/cli/attempts.h"
#include "sim/cli/commands.h"
#include "sim/cli/fleet.h"
#include "sim/cli/slice.h"
#include "sim/lab/register/fleet.h"
#include "sim/support/parse.h"

enum {
    TAC_MAX = 0xFFFFFF,
    TIMEOUT_MAX = 3600,
};

struct supplier {
    struct cli_attempts *run;
    struct card_stream *stream; /* NULL for the card in --reader */
    struct shard shard;
    uint64_t taken;
};

static enum next supply(void *context, struct link **card, struct vusim_error *err)
{
    struct supplier *s = context;
    if (!s->stream) {
        if (s->taken++ > 0)
            return NEXT_END;
        *card = cli_cards_connect(&s->run->cards, s->run->args, err);
        return *card ? NEXT_ITEM : NEXT_ERROR;
    }
    enum next next = NEXT_ITEM;
    while (next == NEXT_ITEM && !shard_has(s->shard, s->taken++))
        next = s->stream->skip(s->stream, err);
    struct card_data data = {0};
    next = next == NEXT_ITEM ? s->stream->next(s->stream, &data, err) : next;
    if (next != NEXT_ITEM)
        return next;
    if (!roster_add_card(&s->run->keys.card, &data)) {
        card_data_free(&data);
        (void)out_of_memory(err);
        return NEXT_ERROR;
    }
    /* The findings say why a card refuses a challenge. */
    s->run->cards.options.explain_refusal = NULL;
    *card = local_card_start(&data, &s->run->cards.options, err);
    return *card ? NEXT_ITEM : NEXT_ERROR;
}

static bool read_options(const struct cli_args *args, struct fleet *fleet, struct shard *shard,
                         struct vusim_error *err)
{
    uint64_t tac = 1, parallel = 32, seconds = 15;
    struct fleet_options common;
    *fleet = (struct fleet){cli_value(args, "amf"), .pin = cli_value(args, "pin"),
                            .notes = note_to_stderr};
    if (!cli_require(args, "amf", err) || !cli_exclude(args, "reader", "card", err) ||
        !cli_exclude(args, "reader", "set", err) || !cli_exclude(args, "reader", "imsi", err) ||
        !cli_exclude(args, "reader", "shard", err) ||
        !cli_number(args, "tac", 0, TAC_MAX, &tac, err) ||
        !cli_number(args, "parallel", 1, FLEET_PARALLEL_MAX, &parallel, err) ||
        !cli_number(args, "timeout", 1, TIMEOUT_MAX, &seconds, err) ||
        !cli_fleet_options(args, &common, err) || !cli_slice(args, &fleet->slice, err) ||
        !cli_check_pin(args, err))
        return false;
    if (cli_has(args, "plmn") && !plmn_parse(cli_value(args, "plmn"), &fleet->plmn))
        return bad_input(err, "--plmn: give MCC-MNC, such as 001-01");
    *shard = common.shard;
    fleet->tac = (uint32_t)tac;
    fleet->gnb_id = GNB_ID_BASE + (uint32_t)shard->index; /* each shard is a gNB of its own */
    fleet->parallel = (size_t)parallel;
    fleet->timeout_ms = 1000 * seconds;
    return true;
}

static bool deliver(struct cli_attempts *run, const struct fleet_times *times, bool ok,
                    struct vusim_error *err)
{
    const struct latencies *latencies = &times->latencies;
    const double seconds = (double)times->elapsed_us / 1e6,
                 rate = seconds > 0 ? (double)latencies->count / seconds : 0;
    const double median = latencies_percentile(latencies, 50),
                 most = latencies_percentile(latencies, 95),
                 longest = latencies_percentile(latencies, 100);
    run->figures = json_pack("{sf sf so}", "seconds", seconds, "rate", rate, "latency_ms",
                             latencies->count > 0 ? json_pack("{sf sf sf}", "median", median, "p95",
                                                              most, "max", longest)
                                                  : json_null());
    run->starved |= !run->figures;
    ok = cli_attempts_print(run, ok, err);
    if (latencies->count > 0 && run->report.total > 1 && !cli_has(run->args, "json"))
        printf("\n%.1f registrations a second, over %.2f s. From request to accept: median %.1f "
               "ms, 95%% within %.1f ms, longest %.1f ms.\n",
               rate, seconds, median, most, longest);
    return ok;
}

static int run_register(const struct cli_args *args, struct vusim_error *err)
{
    struct fleet fleet;
    struct supplier supplier = {0};
    if (!read_options(args, &fleet, &supplier.shard, err))
        return (int)err->status;
    struct cli_attempts *run = supplier.run = cli_attempts_begin(args, err);
    if (!run)
        return (int)err->status;
    run->cards.request.writable = true;
    if (!cli_has(args, "reader"))
        supplier.stream = card_source_open(&run->cards.request, err);
    fleet.capture = run->cards.options.capture;
    fleet.supply = supply;
    fleet.supplier = &supplier;
    fleet.keys = &run->keys;
    fleet.attempts = &run->attempts;
    struct fleet_times *times = calloc(1, sizeof *times);
    const bool ok = (supplier.stream || cli_has(args, "reader")) && (times || out_of_memory(err)) &&
                    deliver(run, times, fleet_register(&fleet, times, err), err);
    if (supplier.stream)
        supplier.stream->close(supplier.stream);
    free(times);
    return cli_attempts_end(run, ok, err);
}

static const struct cli_option options[] = {
    {"amf", "ADDRESS", "the core: HOST[:PORT] for SCTP, or unix:PATH"},
    {"reader", "NAME", "use the card in this PC/SC reader"},
    {"pin", "PIN", "PIN1; tried once, and only if a card wants it"},
    {"plmn", "MCC-MNC", "the cell's network (default: the first card's own)"},
    {"tac", "N", "the cell's tracking area code (default: 1)"},
    {"slice", "SST[:SD]", "the slice to offer and to ask for (default: the subscriber's)"},
    {"parallel", "N", "how many terminals register at once (default: 32)"},
    {"timeout", "SECONDS", "how long the core may take over one registration (default: 15)"},
    OPTION_SHARD,
    CLI_ATTEMPT_OPTIONS,
    {NULL},
};

const struct cli_command command_register = {
    .name = "register",
    .summary = "register a card with a 5G core, and say why if that fails",
    .description = "Plays a gNB and a terminal: the SUCI from the card, authentication with "
                   "resynchronisation, security mode, "
                   "registration and deregistration. It prints as explain does, and the exit "
                   "status is 1 unless every attempt was accepted.\n"
                   "Every card of a list or a store registers, many at once, and a store keeps the "
                   "sequence numbers.",
    .example = "vusim register --amf 127.0.0.5 --card ue.yaml\n"
               "vusim register --amf 127.0.0.5 --card cards.db --core subscribers.csv --key "
               "1=curve25519-1.key",
    .groups = CLI_CARD | CLI_ADJUST | CLI_RUN | CLI_JSON,
    .options = options,
    .run = run_register,
};
