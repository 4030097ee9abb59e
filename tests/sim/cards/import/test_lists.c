#include <stdlib.h>

#include "applet/usim/sqn.h"
#include "sim/cards/profile/mcc.h"
#include "tests/sim/cards/import/imported.h"

#define FIRST                                                                                      \
    "imsi=999700000000777 mnc=2 iccid=8988211000000007776 acc=0080 milenage k=" K " opc=" OPC      \
    " pin1=0420 puk1=00112233 pin2=7001 puk2=44556677 adm1=01020304"
#define SECOND                                                                                     \
    "imsi=999700000000778 mnc=2 iccid=8988211000000007784 acc=0100 milenage "                      \
    "k=9e5944aea94b81165c82fbf9f32db751 opc=a64a507ae1a2a98bb88eb4210135dc87 pin1=6001 "           \
    "puk1=99887766 pin2=0009 puk2=55443322 adm1=71727374"
#define HEADER "ICCID,IMSI,Owner,ACC,PIN1,PUK1,PIN2,PUK2,Ki,OPC,ADM1\n"
#define KEY "FEC86BA6EB707ED08905757B1BB44B8F"

/* Up to three replacements, each of the first text by the second. */
typedef const char *edits[6];

static const char *edited_keys(const edits changes)
{
    const char *text = fixture("keys.csv");
    for (size_t i = 0; i < sizeof(edits) / sizeof changes[0] && changes[i]; i += 2)
        text = replaced(text, changes[i], changes[i + 1]);
    return text;
}

static const edits saved_forms[] = {
    {NULL},
    {",", ";"},
    {",", "\t"},
    {",", " , "},
    {",", " | "},
    {" bench", "", ",", "   "},
    {" bench", "\"", ",first", ",\"the first", ",second", ",\"the second"},
    {"\n", "\r\n", "ICCID", "\xEF\xBB\xBFICCID"},
    {"\n", ",,\n"},
    {"\n", "\n\n,,,,\n \n"},
    {",", "\";\"", "\n", "\"\n\"", "71727374\"\n\"", "71727374\"\n"},
    {"first bench", "\"first, \"\"big\"\"\nbench;\""},
    {"first bench", "5\" bench"},
    {"first bench", "Caf\xE9 \xBB\xD6\xBD\xB5"},
    {"first bench", "Total"},
    {"0420", "=\"0420\"", "0009", "\"=\"\"0009\"\"\"", "00112233", "'00112233"},
    {"0420", "\xC2\xA0 0420\xE2\x80\xAF", "0009", "0009\xA0"},
    {",", ";", "ICCID", "sep=;\nICCID"},
    {",", "~", "ICCID", "sep=~\nICCID"},
    {"ICCID", "ICCID, IMSI, keys and more\nBatch;7;of 9\nExported 2024-01-05,,\n\nICCID"},
    {"ICCID", "Identity,,,,Codes,,,,Keys,,\nICCID"},
    {"ICCID", "# ICCID"},
    {"ICCID", "#,ICCID", "\n8988211000000007776", "\n1,8988211000000007776", "\n898", "\n#2,898"},
    {"ICCID", "```csv\nICCID", "71727374\n", "71727374\n```\n"},
    {"ADM1\n", "ADM1\n(digits),15 digits,,hex,,,,,hex,hex,\n"},
    {"01020304\n", "01020304\n" HEADER},
    {"71727374\n", "71727374\nTotal,1999400000001555,2,,6421,,,,,,\n"},
    {"71727374\n", "71727374\n2 cards\nExported 20240105120000 by lab\n"},
    {"ICCID", "Order\n4500012345\nIMSI\n999700000000777\n\nICCID"},
    {HEADER, "icc_id,Imsi,x,acc,CHV1,puk 1,PIN-2,Puk_2,K (hex),OPc,pin_adm\n"},
    {HEADER, "Ser_nb,SUPI,x,ACC,PIN,PUK,\"PIN\n2\",PUK2,Key,OP_C,ADM\n"},
    {"Owner", "Key"},
    {" bench", "", ",", " ", "ICCID IMSI Owner ACC PIN1 PUK1 PIN2 PUK2 Ki OPC ADM1",
     "*HEADER\nCustomer: lab\nimsi: 999700000000777\n"
     "Var_Out: ICCID/IMSI/Owner/ACC/PIN1/PUK1/PIN2/PUK2/KI/OPC/ADM1"},
    {"0420", "30343230FFFFFFFF", "00112233", "3030313132323333", "01020304", "3031303230333034"},
    {"7001", "7001FFFF"},
    {"999700000000777", "089999070000007077", "8988211000000007776", "988812010000007077F6"},
    {"999700000000777", "809999700000000777", "8988211000000007776", "8988211000000007776F"},
    {"999700000000777", "imsi-999700000000777", "8988211000000007776", "8988 2110 0000 0007 776"},
    {KEY, "0x" KEY},
    {KEY, "FE C8 6B A6 EB 70 7E D0 89 05 75 7B 1B B4 4B 8F"},
    {"Owner", "OP", "first bench", OP, "second bench", ""},
};

TEST_LOOP(saved_forms_give_the_same_cards, COUNT_OF(saved_forms))
{
    const char *text = edited_keys(saved_forms[_i]);
    /* The form that quotes every cell lacks its first quote. */
    if (strstr(text, "ICCID\";"))
        text = test_format("\"%s", text);
    const struct imported *in = import_cards(text, NULL, 2);
    ck_assert_str_eq(describe(&in->cards[0]), FIRST);
    ck_assert_str_eq(describe(&in->cards[1]), SECOND);
}

static const struct {
    edits changes;
    const char *place, *cause;
} refusals[] = {
    {{"999700000000778", "9.997E+14"}, "in:3: row 3, column 2 (IMSI)", "exponent notation"},
    {{",", ";", "999700000000777", "1,01E+12"}, "in:2: row 2, column 2 (IMSI)", "exponent"},
    {{"999700000000777", "1,01E+12"}, "in:2: row 2 has 12 columns", "decimal comma"},
    {{"999700000000777", "1010000000777"}, "row 2, column 2 (IMSI)", "leading zeros were lost"},
    {{"999700000000777", "\"1010000000777\""}, "row 2, column 2 (IMSI)", "write imsi-1010"},
    {{"999700000000777", "2010000000777"}, "row 2, column 2 (IMSI)", "leading zeros were lost"},
    {{"999700000000777", "\"999,700,000,000,777\""}, "column 2 (IMSI)", "thousands"},
    {{"999700000000777", "1\xC2\xA0"
                         "010\xC2\xA0"
                         "000\xC2\xA0"
                         "000\xC2\xA0"
                         "777"},
     "column 2",
     "thousands"},
    {{"999700000000777", "999700000000777.0"}, "column 2 (IMSI)", "decimals"},
    {{"999700000000777", "n/a"}, "row 2, column 2 (IMSI)", "6 to 15 digits"},
    {{"999700000000777", ""}, "row 2, column 2 (IMSI)", "empty"},
    {{"8988211000000007776", "#REF!"}, "row 2, column 1 (ICCID)", "20 digits"},
    {{"8988211000000007776", "8.98821E+18"}, "row 2, column 1 (ICCID)", "exponent"},
    {{"8988211000000007776", "8988211000000010000"}, "row 2, column 1 (ICCID)", "rounded"},
    /* These pass the check digit, but no other row shows that 19 digits survived. */
    {{"0007776", "0030000", "0007784", "0030000"}, "row 2, column 1 (ICCID)", "rounded"},
    {{"0420", "420"}, "row 2, column 5 (PIN1)", "leading zeros were lost"},
    {{"0420", "12345", "6001", "123456"}, "row 2, column 5 (PIN1)", "leading zero was lost"},
    {{"0009", "9"}, "row 3, column 7 (PIN2)", "leading zeros were lost"},
    {{"7001", "7.001"}, "row 2, column 7 (PIN2)", "thousands"},
    {{"00112233", "112233"}, "row 2, column 6 (PUK1)", "leading zeros were lost"},
    {{"01020304", "1020304"}, "row 2, column 11 (ADM1)", "leading zeros were lost"},
    {{"01020304", "3.03E+15"}, "row 2, column 11 (ADM1)", "exponent"},
    {{",0080,", ",80,"}, "row 2, column 4 (ACC)", "leading zeros were lost"},
    {{KEY, "102030405060708091011121314151"}, "row 2, column 9 (Ki)", "leading zeros were lost"},
    {{KEY, "12345678901234500000000000000000"}, "row 2, column 9 (Ki)", "rounded"},
    {{KEY, "1.23457E+31"}, "row 2, column 9 (Ki)", "exponent"},
    {{KEY, "FEC86BA6EB707ED08905757B1BB44B8"}, "row 2, column 9 (Ki)", "31 hex digits"},
    {{KEY, KEY KEY}, "in:2: column 9 (Ki)", "64 hex digits"},
    {{KEY, ""}, "row 2, column 9 (Ki)", "empty"},
    {{"Owner", "OP", "first bench", OPC}, "row 2, column 10 (OPC)", "column 3 (OP)"},
    {{"first bench", "\"a\nb\"", "0009", "9"}, "in:4: row 3, column 7", "leading zeros"},
    {{"first bench", "bench, first"}, "in:2: row 2 has 12 columns", "without quotes"},
    {{"second bench", "\"second bench"}, "in:3: row 3, column 3", "not closed"},
    {{"first bench", "\"first", "second bench", "\"second\""}, "in:2: row 2", "not closed"},
    {{"first bench", "x", "second bench", "", ",", " "}, "in:3: row 3 has 10", "left empty"},
    {{"01020304\n", "01020304\nICCID,IMSI,Owner,ACC,PIN1,PUK1,PIN2,PUK2,OPC,Ki,ADM1\n"},
     "in:3: row 3",
     "other columns"},
    {{"Owner", "K"}, "in:1: column 3 (K) and column 9", "mean the same"},
    {{"OPC", "OP/OPc"}, "in:1: column 10 (OP/OPc)", "name it OP or OPc"},
    {{"IMSI", "Number"}, "in:1:", "no IMSI column"},
    {{HEADER, ""}, "in:1:", "no header"},
};

TEST_LOOP(damage_is_refused_with_its_place_and_no_secret, COUNT_OF(refusals))
{
    const char *error = import_text(edited_keys(refusals[_i].changes))->error;
    assert_contains(error, refusals[_i].place);
    assert_contains(error, refusals[_i].cause);
    ck_assert(!strcasestr(error, "FEC86") && !strstr(error, "420") && !strstr(error, "1020304"));
}

static const struct {
    const char *text;
    const char *expected; /* of the first card */
} unusual[] = {
    {"IMSI,Ki\n2460813579," K "\n", "imsi=2460813579 "},
    {"IMSI,Ki\n00101777," K "\n", "imsi=00101777 "},
    {"IMSI,Ki\nimsi-1010000000777," K "\n", "imsi=1010000000777 "},
    {"IMSI,Ki\n'1010000000777," K "\n", "imsi=1010000000777 "},
    {"IMSI\n001010000000777\n", "imsi=001010000000777 "},
    {"001010000000777\n001010000000778\n", "imsi=001010000000777 "},
    {"imsi-001010000000777\n", "imsi=001010000000777 "},
    {"MSIN;MNC;MCC\n000000777;010;001\n", "imsi=001010000000777 mnc=3"},
    {"IMSI,MNC length\n001010000000777,3\n", "mnc=3"},
    {"IMSI,ICCID\n001010000000777,8988211000000030000\n001010000000778,8988211000000030018\n",
     "iccid=8988211000000030000 "},
    {"IMSI,ICCID\n001010000000777,898821100000001000\n001010000000778,898821100000001001\n",
     "iccid=898821100000001000 "},
    {"IMSI,ICCID\n001010000000777,'8988211000000010000\n", "iccid=8988211000000010000 "},
    {"IMSI,ADM1\n001010000000777,'4321\n", "adm1=4321"},
    {"IMSI,ADM1\n001010000000777,4142434445464748\n", "adm1=ABCDEFGH"},
    {"IMSI,PIN1\n001010000000777,31323334\n", "pin1=31323334 "},
    {"IMSI,Ki\n001010000000777,1234567890123456789012345678E123\n", "5678e123 "},
    {"IMSI,Ki\n001010000000777,10000000000000000000000000000000\n", "k=1000"},
    {"OP\tKi\tIMSI\n" OP "\t" K "\t001010000000777\n", "opc=" OPC},
    {"IMSI,Ki,OP,OP type\n001010000000777," K "," OPC ",OPc\n", "opc=" OPC},
    {"IMSI,Ki,Algorithm\n001010000000777," K ",XOR\n", "xor k=" K},
    {"Magic,8988211000000007776,001,01,001010000000777,e1ff," K "," OPC "\n",
     "iccid=8988211000000007776 acc=0200 milenage k=" K " opc=" OPC},
    {"ue,001010000000777," K ",op," OP ",8000,000000001234,7\n", "milenage k=" K " opc=" OPC},
};

TEST_LOOP(unusual_but_sound_lists_are_read, COUNT_OF(unusual))
{
    const struct imported *in = import_text(unusual[_i].text);
    ck_assert_str_eq(in->error, "");
    ck_assert_uint_gt(in->count, 0);
    assert_contains(describe(&in->cards[0]), unusual[_i].expected);
}

TEST(every_order_of_the_columns_gives_the_same_card)
{
    const char *columns[][2] = {
        {"ICCID", "8988211000000007776"},
        {"IMSI", "999700000000777"},
        {"ACC", "0080"},
        {"PIN1", "0420"},
        {"PUK1", "00112233"},
        {"PIN2", "7001"},
        {"PUK2", "44556677"},
        {"Ki", K},
        {"OPc", OPC},
        {"ADM1", "01020304"},
        {"Auth", "mil"},
        {"OP", OP},
    };
    uint64_t seed = 1;
    for (size_t round = 0; round < 200; round++) {
        const char separator = ",;\t "[round % 4];
        const char *rows[2] = {"", ""};
        for (size_t left = COUNT_OF(columns); left > 0; left--) {
            const char **picked = columns[test_random(&seed) % left];
            for (size_t i = 0; i < 2; i++) {
                const char *cell = picked[i];
                picked[i] = columns[left - 1][i];
                columns[left - 1][i] = cell;
                rows[i] = test_format("%s%s%c", rows[i], cell, left > 1 ? separator : '\n');
            }
        }
        const char *text = test_format("%s%s", rows[0], rows[1]);
        ck_assert_str_eq(describe(import_cards(text, NULL, 1)->cards), FIRST);
    }
}

TEST(what_is_inferred_lacking_or_ignored_is_said_once)
{
    const struct imported *in = import_cards(
        "IMSI,Ki,Colour,PIN1\n001010000000777," K ",red,\n001010000000778," K ",blue,\n", NULL, 2);
    static const char *const remarks[] = {
        "ignored: Colour\n",
        "2 digits, inferred from MCC 001",
        "published test key",
        "in gives no ICCID",
        "gives no OPc, PUK1, PIN2, PUK2, ADM1:",
        "column 4 (PIN1) is empty",
        "in gives a K of your own",
    };
    for (size_t i = 0; i < COUNT_OF(remarks); i++)
        ck_assert_msg(count_of(in->notes, remarks[i]) == 1, "%s in %s", remarks[i], in->notes);
    ck_assert_uint_eq(count_of(in->notes, "\n"), COUNT_OF(remarks));
    assert_contains(describe(&in->cards[0]), "iccid=8900010100000007772 ");
    assert_contains(describe(&in->cards[1]), "iccid=8900010100000007780 ");
}

TEST(rows_that_are_passed_over_are_mentioned)
{
    const char *commented = edited_keys((edits){"8988211000000007784", "#8988211000000007784"});
    assert_contains(import_cards(commented, NULL, 1)->notes, "in:3: row 3 starts with #");
    const char *footer = edited_keys((edits){"71727374\n", "71727374\nThe end\n"});
    assert_contains(import_cards(footer, NULL, 2)->notes, "in:4: row 4 holds no card");
}

TEST(settings_prevail_and_spare_the_damaged_column)
{
    const struct imported *in =
        import_cards(edited_keys((edits){"0420", "420"}),
                     "pins.pin1=9999 mnc_length=3 auth.op=" OP " suci.schemes=[{scheme:\t0}]", 2);
    assert_contains(describe(&in->cards[0]), "mnc=3");
    assert_contains(describe(&in->cards[0]), "k=" K " opc=" OPC " pin1=9999 puk1=00112233");
    assert_contains(describe(&in->cards[1]), "pin1=9999 puk1=99887766");
    ck_assert_str_eq(in->notes, "in: columns that are ignored: Owner\n");
}

TEST(a_set_file_prevails_over_the_row)
{
    const struct imported *in =
        import_cards(fixture("keys.csv"), "files.ADF.USIM/EF.ACC=1234 nai=me@example.org", 2);
    assert_contains(describe(&in->cards[1]), "imsi= mnc=");
    assert_contains(describe(&in->cards[1]), "acc=1234");
}

TEST(other_imsis_are_passed_over_unread)
{
    const struct imported *in =
        import_with(edited_keys((edits){"0420", "420"}), NULL, "999700000000778");
    ck_assert_str_eq(in->error, "");
    ck_assert_uint_eq(in->count, 1);
    ck_assert_str_eq(describe(&in->cards[0]), SECOND);
    in = import_with(edited_keys((edits){"999700000000777", "imsi-999700000000777"}),
                     "imsi=001010000000001", "999700000000778");
    ck_assert_uint_eq(in->count, 1);
    assert_contains(describe(&in->cards[0]),
                    "imsi=001010000000001 mnc=2 iccid=8988211000000007784");
}

TEST(a_header_alone_is_a_list_of_no_cards)
{
    ck_assert(import_cards(HEADER, NULL, 0)->claimed);
}

TEST(too_many_columns_are_refused)
{
    const char *wide = replaced(test_format("%0300d", 0), "0", ",x");
    assert_contains(import_text(test_format("IMSI,K\n001010000000777,%s\n1%s\n", K, wide))->error,
                    "in:3: row 3, column 257: more than 256 columns");
}

static const struct {
    const char *imsi;
    unsigned length;
} mnc_lengths[] = {
    {"001010", 2}, {"999700", 2}, {"262011", 2}, {"310410", 3}, {"315010", 3},
    {"302720", 3}, {"334020", 3}, {"340011", 2}, {"405011", 2}, {"405857", 3},
    {"502121", 2}, {"502152", 3}, {"722310", 3}, {"724051", 2}, {"732101", 3},
};

TEST_LOOP(the_mnc_length_follows_the_country, COUNT_OF(mnc_lengths))
{
    ck_assert_uint_eq(mcc_usual_mnc_length(mnc_lengths[_i].imsi), mnc_lengths[_i].length);
    ck_assert(mcc_is_assigned(mnc_lengths[_i].imsi));
}

TEST(srsepc_gives_a_card_for_each_algorithm)
{
    static const char *const forms[][2] = {
        {"\n", "\n"},
        {",", ";"},
        {"# \"Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc\"",
         "Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc"},
        {"bench,", "name,algorithm,IMSI,K,op or opc,its value,AMF,SQN,QCI,address\nbench,"},
        {"# The", "Our lab\n# \"The"},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const struct imported *in =
            import_cards(replaced(fixture("user_db.csv"), forms[i][0], forms[i][1]), NULL, 2);
        assert_contains(describe(&in->cards[0]), "imsi=001010000000776 mnc=2");
        assert_contains(describe(&in->cards[0]), "xor k=000102030405060708090a0b0c0d0e0f");
        assert_contains(describe(&in->cards[1]), "milenage k=" K " opc=" OPC);
    }
}

TEST(srsepc_without_its_names_keeps_its_algorithms)
{
    const char *row = "xor,001010000000776," K ",opc," OPC ",8000,000000001234,7,dynamic\n";
    assert_contains(describe(&import_cards(row, NULL, 1)->cards[0]), "xor k=" K);
}

static const uint64_t next_sqns[] = {1, 0x1F, 0x20, 0x3F, 0x40, 0x1234, 0x9d0277595ffc};

/* srsEPC sends the SQN in the file, then adds 1 to both SEQ and IND. */
TEST_LOOP(the_networks_next_sqns_are_fresh, COUNT_OF(next_sqns))
{
    const uint64_t next = next_sqns[_i];
    const char *text = replaced(fixture("user_db.csv"), "9d0277595ffc",
                                test_format("%012llx", (unsigned long long)next));
    struct sqn_state state;
    ck_assert(sqn_read(&import_cards(text, NULL, 2)->cards[1], &state));
    ck_assert_int_eq(sqn_judge(&state, next), SQN_FRESH);
    ck_assert_int_eq(sqn_judge(&state, (next / 32 + 1) * 32 + (next + 1) % 32), SQN_FRESH);
    if (next >= 32)
        ck_assert_int_eq(sqn_judge(&state, next - 32), SQN_REPLAYED);
}

static const char *const srsepc_refusals[][3] = {
    {"bench,xor", "bench,xro", "in:3: row 3, column 2 (Auth): 'xro': it must be milenage or"},
    {"xor,001010000000776,000102030405060708090a0b0c0d0e0f,opc",
     "001010000000776,x,000102030405060708090a0b0c0d0e0f,x", "in:3: row 3"},
    {",op,", ",po,", "in:5: row 5, column 5 (OP_Type): 'po': it must be op or opc"},
    {"000000001234", "1234", "row 3, column 8 (SQN): '1234': 4 digits, where 12 are needed"},
    {"001010000000776", "1010000000776", "row 3, column 3 (IMSI)"},
};

TEST_LOOP(no_bad_srsepc_row_is_dropped, COUNT_OF(srsepc_refusals))
{
    const char *const *row = srsepc_refusals[_i];
    assert_contains(import_text(replaced(fixture("user_db.csv"), row[0], row[1]))->error, row[2]);
}

TEST(damage_in_a_later_row_is_refused_before_any_card)
{
    const char *list = "IMSI,PIN1\n999700000000777,4711\n999700000000778,420\n";
    const struct imported *whole = import_text(list);
    ck_assert_uint_eq(whole->count, 0);
    assert_contains(whole->error, "in:3: row 3, column 2 (PIN1): 3 digits");
    ck_assert_uint_eq(import_with(list, NULL, "999700000000777")->count, 1);
}

TEST(a_quoted_value_may_reach_past_the_head)
{
    const size_t len = TEXT_HEAD_LEN;
    char *remark = memset(calloc(len + 1, 1), '\n', len);
    const char *list =
        test_format("IMSI,Remark\n999700000000777,x\n999700000000778,\"%s\"\n", remark);
    free(remark);
    import_cards(list, NULL, 2);
}

TEST(top_and_topc_agree_under_the_iterations_that_are_set)
{
    /* TS 35.232 clause 6, test set 6 */
    const char *list = "IMSI,Algo,K,TOP,TOPc\n999700000000777,tuak,"
                       "1574ca56881d05c189c82880f789c9cd4244955f4426aa2b69c29f15770e5aa5,"
                       "e59f6eb10ea406813f4991b0b9e02f181edf4c7e17b480f66d34da35ee88c95e,"
                       "b04a66f26c62fcd6c82de22a179ab65506ecf47f56245cd149966cfa9cec7a51\n";
    assert_contains(describe(import_cards(list, "auth.keccak_iterations=2", 1)->cards),
                    "opc=b04a66f2");
    assert_contains(import_text(list)->error, "(TOPc): it is not the OPc");
}
