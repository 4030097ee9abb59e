#include "sim/cards/store/vfs.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define VFS_NAME "vusim-descriptor"

enum {
    CONTROL_ERRNO = 1000, /* SQLite keeps the opcodes up to 100 for itself */
    SECTOR_SIZE = 4096,
};

struct open_file {
    sqlite3_file base;
    int fd;
    int error;
};

static int fail(sqlite3_file *file, int code)
{
    ((struct open_file *)file)->error = errno;
    return code;
}

static int descriptor(const sqlite3_file *file)
{
    return ((const struct open_file *)file)->fd;
}

/* To SQLite a short read means the end of the file, which pread() shows only by giving nothing. */
static int file_read(sqlite3_file *file, void *data, int len, sqlite3_int64 offset)
{
    for (ssize_t done = 0; done < len;) {
        const ssize_t got =
            pread(descriptor(file), (char *)data + done, (size_t)(len - done), offset + done);
        if (got == 0) {
            memset((char *)data + done, 0, (size_t)(len - done));
            return SQLITE_IOERR_SHORT_READ;
        }
        if (got > 0)
            done += got;
        else if (errno != EINTR)
            return fail(file, SQLITE_IOERR_READ);
    }
    return SQLITE_OK;
}

static int file_write(sqlite3_file *file, const void *data, int len, sqlite3_int64 offset)
{
    for (ssize_t done = 0; done < len;) {
        errno = ENOSPC; /* for a write of nothing, which sets none */
        const ssize_t put = pwrite(descriptor(file), (const char *)data + done,
                                   (size_t)(len - done), offset + done);
        if (put > 0)
            done += put;
        else if (errno != EINTR)
            return fail(file, errno == ENOSPC ? SQLITE_FULL : SQLITE_IOERR_WRITE);
    }
    return SQLITE_OK;
}

static int file_truncate(sqlite3_file *file, sqlite3_int64 size)
{
    return ftruncate(descriptor(file), size) == 0 ? SQLITE_OK : fail(file, SQLITE_IOERR_TRUNCATE);
}

static int file_size(sqlite3_file *file, sqlite3_int64 *size)
{
    struct stat st;
    if (fstat(descriptor(file), &st) != 0)
        return fail(file, SQLITE_IOERR_FSTAT);
    *size = st.st_size;
    return SQLITE_OK;
}

static int file_sector_size(sqlite3_file *file)
{
    (void)file;
    return SECTOR_SIZE;
}

/* Success and no special abilities are both 0. */
static int file_zero(sqlite3_file *file)
{
    (void)file;
    return 0;
}

static int file_ignore(sqlite3_file *file, int level)
{
    (void)level;
    return file_zero(file);
}

static int file_is_reserved(sqlite3_file *file, int *reserved)
{
    *reserved = 0;
    return file_zero(file);
}

static int file_control(sqlite3_file *file, int operation, void *argument)
{
    if (operation != CONTROL_ERRNO)
        return SQLITE_NOTFOUND;
    *(int *)argument = ((struct open_file *)file)->error;
    return SQLITE_OK;
}

static const sqlite3_io_methods methods = {
    .iVersion = 1,
    .xClose = file_zero,
    .xRead = file_read,
    .xWrite = file_write,
    .xTruncate = file_truncate,
    .xSync = file_ignore,
    .xFileSize = file_size,
    .xLock = file_ignore,
    .xUnlock = file_ignore,
    .xCheckReservedLock = file_is_reserved,
    .xFileControl = file_control,
    .xSectorSize = file_sector_size,
    .xDeviceCharacteristics = file_zero,
};

/* A file's name is its descriptor's number. */
static int open_by_number(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                          int *given_flags)
{
    (void)vfs;
    file->pMethods = NULL;
    if (!(flags & SQLITE_OPEN_MAIN_DB))
        return SQLITE_CANTOPEN;
    *(struct open_file *)file = (struct open_file){{&methods}, (int)strtol(name, NULL, 10), 0};
    if (given_flags)
        *given_flags = flags;
    return SQLITE_OK;
}

static int keep_name(sqlite3_vfs *vfs, const char *name, int size, char *full)
{
    (void)vfs;
    return snprintf(full, (size_t)size, "%s", name) < size ? SQLITE_OK : SQLITE_CANTOPEN;
}

static int find_no_side_file(sqlite3_vfs *vfs, const char *name, int flags, int *found)
{
    (void)vfs, (void)name, (void)flags;
    *found = 0;
    return SQLITE_OK;
}

/* The usual one would take "7-journal" for a file in the current folder. */
static int delete_no_side_file(sqlite3_vfs *vfs, const char *name, int sync_folder)
{
    (void)vfs, (void)name, (void)sync_folder;
    return SQLITE_OK;
}

static void register_vfs(void)
{
    static sqlite3_vfs vfs;
    const sqlite3_vfs *usual = sqlite3_vfs_find(NULL);
    if (!usual)
        return;
    vfs = *usual;
    vfs.zName = VFS_NAME;
    vfs.szOsFile = sizeof(struct open_file);
    vfs.xOpen = open_by_number;
    vfs.xFullPathname = keep_name;
    vfs.xDelete = delete_no_side_file;
    vfs.xAccess = find_no_side_file;
    sqlite3_vfs_register(&vfs, 0);
}

int vfs_open(int fd, sqlite3 **sql)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, register_vfs);
    char name[16];
    snprintf(name, sizeof name, "%d", fd);
    const int code =
        sqlite3_open_v2(name, sql, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, VFS_NAME);
    if (code != SQLITE_OK)
        return code;
    return sqlite3_exec(*sql, "PRAGMA journal_mode = OFF; PRAGMA temp_store = MEMORY", NULL, NULL,
                        NULL);
}

/* Closing would roll back, which without a journal is undefined. */
void vfs_close(sqlite3 *sql)
{
    if (sql && !sqlite3_get_autocommit(sql))
        sqlite3_exec(sql, "COMMIT", NULL, NULL, NULL);
    sqlite3_close(sql);
}

int vfs_errno(sqlite3 *sql)
{
    int error = 0;
    if (sql)
        sqlite3_file_control(sql, "main", CONTROL_ERRNO, &error);
    return error;
}
