/* The card's own commands, which every application has. */
#include "applet/uicc/uicc.h"

#include "applet/toolkit/toolkit.h"

/* TS 102 221 11.1.16, 11.1.23.1 */
static sw_t needs_application(struct vusim_call *call, const apdu_t *apdu)
{
    return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                        apdu->ins == INS_GET_IDENTITY
                            ? "no USIM is selected on this channel"
                            : "no USIM or ISIM is selected on this channel");
}

// clang-format off
static const struct command commands[] = {
    /* TS 102 221 */
    {CLA_ISO,  INS_SELECT,              CASE_2 | CASE_4, NEEDS_NOTHING, uicc_select_file},         /* 11.1.1 */
    {CLA_ISO,  INS_READ_BINARY,         CASE_2,          NEEDS_NOTHING, uicc_read_binary},         /* 11.1.3 */
    {CLA_ISO,  INS_READ_RECORD,         CASE_2,          NEEDS_NOTHING, uicc_read_record},         /* 11.1.5 */
    {CLA_UICC, INS_STATUS,              CASE_2,          NEEDS_NOTHING, uicc_status},              /* 11.1.2 */
    {CLA_ISO,  INS_UPDATE_BINARY,       CASE_3,          NEEDS_NOTHING, uicc_update_binary},       /* 11.1.4 */
    {CLA_ISO,  INS_UPDATE_RECORD,       CASE_3,          NEEDS_NOTHING, uicc_update_record},       /* 11.1.6 */
    {CLA_ISO,  INS_SEARCH_RECORD,       CASE_4,          NEEDS_NOTHING, uicc_search_record},       /* 11.1.7 */
    {CLA_UICC, INS_INCREASE,            CASE_4,          NEEDS_NOTHING, uicc_increase},            /* 11.1.8 */
    {CLA_ISO,  INS_VERIFY_PIN,          CASE_1 | CASE_3, NEEDS_NOTHING, uicc_verify_pin},          /* 11.1.9 */
    {CLA_ISO,  INS_CHANGE_PIN,          CASE_3,          NEEDS_NOTHING, uicc_change_pin},          /* 11.1.10 */
    {CLA_ISO,  INS_DISABLE_PIN,         CASE_3,          NEEDS_NOTHING, uicc_switch_pin},          /* 11.1.11 */
    {CLA_ISO,  INS_ENABLE_PIN,          CASE_3,          NEEDS_NOTHING, uicc_switch_pin},          /* 11.1.12 */
    {CLA_ISO,  INS_UNBLOCK_PIN,         CASE_1 | CASE_3, NEEDS_NOTHING, uicc_unblock_pin},         /* 11.1.13 */
    {CLA_ISO,  INS_DEACTIVATE_FILE,     CASE_1 | CASE_3, NEEDS_NOTHING, uicc_switch_file},         /* 11.1.14 */
    {CLA_ISO,  INS_ACTIVATE_FILE,       CASE_1 | CASE_3, NEEDS_NOTHING, uicc_switch_file},         /* 11.1.15 */
    {CLA_ISO,  INS_AUTHENTICATE,        CASE_4,          NEEDS_NOTHING, needs_application},        /* 11.1.16 */
    {CLA_ISO,  INS_MANAGE_CHANNEL,      CASE_2,          NEEDS_NOTHING, uicc_manage_channel},      /* 11.1.17 */
    {CLA_ISO,  INS_GET_CHALLENGE,       CASE_2,          NEEDS_NOTHING, uicc_get_challenge},       /* 11.1.18 */
    {CLA_UICC, INS_TERMINAL_CAPABILITY, CASE_3,          NEEDS_NOTHING, uicc_terminal_capability}, /* 11.1.19 */
    {CLA_UICC, INS_SUSPEND_UICC,        CASE_3 | CASE_4, NEEDS_NOTHING, uicc_suspend},             /* 11.1.22 */
    {CLA_UICC, INS_GET_IDENTITY,        CASE_2,          NEEDS_NOTHING, needs_application},        /* 11.1.23 */
    {CLA_UICC, INS_TERMINAL_PROFILE,    CASE_3,          NEEDS_NOTHING, toolkit_terminal_profile}, /* 11.2.1 */
    {CLA_UICC, INS_ENVELOPE,            CASE_3 | CASE_4, NEEDS_NOTHING, toolkit_envelope},         /* 11.2.2 */
    {CLA_UICC, INS_FETCH,               CASE_2,          NEEDS_NOTHING, toolkit_fetch},            /* 11.2.3 */
    {CLA_UICC, INS_TERMINAL_RESPONSE,   CASE_3,          NEEDS_NOTHING, toolkit_terminal_response}, /* 11.2.4 */
    {CLA_UICC, INS_RETRIEVE_DATA,       CASE_2 | CASE_4, NEEDS_NOTHING, uicc_retrieve_data},       /* 11.3.1 */
    {CLA_UICC, INS_SET_DATA,            CASE_3,          NEEDS_NOTHING, uicc_set_data},            /* 11.3.2 */
    /* TS 102 222 */
    {CLA_ISO,  INS_CREATE_FILE,         CASE_3,          NEEDS_NOTHING, uicc_create_file},         /* 6.3 */
    {CLA_ISO,  INS_DELETE_FILE,         CASE_3,          NEEDS_NOTHING, uicc_delete_file},         /* 6.4 */
    {CLA_UICC, INS_RESIZE_FILE,         CASE_3,          NEEDS_NOTHING, uicc_resize_file},         /* 6.10 */
};
// clang-format on

static sw_t process(struct vusim_call *call, const apdu_t *apdu)
{
    return call_dispatch(call, commands, COUNT_OF(commands), apdu);
}

const struct vusim_applet uicc_applet = {
    .abi = VUSIM_APPLET_ABI,
    .name = "UICC",
    .deselect_size = FILE_SIZE_MAX, /* an object that SET DATA brings in blocks */
    .process = process,
};
