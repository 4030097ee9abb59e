#include "sim/diagnose/registration/watch.h"

#include "base/secret.h"

enum {
    SETUP_FAILURES_TOLD = 5,
    /* With its security header, and a deciphered container in a copy of it. */
    ROOM = 3 * NAS_MESSAGE_MAX,
};

static void release(struct watch *watch, struct connection *connection, const char *why)
{
    procedure_break_off(&watch->state, connection, why);
    connection_close(&watch->state.terminals, connection);
}

/* The first message of a connection says whose it is, in the clear (TS 24.501 4.4.6). */
static void recognise(struct watch *watch, struct connection *connection,
                      const struct signalling *record, const struct nas_message *first)
{
    struct terminals *terminals = &watch->state.terminals;
    struct watched_terminal *known =
        terminal_of_identity(terminals, connection->system, first->ie[IE_IDENTITY]);
    if (!known && first->ie[IE_IDENTITY].len == 0 && record->message.has_s_tmsi)
        known = terminal_of_s_tmsi(terminals, connection->system, record->message.s_tmsi);
    if (known)
        connection_adopt(terminals, connection, known);
}

/* Early free5GC repeats the security header's type in the plain message within. */
static bytes_t without_inner_header(bytes_t plain, struct writer *room)
{
    if (plain.len < 3 || plain.data[0] != NAS_PROTOCOL_5GMM || plain.data[1] == HEADER_PLAIN)
        return plain;
    const size_t start = room->len;
    put_number(room, 2, NAS_PROTOCOL_5GMM << 8 | HEADER_PLAIN);
    put_bytes(room, bytes_from(plain, 2));
    return bytes_from(writer_bytes(room), start);
}

static void read_message(struct connection *connection, struct read_message *message,
                         struct writer *room)
{
    struct watched_security *security = &connection->terminal->security;
    struct listed_message *listed = &message->listed;
    struct nas_envelope envelope;
    const bool opens = !nas_open(connection->system, message->coded, &envelope);
    const bool is_protected = opens && envelope.header != HEADER_PLAIN;
    const bool hidden = is_protected && nas_header_ciphers(envelope.header) &&
                        security->has_algorithms && security->algorithms >> 4 != ALGORITHM_NULL;
    struct nas_unprotected result = {is_protected ? INTEGRITY_UNCHECKED : INTEGRITY_ABSENT,
                                     .plain = hidden ? NO_BYTES : message->coded};
    /* A security mode command is checked under the keys that it starts. */
    const bool has_keys =
        is_protected && security->has_keys && envelope.header != HEADER_PROTECTED_NEW;
    if (has_keys)
        result = nas_unprotect(&security->nas, listed->direction, message->coded, room);
    message->plain = result.plain;
    if (is_protected && connection->system == NAS_5GS && security->has_algorithms &&
        (!hidden || result.integrity == INTEGRITY_VERIFIED) && nas_header_ciphers(envelope.header))
        message->plain = without_inner_header(hidden ? result.plain : envelope.body, room);
    message->problem =
        nas_parse_in(connection->system, listed->direction, message->plain, &message->nas);
    const bool ciphers = is_protected && nas_header_ciphers(envelope.header);
    if (message->nas.type == NAS_CIPHERED || (ciphers && message->nas.type == NAS_FOREIGN)) {
        *message = (struct read_message){*listed, message->coded, .nas.type = NAS_CIPHERED};
    } else if (has_keys && !ciphers && result.integrity != INTEGRITY_WRONG &&
               connection->system == NAS_5GS) {
        message->plain = nas_open_container(&security->nas, result.count, message->plain, room);
        nas_parse(message->plain, &message->nas);
    }
    message->nas.is_protected = is_protected;
    listed->type = message->nas.type;
    listed->integrity = result.integrity;
    listed->cause = nas_cause_of(&message->nas);
    listed->deciphered = hidden && listed->type != NAS_CIPHERED;
}

static void take_nas(struct watch *watch, struct connection *connection,
                     const struct signalling *record, bytes_t coded)
{
    uint8_t buffer[ROOM];
    struct writer room = WRITER_ON(buffer);
    struct read_message message = {{record->packet, .direction = signalling_direction(record)},
                                   coded};
    const bool is_first = record->message.procedure == NGAP_INITIAL_UE_MESSAGE;
    if (is_first) {
        nas_parse_in(connection->system, NAS_UPLINK, coded, &message.nas);
        recognise(watch, connection, record, &message.nas);
    }
    /* One that the base station gives back was read on its way down. */
    if (record->message.procedure == NGAP_NAS_NON_DELIVERY) {
        struct watched_security kept = connection->terminal->security;
        read_message(connection, &message, &room);
        connection->terminal->security = kept;
        WIPE(kept);
    } else {
        read_message(connection, &message, &room);
        procedure_take(&watch->state, connection, &message);
    }
    if (watch->sink)
        watch->sink(watch->context, record, connection, &message);
}

struct reset {
    struct watch *watch;
    const struct signalling *record;
};

static void reset_one(void *context, struct ngap_ue_ids ids)
{
    const struct reset *reset = context;
    struct connection *connection =
        connection_find(&reset->watch->state.terminals, reset->record->association,
                        reset->record->message.system, ids);
    if (connection)
        release(reset->watch, connection, "the connection is reset");
}

static void put_ngap_cause(struct writer *w, const struct ngap_message *message)
{
    const char *name = ngap_cause_name(message->system, message->cause);
    if (name)
        put_format(w, ", with cause %s", name);
}

static void take_node_message(struct watch *watch, const struct signalling *record)
{
    const struct ngap_message *message = &record->message;
    char text[128];
    struct writer w = WRITER_ON(text);
    if (message->procedure == NGAP_RESET && !message->resets_all)
        ngap_each_reset(message, reset_one, &(struct reset){watch, record});
    if (message->procedure == NGAP_SETUP && message->outcome == NGAP_UNSUCCESSFUL &&
        watch->setup_failures++ < SETUP_FAILURES_TOLD) {
        put_ngap_cause(&w, message);
        note(watch->notes,
             "%s: frame %zu: the core refused the base station by %s%s; compare their networks, "
             "tracking areas and slices",
             watch->state.file, record->packet, message->name, writer_text(&w));
    }
}

/* A handover brings the terminal to a connection of another base station. */
static struct connection *open_connection(struct watch *watch, const struct signalling *record)
{
    const struct ngap_message *message = &record->message;
    struct terminals *terminals = &watch->state.terminals;
    if (terminals->connection_count == CONNECTIONS_MAX) {
        terminals->forgotten++;
        release(watch, connection_next(terminals, NULL),
                "too many later terminals came to follow it");
    }
    const bool moves =
        message->procedure == NGAP_PATH_SWITCH || message->procedure == NGAP_HANDOVER_ALLOCATION;
    const uint64_t old_id =
        message->source_core_id != NGAP_NO_ID ? message->source_core_id : message->ids.core;
    struct connection *old =
        moves ? connection_of_core_id(terminals, message->system, old_id) : NULL;
    struct connection *connection =
        connection_open(terminals, record->association, message->system);
    if (!connection)
        return NULL;
    connection->start_seen = moves || message->procedure == NGAP_INITIAL_UE_MESSAGE;
    if (old)
        connection_adopt(terminals, connection, old->terminal);
    if (old && message->procedure == NGAP_PATH_SWITCH)
        release(watch, old, "the terminal is handed over");
    return connection;
}

static struct connection *connection_for(struct watch *watch, const struct signalling *record)
{
    const struct ngap_message *message = &record->message;
    struct connection *connection = connection_find(&watch->state.terminals, record->association,
                                                    message->system, message->ids);
    const bool is_first = message->procedure == NGAP_INITIAL_UE_MESSAGE;
    const bool moves =
        message->outcome == NGAP_INITIATING &&
        (message->procedure == NGAP_PATH_SWITCH || message->procedure == NGAP_HANDOVER_ALLOCATION);
    if (connection && (is_first || (moves && message->procedure == NGAP_PATH_SWITCH))) {
        release(watch, connection, "the base station starts a new connection");
        connection = NULL;
    }
    return connection || !(moves || message->nas_count > 0) ? connection
                                                            : open_connection(watch, record);
}

bool watch_take(void *context, const struct signalling *record, struct vusim_error *err)
{
    struct watch *watch = context;
    const struct ngap_message *message = &record->message;
    struct terminals *terminals = &watch->state.terminals;
    struct connection *connection = connection_for(watch, record);
    if (!connection) {
        take_node_message(watch, record);
    } else if (message->procedure == NGAP_CONTEXT_RELEASE) {
        char why[160];
        struct writer w = WRITER_ON(why);
        put_format(&w, "the connection is released in frame %zu", record->packet);
        put_ngap_cause(&w, message);
        release(watch, connection, writer_text(&w));
    } else {
        connection_note_ids(terminals, connection, message->ids);
        connection_note_ids(terminals, connection,
                            (struct ngap_ue_ids){message->new_core_id, NGAP_NO_ID});
        if (message->has_tai) {
            connection->has_tai = true;
            connection->tai = message->tai;
        }
        connection->non_3gpp |= message->non_3gpp;
        for (size_t i = 0; i < message->nas_count; i++)
            take_nas(watch, connection, record, message->nas[i]);
    }
    return !(terminals->starved || watch->state.attempts->starved) || out_of_memory(err);
}

void watch_end_file(struct watch *watch)
{
    struct terminals *terminals = &watch->state.terminals;
    while (terminals->connection_count > 0)
        release(watch, connection_next(terminals, NULL),
                "the capture has no more of this terminal");
    if (terminals->forgotten > 0)
        note(watch->notes,
             "%s: terminals that were forgotten, since more than %d were connected or registered "
             "at once: %zu",
             watch->state.file, CONNECTIONS_MAX, terminals->forgotten);
    terminals->forgotten = 0;
}

void watch_free(struct watch *watch)
{
    watch_end_file(watch);
    terminals_free(&watch->state.terminals);
}
