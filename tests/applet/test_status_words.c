/* No command answers with a status word that its specification does not give it. */
#include "tests/support/commands.h"

/* TS 102 221 table 10.16 has these for all commands; 61xx and 6Cxx are T=0's own. */
#define COMMON "9000 61?? 6C?? 6400 67?? 6800 6881 6882 6A81 6A86 6B00 6E00 6F?? "
#define FILES COMMON "6981 6982 6984 6985 6986 6A82 "
#define PINS COMMON "63C? 6900 6983 6984 6985 6A88 "
/* TS 51.011 9.4 */
#define GSM "9000 9F?? 67?? 6B00 6E00 6F00 "
#define GSM_FILES GSM "9400 9402 9408 9804 9810 "
#define CHVS GSM "9802 9804 9808 9840 "

static const char *const allowed[][2] = {
    {"00A4", COMMON "6283 6285 6985 6A82 6A87"},
    {"80F2", COMMON},
    {"00B0", FILES "6282"},
    {"00D6", FILES},
    {"00B2", FILES "6282 6A83"},
    {"00DC", FILES "6A83"},
    {"00A2", FILES "6282 6A80 6A83"},
    {"8032", FILES "9850"},
    {"0020", PINS},
    {"0024", PINS},
    {"0026", PINS},
    {"0028", PINS},
    {"002C", PINS},
    {"0004", FILES "6A80 6A87"},
    {"0044", FILES "6A80 6A87"},
    {"0070", COMMON "6985"},
    {"0084", COMMON},
    {"80AA", COMMON "6A80"},
    {"80CB", FILES "62F1 6A80 6A88"},
    {"80DB", FILES "63F1 6A80 6A84"},
    {"8076", COMMON "6982 6985 6A80 9864"},
    /* TS 31.102 7.3.2 */
    {"0088", COMMON "6982 6984 6985 6A88 9862 9864"},
    {"8078", COMMON "6982 6985 6A88"},
    {"A0A4", GSM "9404"},
    {"A0F2", GSM},
    {"A0B0", GSM_FILES},
    {"A0D6", GSM_FILES},
    {"A0B2", GSM_FILES},
    {"A0DC", GSM_FILES},
    {"A0A2", GSM_FILES "9404"},
    {"A032", GSM_FILES "9850"},
    {"A020", CHVS},
    {"A024", CHVS},
    {"A026", CHVS},
    {"A028", CHVS},
    {"A02C", CHVS},
    {"A004", GSM "9400 9804 9810"},
    {"A044", GSM "9400 9804 9810"},
    {"A088", GSM "9408 9804"},
    {"A0FA", GSM},
    {"A0C0", GSM},
};

static const char *const selections[] = {
    "00A4000C023F00", "00A4080C022F11", "00A4080C022F12",     "00A4080C022F13",
    "00A4080C022F14", "00A4080C022F15", "00A4080C047F206F07", SELECT_USIM,
};

static const char *const bodies[] = {
    "",
    "00",
    "01",
    "0180",
    "022F11",
    "020600",
    "03040000",
    "0400010002",
    "04FF01FF02",
    "0831323334FFFFFFFF",
    "10 31323334FFFFFFFF 0000000000000000",
    "10 3132333435363738 0000000000000000",
    "11 0F 00000000000000000000000000000000",
    "22 10 00000000000000000000000000000000 0F 00000000000000000000000000000000",
};

static bool is_listed(const char *list, const char *sw)
{
    for (size_t at = 0; at + 4 <= strlen(list); at += 5) {
        size_t same = 0;
        while (same < 4 && (list[at + same] == '?' || list[at + same] == sw[same]))
            same++;
        if (same == 4)
            return true;
    }
    return false;
}

TEST_LOOP(each_command_keeps_to_its_column, COUNT_OF(allowed))
{
    static const char *const parameters[] = {"0000", "0001", "0002", "0003", "0004", "0006",
                                             "000C", "0040", "0080", "0081", "0100", "0104",
                                             "040C", "0800", "8001", "9101", "9F00", "FFFF"};
    struct test_card *card = test_card(test_format(
        "pins: {pin1_enabled: true}\nfiles: {%s%s%s%s%s}",
        file_entry("2F11", "82024121 83022F11" OPEN "80020002 8800", NULL),
        file_entry("2F12", "82054221000202 83022F12" OPEN "80020004 8800", NULL),
        file_entry("2F13", "82054621000302 83022F13" OPEN "80020006 8800", NULL),
        file_entry("2F14", "82027921 83022F14" OPEN "80020010 8800", NULL),
        file_entry("2F15", "82024121 83022F15 8A0104" OPEN_RULE "80020002 8800", NULL)));
    for (size_t i = 0; i < COUNT_OF(selections) * COUNT_OF(parameters) * COUNT_OF(bodies); i++) {
        const char *selection = selections[i / COUNT_OF(bodies) / COUNT_OF(parameters)];
        const char *command = test_format("%s%s%s", allowed[_i][0],
                                          parameters[i / COUNT_OF(bodies) % COUNT_OF(parameters)],
                                          bodies[i % COUNT_OF(bodies)]);
        exchange(card, VERIFY_PIN1);
        exchange(card, selection);
        const char *response = exchange(card, command);
        const char *sw = response + strlen(response) - 4;
        if (!is_listed(allowed[_i][1], sw))
            ck_abort_msg("%s after %s gives %s", command, selection, sw);
    }
}
