/* Makes cards of subscribers: each is one shared base card under the subscriber's values, under
 * the request's settings. */
#ifndef SIM_CARDS_IMPORT_CARD_BUILDER_H
#define SIM_CARDS_IMPORT_CARD_BUILDER_H

#include "sim/cards/import/subscriber.h"
#include "sim/cards/label.h"
#include "sim/cards/stream.h"

/* The preset that supplies what a file lacks. */
#define BASE_PRESET "default"

enum remark {
    REMARK_TWO_DIGIT_MNC = 1 << 0,
    REMARK_THREE_DIGIT_MNC = 1 << 1,
    REMARK_SHORT_IMSI = 1 << 2,
    REMARK_SQN_ZERO = 1 << 3,
    REMARK_LACKS = 1 << 4,
};

struct maker {
    const struct card_request *request;
    struct fs base;
    struct node *last; /* settings that change the subscriber's own scheme; may be NULL */
    uint8_t ind_bits;
    bool is_set[FIELD_COUNT]; /* request_overrides() */
    uint32_t said;            /* the remarks that have been made */
    bool said_empty[FIELD_COUNT];
};

static inline bool maker_first_time(struct maker *maker, enum remark remark)
{
    const bool first = !(maker->said & remark);
    maker->said |= remark;
    return first;
}

/* `maker` is all zero; maker_free() is due even on failure. */
bool maker_start(struct maker *maker, const struct card_request *request, bool file_has_schemes,
                 struct vusim_error *err);
bool maker_make(struct maker *maker, const struct subscriber *subscriber, struct fs *fs,
                struct vusim_error *err);
void maker_free(struct maker *maker);

/* The setting at `key`, or at `key`.`inner`; NULL if there is none. */
const struct node *request_setting(const struct card_request *request, const char *key,
                                   const char *inner);
/* Whether a setting takes the place of the file's value, which then is not even read. */
bool request_overrides(const struct card_request *request, enum field field);

/* A stream of this one card, which it takes over even on failure. */
bool stream_of_card(struct fs *fs, struct card_stream **stream, struct vusim_error *err);
bool stream_of_subscriber(const struct subscriber *subscriber, const struct card_request *request,
                          struct card_stream **stream, struct vusim_error *err);

#endif
