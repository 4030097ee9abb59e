#include "sim/lab/terminal/terminal.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/nas/eap.h"
#include "sim/codec/nas/parameters_update.h"
#include "sim/lab/terminal/download.h"
#include "sim/lab/terminal/memory.h"
#include "sim/lab/terminal/requests.h"

struct terminal *terminal_new(struct link *card, const struct terminal_options *options)
{
    struct terminal *terminal = calloc(1, sizeof *terminal);
    if (terminal) {
        terminal->usim.link = card;
        terminal->usim.pin = options->pin;
        terminal->usim.faults = options->faults;
        terminal->crypto = options->crypto;
        terminal->is_guest = options->is_guest;
        terminal->slice = options->slice;
    }
    return terminal;
}

void terminal_free(struct terminal *terminal)
{
    if (terminal)
        WIPE(*terminal);
    free(terminal);
}

const char *terminal_supi(const struct terminal *terminal)
{
    return terminal->kept.supi;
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

/* The files that were read go with it, since two faults are to remember them. */
bool terminal_save(const struct terminal *terminal, FILE *out)
{
    return fwrite(&terminal->kept, sizeof terminal->kept, 1, out) == 1 &&
           fwrite(terminal->usim.files, sizeof terminal->usim.files, 1, out) == 1;
}

bool terminal_restore(struct terminal *terminal, FILE *in)
{
    bool ok = fread(&terminal->kept, sizeof terminal->kept, 1, in) == 1 &&
              fread(terminal->usim.files, sizeof terminal->usim.files, 1, in) == 1 &&
              memchr(terminal->kept.supi, 0, sizeof terminal->kept.supi);
    for (size_t i = 0; i < USIM_FILE_COUNT; i++)
        ok = ok && terminal->usim.files[i].len <= USIM_FILE_MAX;
    return ok;
}

/* Stops T3519, too. */
static void delete_suci(struct terminal *terminal)
{
    terminal->now.suci_len = 0;
    terminal->now.t3519_left_ms = 0;
}

void terminal_wait(struct terminal *terminal, uint64_t milliseconds)
{
    struct running *now = &terminal->now;
    if (milliseconds < now->t3519_left_ms)
        now->t3519_left_ms -= milliseconds;
    else if (!is_faulty(terminal, FAULT_REUSES_SUCI_AFTER_T3519))
        delete_suci(terminal);
}

static bool send_up(struct terminal *terminal, const struct writer *plain, struct writer *uplink,
                    struct vusim_error *err)
{
    return security_protect(&terminal->now.security, writer_bytes(plain), uplink) ||
           out_of_memory(err);
}

static bool needs_registration(const struct terminal *terminal)
{
    const struct running *now = &terminal->now;
    return now->usim_valid && terminal->has_cell &&
           !(now->has_forbidden && tai_equal(&now->forbidden, &terminal->cell)) &&
           !(now->registered && tai_equal(&now->location.tai, &terminal->cell));
}

/* On a new connection. */
static bool register_if_needed(struct terminal *terminal, struct writer *uplink,
                               struct vusim_error *err)
{
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer plain = WRITER_ON(buffer);
    terminal->now.security.is_established = false;
    terminal->now.awaits_answer = needs_registration(terminal);
    return !terminal->now.awaits_answer ||
           (request_put_initial(terminal, &plain, err) && send_up(terminal, &plain, uplink, err));
}

bool terminal_repeat_request(struct terminal *terminal, struct writer *uplink,
                             struct vusim_error *err)
{
    return !is_faulty(terminal, FAULT_NULL_SCHEME_ON_RETRANSMISSION) ||
           !terminal->now.awaits_answer || terminal->now.location.has_guti ||
           request_put_unconcealed(terminal, uplink, err);
}

bool terminal_switch_on(struct terminal *terminal, struct writer *uplink, struct vusim_error *err)
{
    WIPE(terminal->now);
    if (!memory_load(terminal, err))
        return false;
    terminal->now.usim_valid = true;
    return download_start(terminal, err) && register_if_needed(terminal, uplink, err);
}

static bool deregister(struct terminal *terminal, bool switches_off, struct writer *uplink,
                       struct vusim_error *err)
{
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer plain = WRITER_ON(buffer);
    return request_put_deregistration(terminal, switches_off, &plain, err) &&
           send_up(terminal, &plain, uplink, err);
}

bool terminal_deregister(struct terminal *terminal, struct writer *uplink, struct vusim_error *err)
{
    return deregister(terminal, false, uplink, err);
}

bool terminal_switch_off(struct terminal *terminal, struct writer *uplink, struct vusim_error *err)
{
    const struct running *now = &terminal->now;
    const bool ok =
        (!now->registered || !terminal->has_cell || deregister(terminal, true, uplink, err)) &&
        (!now->security.has_context || memory_store_context(terminal, err));
    WIPE(terminal->now);
    return ok && access_terminate(&terminal->usim, err);
}

bool terminal_camp(struct terminal *terminal, const struct tai *cell, struct writer *uplink,
                   struct vusim_error *err)
{
    terminal->has_cell = cell != NULL;
    if (cell)
        terminal->cell = *cell;
    return register_if_needed(terminal, uplink, err);
}

/* 5.5.1.2.4 */
static bool on_accept(struct terminal *terminal, const struct nas_message *accept,
                      struct writer *plain, struct vusim_error *err)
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
        terminal->kept.old_guti = now->location.has_guti ? before : now->location.guti;
        terminal->kept.has_old_guti = true;
        now->location.has_guti = true;
        if (!is_faulty(terminal, FAULT_KEEPS_SUCI_AFTER_ACCEPT))
            delete_suci(terminal);
        nas_put(plain, &(struct nas_message){.type = NAS_REGISTRATION_COMPLETE});
    }
    return memory_store_location(terminal, err);
}

static bool give_up(struct terminal *terminal, enum update_status status, bool keeps_guti,
                    struct vusim_error *err)
{
    struct running *now = &terminal->now;
    delete_suci(terminal);
    now->awaits_answer = now->registered = false;
    now->location.status = status;
    if (!keeps_guti) {
        now->location.has_guti = now->location.has_tai = false;
        WIPE(now->security);
    }
    return memory_store_location(terminal, err);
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

/* 5.4.2.3. The request goes again, whole. */
static bool on_mode_command(struct terminal *terminal, bytes_t coded,
                            const struct nas_message *command, struct writer *plain,
                            struct vusim_error *err)
{
    struct terminal_security *security = &terminal->now.security;
    const bool had_new_keys = security->has_new_keys;
    const uint8_t cause = security_take_command(security, coded, command);
    if (cause != 0) {
        nas_put(plain, &(struct nas_message){NAS_SECURITY_MODE_REJECT, .octet = cause});
        return true;
    }
    uint8_t buffer[2 * SUCI_CODED_MAX];
    struct writer container = WRITER_ON(buffer);
    if (terminal->now.awaits_answer && !request_put_whole(terminal, &container, err))
        return false;
    const bool wants_imeisv = (bytes_number(command->ie[IE_IMEISV_REQUEST]) & 0x07) == 1;
    nas_put(plain, &(struct nas_message){
                       NAS_SECURITY_MODE_COMPLETE,
                       .ie = {[IE_IMEISV] = wants_imeisv ? BYTES_OF(terminal_imeisv) : NO_BYTES,
                              [IE_CONTAINER] = writer_bytes(&container)}});
    return terminal->is_guest || had_new_keys == security->has_new_keys ||
           access_store_keys(&terminal->usim, security->k_ausf, security->k_seaf, err);
}

static bool answer(struct terminal *terminal, bytes_t coded, const struct nas_message *message,
                   struct writer *plain, struct vusim_error *err)
{
    switch (message->type) {
    case NAS_REGISTRATION_ACCEPT:
        return on_accept(terminal, message, plain, err);
    case NAS_REGISTRATION_REJECT:
        return on_reject(terminal, message->octet, err);
    case NAS_IDENTITY_REQUEST:
        return request_put_identity(terminal, mobile_identity_of(bytes_at(&message->octet, 1)),
                                    plain, err);
    case NAS_AUTHENTICATION_REQUEST:
        return security_answer_challenge(
            &terminal->now.security,
            &(struct terminal_standing){&terminal->usim, &terminal->cell, terminal->kept.supi},
            message, plain, err);
    case NAS_AUTHENTICATION_REJECT: /* 5.4.1.3.5: the USIM is invalid until the power goes */
        terminal->now.usim_valid = false;
        return give_up(terminal, STATUS_ROAMING_NOT_ALLOWED,
                       is_faulty(terminal, FAULT_KEEPS_GUTI_AFTER_REJECT), err);
    case NAS_SECURITY_MODE_COMMAND:
        return on_mode_command(terminal, coded, message, plain, err);
    case NAS_DL_TRANSPORT:
        return (message->octet & 0x0F) != PAYLOAD_PARAMETERS_UPDATE ||
               download_take_update(terminal, message->ie[IE_PAYLOAD], err);
    case NAS_DEREGISTRATION_ACCEPT:
        terminal->now.registered = false;
        return true;
    default:
        return true;
    }
}

bool terminal_receive(struct terminal *terminal, bytes_t downlink, struct writer *uplink,
                      struct vusim_error *err)
{
    uint8_t deciphered[NAS_MESSAGE_MAX], buffer[TERMINAL_UPLINK_MAX];
    struct writer room = WRITER_ON(deciphered), plain = WRITER_ON(buffer);
    struct nas_message message;
    return !terminal->now.usim_valid || !terminal->has_cell ||
           !security_open(&terminal->now.security, downlink, &room, &message) ||
           (answer(terminal, downlink, &message, &plain, err) &&
            send_up(terminal, &plain, uplink, err) && download_serve(terminal, err));
}

bool terminal_receive_eap(struct terminal *terminal, bytes_t request, struct writer *response,
                          struct vusim_error *err)
{
    struct eap_packet packet;
    uint8_t buffer[SUCI_CODED_MAX];
    struct writer nai = WRITER_ON(buffer);
    if (!terminal->now.usim_valid || !access_allows_nswo(&terminal->usim) ||
        eap_parse(request, &packet) || packet.code != EAP_REQUEST || packet.method != EAP_IDENTITY)
        return true;
    if (!request_put_nswo_identity(terminal, &nai, err))
        return false;
    packet = (struct eap_packet){EAP_RESPONSE, packet.id, EAP_IDENTITY,
                                 .at[EAP_AT_IDENTITY] = writer_bytes(&nai)};
    return eap_put(response, &packet, NULL) || out_of_memory(err);
}
