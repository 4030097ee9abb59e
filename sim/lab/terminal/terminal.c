#include "sim/lab/terminal/terminal.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/nas/nas.h"
#include "sim/codec/suci/forms.h"
#include "sim/lab/terminal/access.h"
#include "sim/lab/terminal/conceal.h"
#include "sim/lab/terminal/security.h"
#include "sim/transport/uicc.h"

enum {
    FOLLOW_ON = 0x08,   /* 9.11.3.7 */
    ACCESS_3GPP = 0x01, /* 9.11.3.20 */
};

/* All zeros, which is no real device's. */
static const uint8_t imei[8] = {0x08 | MOBILE_IMEI};
static const uint8_t imeisv[9] = {MOBILE_IMEISV, [8] = 0xF0};

/* All zero while the terminal is off. */
struct running {
    bool usim_valid;
    bool registered;
    bool awaits_answer; /* to a registration request */
    bool has_forbidden;
    struct tai forbidden; /* for roaming */
    bool usim_keeps_location;
    struct location location;
    uint8_t suci[SUCI_CODED_MAX]; /* the stored SUCI */
    size_t suci_len;
    uint64_t t3519_left_ms;
    struct terminal_security security;
};

struct terminal {
    struct usim_access usim;
    enum curves_backend crypto;
    bool is_real;
    bytes_t slice;
    struct plmn home;
    bool has_cell;
    struct tai cell;
    struct running now;
    /* Non-volatile memory, for a USIM without EF.5GS3GPPLOCI (annex C). */
    char kept_supi[SUCI_CODED_MAX];
    struct location kept_location;
    /* For faults. */
    bool has_started, has_old_guti;
    struct guti old_guti;
};

static bool is_faulty(const struct terminal *terminal, enum fault fault)
{
    return has_fault(terminal->usim.faults, fault);
}

struct terminal *terminal_new(struct link *card, const struct terminal_options *options)
{
    struct terminal *terminal = calloc(1, sizeof *terminal);
    if (terminal) {
        terminal->usim.link = card;
        terminal->usim.pin = options->pin;
        terminal->usim.faults = options->faults;
        terminal->crypto = options->crypto;
        terminal->is_real = options->is_real;
        terminal->slice = options->slice;
    }
    return terminal;
}

void terminal_free(struct terminal *terminal)
{
    if (terminal)
        WIPE(terminal->now.security);
    free(terminal);
}

const char *terminal_supi(const struct terminal *terminal)
{
    return terminal->kept_supi;
}

const struct plmn *terminal_home(const struct terminal *terminal)
{
    return &terminal->home;
}

bool terminal_is_registered(const struct terminal *terminal)
{
    return terminal->now.registered;
}

bool terminal_new_keys(const struct terminal *terminal, uint8_t rand[AKA_RAND_LEN],
                       struct aka_keys *keys)
{
    memcpy(rand, terminal->now.security.rand, AKA_RAND_LEN);
    *keys = terminal->now.security.keys;
    return terminal->now.security.has_new_keys;
}

/* Stops T3519, too. */
static void delete_suci(struct terminal *terminal)
{
    terminal->now.suci_len = 0;
    terminal->now.t3519_left_ms = 0;
}

/* The stored SUCI while T3519 runs, else a fresh one (5.4.3.3, 5.5.1.2.2). */
static bool current_suci(struct terminal *terminal, bytes_t *identity, struct vusim_error *err)
{
    struct running *now = &terminal->now;
    if (now->suci_len == 0 || is_faulty(terminal, FAULT_NEVER_STORES_SUCI)) {
        struct usim_access *usim = &terminal->usim;
        struct writer w = WRITER_ON(now->suci);
        if (access_calculates_suci(usim) ? !access_get_suci(usim, &w, err)
                                         : !terminal_conceal(access_suci_files(usim), usim->faults,
                                                             terminal->crypto, &w, err))
            return false;
        now->suci_len = w.len;
        now->t3519_left_ms = T3519_MS;
    }
    *identity = bytes_at(now->suci, now->suci_len);
    return true;
}

void terminal_wait(struct terminal *terminal, uint64_t milliseconds)
{
    if (milliseconds < terminal->now.t3519_left_ms)
        terminal->now.t3519_left_ms -= milliseconds;
    else if (!is_faulty(terminal, FAULT_REUSES_SUCI_AFTER_T3519))
        delete_suci(terminal);
}

static bool store_location(struct terminal *terminal, struct vusim_error *err)
{
    if (terminal->now.usim_keeps_location)
        return is_faulty(terminal, FAULT_SKIPS_LOCI_UPDATE) ||
               access_store_location(&terminal->usim, &terminal->now.location, err);
    if (!is_faulty(terminal, FAULT_FORGETS_GUTI))
        terminal->kept_location = terminal->now.location;
    return true;
}

/* What the terminal kept itself is good only for the SUPI that it was kept for. */
static bool load_location(struct terminal *terminal, struct vusim_error *err)
{
    const struct suci_files files = access_suci_files(&terminal->usim);
    struct supi supi;
    const char *problem = supi_read(&files, &supi);
    if (problem)
        return check_failed(err, "the card has no SUPI: %s", problem);

    char text[sizeof terminal->kept_supi];
    struct writer w = WRITER_ON(text);
    supi_put_string(&w, &supi);
    if (strcmp(writer_text(&w), terminal->kept_supi) != 0 &&
        !is_faulty(terminal, FAULT_KEEPS_GUTI_AFTER_SUPI_CHANGE))
        terminal->kept_location = (struct location){.status = STATUS_NOT_UPDATED};
    memcpy(terminal->kept_supi, text, w.len + 1);

    terminal->home = supi.plmn;
    terminal->now.usim_keeps_location =
        !terminal->is_real && access_location(&terminal->usim, &terminal->now.location);
    if (!terminal->now.usim_keeps_location)
        terminal->now.location = terminal->kept_location;
    return true;
}

static bool needs_registration(const struct terminal *terminal)
{
    const struct running *now = &terminal->now;
    return now->usim_valid && terminal->has_cell &&
           !(now->has_forbidden && tai_equal(&now->forbidden, &terminal->cell)) &&
           !(now->registered && tai_equal(&now->location.tai, &terminal->cell));
}

static bool put_with_null_scheme(struct terminal *terminal, struct nas_message request,
                                 struct writer *out, struct vusim_error *err)
{
    uint8_t buffer[SUCI_CODED_MAX];
    struct writer identity = WRITER_ON(buffer);
    struct suci_files files = access_suci_files(&terminal->usim);
    files.calc_info = NO_BYTES;
    if (!terminal_conceal(files, 0, terminal->crypto, &identity, err))
        return false;
    request.ie[IE_IDENTITY] = writer_bytes(&identity);
    nas_put(out, &request);
    return true;
}

/* A conforming terminal has no container without NAS security. */
static bool put_faulty_container(struct terminal *terminal, struct nas_message request,
                                 struct writer *container, struct vusim_error *err)
{
    if (is_faulty(terminal, FAULT_NULL_SCHEME_IN_CONTAINER) && !terminal->now.location.has_guti)
        return put_with_null_scheme(terminal, request, container, err);
    request.ie[IE_IDENTITY] = BYTES_OF(terminal->old_guti.coded);
    if (is_faulty(terminal, FAULT_OLD_GUTI_IN_CONTAINER) && terminal->has_old_guti)
        nas_put(container, &request);
    return true;
}

bool terminal_repeat_request(struct terminal *terminal, struct writer *uplink,
                             struct vusim_error *err)
{
    const struct nas_message request = {NAS_REGISTRATION_REQUEST,
                                        .octet = NAS_NO_KEY_SET << 4 | REGISTRATION_INITIAL};
    return !is_faulty(terminal, FAULT_NULL_SCHEME_ON_RETRANSMISSION) ||
           terminal->now.location.has_guti || put_with_null_scheme(terminal, request, uplink, err);
}

/* The elements that may go in the clear (4.4.6). A request to follow on keeps the connection. */
static struct nas_message real_request(const struct terminal *terminal)
{
    static const uint8_t capability[] = {TERMINAL_CAPABILITY};
    return (struct nas_message){
        NAS_REGISTRATION_REQUEST, .octet = NAS_NO_KEY_SET << 4 | FOLLOW_ON | REGISTRATION_INITIAL,
        .ie = {[IE_IDENTITY] = bytes_at(terminal->now.suci, terminal->now.suci_len),
               [IE_SECURITY_CAPABILITY] = BYTES_OF(capability)}};
}

/* 5.5.1.2.2 and 5.5.1.3.2. With no NAS security to wait for, every element goes at once. */
static bool register_if_needed(struct terminal *terminal, struct writer *uplink,
                               struct vusim_error *err)
{
    static const uint8_t null_algorithms[] = {0x80, 0x80}; /* 5G-EA0 and 5G-IA0 (9.11.3.54) */
    if (!needs_registration(terminal))
        return true;
    const struct location *location = &terminal->now.location;
    struct nas_message request = {
        .type = NAS_REGISTRATION_REQUEST,
        .octet = NAS_NO_KEY_SET << 4 |
                 (terminal->now.registered ? REGISTRATION_MOBILITY : REGISTRATION_INITIAL),
        .ie[IE_SECURITY_CAPABILITY] = BYTES_OF(null_algorithms),
    };
    if (location->has_guti)
        request.ie[IE_IDENTITY] = BYTES_OF(location->guti.coded);
    else if (!current_suci(terminal, &request.ie[IE_IDENTITY], err))
        return false;
    if (location->has_tai && !is_faulty(terminal, FAULT_OMITS_LAST_TAI))
        request.ie[IE_LAST_TAI] = BYTES_OF(location->tai.coded);
    uint8_t buffer[SUCI_CODED_MAX];
    struct writer container = WRITER_ON(buffer);
    if (!put_faulty_container(terminal, request, &container, err))
        return false;
    request.ie[IE_CONTAINER] = writer_bytes(&container);
    if (terminal->is_real)
        request = real_request(terminal);
    terminal->now.awaits_answer = true;
    nas_put(uplink, &request);
    return true;
}

static bool start_card(struct terminal *terminal, struct vusim_error *err)
{
    const bool was_started = terminal->has_started;
    sw_t sw = 0;
    terminal->has_started = true;
    if (!is_faulty(terminal, FAULT_READS_ONLY_AT_FIRST_START))
        return access_initialise(&terminal->usim, err);
    if (was_started)
        return link_reset(terminal->usim.link, NULL, err) &&
               uicc_select_usim(terminal->usim.link, &sw, err);
    for (size_t round = 0; round < 2; round++)
        if (!access_initialise(&terminal->usim, err))
            return false;
    return true;
}

bool terminal_switch_on(struct terminal *terminal, struct writer *uplink, struct vusim_error *err)
{
    terminal->now = (struct running){0};
    if (!start_card(terminal, err) || !load_location(terminal, err))
        return false;
    terminal->now.usim_valid = true;
    return register_if_needed(terminal, uplink, err);
}

bool terminal_switch_off(struct terminal *terminal, struct vusim_error *err)
{
    terminal->now = (struct running){0};
    return access_terminate(&terminal->usim, err);
}

bool terminal_camp(struct terminal *terminal, const struct tai *cell, struct writer *uplink,
                   struct vusim_error *err)
{
    terminal->now.awaits_answer = false;
    terminal->has_cell = cell != NULL;
    if (cell)
        terminal->cell = *cell;
    return register_if_needed(terminal, uplink, err);
}

/* 5.5.1.2.4 */
static bool on_accept(struct terminal *terminal, const struct nas_message *accept,
                      struct writer *uplink, struct vusim_error *err)
{
    struct running *now = &terminal->now;
    if (!now->awaits_answer)
        return true;
    now->awaits_answer = false;
    now->registered = true;
    now->location.status = STATUS_UPDATED;
    now->location.has_tai = true;
    now->location.tai = terminal->cell;
    const struct guti before = now->location.guti;
    if (guti_decode(accept->ie[IE_IDENTITY], &now->location.guti)) {
        terminal->old_guti = now->location.has_guti ? before : now->location.guti;
        terminal->has_old_guti = true;
        now->location.has_guti = true;
        if (!is_faulty(terminal, FAULT_KEEPS_SUCI_AFTER_ACCEPT))
            delete_suci(terminal);
        nas_put(uplink, &(struct nas_message){.type = NAS_REGISTRATION_COMPLETE});
    }
    return store_location(terminal, err);
}

static bool give_up(struct terminal *terminal, enum update_status status, bool keeps_guti,
                    struct vusim_error *err)
{
    struct running *now = &terminal->now;
    delete_suci(terminal);
    now->awaits_answer = now->registered = false;
    now->location.status = status;
    if (!keeps_guti)
        now->location.has_guti = now->location.has_tai = false;
    return store_location(terminal, err);
}

/* 5.5.1.2.5. No retry timer runs, so any other cause leaves it waiting for a change of cell. */
static bool on_reject(struct terminal *terminal, uint8_t cause, struct vusim_error *err)
{
    if (cause == CAUSE_ILLEGAL_UE) {
        terminal->now.usim_valid = false;
    } else if (cause == CAUSE_ROAMING_NOT_ALLOWED) {
        terminal->now.has_forbidden = true;
        terminal->now.forbidden = terminal->cell;
    } else {
        return give_up(terminal, STATUS_NOT_UPDATED, cause != CAUSE_IDENTITY_NOT_DERIVED, err);
    }
    return give_up(terminal, STATUS_ROAMING_NOT_ALLOWED, false, err);
}

/* 5.4.3.3. For an identity that it lacks, it answers that it has none (5.4.3.5). */
static bool on_identity_request(struct terminal *terminal, uint8_t wanted, struct writer *uplink,
                                struct vusim_error *err)
{
    static const uint8_t no_identity[] = {MOBILE_NONE};
    struct nas_message response = {.type = NAS_IDENTITY_RESPONSE,
                                   .ie[IE_IDENTITY] = BYTES_OF(no_identity)};
    const enum mobile_identity type = mobile_identity_of(bytes_at(&wanted, 1));
    if (terminal->now.security.is_active && (type == MOBILE_IMEI || type == MOBILE_IMEISV))
        response.ie[IE_IDENTITY] = type == MOBILE_IMEI ? BYTES_OF(imei) : BYTES_OF(imeisv);
    if (type == MOBILE_SUCI && !current_suci(terminal, &response.ie[IE_IDENTITY], err))
        return false;
    nas_put(uplink, &response);
    return true;
}

static bool answer(struct terminal *terminal, const struct nas_message *message,
                   struct writer *uplink, struct vusim_error *err)
{
    switch (message->type) {
    case NAS_REGISTRATION_ACCEPT:
        return on_accept(terminal, message, uplink, err);
    case NAS_REGISTRATION_REJECT:
        return on_reject(terminal, message->octet, err);
    case NAS_IDENTITY_REQUEST:
        return on_identity_request(terminal, message->octet, uplink, err);
    case NAS_AUTHENTICATION_REQUEST:
        return security_answer_challenge(
            &terminal->now.security,
            &(struct terminal_standing){&terminal->usim, &terminal->cell, terminal->kept_supi},
            message, uplink, err);
    case NAS_AUTHENTICATION_REJECT: /* 5.4.1.3.5: the USIM is invalid until the power goes */
        terminal->now.usim_valid = false;
        return give_up(terminal, STATUS_ROAMING_NOT_ALLOWED,
                       is_faulty(terminal, FAULT_KEEPS_GUTI_AFTER_REJECT), err);
    case NAS_DEREGISTRATION_ACCEPT:
        terminal->now.registered = false;
        return true;
    default:
        return true;
    }
}

static bool send_up(struct terminal *terminal, enum nas_header header, bytes_t plain,
                    struct writer *uplink, struct vusim_error *err)
{
    struct terminal_security *security = &terminal->now.security;
    if (plain.len == 0 || !security->is_active) {
        put_bytes(uplink, plain);
        return true;
    }
    return nas_protect(&security->nas, NAS_UPLINK, header, plain, uplink) || out_of_memory(err);
}

/* 5.4.2.3. The request goes again, whole. */
static bool on_mode_command(struct terminal *terminal, bytes_t coded,
                            const struct nas_message *command, struct writer *uplink,
                            struct vusim_error *err)
{
    static const uint8_t no_options[] = {0x00}; /* 9.11.3.1 */
    const uint8_t cause = security_take_command(&terminal->now.security, coded, command);
    uint8_t buffers[2][2 * SUCI_CODED_MAX], nssai_buffer[8];
    struct writer container = WRITER_ON(buffers[0]), plain = WRITER_ON(buffers[1]),
                  nssai = WRITER_ON(nssai_buffer);
    if (cause != 0) {
        nas_put(&plain, &(struct nas_message){NAS_SECURITY_MODE_REJECT, .octet = cause});
        return send_up(terminal, HEADER_CIPHERED, writer_bytes(&plain), uplink, err);
    }
    if (terminal->slice.len > 0) {
        put_byte(&nssai, (uint8_t)terminal->slice.len);
        put_bytes(&nssai, terminal->slice);
    }
    struct nas_message request = real_request(terminal);
    request.ie[IE_MM_CAPABILITY] = BYTES_OF(no_options);
    request.ie[IE_NSSAI] = writer_bytes(&nssai);
    if (terminal->now.awaits_answer)
        nas_put(&container, &request);
    const bool wants_imeisv = (bytes_number(command->ie[IE_IMEISV_REQUEST]) & 0x07) == 1;
    nas_put(&plain,
            &(struct nas_message){NAS_SECURITY_MODE_COMPLETE,
                                  .ie = {[IE_IMEISV] = wants_imeisv ? BYTES_OF(imeisv) : NO_BYTES,
                                         [IE_CONTAINER] = writer_bytes(&container)}});
    return send_up(terminal, HEADER_CIPHERED_NEW, writer_bytes(&plain), uplink, err);
}

bool terminal_receive(struct terminal *terminal, bytes_t downlink, struct writer *uplink,
                      struct vusim_error *err)
{
    uint8_t deciphered[NAS_MESSAGE_MAX], buffer[2 * SUCI_CODED_MAX];
    struct writer room = WRITER_ON(deciphered), plain = WRITER_ON(buffer);
    struct nas_message message;
    if (!terminal->now.usim_valid || !terminal->has_cell ||
        !(terminal->is_real ? security_open(&terminal->now.security, downlink, &room, &message)
                            : !nas_parse(downlink, &message)))
        return true;
    if (message.type == NAS_SECURITY_MODE_COMMAND)
        return !terminal->is_real || on_mode_command(terminal, downlink, &message, uplink, err);
    return answer(terminal, &message, &plain, err) &&
           send_up(terminal, HEADER_CIPHERED, writer_bytes(&plain), uplink, err);
}

/* 5.5.2.2.1 */
bool terminal_deregister(struct terminal *terminal, struct writer *uplink, struct vusim_error *err)
{
    struct running *now = &terminal->now;
    uint8_t buffer[2 * SUCI_CODED_MAX];
    struct writer plain = WRITER_ON(buffer);
    struct nas_message request = {NAS_DEREGISTRATION_REQUEST,
                                  .octet = (uint8_t)(now->security.key_set << 4 | ACCESS_3GPP),
                                  .ie[IE_IDENTITY] = BYTES_OF(now->location.guti.coded)};
    if (!now->location.has_guti && !current_suci(terminal, &request.ie[IE_IDENTITY], err))
        return false;
    nas_put(&plain, &request);
    return send_up(terminal, HEADER_CIPHERED, writer_bytes(&plain), uplink, err);
}
