#include "sim/support/private_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/secret.h"

static bool cannot_write(const char *path, struct vusim_error *err)
{
    const bool mistyped = errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG;
    error_set(err, mistyped ? VUSIM_BAD_INPUT : VUSIM_ENVIRONMENT, "%s: cannot write it: %s",
              path ? path : "stdout", strerror(errno));
    return false;
}

static bool check_target(const char *path, bool replace, struct vusim_error *err)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return errno == ENOENT || cannot_write(path, err);
    if (!S_ISREG(status.st_mode))
        return bad_input(err, "%s exists, and is not a regular file", path);
    return replace || bad_input(err, "%s already exists; --force replaces it", path);
}

bool private_file_open(struct private_file *file, const char *path, bool replace,
                       struct vusim_error *err)
{
    if (path && !check_target(path, replace, err))
        return false;
    file->path = path;
    file->replace = replace;
    snprintf(file->temporary, sizeof file->temporary, "%s-XXXXXX", path ? path : "");
    const int fd =
        path ? mkostemp(file->temporary, O_CLOEXEC) : fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (fd < 0)
        return cannot_write(path, err);
    file->out = !path || fchmod(fd, S_IRUSR | S_IWUSR) == 0 ? fdopen(fd, "w") : NULL;
    if (file->out) {
        setvbuf(file->out, file->buffer, _IOFBF, sizeof file->buffer);
        return true;
    }
    (void)cannot_write(path, err);
    close(fd);
    if (path)
        unlink(file->temporary);
    return false;
}

/* Some file systems have no links, and others no flags for a rename. */
static bool give_name(const struct private_file *file)
{
    if (fsync(fileno(file->out)) != 0)
        return false;
    if (file->replace)
        return rename(file->temporary, file->path) == 0;
    if (renameat2(AT_FDCWD, file->temporary, AT_FDCWD, file->path, RENAME_NOREPLACE) == 0)
        return true;
    return link(file->temporary, file->path) == 0 && unlink(file->temporary) == 0;
}

bool private_file_close(struct private_file *file, bool keep, struct vusim_error *err)
{
    const bool kept =
        keep &&
        ((fflush(file->out) == 0 && !ferror(file->out) && (!file->path || give_name(file))) ||
         cannot_write(file->path, err));
    fclose(file->out);
    WIPE(file->buffer);
    if (!kept && file->path)
        unlink(file->temporary);
    return kept;
}
