/* What a card asks of a terminal that offers everything, as it starts. */
#ifndef SIM_DIAGNOSE_SHOW_TOOLKIT_H
#define SIM_DIAGNOSE_SHOW_TOOLKIT_H

#include <jansson.h>
#include <stdio.h>

#include "sim/transport/local.h"

/* A list of proactive commands, each with its `command` in hex and its `meaning`. They come from a
 * copy of the card, which is told that it asks too much. NULL on failure. */
json_t *toolkit_describe(const struct fs *fs, const struct card_options *options,
                         struct vusim_error *err);
void toolkit_print(FILE *out, const json_t *commands);

#endif
