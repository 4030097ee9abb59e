#include <stdlib.h>

#include "fs/path.h"
#include "fs/pin.h"
#include "sim/cards/profile/profile.h"
#include "sim/diagnose/check/check.h"
#include "sim/transport/local.h"
#include "sim/transport/uicc.h"
#include "tests/support/test.h"

/* TS 33.501 C.4.3 and C.4.4 */
#define PRIVATE_A "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d"
#define PUBLIC_A "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650"
#define PRIVATE_B "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda"
#define COMPRESSED_B "0272da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd1"
#define STRANGER "10c9c67e861a5625a1db8f684123896d9b3506199d3df1968e07b6c8448bb147"
#define STRANGER_PUBLIC "e421686f6fb2d70e3fa28d940494095686c3179fef53514667a6ed106b8a7d3d"
#define ZEROS "0000000000000000000000000000000000000000000000000000000000000000"

#define KEYS_A(id) "A125 8001" id " 8120" PUBLIC_A
#define ONLY_A "A0020101" KEYS_A("1E")
#define BY_ME "suci: {calculated_by: me}\n"
#define SAIP(content) "files: {ADF.USIM/DF.SAIP/EF.SUCI_Calc_Info: '" content "'}\n"
#define IN_5GS(file, content) "files: {ADF.USIM/DF.5GS/" file ": '" content "'}\n"

/* `ids` are all the findings but the notes on test data; `scheme` is -1 for no SUCI. */
static const struct row {
    const char *profile;
    const char *ids;
    int scheme;
    const char *text; /* somewhere in the report */
    const char *key;
    const char *deleted, *deactivated;
} rows[] = {
    {"{}", "", 2, "the card (USIM): services 124 and 125 are on"},
    {BY_ME, "", 2, "first supported entry of DF.5GS/EF.SUCI_Calc_Info"},
    {"suci: {calculated_by: none}", "supi-in-clear", 0, "service 124 is off"},
    {"nai: user@example.org", "", 2, "nai-user@example.org"},
    {"services: {disable: [124]}", "service-125-without-124 supi-in-clear", 0},
    {BY_ME "files: {ADF.USIM/DF.5GS/EF.SUCI_Calc_Info: FFFFFFFF,"
           " ADF.USIM/DF.5GS/EF.Routing_Indicator: FFFFFFFF}",
     "calc-info-missing routing-indicator-missing supi-in-clear", 0, "blank (all FF)"},
    {IN_5GS("EF.SUCI_Calc_Info", ONLY_A), "keys-misplaced keys-readable supi-in-clear", 0,
     "only in DF.5GS", NULL, "ADF.USIM/DF.SAIP"},
    {BY_ME SAIP(ONLY_A), "calc-info-missing supi-in-clear", 0, NULL, NULL, "ADF.USIM/DF.SAIP",
     "ADF.USIM/DF.5GS/EF.SUCI_Calc_Info"},
    {IN_5GS("EF.SUCI_Calc_Info", ONLY_A), "keys-readable", 2},
    {IN_5GS("EF.SUCI_Calc_Info", "A0020000"), "", 2},
    {IN_5GS("EF.Routing_Indicator", "7AFF0000"), "routing-indicator-malformed", -1},
    {SAIP("A0020000"), "supi-in-clear", 0},
    {SAIP("A0050101"), "calc-info-malformed", -1},
    {SAIP("A002011E" KEYS_A("1E")), "key-index-past-list supi-in-clear", 0, "is a key's id"},
    {SAIP("A0020100" KEYS_A("1E")), "scheme-without-key supi-in-clear", 0},
    {SAIP("A00400000101" KEYS_A("1E")), "null-scheme-first supi-in-clear", 0},
    {SAIP("A0040C010101" KEYS_A("1E")), "scheme-unknown", 1},
    {SAIP("A0020201" KEYS_A("1E")), "key-other-profile", -1},
    {SAIP("A0020101 A125 80011E 8120" ZEROS), "key-invalid", -1},
    {SAIP("A0020101 A107 80011E 8102 1234"), "key-invalid", -1},
    {SAIP("A0020101" KEYS_A("00")), "key-id-zero", 1},
    {SAIP("A0020101 A14A 800105 8120" PUBLIC_A " 800105 8120" STRANGER_PUBLIC), "key-id-repeated",
     1},
    {SAIP("A0020201 A126 80011B 8121" COMPRESSED_B), "key-compressed", 2, "a pair", PRIVATE_B},

    {"{}", "", 2, "the core's key     a pair", PRIVATE_B},
    {"{}", "key-not-used", 2, "key id 30", PRIVATE_A},
    {SAIP(ONLY_A), "key-not-a-pair", 1, STRANGER_PUBLIC, STRANGER},
    {SAIP(ONLY_A), "key-same-as-card", 1, NULL, PUBLIC_A},
    {SAIP("A0020000"), "supi-in-clear key-not-compared", 0, PUBLIC_A, PRIVATE_A},

    {"files: {ADF.USIM/EF.IMSI: FFFFFFFFFFFFFFFFFF}", "imsi-missing", -1},
    {"files: {ADF.USIM/EF.IMSI: 001010123456789FFF}", "imsi-malformed", -1},
    {"files: {ADF.USIM/EF.AD: '00000000'}", "mnc-length-invalid", -1},
    {"{imsi: 310150123456789, mnc_length: 2}", "mnc-length-unusual", 2, "310/15,"},
    {"{imsi: 246081357935793, mnc_length: 3}", "", 2},
    {"files: {EF.ICCID: '8988211000000000011F'}", "iccid-malformed", 2},
    {"iccid: 8944500102198304826", "", 2, "0 warnings, 2 notes"},
    {"iccid: 8944500102198304827", "", 2, "[iccid-check-digit]"},
    {"services: {enable: [130]}", "nai-invalid imsi-with-nai", -1},
    {"{}", "service-file-missing", 2, "service 19 is on, but ADF.USIM/EF.SPN is missing", NULL,
     "ADF.USIM/EF.SPN"},
    {"{}", "service-file-missing", 2, "EF.SPN is deactivated", NULL, NULL, "ADF.USIM/EF.SPN"},
    {"{}", "service-table-missing", -1, NULL, NULL, "ADF.USIM/EF.UST"},
    {"auth: {k: 8baf473f2f8fd09487cccbd7097c6862, opc: 8e27b6af0e692e750f32667a3b14605d}", "", 2},
    {IN_5GS("EF.SUCI_Calc_Info", "A0020101 A125 80011E 8120" ZEROS), "", 2},
    {"{}", "no-usim", -1, NULL, NULL, "ADF.USIM"},
};

static struct card_data make_card(const struct row *row)
{
    struct card_data card = {0};
    struct vusim_error err = {0};
    const struct card_request request = {test_file("card.yaml", bytes_of_text(row->profile))};
    ck_assert_msg(card_source_one(&request, &card, &err), "%s", err.message);
    if (row->deleted)
        ck_assert_uint_eq(fs_delete(&card.fs, path_find(&card.fs, row->deleted)->id), SW_OK);
    if (row->deactivated)
        ck_assert_uint_eq(fs_set_life_cycle(&card.fs, path_find(&card.fs, row->deactivated)->id,
                                            LIFE_DEACTIVATED),
                          SW_OK);
    fs_commit(&card.fs);
    return card;
}

static const struct keyring *core_key(const char *text)
{
    struct keyring *ring = test_alloc(sizeof *ring);
    *ring =
        (struct keyring){memset(test_alloc(sizeof *ring->entries), 0, sizeof *ring->entries), 1};
    struct vusim_error err = {0};
    ck_assert_msg(!text || key_load(text, NULL, KEY_PRIVATE, NULL, &ring->entries->key, &err), "%s",
                  err.message);
    return text ? ring : NULL;
}

static struct report *new_report(void)
{
    return memset(test_alloc(sizeof(struct report)), 0, sizeof(struct report));
}

struct one_card {
    struct card_stream stream;
    struct card_data card;
    bool given;
};

static enum next give_card(struct card_stream *stream, struct card_data *data,
                           struct vusim_error *err)
{
    (void)err;
    struct one_card *one = (struct one_card *)stream;
    if (one->given)
        return NEXT_END;
    one->given = true;
    *data = one->card;
    return NEXT_ITEM;
}

static const struct report *check_card(struct card_data card, const char *key)
{
    struct one_card one = {{give_card}, card};
    struct report *report = new_report();
    struct vusim_error err = {0};
    ck_assert(check_cards(&one.stream, core_key(key), report, &err));
    return report;
}

static const char *ids_of(const struct report *report)
{
    const char *ids = "";
    for (size_t i = 0; i < report->finding_count; i++) {
        const enum finding_id id = report->findings[i].id;
        if (id != FINDING_TEST_KEYS && id != FINDING_ICCID_CHECK_DIGIT)
            ids = test_format("%s%s%s", ids, ids[0] ? " " : "", finding_kinds[id].id);
    }
    return ids;
}

static const char *text_of(const struct report *report)
{
    const size_t size = 16384;
    char *text = test_alloc(size);
    FILE *out = fmemopen(text, size, "w");
    report_print(report, out);
    fclose(out);
    return text;
}

static int scheme_of(const struct report *report)
{
    ck_assert_uint_eq(report->outcome_count, 1);
    return report->outcomes[0].has_scheme ? report->outcomes[0].scheme : -1;
}

TEST_LOOP(each_mistake_is_named_with_the_scheme_that_results, COUNT_OF(rows))
{
    const struct row *row = &rows[_i];
    const struct report *report = check_card(make_card(row), row->key);
    ck_assert_str_eq(ids_of(report), row->ids);
    ck_assert_int_eq(scheme_of(report), row->scheme);
    if (row->text)
        assert_contains(text_of(report), row->text);
}

static void forbid_writing(void *pins_presented, const struct exchange *exchange)
{
    static const uint8_t allowed[] = {INS_SELECT,       INS_READ_BINARY,  INS_READ_RECORD,
                                      INS_GET_RESPONSE, INS_GET_IDENTITY, INS_VERIFY_PIN};
    ck_assert(!exchange->reset);
    const uint8_t ins = exchange->command.data[1];
    ck_assert_ptr_nonnull(memchr(allowed, ins, sizeof allowed));
    *(int *)pins_presented += ins == INS_VERIFY_PIN && exchange->command.len > APDU_HEADER_LEN + 1;
}

/* The report, or NULL with the reason in `err`. */
static const struct report *check_in_reader(struct card_data card, const char *pin, const char *key,
                                            int pins_expected, struct vusim_error *err)
{
    static const struct card_options options;
    struct link *link = local_card_start(&card, &options, err);
    ck_assert_msg(link, "%s", err->message);
    int pins_presented = 0;
    link->observe = forbid_writing;
    link->observer = &pins_presented;
    struct report *report = new_report();
    const bool ok = check_link(link, pin, core_key(key), report, err);
    link_close(link);
    ck_assert_int_eq(pins_presented, pins_expected);
    return ok ? report : NULL;
}

TEST_LOOP(the_running_card_does_as_was_foretold, COUNT_OF(rows))
{
    const struct row *row = &rows[_i];
    struct vusim_error err = {0};
    const struct report *report = check_in_reader(make_card(row), NULL, row->key, 0, &err);
    ck_assert_msg(report, "%s", err.message);
    ck_assert_int_eq(scheme_of(report), row->scheme);
    /* DF.SAIP is hidden from a reader, which sees a key's trouble as a failed GET IDENTITY. */
    if (row->scheme < 0 && report->outcomes[0].calculator == CALCULATOR_USIM)
        assert_contains(ids_of(report), "get-identity-failed");
    else if (!strstr(row->profile, "DF.SAIP") && !row->key)
        ck_assert_str_eq(ids_of(report), row->ids);
}

TEST(a_hidden_key_is_compared_through_the_cards_suci)
{
    const struct row row = {SAIP(ONLY_A)};
    struct vusim_error err = {0};
    const struct report *report = check_in_reader(make_card(&row), NULL, PRIVATE_A, 0, &err);
    ck_assert(report->outcomes[0].paired);
    ck_assert_str_eq(ids_of(report), "");
    assert_contains(text_of(report), "not seen: DF.SAIP/EF.SUCI_Calc_Info, which needs ADM");
    report = check_in_reader(make_card(&row), NULL, STRANGER, 0, &err);
    ck_assert_str_eq(ids_of(report), "key-not-a-pair");
    assert_contains(text_of(report), STRANGER_PUBLIC);
}

static struct card_data card_with_tries(uint8_t reference, bool enabled, uint8_t tries)
{
    struct card_data card = make_card(&rows[0]);
    struct pin pin;
    ck_assert(pin_read(&card.fs, reference, &pin));
    pin.enabled = enabled;
    pin.code.tries_left = tries;
    ck_assert_uint_eq(pin_write(&card.fs, reference, &pin), SW_OK);
    fs_commit(&card.fs);
    return card;
}

static const struct {
    bool enabled;
    uint8_t tries;
    int presented;
    const char *pin;
    const char *text; /* in the error, or else the report */
} pin_rows[] = {
    {false, 3, 0, "0000", "profile B, key id 27"},
    {true, 3, 0, NULL, "wants PIN1 (3 tries left); give it with --pin"},
    {true, 3, 1, "1234", "profile B, key id 27"},
    {true, 2, 1, "0000", "--pin is wrong; tries left: 1"},
    {true, 1, 0, "1234", "never spends the last one"},
    {true, 0, 0, "1234", "mistake [pin1-blocked]"},
};

TEST_LOOP(a_pin_try_is_spent_only_if_asked_and_never_the_last, COUNT_OF(pin_rows))
{
    struct vusim_error err = {0};
    const struct report *report =
        check_in_reader(card_with_tries(KEY_PIN1, pin_rows[_i].enabled, pin_rows[_i].tries),
                        pin_rows[_i].pin, NULL, pin_rows[_i].presented, &err);
    assert_contains(report ? text_of(report) : err.message, pin_rows[_i].text);
}

TEST(blocked_codes_are_named)
{
    ck_assert_str_eq(ids_of(check_card(card_with_tries(KEY_PIN1, true, 0), NULL)), "pin1-blocked");
    ck_assert_str_eq(ids_of(check_card(card_with_tries(KEY_PIN1, false, 0), NULL)), "code-blocked");
    assert_contains(text_of(check_card(card_with_tries(KEY_ADM1, true, 0), NULL)),
                    "ADM1 is blocked");
    assert_contains(text_of(check_card(card_with_tries(KEY_PIN2, true, 1), NULL)),
                    "PIN2 has one try left");
}

TEST(keys_left_in_the_cards_own_file_are_of_no_use_to_the_terminal)
{
    const struct row row = {"services: {disable: [125]}"};
    ck_assert_str_eq(ids_of(check_card(make_card(&row), NULL)), "keys-misplaced supi-in-clear");
}

TEST(keys_under_a_deactivated_df_cannot_be_read)
{
    const struct row row = {IN_5GS("EF.SUCI_Calc_Info", ONLY_A), .deactivated = "ADF.USIM/DF.5GS"};
    ck_assert_ptr_null(strstr(ids_of(check_card(make_card(&row), NULL)), "keys-readable"));
}

TEST(an_own_k_does_not_go_with_the_test_opc)
{
    const struct row row = {"auth: {k: 8baf473f2f8fd09487cccbd7097c6862}"};
    const struct row with_xor = {"auth: {k: 8baf473f2f8fd09487cccbd7097c6862, algorithm: xor}"};
    ck_assert_str_eq(ids_of(check_card(make_card(&row), NULL)), "test-opc");
    ck_assert_str_eq(ids_of(check_card(make_card(&with_xor), NULL)), "");
}

static const struct {
    const char *file, *more, *ids;
} unreadable_rows[] = {
    {"EF.UST", "", "file-unreadable"},
    {"EF.IMSI", "", "file-unreadable"},
    {"EF.AD", "", "file-unreadable"},
    {"DF.5GS/EF.Routing_Indicator", "", "file-unreadable"},
    {"EF.IMSI", BY_ME, "file-unreadable"},
    {"DF.5GS/EF.Routing_Indicator", BY_ME, "file-unreadable"},
    {"DF.5GS/EF.SUCI_Calc_Info", BY_ME, "calc-info-unreadable"},
};

TEST_LOOP(a_file_that_cannot_be_read_is_unknown, COUNT_OF(unreadable_rows))
{
    const struct row row = {test_format("%sfiles: {ADF.USIM/%s: {read: never}}",
                                        unreadable_rows[_i].more, unreadable_rows[_i].file)};
    struct vusim_error err = {0};
    const struct report *report = check_in_reader(make_card(&row), "1234", NULL, 0, &err);
    ck_assert_msg(report, "%s", err.message);
    ck_assert_str_eq(ids_of(report), unreadable_rows[_i].ids);
    assert_contains(text_of(report),
                    unreadable_rows[_i].file + strcspn(unreadable_rows[_i].file, "E"));
    if (_i == 0)
        ck_assert_ptr_null(strstr(text_of(report), "124"));
}

TEST(keys_are_not_called_misplaced_while_their_own_file_is_hidden)
{
    const struct row row = {"files: {ADF.USIM/DF.SAIP/EF.SUCI_Calc_Info: A0020000,"
                            " ADF.USIM/DF.5GS/EF.SUCI_Calc_Info: '" ONLY_A "'}"};
    struct vusim_error err = {0};
    const struct report *report = check_in_reader(make_card(&row), NULL, NULL, 0, &err);
    ck_assert_str_eq(ids_of(report), "keys-readable supi-in-clear");
}
