/* The profile that a subscriber's values amount to. */
#ifndef SIM_CARDS_IMPORT_SUBSCRIBER_PROFILE_H
#define SIM_CARDS_IMPORT_SUBSCRIBER_PROFILE_H

#include "sim/cards/import/field_settings.h"

enum remark {
    REMARK_TWO_DIGIT_MNC = 1 << 0,
    REMARK_THREE_DIGIT_MNC = 1 << 1,
    REMARK_SHORT_IMSI = 1 << 2,
    REMARK_SQN_ZERO = 1 << 3,
    REMARK_LACKS = 1 << 4,
};

/* What the subscribers of one file have in common. */
struct file_context {
    const struct card_request *request;
    uint8_t ind_bits;
    bool is_set[FIELD_COUNT]; /* request_overrides() */
    uint32_t said;            /* the remarks that have been made */
};

static inline bool first_remark(struct file_context *context, enum remark remark)
{
    const bool first = !(context->said & remark);
    context->said |= remark;
    return first;
}

/* Adds to `profile`, marks in `gaps` what is not given, and makes the remarks on these values that
 * have not been made yet. */
bool subscriber_profile(struct file_context *context, const struct subscriber *subscriber,
                        struct node *profile, struct card_gaps *gaps, struct vusim_error *err);

#endif
