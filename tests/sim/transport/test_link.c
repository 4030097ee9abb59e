#include "sim/transport/uicc.h"
#include "tests/sim/transport/played_card.h"

/* TS 102 221 annex C. Each starts with the whole answer. */
static const char *const dialogues[][10] = {
    {"AABB9000", "00B0000000", "6C02", "00B0000002", "AABB9000"},
    {"AABBCC9000", "81320000010100", "6102", "01C0000002", "AABB6101", "01C0000001", "CC9000"},
    {"62006283", "00A40004026F07", "6283", "00C0000000", "6C02", "00C0000002", "62009000"},
    {"6283", "00A4000C026F07", "6283"},
    {"63C2", "002000010831323334FFFFFFFF", "63C2"},
    {"6C02", "00D6000001AA", "6C02"},
};

TEST_LOOP(a_command_is_followed_to_its_end, COUNT_OF(dialogues))
{
    struct played played = {{.ops = &played_ops}, dialogues[_i] + 1};
    uint8_t buffer[16];
    struct writer response = WRITER_ON(buffer);
    struct vusim_error err;
    sw_t sw = 0;
    ck_assert(link_command(&played.link, hex(dialogues[_i][1]), &response, &sw, &err));
    put_number(&response, 2, sw);
    assert_hex(writer_bytes(&response), dialogues[_i][0]);
    ck_assert_ptr_null(played.lines[0]);
}

TEST(the_usim_is_selected_by_its_entry_in_ef_dir)
{
    static const char *const lines[] = {
        "00A40804022F00",
        "620F 82054221000D02 83022F00 8002001A 9000",
        "00B201040D",
        "6109 4F07A0000000871004 FFFF 9000",
        "00B202040D",
        "610B 4F09A0000000871002F310 9000",
        "00A4040C09A0000000871002F310",
        "9000",
        NULL,
    };
    struct played played = {{.ops = &played_ops}, lines};
    struct vusim_error err;
    sw_t sw = 0;
    ck_assert(uicc_select_usim(&played.link, &sw, &err));
    ck_assert(sw == SW_OK && !played.lines[0]);
}
