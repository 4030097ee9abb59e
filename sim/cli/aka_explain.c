#include "applet/usim/suci.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "sim/cli/aka_values.h"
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

static void add_response(struct fields *fields, const struct response_verdict *verdict)
{
    field_json(fields, "res_star_verifies", json_boolean(verdict->right));
    field_text(fields, "network", "Network", verdict->network);
    field_hex(fields, "res_star", "Right RES*", BYTES_OF(verdict->res_star));
}

/* `response` may be NULL. */
static bool print_explanation(const struct cli_args *args, const struct aka_values *values,
                              const struct explanation *e, const struct response_verdict *response,
                              struct vusim_error *err)
{
    struct fields fields = fields_begin(args);
    field_json(&fields, "ok", json_boolean(!explanation_has_problem(e)));
    if (aka_value_of(values, VALUE_AUTN).len > 0)
        add_autn(&fields, &e->autn);
    if (aka_value_of(values, VALUE_AUTS).len > 0)
        add_auts(&fields, &e->auts);
    const struct match *match = e->autn.found ? &e->autn : &e->auts;
    if (match->found)
        field_text(&fields, "algorithm", "Algorithm", aka_algorithm_name(match->params.algorithm));
    if (e->has_next_sqn)
        field_sqn(&fields, "next_sqn", "Next SQN", e->next_sqn);
    if (response)
        add_response(&fields, response);
    if (fields.json)
        field_json(&fields, "findings", findings_json(e));
    else
        print_findings(e);
    return fields_end(&fields, err);
}

static bool has_response(const struct aka_values *values)
{
    return aka_value_of(values, VALUE_RES_STAR).len + aka_value_of(values, VALUE_HRES_STAR).len > 0;
}

static bool find_networks(const struct cli_args *args, const struct fs *fs,
                          struct networks *networks, struct vusim_error *err)
{
    const struct file *usim = catalog_directory(fs, DIR_USIM);
    const struct suci_files files = usim ? suci_files_of(fs, usim->id) : (struct suci_files){0};
    const bool is_stranger = cli_has(args, "k") && !cli_has(args, "card") && !cli_has(args, "set");
    struct supi supi;
    if (!networks->home.mcc[0] && !is_stranger && !supi_read(&files, &supi))
        networks->home = supi.plmn;
    if (cli_has(args, "network") && !plmn_parse(cli_value(args, "network"), &networks->serving))
        return bad_input(err, "--network: give MCC-MNC, such as 001-01");
    return networks->serving.mcc[0] || networks->home.mcc[0] ||
           bad_input(err, "RES* depends on the serving network: give --network MCC-MNC");
}

static int explain(const struct cli_args *args, const struct subscriber *subscriber,
                   const struct fs *fs, struct vusim_error *err)
{
    struct aka_values values = {0};
    struct networks networks = {0};
    if (!cli_aka_values(args, &values, &networks.home, err) ||
        (has_response(&values) && !find_networks(args, fs, &networks, err)))
        return (int)err->status;
    struct explanation e;
    struct response_verdict response;
    aka_explain(subscriber, aka_value_of(&values, VALUE_RAND).data,
                aka_value_of(&values, VALUE_AUTN), aka_value_of(&values, VALUE_AUTS), &e);
    if (has_response(&values)) {
        response_judge(e.autn.found ? &e.autn.params : &subscriber->params, &networks, &values,
                       &response);
        explanation_add_response(&e, &response);
    }
    const bool printed =
        print_explanation(args, &values, &e, has_response(&values) ? &response : NULL, err);
    const bool failed = printed && explanation_has_problem(&e);
    WIPE(e);
    return failed ? VUSIM_FAILED : cli_status(printed, err);
}

static int run_explain(const struct cli_args *args, struct vusim_error *err)
{
    return cli_with_subscriber(args, explain, err);
}

static const struct cli_option options[] = {
    SUBSCRIBER_OPTIONS,
    {"rand", "HEX", "the network's challenge"},
    {"autn", "HEX", "the token that came with it"},
    {"auts", "HEX", "the card's request to resynchronise"},
    {"nonce", "BASE64", "RAND and AUTN together, as SIP has them"},
    {"res-star", "HEX", "the terminal's response in 5G"},
    {"hxres-star", "HEX", "the hash of the response that the core expected"},
    {"network", "MCC-MNC", "the serving network, for RES* (default: the subscriber's own)"},
    {NULL},
};

const struct cli_command command_aka_explain = {
    .name = "aka explain",
    .operands = "[FILE]",
    .max_operands = 1,
    .summary = "say why an AUTN, AUTS or RES* fails",
    .description =
        "Takes RAND with AUTN, AUTS or RES*, in hex or base64. FILE is a SIP header or a "
        "piece of a log that has some of them; - is stdin. If the "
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
