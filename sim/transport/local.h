/* A card that runs in this process, reached as a link. */
#ifndef SIM_TRANSPORT_LOCAL_H
#define SIM_TRANSPORT_LOCAL_H

#include "crypto/aka.h"
#include "crypto/curves.h"
#include "sim/cards/stream.h"
#include "sim/transport/link.h"

/* Says why the card with these files refuses a challenge. */
typedef void refusal_explainer(struct writer *w, const struct fs *fs,
                               const uint8_t rand[AKA_RAND_LEN], bytes_t autn);

/* All zero is the default. What it points to must outlive the cards. */
struct card_options {
    enum curves_backend crypto;
    bytes_t test_ephemeral_key;
    const struct vusim_applet *const *applets;
    size_t applet_count;
    struct capture *capture;
    note_sink *notes; /* told why a store failed, and what `explain_refusal` says */
    refusal_explainer *explain_refusal;
};

/* Takes over `data`, even on failure. link_close() stops the card. */
struct link *local_card_start(struct card_data *data, const struct card_options *options,
                              struct vusim_error *err);

/* The files of a link from local_card_start(), as they are now. */
const struct fs *local_card_fs(const struct link *link);

#endif
