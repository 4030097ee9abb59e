/* Files as release 0.1 read and wrote them. They are never edited. */
#include "applet/usim/credentials.h"
#include "applet/usim/sqn.h"
#include "fs/path.h"
#include "fs/pin.h"
#include "sim/support/text/text.h"
#include "tests/sim/cards/profile/support.h"

#define FIXTURES SOURCE_DIR "/tests/fixtures/"

TEST(a_profile_with_every_key_still_loads)
{
    const struct fs *fs = card_from_named(FIXTURES "p.yaml", "base: profile-0.1.yaml");
    struct aka_params params;
    struct sqn_state state;
    struct pin pin;
    ck_assert(credentials_read(fs, &params) && sqn_read(fs, &state) &&
              pin_read(fs, KEY_PIN1, &pin));
    assert_hex(aka_bytes(&params.opc), "53c15671c60a4b731c55b4a441c0bde2");
    ck_assert(state.highest == 0x32 && sqn_entry(&state, 1) == 2);
    ck_assert(pin.enabled && pin.code.tries_left == 2);
    assert_hex(unpadded_at(fs, ME_KEYS), "a00401010000 a125 800103 8120" KEY_A);
    assert_hex(content_at(fs, "f000000002/6F01"), "0102ffff");
    ck_assert(!path_find(fs, "ADF.USIM/EF.IMSI") && !path_find(fs, "ADF.USIM/EF.LI"));
}

static void assert_padded(bytes_t content, const char *start)
{
    const bytes_t expected = hex(start);
    assert_hex(bytes_slice(content, 0, expected.len), start);
    ck_assert(bytes_all(bytes_from(content, expected.len), 0xFF));
}

static void assert_as_listed(const struct file *file, const struct node *entry)
{
    const struct node *data = node_get(entry, "data");
    assert_hex(file->fcp, node_get(entry, "fcp")->text);
    if (!data || data->kind == NODE_SCALAR) {
        assert_padded(file->content, data ? data->text : "");
        return;
    }
    const struct node *record = data->children;
    for (size_t number = 1; number <= file_record_count(file); number++) {
        assert_padded(file_record(file, number), record ? record->text : "");
        record = record ? record->next : NULL;
    }
}

TEST(an_export_still_gives_just_the_files_that_it_lists)
{
    struct vusim_error err;
    struct fs fs = {0};
    bytes_t content;
    struct text *text = text_open(FIXTURES "export-0.1.yaml", &err);
    ck_assert(text && text_rest(text, YAML_SIZE_MAX, &content, &err));
    struct node *profile = node_parse(content, "export", &err);
    ck_assert_msg(profile && profile_load(profile, &fs, &err), "%s", err.message);
    size_t listed = 0, present = 0;
    for (const struct node *e = node_get(profile, "files")->children; e; e = e->next, listed++)
        assert_as_listed(file_at(&fs, e->key), e);
    for (const struct file *file = NULL; (file = fs_next(&fs, file));)
        present += !fs_is_within(&fs, file->id, FILE_VAULT);
    ck_assert_uint_eq(present, listed);

    struct aka_params params;
    struct sqn_state state;
    ck_assert(credentials_read(&fs, &params) && sqn_read(&fs, &state));
    assert_hex(aka_bytes(&params.opc), TUAK_TOPC);
    ck_assert(params.res_len == 4 && state.highest == 0x21);
    fs_free(&fs);
    node_free(profile);
    text_close(text);
}
