/* What the network's side of AKA needs to know of a card. */
#ifndef SIM_DIAGNOSE_AKA_SUBSCRIBER_H
#define SIM_DIAGNOSE_AKA_SUBSCRIBER_H

#include "applet/usim/sqn.h"

/* The caller wipes it. */
struct subscriber {
    struct aka_params params;
    struct sqn_state sqn; /* without an array if the card's past is unknown */
};

/* It points into the files. False if the card has no keys, which leaves MILENAGE without any. */
bool subscriber_read(const struct fs *fs, struct subscriber *subscriber);

#endif
