/* The commands for which the modem selects a file: +CRSM, +CRLA, +CIMI, +CUAD
 * (TS 27.007 8.18, 8.44, 5.6, 8.49), and the vendors' +CCID. */
#include "sim/transport/modem/rows.h"

#include <stdio.h>

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/coding.h"
#include "fs/fcp.h"

enum {
    ICCID_LEN = 10,
    IMSI_LEN = 9,
    RECORD_ABSOLUTE = 0x04,
    TAG_APPLICATION = 0x61,
    APPLICATIONS_MAX = 16 * APDU_DATA_MAX,
};

/* The values of +CRSM, after +CRLA's session. */
struct file_access {
    struct sim_header header;
    bool has_file;
    uint32_t fid, p3;
    uint8_t data_bytes[UINT8_MAX], path_bytes[2 * (FILE_DEPTH_MAX + 1)];
    struct writer data, path;
};

static bool takes_data(uint8_t ins)
{
    return ins == INS_UPDATE_BINARY || ins == INS_UPDATE_RECORD || ins == INS_SET_DATA;
}

static bool read_access(const struct at_command *command, size_t first, struct file_access *a)
{
    static const uint8_t allowed[] = {INS_READ_BINARY,   INS_READ_RECORD,   INS_GET_RESPONSE,
                                      INS_UPDATE_BINARY, INS_UPDATE_RECORD, INS_STATUS,
                                      INS_RETRIEVE_DATA, INS_SET_DATA};
    uint32_t ins = 0, p1 = 0, p2 = 0;
    /* oFono puts more commas before +CRLA's path. */
    const size_t data = first + 5, path = command->count > data + 2 ? command->count - 1 : data + 1;
    a->has_file = at_has(command, first + 1);
    a->data = WRITER_ON(a->data_bytes);
    a->path = writer_on(a->path_bytes, sizeof a->path_bytes - 2);
    if (!at_number(command, first, UINT8_MAX, &ins) || !memchr(allowed, (int)ins, sizeof allowed) ||
        !at_optional(command, first + 1, UINT16_MAX, &a->fid) ||
        !at_optional(command, first + 2, UINT8_MAX, &p1) ||
        !at_optional(command, first + 3, UINT8_MAX, &p2) ||
        !at_optional(command, first + 4, APDU_DATA_MAX, &a->p3) ||
        (at_has(command, data) && !at_hex(command, data, &a->data)) ||
        (at_has(command, path) && !at_hex(command, path, &a->path)) || a->path.len % 2 != 0)
        return false;
    a->path.capacity = sizeof a->path_bytes;
    const bool is_uicc_class = ins == INS_STATUS || ins == INS_RETRIEVE_DATA || ins == INS_SET_DATA;
    a->header = (struct sim_header){is_uicc_class ? CLA_UICC : CLA_ISO, a->header.channel,
                                    (uint8_t)ins, (uint8_t)p1, (uint8_t)p2};
    if (ins == INS_STATUS)
        return true;
    if (ins != INS_RETRIEVE_DATA && !takes_data(a->header.ins))
        a->data.len = 0;
    return a->has_file &&
           (ins == INS_GET_RESPONSE || (at_has(command, first + 2) && at_has(command, first + 3) &&
                                        at_has(command, first + 4))) &&
           (!takes_data(a->header.ins) || (a->data.len > 0 && a->data.len == a->p3));
}

static bool is_old_directory(uint64_t last)
{
    return last == catalog_of_directory(DIR_GSM)->fid ||
           last == catalog_of_directory(DIR_TELECOM)->fid;
}

/* Programs give a GSM SIM's paths for files that a UICC may have only in its USIM. */
static sw_t select_file(struct modem_sim *sim, struct file_access *a, struct writer *fcp)
{
    const uint8_t channel = a->header.channel;
    if (a->path.len < 2)
        return sim_find(sim, channel, (uint16_t)a->fid, fcp);
    const uint64_t last = bytes_number(bytes_at(a->path_bytes + a->path.len - 2, 2));
    if (last != a->fid)
        put_number(&a->path, 2, a->fid);
    const sw_t sw = sim_select(sim, channel, writer_bytes(&a->path), fcp);
    return sw == SW_FILE_NOT_FOUND && is_old_directory(last) &&
                   catalog_by_fid(DIR_USIM, (uint16_t)a->fid)
               ? sim_find(sim, channel, (uint16_t)a->fid, fcp)
               : sw;
}

static sw_t perform(struct modem_sim *sim, struct file_access *a, struct writer *response)
{
    const uint8_t ins = a->header.ins;
    /* Selecting the file again would end a transfer in several blocks (TS 102 221 11.3). */
    const bool goes_on = (ins == INS_RETRIEVE_DATA || ins == INS_SET_DATA) && a->header.p2 < 0x80;
    sw_t sw = a->header.channel == 0 ? sim_return(sim) : SW_OK;
    if (sw == SW_OK && a->has_file && !goes_on && (ins != INS_STATUS || a->fid != 0))
        sw = select_file(sim, a, ins == INS_GET_RESPONSE ? response : NULL);
    if (sw != SW_OK || ins == INS_GET_RESPONSE)
        return sw;
    const size_t le = takes_data(ins) ? LE_NONE : a->p3 == 0 || a->data.len > 0 ? LE_ANY : a->p3;
    return sim_ask(sim, a->header, ins == INS_STATUS ? NO_BYTES : writer_bytes(&a->data), le,
                   response);
}

static enum at_result access_file(struct at_session *session, const struct at_command *command,
                                  const struct at_row *row)
{
    const bool has_session = strcmp(row->name, "+CRLA") == 0;
    struct file_access a = {0};
    uint8_t buffer[2 * APDU_DATA_MAX];
    struct writer response = WRITER_ON(buffer);
    enum at_result result = read_access(command, has_session, &a) ? AT_OK : AT_ERROR;
    if (result == AT_OK && has_session)
        result = at_find_session(session->sim, command, &a.header.channel);
    if (result == AT_OK) {
        const sw_t sw = perform(session->sim, &a, &response);
        char start[32];
        snprintf(start, sizeof start, "%s: %d,%d%s", row->name, sw1(sw), sw2(sw),
                 response.len > 0 ? "," : "");
        if (response.len > 0)
            at_say_hex(session, start, writer_bytes(&response));
        else
            at_say(session, "%s", start);
    }
    WIPE(a);
    WIPE(buffer);
    return result;
}

static enum at_result say_imsi(struct at_session *session, const struct at_command *command,
                               const struct at_row *row)
{
    uint8_t buffer[IMSI_LEN];
    struct writer content = WRITER_ON(buffer);
    char imsi[IMSI_DIGITS_MAX + 1];
    (void)command, (void)row;
    const enum at_result state = at_check_unlocked(session->sim);
    if (state != AT_OK)
        return state;
    if (sim_read(session->sim, FID_IMSI, IMSI_LEN, &content) != SW_OK ||
        !ef_imsi_decode(writer_bytes(&content), imsi))
        return CME_SIM_FAILURE;
    at_say(session, "%s", imsi);
    return AT_OK;
}

static enum at_result say_iccid(struct at_session *session, const struct at_command *command,
                                const struct at_row *row)
{
    uint8_t buffer[ICCID_LEN];
    struct writer content = WRITER_ON(buffer);
    char iccid[ICCID_DIGITS_MAX + 1];
    (void)command;
    if (sim_read(session->sim, FID_ICCID, ICCID_LEN, &content) != SW_OK ||
        !bcd_decode(writer_bytes(&content), iccid, sizeof iccid))
        return CME_SIM_FAILURE;
    at_say(session, "%s: %s", row->name, iccid);
    return AT_OK;
}

/* The templates go without their records' padding, at which oFono would stop. */
static enum at_result say_applications(struct at_session *session, const struct at_command *command,
                                       const struct at_row *row)
{
    uint8_t all[APPLICATIONS_MAX], buffer[APDU_DATA_MAX];
    struct writer templates = WRITER_ON(all);
    (void)row;
    if (!at_optional(command, 0, 0, &(uint32_t){0}))
        return AT_ERROR;
    sw_t sw = sim_find(session->sim, 0, FID_DIR, NULL);
    for (uint8_t number = 1; sw == SW_OK && number < UINT8_MAX; number++) {
        struct writer record = WRITER_ON(buffer);
        sw = sim_ask(session->sim,
                     (struct sim_header){CLA_ISO, 0, INS_READ_RECORD, number, RECORD_ABSOLUTE},
                     NO_BYTES, LE_ANY, &record);
        bytes_t rest = writer_bytes(&record);
        struct tlv tlv;
        if (tlv_next(&rest, &tlv) == TLV_FOUND && tlv.tag == TAG_APPLICATION)
            put_bytes(&templates, tlv.whole);
    }
    if (templates.len == 0)
        return CME_NOT_FOUND;
    at_say_hex(session, "+CUAD: ", writer_bytes(&templates));
    return AT_OK;
}

const struct at_row at_file_rows[] = {
    {"+CRSM", AT_SET, 7, access_file},
    {"+CRLA", AT_SET, AT_VALUES_MAX, access_file},
    {"+CIMI", AT_ACTION, 0, say_imsi},
    {"+CCID", AT_ACTION | AT_READ, 0, say_iccid},
    {"+ICCID", AT_ACTION | AT_READ, 0, say_iccid},
    {"+CUAD", AT_ACTION | AT_SET, 1, say_applications, "(0)"},
    {NULL},
};
