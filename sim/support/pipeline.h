/* Runs a stream of work on several threads, in constant memory, and prints it in input order. */
#ifndef SIM_SUPPORT_PIPELINE_H
#define SIM_SUPPORT_PIPELINE_H

#include <stdio.h>

#include "base/writer.h"
#include "sim/support/error.h"

enum {
    JOBS_MAX = 256,
    BATCH_ITEMS = 64, /* enough to make the locks and the write a small part of a batch */
};

/* Grows as needed; `overflow` says that memory ran out. */
void buffer_put(struct writer *buffer, bytes_t bytes);

/* Some of the work, and what came of it. One thread at a time has it. */
struct batch {
    struct writer input; /* whatever `fill` leaves for `work` */
    struct writer output;
    struct writer remarks;
    uint64_t done;            /* SUCIs, once it is worked */
    enum vusim_status status; /* the worst among items that failed without ending the job */
    struct vusim_error error; /* if set, it ends the job once the output is printed */
};

/* A line for stderr, at this point of the output. With a `once` bit, only the job's first. */
void batch_remark(struct batch *batch, unsigned once, const char *format, ...) PRINTF_LIKE(3, 4);

/* Part `index` of `count`, from 0: every count-th item. */
struct shard {
    uint64_t index, count;
};

/* "i/n", with i from 1. */
bool shard_parse(const char *text, struct shard *shard, struct vusim_error *err);

static inline bool shard_has(struct shard shard, uint64_t item)
{
    return item % shard.count == shard.index;
}

/* How a job is run and shown. */
struct fleet_options {
    size_t jobs;
    struct shard shard;
    bool json;
    FILE *out;
    note_sink *notes;
};

struct pipeline {
    /* Called by one thread at a time. False if nothing follows this batch. */
    bool (*fill)(void *context, struct batch *batch);
    /* Called once for each batch filled, by many threads at a time. */
    void (*work)(const void *context, struct batch *batch);
    void *context;
    uint64_t total;       /* 0 if unknown */
    const char *if_empty; /* said if nothing was done; may be NULL */
};

/* Returns the worst status, and sets `err` only if the job ended early. */
enum vusim_status pipeline_run(const struct pipeline *pipeline, const struct fleet_options *options,
                               struct vusim_error *err);

#endif
