#include "sim/script/pysim/place.h"

#include <stdio.h>
#include <strings.h>

#include "apdu/apdu.h"
#include "sim/support/parse.h"

enum {
    FID_SYSTEM = 0xA515, /* sysmocom's DF */
};

/* pySim's names for files that the catalog lacks. */
static const struct {
    const char *name;
    uint16_t fid;
} further_names[] = {
    {"DF.SYSTEM", FID_SYSTEM},
    {"EF.MILENAGE_CFG", 0x6F21},
    {"EF.SIM_AUTH_KEY", 0x6F20},
    {"EF.SIM_AUTH_COUNTER", 0xAF24},
    {"EF.0348_KEY", 0x6F22},
    {"EF.0348_COUNT", 0x6F23},
    {"EF.USIM_AUTH_KEY", 0xAF20},
    {"EF.USIM_AUTH_KEY_2G", 0xAF22},
    {"EF.USIM_SQN", 0xAF30},
    {"EF.ISIM_AUTH_KEY", 0xAF20},
    {"EF.ISIM_AUTH_KEY_2G", 0xAF22},
    {"EF.ISIM_SQN", 0xAF30},
    {"EF.GBA_SK", 0xAF31},
    {"EF.GBA_REC_LIST", 0xAF32},
    {"EF.GBA_INT_KEY", 0xAF33},
    {"EF.GBAUAPI", 0x6F0A},
    {"EF.IMSDCI", 0x6F0B},
    {"EF.WebRTCURI", 0x6FFA},
    {"EF.OCST", 0x6F02},
    {"EF.RPLMNAcTD", 0x6F65},
};

static bool leads_somewhere(const char *path, struct route *route)
{
    return route_parse(path, route, &(struct vusim_error){0});
}

/* `directory` may be the place's own. */
static bool enter(struct pysim_place *place, const char *directory)
{
    snprintf(place->file, sizeof place->file, "%s", directory);
    memcpy(place->directory, place->file, sizeof place->directory);
    return true;
}

static bool go_up(struct pysim_place *place)
{
    char *slash = strrchr(place->directory, '/');
    if (slash)
        *slash = '\0';
    return enter(place, slash ? place->directory : "MF");
}

/* By custom, the first byte of a FID tells a DF (TS 102 221 8.6). */
static bool descend(struct pysim_place *place, const struct catalog_entry *entry, uint16_t fid)
{
    char path[2 * PATH_TEXT_MAX];
    if (entry)
        snprintf(path, sizeof path, "%s/%s", place->directory, entry->name);
    else
        snprintf(path, sizeof path, "%s/%04X", place->directory, fid);
    if (!leads_somewhere(path, &(struct route){0}))
        return false;
    if (entry ? entry->type == FILE_DF : fid >> 8 == 0x7F || fid >> 8 == 0x5F || fid == FID_SYSTEM)
        return enter(place, path);
    snprintf(place->file, sizeof place->file, "%s", path);
    return true;
}

static bool step_by_fid(struct pysim_place *place, uint16_t fid)
{
    struct route here;
    if (fid == FID_MF)
        return enter(place, "MF");
    if (!leads_somewhere(place->directory, &here))
        return false;
    if (fid == FID_CURRENT_ADF) {
        place->directory[strcspn(place->directory, "/")] = '\0';
        return here.start == FROM_APPLICATION && enter(place, place->directory);
    }
    const struct catalog_entry *child = here.file ? catalog_by_fid(here.file->self, fid) : NULL;
    for (size_t i = here.depth; !child && i-- > 0;) {
        if (here.fids[i] != fid)
            continue;
        while (++i < here.depth)
            go_up(place);
        return enter(place, place->directory);
    }
    /* A DF of the first level is a child of the MF, wherever the card is. */
    if (!child && (fid >> 8 == 0x7F || fid == FID_SYSTEM)) {
        enter(place, "MF");
        child = catalog_by_fid(DIR_MF, fid);
    }
    return descend(place, child, fid);
}

static bool step_by_name(struct pysim_place *place, const char *name)
{
    struct route route;
    if (leads_somewhere(name, &route) && route.depth == 0)
        return enter(place, route.application ? route.application->name
                            : route.aid_len   ? name
                                              : "MF");
    struct pysim_place above = *place;
    for (bool is_here = true; leads_somewhere(above.directory, &route); is_here = false) {
        const struct catalog_entry *child =
            route.file ? catalog_by_name(route.file->self, bytes_of_text(name)) : NULL;
        if (child && (is_here || child->type == FILE_DF)) {
            *place = above;
            return descend(place, child, child->fid);
        }
        if (strcmp(above.directory, "MF") == 0)
            break;
        go_up(&above);
    }
    for (size_t i = 0; i < COUNT_OF(further_names); i++)
        if (strcasecmp(name, further_names[i].name) == 0)
            return step_by_fid(place, further_names[i].fid);
    return false;
}

static bool step(struct pysim_place *place, const char *name)
{
    uint8_t fid[2];
    if (strcmp(name, ".") == 0)
        return *place->file;
    if (strcmp(name, "..") == 0)
        return *place->file &&
               (strcmp(place->file, place->directory) == 0 ? go_up(place)
                                                           : enter(place, place->directory));
    if (parse_hex_exact(name, fid, sizeof fid, &(struct vusim_error){0}))
        return step_by_fid(place, (uint16_t)bytes_number(BYTES_OF(fid)));
    return step_by_name(place, name);
}

bool pysim_place_select(struct pysim_place *place, const char *path)
{
    char steps[PATH_TEXT_MAX];
    if (!*path || snprintf(steps, sizeof steps, "%s", path) >= (int)sizeof steps)
        return false;
    struct pysim_place moved = *path == '/' ? pysim_place_at_mf() : *place;
    char *rest = NULL;
    for (char *name = strtok_r(steps, "/", &rest); name; name = strtok_r(NULL, "/", &rest))
        if (!step(&moved, name))
            return false;
    *place = moved;
    return true;
}

void pysim_place_follow(struct pysim_place *place, const char *path)
{
    struct route route;
    bool known = leads_somewhere(path, &route);
    if (known && route.start != FROM_HERE) {
        char start[2 * AID_MAX + 1];
        struct writer aid = WRITER_ON(start);
        put_hex(&aid, bytes_at(route.aid, route.aid_len), HEX_UPPER);
        enter(place, route.application ? route.application->name
                     : route.aid_len   ? writer_text(&aid)
                                       : "MF");
    }
    for (size_t i = 0; known && i < route.depth; i++)
        known = step_by_fid(place, route.fids[i]);
    if (!known)
        *place = (struct pysim_place){0};
}

void pysim_place_note(struct pysim_place *place, const struct statement *statement)
{
    const bytes_t command = statement->command;
    if (statement->kind == STATEMENT_RESET)
        *place = pysim_place_at_mf();
    else if (statement->kind == STATEMENT_APDU && command.len > 1 && command.data[1] == INS_SELECT)
        *place = (struct pysim_place){0};
    else if ((statement->kind == STATEMENT_READ || statement->kind == STATEMENT_UPDATE) &&
             statement->dialect == DIALECT_OWN)
        pysim_place_follow(place, statement->path);
}
