#include "sim/codec/capture/associations.h"

#include <stdlib.h>
#include <sys/queue.h>

enum {
    BUCKETS = 16384,
    PATHS_MAX = 8,          /* the latest pairs of addresses, for each direction */
    RECENT_MAX = 32,        /* how many associations a SACK is tried against */
    RANDOM_TAG_MIN = 65536, /* a lower tag is a tool's constant, such as text2pcap's 0 */
};

/* A way to find a flow: by its route with no tag, or by its ports and tag with no addresses. */
struct key {
    struct route route;
    uint32_t tag;
};

struct alias {
    LIST_ENTRY(alias) chain;
    struct key key;
    struct association *owner; /* NULL while unused */
    struct flow *flow;
};

struct association {
    TAILQ_ENTRY(association) by_use;
    struct flow flows[2];
    struct alias tags[2], paths[PATHS_MAX][2];
    size_t path_count;
};

struct associations {
    TAILQ_HEAD(by_use, association) by_use; /* the latest first */
    size_t count, forgotten, missing;
    uint64_t serials;
    uint32_t numbers;
    LIST_HEAD(, alias) buckets[BUCKETS];
};

_Static_assert(sizeof(struct key) == 2 * IP_ADDRESS_LEN + 8, "keys are compared as bytes");

struct associations *associations_new(void)
{
    struct associations *all = calloc(1, sizeof *all);
    if (all)
        TAILQ_INIT(&all->by_use);
    return all;
}

/* The table's own address keeps a file from choosing its buckets. */
static size_t bucket_of(const struct associations *all, const struct key *key)
{
    uint64_t words[sizeof *key / sizeof(uint64_t)], hash = (uintptr_t)all;
    memcpy(words, key, sizeof words);
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        hash = (hash ^ words[i]) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return hash % BUCKETS;
}

static struct alias *look_up(const struct associations *all, const struct key *key)
{
    struct alias *alias = LIST_FIRST(&all->buckets[bucket_of(all, key)]);
    while (alias && memcmp(&alias->key, key, sizeof *key) != 0)
        alias = LIST_NEXT(alias, chain);
    return alias;
}

static void unlist(struct alias *alias)
{
    if (alias && alias->owner) {
        LIST_REMOVE(alias, chain);
        alias->owner = NULL;
    }
}

/* A key leads to the flow that took it last. */
static void enlist(struct associations *all, struct alias *alias, struct key key,
                   struct association *owner, struct flow *flow)
{
    unlist(alias);
    unlist(look_up(all, &key));
    *alias = (struct alias){.key = key, .owner = owner, .flow = flow};
    LIST_INSERT_HEAD(&all->buckets[bucket_of(all, &key)], alias, chain);
}

static size_t gaps_of(const struct flow *flow)
{
    return flow->number != 0 && flow->has_data
               ? (size_t)(flow->highest - flow->lowest + 1 - flow->seen)
               : 0;
}

static void forget(struct associations *all, struct association *association)
{
    for (size_t side = 0; side < 2; side++) {
        all->missing += gaps_of(&association->flows[side]);
        unlist(&association->tags[side]);
        for (size_t i = 0; i < PATHS_MAX; i++)
            unlist(&association->paths[i][side]);
    }
    TAILQ_REMOVE(&all->by_use, association, by_use);
    all->count--;
    free(association);
}

void associations_free(struct associations *all)
{
    struct association *next = all ? TAILQ_FIRST(&all->by_use) : NULL;
    while (next) {
        struct association *association = next;
        next = TAILQ_NEXT(association, by_use);
        free(association);
    }
    free(all);
}

static struct association *create(struct associations *all)
{
    struct association *association = calloc(1, sizeof *association);
    if (!association)
        return NULL;
    for (size_t side = 0; side < 2; side++) {
        association->flows[side].reverse = &association->flows[1 - side];
        association->flows[side].serial = all->serials++;
    }
    TAILQ_INSERT_HEAD(&all->by_use, association, by_use);
    if (++all->count > ASSOCIATIONS_MAX) {
        struct association *oldest = TAILQ_LAST(&all->by_use, by_use);
        all->forgotten += oldest->flows[0].number != 0;
        forget(all, oldest);
    }
    return association;
}

static struct route reversed(const struct route *route)
{
    return (struct route){route->to, route->from, route->to_port, route->from_port};
}

static struct key tag_key(const struct route *route, uint32_t tag)
{
    return (struct key){{.from_port = route->from_port, .to_port = route->to_port}, tag};
}

static void set_tag(struct associations *all, struct association *association, struct flow *flow,
                    struct key key)
{
    flow->has_tag = true;
    flow->tag = key.tag;
    if (key.tag >= RANDOM_TAG_MIN)
        enlist(all, &association->tags[flow - association->flows], key, association, flow);
}

/* The first direction of an association whose other one is yet unseen, and is acknowledged here. */
static struct alias *acknowledged(const struct associations *all, const struct flow_clues *clues)
{
    struct association *association = clues->acknowledges ? TAILQ_FIRST(&all->by_use) : NULL;
    for (size_t i = 0; association && i < RECENT_MAX; i++) {
        struct alias *tag = &association->tags[0];
        const struct flow *flow = &association->flows[0];
        if (tag->owner && flow->has_data && !flow->reverse->has_tag &&
            tag->key.route.from_port == clues->route.to_port &&
            tag->key.route.to_port == clues->route.from_port &&
            (uint32_t)flow->highest - clues->acknowledged_tsn <= flow->highest - flow->lowest + 1)
            return tag;
        association = TAILQ_NEXT(association, by_use);
    }
    return NULL;
}

static struct association *identify(struct associations *all, const struct flow_clues *clues,
                                    const struct alias *path, struct flow **flow)
{
    const struct alias *found = path;
    if (!path || !path->flow->has_tag || path->flow->tag != clues->tag) {
        const struct key key = tag_key(&clues->route, clues->tag);
        found = clues->tag >= RANDOM_TAG_MIN ? look_up(all, &key) : NULL;
        /* Both directions may have the same ports and the same tag. */
        if (path && (found ? found->owner == path->owner && found->flow != path->flow : true))
            found = path->flow->has_tag ? NULL : path;
    }
    if (found) {
        *flow = found->flow;
        return found->owner;
    }
    found = acknowledged(all, clues);
    struct association *association = found ? found->owner : create(all);
    if (association)
        *flow = &association->flows[found ? 1 : 0];
    return association;
}

static struct association *find(struct associations *all, const struct flow_clues *clues,
                                struct flow **flow)
{
    const struct key route = {clues->route};
    const struct alias *path = look_up(all, &route);
    const uint64_t path_serial = path ? path->flow->serial : UINT64_MAX;
    struct association *association = identify(all, clues, path, flow);
    if (!association)
        return NULL;
    if (!(*flow)->has_tag)
        set_tag(all, association, *flow, tag_key(&clues->route, clues->tag));
    if ((*flow)->serial != path_serial) {
        struct alias *pair = association->paths[association->path_count++ % PATHS_MAX];
        enlist(all, &pair[1], (struct key){reversed(&clues->route)}, association, (*flow)->reverse);
        enlist(all, &pair[0], route, association, *flow);
    }
    TAILQ_REMOVE(&all->by_use, association, by_use);
    TAILQ_INSERT_HEAD(&all->by_use, association, by_use);
    return association;
}

struct flow *associations_find(struct associations *all, const struct flow_clues *clues)
{
    struct flow *flow = NULL;
    return find(all, clues, &flow) ? flow : NULL;
}

struct flow *associations_start(struct associations *all, const struct flow_clues *clues,
                                uint32_t reverse_tag)
{
    struct flow *flow = NULL;
    struct association *association = find(all, clues, &flow);
    if (association && (flow->has_data || flow->reverse->has_data)) {
        forget(all, association);
        association = find(all, clues, &flow);
    }
    if (!association)
        return NULL;
    const struct route back = reversed(&clues->route);
    set_tag(all, association, flow->reverse, tag_key(&back, reverse_tag));
    return flow;
}

uint32_t flow_association(struct associations *all, struct flow *flow)
{
    if (flow->number == 0)
        flow->number = flow->reverse->number = ++all->numbers;
    return flow->number;
}

static uint8_t bit_of(uint64_t position)
{
    return (uint8_t)(1U << position % 8);
}

bool flow_take(struct associations *all, struct flow *flow, uint32_t tsn, uint64_t *position)
{
    const uint32_t ahead = tsn - (uint32_t)flow->highest, behind = 0 - ahead;
    uint64_t at = ahead < TSN_WINDOW ? flow->highest + ahead : flow->highest - behind;
    /* After a jump out of the window, what came before says nothing. */
    if (!flow->has_data || (ahead >= TSN_WINDOW && behind >= TSN_WINDOW)) {
        all->missing +=
            gaps_of(flow) + (flow->has_data && flow->number != 0 && ahead < behind ? ahead - 1 : 0);
        at = ((flow->highest >> 32) + 2) << 32 | tsn;
        flow->lowest = flow->highest = at;
        flow->seen = 0;
        flow->has_data = true;
        memset(flow->window, 0, sizeof flow->window);
    }
    while (flow->highest < at) {
        flow->highest++;
        flow->window[flow->highest % TSN_WINDOW / 8] &= (uint8_t)~bit_of(flow->highest);
    }
    uint8_t *bits = &flow->window[at % TSN_WINDOW / 8];
    if (*bits & bit_of(at))
        return false;
    *bits |= bit_of(at);
    flow->lowest = at < flow->lowest ? at : flow->lowest;
    flow->seen++;
    *position = at;
    return true;
}

size_t associations_missing(const struct associations *all)
{
    size_t missing = all->missing;
    for (const struct association *each = TAILQ_FIRST(&all->by_use); each;
         each = TAILQ_NEXT(each, by_use))
        missing += gaps_of(&each->flows[0]) + gaps_of(&each->flows[1]);
    return missing;
}

size_t associations_forgotten(const struct associations *all)
{
    return all->forgotten;
}
