#include "sim/diagnose/aka/match.h"

#include "base/secret.h"

enum {
    /* Four sizes of RES, two each of CK and IK, and one or two iterations. */
    TUAK_VARIANTS = 4 * 2 * 2 * 2,
};

static bool take_as_op(struct aka_params *params, const struct aka_value *value)
{
    params->op = *value;
    return aka_derive_opc(params);
}

static bool take_as_opc(struct aka_params *params, const struct aka_value *value)
{
    params->opc = *value;
    return true;
}

/* Puts our keys into `params` as the reading has them; false if it cannot apply. */
static bool apply_reading(const struct aka_params *ours, enum reading reading,
                          struct aka_params *params)
{
    const bool has_op = ours->op.len > 0;
    const struct aka_value *entered = has_op ? &ours->op : &ours->opc;
    const struct aka_value zero = {.len = params->algorithm == AKA_TUAK ? 32 : 16};
    params->k = reading == READ_K_SWAPPED ? *entered : ours->k;
    switch (reading) {
    case READ_OP_AS_OPC:
        return take_as_opc(params, &ours->op);
    case READ_OPC_AS_OP:
        return take_as_op(params, &ours->opc);
    case READ_K_SWAPPED:
        return (has_op ? take_as_op : take_as_opc)(params, &ours->k);
    case READ_ZERO_OP:
        return take_as_op(params, &zero);
    case READ_ZERO_OPC:
        return take_as_opc(params, &zero);
    default:
        return (has_op ? take_as_op : take_as_opc)(params, entered);
    }
}

static bool verifies(struct token token, struct match *match)
{
    if (aka_params_problem(&match->params))
        return false;
    if (match->reading == READ_RAND_SWAPPED) {
        if (token.value.len != AKA_RAND_LEN)
            return false;
        token = (struct token){token.kind, token.value.data, bytes_at(token.rand, AKA_RAND_LEN)};
    }
    if (token.kind == TOKEN_AUTS)
        return aka_verify_auts(&match->params, token.rand, token.value, &match->sqn);
    match->amf = (uint16_t)bytes_number(bytes_slice(token.value, AKA_SQN_LEN, AKA_AMF_LEN));
    return aka_verify_autn(&match->params, token.rand, token.value, &match->sqn, &match->keys);
}

/* Under the algorithm, sizes and constants that `match` has. */
static bool try_readings(const struct aka_params *ours, struct token token, struct match *match)
{
    for (match->reading = READ_AS_GIVEN; match->reading < READING_COUNT; match->reading++)
        if (apply_reading(ours, match->reading, &match->params) && verifies(token, match))
            return true;
    return false;
}

/* TUAK's sizes enter its computation, so the two sides must agree on every one. */
static bool try_tuak_sizes(const struct aka_params *ours, struct token token, struct match *match)
{
    const size_t mac_at = AKA_SQN_LEN + (token.kind == TOKEN_AUTN ? AKA_AMF_LEN : 0);
    struct aka_params *params = &match->params;
    aka_use_algorithm(params, AKA_TUAK);
    params->mac_len = (uint8_t)bytes_from(token.value, mac_at).len;
    for (unsigned variant = 0; variant < TUAK_VARIANTS; variant++) {
        params->res_len = (uint8_t)(4 << (variant & 3));
        params->ck_len = variant & 4 ? 32 : 16;
        params->ik_len = variant & 8 ? 32 : 16;
        params->iterations = variant & 16 ? 2 : 1;
        if (try_readings(ours, token, match))
            return true;
    }
    return false;
}

static bool try_other_parameters(const struct aka_params *ours, struct token token,
                                 struct match *match)
{
    static const enum aka_algorithm algorithms[] = {AKA_MILENAGE, AKA_XOR, AKA_TUAK};
    for (size_t i = 0; i < COUNT_OF(algorithms); i++) {
        aka_use_algorithm(&match->params, algorithms[i]);
        if (try_readings(ours, token, match))
            return true;
    }
    return try_tuak_sizes(ours, token, match);
}

void match_token(const struct aka_params *ours, struct token token, struct match *match)
{
    *match = (struct match){.params = *ours};
    match->exact = verifies(token, match);
    match->found = match->exact || try_readings(ours, token, match);
    if (match->found)
        return;
    match->found = match->other_parameters = try_other_parameters(ours, token, match);
    if (!match->found)
        WIPE(*match);
}
