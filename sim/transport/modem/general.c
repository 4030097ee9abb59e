/* The commands that are not about the card: V.250's, the modem's identity, and a network that is
 * never there. */
#include "sim/transport/modem/rows.h"

/* Of the test range 001 (TS 23.003 6.2.1), with its check digit. */
#define IMEI "001010000000008"

static enum at_result say_text(struct at_session *session, const struct at_command *command,
                               const struct at_row *row)
{
    (void)command;
    if (row->text)
        at_say(session, "%s", row->text);
    return AT_OK;
}

static enum at_result say_version(struct at_session *session, const struct at_command *command,
                                  const struct at_row *row)
{
    (void)command;
    at_say(session, "%s%s", row->text, VUSIM_VERSION_TEXT);
    return AT_OK;
}

/* A read form says `text` after the value. */
static enum at_result keep_setting(struct at_session *session, const struct at_command *command,
                                   const struct at_row *row)
{
    const bool is_opposite = row->setting == SETTING_NO_ECHO || row->setting == SETTING_NUMERIC;
    uint32_t value = 0;
    if (command->form == AT_READ)
        at_say(session, "%s: %d%s", row->name, session->settings[row->setting], row->text);
    else if (at_optional(command, 0, row->max, &value))
        session->settings[row->setting] = (uint8_t)(is_opposite ? !value : value);
    else
        return AT_ERROR;
    return AT_OK;
}

static enum at_result restore_settings(struct at_session *session, const struct at_command *command,
                                       const struct at_row *row)
{
    (void)row;
    if (!at_optional(command, 0, 0, &(uint32_t){0}))
        return AT_ERROR;
    memset(session->settings, 0, sizeof session->settings);
    return AT_OK;
}

static enum at_result dial(struct at_session *session, const struct at_command *command,
                           const struct at_row *row)
{
    (void)session, (void)command, (void)row;
    return AT_NO_CARRIER;
}

/* Takes any value of a line that is not there. */
static enum at_result ignore(struct at_session *session, const struct at_command *command,
                             const struct at_row *row)
{
    return command->form == AT_READ ? say_text(session, command, row) : AT_OK;
}

/* The modem sends only digits and ASCII letters, which these two code alike. */
static enum at_result choose_characters(struct at_session *session,
                                        const struct at_command *command, const struct at_row *row)
{
    (void)row;
    uint8_t *is_gsm = &session->settings[SETTING_CHARACTERS];
    if (command->form == AT_READ)
        at_say(session, "+CSCS: \"%s\"", *is_gsm ? "GSM" : "IRA");
    else if (at_is(command, 0, "GSM") || at_is(command, 0, "IRA"))
        *is_gsm = at_is(command, 0, "GSM");
    else
        return AT_ERROR;
    return AT_OK;
}

static enum at_result set_level(struct at_session *session, const struct at_command *command,
                                const struct at_row *row)
{
    (void)row;
    struct modem_sim *sim = session->sim;
    uint32_t level = LEVEL_FULL, reset = 0;
    if (command->form == AT_READ) {
        at_say(session, "+CFUN: %d", sim->level);
        return AT_OK;
    }
    if (!at_optional(command, 0, LEVEL_NO_RADIO, &level) || !at_optional(command, 1, 1, &reset) ||
        (level > LEVEL_FULL && level < LEVEL_NO_RADIO))
        return AT_ERROR;
    if (level != LEVEL_MINIMUM && (reset || sim->level == LEVEL_MINIMUM))
        sim_start(sim);
    sim->level = (enum modem_level)level;
    return AT_OK;
}

/* `max` has a bit for each mode that can be had without a network. */
static enum at_result stay_off_the_air(struct at_session *session, const struct at_command *command,
                                       const struct at_row *row)
{
    uint32_t mode = 0;
    if (command->form == AT_READ)
        return say_text(session, command, row);
    if (!at_optional(command, 0, 4, &mode))
        return AT_ERROR;
    return row->max >> mode & 1 ? AT_OK : CME_NO_NETWORK;
}

// clang-format off
#define SET_READ (AT_SET | AT_READ)
#define BASIC(name, setting, max) {name, AT_ACTION, 1, keep_setting, NULL, NULL, setting, max}
#define SAYS(name, text) {name, AT_ACTION, 0, say_text, NULL, text}
#define REGISTRATION(name, setting) {name, SET_READ, 1, keep_setting, "(0-2)", ",0", setting, 2}

const struct at_row at_general_rows[] = {
    BASIC("E", SETTING_NO_ECHO, 1),
    BASIC("V", SETTING_NUMERIC, 1),
    BASIC("Q", SETTING_QUIET, 1),
    BASIC("X", SETTING_UNUSED, 4),
    BASIC("H", SETTING_UNUSED, 0),
    BASIC("&C", SETTING_UNUSED, 1),
    BASIC("&D", SETTING_UNUSED, 2),
    {"Z",      AT_ACTION, 1, restore_settings},
    {"&F",     AT_ACTION, 1, restore_settings},
    {"D",      AT_ACTION, 0, dial},
    {"S0",     SET_READ,  1, ignore, NULL, "000"},
    {"S7",     SET_READ,  1, ignore, NULL, "000"},
    {"+IFC",   SET_READ,  2, ignore, "(0-2),(0-2)", "+IFC: 0,0"},
    {"+IPR",   SET_READ,  1, ignore, "(0)", "+IPR: 0"},

    {"I",      AT_ACTION, 1, say_version, NULL, "vusim "},
    {"+CGMR",  AT_ACTION, 0, say_version, NULL, ""},
    {"+GMR",   AT_ACTION, 0, say_version, NULL, ""},
    SAYS("+CGMI", "vusim"),
    SAYS("+GMI",  "vusim"),
    SAYS("+CGMM", "vusim modem"),
    SAYS("+GMM",  "vusim modem"),
    SAYS("+CGSN", IMEI),
    SAYS("+GSN",  IMEI),
    SAYS("+GCAP", "+GCAP: +CGSM"),

    {"+CMEE",  SET_READ,  1, keep_setting, "(0-2)", "", SETTING_CMEE, 2},
    {"+CSCS",  SET_READ,  1, choose_characters, "(\"IRA\",\"GSM\")"},
    {"+CFUN",  SET_READ,  2, set_level, "(0,1,4),(0,1)"},

    REGISTRATION("+CREG",   SETTING_CREG),
    REGISTRATION("+CGREG",  SETTING_CGREG),
    REGISTRATION("+CEREG",  SETTING_CEREG),
    REGISTRATION("+C5GREG", SETTING_C5GREG),
    {"+COPS",  SET_READ,  4, stay_off_the_air, ",,(0-4),(0-2)", "+COPS: 0", .max = 1 << 0 | 1 << 2 | 1 << 3},
    {"+CGATT", SET_READ,  1, stay_off_the_air, "(0,1)", "+CGATT: 0", .max = 1 << 0},
    {"+CSQ",   AT_ACTION, 0, say_text, "(0-31,99),(0-7,99)", "+CSQ: 99,99"},
    SAYS("+CPAS", "+CPAS: 0"),
    SAYS("+CLCC", NULL),
    {NULL},
};
// clang-format on
