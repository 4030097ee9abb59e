#include "sim/script/transcript.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/codec/trace/print.h"
#include "sim/script/expectation.h"
#include "sim/support/console.h"

enum {
    INDENT = 4,
    REASON_MAX = 1024,
};

struct transcript transcript_start(const struct transcript_options *options)
{
    return (struct transcript){*options, isatty(fileno(options->out))};
}

void transcript_end(struct transcript *transcript)
{
    json_decref(transcript->exchanges);
    transcript->exchanges = NULL;
}

static enum colour colour_of(const struct transcript *transcript, enum colour colour)
{
    return transcript->on_terminal ? colour : COLOUR_PLAIN;
}

static enum colour status_colour(sw_t sw)
{
    if (sw_announces_data(sw) || sw1(sw) == sw1(SW_WRONG_LE))
        return COLOUR_DIM;
    if (sw1(sw) == 0x62 || sw1(sw) == 0x63)
        return COLOUR_YELLOW;
    return sw_completed(sw) ? COLOUR_GREEN : COLOUR_RED;
}

/* An applet's reason may be any bytes. */
static const char *printable(const char *text, char buffer[REASON_MAX])
{
    struct writer w = writer_on(buffer, REASON_MAX);
    put_printable(&w, bytes_of_text(text));
    return writer_text(&w);
}

static void print_answer(FILE *out, bytes_t data, const sw_t *sw, enum colour colour)
{
    print_hex(out, data, HEX_SPACED);
    if (sw)
        print_in(out, colour, "%s%02X %02X", data.len > 0 ? " " : "", sw1(*sw), sw2(*sw));
}

static void print_exchange(const struct transcript *transcript,
                           const struct reported_exchange *reported)
{
    FILE *out = transcript->options.out;
    const struct exchange *exchange = &reported->exchange;
    const enum colour colour =
        colour_of(transcript, status_colour(exchange->reset ? SW_OK : exchange->sw));
    if (exchange->reset) {
        fputs("> RESET\n", out);
    } else {
        fputs("> ", out);
        print_hex(out, exchange->command, HEX_SPACED);
        print_in(out, colour_of(transcript, COLOUR_CYAN), "\n%*s%s%s", INDENT, "",
                 reported->command_text, reported->replayed ? " (as answered above)" : "");
        fputc('\n', out);
    }
    fputs("< ", out);
    print_answer(out, exchange->data, exchange->reset ? NULL : &exchange->sw, colour);
    fputc('\n', out);
    print_lines(out, INDENT, colour, reported->response_text);
    char reason[REASON_MAX];
    if (reported->reason)
        print_lines(out, INDENT, colour_of(transcript, COLOUR_YELLOW),
                    printable(reported->reason, reason));
}

static json_t *json_status(sw_t sw)
{
    return json_sprintf("%04X", sw);
}

static json_t *json_exchange(const struct reported_exchange *reported)
{
    const struct exchange *exchange = &reported->exchange;
    return json_pack("{s:o, s:o, s:o, s:o*}", "command",
                     exchange->reset ? json_string("reset") : json_of_hex(exchange->command),
                     "data", json_of_hex(exchange->data), "sw",
                     exchange->reset ? json_null() : json_status(exchange->sw), "replayed",
                     reported->replayed ? json_true() : NULL);
}

void transcript_exchange(struct transcript *transcript, const struct reported_exchange *reported)
{
    if (!transcript->options.json) {
        print_exchange(transcript, reported);
        return;
    }
    if (!transcript->exchanges)
        transcript->exchanges = json_array();
    if (json_array_append_new(transcript->exchanges, json_exchange(reported)) != 0)
        transcript->out_of_memory = true;
}

static json_t *json_command(const struct statement *statement)
{
    if (statement->kind == STATEMENT_APDU)
        return json_of_hex(statement->command);
    if (statement->kind == STATEMENT_RESET)
        return json_string("reset");
    return json_sprintf("%s%s%s",
                        statement->word ? statement->word : statement_word(statement->kind),
                        *statement->path ? " " : "", statement->path);
}

static bool print_json(struct transcript *transcript, const struct outcome *outcome,
                       const char *expected)
{
    const struct statement *statement = outcome->statement;
    char reason[REASON_MAX];
    if (!transcript->exchanges)
        transcript->exchanges = json_array();
    json_t *object = json_pack(
        "{s:I, s:o, s:s, s:o, s:o, s:s, s:s?, s:s?, s:b, s:O, s:O*}", "line",
        (json_int_t)statement->line, "command", json_command(statement), "name", outcome->name,
        "data", json_of_hex(outcome->data), "sw",
        statement->kind == STATEMENT_RESET ? json_null() : json_status(outcome->sw), "meaning",
        outcome->meaning, "reason", outcome->reason ? printable(outcome->reason, reason) : NULL,
        "expected", *expected ? expected : NULL, "passed", outcome->passed, "exchanges",
        transcript->exchanges, "files", outcome->files);
    transcript_end(transcript);
    char *line = transcript->out_of_memory ? NULL : json_dumps(object, 0);
    json_decref(object);
    if (!line)
        return false;
    fprintf(transcript->options.out, "%s\n", line);
    free(line);
    return true;
}

static void print_line_number(FILE *out, const struct outcome *outcome)
{
    char name[REASON_MAX];
    if (outcome->script)
        fprintf(out, "vusim: %s:%zu: ", printable(outcome->script, name), outcome->statement->line);
}

static void print_refusal(FILE *out, const struct outcome *outcome)
{
    print_line_number(out, outcome);
    print_in(out, COLOUR_RED, "%s was refused", outcome->name);
    fprintf(out, " with %04X (%.*s)\n", outcome->sw, (int)strcspn(outcome->meaning, "\n"),
            outcome->meaning);
    if (outcome->why_stopped)
        fprintf(out, "  %s\n", outcome->why_stopped);
}

static void print_failure(FILE *out, const struct outcome *outcome, const char *expected)
{
    print_line_number(out, outcome);
    print_in(out, COLOUR_RED, "%s was not answered as expected", outcome->name);
    fprintf(out, "\n  expected %s\n  got      ", expected);
    const bool reset = outcome->statement->kind == STATEMENT_RESET;
    print_answer(out, outcome->data, reset ? NULL : &outcome->sw, COLOUR_PLAIN);
    fprintf(out, " (%.*s)\n", (int)strcspn(outcome->meaning, "\n"), outcome->meaning);
}

bool transcript_outcome(struct transcript *transcript, const struct outcome *outcome,
                        struct vusim_error *err)
{
    const size_t size = 2 * strlen(outcome->statement->expectation) + 1;
    char *expected = malloc(size);
    if (!expected)
        return out_of_memory(err);
    struct writer w = writer_on(expected, size);
    expectation_put(&w, outcome->statement->expectation);
    writer_text(&w);

    FILE *out = transcript->options.out;
    bool ok = true;
    if (transcript->options.json) {
        ok = print_json(transcript, outcome, expected) || out_of_memory(err);
    } else if (outcome->is_summary) {
        fprintf(out, "= %s\n", outcome->files ? outcome->name : outcome->statement->path);
        print_lines(out, INDENT, colour_of(transcript, COLOUR_GREEN), outcome->meaning);
    }
    if (fflush(out) != 0)
        ok = environment_failed(err, "cannot write the result: %s", strerror(errno));
    if (!outcome->passed)
        print_failure(transcript->options.diagnostics, outcome, expected);
    /* At a prompt the refusal is on the screen already. */
    if (outcome->refused &&
        (outcome->script || !transcript->on_terminal || transcript->options.json))
        print_refusal(transcript->options.diagnostics, outcome);
    free(expected);
    return ok;
}
