/* NAS messages and identities in words. All of it is printable. */
#ifndef SIM_LAB_NETWORK_DESCRIBE_H
#define SIM_LAB_NETWORK_DESCRIBE_H

#include "sim/codec/nas/nas.h"
#include "sim/lab/network/network.h"

/* "initial", "mobility", "periodic", "emergency" or "other". */
const char *registration_name(unsigned type);

/* One line. A SUCI is revealed, or the line says why it could not be. */
void describe_identity(struct writer *w, bytes_t identity, const struct home_network *home);
void describe_tai(struct writer *w, bytes_t coded);
/* A line for each part of the message but its name, each ending in \n. */
void describe_message(struct writer *w, bytes_t coded, const struct home_network *home);

#endif
