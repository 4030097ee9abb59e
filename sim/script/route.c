#include "sim/script/route.h"

#include <stdio.h>
#include <strings.h>

#include "fs/path.h"
#include "sim/support/parse.h"

enum {
    AID_MIN = 5,
    APPLICATION_ID_LEN = 7, /* the rest of an AID differs between cards */
};

static bool append_fid(struct route *route, uint16_t fid, struct vusim_error *err)
{
    if (route->depth == FILE_DEPTH_MAX)
        return bad_input(err, "a path has at most %d steps", FILE_DEPTH_MAX);
    route->fids[route->depth++] = fid;
    return true;
}

static bool step_to(struct route *route, const struct catalog_entry *entry, struct vusim_error *err)
{
    route->file = entry;
    if (entry->self == DIR_MF && entry->type == FILE_DF)
        return true;
    if (!entry->aid)
        return append_fid(route, entry->fid, err);
    struct writer aid = WRITER_ON(route->aid);
    route->start = FROM_APPLICATION;
    route->application = entry;
    route->aid_len = APPLICATION_ID_LEN;
    return parse_hex(entry->aid, &aid, err);
}

static bool go_to(struct route *route, const struct catalog_entry *entry, struct vusim_error *err)
{
    return (entry->parent == DIR_NONE || go_to(route, catalog_of_directory(entry->parent), err)) &&
           step_to(route, entry, err);
}

static const struct catalog_entry *find_anywhere(const char *name)
{
    static const enum directory likeliest[] = {DIR_NONE, DIR_MF, DIR_USIM, DIR_5GS};
    const struct catalog_entry *found = NULL;
    for (size_t i = 0; !found && i < COUNT_OF(likeliest); i++)
        found = catalog_by_name(likeliest[i], bytes_of_text(name));
    for (const struct catalog_entry *row = NULL; !found && (row = catalog_next(row));)
        if (row->type == FILE_DF)
            found = catalog_by_name(row->self, bytes_of_text(name));
    return found;
}

/* `parent` is NULL for the first step. */
static bool no_such_name(const struct catalog_entry *parent, const char *name,
                         struct vusim_error *err)
{
    struct suggestion nearest = {.typed = name};
    for (const struct catalog_entry *row = NULL; (row = catalog_next(row));)
        if (!parent || row->parent == parent->self)
            suggestion_offer(&nearest, row->name);
    error_set(err, VUSIM_BAD_INPUT, "no standard file '%.40s'%s%s", name, parent ? " in " : "",
              parent ? parent->name : "");
    if (nearest.best)
        error_set(err, VUSIM_BAD_INPUT, "%s; the nearest is %s", err->message, nearest.best);
    return false;
}

static bool take_hex_step(struct route *route, bytes_t id, bool first, struct vusim_error *err)
{
    const struct catalog_entry *parent = route->file;
    const bool at_mf = route->start == FROM_MF && route->depth == 0;
    if (id.len >= AID_MIN && at_mf) {
        *route = (struct route){FROM_APPLICATION, .aid_len = id.len, .file = catalog_by_aid(id)};
        bytes_copy(route->aid, id);
        return true;
    }
    if (id.len != 2)
        return bad_input(err, "a step in hex is a FID of 2 bytes, or at the start an AID");
    const uint16_t fid = (uint16_t)bytes_number(id);
    if (first && fid == FID_MF)
        return step_to(route, catalog_of_directory(DIR_MF), err);
    if (first)
        route->start = FROM_HERE;
    route->file = parent ? catalog_by_fid(parent->self, fid) : NULL;
    return append_fid(route, fid, err);
}

static bool take_step(struct route *route, const char *step, bool first, struct vusim_error *err)
{
    const struct catalog_entry *parent = route->file;
    if (parent && parent->type != FILE_DF)
        return bad_input(err, "%s is no DF", parent->name);
    uint8_t id_buffer[AID_MAX];
    struct writer id = WRITER_ON(id_buffer);
    if (parse_hex(step, &id, &(struct vusim_error){0}))
        return take_hex_step(route, writer_bytes(&id), first, err);
    if (!first && !parent)
        return bad_input(err, "below a DF that is given in hex, give '%.40s' by its FID too", step);

    const struct catalog_entry *entry =
        first ? find_anywhere(step) : catalog_by_name(parent->self, bytes_of_text(step));
    if (!entry)
        return no_such_name(parent, step, err);
    return (first ? go_to : step_to)(route, entry, err);
}

bool route_parse(const char *path, struct route *route, struct vusim_error *err)
{
    char steps[PATH_TEXT_MAX];
    if (snprintf(steps, sizeof steps, "%s", path) >= (int)sizeof steps)
        return bad_input(err, "a path has at most %zu characters", sizeof steps - 1);
    *route = (struct route){FROM_MF};
    char *rest = NULL;
    const char *step = strtok_r(steps, "/", &rest);
    if (!step)
        return bad_input(err, "a path is missing, such as ADF.USIM/EF.IMSI");
    for (bool first = true; step; step = strtok_r(NULL, "/", &rest), first = false)
        if (!take_step(route, step, first, err))
            return false;
    return true;
}

bool route_descend(struct route *route, uint16_t fid)
{
    if (fid == FID_NONE || route->depth == FILE_DEPTH_MAX)
        return false;
    route->file = route->file ? catalog_by_fid(route->file->self, fid) : NULL;
    route->fids[route->depth++] = fid;
    return true;
}

const struct catalog_entry *route_next_completion(const char *path,
                                                  const struct catalog_entry *after)
{
    const char *slash = strrchr(path, '/');
    const char *typed = slash ? slash + 1 : path;
    struct route route = {FROM_MF};
    if (slash) {
        char above[PATH_TEXT_MAX];
        snprintf(above, sizeof above, "%.*s", (int)(slash - path), path);
        if (!route_parse(above, &route, &(struct vusim_error){0}) || !route.file ||
            route.file->type != FILE_DF)
            return NULL;
    }
    while ((after = catalog_next(after))) {
        if (strncasecmp(after->name, typed, strlen(typed)) != 0)
            continue;
        /* With nothing typed, the MF's children are list enough. */
        if (slash || !*typed ? after->parent == (slash ? route.file->self : DIR_MF)
                             : after == find_anywhere(after->name))
            break;
    }
    return after;
}
