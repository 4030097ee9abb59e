#include "sim/cards/store/header.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/writer.h"

enum {
    AT_PAGE_SIZE = 16,
    AT_USER_VERSION = 60,
    AT_APPLICATION_ID = 68,
    PAGE_SIZE_MAX = 65536, /* coded as 1 */
};

/* A URI, so that no file's name is taken for one, or for ":memory:". */
int open_sqlite(const char *path, const char *parameters, sqlite3 **sql)
{
    char uri[3 * PATH_MAX + 64];
    struct writer w = WRITER_ON(uri);
    put_text(&w, "file:");
    for (const char *c = path; *c; c++) {
        put_byte(&w, '%');
        put_hex(&w, bytes_at(c, 1), HEX_UPPER);
    }
    put_byte(&w, '?');
    put_text(&w, parameters);
    return sqlite3_open_v2(writer_text(&w), sql,
                           SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, NULL);
}

static struct header parse(bytes_t bytes)
{
    static const char magic[16] = "SQLite format 3";
    const uint32_t page_size = (uint32_t)bytes_number(bytes_slice(bytes, AT_PAGE_SIZE, 2));
    return (struct header){
        .is_sqlite = bytes_start_with(bytes, bytes_at(magic, sizeof magic)),
        .page_size = page_size == 1 ? PAGE_SIZE_MAX : page_size,
        .application_id = (uint32_t)bytes_number(bytes_slice(bytes, AT_APPLICATION_ID, 4)),
        .user_version = (int32_t)bytes_number(bytes_slice(bytes, AT_USER_VERSION, 4)),
    };
}

/* It goes through SQLite, which keeps a descriptor open for as long as closing it would drop the
 * locks of another connection in this process. */
bool header_read(const char *path, struct header *header)
{
    uint8_t bytes[HEADER_LEN] = {0};
    sqlite3 *sql = NULL;
    sqlite3_file *file = NULL;
    int code = open_sqlite(path, "mode=ro", &sql);
    if (code == SQLITE_OK)
        code = sqlite3_file_control(sql, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    if (code == SQLITE_OK)
        code = file && file->pMethods ? file->pMethods->xRead(file, bytes, HEADER_LEN, 0)
                                      : SQLITE_CANTOPEN;
    const int cause = sql ? sqlite3_system_errno(sql) : ENOMEM;
    sqlite3_close(sql);
    *header = parse(BYTES_OF(bytes));
    errno = cause ? cause : EIO;
    return code == SQLITE_OK || code == SQLITE_IOERR_SHORT_READ;
}

bool store_recognise(const char *path)
{
    char real[PATH_MAX];
    struct stat st;
    struct header header;
    return realpath(path, real) && stat(real, &st) == 0 && S_ISREG(st.st_mode) &&
           header_read(real, &header) && header.is_sqlite;
}
