/* Status words (TS 102 221 10.2.1, TS 31.102 7.3.1). */
#ifndef APDU_STATUS_H
#define APDU_STATUS_H

#include "vusim/types.h"

typedef vusim_sw sw_t;

enum {
    SW_OK = 0x9000,
    SW_MORE_DATA = 0x6100, /* + the count waiting */
    SW_WARNING = 0x6200,
    SW_END_REACHED = 0x6282,
    SW_FILE_DEACTIVATED = 0x6283,
    SW_FILE_TERMINATED = 0x6285,
    SW_MORE_BLOCKS = 0x62F1,
    SW_TRIES_LEFT = 0x63C0, /* + the count */
    SW_BLOCKS_EXPECTED = 0x63F1,
    SW_EXECUTION_ERROR = 0x6400,
    SW_MEMORY_PROBLEM = 0x6581,
    SW_WRONG_LENGTH = 0x6700,
    SW_CHANNEL_NOT_SUPPORTED = 0x6881,
    SW_SECURE_MESSAGING = 0x6882,
    SW_NOT_ALLOWED = 0x6900,
    SW_WRONG_STRUCTURE = 0x6981,
    SW_SECURITY_NOT_SATISFIED = 0x6982,
    SW_BLOCKED = 0x6983,
    SW_DATA_INVALIDATED = 0x6984,
    SW_CONDITIONS_NOT_SATISFIED = 0x6985,
    SW_NO_EF_SELECTED = 0x6986,
    SW_APPLET_SELECT_FAILED = 0x6999,
    SW_WRONG_DATA = 0x6A80,
    SW_FUNCTION_NOT_SUPPORTED = 0x6A81,
    SW_FILE_NOT_FOUND = 0x6A82,
    SW_RECORD_NOT_FOUND = 0x6A83,
    SW_NO_SPACE = 0x6A84,
    SW_WRONG_P1_P2 = 0x6A86,
    SW_LC_INCONSISTENT = 0x6A87,
    SW_DATA_NOT_FOUND = 0x6A88,
    SW_FILE_EXISTS = 0x6A89,
    SW_DF_NAME_EXISTS = 0x6A8A,
    SW_WRONG_OFFSET = 0x6B00,
    SW_WRONG_LE = 0x6C00, /* + the right length */
    SW_INS_NOT_SUPPORTED = 0x6D00,
    SW_CLA_NOT_SUPPORTED = 0x6E00,
    SW_TECHNICAL_PROBLEM = 0x6F00,
    SW_PROACTIVE = 0x9100, /* + the length of the command that waits */
    SW_TOOLKIT_BUSY = 0x9300,
    SW_GSM_MEMORY_PROBLEM = 0x9240, /* the GSM SIM's are in TS 51.011 9.4 */
    SW_GSM_NO_EF = 0x9400,
    SW_GSM_OUT_OF_RANGE = 0x9402,
    SW_GSM_NOT_FOUND = 0x9404,
    SW_GSM_WRONG_FILE = 0x9408,
    SW_GSM_NO_CHV = 0x9802,
    SW_GSM_NOT_ALLOWED = 0x9804,
    SW_GSM_CHV_STATUS = 0x9808,
    SW_GSM_INVALIDATED = 0x9810,
    SW_GSM_BLOCKED = 0x9840,
    SW_MAXIMUM_REACHED = 0x9850,
    SW_WRONG_MAC = 0x9862,
    SW_CONTEXT_NOT_SUPPORTED = 0x9864,
    SW_GSM_ERROR_DATA = 0x9E00, /* + the count waiting, after an SMS-PP download that failed */
    SW_GSM_MORE_DATA = 0x9F00,  /* + the count waiting */
};

static inline uint8_t sw1(sw_t sw)
{
    return (uint8_t)(sw >> 8);
}

static inline uint8_t sw2(sw_t sw)
{
    return (uint8_t)sw;
}

/* 9000, or 91xx in its place. */
static inline bool sw_is_ok(sw_t sw)
{
    return sw == SW_OK || sw1(sw) == sw1(SW_PROACTIVE);
}

/* Success or a warning: the command took effect. */
static inline bool sw_completed(sw_t sw)
{
    return (sw1(sw) >= 0x90 && sw1(sw) <= 0x92) || (sw1(sw) >= 0x61 && sw1(sw) <= 0x63);
}

/* Whether GET RESPONSE is to follow, on a UICC or on a GSM SIM. */
static inline bool sw_announces_data(sw_t sw)
{
    return sw1(sw) == sw1(SW_MORE_DATA) || sw1(sw) == sw1(SW_GSM_MORE_DATA) ||
           sw1(sw) == sw1(SW_GSM_ERROR_DATA);
}

/* What a GSM SIM says where a UICC says `sw`. */
sw_t gsm_status(sw_t sw);

/* Never NULL. A count in SW2 is left for the caller to print. */
const char *sw_meaning(sw_t sw);

#endif
