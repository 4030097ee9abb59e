/* A pcscd of one's own, whose readers hold local cards. It needs no root, leaves nothing behind,
 * and does not disturb the system's. */
#ifndef SIM_TRANSPORT_READER_PRIVATE_H
#define SIM_TRANSPORT_READER_PRIVATE_H

#include "sim/transport/link.h"

struct private_pcscd;

/* Starts with `slots` empty slots, and points this process and its children at it. libpcsclite
 * reads that setting once, so a process gets one private pcscd, before any other use of PC/SC. */
struct private_pcscd *private_pcscd_start(size_t slots, struct vusim_error *err);
void private_pcscd_stop(struct private_pcscd *pcscd);
/* For other files that are to go when it does. */
const char *private_pcscd_folder(const struct private_pcscd *pcscd);
/* Whether this process was started with one, as by 'vusim exec'. */
bool private_pcscd_is_inherited(void);

/* Each returns once PC/SC clients can see the change. While it is inserted, the card belongs to
 * another thread; the caller closes it after its removal or the stop. */
bool private_pcscd_insert(struct private_pcscd *pcscd, size_t slot, struct link *card,
                          struct vusim_error *err);
bool private_pcscd_remove(struct private_pcscd *pcscd, size_t slot, struct vusim_error *err);

#endif
