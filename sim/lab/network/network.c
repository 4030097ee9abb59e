#include "sim/lab/network/network.h"

#include "sim/codec/nas/eap.h"
#include "sim/codec/nas/parameters_update.h"
#include "sim/codec/suci/forms.h"
#include "sim/lab/codes.h"

enum {
    SUPPORTS_AES = 0x80 >> ALGORITHM_AES, /* 9.11.3.54 */
    PAYLOAD_SESSION = 0x01,               /* 9.11.3.40 */
    PROTOCOL_5GSM = 0x2E,
    ESTABLISHMENT_REQUEST = 0xC1, /* table 9.7.2 */
    ESTABLISHMENT_REJECT = 0xC3,
};

static uint8_t identify(struct network *network, bytes_t identity)
{
    struct suci suci;
    struct supi supi;
    struct vusim_error why;
    if (mobile_identity_of(identity) == MOBILE_GUTI)
        return 0;
    if (!suci_parse_nas(identity, &suci, &why) ||
        !home_network_reveal(&network->home, &suci, &supi, &why))
        return CAUSE_IDENTITY_NOT_DERIVED;
    network->subscription.supi = supi;
    return 0;
}

static void take_request(struct network *network, const struct nas_message *request)
{
    struct nas_message whole;
    bytes_t capability = request->ie[IE_SECURITY_CAPABILITY];
    if (capability.len == 0 && !nas_parse(request->ie[IE_CONTAINER], &whole))
        capability = whole.ie[IE_SECURITY_CAPABILITY];
    capability = bytes_slice(capability, 0, sizeof network->capability);
    bytes_copy(network->capability, capability);
    if (capability.len > 0)
        network->capability_len = (uint8_t)capability.len;
    network->offered_key_set = nas_key_set(request);
    network->objection = identify(network, request->ie[IE_IDENTITY]);
}

static struct downlink reply_to_transport(const struct nas_message *transport)
{
    const bytes_t payload = transport->ie[IE_PAYLOAD];
    if ((transport->octet & 0x0F) != PAYLOAD_SESSION || payload.len < 4 ||
        payload.data[0] != PROTOCOL_5GSM || payload.data[3] != ESTABLISHMENT_REQUEST)
        return (struct downlink){0};
    return (struct downlink){NAS_DL_TRANSPORT, .session = payload.data[1],
                             .transaction = payload.data[2]};
}

static struct downlink take(struct network *network, const struct nas_message *message)
{
    switch (message->type) {
    case NAS_REGISTRATION_REQUEST:
        take_request(network, message);
        break;
    case NAS_IDENTITY_RESPONSE:
        network->objection = identify(network, message->ie[IE_IDENTITY]);
        break;
    case NAS_AUTHENTICATION_RESPONSE:
    case NAS_AUTHENTICATION_FAILURE:
        subscription_take_answer(&network->subscription, message);
        break;
    case NAS_SECURITY_MODE_REJECT:
        network->has_context = network->is_secure = false;
        break;
    case NAS_DEREGISTRATION_REQUEST:
        return (struct downlink){message->octet & NAS_SWITCH_OFF ? 0 : NAS_DEREGISTRATION_ACCEPT};
    case NAS_SERVICE_REQUEST:
        return (struct downlink){network->is_secure ? NAS_SERVICE_ACCEPT : 0};
    case NAS_UL_TRANSPORT:
        return reply_to_transport(message);
    default:
        break;
    }
    return (struct downlink){0};
}

/* 4.4.4.3 */
static bool may_be_unverified(enum nas_type type)
{
    return type == NAS_REGISTRATION_REQUEST || type == NAS_IDENTITY_RESPONSE ||
           type == NAS_AUTHENTICATION_RESPONSE || type == NAS_AUTHENTICATION_FAILURE ||
           type == NAS_SECURITY_MODE_REJECT || type == NAS_DEREGISTRATION_REQUEST ||
           type == NAS_SERVICE_REQUEST || type == NAS_STATUS;
}

struct uplink network_receive(struct network *network, bytes_t coded, struct writer *room)
{
    struct nas_unprotected opened = {INTEGRITY_ABSENT};
    struct nas_envelope envelope;
    if (network->has_context && !nas_open(NAS_5GS, coded, &envelope))
        opened = nas_unprotect(&network->nas, NAS_UPLINK, coded, room);
    const bool verifies = opened.integrity == INTEGRITY_VERIFIED;
    struct uplink uplink = {verifies ? opened.plain : coded};
    if (verifies && envelope.header == HEADER_PROTECTED)
        uplink.plain = nas_open_container(&network->nas, opened.count, uplink.plain, room);
    struct nas_message message;
    const bool is_sound = !nas_parse(uplink.plain, &message);
    uplink.is_discarded = !verifies && (network->is_secure || !may_be_unverified(message.type));
    if (verifies && !network->is_secure) {
        network->is_secure = true;
        network->securing_count = opened.count;
    }
    if (is_sound && !uplink.is_discarded) {
        uplink.type = message.type;
        uplink.reply = take(network, &message);
    }
    return uplink;
}

/* Another ngKSI than either side has in use (5.4.1.3.2). */
static bool put_challenge(struct network *network, struct challenge_order order, struct writer *out,
                          struct vusim_error *err)
{
    uint8_t key_set = 0;
    while (key_set == network->offered_key_set ||
           (network->has_context && key_set == network->key_set))
        key_set++;
    network->new_key_set = key_set;
    return subscription_challenge(&network->subscription, order, &network->cell, key_set, out, err);
}

static bool start_context(struct network *network, struct vusim_error *err)
{
    static const char *const why[] = {
        [CHALLENGE_NONE] = "the terminal has not been authenticated",
        [CHALLENGE_OPEN] = "the terminal has not answered the challenge",
        [CHALLENGE_RESYNCHRONISED] =
            "the terminal refuses the challenge's SQN, after a resynchronisation too",
        [CHALLENGE_REFUSED] = "the terminal refuses a challenge under the card's keys",
        [CHALLENGE_WRONG] = "the terminal's response to the challenge is wrong",
    };
    struct subscription *subscription = &network->subscription;
    if (subscription->outcome != CHALLENGE_PASSED)
        return check_failed(err, "%s", why[subscription->outcome]);
    if (network->capability_len < 2 || !(network->capability[1] & SUPPORTS_AES))
        return check_failed(
            err, "the terminal does not offer 128-NIA2, the network's one integrity algorithm");
    const bool ciphers = !network->spares_cipher && network->capability[0] & SUPPORTS_AES;
    subscription->outcome = CHALLENGE_NONE;
    memcpy(network->k_amf, subscription->k_amf, sizeof network->k_amf);
    network->key_set = network->new_key_set;
    network->has_context = nas_security_start(&network->nas, NAS_5GS, network->k_amf,
                                              (ciphers ? ALGORITHM_AES << 4 : 0) | ALGORITHM_AES);
    return network->has_context || out_of_memory(err);
}

/* 5.4.2.2. It asks for the whole of a request whose MAC it could not check. */
static bool put_mode_command(struct network *network, bool keeps_keys, struct writer *out,
                             struct vusim_error *err)
{
    static const uint8_t repeat_request[] = {0x02}; /* 9.11.3.12 */
    if (keeps_keys ? !network->has_context && !check_failed(err, "the network has no earlier keys")
                   : !start_context(network, err))
        return false;
    const bool is_eap = network->subscription.is_eap;
    const uint8_t success[] = {EAP_SUCCESS, network->subscription.eap_id, 0, 4};
    nas_put(out, &(struct nas_message){
                     NAS_SECURITY_MODE_COMMAND,
                     .octet = (uint8_t)(network->nas.ciphering << 4 | network->nas.integrity),
                     .ie = {[IE_KEY_SET] = bytes_at(&network->key_set, 1),
                            [IE_SECURITY_CAPABILITY] =
                                bytes_at(network->capability, network->capability_len),
                            [IE_SECURITY_INFORMATION] =
                                network->is_secure ? NO_BYTES : BYTES_OF(repeat_request),
                            [IE_EAP] = is_eap ? BYTES_OF(success) : NO_BYTES,
                            [IE_ABBA] = is_eap ? BYTES_OF(network_abba) : NO_BYTES}});
    network->is_secure = false;
    return true;
}

static void put_accept(const struct network *network, struct guti guti, struct writer *out)
{
    static const uint8_t over_3gpp_access[] = {0x01}; /* 9.11.3.6 */
    uint8_t buffers[2][8];
    struct writer list = WRITER_ON(buffers[0]), nssai = WRITER_ON(buffers[1]);
    tai_list_put(&list, &network->cell);
    if (network->slice.len > 0) {
        put_byte(&nssai, network->slice.len);
        put_bytes(&nssai, bytes_at(network->slice.coded, network->slice.len));
    }
    memcpy(guti.coded + 1, network->cell.coded, PLMN_LEN);
    nas_put(out, &(struct nas_message){.type = NAS_REGISTRATION_ACCEPT,
                                       .ie = {[IE_RESULT] = BYTES_OF(over_3gpp_access),
                                              [IE_IDENTITY] = BYTES_OF(guti.coded),
                                              [IE_TAI_LIST] = writer_bytes(&list),
                                              [IE_NSSAI] = writer_bytes(&nssai)}});
}

/* 6.4.1.4.3: cause 32, "service option not supported", and a back-off timer that is deactivated, so
 * that the terminal does not ask again. */
static void put_session_reject(const struct downlink *downlink, struct writer *out)
{
    const uint8_t reject[] = {
        PROTOCOL_5GSM, downlink->session, downlink->transaction, ESTABLISHMENT_REJECT, 32, 0x37, 1,
        0xE0};
    nas_put(out, &(struct nas_message){NAS_DL_TRANSPORT, .octet = PAYLOAD_SESSION,
                                       .ie = {[IE_PAYLOAD] = BYTES_OF(reject),
                                              [IE_SESSION_ID] = bytes_at(&downlink->session, 1)}});
}

static bool put_update(struct subscription *subscription, bytes_t messages, struct writer *out,
                       struct vusim_error *err)
{
    uint8_t buffer[DOWNLINK_MAX / 8 * 7];
    struct writer container = WRITER_ON(buffer);
    if (!parameters_update_put(
            &container, subscription->k_ausf,
            (struct parameters_update){++subscription->update_counter, messages}))
        return bad_input(err, "the secured packet is too long for the network");
    nas_put(out, &(struct nas_message){NAS_DL_TRANSPORT, .octet = PAYLOAD_PARAMETERS_UPDATE,
                                       .ie[IE_PAYLOAD] = writer_bytes(&container)});
    return true;
}

bool network_can_send(enum nas_type type)
{
    return type == NAS_REGISTRATION_ACCEPT || type == NAS_REGISTRATION_REJECT ||
           type == NAS_IDENTITY_REQUEST || type == NAS_AUTHENTICATION_REQUEST ||
           type == NAS_AUTHENTICATION_REJECT || type == NAS_SECURITY_MODE_COMMAND;
}

static bool put_plain(struct network *network, const struct downlink *downlink, struct writer *out,
                      struct vusim_error *err)
{
    const enum nas_type type = downlink->type;
    if (type == NAS_AUTHENTICATION_REQUEST)
        return put_challenge(network, downlink->challenge, out, err);
    if (type == NAS_SECURITY_MODE_COMMAND)
        return put_mode_command(network, downlink->keeps_keys, out, err);
    if (downlink->for_usim.len > 0)
        return put_update(&network->subscription, downlink->for_usim, out, err);
    if (type == NAS_REGISTRATION_ACCEPT)
        put_accept(network, downlink->guti, out);
    else if (type == NAS_DL_TRANSPORT)
        put_session_reject(downlink, out);
    else
        nas_put(out, &(struct nas_message){type, .octet = type == NAS_IDENTITY_REQUEST
                                                              ? MOBILE_SUCI
                                                              : downlink->cause});
    return true;
}

enum nas_type network_send(struct network *network, const struct downlink *downlink,
                           struct writer *plain, struct writer *coded, struct vusim_error *err)
{
    const struct downlink reject = {NAS_REGISTRATION_REJECT, .cause = network->objection};
    if (downlink->type == NAS_REGISTRATION_ACCEPT && network->objection != 0)
        downlink = &reject;
    const bool starts = downlink->type == NAS_SECURITY_MODE_COMMAND;
    if (!put_plain(network, downlink, plain, err))
        return 0;
    if (!starts && !network->is_secure)
        put_bytes(coded, writer_bytes(plain));
    else if (!nas_protect(&network->nas, NAS_DOWNLINK,
                          starts ? HEADER_PROTECTED_NEW : HEADER_CIPHERED, writer_bytes(plain),
                          coded))
        return out_of_memory(err);
    return downlink->type;
}
