/* Keys and codes, which are never put into words, and the settings that go with them. */
#include "sim/diagnose/diff/comparison.h"

#include <inttypes.h>

#include "applet/usim/credentials.h"
#include "base/secret.h"
#include "sim/cards/profile/layer.h"
#include "sim/cards/subscription.h"

static bool is_op_of_one_opc_of_other(const struct aka_params *p)
{
    for (enum side side = 0; side < SIDE_COUNT; side++)
        if (p[side].op.len > 0 && secret_equal(aka_bytes(&p[side].op), aka_bytes(&p[!side].opc)))
            return true;
    return false;
}

/* An OP is compared as the OPc that it gives under the other side's K, so that a K that differs,
 * or that one side lacks, is not reported twice. */
static void compare_operator_key(struct comparison *c, struct aka_params *p)
{
    const bool are_ops = p[SIDE_A].op.len > 0 && p[SIDE_B].op.len > 0;
    if (are_ops) {
        compare_secret(c, "auth.op", aka_bytes(&p[SIDE_A].op), aka_bytes(&p[SIDE_B].op));
        return;
    }
    if (secret_equal(aka_bytes(&p[SIDE_A].opc), aka_bytes(&p[SIDE_B].opc)))
        return;
    const enum side with_op = p[SIDE_A].op.len > 0 ? SIDE_A : SIDE_B;
    if (p[with_op].op.len > 0 && !c->cards[!with_op]->gaps.k) {
        p[with_op].k = p[!with_op].k;
        (void)aka_derive_opc(&p[with_op]);
    } else if (p[with_op].op.len > 0 && c->cards[with_op]->gaps.k) {
        c->omitted[OMITTED_OPC] = true;
        return;
    }
    if (!secret_equal(aka_bytes(&p[SIDE_A].opc), aka_bytes(&p[SIDE_B].opc)))
        report_difference(
            c, (struct difference){.what = "auth.opc",
                                   .remark = is_op_of_one_opc_of_other(p)
                                                 ? "one side has as OP what the other has as OPc"
                                                 : NULL});
}

static void compare_parameters(struct comparison *c, const struct aka_params *a,
                               const struct aka_params *b)
{
    if (both_give(c, GAP_RES_LENGTH))
        compare_number(c, "auth.res_bits", 8U * (uint64_t)a->res_len, 8U * (uint64_t)b->res_len);
    if (!both_are_cards(c) || c->cards[SIDE_A]->gaps.k || c->cards[SIDE_B]->gaps.k)
        return;
    if (a->algorithm == AKA_MILENAGE)
        compare_secret(c, "auth.r1 to auth.c5", bytes_at(&a->milenage, sizeof a->milenage),
                       bytes_at(&b->milenage, sizeof b->milenage));
    compare_number(c, "auth.mac_bits", 8U * (uint64_t)a->mac_len, 8U * (uint64_t)b->mac_len);
    compare_number(c, "auth.ck_bits", 8U * (uint64_t)a->ck_len, 8U * (uint64_t)b->ck_len);
    compare_number(c, "auth.ik_bits", 8U * (uint64_t)a->ik_len, 8U * (uint64_t)b->ik_len);
    compare_number(c, "auth.keccak_iterations", a->iterations, b->iterations);
}

static void compare_credentials(struct comparison *c, struct aka_params *p)
{
    const bool same_algorithm = p[SIDE_A].algorithm == p[SIDE_B].algorithm;
    if (both_give(c, GAP_ALGORITHM))
        compare_text(c, "auth.algorithm", aka_algorithm_name(p[SIDE_A].algorithm),
                     aka_algorithm_name(p[SIDE_B].algorithm));
    if (c->cards[SIDE_A]->gaps.k || c->cards[SIDE_B]->gaps.k)
        c->omitted[OMITTED_K] = true;
    else
        compare_secret(c, "auth.k", aka_bytes(&p[SIDE_A].k), aka_bytes(&p[SIDE_B].k));
    if (!same_algorithm) {
        c->omitted[OMITTED_OPC] = true;
        return;
    }
    compare_parameters(c, &p[SIDE_A], &p[SIDE_B]);
    if (p[SIDE_A].algorithm == AKA_XOR)
        return;
    if (both_give(c, GAP_OPC))
        compare_operator_key(c, p);
    else
        c->omitted[OMITTED_OPC] = true;
}

/* A profile that has used no SQN says nothing of them, while a store's card does. */
static bool gives_sqn(const struct comparison *c, enum side side, struct sqn_state *state)
{
    const struct card_data *card = c->cards[side];
    return !gaps_lack(&card->gaps, GAP_SQN) && sqn_read(&card->fs, state) &&
           (card->gaps.is_subscriber || c->is_store[side] || state->highest > 0);
}

/* A network's SQN agrees with a card that would accept it, and 0 with a card that is unused. */
static bool card_accepts(const struct sqn_state *state, enum aka_algorithm algorithm, uint64_t sqn)
{
    return !sqn_is_checked(&state->config, algorithm) || sqn_judge(state, sqn) == SQN_FRESH ||
           (state->highest == 0 && sqn >> state->config.ind_bits == 0);
}

static void compare_sqn(struct comparison *c, const struct aka_params *p)
{
    struct sqn_state state[SIDE_COUNT];
    uint64_t next[SIDE_COUNT] = {0};
    char text[SIDE_COUNT][24];
    if (!gives_sqn(c, SIDE_A, &state[SIDE_A]) || !gives_sqn(c, SIDE_B, &state[SIDE_B])) {
        c->omitted[OMITTED_SQN] = true;
        return;
    }
    const enum side network = c->cards[SIDE_A]->gaps.is_subscriber ? SIDE_A : SIDE_B;
    const bool is_mixed =
        c->cards[network]->gaps.is_subscriber != c->cards[!network]->gaps.is_subscriber;
    if (is_mixed &&
        card_accepts(&state[!network], p[!network].algorithm, c->cards[network]->gaps.network_sqn))
        return;
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        if (is_mixed && side == network)
            next[side] = c->cards[side]->gaps.network_sqn;
        else
            (void)card_next_sqn(c->cards[side], &next[side]);
        snprintf(text[side], sizeof text[side], "%012" PRIx64, next[side]);
    }
    if (next[SIDE_A] != next[SIDE_B])
        report_difference(
            c, (struct difference){
                   .what = "auth.sqn",
                   .values = {text[SIDE_A], text[SIDE_B]},
                   .remark = is_mixed ? "the card would refuse the network's next SQN" : NULL});
}

static const char *on_or_off(bool on)
{
    return on ? "true" : "false";
}

static void compare_pin(struct comparison *c, const struct pin_name *name, const struct pin *pin)
{
    const struct card_gaps *a = &c->cards[SIDE_A]->gaps, *b = &c->cards[SIDE_B]->gaps;
    const key_set bit = pin_bit(name->reference);
    char setting[NAME_MAX_LEN];
    const struct {
        const char *name;
        bool is_known;
        const struct pin_code *a, *b;
    } codes[] = {{name->code, !((a->pins | b->pins) & bit), &pin[SIDE_A].code, &pin[SIDE_B].code},
                 {name->puk, !((a->puks | b->puks) & bit), &pin[SIDE_A].puk, &pin[SIDE_B].puk}};
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        if (!codes[i].name || codes[i].a->tries_max == 0 || codes[i].b->tries_max == 0)
            continue;
        c->omitted[OMITTED_PINS] |= !codes[i].is_known;
        if (!codes[i].is_known ||
            secret_equal(BYTES_OF(codes[i].a->value), BYTES_OF(codes[i].b->value)))
            continue;
        snprintf(setting, sizeof setting, "pins.%s", codes[i].name);
        report_difference(c, (struct difference){.what = setting});
    }
    if (name->puk && both_are_cards(c) && pin[SIDE_A].enabled != pin[SIDE_B].enabled) {
        snprintf(setting, sizeof setting, "pins.%s_enabled", name->code);
        compare_text(c, setting, on_or_off(pin[SIDE_A].enabled), on_or_off(pin[SIDE_B].enabled));
    }
}

static void compare_pins(struct comparison *c)
{
    struct pin pin[SIDE_COUNT];
    for (const struct pin_name *name = pin_names; name->code; name++)
        if (pin_read(&c->cards[SIDE_A]->fs, name->reference, &pin[SIDE_A]) &&
            pin_read(&c->cards[SIDE_B]->fs, name->reference, &pin[SIDE_B]))
            compare_pin(c, name, pin);
    WIPE(pin);
}

/* An ISIM without keys of its own has the USIM's. `p` is for scratch. */
static void compare_isim_keys(struct comparison *c, struct aka_params *p)
{
    size_t own = 0;
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        const struct card_data *card = c->cards[side];
        if (credentials_read_isim(&card->fs, &p[side]))
            own++;
        else if (!credentials_read(&card->fs, &p[side]))
            return;
        if (card->gaps.k || card->gaps.is_subscriber)
            return;
    }
    if (own > 0 && !credentials_alike(&p[SIDE_A], &p[SIDE_B]))
        report_difference(c, (struct difference){.what = "the ISIM's keys"});
}

void compare_secrets(struct comparison *c)
{
    struct aka_params params[SIDE_COUNT];
    if (credentials_read(&c->cards[SIDE_A]->fs, &params[SIDE_A]) &&
        credentials_read(&c->cards[SIDE_B]->fs, &params[SIDE_B])) {
        compare_credentials(c, params);
        compare_sqn(c, params);
    } else {
        c->omitted[OMITTED_K] = true;
    }
    compare_isim_keys(c, params);
    WIPE(params);
    compare_pins(c);
}
