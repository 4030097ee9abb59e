#include "sim/transport/reader/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/bytes.h"

enum {
    STATUS_CANNOT_RUN = 126,
    STATUS_NOT_FOUND = 127,
    STATUS_SIGNALLED = 128,
};

static const int awaited_signals[] = {SIGCHLD, SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGUSR1,
                                      SIGUSR2, SIGALRM, SIGTSTP, SIGCONT, SIGWINCH};

static int status_for(int error)
{
    return error == ENOENT || error == ENOTDIR ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
}

struct launch {
    char *const *words, *const *environment;
    const sigset_t *mask;
    int output; /* -1 in the foreground */
};

/* An exec that works closes `report`; one that fails writes its errno there. */
static _Noreturn void become(const struct launch *launch, pid_t parent, int report)
{
    prctl(PR_SET_PDEATHSIG, (long)SIGKILL);
    if (getppid() != parent)
        _exit(STATUS_CANNOT_RUN);
    signal(SIGXFSZ, SIG_DFL); /* which this program ignores for its own sake */
    pthread_sigmask(SIG_SETMASK, launch->mask, NULL);
    if (launch->output < 0 || (setpgid(0, 0) == 0 && dup2(launch->output, STDOUT_FILENO) >= 0 &&
                               dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0))
        execvpe(launch->words[0], launch->words, launch->environment);
    const int error = errno;
    _exit(write(report, &error, sizeof error) > 0 ? status_for(error) : STATUS_CANNOT_RUN);
}

/* `started` is false too where there is a child, which could not become the program. */
static pid_t start(const struct launch *launch, bool *started, struct vusim_error *err)
{
    char *const *words = launch->words;
    int ends[2] = {-1, -1};
    const pid_t parent = getpid();
    const pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0)
        become(launch, parent, ends[1]);
    int error = child < 0 ? errno : 0;
    close(ends[1]);
    *started = child > 0 && TEMP_FAILURE_RETRY(read(ends[0], &error, sizeof error)) <= 0;
    if (!*started)
        error_set(err, VUSIM_ENVIRONMENT, "%s: %s", words[0],
                  error == ENOENT && !strchr(words[0], '/') ? "command not found"
                                                            : strerror(error));
    close(ends[0]);
    return child;
}

/* The shell waits for us and not for the child, so it must see us stop. */
static void stop_too(pid_t child)
{
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    raise(SIGTSTP);
    pthread_sigmask(SIG_UNBLOCK, &stop, NULL);
    pthread_sigmask(SIG_BLOCK, &stop, NULL);
    kill(child, SIGCONT);
}

/* What the terminal sends has reached the child too, but for a hang-up, which goes to the leader
 * of the session alone. */
static bool missed_the_child(const siginfo_t *signal, pid_t child)
{
    const int number = signal->si_signo;
    if (signal->si_code != SI_KERNEL)
        return signal->si_pid != child;
    return number == SIGALRM || ((number == SIGHUP || number == SIGCONT) && getsid(0) == getpid());
}

static int shell_status(int status)
{
    return WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status);
}

static int wait_for(pid_t child, const sigset_t *awaited)
{
    bool asked_to_stop = false;
    for (;;) {
        siginfo_t signal;
        if (sigwaitinfo(awaited, &signal) < 0)
            continue;
        if (signal.si_signo != SIGCHLD && missed_the_child(&signal, child))
            kill(child, signal.si_signo);
        if (signal.si_signo == SIGTSTP || signal.si_signo == SIGCONT)
            asked_to_stop = signal.si_signo == SIGTSTP;

        int status = 0;
        if (waitpid(child, &status, WNOHANG | WUNTRACED) != child)
            continue;
        if (!WIFSTOPPED(status))
            return shell_status(status);
        /* Whoever stops the child alone, with SIGSTOP, will continue it alone. */
        if (asked_to_stop || WSTOPSIG(status) == SIGTSTP)
            stop_too(child);
    }
}

int child_run(char *const *words, struct vusim_error *err)
{
    sigset_t awaited;
    sigset_t before;
    sigemptyset(&awaited);
    for (size_t i = 0; i < COUNT_OF(awaited_signals); i++)
        sigaddset(&awaited, awaited_signals[i]);
    signal(SIGCHLD, SIG_DFL); /* if it came to us ignored, there would be no status to wait for */
    pthread_sigmask(SIG_BLOCK, &awaited, &before);

    bool started = false;
    const pid_t child = start(&(struct launch){words, environ, &before, -1}, &started, err);
    const int status = child < 0 ? STATUS_CANNOT_RUN : wait_for(child, &awaited);

    /* Those that are pending were meant for the child. */
    while (sigtimedwait(&awaited, NULL, &(struct timespec){0}) > 0)
        continue;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return status;
}

static bool is_among(const char *variable, char *const *settings)
{
    while (*settings && strncmp(*settings, variable, strcspn(*settings, "=") + 1) != 0)
        settings++;
    return *settings != NULL;
}

bool child_start(struct child *child, char *const *words, char *const *settings, int output,
                 struct vusim_error *err)
{
    size_t own = 0, inherited = 0;
    while (settings[own])
        own++;
    while (environ[inherited])
        inherited++;
    char **environment = calloc(own + inherited + 1, sizeof *environment);
    if (!environment)
        return out_of_memory(err);
    memcpy(environment, settings, own * sizeof *environment);
    for (size_t i = 0; i < inherited; i++)
        if (!is_among(environ[i], settings))
            environment[own++] = environ[i];
    sigset_t none;
    sigemptyset(&none);
    signal(SIGCHLD, SIG_DFL);
    prctl(PR_SET_CHILD_SUBREAPER, 1L); /* to learn of the end of what it leaves behind */
    bool started = false;
    const pid_t pid = start(&(struct launch){words, environment, &none, output}, &started, err);
    free(environment);
    if (pid > 0 && !started)
        waitpid(pid, NULL, 0);
    *child = (struct child){started ? pid : 0};
    return started;
}

static bool reap(struct child *child, int options)
{
    int status = 0;
    for (pid_t ended = 0;
         child->pid > 0 && (ended = waitpid(-child->pid, &status, options)) != 0;) {
        if (ended == child->pid)
            *child = (struct child){ended, true, shell_status(status)};
        else if (ended < 0 && errno != EINTR)
            child->pid = 0;
    }
    return child->pid == 0;
}

bool child_reap(struct child *child)
{
    return reap(child, WNOHANG);
}

void child_kill(struct child *child)
{
    if (child->pid > 0 && kill(-child->pid, SIGKILL) == 0)
        reap(child, 0);
}
