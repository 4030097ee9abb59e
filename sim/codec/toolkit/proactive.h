/* Proactive commands and their responses, as a terminal has them (TS 102 223 6.6, 6.8). */
#ifndef SIM_CODEC_TOOLKIT_PROACTIVE_H
#define SIM_CODEC_TOOLKIT_PROACTIVE_H

#include "apdu/cat.h"

struct proactive {
    struct cat_details details; /* all zero if it has none */
    bytes_t objects;            /* all of them, for cat_find() */
    bytes_t whole;
};

/* False unless it is a whole command with its details and devices. */
bool proactive_parse(bytes_t data, struct proactive *command);
/* The data of TERMINAL RESPONSE; `more` is whole objects. A result that must have a cause gets "no
 * specific cause". */
void proactive_put_response(struct writer *w, struct cat_details details, uint8_t result,
                            bytes_t more);

/* The paths of a REFRESH's file list, for proactive_next_file(); empty if it has no list. */
bytes_t proactive_files(const struct proactive *command);
/* Takes the next path, which starts with 3F00 (8.18). */
bool proactive_next_file(bytes_t *files, bytes_t *path);

#endif
