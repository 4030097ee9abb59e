#include "sim/script/ota/remote_answer.h"

#include "apdu/cat.h"
#include "applet/ota/formats.h"
#include "sim/codec/trace/print.h"
#include "sim/codec/trace/trace.h"
#include "sim/script/expectation.h"
#include "sim/script/files.h"
#include "sim/support/console.h"

struct response {
    bytes_t data;
    sw_t sw;
};

struct answer {
    size_t executed;
    size_t count;
    struct response responses[REMOTE_COMMANDS_MAX];
    const char *problem;
};

static bool parse_compact(bytes_t data, struct answer *answer)
{
    if (data.len < 3)
        return false;
    answer->executed = data.data[0];
    answer->responses[answer->count++] =
        (struct response){bytes_from(data, 3), (sw_t)bytes_number(bytes_slice(data, 1, 2))};
    return true;
}

static bool take_object(const struct tlv *object, struct answer *answer)
{
    const bytes_t value = object->value;
    if (object->tag == TAG_EXECUTED)
        answer->executed = bytes_number(bytes_slice(value, 0, 2));
    else if (object->tag == TAG_BAD_FORMAT)
        answer->problem = "the card finds the script malformed; does the TAR take this --format?";
    else if (object->tag == TAG_IMMEDIATE_ACTION)
        answer->problem = "the card is in a proactive session, and cannot put the script off";
    else if (object->tag == TAG_CHAINING)
        answer->problem = "the card cannot chain this script to another";
    else if ((object->tag & ~(uint32_t)CAT_REQUIRED) != TAG_SCRIPT_RESPONSE || value.len < 2 ||
             answer->count == COUNT_OF(answer->responses))
        return false;
    else
        answer->responses[answer->count++] =
            (struct response){bytes_slice(value, 0, value.len - 2),
                              (sw_t)bytes_number(bytes_from(value, value.len - 2))};
    return true;
}

static bool parse_expanded(bytes_t data, struct answer *answer)
{
    const bool is_open = data.data[0] == TAG_OPEN_ANSWER && data.len >= 4;
    bytes_t objects = is_open ? bytes_slice(data, 2, data.len - 4) : NO_BYTES;
    if (!is_open && !tlv_find(data, TAG_ANSWER, &objects))
        return false;
    for (struct tlv object; objects.len > 0;)
        if (tlv_next(&objects, &object) != TLV_FOUND || !take_object(&object, answer))
            return false;
    answer->executed = is_open ? answer->count : answer->executed;
    return true;
}

/* A raw script's first byte tells its format, as it would on the card. */
static bool parse(const struct remote_script *script, bytes_t data, struct answer *answer)
{
    const uint8_t first = script->data.data[0];
    const bool is_expanded = first == TAG_SCRIPT || first == TAG_OPEN_SCRIPT;
    const bool looks_expanded =
        data.len > 0 && (data.data[0] == TAG_ANSWER || data.data[0] == TAG_OPEN_ANSWER);
    if (looks_expanded && (is_expanded || data.data[0] > script->count))
        return parse_expanded(data, answer);
    return parse_compact(data, answer);
}

/* Data that is cut off and a wrong PIN are only warnings, but what was asked for is not done. */
static bool is_success(sw_t sw)
{
    return sw_announces_data(sw) || (sw_completed(sw) && sw != SW_CUT_OFF &&
                                     sw != SW_GSM_MEMORY_PROBLEM && (sw & 0xFFF0) != SW_TRIES_LEFT);
}

static bool set_problem(json_t *report, json_t *text)
{
    if (!json_object_get(report, "problem"))
        return json_object_set_new(report, "problem", text) == 0;
    json_decref(text);
    return true;
}

static bool add_entry(json_t *report, json_t *line, const char *name,
                      const struct response *response, const char *meaning, bool passed)
{
    json_t *entry = json_pack("{s:o, s:s?, s:o, s:o, s:s?, s:b}", "line", line, "name", name,
                              "data", response ? json_of_hex(response->data) : json_null(), "sw",
                              response ? json_sprintf("%04X", response->sw) : json_null(),
                              "meaning", response ? meaning : NULL, "passed", passed);
    return json_array_append_new(json_object_get(report, "commands"), entry) == 0;
}

/* Responses that cannot be paired with commands. */
static bool report_responses(const struct answer *answer, json_t *report)
{
    for (const struct response *r = answer->responses; r < answer->responses + answer->count; r++) {
        const char *meaning = sw_meaning(r->sw);
        if (!add_entry(report, json_null(), NULL, r, meaning, is_success(r->sw)) ||
            (!is_success(r->sw) &&
             !set_problem(report, json_sprintf("a command got %04X (%s)", r->sw, meaning))))
            return false;
    }
    return true;
}

/* `response` is NULL if the card has only said that the command was no error. */
static bool report_command(const struct remote_script *script, size_t index,
                           const struct response *response, struct trace *trace, json_t *report)
{
    const struct remote_command *command = &script->commands[index];
    const bool leaves_data =
        index + 1 < script->count && command[1].bytes.data[1] == INS_GET_RESPONSE;
    const struct response shown =
        response ? *response : (struct response){NO_BYTES, leaves_data ? SW_MORE_DATA : SW_OK};
    const struct trace_step *step =
        trace_follow(trace, &(struct exchange){false, command->bytes, shown.data, shown.sw});
    const bool passed = !response || (command->expectation ? expectation_met(command->expectation,
                                                                             shown.data, shown.sw)
                                                           : is_success(shown.sw));
    if (!add_entry(report, json_integer((json_int_t)command->line), step->command_text, response,
                   step->response_text, passed))
        return false;
    return passed ||
           set_problem(
               report,
               json_sprintf("line %zu: %s was %s with %04X (%s)", command->line, step->command_text,
                            command->expectation ? "not answered as expected, but" : "answered",
                            shown.sw, sw_meaning(shown.sw)));
}

static void enter_application(struct trace *trace, bytes_t aid)
{
    enum {
        RETURN_NOTHING = 0x0C
    };
    uint8_t buffer[APDU_COMMAND_MAX];
    struct writer select = WRITER_ON(buffer);
    link_put_command(&(struct link){0}, &select,
                     command_header(CLA_ISO, INS_SELECT, BY_AID, RETURN_NOTHING), aid, LE_NONE);
    if (aid.len > 0)
        trace_follow(trace, &(struct exchange){false, writer_bytes(&select), NO_BYTES, SW_OK});
}

static bool has_response(const struct remote_script *script, size_t index, size_t run)
{
    return script->commands[index].is_answered || index + 1 == run;
}

static bool report_commands(const struct remote_script *script, const struct answer *answer,
                            json_t *report)
{
    const size_t run = min_size(answer->executed, script->count);
    size_t wanted = 0;
    for (size_t i = 0; i < run; i++)
        wanted += has_response(script, i, run);
    if (answer->problem || script->format == REMOTE_RAW || wanted != answer->count)
        return report_responses(answer, report) &&
               (answer->problem || script->format == REMOTE_RAW ||
                set_problem(report, json_string("the card's answer does not fit the script")));
    struct trace *trace = trace_new();
    bool ok = trace != NULL;
    if (ok)
        enter_application(trace, script->application);
    const struct response *next = answer->responses;
    for (size_t i = 0; ok && i < run; i++)
        ok = report_command(script, i, has_response(script, i, run) ? next++ : NULL, trace, report);
    trace_free(trace);
    return ok && (run == script->count ||
                  set_problem(report, json_sprintf("the card stopped before line %zu",
                                                   script->commands[run].line)));
}

bool remote_answer_report(const struct remote_script *script, bytes_t data, json_t *report,
                          struct vusim_error *err)
{
    struct answer answer = {0};
    if (!parse(script, data, &answer))
        answer = (struct answer){.problem = "the proof of receipt holds no answer to a script"};
    return (json_object_set_new(report, "executed", json_integer((json_int_t)answer.executed)) ==
                0 &&
            json_object_set_new(report, "commands", json_array()) == 0 &&
            (!answer.problem || set_problem(report, json_string(answer.problem))) &&
            report_commands(script, &answer, report)) ||
           out_of_memory(err);
}

void remote_answer_print(FILE *out, const json_t *report)
{
    enum {
        INDENT = 4
    };
    const json_t *commands = json_object_get(report, "commands");
    for (size_t i = 0; i < json_array_size(commands); i++) {
        const json_t *command = json_array_get(commands, i);
        const char *name = json_string_value(json_object_get(command, "name"));
        const char *data = json_string_value(json_object_get(command, "data"));
        if (name)
            fprintf(out, "> %s\n", name);
        if (!data)
            continue;
        fprintf(out, "< %s%s%s\n", data, *data ? " " : "",
                json_string_value(json_object_get(command, "sw")));
        print_lines(out, INDENT,
                    json_is_true(json_object_get(command, "passed")) ? COLOUR_GREEN : COLOUR_RED,
                    json_string_value(json_object_get(command, "meaning")));
    }
}
