#include "sim/cards/import/entries.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/secret.h"
#include "crypto/aka_params.h"
#include "sim/cards/import/card_builder.h"
#include "sim/cards/import/spelling.h"

struct entries {
    struct card_stream stream;
    struct entry_reader *reader;
    const char *file;
    struct card_builder builder;
    struct entry entry;
    uint64_t count, next; /* of the entry's subscribers */
    uint64_t first_imsi;
    size_t imsi_len;
    struct aka_value first_k;
    char imsi[VALUE_MAX], k[VALUE_MAX];
};

static bool lacks(const struct entries *e, enum field field)
{
    return !value_given(&e->entry.subscriber, field) && !e->builder.context.is_set[field];
}

static bool uses_test_algorithm(const struct entries *e)
{
    const struct node *set = request_setting(e->builder.context.request, "auth", "algorithm");
    const char *name = set ? set->text : e->entry.subscriber.values[FIELD_ALGORITHM].text;
    return name && is_one_of(name, "xor");
}

static bool check_complete(const struct entries *e, struct vusim_error *err)
{
    const struct subscriber *s = &e->entry.subscriber;
    enum field missing = FIELD_NONE;
    if (lacks(e, FIELD_IMSI) && lacks(e, FIELD_MSIN))
        missing = FIELD_IMSI;
    else if (lacks(e, FIELD_K))
        missing = FIELD_K;
    else if (lacks(e, FIELD_OP) && lacks(e, FIELD_OPC) && lacks(e, FIELD_OP_OR_OPC) &&
             !uses_test_algorithm(e))
        missing = FIELD_OPC;
    else
        return true;
    const char *label = s->values[missing].label, *key_like = s->facts.key_like;
    const bool is_suspect = missing != FIELD_IMSI && key_like[0];
    return bad_input(err, "%s:%zu: this subscriber of %s has no %s%s%s%s", e->file, e->entry.line,
                     e->entry.tool, label ? label : "key",
                     missing == FIELD_OPC ? ", and no OP (--set auth.op=... gives one)" : "",
                     is_suspect ? "; what looks like a key has a name that vusim does not know: "
                                : "",
                     is_suspect ? key_like : "");
}

static bool count_up_to_last(struct entries *e, struct vusim_error *err)
{
    struct subscriber end = {.file = e->file, .values[FIELD_IMSI] = e->entry.last_imsi};
    if (!value_read(&end, FIELD_IMSI, e->imsi, err))
        return false;
    const uint64_t last = strtoull(e->imsi, NULL, 10);
    e->count = last - e->first_imsi + 1;
    return (last >= e->first_imsi && strlen(e->imsi) == e->imsi_len) ||
           bad_value(&end, FIELD_IMSI, err, "it is not an IMSI that follows the range's first");
}

static bool start_range(struct entries *e, struct vusim_error *err)
{
    const struct subscriber *s = &e->entry.subscriber;
    if (e->builder.context.is_set[FIELD_IMSI] && !value_given(s, FIELD_IMSI))
        return true;
    if (!value_read(s, FIELD_IMSI, e->imsi, err))
        return false;
    e->first_imsi = strtoull(e->imsi, NULL, 10);
    e->imsi_len = strlen(e->imsi);
    e->count = e->entry.count;
    if (e->entry.last_imsi.text && !count_up_to_last(e, err))
        return false;
    if (e->count > RANGE_MAX)
        return bad_value(s, FIELD_IMSI, err, "a range of more than %d subscribers", RANGE_MAX);
    if ((size_t)snprintf(NULL, 0, "%" PRIu64, e->first_imsi + e->count - 1) > e->imsi_len)
        return bad_value(s, FIELD_IMSI, err, "the range runs out of digits");
    e->first_k.len = 0;
    if (!e->entry.k_counts_up || !value_given(s, FIELD_K))
        return true;
    struct writer w = WRITER_ON(e->first_k.data);
    const bool has_k = value_read(s, FIELD_K, e->k, err) && put_from_hex(&w, bytes_of_text(e->k));
    e->first_k.len = (uint8_t)w.len;
    return has_k;
}

static void move_in_range(struct entries *e, uint64_t index)
{
    struct value *values = e->entry.subscriber.values;
    snprintf(e->imsi, sizeof e->imsi, "imsi-%0*" PRIu64, (int)e->imsi_len, e->first_imsi + index);
    values[FIELD_IMSI].text = e->imsi;
    if (e->first_k.len == 0)
        return;
    struct aka_value k = e->first_k;
    for (size_t i = k.len; i-- > 0; index >>= 8) {
        index += k.data[i];
        k.data[i] = (uint8_t)index;
    }
    struct writer w = WRITER_ON(e->k);
    put_hex(&w, aka_bytes(&k), HEX_LOWER);
    values[FIELD_K].text = writer_text(&w);
    WIPE(k);
}

/* Of a range, leaves just the subscriber that --imsi wants. */
static void narrow_range(struct entries *e)
{
    const char *wanted = e->builder.context.request->imsi;
    if (!wanted)
        return;
    const uint64_t index = strtoull(wanted, NULL, 10) - e->first_imsi;
    const bool is_within = strlen(wanted) == e->imsi_len && index < e->count;
    e->next = is_within ? index : e->count;
    e->count = is_within ? index + 1 : e->count;
}

static enum next read_entry(struct entries *e, struct vusim_error *err)
{
    e->entry = (struct entry){.subscriber.file = e->file};
    e->count = e->next = 0;
    e->imsi_len = 0;
    const enum next next = e->reader->next(e->reader, &e->entry, err);
    if (next != NEXT_ITEM)
        return next;
    const bool is_range = e->entry.count > 1 || e->entry.last_imsi.text;
    if (!is_range && is_unwanted(&e->entry.subscriber, e->builder.context.request->imsi))
        return NEXT_ITEM;
    e->count = 1;
    if (!check_complete(e, err) || (is_range && !start_range(e, err))) {
        e->count = 0;
        return NEXT_ERROR;
    }
    if (e->imsi_len > 0)
        narrow_range(e);
    return NEXT_ITEM;
}

static enum next entries_skip(struct card_stream *stream, struct vusim_error *err)
{
    struct entries *e = (struct entries *)stream;
    while (e->next == e->count) {
        const enum next next = read_entry(e, err);
        if (next != NEXT_ITEM)
            return next;
    }
    if (e->imsi_len > 0)
        move_in_range(e, e->next);
    e->next++;
    return NEXT_ITEM;
}

static enum next entries_next(struct card_stream *stream, struct card_data *data,
                              struct vusim_error *err)
{
    struct entries *e = (struct entries *)stream;
    const enum next next = entries_skip(stream, err);
    if (next != NEXT_ITEM)
        return next;
    return card_builder_make(&e->builder, &e->entry.subscriber, data, err) ? NEXT_ITEM : NEXT_ERROR;
}

static void entries_close(struct card_stream *stream)
{
    struct entries *e = (struct entries *)stream;
    e->reader->close(e->reader);
    card_builder_free(&e->builder);
    WIPE(*e);
    free(e);
}

bool stream_of_entries(struct entry_reader *reader, const struct import *import,
                       struct card_stream **stream, struct vusim_error *err)
{
    struct entries *e = reader ? calloc(1, sizeof *e) : NULL;
    if (!e) {
        if (reader)
            reader->close(reader);
        return out_of_memory(err);
    }
    e->stream = (struct card_stream){entries_next, entries_skip, entries_close};
    e->reader = reader;
    e->file = text_name(import->text);
    if (!card_builder_start(&e->builder, import->request, reader->has_schemes, err)) {
        entries_close(&e->stream);
        return false;
    }
    *stream = &e->stream;
    return true;
}
