/* A sysmoISIM twin's key files. The values are test sets 1 and 2 of TS 35.208 4.3. */
#include "fs/path.h"
#include "tests/support/card.h"

#define K_1 "465B5CE8B199B49FAA5F0A2EE238A6BC"
#define OPC_1 "CD63CB71954A9F4E48A5994E37A02BAF"
#define K_2 "0396EB317B6D1C36F19C1C84CD6FFD16"
#define OP_2 "FF53BADE17DF5D4E793073CE9D7579FA"
#define OPC_2 "53C15671C60A4B731C55B4A441C0BDE2"
#define RAND_1 "23553CBE9637A89D218AE64DAE47BF35"
#define CHALLENGE_1 "0088008122 10" RAND_1 "10 55F328B43577B9B94A9FFAC354DFAFB3"
#define CHALLENGE_2                                                                                \
    "0088008122 10C00D603103DCEE52C4478119494202E8 10 39F96CD9800FAF175DF5B31807E258B0"
#define GSM_CHALLENGE_1 "0088008011 10" RAND_1
#define RES_1 "DB08A54211D5E3BA50BF"
#define RES_2 "DB08D3A628ED988620F0"
#define SRES_1 "0446F8416A"
#define SET_1 "{data: 14" K_1 OPC_1 "}"
#define LONG_SET_1 "{size: 67, data: 14" K_1 OPC_1 "}"

/* `settings` are applied over the card, as --set is. It does not check SQNs. */
static struct test_card *twin(const char *settings)
{
    const char *files = "auth: {sqn: {check: false}}\n"
                        "files: {ADF.USIM/AF20: " LONG_SET_1 ", ADF.USIM/AF22: " SET_1
                        ", ADF.ISIM/AF20: " LONG_SET_1 ", A515: {type: df}, A515/6F20: " SET_1
                        ", A515/6F21: {size: 85}, ADF.USIM/AF30: {size: 206}}";
    struct test_card *card = test_card(
        test_format("base: %s\n%s", test_file("twin.yaml", bytes_of_text(files)), settings));
    assert_ok(card, VERIFY_ADM1);
    assert_ok(card, SELECT_USIM);
    return card;
}

static void write_to(struct test_card *card, const char *path, unsigned offset, const char *data)
{
    assert_ok(card, test_format("00A4080C04%s", path));
    assert_ok(card, test_format("00D600%02X%02zX%s", offset, hex(data).len, data));
}

static bytes_t content(const struct test_card *card, const char *path)
{
    return path_find(card_fs(card->card), path)->content;
}

TEST(a_new_k_and_opc_count_from_the_next_authenticate)
{
    struct test_card *card = twin("");
    assert_contains(answer(card, CHALLENGE_1), RES_1);
    write_to(card, "7FFFAF20", 1, K_2);
    assert_answer(card, CHALLENGE_1, "9862");
    write_to(card, "7FFFAF20", 17, OPC_2);
    assert_contains(answer(card, CHALLENGE_2), RES_2);
    write_to(card, "7FFFAF20", 0, "04" K_2 OP_2);
    assert_contains(answer(card, CHALLENGE_2), RES_2);
    write_to(card, "7FFFAF20", 0, "44");
    assert_contains(answer(card, CHALLENGE_2), "DB04D3A628ED10");
}

TEST(a_write_that_is_not_stored_changes_no_key)
{
    struct test_card *card = twin("");
    assert_ok(card, "00A4000C02AF20");
    card->stores_left = 0;
    assert_answer(card, "00D6000110" K_2, "6581");
    assert_contains(answer(card, CHALLENGE_1), RES_1);
}

TEST(under_an_algorithm_that_vusim_lacks_there_is_no_answer)
{
    struct test_card *card = twin("");
    write_to(card, "7FFFAF22", 0, "01");
    assert_answer(card, GSM_CHALLENGE_1, "6F00");
    write_to(card, "7FFFAF20", 0, "15");
    assert_answer(card, CHALLENGE_1, "6F00");
    write_to(card, "7FFFAF20", 0, "14");
    assert_contains(answer(card, CHALLENGE_1), RES_1);
}

TEST(the_isim_and_the_gsm_context_keep_their_keys_until_their_files_are_written)
{
    struct test_card *card = twin("");
    write_to(card, "7FFFAF20", 1, K_2 OPC_2);
    assert_contains(answer(card, GSM_CHALLENGE_1), SRES_1);
    write_to(card, "A5156F20", 1, K_2 OPC_2);
    assert_hex(content(card, "ADF.USIM/AF22"), "14" K_2 OPC_2);
    assert_ok(card, SELECT_USIM);
    assert_contains(answer(card, "0088008011 10C00D603103DCEE52C4478119494202E8"), "044B20081D");
    assert_ok(card, SELECT_ISIM);
    assert_contains(answer(card, CHALLENGE_1), RES_1);
    write_to(card, "7FFFAF20", 1, K_2 OPC_2);
    assert_contains(answer(card, CHALLENGE_2), RES_2);
}

TEST(milenages_constants_and_the_sqn_check_follow_their_files)
{
    struct test_card *card = twin("");
    write_to(card, "7FFFAF30", 0, "1503");
    assert_contains(answer(card, CHALLENGE_1), RES_1);
    assert_contains(answer(card, CHALLENGE_1), "DC0E");
    write_to(card, "7FFFAF30", 14, test_format("%0384d", 0));
    assert_contains(answer(card, CHALLENGE_1), RES_1);
    write_to(card, "7FFFAF30", 2, "000000000001");
    assert_contains(answer(card, CHALLENGE_1), "DC0E");
    write_to(card, "7FFFAF30", 0, "05");
    assert_contains(answer(card, CHALLENGE_1), RES_1);

    const char *constants = test_format("4000204060%032d%032d%032d%032d%032d", 0, 1, 2, 4, 8);
    write_to(card, "A5156F21", 0, constants);
    write_to(card, "A5156F21", 0, "41");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, CHALLENGE_1, "9862");
}

TEST(settings_keep_the_files_in_step_and_files_the_keys)
{
    static const char *const paths[] = {"ADF.USIM/AF20", "ADF.USIM/AF22", "ADF.ISIM/AF20",
                                        "A515/6F20"};
    struct test_card *card = twin("auth: {k: " K_2 ", op: " OP_2 "}");
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        assert_hex(bytes_slice(content(card, paths[i]), 0, 33), "04" K_2 OP_2);
    assert_contains(answer(twin("files: {ADF.USIM/AF20: 14" K_2 OPC_2 "}"), CHALLENGE_2), RES_2);
    card = twin("auth: {k: " K_2 ", key_files: false}");
    assert_hex(content(card, "ADF.USIM/AF22"), "14" K_1 OPC_1);
}

/* The bytes are those of pySim's test of the file. */
TEST(tuak_is_coded_as_the_card_does_and_a_file_too_short_for_it_is_erased)
{
    struct test_card *card = twin(
        "auth: {algorithm: tuak, k: 000102030405060708090a0b0c0d0e0f, res_bits: 128, mac_bits: 128,"
        " ck_bits: 128, ik_bits: 128, keccak_iterations: 4,"
        " topc: 101112131415161718191a1b1c1d1e1f202122232425262728292a2b2c2d2e2f}");
    assert_hex(bytes_slice(content(card, "ADF.USIM/AF20"), 0, 51),
               "160a04 101112131415161718191a1b1c1d1e1f202122232425262728292a2b2c2d2e2f"
               "000102030405060708090a0b0c0d0e0f");
    ck_assert(bytes_all(content(card, "ADF.USIM/AF22"), 0xFF));
}
