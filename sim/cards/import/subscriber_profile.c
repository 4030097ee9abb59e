#include "sim/cards/import/subscriber_profile.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/secret.h"
#include "crypto/aka.h"
#include "fs/coding.h"
#include "fs/pin.h"
#include "sim/cards/profile/mcc.h"
#include "sim/support/parse.h"

/* What needs no more than its own value. */
static const enum field plain_fields[] = {
    FIELD_ACC,        FIELD_PIN1, FIELD_PUK1, FIELD_PIN2,   FIELD_PUK2,
    FIELD_ADM1,       FIELD_IMPI, FIELD_IMPU, FIELD_DOMAIN, FIELD_ROUTING_INDICATOR,
    FIELD_RES_LENGTH,
};

struct conversion {
    struct file_context *context;
    const struct subscriber *subscriber;
    struct node *profile;
    struct card_gaps *gaps;
    struct vusim_error *err;
    enum field imsi_field; /* where the IMSI comes from */
    char imsi[VALUE_MAX];
    char k[VALUE_MAX], op[VALUE_MAX], value[VALUE_MAX];
};

static bool has(const struct conversion *c, enum field field)
{
    return value_given(c->subscriber, field) && !c->context->is_set[field];
}

static bool has_place(const struct conversion *c, enum field field)
{
    return c->subscriber->values[field].text && !c->context->is_set[field];
}

static bool take(const struct conversion *c, enum field field, char out[VALUE_MAX])
{
    if (!value_given(c->subscriber, field))
        return bad_value(c->subscriber, field, c->err, "it is empty");
    return value_read(c->subscriber, field, out, c->err);
}

static struct origin origin_of(const struct conversion *c, enum field field)
{
    const struct value *value = &c->subscriber->values[field];
    return (struct origin){c->subscriber->file, value->line, value->label};
}

static bool put(const struct conversion *c, enum field field, enum field source, const char *text)
{
    return node_put(c->profile, field_key(field)->key, field_key(field)->inner,
                    node_new_scalar(text, origin_of(c, source)), c->err);
}

static bool put_list(const struct conversion *c, const char *path, enum field source)
{
    struct node *list = node_new_map(origin_of(c, source));
    if (list)
        list->kind = NODE_LIST;
    return node_put(c->profile, path, NULL, list, c->err);
}

static bool join_imsi(struct conversion *c)
{
    static const enum field parts[] = {FIELD_MCC, FIELD_MNC, FIELD_MSIN};
    struct writer imsi = WRITER_ON(c->imsi);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (!take(c, parts[i], c->value))
            return false;
        put_text(&imsi, c->value);
    }
    writer_text(&imsi);
    if (imsi.len > IMSI_DIGITS_MAX)
        return bad_value(c->subscriber, FIELD_MSIN, c->err,
                         "with the MCC and MNC it makes %zu digits; an IMSI has at most 15",
                         imsi.len);
    if (imsi.len < IMSI_DIGITS_MAX && c->value[0] != '0' &&
        !c->subscriber->values[FIELD_MSIN].is_text)
        return bad_value(c->subscriber, FIELD_MSIN, c->err,
                         "with the MCC and MNC it makes only %zu digits: leading zeros were lost, "
                         "as in a spreadsheet; restore them or, if it is right, put ' before it",
                         imsi.len);
    return true;
}

/* The MCC stands at the IMSI's start and the MNC after it. */
static bool check_network(struct conversion *c, enum field field, size_t offset)
{
    const struct value *imsi = &c->subscriber->values[c->imsi_field];
    if (!has(c, field))
        return true;
    if (!take(c, field, c->value))
        return false;
    return strncmp(c->imsi + offset, c->value, strlen(c->value)) == 0 ||
           bad_value(c->subscriber, field, c->err, "'%s' disagrees with %s on line %zu, imsi-%s",
                     c->value, imsi->label, imsi->line, c->imsi);
}

static bool add_imsi(struct conversion *c)
{
    c->imsi_field = has_place(c, FIELD_IMSI) ? FIELD_IMSI : FIELD_MSIN;
    const struct node *set = request_setting(c->context->request, "imsi", NULL);
    if (set && set->text && is_digits(set->text, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX))
        snprintf(c->imsi, sizeof c->imsi, "%s", set->text);
    if (!has_place(c, c->imsi_field))
        return true;
    if (!(c->imsi_field == FIELD_IMSI ? take(c, FIELD_IMSI, c->imsi) : join_imsi(c)) ||
        !check_network(c, FIELD_MCC, 0) || !check_network(c, FIELD_MNC, 3))
        return false;
    if (strlen(c->imsi) < IMSI_DIGITS_MAX && first_remark(c->context, REMARK_SHORT_IMSI))
        note(c->context->request->notes, "%s:%zu: imsi-%s has %zu digits, where 15 are usual",
             c->subscriber->file, origin_of(c, c->imsi_field).line, c->imsi, strlen(c->imsi));
    return put(c, FIELD_IMSI, c->imsi_field, c->imsi);
}

static bool add_mnc_length(struct conversion *c)
{
    /* An IMSI from a setting may be of another network than the file's. */
    const char *mnc = c->subscriber->values[FIELD_MNC].text;
    const size_t mnc_len = mnc && strncmp(c->imsi + 3, mnc, strlen(mnc)) == 0 ? strlen(mnc) : 0;
    if (has(c, FIELD_MNC_LENGTH)) {
        if (!take(c, FIELD_MNC_LENGTH, c->value))
            return false;
        if (mnc_len > 0 && mnc_len != (size_t)(c->value[0] - '0'))
            return bad_value(c->subscriber, FIELD_MNC_LENGTH, c->err, "%s disagrees with %s",
                             c->value, c->subscriber->values[FIELD_MNC].label);
        return put(c, FIELD_MNC_LENGTH, FIELD_MNC_LENGTH, c->value);
    }
    if (c->context->is_set[FIELD_MNC_LENGTH] ||
        !is_digits(c->imsi, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX))
        return true;
    const bool three = (mnc_len > 0 ? mnc_len : mcc_usual_mnc_length(c->imsi)) == 3;
    if (mnc_len > 0)
        c->gaps->values &= (uint16_t)~GAP_MNC_LENGTH;
    if (mnc_len == 0 && !c->context->request->heeds_gaps &&
        first_remark(c->context, three ? REMARK_THREE_DIGIT_MNC : REMARK_TWO_DIGIT_MNC))
        note(c->context->request->notes,
             "%s gives no MNC length: %d digits, inferred from MCC %.3s (--set mnc_length=%d "
             "overrides)",
             c->subscriber->file, three ? 3 : 2, c->imsi, three ? 2 : 3);
    return put(c, FIELD_MNC_LENGTH, c->imsi_field, three ? "3" : "2");
}

/* Without one in the file: 89, how many digits the IMSI is short of 15, the IMSI, and the check
 * digit. So it is the same wherever the subscriber stands in a list, and no one else's. */
static bool add_iccid(struct conversion *c)
{
    if (has(c, FIELD_ICCID))
        return take(c, FIELD_ICCID, c->value) && put(c, FIELD_ICCID, FIELD_ICCID, c->value);
    if (c->context->is_set[FIELD_ICCID] || !c->imsi[0])
        return true;
    const size_t missing = IMSI_DIGITS_MAX - strlen(c->imsi);
    struct writer w = WRITER_ON(c->value);
    put_text(&w, "89");
    put_decimal(&w, missing);
    put_fill(&w, '0', missing);
    put_text(&w, c->imsi);
    put_byte(&w, (uint8_t)luhn_digit(writer_bytes(&w)));
    return put(c, FIELD_ICCID, c->imsi_field, writer_text(&w));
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
static bool opc_follows(const struct conversion *c, enum aka_algorithm algorithm)
{
    struct aka_params params = {0};
    struct aka_value opc;
    aka_use_algorithm(&params, algorithm);
    /* TOPc depends on them. A setting that is no number is refused when it is applied. */
    const struct node *set = request_setting(c->context->request, "auth", "keccak_iterations");
    uint64_t iterations = 0;
    if (set && node_number(set, 1, UINT8_MAX, &iterations, c->err))
        params.iterations = (uint8_t)iterations;
    const bool follows = read_aka_value(c->k, &params.k) && read_aka_value(c->op, &params.op) &&
                         read_aka_value(c->value, &opc) && aka_derive_opc(&params) &&
                         secret_equal(aka_bytes(&opc), aka_bytes(&params.opc));
    WIPE(params);
    WIPE(opc);
    return follows;
}

static bool add_operator_key(struct conversion *c, enum aka_algorithm algorithm)
{
    if (has_place(c, FIELD_OP_OR_OPC))
        return take(c, FIELD_OP_TYPE, c->value) && take(c, FIELD_OP_OR_OPC, c->op) &&
               put(c, strcmp(c->value, "op") == 0 ? FIELD_OP : FIELD_OPC, FIELD_OP_OR_OPC, c->op);
    if (!has(c, FIELD_OPC) && has_place(c, FIELD_OP))
        return take(c, FIELD_OP, c->op) && put(c, FIELD_OP, FIELD_OP, c->op);
    if (!has_place(c, FIELD_OPC))
        return true;
    if (!take(c, FIELD_OPC, c->value) || (has(c, FIELD_OP) && !take(c, FIELD_OP, c->op)))
        return false;
    if (has(c, FIELD_OP) && c->k[0] && !opc_follows(c, algorithm))
        return bad_value(c->subscriber, FIELD_OPC, c->err,
                         "it is not the OPc that K and %s give; remove the wrong one",
                         c->subscriber->values[FIELD_OP].label);
    return put(c, FIELD_OPC, FIELD_OPC, c->value);
}

static bool add_keys(struct conversion *c)
{
    enum aka_algorithm algorithm = AKA_MILENAGE;
    const struct node *set = request_setting(c->context->request, "auth", "algorithm");
    if (set && set->kind == NODE_SCALAR)
        aka_algorithm_named(set->text, &algorithm);
    if (has(c, FIELD_ALGORITHM)) {
        if (!take(c, FIELD_ALGORITHM, c->value))
            return false;
        aka_algorithm_named(c->value, &algorithm);
    }
    if (has_place(c, FIELD_K) && !(take(c, FIELD_K, c->k) && put(c, FIELD_K, FIELD_K, c->k)))
        return false;
    const enum field source = has(c, FIELD_ALGORITHM) ? FIELD_ALGORITHM : FIELD_K;
    if (has(c, source) && !set && !put(c, FIELD_ALGORITHM, source, aka_algorithm_name(algorithm)))
        return false;
    /* The test algorithm needs none, but one that is there lets a diagnosis try MILENAGE. */
    if (algorithm != AKA_XOR)
        return add_operator_key(c, algorithm);
    return !(has(c, FIELD_OP) || has(c, FIELD_OPC) || has(c, FIELD_OP_OR_OPC)) ||
           add_operator_key(c, AKA_MILENAGE);
}

/* The card has seen the SQN one SEQ before the network's next, so that one is neither a replay nor
 * too far ahead. SEQ 0 never passes (TS 33.102 C.2), so the lowest SQNs are all SEQ and no IND. */
static bool add_sqn(struct conversion *c)
{
    const enum field field = has(c, FIELD_SQN_USED)      ? FIELD_SQN_USED
                             : has(c, FIELD_SQN_DECIMAL) ? FIELD_SQN_DECIMAL
                                                         : FIELD_SQN;
    if (!has(c, field))
        return true;
    if (!take(c, field, c->value))
        return false;
    const uint64_t step = UINT64_C(1) << c->context->ind_bits;
    const uint64_t next = strtoull(c->value, NULL, 16) + (field == FIELD_SQN_USED ? step : 0);
    if (c->value[0] && next <= AKA_SQN_MAX) {
        c->gaps->values &= (uint16_t)~GAP_SQN;
        c->gaps->network_sqn = next;
    }
    if (next == 0 && c->value[0] && c->subscriber->sqn_is_fixed &&
        first_remark(c->context, REMARK_SQN_ZERO))
        note(c->context->request->notes,
             "%s:%zu: no card that checks SQNs accepts 0, so the network will resynchronise once",
             c->subscriber->file, origin_of(c, field).line);
    if (next > 0 && next < step)
        return node_set(c->profile, "auth.sqn.ind_bits", "0", origin_of(c, field), c->err);
    if (next < 2 * step)
        return true;
    snprintf(c->value, sizeof c->value, "%012" PRIx64, next - step);
    return put_list(c, "auth.sqn.used", field) &&
           node_set(c->profile, "auth.sqn.used.0", c->value, origin_of(c, field), c->err);
}

static bool put_in_scheme(struct conversion *c, enum field field, const char *key)
{
    if (!c->subscriber->values[field].text)
        return bad_value(c->subscriber, FIELD_SCHEME, c->err,
                         "this scheme needs the home network's public key and its id");
    return take(c, field, c->value) &&
           node_put(c->profile, "suci.schemes.0", key,
                    node_new_scalar(c->value, origin_of(c, field)), c->err);
}

static bool add_scheme(struct conversion *c)
{
    /* A row that gives none of the three leaves the scheme unknown. */
    if (!has_place(c, FIELD_SCHEME) ||
        !(has(c, FIELD_SCHEME) || has(c, FIELD_KEY_ID) || has(c, FIELD_PUBLIC_KEY)))
        return true;
    if (!put_list(c, "suci.schemes", FIELD_SCHEME) || !put_in_scheme(c, FIELD_SCHEME, "scheme"))
        return false;
    return strcmp(c->value, "null") == 0 || (put_in_scheme(c, FIELD_KEY_ID, "key_id") &&
                                             put_in_scheme(c, FIELD_PUBLIC_KEY, "public_key"));
}

static bool add_plain_fields(struct conversion *c)
{
    for (size_t i = 0; i < COUNT_OF(plain_fields); i++) {
        const enum field field = plain_fields[i];
        if (has(c, field) && !(take(c, field, c->value) && put(c, field, field, c->value)))
            return false;
    }
    return true;
}

static bool is_known(const struct conversion *c, enum field field)
{
    return value_given(c->subscriber, field) || c->context->is_set[field];
}

static key_set code_if_known(const struct conversion *c, enum field field, uint8_t reference)
{
    return is_known(c, field) ? pin_bit(reference) : 0;
}

static void mark_gaps(const struct conversion *c)
{
    *c->gaps = (struct card_gaps){
        .k = !is_known(c, FIELD_K),
        .is_subscriber = true,
        .values = UINT16_MAX,
        .pins = ~(code_if_known(c, FIELD_PIN1, KEY_PIN1) | code_if_known(c, FIELD_PIN2, KEY_PIN2) |
                  code_if_known(c, FIELD_ADM1, KEY_ADM1)),
        .puks = ~(code_if_known(c, FIELD_PUK1, KEY_PIN1) | code_if_known(c, FIELD_PUK2, KEY_PIN2)),
    };
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (is_known(c, field))
            c->gaps->values &= (uint16_t)~field_key(field)->gap;
}

bool subscriber_profile(struct file_context *context, const struct subscriber *subscriber,
                        struct node *profile, struct card_gaps *gaps, struct vusim_error *err)
{
    struct conversion c = {context, subscriber, profile, gaps, err};
    mark_gaps(&c);
    const bool converted = add_imsi(&c) && add_iccid(&c) && add_keys(&c) && add_sqn(&c) &&
                           add_plain_fields(&c) && add_scheme(&c) && add_mnc_length(&c);
    WIPE(c);
    return converted;
}
