/* Puts a report into its file. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/lab/conform/report.h"

static bool cannot_write(const char *path, struct vusim_error *err)
{
    return environment_failed(err, "%s: cannot write the report: %s", path, strerror(errno));
}

static bool may_replace(const char *path, struct vusim_error *err)
{
    FILE *file = fopen(path, "r+e");
    if (!file)
        return cannot_write(path, err);
    const int first = fgetc(file);
    fclose(file);
    return first == EOF || first == '<' ||
           bad_input(err, "%s: exists and is not a report, so it is not overwritten", path);
}

static bool print_and_close(FILE *out, report_printer *print, const struct conform_report *report)
{
    if (!out)
        return false;
    print(out, report);
    const bool written = !ferror(out);
    return fclose(out) == 0 && written;
}

bool conform_report_save(const char *path, report_printer *print,
                         const struct conform_report *report, struct vusim_error *err)
{
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return print_and_close(fopen(path, "we"), print, report) || cannot_write(path, err);
    if (exists && !may_replace(path, err))
        return false;

    char resolved[PATH_MAX];
    char draft[PATH_MAX + 32];
    const char *target = exists && realpath(path, resolved) ? resolved : path;
    snprintf(draft, sizeof draft, "%s.%ld.tmp", target, (long)getpid());
    FILE *out = fopen(draft, "wxe");
    if (!out)
        return cannot_write(path, err);
    if (exists)
        fchmod(fileno(out), status.st_mode & ACCESSPERMS);
    if (print_and_close(out, print, report) && rename(draft, target) == 0)
        return true;
    cannot_write(path, err);
    unlink(draft);
    return false;
}
