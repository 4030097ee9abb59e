#include "sim/transport/reader/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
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

/* An exec that works closes `report`; one that fails writes its errno there. */
static _Noreturn void become(char *const *words, const sigset_t *mask, pid_t parent, int report)
{
    prctl(PR_SET_PDEATHSIG, (long)SIGKILL);
    if (getppid() != parent)
        _exit(STATUS_CANNOT_RUN);
    signal(SIGXFSZ, SIG_DFL); /* which this program ignores for its own sake */
    pthread_sigmask(SIG_SETMASK, mask, NULL);
    execvp(words[0], words);
    const int error = errno;
    _exit(write(report, &error, sizeof error) > 0 ? status_for(error) : STATUS_CANNOT_RUN);
}

static pid_t start(char *const *words, const sigset_t *mask, struct vusim_error *err)
{
    int ends[2] = {-1, -1};
    const pid_t parent = getpid();
    const pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0)
        become(words, mask, parent, ends[1]);
    int error = child < 0 ? errno : 0;
    close(ends[1]);
    if (child < 0 || TEMP_FAILURE_RETRY(read(ends[0], &error, sizeof error)) > 0)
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
        if (WIFEXITED(status))
            return WEXITSTATUS(status);
        if (WIFSIGNALED(status))
            return STATUS_SIGNALLED + WTERMSIG(status);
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

    const pid_t child = start(words, &before, err);
    const int status = child < 0 ? STATUS_CANNOT_RUN : wait_for(child, &awaited);

    /* Those that are pending were meant for the child. */
    while (sigtimedwait(&awaited, NULL, &(struct timespec){0}) > 0)
        continue;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return status;
}
