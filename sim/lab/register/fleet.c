#include "sim/lab/register/fleet.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/diagnose/registration/identify.h"
#include "sim/diagnose/registration/watch.h"
#include "sim/lab/terminal/terminal.h"
#include "sim/transport/n2.h"

enum {
    RELEASE_WAIT_MS = 500, /* for the core to release a terminal that has finished */
    UPLINK_MAX = 4 * SUCI_CODED_MAX,
    ASSOCIATION = 1,
};

enum stage {
    STAGE_FREE,
    STAGE_REGISTERING,
    STAGE_DEREGISTERING,
    STAGE_FINISHED,
};

struct seat {
    enum stage stage;
    struct link *card;
    struct terminal *terminal;
    struct ngap_ue_ids ids;
    uint64_t started_us, deadline_ms;
};

struct gnb {
    const struct fleet *fleet;
    struct fleet_times *times;
    struct n2 n2;
    struct tai cell;
    struct watch watch;
    struct session_keys session;
    size_t messages, malformed, stayed, busy;
    uint64_t last_id, first_us;
    bool out_of_cards;
    uint8_t received[N2_MESSAGE_MAX];
    struct seat seats[];
};

static bool observe(struct gnb *gnb, enum nas_direction direction, bytes_t coded,
                    struct vusim_error *err)
{
    struct signalling record = {++gnb->messages, .association = ASSOCIATION, .coded = coded};
    record.problem = ngap_parse(NAS_5GS, coded, NULL, &record.message);
    record.message.sender = direction == NAS_UPLINK ? SENDER_RAN : SENDER_CORE;
    return record.problem || watch_take(&gnb->watch, &record, err);
}

static bool send_message(struct gnb *gnb, const struct writer *message, bool about_terminal,
                         struct vusim_error *err)
{
    if (message->overflow)
        return environment_failed(err, "a message to the AMF is too long");
    capture_ngap(gnb->fleet->capture, NAS_UPLINK, writer_bytes(message));
    return n2_send(&gnb->n2, writer_bytes(message), about_terminal, err) &&
           observe(gnb, NAS_UPLINK, writer_bytes(message), err);
}

static bool send_nas(struct gnb *gnb, const struct seat *seat, const struct writer *nas,
                     struct vusim_error *err)
{
    uint8_t buffer[UPLINK_MAX + 128];
    struct writer w = WRITER_ON(buffer);
    ngap_put_uplink(&w, seat->ids, &gnb->cell, gnb->fleet->gnb_id, writer_bytes(nas));
    return nas->len == 0 || send_message(gnb, &w, true, err);
}

static enum next receive(struct gnb *gnb, uint64_t deadline_ms, bytes_t *coded,
                         struct ngap_message *message, struct vusim_error *err)
{
    struct writer w = WRITER_ON(gnb->received);
    const uint64_t now = monotonic_ms();
    const enum next next = n2_receive(&gnb->n2, deadline_ms > now ? deadline_ms - now : 0, &w, err);
    if (next != NEXT_ITEM)
        return next;
    *coded = writer_bytes(&w);
    capture_ngap(gnb->fleet->capture, NAS_DOWNLINK, *coded);
    if (!ngap_parse(NAS_5GS, *coded, NULL, message))
        return NEXT_ITEM;
    gnb->messages++;
    gnb->malformed++;
    return NEXT_END;
}

/* Without a slice, it offers those that cores have as they come. */
static bool set_up(struct gnb *gnb, const struct plmn *home, struct vusim_error *err)
{
    static const struct slice usual[] = {
        {{1, 0x01, 0x02, 0x03}, 4}, {{1, 0x11, 0x22, 0x33}, 4}, {{1, 0, 0, 1}, 4}, {{1}, 1}};
    const struct fleet *fleet = gnb->fleet;
    const struct plmn *plmn = fleet->plmn.mcc[0] ? &fleet->plmn : home;
    if (!plmn->mcc[0])
        return bad_input(err, "the card has no IMSI to take the network from: give --plmn");
    struct writer cell = WRITER_ON(gnb->cell.coded);
    plmn_put(&cell, plmn);
    put_number(&cell, 3, fleet->tac);
    uint8_t buffer[128];
    struct writer request = WRITER_ON(buffer);
    const bool has_slice = fleet->slice.len > 0;
    ngap_put_setup_request(&request, &gnb->cell, fleet->gnb_id, has_slice ? &fleet->slice : usual,
                           has_slice ? 1 : COUNT_OF(usual));
    if (!n2_connect(&gnb->n2, fleet->amf, fleet->timeout_ms, err) ||
        !send_message(gnb, &request, false, err))
        return false;
    for (const uint64_t deadline = monotonic_ms() + fleet->timeout_ms; monotonic_ms() < deadline;) {
        bytes_t coded;
        struct ngap_message answer;
        const enum next next = receive(gnb, deadline, &coded, &answer, err);
        gnb->messages += next == NEXT_ITEM;
        if (next == NEXT_ERROR)
            return false;
        if (next == NEXT_END || answer.procedure != NGAP_SETUP)
            continue;
        const char *cause = ngap_cause_name(NAS_5GS, answer.cause);
        gnb->first_us = monotonic_us();
        return answer.outcome == NGAP_SUCCESSFUL ||
               check_failed(err,
                            "%s: the AMF refuses a gNB of network %s-%s with tracking area %u, for "
                            "the cause %s; "
                            "give the core's with --plmn, --tac and --slice",
                            fleet->amf, plmn->mcc, plmn->mnc, (unsigned)fleet->tac,
                            cause ? cause : "that vusim does not know");
    }
    return environment_failed(err, "%s: the AMF does not answer the gNB's NG setup request",
                              fleet->amf);
}

static struct connection *connection_of(struct gnb *gnb, const struct seat *seat)
{
    return connection_find(&gnb->watch.state.terminals, ASSOCIATION, NAS_5GS,
                           (struct ngap_ue_ids){NGAP_NO_ID, seat->ids.ran});
}

static void vacate(struct gnb *gnb, struct seat *seat, const char *why)
{
    struct connection *connection = connection_of(gnb, seat);
    if (connection) {
        procedure_break_off(&gnb->watch.state, connection, why);
        connection_close(&gnb->watch.state.terminals, connection);
    }
    gnb->stayed += seat->stage == STAGE_DEREGISTERING;
    terminal_free(seat->terminal);
    link_close(seat->card);
    *seat = (struct seat){STAGE_FREE};
    gnb->busy--;
}

/* The terminal knows whose SUCI it sends, which a capture would not show. */
static void name_subscriber(struct gnb *gnb, const struct seat *seat)
{
    struct connection *connection = connection_of(gnb, seat);
    if (connection && connection->attempt) {
        terminal_set_supi(&gnb->watch.state.terminals, connection->terminal,
                          terminal_supi(seat->terminal));
        identify_by_supi(connection->attempt, gnb->fleet->keys, terminal_supi(seat->terminal));
    }
}

static bool take_seat(struct gnb *gnb, struct seat *seat, struct vusim_error *err)
{
    const struct fleet *fleet = gnb->fleet;
    struct link *card = NULL;
    const enum next next = fleet->supply(fleet->supplier, &card, err);
    gnb->out_of_cards = next != NEXT_ITEM;
    if (next != NEXT_ITEM)
        return next == NEXT_END;
    const struct terminal_options options = {
        fleet->pin, .crypto = fleet->keys->crypto, .is_real = true,
        .slice = bytes_at(fleet->slice.coded, fleet->slice.len)};
    *seat = (struct seat){
        STAGE_REGISTERING, card, terminal_new(card, &options), {NGAP_NO_ID, ++gnb->last_id}};
    gnb->busy++;
    uint8_t buffer[UPLINK_MAX];
    struct writer request = WRITER_ON(buffer);
    if (!seat->terminal)
        return out_of_memory(err);
    if (!terminal_switch_on(seat->terminal, &request, err) ||
        (gnb->n2.fd < 0 && !set_up(gnb, terminal_home(seat->terminal), err)))
        return false;
    if (!terminal_camp(seat->terminal, &gnb->cell, &request, err)) {
        error_prefix(err, "%s: ", terminal_supi(seat->terminal));
        return false;
    }
    seat->started_us = monotonic_us();
    seat->deadline_ms = seat->started_us / 1000 + fleet->timeout_ms;
    if (!send_nas(gnb, seat, &request, err))
        return false;
    name_subscriber(gnb, seat);
    return true;
}

static struct seat *seat_of(struct gnb *gnb, struct ngap_ue_ids ids)
{
    for (struct seat *seat = gnb->seats; seat < gnb->seats + gnb->fleet->parallel; seat++)
        if (seat->stage != STAGE_FREE &&
            (ids.ran != NGAP_NO_ID ? seat->ids.ran == ids.ran
                                   : ids.core != NGAP_NO_ID && seat->ids.core == ids.core))
            return seat;
    return NULL;
}

/* The watcher reads a challenge after the card, so that it has CK and IK even of a physical one. */
static bool observe_downlink(struct gnb *gnb, const struct seat *seat, bytes_t coded,
                             struct vusim_error *err)
{
    struct known_keys *keys = gnb->fleet->keys;
    const struct known_subscriber *known = roster_find(&keys->card, terminal_supi(seat->terminal));
    keys->sessions = &gnb->session;
    keys->session_count = !(known && known->has_keys) &&
                          terminal_new_keys(seat->terminal, gnb->session.rand, &gnb->session.keys);
    const bool ok = observe(gnb, NAS_DOWNLINK, coded, err);
    keys->session_count = 0;
    WIPE(gnb->session);

    const struct connection *connection = connection_of(gnb, seat);
    struct attempt *attempt = connection ? connection->attempt : NULL;
    if (attempt && attempt->ending == ENDING_ACCEPTED && seat->stage == STAGE_REGISTERING &&
        !terminal_is_registered(seat->terminal)) {
        attempt->ending = ENDING_INCOMPLETE;
        attempt_tell(attempt, FOUND_NAS_MAC_WRONG,
                     "The accept in frame %zu has no valid MAC, so a terminal must discard it.",
                     attempt->last);
    }
    return ok;
}

static bool move_on(struct gnb *gnb, struct seat *seat, struct vusim_error *err)
{
    const bool is_registered = terminal_is_registered(seat->terminal);
    const struct connection *connection = connection_of(gnb, seat);
    const bool has_ended =
        !connection || !connection->attempt || connection->attempt->ending == ENDING_REJECTED;
    if (seat->stage == STAGE_REGISTERING && is_registered) {
        uint8_t buffer[UPLINK_MAX];
        struct writer request = WRITER_ON(buffer);
        latencies_add(&gnb->times->latencies, monotonic_us() - seat->started_us);
        seat->stage = STAGE_DEREGISTERING;
        seat->deadline_ms = monotonic_ms() + gnb->fleet->timeout_ms;
        return terminal_deregister(seat->terminal, &request, err) &&
               send_nas(gnb, seat, &request, err);
    }
    if (seat->stage == STAGE_REGISTERING ? has_ended
                                         : seat->stage == STAGE_DEREGISTERING && !is_registered) {
        seat->stage = STAGE_FINISHED;
        seat->deadline_ms = monotonic_ms() + RELEASE_WAIT_MS;
        gnb->times->elapsed_us = monotonic_us() - gnb->first_us;
    }
    return true;
}

static bool take_message(struct gnb *gnb, bytes_t coded, const struct ngap_message *message,
                         struct vusim_error *err)
{
    struct seat *seat = seat_of(gnb, message->ids);
    uint8_t buffers[2][UPLINK_MAX];
    struct writer answer = WRITER_ON(buffers[0]), outcome = WRITER_ON(buffers[1]);
    if (seat && message->ids.core != NGAP_NO_ID)
        seat->ids.core = message->ids.core;
    const struct ngap_ue_ids ids = seat ? seat->ids : message->ids;
    const bool is_known = ids.core != NGAP_NO_ID && ids.ran != NGAP_NO_ID;
    const bool releases = message->procedure == NGAP_CONTEXT_RELEASE;
    if (is_known && message->outcome == NGAP_INITIATING &&
        (releases || message->procedure == NGAP_CONTEXT_SETUP ||
         message->procedure == NGAP_CONTEXT_MODIFICATION))
        ngap_put_context_outcome(&outcome, message, ids);
    if (!seat || !is_known) {
        gnb->messages++;
        return outcome.len == 0 || send_message(gnb, &outcome, true, err);
    }
    if (message->nas_count > 0 &&
        !terminal_receive(seat->terminal, message->nas[0], &answer, err)) {
        error_prefix(err, "%s: ", terminal_supi(seat->terminal));
        return false;
    }
    if (!observe_downlink(gnb, seat, coded, err) ||
        (outcome.len > 0 && !send_message(gnb, &outcome, true, err)))
        return false;
    if (!releases)
        return send_nas(gnb, seat, &answer, err) && move_on(gnb, seat, err);
    if (seat->stage != STAGE_FINISHED)
        gnb->times->elapsed_us = monotonic_us() - gnb->first_us;
    vacate(gnb, seat, "the connection is released");
    return true;
}

/* Frees the seats whose time is up, and fills one. Gives the next deadline, or 0 to come again. */
static bool tend_seats(struct gnb *gnb, uint64_t *deadline_ms, struct vusim_error *err)
{
    const uint64_t now = monotonic_ms();
    struct seat *free_seat = NULL;
    *deadline_ms = UINT64_MAX;
    for (struct seat *seat = gnb->seats; seat < gnb->seats + gnb->fleet->parallel; seat++) {
        if (seat->stage != STAGE_FREE && seat->deadline_ms <= now) {
            if (seat->stage != STAGE_FINISHED)
                gnb->times->elapsed_us = monotonic_us() - gnb->first_us;
            vacate(gnb, seat, "the core sends nothing more in the time allowed");
        }
        if (seat->stage == STAGE_FREE)
            free_seat = seat;
        else if (seat->deadline_ms < *deadline_ms)
            *deadline_ms = seat->deadline_ms;
    }
    if (!free_seat || gnb->out_of_cards)
        return true;
    *deadline_ms = 0;
    return take_seat(gnb, free_seat, err);
}

static bool run(struct gnb *gnb, struct vusim_error *err)
{
    for (uint64_t deadline_ms = 0; tend_seats(gnb, &deadline_ms, err);) {
        if (gnb->out_of_cards && gnb->busy == 0)
            return true;
        bytes_t coded;
        struct ngap_message message;
        const enum next next = receive(gnb, deadline_ms, &coded, &message, err);
        if (next == NEXT_ERROR || (next == NEXT_ITEM && !take_message(gnb, coded, &message, err)))
            return false;
    }
    return false;
}

bool fleet_register(const struct fleet *fleet, struct fleet_times *times, struct vusim_error *err)
{
    struct gnb *gnb = calloc(1, sizeof *gnb + fleet->parallel * sizeof *gnb->seats);
    if (!gnb)
        return out_of_memory(err);
    gnb->fleet = fleet;
    gnb->times = times;
    gnb->n2.fd = -1;
    gnb->watch.state = (struct watch_state){fleet->keys, fleet->attempts, .file = fleet->amf};
    const bool ok = run(gnb, err);
    for (struct seat *seat = gnb->seats; seat < gnb->seats + fleet->parallel; seat++)
        if (seat->stage != STAGE_FREE)
            vacate(gnb, seat, "the run breaks off");
    if (gnb->malformed > 0)
        note(fleet->notes,
             "%s: messages from the AMF that are not well-formed NGAP, and were passed over: %zu",
             fleet->amf, gnb->malformed);
    if (gnb->stayed > 0)
        note(fleet->notes, "%s: terminals whose deregistration the core did not accept: %zu",
             fleet->amf, gnb->stayed);
    n2_close(&gnb->n2);
    watch_free(&gnb->watch);
    WIPE(gnb->received);
    free(gnb);
    return ok;
}
