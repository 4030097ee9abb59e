/* Makes cards of subscribers: each is one shared base card under the subscriber's values, under
 * the request's settings. */
#ifndef SIM_CARDS_IMPORT_CARD_BUILDER_H
#define SIM_CARDS_IMPORT_CARD_BUILDER_H

#include "sim/cards/import/subscriber_profile.h"
#include "sim/cards/profile/warnings.h"

/* The preset that supplies what a file lacks. */
#define BASE_PRESET "default"

struct card_builder {
    struct file_context context;
    struct fs base;
    struct node *last; /* settings that change the subscriber's own scheme; may be NULL */
    struct profile_warnings warnings;
    bool said_empty[FIELD_COUNT];
};

/* `builder` is all zero; card_builder_free() is due even on failure. */
bool card_builder_start(struct card_builder *builder, const struct card_request *request,
                        bool file_has_schemes, struct vusim_error *err);
bool card_builder_make(struct card_builder *builder, const struct subscriber *subscriber,
                       struct card_data *card, struct vusim_error *err);
void card_builder_free(struct card_builder *builder);

/* A stream of this one card, which it takes over even on failure. */
bool stream_of_card(struct card_data *card, struct card_stream **stream, struct vusim_error *err);
bool stream_of_subscriber(const struct subscriber *subscriber, const struct card_request *request,
                          struct card_stream **stream, struct vusim_error *err);

#endif
