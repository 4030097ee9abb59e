#include "sim/script/position.h"

#include "sim/script/files.h"
#include "sim/transport/uicc.h"

enum {
    RECORD_MODE = 0x07,
    BLOCK_KIND = 0xC0,
};

bool position_of_directory(const struct session *session, struct route *route)
{
    const struct place *place = trace_place(session->trace);
    struct vusim_error ignored;
    *route = (struct route){FROM_MF, .file = catalog_of_directory(DIR_MF)};
    for (size_t i = 0; i < place->depth; i++) {
        const struct named_file df = place->dfs[i];
        if (df.entry && df.entry->aid ? !route_parse(df.entry->name, route, &ignored)
                                      : !route_descend(route, df.fid))
            return false;
    }
    return true;
}

bool position_select(struct link *link, const struct route *route, bool is_active,
                     struct writer *fcp, sw_t *sw, struct vusim_error *err)
{
    uint16_t path[1 + FILE_DEPTH_MAX] = {FID_CURRENT_ADF};
    const size_t above = route->start == FROM_APPLICATION;
    memcpy(path + above, route->fids, route->depth * sizeof *path);
    *sw = SW_OK;
    if (above && !is_active && !uicc_activate(link, bytes_at(route->aid, route->aid_len), sw, err))
        return false;
    return *sw != SW_OK ||
           uicc_select(link, path, min_size(above + route->depth, FILE_DEPTH_MAX), fcp, sw, err);
}

bool position_restore(struct session *session, struct vusim_error *err)
{
    const struct place *place = trace_place(session->trace);
    struct route route, application;
    sw_t sw = SW_OK;
    if (!position_of_directory(session, &route))
        return true;
    if (place->has_ef)
        (void)route_descend(&route, place->ef.fid);
    if (place->application.entry &&
        !(route_parse(place->application.entry->name, &application, err) &&
          uicc_activate(session->link, bytes_at(application.aid, application.aid_len), &sw, err)))
        return false;
    if (sw == SW_OK && !position_select(session->link, &route, true, NULL, &sw, err))
        return false;
    if (sw_completed(sw))
        return true;
    session->knows_place = false;
    return bad_input(err,
                     "the file that was selected cannot be selected again (%04X), so nothing "
                     "more was sent",
                     sw);
}

/* Whether the command carries on from the one before, which a SELECT between them would undo. */
static bool carries_on(const struct session *session, bytes_t command)
{
    const struct named_file ef = trace_place(session->trace)->ef;
    const uint8_t p1 = command.data[2], p2 = command.data[3];
    switch (command.data[1]) {
    case INS_UPDATE_RECORD:
        if (ef.entry && ef.entry->type == FILE_CYCLIC)
            return false;
        return p1 == 0;
    case INS_READ_RECORD:
    case INS_SEARCH_RECORD:
        return p1 == 0 && (p2 & ~RECORD_MODE) == 0;
    case INS_RETRIEVE_DATA:
    case INS_SET_DATA:
        return (p2 & BLOCK_KIND) != FIRST_BLOCK;
    default:
        return command.data[1] == INS_GET_RESPONSE || command.data[1] == INS_FETCH ||
               command.data[1] == INS_TERMINAL_RESPONSE;
    }
}

static bool depends_on_position(const struct session *session, const struct statement *statement)
{
    const bytes_t command = statement->command;
    if (statement->kind != STATEMENT_APDU)
        return statement->kind != STATEMENT_RESET && statement->kind < STATEMENT_PROFILE;
    return command.len >= APDU_HEADER_LEN &&
           (command.data[0] == CLA_ISO || command.data[0] == CLA_UICC) &&
           !(command.data[1] == INS_SELECT && command.data[2] == BY_AID) &&
           !carries_on(session, command);
}

bool position_start(struct session *session, const struct statement *statement,
                    struct vusim_error *err)
{
    static const uint8_t select[] = {CLA_ISO, INS_SELECT, BY_AID, 0x0C, 0x07, 0xA0,
                                     0x00,    0x00,       0x00,   0x87, 0x10, 0x02};
    if (statement->dialect != DIALECT_MODEM || session->knows_place)
        return true;
    sw_t sw = SW_OK;
    if (!uicc_select_usim(session->link, &sw, err))
        return false;
    trace_follow(session->trace, &(struct exchange){false, BYTES_OF(select), NO_BYTES, sw});
    session->knows_place = true;
    return true;
}

bool position_resume(struct session *session, const struct statement *statement,
                     struct vusim_error *err)
{
    if (!session->unattended || !depends_on_position(session, statement))
        return true;
    session->unattended = false;
    return !session->knows_place || position_restore(session, err);
}
