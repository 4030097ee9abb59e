#include <unistd.h>

#include "sim/transport/reader/folder.h"
#include "tests/support/test.h"

static struct vusim_error err;

static struct claim claim_first(const char *folder)
{
    struct claim claim;
    ck_assert_int_eq(folder_claim(folder, 0, READER_SLOTS_MAX - 1, &claim, &err), NEXT_ITEM);
    return claim;
}

TEST(a_slot_is_free_once_its_card_is_gone)
{
    const char *folder = test_path("slots");
    ck_assert_int_eq(folder_prepare(folder, &err), NEXT_ITEM);
    const struct claim killed = claim_first(folder);
    const struct claim stopped = claim_first(folder);
    ck_assert_uint_eq(killed.slot, 0);
    ck_assert_uint_eq(stopped.slot, 1);
    struct claim none;
    ck_assert_int_eq(folder_claim(folder, 0, 1, &none, &err), NEXT_END);

    close(killed.listener);
    folder_release(&stopped);
    ck_assert_uint_eq(claim_first(folder).slot, 0);
    ck_assert_uint_eq(claim_first(folder).slot, 1);
    folder_release(&stopped); /* which is another card's by now */
    ck_assert_uint_eq(claim_first(folder).slot, 2);
}

TEST(a_file_that_is_no_socket_is_left_alone)
{
    const char *file = test_file("slot0", bytes_of_text("mine"));
    ck_assert_uint_eq(claim_first(test_path(".")).slot, 1);
    struct stat status;
    ck_assert_int_eq(stat(file, &status), 0);
    ck_assert_int_eq(status.st_size, 4);
}

TEST(the_socket_is_closed_to_others_whatever_the_umask)
{
    umask(0);
    const struct claim claim = claim_first(test_path("."));
    struct stat status;
    ck_assert_int_eq(stat(claim.address.sun_path, &status), 0);
    ck_assert_uint_eq(status.st_mode & S_IRWXO, 0);
    ck_assert(claim_admits(&claim, 0) && claim_admits(&claim, geteuid()));
    ck_assert(!claim_admits(&claim, 4000000000U));
}

TEST(unfit_folders_are_refused)
{
    const char *folder = test_path("slots");
    ck_assert(mkdir(folder, 0) == 0 && chmod(folder, 0777) == 0);
    ck_assert_int_eq(folder_prepare(folder, &err), NEXT_ERROR);
    assert_contains(err.message, "chmod +t");
    ck_assert_int_eq(chmod(folder, 01777), 0);
    ck_assert_int_eq(folder_prepare(folder, &err), NEXT_ITEM);

    ck_assert_int_eq(folder_prepare(test_file("file", NO_BYTES), &err), NEXT_ERROR);
    assert_contains(err.message, "is not a folder");
    ck_assert_int_eq(folder_prepare(test_path("no/such"), &err), NEXT_ERROR);
    assert_contains(err.message, "No such file");
    ck_assert_int_eq(folder_prepare(test_path(test_format("%0100d", 0)), &err), NEXT_ERROR);
    assert_contains(err.message, "too long");
}
