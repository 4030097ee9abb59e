#include "sim/lab/terminal/requests.h"

#include "sim/codec/suci/forms.h"
#include "sim/lab/codes.h"
#include "sim/lab/terminal/conceal.h"

enum {
    T3519_MS = 60000,   /* table 10.2.1 */
    FOLLOW_ON = 0x08,   /* 9.11.3.7 */
    ACCESS_3GPP = 0x01, /* 9.11.3.20 */
};

const uint8_t terminal_imeisv[9] = {MOBILE_IMEISV, [8] = 0xF0};

static bool put_suci(struct terminal *terminal, struct writer *w, struct vusim_error *err)
{
    struct usim_access *usim = &terminal->usim;
    return access_calculates_suci(usim)
               ? access_get_suci(usim, IDENTITY_SUCI, w, err)
               : terminal_conceal(access_suci_files(usim), usim->faults, terminal->crypto, w, err);
}

/* The stored SUCI while T3519 runs, else a fresh one (5.4.3.3, 5.5.1.2.2). */
static bool current_suci(struct terminal *terminal, bytes_t *identity, struct vusim_error *err)
{
    struct running *now = &terminal->now;
    if (now->suci_len == 0 || is_faulty(terminal, FAULT_NEVER_STORES_SUCI)) {
        struct writer w = WRITER_ON(now->suci);
        if (!put_suci(terminal, &w, err))
            return false;
        now->suci_len = w.len;
        now->t3519_left_ms = T3519_MS;
    }
    *identity = bytes_at(now->suci, now->suci_len);
    return true;
}

static bool current_identity(struct terminal *terminal, bytes_t *identity, struct vusim_error *err)
{
    *identity = BYTES_OF(terminal->now.location.guti.coded);
    return terminal->now.location.has_guti || current_suci(terminal, identity, err);
}

static uint8_t key_set_of(const struct terminal *terminal)
{
    return terminal->now.security.has_context ? terminal->now.security.key_set : NAS_NO_KEY_SET;
}

/* The elements that may go in the clear (4.4.6), but for the identity. A guest asks to follow on,
 * which keeps the connection for its deregistration. */
static struct nas_message cleartext_request(const struct terminal *terminal)
{
    static const uint8_t capability[] = {TERMINAL_CAPABILITY};
    const int type = terminal->now.registered ? REGISTRATION_MOBILITY : REGISTRATION_INITIAL;
    return (struct nas_message){NAS_REGISTRATION_REQUEST,
                                .octet = (uint8_t)(terminal->now.request_key_set << 4 |
                                                   (terminal->is_guest ? FOLLOW_ON : 0) | type),
                                .ie[IE_SECURITY_CAPABILITY] = BYTES_OF(capability)};
}

bool request_put_unconcealed(struct terminal *terminal, struct writer *plain,
                             struct vusim_error *err)
{
    uint8_t buffer[SUCI_CODED_MAX];
    struct writer identity = WRITER_ON(buffer);
    struct suci_files files = access_suci_files(&terminal->usim);
    files.calc_info = NO_BYTES;
    if (!terminal_conceal(files, 0, terminal->crypto, &identity, err))
        return false;
    struct nas_message request = cleartext_request(terminal);
    request.ie[IE_IDENTITY] = writer_bytes(&identity);
    nas_put(plain, &request);
    return true;
}

/* 5.5.1.2.2 and 5.5.1.3.2 */
bool request_put_whole(struct terminal *terminal, struct writer *plain, struct vusim_error *err)
{
    static const uint8_t no_options[] = {0x00}; /* 9.11.3.1 */
    const struct running *now = &terminal->now;
    if (is_faulty(terminal, FAULT_NULL_SCHEME_IN_CONTAINER) && !now->location.has_guti)
        return request_put_unconcealed(terminal, plain, err);
    uint8_t buffer[8];
    struct writer nssai = WRITER_ON(buffer);
    if (terminal->slice.len > 0) {
        put_byte(&nssai, (uint8_t)terminal->slice.len);
        put_bytes(&nssai, terminal->slice);
    }
    struct nas_message request = cleartext_request(terminal);
    request.ie[IE_MM_CAPABILITY] = BYTES_OF(no_options);
    request.ie[IE_NSSAI] = writer_bytes(&nssai);
    request.ie[IE_IDENTITY] =
        is_faulty(terminal, FAULT_OLD_GUTI_IN_CONTAINER) && terminal->kept.has_old_guti
            ? BYTES_OF(terminal->kept.old_guti.coded)
            : bytes_at(now->request_identity, now->request_identity_len);
    if (now->location.has_tai && !is_faulty(terminal, FAULT_OMITS_LAST_TAI))
        request.ie[IE_LAST_TAI] = BYTES_OF(now->location.tai.coded);
    nas_put(plain, &request);
    return true;
}

/* 4.4.6: with no context, the other elements wait for the security mode command. */
bool request_put_initial(struct terminal *terminal, struct writer *plain, struct vusim_error *err)
{
    struct running *now = &terminal->now;
    now->request_key_set = key_set_of(terminal);
    struct nas_message request = cleartext_request(terminal);
    if (!current_identity(terminal, &request.ie[IE_IDENTITY], err))
        return false;
    bytes_copy(now->request_identity, request.ie[IE_IDENTITY]);
    now->request_identity_len = request.ie[IE_IDENTITY].len;

    uint8_t buffers[2][2 * SUCI_CODED_MAX];
    struct writer whole = WRITER_ON(buffers[0]), container = WRITER_ON(buffers[1]);
    const struct nas_security *nas = &now->security.nas;
    if (now->security.has_context && (!request_put_whole(terminal, &whole, err) ||
                                      !(nas_cipher_container(nas, nas->next_count[NAS_UPLINK],
                                                             writer_bytes(&whole), &container) ||
                                        out_of_memory(err))))
        return false;
    request.ie[IE_CONTAINER] = writer_bytes(&container);
    nas_put(plain, &request);
    return true;
}

/* 5.5.2.2.1 */
bool request_put_deregistration(struct terminal *terminal, bool switches_off, struct writer *plain,
                                struct vusim_error *err)
{
    struct nas_message request = {NAS_DEREGISTRATION_REQUEST,
                                  .octet =
                                      (uint8_t)(key_set_of(terminal) << 4 |
                                                (switches_off ? NAS_SWITCH_OFF : 0) | ACCESS_3GPP)};
    if (!current_identity(terminal, &request.ie[IE_IDENTITY], err))
        return false;
    nas_put(plain, &request);
    return true;
}

/* 5.4.3.3. For an identity that it lacks, it answers that it has none (5.4.3.5). */
bool request_put_identity(struct terminal *terminal, enum mobile_identity wanted,
                          struct writer *plain, struct vusim_error *err)
{
    static const uint8_t no_identity[] = {MOBILE_NONE}, imei[8] = {0x08 | MOBILE_IMEI};
    struct nas_message response = {NAS_IDENTITY_RESPONSE, .ie[IE_IDENTITY] = BYTES_OF(no_identity)};
    if (terminal->now.security.is_established && (wanted == MOBILE_IMEI || wanted == MOBILE_IMEISV))
        response.ie[IE_IDENTITY] =
            wanted == MOBILE_IMEI ? BYTES_OF(imei) : BYTES_OF(terminal_imeisv);
    if (wanted == MOBILE_SUCI && !current_suci(terminal, &response.ie[IE_IDENTITY], err))
        return false;
    nas_put(plain, &response);
    return true;
}

bool request_put_nswo_identity(struct terminal *terminal, struct writer *nai,
                               struct vusim_error *err)
{
    uint8_t buffer[SUCI_CODED_MAX];
    struct writer identity = WRITER_ON(buffer);
    if (access_calculates_suci(&terminal->usim) &&
        !is_faulty(terminal, FAULT_IGNORES_NSWO_CONTEXT)) {
        const bool ok = access_get_suci(&terminal->usim, IDENTITY_NSWO, &identity, err);
        put_bytes(nai, bytes_from(writer_bytes(&identity), 1));
        return ok;
    }
    struct suci suci;
    struct vusim_error why;
    if (!put_suci(terminal, &identity, err))
        return false;
    if (!suci_parse_nas(writer_bytes(&identity), &suci, &why))
        return check_failed(err, "the SUCI is malformed: %s", why.message);
    suci_put_nai(nai, &suci, REALM_NSWO);
    return true;
}
