/* What the writer of a remote script and the card that runs it agree on (TS 102 226 5). */
#ifndef APPLET_OTA_FORMATS_H
#define APPLET_OTA_FORMATS_H

#include "apdu/apdu.h"
#include "fs/catalog.h"

/* TS 101 220 7.2 */
enum {
    TAG_SCRIPT = 0xAA,
    TAG_ANSWER = 0xAB,
    TAG_OPEN_SCRIPT = 0xAE, /* of indefinite length */
    TAG_OPEN_ANSWER = 0xAF,
    TAG_SCRIPT_COMMAND = 0x22,
    TAG_SCRIPT_RESPONSE = 0x23,
    TAG_EXECUTED = 0x80,
    TAG_IMMEDIATE_ACTION = 0x81,
    TAG_ERROR_ACTION = 0x82,
    TAG_CHAINING = 0x83,
    TAG_BAD_FORMAT = 0x90,

    LENGTH_INDEFINITE = 0x80,
    SW_CUT_OFF = 0x62F1,
};

/* Whether P3 of the command with this header is an Le, and not the length of its data. */
bool remote_takes_le(const uint8_t header[APDU_HEADER_LEN]);
/* Whether the file says who the subscriber is, so that no notification will do (TS 31.111 6.4.7.1,
 * 6.4.7.7). `row` may be NULL. */
bool refresh_takes_reset(const struct catalog_entry *row);

#endif
