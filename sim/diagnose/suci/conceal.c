#include "sim/diagnose/suci/conceal.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/cards/profile/warnings.h"
#include "sim/codec/capture/capture.h"
#include "sim/diagnose/suci/handset.h"
#include "sim/diagnose/suci/report.h"

enum {
    ONCE_IN_CLEAR = 1 << 0,
};

/* Some SUCIs of one card: of `fs`, or in a range of the job's card under `imsi`. */
struct order {
    struct fs fs;
    uint64_t imsi;
    uint64_t count;
};

struct job {
    const struct conceal_request *request;
    const struct fleet_options *options;
    struct card_data model; /* for a range */
    /* The rest changes, so only fill() may use it. */
    struct card_stream *stream;
    struct card_data card;
    uint64_t position; /* of the next card in the list or the range */
    uint64_t imsi;
    uint64_t left; /* SUCIs of this card */
};

static const char *take_imsi(const char *text, uint64_t *imsi, size_t *digits)
{
    text += strncmp(text, "imsi-", 5) == 0 ? 5 : 0;
    *digits = strspn(text, "0123456789");
    *imsi = strtoull(text, NULL, 10);
    return *digits >= IMSI_DIGITS_MIN && *digits <= IMSI_DIGITS_MAX ? text + *digits : NULL;
}

bool imsi_range_parse(const char *text, struct imsi_range *range, struct vusim_error *err)
{
    size_t last_digits = 0;
    const char *at = take_imsi(text, &range->first, &range->digits);
    at = at && *at == '-' ? take_imsi(at + 1, &range->last, &last_digits) : NULL;
    if (!at || *at)
        return bad_input(err, "'%.60s' is not FIRST-LAST, two IMSIs of %d to %d digits", text,
                         IMSI_DIGITS_MIN, IMSI_DIGITS_MAX);
    if (last_digits != range->digits)
        return bad_input(err, "the first IMSI has %zu digits and the last %zu", range->digits,
                         last_digits);
    return range->first <= range->last || bad_input(err, "the last IMSI is below the first");
}

static enum next next_card(struct job *job, struct vusim_error *err)
{
    const struct shard shard = job->options->shard;
    if (!job->stream) {
        const struct imsi_range *range = &job->request->range;
        job->imsi = range->first + shard.index + job->position++ * shard.count;
        return job->imsi <= range->last ? NEXT_ITEM : NEXT_END;
    }
    card_data_free(&job->card);
    job->card = (struct card_data){0};
    enum next next = NEXT_ITEM;
    while (next == NEXT_ITEM && !shard_has(shard, job->position++))
        next = job->stream->skip(job->stream, err);
    return next == NEXT_ITEM ? job->stream->next(job->stream, &job->card, err) : next;
}

/* A card's last order takes its files; those before get copies. */
static bool add_order(struct job *job, struct batch *batch)
{
    struct order order = {.imsi = job->imsi, .count = BATCH_ITEMS - batch->done};
    if (order.count >= job->left) {
        order.count = job->left;
        order.fs = job->card.fs;
        job->card.fs = (struct fs){0};
    } else if (job->stream && !fs_clone(&order.fs, &job->card.fs)) {
        return out_of_memory(&batch->error);
    }
    job->left -= order.count;
    batch->done += order.count;
    buffer_put(&batch->input, bytes_at(&order, sizeof order));
    if (batch->input.overflow)
        fs_free(&order.fs);
    return !batch->input.overflow;
}

static bool fill(void *context, struct batch *batch)
{
    struct job *job = context;
    while (batch->done < BATCH_ITEMS) {
        if (job->left == 0) {
            if (next_card(job, &batch->error) != NEXT_ITEM)
                return false;
            job->left = job->request->count;
        }
        if (!add_order(job, batch))
            return false;
    }
    return true;
}

/* As an IDENTITY RESPONSE (TS 24.501 8.2.22). */
static void capture_suci(struct capture *capture, const struct suci *suci)
{
    uint8_t buffer[SUCI_CODED_MAX + 5];
    struct writer message = WRITER_ON(buffer);
    put_number(&message, 3, 0x7E005C);
    put_number(&message, 2, 0);
    suci_put_nas(&message, suci);
    store_number(buffer + 3, 2, message.len - 5);
    capture_nas(capture, NAS_UPLINK, writer_bytes(&message));
}

static void print(const struct job *job, const struct handset *handset, const struct suci *suci,
                  struct batch *batch)
{
    if (job->request->card_options->capture)
        capture_suci(job->request->card_options->capture, suci);
    if (job->options->json) {
        struct supi supi;
        json_t *object = json_object();
        buffer_put_json(&batch->output, object,
                        (!handset_supi(handset, &supi) || json_add_supi(object, &supi)) &&
                            json_add_form(object, "suci", suci, job->request->form));
        return;
    }
    char buffer[SUCI_TEXT_MAX];
    struct writer line = WRITER_ON(buffer);
    suci_put_form(&line, suci, job->request->form);
    put_byte(&line, '\n');
    buffer_put(&batch->output, writer_bytes(&line));
}

static bool serve(const struct job *job, struct order *order, struct batch *batch,
                  struct vusim_error *err)
{
    const struct imsi_range *range = &job->request->range;
    if (range->digits > 0) {
        char imsi[IMSI_DIGITS_MAX + 1] = "";
        for (uint64_t i = range->digits, rest = order->imsi; i-- > 0; rest /= 10)
            imsi[i] = (char)('0' + rest % 10);
        if (!fs_clone(&order->fs, &job->model.fs))
            return out_of_memory(err);
        if (!handset_set_imsi(&order->fs, imsi, err))
            return false;
    }
    struct handset handset;
    bool ok = handset_start(&handset, &order->fs, job->request->card_options, err);
    for (uint64_t i = 0; ok && i < order->count; i++) {
        struct suci suci;
        ok = handset_suci(&handset, &suci, err);
        if (ok && suci.scheme == SCHEME_NULL && batch->remarks.len == 0)
            batch_remark(batch, ONCE_IN_CLEAR,
                         "warning: the null scheme shows the SUPI in clear: %s",
                         handset_why_null(&handset));
        if (ok)
            print(job, &handset, &suci, batch);
    }
    handset_stop(&handset);
    return ok;
}

static void work(const void *context, struct batch *batch)
{
    bool ok = true;
    for (size_t at = 0; at < batch->input.len; at += sizeof(struct order)) {
        struct order order;
        memcpy(&order, batch->input.data + at, sizeof order);
        ok = ok && serve(context, &order, batch, &batch->error);
        fs_free(&order.fs);
    }
}

static bool open_model(struct job *job, struct vusim_error *err)
{
    const struct conceal_request *request = job->request;
    char first[IMSI_DIGITS_MAX + 1];
    if (!card_source_one(request->cards, &job->model, err))
        return false;
    snprintf(first, sizeof first, "%0*" PRIu64, (int)request->range.digits, request->range.first);
    if (!node_get(request->cards->settings, "mnc_length"))
        warn_of_mnc_length(request->cards->notes, "--imsi-range", first, &job->model.fs);
    return handset_unlock(&job->model.fs, err) && (fs_share(&job->model.fs) || out_of_memory(err));
}

static bool open_cards(struct job *job, struct vusim_error *err)
{
    if (job->request->range.digits == 0) {
        job->stream = card_source_open(job->request->cards, err);
        return job->stream != NULL;
    }
    return open_model(job, err);
}

/* 0 where it is not known beforehand. */
static uint64_t expected_total(const struct conceal_request *request, struct shard shard)
{
    const uint64_t imsis = request->range.last - request->range.first + 1;
    const uint64_t cards = (imsis + shard.count - 1 - shard.index) / shard.count;
    if (request->range.digits == 0)
        return request->cards->name ? 0 : request->count;
    return cards <= UINT64_MAX / request->count ? cards * request->count : 0;
}

enum vusim_status suci_conceal_fleet(const struct conceal_request *request,
                                     const struct fleet_options *options, struct vusim_error *err)
{
    struct job job = {request, options};
    const struct pipeline pipeline = {fill, work, &job, expected_total(request, options->shard),
                                      "no card falls in this shard"};
    const enum vusim_status status =
        open_cards(&job, err) ? pipeline_run(&pipeline, options, err) : err->status;
    card_data_free(&job.card);
    card_data_free(&job.model);
    if (job.stream)
        job.stream->close(job.stream);
    return status;
}
