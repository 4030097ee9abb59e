/* The keys are those of TS 33.501 C.4. Files that OpenSSL writes are in tests/cli. */
#include "sim/codec/keys/key.h"
#include "tests/support/test.h"

#define PRIVATE_A "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d"
#define PUBLIC_A "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650"
#define PRIVATE_B "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda"
#define X_B "72da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd1"
#define Y_B "5a7ded52fcbb097a4ed250e036c7b9c8c7004c4eedc4f068cd7bf8d3f900e3b4"
#define BASE64_A "xTwiIIthhgsGxi5UBqezMMK1d6pVWJgVENEoJH04vR0"
#define PKCS8_A "MC4CAQAwBQYDK2VuBCIEIMU8IiCLYYYLBsYuVAanszDCtXeqVViYFRDRKCR9OL0d"
#define PEM(label, body, end) "-----BEGIN " label "-----" end body end "-----END " label "-----" end

static struct vusim_error err;

static bool load(enum key_half half, const char *text, struct home_key *key)
{
    return key_load(text, NULL, half, NULL, key, &err);
}

static const struct {
    enum key_half half;
    int profile; /* 0 if the form does not say */
    const char *text, *key;
} good[] = {
    {KEY_PRIVATE, 0, PRIVATE_A, PRIVATE_A},
    {KEY_PRIVATE, 0, " 0x" PRIVATE_A "\n", PRIVATE_A},
    {KEY_PRIVATE, 0, "'" PRIVATE_A "'", PRIVATE_A},
    {KEY_PRIVATE, 0, "C53C2220 8B61860B 06C62E54 06A7B330\nC2B577AA 55589815 10D12824 7D38BD1D",
     PRIVATE_A},
    {KEY_PRIVATE, 0, "c53c22208b61860b06c62e5406a7b33\n0c2b577aa5558981510d128247d38bd1d",
     PRIVATE_A},
    {KEY_PRIVATE, 0,
     "{0xc5, 0x3c,\n 0x22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d};", PRIVATE_A},
    {KEY_PRIVATE, 0, "# the core's key\nPrivateKey: " PRIVATE_A " # A\nPublicKey: " PUBLIC_A,
     PRIVATE_A},
    {KEY_PRIVATE, 0, "HN_KEY=" PRIVATE_A, PRIVATE_A},
    {KEY_PRIVATE, 0, BASE64_A "=", PRIVATE_A},
    {KEY_PRIVATE, 0, BASE64_A, PRIVATE_A},
    {KEY_PRIVATE, 1, PKCS8_A, PRIVATE_A},
    {KEY_PRIVATE, 1, "302e020100300506032b656e04220420" PRIVATE_A, PRIVATE_A},
    {KEY_PRIVATE, 1, PEM("PRIVATE KEY", PKCS8_A, "\r\n"), PRIVATE_A},
    {KEY_PRIVATE, 1, "\"" PEM("PRIVATE KEY", PKCS8_A, "\\n") "\"", PRIVATE_A},
    {KEY_PRIVATE, 1, PEM("PRIVATE KEY", PKCS8_A, " "), PRIVATE_A},
    {KEY_PRIVATE, 2, "00" PRIVATE_B, PRIVATE_B},
    {KEY_PRIVATE, 2, "30250201010420" PRIVATE_B, PRIVATE_B},
    {KEY_PRIVATE, 2, "306b0201010420" PRIVATE_B "a14403420004" X_B Y_B, PRIVATE_B},
    {KEY_PRIVATE, 2, "priv:\n    01:02\nASN1 OID: prime256v1",
     "0000000000000000000000000000000000000000000000000000000000000102"},
    {KEY_PUBLIC, 1, PUBLIC_A, PUBLIC_A},
    {KEY_PUBLIC, 1, PKCS8_A, PUBLIC_A},
    {KEY_PUBLIC, 1,
     "key: '00112233445566778899aabbccddeeff'\nhomeNetworkPublicKey: '" PUBLIC_A
     "'\nhomeNetworkPublicKeyId: 1",
     PUBLIC_A},
    {KEY_PUBLIC, 2, "04" X_B Y_B, "04" X_B Y_B},
    {KEY_PUBLIC, 2, X_B Y_B, "04" X_B Y_B},
    {KEY_PUBLIC, 2, "02" X_B, "02" X_B},
    {KEY_PUBLIC, 2, "30250201010420" PRIVATE_B, "04" X_B Y_B},
};

TEST_LOOP(a_key_is_the_same_given_directly_and_as_a_file, 2 * COUNT_OF(good))
{
    const size_t row = (size_t)_i / 2;
    struct home_key key;
    const char *text = _i % 2 ? test_file("k", bytes_of_text(good[row].text)) : good[row].text;
    ck_assert_msg(load(good[row].half, text, &key), "%s", err.message);
    assert_hex(home_key_bytes(&key), good[row].key);
    ck_assert_int_eq(key.has_profile ? (int)key.profile : 0, good[row].profile);
}

static const struct {
    enum key_half half;
    const char *text, *cause;
} bad[] = {
    {KEY_PRIVATE, "", "empty"},
    {KEY_PRIVATE, PRIVATE_A "0", "odd number"},
    {KEY_PRIVATE, PRIVATE_A "00", "33 bytes"},
    {KEY_PRIVATE, "O" PRIVATE_A, "not a hex digit"},
    {KEY_PRIVATE, "c53c22208b61860b06c62e5406a7b330", "16 bytes"},
    {KEY_PRIVATE, "02" X_B, "is a public key"},
    {KEY_PRIVATE, "302a300506032b656e032100" PUBLIC_A, "is a public key"},
    {KEY_PRIVATE, "302e020100300506032b657004220420" PRIVATE_A, "Ed25519"},
    {KEY_PRIVATE, "302e020100300506032b656e04220420c53c22208b61860b06c62e5406a7b330c2b577aa55",
     "cut short"},
    {KEY_PRIVATE, "306b0201010420" PRIVATE_A "a14403420004" X_B Y_B, "another curve"},
    {KEY_PRIVATE, "-----BEGIN PRIVATE KEY-----\n" PKCS8_A, "no END line"},
    {KEY_PRIVATE, PEM("PRIVATE KEY", "*" PKCS8_A, "\n"), "base64 is damaged"},
    {KEY_PRIVATE, PEM("CERTIFICATE", PKCS8_A, "\n"), "a certificate"},
    {KEY_PRIVATE, "PrivateKey: " PRIVATE_A "\nPrivateKey: " PRIVATE_B, "more than one key"},
    {KEY_PRIVATE, "absent/hnet.key", "absent/hnet.key: No such file"},
    /* As long as 32 bytes in base64, and of its alphabet. */
    {KEY_PUBLIC, "/etc/open5gs/hnet/no_such/curve25519-public", "No such file"},
    {KEY_PRIVATE, "/", "Is a directory"},
    {KEY_PRIVATE, "/dev/zero", "larger than 64 KiB"},
    {KEY_PUBLIC, "priv: " PRIVATE_A, "is a private key"},
    {KEY_PUBLIC, "04" X_B X_B, "not a point"},
    {KEY_PUBLIC, "0100000000000000000000000000000000000000000000000000000000000000", "low order"},
    {KEY_PUBLIC, PUBLIC_A "0000", "34 bytes"},
};

TEST_LOOP(a_bad_key_is_refused_with_its_cause_and_never_shown, COUNT_OF(bad))
{
    struct home_key key;
    ck_assert(!load(bad[_i].half, bad[_i].text, &key));
    ck_assert_int_eq(err.status, VUSIM_BAD_INPUT);
    assert_contains(err.message, bad[_i].cause);
    ck_assert_ptr_null(strstr(err.message, "c53c22"));
    ck_assert_ptr_null(strstr(err.message, "MU8IiCLY"));
}

TEST(a_name_counts_from_the_folder_even_if_it_looks_like_hex)
{
    struct home_key key;
    test_file("cafe", hex(PRIVATE_A));
    ck_assert(key_load("cafe", test_path("."), KEY_PRIVATE, NULL, &key, &err));
    assert_hex(home_key_bytes(&key), PRIVATE_A);
}

TEST(a_key_that_is_not_the_pair_gives_the_one_that_is)
{
    struct home_key key;
    uint8_t buffer[ECIES_PUBLIC_KEY_MAX];
    struct writer belongs = WRITER_ON(buffer);
    ck_assert(load(KEY_PRIVATE, "10c9c67e861a5625a1db8f684123896d9b3506199d3df1968e07b6c8448bb147",
                   &key));
    ck_assert(!key_is_pair(&key, ECIES_PROFILE_A, hex(PUBLIC_A), &belongs));
    assert_hex(writer_bytes(&belongs),
               "e421686f6fb2d70e3fa28d940494095686c3179fef53514667a6ed106b8a7d3d");
    ck_assert(load(KEY_PRIVATE, PRIVATE_B, &key));
    ck_assert(key_is_pair(&key, ECIES_PROFILE_B, hex("02" X_B), NULL));
    ck_assert(key_is_pair(&key, ECIES_PROFILE_B, hex("04" X_B Y_B), NULL));
    ck_assert(!key_is_pair(&key, ECIES_PROFILE_B, hex("03" X_B), NULL));
}
