/* The sequence chart of card, terminal and network. sim/support/page.c has its style. */
#include "sim/codec/nas/eap.h"
#include "sim/lab/conform/report.h"
#include "sim/lab/network/describe.h"
#include "sim/support/console.h"

enum {
    CHART_COMMANDS_MAX = 2000,
    CHART_HEX_MAX = 512,
};

struct chart {
    FILE *out;
    const struct result *result;
    size_t next_step, commands;
};

/* The action that an event was matched to, or ACTIONS_MAX. */
static size_t action_of(const struct result *result, size_t at)
{
    const bool is_message = event_is_message(&result->evidence.events[at]);
    for (size_t i = 0; result->test && i < result->test->action_count; i++)
        if (result->alignment.event[i] == at &&
            is_message == (result->test->actions[i].kind != ACTION_POWER_ON))
            return i;
    return ACTIONS_MAX;
}

static void print_steps_before(struct chart *chart, size_t end, const char *classes)
{
    for (; chart->next_step < end; chart->next_step++) {
        const struct step *step = &chart->result->test->steps[chart->next_step];
        fprintf(chart->out, "<div class=\"%s\"><b>", classes);
        print_escaped(chart->out, step->letter);
        fputs(")</b>", chart->out);
        print_escaped(chart->out, step->text);
        fputs("</div>\n", chart->out);
    }
}

static void print_command(struct chart *chart, const struct event *event)
{
    if (++chart->commands > CHART_COMMANDS_MAX)
        return;
    fputs("<div class=\"arrow apdu to-left\">", chart->out);
    print_escaped(chart->out, event->command_text);
    fputs("</div>", chart->out);
    if (event_did(event, INS_SELECT) && sw_is_ok(event->sw))
        return; /* FCPs would double the chart's length */
    fputs("<div class=\"arrow apdu to-right\">", chart->out);
    if (event->kind == EVENT_COMMAND)
        fprintf(chart->out, "<code>%04X</code> ", event->sw);
    print_escaped(chart->out, event->response_text);
    fputs("</div>\n", chart->out);
}

static const struct finding *finding_on(const struct result *result, size_t action)
{
    const struct finding *worst = NULL;
    for (size_t i = 0; i < result->finding_count; i++)
        if (!result->test->criteria[i].power_ons && result->test->criteria[i].message == action &&
            (!worst || result->findings[i].verdict > worst->verdict))
            worst = &result->findings[i];
    return worst;
}

static void print_message(const struct chart *chart, const struct event *event, size_t action)
{
    FILE *out = chart->out;
    const struct finding *finding = finding_on(chart->result, action);
    fprintf(out, "<div class=\"arrow nas %s %s\">",
            event->kind == EVENT_UPLINK ? "to-right" : "to-left",
            finding ? verdict_name(finding->verdict) : "");
    if (finding) {
        fputs("<span class=\"badge\">", out);
        print_escaped(out, finding->id);
        fprintf(out, ") %s</span>", verdict_name(finding->verdict));
    }
    fputs("<b>", out);
    print_escaped(out, event->command_text);
    fputs("</b><p>", out);

    char buffer[4 * FINDING_TEXT_MAX];
    struct writer text = WRITER_ON(buffer);
    describe_message(&text, event->data, &chart->result->test->home);
    print_markup(out, writer_bytes(&text));
    text = WRITER_ON(buffer);
    put_hex(&text, bytes_slice(event->data, 0, CHART_HEX_MAX), HEX_UPPER);
    fprintf(out, "</p><code>%s%s</code></div>\n", writer_text(&text),
            event->data.len > CHART_HEX_MAX ? "&#8230;" : "");
}

static void print_eap(struct chart *chart, const struct event *event)
{
    struct eap_packet packet;
    char buffer[4 * FINDING_TEXT_MAX];
    struct writer text = WRITER_ON(buffer);
    eap_parse(event->data, &packet);
    put_printable(&text, packet.at[EAP_AT_IDENTITY]);
    print_steps_before(chart, chart->result->test->step_count - (packet.code == EAP_REQUEST),
                       "step");
    fprintf(chart->out, "<div class=\"arrow nas %s\"><b>%s</b><p>",
            packet.code == EAP_REQUEST ? "to-left" : "to-right", event->command_text);
    print_markup(chart->out, writer_bytes(&text));
    fputs("</p></div>\n", chart->out);
}

/* The first action of a kind after the session that ends at an event, or ACTIONS_MAX. */
static size_t action_after_session(const struct result *result, size_t at, enum action_kind kind)
{
    bool ended = false;
    for (size_t i = 0; result->test && i < result->test->action_count; i++) {
        if (ended && result->test->actions[i].kind == kind)
            return i;
        if (result->test->actions[i].kind == ACTION_POWER_ON)
            ended = result->alignment.session_end[i] == at;
    }
    return ACTIONS_MAX;
}

static void print_event(struct chart *chart, size_t at)
{
    const struct event *event = &chart->result->evidence.events[at];
    const size_t action = action_of(chart->result, at);
    const size_t heading =
        action < ACTIONS_MAX ? action : action_after_session(chart->result, at, ACTION_SET_SUPI);
    if (heading < ACTIONS_MAX)
        print_steps_before(chart, chart->result->test->actions[heading].step + 1, "step");
    if (event_is_message(event))
        print_message(chart, event, action);
    else if (event->kind == EVENT_EAP)
        print_eap(chart, event);
    else
        print_command(chart, event);
}

/* Messages that were given apart follow all commands in the evidence. Here each follows the
 * session in which it was sent. */
static void print_merged(struct chart *chart)
{
    const struct result *result = chart->result;
    const size_t count = result->evidence.count;
    size_t message = count - result->evidence.message_count;
    size_t end = message;
    while (end > 0 && result->evidence.events[end - 1].kind == EVENT_RESET)
        end--; /* the reader's, once the terminal is gone */
    for (size_t at = 0; at < end; at++) {
        const size_t power_on = action_after_session(result, at, ACTION_POWER_ON);
        for (size_t i = 0; power_on < ACTIONS_MAX && i < power_on; i++)
            while (result->alignment.event[i] != NO_EVENT && message <= result->alignment.event[i])
                print_event(chart, message++);
        print_event(chart, at);
    }
    while (message < count)
        print_event(chart, message++);
}

void chart_print(FILE *out, const struct result *result)
{
    struct chart chart = {.out = out, .result = result};
    if (result->evidence.messages_apart)
        fputs("<p class=\"dim\">The NAS messages were given apart from the capture, so their "
              "places among the commands are inferred.</p>\n",
              out);
    fputs("<div class=\"scroll\"><div class=\"chart\"><div class=\"parties\">"
          "<b>Card</b><b>Terminal</b><b>Network</b></div>\n",
          out);
    if (result->evidence.messages_apart)
        print_merged(&chart);
    else
        for (size_t at = 0; at < result->evidence.count; at++)
            print_event(&chart, at);
    if (result->test)
        print_steps_before(&chart, result->test->step_count, "step unseen");
    fputs("</div></div>\n", out);
    if (chart.commands > CHART_COMMANDS_MAX)
        fprintf(out, "<p class=\"dim\">The last %zu commands are not shown.</p>\n",
                chart.commands - CHART_COMMANDS_MAX);
}
