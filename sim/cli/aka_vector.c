#include "applet/usim/suci.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "sim/cards/subscription.h"
#include "sim/cli/commands.h"
#include "sim/cli/fields.h"
#include "sim/cli/subscriber.h"
#include "sim/diagnose/aka/vector.h"
#include "sim/support/entropy.h"

enum {
    USUAL_AMF = 0x8000 /* the separation bit, which 4G and 5G need */
};

static bool choose_sqn(const struct cli_args *args, const struct subscriber *subscriber,
                       struct vector_input *input, struct vusim_error *err)
{
    if (cli_has(args, "sqn") || cli_has(args, "sqn-decimal"))
        return cli_exclude(args, "sqn", "sqn-decimal", err) &&
               cli_exclude(args, "auts", "sqn", err) &&
               cli_exclude(args, "auts", "sqn-decimal", err) &&
               cli_hex_number(args, "sqn", AKA_SQN_LEN, &input->sqn, err) &&
               cli_number(args, "sqn-decimal", 0, AKA_SQN_MAX, &input->sqn, err);
    uint8_t buffer[AKA_AUTS_MAX];
    struct writer auts = WRITER_ON(buffer);
    uint64_t highest = subscriber->sqn.highest;
    if (!cli_token(args, "auts", AKA_SQN_LEN, &auts, err))
        return false;
    if (auts.len > 0 && !cli_has(args, "rand"))
        return bad_input(err, "--auts needs the --rand that it answers");
    if (auts.len > 0 &&
        !aka_verify_auts(&subscriber->params, input->rand, writer_bytes(&auts), &highest))
        return check_failed(err, "the MAC of AUTS does not verify; `vusim aka explain` says why");
    return sqn_after(highest, subscriber->sqn.config.ind_bits, &input->sqn) ||
           check_failed(err, "the card has accepted the highest SEQ there is, so no SQN is next");
}

/* The home network's, unless the card's SUPI names none. */
static bool choose_network(const struct cli_args *args, const struct fs *fs,
                           struct vector_input *input, struct vusim_error *err)
{
    const char *given = cli_value(args, "network");
    if (given && !network_name_parse(given, input->network, err)) {
        error_prefix(err, "--network: ");
        return false;
    }
    const struct file *usim = given ? NULL : catalog_directory(fs, DIR_USIM);
    if (!usim)
        return true;
    const struct suci_files files = suci_files_of(fs, usim->id);
    struct supi supi;
    if (!supi_read(&files, &supi) && supi.type == SUPI_IMSI)
        network_name_of(&supi.plmn, input->network);
    return true;
}

static bool read_input(const struct cli_args *args, const struct subscriber *subscriber,
                       const struct fs *fs, struct vector_input *input, struct vusim_error *err)
{
    *input = (struct vector_input){0};
    uint8_t amf[AKA_AMF_LEN];
    store_number(amf, sizeof amf, USUAL_AMF);
    if (!cli_has(args, "rand") && !host_random(input->rand, sizeof input->rand))
        return environment_failed(err, "the system gives no random bytes");
    if (!cli_hex(args, "rand", input->rand, sizeof input->rand, err) ||
        !cli_hex(args, "amf", amf, sizeof amf, err))
        return false;
    input->amf = (uint16_t)bytes_number(BYTES_OF(amf));
    return choose_sqn(args, subscriber, input, err) && choose_network(args, fs, input, err);
}

/* AUTHENTICATE in the 3G context (TS 31.102 7.1.2), ready for a script. */
static void field_apdu(struct fields *fields, bytes_t rand, bytes_t autn)
{
    static const uint8_t header[] = {0x00, 0x88, 0x00, 0x81};
    uint8_t buffer[sizeof header + 3 + AKA_RAND_LEN + AKA_AUTN_MAX];
    struct writer apdu = WRITER_ON(buffer);
    put_bytes(&apdu, BYTES_OF(header));
    put_byte(&apdu, (uint8_t)(2 + rand.len + autn.len));
    put_byte(&apdu, (uint8_t)rand.len);
    put_bytes(&apdu, rand);
    put_byte(&apdu, (uint8_t)autn.len);
    put_bytes(&apdu, autn);
    field_hex(fields, "apdu", "APDU", writer_bytes(&apdu));
}

static void add_fields(struct fields *fields, const struct vector_input *input,
                       const struct auth_vector *vector)
{
    const bytes_t autn = bytes_at(vector->autn, vector->autn_len);
    field_hex(fields, "rand", "RAND", BYTES_OF(input->rand));
    field_sqn(fields, "sqn", "SQN", input->sqn);
    field_hex(fields, "amf", "AMF", bytes_slice(autn, AKA_SQN_LEN, AKA_AMF_LEN));
    field_hex(fields, "autn", "AUTN", autn);
    field_hex(fields, "res", "RES", aka_bytes(&vector->keys.res));
    field_hex(fields, "ck", "CK", aka_bytes(&vector->keys.ck));
    field_hex(fields, "ik", "IK", aka_bytes(&vector->keys.ik));
    field_hex(fields, "sres", "SRES", BYTES_OF(vector->sres));
    field_hex(fields, "kc", "Kc", BYTES_OF(vector->kc));
    if (input->network[0]) {
        field_text(fields, "network", "Network", input->network);
        field_hex(fields, "res_star", "RES*", BYTES_OF(vector->res_star));
        field_hex(fields, "hres_star", "HRES*", BYTES_OF(vector->hres_star));
        field_hex(fields, "k_ausf", "K_AUSF", BYTES_OF(vector->k_ausf));
        field_hex(fields, "k_seaf", "K_SEAF", BYTES_OF(vector->k_seaf));
    }
    field_apdu(fields, BYTES_OF(input->rand), autn);
}

static int print_vector(const struct cli_args *args, const struct subscriber *subscriber,
                        const struct fs *fs, struct vusim_error *err)
{
    struct vector_input input;
    struct auth_vector vector;
    bool ok = read_input(args, subscriber, fs, &input, err) &&
              vector_make(&subscriber->params, &input, &vector, err);
    if (ok) {
        struct fields fields = fields_begin(args);
        field_text(&fields, "algorithm", "Algorithm",
                   aka_algorithm_name(subscriber->params.algorithm));
        add_fields(&fields, &input, &vector);
        ok = fields_end(&fields, err);
    }
    WIPE(vector);
    return cli_status(ok, err);
}

static int run_vector(const struct cli_args *args, struct vusim_error *err)
{
    return cli_with_subscriber(args, print_vector, err);
}

static const struct cli_option options[] = {
    SUBSCRIBER_OPTIONS,
    {"rand", "HEX", "the challenge; random by default"},
    {"sqn", "HEX", "the sequence number in hex; by default the next that the card accepts"},
    {"sqn-decimal", "N", "the same in decimal, as cores' databases and osmo-auc-gen have it"},
    {"auts", "HEX", "the card's answer to --rand, to resynchronise from"},
    {"amf", "HEX", "the authentication management field (8000)"},
    {"network", "NAME", "the serving network's name or MCC-MNC; by default the card's home"},
    {NULL},
};

const struct cli_command command_aka_vector = {
    .name = "aka vector",
    .summary = "make an authentication vector, as the network does",
    .description = "Prints RAND and AUTN, the RES, CK and IK that the card should answer with, "
                   "their GSM forms, the 5G derivations (RES*, HRES*, K_AUSF, K_SEAF), and the "
                   "AUTHENTICATE command that carries the challenge.\n"
                   "The keys are the card's, but for those given as options. The card is not "
                   "changed.",
    .example = "vusim aka vector --card cards.db --network 001-01 --json\n"
               "vusim aka vector --algorithm xor --k 000102030405060708090a0b0c0d0e0f --sqn 20",
    .groups = CLI_CARD | CLI_ADJUST | CLI_JSON,
    .options = options,
    .run = run_vector,
};
