/* Each thread fills a batch, works on it, and prints whatever is then next in order, so no thread
 * only hands out work, and one that waits for input holds up no output. */
#include "sim/support/pipeline.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/support/console.h"
#include "sim/support/parse.h"

enum {
    SLOTS_PER_JOB = 8 /* how far the others may run ahead of a slow batch */
};

struct slot {
    struct batch batch;
    bool worked;
};

struct run {
    const struct pipeline *pipeline;
    const struct fleet_options *options;
    struct slot *slots;
    size_t slot_count;

    pthread_mutex_t input_lock; /* taken before the other */
    uint64_t filled;
    bool input_ended;

    pthread_mutex_t output_lock;
    pthread_cond_t slot_freed;
    uint64_t printed, done;
    unsigned said;
    struct progress progress;
    bool shares_terminal;
    enum vusim_status status;
    struct vusim_error error;
};

/* Its text and a NUL follow it. */
struct remark {
    size_t output_len;
    unsigned once;
};

void buffer_put(struct writer *buffer, bytes_t bytes)
{
    if (bytes.len >= buffer->capacity - buffer->len) {
        const size_t capacity = 2 * buffer->capacity + bytes.len + 1;
        uint8_t *data = realloc(buffer->data, capacity);
        if (data) {
            buffer->data = data;
            buffer->capacity = capacity;
        }
    }
    put_bytes(buffer, bytes);
}

void batch_remark(struct batch *batch, unsigned once, const char *format, ...)
{
    char text[2048];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    const struct remark remark = {batch->output.len, once};
    buffer_put(&batch->remarks, bytes_at(&remark, sizeof remark));
    buffer_put(&batch->remarks, bytes_at(text, strlen(text) + 1));
}

bool shard_parse(const char *text, struct shard *shard, struct vusim_error *err)
{
    const char *slash = strchr(text, '/');
    char first[24];
    snprintf(first, sizeof first, "%.*s", (int)strcspn(text, "/"), text);
    if (!slash || !parse_number(slash + 1, 1, UINT32_MAX, &shard->count, err) ||
        !parse_number(first, 1, shard->count, &shard->index, err))
        return bad_input(err, "'%.40s' is not i/n with i from 1 to n, such as 1/4", text);
    shard->index--;
    return true;
}

static bool write_output(struct run *run, bytes_t output)
{
    FILE *out = run->options->out;
    if (output.len == 0)
        return true;
    if (run->shares_terminal)
        progress_end(&run->progress);
    return (fwrite(output.data, 1, output.len, out) == output.len && fflush(out) == 0) ||
           environment_failed(&run->error, "cannot write the result: %s", strerror(errno));
}

static bool print_batch(struct run *run, const struct batch *batch)
{
    if (batch->input.overflow || batch->output.overflow || batch->remarks.overflow)
        return out_of_memory(&run->error);
    const bytes_t output = writer_bytes(&batch->output);
    size_t written = 0;
    for (bytes_t rest = writer_bytes(&batch->remarks); rest.len > 0;) {
        struct remark remark;
        memcpy(&remark, rest.data, sizeof remark);
        const char *text = (const char *)rest.data + sizeof remark;
        rest = bytes_from(rest, sizeof remark + strlen(text) + 1);
        if (run->said & remark.once)
            continue;
        run->said |= remark.once;
        if (!write_output(run, bytes_slice(output, written, remark.output_len - written)))
            return false;
        written = remark.output_len;
        progress_end(&run->progress);
        note(run->options->notes, "%s", text);
    }
    return write_output(run, bytes_from(output, written));
}

static void print_in_order(struct run *run, struct slot *finished)
{
    pthread_mutex_lock(&run->output_lock);
    finished->worked = true;
    for (struct slot *slot; (slot = &run->slots[run->printed % run->slot_count])->worked;) {
        const struct batch *batch = &slot->batch;
        if (run->error.status == VUSIM_OK && print_batch(run, batch)) {
            run->status = batch->status > run->status ? batch->status : run->status;
            run->done += batch->done;
            progress_update(&run->progress, run->done);
            if (batch->error.status != VUSIM_OK)
                run->error = batch->error;
        }
        slot->worked = false;
        run->printed++;
        pthread_cond_signal(&run->slot_freed);
    }
    pthread_mutex_unlock(&run->output_lock);
}

/* False if the job has ended early. */
static bool wait_for_slot(struct run *run)
{
    pthread_mutex_lock(&run->output_lock);
    while (run->filled - run->printed == run->slot_count)
        pthread_cond_wait(&run->slot_freed, &run->output_lock);
    const bool going = run->error.status == VUSIM_OK;
    pthread_mutex_unlock(&run->output_lock);
    return going;
}

static struct slot *fill_next(struct run *run)
{
    struct slot *slot = NULL;
    pthread_mutex_lock(&run->input_lock);
    if (!run->input_ended && wait_for_slot(run)) {
        slot = &run->slots[run->filled++ % run->slot_count];
        struct batch *batch = &slot->batch;
        batch->input.len = batch->output.len = batch->remarks.len = 0;
        batch->done = 0;
        batch->status = batch->error.status = VUSIM_OK;
        run->input_ended = !run->pipeline->fill(run->pipeline->context, batch);
    }
    pthread_mutex_unlock(&run->input_lock);
    return slot;
}

static void *work(void *context)
{
    struct run *run = context;
    for (struct slot *slot; (slot = fill_next(run));) {
        run->pipeline->work(run->pipeline->context, &slot->batch);
        print_in_order(run, slot);
    }
    return NULL;
}

static void run_threads(struct run *run, size_t jobs)
{
    pthread_t threads[JOBS_MAX];
    size_t started = 0;
    while (started + 1 < jobs && pthread_create(&threads[started], NULL, work, run) == 0)
        started++;
    if (started + 1 < jobs)
        note(run->options->notes, "only %zu of %zu threads could be started", started + 1, jobs);
    work(run);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}

enum vusim_status pipeline_run(const struct pipeline *pipeline, const struct fleet_options *options,
                               struct vusim_error *err)
{
    const size_t jobs = options->jobs > 0 ? min_size(options->jobs, JOBS_MAX) : 1;
    struct run run = {
        .pipeline = pipeline,
        .options = options,
        .slot_count = jobs > 1 ? SLOTS_PER_JOB * jobs : 1,
        .input_lock = PTHREAD_MUTEX_INITIALIZER,
        .output_lock = PTHREAD_MUTEX_INITIALIZER,
        .slot_freed = PTHREAD_COND_INITIALIZER,
        .progress = progress_start("SUCIs", pipeline->total),
        .shares_terminal = isatty(fileno(options->out)),
    };
    run.slots = calloc(run.slot_count, sizeof *run.slots);
    if (!run.slots) {
        (void)out_of_memory(err);
        return err->status;
    }
    run_threads(&run, jobs);
    progress_end(&run.progress);
    for (size_t i = 0; i < run.slot_count; i++) {
        free(run.slots[i].batch.input.data);
        free(run.slots[i].batch.output.data);
        free(run.slots[i].batch.remarks.data);
    }
    free(run.slots);
    if (run.done == 0 && run.status == VUSIM_OK && run.error.status == VUSIM_OK &&
        pipeline->if_empty)
        note(options->notes, "%s", pipeline->if_empty);
    if (run.error.status == VUSIM_OK)
        return run.status;
    *err = run.error;
    return err->status;
}
