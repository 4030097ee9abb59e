/* Follows every terminal through NGAP and S1AP, reading its NAS messages as far as the keys allow.
 */
#ifndef SIM_DIAGNOSE_REGISTRATION_WATCH_H
#define SIM_DIAGNOSE_REGISTRATION_WATCH_H

#include "sim/codec/capture/signalling.h"
#include "sim/diagnose/registration/procedure.h"

/* Each NAS message, whether or not it is part of an attempt. All is valid during the call. */
typedef void watched_sink(void *context, const struct signalling *record,
                          const struct connection *connection, const struct read_message *message);

/* Set `state.keys`, `state.attempts` and any sinks, and leave the rest zero. It stays in place. */
struct watch {
    struct watch_state state;
    watched_sink *sink;
    void *context;
    note_sink *notes;
    size_t setup_failures;
};

/* A signalling_sink for a `struct watch`, whose `state.file` names the file. */
bool watch_take(void *context, const struct signalling *record, struct vusim_error *err);
/* Ends the connections and attempts of a file. Registered terminals stay, for the next. */
void watch_end_file(struct watch *watch);
void watch_free(struct watch *watch);

#endif
