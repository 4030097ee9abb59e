#include "applet/runtime/persistent.h"
#include "applet/usim/sqn.h"
#include "fs/catalog.h"
#include "fs/format.h"
#include "fs/pin.h"
#include "fs/vault.h"
#include "sim/support/embedded.h"
#include "tests/sim/cards/profile/support.h"

static const char *const profiles[] = {
    "",
    "base: none",
    "{nai: '\"q\\\xC3\xA9@example.org', nai_type: gci, suci: {calculated_by: me}}",
    "{auth: {algorithm: xor, res_bits: 32, sqn: {ind_bits: 0}}, suci: {calculated_by: none}}",
    "auth: {algorithm: tuak, k: " TUAK_TOP ", top: " TUAK_TOP
    ", ik_bits: 256, keccak_iterations: 2}",
    "{auth: {op: " SET1_OP ", r3: 7, c2: " SET1_K ", sqn: {ind_bits: 10}}, atr: 3b021450}",
    "{isim: {impi: a@b, impu: ['sip:a', 'tel:1']}, pins: {adm1: abc, adm2: 1234, pin_82: 0000}}",
    "{aids: {usim: a0000000871002}, files: {a0000000871002ff: {type: df}, " ME_KEYS ": a000}}",
};

static void assert_same(const struct fs *a, const struct fs *b)
{
    const char *x = dump_of(a), *y = dump_of(b);
    size_t at = 0;
    while (x[at] && x[at] == y[at])
        at++;
    ck_assert_msg(x[at] == y[at], "%.80s became %.80s", x + at, y + at);
}

static void assert_round_trip(const struct fs *fs)
{
    const char *text = export_of(fs, true);
    const struct fs *again = card_from(text);
    assert_same(fs, again);
    ck_assert(strcmp(export_of(again, true), text) == 0);
    ck_assert_ptr_nonnull(card_from(export_of(fs, false)));
}

TEST(every_preset_comes_back)
{
    for (const struct embedded_file *preset = embedded_presets; preset->name; preset++) {
        const struct fs *fs = card_from(test_format("base: %s", preset->name));
        assert_same(fs, card_from(export_of(fs, true)));
    }
}

TEST_LOOP(a_card_from_keys_needs_no_raw_vault, COUNT_OF(profiles))
{
    const struct fs *fs = card_from(profiles[_i]);
    assert_round_trip(fs);
    ck_assert(!strstr(export_of(fs, true), "\nvault:"));
}

static size_t below(uint64_t *seed, size_t limit)
{
    return (size_t)(test_random(seed) % limit);
}

/* With runs of FF, which an export leaves unsaid. */
static bytes_t random_bytes(uint64_t *seed, size_t len)
{
    uint8_t *data = test_alloc(len + 1);
    const size_t blanks = below(seed, 4);
    for (size_t i = 0; i < len; i++)
        data[i] = below(seed, 4) < blanks ? 0xFF : (uint8_t)test_random(seed);
    return bytes_at(data, len);
}

/* Half of the time, one of those that the readable keys speak of. */
static const struct file *random_file(const struct fs *fs, uint64_t *seed)
{
    static const struct {
        enum directory parent;
        uint16_t fid;
    } spoken[] = {
        {DIR_MF, FID_ICCID},
        {DIR_USIM, FID_IMSI},
        {DIR_USIM, FID_AD},
        {DIR_USIM, FID_UST},
        {DIR_USIM, FID_ACC},
        {DIR_5GS, FID_SUPI_NAI},
        {DIR_5GS, FID_ROUTING_INDICATOR},
        {DIR_5GS, FID_SUCI_CALC_INFO},
        {DIR_SAIP, FID_SAIP_SUCI_CALC_INFO},
        {DIR_ISIM, FID_IMPI},
        {DIR_ISIM, FID_IMPU},
    };
    const size_t i = below(seed, 2 * COUNT_OF(spoken));
    const struct file *file = i < COUNT_OF(spoken)
                                  ? catalog_file(fs, spoken[i].parent, spoken[i].fid)
                                  : fs_file(fs, (file_id)below(seed, 120));
    return file && !fs_is_within(fs, file->id, FILE_VAULT) ? file : fs_file(fs, FILE_MF);
}

static void create_file(struct fs *fs, uint64_t *seed, const struct file *near)
{
    const enum file_type type = (enum file_type)below(seed, FILE_BER_TLV + 1);
    const struct catalog_entry row = {
        .fid = (uint16_t)(below(seed, 2) ? test_random(seed) : 0x6F00 + below(seed, 0x100)),
        .sfi = type == FILE_DF ? 0 : (uint8_t)below(seed, 31),
        .type = type,
        .size = (uint16_t)(1 + below(seed, 40)),
        .records = (uint8_t)(1 + below(seed, 5)),
        .access = (enum access)(1 + below(seed, ACCESS_LAST)),
    };
    (void)format_file(fs, near->type == FILE_DF ? near->id : near->parent, &row, NULL);
}

static void spend_tries(struct fs *fs, uint64_t *seed)
{
    static const uint8_t references[] = {KEY_PIN1, KEY_PIN2, KEY_ADM1};
    const uint8_t reference = references[below(seed, COUNT_OF(references))];
    struct pin pin;
    if (!pin_read(fs, reference, &pin))
        return;
    pin.enabled = below(seed, 2);
    pin.code.tries_left = (uint8_t)below(seed, pin.code.tries_max + 1U);
    pin.puk.tries_left = (uint8_t)below(seed, pin.puk.tries_max + 1U);
    if (below(seed, 3) == 0)
        bytes_copy(pin.code.value, random_bytes(seed, PIN_LEN));
    (void)pin_write(fs, reference, &pin);
}

/* A change that is refused is as good as any other here. */
static void change_at_random(struct fs *fs, uint64_t *seed)
{
    static const enum life_cycle lives[] = {LIFE_DEACTIVATED, LIFE_ACTIVATED, LIFE_TERMINATED};
    const struct file *file = random_file(fs, seed);
    const size_t kind = below(seed, 12);
    if (kind <= 1 && file->content.len > 0) {
        const size_t at = below(seed, min_size(file->content.len, 20));
        fs_edit(fs, file->id)[at] = (uint8_t)test_random(seed);
    } else if (kind == 2 && file->type != FILE_DF) {
        const size_t len = below(seed, 6) * (file_has_records(file) ? file->record_len : 3U);
        (void)fs_set_content(fs, file->id, random_bytes(seed, len));
    } else if (kind == 3) {
        (void)fs_set_life_cycle(fs, file->id, lives[below(seed, COUNT_OF(lives))]);
    } else if (kind == 4 && file->id != FILE_MF) {
        (void)fs_delete(fs, file->id);
    } else if (kind == 5 || kind == 6) {
        create_file(fs, seed, file);
    } else if (kind == 7) {
        spend_tries(fs, seed);
    } else if (kind == 8 || kind == 9) {
        (void)sqn_accept(fs, test_random(seed) >> (16 + below(seed, 48)));
    } else if (kind == 10) {
        const bytes_t aid = random_bytes(seed, 5 + below(seed, 12));
        (void)persistent_set(fs, aid, random_bytes(seed, below(seed, 20)), 0);
    } else if (kind == 11) {
        const uint16_t entry = (uint16_t)(1 + below(seed, 12));
        (void)vault_set(fs, entry, random_bytes(seed, below(seed, 20)));
    }
    fs_commit(fs);
}

TEST_LOOP(any_card_comes_back, 64)
{
    uint64_t seed = (uint64_t)_i;
    struct fs *fs = card_from(profiles[(size_t)_i % COUNT_OF(profiles)]);
    for (size_t count = 1 + below(&seed, 40); count > 0; count--)
        change_at_random(fs, &seed);
    assert_round_trip(fs);
}

TEST(an_edited_key_acts_as_it_would_on_the_card)
{
    struct fs *fs = card_from("");
    const char *text = export_of(fs, true);
    const char *imsi = strstr(text, "\nimsi: \"001010123456789\"");
    ck_assert_ptr_nonnull(imsi);
    const char *edited = test_format("%.*s\nimsi: 234150999999999%s", (int)(imsi - text), text,
                                     strchr(imsi + 1, '\n'));
    change(fs, "imsi: 234150999999999");
    assert_same(fs, card_from(edited));
}

TEST(without_secrets_the_test_values_stand_in)
{
    const char *shared = "imsi: 001010000000042\nauth: {sqn: 000000000041}\n"
                         "pins: {pin1_enabled: true, pin1_tries: 1, puk2_tries: 7}\n";
    struct fs *fs = card_from(shared);
    change(fs, "auth: {k: " TUAK_K ", op: " SET1_OP ", r1: 3}\n"
               "pins: {pin1: 7391, puk1: 73917391, adm1: 73917391}\n"
               "applets: {f000000001: 7391}\nvault: {0777: 7391}\n"
               "files: {ADF.USIM/EF.Keys: 01" TUAK_K TUAK_K "}");
    const char *text = export_of(fs, false);
    ck_assert(!strstr(text, "7391") && !strstr(text, "abab") && !strstr(text, SET1_OP));
    ck_assert(!strstr(text, SET1_K));
    const char *head = test_format("%.600s", text);
    assert_contains(head, "# Left out, as secret: K, OPc, the operator's constants, pin1");
    assert_contains(head, "ADF.USIM/EF.Keys");
    assert_contains(text, "  values: [k, opc, pins]\n");
    struct fs *again = card_from(text);
    change(again, "unknown: null");
    assert_same(card_from(shared), again);
}

TEST(a_card_too_large_for_a_profile_prints_nothing)
{
    struct fs *fs = card_from("");
    for (uint16_t i = 0; i < 70; i++) {
        const struct catalog_entry row = {.fid = (uint16_t)(0x2E00 + i),
                                          .type = FILE_TRANSPARENT,
                                          .size = FILE_SIZE_MAX,
                                          .access = ACCESS_PIN_ADM,
                                          .initial = "00"};
        ck_assert_uint_eq(format_file(fs, FILE_MF, &row, NULL), SW_OK);
    }
    struct vusim_error err;
    FILE *out = fopen(test_path("out"), "w");
    ck_assert(!profile_export(fs, true, out, &err));
    assert_contains(err.message, "more than a profile");
    ck_assert_int_eq(ftell(out), 0);
    fclose(out);
}
