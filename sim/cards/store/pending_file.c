#include "sim/cards/store/pending_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/cards/store/header.h"

bool pending_file_failed(const struct pending_file *file, struct vusim_error *err)
{
    const bool mistyped = errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG;
    error_set(err, mistyped ? VUSIM_BAD_INPUT : VUSIM_ENVIRONMENT,
              "%s: cannot %s the card store: %s", file->name, file->verb, strerror(errno));
    return false;
}

static bool refuse_existing(const struct pending_file *file, struct vusim_error *err)
{
    return bad_input(err, "%s already exists; --force replaces it%s", file->name,
                     store_recognise(file->path) ? ", and 'vusim set', 'add' and 'remove' change it"
                                                 : "");
}

static bool refuse_in_use(const struct pending_file *file, struct vusim_error *err)
{
    return environment_failed(err, "%s is in use, and cannot be replaced", file->name);
}

static bool check_target(const struct pending_file *file, struct vusim_error *err)
{
    struct stat st;
    if (lstat(file->path, &st) != 0)
        return errno == ENOENT || pending_file_failed(file, err);
    if (!S_ISREG(st.st_mode))
        return bad_input(err, "%s exists, and is not a regular file", file->name);
    return file->replace || refuse_existing(file, err);
}

/* Side files and locks go by the path without symbolic links. */
static bool resolve(struct pending_file *file)
{
    char copy[PATH_MAX];
    const size_t len = strlen(file->name);
    errno = len == 0 ? ENOENT : ENAMETOOLONG;
    if (len == 0 || len >= sizeof copy)
        return false;
    const bool exists = realpath(file->name, file->path) != NULL;
    snprintf(copy, sizeof copy, "%s", exists ? file->path : file->name);
    const char *slash = strrchr(file->name, '/');
    if (!realpath(dirname(copy), file->folder))
        return false;
    errno = ENAMETOOLONG;
    return exists || snprintf(file->path, sizeof file->path, "%s/%s", file->folder,
                              slash ? slash + 1 : file->name) < (int)sizeof file->path;
}

static bool lock_target(struct pending_file *file, struct vusim_error *err)
{
    const enum lock_result result = lock_open(&file->lock, file->path, LOCK_TO_REPLACE);
    if (result == LOCK_BUSY)
        return refuse_in_use(file, err);
    return result == LOCK_TAKEN || pending_file_failed(file, err);
}

static bool create_file(struct pending_file *file)
{
    const mode_t private = S_IRUSR | S_IWUSR;
    if (access("/proc/self/fd", X_OK) == 0)
        file->fd = open(file->folder, O_TMPFILE | O_RDWR | O_CLOEXEC, private);
    if (file->fd < 0) { /* not every file system has nameless files */
        side_path(file->temporary, file->path, "-XXXXXX");
        file->fd = mkostemp(file->temporary, O_CLOEXEC);
    }
    if (file->fd < 0)
        file->temporary[0] = '\0';
    return file->fd >= 0 && fchmod(file->fd, private) == 0; /* whatever the umask */
}

bool pending_file_open(struct pending_file *file, const char *name, bool replace,
                       struct vusim_error *err)
{
    *file = (struct pending_file){-1, replace, name, "make", .lock.fd = -1};
    if (!resolve(file))
        return pending_file_failed(file, err);
    if (!check_target(file, err) || !lock_target(file, err))
        return false;
    lock_close(&file->lock);
    return create_file(file) || pending_file_failed(file, err);
}

bool pending_file_open_scratch(struct pending_file *file, const char *name, struct vusim_error *err)
{
    *file = (struct pending_file){-1, false, name, "change", .lock.fd = -1};
    if (!resolve(file) || !create_file(file))
        return pending_file_failed(file, err);
    if (file->temporary[0] && unlink(file->temporary) == 0)
        file->temporary[0] = '\0';
    return true;
}

bool pending_file_lock(struct pending_file *file, struct vusim_error *err)
{
    return check_target(file, err) && lock_target(file, err) && check_target(file, err);
}

/* Folds an old database's log into it, so that it is whole should we die before replacing it.
 * False if it has users who know nothing of our lock, such as the sqlite3 shell. */
static bool settle(const char *path)
{
    if (!store_recognise(path))
        return true;
    sqlite3 *sql = NULL;
    int code = open_sqlite(path, "mode=rw", &sql);
    if (code == SQLITE_OK)
        code = sqlite3_exec(sql, "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK", NULL,
                            NULL, NULL);
    sqlite3_close(sql);
    return code != SQLITE_BUSY;
}

static bool sync_folder(const struct pending_file *file)
{
    const int fd = open(file->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return errno == EACCES;
    const bool ok = fsync(fd) == 0 || errno == EINVAL;
    close(fd);
    return ok;
}

/* SQLite would play an earlier store's log over the new one. */
static bool remove_side_files(const struct pending_file *file, const char *store)
{
    static const char *const suffixes[] = {"-wal", "-shm", "-journal"};
    char path[SIDE_PATH_MAX];
    bool removed = false;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        if (unlink(side_path(path, store, suffixes[i])) == 0)
            removed = true;
        else if (errno != ENOENT)
            return false;
    }
    return !removed || sync_folder(file);
}

static bool link_as(const struct pending_file *file, const char *path)
{
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", file->fd);
    return linkat(AT_FDCWD, file->temporary[0] ? file->temporary : self, AT_FDCWD, path,
                  AT_SYMLINK_FOLLOW) == 0;
}

static bool rename_temporary(struct pending_file *file, unsigned flags)
{
    if (renameat2(AT_FDCWD, file->temporary, AT_FDCWD, file->path, flags) != 0)
        return false;
    file->temporary[0] = '\0';
    return true;
}

static bool take_name(struct pending_file *file)
{
    if (link_as(file, file->path))
        return true;
    if (file->temporary[0]) /* the file system may have no links */
        return rename_temporary(file, file->replace ? 0 : RENAME_NOREPLACE);
    if (errno != EEXIST || !file->replace)
        return false;
    /* Only a rename replaces in one step, and that needs a name to start from. */
    char suffix[32];
    snprintf(suffix, sizeof suffix, "-new%ld", (long)getpid());
    char path[SIDE_PATH_MAX];
    if (!link_as(file, side_path(path, file->path, suffix)))
        return false;
    memcpy(file->temporary, path, sizeof path);
    return rename_temporary(file, 0);
}

/* Gives a store a second name, or where the file system has no links, another. A log that could
 * not be folded in goes with it. */
static bool pass_on(const struct pending_file *file, const char *from, const char *to, bool move)
{
    char from_log[SIDE_PATH_MAX];
    char to_log[SIDE_PATH_MAX];
    if (!remove_side_files(file, to))
        return false;
    const char *const names[][2] = {
        {side_path(from_log, from, "-wal"), side_path(to_log, to, "-wal")}, {from, to}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if ((move || link(names[i][0], names[i][1]) != 0) &&
            rename(names[i][0], names[i][1]) != 0 && errno != ENOENT)
            return false;
    return sync_folder(file);
}

/* An earlier STORE.old holds cards that are nowhere else, so it moves on to a free number. */
static bool make_way(struct pending_file *file, const char *old, struct vusim_error *err)
{
    struct stat st;
    if (lstat(old, &st) != 0)
        return errno == ENOENT || pending_file_failed(file, err);
    char older[SIDE_PATH_MAX];
    char suffix[32];
    do
        snprintf(suffix, sizeof suffix, OLD_SUFFIX ".%u", ++file->older);
    while (lstat(side_path(older, file->path, suffix), &st) == 0);
    struct store_lock lock;
    const enum lock_result result = lock_open(&lock, old, LOCK_TO_REPLACE);
    bool ok = result != LOCK_FAILED || pending_file_failed(file, err);
    if (ok && (result == LOCK_BUSY || !settle(old)))
        ok = environment_failed(err, "%s" OLD_SUFFIX " is in use, so %s cannot be kept there",
                                file->name, file->name);
    ok = ok && (pass_on(file, old, older, true) || pending_file_failed(file, err));
    lock_close(&lock);
    return ok;
}

bool pending_file_publish(struct pending_file *file, bool keep_old, struct vusim_error *err)
{
    char old[SIDE_PATH_MAX];
    side_path(old, file->path, OLD_SUFFIX);
    if (fsync(file->fd) != 0)
        return pending_file_failed(file, err);
    if (!settle(file->path))
        return refuse_in_use(file, err);
    if (keep_old && !make_way(file, old, err))
        return false;
    return ((!keep_old || pass_on(file, file->path, old, false)) &&
            remove_side_files(file, file->path) && take_name(file) && sync_folder(file)) ||
           pending_file_failed(file, err);
}

/* The lock goes last: closing the file once the store is in use in this process would drop
 * SQLite's locks. */
void pending_file_close(struct pending_file *file)
{
    if (file->temporary[0])
        unlink(file->temporary);
    if (file->fd >= 0)
        close(file->fd);
    file->temporary[0] = '\0';
    file->fd = -1;
    lock_close(&file->lock);
}
