/* Which files can be created and what they then are, by TS 102 221 8.2, 8.3, 11.1.1 and 11.1.14. */
#include "tests/support/commands.h"

#define EF(fid) create_file("82024121 8302" fid OPEN "80020002 8800")
#define DF(fid) create_file("82027821 8302" fid OPEN "81020100 C606900180830101")

/* 8.2.2.2, 8.2.2.3: the descriptor with the record's length, the size, and the answer. */
static const char *const record_files[][3] = {
    {"422100FF", "FD02", "9000"},  {"42210001", "00FE", "9000"},  {"42210001", "00FF", REFUSED},
    {"42210001", "0101", REFUSED}, {"42210100", "0100", REFUSED}, {"42210000", "0001", REFUSED},
    {"42210002", "0000", REFUSED}, {"462100FE", "FC04", "9000"},  {"46210001", "00FF", REFUSED},
    {"462100FF", "01FE", REFUSED},
};

TEST_LOOP(records_are_limited_in_length_and_number, COUNT_OF(record_files))
{
    const char *const *row = record_files[_i];
    assert_like(issuers_card(),
                create_file(test_format("8204%s 83022F11" OPEN "8002%s", row[0], row[1])), row[2]);
}

TEST(the_last_of_254_records_is_reached_and_none_beyond)
{
    struct test_card *card = issuers_card();
    assert_ok(card, create_file("820442210001 83022F11" OPEN "800200FE"));
    assert_ok(card, "00DCFE040155");
    assert_answer(card, "00B2000301", "55 9000");
    assert_answer(card, "00B2000201", "6A83");
    assert_like(card, "00B2FF0401", REFUSED);
    assert_answer(card, "00A201040155", "FE 9000");
}

/* The MF has 7F66 and 7F67; 7F66 has 6F01, 5F01 and 5F02; 5F01 has 4F01. */
static struct test_card *with_a_tree(void)
{
    struct test_card *card = issuers_card();
    assert_ok(card, DF("7F67"));
    assert_ok(card, "00A4030C");
    assert_ok(card, DF("7F66"));
    assert_ok(card, EF("6F01"));
    assert_ok(card, DF("5F02"));
    assert_ok(card, "00A4030C");
    assert_ok(card, DF("5F01"));
    assert_ok(card, EF("4F01"));
    return card;
}

/* 8.3, 8.6: a DF, the FID of a new file in it, and the answer. */
static const char *const fids[][3] = {
    {"7F66", "6F01", REFUSED},     {"7F66", "5F01", REFUSED},     {"7F66", "7F66", REFUSED},
    {"7F66", "7F67", REFUSED},     {"7F66", "3F00", REFUSED},     {"7F66", "7FFF", REFUSED},
    {"7F66", "2FE2", REFUSED},     {"7F66", "4F01", REFUSED},     {"7F665F02", "7F66", REFUSED},
    {"7F665F02", "5F01", REFUSED}, {"7F665F02", "6F01", REFUSED}, {"7F665F02", "3F00", REFUSED},
    {"7F665F02", "4F01", "9000"},  {"7F67", "6F01", "9000"},      {"7F67", "5F01", "9000"},
};

TEST_LOOP(a_fid_is_not_used_twice_within_reach, 2 * COUNT_OF(fids))
{
    const char *const *row = fids[_i / 2];
    struct test_card *card = with_a_tree();
    assert_ok(card, with_length("00A4080C", row[0]));
    const char *objects = _i % 2 ? test_format("82024121 8302%s" OPEN "80020002 8800", row[1])
                                 : test_format("82027821 8302%s" OPEN "81020100", row[1]);
    assert_like(card, create_file(objects), row[2]);
}

/* 8.3, 11.1.1.4.8 */
TEST(an_sfi_is_not_used_twice_and_is_the_fids_end_unless_given)
{
    struct test_card *card = with_a_tree();
    assert_ok(card, create_file("82024121 83024F05" OPEN "80020001"));
    assert_like(card, create_file("82024121 83024F06" OPEN "80020001 880128"), REFUSED);
    assert_like(card, create_file("82024121 83024F06" OPEN "80020001 880131"), REFUSED);
    assert_like(card, create_file("82024121 83024F06" OPEN "80020001 8801F8"), REFUSED);
    assert_answer(card, "00B0850001", "FF 9000");
    assert_answer(card, "00B0810001", "6A82");
}

/* 11.1.1.3, 11.1.1.4: what CREATE FILE is given for 2F11, and the objects of its FCP. */
static const char *const fcps[][2] = {
    {"8801A0 80020003" OPEN_RULE "8A0105 83022F11 82024121",
     "82024121 83022F11" OPEN "80020003 8801A0"},
    {"820446210003 83022F11" OPEN "80020006 8800", "82054621000302 83022F11" OPEN "80020006 8800"},
    {"82020121 83022F11" OPEN "80020003 8800 A503C00140",
     "82020121 83022F11 A503C00140" OPEN "80020003 8800"},
    {"82027821 83022F11" OPEN "81020100 C606900180830101",
     "82027821 83022F11" OPEN "C606900100830101 81020100"},
    {"82027921 83022F11" OPEN "80020040 8800",
     "82027921 83022F11 A5?? 83020040 840101 85020040 *" OPEN "80020000 8800"},
    {"82027921 83022F11" OPEN "80020010 8800 A504 86020040",
     "82027921 83022F11 A50F 83020040 840101 85020010 86020040" OPEN "80020000 8800"},
    /* 11.1.1.4.6.0: each kind of file has its own objects in A5, and private ones come last. */
    {"82027921 83022F11" OPEN "80020010 8800 A507 C00140 86020040",
     "82027921 83022F11 A512 83020040 840101 85020010 86020040 C00140" OPEN "80020000 8800"},
    {"82027921 83022F11" OPEN "80020000 8800 A508 83020001 86020040",
     "82027921 83022F11 A50F 83020040 840101 85020000 86020040" OPEN "80020000 8800"},
    {"82024121 83022F11" OPEN "80020003 8800 A507 840101 86020040",
     "82024121 83022F11" OPEN "80020003 8800"},
    {"82027821 83022F11" OPEN "C606900180830101 A50A C00100 82010A 85020040",
     "82027821 83022F11 A503C00100" OPEN "C606900100830101"},
};

TEST_LOOP(a_created_file_has_a_whole_fcp_in_order, COUNT_OF(fcps))
{
    struct test_card *card = issuers_card();
    assert_ok(card, create_file(fcps[_i][0]));
    assert_like(card, "00A40804022F11", test_format("62?? %s 9000", fcps[_i][1]));
}

/* 11.1.1.4.6.7 */
TEST(no_more_is_reserved_than_the_maximum_size)
{
    assert_answer(issuers_card(), create_file("82027921 83022F11" OPEN "80020040 A50486020010"),
                  "6A80");
}

/* Table 11.3: the PIN status template is mandatory. */
TEST(a_created_df_lists_its_pins)
{
    struct test_card *card = issuers_card();
    assert_ok(card, create_file("82027821 83027F66" OPEN "81020100"));
    assert_like(card, "80F2000000", "62?? 82027821 83027F66" OPEN "C6??9001*830101* 9000");
}

/* The descriptor, the size, a write, and a read that gives it back. */
static const char *const structures[][4] = {
    {"82024121", "80020003", "00D6000003800155", "00B0000003"},
    {"820442210003", "80020003", "00DC010403800155", "00B2010403"},
    {"820446210003", "80020003", "00DC000303800155", "00B2010403"},
    {"82027921", "80020010", "80DB008003800155", "80CB00800180"},
};

/* 11.1.14.1 */
TEST_LOOP(bit_7_of_the_special_information_keeps_a_file_usable, 3 * COUNT_OF(structures))
{
    static const char *const special[] = {"A503C00140", "A503C00180", ""};
    const char *const *row = structures[_i / 3];
    const bool usable = _i % 3 == 0;
    struct test_card *card = issuers_card();
    assert_ok(card, create_file(test_format("%s 83022F11" OPEN "%s 8800 %s", row[0], row[1],
                                            special[_i % 3])));
    assert_ok(card, "00040000");
    assert_answer(card, "00A4000C022F11", "6283");
    assert_like(card, row[2], usable ? "9000" : "698[45]");
    assert_like(card, row[3], usable ? "800155 9000" : "698[45]");
    assert_ok(card, "00440000");
    assert_ok(card, row[2]);
}

TEST(a_file_that_stays_usable_keeps_its_access_rule)
{
    struct test_card *card = issuers_card();
    assert_ok(card, create_file("82024121 83022F11 8A0104 8C0303FF00 80020001 8801A0 A503C00140"));
    assert_ok(card, "00A4000C023F00");
    assert_answer(card, "00B0940001", "FF 9000");
    assert_answer(card, "00D694000100", "6982");
}

/* 11.1.14.1, 11.1.15.1 */
TEST(activation_selects_the_file_only_if_it_succeeds)
{
    struct test_card *card = with_a_tree();
    assert_ok(card, "00D6000001AA");
    assert_answer(card, "00040800047F666F02", "6A82");
    assert_answer(card, "00B0000001", "AA 9000");
    assert_ok(card, "00040800047F666F01");
    assert_like(card, "80F2000000", "62?? 82027821 83027F66 *");
    assert_ok(card, "00440000");
    assert_answer(card, "00B0000001", "FF 9000");
}
