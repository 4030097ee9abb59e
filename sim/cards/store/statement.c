#include "sim/cards/store/statement.h"

bytes_t column_bytes(sqlite3_stmt *statement, int column)
{
    const void *data = sqlite3_column_blob(statement, column);
    return data ? bytes_at(data, (size_t)sqlite3_column_bytes(statement, column)) : NO_BYTES;
}

struct row column_row(sqlite3_stmt *statement)
{
    return (struct row){.id = sqlite3_column_int64(statement, 0),
                        .files = column_bytes(statement, 2),
                        .image = sqlite3_column_int64(statement, 3),
                        .imsi = column_bytes(statement, 4)};
}

/* SQLite takes a null pointer for NULL, not for an empty blob. */
void bind_blob(sqlite3_stmt *statement, int index, bytes_t blob)
{
    sqlite3_bind_blob(statement, index, blob.len ? (const void *)blob.data : "", (int)blob.len,
                      SQLITE_STATIC);
}

void bind_text(sqlite3_stmt *statement, int index, bytes_t text)
{
    sqlite3_bind_text(statement, index, text.len ? (const char *)text.data : NULL, (int)text.len,
                      SQLITE_STATIC);
}

void bind_row(sqlite3_stmt *statement, const struct row *row,
              const uint8_t checksum[ROW_CHECKSUM_LEN])
{
    const int count = sqlite3_bind_parameter_count(statement);
    sqlite3_bind_int64(statement, 1, row->id);
    bind_blob(statement, 2, bytes_at(checksum, ROW_CHECKSUM_LEN));
    if (count >= 3)
        bind_blob(statement, 3, row->files);
    if (count >= 5) {
        sqlite3_bind_int64(statement, 4, row->image);
        bind_text(statement, 5, row->imsi);
    }
}

int put_row(sqlite3_stmt *statement, const struct row *row)
{
    uint8_t checksum[ROW_CHECKSUM_LEN];
    if (!row_checksum(row, checksum))
        return SQLITE_NOMEM;
    bind_row(statement, row, checksum);
    const int code = sqlite3_step(statement);
    statement_end(statement);
    return code;
}

void statement_end(sqlite3_stmt *statement)
{
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
}
