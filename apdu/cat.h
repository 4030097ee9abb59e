/* The Card Application Toolkit's coding, for both ends (TS 102 223, TS 101 220 7.1.1 and 7.2). */
#ifndef APDU_CAT_H
#define APDU_CAT_H

#include "apdu/tlv.h"

enum {
    CAT_COMMAND_MAX = 255, /* a whole proactive command, which 91xx must be able to announce */
    CAT_DETAILS_LEN = 3,
    CAT_REQUIRED = 0x80, /* in a tag: comprehension required */
};

/* The BER-TLV around a proactive command or an ENVELOPE's objects. */
enum cat_template {
    CAT_PROACTIVE = 0xD0,
    CAT_SMS_PP_DOWNLOAD = 0xD1,
    CAT_CELL_BROADCAST = 0xD2,
    CAT_MENU_SELECTION = 0xD3,
    CAT_CALL_CONTROL = 0xD4,
    CAT_MO_SMS_CONTROL = 0xD5,
    CAT_EVENT_DOWNLOAD = 0xD6,
    CAT_TIMER_EXPIRATION = 0xD7,
};

/* Without CAT_REQUIRED. */
enum cat_tag {
    CAT_TAG_DETAILS = 0x01,
    CAT_TAG_DEVICES = 0x02,
    CAT_TAG_RESULT = 0x03,
    CAT_TAG_DURATION = 0x04,
    CAT_TAG_ALPHA = 0x05,
    CAT_TAG_ADDRESS = 0x06,
    CAT_TAG_SMS_TPDU = 0x0B,
    CAT_TAG_TEXT = 0x0D,
    CAT_TAG_ITEM = 0x0F,
    CAT_TAG_ITEM_ID = 0x10,
    CAT_TAG_RESPONSE_LENGTH = 0x11,
    CAT_TAG_FILE_LIST = 0x12,
    CAT_TAG_HELP_REQUEST = 0x15,
    CAT_TAG_DEFAULT_TEXT = 0x17,
    CAT_TAG_EVENT_LIST = 0x19,
    CAT_TAG_TIMER_ID = 0x24,
    CAT_TAG_AID = 0x2F,
};

/* 9.4 */
enum cat_type {
    CAT_REFRESH = 0x01,
    CAT_MORE_TIME = 0x02,
    CAT_POLL_INTERVAL = 0x03,
    CAT_POLLING_OFF = 0x04,
    CAT_SET_UP_EVENT_LIST = 0x05,
    CAT_SEND_SHORT_MESSAGE = 0x13,
    CAT_PLAY_TONE = 0x20,
    CAT_DISPLAY_TEXT = 0x21,
    CAT_GET_INKEY = 0x22,
    CAT_GET_INPUT = 0x23,
    CAT_SELECT_ITEM = 0x24,
    CAT_SET_UP_MENU = 0x25,
    CAT_PROVIDE_LOCAL_INFORMATION = 0x26,
    CAT_TIMER_MANAGEMENT = 0x27,
};

/* The qualifier of REFRESH (8.6). */
enum cat_refresh {
    CAT_REFRESH_INIT_AND_ALL_FILES = 0x00,
    CAT_REFRESH_FILES = 0x01,
    CAT_REFRESH_INIT_AND_FILES = 0x02,
    CAT_REFRESH_INIT = 0x03,
    CAT_REFRESH_UICC_RESET = 0x04,
    CAT_REFRESH_APPLICATION_RESET = 0x05,
    CAT_REFRESH_SESSION_RESET = 0x06,
    CAT_REFRESH_STEERING = 0x07,
};

/* 8.7 */
enum cat_device {
    CAT_KEYPAD = 0x01,
    CAT_DISPLAY = 0x02,
    CAT_UICC = 0x81,
    CAT_TERMINAL = 0x82,
    CAT_NETWORK = 0x83,
};

/* 8.12 */
enum cat_result {
    CAT_DONE = 0x00,
    CAT_DONE_AND_READ_MORE = 0x03,
    CAT_USER_QUIT = 0x10,
    CAT_USER_WENT_BACK = 0x11,
    CAT_NO_RESPONSE = 0x12,
    CAT_HELP_WANTED = 0x13,
    CAT_TERMINAL_BUSY = 0x20,
    CAT_NETWORK_BUSY = 0x21,
    CAT_BEYOND_TERMINAL = 0x30,
    CAT_TYPE_NOT_UNDERSTOOD = 0x31,
    CAT_DATA_NOT_UNDERSTOOD = 0x32,
    CAT_VALUES_MISSING = 0x36,
};

struct cat_details {
    uint8_t number, type, qualifier;
};

/* As tlv_next(), for COMPREHENSION-TLV. The tag comes without its "comprehension required" bit. */
enum tlv_result cat_next(bytes_t *rest, struct tlv *object);
bool cat_find(bytes_t objects, uint32_t tag, bytes_t *value);
/* The first byte of the value; false if there is none. */
bool cat_find_byte(bytes_t objects, uint32_t tag, uint8_t *value);
bool cat_find_details(bytes_t objects, struct cat_details *details);
bool cat_well_formed(bytes_t objects);
/* Opens a proactive command or an ENVELOPE's data; false unless it is one template of whole
 * objects. */
bool cat_open(bytes_t data, struct tlv *template);

/* With "comprehension required". */
void cat_put(struct writer *w, uint8_t tag, bytes_t value);
void cat_put_details(struct writer *w, struct cat_details details);
void cat_put_devices(struct writer *w, uint8_t from, uint8_t to);

/* Whether a terminal profile has a bit; bytes count from 1, as in 5.2. */
static inline bool cat_profile_has(bytes_t profile, size_t byte, uint8_t mask)
{
    return byte > 0 && bytes_number(bytes_slice(profile, byte - 1, 1)) & mask;
}

bool cat_profile_offers(bytes_t profile, uint8_t type, uint8_t qualifier);
/* `event` is coded as in an event list (8.25). */
bool cat_profile_reports(bytes_t profile, uint8_t event);
/* NULL for a type that TS 102 223 does not have. */
const char *cat_type_name(uint8_t type);
const char *cat_event_name(uint8_t event);

#endif
