/* The folder in which cards listen. Whoever owns the socket of a slot holds that slot, whether
 * pcscd runs or not; the sticky bit keeps other users from taking it away. */
#ifndef SIM_TRANSPORT_READER_FOLDER_H
#define SIM_TRANSPORT_READER_FOLDER_H

#include <sys/stat.h>

#include "sim/support/error.h"
#include "sim/transport/reader/wire.h"

/* A slot, held. */
struct claim {
    size_t slot;
    int listener;
    struct sockaddr_un address;
    ino_t inode;
    uid_t pcscd_user; /* root, unless this system has a user for pcscd */
};

/* Makes the folder if it is missing, and checks that no other user can replace a socket in it.
 * NEXT_END if it is missing and not ours to make. */
enum next folder_prepare(const char *folder, struct vusim_error *err);

/* Listens in the first free slot from `first` to `last`. NEXT_END if all are taken. */
enum next folder_claim(const char *folder, size_t first, size_t last, struct claim *claim,
                       struct vusim_error *err);
/* Removes the socket. The caller closes the listener. */
void folder_release(const struct claim *claim);

/* Whether a user may talk to the card: its owner, root, or pcscd's own. */
bool claim_admits(const struct claim *claim, uid_t user);

#endif
