#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fs/path.h"
#include "fs/pin.h"
#include "sim/cards/store/edit.h"
#include "tests/sim/cards/store/stores.h"

#define FPLMN "ADF.USIM/EF.FPLMN"

static void assert_stored(const char *path, const char *imsi, const char *file, const char *content)
{
    struct card_data card = open_card(path, imsi, false);
    assert_hex(file_content(&card.fs, file), content);
    card_data_free(&card);
}

TEST_LOOP(a_store_gives_back_the_cards_it_was_made_from, 2)
{
    const char *from = _i == 0 ? "default" : make_list(5);
    const char *path = make_store(from);
    struct vusim_error err = {0};
    struct card_stream *source = card_source_open(&(struct card_request){from}, &err);
    struct card_stream *store = open_store(path, NULL, false);
    int count = 0;
    struct card_data stored = {0};
    for (struct card_data card = {0}; source->next(source, &card, &err) == NEXT_ITEM; count++) {
        ck_assert_int_eq(store->next(store, &stored, &err), NEXT_ITEM);
        ck_assert(same_files(&card.fs, &stored.fs));
        ck_assert_ptr_null(stored.storage);
        card_data_free(&card);
        card_data_free(&stored);
    }
    ck_assert_int_eq(count, _i == 0 ? 1 : 5);
    ck_assert_int_eq(store->next(store, &stored, &err), NEXT_END);
    source->close(source);
    store->close(store);
    ck_assert(!has_side_files(path));
}

TEST(cards_of_a_list_share_an_image_on_disk_and_in_memory)
{
    const char *path = make_store(make_list(1000));
    ck_assert_uint_lt(read_whole(path).len / 1000, 1024);
    struct card_stream *stream = open_store(path, NULL, false);
    struct card_data cards[2] = {0};
    struct vusim_error err = {0};
    ck_assert_int_eq(stream->next(stream, &cards[0], &err), NEXT_ITEM);
    for (int i = 0; i < 998; i++)
        ck_assert_int_eq(stream->skip(stream, &err), NEXT_ITEM);
    ck_assert_int_eq(stream->next(stream, &cards[1], &err), NEXT_ITEM);
    ck_assert_int_eq(stream->skip(stream, &err), NEXT_END);
    stream->close(stream);
    ck_assert_ptr_eq(cards[0].fs.image, cards[1].fs.image);
    assert_hex(file_content(&cards[1].fs, "ADF.USIM/EF.IMSI"), "08 09 10 10 00 00 00 01 00");
    card_data_free(&cards[0]);
    card_data_free(&cards[1]);
}

TEST(changed_created_and_deleted_files_last)
{
    const char *path = make_store(make_list(3));
    struct card_data card = open_card(path, list_imsi(2), true);
    struct vusim_error err = {0};
    ck_assert_uint_eq(fs_delete(&card.fs, path_find(&card.fs, "DF.TELECOM")->id), SW_OK);
    ck_assert(change_file(&card, FPLMN, hex("010203"), &err));
    const bytes_t fcp = hex("62 0F 82024121 83022FAB 8A0105 80022710");
    ck_assert_uint_eq(fs_create(&card.fs, FILE_MF, fcp, hex("CAFE"), NULL), SW_OK);
    ck_assert(change_file(&card, FPLMN, hex("040506"), &err));

    struct card_data again = open_card(path, list_imsi(2), false);
    ck_assert(same_files(&card.fs, &again.fs));
    ck_assert_ptr_null(path_find(&again.fs, "DF.TELECOM"));
    ck_assert_uint_eq(file_content(&again.fs, "2FAB").len, 10000);
    card_data_free(&again);
    card_data_free(&card);
    assert_stored(path, list_imsi(2), FPLMN, "040506");
    assert_stored(path, list_imsi(3), FPLMN, "FFFFFFFFFFFFFFFFFFFFFFFF");
}

static int count_with_imsi(const char *path, const char *imsi)
{
    struct card_stream *stream = open_store(path, imsi, false);
    struct vusim_error err = {0};
    int count = 0;
    for (struct card_data card = {0}; stream->next(stream, &card, &err) == NEXT_ITEM; count++)
        card_data_free(&card);
    stream->close(stream);
    ck_assert_str_eq(err.message, "");
    return count;
}

TEST(look_up_follows_a_changed_imsi)
{
    const char *path = make_store(make_list(3));
    struct card_data card = open_card(path, list_imsi(2), true);
    struct vusim_error err = {0};
    ck_assert(change_file(&card, "ADF.USIM/EF.IMSI", hex("08 29 64 80 31 75 39 75 39"), &err));
    ck_assert_int_eq(count_with_imsi(path, list_imsi(2)), 0);
    ck_assert_int_eq(count_with_imsi(path, "246081357935793"), 1);
    ck_assert(change_file(&card, "ADF.USIM/EF.IMSI", hex("FF FF FF FF FF FF FF FF FF"), &err));
    ck_assert_int_eq(count_with_imsi(path, "246081357935793"), 0);
    ck_assert(change_file(&card, "ADF.USIM/EF.IMSI", hex("08 09 10 10 00 00 00 00 30"), &err));
    ck_assert_int_eq(count_with_imsi(path, list_imsi(3)), 2);
    card_data_free(&card);
}

TEST(a_changed_pin_leaves_no_trace)
{
    const char *path = make_store(test_file("p.yaml", bytes_of_text("pins: {pin1: 80417263}\n")));
    bytes_t file = read_whole(path);
    ck_assert_ptr_nonnull(memmem(file.data, file.len, "80417263", PIN_LEN));
    struct card_data card = open_card(path, NULL, true);
    struct vusim_error err = {0};
    struct pin pin;
    ck_assert(pin_read(&card.fs, KEY_PIN1, &pin));
    memset(pin.code.value, '5', PIN_LEN);
    ck_assert_uint_eq(pin_write(&card.fs, KEY_PIN1, &pin), SW_OK);
    /* The row grows too, so that it moves and its old place is freed. */
    ck_assert(change_file(&card, FPLMN, bytes_at(memset(test_alloc(9000), 1, 9000), 9000), &err));
    card_data_free(&card);
    file = read_whole(path);
    ck_assert_ptr_null(memmem(file.data, file.len, "80417263", PIN_LEN));
    ck_assert(!has_side_files(path));
}

TEST(a_held_card_is_refused_until_it_is_closed)
{
    const char *path = make_store(make_list(3));
    struct card_data held = open_card(path, list_imsi(2), true);
    ck_assert_str_eq(read_store(path, false).message, "");
    /* The reader has closed descriptors of every file of the store by now. */
    const struct vusim_error err = read_store(path, true);
    ck_assert_int_eq(err.status, VUSIM_ENVIRONMENT);
    ck_assert_str_eq(err.message, test_format("%s: imsi-001010000000002 is in use by process %d",
                                              path, (int)getpid()));
    struct card_data other = open_card(path, list_imsi(3), true);
    card_data_free(&held);
    held = open_card(path, list_imsi(2), true);
    card_data_free(&held);
    card_data_free(&other);
    ck_assert(!has_side_files(path));
}

TEST(one_process_holds_thousands_of_cards)
{
    enum {
        CARDS = 2000
    };
    const char *path = make_store(make_list(CARDS));
    struct card_stream *stream = open_store(path, NULL, true);
    struct card_data *cards = memset(test_alloc(CARDS * sizeof *cards), 0, CARDS * sizeof *cards);
    struct vusim_error err = {0};
    for (size_t i = 0; i < CARDS; i++)
        ck_assert_int_eq(stream->next(stream, &cards[i], &err), NEXT_ITEM);
    stream->close(stream);
    card_data_free(&cards[999]);
    cards[999] = open_card(path, list_imsi(1000), true);
    stream = open_store(path, list_imsi(1001), true);
    ck_assert_int_eq(stream->next(stream, &(struct card_data){0}, &err), NEXT_ERROR);
    assert_contains(err.message, "imsi-001010000001001 is in use");
    stream->close(stream);
    for (size_t i = 0; i < CARDS; i++)
        card_data_free(&cards[i]);
}

static void run_vusim(const char *command, const char *store, const char *option, const char *value)
{
    const pid_t child = fork();
    if (child == 0) {
        freopen("/dev/null", "w", stdout);
        execl(BUILD_DIR "/vusim", "vusim", command, store, option, value, NULL);
        _exit(127);
    }
    int status = -1;
    waitpid(child, &status, 0);
    ck_assert_int_eq(status, 0);
}

/* Were our locks on the file dropped, another process would take itself for the last user on
 * leaving, and remove the log that we go on writing to. */
TEST(looking_at_a_store_keeps_sqlites_locks)
{
    const char *path = make_store("default");
    struct card_data card = open_card(path, NULL, true);
    struct vusim_error err = {0};
    ck_assert(change_file(&card, FPLMN, hex("01"), &err));
    ck_assert(store_recognise(path));
    ck_assert_str_eq(read_store(path, false).message, "");
    ck_assert(!replace_store(path, "default", &err));
    assert_contains(err.message, "is in use");

    const char *copy = test_path("copy.db");
    run_vusim("new", copy, "--from", path);
    ck_assert_int_eq(access(test_format("%s-wal", path), F_OK), 0);
    assert_stored(copy, NULL, FPLMN, "01");
    card_data_free(&card);
}

static void *count_to_twenty(void *card)
{
    struct vusim_error err;
    for (uint8_t i = 1; i <= 20; i++)
        if (!change_file(card, FPLMN, bytes_at(&i, 1), &err))
            return NULL;
    return card;
}

TEST(cards_commit_on_many_threads)
{
    const char *path = make_store(make_list(4));
    struct card_stream *stream = open_store(path, NULL, true);
    struct card_data cards[4] = {
        {{0}}, {{0}}, open_card(path, list_imsi(3), true), open_card(path, list_imsi(4), true)};
    pthread_t threads[4];
    struct vusim_error err = {0};
    for (size_t i = 0; i < 4; i++) {
        ck_assert(i >= 2 || stream->next(stream, &cards[i], &err) == NEXT_ITEM);
        ck_assert_int_eq(pthread_create(&threads[i], NULL, count_to_twenty, &cards[i]), 0);
    }
    stream->close(stream);
    for (unsigned i = 0; i < 4; i++) {
        void *result = NULL;
        pthread_join(threads[i], &result);
        ck_assert_ptr_nonnull(result);
        card_data_free(&cards[i]);
        assert_stored(path, list_imsi(i + 1), FPLMN, "14");
    }
}

TEST(a_store_that_is_moved_or_protected_takes_no_change)
{
    const char *path = make_store("default");
    struct card_data card = open_card(path, NULL, true);
    struct vusim_error err = {0};
    ck_assert_int_eq(chmod(path, 0400), 0);
    ck_assert(!change_file(&card, FPLMN, hex("01"), &err));
    assert_contains(err.message, "cards.db: cannot store a change: the file is read-only");
    ck_assert_int_eq(chmod(path, 0600), 0);
    ck_assert_int_eq(rename(path, test_path("moved.db")), 0);
    ck_assert(!change_file(&card, FPLMN, hex("02"), &err));
    assert_contains(err.message, "moved or deleted");
    ck_assert_int_eq(rename(test_path("moved.db"), path), 0);
    ck_assert(change_file(&card, FPLMN, hex("03"), &err));
    card_data_free(&card);
    assert_stored(path, NULL, FPLMN, "03");
}

/* As another user does, who may read the store and not write it. The owner comes and goes, or
 * stays, and each time SQLite has pages of the file in its cache that are no longer true. */
TEST_LOOP(a_reader_without_locks_follows_a_writer, 2)
{
    const char *path = make_store(make_list(40));
    ck_assert_int_eq(chmod(path, 0400), 0);
    struct card_stream *reader = open_store(path, NULL, false);
    struct card_data card = {0};
    struct vusim_error err = {0};
    ck_assert_int_eq(reader->next(reader, &card, &err), NEXT_ITEM);
    card_data_free(&card);
    ck_assert_int_eq(access(test_format("%s-shm", path), F_OK), -1);

    ck_assert_int_eq(chmod(path, 0600), 0);
    const bytes_t large = bytes_at(memset(test_alloc(3000), 7, 3000), 3000);
    run_vusim("set", path, "--all", "acc=0004");
    struct card_data running = open_card(path, list_imsi(2), true);
    ck_assert(change_file(&running, FPLMN, large, &err));
    if (_i == 0)
        card_data_free(&running);

    for (unsigned n = 2; n <= 40; n++) {
        ck_assert_msg(reader->next(reader, &card, &err) == NEXT_ITEM, "%s", err.message);
        assert_hex(file_content(&card.fs, "ADF.USIM/EF.ACC"), "0004");
        ck_assert(bytes_equal(file_content(&card.fs, FPLMN), large) == (n == 2));
        card_data_free(&card);
    }
    ck_assert_int_eq(reader->next(reader, &card, &err), NEXT_END);
    reader->close(reader);
    card_data_free(&running);
}

TEST(a_card_that_is_added_meanwhile_is_found)
{
    const char *path = make_store(make_list(3));
    struct card_stream *reader = open_store(path, "001010123456789", false);
    struct vusim_error err = {0};
    struct edit_counts counts;
    ck_assert(store_add(path, &(struct card_request){0}, card_source_open, &counts, &err));
    struct card_data card = {0};
    ck_assert_msg(reader->next(reader, &card, &err) == NEXT_ITEM, "%s", err.message);
    card_data_free(&card);
    reader->close(reader);
}

TEST(a_stored_card_has_nothing_to_roll_back)
{
    struct card_data card = open_card(make_store(make_list(2)), list_imsi(2), false);
    fs_rollback(&card.fs);
    assert_hex(file_content(&card.fs, "ADF.USIM/EF.IMSI"), "08 09 10 10 00 00 00 00 20");
    card_data_free(&card);
}

TEST(a_card_taken_behind_the_lock_is_not_overwritten)
{
    const char *path = make_store("default");
    struct card_data first = open_card(path, NULL, true);
    ck_assert_int_eq(unlink(test_format("%s-lock", path)), 0);
    struct card_data second = open_card(path, NULL, true);
    struct vusim_error err = {0};
    ck_assert(change_file(&second, FPLMN, hex("02"), &err));
    ck_assert(!change_file(&first, FPLMN, hex("01"), &err));
    assert_contains(err.message, "something else has changed the card");
    card_data_free(&first);
    card_data_free(&second);
    assert_stored(path, NULL, FPLMN, "02");
}
