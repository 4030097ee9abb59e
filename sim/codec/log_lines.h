/* What one line of a core's or a terminal's log says of a registration. */
#ifndef SIM_CODEC_LOG_LINES_H
#define SIM_CODEC_LOG_LINES_H

#include "applet/usim/suci.h"
#include "sim/codec/nas/message.h"

enum log_event {
    LOG_NOTHING,
    LOG_REQUEST,
    LOG_CHALLENGE,
    LOG_ANSWER,
    LOG_AUTHENTICATION_FAILURE, /* the terminal's */
    LOG_RESPONSE_WRONG,
    LOG_MODE_REJECT,
    LOG_HOME_KEY_WRONG,
    LOG_SUBSCRIBER_UNKNOWN,
    LOG_AUTS_WRONG,
    LOG_AUTHENTICATION_REJECT,
    LOG_REJECT,
    LOG_ACCEPT,
};

struct log_line {
    enum log_event event;
    const char *words; /* by which the event was known */
    bool is_eps;
    uint8_t cause; /* 0 if it gives none */

    /* Whom it is about, as far as it says. */
    bool has_suci;
    struct suci suci;
    char supi[32]; /* "imsi-…" */
    char tag[48];  /* the program's own name for the terminal */
};

/* It removes colour codes and no-break spaces from `text`. */
void log_line_read(char *text, struct log_line *line);

#endif
