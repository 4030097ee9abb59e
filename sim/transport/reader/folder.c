#include "sim/transport/reader/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pwd.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>

enum {
    OWNER_ONLY = S_IRUSR | S_IWUSR,
    LOCK_TRIES = 200,
    LOCK_PAUSE_MS = 5,
};

/* The unit of newer pcsc-lite runs the daemon as the user pcscd. */
static uid_t find_pcscd_user(void)
{
    struct passwd entry;
    struct passwd *found = NULL;
    char text[4096];
    getpwnam_r("pcscd", &entry, text, sizeof text, &found);
    return found ? found->pw_uid : 0;
}

bool claim_admits(const struct claim *claim, uid_t user)
{
    return user == 0 || user == geteuid() || user == claim->pcscd_user;
}

enum next folder_prepare(const char *folder, struct vusim_error *err)
{
    struct sockaddr_un longest;
    if (!wire_address(folder, READER_SLOTS_MAX - 1, &longest)) {
        error_set(err, VUSIM_BAD_INPUT, "%s: the path is too long for a socket", folder);
        return NEXT_ERROR;
    }
    const bool shared = strcmp(folder, READER_FOLDER) == 0;
    if (mkdir(folder, S_IRWXU) == 0 && shared)
        chmod(folder, S_ISVTX | ACCESSPERMS);
    const bool forbidden = errno == EACCES || errno == EROFS;

    struct stat status;
    const struct claim anyone = {.pcscd_user = find_pcscd_user()};
    if (stat(folder, &status) != 0) {
        if (errno == ENOENT && forbidden)
            return NEXT_END;
        error_set(err, VUSIM_ENVIRONMENT, "%s: %s", folder, strerror(errno));
    } else if (!S_ISDIR(status.st_mode)) {
        error_set(err, VUSIM_ENVIRONMENT, "%s is not a folder", folder);
    } else if (!claim_admits(&anyone, status.st_uid)) {
        error_set(err, VUSIM_ENVIRONMENT,
                  "%s belongs to user %u, who could replace the card; it must be root's or yours",
                  folder, status.st_uid);
    } else if ((status.st_mode & (S_IWGRP | S_IWOTH)) && !(status.st_mode & S_ISVTX)) {
        error_set(err, VUSIM_ENVIRONMENT,
                  "other users could replace the card in %s; make it sticky with chmod +t", folder);
    } else {
        /* Whoever makes a shared folder opens it to others only a moment later. */
        return access(folder, W_OK | X_OK) != 0 && errno == EACCES ? NEXT_END : NEXT_ITEM;
    }
    return NEXT_ERROR;
}

/* Whether this is the socket of a card that was killed. A socket of the wrong type asks, so that
 * a live card notices nothing: the answer is then EPROTOTYPE. */
static bool is_abandoned(const struct sockaddr_un *address)
{
    struct stat status;
    if (lstat(address->sun_path, &status) != 0 || !S_ISSOCK(status.st_mode))
        return false;
    const int probe = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return false;
    const bool abandoned = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                           errno == ECONNREFUSED;
    close(probe);
    return abandoned;
}

/* 0, or an errno. */
static int bind_slot(const struct claim *claim)
{
    if (is_abandoned(&claim->address))
        unlink(claim->address.sun_path);
    const struct sockaddr *address = (const struct sockaddr *)&claim->address;
    return bind(claim->listener, address, sizeof claim->address) == 0 ? 0 : errno;
}

static struct posix_acl_xattr_entry acl_entry(uint16_t tag, uint16_t permissions, uint32_t id)
{
    return (struct posix_acl_xattr_entry){htole16(tag), htole16(permissions), htole32(id)};
}

/* A folder without ACLs still serves a pcscd that runs as root or as the owner. */
static void let_pcscd_in(const struct claim *claim)
{
    const uint32_t no_id = (uint32_t)ACL_UNDEFINED_ID;
    const struct {
        struct posix_acl_xattr_header header;
        struct posix_acl_xattr_entry entries[5];
    } acl = {{htole32(POSIX_ACL_XATTR_VERSION)},
             {acl_entry(ACL_USER_OBJ, ACL_READ | ACL_WRITE, no_id),
              acl_entry(ACL_USER, ACL_READ | ACL_WRITE, claim->pcscd_user),
              acl_entry(ACL_GROUP_OBJ, 0, no_id), acl_entry(ACL_MASK, ACL_READ | ACL_WRITE, no_id),
              acl_entry(ACL_OTHER, 0, no_id)}};
    lsetxattr(claim->address.sun_path, "system.posix_acl_access", &acl, sizeof acl, 0);
}

/* The change of mode also tells the driver, which watches the folder, that the card listens. */
static int open_for_pcscd(struct claim *claim)
{
    struct stat status;
    const char *path = claim->address.sun_path;
    if (listen(claim->listener, SOMAXCONN) != 0 || lstat(path, &status) != 0 ||
        chmod(path, OWNER_ONLY) != 0) {
        const int error = errno;
        unlink(path);
        return error;
    }
    claim->inode = status.st_ino;
    if (claim->pcscd_user != 0)
        let_pcscd_in(claim);
    return 0;
}

/* Keeps two cards from clearing the same abandoned socket. Any user can hold this lock, so it is
 * not waited for long. */
static int lock_folder(const char *folder)
{
    const int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    for (int i = 0; fd >= 0 && i < LOCK_TRIES; i++) {
        if (flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
            break;
        poll(NULL, 0, LOCK_PAUSE_MS);
    }
    return fd;
}

enum next folder_claim(const char *folder, size_t first, size_t last, struct claim *claim,
                       struct vusim_error *err)
{
    *claim = (struct claim){.pcscd_user = find_pcscd_user()};
    claim->listener = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    int error = claim->listener < 0 ? errno : EADDRINUSE;
    /* The file is born with the socket's mode. */
    fchmod(claim->listener, OWNER_ONLY);

    const int lock = lock_folder(folder);
    for (size_t slot = first; slot <= last && error == EADDRINUSE; slot++) {
        claim->slot = slot;
        error = wire_address(folder, slot, &claim->address) ? bind_slot(claim) : ENAMETOOLONG;
    }
    if (lock >= 0)
        close(lock);
    if (error == 0)
        error = open_for_pcscd(claim);
    if (error == 0)
        return NEXT_ITEM;
    if (claim->listener >= 0)
        close(claim->listener);
    if (error == EADDRINUSE)
        return NEXT_END;
    error_set(err, VUSIM_ENVIRONMENT, "cannot listen in %s: %s", folder, strerror(error));
    return NEXT_ERROR;
}

void folder_release(const struct claim *claim)
{
    struct stat status;
    if (lstat(claim->address.sun_path, &status) == 0 && status.st_ino == claim->inode)
        unlink(claim->address.sun_path);
}
