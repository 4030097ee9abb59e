/* The commands that carry a program's own APDUs: +CSIM, +CGLA, +CCHO and +CCHC
 * (TS 27.007 8.17, 8.43, 8.45, 8.46). A session's number is its channel's. */
#include "sim/transport/modem/rows.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/secret.h"
#include "sim/transport/tries.h"

enum {
    CHANNEL_MAX = 19,
    CLOSE_CHANNEL = 0x80, /* TS 102 221 11.1.17 */
    BY_NAME = 0x04,
    WITH_NOTHING = 0x0C,
    CLA_CHAINING = 0x10,
};

struct passage {
    uint8_t command[AT_LINE_MAX / 2];
    uint8_t response[APDU_EXTENDED_MAX + sizeof(sw_t)];
};

enum at_result at_find_session(const struct modem_sim *sim, const struct at_command *command,
                               uint8_t *channel)
{
    uint32_t number = 0;
    if (!at_number(command, 0, UINT32_MAX, &number))
        return AT_ERROR;
    *channel = (uint8_t)number;
    return number <= CHANNEL_MAX && sim->sessions >> number & 1 ? AT_OK : CME_INVALID_INDEX;
}

/* The length counts hex digits. */
static bool read_apdu(const struct at_command *command, size_t first, struct writer *apdu)
{
    uint32_t len = 0;
    return at_number(command, first, AT_LINE_MAX, &len) && at_hex(command, first + 1, apdu) &&
           len == 2 * apdu->len && apdu->len >= APDU_HEADER_LEN;
}

/* What the modem knows of the card may be changed behind its back. */
static void follow(struct modem_sim *sim, bytes_t apdu, sw_t sw)
{
    if (tries_at_stake(apdu))
        sim->is_ready = false;
    if (apdu.data[1] == INS_MANAGE_CHANNEL && apdu.data[2] == CLOSE_CHANNEL && sw_is_ok(sw))
        sim->sessions &= ~(1U << (apdu.data[3] ? apdu.data[3] : cla_channel(apdu.data[0])) % 32);
}

/* +CSIM is the bare wire. In a session the modem sets the channel and fetches the response, which
 * oFono counts on. */
static enum at_result exchange(struct at_session *session, const struct at_row *row,
                               uint8_t channel, struct writer *apdu, struct writer *response)
{
    struct modem_sim *sim = session->sim;
    struct vusim_error err;
    uint8_t *cla = apdu->data;
    sw_t sw = 0;
    if (channel != 0 && cla_channel(*cla) != channel)
        *cla = cla_on_channel(*cla & CLA_UICC, channel) | (*cla & CLA_CHAINING);
    if (!(channel != 0 ? link_command_as_is : link_transmit)(sim->link, writer_bytes(apdu),
                                                             response, &sw, &err)) {
        note(sim->notes, "%s", err.message);
        return CME_SIM_FAILURE;
    }
    follow(sim, writer_bytes(apdu), sw);
    put_number(response, sizeof sw, sw);
    if (response->overflow)
        return CME_MEMORY_FULL;
    char start[32];
    snprintf(start, sizeof start, "%s: %zu,", row->name, 2 * response->len);
    at_say_hex(session, start, writer_bytes(response));
    return AT_OK;
}

static enum at_result pass_apdu(struct at_session *session, const struct at_command *command,
                                const struct at_row *row)
{
    const bool has_session = strcmp(row->name, "+CGLA") == 0;
    struct passage *passage = malloc(sizeof *passage);
    if (!passage)
        return CME_MEMORY_FULL;
    struct writer apdu = WRITER_ON(passage->command), response = WRITER_ON(passage->response);
    uint8_t channel = 0;
    enum at_result result = read_apdu(command, has_session, &apdu) ? AT_OK : AT_ERROR;
    if (result == AT_OK && has_session)
        result = at_find_session(session->sim, command, &channel);
    if (result == AT_OK)
        result = exchange(session, row, channel, &apdu, &response);
    WIPE(passage->command);
    secret_wipe(passage->response, response.len);
    free(passage);
    return result;
}

static sw_t close_channel(struct modem_sim *sim, uint8_t channel)
{
    sim->sessions &= ~(1U << channel);
    return sim_ask(sim, (struct sim_header){CLA_ISO, 0, INS_MANAGE_CHANNEL, CLOSE_CHANNEL, channel},
                   NO_BYTES, LE_NONE, NULL);
}

static enum at_result open_session(struct at_session *session, const struct at_command *command,
                                   const struct at_row *row)
{
    struct modem_sim *sim = session->sim;
    uint8_t name[AID_MAX], channel = 0;
    struct writer aid = WRITER_ON(name), number = writer_on(&channel, sizeof channel);
    (void)row;
    if (!at_hex(command, 0, &aid))
        return AT_ERROR;
    if (sim->is_gsm)
        return CME_NOT_ALLOWED;
    const struct sim_header open = {CLA_ISO, 0, INS_MANAGE_CHANNEL};
    if (sim_ask(sim, open, NO_BYTES, sizeof channel, &number) != SW_OK || channel == 0 ||
        channel > CHANNEL_MAX)
        return CME_MEMORY_FULL;
    const struct sim_header select = {CLA_ISO, channel, INS_SELECT, BY_NAME, WITH_NOTHING};
    if (!sw_completed(sim_ask(sim, select, writer_bytes(&aid), LE_NONE, NULL))) {
        close_channel(sim, channel);
        return CME_NOT_FOUND;
    }
    sim->sessions |= 1U << channel;
    at_say(session, "+CCHO: %d", channel);
    return AT_OK;
}

static enum at_result close_session(struct at_session *session, const struct at_command *command,
                                    const struct at_row *row)
{
    uint8_t channel = 0;
    (void)row;
    const enum at_result found = at_find_session(session->sim, command, &channel);
    if (found != AT_OK)
        return found;
    return close_channel(session->sim, channel) == SW_OK ? AT_OK : CME_SIM_FAILURE;
}

const struct at_row at_channel_rows[] = {
    {"+CSIM", AT_SET, 2, pass_apdu},
    {"+CGLA", AT_SET, 3, pass_apdu},
    {"+CCHO", AT_SET, 1, open_session},
    {"+CCHC", AT_SET, 1, close_session},
    {NULL},
};
