/* As much of a terminal as it takes to get a card's SUCI (TS 33.501 6.12.2). */
#ifndef SIM_DIAGNOSE_SUCI_HANDSET_H
#define SIM_DIAGNOSE_SUCI_HANDSET_H

#include "applet/usim/suci.h"
#include "sim/transport/local.h"

struct handset {
    const struct card_options *options;
    struct link *link;     /* where the USIM calculates */
    const struct fs *fs;   /* the card's files, wherever they are */
    struct suci_plan plan; /* where the ME does */
};

/* Disables PIN1 in these files, which must be a copy that is not stored. */
bool handset_unlock(struct fs *fs, struct vusim_error *err);
bool handset_set_imsi(struct fs *fs, const char *imsi, struct vusim_error *err);

/* Unlocks `fs`, and either empties it or reads it until the handset is stopped, which is to be
 * done after a failure too. Errors name the card. */
bool handset_start(struct handset *handset, struct fs *fs, const struct card_options *options,
                   struct vusim_error *err);
void handset_stop(struct handset *handset);

bool handset_suci(struct handset *handset, struct suci *suci, struct vusim_error *err);
/* False if the files give none. */
bool handset_supi(const struct handset *handset, struct supi *supi);
const char *handset_why_null(const struct handset *handset);

#endif
