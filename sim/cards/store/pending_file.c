#include "sim/cards/store/pending_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/cards/store/store.h"

bool draft_failed(const struct draft *draft, struct vusim_error *err)
{
    const bool mistyped = errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG;
    error_set(err, mistyped ? VUSIM_BAD_INPUT : VUSIM_ENVIRONMENT,
              "%s: cannot make the card store: %s", draft->name, strerror(errno));
    return false;
}

static bool refuse_existing(const struct draft *draft, struct vusim_error *err)
{
    return bad_input(err, "%s already exists; --force replaces it", draft->name);
}

static bool refuse_in_use(const struct draft *draft, struct vusim_error *err)
{
    return environment_failed(err, "%s is in use, and cannot be replaced", draft->name);
}

static bool check_target(const struct draft *draft, struct vusim_error *err)
{
    struct stat st;
    if (lstat(draft->path, &st) != 0)
        return errno == ENOENT || draft_failed(draft, err);
    if (!S_ISREG(st.st_mode))
        return bad_input(err, "%s exists, and is not a regular file", draft->name);
    return draft->replace || refuse_existing(draft, err);
}

/* Side files and locks go by the path without symbolic links. */
static bool resolve(struct draft *draft)
{
    char copy[PATH_MAX];
    const size_t len = strlen(draft->name);
    errno = len == 0 ? ENOENT : ENAMETOOLONG;
    if (len == 0 || len >= sizeof copy)
        return false;
    const bool exists = realpath(draft->name, draft->path) != NULL;
    snprintf(copy, sizeof copy, "%s", exists ? draft->path : draft->name);
    const char *slash = strrchr(draft->name, '/');
    if (!realpath(dirname(copy), draft->folder))
        return false;
    errno = ENAMETOOLONG;
    return exists || snprintf(draft->path, sizeof draft->path, "%s/%s", draft->folder,
                              slash ? slash + 1 : draft->name) < (int)sizeof draft->path;
}

static bool lock_target(const struct draft *draft, struct store_lock *lock, struct vusim_error *err)
{
    const enum lock_result result = lock_open(lock, draft->path, LOCK_TO_REPLACE);
    if (result == LOCK_BUSY)
        return refuse_in_use(draft, err);
    return result == LOCK_TAKEN || draft_failed(draft, err);
}

static bool create_file(struct draft *draft)
{
    const mode_t private = S_IRUSR | S_IWUSR;
    if (access("/proc/self/fd", X_OK) == 0)
        draft->fd = open(draft->folder, O_TMPFILE | O_RDWR | O_CLOEXEC, private);
    if (draft->fd < 0) { /* not every file system has nameless files */
        side_path(draft->temporary, draft->path, "-XXXXXX");
        draft->fd = mkostemp(draft->temporary, O_CLOEXEC);
    }
    if (draft->fd < 0)
        draft->temporary[0] = '\0';
    return draft->fd >= 0 && fchmod(draft->fd, private) == 0; /* whatever the umask */
}

bool draft_open(struct draft *draft, const char *name, bool replace, struct vusim_error *err)
{
    *draft = (struct draft){.fd = -1, .replace = replace, .name = name};
    struct store_lock lock;
    if (!resolve(draft))
        return draft_failed(draft, err);
    if (!check_target(draft, err) || !lock_target(draft, &lock, err))
        return false;
    lock_close(&lock);
    return create_file(draft) || draft_failed(draft, err);
}

/* Folds an old database's log into it, so that it is whole should we die before replacing it.
 * This also finds users who know nothing of our lock, such as the sqlite3 shell. */
static bool settle_old(const struct draft *draft, struct vusim_error *err)
{
    if (!store_recognise(draft->path))
        return true;
    sqlite3 *sql = NULL;
    int code = sqlite3_open_v2(draft->path, &sql, SQLITE_OPEN_READWRITE, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_exec(sql, "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK", NULL,
                            NULL, NULL);
    sqlite3_close(sql);
    return code != SQLITE_BUSY || refuse_in_use(draft, err);
}

static bool sync_folder(const struct draft *draft)
{
    const int fd = open(draft->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return errno == EACCES;
    const bool ok = fsync(fd) == 0 || errno == EINVAL;
    close(fd);
    return ok;
}

/* SQLite would play an earlier store's log over the new one. */
static bool remove_side_files(const struct draft *draft)
{
    static const char *const suffixes[] = {"-wal", "-shm", "-journal"};
    char path[SIDE_PATH_MAX];
    bool removed = false;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        if (unlink(side_path(path, draft->path, suffixes[i])) == 0)
            removed = true;
        else if (errno != ENOENT)
            return false;
    }
    return !removed || sync_folder(draft);
}

static bool link_as(const struct draft *draft, const char *path)
{
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", draft->fd);
    return linkat(AT_FDCWD, draft->temporary[0] ? draft->temporary : self, AT_FDCWD, path,
                  AT_SYMLINK_FOLLOW) == 0;
}

static bool rename_temporary(struct draft *draft, unsigned flags)
{
    if (renameat2(AT_FDCWD, draft->temporary, AT_FDCWD, draft->path, flags) != 0)
        return false;
    draft->temporary[0] = '\0';
    return true;
}

static bool take_name(struct draft *draft)
{
    if (link_as(draft, draft->path))
        return true;
    if (draft->temporary[0]) /* the file system may have no links */
        return rename_temporary(draft, draft->replace ? 0 : RENAME_NOREPLACE);
    if (errno != EEXIST || !draft->replace)
        return false;
    /* Only a rename replaces in one step, and that needs a name to start from. */
    char suffix[32];
    snprintf(suffix, sizeof suffix, "-new%ld", (long)getpid());
    char path[SIDE_PATH_MAX];
    if (!link_as(draft, side_path(path, draft->path, suffix)))
        return false;
    memcpy(draft->temporary, path, sizeof path);
    return rename_temporary(draft, 0);
}

bool draft_publish(struct draft *draft, struct vusim_error *err)
{
    struct store_lock lock;
    if (fsync(draft->fd) != 0)
        return draft_failed(draft, err);
    if (!check_target(draft, err) || !lock_target(draft, &lock, err))
        return false;
    bool ok = check_target(draft, err) && settle_old(draft, err);
    if (ok && !(remove_side_files(draft) && take_name(draft) && sync_folder(draft)))
        ok = draft_failed(draft, err);
    /* Closing it once the store is in use in this process would drop SQLite's locks. */
    draft_close(draft);
    lock_close(&lock);
    return ok;
}

void draft_close(struct draft *draft)
{
    if (draft->temporary[0])
        unlink(draft->temporary);
    if (draft->fd >= 0)
        close(draft->fd);
    draft->temporary[0] = '\0';
    draft->fd = -1;
}
