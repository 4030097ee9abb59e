#include "sim/lab/terminal/faults.h"

#include "sim/support/parse.h"

_Static_assert(FAULT_COUNT <= 8 * sizeof(fault_set), "each fault needs a bit");

static const struct {
    const char *name, *description;
} rows[FAULT_COUNT] = {
    [FAULT_SKIPS_ROUTING_INDICATOR] = {"skips-routing-indicator",
                                       "never reads EF.Routing_Indicator, and sends 0"},
    [FAULT_SKIPS_CALC_INFO] = {"skips-calc-info",
                               "never reads EF.SUCI_Calc_Info, and uses the null scheme"},
    [FAULT_CACHES_IMSI] = {"caches-imsi", "reads EF.IMSI only when first switched on"},
    [FAULT_IGNORES_SERVICE_125] = {"ignores-service-125",
                                   "calculates the SUCI itself when the USIM should"},
    [FAULT_ASSUMES_2_DIGIT_MNC] = {"assumes-2-digit-mnc", "ignores the MNC length in EF.AD"},
    [FAULT_IGNORES_PRIORITY] = {"ignores-priority",
                                "takes profile A wherever it stands in the list"},
    [FAULT_STOPS_AT_UNKNOWN_SCHEME] = {"stops-at-unknown-scheme",
                                       "falls back to the null scheme, not to the next listed"},
    [FAULT_REFUSES_COMPRESSED_KEY] = {"refuses-compressed-key",
                                      "takes a compressed profile B key for no key"},
    [FAULT_MISLABELS_NULL_SCHEME] = {"mislabels-null-scheme",
                                     "without a key, sends the clear MSIN under the listed scheme"},
    [FAULT_KEY_INDEX_AS_ID] = {"key-index-as-id", "sends the key index for the key identifier"},
    [FAULT_SWAPS_MSIN_NIBBLES] = {"swaps-msin-nibbles", "codes the MSIN high nibble first"},
    [FAULT_SWAPS_ROUTING_NIBBLES] = {"swaps-routing-nibbles",
                                     "reads the routing indicator 17 as 71"},
    [FAULT_BLANK_ROUTING_INDICATOR] = {"blank-routing-indicator",
                                       "codes the default routing indicator as FF FF"},
    [FAULT_FIXED_EPHEMERAL_KEY] = {"fixed-ephemeral-key", "uses one ephemeral key for every SUCI"},
    [FAULT_NEVER_STORES_SUCI] = {"never-stores-suci", "sends a fresh SUCI while T3519 runs"},
    [FAULT_REUSES_SUCI_AFTER_T3519] = {"reuses-suci-after-t3519",
                                       "keeps the stored SUCI when T3519 expires"},
    [FAULT_KEEPS_SUCI_AFTER_ACCEPT] = {"keeps-suci-after-accept",
                                       "lets T3519 run on after a registration accept"},
    [FAULT_KEEPS_GUTI_AFTER_REJECT] = {"keeps-guti-after-reject",
                                       "keeps its 5G-GUTI after an authentication reject"},
    [FAULT_KEEPS_GUTI_AFTER_SUPI_CHANGE] = {"keeps-guti-after-supi-change",
                                            "uses the 5G-GUTI that another SUPI was given"},
    [FAULT_SKIPS_LOCI_UPDATE] = {"skips-loci-update", "never writes EF.5GS3GPPLOCI"},
    [FAULT_FORGETS_GUTI] = {"forgets-guti",
                            "loses the 5G-GUTI at power-off if the USIM cannot hold it"},
    [FAULT_OMITS_LAST_TAI] = {"omits-last-tai", "leaves out the last visited registered TAI"},
    [FAULT_NULL_SCHEME_ON_RETRANSMISSION] = {"null-scheme-on-retransmission",
                                             "repeats its request with the SUPI in the clear"},
    [FAULT_NULL_SCHEME_IN_CONTAINER] = {"null-scheme-in-container",
                                        "has the SUPI in the clear in its request's container"},
    [FAULT_OLD_GUTI_IN_CONTAINER] = {"old-guti-in-container",
                                     "has an earlier 5G-GUTI in its request's container"},
    [FAULT_IMSI_SUCI_AS_NAI] = {"imsi-suci-as-nai", "sends an IMSI's SUCI in NAI form"},
    [FAULT_PADS_MSIN] = {"pads-msin", "adds a byte FF to the MSIN before it conceals it"},
    [FAULT_READS_ONLY_AT_FIRST_START] =
        {"reads-only-at-first-start", "resets and reads the card twice at first, and never again"},
    [FAULT_IGNORES_NSWO_CONTEXT] = {"ignores-nswo-context",
                                    "makes its WLAN identity of the SUCI for 5G"},
    [FAULT_ALTERS_CHALLENGE] = {"alters-challenge", "gives the card another RAND than it got"},
    [FAULT_ALTERS_RESPONSE] = {"alters-response", "answers with another RES than the card's"},
    [FAULT_HIDES_SYNCH_FAILURE] = {"hides-synch-failure",
                                   "reports a wrong MAC where the card gave AUTS"},
    [FAULT_SKIPS_AUTH_KEYS] = {"skips-auth-keys", "never reads or writes EF.5GAUTHKEYS"},
    [FAULT_SKIPS_CONTEXT_UPDATE] = {"skips-context-update", "never writes EF.5GS3GPPNSC"},
    [FAULT_KEEPS_CONTEXT_AFTER_SUPI_CHANGE] = {"keeps-context-after-supi-change",
                                               "uses one SUPI's security context for the next"},
    [FAULT_IGNORES_REFRESH] = {"ignores-refresh", "says that a REFRESH is done, and reads nothing"},
    [FAULT_KEEPS_HOME_KEYS] = {"keeps-home-keys",
                               "does not read EF.SUCI_Calc_Info again when a REFRESH names it"},
};

const char *fault_name(enum fault fault)
{
    return rows[fault].name;
}

const char *fault_description(enum fault fault)
{
    return rows[fault].description;
}

bool fault_add(fault_set *faults, const char *name, struct vusim_error *err)
{
    struct suggestion nearest = {.typed = name};
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++) {
        if (strcmp(rows[fault].name, name) == 0) {
            *faults |= fault_bit(fault);
            return true;
        }
        suggestion_offer(&nearest, rows[fault].name);
    }
    return bad_input(err, "there is no fault %s; the nearest is %s", name, nearest.best);
}
