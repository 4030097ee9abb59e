#include "tests/support/preset.h"

#include "sim/cards/profile/profile.h"
#include "sim/transport/local.h"
#include "sim/transport/uicc.h"
#include "tests/support/test.h"

struct link *preset_card(const char *name, const char *changes)
{
    static const struct card_options options;
    struct card_data data = {0};
    struct vusim_error err;
    ck_assert_msg(profile_load_preset(name, &data.fs, &err), "%s", err.message);
    if (changes) {
        struct node *profile = node_parse(bytes_of_text(changes), "changes", &err);
        ck_assert_msg(profile && profile_apply(profile, &data.fs, &err), "%s", err.message);
        node_free(profile);
    }
    struct link *card = local_card_start(&data, &options, &err);
    ck_assert_msg(card, "%s", err.message);
    return card;
}

const char *preset_file_hex(struct link *card, uint16_t df, uint16_t fid)
{
    const uint16_t path[] = {FID_CURRENT_ADF, df != 0 ? df : fid, fid};
    uint8_t buffer[1024];
    struct writer content = WRITER_ON(buffer);
    struct vusim_error err;
    sw_t sw = 0;
    ck_assert(uicc_select_usim(card, &sw, &err));
    ck_assert(uicc_read_file(card, path, df != 0 ? 3 : 2, &content, &sw, &err));
    return sw == SW_OK ? hex_text(writer_bytes(&content)) : NULL;
}
