#include "sim/lab/conform/card_match.h"

enum {
    EF_IMSI_LEN = 9,
    STORED_GUTI_LEN = 13, /* at the start of EF.5GS3GPPLOCI */
};

static const struct span {
    enum directory parent;
    uint16_t fid;
    uint16_t offset, len;
    uint8_t mask;
    uint8_t filler; /* what a longer file has past the prescribed end */
} spans[] = {
    {DIR_USIM, FID_IMSI, 0, EF_IMSI_LEN, 0xFF, 0xFF},
    {DIR_USIM, FID_AD, 3, 1, 0x0F, 0xFF},   /* the MNC's length */
    {DIR_USIM, FID_UST, 15, 1, 0x1A, 0x00}, /* services 122, 124 and 125 */
    {DIR_USIM, FID_UST, 16, 1, 0x02, 0x00}, /* service 130 */
    {DIR_5GS, FID_5GS3GPPLOCI, 0, STORED_GUTI_LEN, 0xFF, 0xFF},
    {DIR_5GS, FID_SUCI_CALC_INFO, 0, FILE_SIZE_MAX, 0xFF, 0xFF},
    {DIR_5GS, FID_SUPI_NAI, 0, FILE_SIZE_MAX, 0xFF, 0xFF},
    {DIR_5GS, FID_ROUTING_INDICATOR, 0, 2, 0xFF, 0xFF},
};

static bool agrees(const struct event *read, const struct span *span, bytes_t content)
{
    for (size_t i = 0, at = event_offset(read); i < read->data.len; i++, at++) {
        const uint8_t expected = at < content.len ? content.data[at] : span->filler;
        if (at >= span->offset && at - span->offset < span->len &&
            ((read->data.data[i] ^ expected) & span->mask) != 0)
            return false;
    }
    return true;
}

/* The step whose new SUPI an event writes or reads; ACTIONS_MAX if none. A read can show it only
 * from the end of the session before that step. Steps that have been seen come last. */
static size_t find_change(const struct result *result, size_t at, uint64_t seen)
{
    const struct event *event = &result->evidence.events[at];
    const bool writes = event_did(event, INS_UPDATE_BINARY);
    size_t from = NO_EVENT, found = ACTIONS_MAX;
    for (size_t i = 0;
         (writes || event_did(event, INS_READ_BINARY)) && i < result->test->action_count; i++) {
        const struct action *action = &result->test->actions[i];
        uint8_t buffer[SUPI_FILE_MAX];
        struct writer content = WRITER_ON(buffer);
        if (action->kind == ACTION_POWER_ON)
            from = result->alignment.session_end[i];
        if (action->kind != ACTION_SET_SUPI || action_put_supi(action, &content) != event->file ||
            !(writes || at >= from))
            continue;
        const struct span all = {.len = event->file->fid == FID_IMSI ? EF_IMSI_LEN : FILE_SIZE_MAX,
                                 .mask = 0xFF,
                                 .filler = 0xFF};
        if (agrees(event, &all, writer_bytes(&content)) &&
            (found == ACTIONS_MAX || seen >> found & 1))
            found = i;
    }
    return found;
}

/* The step whose change over the air an event shows; ACTIONS_MAX if none. The card shows it by
 * having a command for the terminal at once, or by the new contents of the file. */
static size_t find_update(const struct test_case *test, const struct event *event,
                          bool had_envelope)
{
    for (size_t i = 0; had_envelope && i < test->action_count; i++) {
        const struct action *action = &test->actions[i];
        const struct span start = {.len = (uint16_t)action->data_len, .mask = 0xFF};
        const bool shows =
            event_did(event, INS_ENVELOPE)
                ? sw1(event->sw) == sw1(SW_PROACTIVE)
                : event_did(event, INS_READ_BINARY) && event->file == action->file &&
                      agrees(event, &start, bytes_at(action->data, action->data_len));
        if (action->file && shows)
            return i;
    }
    return ACTIONS_MAX;
}

/* The stored 5G-GUTI, as the terminal's writes have left it. */
struct location {
    uint8_t guti[STORED_GUTI_LEN];
    bool written;
    bool may_be_fresh; /* a new SUPI may have come on a new card */
};

static void follow_write(struct location *location, const struct event *write)
{
    for (size_t i = 0, at = event_offset(write); i < write->data.len && at < STORED_GUTI_LEN; i++)
        location->guti[at++] = write->data.data[i];
    location->written = true;
}

static void compare(const struct event *read, const struct fs *prescribed,
                    const struct location *location, struct card_match *match)
{
    for (const struct span *span = spans; span < spans + COUNT_OF(spans); span++) {
        if (!event_is_about(read, span->parent, span->fid))
            continue;
        const struct file *file = catalog_file(prescribed, span->parent, span->fid);
        const bool as_prescribed = file && agrees(read, span, file->content);
        const bool written = location->written && event_is_about(read, DIR_5GS, FID_5GS3GPPLOCI);
        match->seen = true;
        if (match->differs || (as_prescribed && location->may_be_fresh) ||
            (written ? agrees(read, span, BYTES_OF(location->guti)) : as_prescribed))
            continue;
        match->differs = read->file;
        match->forgot = as_prescribed;
    }
}

struct card_match card_match(const struct result *result, const struct fs *prescribed)
{
    struct card_match match = {0};
    struct location location = {0};
    const struct file *stored = catalog_file(prescribed, DIR_5GS, FID_5GS3GPPLOCI);
    bytes_copy(location.guti, bytes_slice(file_active_content(stored), 0, STORED_GUTI_LEN));
    bool had_envelope = false;
    for (size_t i = 0; i < result->evidence.count; i++) {
        const struct event *event = &result->evidence.events[i];
        had_envelope |= event_did(event, INS_ENVELOPE);
        const size_t update = find_update(result->test, event, had_envelope);
        const bool reads = event_did(event, INS_READ_BINARY);
        const bool writes = event_did(event, INS_UPDATE_BINARY);
        const size_t change = find_change(result, i, match.changes);
        match.seen |= event_did(event, INS_GET_IDENTITY);
        if (change < ACTIONS_MAX) {
            location.may_be_fresh = true;
            match.changes |= UINT64_C(1) << change;
        } else if (update < ACTIONS_MAX) {
            match.changes |= UINT64_C(1) << update;
        } else if (writes && event_is_about(event, DIR_5GS, FID_5GS3GPPLOCI)) {
            follow_write(&location, event);
        } else if (reads) {
            compare(event, prescribed, &location, &match);
        }
    }
    return match;
}
