#include "sim/script/update.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/fcp.h"
#include "sim/script/files.h"

#include "sim/script/value.h"

enum {
    BLOCK_MAX = 255
};

static bool send(struct session *session, uint8_t cla, uint8_t ins, size_t p1_p2, bytes_t data,
                 struct vusim_error *err)
{
    return session_send(session, command_header(cla, ins, 0, p1_p2), data, LE_NONE, NULL, err);
}

static bool write_binary(struct session *session, bytes_t content, struct vusim_error *err)
{
    if (content.len > OFFSET_LIMIT)
        return bad_input(err, "UPDATE BINARY cannot reach past %d bytes", OFFSET_LIMIT);
    for (size_t at = 0; at < content.len && session_succeeded(session); at += BLOCK_MAX)
        if (!send(session, CLA_ISO, INS_UPDATE_BINARY, at, bytes_slice(content, at, BLOCK_MAX),
                  err))
            return false;
    return true;
}

/* A cyclic file takes only a new first record (TS 102 221 11.1.6), so its last is written first. */
static bool write_records(struct session *session, const struct file *file, bytes_t content,
                          struct vusim_error *err)
{
    const size_t len = file->record_len, count = (content.len + len - 1) / len;
    const bool cyclic = file->type == FILE_CYCLIC;
    if (count > 1 && content.len % len != 0)
        return bad_input(err, "%zu bytes are not whole records of %zu bytes; nothing was written",
                         content.len, len);
    uint8_t record[BLOCK_MAX];
    bool ok = true;
    for (size_t i = 0; ok && i < count && session_succeeded(session); i++) {
        memset(record, 0xFF, len);
        bytes_copy(record, bytes_slice(content, (cyclic ? count - 1 - i : i) * len, len));
        ok =
            send(session, CLA_ISO, INS_UPDATE_RECORD,
                 cyclic ? MODE_PREVIOUS : (i + 1) << 8 | MODE_ABSOLUTE, bytes_at(record, len), err);
    }
    WIPE(record);
    return ok;
}

/* TS 102 221 11.3.2; a tag alone deletes its object. */
static bool set_data(struct session *session, bytes_t object, struct vusim_error *err)
{
    for (size_t at = 0; at < object.len && (at == 0 || sw_completed(session->outcome.sw));
         at += BLOCK_MAX)
        if (!send(session, CLA_UICC, INS_SET_DATA, at == 0 ? FIRST_BLOCK : NEXT_BLOCK,
                  bytes_slice(object, at, BLOCK_MAX), err))
            return false;
    return true;
}

static bool delete_other_objects(struct session *session, bytes_t kept, struct vusim_error *err)
{
    bytes_t tags, value;
    uint32_t tag = 0;
    bool ok = files_list_tags(session, &tags, err);
    for (bytes_t rest = tags; ok && session_succeeded(session) && tlv_take_tag(&rest, &tag);
         tags = rest)
        ok = tlv_find(kept, tag, &value) ||
             set_data(session, bytes_slice(tags, 0, tags.len - rest.len), err);
    session->data.len = 0;
    return ok;
}

static bool write_objects(struct session *session, bytes_t content, bool is_whole,
                          struct vusim_error *err)
{
    struct tlv object;
    enum tlv_result result = TLV_FOUND;
    for (bytes_t rest = content; result == TLV_FOUND;)
        result = tlv_next(&rest, &object);
    if (result == TLV_MALFORMED)
        return bad_input(err, "this file holds BER-TLV objects, and the hex is not a run of whole "
                              "ones; nothing was written");
    bool ok = !is_whole || delete_other_objects(session, content, err);
    while (ok && session_succeeded(session) && tlv_next(&content, &object) == TLV_FOUND)
        ok = set_data(session, object.whole, err);
    return ok;
}

static bool write_content(struct session *session, const struct file *file, size_t size,
                          bytes_t content, bool is_whole, struct vusim_error *err)
{
    if (file->type == FILE_BER_TLV)
        return write_objects(session, content, is_whole, err);
    if (content.len > size)
        return bad_input(err, "this takes %zu bytes, and the file has %zu; nothing was written",
                         content.len, size);
    return file_has_records(file) ? write_records(session, file, content, err)
                                  : write_binary(session, content, err);
}

/* A transparent file keeps the fields that the value leaves out, so it is read first. */
static bool write_value(struct session *session, const struct catalog_entry *entry,
                        const char *value, const struct file *file, size_t size,
                        struct vusim_error *err)
{
    if (file->type == FILE_TRANSPARENT && !files_read_binary(session, size, err))
        return false;
    if (!session_succeeded(session))
        return true;
    struct writer content = writer_on(malloc(FILE_SIZE_MAX), FILE_SIZE_MAX);
    if (!content.data)
        return out_of_memory(err);
    const struct ef_shape shape = {size, file_has_records(file) ? file->record_len : 0};
    bool ok = value_encode(entry, value, writer_bytes(&session->data), shape, &content, err);
    secret_wipe(session->data.data, session->data.len);
    session->data.len = 0;
    ok = ok && write_content(session, file, size, writer_bytes(&content), true, err);
    secret_wipe(content.data, content.len);
    free(content.data);
    return ok;
}

bool update_file(struct session *session, const struct statement *statement,
                 struct vusim_error *err)
{
    if (!files_select(session, statement->path, NULL, err))
        return false;
    struct file file = {0};
    size_t size = 0;
    const char *problem = fcp_parse(writer_bytes(&session->data), &file, &size);
    session->data.len = 0;
    if (!session_succeeded(session))
        return true;
    if (problem || file.type == FILE_DF)
        return bad_input(err, "%s cannot be updated: %s", statement->path,
                         problem ? problem : "it is a DF");
    if (!*statement->value)
        return write_content(session, &file, size, statement->content, false, err);

    return write_value(session, session->file, statement->value, &file, size, err);
}
