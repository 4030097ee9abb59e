#include "sim/codec/capture/fragments.h"

#include <stdlib.h>

#include "base/secret.h"

struct held {
    struct fragment piece;
    uint64_t arrival;
    bool spent; /* it was joined, and stays so that a second copy is known for one */
    uint8_t data[];
};

struct fragments {
    uint64_t lifetime_us;
    uint64_t arrivals, joined;
    size_t count;
    struct held *held[FRAGMENTS_MAX]; /* by key, and then by position */
    uint8_t *whole;
    size_t whole_len;
};

struct fragments *fragments_new(uint64_t lifetime_us)
{
    struct fragments *fragments = calloc(1, sizeof *fragments);
    if (fragments)
        fragments->lifetime_us = lifetime_us;
    return fragments;
}

static void drop(struct fragments *fragments, size_t at)
{
    struct held **slot = &fragments->held[at];
    secret_wipe((*slot)->data, (*slot)->piece.data.len);
    free(*slot);
    memmove(slot, slot + 1, (--fragments->count - at) * sizeof(struct held *));
}

static void drop_whole(struct fragments *fragments)
{
    secret_wipe(fragments->whole, fragments->whole_len);
    free(fragments->whole);
    fragments->whole = NULL;
    fragments->whole_len = 0;
}

void fragments_free(struct fragments *fragments)
{
    if (!fragments)
        return;
    while (fragments->count > 0)
        drop(fragments, fragments->count - 1);
    drop_whole(fragments);
    free(fragments);
}

size_t fragments_unjoined(const struct fragments *fragments)
{
    return (size_t)(fragments->arrivals - fragments->joined);
}

static int compare(const struct fragment *a, const struct fragment *b)
{
    const int by_key = memcmp(a->key, b->key, sizeof a->key);
    return by_key != 0 ? by_key : (a->position > b->position) - (a->position < b->position);
}

static size_t place_of(const struct fragments *fragments, const struct fragment *piece)
{
    size_t low = 0, high = fragments->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (compare(&fragments->held[middle]->piece, piece) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Spent pieces go before any that still waits. */
static void drop_oldest(struct fragments *fragments)
{
    size_t oldest = 0;
    for (size_t i = 1; i < fragments->count; i++) {
        const struct held *a = fragments->held[i], *b = fragments->held[oldest];
        if (a->spent != b->spent ? a->spent : a->arrival < b->arrival)
            oldest = i;
    }
    drop(fragments, oldest);
}

static bool close_in_time(const struct fragments *fragments, const struct fragment *a,
                          const struct fragment *b)
{
    const uint64_t apart =
        a->time_us > b->time_us ? a->time_us - b->time_us : b->time_us - a->time_us;
    return apart <= fragments->lifetime_us;
}

/* Whether the piece at `at` goes on in the one after it. */
static bool continues(const struct fragments *fragments, size_t at)
{
    const struct held *a = fragments->held[at], *b = fragments->held[at + 1];
    return !a->spent && !b->spent && !a->piece.last && !b->piece.first &&
           a->piece.position + a->piece.extent == b->piece.position &&
           memcmp(a->piece.key, b->piece.key, sizeof a->piece.key) == 0 &&
           close_in_time(fragments, &a->piece, &b->piece);
}

static bool join(struct fragments *fragments, size_t at, struct fragment *whole,
                 struct vusim_error *err)
{
    size_t first = at, last = at, len = 0;
    while (last + 1 < fragments->count && continues(fragments, last))
        last++;
    if (!fragments->held[last]->piece.last)
        return true;
    while (first > 0 && continues(fragments, first - 1))
        first--;
    for (size_t i = first; i <= last; i++)
        len += fragments->held[i]->piece.data.len;
    if (!fragments->held[first]->piece.first || len == 0 || len > FRAGMENTS_WHOLE_MAX)
        return true;

    fragments->whole = malloc(len);
    if (!fragments->whole)
        return out_of_memory(err);
    for (size_t i = first; i <= last; i++) {
        struct held *held = fragments->held[i];
        bytes_copy(fragments->whole + fragments->whole_len, held->piece.data);
        fragments->whole_len += held->piece.data.len;
        held->spent = true;
        fragments->joined++;
    }
    whole->label = fragments->held[first]->piece.label;
    whole->data = bytes_at(fragments->whole, len);
    return true;
}

bool fragments_add(struct fragments *fragments, struct fragment *piece, struct vusim_error *err)
{
    const bytes_t data = piece->data;
    piece->data = NO_BYTES;
    size_t at = place_of(fragments, piece);
    if (at < fragments->count && compare(&fragments->held[at]->piece, piece) == 0) {
        const struct fragment *earlier = &fragments->held[at]->piece;
        if (bytes_equal(earlier->data, data) && close_in_time(fragments, earlier, piece))
            return true;
        drop(fragments, at);
    } else if (fragments->count == FRAGMENTS_MAX) {
        drop_oldest(fragments);
        at = place_of(fragments, piece);
    }

    struct held *held = malloc(sizeof *held + data.len);
    if (!held)
        return out_of_memory(err);
    held->piece = *piece;
    held->piece.data = bytes_at(held->data, data.len);
    held->arrival = fragments->arrivals++;
    held->spent = false;
    bytes_copy(held->data, data);
    memmove(&fragments->held[at + 1], &fragments->held[at],
            (fragments->count++ - at) * sizeof(struct held *));
    fragments->held[at] = held;
    drop_whole(fragments);
    return join(fragments, at, piece, err);
}
