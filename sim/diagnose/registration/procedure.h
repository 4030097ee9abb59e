/* What the NAS messages of one connection mean for its terminal and its attempt. */
#ifndef SIM_DIAGNOSE_REGISTRATION_PROCEDURE_H
#define SIM_DIAGNOSE_REGISTRATION_PROCEDURE_H

#include "sim/diagnose/registration/terminals.h"

/* What the connections of a run have in common. */
struct watch_state {
    struct known_keys *keys;
    struct attempts *attempts;
    struct terminals terminals;
    const char *file;
};

/* One message, as far as it could be read. */
struct read_message {
    struct listed_message listed;
    bytes_t coded;
    bytes_t plain;       /* with its container deciphered too; empty if it could not be */
    const char *problem; /* as nas_parse() returned it */
    struct nas_message nas;
};

void procedure_take(struct watch_state *state, struct connection *connection,
                    struct read_message *message);
/* Closes the attempt that is under way, if one is. `why` ends a sentence: "the capture ends". */
void procedure_break_off(struct watch_state *state, struct connection *connection, const char *why);

#endif
