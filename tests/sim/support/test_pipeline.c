#include <sched.h>

#include "sim/support/pipeline.h"
#include "tests/support/test.h"

enum {
    BATCHES = 2000
};

struct counter {
    uint32_t next, fails_at;
};

static bool fill(void *context, struct batch *batch)
{
    struct counter *counter = context;
    buffer_put(&batch->input, bytes_at(&counter->next, sizeof counter->next));
    return ++counter->next < BATCHES;
}

/* Batches take unlike times, so they finish out of order. */
static void work(const void *context, struct batch *batch)
{
    uint32_t number = 0;
    memcpy(&number, batch->input.data, sizeof number);
    for (uint32_t i = 0; i < number % 7; i++)
        sched_yield();
    buffer_put(&batch->output, writer_bytes(&batch->input));
    batch_remark(batch, 1, "from %u", number);
    if (number == ((const struct counter *)context)->fails_at)
        error_set(&batch->error, VUSIM_BAD_INPUT, "at %u", number);
}

static size_t note_count;

static void count_note(const char *text)
{
    note_count += strcmp(text, "from 0") == 0 ? 1 : 100;
}

TEST_LOOP(output_is_in_order_and_ends_at_an_error, 6)
{
    struct counter counter = {0, _i % 2 ? 700 : BATCHES};
    const struct fleet_options options = {1 + (size_t)_i / 2 * 3, .out = tmpfile(),
                                          .notes = count_note};
    struct vusim_error err = {0};
    note_count = 0;
    const enum vusim_status status =
        pipeline_run(&(struct pipeline){fill, work, &counter}, &options, &err);
    ck_assert_int_eq(status, _i % 2 ? VUSIM_BAD_INPUT : VUSIM_OK);
    ck_assert_str_eq(err.message, _i % 2 ? "at 700" : "");
    ck_assert_uint_eq(note_count, 1);
    rewind(options.out);
    uint32_t count = 0;
    for (uint32_t number; fread(&number, sizeof number, 1, options.out) == 1; count++)
        ck_assert_uint_eq(number, count);
    ck_assert_uint_eq(count, _i % 2 ? 701 : BATCHES);
    ck_assert_uint_le(counter.next, count + 100);
    fclose(options.out);
}
