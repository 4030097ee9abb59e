#include "sim/cli/subscriber.h"

#include "base/secret.h"
#include "sim/cards/profile/test_keys.h"
#include "sim/cli/cards.h"
#include "sim/cli/fields.h"
#include "sim/support/console.h"

static bool read_algorithm(const struct cli_args *args, struct aka_params *params,
                           struct vusim_error *err)
{
    const char *name = cli_value(args, "algorithm");
    enum aka_algorithm algorithm = params->algorithm;
    if (name && !aka_algorithm_named(name, &algorithm))
        return bad_input(err, "--algorithm: give milenage, tuak or xor");
    if (algorithm != params->algorithm)
        aka_use_algorithm(params, algorithm);
    return true;
}

static bool read_key(const struct cli_args *args, const char *name, struct aka_value *key,
                     struct vusim_error *err)
{
    struct writer w = WRITER_ON(key->data);
    if (!cli_hex_bytes(args, name, &w, err))
        return false;
    if (w.len > 0)
        key->len = (uint8_t)w.len;
    return w.len == 0 || w.len == 16 || w.len == 32 ||
           bad_input(err, "--%s: %zu hex digits, where a key has 32, or for TUAK 64", name,
                     2 * w.len);
}

static bool read_keys(const struct cli_args *args, struct aka_params *params,
                      struct vusim_error *err)
{
    if (!cli_exclude(args, "op", "opc", err) || !read_algorithm(args, params, err) ||
        !read_key(args, "k", &params->k, err) || !read_key(args, "op", &params->op, err) ||
        !read_key(args, "opc", &params->opc, err))
        return false;
    if (cli_has(args, "opc"))
        WIPE(params->op);
    /* An OP that does not suit the algorithm leaves no OPc, which the check below reports. */
    if (params->op.len > 0 && !aka_derive_opc(params))
        WIPE(params->opc);
    const char *problem = aka_params_problem(params);
    return !problem || bad_input(err, "%s", problem);
}

/* With a K of one's own and no card named, the default card is only a source of settings: its
 * OPc would give wrong values without a word, and its SQNs are not this subscriber's. */
static bool override(const struct cli_args *args, struct subscriber *subscriber,
                     struct vusim_error *err)
{
    const bool stranger = cli_has(args, "k") && !cli_has(args, "card") && !cli_has(args, "set");
    if (stranger) {
        WIPE(subscriber->params.op);
        WIPE(subscriber->params.opc);
    }
    if (stranger || cli_has(args, "ind-bits"))
        subscriber->sqn.array = NO_BYTES;
    uint64_t ind_bits = subscriber->sqn.config.ind_bits;
    if (!cli_exclude(args, "ind-bits", "card", err) ||
        !cli_number(args, "ind-bits", 0, SQN_IND_BITS_MAX, &ind_bits, err))
        return false;
    subscriber->sqn.config.ind_bits = (uint8_t)ind_bits;
    if (!read_keys(args, &subscriber->params, err))
        return false;
    if (cli_has(args, "k") && !cli_has(args, "opc") && !cli_has(args, "op") &&
        has_own_k_with_test_opc(&subscriber->params))
        note_to_stderr(
            "warning: --k gives a K of your own, but the card's OPc is the published test "
            "one; give --opc or --op too");
    return true;
}

int cli_with_subscriber(const struct cli_args *args, subscriber_work *work, struct vusim_error *err)
{
    struct cli_cards cards;
    if (!cli_cards_begin(&cards, args, err))
        return (int)err->status;
    struct card_data card = {0};
    struct subscriber subscriber;
    const bool ok = card_source_one(&cards.request, &card, err) &&
                    (subscriber_read(&card.fs, &subscriber) || cli_has(args, "k") ||
                     bad_input(err, "the card has no K: give --k")) &&
                    override(args, &subscriber, err);
    const int status = ok ? work(args, &subscriber, &card.fs, err) : (int)err->status;
    WIPE(subscriber);
    card_data_free(&card);
    return cli_cards_end(&cards, status, err);
}

bool cli_token(const struct cli_args *args, const char *name, size_t head_len, struct writer *out,
               struct vusim_error *err)
{
    if (!cli_hex_bytes(args, name, out, err))
        return false;
    const size_t len = out->len;
    return len == 0 || len == head_len + 8 || len == head_len + 16 || len == head_len + 32 ||
           bad_input(err, "--%s: %zu bytes, where %zu are needed (for TUAK also %zu or %zu)", name,
                     len, head_len + 8, head_len + 16, head_len + 32);
}
