#include "sim/script/update.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/fcp.h"
#include "sim/script/files.h"
#include "sim/script/value.h"
#include "sim/script/writes.h"

/* Nothing is sent after a refusal. An object's blocks but the last are answered with a warning. */
static bool send(void *context, uint32_t header, bytes_t data, struct vusim_error *err)
{
    struct session *session = context;
    const bool goes_on = header == command_header(CLA_UICC, INS_SET_DATA, 0, NEXT_BLOCK)
                             ? sw_completed(session->outcome.sw)
                             : session_succeeded(session);
    return !goes_on || session_send(session, header, data, LE_NONE, NULL, err);
}

static bool delete_other_objects(struct session *session, const struct writes *writes, bytes_t kept,
                                 struct vusim_error *err)
{
    bytes_t tags, value;
    uint32_t tag = 0;
    bool ok = files_list_tags(session, &tags, err);
    for (bytes_t rest = tags; ok && session_succeeded(session) && tlv_take_tag(&rest, &tag);
         tags = rest)
        ok = tlv_find(kept, tag, &value) ||
             writes_put_object(writes, bytes_slice(tags, 0, tags.len - rest.len), err);
    session->data.len = 0;
    return ok;
}

static bool write_content(struct session *session, const struct writes *writes, bytes_t content,
                          bool is_whole, struct vusim_error *err)
{
    return writes_check(writes, content, err) &&
           (!is_whole || writes->type != FILE_BER_TLV ||
            delete_other_objects(session, writes, content, err)) &&
           writes_put(writes, content, err);
}

/* A transparent file keeps the fields that the value leaves out, so it is read first. */
static bool write_value(struct session *session, const struct catalog_entry *entry,
                        const char *value, const struct writes *writes, struct vusim_error *err)
{
    if (writes->type == FILE_TRANSPARENT && !files_read_binary(session, writes->shape.size, err))
        return false;
    if (!session_succeeded(session))
        return true;
    struct writer content = writer_on(malloc(FILE_SIZE_MAX), FILE_SIZE_MAX);
    if (!content.data)
        return out_of_memory(err);
    bool ok =
        value_encode(entry, value, writer_bytes(&session->data), writes->shape, &content, err);
    secret_wipe(session->data.data, session->data.len);
    session->data.len = 0;
    ok = ok && write_content(session, writes, writer_bytes(&content), true, err);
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
    const struct writes writes = {
        file.type, {size, file_has_records(&file) ? file.record_len : 0}, send, session};
    return *statement->value ? write_value(session, session->file, statement->value, &writes, err)
                             : write_content(session, &writes, statement->content, false, err);
}
