#include "sim/diagnose/aka/explain.h"

#include <inttypes.h>
#include <stdarg.h>

#include "base/secret.h"
#include "sim/cards/profile/test_keys.h"
#include "sim/cards/subscription.h"
#include "sim/support/console.h"

#define SQN_FORMAT "%012" PRIx64

enum {
    AMF_SEPARATION_BIT = 0x8000,     /* TS 33.401 6.1.1, TS 33.501 6.1.3.2 */
    AMF_TEST_RESYNCHRONISE = 0xFFFF, /* TS 34.108 8.1.2.2 */
    USUAL_SEQ_BITS = 43,
};

enum weight {
    REMARK,
    PROBLEM,
};

/* A code is told once, though AUTN and AUTS may both show it. */
PRINTF_LIKE(4, 5)
static void tell(struct explanation *e, enum weight weight, const char *code, const char *format,
                 ...)
{
    for (size_t i = 0; i < e->count; i++)
        if (strcmp(e->findings[i].code, code) == 0)
            return;
    if (e->count == AKA_FINDINGS_MAX)
        return;
    struct aka_finding *finding = &e->findings[e->count++];
    finding->code = code;
    finding->problem = weight == PROBLEM;
    va_list args;
    va_start(args, format);
    vsnprintf(finding->message, sizeof finding->message, format, args);
    va_end(args);
}

static void tell_reading(struct explanation *e, const struct match *match)
{
    static const struct {
        const char *code, *message;
    } readings[READING_COUNT] = {
        [READ_OP_AS_OPC] = {"op_is_opc", "the value entered as OP is OPc: enter it as OPc here, "
                                         "or as OP on the other side"},
        [READ_OPC_AS_OP] = {"opc_is_op", "the value held as OPc is OP: enter it as OP here, or as "
                                         "OPc on the other side"},
        [READ_K_SWAPPED] = {"k_swapped", "K changes places with OP or OPc: one side has them in "
                                         "the wrong order"},
        [READ_ZERO_OP] = {"op_zero", "OP is all zeros: see whether the other side was given none"},
        [READ_ZERO_OPC] = {"opc_zero",
                           "OPc is all zeros: see whether the other side was given none"},
        [READ_RAND_SWAPPED] = {"rand_swapped", "RAND and AUTN change places: RAND comes first"},
    };
    if (match->reading != READ_AS_GIVEN)
        tell(e, PROBLEM, readings[match->reading].code, "the MAC verifies if %s",
             readings[match->reading].message);
}

static void tell_parameters(struct explanation *e, const struct aka_params *ours,
                            const struct aka_params *theirs, enum token_kind kind)
{
    if (theirs->algorithm != ours->algorithm)
        tell(e, PROBLEM, "wrong_algorithm",
             "the MAC verifies under the algorithm %s, not %s: set the same one on both sides",
             aka_algorithm_name(theirs->algorithm), aka_algorithm_name(ours->algorithm));
    else if (theirs->algorithm == AKA_MILENAGE)
        tell(e, PROBLEM, "wrong_constants",
             "the MAC verifies with MILENAGE's standard r1-r5 and c1-c5, not the operator's: set "
             "the same ones on both sides");
    /* Neither f1* nor f5* depends on the sizes of RES, CK and IK (TS 35.231 6.3, 6.5). */
    if (theirs->algorithm == AKA_TUAK && kind == TOKEN_AUTS)
        tell(e, PROBLEM, "wrong_sizes",
             "the MAC verifies with mac_bits %d and keccak_iterations %d: TUAK needs the same on "
             "both sides; an AUTS does not show the other sizes",
             8 * theirs->mac_len, theirs->iterations);
    else if (theirs->algorithm == AKA_TUAK)
        tell(e, PROBLEM, "wrong_sizes",
             "the MAC verifies with mac_bits %d, res_bits %d, ck_bits %d, ik_bits %d and "
             "keccak_iterations %d: TUAK needs the same on both sides",
             8 * theirs->mac_len, 8 * theirs->res_len, 8 * theirs->ck_len, 8 * theirs->ik_len,
             theirs->iterations);
}

static void tell_no_match(struct explanation *e, const struct aka_params *ours, struct token token)
{
    const bool is_autn = token.kind == TOKEN_AUTN;
    const char *name = is_autn ? "AUTN" : "AUTS";
    const size_t len = (size_t)AKA_SQN_LEN + (is_autn ? AKA_AMF_LEN : 0) + ours->mac_len;
    if (token.value.len != len)
        tell(e, PROBLEM, is_autn ? "autn_length" : "auts_length",
             "%s has %zu bytes, where a MAC of %d bits makes it %zu", name, token.value.len,
             8 * ours->mac_len, len);
    else
        tell(
            e, PROBLEM, is_autn ? "autn_unverified" : "auts_unverified",
            "the MAC of %s verifies under none of the usual mistakes, so the cause is unknown: the "
            "two sides may differ in K, OP, OPc or the algorithm's constants, or RAND may be "
            "miscopied or belong to another challenge%s",
            name,
            ours->opc.len == 0              ? "; give OP or OPc to have MILENAGE tried too"
            : has_test_k(ours)              ? "; the K used here is the published test key"
            : has_own_k_with_test_opc(ours) ? "; the OPc used here is the published test one"
                                            : "");
}

static void examine(struct explanation *e, const struct aka_params *ours, struct token token,
                    struct match *match)
{
    if (token.value.len == 0)
        return;
    match_token(ours, token, match);
    if (!match->found)
        tell_no_match(e, ours, token);
    if (match->other_parameters)
        tell_parameters(e, ours, &match->params, token.kind);
    tell_reading(e, match);
}

/* An AUTS gives SQN_MS but not the array, so there any SEQ up to the highest may have been used. */
static enum sqn_verdict judge(const struct explanation *e, const struct sqn_state *state)
{
    const uint8_t ind_bits = state->config.ind_bits;
    const uint64_t seq = e->autn.sqn >> ind_bits, highest = state->highest >> ind_bits;
    const uint64_t delta = state->config.delta;
    if (e->auts.found && seq > highest)
        return delta != 0 && seq - highest > delta ? SQN_TOO_FAR_AHEAD : SQN_FRESH;
    if (e->auts.found)
        return SQN_REPLAYED;
    if (state->array.len > 0)
        return sqn_judge(state, e->autn.sqn);
    return seq == 0 ? SQN_REPLAYED : SQN_FRESH;
}

/* Whether the SQN is refused. */
static bool examine_sqn(struct explanation *e, const struct sqn_state *state)
{
    const uint8_t ind_bits = state->config.ind_bits;
    const uint64_t sqn = e->autn.sqn, highest = state->highest;
    const enum sqn_verdict verdict = judge(e, state);
    const bool rose_in_ind_alone = sqn > highest && sqn >> ind_bits == highest >> ind_bits;
    if (verdict == SQN_FRESH && !e->auts.found)
        return false;
    if (verdict == SQN_FRESH)
        tell(e, PROBLEM, "sqn_refused",
             "SQN " SQN_FORMAT " is above the card's highest, " SQN_FORMAT
             ", and within the limit known here, so why the card sent AUTS is unknown: it may have "
             "a lower limit or more bits of IND, or it answered another AUTN",
             sqn, highest);
    else if (verdict == SQN_TOO_FAR_AHEAD)
        tell(e, PROBLEM, "sqn_ahead",
             "SQN " SQN_FORMAT " is too far ahead of the card's highest, " SQN_FORMAT
             ": have the core resynchronise, or set auth.sqn on the card",
             sqn, highest);
    else if (verdict == SQN_TOO_OLD)
        tell(e, PROBLEM, "sqn_old",
             "SQN " SQN_FORMAT " is too far behind the card's highest, " SQN_FORMAT
             ": have the core resynchronise",
             sqn, highest);
    else if (sqn >> ind_bits == 0)
        tell(e, PROBLEM, "sqn_zero",
             "SQN " SQN_FORMAT " has SEQ 0, which a card that checks SQNs and has %d bits of IND "
             "never accepts",
             sqn, ind_bits);
    else if (!rose_in_ind_alone)
        tell(e, PROBLEM, "sqn_replayed",
             "SQN " SQN_FORMAT
             " is a replay, or the core is behind the card, whose highest is " SQN_FORMAT
             ": have the core resynchronise",
             sqn, highest);
    if (rose_in_ind_alone)
        tell(e, PROBLEM, "sqn_ind",
             "SQN rose only in its low %d bits, which are IND, so SEQ is as it was: if the core "
             "adds 1, have it add %d, or set auth.sqn.ind_bits to 0 on the card",
             ind_bits, 1 << ind_bits);
    return true;
}

static void find_next_sqn(struct explanation *e, const struct sqn_state *state, bool refused)
{
    e->has_next_sqn = sqn_after(state->highest, state->config.ind_bits, &e->next_sqn);
    if (!e->has_next_sqn)
        tell(e, refused ? PROBLEM : REMARK, "sqn_exhausted",
             "the card has accepted the highest SEQ there is, so no resynchronisation can help: "
             "its SQNs must be reset");
    if (state->highest >> USUAL_SEQ_BITS != 0)
        tell(e, REMARK, "sqn_large",
             "the card's SQN is 2^%d or more, and it keeps all 48 bits: if the core keeps fewer, "
             "it may be unable to catch up",
             USUAL_SEQ_BITS);
}

static void examine_sequence(struct explanation *e, const struct subscriber *subscriber)
{
    struct sqn_state state = subscriber->sqn;
    const enum aka_algorithm algorithm = subscriber->params.algorithm;
    const bool checked = sqn_is_checked(&state.config, algorithm);
    if (!checked && algorithm == AKA_XOR && e->autn.exact &&
        e->autn.amf == AMF_TEST_RESYNCHRONISE) {
        tell(e, PROBLEM, "amf_resynchronise",
             "AMF ffff asks a test USIM to answer with AUTS: use another AMF");
        return;
    }
    if (!checked && !e->auts.found)
        return;
    if (e->auts.found)
        state.highest = e->auts.sqn;
    if (e->auts.found && !e->autn.found)
        tell(e, REMARK, "sqn_unknown",
             "the card refused an SQN, and an AUTS does not say why: the AUTN would show it");
    const bool refused = !e->autn.found || examine_sqn(e, &state);
    if (e->auts.found || (e->autn.found && state.array.len > 0))
        find_next_sqn(e, &state, refused);
}

void aka_explain(const struct subscriber *subscriber, const uint8_t rand[AKA_RAND_LEN],
                 bytes_t autn, bytes_t auts, struct explanation *explanation)
{
    struct explanation *e = explanation;
    *e = (struct explanation){0};
    examine(e, &subscriber->params, (struct token){TOKEN_AUTN, rand, autn}, &e->autn);
    examine(e, &subscriber->params, (struct token){TOKEN_AUTS, rand, auts}, &e->auts);
    examine_sequence(e, subscriber);
    if (e->autn.found && !(e->autn.amf & AMF_SEPARATION_BIT))
        tell(e, REMARK, "amf_separation",
             "AMF %04x has its separation bit clear: the card does not mind, but 4G and 5G "
             "terminals refuse it; use AMF 8000",
             e->autn.amf);
}

void explanation_add_response(struct explanation *explanation,
                              const struct response_verdict *verdict)
{
    if (!verdict->right)
        tell(explanation, PROBLEM, verdict->misspelt ? "network_name" : "res_star_unverified", "%s",
             verdict->message);
}

bool explanation_has_problem(const struct explanation *explanation)
{
    for (size_t i = 0; i < explanation->count; i++)
        if (explanation->findings[i].problem)
            return true;
    return false;
}

static void put_problems(struct writer *w, const struct explanation *e)
{
    const char *separator = "";
    for (size_t i = 0; i < e->count; i++) {
        if (e->findings[i].problem) {
            put_format(w, "%s%s", separator, e->findings[i].message);
            separator = "; also, ";
        }
    }
    if (!*separator)
        put_text(w, "its MAC is good, and nothing is known against its SQN");
    else if (e->autn.exact && e->has_next_sqn)
        put_format(w,
                   "; the next SQN that the card accepts is " SQN_FORMAT " (decimal %" PRIu64 ")",
                   e->next_sqn, e->next_sqn);
}

void aka_put_hint(struct writer *w, const struct fs *fs, const uint8_t rand[AKA_RAND_LEN],
                  bytes_t autn)
{
    struct subscriber subscriber;
    struct explanation explanation;
    if (subscriber_read(fs, &subscriber)) {
        aka_explain(&subscriber, rand, autn, NO_BYTES, &explanation);
        put_problems(w, &explanation);
    } else {
        put_text(w, "the card has no K: set auth.k");
    }
    WIPE(subscriber);
    WIPE(explanation);
}
