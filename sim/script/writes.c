#include "sim/script/writes.h"

#include "apdu/tlv.h"
#include "base/secret.h"
#include "sim/script/files.h"

enum {
    BLOCK_MAX = 255
};

static bool check_objects(bytes_t content, struct vusim_error *err)
{
    struct tlv object;
    enum tlv_result result = TLV_FOUND;
    while (result == TLV_FOUND)
        result = tlv_next(&content, &object);
    return result == TLV_END || bad_input(err, "this file holds BER-TLV objects, and the hex is "
                                               "not a run of whole ones; nothing was written");
}

bool writes_check(const struct writes *writes, bytes_t content, struct vusim_error *err)
{
    const size_t record_len = writes->shape.record_len;
    if (writes->type == FILE_BER_TLV)
        return check_objects(content, err);
    if (content.len > writes->shape.size)
        return bad_input(err, "this takes %zu bytes, and the file has %zu; nothing was written",
                         content.len, writes->shape.size);
    if (record_len == 0)
        return content.len <= OFFSET_LIMIT ||
               bad_input(err, "UPDATE BINARY cannot reach past %d bytes", OFFSET_LIMIT);
    return content.len <= record_len || content.len % record_len == 0 ||
           bad_input(err, "%zu bytes are not whole records of %zu bytes; nothing was written",
                     content.len, record_len);
}

static bool put_binary(const struct writes *writes, bytes_t content, struct vusim_error *err)
{
    for (size_t at = 0; at < content.len; at += BLOCK_MAX)
        if (!writes->take(writes->context, command_header(CLA_ISO, INS_UPDATE_BINARY, 0, at),
                          bytes_slice(content, at, BLOCK_MAX), err))
            return false;
    return true;
}

/* A cyclic file takes only a new first record (TS 102 221 11.1.6), so its last is written first. */
static bool put_records(const struct writes *writes, bytes_t content, struct vusim_error *err)
{
    const size_t len = writes->shape.record_len, count = (content.len + len - 1) / len;
    const bool is_cyclic = writes->type == FILE_CYCLIC;
    uint8_t record[BLOCK_MAX];
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        memset(record, 0xFF, len);
        bytes_copy(record, bytes_slice(content, (is_cyclic ? count - 1 - i : i) * len, len));
        ok = writes->take(writes->context,
                          command_header(CLA_ISO, INS_UPDATE_RECORD, is_cyclic ? 0 : i + 1,
                                         is_cyclic ? MODE_PREVIOUS : MODE_ABSOLUTE),
                          bytes_at(record, len), err);
    }
    WIPE(record);
    return ok;
}

/* TS 102 221 11.3.2 */
bool writes_put_object(const struct writes *writes, bytes_t object, struct vusim_error *err)
{
    for (size_t at = 0; at < object.len; at += BLOCK_MAX)
        if (!writes->take(
                writes->context,
                command_header(CLA_UICC, INS_SET_DATA, 0, at == 0 ? FIRST_BLOCK : NEXT_BLOCK),
                bytes_slice(object, at, BLOCK_MAX), err))
            return false;
    return true;
}

bool writes_put(const struct writes *writes, bytes_t content, struct vusim_error *err)
{
    if (writes->type != FILE_BER_TLV)
        return (writes->shape.record_len > 0 ? put_records : put_binary)(writes, content, err);
    for (struct tlv object; tlv_next(&content, &object) == TLV_FOUND;)
        if (!writes_put_object(writes, object.whole, err))
            return false;
    return true;
}
