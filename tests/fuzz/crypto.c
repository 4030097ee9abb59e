/* What reaches the cryptography from outside: public keys and scheme outputs, on which the two
 * backends must agree; AUTN and AUTS; and serving network names. The first byte picks. */
#include "crypto/ecies.h"
#include "sim/diagnose/aka/explain.h"
#include "sim/diagnose/aka/vector.h"
#include "sim/support/entropy.h"
#include "tests/fuzz/fuzz.h"

static const uint8_t private_key[ECIES_PRIVATE_KEY_LEN] = {1, 2, 3};

/* Writes each step's output and status. */
static void use_as_key_and_output(enum curves_backend backend, enum ecies_profile profile,
                                  bytes_t in, struct writer *out)
{
    struct curves *curves = host_curves(backend);
    const bytes_t key = BYTES_OF(private_key);
    const enum ecies_status checked =
        ecies_check_public(curves, profile, in, POINT_UNCOMPRESSED, out);
    REQUIRE(checked != ECIES_FAILED);
    REQUIRE(ecies_conceal(curves, profile, in, key, key, out) == checked);
    const enum ecies_status revealed = ecies_reveal(curves, profile, key, in, out);
    REQUIRE(revealed != ECIES_FAILED);
    put_byte(out, (uint8_t)checked);
    put_byte(out, (uint8_t)revealed);
}

static void fuzz_ecies(enum ecies_profile profile, bytes_t in)
{
    uint8_t buffers[2][256] = {0};
    struct writer first = WRITER_ON(buffers[0]), second = WRITER_ON(buffers[1]);
    use_as_key_and_output(CURVES_MBEDTLS, profile, in, &first);
    if (!curves_available(CURVES_OPENSSL))
        return;
    use_as_key_and_output(CURVES_OPENSSL, profile, in, &second);
    REQUIRE(first.len == second.len && memcmp(buffers[0], buffers[1], sizeof buffers[0]) == 0);
}

/* With K and RAND zero, the fuzzer can find tokens that verify under XOR. */
static void fuzz_tokens(enum aka_algorithm algorithm, size_t autn_len, bytes_t in)
{
    static const uint8_t rand[AKA_RAND_LEN];
    struct subscriber subscriber = {{.k.len = 16, .opc.len = algorithm == AKA_TUAK ? 32 : 16},
                                    {SQN_USUAL_CONFIG}};
    aka_use_algorithm(&subscriber.params, algorithm);
    const bytes_t autn = bytes_slice(in, 0, autn_len);
    struct explanation e;
    aka_explain(&subscriber, rand, autn, bytes_from(in, autn_len), &e);
    REQUIRE(e.count < AKA_FINDINGS_MAX);
    REQUIRE(autn.len == 0 || e.autn.exact || explanation_has_problem(&e));
    REQUIRE(!e.has_next_sqn || (e.next_sqn > e.auts.sqn && e.next_sqn <= AKA_SQN_MAX));
}

static void fuzz_network_name(bytes_t in)
{
    char text[2 * NETWORK_NAME_MAX] = "", name[NETWORK_NAME_MAX + 1], again[sizeof name];
    bytes_copy(text, bytes_slice(in, 0, sizeof text - 1));
    struct vusim_error err;
    if (network_name_parse(text, name, &err))
        REQUIRE(network_name_parse(name, again, &err) && strcmp(name, again) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    const bytes_t in = bytes_from(bytes_at(data, size), 1);
    if (data[0] == 'A' || data[0] == 'B')
        fuzz_ecies(data[0] == 'A' ? ECIES_PROFILE_A : ECIES_PROFILE_B, bytes_slice(in, 0, 100));
    else if (data[0] == 'N')
        fuzz_network_name(in);
    else
        fuzz_tokens((enum aka_algorithm)(AKA_MILENAGE + data[0] % 3), data[0] / 3U, in);
    return 0;
}
