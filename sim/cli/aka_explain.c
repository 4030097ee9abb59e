#include "base/secret.h"
#include "sim/cli/commands.h"
#include "sim/cli/fields.h"
#include "sim/cli/subscriber.h"
#include "sim/diagnose/aka/explain.h"
#include "sim/support/console.h"

static void add_autn(struct fields *fields, const struct match *autn)
{
    field_json(fields, "autn_verifies", json_boolean(autn->exact));
    field_text(fields, NULL, "AUTN",
               autn->exact ? "the MAC verifies"
                           : "the MAC does not verify: a card with these keys answers 9862");
    if (!autn->found)
        return;
    uint8_t amf[AKA_AMF_LEN];
    store_number(amf, sizeof amf, autn->amf);
    field_sqn(fields, "sqn", "SQN", autn->sqn);
    field_hex(fields, "amf", "AMF", BYTES_OF(amf));
    field_hex(fields, "res", "RES", aka_bytes(&autn->keys.res));
}

static void add_auts(struct fields *fields, const struct match *auts)
{
    field_json(fields, "auts_verifies", json_boolean(auts->exact));
    field_text(fields, NULL, "AUTS",
               auts->exact
                   ? "the MAC verifies"
                   : "the MAC does not verify: a core with these keys cannot resynchronise");
    if (auts->found)
        field_sqn(fields, "sqn_ms", "SQN_MS", auts->sqn);
}

static json_t *findings_json(const struct explanation *e)
{
    json_t *list = json_array();
    for (size_t i = 0; i < e->count; i++) {
        const struct aka_finding *f = &e->findings[i];
        json_t *finding =
            json_pack("{ss sb ss}", "code", f->code, "problem", f->problem, "message", f->message);
        if (json_array_append_new(list, finding) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static void print_findings(const struct explanation *e)
{
    for (size_t i = 0; i < e->count; i++) {
        const bool problem = e->findings[i].problem;
        print_in(stdout, problem ? COLOUR_RED : COLOUR_YELLOW, problem ? "problem:" : "note:");
        printf(" %s\n", e->findings[i].message);
    }
}

static bool print_explanation(const struct cli_args *args, const struct explanation *e,
                              struct vusim_error *err)
{
    struct fields fields = fields_begin(args);
    field_json(&fields, "ok", json_boolean(!explanation_has_problem(e)));
    if (cli_has(args, "autn"))
        add_autn(&fields, &e->autn);
    if (cli_has(args, "auts"))
        add_auts(&fields, &e->auts);
    const struct match *match = e->autn.found ? &e->autn : &e->auts;
    if (match->found)
        field_text(&fields, "algorithm", "Algorithm", aka_algorithm_name(match->params.algorithm));
    if (e->has_next_sqn)
        field_sqn(&fields, "next_sqn", "Next SQN", e->next_sqn);
    if (fields.json)
        field_json(&fields, "findings", findings_json(e));
    else
        print_findings(e);
    return fields_end(&fields, err);
}

static int explain(const struct cli_args *args, const struct subscriber *subscriber,
                   const struct fs *fs, struct vusim_error *err)
{
    (void)fs;
    uint8_t rand[AKA_RAND_LEN], autn_buffer[AKA_AUTN_MAX], auts_buffer[AKA_AUTS_MAX];
    struct writer autn = WRITER_ON(autn_buffer), auts = WRITER_ON(auts_buffer);
    if (!cli_hex(args, "rand", rand, sizeof rand, err) ||
        !cli_token(args, "autn", AKA_SQN_LEN + AKA_AMF_LEN, &autn, err) ||
        !cli_token(args, "auts", AKA_SQN_LEN, &auts, err))
        return (int)err->status;
    struct explanation explanation;
    aka_explain(subscriber, rand, writer_bytes(&autn), writer_bytes(&auts), &explanation);
    const bool printed = print_explanation(args, &explanation, err);
    const bool failed = printed && explanation_has_problem(&explanation);
    WIPE(explanation);
    return failed ? VUSIM_FAILED : cli_status(printed, err);
}

static int run_explain(const struct cli_args *args, struct vusim_error *err)
{
    const bool usable =
        cli_require(args, "rand", err) && (cli_has(args, "autn") || cli_has(args, "auts") ||
                                           bad_input(err, "aka explain needs --autn or --auts"));
    return usable ? cli_with_subscriber(args, explain, err) : (int)err->status;
}

static const struct cli_option options[] = {
    SUBSCRIBER_OPTIONS,
    {"rand", "HEX", "the network's challenge"},
    {"autn", "HEX", "the token that came with it"},
    {"auts", "HEX", "the card's request to resynchronise"},
    {NULL},
};

const struct cli_command command_aka_explain = {
    .name = "aka explain",
    .summary = "say why an AUTN or AUTS fails",
    .description = "Takes RAND with AUTN, AUTS or both, as a log or a capture shows them. If the "
                   "MAC does not verify, it looks for the mistake under which it does: OP for OPc "
                   "or the reverse, another algorithm, other constants or sizes. It judges SQN, "
                   "decodes AUTS, and prints the next SQN that the card accepts.\n"
                   "The keys are the card's, but for those given as options. The exit status is 1 "
                   "if there is a problem.",
    .example = "vusim aka explain --card ue.yaml --rand 935f5e4dbba731dfb16121147ff999c5 "
               "--autn 22ad6a98c2098000ddd62fce6604755d\n"
               "vusim aka explain --rand 23553cbe9637a89d218ae64dae47bf35 "
               "--auts 451e8beca41bf8ee589d46d835c9",
    .groups = CLI_CARD | CLI_ADJUST | CLI_JSON,
    .options = options,
    .run = run_explain,
};
