#include "sim/transport/uicc.h"

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/fcp.h"
#include "fs/pin.h"

enum {
    BLOCK_MAX = 255,
    OFFSET_MAX = 0x7FFF,
    RETURN_DF_NAME = 0x01,
    RETURN_FCP = 0x04,
    RETURN_NOTHING = 0x0C,
};

bool uicc_select(struct link *link, const uint16_t *path, size_t depth, struct writer *fcp,
                 sw_t *sw, struct vusim_error *err)
{
    uint8_t buffer[2 * FILE_DEPTH_MAX];
    struct writer data = WRITER_ON(buffer);
    for (size_t i = 0; i < depth; i++)
        put_number(&data, 2, path[i]);
    if (depth == 0)
        put_number(&data, 2, FID_MF);
    /* Not every card takes 7FFF alone as a path. */
    const bool by_fid = depth == 0 || (depth == 1 && path[0] == FID_CURRENT_ADF);
    return link_ask(link,
                    command_header(CLA_ISO, INS_SELECT, by_fid ? 0x00 : 0x08,
                                   fcp ? RETURN_FCP : RETURN_NOTHING),
                    writer_bytes(&data), fcp ? LE_ANY : LE_NONE, fcp, sw, err);
}

/* `file` has the type and record length alone. */
static bool select_ef(struct link *link, const uint16_t *path, size_t depth, struct file *file,
                      size_t *size, sw_t *sw, struct vusim_error *err)
{
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    if (!uicc_select(link, path, depth, &fcp, sw, err))
        return false;
    struct file parsed = {0};
    if (*sw == SW_OK && (fcp_parse(writer_bytes(&fcp), &parsed, size) || parsed.type == FILE_DF))
        *sw = SW_WRONG_STRUCTURE;
    *file = (struct file){.type = parsed.type, .record_len = parsed.record_len};
    return true;
}

static bool read_ef(struct link *link, const uint16_t *path, size_t depth, struct file *file,
                    struct writer *content, sw_t *sw, struct vusim_error *err)
{
    size_t size = 0;
    if (!select_ef(link, path, depth, file, &size, sw, err))
        return false;
    const bool records = file_has_records(file);
    const size_t step = records ? file->record_len : BLOCK_MAX;
    for (size_t at = 0; *sw == SW_OK && at < size && (records || at <= OFFSET_MAX); at += step) {
        const uint32_t header = records
                                    ? command_header(CLA_ISO, INS_READ_RECORD, at / step + 1, 0x04)
                                    : command_header(CLA_ISO, INS_READ_BINARY, 0, at);
        if (!link_ask(link, header, NO_BYTES, min_size(step, size - at), content, sw, err))
            return false;
    }
    return true;
}

bool uicc_read_file(struct link *link, const uint16_t *path, size_t depth, struct writer *content,
                    sw_t *sw, struct vusim_error *err)
{
    struct file file;
    return read_ef(link, path, depth, &file, content, sw, err);
}

/* TS 102 221 13.1 */
static bytes_t first_usim(bytes_t records, size_t record_len)
{
    enum {
        TAG_APPLICATION = 0x61,
        TAG_AID = 0x4F
    };
    for (size_t at = 0; record_len > 0 && at < records.len; at += record_len) {
        bytes_t application;
        bytes_t aid;
        if (!tlv_find(bytes_slice(records, at, record_len), TAG_APPLICATION, &application) ||
            !tlv_find(application, TAG_AID, &aid) || aid.len > AID_MAX)
            continue;
        const struct catalog_entry *known = catalog_by_aid(aid);
        if (known && known->self == DIR_USIM)
            return aid;
    }
    return NO_BYTES;
}

bool uicc_select_usim(struct link *link, sw_t *sw, struct vusim_error *err)
{
    static const uint16_t path[] = {FID_DIR};
    static const uint8_t prefix[] = {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02};
    const uint32_t header = command_header(CLA_ISO, INS_SELECT, 0x04, RETURN_NOTHING);
    uint8_t buffer[4096];
    struct writer records = WRITER_ON(buffer);
    struct file dir;
    if (!read_ef(link, path, COUNT_OF(path), &dir, &records, sw, err))
        return false;
    const bytes_t aid = first_usim(writer_bytes(&records), dir.record_len);
    if (aid.len > 0 && !link_ask(link, header, aid, LE_NONE, NULL, sw, err))
        return false;
    return (aid.len > 0 && *sw == SW_OK) ||
           link_ask(link, header, BYTES_OF(prefix), LE_NONE, NULL, sw, err);
}

bool uicc_activate(struct link *link, bytes_t aid, sw_t *sw, struct vusim_error *err)
{
    uint8_t buffer[APDU_DATA_MAX];
    struct writer status = WRITER_ON(buffer);
    if (!link_ask(link, command_header(CLA_UICC, INS_STATUS, 0, RETURN_DF_NAME), NO_BYTES, LE_ANY,
                  &status, sw, err))
        return false;
    bytes_t active = NO_BYTES;
    if (tlv_find(writer_bytes(&status), TAG_DF_NAME, &active) &&
        bytes_equal(bytes_slice(active, 0, aid.len), aid))
        return true;
    return link_ask(link, command_header(CLA_ISO, INS_SELECT, 0x04, RETURN_NOTHING), aid, LE_NONE,
                    NULL, sw, err);
}

bool uicc_update_file(struct link *link, const uint16_t *path, size_t depth, bytes_t content,
                      sw_t *sw, struct vusim_error *err)
{
    bool reached = uicc_select(link, path, depth, NULL, sw, err);
    for (size_t at = 0; reached && *sw == SW_OK && at < min_size(content.len, OFFSET_MAX);
         at += BLOCK_MAX)
        reached = link_ask(link, command_header(CLA_ISO, INS_UPDATE_BINARY, 0, at),
                           bytes_slice(content, at, BLOCK_MAX), LE_NONE, NULL, sw, err);
    return reached;
}

bool uicc_update_first_record(struct link *link, const uint16_t *path, size_t depth,
                              bytes_t content, sw_t *sw, struct vusim_error *err)
{
    struct file file;
    size_t size = 0;
    if (!select_ef(link, path, depth, &file, &size, sw, err))
        return false;
    if (*sw == SW_OK && file.record_len < content.len)
        *sw = SW_WRONG_LENGTH;
    if (*sw != SW_OK)
        return true;
    uint8_t buffer[UINT8_MAX];
    struct writer record = WRITER_ON(buffer);
    put_bytes(&record, content);
    put_fill(&record, 0xFF, file.record_len - content.len);
    const bool reached = link_ask(link, command_header(CLA_ISO, INS_UPDATE_RECORD, 1, 0x04),
                                  writer_bytes(&record), LE_NONE, NULL, sw, err);
    WIPE(buffer);
    return reached;
}

bool uicc_verify(struct link *link, uint8_t key_reference, const char *pin, sw_t *sw,
                 struct vusim_error *err)
{
    uint8_t code[PIN_LEN];
    memset(code, 0xFF, sizeof code);
    if (pin)
        memcpy(code, pin, strnlen(pin, sizeof code));
    const bool reached = link_ask(link, command_header(CLA_ISO, INS_VERIFY_PIN, 0, key_reference),
                                  pin ? BYTES_OF(code) : NO_BYTES, LE_NONE, NULL, sw, err);
    WIPE(code);
    return reached;
}

bool uicc_get_identity(struct link *link, enum identity_context context, struct writer *response,
                       sw_t *sw, struct vusim_error *err)
{
    return link_ask(link, command_header(CLA_UICC, INS_GET_IDENTITY, 0, context), NO_BYTES, LE_ANY,
                    response, sw, err);
}
