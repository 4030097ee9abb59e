/* pcscd has its folder, its pid file and its USB drivers compiled in, with no option to leave them
 * alone. A seccomp filter stands in for one: it needs no privilege, and unlike a namespace it is
 * allowed in containers. It steers a program that we trust, and is no sandbox. */
#include "sim/transport/reader/confine.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "base/bytes.h"

#define LOAD(offset) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, (offset))
#define LOAD_CALL LOAD(offsetof(struct seccomp_data, nr))
#define LOAD_ARGUMENT(n)                                                                           \
    LOAD(offsetof(struct seccomp_data, args[n]) + (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 4 : 0))
#define RETURN(action) BPF_STMT(BPF_RET | BPF_K, (action))

/* The call does nothing, and fails with `error`; or with 0, returns 0. */
#define ANSWER(call, error)                                                                        \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (call), 0, 1), RETURN(SECCOMP_RET_ERRNO | (error))

#define FORBID_CREATING(call, flags_argument)                                                      \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (call), 0, 4), LOAD_ARGUMENT(flags_argument),              \
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, O_CREAT, 0, 1), RETURN(SECCOMP_RET_ERRNO | EACCES),   \
        RETURN(SECCOMP_RET_ALLOW)

bool confine_for_pcscd(void)
{
    struct sock_filter rules[] = {
        LOAD_CALL,
        /* It gives up unless /run/pcscd exists or can be made, though it will not use it. */
        ANSWER(SYS_mkdirat, EEXIST),
        ANSWER(SYS_fchmodat, EPERM),
        /* The pid file is neither written nor removed, and the system's socket stays. */
        FORBID_CREATING(SYS_openat, 2),
        ANSWER(SYS_unlinkat, EACCES),
#ifdef SYS_bind
        ANSWER(SYS_bind, EACCES),
#endif
        /* Every folder looks empty, so it finds no USB driver and leaves USB alone. */
        ANSWER(SYS_getdents64, 0),
#ifdef SYS_open /* the older calls, on architectures that have them */
        ANSWER(SYS_mkdir, EEXIST),
        ANSWER(SYS_chmod, EPERM),
        FORBID_CREATING(SYS_open, 1),
        ANSWER(SYS_unlink, EACCES),
        ANSWER(SYS_getdents, 0),
#endif
        RETURN(SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog filter = {COUNT_OF(rules), rules};
    return prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0 &&
           prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter) == 0;
}
