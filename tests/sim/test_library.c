#include <pthread.h>

#include "tests/support/card.h"
#include "vusim/vusim.h"

static const char *ask(struct vusim_card *card, const char *command)
{
    struct vusim_response response;
    const bytes_t bytes = hex(command);
    const vusim_sw sw = vusim_command(card, bytes.data, bytes.len, &response);
    return test_format("%s%04X", hex_text(bytes_at(response.data, response.len)), sw);
}

static const char *imsi_of(struct vusim_card *card)
{
    ck_assert_ptr_nonnull(card);
    ck_assert_str_eq(ask(card, SELECT_USIM), "9000");
    return ask(card, "00B0870000");
}

TEST(a_clone_has_its_own_files)
{
    const char *const settings[] = {"imsi=246081357935793", NULL};
    const struct vusim_options options = {.size = sizeof options, .settings = settings};
    struct vusim_card *card = vusim_open(NULL, NULL, NULL);
    struct vusim_card *copy = vusim_clone(card, &options, NULL);
    ck_assert_str_eq(imsi_of(card), "0809101010325476989000");
    vusim_close(card);
    ck_assert_str_eq(imsi_of(copy), "0829648031753975399000");

    struct vusim_response response;
    ck_assert_uint_eq(vusim_transmit(copy, hex("00B0870000").data, 5, &response), 0x6C09);
    ck_assert_uint_eq(vusim_reset(copy).data[0], 0x3B);
    ck_assert_str_eq(ask(copy, "8078000100"), "6985");
    assert_contains(vusim_reason(copy), "no USIM is selected");
    vusim_close(copy);
}

TEST(errors_say_what_is_wrong)
{
    struct vusim_error err;
    ck_assert_ptr_null(vusim_open("defualt", NULL, &err));
    ck_assert_int_eq(err.status, VUSIM_BAD_INPUT);
    assert_contains(err.message, "the nearest preset is default");
    struct vusim_options options = {.size = sizeof options, .imsi = "001019999"};
    ck_assert_ptr_null(vusim_open(NULL, &options, &err));
    assert_contains(err.message, "no card has the IMSI 001019999");
    options.size = 0;
    ck_assert_ptr_null(vusim_open(NULL, &options, &err));
    assert_contains(err.message, "options.size");
    ck_assert_ptr_null(vusim_open("missing/card.yaml", NULL, NULL));
}

static bool collect(void *context, struct vusim_card *card)
{
    const char **imsis = context;
    *imsis = test_format("%s%.18s ", *imsis, imsi_of(card));
    vusim_close(card);
    return true;
}

TEST(each_card_of_a_list_is_opened)
{
    const char *list = test_file(
        "keys.csv",
        bytes_of_text(
            "imsi,ki,opc\n"
            "999700000000001,000102030405060708090a0b0c0d0e0f,000102030405060708090a0b0c0d0e0f\n"
            "999700000000002,100102030405060708090a0b0c0d0e0f,000102030405060708090a0b0c0d0e0f\n"));
    const char *imsis = "";
    ck_assert_int_eq(vusim_open_each(list, NULL, collect, &imsis, NULL), VUSIM_OK);
    ck_assert_str_eq(imsis, "089999070000000010 089999070000000020 ");
}

static void *churn(void *original)
{
    static const uint8_t update[] = {0x00, 0xD6, 0x85, 0x00, 2, 'd', 'e'};
    struct vusim_response response;
    for (int i = 0; i < 2000; i++) {
        struct vusim_card *copy = vusim_clone(original, NULL, NULL);
        const bool updated =
            copy && vusim_command(copy, update, sizeof update, &response) == 0x9000;
        vusim_close(copy);
        if (!updated)
            return NULL;
    }
    return original;
}

TEST(threads_share_an_image)
{
    struct vusim_card *card = vusim_open(NULL, NULL, NULL);
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, churn, card), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        void *result = NULL;
        ck_assert(pthread_join(threads[i], &result) == 0 && result);
    }
    ck_assert_str_eq(ask(card, "00B0850002"), "FFFF9000");
    vusim_close(card);
}
