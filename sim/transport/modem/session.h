/* One program's dialogue with a modem, and what a command's handler has of it. */
#ifndef SIM_TRANSPORT_MODEM_SESSION_H
#define SIM_TRANSPORT_MODEM_SESSION_H

#include "sim/codec/at/command.h"
#include "sim/transport/modem/sim.h"

/* A final result. Those from 0 are +CME ERROR's numbers (TS 27.007 9.2). */
enum at_result {
    AT_OK = -1,
    AT_ERROR = -2, /* an unknown command, or wrong parameters */
    AT_NO_CARRIER = -3,
    CME_NOT_ALLOWED = 3,
    CME_PIN_REQUIRED = 11,
    CME_PUK_REQUIRED = 12,
    CME_SIM_FAILURE = 13,
    CME_WRONG_PASSWORD = 16,
    CME_PUK2_REQUIRED = 18,
    CME_MEMORY_FULL = 20,
    CME_INVALID_INDEX = 21,
    CME_NOT_FOUND = 22,
    CME_NO_NETWORK = 30,
};

/* All zero is the factory's setting, so the first two are the opposite of their commands. */
enum at_setting {
    SETTING_NO_ECHO,
    SETTING_NUMERIC,
    SETTING_QUIET,
    SETTING_CMEE,
    SETTING_CHARACTERS,
    SETTING_CREG,
    SETTING_CGREG,
    SETTING_CEREG,
    SETTING_C5GREG,
    SETTING_UNUSED, /* takes what has no effect without a line or a radio */
    SETTING_COUNT,
};

/* Set the first three, and leave the rest zero. It holds PINs, so wipe it. */
struct at_session {
    struct modem_sim *sim;
    void (*send)(void *context, bytes_t text);
    void *context;
    note_sink *trace; /* is told each line, in either direction; may be NULL */
    bool is_refused;  /* the peer is no AT client, and is to be hung up on */
    uint8_t settings[SETTING_COUNT];
    bool watches_card, has_unlocked; /* for +SIMSTATE */
    bool in_response, is_too_long;
    size_t len;
    uint8_t line[AT_LINE_MAX];
};

struct at_row;
typedef enum at_result at_handler(struct at_session *session, const struct at_command *command,
                                  const struct at_row *row);

struct at_row {
    const char *name; /* NULL ends a table */
    unsigned forms;   /* besides the test form, which every extended command has */
    size_t most;      /* values */
    at_handler *handle;
    const char *test; /* what the test form says after the name; may be NULL */
    const char *text; /* for the handler */
    enum at_setting setting;
    uint8_t max; /* of the setting */
};

/* A line of a command's response. */
void at_say(struct at_session *session, const char *format, ...) PRINTF_LIKE(2, 3);
/* The same, ending in `bytes` as a string of hex. */
void at_say_hex(struct at_session *session, const char *start, bytes_t bytes);
/* Ends the response of a command, and of the line. */
void at_end_response(struct at_session *session);
void at_finish(struct at_session *session, enum at_result result);

#endif
