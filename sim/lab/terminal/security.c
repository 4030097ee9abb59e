#include "sim/lab/terminal/security.h"

#include "base/secret.h"
#include "crypto/kdf5g.h"
#include "sim/codec/nas/eap.h"

enum {
    SEPARATION_BIT = 0x80, /* in the first octet of AMF (TS 33.501 6.1.3.2) */
};

/* One challenge on its way through the card. */
struct exchange_with_card {
    bytes_t rand, autn;
    char name[NETWORK_NAME_SIZE];
    bytes_t supi; /* without its prefix */
    uint8_t auts_buffer[AKA_AUTS_MAX];
    struct writer auts;
    uint8_t cause; /* of a refusal, or 0 */
};

static bool ask_card(struct terminal_security *security, struct usim_access *usim,
                     struct exchange_with_card *e, struct vusim_error *err)
{
    security->has_new_keys = false;
    if (!(e->autn.data[AKA_SQN_LEN] & SEPARATION_BIT)) {
        e->cause = CAUSE_SEPARATION_BIT_CLEAR;
        return true;
    }
    if (!access_authenticate(usim, e->rand, e->autn, &security->keys, &e->auts, err))
        return false;
    bytes_copy(security->rand, e->rand);
    security->has_new_keys = security->keys.res.len > 0;
    e->cause = security->has_new_keys ? 0
               : e->auts.len > 0      ? CAUSE_SYNCH_FAILURE
                                      : CAUSE_MAC_FAILURE;
    return true;
}

/* 5.4.1.3.3 and 5.4.1.3.6 */
static bool answer_5g_aka(struct terminal_security *security, const struct exchange_with_card *e,
                          bytes_t abba, struct writer *answer)
{
    if (e->cause != 0) {
        nas_put(answer, &(struct nas_message){NAS_AUTHENTICATION_FAILURE, .octet = e->cause,
                                              .ie[IE_AUTS] = writer_bytes(&e->auts)});
        return true;
    }
    uint8_t res_star[KDF5G_RES_STAR_LEN] = {0}, k_ausf[KDF_KEY_LEN];
    const bool ok = kdf5g_res_star(&security->keys, e->name, e->rand.data, res_star) &&
                    kdf5g_k_ausf(&security->keys, e->name, e->autn.data, k_ausf) &&
                    kdf5g_k_amf_from_k_ausf(k_ausf, e->name, e->supi, abba, security->new_k_amf);
    nas_put(answer,
            &(struct nas_message){NAS_AUTHENTICATION_RESPONSE, .ie[IE_RES] = BYTES_OF(res_star)});
    WIPE(k_ausf);
    return ok;
}

/* 5.4.1.2.2.3 and 5.4.1.2.2.4; RFC 9048 3.1 and 3.2 */
static bool answer_eap(struct terminal_security *security, const struct exchange_with_card *e,
                       const struct eap_packet *request, bytes_t abba, struct writer *answer)
{
    static const uint8_t unable_to_process[] = {0, 0};
    struct eap_packet response = {EAP_RESPONSE, request->id, EAP_AKA_PRIME,
                                  EAP_AUTHENTICATION_REJECT};
    struct eap_keys keys;
    bool ok = true;
    if (e->cause == CAUSE_SYNCH_FAILURE) {
        response.subtype = EAP_SYNCHRONISATION_FAILURE;
        response.at[EAP_AT_AUTS] = writer_bytes(&e->auts);
        response.at[EAP_AT_KDF] = request->at[EAP_AT_KDF];
    } else if (e->cause == 0) {
        ok = kdf_eap_aka_prime(&security->keys, bytes_of_text(e->name), e->autn.data, e->supi,
                               &keys) &&
             kdf5g_k_amf_from_k_ausf(keys.k_ausf, e->name, e->supi, abba, security->new_k_amf);
        security->has_new_keys = ok && eap_mac_verifies(request, keys.k_aut);
        response.subtype = security->has_new_keys ? EAP_CHALLENGE : EAP_CLIENT_ERROR;
        if (security->has_new_keys)
            response.at[EAP_AT_RES] = aka_bytes(&security->keys.res);
        else
            response.at[EAP_AT_CLIENT_ERROR] = BYTES_OF(unable_to_process);
    }
    uint8_t buffer[128];
    struct writer packet = WRITER_ON(buffer);
    ok = ok && eap_put(&packet, &response, security->has_new_keys ? keys.k_aut : NULL);
    nas_put(answer, &(struct nas_message){NAS_AUTHENTICATION_RESPONSE,
                                          .ie[IE_EAP] = writer_bytes(&packet)});
    WIPE(keys);
    return ok;
}

bool security_answer_challenge(struct terminal_security *security,
                               const struct terminal_standing *standing,
                               const struct nas_message *request, struct writer *answer,
                               struct vusim_error *err)
{
    struct eap_packet eap = {0};
    const bool is_eap = request->ie[IE_EAP].len > 0;
    if (is_eap && (eap_parse(request->ie[IE_EAP], &eap) || eap.method != EAP_AKA_PRIME ||
                   eap.subtype != EAP_CHALLENGE))
        return true;
    const char *dash = strchr(standing->supi, '-');
    struct exchange_with_card e = {is_eap ? eap.at[EAP_AT_RAND] : request->ie[IE_RAND],
                                   is_eap ? eap.at[EAP_AT_AUTN] : request->ie[IE_AUTN],
                                   .supi = bytes_of_text(dash ? dash + 1 : standing->supi)};
    e.auts = WRITER_ON(e.auts_buffer);
    if (e.rand.len != AKA_RAND_LEN || e.autn.len <= AKA_SQN_LEN || e.autn.len > AKA_AUTN_MAX)
        return true;
    tai_network_name(standing->cell, e.name);
    if (is_eap && (bytes_number(eap.at[EAP_AT_KDF]) != 1 ||
                   !bytes_equal(eap.at[EAP_AT_KDF_INPUT], bytes_of_text(e.name)))) {
        security->has_new_keys = false;
        e.cause = CAUSE_MAC_FAILURE;
    } else if (!ask_card(security, standing->usim, &e, err)) {
        return false;
    }
    return (is_eap ? answer_eap(security, &e, &eap, request->ie[IE_ABBA], answer)
                   : answer_5g_aka(security, &e, request->ie[IE_ABBA], answer)) ||
           out_of_memory(err);
}

/* 5.4.2.3 and 5.4.2.5 */
uint8_t security_take_command(struct terminal_security *security, bytes_t coded,
                              const struct nas_message *command)
{
    static const uint8_t capability[] = {TERMINAL_CAPABILITY};
    const bytes_t replayed = command->ie[IE_SECURITY_CAPABILITY];
    const uint8_t *k_amf = security->has_new_keys ? security->new_k_amf : security->k_amf;
    struct nas_security trial = security->nas;
    const bool verifies =
        (security->has_new_keys
             ? nas_security_start(&trial, NAS_5GS, k_amf, command->octet)
             : security->is_active && nas_security_select(&trial, k_amf, command->octet)) &&
        nas_algorithm_is_implemented(trial.ciphering) &&
        nas_unprotect(&trial, NAS_DOWNLINK, coded, &(struct writer){0}).integrity ==
            INTEGRITY_VERIFIED;
    /* Some cores add the octets for EPS, empty. */
    const bool replays = bytes_start_with(replayed, BYTES_OF(capability)) &&
                         bytes_all(bytes_from(replayed, sizeof capability), 0);
    if (verifies && replays) {
        memmove(security->k_amf, k_amf, sizeof security->k_amf);
        security->nas = trial;
        security->key_set = nas_key_set(command);
        security->is_active = true;
        security->has_new_keys = false;
    }
    WIPE(trial);
    return !replays ? CAUSE_CAPABILITIES_MISMATCH : verifies ? 0 : CAUSE_SECURITY_MODE_REJECTED;
}

bool security_open(struct terminal_security *security, bytes_t coded, struct writer *room,
                   struct nas_message *message)
{
    struct nas_envelope envelope;
    if (nas_open(NAS_5GS, coded, &envelope))
        return false;
    if (envelope.header == HEADER_PROTECTED_NEW)
        return !nas_parse(coded, message) && message->type == NAS_SECURITY_MODE_COMMAND;
    if (envelope.header == HEADER_PLAIN)
        return !security->is_active && !nas_parse(coded, message) &&
               message->type != NAS_REGISTRATION_ACCEPT;
    if (!security->is_active)
        return false;
    const struct nas_unprotected opened = nas_unprotect(&security->nas, NAS_DOWNLINK, coded, room);
    return opened.integrity == INTEGRITY_VERIFIED && !nas_parse(opened.plain, message);
}
