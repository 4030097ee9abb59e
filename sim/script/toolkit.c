#include "sim/script/toolkit.h"

#include <strings.h>

#include "base/secret.h"
#include "sim/codec/ef/alphabet.h"
#include "sim/codec/toolkit/proactive.h"
#include "sim/codec/toolkit/words.h"
#include "sim/script/expectation.h"
#include "sim/support/parse.h"

/* In the qualifiers of GET INKEY and GET INPUT (TS 102 223 8.6) */
enum {
    WANTS_UCS2 = 0x02,
    INKEY_WANTS_YES_OR_NO = 0x04,
    INPUT_WANTS_PACKED = 0x08,
};

enum {
    DCS_PACKED = 0x00,
    DCS_UNPACKED = 0x04,
    DCS_UCS2 = 0x08,
};

static bool send(struct session *session, uint8_t ins, bytes_t data, size_t le,
                 struct vusim_error *err)
{
    const uint8_t cla = session->toolkit.is_gsm ? CLA_GSM : CLA_UICC;
    return session_send(session, command_header(cla, ins, 0, 0), data, le, NULL, err);
}

static bool send_profile(struct session *session, bytes_t profile, struct vusim_error *err)
{
    if (!send(session, INS_TERMINAL_PROFILE, profile, LE_NONE, err))
        return false;
    if (session->outcome.sw != SW_CLA_NOT_SUPPORTED)
        return true;
    session->toolkit.is_gsm = !session->toolkit.is_gsm;
    session->outcome.reason = NULL;
    return send(session, INS_TERMINAL_PROFILE, profile, LE_NONE, err);
}

/* After a warning, the response waits unannounced (TS 102 221 7.4.2.2). */
static bool send_envelope(struct session *session, bytes_t envelope, struct vusim_error *err)
{
    if (!send(session, INS_ENVELOPE, envelope, LE_ANY, err))
        return false;
    const sw_t sw = session->outcome.sw;
    if (!sw_completed(sw) || sw_is_ok(sw) || session->data.len > 0 || session->link->t1)
        return true;
    const bool ok = session_send(session, command_header(CLA_ISO, INS_GET_RESPONSE, 0, 0), NO_BYTES,
                                 LE_ANY, NULL, err);
    session->outcome.sw = sw;
    return ok;
}

static bool poll_card(struct session *session, struct vusim_error *err)
{
    enum {
        NO_DATA = 0x0C
    };
    if (!session->toolkit.is_gsm)
        return session_send(session, command_header(CLA_UICC, INS_STATUS, 0, NO_DATA), NO_BYTES,
                            LE_NONE, NULL, err);
    const bool ok = send(session, INS_STATUS, NO_BYTES, 1, err);
    session->data.len = 0;
    return ok;
}

/* By its text among a command's items, or else by its number. */
static bool put_item(struct writer *w, bytes_t command, const char *name, struct vusim_error *err)
{
    struct proactive parsed;
    proactive_parse(command, &parsed);
    for (struct tlv item; cat_next(&parsed.objects, &item) == TLV_FOUND;) {
        char buffer[4 * CAT_COMMAND_MAX];
        struct writer text = WRITER_ON(buffer);
        if (item.tag != CAT_TAG_ITEM || item.value.len == 0)
            continue;
        toolkit_put_name(&text, bytes_from(item.value, 1));
        if (strcasecmp(writer_text(&text), name) == 0) {
            cat_put(w, CAT_TAG_ITEM_ID, bytes_slice(item.value, 0, 1));
            return true;
        }
    }
    uint64_t number = 0;
    if (!parse_number(name, 0, UINT8_MAX, &number, &(struct vusim_error){0}))
        return bad_input(err, command.len > 0 ? "the card has offered no item with this text"
                                              : "the card has set up no menu; send profile first");
    tlv_put_number(w, CAT_TAG_ITEM_ID | CAT_REQUIRED, 1, number);
    return true;
}

static bool select_item(struct session *session, const struct statement *statement,
                        struct vusim_error *err)
{
    uint8_t buffer[32];
    struct writer w = WRITER_ON(buffer);
    const size_t opened = tlv_open(&w, CAT_MENU_SELECTION);
    cat_put_devices(&w, CAT_KEYPAD, CAT_UICC);
    if (!put_item(&w, bytes_at(session->toolkit.menu, session->toolkit.menu_len), statement->value,
                  err))
        return false;
    if (statement->count)
        tlv_put(&w, CAT_TAG_HELP_REQUEST, NO_BYTES);
    tlv_close(&w, opened);
    return send_envelope(session, writer_bytes(&w), err);
}

static bool put_input(struct writer *w, struct cat_details details, const char *text,
                      struct vusim_error *err)
{
    const bool is_key = details.type == CAT_GET_INKEY;
    if (is_key && details.qualifier & INKEY_WANTS_YES_OR_NO) {
        const uint8_t answer[] = {DCS_UNPACKED, strcasecmp(text, "yes") == 0};
        cat_put(w, CAT_TAG_TEXT, BYTES_OF(answer));
        return answer[1] || strcasecmp(text, "no") == 0 ||
               bad_input(err, "the card asks for yes or no");
    }
    const int coding = details.qualifier & WANTS_UCS2                      ? DCS_UCS2
                       : !is_key && details.qualifier & INPUT_WANTS_PACKED ? DCS_PACKED
                                                                           : DCS_UNPACKED;
    const size_t opened = tlv_open(w, CAT_TAG_TEXT | CAT_REQUIRED);
    const char *problem =
        *text ? write_text_string(&(struct writing){.text = text, .coding = coding}, w) : NULL;
    tlv_close(w, opened);
    return !problem || bad_input(err, "the text cannot be sent: %s", problem);
}

static bool put_answer(struct writer *w, bytes_t command, struct cat_details details,
                       const struct statement *statement, struct vusim_error *err)
{
    const bool wants_text = details.type == CAT_GET_INKEY || details.type == CAT_GET_INPUT;
    const bool wants_item = details.type == CAT_SELECT_ITEM;
    if (!statement->count)
        return statement->number != CAT_DONE || !(wants_text || wants_item) ||
               bad_input(err, "%s needs an answer: respond ok %s", cat_type_name(details.type),
                         wants_item ? "ITEM" : "TEXT");
    if (wants_item)
        return put_item(w, command, statement->value, err);
    if (wants_text)
        return put_input(w, details, statement->value, err);
    return parse_hex(statement->value, w, &(struct vusim_error){0}) ||
           bad_input(err, "this command takes no text or item, but only further objects in hex");
}

static bool respond(struct session *session, const struct statement *statement,
                    struct vusim_error *err)
{
    const bytes_t command = bytes_at(session->toolkit.command, session->toolkit.command_len);
    if (command.len == 0)
        return bad_input(err, "no proactive command has been fetched that is still to be answered");
    struct proactive parsed;
    proactive_parse(command, &parsed);
    uint8_t buffers[2][UINT8_MAX];
    struct writer more = WRITER_ON(buffers[0]), response = WRITER_ON(buffers[1]);
    bool ok = put_answer(&more, command, parsed.details, statement, err);
    proactive_put_response(&response, parsed.details, (uint8_t)statement->number,
                           writer_bytes(&more));
    if (ok && (more.overflow || response.overflow))
        ok = bad_input(err, "the response would be longer than 255 bytes");
    ok = ok && send(session, INS_TERMINAL_RESPONSE, writer_bytes(&response), LE_NONE, err);
    WIPE(buffers);
    return ok;
}

static bool speak(struct session *session, const struct statement *statement,
                  struct vusim_error *err)
{
    switch (statement->kind) {
    case STATEMENT_PROFILE:
        return send_profile(session, statement->content, err);
    case STATEMENT_ENVELOPE:
        return send_envelope(session, statement->content, err);
    case STATEMENT_MENU:
        return select_item(session, statement, err);
    case STATEMENT_RESPOND:
        return respond(session, statement, err);
    default:
        return session->link->proactive_len > 0 || poll_card(session, err);
    }
}

bool toolkit_carry_out(struct session *session, const struct statement *statement,
                       struct vusim_error *err)
{
    if (!speak(session, statement, err))
        return false;
    const sw_t sw = session->outcome.sw;
    const bool follows = sw1(sw) == sw1(SW_PROACTIVE) && !session->options.raw &&
                         !expectation_awaits(statement->expectation, sw);
    if (session->link->proactive_len == 0 || !(follows || statement->kind == STATEMENT_FETCH))
        return true;
    return send(session, INS_FETCH, NO_BYTES, session->link->proactive_len, err);
}
