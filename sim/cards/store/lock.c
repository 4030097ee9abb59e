#include "sim/cards/store/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Byte 0 stands for the store, byte 1 for its editing, and slot n for card n. The kernel names no
 * owner for this kind of lock, so a lock's length is its holder's process id. Past NAMED_MAX cards
 * a lock takes its whole slot instead: those merge, which keeps the kernel's list short however
 * many cards are held. */
enum {
    SLOT_LEN = 1 << 23, /* above any process id */
    NAMED_MAX = 256,
};

_Static_assert(sizeof(off_t) >= sizeof(int64_t), "slots need 64-bit file offsets");

const char *side_path(char path[SIDE_PATH_MAX], const char *store, const char *suffix)
{
    snprintf(path, SIDE_PATH_MAX, "%s%s", store, suffix);
    return path;
}

static struct flock range(short type, off_t start, off_t len)
{
    return (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = len};
}

static enum lock_result set_lock(int fd, int command, struct flock lock)
{
    while (fcntl(fd, command, &lock) != 0)
        if (errno != EINTR)
            return errno == EAGAIN || errno == EACCES ? LOCK_BUSY : LOCK_FAILED;
    return LOCK_TAKEN;
}

/* Whoever may use the store must be able to open a lock file that another user left behind. */
static int open_lock_file(const char *path, const char *store)
{
    const int flags = O_RDWR | O_CLOEXEC | O_NOFOLLOW;
    const mode_t private = S_IRUSR | S_IWUSR;
    int fd = -1;
    while ((fd = open(path, flags | O_CREAT | O_EXCL, private)) < 0) {
        if (errno != EEXIST)
            return -1;
        if ((fd = open(path, flags)) >= 0 || errno != ENOENT)
            return fd;
    }
    struct stat st;
    const bool inherits = stat(store, &st) == 0 && fchown(fd, st.st_uid, st.st_gid) == 0;
    fchmod(fd, private | (inherits ? st.st_mode & DEFFILEMODE : 0));
    return fd;
}

static bool is_still_named(const struct store_lock *lock, struct stat *opened)
{
    struct stat named;
    return fstat(lock->fd, opened) == 0 && lstat(lock->path, &named) == 0 &&
           opened->st_dev == named.st_dev && opened->st_ino == named.st_ino;
}

enum lock_result lock_open(struct store_lock *lock, const char *store, enum lock_kind kind)
{
    lock->cards_held = 0;
    side_path(lock->path, store, "-lock");
    /* The last user may remove the file between our opening and locking it. */
    while ((lock->fd = open_lock_file(lock->path, store)) >= 0) {
        const enum lock_result result = kind == LOCK_TO_USE
                                            ? set_lock(lock->fd, F_OFD_SETLKW, range(F_RDLCK, 0, 1))
                                            : set_lock(lock->fd, F_OFD_SETLK, range(F_WRLCK, 0, 1));
        const int cause = errno;
        struct stat st;
        if (result == LOCK_TAKEN && is_still_named(lock, &st))
            return result;
        close(lock->fd);
        lock->fd = -1;
        errno = cause;
        if (result != LOCK_TAKEN)
            return result;
    }
    return LOCK_FAILED;
}

void lock_close(struct store_lock *lock)
{
    if (lock->fd < 0)
        return;
    /* Letting go first makes sure that of two who leave at once, one finds itself alone. */
    const struct flock nothing = range(F_UNLCK, 0, 0);
    set_lock(lock->fd, F_OFD_SETLK, nothing);
    struct stat st;
    if (set_lock(lock->fd, F_OFD_SETLK, range(F_WRLCK, 0, 1)) == LOCK_TAKEN &&
        is_still_named(lock, &st) && S_ISREG(st.st_mode) && st.st_size == 0)
        unlink(lock->path);
    set_lock(lock->fd, F_OFD_SETLK, nothing); /* a forked child may share the description */
    close(lock->fd);
    lock->fd = -1;
}

/* On LOCK_BUSY, `slots` becomes a lock that is in the way, if there still is one. */
static enum lock_result lock_slots(const struct store_lock *lock, struct flock *slots,
                                   pid_t *holder)
{
    const enum lock_result result = set_lock(lock->fd, F_OFD_SETLK, *slots);
    *holder = 0;
    if (result == LOCK_BUSY && fcntl(lock->fd, F_OFD_GETLK, slots) == 0 &&
        slots->l_type != F_UNLCK && slots->l_len < SLOT_LEN)
        *holder = (pid_t)slots->l_len;
    return result;
}

enum lock_result lock_card(struct store_lock *lock, int64_t card, pid_t *holder)
{
    const off_t len = lock->cards_held < NAMED_MAX ? getpid() : SLOT_LEN;
    struct flock slot = range(F_WRLCK, card * SLOT_LEN, len);
    const enum lock_result result = lock_slots(lock, &slot, holder);
    if (result == LOCK_TAKEN)
        lock->cards_held++;
    return result;
}

enum lock_result lock_cards(struct store_lock *lock, int64_t first, int64_t last, int64_t *busy,
                            pid_t *holder)
{
    struct flock slots;
    enum lock_result result;
    do { /* until it is ours, or we know whose it is */
        slots = range(F_WRLCK, first * SLOT_LEN, (last - first + 1) * SLOT_LEN);
        result = lock_slots(lock, &slots, holder);
    } while (result == LOCK_BUSY && slots.l_type == F_UNLCK);
    *busy = slots.l_start / SLOT_LEN < first ? first : slots.l_start / SLOT_LEN;
    return result;
}

enum lock_result lock_edit(struct store_lock *lock)
{
    return set_lock(lock->fd, F_OFD_SETLKW, range(F_WRLCK, 1, 1));
}

void unlock_card(struct store_lock *lock, int64_t card)
{
    set_lock(lock->fd, F_OFD_SETLK, range(F_UNLCK, card * SLOT_LEN, SLOT_LEN));
    lock->cards_held--;
}
