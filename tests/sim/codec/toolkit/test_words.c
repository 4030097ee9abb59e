/* The toolkit's messages in words. The commands follow TS 102 223 6.6 and 8. */
#include "sim/codec/toolkit/words.h"
#include "tests/support/test.h"

static const struct {
    void (*put)(struct writer *w, bytes_t bytes);
    const char *bytes, *words;
} cases[] = {
    {toolkit_put_command, "D00F 8103012180 82028102 8D0404486921", "DISPLAY TEXT, \"Hi!\""},
    {toolkit_put_command, "D010 8103012180 82028102 8D05080417001B",
     "DISPLAY TEXT, \"\u0417\\x1B\""},
    {toolkit_put_command, "D00F 8103012180 82028102 8D0400C87408", "DISPLAY TEXT, \"Hi!\""},
    {toolkit_put_command, "D01A 8103012500 82028182 8505767573696D 8F080148656C6C6F2121",
     "SET UP MENU, \"vusim\"\nitem 1 \"Hello!!\""},
    {toolkit_put_command, "D018 8103010101 82028182 120D02 3F007FFF5FC04F0A 3F002FE2",
     "REFRESH (files changed), EF.Routing_Indicator and EF.ICCID"},
    {toolkit_put_command, "D018 8103010101 82028182 120D02 3F007FFF6F7B 3F007F206F7B",
     "REFRESH (files changed), EF.FPLMN and DF.GSM/EF.FPLMN"},
    {toolkit_put_command, "D009 8103010104 82028182", "REFRESH (UICC reset)"},
    {toolkit_put_command, "D00D 8103010300 82028182 84020114", "POLL INTERVAL, 20 s"},
    {toolkit_put_command, "D00D 8103010500 82028182 99020399",
     "SET UP EVENT LIST, location status, event 99"},
    {toolkit_put_command, "D00B 810301F100 82028182 8400", "proactive command F1, object 04"},
    {toolkit_put_command, "D005 8103012180", "a malformed proactive command"},
    {toolkit_put_response, "8103012400 82028281 830100 900102", "to SELECT ITEM, done, item 2"},
    {toolkit_put_response, "8103012304 82028281 830100 8D050431323334",
     "to GET INPUT, done, hidden input"},
    {toolkit_put_response, "8103012204 82028281 830100 8D020401", "to GET INKEY, done, yes"},
    {toolkit_put_envelope, "D309 82020181 900102 1500", "menu selection, item 2, for help"},
    {toolkit_put_envelope, "D60A 190103 82028281 1B0100",
     "event download, location status, object 1B"},
    {toolkit_put_envelope, "0100", "template 01"},
    {toolkit_put_profile, "000081",
     "offering 2 proactive commands, but not SEND SHORT MESSAGE or SET UP MENU"},
};

TEST_LOOP(a_toolkit_message_has_its_words, COUNT_OF(cases))
{
    char text[256];
    struct writer w = WRITER_ON(text);
    cases[_i].put(&w, hex(cases[_i].bytes));
    ck_assert_str_eq(writer_text(&w), cases[_i].words);
}
