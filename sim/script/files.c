#include "sim/script/files.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "sim/script/route.h"
#include "sim/support/console.h"

enum {
    BY_FID = 0x00,
    PATH_FROM_MF = 0x08,
    PATH_FROM_DF = 0x09,
    RETURN_FCP = 0x04,
    RETURN_NOTHING = 0x0C,
    TAG_LIST = 0x5C,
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

static bool fetch(struct session *session, uint8_t ins, size_t p1_p2, size_t len,
                  struct vusim_error *err)
{
    return session_send(session, command_header(CLA_ISO, ins, 0, p1_p2), NO_BYTES, len, NULL, err);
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
    session->selection.fcp_len = 0;
    const size_t count = plan(session, &route, &w, legs);
    for (size_t i = 0; i < count && (i == 0 || session_succeeded(session)); i++) {
        const bool last = i == count - 1;
        const uint32_t header =
            command_header(CLA_ISO, INS_SELECT, legs[i].p1, last ? RETURN_FCP : RETURN_NOTHING);
        session->data.len = 0;
        if (!session_send(session, header, legs[i].data, last ? LE_ANY : LE_NONE,
                          last ? policy : NULL, err))
            return false;
    }
    if (session_succeeded(session) && session->data.len <= sizeof session->selection.fcp) {
        session->selection.route = route;
        session->selection.fcp_len = session->data.len;
        bytes_copy(session->selection.fcp, writer_bytes(&session->data));
    }
    return true;
}

bool files_is_selected(const struct session *session, const char *path)
{
    const struct route *last = &session->selection.route;
    struct route route;
    return session->selection.fcp_len > 0 && route_parse(path, &route, &(struct vusim_error){0}) &&
           route.start == last->start && route.start != FROM_HERE && route.depth == last->depth &&
           bytes_equal(bytes_at(route.aid, route.aid_len), bytes_at(last->aid, last->aid_len)) &&
           memcmp(route.fids, last->fids, route.depth * sizeof *route.fids) == 0;
}

bool files_read_binary(struct session *session, size_t size, struct vusim_error *err)
{
    for (size_t offset = 0; offset < size; offset = session->data.len) {
        if (offset >= OFFSET_LIMIT)
            return bad_input(err, "READ BINARY cannot reach past %d bytes", OFFSET_LIMIT);
        if (!fetch(session, INS_READ_BINARY, offset, min_size(size - offset, APDU_DATA_MAX), err))
            return false;
        if (!session_succeeded(session) || session->data.len == offset)
            break;
    }
    return true;
}

static bool read_records(struct session *session, size_t count, size_t len, struct vusim_error *err)
{
    for (unsigned number = 1; number <= count && session_succeeded(session); number++)
        if (!fetch(session, INS_READ_RECORD, number << 8 | MODE_ABSOLUTE, len, err))
            return false;
    return true;
}

/* TS 102 221 11.3.1 */
static bool retrieve(struct session *session, bytes_t tag, struct vusim_error *err)
{
    uint8_t block = FIRST_BLOCK;
    for (size_t before = SIZE_MAX; session->data.len != before; tag = NO_BYTES) {
        before = session->data.len;
        if (!session_send(session, command_header(CLA_UICC, INS_RETRIEVE_DATA, 0, block), tag,
                          LE_ANY, NULL, err))
            return false;
        if (session->outcome.sw != SW_MORE_BLOCKS)
            break;
        /* In case 4 the warning comes in place of 61xx (7.3.1.1.4). */
        if (session->data.len == before && !fetch(session, INS_GET_RESPONSE, 0, LE_ANY, err))
            return false;
        block = NEXT_BLOCK;
    }
    return true;
}

bool files_list_tags(struct session *session, bytes_t *tags, struct vusim_error *err)
{
    static const uint8_t list_tag[] = {TAG_LIST};
    *tags = NO_BYTES;
    if (!retrieve(session, BYTES_OF(list_tag), err))
        return false;
    tlv_find(writer_bytes(&session->data), TAG_LIST, tags);
    return true;
}

static bool read_objects(struct session *session, struct vusim_error *err)
{
    bytes_t tags;
    if (!files_list_tags(session, &tags, err))
        return false;
    /* The objects go after the list, and take its place in the end. */
    const size_t list_len = session->data.len;
    uint32_t tag = 0;
    for (bytes_t rest = tags; session_succeeded(session) && tlv_take_tag(&rest, &tag); tags = rest)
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
    if (!session_succeeded(session))
        return true;

    const size_t record_len = file_has_records(&file) ? file.record_len : 0;
    const bool ok = record_len > 0 ? read_records(session, size / record_len, record_len, err)
                    : file.type == FILE_BER_TLV ? read_objects(session, err)
                                                : files_read_binary(session, size, err);
    if (ok && session_succeeded(session))
        sum_up(session, record_len);
    return ok;
}
