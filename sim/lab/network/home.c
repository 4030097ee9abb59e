#include "sim/lab/network/home.h"

#include "base/secret.h"
#include "sim/codec/nas/eap.h"
#include "sim/codec/suci/forms.h"
#include "sim/diagnose/suci/reveal.h"
#include "sim/support/entropy.h"

enum {
    AMF_SEPARATION_BIT = 0x8000, /* TS 33.501 6.1.3.2 */
    SQN_STEP = 1 << 10,          /* the next SEQ, for any length of IND that a card can have */
};

const uint8_t network_abba[2] = {0x00, 0x00}; /* TS 33.501 A.7.1 */

bool home_network_reveal(const struct home_network *home, const struct suci *suci,
                         struct supi *supi, struct vusim_error *err)
{
    if (suci->scheme == SCHEME_NULL)
        return suci_reveal(suci, NULL, NULL, supi, err);
    if (!home->key || suci->key_id != home->key_id)
        return check_failed(err, "the home network has no key %u", suci->key_id);
    struct curves *curves = host_curves(home->crypto);
    return curves ? suci_reveal(suci, home->key, curves, supi, err) : out_of_memory(err);
}

struct vector {
    struct aka_keys keys;
    bytes_t autn, supi;
    char name[NETWORK_NAME_SIZE];
    uint8_t k_ausf[KDF_KEY_LEN];
};

/* TS 33.501 6.1.3.1 */
static bool put_eap_challenge(struct subscription *s, struct vector *v, struct writer *packet)
{
    static const uint8_t only_kdf[] = {0, 1}; /* RFC 9048 3.2 */
    struct eap_keys keys = {0};
    const struct eap_packet request = {EAP_REQUEST, ++s->eap_id, EAP_AKA_PRIME, EAP_CHALLENGE,
                                       .at = {[EAP_AT_RAND] = BYTES_OF(s->rand),
                                              [EAP_AT_AUTN] = v->autn,
                                              [EAP_AT_KDF] = BYTES_OF(only_kdf),
                                              [EAP_AT_KDF_INPUT] = bytes_of_text(v->name)}};
    const bool ok =
        kdf_eap_aka_prime(&v->keys, bytes_of_text(v->name), v->autn.data, v->supi, &keys) &&
        eap_put(packet, &request, keys.k_aut);
    s->expected = v->keys.res;
    memcpy(s->k_aut, keys.k_aut, sizeof s->k_aut);
    memcpy(v->k_ausf, keys.k_ausf, sizeof v->k_ausf);
    WIPE(keys);
    return ok;
}

/* TS 33.501 6.1.3.2 */
static bool derive_5g_aka(struct subscription *s, struct vector *v)
{
    s->expected.len = KDF5G_RES_STAR_LEN;
    return kdf5g_res_star(&v->keys, v->name, s->rand, s->expected.data) &&
           kdf5g_k_ausf(&v->keys, v->name, v->autn.data, v->k_ausf);
}

bool subscription_challenge(struct subscription *s, struct challenge_order order,
                            const struct tai *cell, uint8_t key_set, struct writer *out,
                            struct vusim_error *err)
{
    const char *problem = aka_params_problem(&s->params);
    if (problem)
        return bad_input(err, "the network cannot authenticate this card: %s", problem);
    if (!host_random(s->rand, sizeof s->rand))
        return environment_failed(err, "no randomness is to be had");
    s->sqn = (s->sqn + SQN_STEP) & AKA_SQN_MAX;
    s->is_eap = order.is_eap;
    s->outcome = CHALLENGE_OPEN;

    uint8_t autn_buffer[AKA_AUTN_MAX], eap_buffer[192];
    char text[SUCI_TEXT_MAX];
    struct writer autn = WRITER_ON(autn_buffer), eap = WRITER_ON(eap_buffer),
                  supi = WRITER_ON(text);
    struct vector v;
    aka_put_autn(&s->params, s->rand, order.is_stale ? 0 : s->sqn, AMF_SEPARATION_BIT, &autn,
                 &v.keys);
    supi_put_string(&supi, &s->supi);
    v.autn = writer_bytes(&autn);
    v.supi = bytes_from(writer_bytes(&supi), strcspn(writer_text(&supi), "-") + 1);
    tai_network_name(cell, v.name);
    const bool ok =
        (s->is_eap ? put_eap_challenge(s, &v, &eap) : derive_5g_aka(s, &v)) &&
        kdf5g_k_amf_from_k_ausf(v.k_ausf, v.name, v.supi, BYTES_OF(network_abba), s->k_amf);
    nas_put(out, &(struct nas_message){NAS_AUTHENTICATION_REQUEST, .octet = key_set,
                                       .ie = {[IE_ABBA] = BYTES_OF(network_abba),
                                              [IE_RAND] = s->is_eap ? NO_BYTES : BYTES_OF(s->rand),
                                              [IE_AUTN] = s->is_eap ? NO_BYTES : v.autn,
                                              [IE_EAP] = writer_bytes(&eap)}});
    memcpy(s->k_ausf, v.k_ausf, sizeof s->k_ausf);
    s->update_counter = 0;
    WIPE(v);
    return ok || out_of_memory(err);
}

void subscription_take_answer(struct subscription *s, const struct nas_message *answer)
{
    struct eap_packet eap = {0};
    if (s->outcome != CHALLENGE_OPEN)
        return;
    const bool has_eap = s->is_eap && !eap_parse(answer->ie[IE_EAP], &eap);
    const bytes_t auts = has_eap ? eap.at[EAP_AT_AUTS] : answer->ie[IE_AUTS];
    const bytes_t res = s->is_eap ? eap.at[EAP_AT_RES] : answer->ie[IE_RES];
    uint64_t sqn = 0;
    if (auts.len > 0 && aka_verify_auts(&s->params, s->rand, auts, &sqn)) {
        s->sqn = sqn;
        s->outcome = CHALLENGE_RESYNCHRONISED;
    } else if (res.len == 0) {
        s->outcome = CHALLENGE_REFUSED;
    } else {
        const bool is_right = secret_equal(res, aka_bytes(&s->expected)) &&
                              (!s->is_eap || (has_eap && eap_mac_verifies(&eap, s->k_aut)));
        s->outcome = is_right ? CHALLENGE_PASSED : CHALLENGE_WRONG;
    }
}
