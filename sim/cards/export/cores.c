/* Subscribers as the cores keep them. Each gets OPc, never the operator's OP, and an AMF of 8000:
 * the separation bit that 4G and 5G demand (TS 33.501 6.1.3.2). */
#include "sim/cards/export/outgoing.h"

#include <inttypes.h>

#define ALL_BUT_THE_KEYS "the ICCID, the PINs, the SUCI settings or the files"
#define OPEN5GS_GIGABIT                                                                            \
    "{\"downlink\":{\"value\":1,\"unit\":3},\"uplink\":{\"value\":1,\"unit\":3}}"
#define FREE5GC_GIGABIT "{\"uplink\":\"1 Gbps\",\"downlink\":\"1 Gbps\"}"

/* Open5GS reads the SQN only if it is a 64-bit integer, which a plain number does not become. */
static bool put_open5gs(const struct outgoing *o, FILE *out, struct vusim_error *err)
{
    (void)err;
    const struct data_service *s = o->service;
    fprintf(out,
            "{\"schema_version\":1,\"imsi\":\"%s\",\"msisdn\":[],"
            "\"security\":{\"k\":\"%s\",\"op\":null,\"opc\":\"%s\",\"amf\":\"8000\","
            "\"sqn\":{\"$numberLong\":\"%" PRIu64 "\"}},\"ambr\":" OPEN5GS_GIGABIT ","
            "\"slice\":[{\"sst\":%d,%s%s%s\"default_indicator\":true,"
            "\"session\":[{\"name\":\"%s\",\"type\":3,\"ambr\":" OPEN5GS_GIGABIT ","
            "\"qos\":{\"index\":9,\"arp\":{\"priority_level\":8,\"pre_emption_capability\":1,"
            "\"pre_emption_vulnerability\":1}},\"pcc_rule\":[]}]}],"
            "\"access_restriction_data\":32,\"network_access_mode\":0,\"subscriber_status\":0,"
            "\"operator_determined_barring\":0,\"subscribed_rau_tau_timer\":12}\n",
            o->imsi, o->k, o->opc, o->sqn, s->sst ? s->sst : 1, s->sd[0] ? "\"sd\":\"" : "", s->sd,
            s->sd[0] ? "\"," : "", s->dnn);
    return true;
}

const struct format_writer open5gs_writer = {"Open5GS", ALL_BUT_THE_KEYS, .has_data_service = true,
                                             .put = put_open5gs};

/* What its web console takes, which fills all of a subscriber's collections. */
static bool put_free5gc(const struct outgoing *o, FILE *out, struct vusim_error *err)
{
    (void)err;
    const struct data_service *s = o->service;
    const int sst = s->sst ? s->sst : 1;
    const char *sd = s->sst ? s->sd : "010203";
    char slice[48], slice_key[16];
    snprintf(slice, sizeof slice, "{\"sst\":%d%s%s%s}", sst, sd[0] ? ",\"sd\":\"" : "", sd,
             sd[0] ? "\"" : "");
    snprintf(slice_key, sizeof slice_key, "%02x%s", (unsigned)sst, sd);
    fprintf(out,
            "{\"plmnID\":\"%.*s\",\"ueId\":\"imsi-%s\",\"AuthenticationSubscription\":{"
            "\"authenticationMethod\":\"5G_AKA\",\"authenticationManagementField\":\"8000\","
            "\"permanentKey\":{\"permanentKeyValue\":\"%s\"},\"opc\":{\"opcValue\":\"%s\"},"
            "\"milenage\":{\"op\":{\"opValue\":\"\"}},\"sequenceNumber\":\"%012" PRIx64 "\"},",
            3 + o->mnc_length, o->imsi, o->imsi, o->k, o->opc, o->sqn);
    fprintf(out,
            "\"AccessAndMobilitySubscriptionData\":{\"gpsis\":[\"\"],"
            "\"subscribedUeAmbr\":" FREE5GC_GIGABIT ",\"nssai\":{\"defaultSingleNssais\":[%s]}},"
            "\"SessionManagementSubscriptionData\":[{\"singleNssai\":%s,"
            "\"dnnConfigurations\":{\"%s\":{"
            "\"pduSessionTypes\":{\"defaultSessionType\":\"IPV4\","
            "\"allowedSessionTypes\":[\"IPV4\"]},"
            "\"sscModes\":{\"defaultSscMode\":\"SSC_MODE_1\"},"
            "\"5gQosProfile\":{\"5qi\":9,\"priorityLevel\":8,\"arp\":{\"priorityLevel\":8}},"
            "\"sessionAmbr\":" FREE5GC_GIGABIT "}}}],",
            slice, slice, s->dnn);
    fprintf(out,
            "\"SmfSelectionSubscriptionData\":{\"subscribedSnssaiInfos\":{\"%s\":{"
            "\"dnnInfos\":[{\"dnn\":\"%s\"}]}}},\"AmPolicyData\":{\"subscCats\":[\"free5gc\"]},"
            "\"SmPolicyData\":{\"smPolicySnssaiData\":{\"%s\":{\"snssai\":%s,"
            "\"smPolicyDnnData\":{\"%s\":{\"dnn\":\"%s\"}}}}}}\n",
            slice_key, s->dnn, slice_key, slice, s->dnn, s->dnn);
    return true;
}

const struct format_writer free5gc_writer = {"free5GC",
                                             ALL_BUT_THE_KEYS,
                                             .has_mnc_length = true,
                                             .has_data_service = true,
                                             .short_imsis =
                                                 "its web console puts zeros before it in a POST",
                                             .put = put_free5gc};

/* OAI's own rows have K a second time, as protectionParameterId. */
static bool put_oai(const struct outgoing *o, FILE *out, struct vusim_error *err)
{
    (void)err;
    fprintf(out,
            "INSERT INTO `AuthenticationSubscription` (`ueid`, `authenticationMethod`, "
            "`encPermanentKey`, `protectionParameterId`, `sequenceNumber`, "
            "`authenticationManagementField`, `algorithmId`, `encOpcKey`, `supi`) VALUES "
            "('%s', '5G_AKA', '%s', '%s', '{\"sqn\": \"%012" PRIx64 "\", "
            "\"sqnScheme\": \"NON_TIME_BASED\", \"lastIndexes\": {\"ausf\": 0}}', '8000', "
            "'milenage', '%s', '%s');\n",
            o->imsi, o->k, o->k, o->sqn, o->opc, o->imsi);
    return true;
}

const struct format_writer oai_writer = {"OAI", ALL_BUT_THE_KEYS, .put = put_oai};

/* srsEPC wants an OPc for the test algorithm too, and does not use it. */
static bool put_srsepc(const struct outgoing *o, FILE *out, struct vusim_error *err)
{
    (void)err;
    if (o->is_first)
        fputs("# Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc\n", out);
    fprintf(out, "ue%s,%s,%s,%s,opc,%s,8000,%012" PRIx64 ",9,dynamic\n", o->imsi,
            o->algorithm == AKA_XOR ? "xor" : "mil", o->imsi, o->k,
            o->opc[0] ? o->opc : "00000000000000000000000000000000", o->sqn);
    return true;
}

const struct format_writer srsepc_writer = {"srsEPC", ALL_BUT_THE_KEYS, .has_xor = true,
                                            .short_imsis = "it reads every IMSI as 15 digits",
                                            .put = put_srsepc};
