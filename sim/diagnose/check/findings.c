#include "sim/diagnose/check/findings.h"

#define SETTING(name) " In a store: vusim set STORE " name "=..."

const struct finding_kind finding_kinds[FINDING_COUNT] = {
    [FINDING_NO_USIM] = {"no-usim", SEVERITY_MISTAKE,
                         "Use a card with a USIM application; a 2G SIM cannot register in 5G."},
    [FINDING_SERVICE_TABLE_MISSING] = {"service-table-missing", SEVERITY_MISTAKE,
                                       "Create or activate ADF.USIM/EF.UST."},
    [FINDING_IMSI_MISSING] =
        {"imsi-missing", SEVERITY_MISTAKE,
         "Write the IMSI, or turn service 130 on and write EF.SUPI_NAI." SETTING("imsi")},
    [FINDING_IMSI_MALFORMED] =
        {"imsi-malformed", SEVERITY_MISTAKE,
         "Write a length byte, then the first digit above a 9 (odd count) or a 1 (even), then "
         "swapped pairs: 001010123456789 is 08 09 10 10 10 32 54 76 98."},
    [FINDING_MNC_LENGTH_INVALID] = {"mnc-length-invalid", SEVERITY_MISTAKE,
                                    "Set byte 4 of EF.AD to 02 or 03." SETTING("mnc_length")},
    [FINDING_MNC_LENGTH_UNUSUAL] = {"mnc-length-unusual", SEVERITY_WARNING,
                                    "Make byte 4 of EF.AD agree with the core's MNC." SETTING(
                                        "mnc_length")},
    [FINDING_IMSI_WITH_NAI] = {"imsi-with-nai", SEVERITY_MISTAKE,
                               "Delete or deactivate EF.IMSI, or turn service 130 off."},
    [FINDING_NAI_INVALID] = {"nai-invalid", SEVERITY_MISTAKE,
                             "Write username@realm to EF.SUPI_NAI under tag 80, 81 or 82, or turn "
                             "service 130 off." SETTING("nai")},
    [FINDING_IMSI_REPEATED] = {"imsi-repeated", SEVERITY_MISTAKE,
                               "Give each card an IMSI of its own."},
    [FINDING_ICCID_MALFORMED] =
        {"iccid-malformed", SEVERITY_WARNING,
         "Write the digits in swapped pairs, filled with F: 8988... is 98 88 ...." SETTING(
             "iccid")},
    [FINDING_ICCID_CHECK_DIGIT] = {"iccid-check-digit", SEVERITY_NOTE,
                                   "Look for a typing error; few terminals mind."},
    [FINDING_SERVICE_FILE_MISSING] =
        {"service-file-missing", SEVERITY_WARNING,
         "Create or activate the file, or turn its service off in EF.UST."},
    [FINDING_PIN1_BLOCKED] =
        {"pin1-blocked", SEVERITY_MISTAKE,
         "Send UNBLOCK PIN with the PUK; if that is blocked too, make the card anew."},
    [FINDING_CODE_BLOCKED] =
        {"code-blocked", SEVERITY_WARNING,
         "UNBLOCK PIN with its PUK frees a PIN; nothing frees a PUK or an ADM key."},
    [FINDING_CODE_LAST_TRY] = {"code-last-try", SEVERITY_WARNING,
                               "Present the right value once, which restores all its tries."},
    [FINDING_CREDENTIALS_MISSING] = {"credentials-missing", SEVERITY_WARNING,
                                     "Give K and OPc." SETTING("auth.k=... auth.opc")},
    [FINDING_TEST_KEYS] =
        {"test-keys", SEVERITY_NOTE,
         "Outside a lab, set your own auth.k, and a pair from 'vusim suci keygen'."},
    [FINDING_SUPI_IN_CLEAR] =
        {"supi-in-clear", SEVERITY_WARNING,
         "To conceal it, turn service 124 on and list profile A or B first, with its key." SETTING(
             "suci.calculated_by=... suci.schemes")},
    [FINDING_SERVICE_125_WITHOUT_124] = {"service-125-without-124", SEVERITY_MISTAKE,
                                         "Turn service 124 on as well. In a store: vusim set STORE "
                                         "'services.enable=[124]'"},
    [FINDING_ROUTING_INDICATOR_MISSING] = {"routing-indicator-missing", SEVERITY_MISTAKE,
                                           "Write it, as F0 FF 00 00 if the network has none. Some "
                                           "modems turn 5G off without it." SETTING(
                                               "suci.routing_indicator")},
    [FINDING_ROUTING_INDICATOR_MALFORMED] =
        {"routing-indicator-malformed", SEVERITY_MISTAKE,
         "Write one to four digits in swapped pairs, filled with F: 17 is 71 FF 00 00."},
    [FINDING_CALC_INFO_MISSING] = {"calc-info-missing", SEVERITY_MISTAKE,
                                   "Write the schemes and keys, or A0 02 00 00 for the null "
                                   "scheme. Some modems turn 5G off without them." SETTING(
                                       "suci.schemes")},
    [FINDING_CALC_INFO_MALFORMED] = {"calc-info-malformed", SEVERITY_MISTAKE,
                                     "Write A0 with pairs of scheme and key index, then A1 with 80 "
                                     "(key id) and 81 (key) for each key." SETTING("suci.schemes")},
    [FINDING_CALC_INFO_UNREADABLE] = {"calc-info-unreadable", SEVERITY_MISTAKE,
                                      "Give the file an access rule that allows READ under PIN1."},
    [FINDING_KEYS_MISPLACED] =
        {"keys-misplaced", SEVERITY_MISTAKE,
         "Keep the keys in DF.SAIP with service 125 on, and in DF.5GS with it off." SETTING(
             "suci.calculated_by")},
    [FINDING_KEYS_READABLE] = {"keys-readable", SEVERITY_WARNING,
                               "Delete, deactivate or blank the copy in DF.5GS, and let only ADM "
                               "read the one in DF.SAIP."},
    [FINDING_SCHEME_UNKNOWN] = {"scheme-unknown", SEVERITY_WARNING,
                                "Use 0 for the null scheme, 1 for profile A and 2 for profile B, "
                                "unless the operator has its own."},
    [FINDING_NULL_SCHEME_FIRST] = {"null-scheme-first", SEVERITY_WARNING,
                                   "List the null scheme last: the first supported entry wins."},
    [FINDING_SCHEME_WITHOUT_KEY] =
        {"scheme-without-key", SEVERITY_MISTAKE,
         "Set its key index to the key's place in the key list, counted from 1."},
    [FINDING_KEY_INDEX_PAST_LIST] = {"key-index-past-list", SEVERITY_MISTAKE,
                                     "A key index is a place in the key list, counted from 1, and "
                                     "not a key id. Correct it, or add the key."},
    [FINDING_KEY_OTHER_PROFILE] = {"key-other-profile", SEVERITY_MISTAKE,
                                   "Point the entry at its own key: profile A (1) takes 32 bytes, "
                                   "and profile B (2) 33 or 65."},
    [FINDING_KEY_INVALID] = {"key-invalid", SEVERITY_MISTAKE,
                             "Write the public key again, as 'vusim suci keygen' prints it."},
    [FINDING_KEY_ID_ZERO] = {"key-id-zero", SEVERITY_MISTAKE,
                             "Give the key an id from 1 to 255, the same as in the core."},
    [FINDING_KEY_ID_REPEATED] = {"key-id-repeated", SEVERITY_MISTAKE,
                                 "Give each key an id of its own, the same as in the core."},
    [FINDING_KEY_COMPRESSED] = {"key-compressed", SEVERITY_NOTE,
                                "If a physical card refuses it, store all 65 bytes."},
    [FINDING_KEY_ID_DIFFERS] =
        {"key-id-differs", SEVERITY_MISTAKE,
         "Give the card the core's key id. In free5GC that is the key's place in SuciProfile."},
    [FINDING_KEY_NOT_A_PAIR] =
        {"key-not-a-pair", SEVERITY_MISTAKE,
         "Put that public key on the card, or give the core the private key of the card's."},
    [FINDING_KEY_SAME_AS_CARD] = {"key-same-as-card", SEVERITY_MISTAKE,
                                  "Give --key the core's private key. If this is it, put its "
                                  "public key on the card instead."},
    [FINDING_KEY_NOT_USED] =
        {"key-not-used", SEVERITY_WARNING,
         "Give the core the key that the card uses as well, or list this one first."},
    [FINDING_KEY_NOT_COMPARED] =
        {"key-not-compared", SEVERITY_MISTAKE,
         "Mend the other findings, put the public key on the card, or give --key the core's key."},
    [FINDING_NO_SUCI] = {"no-suci", SEVERITY_MISTAKE, "Mend the file that is named."},
    [FINDING_GET_IDENTITY_FAILED] =
        {"get-identity-failed", SEVERITY_MISTAKE,
         "The status word does not name the cause. Mend any other finding, and see that "
         "DF.SAIP/EF.SUCI_Calc_Info holds schemes and keys; if the card cannot calculate, turn "
         "service 125 off."},
    [FINDING_GET_IDENTITY_DISAGREES] = {"get-identity-disagrees", SEVERITY_MISTAKE,
                                        "Reset the card and check again; if it stays so, the card "
                                        "may take its SUCI from other files."},
    [FINDING_FILE_UNREADABLE] = {"file-unreadable", SEVERITY_MISTAKE,
                                 "A terminal must be able to read it under PIN1. 'read' in 'vusim "
                                 "run' shows the card's answer; look at the file's access rule."},
    [FINDING_FILE_UNKNOWN] = {"file-unknown", SEVERITY_WARNING,
                              "Export the whole card with PIN1 and ADM1 verified, or check the "
                              "card itself with --reader."},
    [FINDING_K_UNKNOWN] =
        {"k-unknown", SEVERITY_NOTE,
         "To authenticate as this subscriber, add --set auth.k=... and --set auth.opc=..."},
    [FINDING_TEST_OPC] =
        {"test-opc", SEVERITY_WARNING,
         "Give the core's OPc or OP as well, with --set auth.opc=... or auth.op=..." SETTING(
             "auth.opc")},
};
