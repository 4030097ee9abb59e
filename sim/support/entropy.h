/* The host's randomness, and curves that draw on it. */
#ifndef SIM_SUPPORT_ENTROPY_H
#define SIM_SUPPORT_ENTROPY_H

#include "crypto/curves.h"

/* Straight from the kernel: no generator state exists that a thread or a fork could repeat. */
bool host_random(uint8_t *out, size_t len);

/* The calling thread's curves, freed when it ends; NULL if they cannot be made. */
struct curves *host_curves(enum curves_backend backend);

#endif
