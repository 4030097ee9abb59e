#include "sim/codec/log_lines.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/codec/nas/causes.h"
#include "sim/codec/suci/scan.h"

enum {
    /* Where a line's cause is, in place of a fixed one. */
    IN_DECIMAL = 0x100, /* the first number after the words */
    IN_HEX,
    BY_NAME,
    FIXED_MASK = 0xFF,
};

/* The first row that fits counts. */
// clang-format off
static const struct phrase {
    const char *words;
    enum log_event event;
    unsigned cause;
    bool is_eps;
} phrases[] = {
    /* Open5GS */
    {"in INVALID-STATE", LOG_NOTHING},
    {"INFO: Registration request", LOG_REQUEST},
    {"] Attach request", LOG_REQUEST, 0, true},
    {"] Registration complete", LOG_ACCEPT},
    {"] Attach complete", LOG_ACCEPT, 0, true},
    {"] Registration reject [", LOG_REJECT, IN_DECIMAL},
    {"] Attach reject [OGS_NAS_EMM_CAUSE:", LOG_REJECT, IN_DECIMAL, true},
    {"] Authentication reject", LOG_AUTHENTICATION_REJECT},
    {"Authentication failure(MAC failure)", LOG_AUTHENTICATION_FAILURE, CAUSE_MAC_FAILURE},
    {"Authentication failure(Synch failure", LOG_AUTHENTICATION_FAILURE, CAUSE_SYNCH_FAILURE},
    {"Authentication failure(Non-", LOG_AUTHENTICATION_FAILURE, CAUSE_SEPARATION_BIT_CLEAR},
    {"] MAC failure", LOG_RESPONSE_WRONG},
    {"Security mode reject : ", LOG_MODE_REJECT, BY_NAME},
    {"MAC-tag not matched", LOG_HOME_KEY_WRONG},
    {"HNET PKI Value Not Ava", LOG_HOME_KEY_WRONG},
    {"Cannot find SUPI in DB", LOG_SUBSCRIBER_UNKNOWN},
    {"Re-synch MAC failed", LOG_AUTS_WRONG},
    /* free5GC */
    {"Handle Registration Request", LOG_REQUEST},
    {"Send Authentication Request", LOG_CHALLENGE},
    {"Handle Authentication Response", LOG_ANSWER},
    {"Cause: Mac Failure", LOG_AUTHENTICATION_FAILURE, CAUSE_MAC_FAILURE},
    {"Cause: Synch Failure", LOG_AUTHENTICATION_FAILURE, CAUSE_SYNCH_FAILURE},
    {"Cause: Non-5G Authentication", LOG_AUTHENTICATION_FAILURE, CAUSE_SEPARATION_BIT_CLEAR},
    {"HRES* Validation Failure", LOG_RESPONSE_WRONG},
    {"Handle Security Mode Reject", LOG_MODE_REJECT},
    {"decryption MAC failed", LOG_HOME_KEY_WRONG},
    {"Send Authentication Reject", LOG_AUTHENTICATION_REJECT},
    {"Send Registration Reject", LOG_REJECT},
    {"Send Registration Accept", LOG_ACCEPT},
    /* UERANSIM */
    {"Sending Initial Registration", LOG_REQUEST},
    {"Sending Mobility Registration", LOG_REQUEST},
    {"Sending Periodic Registration", LOG_REQUEST},
    {"Authentication Request received", LOG_CHALLENGE},
    {"Security Mode Command received", LOG_ANSWER},
    {"Failure due to SQN out of range", LOG_AUTHENTICATION_FAILURE, CAUSE_SYNCH_FAILURE},
    {"Sending Authentication Failure with cause [", LOG_AUTHENTICATION_FAILURE, BY_NAME},
    {"Rejecting Security Mode Command with cause [", LOG_MODE_REJECT, BY_NAME},
    {"Authentication Reject received", LOG_AUTHENTICATION_REJECT},
    {" Registration failed [", LOG_REJECT, BY_NAME},
    {" Registration is successful", LOG_ACCEPT},
    /* srsUE and srsEPC */
    {"Generating registration request", LOG_REQUEST},
    {"Handling Registration Accept", LOG_ACCEPT},
    {"Handling Registration Reject", LOG_REJECT},
    {"Handling Authentication Reject", LOG_AUTHENTICATION_REJECT},
    {"Requesting IMSI attach", LOG_REQUEST, 0, true},
    {"Requesting GUTI attach", LOG_REQUEST, 0, true},
    {"Attach request -- IMSI", LOG_REQUEST, 0, true},
    {"Network authentication successful", LOG_ANSWER},
    {"UE Authentication Accepted", LOG_ANSWER},
    {"Network authentication failure", LOG_AUTHENTICATION_FAILURE, CAUSE_MAC_FAILURE},
    {"MAC code failure", LOG_AUTHENTICATION_FAILURE, CAUSE_MAC_FAILURE},
    {"Network authentication synchronization failure", LOG_AUTHENTICATION_FAILURE, CAUSE_SYNCH_FAILURE},
    {"Failure -- Synchronization Failure", LOG_AUTHENTICATION_FAILURE, CAUSE_SYNCH_FAILURE},
    {"Non-EPS authentication unacceptable", LOG_AUTHENTICATION_FAILURE, CAUSE_SEPARATION_BIT_CLEAR},
    {"UE Authentication Rejected", LOG_AUTHENTICATION_REJECT, 0, true},
    {"Received Authentication Reject", LOG_AUTHENTICATION_REJECT, 0, true},
    {"User not found. IMSI", LOG_SUBSCRIBER_UNKNOWN, 0, true},
    {"Received Attach Reject. Cause=", LOG_REJECT, IN_HEX, true},
    {"Network attach successful", LOG_ACCEPT, 0, true},
    {"Unpacked Attached Complete Message", LOG_ACCEPT, 0, true},
};

/* As UERANSIM spells them; each is the start of a name. */
static const struct {
    const char *name;
    uint8_t cause;
} cause_names[] = {
    {"ILLEGAL_UE", 3}, {"PEI_NOT", 5}, {"ILLEGAL_ME", 6}, {"FIVEG_SERVICES", 7}, {"UE_IDENTITY_CANNOT", 9},
    {"IMPLICIT", 10}, {"PLMN_NOT", 11}, {"TA_NOT", 12}, {"ROAMING_NOT", 13}, {"NO_SUIT", 15},
    {"MAC_FAILURE", 20}, {"SYNCH_FAILURE", 21}, {"CONGESTION", 22}, {"UE_SECURITY_CAP", 23},
    {"SEC_MODE_REJECTED", 24}, {"NON_5G_AUTH", 26}, {"N1_MODE", 27}, {"RESTRICTED_SERVICE", 28},
    {"NGKSI_ALREADY", 71}, {"NON_3GPP_ACCESS", 72}, {"SERVING_NETWORK_NOT", 73}, {"PAYLOAD_NOT", 90},
    {"SEMANTICALLY", 95}, {"INVALID_MANDATORY", 96}, {"MESSAGE_TYPE_NON", 97}, {"MESSAGE_TYPE_NOT", 98},
    {"INFORMATION_ELEMENT", 99}, {"CONDITIONAL_IE", 100}, {"MESSAGE_NOT", 101}, {"UNSPECIFIED_PROTOCOL", 111},
};
// clang-format on

static uint8_t number_at(const char *text, int base)
{
    const unsigned long number = strtoul(text, NULL, base);
    return number <= UINT8_MAX ? (uint8_t)number : 0;
}

static uint8_t cause_after(const char *rest, unsigned where)
{
    if (where <= FIXED_MASK)
        return (uint8_t)where;
    if (where != BY_NAME)
        return number_at(rest, where == IN_HEX ? 16 : 10);
    for (size_t i = 0; i < COUNT_OF(cause_names); i++)
        if (strncmp(rest, cause_names[i].name, strlen(cause_names[i].name)) == 0)
            return cause_names[i].cause;
    const char *numbered = strstr(rest, "Cause[");
    return numbered ? number_at(numbered + strlen("Cause["), 10) : 0;
}

static bool take_imsi(const char *digits, struct log_line *line)
{
    const size_t len = strspn(digits, "0123456789");
    if (len < 6 || len > IMSI_DIGITS_MAX || isalpha((unsigned char)digits[len]))
        return false;
    snprintf(line->supi, sizeof line->supi, "imsi-%.*s", (int)len, digits);
    return true;
}

/* After a label; or alone in brackets, as Open5GS's MME and UERANSIM start a line. */
static void find_supi(const char *text, struct log_line *line)
{
    static const char *const labels[] = {"imsi-", "IMSI", "["};
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        for (const char *at = text; (at = strstr(at, labels[i]));) {
            at += strlen(labels[i]);
            const char *digits = at + (i == 1 ? strspn(at, " :=[") : 0);
            const size_t len = strspn(digits, "0123456789");
            if ((i < 2 || (len >= 14 && (digits[len] == ']' || digits[len] == '|'))) &&
                take_imsi(digits, line))
                return;
        }
    }
}

/* free5GC's: [amf_ue_ngap_id:RU:1,AU:2(3GPP)], or earlier [AMF_UE_NGAP_ID:2]. */
static void find_tag(const char *text, struct log_line *line)
{
    const char *tag = strstr(text, ",AU:");
    tag = tag ? tag : strstr(text, "[AMF_UE_NGAP_ID:");
    if (tag) {
        tag = strchr(tag, ':') + 1;
        snprintf(line->tag, sizeof line->tag, "%.*s", (int)min_size(strspn(tag, "0123456789"), 20),
                 tag);
    }
}

/* A log that was copied from a web page has them. */
static void replace_no_break_spaces(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++, to++) {
        const bool is_one = strncmp(from, "\xC2\xA0", 2) == 0;
        *to = (char)(is_one ? ' ' : *from);
        from += is_one;
    }
    *to = '\0';
}

void log_line_read(char *text, struct log_line *line)
{
    replace_no_break_spaces(text);
    struct suci_scan scan = suci_scan_start(text, true);
    struct vusim_error ignored;
    line->has_suci = suci_scan_next(&scan, &line->suci, &ignored) == NEXT_ITEM;
    line->event = LOG_NOTHING;
    line->supi[0] = line->tag[0] = '\0';
    line->cause = 0;
    line->is_eps = strstr(text, "[emm]") != NULL;
    find_supi(text, line);
    find_tag(text, line);
    for (const struct phrase *phrase = phrases; phrase < phrases + COUNT_OF(phrases); phrase++) {
        const char *at = strstr(text, phrase->words);
        if (at) {
            line->event = phrase->event;
            line->words = phrase->words + strspn(phrase->words, "] ");
            line->is_eps |= phrase->is_eps;
            line->cause = cause_after(at + strlen(phrase->words), phrase->cause);
            return;
        }
    }
}
