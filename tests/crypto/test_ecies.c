#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "crypto/backend.h"
#include "crypto/ecies.h"
#include "crypto/symmetric.h"
#include "sim/support/entropy.h"
#include "tests/support/vectors.h"

/* A loop over BACKENDS * n runs each of n rows on each backend that is built in. */
enum {
    BACKENDS = 1 + HAVE_OPENSSL,
    ECIES_SETS = 4,
    ROOM = 400,
};

static struct curves *curves_for(int run)
{
    struct curves *curves = host_curves((enum curves_backend)(run % BACKENDS));
    ck_assert_ptr_nonnull(curves);
    return curves;
}

/* Profile A with an IMSI and a NAI, then profile B. */
static const json_t *ecies_set(int index)
{
    return vector_set("suci-33501-c4", "sets", 2 + index, 6);
}

static enum ecies_profile profile_of(const json_t *set)
{
    return (enum ecies_profile)vector_number(set, "scheme");
}

static struct writer new_writer(void)
{
    return writer_on(test_alloc(ROOM), ROOM);
}

static bytes_t output_of(const json_t *set)
{
    return hex(test_format("%s%s%s", vector_text(set, "ephemeral_public_key"),
                           vector_text(set, "ciphertext"), vector_text(set, "mac")));
}

static enum ecies_status conceal_set(struct curves *curves, const json_t *set, bytes_t home_key,
                                     struct writer *out)
{
    return ecies_conceal(curves, profile_of(set), home_key,
                         vector_bytes(set, "ephemeral_private_key"), vector_bytes(set, "plaintext"),
                         out);
}

static void assert_conceals(struct curves *curves, const json_t *set, const char *key_field)
{
    struct writer out = new_writer();
    ck_assert_int_eq(conceal_set(curves, set, vector_bytes(set, key_field), &out), ECIES_OK);
    assert_hex(writer_bytes(&out), hex_text(output_of(set)));
}

static enum ecies_status reveal_set(struct curves *curves, const json_t *set, bytes_t output,
                                    struct writer *out)
{
    return ecies_reveal(curves, profile_of(set), vector_bytes(set, "home_private_key"), output,
                        out);
}

TEST_LOOP(published_sets_conceal_and_reveal, (BACKENDS * ECIES_SETS))
{
    struct curves *curves = curves_for(_i);
    const json_t *set = ecies_set(_i / BACKENDS);
    assert_conceals(curves, set, "home_public_key");
    if (profile_of(set) == ECIES_PROFILE_B)
        assert_conceals(curves, set, "home_public_key_compressed");
    if (vector_has(set, "imsi"))
        assert_vector(output_of(set), set, "scheme_output");

    struct writer plaintext = new_writer();
    ck_assert_int_eq(reveal_set(curves, set, output_of(set), &plaintext), ECIES_OK);
    assert_vector(writer_bytes(&plaintext), set, "plaintext");
}

static void assert_derives(struct curves *curves, const json_t *set, const char *private_key,
                           enum point_form form, const char *public_key)
{
    struct writer out = new_writer();
    ck_assert_int_eq(
        ecies_derive_public(curves, profile_of(set), vector_bytes(set, private_key), form, &out),
        ECIES_OK);
    assert_vector(writer_bytes(&out), set, public_key);
}

static bytes_t shared_key_of(struct curves *curves, const json_t *set)
{
    uint8_t scalar[ECIES_PRIVATE_KEY_LEN] = {0}, *shared = test_alloc(CURVE_FIELD_LEN);
    bytes_copy(scalar, vector_bytes(set, "ephemeral_private_key"));
    if (profile_of(set) == ECIES_PROFILE_A) {
        scalar[0] &= 248;
        scalar[31] = (scalar[31] & 127) | 64;
    }
    struct public_key home;
    bytes_copy(home.data, vector_bytes(set, "home_public_key"));
    const struct curve *curve = curves_open(curves, profile_of(set));
    ck_assert(curve->ops->agree(curve->state, scalar, &home, shared));
    return bytes_at(shared, CURVE_FIELD_LEN);
}

TEST_LOOP(published_intermediate_values, (BACKENDS * ECIES_SETS))
{
    struct curves *curves = curves_for(_i);
    const json_t *set = ecies_set(_i / BACKENDS);
    assert_derives(curves, set, "home_private_key", POINT_UNCOMPRESSED, "home_public_key");
    assert_derives(curves, set, "ephemeral_private_key", POINT_COMPRESSED, "ephemeral_public_key");
    const bytes_t shared = shared_key_of(curves, set);
    assert_vector(shared, set, "shared_key");

    uint8_t keys[64], mac[SHA256_LEN];
    ck_assert(x963_kdf(shared, vector_bytes(set, "ephemeral_public_key"), keys, sizeof keys));
    assert_vector(bytes_at(keys, 16), set, "enc_key");
    if (vector_has(set, "icb"))
        assert_vector(bytes_at(keys + 16, 16), set, "icb");
    assert_vector(bytes_at(keys + 32, 32), set, "mac_key");

    const bytes_t plaintext = vector_bytes(set, "plaintext");
    uint8_t *encrypted = test_alloc(plaintext.len);
    const bytes_t ciphertext = bytes_at(encrypted, plaintext.len);
    ck_assert(aes128_ctr32(keys, keys + 16, plaintext, encrypted));
    assert_vector(ciphertext, set, "ciphertext");
    ck_assert(hmac_sha256(bytes_at(keys + 32, 32), &ciphertext, 1, mac));
    assert_vector(bytes_at(mac, ECIES_MAC_LEN), set, "mac");
}

/* From `openssl enc -aes-128-ecb` on the counter blocks …FFFFFFFF, …00000000 and …00000001. */
TEST(the_counter_wraps_at_32_bits)
{
    uint8_t stream[40] = {0};
    ck_assert(aes128_ctr32(hex("2b7e151628aed2a6abf7158809cf4f3c").data,
                           hex("f0f1f2f3f4f5f6f7f8f9fafbffffffff").data, BYTES_OF(stream), stream));
    assert_hex(BYTES_OF(stream),
               "3ce1608360d83bf378aa6f000f6182c2492491535998fa241efbcb031abe0667434196253bd95a3e");
}

TEST_LOOP(any_change_to_an_output_is_noticed, BACKENDS * 2)
{
    const json_t *set = ecies_set(_i / BACKENDS * 2);
    const bytes_t output = output_of(set);
    const size_t key_len = ecies_ephemeral_len(profile_of(set));
    uint8_t *changed = memcpy(test_alloc(output.len), output.data, output.len);
    struct writer out = new_writer();
    for (size_t i = 0; i < output.len; i++) {
        ck_assert_int_eq(reveal_set(curves_for(_i), set, bytes_at(changed, i), &out),
                         i <= key_len + ECIES_MAC_LEN ? ECIES_OUTPUT_SHORT : ECIES_MAC_MISMATCH);
        changed[i] ^= 1;
        const enum ecies_status status =
            reveal_set(curves_for(_i), set, bytes_at(changed, output.len), &out);
        ck_assert(status == ECIES_MAC_MISMATCH || (i < key_len && status == ECIES_KEY_OFF_CURVE));
        changed[i] ^= 1;
    }
    ck_assert_uint_eq(out.len, 0);
}

#define ZEROS_30 "000000000000000000000000000000000000000000000000000000000000"
#define ONES_30 "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
#define P256_P "ffffffff00000001000000000000000000000000ffffffffffffffffffffffff"
#define P256_N_HEAD "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc6325"
#define HOME_X "72da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd1"
#define HOME_Y "5a7ded52fcbb097a4ed250e036c7b9c8c7004c4eedc4f068cd7bf8d3f900e3b4"

static const struct {
    enum ecies_profile profile;
    enum ecies_status status;
    const char *key;
} public_keys[] = {
    {ECIES_PROFILE_A, ECIES_KEY_LENGTH, ""},
    {ECIES_PROFILE_A, ECIES_KEY_LENGTH, "09" ZEROS_30},
    {ECIES_PROFILE_A, ECIES_KEY_LENGTH, "02" HOME_X},
    {ECIES_PROFILE_A, ECIES_KEY_LENGTH, "04" HOME_X HOME_Y},
    {ECIES_PROFILE_A, ECIES_KEY_LOW_ORDER, "00" ZEROS_30 "00"},
    {ECIES_PROFILE_A, ECIES_KEY_LOW_ORDER, "01" ZEROS_30 "00"},
    {ECIES_PROFILE_A, ECIES_KEY_LOW_ORDER, "01" ZEROS_30 "80"},
    {ECIES_PROFILE_A, ECIES_KEY_LOW_ORDER, "ec" ONES_30 "7f"},
    {ECIES_PROFILE_A, ECIES_KEY_LOW_ORDER, "ed" ONES_30 "7f"},
    {ECIES_PROFILE_A, ECIES_KEY_LOW_ORDER, "ee" ONES_30 "ff"},
    {ECIES_PROFILE_A, ECIES_KEY_LOW_ORDER,
     "e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b880"},
    {ECIES_PROFILE_A, ECIES_KEY_LOW_ORDER,
     "5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157"},
    {ECIES_PROFILE_A, ECIES_OK, "09" ZEROS_30 "80"},
    {ECIES_PROFILE_A, ECIES_OK, "f6" ONES_30 "7f"}, /* p + 9 */
    {ECIES_PROFILE_B, ECIES_KEY_LENGTH, "00"},
    {ECIES_PROFILE_B, ECIES_KEY_LENGTH, HOME_X},
    {ECIES_PROFILE_B, ECIES_KEY_LENGTH, HOME_X HOME_Y},
    {ECIES_PROFILE_B, ECIES_KEY_OFF_CURVE, "04" HOME_X},
    {ECIES_PROFILE_B, ECIES_KEY_OFF_CURVE, "02" HOME_X HOME_Y},
    {ECIES_PROFILE_B, ECIES_KEY_OFF_CURVE, "06" HOME_X HOME_Y},
    {ECIES_PROFILE_B, ECIES_KEY_OFF_CURVE, "04" HOME_X HOME_X},
    {ECIES_PROFILE_B, ECIES_KEY_OFF_CURVE, "04" ZEROS_30 ZEROS_30 "00000000"},
    {ECIES_PROFILE_B, ECIES_KEY_OFF_CURVE, "02" ZEROS_30 "0001"},
    {ECIES_PROFILE_B, ECIES_KEY_OFF_CURVE, "02" P256_P}, /* 0 has a point, but this is not 0 */
    {ECIES_PROFILE_B, ECIES_OK, "02" ZEROS_30 "0000"},
    {ECIES_PROFILE_B, ECIES_OK, "03" HOME_X},
};

TEST_LOOP(public_keys_are_judged_alike_everywhere, (BACKENDS * COUNT_OF(public_keys)))
{
    struct curves *curves = curves_for(_i);
    const enum ecies_profile profile = public_keys[_i / BACKENDS].profile;
    const enum ecies_status expected = public_keys[_i / BACKENDS].status;
    const bytes_t key = hex(public_keys[_i / BACKENDS].key);
    ck_assert_int_eq(ecies_check_public(curves, profile, key, POINT_COMPRESSED, NULL), expected);
    struct writer out = new_writer();
    for (int again = 0; again < 2; again++)
        ck_assert_int_eq(ecies_conceal(curves, profile, key, NO_BYTES, hex("21"), &out), expected);
    ck_assert(expected == ECIES_OK || out.len == 0);
    if (key.len == ecies_ephemeral_len(profile))
        ck_assert_int_eq(ecies_reveal(curves, profile, hex(HOME_X),
                                      hex(test_format("%s" ZEROS_30, hex_text(key))), &out),
                         expected == ECIES_OK ? ECIES_MAC_MISMATCH : expected);
}

TEST_LOOP(points_change_form, BACKENDS)
{
    struct writer out = new_writer();
    ck_assert_int_eq(ecies_check_public(curves_for(_i), ECIES_PROFILE_B, hex("02" HOME_X),
                                        POINT_UNCOMPRESSED, &out),
                     ECIES_OK);
    ck_assert_int_eq(ecies_check_public(curves_for(_i), ECIES_PROFILE_B, writer_bytes(&out),
                                        POINT_COMPRESSED, &out),
                     ECIES_OK);
    assert_hex(writer_bytes(&out), "04" HOME_X HOME_Y "02" HOME_X);
}

TEST_LOOP(private_keys_are_in_range, BACKENDS)
{
    static const char *const bad[] = {ZEROS_30 "01", ZEROS_30 "0000", P256_N_HEAD "51",
                                      ONES_30 "ffff"};
    struct curves *curves = curves_for(_i);
    struct writer out = new_writer();
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        const bytes_t key = hex(bad[i]);
        ck_assert_int_eq(ecies_derive_public(curves, ECIES_PROFILE_B, key, POINT_COMPRESSED, &out),
                         ECIES_BAD_PRIVATE_KEY);
        ck_assert_int_eq(ecies_reveal(curves, ECIES_PROFILE_B, key, output_of(ecies_set(2)), &out),
                         ECIES_BAD_PRIVATE_KEY);
        ck_assert_int_eq(ecies_conceal(curves, ECIES_PROFILE_B, hex("02" HOME_X), key, key, &out),
                         ECIES_BAD_PRIVATE_KEY);
    }
    /* n - 1 gives -G, whose y is even. */
    ck_assert_int_eq(
        ecies_derive_public(curves, ECIES_PROFILE_B, hex(P256_N_HEAD "50"), POINT_COMPRESSED, &out),
        ECIES_OK);
    assert_hex(writer_bytes(&out),
               "026b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296");
    assert_contains(ecies_status_text(ECIES_BAD_PRIVATE_KEY), "private key");
}

TEST_LOOP(a_short_writer_fails, BACKENDS)
{
    const json_t *set = ecies_set(2);
    for (size_t room = 0; room < output_of(set).len; room += 3) {
        struct writer out = writer_on(test_alloc(room), room);
        ck_assert_int_eq(
            conceal_set(curves_for(_i), set, vector_bytes(set, "home_public_key"), &out),
            ECIES_FAILED);
    }
}

static bool fill_or_fail(void *context, uint8_t *out, size_t len)
{
    memset(out, 0xFF, len);
    return context != NULL;
}

TEST_LOOP(nothing_is_concealed_without_randomness, BACKENDS * 2)
{
    int stuck;
    const struct rng rng = {fill_or_fail, _i / BACKENDS ? &stuck : NULL};
    struct curves *curves = curves_new((enum curves_backend)(_i % BACKENDS), rng);
    struct writer out = new_writer();
    ck_assert_int_eq(
        ecies_conceal(curves, ECIES_PROFILE_B, hex("02" HOME_X), NO_BYTES, hex("21"), &out),
        ECIES_FAILED);
    ck_assert_uint_eq(out.len, 0);
    curves_free(curves);
}

TEST(a_missing_backend_fails)
{
    ck_assert(curves_available(CURVES_OPENSSL) == HAVE_OPENSSL);
    struct curves *none = curves_new((enum curves_backend)BACKENDS, (struct rng){fill_or_fail});
    ck_assert_ptr_null(none);
    struct writer out = new_writer();
    ck_assert_int_eq(conceal_set(none, ecies_set(2), hex("02" HOME_X), &out), ECIES_FAILED);
    ck_assert_int_eq(reveal_set(none, ecies_set(2), output_of(ecies_set(2)), &out), ECIES_FAILED);
    curves_free(none);
}

/* Past the point where OpenSSL's table is built. */
TEST_LOOP(a_home_key_gives_the_same_after_long_use, BACKENDS)
{
    const json_t *set = ecies_set(2);
    for (int i = 0; i < (_i == CURVES_OPENSSL ? 1000 : 3); i++)
        assert_conceals(curves_for(_i), set, "home_public_key");
    assert_conceals(curves_for(_i), ecies_set(3), "home_public_key");
}

/* More keys than the cache holds, concealed on one backend and revealed on the other. */
TEST_LOOP(many_home_keys_are_kept_apart, BACKENDS * 2)
{
    const enum ecies_profile profile = profile_of(ecies_set(_i / BACKENDS * 2));
    struct curves *card = curves_for(_i), *network = curves_for(_i + 1);
    uint8_t keys[12][ECIES_PRIVATE_KEY_LEN];
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        ck_assert_int_eq(ecies_generate_private(network, profile, keys[i]), ECIES_OK);
    uint64_t seed = 1;
    for (int i = 0; i < 48; i++) {
        const bytes_t key = BYTES_OF(keys[test_random(&seed) % COUNT_OF(keys)]);
        struct writer home = new_writer(), output = new_writer(), revealed = new_writer();
        ck_assert_int_eq(ecies_derive_public(network, profile, key, POINT_COMPRESSED, &home),
                         ECIES_OK);
        ck_assert_int_eq(
            ecies_conceal(card, profile, writer_bytes(&home), NO_BYTES, hex(HOME_X "21"), &output),
            ECIES_OK);
        ck_assert_int_eq(ecies_reveal(network, profile, key, writer_bytes(&output), &revealed),
                         ECIES_OK);
        assert_hex(writer_bytes(&revealed), HOME_X "21");
    }
}

enum {
    KEYS_EACH = 8,
    /* The parent before and after, two forks and two threads. */
    MAKERS = 6,
};

struct maker {
    enum curves_backend backend;
    enum ecies_profile profile;
    bytes_t home_key;
    uint8_t outputs[KEYS_EACH][ROOM];
    int made;
};

static void *make_outputs(void *argument)
{
    struct maker *maker = argument;
    for (size_t i = 0; i < KEYS_EACH; i++) {
        struct writer out = WRITER_ON(maker->outputs[i]);
        maker->made += ecies_conceal(host_curves(maker->backend), maker->profile, maker->home_key,
                                     NO_BYTES, bytes_of_text("supi"), &out) == ECIES_OK;
    }
    return NULL;
}

static void make_in_fork(struct maker *maker)
{
    const pid_t child = fork();
    if (child == 0) {
        make_outputs(maker);
        _exit(0);
    }
    ck_assert_int_eq(waitpid(child, NULL, 0), child);
}

TEST_LOOP(ephemeral_keys_differ_across_threads_and_forks, BACKENDS * 2)
{
    const json_t *set = ecies_set(_i / BACKENDS * 2);
    struct maker *makers = mmap(NULL, MAKERS * sizeof *makers, PROT_READ | PROT_WRITE,
                                MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    ck_assert_ptr_ne(makers, MAP_FAILED);
    for (size_t i = 0; i < MAKERS; i++)
        makers[i] = (struct maker){(enum curves_backend)(_i % BACKENDS), profile_of(set),
                                   vector_bytes(set, "home_public_key")};
    make_outputs(&makers[0]);
    make_in_fork(&makers[1]);
    make_in_fork(&makers[2]);
    pthread_t threads[2];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, make_outputs, &makers[3 + i]), 0);
    make_outputs(&makers[5]);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        ck_assert_int_eq(pthread_join(threads[i], NULL), 0);

    for (size_t a = 0; a < (size_t)MAKERS * KEYS_EACH; a++) {
        ck_assert_int_eq(makers[a / KEYS_EACH].made, KEYS_EACH);
        for (size_t b = 0; b < a; b++)
            ck_assert_mem_ne(makers[a / KEYS_EACH].outputs[a % KEYS_EACH] + 1,
                             makers[b / KEYS_EACH].outputs[b % KEYS_EACH] + 1, 16);
    }
    munmap(makers, MAKERS * sizeof *makers);
}

/* Hands out one key, and then the host's bytes for blinding. */
static bool fill_key_first(void *context, uint8_t *out, size_t len)
{
    bytes_t *key = context;
    if (key->len != len)
        return host_random(out, len);
    bytes_copy(out, *key);
    *key = NO_BYTES;
    return true;
}

/* So no key can be related to an earlier one: each is the generator's next bytes and no more. */
TEST_LOOP(each_ephemeral_key_is_a_fresh_draw, BACKENDS)
{
    bytes_t next_key;
    struct curves *curves =
        curves_new((enum curves_backend)_i, (struct rng){fill_key_first, &next_key});
    for (int i = 0; i < 2 * ECIES_SETS; i++) {
        const json_t *set = ecies_set(i % ECIES_SETS);
        next_key = vector_bytes(set, "ephemeral_private_key");
        struct writer out = new_writer();
        ck_assert_int_eq(ecies_conceal(curves, profile_of(set),
                                       vector_bytes(set, "home_public_key"), NO_BYTES,
                                       vector_bytes(set, "plaintext"), &out),
                         ECIES_OK);
        assert_hex(writer_bytes(&out), hex_text(output_of(set)));
    }
    curves_free(curves);
}
