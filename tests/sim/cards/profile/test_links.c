/* Linked files, the GSM files and the phone book of the default card, and files named by a FID. */
#include "fs/catalog.h"
#include "fs/links.h"
#include "fs/path.h"
#include "fs/phonebook.h"
#include "sim/cards/store/row.h"
#include "tests/sim/cards/profile/support.h"

#define USIM_LOCI "ADF.USIM/EF.LOCI"
#define GSM_LOCI "DF.GSM/EF.LOCI"
#define OWN_FILES "files: {2E01: '0102'}\nlinks: {2E02: 2E01, 2E03: 2E02}"

static void poke(struct fs *fs, const char *path, uint8_t byte)
{
    fs_edit(fs, file_at(fs, path)->id)[0] = byte;
}

static uint8_t peek(const struct fs *fs, const char *path)
{
    return content_at(fs, path).data[0];
}

static void assert_linked(struct fs *fs, const char *one, const char *other)
{
    poke(fs, one, 0x5A);
    ck_assert_msg(peek(fs, other) == 0x5A, "%s", other);
    fs_commit(fs);
    poke(fs, other, 0xA5);
    ck_assert_msg(peek(fs, one) == 0xA5, "%s", one);
    fs_rollback(fs);
    ck_assert_uint_eq(peek(fs, one), 0x5A);
    ck_assert_uint_eq(peek(fs, other), 0x5A);
}

/* The first five as physical cards have them; the rest by TS 31.102 4.5.1 to 4.5.3. */
static const char *const pairs[][2] = {
    {"7F20/6F07", "ADF.USIM/6F07"},  {"7F20/6F7E", "ADF.USIM/6F7E"},
    {"7F20/6F53", "ADF.USIM/6F73"},  {"7F20/6F20", "ADF.USIM/5F3B/4F20"},
    {"7F10/6F3C", "ADF.USIM/6F3C"},  {"7F10/6F3A", "7F10/5F3A/4F3A"},
    {"7F10/6F4A", "7F10/5F3A/4F4A"}, {"7F10/6F4F", "7F10/5F3A/4F4F"},
};

TEST(a_write_through_one_path_shows_through_the_other)
{
    struct fs *fs = card_from("imsi: 262420123456789");
    ck_assert(bytes_equal(content_at(fs, "DF.GSM/EF.IMSI"), hex("082926241032547698")));
    ck_assert(fs_share(fs));
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_linked(fs, pairs[i][0], pairs[i][1]);
}

TEST(cards_that_share_an_image_do_not_share_their_writes)
{
    struct fs *fs = card_from("{}"), *other = test_alloc(sizeof *other);
    ck_assert(fs_share(fs));
    poke(fs, USIM_LOCI, 1);
    fs_commit(fs);
    ck_assert(fs_clone(other, fs));
    assert_linked(other, USIM_LOCI, GSM_LOCI);
    ck_assert_uint_eq(peek(fs, GSM_LOCI), 1);
}

TEST(an_export_and_a_store_keep_the_links)
{
    struct fs *fs = card_from(OWN_FILES), *stored = test_alloc(sizeof *stored);
    poke(fs, GSM_LOCI, 7);
    fs_commit(fs);
    struct writer row;
    ck_assert(row_pack_files(fs, PART_ALL, &row));
    ck_assert_ptr_null(row_unpack_files(writer_bytes(&row), stored));
    row_free_files(&row);
    fs_commit(stored);
    struct fs *copies[] = {stored, card_from(export_of(fs, true)), card_from(export_of(fs, false))};
    for (size_t i = 0; i < COUNT_OF(copies); i++) {
        ck_assert_uint_eq(peek(copies[i], USIM_LOCI), 7);
        assert_linked(copies[i], USIM_LOCI, GSM_LOCI);
        assert_linked(copies[i], "2E03", "2E01");
    }
}

TEST(a_link_follows_its_holders_size_and_keeps_its_own_identity)
{
    const struct fs *fs =
        card_from("files: {ADF.USIM/EF.FDN: {record_length: 40, records: 3, active: false}}");
    const struct file *link = file_at(fs, "DF.TELECOM/EF.FDN");
    ck_assert_uint_eq(link->record_len, 40);
    ck_assert_uint_eq(file_record_count(link), 3);
    ck_assert(file_is_active(link));
}

TEST(the_others_stay_linked_when_one_goes_and_its_number_is_used_again)
{
    struct fs *fs = card_from(OWN_FILES);
    poke(fs, "2E01", 9);
    change(fs, "files: {2E01: null, 2E04: '0102'}");
    ck_assert_uint_eq(peek(fs, "2E03"), 9);
    assert_linked(fs, "2E02", "2E03");
    ck_assert_uint_eq(peek(fs, "2E04"), 1);
}

TEST_LOOP(a_profile_can_end_a_link, 2)
{
    struct fs *fs = card_from(_i ? "links: {" GSM_LOCI ": null}" : "files: {" GSM_LOCI ": FF01}");
    ck_assert_uint_eq(content_at(fs, USIM_LOCI).len, 11);
    poke(fs, USIM_LOCI, 1);
    ck_assert_uint_eq(peek(fs, GSM_LOCI), 0xFF);
}

TEST(a_link_to_a_secret_file_is_secret)
{
    const struct fs *fs = card_from("links: {2E01: ADF.USIM/EF.Keys}");
    ck_assert(catalog_is_secret(fs, file_at(fs, "2E01")));
}

TEST(a_card_without_an_imsi_has_none_in_df_gsm)
{
    ck_assert_ptr_null(path_find(card_from("nai: a@b.c"), "DF.GSM/EF.IMSI"));
}

TEST(a_table_of_links_that_makes_no_sense_links_nothing)
{
    struct fs *fs = card_from("vault: {0F00: 0000 0001 0002 0003 FFFF 0002 07FF}");
    poke(fs, USIM_LOCI, 1);
    ck_assert_uint_eq(peek(fs, GSM_LOCI), 0xFF);
}

static const char *const refusals[][2] = {
    {"links: [a]", "must be a map"},
    {"links: {2E01: 2E02}", "the card has no file 2E02"},
    {"links: {2E01: standard}", "no standard file"},
    {"links: {7F99/6F01: EF.PL}", "the card has no DF 7F99"},
    {"links: {EF.NONE: EF.PL}", "no file has this name"},
    {"links: {EF.PL: EF.PL}", "to itself"},
    {"links: {EF.PL: EF.DIR}", "same structure"},
    {"links: {DF.GSM: DF.TELECOM}", "same structure"},
    {"files: {2E01: '01'}\nlinks: {2E01: EF.PL}", "contents of its own"},
};

TEST_LOOP(a_wrong_link_is_refused, COUNT_OF(refusals))
{
    assert_contains(refusal_of("card.yaml", refusals[_i][0]), refusals[_i][1]);
}

/* TS 51.011 10.3 marks these as mandatory. */
TEST(df_gsm_has_the_mandatory_files)
{
    static const struct {
        uint16_t fid, size;
    } files[] = {{0x6F05, 1}, {0x6F07, 9},  {0x6F20, 9},  {0x6F31, 1}, {0x6F38, 2}, {0x6F74, 16},
                 {0x6F78, 2}, {0x6F7B, 12}, {0x6F7E, 11}, {0x6FAD, 3}, {0x6FAE, 1}};
    const struct fs *fs = card_from("{}");
    for (size_t i = 0; i < COUNT_OF(files); i++)
        ck_assert_uint_ge(content_at(fs, test_format("7F20/%04X", files[i].fid)).len,
                          files[i].size);
}

/* TS 31.102 4.4.2.1, 4.4.2.2 and 4.4.2.12 */
TEST(the_phone_book_is_as_its_reference_file_says)
{
    const struct fs *fs = card_from("{}");
    const size_t entries = file_record_count(file_at(fs, "7F10/5F3A/EF.ADN"));
    unsigned kinds = 0, indexed = 0;
    for (struct pbr_walk walk = {content_at(fs, "7F10/5F3A/4F30")}; pbr_next(&walk);) {
        const struct file *file = file_at(fs, test_format("7F10/5F3A/%04X", walk.fid));
        ck_assert_uint_eq(file->sfi, walk.sfi);
        ck_assert_uint_eq(catalog_of_file(fs, file)->pbr_kind, walk.kind);
        ck_assert(walk.type != 0xA8 || file_record_count(file) == entries);
        kinds |= 1U << (walk.kind - 0xC0);
        indexed += walk.type == 0xA9;
    }
    ck_assert_uint_eq(kinds, 0xFFF);
    ck_assert_uint_eq(file_at(fs, "7F10/5F3A/EF.IAP")->record_len, indexed);
    ck_assert(bytes_equal(content_at(fs, "7F10/5F3A/4F22"), hex("00000000")));
    ck_assert(bytes_equal(content_at(fs, "7F10/5F3A/4F23"), hex("0000")));
    ck_assert(bytes_equal(content_at(fs, "7F10/5F3A/4F24"), hex("0000")));
}

TEST(a_phone_book_file_of_another_kind_loses_the_usual_name)
{
    const struct fs *fs = card_from("files: {7F10/5F3A/4F30: [A808 C0024F3A C4024F50]}");
    ck_assert_ptr_null(catalog_of_file(fs, file_at(fs, "7F10/5F3A/4F50")));
}

/* Each gave a file of exactly these bytes before the catalog knew its FID. */
static const struct {
    const char *profile, *path, *content;
    enum file_type type;
} numbered[] = {
    {"files: {ADF.USIM/6FF0: '0102'}", "ADF.USIM/6FF0", "0102", FILE_TRANSPARENT},
    {"files: {ADF.USIM/6F01: ['01', '02']}", "ADF.USIM/6F01", "0102", FILE_LINEAR},
    {"services: {enable: 52}\nfiles: {ADF.USIM/6FCE: ['0102']}", "ADF.USIM/6FCE", "0102",
     FILE_LINEAR},
    {"services: {enable: 52}\nfiles: {ADF.USIM/6FCE: '0102'}", "ADF.USIM/6FCE", "0102",
     FILE_TRANSPARENT},
    {"files: {7F10/6F49: ['01']}", "7F10/6F49", "01", FILE_LINEAR},
    {"files: {7F10/5F3A/4F3B: {data: ['01'], sfi: 2}}", "7F10/5F3A/4F3B", "01", FILE_LINEAR},
};

TEST_LOOP(a_file_named_by_its_number_is_as_the_profile_describes_it, COUNT_OF(numbered))
{
    const struct fs *fs = card_from(numbered[_i].profile);
    ck_assert_int_eq(file_at(fs, numbered[_i].path)->type, numbered[_i].type);
    ck_assert(bytes_equal(content_at(fs, numbered[_i].path), hex(numbered[_i].content)));
}
