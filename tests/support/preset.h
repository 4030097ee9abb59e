/* A preset as a running card. */
#ifndef TESTS_SUPPORT_PRESET_H
#define TESTS_SUPPORT_PRESET_H

#include "sim/transport/link.h"

/* `changes` is a profile in YAML to apply to it, or NULL. The caller closes the link. */
struct link *preset_card(const char *name, const char *changes);

/* The contents of a file of ADF.USIM, or with `df` of a DF in it, through APDUs; NULL if the card
 * refuses. */
const char *preset_file_hex(struct link *card, uint16_t df, uint16_t fid);

#endif
