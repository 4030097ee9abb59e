/* Bytes and rows, into SQLite's statements and out of them. */
#ifndef SIM_CARDS_STORE_STATEMENT_H
#define SIM_CARDS_STORE_STATEMENT_H

#include <sqlite3.h>

#include "sim/cards/store/row.h"

/* The results last as the statement's row does. A row's columns are in the order of `cards`. */
bytes_t column_bytes(sqlite3_stmt *statement, int column);
struct row column_row(sqlite3_stmt *statement);

/* The bytes must last until the bindings are cleared. No text is NULL. */
void bind_blob(sqlite3_stmt *statement, int index, bytes_t blob);
void bind_text(sqlite3_stmt *statement, int index, bytes_t text);
/* Binds ?1 to ?5 in the order of `cards`, or as many of them as the statement has. */
void bind_row(sqlite3_stmt *statement, const struct row *row,
              const uint8_t checksum[ROW_CHECKSUM_LEN]);
/* Runs a statement that takes a row and its checksum. Returns SQLITE_DONE, or what went wrong. */
int put_row(sqlite3_stmt *statement, const struct row *row);

/* Readies a statement for its next use, which also ends its transaction. */
void statement_end(sqlite3_stmt *statement);

#endif
