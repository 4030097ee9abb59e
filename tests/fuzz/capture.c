/* Captures, with the trace on what they hold; and every file's decoder. */
#include <jansson.h>

#include "sim/codec/capture/gsmtap.h"
#include "sim/codec/capture/reader.h"
#include "sim/codec/trace/describe.h"
#include "sim/codec/trace/trace.h"
#include "tests/fuzz/fuzz.h"

static void require_printable(const char *text)
{
    json_t *valid_utf8 = json_string(text);
    REQUIRE(valid_utf8);
    json_decref(valid_utf8);
    for (; *text; text++)
        REQUIRE((unsigned char)*text >= ' ' || *text == '\n');
}

static void require_round_trip(const struct exchange *exchange)
{
    static uint8_t buffer[GSMTAP_MESSAGE_MAX];
    if (exchange->command.len > GSMTAP_PART_MAX || exchange->data.len > GSMTAP_PART_MAX)
        return;
    char text[128];
    struct writer w = WRITER_ON(buffer), remark = WRITER_ON(text);
    gsmtap_put(&w, exchange, &remark);
    struct gsmtap_message again;
    REQUIRE(gsmtap_parse(writer_bytes(&w), &again));
    REQUIRE(again.exchange.reset == exchange->reset && again.exchange.sw == exchange->sw);
    REQUIRE(bytes_equal(again.exchange.command, exchange->command));
    REQUIRE(bytes_equal(again.exchange.data, exchange->data));
}

static bool follow(void *trace, const struct captured *item, struct vusim_error *err)
{
    (void)err;
    if (item->is_nas || item->is_eap)
        return true;
    require_round_trip(&item->exchange);
    const struct trace_step *step = trace_follow(trace, &item->exchange);
    REQUIRE(!strchr(step->command_text, '\n'));
    require_printable(step->command_text);
    require_printable(step->response_text);
    return true;
}

/* The first byte picks the file. */
static void decode(bytes_t input)
{
    const struct catalog_entry *file = NULL;
    for (size_t i = bytes_number(bytes_slice(input, 0, 1)); i > 0; i--)
        file = catalog_next(file);
    char text[512];
    struct writer w = WRITER_ON(text);
    if (!describe_content(&w, file, bytes_from(input, 1)))
        describe_fcp(&w, input);
    require_printable(description_text(&w));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct vusim_error err;
    struct trace *trace = trace_new();
    REQUIRE(capture_read_bytes("c", bytes_at(data, size), follow, trace, &err) ||
            err.status == VUSIM_BAD_INPUT);
    trace_free(trace);
    decode(bytes_at(data, size));
    return 0;
}
