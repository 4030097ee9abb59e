/* The APDUs in a dialogue with a modem (TS 27.007 8.17), as a terminal program or a daemon logs it.
 */
#ifndef SIM_SCRIPT_MODEM_LOG_H
#define SIM_SCRIPT_MODEM_LOG_H

#include "apdu/apdu.h"
#include "sim/script/statement.h"
#include "sim/support/error.h"

/* All zero at the start. */
struct modem_log {
    bool is_log;      /* lines that are no commands are the modem's talk */
    bool is_mixed;    /* with a script's commands, so that such a line is rather a mistake */
    bool has_answers; /* so a command that comes twice without one is its echo */
    bool in_reply;    /* to a command that is passed over */
    size_t unanswered_len;
    uint8_t unanswered[APDU_COMMAND_MAX];
};

/* Learns from the start of a file whether it is a log. */
void modem_log_preview(struct modem_log *log, bytes_t head);
/* NEXT_END for a line that is not the log's. `is_command` says that it could be a script's. A line
 * that is passed over leaves the statement as it is. */
enum next modem_log_parse(struct modem_log *log, const char *line, bool is_command,
                          const struct draft *draft, struct vusim_error *err);

#endif
