#include "sim/codec/trace/trace.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/support/console.h"

enum {
    GATHERED_MAX = 64 * 1024, /* of one command's response; more is dropped */
};

struct trace {
    struct places places;
    struct trace_step step;

    /* The command in progress. */
    apdu_t apdu;
    struct place before;
    bool fetchable; /* a GET RESPONSE would continue it */
    struct writer gathered;

    uint8_t command_data[APDU_COMMAND_MAX];
    uint8_t gathered_buffer[GATHERED_MAX];
    char command_text[256];
    char response_text[DESCRIPTION_MAX];
};

struct trace *trace_new(void)
{
    struct trace *trace = calloc(1, sizeof *trace);
    if (trace)
        places_reset(&trace->places);
    return trace;
}

void trace_free(struct trace *trace)
{
    if (trace)
        WIPE(*trace);
    free(trace);
}

const struct catalog_entry *trace_application(const struct trace *trace, uint8_t channel)
{
    return channel < PLACE_CHANNELS ? trace->places.channels[channel].application.entry : NULL;
}

const struct place *trace_place(const struct trace *trace)
{
    return &trace->places.channels[0];
}

/* Unlike apdu_parse(), it takes whatever has a header: another card may accept what ours would
 * not, and a sniffer shows a refused command without its data. */
static apdu_t split(bytes_t command)
{
    const uint8_t *header = command.data;
    apdu_t apdu = {header[0] & CLA_UICC, header[1], header[2], header[3],
                   (uint8_t)(cla_channel(header[0]) % PLACE_CHANNELS)};
    bytes_t le = bytes_from(command, APDU_HEADER_LEN);
    if (le.len > 1) {
        apdu.data = bytes_slice(le, 1, le.data[0]);
        le = bytes_from(le, 1 + apdu.data.len);
    }
    apdu.le = le.len == 1 && le.data[0] != 0 ? le.data[0] : APDU_DATA_MAX;
    return apdu;
}

static void begin_command(struct trace *trace, const apdu_t *apdu)
{
    secret_wipe(trace->command_data, trace->apdu.data.len);
    secret_wipe(trace->gathered_buffer, trace->gathered.len);
    trace->apdu = *apdu;
    bytes_copy(trace->command_data, apdu->data);
    trace->apdu.data.data = trace->command_data;
    trace->before = trace->places.channels[apdu->channel];
    trace->gathered = WRITER_ON(trace->gathered_buffer);
}

static void follow_command(struct trace *trace, const struct exchange *exchange,
                           struct writer *command_text, struct writer *response_text)
{
    const apdu_t apdu = split(exchange->command);
    const sw_t sw = exchange->sw;
    const bool continues =
        trace->fetchable && apdu.ins == INS_GET_RESPONSE && apdu.channel == trace->apdu.channel;
    if (!continues)
        begin_command(trace, &apdu);
    put_bytes(&trace->gathered, exchange->data);
    const bytes_t data = writer_bytes(&trace->gathered);

    /* 61xx already means success, whether or not the terminal fetches the data. When it does, the
     * move is made again, with what the FCP tells. */
    struct place place = trace->before;
    const struct named_file file = place_move(&trace->places, &place, &trace->apdu, data);
    if (sw_completed(sw) || sw_announces_data(sw))
        places_settle(&trace->places, &place, &trace->apdu, data);
    describe_command(command_text, &apdu, continues ? NO_NAMED_FILE : file);

    const bool wrong_le = sw1(sw) == sw1(SW_WRONG_LE);
    /* After a warning, the terminal fetches a case 4 response unasked (TS 102 221 7.3.1.1). */
    const bool warned = apdu.data.len > 0 && sw1(sw) == sw1(SW_END_REACHED) && data.len == 0;
    trace->fetchable = sw_announces_data(sw) || warned || (continues && wrong_le);
    trace->step.complete = !wrong_le && !sw_announces_data(sw);
    if (trace->step.complete) {
        trace->step.whole = (struct traced_command){trace->apdu, sw, data, file.entry};
        describe_response(response_text, &trace->step.whole);
    } else {
        describe_status(response_text, sw);
    }
}

const struct trace_step *trace_follow(struct trace *trace, const struct exchange *exchange)
{
    struct writer command_text = WRITER_ON(trace->command_text);
    struct writer response_text = WRITER_ON(trace->response_text);
    trace->step = (struct trace_step){0};
    if (exchange->reset) {
        places_reset(&trace->places);
        trace->fetchable = false;
        put_text(&command_text, "RESET");
        put_text(&response_text, "ATR");
    } else if (exchange->command.len < APDU_HEADER_LEN) {
        trace->fetchable = false;
        put_text(&command_text, "too short for a command");
        describe_status(&response_text, exchange->sw);
    } else {
        follow_command(trace, exchange, &command_text, &response_text);
    }
    trace->step.command_text = description_text(&command_text);
    trace->step.response_text = description_text(&response_text);
    return &trace->step;
}
