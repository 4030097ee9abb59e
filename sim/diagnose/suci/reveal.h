/* The home network's side of a SUCI (TS 33.501 6.12.5). */
#ifndef SIM_DIAGNOSE_SUCI_REVEAL_H
#define SIM_DIAGNOSE_SUCI_REVEAL_H

#include "applet/usim/suci.h"
#include "sim/codec/keys/keyring.h"

/* As strict as the specification, for judging a terminal or a card. `key` may be NULL for the null
 * scheme. An error says what is wrong, and what to try. */
bool suci_reveal(const struct suci *suci, const struct home_key *key, struct curves *curves,
                 struct supi *supi, struct vusim_error *err);

/* As suci_reveal(), but it also takes an uncompressed ephemeral key. `*last` is 0 at first, and
 * keeps the entry that worked, to be tried first. */
bool keyring_reveal(const struct keyring *ring, size_t *last, const struct suci *suci,
                    struct curves *curves, struct supi *supi, struct vusim_error *err);

#endif
