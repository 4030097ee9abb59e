#include "sim/lab/conform/evidence.h"

#include <stdio.h>
#include <stdlib.h>

#include "applet/usim/tags.h"
#include "base/secret.h"
#include "sim/codec/nas/eap.h"

void evidence_free(struct evidence *evidence)
{
    for (struct event *event = evidence->events; event < evidence->events + evidence->count;
         event++) {
        if (event->challenge)
            WIPE(*event->challenge);
        free(event->challenge);
        free(event->storage);
    }
    free(evidence->events);
    if (evidence->trace)
        trace_free(evidence->trace);
    *evidence = (struct evidence){0};
}

static bool make_room(struct evidence *evidence, struct vusim_error *err)
{
    if (evidence->count == EVIDENCE_EVENTS_MAX)
        return bad_input(err, "a case is judged from at most %d commands and messages",
                         EVIDENCE_EVENTS_MAX);
    if (evidence->count < evidence->capacity)
        return true;
    const size_t capacity = 2 * evidence->capacity + 32;
    struct event *events = realloc(evidence->events, capacity * sizeof *events);
    if (!events)
        return out_of_memory(err);
    evidence->events = events;
    evidence->capacity = capacity;
    return true;
}

/* Copies what the event points to. */
static bool add(struct evidence *evidence, struct event event, struct vusim_error *err)
{
    if (!make_room(evidence, err))
        return false;
    const size_t command_size = strlen(event.command_text) + 1;
    const size_t response_size = strlen(event.response_text) + 1;
    char *storage = malloc(command_size + response_size + event.data.len);
    if (!storage)
        return out_of_memory(err);
    char *data = storage + command_size + response_size;
    bytes_copy(data, event.data);
    event.data = bytes_at(data, event.data.len);
    event.command_text = memcpy(storage, event.command_text, command_size);
    event.response_text = memcpy(storage + command_size, event.response_text, response_size);
    event.storage = storage;
    evidence->events[evidence->count++] = event;
    return true;
}

static void take_field(bytes_t *rest, struct aka_value *value)
{
    const bytes_t field = bytes_slice(*rest, 1, (size_t)bytes_number(bytes_slice(*rest, 0, 1)));
    *rest = bytes_from(*rest, 1 + field.len);
    value->len = (uint8_t)min_size(field.len, sizeof value->data);
    bytes_copy(value->data, bytes_slice(field, 0, value->len));
}

static bool note_challenge(struct event *event, const struct traced_command *command,
                           struct vusim_error *err)
{
    const bytes_t rand = bytes_slice(command->apdu.data, 1, AKA_RAND_LEN);
    if (command->apdu.ins != INS_AUTHENTICATE || rand.len != AKA_RAND_LEN)
        return true;
    struct card_challenge *challenge = event->challenge = calloc(1, sizeof *challenge);
    if (!challenge)
        return out_of_memory(err);
    bytes_t given = bytes_from(command->apdu.data, 1 + AKA_RAND_LEN),
            got = bytes_from(command->data, 1);
    const uint64_t tag = bytes_number(bytes_slice(command->data, 0, 1));
    bytes_copy(challenge->rand, rand);
    take_field(&given, &challenge->autn);
    if (tag == TAG_SYNCH_FAILURE)
        take_field(&got, &challenge->auts);
    if (tag == TAG_AUTHENTICATED) {
        take_field(&got, &challenge->keys.res);
        take_field(&got, &challenge->keys.ck);
        take_field(&got, &challenge->keys.ik);
    }
    return true;
}

/* Of a file of keys, only the tags, lengths and ngKSI before them are kept (TS 31.102 4.4.11.4 and
 * 4.4.11.6). */
static bytes_t keep_written(const struct event *event, bytes_t written, struct writer *masked)
{
    const bool is_context =
        event->ins == INS_UPDATE_RECORD && event_is_about(event, DIR_5GS, FID_5GS3GPPNSC);
    const bool is_binary = event->ins == INS_UPDATE_BINARY;
    if (is_binary && (event_is_about(event, DIR_USIM, FID_IMSI) ||
                      event_is_about(event, DIR_5GS, FID_SUPI_NAI) ||
                      event_is_about(event, DIR_5GS, FID_5GS3GPPLOCI)))
        return written;
    if (!is_context && !(is_binary && event_is_about(event, DIR_5GS, FID_5GAUTHKEYS)))
        return NO_BYTES;
    for (size_t i = 0; i < written.len; i++) {
        const bool is_open = is_context ? i < 7 : (event_offset(event) + i) % (2 + KDF_KEY_LEN) < 2;
        put_byte(masked, is_open || written.data[i] == 0xFF ? written.data[i] : 0);
    }
    return writer_bytes(masked);
}

bool evidence_add_exchange(struct evidence *evidence, const struct exchange *exchange,
                           struct vusim_error *err)
{
    if (!evidence->trace)
        evidence->trace = trace_new();
    if (!evidence->trace)
        return out_of_memory(err);
    const struct trace_step *step = trace_follow(evidence->trace, exchange);
    const bool fetches = exchange->command.len > 1 && exchange->command.data[1] == INS_GET_RESPONSE;
    if (!fetches || evidence->pending_text[0] == '\0')
        snprintf(evidence->pending_text, sizeof evidence->pending_text, "%s", step->command_text);
    if (!exchange->reset && !step->complete)
        return true;

    struct event event = {.kind = exchange->reset ? EVENT_RESET : EVENT_COMMAND,
                          .command_text = evidence->pending_text,
                          .response_text = step->response_text};
    const struct traced_command *whole = &step->whole;
    uint8_t buffer[APDU_DATA_MAX];
    struct writer masked = WRITER_ON(buffer);
    if (!exchange->reset) {
        event.ins = whole->apdu.ins;
        event.p1 = whole->apdu.p1;
        event.p2 = whole->apdu.p2;
        event.sw = whole->sw;
        event.file = whole->file;
        event.read_len = whole->data.len;
        event.data = keep_written(&event, whole->apdu.data, &masked);
        if (event.ins == INS_GET_IDENTITY ||
            (event.ins == INS_READ_BINARY && event.file && !event.file->secret))
            event.data = whole->data;
    }
    const bool ok =
        add(evidence, event, err) &&
        (exchange->reset || note_challenge(&evidence->events[evidence->count - 1], whole, err));
    evidence->pending_text[0] = '\0';
    return ok;
}

bool evidence_add_message(struct evidence *evidence, bytes_t message, struct vusim_error *err)
{
    struct nas_message parsed;
    nas_parse(message, &parsed);
    if (evidence->message_count == EVIDENCE_MESSAGES_MAX)
        return bad_input(err, "a case is judged from at most %d NAS messages",
                         EVIDENCE_MESSAGES_MAX);
    evidence->message_count++;
    const struct event event = {.kind =
                                    nas_is_downlink(parsed.type) ? EVENT_DOWNLINK : EVENT_UPLINK,
                                .data = message,
                                .command_text = nas_name(parsed.type),
                                .response_text = ""};
    return add(evidence, event, err);
}

bool evidence_add_eap(struct evidence *evidence, bytes_t packet, struct vusim_error *err)
{
    struct eap_packet parsed;
    if (eap_parse(packet, &parsed) || parsed.method != EAP_IDENTITY)
        return true;
    const char *name =
        parsed.code == EAP_REQUEST ? "EAP-Request/Identity" : "EAP-Response/Identity";
    return add(evidence,
               (struct event){EVENT_EAP, packet, .command_text = name, .response_text = ""}, err);
}

void evidence_drop_messages(struct evidence *evidence)
{
    size_t kept = 0;
    for (size_t i = 0; i < evidence->count; i++) {
        if (event_is_message(&evidence->events[i]))
            free(evidence->events[i].storage);
        else
            evidence->events[kept++] = evidence->events[i];
    }
    evidence->count = kept;
    evidence->message_count = 0;
}

/* A capture for each switching on tells the sessions apart without any clock. */
bool evidence_merge_by_time(struct evidence *evidence, bool clocks_agree, struct vusim_error *err)
{
    const struct event *events = evidence->events;
    const size_t commands = evidence->count - evidence->message_count;
    if (commands == 0 || evidence->message_count == 0 ||
        (!clocks_agree && (events[commands].time_us < events[0].time_us ||
                           events[commands].time_us > events[commands - 1].time_us)))
        return true;
    for (size_t i = 0; i < commands; i++)
        if (events[i].joins_captures)
            return true;
    struct event *merged = malloc(evidence->capacity * sizeof *merged);
    if (!merged)
        return out_of_memory(err);
    for (size_t at = 0, command = 0, message = commands; at < evidence->count; at++) {
        const bool takes_command =
            message == evidence->count ||
            (command < commands && events[command].time_us <= events[message].time_us);
        merged[at] = events[takes_command ? command++ : message++];
    }
    free(evidence->events);
    evidence->events = merged;
    evidence->merged = true;
    evidence->messages_apart = false;
    evidence->order_in_doubt = !clocks_agree;
    return true;
}

static void on_exchange(void *observer, const struct exchange *exchange)
{
    struct evidence *evidence = observer;
    pthread_mutex_t *lock = evidence->lock;
    struct vusim_error ignored;
    if (lock)
        pthread_mutex_lock(lock);
    if (!evidence_add_exchange(evidence, exchange, &ignored))
        evidence->incomplete = true;
    if (lock)
        pthread_mutex_unlock(lock);
}

void evidence_observe(struct evidence *evidence, struct link *link)
{
    link->observe = on_exchange;
    link->observer = evidence;
}

static void follow_mark(struct evidence_filter *filter, bytes_t comment)
{
    const bytes_t mark = bytes_of_text(CASE_MARK);
    if (!bytes_start_with(comment, mark))
        return;
    const bytes_t id = bytes_of_text(filter->case_id);
    const bytes_t named = bytes_from(comment, mark.len);
    filter->passing_over =
        !bytes_start_with(named, id) || (named.len > id.len && named.data[id.len] != '\n');
    if (filter->passing_over)
        filter->evidence->other_cases = true;
}

bool evidence_take(void *context, const struct captured *item, struct vusim_error *err)
{
    struct evidence_filter *filter = context;
    struct evidence *evidence = filter->evidence;
    follow_mark(filter, item->comment);
    if (filter->passing_over)
        return true;
    if (item->is_eap)
        return evidence_add_eap(evidence, item->nas, err);
    if (item->is_nas)
        return evidence->messages_apart || evidence_add_message(evidence, item->nas, err);

    if (filter->started && item->card != filter->card)
        return bad_input(err, "packet %zu is a second card's; a case is run with one card",
                         item->packet);
    filter->card = item->card;
    const bool joins = !filter->started && evidence->trace;
    filter->started = true;
    if (!joins)
        return evidence_add_exchange(evidence, &item->exchange, err);
    if (!evidence_add_exchange(evidence, &(struct exchange){.reset = true}, err))
        return false;
    evidence->events[evidence->count - 1].joins_captures = true;
    return item->exchange.reset || evidence_add_exchange(evidence, &item->exchange, err);
}
