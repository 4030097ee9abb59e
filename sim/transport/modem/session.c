#include "sim/transport/modem/session.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/secret.h"

enum {
    TEXT_MAX = 160,
    HEX_BLOCK = 64,
};

static void send_text(struct at_session *session, const char *text)
{
    session->send(session->context, bytes_of_text(text));
}

/* V.250 6.2.6: the verbose form starts with an empty line. */
static void start_line(struct at_session *session)
{
    if (session->in_response || !session->settings[SETTING_NUMERIC])
        send_text(session, "\r\n");
    session->in_response = true;
}

void at_say(struct at_session *session, const char *format, ...)
{
    char text[TEXT_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    start_line(session);
    send_text(session, text);
    note(session->trace, "< %s", text);
}

void at_say_hex(struct at_session *session, const char *start, bytes_t bytes)
{
    char buffer[2 * HEX_BLOCK];
    note(session->trace, "< %s\"(%zu bytes)\"", start, bytes.len);
    start_line(session);
    send_text(session, start);
    send_text(session, "\"");
    for (; bytes.len > 0; bytes = bytes_from(bytes, HEX_BLOCK)) {
        struct writer hex = WRITER_ON(buffer);
        put_hex(&hex, bytes_slice(bytes, 0, HEX_BLOCK), HEX_UPPER);
        session->send(session->context, writer_bytes(&hex));
    }
    send_text(session, "\"");
    WIPE(buffer);
}

void at_end_response(struct at_session *session)
{
    if (session->in_response)
        send_text(session, "\r\n");
    session->in_response = false;
}

static const char *cme_text(enum at_result result)
{
    static const char *const texts[] = {
        [CME_NOT_ALLOWED] = "operation not allowed",
        [CME_PIN_REQUIRED] = "SIM PIN required",
        [CME_PUK_REQUIRED] = "SIM PUK required",
        [CME_SIM_FAILURE] = "SIM failure",
        [CME_WRONG_PASSWORD] = "incorrect password",
        [CME_PUK2_REQUIRED] = "SIM PUK2 required",
        [CME_MEMORY_FULL] = "memory full",
        [CME_INVALID_INDEX] = "invalid index",
        [CME_NOT_FOUND] = "not found",
        [CME_NO_NETWORK] = "no network service",
    };
    return texts[result];
}

void at_finish(struct at_session *session, enum at_result result)
{
    const uint8_t *settings = session->settings;
    at_end_response(session);
    if (settings[SETTING_QUIET])
        return;
    const bool is_numeric = settings[SETTING_NUMERIC];
    if (result >= 0 && settings[SETTING_CMEE] == 1)
        at_say(session, "+CME ERROR: %d", result);
    else if (result >= 0 && settings[SETTING_CMEE] == 2)
        at_say(session, "+CME ERROR: %s", cme_text(result));
    else if (result == AT_OK)
        at_say(session, is_numeric ? "0" : "OK");
    else if (result == AT_NO_CARRIER)
        at_say(session, is_numeric ? "3" : "NO CARRIER");
    else
        at_say(session, is_numeric ? "4" : "ERROR");
    send_text(session, is_numeric ? "\r" : "\r\n");
    session->in_response = false;
    /* After +CPIN, oFono waits for a sign that its plugin phonesim never gives. It does read a card
     * again that has been taken out and put back. */
    for (int is_in = 0; is_in <= 1 && session->watches_card && session->has_unlocked; is_in++) {
        at_say(session, "+USIMSTATE: %d", is_in);
        at_end_response(session);
    }
    session->has_unlocked = false;
}
