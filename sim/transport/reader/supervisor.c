#include "sim/transport/reader/supervisor.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/transport/reader/confine.h"
#include "sim/transport/reader/wire.h"

#define CONFIGURATION "reader.conf"
#define DRIVER_LINK "driver.so"

enum {
    LISTENER_FD = 3, /* where socket activation puts it */
    LINE_FD = 4,
    FILE_PATH_MAX = SUPERVISOR_FOLDER_MAX + 16,
};

/* The supervisor's one message. */
struct report {
    struct vusim_error err;
    char folder[SUPERVISOR_FOLDER_MAX];
};

/* Whether reader.conf, which has no quoting, can name it. */
static bool is_plain_path(const char *path)
{
    for (const char *c = path; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("/-._@", *c))
            return false;
    return path[0] == '/' && !strstr(path, ".bundle");
}

static bool make_folder(char folder[SUPERVISOR_FOLDER_MAX], struct vusim_error *err)
{
    const char *const parents[] = {getenv("TMPDIR"), "/tmp", getenv("XDG_RUNTIME_DIR"), "/var/tmp",
                                   "/dev/shm"};
    for (size_t i = 0; i < COUNT_OF(parents); i++)
        if (parents[i] && is_plain_path(parents[i]) &&
            snprintf(folder, SUPERVISOR_FOLDER_MAX, "%s/vusim-XXXXXX", parents[i]) <
                SUPERVISOR_FOLDER_MAX &&
            mkdtemp(folder))
            return true;
    folder[0] = '\0';
    return environment_failed(err, "cannot make a folder for pcscd: %s; set TMPDIR to a short path",
                              strerror(errno));
}

static void remove_folder(const char *folder)
{
    /* A card may still be making its socket. */
    for (int tries = 0; tries < 3 && rmdir(folder) != 0; tries++) {
        DIR *entries = opendir(folder);
        if (!entries)
            return;
        for (const struct dirent *entry = NULL; (entry = readdir(entries));)
            unlinkat(dirfd(entries), entry->d_name, 0);
        closedir(entries);
    }
}

/* The driver is reached through a link, since its own path may hold any character. */
static bool write_configuration(const char *folder, const char *driver, size_t slots)
{
    FILE *file = fopen(CONFIGURATION, "wxe");
    if (!file)
        return false;
    fprintf(file, "FRIENDLYNAME \"" READER_NAME "\"\nDEVICENAME %s:%zu\nLIBPATH %s/%s\n", folder,
            slots, folder, DRIVER_LINK);
    return fclose(file) == 0 && symlink(driver, DRIVER_LINK) == 0;
}

/* Leaves the descriptor at `to`, where it survives an exec. */
static bool move_fd(int fd, int to)
{
    return fd >= 0 && (fd == to ? fcntl(fd, F_SETFD, 0) == 0 : dup2(fd, to) == to && !close(fd));
}

static bool open_pcscd_fds(void)
{
    const struct sockaddr_un address = {AF_UNIX, SUPERVISOR_SOCKET};
    return move_fd(open("/dev/null", O_RDONLY), STDIN_FILENO) &&
           move_fd(open(SUPERVISOR_LOG, O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR), STDOUT_FILENO) &&
           dup2(STDOUT_FILENO, STDERR_FILENO) >= 0 &&
           move_fd(socket(AF_UNIX, SOCK_STREAM, 0), LISTENER_FD) &&
           bind(LISTENER_FD, (const struct sockaddr *)&address, sizeof address) == 0 &&
           listen(LISTENER_FD, SOMAXCONN) == 0;
}

/* What goes wrong here is read from the log. */
static _Noreturn void become_pcscd(struct pcscd_parts parts, const char *folder, pid_t supervisor)
{
    if (prctl(PR_SET_PDEATHSIG, (long)SIGKILL) != 0 || getppid() != supervisor)
        _exit(EXIT_FAILURE);
    /* Only root could harm the system's pcscd without the filter. */
    if (!confine_for_pcscd() && geteuid() == 0) {
        dprintf(STDERR_FILENO, "as root it needs seccomp filters: %s\n", strerror(errno));
        _exit(EXIT_FAILURE);
    }
    char configuration[FILE_PATH_MAX];
    char listen_pid[32];
    char usb_drivers[FILE_PATH_MAX + 32];
    snprintf(configuration, sizeof configuration, "%s/" CONFIGURATION, folder);
    snprintf(listen_pid, sizeof listen_pid, "LISTEN_PID=%d", getpid());
    snprintf(usb_drivers, sizeof usb_drivers, "PCSCLITE_HP_DROPDIR=%s", folder);
    char *const words[] = {parts.program,
                           (char[]){"--foreground"},
                           (char[]){"--critical"},
                           (char[]){"--config"},
                           configuration,
                           parts.has_polkit_option ? (char[]){"--disable-polkit"} : NULL,
                           NULL};
    char *const environment[] = {(char[]){"LISTEN_FDS=1"}, listen_pid, usb_drivers, NULL};

    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
    execve(parts.program, words, environment);
    dprintf(STDERR_FILENO, "%s: %s\n", parts.program, strerror(errno));
    _exit(EXIT_FAILURE);
}

static pid_t start_pcscd(const struct pcscd_parts *parts, size_t slots, struct report *report)
{
    if (!make_folder(report->folder, &report->err))
        return -1;
    const pid_t supervisor = getpid();
    pid_t pcscd = -1;
    if (chmod(report->folder, S_IRWXU) == 0 && chdir(report->folder) == 0 &&
        write_configuration(report->folder, parts->driver, slots) && open_pcscd_fds())
        pcscd = fork();
    if (pcscd == 0)
        become_pcscd(*parts, report->folder, supervisor);
    if (pcscd < 0)
        error_set(&report->err, VUSIM_ENVIRONMENT, "cannot start pcscd in %s: %s", report->folder,
                  strerror(errno));
    /* Should pcscd die, its clients must be refused and not left waiting. */
    close(LISTENER_FD);
    return pcscd;
}

/* Lets go of the terminal, the signals and the files (a store's locks among them) of the parent. */
static bool stand_apart(int line)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, NULL);
    signal(SIGCHLD, SIG_DFL);
    setsid();
    /* Under another name it escapes a killall of vusim. */
    prctl(PR_SET_NAME, "pcsc-supervisor");
    umask(S_IRWXG | S_IRWXO);
    if (!move_fd(line, LINE_FD))
        return false;
    for (int fd = 0; fd < LINE_FD; fd++)
        close(fd);
    closefrom(LINE_FD + 1);
    return fcntl(LINE_FD, F_SETFD, FD_CLOEXEC) == 0;
}

static _Noreturn void keep(int line, const struct pcscd_parts *parts, size_t slots)
{
    if (!stand_apart(line))
        _exit(EXIT_FAILURE);
    struct report report = {0};
    const pid_t pcscd = start_pcscd(parts, slots, &report);
    char nothing = 0;
    if (send(LINE_FD, &report, sizeof report, MSG_NOSIGNAL) > 0)
        TEMP_FAILURE_RETRY(recv(LINE_FD, &nothing, sizeof nothing, 0));
    /* It holds nothing that needs a gentler end. */
    if (pcscd > 0)
        kill(pcscd, SIGKILL);
    remove_folder(report.folder);
    if (pcscd > 0)
        waitpid(pcscd, NULL, 0);
    _exit(EXIT_SUCCESS);
}

bool supervisor_start(struct supervisor *supervisor, const struct pcscd_parts *parts, size_t slots,
                      struct vusim_error *err)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return environment_failed(err, "cannot start pcscd: %s", strerror(errno));
    *supervisor = (struct supervisor){.pid = fork(), .line = ends[0]};
    if (supervisor->pid == 0)
        keep(ends[1], parts, slots);
    const char *cause = supervisor->pid < 0 ? strerror(errno) : "its supervisor died";
    close(ends[1]);

    struct report report = {0};
    if (TEMP_FAILURE_RETRY(recv(supervisor->line, &report, sizeof report, 0)) != sizeof report)
        error_set(&report.err, VUSIM_ENVIRONMENT, "cannot start pcscd: %s", cause);
    memcpy(supervisor->folder, report.folder, sizeof supervisor->folder);
    if (report.err.status == VUSIM_OK)
        return true;
    *err = report.err;
    supervisor_stop(supervisor);
    return false;
}

void supervisor_stop(struct supervisor *supervisor)
{
    /* Unlike a close, this reaches the supervisor though a child of ours has the descriptor too. */
    shutdown(supervisor->line, SHUT_RDWR);
    close(supervisor->line);
    int status = 0;
    if (supervisor->pid > 0 && TEMP_FAILURE_RETRY(waitpid(supervisor->pid, &status, 0)) > 0 &&
        WIFSIGNALED(status))
        remove_folder(supervisor->folder);
}
