#include "sim/lab/conform/recording.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/diagnose/registration/watch.h"

/* An NGAP message, which waits until the card's keys are known. */
struct kept {
    struct signalling record; /* whose `message` is to be parsed again */
    size_t file, order;
    uint64_t file_start_us;
    uint8_t *bytes;
};

struct recording {
    struct evidence *evidence;
    struct evidence_filter filter;
    size_t file, file_first;
    struct kept kept[RECORDING_SIGNALLING_MAX];
    size_t kept_count;
    /* Each challenge that the card was given; its keys are empty if the card refused it. */
    struct session_keys challenges[RECORDING_CHALLENGES_MAX], accepted[RECORDING_CHALLENGES_MAX];
    uint64_t challenge_times[RECORDING_CHALLENGES_MAX];
    size_t challenge_count, accepted_count;

    /* While N2 is followed. */
    bool is_adding, clocks_agree, clocks_differ, failed;
    struct map strangers; /* connections that another card authenticated */
    struct vusim_error *err;
};

static void note_challenge(struct recording *r, const struct event *event)
{
    if (!event->challenge || r->challenge_count == RECORDING_CHALLENGES_MAX)
        return;
    struct session_keys *challenge = &r->challenges[r->challenge_count];
    r->challenge_times[r->challenge_count++] = event->time_us;
    memcpy(challenge->rand, event->challenge->rand, AKA_RAND_LEN);
    challenge->keys = event->challenge->keys;
    if (challenge->keys.ik.len > 0)
        r->accepted[r->accepted_count++] = *challenge;
}

static bool take_captured(void *context, const struct captured *item, struct vusim_error *err)
{
    struct recording *r = context;
    const size_t start = r->evidence->count;
    if (!evidence_take(&r->filter, item, err))
        return false;
    for (size_t i = start; i < r->evidence->count; i++) {
        r->evidence->events[i].time_us = item->time_us;
        note_challenge(r, &r->evidence->events[i]);
    }
    return true;
}

static bool keep_signalling(void *context, const struct signalling *record, struct vusim_error *err)
{
    struct recording *r = context;
    if (record->message.system != NAS_5GS || r->filter.passing_over)
        return true;
    if (r->kept_count == RECORDING_SIGNALLING_MAX)
        return bad_input(err, "a case is judged from at most %d NGAP messages",
                         RECORDING_SIGNALLING_MAX);
    uint8_t *bytes = malloc(record->coded.len + 1);
    if (!bytes)
        return out_of_memory(err);
    bytes_copy(bytes, record->coded);
    const uint64_t start =
        r->kept_count > r->file_first ? r->kept[r->file_first].record.time_us : record->time_us;
    r->kept[r->kept_count] = (struct kept){*record, r->file, r->kept_count, start, bytes};
    r->kept[r->kept_count++].record.coded.data = bytes;
    return true;
}

static bool read_file(struct recording *r, const char *path, const char *case_id,
                      struct vusim_error *err)
{
    const struct capture_reading reading = {
        take_captured, r->evidence->messages_apart ? NULL : keep_signalling, r};
    struct capture_summary summary = {0};
    struct source *source = source_open(path, err);
    r->filter = (struct evidence_filter){.evidence = r->evidence, .case_id = case_id};
    r->file++;
    r->file_first = r->kept_count;
    const bool ok = source && capture_read(source, &reading, &summary, err);
    source_close(source);
    r->evidence->lacks_signalling |=
        r->kept_count > r->file_first && summary.malformed + summary.missing + summary.unjoined > 0;
    return ok;
}

static size_t challenge_with(const struct recording *r, const uint8_t rand[AKA_RAND_LEN])
{
    size_t place = 0;
    while (place < r->challenge_count && memcmp(r->challenges[place].rand, rand, AKA_RAND_LEN) != 0)
        place++;
    return place;
}

/* The card gets a challenge after the network sent it, and before the terminal answers. A terminal
 * that answers one which the card never got has another card. */
static void survey(struct recording *r, const struct signalling *record,
                   const struct connection *connection, enum nas_type type)
{
    const struct challenge *challenge =
        connection->handshake ? &connection->handshake->challenge : NULL;
    const bool answers = type == NAS_AUTHENTICATION_RESPONSE;
    if (!challenge || !challenge->has_values || !(answers || type == NAS_AUTHENTICATION_REQUEST))
        return;
    const size_t place = challenge_with(r, challenge->rand);
    if (place < r->challenge_count) {
        const uint64_t at_card = r->challenge_times[place];
        r->clocks_differ |= answers ? record->time_us < at_card : record->time_us > at_card;
        r->clocks_agree |= answers;
    } else if (answers && r->challenge_count > 0 &&
               !map_put(&r->strangers, (struct map_key){connection->serial}, r)) {
        r->failed = !out_of_memory(r->err);
    }
}

static void take_message(void *context, const struct signalling *record,
                         const struct connection *connection, const struct read_message *message)
{
    struct recording *r = context;
    if (!r->is_adding)
        survey(r, record, connection, message->nas.type);
    if (!r->is_adding || r->failed || record->message.procedure == NGAP_NAS_NON_DELIVERY ||
        map_get(&r->strangers, (struct map_key){connection->serial}))
        return;
    r->failed = !evidence_add_message(
        r->evidence, message->plain.len > 0 ? message->plain : message->coded, r->err);
    if (r->failed)
        return;
    struct event *event = &r->evidence->events[r->evidence->count - 1];
    event->kind = message->listed.direction == NAS_UPLINK ? EVENT_UPLINK : EVENT_DOWNLINK;
    event->time_us = record->time_us;
    event->has_cell = connection->has_tai;
    event->cell = connection->tai;
}

static void drop_attempt(void *context, struct attempt *attempt)
{
    (void)context;
    attempt_free(attempt);
}

static bool follow(struct recording *r, struct known_keys *keys, struct vusim_error *err)
{
    struct attempts attempts = {drop_attempt};
    struct watch watch = {{keys, &attempts, .file = ""}, take_message, r};
    bool ok = true;
    for (size_t i = 0; ok && i < r->kept_count; i++) {
        struct signalling record = r->kept[i].record;
        struct writer scratch = writer_on(malloc(record.coded.len + 1), record.coded.len + 1);
        if (i > 0 && r->kept[i].file != r->kept[i - 1].file)
            watch_end_file(&watch);
        ngap_parse(NAS_5GS, record.coded, scratch.data ? &scratch : NULL, &record.message);
        record.message.sender = r->kept[i].record.message.sender;
        ok = watch_take(&watch, &record, err) && !r->failed;
        free(scratch.data);
    }
    watch_free(&watch);
    return ok;
}

/* The SUPIs that K_AMF may be bound to, for a terminal that registers by its 5G-GUTI. */
static bool list_supis(const struct test_case *test, struct roster *roster, struct vusim_error *err)
{
    if (!roster_load(roster, &(struct card_request){.name = test->card}, err))
        return false;
    roster->first->has_keys = false; /* the run's card may have had others */
    for (size_t i = 0; i < test->action_count; i++) {
        const char *supi = test->actions[i].supi;
        if (supi && !roster_find(roster, supi) && !roster_add(roster, supi))
            return out_of_memory(err);
    }
    return true;
}

static int by_file_start(const void *left, const void *right)
{
    const struct kept *a = left, *b = right;
    if (a->file_start_us != b->file_start_us)
        return a->file_start_us < b->file_start_us ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

static bool has_nas(const struct recording *r)
{
    for (size_t i = 0; i < r->kept_count; i++)
        if (r->kept[i].record.message.nas_count > 0)
            return true;
    return false;
}

static bool add_signalling(struct recording *r, const struct test_case *test,
                           struct vusim_error *err)
{
    struct keyring_entry home = {test->key};
    struct known_keys keys = {.home = {&home, test->home.key != NULL},
                              .crypto = test->home.crypto,
                              .sessions = r->accepted,
                              .session_count = r->accepted_count};
    qsort(r->kept, r->kept_count, sizeof *r->kept, by_file_start);
    evidence_drop_messages(r->evidence);
    r->err = err;
    bool ok = list_supis(test, &keys.card, err) && follow(r, &keys, err);
    r->is_adding = true;
    ok = ok && follow(r, &keys, err);
    roster_free(&keys.card);
    r->evidence->from_n2 = r->evidence->messages_apart = true;
    return ok && (r->clocks_differ || evidence_merge_by_time(r->evidence, r->clocks_agree, err));
}

bool recording_read(struct result *result, char *const *paths, size_t count,
                    struct vusim_error *err)
{
    struct recording *r = calloc(1, sizeof *r);
    if (!r)
        return out_of_memory(err);
    r->evidence = &result->evidence;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = read_file(r, paths[i], result->id, err);
    ok = ok && (!has_nas(r) || add_signalling(r, result->test, err));
    for (size_t i = 0; i < r->kept_count; i++) {
        secret_wipe(r->kept[i].bytes, r->kept[i].record.coded.len);
        free(r->kept[i].bytes);
    }
    WIPE(r->challenges);
    WIPE(r->accepted);
    map_free(&r->strangers);
    free(r);
    return ok;
}
