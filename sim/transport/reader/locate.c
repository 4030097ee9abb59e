#include "sim/transport/reader/locate.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/bytes.h"
#include "sim/transport/reader/paths.h"

#define DRIVER "libifdvusim.so"

static bool is_file(const char *path, int use)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, use) == 0;
}

static bool search(const char *folders, char program[PATH_MAX])
{
    while (folders && *folders) {
        const size_t len = strcspn(folders, ":");
        snprintf(program, PATH_MAX, "%.*s/pcscd", (int)len, folders);
        if (folders[0] == '/' && is_file(program, X_OK))
            return true;
        folders += len + (folders[len] == ':');
    }
    return false;
}

static bool find_program(char program[PATH_MAX], struct vusim_error *err)
{
    return search(getenv("PATH"), program) ||
           search("/usr/local/sbin:/usr/sbin:/sbin:/usr/bin", program) ||
           environment_failed(err, "pcscd is not on PATH or in sbin; install the package pcscd");
}

static bool find_driver(char driver[PATH_MAX], struct vusim_error *err)
{
    const char *given = getenv("VUSIM_DRIVER");
    if (given && *given)
        return realpath(given, driver) ||
               environment_failed(err, "VUSIM_DRIVER: %s: %s", given, strerror(errno));

    /* In a build tree; in the program's prefix, wherever that now is; where it was installed. */
    static const char *const folders[] = {"sim/transport/reader", DRIVER_FROM_BINDIR,
                                          DRIVER_FOLDER};
    char self[PATH_MAX];
    const char *home = realpath("/proc/self/exe", self) ? dirname(self) : "";
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        snprintf(driver, PATH_MAX, "%s/%s/" DRIVER, folders[i][0] == '/' ? "" : home, folders[i]);
        if (is_file(driver, R_OK))
            return true;
    }
    return environment_failed(
        err, "cannot find " DRIVER " near %s or in " DRIVER_FOLDER "; set VUSIM_DRIVER to its path",
        home);
}

/* pcscd 2 asks polkit about each client unless told not to, and pcscd 1 refuses the option. */
static bool offers_polkit_option(char *program)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    char *const words[] = {program, (char[]){"--help"}, NULL};
    pid_t pid = 0;
    const bool started = posix_spawn(&pid, program, &actions, NULL, words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);

    char help[8192] = "";
    size_t len = 0;
    ssize_t got = 0;
    while ((got = TEMP_FAILURE_RETRY(read(ends[0], help + len, sizeof help - 1 - len))) > 0)
        len += (size_t)got;
    close(ends[0]);
    if (started)
        TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
    return strstr(help, "--disable-polkit") != NULL;
}

bool locate_pcscd_parts(struct pcscd_parts *parts, struct vusim_error *err)
{
    if (!find_program(parts->program, err) || !find_driver(parts->driver, err))
        return false;
    parts->has_polkit_option = offers_polkit_option(parts->program);
    return true;
}
