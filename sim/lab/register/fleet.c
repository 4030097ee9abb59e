#include "sim/lab/register/fleet.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/diagnose/registration/identify.h"
#include "sim/diagnose/registration/watch.h"
#include "sim/lab/terminal/terminal.h"

enum {
    RELEASE_WAIT_MS = 500, /* for the core to release a terminal that has finished */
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

struct run {
    const struct fleet *fleet;
    struct fleet_times *times;
    struct gnb gnb;
    struct watch watch;
    struct session_keys session;
    size_t stayed, busy;
    uint64_t last_id, first_us;
    bool out_of_cards;
    struct seat seats[];
};

static bool observe(struct run *run, enum nas_direction direction, bytes_t coded,
                    struct vusim_error *err)
{
    struct signalling record = {run->gnb.messages, .association = ASSOCIATION, .coded = coded};
    record.problem = ngap_parse(NAS_5GS, coded, NULL, &record.message);
    record.message.sender = direction == NAS_UPLINK ? SENDER_RAN : SENDER_CORE;
    return record.problem || watch_take(&run->watch, &record, err);
}

static bool send_message(struct run *run, const struct writer *message, struct vusim_error *err)
{
    return gnb_send(&run->gnb, message, err) &&
           observe(run, NAS_UPLINK, writer_bytes(message), err);
}

static bool send_nas(struct run *run, const struct seat *seat, const struct writer *nas,
                     struct vusim_error *err)
{
    uint8_t buffer[GNB_MESSAGE_MAX];
    struct writer w = WRITER_ON(buffer);
    ngap_put_uplink(&w, seat->ids, &run->gnb.cell, run->gnb.id, writer_bytes(nas));
    return nas->len == 0 || send_message(run, &w, err);
}

static bool set_up(struct run *run, const struct plmn *home, struct vusim_error *err)
{
    const struct plmn *plmn = run->fleet->plmn.mcc[0] ? &run->fleet->plmn : home;
    if (!plmn->mcc[0])
        return bad_input(err, "the card has no IMSI to take the network from: give --plmn");
    struct tai cell;
    struct writer w = WRITER_ON(cell.coded);
    plmn_put(&w, plmn);
    put_number(&w, 3, run->fleet->tac);
    const bool ok = gnb_set_up(&run->gnb, &cell, err);
    run->first_us = monotonic_us();
    return ok;
}

static struct connection *connection_of(struct run *run, const struct seat *seat)
{
    return connection_find(&run->watch.state.terminals, ASSOCIATION, NAS_5GS,
                           (struct ngap_ue_ids){NGAP_NO_ID, seat->ids.ran});
}

static void vacate(struct run *run, struct seat *seat, const char *why)
{
    struct connection *connection = connection_of(run, seat);
    if (connection) {
        procedure_break_off(&run->watch.state, connection, why);
        connection_close(&run->watch.state.terminals, connection);
    }
    run->stayed += seat->stage == STAGE_DEREGISTERING;
    terminal_free(seat->terminal);
    link_close(seat->card);
    *seat = (struct seat){STAGE_FREE};
    run->busy--;
}

/* The terminal knows whose SUCI it sends, which a capture would not show. */
static void name_subscriber(struct run *run, const struct seat *seat)
{
    struct connection *connection = connection_of(run, seat);
    if (connection && connection->attempt) {
        terminal_set_supi(&run->watch.state.terminals, connection->terminal,
                          terminal_supi(seat->terminal));
        identify_by_supi(connection->attempt, run->fleet->keys, terminal_supi(seat->terminal));
    }
}

static bool take_seat(struct run *run, struct seat *seat, struct vusim_error *err)
{
    const struct fleet *fleet = run->fleet;
    struct link *card = NULL;
    const enum next next = fleet->supply(fleet->supplier, &card, err);
    run->out_of_cards = next != NEXT_ITEM;
    if (next != NEXT_ITEM)
        return next == NEXT_END;
    const struct terminal_options options = {
        fleet->pin, .crypto = fleet->keys->crypto, .is_guest = true,
        .slice = bytes_at(fleet->slice.coded, fleet->slice.len)};
    *seat = (struct seat){
        STAGE_REGISTERING, card, terminal_new(card, &options), {NGAP_NO_ID, ++run->last_id}};
    run->busy++;
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer request = WRITER_ON(buffer);
    if (!seat->terminal)
        return out_of_memory(err);
    if (!terminal_switch_on(seat->terminal, &request, err) ||
        (run->gnb.n2.fd < 0 && !set_up(run, terminal_home(seat->terminal), err)))
        return false;
    if (!terminal_camp(seat->terminal, &run->gnb.cell, &request, err)) {
        error_prefix(err, "%s: ", terminal_supi(seat->terminal));
        return false;
    }
    seat->started_us = monotonic_us();
    seat->deadline_ms = seat->started_us / 1000 + fleet->timeout_ms;
    if (!send_nas(run, seat, &request, err))
        return false;
    name_subscriber(run, seat);
    return true;
}

static struct seat *seat_of(struct run *run, struct ngap_ue_ids ids)
{
    for (struct seat *seat = run->seats; seat < run->seats + run->fleet->parallel; seat++)
        if (seat->stage != STAGE_FREE &&
            (ids.ran != NGAP_NO_ID ? seat->ids.ran == ids.ran
                                   : ids.core != NGAP_NO_ID && seat->ids.core == ids.core))
            return seat;
    return NULL;
}

/* The watcher reads a challenge after the card, so that it has CK and IK even of a physical one. */
static bool observe_downlink(struct run *run, const struct seat *seat, bytes_t coded,
                             struct vusim_error *err)
{
    struct known_keys *keys = run->fleet->keys;
    const struct known_subscriber *known = roster_find(&keys->card, terminal_supi(seat->terminal));
    keys->sessions = &run->session;
    keys->session_count = !(known && known->has_keys) &&
                          terminal_new_keys(seat->terminal, run->session.rand, &run->session.keys);
    const bool ok = observe(run, NAS_DOWNLINK, coded, err);
    keys->session_count = 0;
    WIPE(run->session);

    const struct connection *connection = connection_of(run, seat);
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

static bool move_on(struct run *run, struct seat *seat, struct vusim_error *err)
{
    const bool is_registered = terminal_is_registered(seat->terminal);
    const struct connection *connection = connection_of(run, seat);
    const bool has_ended =
        !connection || !connection->attempt || connection->attempt->ending == ENDING_REJECTED;
    if (seat->stage == STAGE_REGISTERING && is_registered) {
        uint8_t buffer[TERMINAL_UPLINK_MAX];
        struct writer request = WRITER_ON(buffer);
        latencies_add(&run->times->latencies, monotonic_us() - seat->started_us);
        seat->stage = STAGE_DEREGISTERING;
        seat->deadline_ms = monotonic_ms() + run->fleet->timeout_ms;
        return terminal_deregister(seat->terminal, &request, err) &&
               send_nas(run, seat, &request, err);
    }
    if (seat->stage == STAGE_REGISTERING ? has_ended
                                         : seat->stage == STAGE_DEREGISTERING && !is_registered) {
        seat->stage = STAGE_FINISHED;
        seat->deadline_ms = monotonic_ms() + RELEASE_WAIT_MS;
        run->times->elapsed_us = monotonic_us() - run->first_us;
    }
    return true;
}

static bool take_message(struct run *run, bytes_t coded, const struct ngap_message *message,
                         struct vusim_error *err)
{
    struct seat *seat = seat_of(run, message->ids);
    uint8_t buffers[2][TERMINAL_UPLINK_MAX];
    struct writer answer = WRITER_ON(buffers[0]), outcome = WRITER_ON(buffers[1]);
    if (seat && message->ids.core != NGAP_NO_ID)
        seat->ids.core = message->ids.core;
    const struct ngap_ue_ids ids = seat ? seat->ids : message->ids;
    const bool is_known = ids.core != NGAP_NO_ID && ids.ran != NGAP_NO_ID;
    const bool releases = message->procedure == NGAP_CONTEXT_RELEASE;
    gnb_put_outcome(&outcome, message, ids);
    if (!seat || !is_known)
        return outcome.len == 0 || send_message(run, &outcome, err);
    if (message->nas_count > 0 &&
        !terminal_receive(seat->terminal, message->nas[0], &answer, err)) {
        error_prefix(err, "%s: ", terminal_supi(seat->terminal));
        return false;
    }
    if (!observe_downlink(run, seat, coded, err) ||
        (outcome.len > 0 && !send_message(run, &outcome, err)))
        return false;
    if (!releases)
        return send_nas(run, seat, &answer, err) && move_on(run, seat, err);
    if (seat->stage != STAGE_FINISHED)
        run->times->elapsed_us = monotonic_us() - run->first_us;
    vacate(run, seat, "the connection is released");
    return true;
}

/* Frees the seats whose time is up, and fills one. Gives the next deadline, or 0 to come again. */
static bool tend_seats(struct run *run, uint64_t *deadline_ms, struct vusim_error *err)
{
    const uint64_t now = monotonic_ms();
    struct seat *free_seat = NULL;
    *deadline_ms = UINT64_MAX;
    for (struct seat *seat = run->seats; seat < run->seats + run->fleet->parallel; seat++) {
        if (seat->stage != STAGE_FREE && seat->deadline_ms <= now) {
            if (seat->stage != STAGE_FINISHED)
                run->times->elapsed_us = monotonic_us() - run->first_us;
            vacate(run, seat, "the core sends nothing more in the time allowed");
        }
        if (seat->stage == STAGE_FREE)
            free_seat = seat;
        else if (seat->deadline_ms < *deadline_ms)
            *deadline_ms = seat->deadline_ms;
    }
    if (!free_seat || run->out_of_cards)
        return true;
    *deadline_ms = 0;
    return take_seat(run, free_seat, err);
}

static bool serve_all(struct run *run, struct vusim_error *err)
{
    for (uint64_t deadline_ms = 0; tend_seats(run, &deadline_ms, err);) {
        if (run->out_of_cards && run->busy == 0)
            return true;
        bytes_t coded;
        struct ngap_message message;
        const enum next next = gnb_receive(&run->gnb, deadline_ms, &coded, &message, err);
        if (next == NEXT_ERROR || (next == NEXT_ITEM && !take_message(run, coded, &message, err)))
            return false;
    }
    return false;
}

bool fleet_register(const struct fleet *fleet, struct fleet_times *times, struct vusim_error *err)
{
    struct run *run = calloc(1, sizeof *run + fleet->parallel * sizeof *run->seats);
    if (!run)
        return out_of_memory(err);
    run->fleet = fleet;
    run->times = times;
    run->gnb = (struct gnb){{-1},         fleet->amf,        fleet->gnb_id,
                            fleet->slice, fleet->timeout_ms, fleet->capture};
    run->watch.state = (struct watch_state){fleet->keys, fleet->attempts, .file = fleet->amf};
    const bool ok = serve_all(run, err);
    for (struct seat *seat = run->seats; seat < run->seats + fleet->parallel; seat++)
        if (seat->stage != STAGE_FREE)
            vacate(run, seat, "the run breaks off");
    if (run->gnb.malformed > 0)
        note(fleet->notes,
             "%s: messages from the AMF that are not well-formed NGAP, and were passed over: %zu",
             fleet->amf, run->gnb.malformed);
    if (run->stayed > 0)
        note(fleet->notes, "%s: terminals whose deregistration the core did not accept: %zu",
             fleet->amf, run->stayed);
    n2_close(&run->gnb.n2);
    watch_free(&run->watch);
    WIPE(run->gnb.received);
    free(run);
    return ok;
}
