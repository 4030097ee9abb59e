#include "sim/transport/modem/sim.h"

#include "fs/catalog.h"
#include "fs/fcp.h"
#include "sim/transport/uicc.h"

/* TS 102 221 11.1.1.2 */
enum {
    BY_FID = 0x00,
    BY_PATH = 0x08,
    WITH_FCP = 0x04,
    WITH_NOTHING = 0x0C,
};

static sw_t answer(const struct modem_sim *sim, bool reached, sw_t sw,
                   const struct vusim_error *err)
{
    if (!reached)
        note(sim->notes, "%s", err->message);
    return reached ? sw : SW_TECHNICAL_PROBLEM;
}

void sim_start(struct modem_sim *sim)
{
    static const uint8_t adf[] = {0x7F, 0xFF};
    static const uint8_t all_channels[] = {0xA9, 0x02, 0x81, 0x00}; /* TS 102 221 11.1.19.2.2 */
    struct vusim_error err;
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    sw_t sw = 0;
    *sim = (struct modem_sim){sim->link, sim->notes, LEVEL_FULL};
    const bool reached =
        link_reset(sim->link, NULL, &err) &&
        link_ask(sim->link, command_header(CLA_UICC, INS_TERMINAL_CAPABILITY, 0, 0),
                 BYTES_OF(all_channels), LE_NONE, NULL, &sw, &err) &&
        uicc_select_usim(sim->link, &sw, &err);
    sw = answer(sim, reached, sw, &err);
    sim->is_gsm = sw == SW_CLA_NOT_SUPPORTED;
    if (sw == SW_OK && sim_select(sim, 0, BYTES_OF(adf), &fcp) == SW_OK) {
        const bytes_t aid = bytes_slice(fcp_value(writer_bytes(&fcp), TAG_DF_NAME), 0, AID_MAX);
        bytes_copy(sim->aid, aid);
        sim->aid_len = aid.len;
    }
}

sw_t sim_ask(struct modem_sim *sim, struct sim_header header, bytes_t data, size_t le,
             struct writer *out)
{
    const uint8_t cla = sim->is_gsm ? CLA_GSM : cla_on_channel(header.cla, header.channel);
    struct vusim_error err;
    sw_t sw = 0;
    const bool reached = link_ask(sim->link, command_header(cla, header.ins, header.p1, header.p2),
                                  data, le, out, &sw, &err);
    return answer(sim, reached, sw, &err);
}

sw_t sim_return(struct modem_sim *sim)
{
    struct vusim_error err;
    sw_t sw = SW_OK;
    const bool reached =
        sim->aid_len == 0 || uicc_activate(sim->link, bytes_at(sim->aid, sim->aid_len), &sw, &err);
    return answer(sim, reached, sw, &err);
}

/* A GSM SIM knows no paths. */
static sw_t walk(struct modem_sim *sim, bytes_t path, struct writer *response)
{
    static const uint8_t mf[] = {0x3F, 0x00};
    const struct sim_header select = {CLA_ISO, 0, INS_SELECT};
    sw_t sw = sim_ask(sim, select, BYTES_OF(mf), LE_ANY, path.len == 0 ? response : NULL);
    for (; sw == SW_OK && path.len > 0; path = bytes_from(path, 2))
        sw = sim_ask(sim, select, bytes_slice(path, 0, 2), LE_ANY, path.len == 2 ? response : NULL);
    return sw;
}

sw_t sim_select(struct modem_sim *sim, uint8_t channel, bytes_t path, struct writer *fcp)
{
    static const uint8_t mf[] = {0x3F, 0x00};
    if (path.len >= sizeof mf && memcmp(path.data, mf, sizeof mf) == 0)
        path = bytes_from(path, sizeof mf);
    if (sim->is_gsm)
        return walk(sim, path, fcp);
    const bool by_fid = path.len == 0 || (path.len == 2 && bytes_number(path) == FID_CURRENT_ADF);
    const struct sim_header select = {CLA_ISO, channel, INS_SELECT, by_fid ? BY_FID : BY_PATH,
                                      fcp ? WITH_FCP : WITH_NOTHING};
    return sim_ask(sim, select, path.len == 0 ? BYTES_OF(mf) : path, fcp ? LE_ANY : LE_NONE, fcp);
}

/* Returns its length. */
static size_t store_path(uint8_t *path, enum directory directory, uint16_t fid)
{
    const struct catalog_entry *row = catalog_of_directory(directory);
    const size_t len = directory == DIR_MF
                           ? 0
                           : store_path(path, row->parent, row->aid ? FID_CURRENT_ADF : row->fid);
    store_number(path + len, sizeof fid, fid);
    return len + sizeof fid;
}

sw_t sim_find(struct modem_sim *sim, uint8_t channel, uint16_t fid, struct writer *fcp)
{
    static const enum directory places[] = {DIR_USIM, DIR_MF,        DIR_GSM,       DIR_TELECOM,
                                            DIR_5GS,  DIR_PHONEBOOK, DIR_GSM_ACCESS};
    const sw_t absent = sim->is_gsm ? SW_GSM_NOT_FOUND : SW_FILE_NOT_FOUND;
    const bool is_in_mf = fid == FID_MF || fid == FID_CURRENT_ADF || catalog_by_fid(DIR_MF, fid);
    sw_t sw = absent;
    for (size_t i = 0; i < COUNT_OF(places) && sw == absent; i++) {
        const bool is_likely = places[i] == DIR_USIM ? !is_in_mf && !sim->is_gsm
                               : places[i] == DIR_MF
                                   ? true
                                   : channel == 0 && catalog_by_fid(places[i], fid);
        uint8_t path[2 * FILE_DEPTH_MAX];
        if (is_likely)
            sw = sim_select(sim, channel, bytes_at(path, store_path(path, places[i], fid)), fcp);
    }
    return sw;
}

sw_t sim_read(struct modem_sim *sim, uint16_t fid, size_t len, struct writer *content)
{
    sw_t sw = sim_return(sim);
    if (sw == SW_OK)
        sw = sim_find(sim, 0, fid, NULL);
    return sw == SW_OK ? sim_ask(sim, (struct sim_header){CLA_ISO, 0, INS_READ_BINARY}, NO_BYTES,
                                 len, content)
                       : sw;
}
