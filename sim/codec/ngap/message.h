/* What we take from a message of NGAP (TS 38.413) or of its forerunner S1AP (TS 36.413). The system
 * tells them apart, and NGAP's words stand for both. */
#ifndef SIM_CODEC_NGAP_MESSAGE_H
#define SIM_CODEC_NGAP_MESSAGE_H

#include "sim/codec/nas/identity.h"
#include "sim/codec/nas/message.h"

enum {
    NGAP_PORT = 38412, /* TS 38.412 7, TS 36.412 7 */
    NGAP_PPID = 60,
    S1AP_PORT = 36412,
    S1AP_PPID = 18,
    NGAP_NAS_MAX = 17, /* one for each of 16 sessions or bearers, and the message's own */
};

#define NGAP_NO_ID UINT64_MAX

/* The procedures that bear on following a terminal, in either protocol. */
enum ngap_procedure {
    NGAP_OTHER,
    NGAP_SETUP,
    NGAP_RESET,
    NGAP_RAN_UPDATE,
    NGAP_ERROR_INDICATION,
    NGAP_INITIAL_UE_MESSAGE,
    NGAP_DOWNLINK_NAS,
    NGAP_UPLINK_NAS,
    NGAP_NAS_NON_DELIVERY, /* its NAS message is a downlink one, given back */
    NGAP_CONTEXT_SETUP,
    NGAP_CONTEXT_MODIFICATION,
    NGAP_CONTEXT_RELEASE_REQUEST,
    NGAP_CONTEXT_RELEASE,
    NGAP_HANDOVER_PREPARATION, /* with the source node */
    NGAP_HANDOVER_ALLOCATION,  /* with the target node */
    NGAP_HANDOVER_NOTIFY,
    NGAP_PATH_SWITCH,
};

enum ngap_outcome {
    NGAP_INITIATING,
    NGAP_SUCCESSFUL,
    NGAP_UNSUCCESSFUL,
};

enum ngap_sender {
    SENDER_UNKNOWN,
    SENDER_RAN, /* the gNB or eNB */
    SENDER_CORE,
};

/* Each is NGAP_NO_ID if absent. */
struct ngap_ue_ids {
    uint64_t core; /* the AMF's or MME's id for the terminal */
    uint64_t ran;
};

enum ngap_cause_group {
    GROUP_NONE, /* the message has no cause */
    GROUP_RADIO,
    GROUP_TRANSPORT,
    GROUP_NAS,
    GROUP_PROTOCOL,
    GROUP_MISC,
    GROUP_LATER, /* one that a later release added */
};

struct ngap_cause {
    enum ngap_cause_group group;
    uint32_t value;
};

/* NGAP and S1AP have a three-digit MNC in the order of its digits (TS 38.413 9.3.3.5), and NAS has
 * the last digit first. Everything but their coded messages is in NAS's order. */
static inline void ngap_reorder_plmn(uint8_t plmn[3], bool for_nas)
{
    const unsigned first = plmn[1] >> 4, second = plmn[2] & 0x0FU, third = plmn[2] >> 4;
    if (first == 0x0F)
        return;
    plmn[1] = (uint8_t)((for_nas ? third : second) << 4 | (plmn[1] & 0x0F));
    plmn[2] = (uint8_t)(for_nas ? second << 4 | first : first << 4 | third);
}

/* An S-NSSAI as NAS has it: SST, and perhaps three octets of SD. */
struct slice {
    uint8_t coded[4];
    uint8_t len;
};

/* Its bytes point into what was parsed, and are empty if absent. */
struct ngap_message {
    enum nas_system system; /* NAS_EPS for S1AP */
    enum ngap_procedure procedure;
    enum ngap_outcome outcome;
    uint8_t code;            /* the procedure's, in its own protocol */
    const char *name;        /* "InitialUEMessage"; never NULL */
    enum ngap_sender sender; /* unknown where either side may send it */

    struct ngap_ue_ids ids;
    uint64_t source_core_id; /* of a path switch request, which has no `ids.core`; or NGAP_NO_ID */
    uint64_t new_core_id;    /* of a context modification, or NGAP_NO_ID */
    size_t nas_count;
    bytes_t nas[NGAP_NAS_MAX]; /* in the message's order */

    bool has_tai, has_s_tmsi, has_guami;
    bool non_3gpp;          /* the terminal's location is not a cell */
    bool context_requested; /* the gNB asks for a context setup */
    /* The terminal's, or the first that a node supports. S1AP's two octets of TAC follow a zero. */
    struct tai tai;
    struct slice slice; /* the first that a gNB supports there */
    uint64_t s_tmsi;    /* as s_tmsi_decode() and eps_s_tmsi_decode() give it */
    uint8_t guami[6];   /* PLMN and AMF identifier; of a setup response, the first */
    struct ngap_cause cause;
    bytes_t node_name;    /* the sender's, as it came: it need not be printable */
    bytes_t security_key; /* K_gNB or K_eNB, which is a secret */
    bool resets_all;
    bytes_t reset; /* for ngap_each_reset() */
};

#endif
