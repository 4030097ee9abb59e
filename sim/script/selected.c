#include "sim/script/selected.h"

#include "base/secret.h"
#include "fs/fcp.h"
#include "sim/script/files.h"

enum {
    BLOCK_MAX = 255
};

static bool send(struct session *session, uint8_t ins, size_t p1_p2, bytes_t data, size_t le,
                 struct vusim_error *err)
{
    return session_send(session, command_header(CLA_ISO, ins, 0, p1_p2), data, le, NULL, err);
}

static bool check_reach(size_t end, size_t size, struct vusim_error *err)
{
    if (end > size)
        return bad_input(err, "this takes %zu bytes, and the file has %zu; nothing was done", end,
                         size);
    return end <= OFFSET_LIMIT || bad_input(err, "an offset cannot pass %d bytes", OFFSET_LIMIT);
}

static bool read_binary(struct session *session, const struct statement *statement, size_t size,
                        struct vusim_error *err)
{
    const size_t start = statement->number;
    const size_t end = statement->count > 0 || start >= size
                           ? start + (statement->count > 0 ? statement->count : 1)
                           : size;
    bool ok = check_reach(end, size, err);
    for (size_t at = start; ok && at < end && session_succeeded(session); at += APDU_DATA_MAX)
        ok = send(session, INS_READ_BINARY, at, NO_BYTES, min_size(end - at, APDU_DATA_MAX), err);
    return ok;
}

static bool update_binary(struct session *session, const struct statement *statement, size_t size,
                          struct vusim_error *err)
{
    const size_t start = statement->number;
    size_t end = start + statement->content.len;
    end = statement->count && end < size ? size : end;
    bool ok = check_reach(end, size, err);
    uint8_t block[BLOCK_MAX];
    for (size_t at = start; ok && at < end && session_succeeded(session); at += BLOCK_MAX) {
        memset(block, 0xFF, sizeof block);
        bytes_copy(block, bytes_slice(statement->content, at - start, BLOCK_MAX));
        ok = send(session, INS_UPDATE_BINARY, at, bytes_at(block, min_size(end - at, BLOCK_MAX)),
                  LE_NONE, err);
    }
    WIPE(block);
    return ok;
}

/* A service past the end of its table is off already. */
static bool set_bit(struct session *session, const struct statement *statement, size_t size,
                    struct vusim_error *err)
{
    const size_t at = statement->number / 8;
    const unsigned mask = 1U << statement->number % 8;
    if (at >= size && !statement->count)
        return true;
    if (!check_reach(at + 1, size, err) || !send(session, INS_READ_BINARY, at, NO_BYTES, 1, err))
        return false;
    if (!session_succeeded(session))
        return true;
    if (session->data.len != 1)
        return environment_failed(err, "the card did not give the one byte that was asked for");
    const unsigned old = session->data.data[0];
    const uint8_t byte = (uint8_t)(statement->count ? old | mask : old & ~mask);
    session->data.len = 0;
    return send(session, INS_UPDATE_BINARY, at, bytes_at(&byte, 1), LE_NONE, err);
}

static bool read_records(struct session *session, const struct statement *statement, size_t len,
                         size_t count, struct vusim_error *err)
{
    const size_t last = statement->count > 0 ? statement->number + statement->count - 1 : count;
    bool ok = true;
    for (size_t number = statement->number;
         ok && number <= min_size(last, UINT8_MAX) && session_succeeded(session); number++)
        ok = send(session, INS_READ_RECORD, number << 8 | MODE_ABSOLUTE, NO_BYTES, len, err);
    return ok;
}

static bool update_record(struct session *session, const struct statement *statement, size_t len,
                          struct vusim_error *err)
{
    if (statement->content.len > len)
        return bad_input(err, "this takes %zu bytes, and a record has %zu; nothing was written",
                         statement->content.len, len);
    uint8_t record[BLOCK_MAX];
    memset(record, 0xFF, sizeof record);
    bytes_copy(record + (statement->count ? len - statement->content.len : 0), statement->content);
    const bool ok = send(session, INS_UPDATE_RECORD, statement->number << 8 | MODE_ABSOLUTE,
                         bytes_at(record, len), LE_NONE, err);
    WIPE(record);
    return ok;
}

static bool work_on_ef(struct session *session, const struct statement *statement,
                       struct vusim_error *err)
{
    struct file file = {0};
    size_t size = 0;
    const char *problem =
        fcp_parse(bytes_at(session->selection.fcp, session->selection.fcp_len), &file, &size);
    const bool on_records =
        statement->kind == STATEMENT_READ_RECORDS || statement->kind == STATEMENT_UPDATE_RECORD;
    if (!problem && (on_records ? !file_has_records(&file) : file.type != FILE_TRANSPARENT))
        problem = on_records ? "it has no records" : "it is no transparent EF";
    if (problem)
        return bad_input(err, "%s is not for %s: %s", statement->word, statement->path, problem);
    switch (statement->kind) {
    case STATEMENT_READ_BINARY:
        return read_binary(session, statement, size, err);
    case STATEMENT_UPDATE_BINARY:
        return update_binary(session, statement, size, err);
    case STATEMENT_READ_RECORDS:
        return read_records(session, statement, file.record_len, size / file.record_len, err);
    case STATEMENT_UPDATE_RECORD:
        return update_record(session, statement, file.record_len, err);
    default:
        return set_bit(session, statement, size, err);
    }
}

bool selected_carry_out(struct session *session, const struct statement *statement,
                        struct vusim_error *err)
{
    session->outcome.sw = SW_OK;
    if (*statement->path && !files_is_selected(session, statement->path)) {
        if (!files_select(session, statement->path, NULL, err))
            return false;
        session->data.len = 0;
    }
    if (!session_succeeded(session))
        return true;
    if (statement->kind != STATEMENT_SEND)
        return work_on_ef(session, statement, err);
    /* It may change the file's state, or select another. */
    session->selection.fcp_len = 0;
    const struct follow_policy policy = {statement->expectation, {true}};
    return session_send(session, (uint32_t)statement->number, statement->content, statement->count,
                        &policy, err);
}
