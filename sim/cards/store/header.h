/* A store's file before SQLite interprets it: how to open it, and its first bytes. */
#ifndef SIM_CARDS_STORE_HEADER_H
#define SIM_CARDS_STORE_HEADER_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    HEADER_LEN = 100
};

/* From SQLite's "Database File Format", 1.3. */
struct header {
    bool is_sqlite;
    uint32_t page_size, application_id;
    int32_t user_version;
};

/* As sqlite3_open(), of an existing file, with a URI's `parameters`. */
int open_sqlite(const char *path, const char *parameters, sqlite3 **sql);

/* A file that is too short reads as if zeros followed. On failure see errno. */
bool header_read(const char *path, struct header *header);

/* Whether `path` is a regular file that starts as an SQLite database does. */
bool store_recognise(const char *path);

#endif
