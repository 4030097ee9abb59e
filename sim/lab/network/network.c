#include "sim/lab/network/network.h"

#include "base/secret.h"
#include "sim/codec/suci/forms.h"
#include "sim/diagnose/suci/reveal.h"
#include "sim/support/entropy.h"

enum {
    AMF_SEPARATION_BIT = 0x8000, /* TS 33.501 6.1.3.2 */
    SQN_STEP = 1 << 10,          /* the next SEQ, for any length of IND that a card can have */
};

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

static uint8_t identify(struct network *network, bytes_t identity)
{
    struct suci suci;
    struct vusim_error why;
    if (mobile_identity_of(identity) == MOBILE_GUTI)
        return 0;
    const bool known = suci_parse_nas(identity, &suci, &why) &&
                       home_network_reveal(&network->home, &suci, &network->supi, &why);
    return known ? 0 : CAUSE_IDENTITY_NOT_DERIVED;
}

void network_receive(struct network *network, bytes_t uplink)
{
    struct nas_message message;
    if (nas_parse(uplink, &message) != NULL)
        return;
    network->heard = message.type;
    if (message.type == NAS_REGISTRATION_REQUEST || message.type == NAS_IDENTITY_RESPONSE)
        network->objection = identify(network, message.ie[IE_IDENTITY]);
    const bool answers_challenge =
        message.type == NAS_AUTHENTICATION_RESPONSE || message.type == NAS_AUTHENTICATION_FAILURE;
    if (answers_challenge && !secret_equal(message.ie[IE_RES], BYTES_OF(network->expected_res)))
        network->objection = CAUSE_ILLEGAL_UE;
}

static bool put_challenge(struct network *network, struct writer *out, struct vusim_error *err)
{
    static const uint8_t abba[] = {0x00, 0x00}; /* TS 33.501 A.7.1 */
    uint8_t rand[AKA_RAND_LEN];
    uint8_t autn_buffer[AKA_AUTN_MAX];
    char name[NETWORK_NAME_SIZE];
    struct writer autn = WRITER_ON(autn_buffer);
    struct aka_keys keys;
    const char *problem = aka_params_problem(&network->subscriber);
    if (problem)
        return bad_input(err, "the network cannot authenticate this card: %s", problem);
    if (!host_random(rand, sizeof rand))
        return environment_failed(err, "no randomness is to be had");

    network->sqn = (network->sqn + SQN_STEP) & AKA_SQN_MAX;
    aka_put_autn(&network->subscriber, rand, network->sqn, AMF_SEPARATION_BIT, &autn, &keys);
    const bool derived =
        kdf5g_res_star(&keys, tai_network_name(&network->cell, name), rand, network->expected_res);
    WIPE(keys);
    nas_put(out, &(struct nas_message){.type = NAS_AUTHENTICATION_REQUEST,
                                       .ie = {[IE_ABBA] = BYTES_OF(abba),
                                              [IE_RAND] = BYTES_OF(rand),
                                              [IE_AUTN] = writer_bytes(&autn)}});
    return derived || out_of_memory(err);
}

static void put_accept(const struct network *network, const struct guti *guti, struct writer *out)
{
    static const uint8_t over_3gpp_access[] = {0x01}; /* TS 24.501 9.11.3.6 */
    uint8_t buffer[1 + sizeof(struct tai)];
    struct writer list = WRITER_ON(buffer);
    tai_list_put(&list, &network->cell);
    nas_put(out, &(struct nas_message){.type = NAS_REGISTRATION_ACCEPT,
                                       .ie = {[IE_RESULT] = BYTES_OF(over_3gpp_access),
                                              [IE_IDENTITY] = BYTES_OF(guti->coded),
                                              [IE_TAI_LIST] = writer_bytes(&list)}});
}

bool network_can_send(enum nas_type type)
{
    return type == NAS_REGISTRATION_ACCEPT || type == NAS_REGISTRATION_REJECT ||
           type == NAS_IDENTITY_REQUEST || type == NAS_AUTHENTICATION_REQUEST ||
           type == NAS_AUTHENTICATION_REJECT;
}

bool network_send(struct network *network, const struct downlink *downlink, struct writer *out,
                  struct vusim_error *err)
{
    const enum nas_type type = downlink->type;
    network->heard = 0;
    if (type == NAS_AUTHENTICATION_REQUEST)
        return put_challenge(network, out, err);
    if (type == NAS_REGISTRATION_ACCEPT && network->objection == 0)
        put_accept(network, &downlink->guti, out);
    else if (type == NAS_REGISTRATION_ACCEPT)
        nas_put(out, &(struct nas_message){.type = NAS_REGISTRATION_REJECT,
                                           .octet = network->objection});
    else if (type == NAS_IDENTITY_REQUEST)
        nas_put(out, &(struct nas_message){.type = type, .octet = MOBILE_SUCI});
    else
        nas_put(out, &(struct nas_message){.type = type, .octet = downlink->cause});
    return true;
}
