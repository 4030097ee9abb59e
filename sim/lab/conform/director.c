#include "sim/lab/conform/director.h"

#include "applet/usim/credentials.h"
#include "applet/usim/sqn.h"
#include "base/secret.h"
#include "sim/cards/profile/profile.h"
#include "sim/codec/nas/eap.h"
#include "sim/support/console.h"

const uint8_t eap_identity_request[5] = {EAP_REQUEST, 1, 0, 5, EAP_IDENTITY};

static void learn_supi(struct director *d, const struct fs *card)
{
    const struct file *usim = catalog_directory(card, DIR_USIM);
    const struct suci_files files = usim ? suci_files_of(card, usim->id) : (struct suci_files){0};
    supi_read(&files, &d->network.subscription.supi);
}

/* The home network and the tester know the card's secrets from its profile, as in a laboratory. */
bool director_begin(struct director *d, struct result *result, const struct node *settings,
                    const struct card_options *options, struct vusim_error *err)
{
    *d = (struct director){result, *options, .network.home = result->test->home,
                           .lock = PTHREAD_MUTEX_INITIALIZER};
    struct card_data data = {0};
    if (!profile_load_preset(result->test->card, &data.fs, err) ||
        (settings && !profile_apply(settings, &data.fs, err))) {
        card_data_free(&data);
        return false;
    }
    struct sqn_state sqn;
    if (sqn_read(&data.fs, &sqn))
        d->network.subscription.sqn = sqn.highest;
    credentials_read(&data.fs, &d->network.subscription.params);
    learn_supi(d, &data.fs);
    tester_learn(&d->tester, &data.fs);

    char mark[128];
    snprintf(mark, sizeof mark, CASE_MARK "%s", result->id);
    capture_comment(options->capture, mark);
    struct card_options uncaptured = *options;
    uncaptured.capture = NULL;
    uncaptured.explain_refusal = NULL; /* the network has its keys, so any is a step of the case */
    d->card = local_card_start(&data, &uncaptured, err);
    if (d->card)
        return true;
    WIPE(*d);
    return false;
}

void director_end(struct director *d)
{
    link_close(d->card);
    d->result->evidence.lock = NULL;
    pthread_mutex_destroy(&d->lock);
    WIPE(*d);
}

void director_observe(struct director *d, struct link *link)
{
    d->result->evidence.lock = &d->lock;
    evidence_observe(&d->result->evidence, link);
    link->capture = d->options.capture;
    d->link = link;
}

static bool record(struct director *d, enum nas_direction direction, bytes_t message,
                   struct vusim_error *err)
{
    struct evidence *evidence = &d->result->evidence;
    if (!d->stage->captures_nas)
        capture_nas(d->options.capture, direction, message);
    pthread_mutex_lock(&d->lock);
    const bool ok = evidence_add_message(evidence, message, err);
    if (ok) {
        struct event *event = &evidence->events[evidence->count - 1];
        event->kind = direction == NAS_UPLINK ? EVENT_UPLINK : EVENT_DOWNLINK;
        event->time_us = monotonic_us() + d->skipped_us;
        event->has_cell = true;
        event->cell = d->network.cell;
    } else if (err->status == VUSIM_BAD_INPUT) { /* a flood is the terminal's doing */
        err->status = VUSIM_FAILED;
    }
    pthread_mutex_unlock(&d->lock);
    return ok;
}

bool director_note_eap(struct director *d, bytes_t packet, struct vusim_error *err)
{
    const bool is_request = bytes_number(bytes_slice(packet, 0, 1)) == EAP_REQUEST;
    capture_eap(d->options.capture, is_request ? NAS_DOWNLINK : NAS_UPLINK, packet);
    pthread_mutex_lock(&d->lock);
    const bool ok = evidence_add_eap(&d->result->evidence, packet, err);
    pthread_mutex_unlock(&d->lock);
    return ok;
}

void director_skip(struct director *d, uint64_t seconds)
{
    d->skipped_us += seconds * 1000000;
    capture_advance(d->options.capture, seconds * 1000);
}

void director_connect(struct director *d, const struct tai *cell)
{
    d->network.cell = *cell;
    d->network.is_secure = false;
}

static bool transmit(struct director *d, const struct downlink *message, struct vusim_error *err)
{
    uint8_t buffers[2][DOWNLINK_MAX];
    struct writer plain = WRITER_ON(buffers[0]), coded = WRITER_ON(buffers[1]);
    const enum nas_type type = network_send(&d->network, message, &plain, &coded, err);
    return type != 0 && record(d, NAS_DOWNLINK, writer_bytes(&plain), err) &&
           d->stage->send(d->stage, type, writer_bytes(&coded), err);
}

static uint64_t bit_of(enum nas_type type)
{
    return type >> 6 == 1 ? UINT64_C(1) << (type & 63) : 0;
}

bool director_has_heard(const struct director *d, enum nas_type type)
{
    return d->heard & bit_of(type);
}

bool director_hear(struct director *d, bytes_t coded, struct vusim_error *err)
{
    uint8_t buffer[2 * NAS_MESSAGE_MAX];
    struct writer room = WRITER_ON(buffer);
    const struct uplink uplink = network_receive(&d->network, coded, &room);
    d->heard |= bit_of(uplink.type);
    if (uplink.is_discarded && !d->told_discard)
        result_add_problem(d->result, "the network discarded a message that has no right MAC");
    d->told_discard |= uplink.is_discarded;
    return record(d, NAS_UPLINK, uplink.plain, err) &&
           (uplink.reply.type == 0 || transmit(d, &uplink.reply, err));
}

static bool send_message(struct director *d, const struct downlink *message,
                         struct vusim_error *err)
{
    d->heard = 0;
    return transmit(d, message, err);
}

/* Another answer ends the wait too. */
static bool await(struct director *d, enum nas_type wanted, enum nas_type or_else,
                  struct vusim_error *err)
{
    static const enum nas_type answers[] = {NAS_AUTHENTICATION_RESPONSE, NAS_AUTHENTICATION_FAILURE,
                                            NAS_SECURITY_MODE_COMPLETE, NAS_SECURITY_MODE_REJECT};
    for (const uint64_t since = monotonic_ms(); !(d->heard & (bit_of(wanted) | bit_of(or_else)));) {
        for (size_t i = 0; i < COUNT_OF(answers); i++)
            if (director_has_heard(d, answers[i]))
                return check_failed(err, "the terminal sent %s, and no %s", nas_name(answers[i]),
                                    nas_name(wanted));
        if (!d->stage->listen)
            return check_failed(err, "the terminal sent no %s", nas_name(wanted));
        if (!d->stage->listen(d->stage, nas_name(wanted), since, err))
            return false;
    }
    return true;
}

/* Cases leave out that a registration has an authentication and a security mode command in it. */
static bool secure(struct director *d, struct vusim_error *err)
{
    if (d->network.is_secure || d->network.objection != 0)
        return true;
    for (size_t round = 0; round < 2; round++) {
        if (!send_message(d, &(struct downlink){NAS_AUTHENTICATION_REQUEST}, err) ||
            !await(d, NAS_AUTHENTICATION_RESPONSE, NAS_AUTHENTICATION_FAILURE, err))
            return false;
        if (d->network.subscription.outcome != CHALLENGE_RESYNCHRONISED)
            break;
    }
    return send_message(d, &(struct downlink){NAS_SECURITY_MODE_COMMAND}, err) &&
           await(d, NAS_SECURITY_MODE_COMPLETE, 0, err);
}

/* Any gNB's cell may stand for the case's first, and then it cannot be the second too. */
static bool check_cell(struct director *d, struct vusim_error *err)
{
    const bool stayed =
        d->has_registered && d->changed_cell && tai_equal(&d->network.cell, &d->last_cell);
    d->has_registered = true;
    d->changed_cell = false;
    d->last_cell = d->network.cell;
    return !stayed || check_failed(err, "the terminal is in the same tracking area as before");
}

static bool send_update(struct director *d, const struct action *action, struct vusim_error *err)
{
    uint8_t buffer[DOWNLINK_MAX];
    struct writer messages = WRITER_ON(buffer);
    return tester_put_update(&d->tester, action, &messages, err) &&
           send_message(
               d, &(struct downlink){NAS_DL_TRANSPORT, .for_usim = writer_bytes(&messages)}, err);
}

static bool perform(struct director *d, const struct action *action, struct vusim_error *err)
{
    const enum nas_type type = action->message.type;
    if (action->file)
        return send_update(d, action, err);
    if (action->kind == ACTION_SEND)
        return (type != NAS_REGISTRATION_ACCEPT || secure(d, err)) &&
               send_message(d, &action->message, err) &&
               (type != NAS_REGISTRATION_ACCEPT || d->network.objection == 0 ||
                check_failed(err,
                             "the network cannot reveal the SUCI, and so rejects the terminal"));
    if (action->kind == ACTION_EXPECT)
        return await(d, type, 0, err) && (type != NAS_REGISTRATION_REQUEST || check_cell(d, err));
    if (action->kind == ACTION_CELL) {
        d->changed_cell |= !tai_equal(&d->planned, &action->cell);
        d->planned = action->cell;
    }
    d->heard = 0;
    if (!d->stage->take_step(d->stage, action, err))
        return false;
    if (action->kind != ACTION_SET_SUPI)
        return true;
    const bool ok = tester_set_supi(&d->tester, d->link, action, err);
    learn_supi(d, local_card_fs(d->card));
    return ok;
}

/* A case that ends in a request has not seen all of it before the connection is secure. */
bool director_play(struct director *d, struct stage *stage, struct vusim_error *err)
{
    const struct test_case *test = d->result->test;
    struct vusim_error why;
    d->stage = stage;
    for (size_t i = 0; i < test->action_count; i++) {
        const struct action *action = &test->actions[i];
        const bool ends_in_request =
            i + 1 == test->action_count && action->message.type == NAS_REGISTRATION_REQUEST;
        if (perform(d, action, &why) && (!ends_in_request || secure(d, &why)))
            continue;
        if (why.status != VUSIM_FAILED) {
            *err = why;
            return false;
        }
        snprintf(d->result->stop, sizeof d->result->stop, "stops at step %s: %s",
                 action_letter(test, i), why.message);
        note(d->options.notes, "%s %s", test->id, d->result->stop);
        return true;
    }
    d->result->was_played = true;
    return true;
}
