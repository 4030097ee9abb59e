/* What each readable key writes. The codings are those of TS 31.102 and TS 31.121. */
#include "applet/runtime/persistent.h"
#include "applet/usim/credentials.h"
#include "applet/usim/sqn.h"
#include "fs/coding.h"
#include "fs/path.h"
#include "fs/pin.h"
#include "fs/vault.h"
#include "tests/sim/cards/profile/support.h"

#define DEFAULT_KEYS "a006020101020000 a16b 80011b8141" KEY_B "80011e8120" KEY_A

static bool has(const struct fs *fs, unsigned service)
{
    return ef_ust_has(content_at(fs, "ADF.USIM/EF.UST"), service);
}

static void assert_identity(bytes_t coded, const char *text)
{
    const size_t len = strlen(text);
    assert_hex(bytes_slice(coded, 0, 2 + len),
               test_format("80%02zx%s", len, hex_text(bytes_of_text(text))));
    ck_assert(bytes_all(bytes_from(coded, 2 + len), 0xFF));
}

static struct aka_params credentials(const struct fs *fs)
{
    struct aka_params params;
    ck_assert(credentials_read(fs, &params));
    return params;
}

static struct pin pin_of(const struct fs *fs, uint8_t reference)
{
    struct pin pin;
    ck_assert(pin_read(fs, reference, &pin));
    return pin;
}

static const struct {
    const char *yaml, *path, *content; /* but for FF at its end */
} codings[] = {
    {"", "EF.ICCID", "988812010000000010f1"},
    {"", "ADF.USIM/EF.IMSI", "080910101032547698"},
    {"", "ADF.USIM/EF.AD", "00000002"},
    {"", SAIP_KEYS, DEFAULT_KEYS},
    {"iccid: 8988211000000000022F", "EF.ICCID", "988812010000000020f2"},
    {"imsi: 246081357935793", "ADF.USIM/EF.IMSI", "082964803175397539"},
    {"imsi: 2460813579", "ADF.USIM/EF.IMSI", "062164803175f9"},
    {"{\"mnc_length\": 3}", "ADF.USIM/EF.AD", "00000003"},
    {"acc: 0080", "ADF.USIM/EF.ACC", "0080"},
    {"nai: a@b.c", "ADF.USIM/DF.5GS/EF.SUPI_NAI", "8005 6140622e63"},
    {"{nai: a@b.c, nai_type: gli}", "ADF.USIM/DF.5GS/EF.SUPI_NAI", "8105 6140622e63"},
    {"{nai: a@b.c, nai_type: GCI}", "ADF.USIM/DF.5GS/EF.SUPI_NAI", "8205 6140622e63"},
    {"suci: {calculated_by: me}", ME_KEYS, DEFAULT_KEYS},
    {"suci: {schemes: [{scheme: null}]}", SAIP_KEYS, "a0020000"},
    {"suci: {schemes: []}", SAIP_KEYS, "a000"},
    {"suci: {schemes: [{scheme: a}]}", SAIP_KEYS, "a0020100"},
    {"suci: {schemes: [{scheme: 12, key_id: 1, public_key: 0102}]}", SAIP_KEYS,
     "a0020c01 a107 800101 81020102"},
    {"suci: {schemes: [{scheme: B, key_id: 0, public_key: 02" KEY_B_X "}]}", SAIP_KEYS,
     "a0020201 a126 800100 812102" KEY_B_X},
    {"suci: {schemes: [{scheme: A, key_id: 1, "
     "public_key: 'Wo04hkggGXwzlLkmE7ILkWM8vYlxGSc7+OSm9O7AplA='}]}",
     SAIP_KEYS, "a0020101 a125 800101 8120" KEY_A},
    {"suci: {schemes: [&a {scheme: A, key_id: 1, public_key: " KEY_A "}, *a]}", SAIP_KEYS,
     "a00401010101 a125 800101 8120" KEY_A},
    {"suci: {schemes: {0: null, 1: {key_id: 5}}}", SAIP_KEYS,
     "a00401010000 a125 800105 8120" KEY_A},
};

TEST_LOOP(keys_fill_their_files, COUNT_OF(codings))
{
    assert_hex(unpadded_at(card_from(codings[_i].yaml), codings[_i].path), codings[_i].content);
}

TEST(the_routing_indicator_keeps_its_zeros)
{
    const char *path = "ADF.USIM/DF.5GS/EF.Routing_Indicator";
    struct fs *fs = card_from("");
    assert_hex(bytes_slice(content_at(fs, path), 0, 2), "71ff");
    change(fs, "suci: {routing_indicator: 0017}");
    assert_hex(bytes_slice(content_at(fs, path), 0, 2), "0071");
}

TEST(the_calculator_decides_where_the_keys_are)
{
    struct fs *fs = card_from("");
    ck_assert(has(fs, 124) && has(fs, 125) && !path_find(fs, ME_KEYS));
    change(fs, "suci: {calculated_by: me}");
    ck_assert(has(fs, 124) && !has(fs, 125) && !path_find(fs, SAIP_KEYS));
    ck_assert_uint_gt(content_at(fs, ME_KEYS).len, unpadded_at(fs, ME_KEYS).len);
    change(fs, "suci: {calculated_by: none}");
    ck_assert(!has(fs, 124) && !has(fs, 125) && !has(fs, 142) && !path_find(fs, ME_KEYS));
    change(fs, "suci: {calculated_by: usim}");
    assert_hex(unpadded_at(fs, SAIP_KEYS), DEFAULT_KEYS);
}

TEST(a_key_activates_the_file_that_it_fills)
{
    struct fs *fs = card_from("{suci: {calculated_by: me}, files: {" ME_KEYS ": {active: false},"
                              " ADF.USIM/DF.5GS/EF.SUPI_NAI: {active: false},"
                              " ADF.USIM/DF.5GS/EF.Routing_Indicator: {active: false},"
                              " ADF.USIM/DF.5GS: {active: false}}}");
    change(fs, "nai: a@b");
    ck_assert(fs_is_usable(fs, file_at(fs, "ADF.USIM/DF.5GS/EF.SUPI_NAI")));
    ck_assert(!file_is_active(file_at(fs, ME_KEYS)));
    change(fs, "suci: {calculated_by: me}");
    ck_assert(file_is_active(file_at(fs, ME_KEYS)));
    ck_assert(file_is_active(file_at(fs, "ADF.USIM/DF.5GS/EF.Routing_Indicator")));
}

TEST(a_nai_and_an_imsi_replace_each_other)
{
    struct fs *fs = card_from("imsi: 001019999999999\nnai: user17@example.org");
    ck_assert(has(fs, 130) && !path_find(fs, "ADF.USIM/EF.IMSI"));
    change(fs, "imsi: 246081357935793");
    ck_assert(!has(fs, 130) && !path_find(fs, "ADF.USIM/DF.5GS/EF.SUPI_NAI"));
    assert_hex(content_at(fs, "ADF.USIM/EF.IMSI"), "082964803175397539");
    assert_identity(content_at(fs, "ADF.ISIM/EF.DOMAIN"), "ims.mnc008.mcc246.3gppnetwork.org");
}

TEST(the_isim_follows_the_imsi_until_it_is_set)
{
    /* The example of TS 23.003 13.3. */
    struct fs *fs = card_from("imsi: 234150999999999");
    assert_identity(content_at(fs, "ADF.ISIM/EF.IMPI"),
                    "234150999999999@ims.mnc015.mcc234.3gppnetwork.org");
    change(fs, "isim: {impi: alice@example.org}");
    change(fs, "mnc_length: 3");
    assert_identity(content_at(fs, "ADF.ISIM/EF.IMPI"), "alice@example.org");
    assert_identity(file_record(file_at(fs, "ADF.ISIM/EF.IMPU"), 1),
                    "sip:234150999999999@ims.mnc150.mcc234.3gppnetwork.org");
}

TEST(public_identities_take_a_record_each)
{
    const char *long_one = test_format("sip:%0100d@example.org", 1);
    struct fs *fs =
        card_from(test_format("isim: {impu: [a, b, c, d, e, f, g, h, '%s']}", long_one));
    assert_identity(file_record(file_at(fs, "ADF.ISIM/EF.IMPU"), 2), "b");
    assert_identity(file_record(file_at(fs, "ADF.ISIM/EF.IMPU"), 9), long_one);
    change(fs, "isim: {impu: 'tel:+1'}");
    assert_identity(content_at(fs, "ADF.ISIM/EF.IMPU"), "tel:+1");
}

TEST(services_bring_their_files_and_grow_the_table)
{
    struct fs *fs = card_from("services: {enable: [130, 200], disable: 27}");
    ck_assert(has(fs, 130) && has(fs, 38) && !has(fs, 27));
    assert_hex(bytes_from(content_at(fs, "ADF.USIM/EF.UST"), 19), "000000000080");
    ck_assert_ptr_nonnull(path_find(fs, "ADF.USIM/DF.5GS/EF.SUPI_NAI"));
    change(fs, "services: [1, 10]");
    assert_hex(bytes_slice(content_at(fs, "ADF.USIM/EF.UST"), 0, 2), "0102");
    ck_assert(bytes_all(bytes_from(content_at(fs, "ADF.USIM/EF.UST"), 2), 0));
}

TEST(an_aid_changes_in_the_fcp_and_in_ef_dir)
{
    const bytes_t aid = hex("a0000000871002ff49ff0589");
    const struct fs *fs = card_from("aids: {usim: a0000000871002ff49ff0589}");
    ck_assert(bytes_equal(file_at(fs, "ADF.USIM")->aid, aid));
    const bytes_t record = file_record(file_at(fs, "EF.DIR"), 1);
    assert_hex(bytes_slice(record, 2, 15), "4f0c a0000000871002ff49ff0589 50");
}

TEST(op_gives_opc_and_follows_k)
{
    /* TS 35.208 4.3, set 3 */
    struct fs *fs = card_from("auth: {op: ff53bade17df5d4e793073ce9d7579fa}");
    change(fs, "auth: {k: 0396eb317b6d1c36f19c1c84cd6ffd16}");
    struct aka_params params = credentials(fs);
    assert_hex(aka_bytes(&params.opc), "53c15671c60a4b731c55b4a441c0bde2");
    change(fs, "auth: {opc: " SET1_OPC "}");
    change(fs, "auth: {k: " SET1_K "}");
    params = credentials(fs);
    assert_hex(aka_bytes(&params.opc), SET1_OPC);
    ck_assert_uint_eq(params.op.len, 0);
}

TEST(each_algorithm_has_its_parameters)
{
    struct aka_params params =
        credentials(card_from("auth: {algorithm: TUAK, k: " TUAK_K ", top: " TUAK_TOP
                              ", res_bits: 32, ck_bits: 256, mac_bits: 128}"));
    assert_hex(aka_bytes(&params.opc), TUAK_TOPC);
    ck_assert(params.res_len == 4 && params.ck_len == 32 && params.mac_len == 16);
    ck_assert_uint_eq(credentials(card_from("auth: {algorithm: xor}")).res_len, 16);
    ck_assert_uint_eq(credentials(card_from("auth: {res_bits: 64, algorithm: xor}")).res_len, 8);
    params = credentials(card_from("auth: {r2: 5, c5: " SET1_OP "}"));
    ck_assert(params.milenage.r[0] == 64 && params.milenage.r[1] == 5);
    assert_hex(BYTES_OF(params.milenage.c[4]), SET1_OP);
}

TEST(used_sqns_survive_new_settings_but_not_a_new_list)
{
    struct sqn_state state;
    struct fs *fs = card_from("auth: {sqn: {used: [ff9bb4d0b607, 000000000041]}}");
    change(fs, "auth: {k: " TUAK_K ", sqn: {check: no, delta: 0}}");
    ck_assert(sqn_read(fs, &state));
    ck_assert(state.highest == 0xff9bb4d0b607 && sqn_entry(&state, 1) == 2);
    ck_assert(state.config.check == SQN_CHECK_OFF && state.config.delta == 0);
    ck_assert_uint_eq(state.config.age_limit, 1U << 28);
    change(fs, "auth: {sqn: 000000000020}");
    ck_assert(sqn_read(fs, &state));
    ck_assert(state.highest == 0x20 && sqn_entry(&state, 1) == 0);
    ck_assert_int_eq(state.config.check, SQN_CHECK_OFF);
}

TEST(pins_keep_what_is_not_named)
{
    struct fs *fs = card_from("pins: {pin1: 0412, puk1_tries: 4, adm1: 0011223344556677}");
    struct pin pin = pin_of(fs, KEY_PIN1);
    assert_hex(BYTES_OF(pin.code.value), "30343132ffffffff");
    assert_hex(BYTES_OF(pin.puk.value), "3132333435363738");
    ck_assert(!pin.enabled && pin.code.tries_left == 3 && pin.puk.tries_left == 4);
    pin = pin_of(fs, KEY_ADM1);
    assert_hex(BYTES_OF(pin.code.value), "0011223344556677");

    change(fs, "pins: {universal_pin: 2839, universal_pin_max_tries: 5, pin2: null, puk1: null}");
    pin = pin_of(fs, KEY_UNIVERSAL_PIN);
    ck_assert(pin.enabled && pin.code.tries_left == 5 && pin.puk.tries_max == 0);
    ck_assert_uint_eq(pin_of(fs, KEY_PIN1).puk.tries_max, 0);
    ck_assert(!pin_read(fs, KEY_PIN2, &pin));
}

TEST(the_atr_and_applet_memory_go_into_the_vault)
{
    const struct fs *fs = card_from("atr: 3B 02 14 50\napplets: {f000000001: 0102}");
    struct applet_memory memory;
    assert_hex(vault_get(fs, VAULT_ATR), "3b021450");
    ck_assert(persistent_find(fs, hex("f000000001"), &memory));
    assert_hex(memory.content, "0102");
}

TEST(test_secrets_are_those_of_the_default_card)
{
    const struct fs *usual = card_from("");
    const struct fs *fs = card_from(
        "{base: none, test_secrets: true, auth: {algorithm: milenage}, pins: {pin1_enabled: false,"
        " puk1_tries: 10, pin2_tries: 3, puk2_tries: 10, adm1_tries: 3}}");
    size_t count = 0;
    for (const struct file *e = NULL; (e = fs_next_child(usual, FILE_VAULT, e));) {
        if (e->fid == VAULT_LINKS || e->fid == VAULT_ARAM)
            continue;
        assert_hex(vault_get(fs, e->fid), hex_text(e->content));
        count++;
    }
    ck_assert_uint_eq(count, 5);
}
