#include "sim/diagnose/check/home_keys.h"

#include "base/secret.h"
#include "sim/codec/suci/forms.h"
#include "sim/diagnose/suci/reveal.h"
#include "sim/support/console.h"
#include "sim/support/entropy.h"

enum {
    KEY_A_LEN = 32,
    KEY_B_COMPRESSED_LEN = 33,
};

static bool is_ecies(uint8_t scheme)
{
    return scheme == SCHEME_PROFILE_A || scheme == SCHEME_PROFILE_B;
}

/* The profile that a key of this length would be for. */
static enum ecies_profile profile_by_length(bytes_t key)
{
    return key.len == KEY_A_LEN ? ECIES_PROFILE_A : ECIES_PROFILE_B;
}

struct key_verdict judge_key(struct check_context *ctx, enum ecies_profile profile, bytes_t key)
{
    struct key_verdict verdict = {profile, .len = key.len, .status = ECIES_KEY_LENGTH,
                                  .core_key = ctx->core_key};
    if (key.len > sizeof verdict.key)
        return verdict;
    for (size_t i = 0; i < min_size(ctx->verdicts_made, COUNT_OF(ctx->verdicts)); i++) {
        const struct key_verdict *known = &ctx->verdicts[i];
        if (known->profile == profile && known->core_key == ctx->core_key &&
            bytes_equal(bytes_at(known->key, known->len), key))
            return *known;
    }
    bytes_copy(verdict.key, key);
    struct curves *curves = host_curves(CURVES_MBEDTLS);
    verdict.status =
        curves ? ecies_check_public(curves, profile, key, POINT_UNCOMPRESSED, NULL) : ECIES_FAILED;
    verdict.paired = ctx->core_key && key_is_pair(ctx->core_key, profile, key, NULL);
    ctx->verdicts[ctx->verdicts_made++ % COUNT_OF(ctx->verdicts)] = verdict;
    return verdict;
}

/* The first eight bytes of each key of TS 33.501 C.4.3 and C.4.4 are enough to know it by. */
static bool is_published(bytes_t key)
{
    const bytes_t start = bytes_slice(key, key.len == KEY_A_LEN ? 0 : 1, sizeof(uint64_t));
    return bytes_number(start) == UINT64_C(0x5A8D38864820197C) ||
           bytes_number(start) == UINT64_C(0x72DA71976234CE83);
}

static void inspect_key(struct check_context *ctx, enum ecies_profile profile,
                        const struct calc_key *key)
{
    struct report *report = ctx->report;
    const char *scheme = scheme_name((uint8_t)profile);
    const enum ecies_profile likely = profile_by_length(key->value);
    const enum ecies_status status = judge_key(ctx, profile, key->value).status;
    if (likely != profile && judge_key(ctx, likely, key->value).status == ECIES_OK)
        report_add(report, FINDING_KEY_OTHER_PROFILE, key->id,
                   "%s is given key id %u, whose %zu bytes are a key for %s", scheme, key->id,
                   key->value.len, scheme_name((uint8_t)likely));
    else if (status != ECIES_OK)
        report_add(report, FINDING_KEY_INVALID, key->id,
                   "key id %u (%zu bytes) is no key for %s: %s", key->id, key->value.len, scheme,
                   ecies_status_text(status));
    else if (key->value.len == KEY_B_COMPRESSED_LEN)
        report_add(report, FINDING_KEY_COMPRESSED, key->id,
                   "key id %u is stored compressed, which works here; some physical cards want it "
                   "uncompressed",
                   key->id);
    if (status == ECIES_OK && !ctx->gaps->home_keys && is_published(key->value))
        report_add(report, FINDING_TEST_KEYS, 1,
                   "a home network key is a published test key (TS 33.501 C.4), so anyone can "
                   "reveal its SUCIs");
    if (key->id == 0) /* TS 23.003 2.2B */
        report_add(report, FINDING_KEY_ID_ZERO, 0,
                   "the key of %s has id 0, which belongs to the null scheme", scheme);
}

static bool has_key_id(const struct calc_info *info, uint8_t id)
{
    for (size_t i = 0; i < info->key_count; i++)
        if (info->keys[i].id == id)
            return true;
    return false;
}

static void inspect_entry(struct check_context *ctx, const char *file, const struct calc_info *info,
                          unsigned place)
{
    const struct calc_scheme entry = info->schemes[place];
    const char *scheme = scheme_name(entry.scheme);
    if (entry.scheme == SCHEME_NULL)
        return;
    if (!is_ecies(entry.scheme))
        report_add(ctx->report, FINDING_SCHEME_UNKNOWN, place,
                   "entry %u of %s has scheme %u, which is no standard one, and is skipped "
                   "wherever it is not supported",
                   place + 1, file, entry.scheme);
    else if (entry.key_index == 0)
        report_add(ctx->report, FINDING_SCHEME_WITHOUT_KEY, place,
                   "entry %u of %s, %s, has key index 0, which means no key", place + 1, file,
                   scheme);
    else if (entry.key_index > info->key_count)
        report_add(ctx->report, FINDING_KEY_INDEX_PAST_LIST, place,
                   "entry %u of %s, %s, has key index %u, past the list of %zu%s", place + 1, file,
                   scheme, entry.key_index, info->key_count,
                   has_key_id(info, entry.key_index) ? "; that number is a key's id" : "");
    else
        inspect_key(ctx, (enum ecies_profile)entry.scheme, &info->keys[entry.key_index - 1]);
}

void inspect_schemes(struct check_context *ctx, const char *file, const struct calc_info *info)
{
    const struct scheme_choice choice = calc_info_choose(info);
    const bool null_chosen = choice.reason == CHOICE_LISTED && choice.scheme == SCHEME_NULL;
    for (unsigned i = 0; i < info->scheme_count; i++) {
        inspect_entry(ctx, file, info, i);
        if (null_chosen && is_ecies(info->schemes[i].scheme))
            report_add(ctx->report, FINDING_NULL_SCHEME_FIRST, 0,
                       "%s lists the null scheme before %s, which is then never used", file,
                       scheme_name(info->schemes[i].scheme));
    }
    for (size_t i = 0; i < info->key_count; i++)
        for (size_t j = 0; j < i; j++)
            if (info->keys[i].id == info->keys[j].id &&
                !bytes_equal(info->keys[i].value, info->keys[j].value))
                report_add(ctx->report, FINDING_KEY_ID_REPEATED, info->keys[i].id,
                           "two keys of %s have id %u, so the core cannot tell which was used",
                           file, info->keys[i].id);
}

/* A bare key does not say which profile it is for, so it has a public key for each. */
static const char *core_halves(struct check_context *ctx)
{
    if (ctx->halved == ctx->core_key)
        return ctx->core_halves;
    ctx->halved = ctx->core_key;
    struct writer text = WRITER_ON(ctx->core_halves);
    for (enum ecies_profile profile = ECIES_PROFILE_A; profile <= ECIES_PROFILE_B; profile++) {
        uint8_t key[ECIES_PUBLIC_KEY_MAX];
        struct writer half = WRITER_ON(key);
        key_is_pair(ctx->core_key, profile, NO_BYTES, &half);
        if (half.len == 0)
            continue;
        put_text(&text, text.len > 0 ? ", or " : "");
        put_hex(&text, writer_bytes(&half), HEX_LOWER);
        put_format(&text, " for %s", scheme_name((uint8_t)profile));
    }
    if (text.len == 0)
        put_text(&text, "none, since it is out of range");
    return writer_text(&text);
}

/* Where the card hides its key, only its SUCI can tell. */
static bool reveals(struct check_context *ctx)
{
    struct supi revealed;
    struct supi expected;
    struct vusim_error ignored;
    struct curves *curves = host_curves(CURVES_MBEDTLS);
    if (!curves || !suci_reveal(&ctx->reading->suci, ctx->core_key, curves, &revealed, &ignored))
        return false;
    if (!supi_read(&ctx->files, &expected) && strcmp(revealed.user, expected.user) != 0)
        report_add(ctx->report, FINDING_GET_IDENTITY_DISAGREES, 0,
                   "the card's SUCI conceals another SUPI than its files hold");
    return true;
}

/* The key of the list, used or not, that goes with the core's; or NULL. */
static const struct calc_key *find_partner(struct check_context *ctx, const struct calc_info *info)
{
    for (size_t i = 0; i < info->key_count; i++) {
        const bytes_t key = info->keys[i].value;
        if (judge_key(ctx, profile_by_length(key), key).paired)
            return &info->keys[i];
    }
    return NULL;
}

static bool holds_core_key(const struct check_context *ctx, const struct calc_info *info)
{
    for (size_t i = 0; i < info->key_count; i++)
        if (secret_equal(info->keys[i].value, home_key_bytes(ctx->core_key)))
            return true;
    return false;
}

static bool is_paired(struct check_context *ctx, const struct keyring_entry *entry,
                      const struct outcome *outcome)
{
    ctx->core_key = &entry->key;
    if (entry->key.len == 0)
        return false;
    return ctx->reading && ctx->reading->has_suci
               ? reveals(ctx)
               : judge_key(ctx, (enum ecies_profile)outcome->scheme,
                           bytes_at(outcome->key, outcome->key_len))
                     .paired;
}

static void report_unpaired(struct check_context *ctx, const struct calc_info *info,
                            struct outcome *outcome)
{
    struct report *report = ctx->report;
    const struct calc_key *partner = find_partner(ctx, info);
    if (!outcome->has_scheme && !holds_core_key(ctx, info)) {
        report_add(report, FINDING_KEY_NOT_COMPARED, 0,
                   "no SUCI is known, so there is no key to compare with the core's, whose public "
                   "key is %s",
                   core_halves(ctx));
    } else if (partner && outcome->compared && partner->id == outcome->key_id &&
               outcome->key_len == 0) {
        report_add(report, FINDING_GET_IDENTITY_DISAGREES, 3,
                   "the core's key is a pair with the file's key id %u, but does not reveal the "
                   "card's SUCI",
                   partner->id);
    } else if (partner && (!outcome->compared || ctx->core_keys->count == 1)) {
        report_add(report, FINDING_KEY_NOT_USED, 0,
                   "the core's key is a pair with key id %u, but the card does not use that one",
                   partner->id);
    } else if (holds_core_key(ctx, info)) {
        outcome->key_len = 0; /* it may be the private one */
        report_add(report, FINDING_KEY_SAME_AS_CARD, 0,
                   "not a pair: the core's key and the card's are the same bytes, so one of them "
                   "is the wrong half");
    } else if (outcome->compared) {
        report_add(report, FINDING_KEY_NOT_A_PAIR, 0,
                   "the core's key and the card's key id %u (%s) are not a pair; the public key "
                   "that belongs to the core's is %s",
                   outcome->key_id, scheme_name(outcome->scheme), core_halves(ctx));
    } else {
        report_add(report, FINDING_KEY_NOT_COMPARED, 0,
                   "the card uses no key that could be a pair with the core's, whose public key "
                   "is %s",
                   core_halves(ctx));
    }
}

/* A core takes the key that has the SUCI's key id, and tries no other. */
static bool report_other_id(struct check_context *ctx, const struct keyring_entry *meant,
                            const struct outcome *outcome)
{
    const struct keyring *ring = ctx->core_keys;
    for (const struct keyring_entry *entry = ring->entries; entry < ring->entries + ring->count;
         entry++) {
        if (entry == meant || !entry->has_id || !is_paired(ctx, entry, outcome))
            continue;
        report_add(ctx->report, FINDING_KEY_ID_DIFFERS, 0,
                   "the card's key has id %u, but the core has it under id %u", outcome->key_id,
                   entry->id);
        return true;
    }
    if (!meant)
        report_add(ctx->report, FINDING_KEY_NOT_A_PAIR, 1,
                   "the core has no key with the card's key id %u (%s), and none that could be "
                   "read is a pair with the card's",
                   outcome->key_id, scheme_name(outcome->scheme));
    return !meant;
}

/* For a card that uses no key: one that goes with a key that it holds, or else the first. */
static const struct home_key *likeliest_key(struct check_context *ctx, const struct calc_info *info)
{
    const struct home_key *first = &ctx->core_keys->entries->key;
    for (size_t i = 0; i < ctx->core_keys->count; i++) {
        ctx->core_key = &ctx->core_keys->entries[i].key;
        if (ctx->core_key->len > 0 && find_partner(ctx, info))
            return ctx->core_key;
        first = first->len > 0 ? first : ctx->core_key;
    }
    return first;
}

void compare_core_key(struct check_context *ctx, const struct calc_info *info,
                      struct outcome *outcome)
{
    const struct keyring_entry *meant =
        keyring_find(ctx->core_keys, outcome->key_id, outcome->scheme);
    const bool uses_key = outcome->has_scheme && is_ecies(outcome->scheme);
    if (uses_key && meant && meant->key.len == 0) {
        report_add(ctx->report, FINDING_KEY_NOT_COMPARED, 1,
                   "the core's key id %u, which the card uses, could not be read", outcome->key_id);
        return;
    }
    outcome->compared = uses_key;
    outcome->paired = uses_key && meant && is_paired(ctx, meant, outcome);
    if (!outcome->paired && !(uses_key && report_other_id(ctx, meant, outcome))) {
        ctx->core_key = uses_key && meant ? &meant->key : likeliest_key(ctx, info);
        report_unpaired(ctx, info, outcome);
    }
    ctx->core_key = NULL;
}
