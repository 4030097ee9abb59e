/* Files, cryptography and PINs, as an applet uses them. */
#include "fs/path.h"
#include "fs/vault.h"
#include "tests/support/card.h"

#define FILES                                                                                      \
    "files: {2F50: {data: 00112233, read: always, update: pin2},"                                  \
    " 2F51: {type: linear, data: ['0101', '0202'], read: adm1, update: never},"                    \
    " 2F52: {type: cyclic, data: ['01', '02', '03'], read: always, update: always},"               \
    " 2F53: {type: linear, data: ['0101', '0202'], read: always, update: always},"                 \
    " 2F54: {data: '00', read: always, update: always, active: false}}"
#define SELECT_APPLET "00A4040C05F000000001"

typedef vusim_sw work(struct vusim_call *call);
static work *next_work;

static vusim_sw process(struct vusim_call *call, const apdu_t *apdu)
{
    return apdu->ins == 0x02 ? next_work(call) : SW_INS_NOT_SUPPORTED;
}

static vusim_sw install(struct vusim_call *call)
{
    return vusim_pin_create(call, 7, bytes_of_text("1234"), 3);
}

static struct test_card *card_with_applet(void)
{
    static const struct vusim_applet applet = {VUSIM_APPLET_ABI,
                                               "worker",
                                               {(const uint8_t *)"\xF0\0\0\0\1", 5},
                                               .install = install,
                                               .process = process};
    static const struct vusim_applet *const applets[] = {&applet};
    struct test_card *card = test_card_with(FILES, applets, 1);
    assert_ok(card, SELECT_APPLET);
    return card;
}

static void run(struct test_card *card, work *what, const char *sw)
{
    next_work = what;
    assert_answer(card, "80020000", sw);
}

static struct vusim_file *selected(struct vusim_call *call, const char *path)
{
    struct vusim_file *file = test_alloc(sizeof *file);
    ck_assert_uint_eq(vusim_select(call, path, file), SW_OK);
    return file;
}

static bytes_t content(const struct test_card *card, const char *path)
{
    return path_find(card_fs(card->card), path)->content;
}

#define assert_sw(call, expected) ck_assert_uint_eq((call), (expected))

static vusim_sw meet_the_rules(struct vusim_call *call)
{
    uint8_t out[2];
    struct vusim_file *binary = selected(call, "2F50"), *records = selected(call, "2F51");
    assert_sw(vusim_read_binary(call, binary, 1, out, 2), SW_OK);
    assert_hex(BYTES_OF(out), "1122");
    assert_sw(vusim_update_binary(call, binary, 0, hex("AA")), 0x6982);
    assert_sw(vusim_read_record(call, records, 2, out, 2), 0x6982);
    records->domain = VUSIM_DOMAIN_PIN1 | VUSIM_DOMAIN_PIN2 | VUSIM_DOMAIN_ADM1;
    assert_sw(vusim_read_record(call, records, 2, out, 2), SW_OK);
    assert_hex(BYTES_OF(out), "0202");
    assert_sw(vusim_update_record(call, records, 1, hex("AAAA")), 0x6982);
    ck_assert(!vusim_verified(call, 0x0A));
    ck_assert_uint_ne(vusim_read_binary(call, selected(call, "2F54"), 0, out, 1), SW_OK);
    return SW_OK;
}

static vusim_sw miss_the_place(struct vusim_call *call)
{
    uint8_t out[8];
    struct vusim_file none, *binary = selected(call, "2F50"), *linear = selected(call, "2F53");
    ck_assert(linear->type == VUSIM_LINEAR_FIXED && linear->size == 4 && linear->record_len == 2 &&
              linear->record_count == 2);
    assert_sw(vusim_select(call, "2F5F", &none), 0x6A82);
    assert_sw(vusim_read_binary(call, &none, 0, out, 1), 0x6986);
    assert_sw(vusim_read_binary(call, selected(call, "ADF.USIM"), 0, out, 1), 0x6986);
    assert_sw(vusim_read_binary(call, binary, 4, out, 1), 0x6B00);
    assert_sw(vusim_read_binary(call, binary, 1, out, SIZE_MAX), 0x6700);
    assert_sw(vusim_read_binary(call, linear, 0, out, 1), 0x6981);
    assert_sw(vusim_read_record(call, linear, 0, out, 2), 0x6A83);
    assert_sw(vusim_update_record(call, linear, 3, hex("AAAA")), 0x6A83);
    assert_sw(vusim_update_record(call, linear, 1, hex("AA")), 0x6700);
    assert_sw(vusim_append_record(call, linear, hex("AAAA")), 0x6981);
    assert_sw(vusim_update_record(call, selected(call, "2F52"), 1, hex("AA")), 0x6981);
    return SW_OK;
}

TEST(files_are_under_their_rules_and_bounds)
{
    struct test_card *card = card_with_applet();
    run(card, meet_the_rules, "9000");
    run(card, miss_the_place, "9000");
    assert_answer(card, "00B0000001", "6986");
}

static vusim_sw update_three(struct vusim_call *call)
{
    assert_sw(vusim_update_record(call, selected(call, "2F53"), 2, hex("BBBB")), SW_OK);
    assert_sw(vusim_append_record(call, selected(call, "2F52"), hex("CC")), SW_OK);
    assert_sw(vusim_append_record(call, selected(call, "2F52"), hex("DD")), SW_OK);
    return vusim_update_binary(call, selected(call, "2F50"), 3, hex("AA"));
}

TEST(updates_stand_or_fall_with_the_command)
{
    struct test_card *card = card_with_applet();
    run(card, update_three, "6982");
    assert_hex(content(card, "2F53"), "01010202");
    assert_hex(content(card, "2F52"), "010203");
    assert_ok(card, VERIFY_PIN2);
    const size_t stores = card->stores;
    run(card, update_three, "9000");
    ck_assert_uint_eq(card->stores, stores + 1);
    assert_hex(content(card, "2F53"), "0101BBBB");
    assert_hex(content(card, "2F52"), "DDCC01");
    assert_hex(content(card, "2F50"), "001122AA");
}

#define NIST_KEY "2b7e151628aed2a6abf7158809cf4f3c"
#define NIST_KEY_256 "603deb1015ca71be2b73aef0857d77811f352c073b6108d72d9810a30914dff4"
#define NIST_TEXT "6bc1bee22e409f96e93d7e117393172a ae2d8a571e03ac9c9eb76fac45af8e51"

static void assert_aes(struct vusim_call *call, enum vusim_aes_mode mode, const char *key,
                       const char *iv, const char *expected)
{
    uint8_t data[32];
    assert_sw(vusim_aes(call, mode, hex(key), iv ? hex(iv).data : NULL, hex(NIST_TEXT), data),
              SW_OK);
    assert_hex(BYTES_OF(data), expected);
    const enum vusim_aes_mode inverse = mode == VUSIM_AES_CTR ? mode : mode + 1;
    assert_sw(vusim_aes(call, inverse, hex(key), iv ? hex(iv).data : NULL, BYTES_OF(data), data),
              SW_OK);
    assert_hex(BYTES_OF(data), NIST_TEXT);
}

/* NIST SP 800-38A F.1.1, F.2.5 and F.5.1; RFC 4493 4; FIPS 180-2 B.1; RFC 4231 4.3. */
static vusim_sw symmetric(struct vusim_call *call)
{
    assert_aes(call, VUSIM_AES_ECB_ENCRYPT, NIST_KEY, NULL,
               "3ad77bb40d7a3660a89ecaf32466ef97 f5d3d58503b9699de785895a96fdbaaf");
    assert_aes(call, VUSIM_AES_CBC_ENCRYPT, NIST_KEY_256, "000102030405060708090a0b0c0d0e0f",
               "f58c4c04d6e5f1ba779eabfb5f7bfbd6 9cfc4e967edb808d679f777bc6702c7d");
    assert_aes(call, VUSIM_AES_CTR, NIST_KEY, "f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff",
               "874d6191b620e3261bef6864990db6ce 9806f66b7970fdff8617187bb9fffdff");
    uint8_t block[VUSIM_AES_BLOCK_LEN], digest[VUSIM_SHA256_LEN];
    const bytes_t parts[] = {hex(NIST_TEXT), NO_BYTES, hex("30c81c46a35ce411")};
    assert_sw(vusim_aes_cmac(call, hex(NIST_KEY), parts, 3, block), SW_OK);
    assert_hex(BYTES_OF(block), "dfa66747de9ae63030ca32611497c827");
    assert_sw(vusim_aes_cmac(call, hex(NIST_KEY), NULL, 0, block), SW_OK);
    assert_hex(BYTES_OF(block), "bb1d6929e95937287fa37d129b756746");
    const bytes_t abc[] = {bytes_of_text("a"), bytes_of_text("bc")};
    assert_sw(vusim_sha256(call, abc, 2, digest), SW_OK);
    assert_hex(BYTES_OF(digest),
               "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    const bytes_t question = bytes_of_text("what do ya want for nothing?");
    assert_sw(vusim_hmac_sha256(call, bytes_of_text("Jefe"), &question, 1, digest), SW_OK);
    assert_hex(BYTES_OF(digest),
               "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");

    assert_sw(vusim_aes(call, VUSIM_AES_ECB_ENCRYPT, hex("00"), NULL, NO_BYTES, block), 0x6A80);
    assert_sw(vusim_aes(call, VUSIM_AES_CTR, hex(NIST_KEY), NULL, NO_BYTES, block), 0x6A80);
    assert_sw(vusim_aes(call, VUSIM_AES_ECB_ENCRYPT, hex(NIST_KEY), NULL, hex("00"), block),
              0x6700);
    assert_sw(vusim_aes_cmac(call, hex("00"), NULL, 0, block), 0x6A80);
    return SW_OK;
}

/* RFC 7748 6.1; TS 33.501 C.4.4. */
static vusim_sw curves(struct vusim_call *call)
{
    const bytes_t alice = hex("77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a");
    const bytes_t bob = hex("de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f");
    const bytes_t home = hex("F1AB1074477EBCC7F554EA1C5FC368B1616730155E0041AC447D6301975FECDA");
    const bytes_t ephemeral =
        hex("039AAB8376597021E855679A9778EA0B67396E68C66DF32C0F41E9ACCA2DA9B9D1");
    uint8_t secret[VUSIM_EC_SECRET_LEN], point[65];
    assert_sw(vusim_ec_public(call, VUSIM_X25519, alice, point, 32), SW_OK);
    assert_hex(bytes_at(point, 32),
               "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a");
    assert_sw(vusim_ecdh(call, VUSIM_X25519, alice, bob, secret), SW_OK);
    assert_hex(BYTES_OF(secret),
               "4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742");
    assert_sw(vusim_ec_public(call, VUSIM_P256, home, point, 65), SW_OK);
    assert_hex(bytes_at(point, 5), "0472DA7197");
    assert_sw(vusim_ec_public(call, VUSIM_P256, home, point, 33), SW_OK);
    assert_hex(bytes_at(point, 5), "0272DA7197");
    assert_sw(vusim_ecdh(call, VUSIM_P256, home, ephemeral, secret), SW_OK);
    assert_hex(BYTES_OF(secret),
               "6C7E6518980025B982FBB2FF746E3C2E85A196D252099A7AD23EA7B4C0959CAE");

    const bytes_t zeros = bytes_at(test_alloc(32), 32);
    assert_sw(vusim_ecdh(call, VUSIM_X25519, alice, zeros, secret), 0x6A80);
    assert_sw(vusim_ecdh(call, VUSIM_P256, zeros, ephemeral, secret), 0x6A80);
    assert_sw(vusim_ecdh(call, VUSIM_P256, home, bob, secret), 0x6A80);
    assert_sw(vusim_ec_public(call, VUSIM_X25519, alice, point, 65), 0x6A80);
    assert_sw(vusim_ec_generate(call, (enum vusim_curve)3, secret), 0x6A80);
    return SW_OK;
}

TEST_LOOP(cryptography_gives_the_published_values, 2)
{
    struct test_card *card = card_with_applet();
    if (_i == 1 && curves_available(CURVES_OPENSSL))
        card->crypto = CURVES_OPENSSL;
    run(card, symmetric, "9000");
    run(card, curves, "9000");
}

static const char *guess;

static vusim_sw check(struct vusim_call *call)
{
    return vusim_pin_check(call, 7, bytes_of_text(guess));
}

static void present(struct test_card *card, const char *pin, const char *sw)
{
    guess = pin;
    run(card, check, sw);
}

static vusim_sw state(struct vusim_call *call)
{
    return vusim_pin_validated(call, 7) ? SW_OK : SW_TRIES_LEFT | vusim_pin_tries(call, 7);
}

static vusim_sw unblock(struct vusim_call *call)
{
    return vusim_pin_unblock(call, 7);
}

static vusim_sw misuse(struct vusim_call *call)
{
    assert_sw(vusim_pin_check(call, 0, bytes_of_text("1234")), 0x6A88);
    assert_sw(vusim_pin_unblock(call, 200), 0x6A88);
    assert_sw(vusim_pin_create(call, 8, bytes_of_text("1"), 3), 0x6A80);
    assert_sw(vusim_pin_create(call, 0, bytes_of_text("1"), 16), 0x6A80);
    assert_sw(vusim_pin_update(call, 7, NO_BYTES), 0x6A80);
    assert_sw(vusim_pin_update(call, 7, bytes_of_text("4321")), SW_OK);
    return SW_WRONG_DATA;
}

TEST(a_pin_counts_its_tries_and_is_validated_until_a_reset)
{
    struct test_card *card = card_with_applet();
    run(card, misuse, "6A80");
    present(card, "123", "63C2");
    present(card, "1234", "9000");
    run(card, state, "9000");
    card_reset(card->card);
    assert_ok(card, SELECT_APPLET);
    run(card, state, "63C3");
    present(card, "", "63C2");
    present(card, "12345678901234567", "63C1");
    present(card, "4321", "63C0");
    present(card, "1234", "6983");
    run(card, unblock, "9000");
    present(card, "1234", "9000");
}

static vusim_sw write_check_and_fail(struct vusim_call *call)
{
    assert_sw(vusim_update_record(call, selected(call, "2F53"), 1, hex("BBBB")), SW_OK);
    (void)check(call);
    return SW_SECURITY_NOT_SATISFIED;
}

static uint8_t stored_tries;

static bool store_the_try_alone(void *context, const struct fs *fs)
{
    (void)context;
    const bytes_t entry = vault_get(fs, VAULT_APPLET_PIN);
    stored_tries = entry.data[1 + entry.data[0]];
    assert_hex(path_find(fs, "2F53")->content, "01010202");
    return true;
}

TEST(a_failed_command_keeps_the_try_and_nothing_else)
{
    struct test_card *card = card_with_applet();
    present(card, "1234", "9000");
    card->host.store = store_the_try_alone;
    guess = "0000";
    run(card, write_check_and_fail, "6982");
    ck_assert_uint_eq(stored_tries, 2);
    assert_hex(content(card, "2F53"), "01010202");
    run(card, state, "63C2");
}

TEST(a_torn_check_costs_a_try_and_tells_nothing)
{
    struct test_card *card = card_with_applet();
    card->stores_left = 0;
    present(card, "0000", "6581");
    present(card, "1234", "6581");
    card->stores_left = 1;
    present(card, "1234", "6581");
    run(card, state, "63C2");
}
