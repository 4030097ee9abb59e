/* Lc and Le of two bytes, which ISO/IEC 7816-4 adds to the forms of TS 102 221 10.1. */
#include "tests/support/commands.h"

#define FILES                                                                                      \
    "files: {2F11: {size: 1000, sfi: 20, read: always, update: always},"                           \
    " 2F12: {data: [A1A2, B1B2], sfi: 21, read: always, update: always},"                          \
    " 2F13: {type: ber-tlv, size: 1000, sfi: 22, read: always, update: always}}"

static const char *long_exchange(struct test_card *card, const char *command)
{
    uint8_t buffer[2048];
    struct writer response = WRITER_ON(buffer);
    put_number(&response, 2, card_process(card->card, hex(command), &response));
    return hex_text(writer_bytes(&response));
}

TEST(a_file_is_written_and_read_in_one_command)
{
    struct test_card *card = test_card(FILES);
    const char *data = repeated("0102030405", 200);
    assert_exchange(card, test_format("00D69400 0003E8 %s", data), "9000");
    ck_assert_str_eq(long_exchange(card, "00B00000 0003E8"), test_format("%s9000", data));
    ck_assert_str_eq(long_exchange(card, "00B00000 000000"), test_format("%s9000", data));
    assert_exchange(card, "00B003E6 000002", "0405 9000");
    assert_like(card, test_format("00D60001 0003E8 %s", data), REFUSED);
    assert_exchange(card, "00B0000001", "01 9000");
}

TEST(an_object_is_set_in_one_command)
{
    struct test_card *card = test_card(FILES);
    const char *object = test_format("80820200%s", repeated("5A", 512));
    assert_exchange(card, test_format("80DB0096 000204 %s", object), "9000");
    /* The sender chooses the blocks (11.3.0). */
    const char *read = "";
    for (const char *command = "80CB0080 000001 80 0000";; command = "80CB0000 000000") {
        const char *block = long_exchange(card, command);
        read = test_format("%s%.*s", read, (int)strlen(block) - 4, block);
        if (!is_like(block, "*62F1"))
            break;
    }
    ck_assert_str_eq(read, object);
}

static const char *const forms[][2] = {
    {"00A4000C 000002 2F11", "9000"},
    {"00A40004 000002 2F11 0000", "62*83022F11*9000"},
    {"00B202AC 000000", "B1B2 9000"},
    {"00B202AC 000002", "B1B2 9000"},
    {"00A201AC 000001 B1 0000", "02 9000"},
    {"00700000 000001", "01 9000"},
    {"00840000 000004", "???????? 9000"},
    {"00200081 000008 35363738FFFFFFFF", "9000"},
    {"00A4000C 000003 2F11", "6700"},
    {"00A4000C 000002 2F11 00", "6700"},
    {"00A4000C 02 2F11 0000", "6700"},
    {"00A4000C 000000 2F11", "6700"},
    {"00B09400 0001", "6700"},
    {"00DC01AC 000102 A1A2", "6700"},
};

TEST_LOOP(each_case_has_a_long_form_and_the_forms_do_not_mix, COUNT_OF(forms))
{
    assert_like(test_card(FILES), forms[_i][0], forms[_i][1]);
}

TEST(what_le_has_no_room_for_waits)
{
    struct test_card *card = test_card(FILES);
    ck_assert(is_like(exchange(card, "00A40004 000002 2F11 0002"), "62?? 61??"));
    ck_assert(is_like(exchange(card, "00C00000 000000"), "82024121*9000"));
}
