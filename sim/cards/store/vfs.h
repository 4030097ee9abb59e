/* SQLite on an open file that has no name, which its own file layer cannot do. */
#ifndef SIM_CARDS_STORE_VFS_H
#define SIM_CARDS_STORE_VFS_H

#include <sqlite3.h>

/* As sqlite3_open(), without journal or locks. The descriptor stays the caller's, to sync and to
 * close. */
int vfs_open(int fd, sqlite3 **sql);
/* Use it for sqlite3_close(), also after a failure. Nothing can be rolled back. */
void vfs_close(sqlite3 *sql);
/* The errno of the last read or write that failed, or 0. */
int vfs_errno(sqlite3 *sql);

#endif
