/* Every file of the default card, in every security state, against its access rule. */
#include "fs/catalog.h"
#include "fs/path.h"
#include "tests/support/card.h"

enum {
    PIN1 = 1,
    PIN2 = 2,
    ADM = 4,
    ALWAYS = 8,
    STATES = 8,
};

/* Who may read, update and administer, in the terms of TS 31.102 4.2. */
static const struct {
    unsigned read, update, deactivate, remove;
} allowed[ACCESS_LAST + 1] = {
    [ACCESS_DF] = {0, 0, ADM, ADM},
    [ACCESS_ALW_NEVER] = {ALWAYS, 0, ADM, 0},
    [ACCESS_ALW_ADM] = {ALWAYS, ADM, ADM, ADM},
    [ACCESS_ALW_PIN] = {ALWAYS, PIN1 | ADM, ADM, ADM},
    [ACCESS_PIN_ADM] = {PIN1, ADM, ADM, ADM},
    [ACCESS_PIN_PIN] = {PIN1, PIN1 | ADM, ADM, ADM},
    [ACCESS_PIN_PIN2] = {PIN1, PIN2 | ADM, ADM, ADM},
    [ACCESS_ADM_ADM] = {ADM, ADM, ADM, ADM},
    [ACCESS_COUNTER] = {PIN1, PIN2 | ADM, ADM, ADM},
    [ACCESS_GSM_IMSI] = {PIN1, ADM, ADM, ADM},
    [ACCESS_GSM_LOCI] = {PIN1, PIN1 | ADM, ADM, ADM},
    [ACCESS_GSM_ADN] = {PIN1, PIN1 | ADM, PIN2 | ADM, ADM},
    [ACCESS_GSM_BDN] = {PIN1, PIN2 | ADM, PIN2 | ADM, ADM},
};

/* The catalog's column, against the specifications. */
static const struct {
    const char *path;
    enum access access;
} specified[] = {
    {"EF.DIR", ACCESS_ALW_ADM},
    {"EF.ICCID", ACCESS_ALW_NEVER},
    {"EF.PL", ACCESS_ALW_PIN},
    {"ADF.USIM/EF.IMSI", ACCESS_PIN_ADM},
    {"ADF.USIM/EF.UST", ACCESS_PIN_ADM},
    {"ADF.USIM/EF.AD", ACCESS_ALW_ADM},
    {"ADF.USIM/EF.Keys", ACCESS_PIN_PIN},
    {"ADF.USIM/EF.EST", ACCESS_PIN_PIN2},
    {"ADF.USIM/EF.ARR", ACCESS_ALW_ADM},
    {"ADF.USIM/DF.5GS/EF.5GS3GPPLOCI", ACCESS_PIN_PIN},
    {"ADF.USIM/DF.5GS/EF.Routing_Indicator", ACCESS_PIN_ADM},
    {"ADF.USIM/DF.SAIP/EF.SUCI_Calc_Info", ACCESS_ADM_ADM},
    {"ADF.ISIM/EF.IMPI", ACCESS_PIN_ADM},
};

TEST_LOOP(the_catalog_has_the_specified_access, COUNT_OF(specified))
{
    const struct fs *fs = card_fs(test_card("")->card);
    ck_assert_int_eq(catalog_of_file(fs, path_find(fs, specified[_i].path))->access,
                     specified[_i].access);
}

static struct test_card *card_in_state(unsigned state)
{
    struct test_card *card = test_card(PIN1_ENABLED);
    static const char *const verifications[] = {VERIFY_PIN1, VERIFY_PIN2, VERIFY_ADM1};
    for (size_t i = 0; i < COUNT_OF(verifications); i++)
        if (state >> i & 1)
            assert_ok(card, verifications[i]);
    /* From here on an allowed change fails to be stored, and leaves the card as it is. */
    card->stores_left = 0;
    return card;
}

static void select_file(struct test_card *card, const struct file *file)
{
    if (file->parent != FILE_NONE)
        select_file(card, fs_file(card_fs(card->card), file->parent));
    assert_ok(card, file->aid.len > 0 ? test_format("00A4040C10%s", hex_text(file->aid))
                                      : test_format("00A4000C02%04X", file->fid));
}

static const char *read_command(const struct file *file)
{
    return file->type == FILE_TRANSPARENT ? "00B0000000"
           : file->type == FILE_BER_TLV   ? "80CB0080015C"
                                          : "00B2010400";
}

static const char *update_command(const struct file *file)
{
    if (file_has_records(file))
        return test_format("00DC0003%02X%0*d", file->record_len, 2 * file->record_len, 5);
    return file->type == FILE_TRANSPARENT ? "00D600000105" : "80DB0080028000";
}

static void expect(struct test_card *card, const char *name, const char *command, bool may,
                   const char *if_allowed)
{
    const char *response = answer(card, command);
    const char *seen = may ? response + strlen(response) - 4 : response;
    ck_assert_msg(strcmp(seen, may ? if_allowed : "6982") == 0, "%s: %s gives %s", name, command,
                  response);
}

TEST_LOOP(every_file_keeps_to_its_rule, STATES)
{
    const unsigned held = (unsigned)_i | ALWAYS;
    struct test_card *card = card_in_state((unsigned)_i);
    const struct fs *fs = card_fs(card->card);
    size_t walked = 0;
    for (const struct file *file = NULL; (file = fs_next(fs, file));) {
        if (file->id == FILE_MF || fs_is_within(fs, file->id, FILE_VAULT))
            continue;
        const struct catalog_entry *entry = catalog_of_file(fs, file);
        const char *name = entry->name;
        const unsigned fid = file->aid.len > 0 ? FID_CURRENT_ADF : file->fid;
        select_file(card, file);
        expect(card, name, test_format("0004000002%04X", fid),
               held & allowed[entry->access].deactivate, "6400");
        expect(card, name, test_format("00E4000002%04X", fid), held & allowed[entry->access].remove,
               "6581");
        walked++;
        if (file->type == FILE_DF)
            continue;
        expect(card, name, read_command(file), held & allowed[entry->access].read, "9000");
        expect(card, name, update_command(file), held & allowed[entry->access].update, "6581");
        if (file->type == FILE_CYCLIC)
            expect(card, name, "803200000101", entry->access == ACCESS_COUNTER && held & PIN1,
                   "6581");
    }
    ck_assert_uint_gt(walked, 70);
}

static void assert_no_secret(bytes_t seen, bool with_adm)
{
    static const char *const secrets[] = {
        "465B5CE8B199B49F", "AA5F0A2EE238A6BC", "CD63CB71954A9F4E", "48A5994E37A02BAF",
        "31323334FFFFFFFF", "35363738FFFFFFFF", "3837363534333231", "3838383838383838",
    };
    const char *text = hex_text(seen);
    for (size_t i = 0; i < COUNT_OF(secrets); i++)
        ck_assert_msg(!strstr(text, secrets[i]), "%s is readable", secrets[i]);
    /* With service 125 on, a terminal gets no home network key either (TS 31.121 5.3.3.1). */
    ck_assert(with_adm || !(strstr(text, "72DA71976234CE83") || strstr(text, "5A8D38864820197C")));
}

static sw_t process(struct test_card *card, uint64_t command, size_t len, struct writer *out)
{
    uint8_t bytes[8];
    store_number(bytes, len, command);
    return card_process(card->card, bytes_at(bytes, len), out);
}

/* Tries every FID there is below the current DF, reading what it finds. Returns how many that is.
 */
static size_t sweep(struct test_card *card, const char *select_df, bool with_adm)
{
    size_t found = 0;
    assert_ok(card, select_df);
    for (uint64_t fid = 0; fid <= 0xFFFF; fid++) {
        uint8_t none[1];
        struct writer out = WRITER_ON(none);
        if (fid == FID_CURRENT_ADF ||
            process(card, UINT64_C(0x00A4090C020000) | fid, 7, &out) != SW_OK)
            continue;
        found++;
        if (strcmp(answer(card, "00B0000000"), "6986") == 0) {
            const bool below_adf = strncmp(select_df, "00A404", 6) == 0;
            const char *path = below_adf ? "7FFF" : select_df + (select_df[5] == '8' ? 10 : 14);
            found += sweep(
                card, test_format("00A4080C%02zX%s%04X", strlen(path) / 2 + 2, path, (unsigned)fid),
                with_adm);
        }
        assert_no_secret(hex(answer(card, "00B0000000")), with_adm);
        for (unsigned record = 1; record <= 16; record++)
            assert_no_secret(hex(answer(card, test_format("00B2%02X0400", record))), with_adm);
        assert_ok(card, select_df);
    }
    return found;
}

TEST_LOOP(no_fid_leads_to_a_key_or_a_pin, 2)
{
    struct test_card *card = card_in_state(_i ? PIN1 | PIN2 | ADM : PIN1 | PIN2);
    const size_t found = sweep(card, "00A4000C023F00", _i) + sweep(card, SELECT_USIM, _i) +
                         sweep(card, SELECT_ISIM, _i);
    const struct fs *fs = card_fs(card->card);
    size_t outside_vault = 0;
    for (const struct file *file = NULL; (file = fs_next(fs, file));)
        outside_vault += !fs_is_within(fs, file->id, FILE_VAULT);
    ck_assert_uint_eq(found + 3, outside_vault);
}
