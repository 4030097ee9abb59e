#include "sim/script/listing.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "sim/script/position.h"
#include "sim/support/console.h"
#include "sim/transport/uicc.h"

enum {
    TAG_APPLICATION = 0x61, /* in EF.DIR (TS 102 221 13.1) */
    TAG_AID = 0x4F,
    EF_DIR_MAX = 4096,
};

struct listing {
    struct link *link;
    json_t *files;
    struct writer text;
    struct vusim_error *err;
};

static bool add_row(struct listing *listing, const char *name, const char *id, const char *what)
{
    put_separator(&listing->text, 0, "\n");
    put_format(&listing->text, "%-26s %s  %s", name, id, what);
    json_t *row = json_pack("{s:s, s:s, s:s}", "name", name, "id", id, "description", what);
    return json_array_append_new(listing->files, row) == 0 || out_of_memory(listing->err);
}

static bool list_file(struct listing *listing, const struct route *route)
{
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    sw_t sw = 0;
    if (!position_select(listing->link, route, true, &fcp, &sw, listing->err))
        return false;
    if (sw == SW_FILE_NOT_FOUND)
        return true;
    char fid[5], text[160];
    struct writer what = WRITER_ON(text);
    struct file file;
    size_t size = 0;
    if (fcp_parse(writer_bytes(&fcp), &file, &size)) {
        put_format(&what, "unknown: SELECT answers %04X", sw);
    } else {
        describe_structure(&what, &file, size);
        if (!file_is_active(&file))
            put_format(&what, ", %s", life_cycle_name(file.life_cycle));
    }
    snprintf(fid, sizeof fid, "%04X", route->fids[route->depth - 1]);
    return add_row(listing, route->file ? route->file->name : fid, fid, writer_text(&what));
}

/* From EF.DIR, since selecting one application would end the session of another. */
static bool list_applications(struct listing *listing)
{
    static const uint16_t path[] = {FID_DIR};
    uint8_t buffer[EF_DIR_MAX];
    struct writer records = WRITER_ON(buffer);
    sw_t sw = 0;
    if (!uicc_read_file(listing->link, path, COUNT_OF(path), &records, &sw, listing->err))
        return false;
    for (bytes_t rest = writer_bytes(&records); rest.len > 0;) {
        struct tlv entry;
        bytes_t aid;
        if (rest.data[0] != TAG_APPLICATION || tlv_next(&rest, &entry) != TLV_FOUND) {
            rest = bytes_from(rest, 1);
        } else if (tlv_find(entry.value, TAG_AID, &aid)) {
            const struct catalog_entry *known = catalog_by_aid(aid);
            char text[2 * AID_MAX + 1];
            struct writer id = WRITER_ON(text);
            put_hex(&id, bytes_slice(aid, 0, AID_MAX), HEX_UPPER);
            if (!add_row(listing, known ? known->name : "ADF", writer_text(&id), "application"))
                return false;
        }
    }
    return true;
}

static bool list_directory(struct listing *listing, const struct route *directory)
{
    for (const struct catalog_entry *row = NULL; (row = catalog_next(row));) {
        struct route child = *directory;
        if (row->parent == directory->file->self && !row->aid && route_descend(&child, row->fid) &&
            !list_file(listing, &child))
            return false;
    }
    return directory->file->self != DIR_MF || list_applications(listing);
}

static bool find_route(const struct session *session, const char *path, struct route *route,
                       struct vusim_error *err)
{
    struct route given = {FROM_HERE};
    if (*path && !route_parse(path, &given, err))
        return false;
    bool known = position_of_directory(session, route);
    if (given.start != FROM_HERE)
        *route = given;
    for (size_t i = 0; given.start == FROM_HERE && i < given.depth; i++)
        known = known && route_descend(route, given.fids[i]);
    if (!known)
        return bad_input(err, "ls cannot find its way back to this application; select MF first");
    return route->file || bad_input(err, "ls knows only the standard DFs and their files");
}

bool list_files(struct session *session, const char *path, struct vusim_error *err)
{
    struct route route;
    struct outcome *outcome = &session->outcome;
    if (!find_route(session, path, &route, err) ||
        !position_select(session->link, &route, false, NULL, &outcome->sw, err))
        return false;
    snprintf(session->name, sizeof session->name, "ls %s", route.file->name);
    outcome->is_summary = true;
    outcome->files = json_array();
    if (!outcome->files)
        return out_of_memory(err);

    struct listing listing = {session->link, outcome->files, WRITER_ON(session->meaning), err};
    if (!sw_completed(outcome->sw))
        describe_status(&listing.text, outcome->sw);
    else if (!(route.file->type == FILE_DF ? list_directory : list_file)(&listing, &route))
        return false;
    if (listing.text.len == 0)
        put_text(&listing.text, "no standard file");
    description_text(&listing.text);
    return position_restore(session, err);
}
