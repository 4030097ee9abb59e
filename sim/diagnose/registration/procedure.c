#include "sim/diagnose/registration/procedure.h"

#include "sim/codec/nas/eap.h"
#include "sim/codec/suci/forms.h"
#include "sim/diagnose/registration/identify.h"

/* One message at work. `attempt` may be NULL. */
struct step {
    struct watch_state *state;
    struct connection *connection;
    struct attempt *attempt;
    struct read_message *message;
    const struct nas_message *nas;
};

static void tell_unfinished(struct attempt *attempt, const char *why)
{
    if (attempt->message_count == 0 || attempt_has(attempt, FOUND_CIPHERED) ||
        attempt_has(attempt, FOUND_SECURITY_MODE_REJECTED))
        return;
    const struct listed_message *last = &attempt->messages[attempt->message_count - 1];
    attempt_tell(attempt, FOUND_UNFINISHED,
                 "The last message is the %s's %s in frame %zu; then %s.",
                 last->direction == NAS_UPLINK ? "terminal" : "network", nas_name(last->type),
                 last->frame, why);
}

static void close_attempt(struct watch_state *state, struct connection *connection)
{
    struct attempt *attempt = connection->attempt;
    struct handshake *handshake = connection->handshake;
    if (handshake)
        challenge_conclude(&handshake->challenge, attempt,
                           !handshake->has_new_keys || attempt->ending == ENDING_ACCEPTED);
    if (handshake && handshake->integrity == INTEGRITY_WRONG &&
        attempt->ending != ENDING_ACCEPTED && !attempt_has(attempt, FOUND_SECURITY_MODE_REJECTED))
        attempt_tell(attempt, FOUND_NAS_MAC_WRONG, "The security mode command got no answer.%s",
                     handshake->faults);
    identify_conclude(attempt);
    connection_end_handshake(connection);
    connection->attempt = NULL;
    attempts_close(state->attempts, attempt);
}

void procedure_break_off(struct watch_state *state, struct connection *connection, const char *why)
{
    if (!connection->attempt)
        return;
    if (connection->attempt->ending == ENDING_INCOMPLETE)
        tell_unfinished(connection->attempt, why);
    close_attempt(state, connection);
}

static void take_identity(const struct step *step, bytes_t identity)
{
    struct watched_terminal *terminal = step->connection->terminal;
    struct attempt apart = {0};
    struct attempt *attempt = step->attempt ? step->attempt : &apart;
    char supi[sizeof "imsi-" + EPS_IMSI_SIZE] = "imsi-";
    struct suci suci;
    struct vusim_error why;
    if (terminal->system == NAS_EPS) {
        if (eps_imsi_decode(identity, supi + strlen(supi)))
            identify_by_supi(attempt, step->state->keys, supi);
    } else if (mobile_identity_of(identity) == MOBILE_SUCI &&
               suci_parse_nas(identity, &suci, &why)) {
        if (suci.type == SUPI_IMSI)
            terminal->home = suci.plmn;
        identify_by_suci(attempt, step->state->keys, &suci);
    } else if (mobile_identity_of(identity) == MOBILE_SUCI) {
        identify_malformed(attempt, why.message);
    }
    if (attempt->supi)
        terminal_set_supi(&step->state->terminals, terminal, attempt->supi);
    attempt_set_text(&apart, &apart.suci, NULL);
    attempt_set_text(&apart, &apart.supi, NULL);
    attempt_set_text(&apart, &apart.reveal_failure, NULL);
}

static void on_identity(const struct step *step)
{
    const bytes_t capability =
        bytes_slice(step->nas->ie[IE_SECURITY_CAPABILITY], 0, sizeof step->connection->capability);
    if (capability.len > 0) {
        bytes_copy(step->connection->capability, capability);
        step->connection->capability_len = (uint8_t)capability.len;
    }
    take_identity(step, step->nas->ie[IE_IDENTITY]);
}

static void on_challenge(const struct step *step)
{
    struct connection *connection = step->connection;
    struct handshake *handshake = connection_handshake(&step->state->terminals, connection);
    struct eap_packet eap = {0};
    const bool is_eap = step->nas->ie[IE_EAP].len > 0;
    if (step->attempt)
        step->attempt->challenged = true;
    if (!handshake ||
        (is_eap && (eap_parse(step->nas->ie[IE_EAP], &eap) || eap.subtype != EAP_CHALLENGE)))
        return;
    struct challenge *challenge = &handshake->challenge;
    const bytes_t abba = bytes_slice(step->nas->ie[IE_ABBA], 0, sizeof challenge->abba);
    struct writer name = WRITER_ON(challenge->eap_name);
    put_bytes(&name, bytes_slice(eap.at[EAP_AT_KDF_INPUT], 0, SPELLING_SIZE - 1));
    writer_text(&name);
    bytes_copy(challenge->abba, abba);
    challenge->abba_len = abba.len;
    challenge->system = connection->system;
    challenge->networks = (struct networks){.home = connection->terminal->home};
    if (!connection->has_tai ||
        !plmn_decode(bytes_at(connection->tai.coded, 3), &challenge->networks.serving))
        challenge->networks.serving = (struct plmn){0};
    challenge_begin(challenge, step->state->keys, connection->terminal->supi,
                    is_eap ? eap.at[EAP_AT_RAND] : step->nas->ie[IE_RAND],
                    is_eap ? eap.at[EAP_AT_AUTN] : step->nas->ie[IE_AUTN]);
    handshake->has_new_keys = true;
}

static void on_answer(const struct step *step)
{
    struct handshake *handshake = connection_handshake(&step->state->terminals, step->connection);
    const struct nas_message *nas = step->nas;
    struct eap_packet eap;
    if (step->attempt)
        step->attempt->challenged = true;
    if (!handshake)
        return;
    struct challenge *challenge = &handshake->challenge;
    challenge->system = step->connection->system;
    handshake->has_new_keys = true;
    if (nas->type == NAS_AUTHENTICATION_FAILURE || nas->type == EMM_AUTHENTICATION_FAILURE)
        challenge_refused(challenge, step->attempt, nas->octet, nas->ie[IE_AUTS]);
    else if (nas->ie[IE_EAP].len == 0)
        challenge_answered(challenge, step->attempt, nas->ie[IE_RES]);
    else if (eap_parse(nas->ie[IE_EAP], &eap))
        return;
    else if (eap.subtype == EAP_CHALLENGE)
        challenge_answered(challenge, step->attempt, eap.at[EAP_AT_RES]);
    else if (eap.subtype == EAP_SYNCHRONISATION_FAILURE)
        challenge_refused(challenge, step->attempt, CAUSE_SYNCH_FAILURE, eap.at[EAP_AT_AUTS]);
    else if (eap.subtype == EAP_AUTHENTICATION_REJECT || eap.subtype == EAP_CLIENT_ERROR)
        challenge_refused(challenge, step->attempt, CAUSE_MAC_FAILURE, NO_BYTES);
}

static void on_mode_command(const struct step *step)
{
    struct connection *connection = step->connection;
    struct watched_terminal *terminal = connection->terminal;
    struct handshake *handshake = connection_handshake(&step->state->terminals, connection);
    if (!handshake || step->message->problem)
        return;
    const struct mode_command command = {step->message->coded, step->nas->octet,
                                         connection->non_3gpp, terminal->supi};
    const struct mode_check check =
        security_mode_start(&terminal->security, step->state->keys,
                            handshake->has_new_keys ? &handshake->challenge : NULL, &command);
    if (terminal->security.has_keys)
        nas_unprotect(&terminal->security.nas, NAS_DOWNLINK, command.coded, &(struct writer){0});
    step->message->listed.integrity = check.integrity;
    if (check.supi)
        terminal_set_supi(&step->state->terminals, terminal, check.supi);
    if (check.supi && step->attempt)
        identify_by_supi(step->attempt, step->state->keys, check.supi);
    if (!handshake->has_new_keys && handshake->faults[0])
        return; /* a repeat */
    struct writer faults = WRITER_ON(handshake->faults);
    security_mode_put_faults(&faults, step->nas, &check,
                             bytes_at(connection->capability, connection->capability_len));
    writer_text(&faults);
    memcpy(handshake->name, check.name, sizeof check.name);
    handshake->integrity = check.integrity;
    handshake->has_new_keys = false;
}

static void on_mode_complete(const struct step *step)
{
    connection_end_handshake(step->connection);
}

static void on_mode_reject(const struct step *step)
{
    const struct handshake *handshake = step->connection->handshake;
    char text[400], right[SPELLING_SIZE];
    struct writer w = WRITER_ON(text);
    /* The terminal goes back to the context that it had, whose keys are no longer known here. */
    step->connection->terminal->security.has_keys =
        step->connection->terminal->security.has_algorithms = false;
    if (!step->attempt)
        return;
    put_cause(&w, step->connection->system, step->nas->octet);
    step->attempt->ending = ENDING_REJECTED;
    attempt_tell(step->attempt, FOUND_SECURITY_MODE_REJECTED,
                 "The terminal rejected the security mode command in frame %zu, with %s%s",
                 step->attempt->last, writer_text(&w), handshake ? handshake->faults : "");
    if (handshake && handshake->name[0] &&
        network_spelling(&handshake->challenge.networks, 0, right))
        attempt_tell(
            step->attempt, FOUND_NETWORK_NAME_WRONG,
            "The core derived its keys for the serving network name %s, and the cell's is %s.",
            handshake->name, right);
}

static void on_new_guti(const struct step *step)
{
    terminal_assign_guti(&step->state->terminals, step->connection->terminal,
                         step->nas->ie[IE_IDENTITY]);
}

static void on_accept(const struct step *step)
{
    /* The terminal discards such a one (TS 24.501 4.4.4.2). */
    if (step->message->listed.integrity == INTEGRITY_WRONG &&
        step->connection->terminal->security.proved && step->attempt && step->attempt->challenged)
        return;
    on_new_guti(step);
    if (step->attempt)
        step->attempt->ending = ENDING_ACCEPTED;
}

static void on_reject(const struct step *step)
{
    if (step->attempt)
        attempt_reject(step->attempt, nas_name(step->nas->type), nas_cause_of(step->nas));
}

/* An EAP failure may come in a result (TS 24.501 5.4.1.2.2.11). */
static void on_result(const struct step *step)
{
    struct eap_packet eap;
    if (step->attempt && !eap_parse(step->nas->ie[IE_EAP], &eap) && eap.code == EAP_FAILURE)
        attempt_reject(step->attempt, "an EAP failure", 0);
}

static void on_ciphered(const struct step *step)
{
    const struct watched_security *security = &step->connection->terminal->security;
    const unsigned algorithm = (unsigned)security->algorithms >> 4;
    if (!step->attempt || step->attempt->ending != ENDING_INCOMPLETE)
        return;
    const char *why =
        !security->has_algorithms ? "The security mode command is not in the capture."
        : !nas_algorithm_is_implemented(algorithm) ? "vusim does not have that algorithm."
        : security->has_keys                       ? "The keys that were derived do not fit them."
        : step->attempt->supi || step->connection->system == NAS_EPS
            ? "They need the subscriber's keys, and the authentication in the capture."
            : "They need the subscriber's keys, the authentication in the capture, and the SUPI, "
              "for which give --key.";
    attempt_tell(step->attempt, FOUND_CIPHERED, "From frame %zu the messages are ciphered%s%s. %s",
                 step->attempt->last, security->has_algorithms ? " with " : "",
                 security->has_algorithms ? nas_ciphering_name(step->connection->system, algorithm)
                                          : "",
                 why);
}

enum role {
    ROLE_REQUEST, /* starts an attempt */
    ROLE_WITHIN,  /* shows that one is under way, if the connection's start was not seen */
    ROLE_END,     /* the same, and ends it */
    ROLE_COMPLETE,
    ROLE_ANY,
};

static const struct rule {
    enum nas_type types[2];
    enum role role;
    void (*take)(const struct step *step);
} rules[] = {
    {{NAS_REGISTRATION_REQUEST, EMM_ATTACH_REQUEST}, ROLE_REQUEST, on_identity},
    {{NAS_IDENTITY_RESPONSE, EMM_IDENTITY_RESPONSE}, ROLE_WITHIN, on_identity},
    {{NAS_AUTHENTICATION_REQUEST, EMM_AUTHENTICATION_REQUEST}, ROLE_WITHIN, on_challenge},
    {{NAS_AUTHENTICATION_RESPONSE, EMM_AUTHENTICATION_RESPONSE}, ROLE_WITHIN, on_answer},
    {{NAS_AUTHENTICATION_FAILURE, EMM_AUTHENTICATION_FAILURE}, ROLE_WITHIN, on_answer},
    {{NAS_AUTHENTICATION_RESULT}, ROLE_WITHIN, on_result},
    {{NAS_SECURITY_MODE_COMMAND, EMM_SECURITY_MODE_COMMAND}, ROLE_WITHIN, on_mode_command},
    {{NAS_SECURITY_MODE_COMPLETE, EMM_SECURITY_MODE_COMPLETE}, ROLE_WITHIN, on_mode_complete},
    {{NAS_SECURITY_MODE_REJECT, EMM_SECURITY_MODE_REJECT}, ROLE_WITHIN, on_mode_reject},
    {{NAS_REGISTRATION_ACCEPT, EMM_ATTACH_ACCEPT}, ROLE_WITHIN, on_accept},
    {{NAS_REGISTRATION_COMPLETE, EMM_ATTACH_COMPLETE}, ROLE_COMPLETE},
    {{NAS_REGISTRATION_REJECT, EMM_ATTACH_REJECT}, ROLE_END, on_reject},
    {{NAS_AUTHENTICATION_REJECT, EMM_AUTHENTICATION_REJECT}, ROLE_END, on_reject},
    {{NAS_CONFIGURATION_UPDATE_COMMAND, EMM_GUTI_REALLOCATION_COMMAND}, ROLE_ANY, on_new_guti},
    {{EMM_TAU_ACCEPT}, ROLE_ANY, on_new_guti},
    {{NAS_CIPHERED}, ROLE_ANY, on_ciphered},
};

static const struct rule *rule_for(enum nas_type type)
{
    static const struct rule other = {.role = ROLE_ANY};
    for (const struct rule *rule = rules; rule < rules + COUNT_OF(rules); rule++)
        if (rule->types[0] == type || rule->types[1] == type)
            return rule;
    return &other;
}

/* A request that comes again before any answer is the same attempt (TS 24.501 5.5.1.2.8). */
static void find_attempt(struct watch_state *state, struct connection *connection, enum role role,
                         const struct listed_message *message)
{
    const struct attempt *open = connection->attempt;
    const bool repeats_accept =
        message->type == NAS_REGISTRATION_ACCEPT || message->type == EMM_ATTACH_ACCEPT;
    if (open && open->ending == ENDING_ACCEPTED && role != ROLE_COMPLETE && !repeats_accept)
        close_attempt(state, connection);
    else if (open && role == ROLE_REQUEST && (open->challenged || open->has_algorithms))
        procedure_break_off(state, connection, "the terminal starts again");
    const bool midway = !connection->start_seen && (role == ROLE_WITHIN || role == ROLE_END);
    if (connection->attempt || (role != ROLE_REQUEST && !midway))
        return;
    connection->start_seen = true;
    connection->attempt =
        attempts_begin(state->attempts, state->file, connection->system, message->frame);
    if (connection->attempt)
        identify_by_supi(connection->attempt, state->keys, connection->terminal->supi);
    if (connection->attempt && midway)
        attempt_tell(connection->attempt, FOUND_START_MISSING,
                     "The capture begins after the request, with the %s.", nas_name(message->type));
}

void procedure_take(struct watch_state *state, struct connection *connection,
                    struct read_message *message)
{
    const struct rule *rule = rule_for(message->nas.type);
    find_attempt(state, connection, rule->role, &message->listed);
    struct attempt *attempt = connection->attempt;
    if (attempt)
        attempt->last = message->listed.frame;
    if (rule->take)
        rule->take(&(struct step){state, connection, attempt, message, &message->nas});
    if (!attempt)
        return;
    const struct watched_security *security = &connection->terminal->security;
    const char *sender = message->listed.direction == NAS_UPLINK ? "terminal" : "network";
    attempt_list(attempt, &message->listed);
    if (security->has_algorithms && message->nas.is_protected && rule->role != ROLE_REQUEST) {
        attempt->has_algorithms = true;
        attempt->algorithms = security->algorithms;
    }
    if (message->problem)
        attempt_tell(attempt, FOUND_MESSAGE_MALFORMED, "The %s's %s in frame %zu is malformed: %s.",
                     sender, nas_name(message->nas.type), attempt->last, message->problem);
    if (message->listed.integrity == INTEGRITY_WRONG && security->proved && attempt->challenged &&
        attempt->has_algorithms && !attempt_has(attempt, FOUND_SECURITY_MODE_REJECTED))
        attempt_tell(attempt, FOUND_NAS_MAC_WRONG,
                     "The %s's message in frame %zu has a wrong MAC under the keys that verify the "
                     "security mode command.",
                     sender, attempt->last);
    if (rule->role == ROLE_END || rule->role == ROLE_COMPLETE)
        procedure_break_off(state, connection, "no accept is in the capture");
}
