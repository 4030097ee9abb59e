#include "sim/script/expectation.h"
#include "sim/script/parser.h"
#include "sim/script/route.h"
#include "sim/support/console.h"
#include "tests/support/test.h"

/* "LINE:WHAT=PATTERN " for each statement, or the error. */
static const char *parsed(const char *script)
{
    static const char *const words[] = {
        [STATEMENT_APDU] = "",      [STATEMENT_RESET] = "reset", [STATEMENT_SELECT] = "select ",
        [STATEMENT_READ] = "read ", [STATEMENT_EXIT] = "exit",
    };
    struct writer w = writer_on(test_alloc(1024), 1024);
    struct parser *parser = parser_new("s", NULL);
    struct vusim_error err;
    bool ok = true;
    for (size_t number = 1; ok && *script; number++) {
        const size_t len = strcspn(script, "\n");
        struct statement s;
        ok = parser_take_line(parser, test_format("%.*s", (int)len, script), number, &s, &err);
        script += len + (script[len] == '\n');
        if (!ok || s.kind == STATEMENT_NONE)
            continue;
        put_format(&w, "%zu:%s%s", s.line, words[s.kind], s.path);
        put_hex(&w, s.command, HEX_UPPER);
        put_format(&w, "%s%s ", *s.expectation ? "=" : "", s.expectation);
    }
    ok = ok && parser_finish(parser, &err);
    parser_free(parser);
    return ok ? writer_text(&w) : test_format("%s", err.message);
}

static const char *const same_command[] = {
    "00 A4 00 0C 02 3F 00",
    "00a4000c023f00",
    "00:A4:00:0C:02:3F:00",
    "0x00, 0xA4, 0x00, 0x0C, 0x02, 0x3F, 0x00",
    "\t00\tA4 000C\u00A002 3F00  ",
    "00A4000C023F00 # then reset and exit",
    "00A4000C023F00// the MF",
    "00A4000C023F00 ; select the MF",
    "00A4000C023F00;;;",
    "\"00A4000C023F00\",,",
    "'00A4000C023F00",
    "00;A4;00;0C;02;3F;00",
    "00A4000C\\\n# a comment\n\n02 \\ # another\n3F00",
};

TEST_LOOP(a_command_may_be_written_in_many_ways, COUNT_OF(same_command))
{
    ck_assert_str_eq(parsed(same_command[_i]), "1:00A4000C023F00 ");
}

static const char *const scripts[][2] = {
    {"Reset\nwarm RESET card\n# reset\nEXIT 0", "1:reset 2:reset 4:exit "},
    {"00 A4 \\\nreset\n00 00", "2:reset 1:00A40000 "},
    {"Tests of my card\n;;\nAPDU;Comment\n00A4", "4:00A4 "},
    {"00A4 => a1 ?? 0X * 0x90 0x00 | 61xx", "1:00A4=A1??0?*9000|61?? "},
    {"00A4 \\\n => 90 \\\n 00", "1:00A4=9000 "},
    {"\"00A4\";\"=> 9000\"", "1:00A4=9000 "},
    {"reset => 3B *", "1:reset=3B* "},
    {"SELECT adf.usim => 9000\nread  EF.IMSI", "1:select adf.usim=9000 2:read EF.IMSI "},
    {"verify PIN1 0412\nverify pin2", "1:002000010830343132FFFFFFFF 2:0020008100 "},
    {"verify adm1 0102030405060708", "1:0020000A080102030405060708 "},
};

TEST_LOOP(statements_are_parsed, COUNT_OF(scripts))
{
    ck_assert_str_eq(parsed(scripts[_i][0]), scripts[_i][1]);
}

static const char *const mistakes[][2] = {
    {"00A4\n00 A4 0", "s:2: an odd number"},
    {"OO A4 00 0C 02 3F 00\n00A4", "s:1: 'O' (character 1)"},
    {"00A4\nnot a command", "s:2: 'n' (character 1)"},
    {"not a command", "s:1: not a command in hex, and none follows"},
    {"slect ADF.USIM\n00A4", "s:1: no command 'slect'; the nearest is 'select'"},
    {"00A4 \\", "s:1: the command ends in a backslash"},
    {"00A4000C023F00;00B0000001", "s:1: hex after ';' is ambiguous"},
    {";00B0000001", "s:1: hex after ';' is ambiguous"},
    {"\033[32m00A4", "s:1: the line holds a terminal's colour codes"},
    {"8.078E+09", "s:1: a spreadsheet"},
    {"=> 9000", "s:1: an expectation follows its command"},
    {"00A4 =>", "is missing"},
    {"00A4 => 9000 |", "is missing"},
    {"00A4 => A1 *", "ends with a status word"},
    {"00A4 => 90 * 00", "ends with a status word"},
    {"00A4 => 900", "odd number"},
    {"00A4 => OK", "but not 'O'"},
    {"exit => 9000", "no answer to expect"},
    {"verify pin1 12", "a PIN has 4 to 8 digits"},
    {"verify pin1 123456789", "a PIN has 4 to 8 digits"},
    {"verify 1234", "takes pin1, pin2 or adm1"},
    {"read", "a path is missing"},
    {"read ADF.USIM/EF.IMSY", "'EF.IMSY' in ADF.USIM; the nearest is EF.IMSI"},
    {"read EF.IMSI/4F01", "EF.IMSI is no DF"},
    {"read 7F99/EF.IMSI", "by its FID too"},
    {"read 6F0701", "a FID of 2 bytes"},
    {"read 5F01/5F01/5F01/5F01/5F01/5F01/5F01/5F01/5F01", "at most 8 steps"},
};

TEST_LOOP(a_mistake_gets_its_line_and_cause, COUNT_OF(mistakes))
{
    assert_contains(parsed(mistakes[_i][0]), mistakes[_i][1]);
}

static const struct {
    const char *pattern, *data;
    sw_t sw;
    bool met, awaited;
} answers[] = {
    {"9000", "AABB", 0x9000, true},          {"9000", "", 0x9001, false},
    {"AA9000", "AABB", 0x9000, false},       {"AA??9000", "AA", 0x9000, false},
    {"A?*9000", "AB", 0x9000, true},         {"*AB*CD9000", "ABCDABCD", 0x9000, true},
    {"*AB9000", "0AB0", 0x9000, false},      {"6A82|63C?", "", 0x63C2, true},
    {"AA9000|BB6282", "BB", 0x9000, false},  {"61??", "", 0x6120, true, true},
    {"61??", "", 0x6C20, false, false},      {"6110", "", 0x6120, false, true},
    {"6110|9000", "", 0x6120, false, false}, {"9000|6C??", "", 0x6C20, true, true},
    {"????", "", 0x6120, true, false},       {"", "", 0x6120, true, false},
};

TEST_LOOP(answers_are_matched, COUNT_OF(answers))
{
    const char *pattern = answers[_i].pattern;
    ck_assert_int_eq(expectation_met(pattern, hex(answers[_i].data), answers[_i].sw),
                     answers[_i].met);
    if (sw1(answers[_i].sw) == 0x61 || sw1(answers[_i].sw) == 0x6C)
        ck_assert_int_eq(expectation_awaits(pattern, answers[_i].sw), answers[_i].awaited);
}

static const char *const completions[][2] = {
    {"adf", "ADF.USIM ADF.ISIM "},
    {"ef.ims", "EF.IMSI EF.IMSConfigData "},
    {"ADF.ISIM/EF.IM", "EF.IMPI EF.IMPU EF.IMSConfigData "},
    {"DF.5GS/EF.SU", "EF.SUCI_Calc_Info EF.SUPI_NAI "},
    {"EF.IMSI/", ""},
};

TEST_LOOP(paths_are_completed, COUNT_OF(completions))
{
    char text[256];
    struct writer w = WRITER_ON(text);
    for (const struct catalog_entry *row = NULL;
         (row = route_next_completion(completions[_i][0], row));)
        put_format(&w, "%s ", row->name);
    ck_assert_str_eq(writer_text(&w), completions[_i][1]);
}
