/* Plays the network's and the tester's part in a case, and gathers the evidence. The terminal is on
 * a stage: in this process, or behind a gNB. */
#ifndef SIM_LAB_CONFORM_DIRECTOR_H
#define SIM_LAB_CONFORM_DIRECTOR_H

#include "sim/lab/conform/result.h"
#include "sim/lab/conform/tester.h"
#include "sim/transport/local.h"

/* An implementation puts this first in its own struct. An error of status VUSIM_FAILED ends the
 * case, with its message as the cause. */
struct stage {
    /* Any action but a message. Before a change of SUPI it must leave the card to the tester. */
    bool (*take_step)(struct stage *stage, const struct action *action, struct vusim_error *err);
    bool (*send)(struct stage *stage, enum nas_type type, bytes_t coded, struct vusim_error *err);
    /* Waits a while for the terminal's `what`, and fails once it has waited since `since_ms` for
     * long enough. NULL if all comes at once. */
    bool (*listen)(struct stage *stage, const char *what, uint64_t since_ms,
                   struct vusim_error *err);
    bool captures_nas; /* so the director need not */
};

struct director {
    struct result *result;
    struct card_options options;
    struct link *card; /* the case's own */
    struct link *link; /* the one that is observed */
    struct network network;
    struct tester tester;
    struct stage *stage;

    pthread_mutex_t lock; /* of the evidence, since the card may be in another thread */
    uint64_t skipped_us;
    uint64_t heard; /* a bit for each type of message since the last step */
    bool has_registered, changed_cell, told_discard;
    struct tai planned, last_cell;
};

/* Starts the card of a result's case, with any `settings`. On failure there is nothing to end. */
bool director_begin(struct director *director, struct result *result, const struct node *settings,
                    const struct card_options *options, struct vusim_error *err);
void director_end(struct director *director);
/* `link` leads to the card, or is the card. */
void director_observe(struct director *director, struct link *link);
/* A terminal that gives up is no error: the evidence ends there, and the result says why. */
bool director_play(struct director *director, struct stage *stage, struct vusim_error *err);

/* For the stage to call. */
void director_connect(struct director *director, const struct tai *cell);
bool director_hear(struct director *director, bytes_t coded, struct vusim_error *err);
bool director_has_heard(const struct director *director, enum nas_type type);
bool director_note_eap(struct director *director, bytes_t packet, struct vusim_error *err);
/* Virtual time has passed. */
void director_skip(struct director *director, uint64_t seconds);

/* RFC 3748 5.1 */
extern const uint8_t eap_identity_request[5];

#endif
