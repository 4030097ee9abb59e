/* A whole command's data comes out from behind a warning (TS 102 221 7.3.1.1.4). */
#include "sim/transport/link.h"
#include "tests/support/card.h"
#include "vusim/vusim.h"

/* Answers with the command's data, and with P1 and P2 as the status word. */
static vusim_sw echo(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->ins != 0x02)
        return SW_INS_NOT_SUPPORTED;
    vusim_reply(call, apdu->data.data, apdu->data.len);
    return (vusim_sw)(apdu->p1 << 8 | apdu->p2);
}

static void count(void *exchanges, const struct exchange *exchange)
{
    (void)exchange;
    ++*(size_t *)exchanges;
}

static const struct {
    const char *command, *data;
    sw_t sw;
    size_t exchanges;
} rows[] = {
    {"8002900002AABB00", "AABB", 0x9000, 2},
    {"8002620002AABB00", "AABB", 0x6200, 3},
    {"8002631002AABB00", "AABB", 0x6310, 3},
    {"8002910502AABB00", "AABB", 0x9105, 3},
    {"8002986202AABB00", "", 0x9862, 1},
    {"8002620002AABB", "", 0x6200, 1},
    {"0020008108303030303030303000", "", 0x63C2, 1},
    {"00A201F4017700", "", 0x6282, 1},
};

TEST_LOOP(data_is_fetched_where_a_warning_may_hide_it, COUNT_OF(rows))
{
    const struct vusim_applet applet = {
        .abi = VUSIM_APPLET_ABI, .aid = hex("F000000001"), .process = echo};
    const struct vusim_applet *const applets[] = {&applet, NULL};
    const struct vusim_options options = {.size = sizeof options, .applets = applets};
    struct vusim_card *card = vusim_open(NULL, &options, NULL);
    struct vusim_response response;
    const bytes_t select = hex("00A4040C05F000000001");
    ck_assert_uint_eq(vusim_command(card, select.data, select.len, &response), SW_OK);

    size_t exchanges = 0;
    struct link *link = (struct link *)card;
    link->observe = count;
    link->observer = &exchanges;
    const bytes_t command = hex(rows[_i].command);
    ck_assert_uint_eq(vusim_command(card, command.data, command.len, &response), rows[_i].sw);
    assert_hex(bytes_at(response.data, response.len), rows[_i].data);
    ck_assert_uint_eq(exchanges, rows[_i].exchanges);
    vusim_close(card);
}
