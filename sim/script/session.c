#include "sim/script/session.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/toolkit/proactive.h"
#include "sim/script/expectation.h"
#include "sim/transport/tries.h"

struct session *session_new(struct link *link, const struct session_options *options,
                            struct vusim_error *err)
{
    struct session *session = calloc(1, sizeof *session);
    if (session)
        session->trace = trace_new();
    if (!session || !session->trace) {
        free(session);
        (void)out_of_memory(err);
        return NULL;
    }
    session->link = link;
    session->options = *options;
    session->transcript = transcript_start(&options->transcript);
    return session;
}

void session_free(struct session *session)
{
    if (!session)
        return;
    transcript_end(&session->transcript);
    trace_free(session->trace);
    WIPE(*session);
    free(session);
}

static void keep_text(char *to, size_t size, const char *text)
{
    struct writer w = writer_on(to, size);
    put_text(&w, text);
    writer_text(&w);
}

/* Shows an exchange, and makes it the outcome so far. */
static void conclude(struct session *session, const struct reported_exchange *reported)
{
    transcript_exchange(&session->transcript, reported);
    if (!session->name[0])
        keep_text(session->name, sizeof session->name, reported->command_text);
    keep_text(session->meaning, sizeof session->meaning, reported->response_text);
    session->outcome.sw = reported->exchange.sw;
    if (reported->reason)
        session->outcome.reason = reported->reason;
}

static void follow_toolkit(struct session *session, const struct traced_command *whole, uint8_t cla)
{
    const bytes_t fetched = bytes_slice(whole->data, 0, APDU_DATA_MAX);
    if (whole->apdu.ins == INS_TERMINAL_PROFILE)
        session->toolkit.is_gsm = cla == CLA_GSM;
    if (whole->apdu.ins == INS_TERMINAL_RESPONSE)
        session->toolkit.command_len = 0;
    if (whole->apdu.ins != INS_FETCH)
        return;
    bytes_copy(session->toolkit.command, fetched);
    session->toolkit.command_len = fetched.len;
    struct proactive command;
    if (proactive_parse(fetched, &command) && command.details.type == CAT_SET_UP_MENU) {
        bytes_copy(session->toolkit.menu, fetched);
        session->toolkit.menu_len = fetched.len;
    }
}

static void observe(struct session *session, struct exchange exchange)
{
    const struct trace_step *step = trace_follow(session->trace, &exchange);
    if (step->complete)
        session->file = step->whole.file;
    if (step->complete && sw_is_ok(exchange.sw))
        follow_toolkit(session, &step->whole, exchange.command.data[0]);
    if (exchange.reset) {
        session->knows_place = true;
        session->toolkit.command_len = session->toolkit.menu_len = 0;
    } else if (exchange.command.len > 1 && exchange.command.data[1] != INS_GET_RESPONSE) {
        session->selected = exchange.command.data[1] == INS_SELECT;
        session->presented_key = tries_at_stake(exchange.command);
        session->knows_place |=
            session->selected && sw_completed(exchange.sw) && exchange.command.data[0] == CLA_ISO;
    }
    const char *reason = exchange.reset ? NULL : link_reason(session->link);
    conclude(session, &(struct reported_exchange){exchange, step->command_text, step->response_text,
                                                  reason});
}

static bool transmit(struct session *session, bytes_t command, struct vusim_error *err)
{
    const size_t start = session->data.len;
    sw_t sw = 0;
    if (!link_transmit(session->link, command, &session->data, &sw, err))
        return false;
    if (session->data.overflow)
        return environment_failed(err, "the card's answer is over %d bytes", SESSION_DATA_MAX);
    const bytes_t data = bytes_from(writer_bytes(&session->data), start);
    observe(session, (struct exchange){false, command, data, sw});
    return true;
}

static bool is_get_response(bytes_t command, uint8_t channel)
{
    return command.len >= APDU_HEADER_LEN && command.len <= APDU_HEADER_LEN + 1 &&
           command.data[1] == INS_GET_RESPONSE && cla_channel(command.data[0]) == channel;
}

static bool is_repeat(const struct followed *followed, bytes_t command)
{
    return followed->repeat_len > 0 &&
           bytes_equal(command, bytes_at(followed->repeat, followed->repeat_len));
}

static size_t waiting(const struct followed *followed)
{
    return followed->len - followed->served;
}

static sw_t announce(sw_t sw, size_t len)
{
    return (sw_t)(sw | (uint8_t)min_size(len, APDU_DATA_MAX));
}

/* Answers as the card would have, had the line before not been followed. */
static void replay(struct session *session, bytes_t command)
{
    struct followed *followed = &session->followed;
    const bool repeats = is_repeat(followed, command);
    size_t len = followed->repeat_data_len;
    sw_t sw = followed->repeat_sw;
    if (!repeats) {
        const uint8_t le = (uint8_t)bytes_number(bytes_from(command, APDU_HEADER_LEN));
        len = le > 0 ? le : APDU_DATA_MAX;
        if (len > waiting(followed)) {
            sw = announce(SW_WRONG_LE, waiting(followed));
            len = 0;
        } else {
            const size_t rest = waiting(followed) - len;
            sw = rest > 0 && command.data[0] != CLA_GSM ? announce(SW_MORE_DATA, rest)
                                                        : followed->sw;
        }
        sw = command.data[0] == CLA_GSM ? gsm_status(sw) : sw;
    }
    const bytes_t data = bytes_at(followed->data + (repeats ? 0 : followed->served), len);
    followed->served += repeats ? 0 : len;
    followed->repeat_len = 0;
    put_bytes(&session->data, data);

    char status[128];
    struct writer w = WRITER_ON(status);
    describe_status(&w, sw);
    const char *name = instruction_name(command.data[1]);
    const char *meaning = waiting(followed) == 0 ? followed->meaning : writer_text(&w);
    conclude(session, &(struct reported_exchange){{false, command, data, sw},
                                                  name ? name : "the same command",
                                                  meaning,
                                                  .replayed = true});
}

/* Puts the command that carries on after 61xx, 9Fxx or 6Cxx (TS 102 221 7.3.1.1); else false. */
static bool put_follower(struct writer *w, bytes_t command, sw_t sw)
{
    if (command.len < APDU_HEADER_LEN)
        return false;
    if (sw_asks_for_get_response(sw, command.data[0])) {
        put_byte(w, cla_of_get_response(command.data[0]));
        put_byte(w, INS_GET_RESPONSE);
        put_number(w, 2, 0);
    } else if (sw1(sw) == sw1(SW_WRONG_LE)) {
        const size_t lc = command.len > APDU_HEADER_LEN + 1 ? 1U + command.data[4] : 0;
        put_bytes(w, bytes_slice(command, 0, APDU_HEADER_LEN + lc));
    } else {
        return false;
    }
    put_byte(w, sw2(sw));
    return true;
}

static bool script_follows(const struct session *session, const struct follow_policy *policy,
                           bytes_t follower)
{
    const sw_t sw = session->outcome.sw;
    if (!policy)
        return false;
    if (session->options.raw || expectation_awaits(policy->expectation, sw))
        return true;
    if (follower.data[1] == INS_GET_RESPONSE)
        return is_get_response(policy->next.command, cla_channel(follower.data[0]));
    return bytes_equal(policy->next.command, follower);
}

static void forget(struct followed *followed)
{
    secret_wipe(followed->data, followed->len);
    followed->repeat_len = followed->served = followed->len = 0;
}

static void remember_repeat(struct followed *followed, bytes_t command, size_t data_len, sw_t sw)
{
    bytes_copy(followed->repeat, command);
    followed->repeat_len = command.len;
    followed->repeat_data_len = followed->served = data_len;
    followed->repeat_sw = sw;
}

static void remember_answer(struct session *session, uint8_t channel, size_t start)
{
    struct followed *followed = &session->followed;
    const bytes_t data = bytes_from(writer_bytes(&session->data), start);
    bytes_copy(followed->data, data);
    followed->len = data.len;
    followed->channel = channel;
    followed->sw = session->outcome.sw;
    keep_text(followed->meaning, sizeof followed->meaning, session->meaning);
}

/* Follows the exchange just made, on the card or in what is remembered of it. */
static bool follow(struct session *session, bytes_t command, const struct follow_policy *policy,
                   bool replaying, struct vusim_error *err)
{
    const bool remembers = !replaying && policy && !policy->next.known;
    const size_t start = session->data.len;
    uint8_t buffers[2][APDU_COMMAND_MAX] = {0};
    bool repeated = false;
    for (size_t round = 0; round < SESSION_ROUNDS_MAX; round++) {
        struct writer follower = WRITER_ON(buffers[round % 2]);
        const bool repeats = sw1(session->outcome.sw) == sw1(SW_WRONG_LE);
        if (!put_follower(&follower, command, session->outcome.sw) || (repeats && repeated)) {
            if (remembers && round > 0)
                remember_answer(session, cla_channel(command.data[0]), start);
            return true;
        }
        command = writer_bytes(&follower);
        if (script_follows(session, policy, command)) {
            if (!replaying)
                forget(&session->followed);
            return true;
        }
        if (replaying)
            replay(session, command);
        else if (!transmit(session, command, err))
            return false;
        if (remembers && round == 0 && repeats && command.data[1] != INS_GET_RESPONSE)
            remember_repeat(&session->followed, command, session->data.len - start,
                            session->outcome.sw);
        repeated = repeats;
    }
    return environment_failed(err, "the card still asks for more after %d exchanges",
                              SESSION_ROUNDS_MAX);
}

bool session_command(struct session *session, bytes_t command, const struct follow_policy *policy,
                     struct vusim_error *err)
{
    struct followed *followed = &session->followed;
    if (!is_repeat(followed, command) &&
        !(waiting(followed) > 0 && is_get_response(command, followed->channel))) {
        forget(followed);
        return transmit(session, command, err) && follow(session, command, policy, false, err);
    }
    replay(session, command);
    /* The next line may in turn ask for what is followed here. */
    const size_t served = followed->served;
    const bool ok = follow(session, command, policy, true, err);
    if (!policy->next.known && !sw_announces_data(session->outcome.sw))
        followed->served = served;
    return ok;
}

bool session_reset(struct session *session, struct vusim_error *err)
{
    if (!link_reset(session->link, &session->data, err))
        return false;
    observe(session, (struct exchange){.reset = true, .data = writer_bytes(&session->data)});
    return true;
}

void session_begin_statement(struct session *session, const char *script,
                             const struct statement *statement)
{
    secret_wipe(session->data_buffer, session->data.len);
    session->data = WRITER_ON(session->data_buffer);
    session->name[0] = '\0';
    session->selected = session->presented_key = false;
    session->outcome = (struct outcome){script, statement, session->name, session->meaning};
    if (statement->kind != STATEMENT_APDU)
        forget(&session->followed);
    if (statement->kind < STATEMENT_EXIT)
        session->selection.fcp_len = 0;
}

bool session_send(struct session *session, uint32_t header, bytes_t data, size_t le,
                  const struct follow_policy *policy, struct vusim_error *err)
{
    uint8_t buffer[APDU_COMMAND_MAX];
    struct writer command = WRITER_ON(buffer);
    link_put_command(session->link, &command, header, data, le);
    session->name[0] = '\0';
    const bool ok = session_command(session, writer_bytes(&command), policy, err);
    secret_wipe(buffer, command.len);
    return ok;
}

bool session_succeeded(const struct session *session)
{
    return sw_is_ok(session->outcome.sw);
}
