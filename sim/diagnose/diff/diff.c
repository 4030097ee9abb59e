#include "sim/diagnose/diff/diff.h"

#include <stdlib.h>

#include "sim/cards/label.h"
#include "sim/cards/profile/profile.h"
#include "sim/diagnose/diff/spool.h"
#include "sim/support/console.h"
#include "sim/support/map.h"

/* A card of B in the spool. */
struct waiting {
    uint64_t key;
    uint64_t place : 63;
    uint64_t is_paired : 1;
};

struct job {
    struct card_stream *const *streams;
    struct comparison *c;
    struct card_data cards[SIDE_COUNT]; /* the next of each side; no image at its end */
    struct spool *spool;
    struct waiting *waiting;
    size_t count, capacity;
    struct progress progress;
    uint64_t read;
    struct vusim_error *err;
};

static bool has_card(const struct job *job, enum side side)
{
    return job->cards[side].fs.image || job->cards[side].fs.own_count > 0;
}

static bool advance(struct job *job, enum side side)
{
    card_data_free(&job->cards[side]);
    job->cards[side] = (struct card_data){0};
    progress_update(&job->progress, ++job->read);
    return job->streams[side]->next(job->streams[side], &job->cards[side], job->err) != NEXT_ERROR;
}

/* An IMSI is its own key. Any other identity has a hash above them all. */
static uint64_t key_of(const struct card_data *card)
{
    char label[CARD_LABEL_MAX];
    if (card_imsi(&card->fs, label))
        return strtoull(label, NULL, 10) << 4 | strlen(label);
    const struct map_key hash = map_key_of_text(card_label(&card->fs, label));
    return (hash.high ^ hash.low) | UINT64_C(1) << 63;
}

static void compare_pair(struct comparison *c, const struct card_data *a, const struct card_data *b)
{
    c->cards[SIDE_A] = a;
    c->cards[SIDE_B] = b;
    c->differs = false;
    compare_settings(c);
    compare_secrets(c);
    compare_ota(c);
    compare_files(c);
    c->pairs++;
    c->different += c->differs;
    c->cards[SIDE_A] = c->cards[SIDE_B] = NULL;
}

static void report_lone(struct comparison *c, const struct card_data *card, enum side side,
                        bool is_repeat)
{
    c->lone[side]++;
    c->report(c->context,
              &(struct difference){.card = &card->fs,
                                   .side = side,
                                   .remark = is_repeat ? "that side has it more often" : NULL});
}

static bool compare_in_step(struct job *job)
{
    bool ok = advance(job, SIDE_A) && advance(job, SIDE_B);
    while (ok && has_card(job, SIDE_A) && has_card(job, SIDE_B) &&
           key_of(&job->cards[SIDE_A]) == key_of(&job->cards[SIDE_B])) {
        compare_pair(job->c, &job->cards[SIDE_A], &job->cards[SIDE_B]);
        ok = advance(job, SIDE_A) && advance(job, SIDE_B);
    }
    return ok;
}

static bool put_aside(struct job *job, const struct card_data *card)
{
    if (!job->spool && !(job->spool = spool_open(job->err)))
        return false;
    if (job->count == job->capacity) {
        const size_t capacity = job->capacity + job->capacity / 4 + 1024;
        struct waiting *larger = reallocarray(job->waiting, capacity, sizeof *larger);
        if (!larger)
            return out_of_memory(job->err);
        job->waiting = larger;
        job->capacity = capacity;
    }
    uint64_t place = 0;
    if (!spool_put(job->spool, card, &place, job->err))
        return false;
    job->waiting[job->count++] = (struct waiting){key_of(card), place & INT64_MAX};
    return true;
}

static int by_key(const void *left, const void *right)
{
    const struct waiting *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

/* The first with that key that has no partner yet, or else the place after those that have. */
static size_t find_waiting(const struct job *job, uint64_t key)
{
    size_t low = 0;
    for (size_t high = job->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const struct waiting *w = &job->waiting[middle];
        if (w->key < key || (w->key == key && w->is_paired))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* With no `partner`, reports that it has none. */
static bool take_back(struct job *job, size_t index, const struct card_data *partner)
{
    struct waiting *w = &job->waiting[index];
    struct card_data card = {0};
    const bool ok = spool_get(job->spool, w->place, &card, job->err);
    if (ok && partner)
        compare_pair(job->c, partner, &card);
    else if (ok)
        report_lone(job->c, &card, SIDE_B, index > 0 && w[-1].key == w->key);
    w->is_paired = true;
    card_data_free(&card);
    return ok;
}

static bool pair_next_of_a(struct job *job)
{
    struct card_data card = job->cards[SIDE_A];
    job->cards[SIDE_A] = (struct card_data){0};
    bool ok = advance(job, SIDE_A);
    const struct comparison *c = job->c;
    const uint64_t key = key_of(&card);
    const size_t index = find_waiting(job, key);
    const bool are_only_cards =
        job->count == 1 && c->pairs + c->lone[SIDE_A] == 0 && !has_card(job, SIDE_A);
    if (ok && are_only_cards)
        ok = take_back(job, 0, &card);
    else if (ok && index < job->count && job->waiting[index].key == key)
        ok = take_back(job, index, &card);
    else if (ok)
        report_lone(job->c, &card, SIDE_A, index > 0 && job->waiting[index - 1].key == key);
    card_data_free(&card);
    return ok;
}

static bool compare_the_rest(struct job *job)
{
    while (has_card(job, SIDE_B)) {
        if (!has_card(job, SIDE_A))
            report_lone(job->c, &job->cards[SIDE_B], SIDE_B, false);
        else if (!put_aside(job, &job->cards[SIDE_B]))
            return false;
        if (!advance(job, SIDE_B))
            return false;
    }
    if (job->count > 0)
        qsort(job->waiting, job->count, sizeof *job->waiting, by_key);
    while (has_card(job, SIDE_A))
        if (!pair_next_of_a(job))
            return false;
    for (size_t i = 0; i < job->count; i++)
        if (!job->waiting[i].is_paired && !take_back(job, i, NULL))
            return false;
    return true;
}

bool diff_streams(struct card_stream *const streams[SIDE_COUNT], struct comparison *c,
                  struct vusim_error *err)
{
    struct job job = {streams, c, .progress = progress_start("cards", 0), .err = err};
    struct fs usual = {0};
    if (!profile_load_preset("default", &usual, err))
        return false;
    c->usual_iccid = file_active_content(catalog_file(&usual, DIR_MF, FID_ICCID));
    const bool ok = compare_in_step(&job) && compare_the_rest(&job);
    c->usual_iccid = NO_BYTES;
    fs_free(&usual);
    progress_end(&job.progress);
    for (enum side side = 0; side < SIDE_COUNT; side++)
        card_data_free(&job.cards[side]);
    spool_close(job.spool);
    free(job.waiting);
    return ok;
}
