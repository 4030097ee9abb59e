#include "sim/script/files.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "sim/script/route.h"
#include "sim/support/console.h"

enum {
    BY_FID = 0x00,
    BY_AID = 0x04,
    PATH_FROM_MF = 0x08,
    PATH_FROM_DF = 0x09,
    RETURN_FCP = 0x04,
    RETURN_NOTHING = 0x0C,
    MODE_ABSOLUTE = 0x04,
    FIRST_BLOCK = 0x80,
    NEXT_BLOCK = 0x00,
    TAG_LIST = 0x5C,
    OFFSET_LIMIT = 0x8000,
};

/* One SELECT. */
struct leg {
    uint8_t p1;
    bytes_t data;
};

/* Returns how many legs it takes; they point into `route` and `path`. */
static size_t plan(const struct session *session, const struct route *route, struct writer *path,
                   struct leg legs[2])
{
    /* Selecting an active application again may cost it its verified PIN2 and its keys. */
    const bool active = route->application && route->depth > 0 &&
                        route->application == trace_application(session->trace, 0);
    if (active || (route->start == FROM_MF && route->depth == 0))
        put_number(path, 2, active ? FID_CURRENT_ADF : FID_MF);
    for (size_t i = 0; i < route->depth; i++)
        put_number(path, 2, route->fids[i]);
    const bytes_t fids = writer_bytes(path);

    if (active || route->start == FROM_MF) {
        legs[0] = (struct leg){route->depth > 0 ? PATH_FROM_MF : BY_FID, fids};
        return 1;
    }
    const bool here = route->start == FROM_HERE;
    legs[0] = here ? (struct leg){BY_FID, bytes_slice(fids, 0, 2)}
                   : (struct leg){BY_AID, bytes_at(route->aid, route->aid_len)};
    legs[1] = (struct leg){PATH_FROM_DF, bytes_from(fids, here ? 2 : 0)};
    return legs[1].data.len > 0 ? 2 : 1;
}

/* Each command of the statement's takes the name over from the one before. */
static bool send(struct session *session, const uint8_t header[APDU_HEADER_LEN], bytes_t data,
                 const struct follow_policy *policy, struct vusim_error *err)
{
    uint8_t buffer[APDU_COMMAND_MAX];
    struct writer command = WRITER_ON(buffer);
    put_bytes(&command, bytes_at(header, APDU_HEADER_LEN));
    put_byte(&command, (uint8_t)data.len);
    put_bytes(&command, data);
    session->name[0] = '\0';
    return session_command(session, writer_bytes(&command), policy, err);
}

static bool fetch(struct session *session, uint8_t ins, unsigned p1_p2, size_t len,
                  struct vusim_error *err)
{
    const uint8_t command[] = {CLA_ISO, ins, (uint8_t)(p1_p2 >> 8), (uint8_t)p1_p2, (uint8_t)len};
    session->name[0] = '\0';
    return session_command(session, BYTES_OF(command), NULL, err);
}

/* 91xx is success too. */
static bool succeeded(const struct session *session)
{
    return session->outcome.sw == SW_OK || sw1(session->outcome.sw) == 0x91;
}

bool files_select(struct session *session, const char *path, const struct follow_policy *policy,
                  struct vusim_error *err)
{
    struct route route;
    if (!route_parse(path, &route, err))
        return false;
    uint8_t fids[2 * (FILE_DEPTH_MAX + 1)];
    struct writer w = WRITER_ON(fids);
    struct leg legs[2];
    const size_t count = plan(session, &route, &w, legs);
    for (size_t i = 0; i < count && (i == 0 || succeeded(session)); i++) {
        const bool last = i == count - 1;
        const uint8_t header[] = {CLA_ISO, INS_SELECT, legs[i].p1,
                                  last ? RETURN_FCP : RETURN_NOTHING};
        session->data.len = 0;
        if (!send(session, header, legs[i].data, last ? policy : NULL, err))
            return false;
    }
    return true;
}

static bool read_binary(struct session *session, size_t size, struct vusim_error *err)
{
    for (size_t offset = 0; offset < size; offset = session->data.len) {
        if (offset >= OFFSET_LIMIT)
            return bad_input(err, "READ BINARY cannot reach past %d bytes", OFFSET_LIMIT);
        if (!fetch(session, INS_READ_BINARY, (unsigned)offset,
                   min_size(size - offset, APDU_DATA_MAX), err))
            return false;
        if (!succeeded(session) || session->data.len == offset)
            break;
    }
    return true;
}

static bool read_records(struct session *session, size_t count, size_t len, struct vusim_error *err)
{
    for (unsigned number = 1; number <= count && succeeded(session); number++)
        if (!fetch(session, INS_READ_RECORD, number << 8 | MODE_ABSOLUTE, len, err))
            return false;
    return true;
}

/* TS 102 221 11.3.1 */
static bool retrieve(struct session *session, bytes_t tag, struct vusim_error *err)
{
    uint8_t header[] = {CLA_UICC, INS_RETRIEVE_DATA, 0x00, FIRST_BLOCK};
    for (size_t before = SIZE_MAX; session->data.len != before; tag = NO_BYTES) {
        before = session->data.len;
        if (!send(session, header, tag, NULL, err))
            return false;
        if (session->outcome.sw != SW_MORE_BLOCKS)
            break;
        /* In case 4 the warning comes in place of 61xx (7.3.1.1.4). */
        if (session->data.len == before && !fetch(session, INS_GET_RESPONSE, 0, 0, err))
            return false;
        header[3] = NEXT_BLOCK;
    }
    return true;
}

static bool read_objects(struct session *session, struct vusim_error *err)
{
    static const uint8_t list_tag[] = {TAG_LIST};
    if (!retrieve(session, BYTES_OF(list_tag), err))
        return false;
    /* The objects go after the list, and take its place in the end. */
    const size_t list_len = session->data.len;
    bytes_t tags = NO_BYTES;
    tlv_find(writer_bytes(&session->data), TAG_LIST, &tags);
    uint32_t tag = 0;
    for (bytes_t rest = tags; succeeded(session) && tlv_take_tag(&rest, &tag); tags = rest)
        if (!retrieve(session, bytes_slice(tags, 0, tags.len - rest.len), err))
            return false;
    session->data.len -= list_len;
    memmove(session->data.data, session->data.data + list_len, session->data.len);
    return true;
}

static void sum_up(struct session *session, size_t record_len)
{
    const bytes_t content = writer_bytes(&session->data);
    struct writer w = WRITER_ON(session->meaning);
    describe_status(&w, session->outcome.sw);
    put_text(&w, record_len > 0 ? ":\n" : ": ");
    if (!describe_file(&w, session->file, content, record_len))
        put_count(&w, content.len, "byte");
    description_text(&w);
    session->outcome.is_summary = record_len > 0 || content.len > APDU_DATA_MAX;
}

bool files_read(struct session *session, const char *path, struct vusim_error *err)
{
    if (!files_select(session, path, NULL, err))
        return false;
    /* A file that has no usable FCP is tried as a short transparent one, so the card says why. */
    struct file file = {0};
    size_t size = 0;
    if (fcp_parse(writer_bytes(&session->data), &file, &size) || file.type == FILE_DF) {
        file.type = FILE_TRANSPARENT;
        size = APDU_DATA_MAX;
    }
    session->data.len = 0;
    if (!succeeded(session))
        return true;

    const size_t record_len = file_has_records(&file) ? file.record_len : 0;
    const bool ok = record_len > 0 ? read_records(session, size / record_len, record_len, err)
                    : file.type == FILE_BER_TLV ? read_objects(session, err)
                                                : read_binary(session, size, err);
    if (ok && succeeded(session))
        sum_up(session, record_len);
    return ok;
}
