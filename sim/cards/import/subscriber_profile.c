#include "sim/cards/import/subscriber_profile.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/secret.h"
#include "crypto/aka.h"
#include "sim/cards/import/mcc.h"
#include "sim/support/parse.h"

static const struct field_key keys[FIELD_COUNT] = {
    [FIELD_IMSI] = {"imsi"},
    [FIELD_MCC] = {"imsi"},
    [FIELD_MNC] = {"imsi"},
    [FIELD_MSIN] = {"imsi"},
    [FIELD_MNC_LENGTH] = {"mnc_length"},
    [FIELD_ICCID] = {"iccid"},
    [FIELD_ACC] = {"acc"},
    [FIELD_ALGORITHM] = {"auth", "algorithm"},
    [FIELD_K] = {"auth", "k", "K"},
    [FIELD_OP] = {"auth", "op"},
    [FIELD_OPC] = {"auth", "opc", "OPc"},
    [FIELD_OP_TYPE] = {"auth", "op"},
    [FIELD_OP_OR_OPC] = {"auth", "op"},
    [FIELD_SQN] = {"auth", "sqn"},
    [FIELD_PIN1] = {"pins", "pin1", "PIN1"},
    [FIELD_PUK1] = {"pins", "puk1", "PUK1"},
    [FIELD_PIN2] = {"pins", "pin2", "PIN2"},
    [FIELD_PUK2] = {"pins", "puk2", "PUK2"},
    [FIELD_ADM1] = {"pins", "adm1", "ADM1"},
    [FIELD_ROUTING_INDICATOR] = {"suci", "routing_indicator"},
    [FIELD_SCHEME] = {"suci", "schemes"},
    [FIELD_KEY_ID] = {"suci", "schemes"},
    [FIELD_PUBLIC_KEY] = {"suci", "schemes"},
    [FIELD_IMPI] = {"isim", "impi"},
    [FIELD_IMPU] = {"isim", "impu"},
    [FIELD_DOMAIN] = {"isim", "domain"},
};

/* What needs no more than its own value. */
static const enum field plain_fields[] = {
    FIELD_ACC,  FIELD_PIN1, FIELD_PUK1, FIELD_PIN2,   FIELD_PUK2,
    FIELD_ADM1, FIELD_IMPI, FIELD_IMPU, FIELD_DOMAIN, FIELD_ROUTING_INDICATOR,
};

struct draft {
    struct maker *maker;
    const struct subscriber *subscriber;
    struct node *profile;
    struct vusim_error *err;
    enum field imsi_field; /* where the IMSI comes from */
    char imsi[VALUE_MAX];
    char k[VALUE_MAX], op[VALUE_MAX], value[VALUE_MAX];
};

const struct field_key *field_key(enum field field)
{
    return &keys[field];
}

static bool has(const struct draft *d, enum field field)
{
    return value_given(d->subscriber, field) && !d->maker->is_set[field];
}

static bool has_place(const struct draft *d, enum field field)
{
    return d->subscriber->values[field].text && !d->maker->is_set[field];
}

static bool take(const struct draft *d, enum field field, char out[VALUE_MAX])
{
    if (!value_given(d->subscriber, field))
        return bad_value(d->subscriber, field, d->err, "it is empty");
    return value_read(d->subscriber, field, out, d->err);
}

static struct origin origin_of(const struct draft *d, enum field field)
{
    const struct value *value = &d->subscriber->values[field];
    return (struct origin){d->subscriber->file, value->line, value->label};
}

static bool put(const struct draft *d, enum field field, enum field source, const char *text)
{
    return node_put(d->profile, keys[field].key, keys[field].inner,
                    node_new_scalar(text, origin_of(d, source)), d->err);
}

static bool put_list(const struct draft *d, const char *path, enum field source)
{
    struct node *list = node_new_map(origin_of(d, source));
    if (list)
        list->kind = NODE_LIST;
    return node_put(d->profile, path, NULL, list, d->err);
}

static bool join_imsi(struct draft *d)
{
    static const enum field parts[] = {FIELD_MCC, FIELD_MNC, FIELD_MSIN};
    struct writer imsi = WRITER_ON(d->imsi);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (!take(d, parts[i], d->value))
            return false;
        put_text(&imsi, d->value);
    }
    writer_text(&imsi);
    if (imsi.len > IMSI_DIGITS_MAX)
        return bad_value(d->subscriber, FIELD_MSIN, d->err,
                         "with the MCC and MNC it makes %zu digits; an IMSI has at most 15",
                         imsi.len);
    if (imsi.len < IMSI_DIGITS_MAX && d->value[0] != '0' &&
        !d->subscriber->values[FIELD_MSIN].is_text)
        return bad_value(d->subscriber, FIELD_MSIN, d->err,
                         "with the MCC and MNC it makes only %zu digits: leading zeros were lost, "
                         "as in a spreadsheet; restore them or, if it is right, put ' before it",
                         imsi.len);
    return true;
}

/* The MCC stands at the IMSI's start and the MNC after it. */
static bool check_network(struct draft *d, enum field field, size_t offset)
{
    const struct value *imsi = &d->subscriber->values[d->imsi_field];
    if (!has(d, field))
        return true;
    if (!take(d, field, d->value))
        return false;
    return strncmp(d->imsi + offset, d->value, strlen(d->value)) == 0 ||
           bad_value(d->subscriber, field, d->err, "'%s' disagrees with %s on line %zu, imsi-%s",
                     d->value, imsi->label, imsi->line, d->imsi);
}

static bool draft_imsi(struct draft *d)
{
    d->imsi_field = has_place(d, FIELD_IMSI) ? FIELD_IMSI : FIELD_MSIN;
    const struct node *set = request_setting(d->maker->request, "imsi", NULL);
    if (set && set->text && is_digits(set->text, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX))
        snprintf(d->imsi, sizeof d->imsi, "%s", set->text);
    if (!has_place(d, d->imsi_field))
        return true;
    if (!(d->imsi_field == FIELD_IMSI ? take(d, FIELD_IMSI, d->imsi) : join_imsi(d)) ||
        !check_network(d, FIELD_MCC, 0) || !check_network(d, FIELD_MNC, 3))
        return false;
    if (strlen(d->imsi) < IMSI_DIGITS_MAX && maker_first_time(d->maker, REMARK_SHORT_IMSI))
        note(d->maker->request->notes, "%s:%zu: imsi-%s has %zu digits, where 15 are usual",
             d->subscriber->file, origin_of(d, d->imsi_field).line, d->imsi, strlen(d->imsi));
    return put(d, FIELD_IMSI, d->imsi_field, d->imsi);
}

static bool draft_mnc_length(struct draft *d)
{
    /* An IMSI from a setting may be of another network than the file's. */
    const char *mnc = d->subscriber->values[FIELD_MNC].text;
    const size_t mnc_len = mnc && strncmp(d->imsi + 3, mnc, strlen(mnc)) == 0 ? strlen(mnc) : 0;
    if (has(d, FIELD_MNC_LENGTH)) {
        if (!take(d, FIELD_MNC_LENGTH, d->value))
            return false;
        if (mnc_len > 0 && mnc_len != (size_t)(d->value[0] - '0'))
            return bad_value(d->subscriber, FIELD_MNC_LENGTH, d->err, "%s disagrees with %s",
                             d->value, d->subscriber->values[FIELD_MNC].label);
        return put(d, FIELD_MNC_LENGTH, FIELD_MNC_LENGTH, d->value);
    }
    if (d->maker->is_set[FIELD_MNC_LENGTH] || !is_digits(d->imsi, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX))
        return true;
    const bool three = (mnc_len > 0 ? mnc_len : mcc_usual_mnc_length(d->imsi)) == 3;
    if (mnc_len == 0 &&
        maker_first_time(d->maker, three ? REMARK_THREE_DIGIT_MNC : REMARK_TWO_DIGIT_MNC))
        note(d->maker->request->notes,
             "%s gives no MNC length: %d digits, inferred from MCC %.3s (--set mnc_length=%d "
             "overrides)",
             d->subscriber->file, three ? 3 : 2, d->imsi, three ? 2 : 3);
    return put(d, FIELD_MNC_LENGTH, d->imsi_field, three ? "3" : "2");
}

/* Without one in the file: 89, how many digits the IMSI is short of 15, the IMSI, and the check
 * digit. So it is the same wherever the subscriber stands in a list, and no one else's. */
static bool draft_iccid(struct draft *d)
{
    if (has(d, FIELD_ICCID))
        return take(d, FIELD_ICCID, d->value) && put(d, FIELD_ICCID, FIELD_ICCID, d->value);
    if (d->maker->is_set[FIELD_ICCID] || !d->imsi[0])
        return true;
    const size_t missing = IMSI_DIGITS_MAX - strlen(d->imsi);
    struct writer w = WRITER_ON(d->value);
    put_text(&w, "89");
    put_decimal(&w, missing);
    put_fill(&w, '0', missing);
    put_text(&w, d->imsi);
    put_byte(&w, (uint8_t)luhn_digit(writer_bytes(&w)));
    return put(d, FIELD_ICCID, d->imsi_field, writer_text(&w));
}

static bool read_aka_value(const char *text, struct aka_value *value)
{
    struct vusim_error ignored;
    struct writer w = WRITER_ON(value->data);
    const bool parsed = parse_hex(text, &w, &ignored);
    value->len = (uint8_t)w.len;
    return parsed;
}

/* Of `k`, `op` and the OPc in `value`. */
static bool opc_follows(const struct draft *d, enum aka_algorithm algorithm)
{
    struct aka_params params = {0};
    struct aka_value opc;
    aka_use_algorithm(&params, algorithm);
    /* TOPc depends on them. A setting that is no number is refused when it is applied. */
    const struct node *set = request_setting(d->maker->request, "auth", "keccak_iterations");
    uint64_t iterations = 0;
    if (set && node_number(set, 1, UINT8_MAX, &iterations, d->err))
        params.iterations = (uint8_t)iterations;
    const bool follows = read_aka_value(d->k, &params.k) && read_aka_value(d->op, &params.op) &&
                         read_aka_value(d->value, &opc) && aka_derive_opc(&params) &&
                         secret_equal(aka_bytes(&opc), aka_bytes(&params.opc));
    WIPE(params);
    WIPE(opc);
    return follows;
}

static bool draft_operator_key(struct draft *d, enum aka_algorithm algorithm)
{
    if (has_place(d, FIELD_OP_OR_OPC))
        return take(d, FIELD_OP_TYPE, d->value) && take(d, FIELD_OP_OR_OPC, d->op) &&
               put(d, strcmp(d->value, "op") == 0 ? FIELD_OP : FIELD_OPC, FIELD_OP_OR_OPC, d->op);
    if (!has(d, FIELD_OPC) && has_place(d, FIELD_OP))
        return take(d, FIELD_OP, d->op) && put(d, FIELD_OP, FIELD_OP, d->op);
    if (!has_place(d, FIELD_OPC))
        return true;
    if (!take(d, FIELD_OPC, d->value) || (has(d, FIELD_OP) && !take(d, FIELD_OP, d->op)))
        return false;
    if (has(d, FIELD_OP) && d->k[0] && !opc_follows(d, algorithm))
        return bad_value(d->subscriber, FIELD_OPC, d->err,
                         "it is not the OPc that K and %s give; remove the wrong one",
                         d->subscriber->values[FIELD_OP].label);
    return put(d, FIELD_OPC, FIELD_OPC, d->value);
}

static bool draft_keys(struct draft *d)
{
    enum aka_algorithm algorithm = AKA_MILENAGE;
    const struct node *set = request_setting(d->maker->request, "auth", "algorithm");
    if (set && set->kind == NODE_SCALAR)
        aka_algorithm_named(set->text, &algorithm);
    if (has(d, FIELD_ALGORITHM)) {
        if (!take(d, FIELD_ALGORITHM, d->value))
            return false;
        aka_algorithm_named(d->value, &algorithm);
    }
    if (has_place(d, FIELD_K) && !(take(d, FIELD_K, d->k) && put(d, FIELD_K, FIELD_K, d->k)))
        return false;
    const enum field source = has(d, FIELD_ALGORITHM) ? FIELD_ALGORITHM : FIELD_K;
    if (has(d, source) && !set && !put(d, FIELD_ALGORITHM, source, aka_algorithm_name(algorithm)))
        return false;
    /* The test algorithm needs none, but one that is there lets a diagnosis try MILENAGE. */
    if (algorithm != AKA_XOR)
        return draft_operator_key(d, algorithm);
    return !(has(d, FIELD_OP) || has(d, FIELD_OPC) || has(d, FIELD_OP_OR_OPC)) ||
           draft_operator_key(d, AKA_MILENAGE);
}

/* The card has seen the SQN one SEQ before the network's next, so that one is neither a replay nor
 * too far ahead. SEQ 0 never passes (TS 33.102 C.2), so the lowest SQNs are all SEQ and no IND. */
static bool draft_sqn(struct draft *d)
{
    if (!has(d, FIELD_SQN))
        return true;
    if (!take(d, FIELD_SQN, d->value))
        return false;
    const uint64_t next = strtoull(d->value, NULL, 16);
    const uint64_t step = UINT64_C(1) << d->maker->ind_bits;
    if (next == 0 && d->value[0] && d->subscriber->sqn_is_fixed &&
        maker_first_time(d->maker, REMARK_SQN_ZERO))
        note(d->maker->request->notes,
             "%s:%zu: no card that checks SQNs accepts 0, so the network will resynchronise once",
             d->subscriber->file, origin_of(d, FIELD_SQN).line);
    if (next > 0 && next < step)
        return node_set(d->profile, "auth.sqn.ind_bits", "0", origin_of(d, FIELD_SQN), d->err);
    if (next < 2 * step)
        return true;
    snprintf(d->value, sizeof d->value, "%012" PRIx64, next - step);
    return put_list(d, "auth.sqn.used", FIELD_SQN) &&
           node_set(d->profile, "auth.sqn.used.0", d->value, origin_of(d, FIELD_SQN), d->err);
}

static bool put_in_scheme(struct draft *d, enum field field, const char *key)
{
    if (!d->subscriber->values[field].text)
        return bad_value(d->subscriber, FIELD_SCHEME, d->err,
                         "this scheme needs the home network's public key and its id");
    return take(d, field, d->value) &&
           node_put(d->profile, "suci.schemes.0", key,
                    node_new_scalar(d->value, origin_of(d, field)), d->err);
}

static bool draft_scheme(struct draft *d)
{
    if (!has_place(d, FIELD_SCHEME))
        return true;
    if (!put_list(d, "suci.schemes", FIELD_SCHEME) || !put_in_scheme(d, FIELD_SCHEME, "scheme"))
        return false;
    return strcmp(d->value, "null") == 0 || (put_in_scheme(d, FIELD_KEY_ID, "key_id") &&
                                             put_in_scheme(d, FIELD_PUBLIC_KEY, "public_key"));
}

static bool draft_plain_fields(struct draft *d)
{
    for (size_t i = 0; i < COUNT_OF(plain_fields); i++) {
        const enum field field = plain_fields[i];
        if (has(d, field) && !(take(d, field, d->value) && put(d, field, field, d->value)))
            return false;
    }
    return true;
}

bool draft_profile(struct maker *maker, const struct subscriber *subscriber, struct node *profile,
                   struct vusim_error *err)
{
    struct draft d = {.maker = maker, .subscriber = subscriber, .profile = profile, .err = err};
    const bool drafted = draft_imsi(&d) && draft_iccid(&d) && draft_keys(&d) && draft_sqn(&d) &&
                         draft_plain_fields(&d) && draft_scheme(&d) && draft_mnc_length(&d);
    WIPE(d);
    return drafted;
}
