/* export --output */
#include "sim/cards/profile/profile.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/cards/store/store.h"

static bool cannot_write(const char *path, struct vusim_error *err)
{
    const bool mistyped = errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG;
    error_set(err, mistyped ? VUSIM_BAD_INPUT : VUSIM_ENVIRONMENT, "%s: cannot write it: %s", path,
              strerror(errno));
    return false;
}

static bool check_target(const char *path, bool replace, struct vusim_error *err)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return errno == ENOENT || cannot_write(path, err);
    if (!S_ISREG(status.st_mode))
        return bad_input(err, "%s exists, and is not a regular file", path);
    if (store_recognise(path))
        return bad_input(err, "%s is a card store, which a profile may not replace", path);
    return replace || bad_input(err, "%s already exists; --force replaces it", path);
}

/* Some file systems have no links, and others no flags for a rename. */
static bool give_name(const char *temporary, const char *path, bool replace)
{
    if (replace)
        return rename(temporary, path) == 0;
    if (renameat2(AT_FDCWD, temporary, AT_FDCWD, path, RENAME_NOREPLACE) == 0)
        return true;
    return link(temporary, path) == 0 && unlink(temporary) == 0;
}

bool profile_save(const struct fs *fs, struct export_options options, const char *path,
                  bool replace, struct vusim_error *err)
{
    char temporary[PATH_MAX + 16];
    if (!check_target(path, replace, err))
        return false;
    snprintf(temporary, sizeof temporary, "%s-XXXXXX", path);
    const int fd = mkostemp(temporary, O_CLOEXEC);
    if (fd < 0)
        return cannot_write(path, err);
    FILE *out = fchmod(fd, S_IRUSR | S_IWUSR) == 0 ? fdopen(fd, "w") : NULL;
    if (out)
        setvbuf(out, NULL, _IONBF, 0); /* so that no secret stays behind in a buffer */
    const bool ok =
        (out || cannot_write(path, err)) && profile_export_with(fs, options, out, err) &&
        ((fsync(fd) == 0 && give_name(temporary, path, replace)) || cannot_write(path, err));
    if (out)
        fclose(out);
    else
        close(fd);
    if (!ok)
        unlink(temporary);
    return ok;
}
