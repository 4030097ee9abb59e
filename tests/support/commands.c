#include "tests/support/commands.h"

#include <fnmatch.h>

const char *with_length(const char *head, const char *body)
{
    ck_assert_uint_le(hex(body).len, UINT8_MAX);
    return test_format("%s%02zX%s", head, hex(body).len, hex_text(hex(body)));
}

const char *repeated(const char *bytes, size_t count)
{
    const size_t len = strlen(bytes);
    char *text = test_alloc(len * count + 1);
    for (size_t i = 0; i < len * count; i++)
        text[i] = bytes[i % len];
    text[len * count] = '\0';
    return text;
}

const char *create_file(const char *objects)
{
    return with_length("00E00000", with_length("62", objects));
}

const char *file_entry(const char *path, const char *objects, const char *data)
{
    return test_format("%s: {fcp: '%s'%s%s}, ", path, with_length("62", objects),
                       data ? ", data: " : "", data ? data : "");
}

struct test_card *issuers_card(void)
{
    struct test_card *card = test_card("");
    assert_ok(card, VERIFY_ADM1);
    return card;
}

void reopen(struct test_card *card)
{
    struct fs fs;
    const char *problem = NULL;
    const struct vusim_applet *culprit = NULL;
    ck_assert(fs_clone(&fs, card_fs(card->card)));
    card_free(card->card);
    card->card = card_new(&fs, &card->host, &problem, &culprit);
    ck_assert_msg(card->card != NULL, "%s", problem);
}

bool is_like(const char *text, const char *pattern)
{
    char *packed = test_alloc(strlen(pattern) + 1);
    size_t len = 0;
    for (; *pattern; pattern++) {
        if (*pattern != ' ')
            packed[len++] = *pattern;
    }
    packed[len] = '\0';
    return fnmatch(packed, text, 0) == 0;
}
