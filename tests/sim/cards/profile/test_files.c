#include "fs/access.h"
#include "fs/path.h"
#include "fs/pin.h"
#include "tests/sim/cards/profile/support.h"

static const struct {
    const char *files, *path;
    enum file_type type;
    size_t record_len;
    const char *content;
} shapes[] = {
    {"ADF.USIM/EF.SPN: 004c6162", "ADF.USIM/EF.SPN", FILE_TRANSPARENT, 0, "004c6162"},
    {"MF/adf.usim/6F46: {size: 3}", "ADF.USIM/EF.SPN", FILE_TRANSPARENT, 0, "007675"},
    {"ADF.USIM/EF.SPN: {size: 3, data: 01}", "ADF.USIM/EF.SPN", FILE_TRANSPARENT, 0, "01ffff"},
    {"ADF.USIM/EF.SPN: ''", "ADF.USIM/EF.SPN", FILE_TRANSPARENT, 0, ""},
    {"ADF.USIM/DF.5GS: null, " ME_KEYS ": a000", ME_KEYS, FILE_TRANSPARENT, 0, "a000"},
    {"2F10: 0102", "2F10", FILE_TRANSPARENT, 0, "0102"},
    {"2F10: [01, 0203]", "2F10", FILE_LINEAR, 2, "01ff 0203"},
    {"2F10: {type: cyclic, record_length: 2, records: 2, data: [01]}", "2F10", FILE_CYCLIC, 2,
     "01ff ffff"},
    {"2F10: {type: linear, records: 2, data: 01020304}", "2F10", FILE_LINEAR, 2, "0102 0304"},
    {"2F10: [01, 02], MF/2F10: 030405", "2F10", FILE_LINEAR, 1, "03 04 05"},
    {"2F10: [0102], MF/2F10: [03, 04]", "2F10", FILE_LINEAR, 2, "03ff 04ff"},
    {"2F10: [01, 02], MF/2F10: {record_length: 2}", "2F10", FILE_LINEAR, 2, "01ff 02ff"},
    {"2F10: {type: ber-tlv, size: 5, data: 800101}", "2F10", FILE_BER_TLV, 0, "800101ffff"},
    {"ADF.USIM/EF.SPN: {type: linear, data: [01]}", "ADF.USIM/EF.SPN", FILE_LINEAR, 1, "01"},
    {"7F66: {type: df}, 7F66/6F01: 01", "7F66/6F01", FILE_TRANSPARENT, 0, "01"},
    {"f000000001: {type: df}, f000000001/6F01: 01", "f000000001/6F01", FILE_TRANSPARENT, 0, "01"},
};

TEST_LOOP(files_take_their_shape, COUNT_OF(shapes))
{
    const struct fs *fs = card_from(test_format("files: {%s}", shapes[_i].files));
    const struct file *file = file_at(fs, shapes[_i].path);
    ck_assert_int_eq(file->type, shapes[_i].type);
    ck_assert_uint_eq(file->record_len, shapes[_i].record_len);
    assert_hex(file->content, shapes[_i].content);
}

TEST(a_raw_fcp_is_kept_byte_for_byte)
{
    const char *fcp = "6222 82054221000202 83022F10 A506D00120D2010B 8A0105 8B032F0604 80020004 "
                      "8801E8";
    const struct fs *fs = card_from(test_format("files: {2F10: {fcp: %s, data: [01]}}", fcp));
    assert_hex(file_at(fs, "2F10")->fcp, fcp);
    assert_hex(content_at(fs, "2F10"), "01ffffff");
}

TEST(files_come_after_the_other_keys_but_first_on_a_bare_card)
{
    const char *both = "files: {ADF.USIM/EF.ACC: 0001}\nacc: 0002\n";
    assert_hex(content_at(card_from(both), "ADF.USIM/EF.ACC"), "0001");
    const struct fs *bare = card_from(test_format("base: none\n%sservices: [122]", both));
    assert_hex(content_at(bare, "ADF.USIM/EF.ACC"), "0002");
    ck_assert_ptr_null(path_find(bare, "ADF.USIM/DF.5GS"));
    ck_assert_ptr_null(path_find(bare, "EF.ICCID"));
}

TEST(an_application_leaves_and_joins_ef_dir)
{
    struct fs *fs = card_from("files: {ADF.ISIM: null, ADF.ISIM/EF.IMPI: null}");
    ck_assert_ptr_null(path_find(fs, "ADF.ISIM"));
    ck_assert(bytes_all(file_record(file_at(fs, "EF.DIR"), 2), 0xFF));
    change(fs, "files: {7F66: {aid: f000000001}}");
    assert_hex(bytes_slice(file_record(file_at(fs, "EF.DIR"), 2), 0, 10), "6107 4f05f000000001 ff");
    ck_assert_uint_eq(fs_adf(fs, hex("f000000001"))->fid, 0x7F66);
}

TEST(one_right_changes_and_the_others_stay)
{
    const struct fs *fs = card_from("pins: {pin1_enabled: true}\n"
                                    "files: {ADF.USIM/EF.IMSI: {update: pin2, sfi: 0},\n"
                                    "  2F10: {size: 1, read: always, update: never, sfi: 29,\n"
                                    "         active: false}}");
    const struct file *imsi = file_at(fs, "ADF.USIM/EF.IMSI"), *own = file_at(fs, "2F10");
    const key_set pin1 = pin_bit(KEY_PIN1), pin2 = pin_bit(KEY_PIN2), adm = pin_bit(KEY_ADM1);
    ck_assert(access_allowed(fs, imsi, MODE_UPDATE, 0xD6, pin2));
    ck_assert(!access_allowed(fs, imsi, MODE_UPDATE, 0xD6, pin1 | adm));
    ck_assert(access_allowed(fs, imsi, MODE_READ, 0xB0, pin1));
    ck_assert(!access_allowed(fs, imsi, MODE_READ, 0xB0, 0));
    ck_assert(access_allowed(fs, imsi, MODE_DEACTIVATE, 0x04, adm));
    ck_assert(access_allowed(fs, own, MODE_READ, 0xB0, 0));
    ck_assert(!access_allowed(fs, own, MODE_UPDATE, 0xD6, pin1 | pin2 | adm));
    ck_assert(imsi->sfi == 0 && own->sfi == 29 && !file_is_active(own));
}
