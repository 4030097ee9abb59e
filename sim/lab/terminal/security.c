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
    bytes_copy(security->rand, e->rand);
    security->rand[0] ^= has_fault(usim->faults, FAULT_ALTERS_CHALLENGE);
    if (!access_authenticate(usim, BYTES_OF(security->rand), e->autn, &security->keys, &e->auts,
                             err))
        return false;
    security->keys.res.data[0] ^= has_fault(usim->faults, FAULT_ALTERS_RESPONSE);
    if (has_fault(usim->faults, FAULT_HIDES_SYNCH_FAILURE))
        e->auts.len = 0;
    security->has_new_keys = security->keys.res.len > 0;
    e->cause = security->has_new_keys ? 0
               : e->auts.len > 0      ? CAUSE_SYNCH_FAILURE
                                      : CAUSE_MAC_FAILURE;
    return true;
}

static bool derive_from_k_ausf(struct terminal_security *security,
                               const struct exchange_with_card *e, bytes_t abba)
{
    security->update_counter = 0;
    return kdf5g_k_seaf(security->k_ausf, e->name, security->k_seaf) &&
           kdf5g_k_amf(security->k_seaf, e->supi, abba, security->new_k_amf);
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
    uint8_t res_star[KDF5G_RES_STAR_LEN] = {0};
    const bool ok = kdf5g_res_star(&security->keys, e->name, e->rand.data, res_star) &&
                    kdf5g_k_ausf(&security->keys, e->name, e->autn.data, security->k_ausf) &&
                    derive_from_k_ausf(security, e, abba);
    nas_put(answer,
            &(struct nas_message){NAS_AUTHENTICATION_RESPONSE, .ie[IE_RES] = BYTES_OF(res_star)});
    return ok;
}

/* 5.4.1.2.2.3 and 5.4.1.2.2.4; RFC 9048 3.1 and 3.2 */
static bool answer_eap(struct terminal_security *security, const struct exchange_with_card *e,
                       const struct eap_packet *request, bytes_t abba, struct writer *answer)
{
    static const uint8_t unable_to_process[] = {0, 0};
    struct eap_packet response = {EAP_RESPONSE, request->id, EAP_AKA_PRIME,
                                  EAP_AUTHENTICATION_REJECT};
    struct eap_keys keys = {0};
    bool ok = true;
    if (e->cause == CAUSE_SYNCH_FAILURE) {
        response.subtype = EAP_SYNCHRONISATION_FAILURE;
        response.at[EAP_AT_AUTS] = writer_bytes(&e->auts);
        response.at[EAP_AT_KDF] = request->at[EAP_AT_KDF];
    } else if (e->cause == 0) {
        ok = kdf_eap_aka_prime(&security->keys, bytes_of_text(e->name), e->autn.data, e->supi,
                               &keys);
        memcpy(security->k_ausf, keys.k_ausf, sizeof security->k_ausf);
        ok = ok && derive_from_k_ausf(security, e, abba);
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
    security->new_key_set = nas_key_set(request);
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
    const bool is_new = security->has_new_keys && nas_key_set(command) == security->new_key_set;
    const bool is_current = security->has_context && nas_key_set(command) == security->key_set;
    const uint8_t *k_amf = is_new ? security->new_k_amf : security->k_amf;
    struct nas_security trial = security->nas;
    const bool verifies =
        (is_new ? nas_security_start(&trial, NAS_5GS, k_amf, command->octet)
                : is_current && nas_security_select(&trial, k_amf, command->octet)) &&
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
        security->has_context = security->is_established = true;
        security->has_new_keys &= !is_new;
    }
    WIPE(trial);
    return !replays ? CAUSE_CAPABILITIES_MISMATCH : verifies ? 0 : CAUSE_SECURITY_MODE_REJECTED;
}

bool security_restore(struct terminal_security *security, const struct stored_context *stored)
{
    if (!stored->is_valid || (stored->algorithms & 0x0F) != ALGORITHM_AES ||
        !nas_algorithm_is_implemented(stored->algorithms >> 4))
        return true;
    security->has_context =
        nas_security_start(&security->nas, NAS_5GS, stored->k_amf, stored->algorithms);
    security->key_set = stored->key_set;
    memcpy(security->k_amf, stored->k_amf, sizeof security->k_amf);
    memcpy(security->nas.next_count, stored->next_count, sizeof stored->next_count);
    return security->has_context;
}

void security_keep(const struct terminal_security *security, struct stored_context *stored)
{
    *stored = (struct stored_context){0};
    if (!security->has_context)
        return;
    *stored = (struct stored_context){
        true, security->key_set, (uint8_t)(security->nas.ciphering << 4 | security->nas.integrity)};
    memcpy(stored->k_amf, security->k_amf, sizeof stored->k_amf);
    memcpy(stored->next_count, security->nas.next_count, sizeof stored->next_count);
}

/* 4.4.5 */
bool security_protect(struct terminal_security *security, bytes_t plain, struct writer *uplink)
{
    if (plain.len == 0 || !security->has_context) {
        put_bytes(uplink, plain);
        return true;
    }
    const enum nas_header header = plain.data[2] == NAS_SECURITY_MODE_COMPLETE ? HEADER_CIPHERED_NEW
                                   : security->is_established                  ? HEADER_CIPHERED
                                                                               : HEADER_PROTECTED;
    return nas_protect(&security->nas, NAS_UPLINK, header, plain, uplink);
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
        return !security->is_established && !nas_parse(coded, message) &&
               message->type != NAS_REGISTRATION_ACCEPT;
    if (!security->has_context)
        return false;
    const struct nas_unprotected opened = nas_unprotect(&security->nas, NAS_DOWNLINK, coded, room);
    security->is_established |= opened.integrity == INTEGRITY_VERIFIED;
    return opened.integrity == INTEGRITY_VERIFIED && !nas_parse(opened.plain, message);
}
