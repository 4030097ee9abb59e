#include "sim/transport/modem/modem.h"

#include "base/secret.h"
#include "sim/support/console.h"
#include "sim/transport/modem/rows.h"

enum {
    BACKSPACE = 0x08,
    DELETE = 0x7F,
    TRACED_MAX = 200,
};

static const struct at_row *find_row(const char *name, bool *needs_card)
{
    static const struct at_row *const tables[] = {at_general_rows, at_pin_rows, at_file_rows,
                                                  at_channel_rows};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        *needs_card = tables[i] != at_general_rows;
        for (const struct at_row *row = tables[i]; row->name; row++)
            if (strcmp(row->name, name) == 0)
                return row;
    }
    return NULL;
}

static enum at_result execute(struct at_session *session, const struct at_command *command)
{
    bool needs_card = false;
    const struct at_row *row = find_row(command->name, &needs_card);
    if (row && command->form == AT_TEST) {
        if (row->test)
            at_say(session, "%s: %s", row->name, row->test);
        return AT_OK;
    }
    if (!row || !(row->forms & command->form) || command->count > row->most)
        return AT_ERROR;
    if (needs_card && session->sim->level == LEVEL_MINIMUM)
        return CME_SIM_FAILURE;
    return row->handle(session, command, row);
}

/* Nothing of a malformed line is carried out. Otherwise the first failure ends it (V.250 5.6). */
static enum at_result execute_line(struct at_session *session, bytes_t line)
{
    struct at_command command;
    enum next next = at_take_prefix(&line) ? NEXT_ITEM : NEXT_ERROR;
    for (bytes_t rest = line; next == NEXT_ITEM;)
        next = at_next_command(&rest, &command);
    enum at_result result = next == NEXT_END ? AT_OK : AT_ERROR;
    while (result == AT_OK && at_next_command(&line, &command) == NEXT_ITEM) {
        result = execute(session, &command);
        at_end_response(session);
    }
    return result;
}

static void trace_line(const struct at_session *session, bytes_t line)
{
    char buffer[4 * TRACED_MAX + 1];
    struct writer text = WRITER_ON(buffer);
    if (!session->trace)
        return;
    put_printable(&text, bytes_slice(line, 0, TRACED_MAX));
    note(session->trace, "> %s%s", writer_text(&text), line.len > TRACED_MAX ? "..." : "");
    WIPE(buffer);
}

static void end_line(struct at_session *session)
{
    const bytes_t line = bytes_at(session->line, session->len);
    /* Any web page can make a browser post lines of its choice to a local port. */
    session->is_refused = bytes_start_with(line, bytes_of_text("POST /"));
    if (session->is_too_long || !bytes_all(line, ' ')) {
        trace_line(session, line);
        at_finish(session, session->is_too_long ? AT_ERROR : execute_line(session, line));
    }
    secret_wipe(session->line, session->len);
    session->len = 0;
    session->is_too_long = false;
}

/* A line ends with CR. LF does as well, for those who type into a socket; after a CR it is nothing.
 */
void modem_receive(struct at_session *session, bytes_t input)
{
    for (size_t i = 0; i < input.len && !session->is_refused; i++) {
        const uint8_t c = input.data[i];
        if (c == '\n' && session->len == 0)
            continue;
        if (!session->settings[SETTING_NO_ECHO])
            session->send(session->context, bytes_slice(input, i, 1));
        if (c == '\r' || c == '\n')
            end_line(session);
        else if (c != BACKSPACE && c != DELETE && session->len < AT_LINE_MAX)
            session->line[session->len++] = c;
        else if (c != BACKSPACE && c != DELETE)
            session->is_too_long = true;
        else if (session->len > 0 && !session->is_too_long)
            session->line[--session->len] = 0;
    }
}
