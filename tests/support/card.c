#include "tests/support/card.h"

#include "sim/cards/profile/profile.h"
#include "sim/support/entropy.h"

static bool give_random(void *context, uint8_t *out, size_t len)
{
    (void)context;
    return host_random(out, len);
}

static struct curves *give_curves(void *context)
{
    struct test_card *card = context;
    card->curve_uses++;
    return host_curves(card->crypto);
}

static bool store(void *context, const struct fs *fs)
{
    struct test_card *card = context;
    size_t cursor = 0;
    ck_assert_ptr_nonnull(fs_next_change(fs, &cursor));
    if (card->stores_left == 0)
        return false;
    card->stores_left--;
    card->stores++;
    return true;
}

struct test_card *test_card_with(const char *profile, const struct vusim_applet *const *applets,
                                 size_t count)
{
    struct vusim_error err;
    struct fs fs = {0};
    struct node *tree = node_parse(bytes_of_text(profile), "test", &err);
    ck_assert_msg(tree && profile_load(tree, &fs, &err), "%s", err.message);
    node_free(tree);
    ck_assert(fs_share(&fs));

    struct test_card *card = test_alloc(sizeof *card);
    card->host =
        (struct card_host){card, give_random, give_curves, store, NO_BYTES, applets, count};
    card->stores_left = SIZE_MAX;
    const char *problem = NULL;
    const struct vusim_applet *culprit = NULL;
    card->card = card_new(&fs, &card->host, &problem, &culprit);
    ck_assert_msg(card->card != NULL, "%s", problem);
    return card;
}

struct test_card *test_card(const char *profile)
{
    return test_card_with(profile, NULL, 0);
}

static sw_t process(struct test_card *card, bytes_t command, struct writer *data)
{
    const size_t start = data->len;
    const sw_t sw = card_process(card->card, command, data);
    ck_assert(!data->overflow);
    ck_assert_uint_le(data->len - start, APDU_DATA_MAX);
    return sw;
}

const char *exchange(struct test_card *card, const char *command)
{
    uint8_t buffer[APDU_RESPONSE_MAX];
    struct writer response = WRITER_ON(buffer);
    put_number(&response, 2, process(card, hex(command), &response));
    return hex_text(writer_bytes(&response));
}

const char *answer(struct test_card *card, const char *command)
{
    uint8_t buffer[VUSIM_REPLY_MAX + 2];
    struct writer response = WRITER_ON(buffer);
    uint8_t next[5] = {0};
    bytes_copy(next, bytes_slice(hex(command), 0, APDU_HEADER_LEN));
    sw_t sw = process(card, hex(command), &response);
    while (sw_announces_data(sw) || sw1(sw) == 0x6C) {
        if (sw1(sw) != 0x6C)
            store_number(next + 1, 3, INS_GET_RESPONSE << 16);
        next[4] = sw2(sw);
        sw = process(card, BYTES_OF(next), &response);
    }
    put_number(&response, 2, sw);
    return hex_text(writer_bytes(&response));
}
