#include <unistd.h>

#include "tests/sim/cards/store/stores.h"

static void assert_refused(const char *path, const char *cause)
{
    const bytes_t before = read_whole(path);
    for (int writable = 0; writable < 2; writable++) {
        const struct vusim_error err = read_store(path, writable);
        ck_assert_int_eq(err.status, VUSIM_BAD_INPUT);
        assert_contains(err.message, path);
        assert_contains(err.message, cause);
        ck_assert(bytes_equal(read_whole(path), before));
        ck_assert(!has_side_files(path));
    }
}

static const struct {
    const char *sql, *cause;
} spoilers[] = {
    {"PRAGMA user_version = 3", "format 3, from a newer vusim"},
    {"PRAGMA user_version = 0", "damaged: it has no format version"},
    {"PRAGMA user_version = -1", "damaged: it has no format version"},
    {"PRAGMA application_id = 0", "an SQLite database, but not a card store"},
    {"DROP INDEX cards_by_imsi", "its tables are not those of format 1"},
    {"DROP TABLE store; CREATE VIEW store AS WITH RECURSIVE n(cards, checksum) AS "
     "(SELECT 1, 1 UNION ALL SELECT * FROM n) SELECT * FROM n ORDER BY 1",
     "its tables are not those of format 1"},
    {"DELETE FROM store", "its count of cards is missing"},
    {"UPDATE store SET cards = 2", "its count of cards fails its checksum"},
    {"DELETE FROM cards WHERE id = 3", "card 3 is missing"},
    {"DELETE FROM images", "image 1 is missing"},
    {"UPDATE images SET files = substr(files, 2)", "image 1 fails its checksum"},
    {"UPDATE cards SET imsi = '1' WHERE id = 2", "card 2 fails its checksum"},
    {"UPDATE cards SET image = 0, files = x'', imsi = 'removed'", "card 1 fails its checksum"},
    {"UPDATE cards SET image = 2", "card 1 fails its checksum"},
    {"UPDATE cards SET (checksum, files, imsi) = "
     "(SELECT checksum, files, imsi FROM cards WHERE id = 1) WHERE id = 2",
     "card 2 fails its checksum"},
};

TEST_LOOP(a_spoilt_store_is_refused_and_left_alone, COUNT_OF(spoilers))
{
    const char *path = make_store(make_list(3));
    run_sql(path, spoilers[_i].sql);
    assert_refused(path, spoilers[_i].cause);
}

TEST(a_store_cut_short_is_refused_and_left_alone)
{
    const bytes_t whole = read_whole(make_store(make_list(20)));
    for (size_t len = 16; len < whole.len; len += len < 512 ? 31 : 512 - len % 512)
        assert_refused(test_file("cut.db", bytes_slice(whole, 0, len)), "damaged");
    assert_refused(test_file("cut.db", bytes_slice(whole, 0, whole.len - 1)), "damaged");
    assert_refused(test_file("cut.db", NO_BYTES), "not a card store");
}

TEST(a_flipped_bit_never_gives_another_card)
{
    const char *path = make_store("default");
    struct card_data sound = open_card(path, NULL, false);
    const bytes_t whole = read_whole(path);
    uint8_t *copy = test_alloc(whole.len);
    uint64_t seed = 1;
    int refusals = 0;
    for (size_t at = 0; at < whole.len; at += at < 128 ? 1 : 1 + test_random(&seed) % 200) {
        bytes_copy(copy, whole);
        copy[at] ^= (uint8_t)(1U << test_random(&seed) % 8);
        path = test_file("flipped.db", bytes_at(copy, whole.len));
        if (read_store(path, true).status != VUSIM_OK) {
            assert_refused(path, "card store");
            refusals++;
            continue;
        }
        struct card_data card = open_card(path, "001010123456789", false);
        ck_assert_msg(same_files(&card.fs, &sound.fs), "byte %zu", at);
        card_data_free(&card);
    }
    ck_assert_int_gt(refusals, 50);
    card_data_free(&sound);
}

/* In a store too large to be checked whole as it is opened. */
TEST(a_damaged_index_is_not_taken_for_a_missing_card)
{
    const bytes_t whole = read_whole(make_store(make_list(6000)));
    ck_assert_uint_gt(whole.len, 1 << 20);
    uint8_t *copy = test_alloc(whole.len);
    bytes_copy(copy, whole);
    /* An index entry: its header's length, the types of a text of 15 and of the id, the IMSI. */
    uint8_t *entry = memmem(copy, whole.len, test_format("\x03\x2B\x01%s", list_imsi(7)), 18);
    ck_assert_ptr_nonnull(entry);
    entry[17] ^= 1;
    struct card_stream *stream =
        open_store(test_file("index.db", bytes_at(copy, whole.len)), list_imsi(7), false);
    struct vusim_error err = {0};
    ck_assert_int_eq(stream->next(stream, &(struct card_data){0}, &err), NEXT_ERROR);
    assert_contains(err.message, "damaged: its index lacks card 7");
    stream->close(stream);
}

TEST(the_log_of_a_damaged_store_is_left_alone_too)
{
    const char *path = make_store(make_list(3));
    struct card_data card = open_card(path, NULL, true);
    run_sql(path, "DELETE FROM cards WHERE id = 3");
    const bytes_t file = read_whole(path);
    const bytes_t log = read_whole(test_format("%s-wal", path));
    card_data_free(&card);
    const char *crashed = test_file("crashed.db", file);
    const char *crashed_log = test_file("crashed.db-wal", log);
    assert_contains(read_store(crashed, true).message, "card 3 is missing");
    ck_assert(bytes_equal(read_whole(crashed), file));
    ck_assert(bytes_equal(read_whole(crashed_log), log));
}
