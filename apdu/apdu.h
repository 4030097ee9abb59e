/* Command APDUs (TS 102 221 10.1). */
#ifndef APDU_APDU_H
#define APDU_APDU_H

#include "apdu/status.h"
#include "base/bytes.h"
#include "vusim/applet.h"

typedef struct vusim_apdu apdu_t;

enum {
    APDU_HEADER_LEN = 4,
    APDU_COMMAND_MAX = APDU_HEADER_LEN + 1 + 255 + 1,
    APDU_DATA_MAX = 256,                   /* in one response */
    APDU_RESPONSE_MAX = APDU_DATA_MAX + 2, /* with its status word */
    APDU_EXTENDED_MAX = 0xFFFF,            /* in one response to a command with an extended Le */
    APDU_ATR_MAX = 33,
};

/* The class byte less its channel and secure messaging bits. */
enum apdu_class {
    CLA_ISO = 0x00,
    CLA_UICC = 0x80,
    CLA_GSM = 0xA0, /* TS 51.011 9.2; it has neither */
};

enum instruction {
    INS_DEACTIVATE_FILE = 0x04,
    INS_TERMINAL_PROFILE = 0x10,
    INS_FETCH = 0x12,
    INS_TERMINAL_RESPONSE = 0x14,
    INS_VERIFY_PIN = 0x20,
    INS_CHANGE_PIN = 0x24,
    INS_DISABLE_PIN = 0x26,
    INS_ENABLE_PIN = 0x28,
    INS_UNBLOCK_PIN = 0x2C,
    INS_INCREASE = 0x32,
    INS_ACTIVATE_FILE = 0x44,
    INS_MANAGE_CHANNEL = 0x70,
    INS_SUSPEND_UICC = 0x76,
    INS_GET_IDENTITY = 0x78,
    INS_GET_CHALLENGE = 0x84,
    INS_AUTHENTICATE = 0x88,
    INS_SEARCH_RECORD = 0xA2,
    INS_SELECT = 0xA4,
    INS_TERMINAL_CAPABILITY = 0xAA,
    INS_READ_BINARY = 0xB0,
    INS_READ_RECORD = 0xB2,
    INS_GET_RESPONSE = 0xC0,
    INS_ENVELOPE = 0xC2,
    INS_RETRIEVE_DATA = 0xCB,
    INS_RESIZE_FILE = 0xD4,
    INS_UPDATE_BINARY = 0xD6,
    INS_SET_DATA = 0xDB,
    INS_UPDATE_RECORD = 0xDC,
    INS_CREATE_FILE = 0xE0,
    INS_DELETE_FILE = 0xE4,
    INS_STATUS = 0xF2,
};

/* Splits a command of any of the four cases, with short or extended lengths; `apdu->data` points
 * into `command`. Anything but SW_OK is the answer to give. */
sw_t apdu_parse(bytes_t command, apdu_t *apdu);

/* Lengths of two bytes follow a 00 (ISO/IEC 7816-3 12.1.3). */
static inline bool apdu_is_extended(bytes_t command)
{
    return command.len >= APDU_HEADER_LEN + 3 && command.data[APDU_HEADER_LEN] == 0;
}

/* `apdu` is what apdu_parse() made of `command`. */
static inline bool apdu_has_extended_le(bytes_t command, const apdu_t *apdu)
{
    return apdu_is_extended(command) &&
           (apdu->data.len == 0 || command.len > APDU_HEADER_LEN + 3 + apdu->data.len);
}

/* The channel that a class byte names, and the class byte for a channel (10.1.1). */
uint8_t cla_channel(uint8_t cla);
uint8_t cla_on_channel(enum apdu_class cla, uint8_t channel);

/* After a command with the class byte `cla`: whether data waits, and the class to fetch it in. */
static inline bool sw_asks_for_get_response(sw_t sw, uint8_t cla)
{
    return cla == CLA_GSM ? sw_announces_data(sw) : sw1(sw) == sw1(SW_MORE_DATA);
}

static inline uint8_t cla_of_get_response(uint8_t cla)
{
    return cla == CLA_GSM ? CLA_GSM : cla_on_channel(CLA_ISO, cla_channel(cla));
}

#endif
