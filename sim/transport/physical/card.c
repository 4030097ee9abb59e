#include "sim/transport/physical/card.h"

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/coding.h"
#include "fs/fcp.h"
#include "sim/support/parse.h"
#include "sim/transport/tries.h"
#include "sim/transport/uicc.h"

/* TS 102 221 11.1.1.2, 11.1.6.2 and 11.3 */
enum {
    BY_NAME = 0x04,
    BY_PATH = 0x08,
    WITH_FCP = 0x04,
    RECORD_PREVIOUS = 0x03,
    RECORD_ABSOLUTE = 0x04,
    FIRST_BLOCK = 0x80,
    NEXT_BLOCK = 0x00,
    TAG_LIST = 0x5C,
    BLOCK_MAX = 255,
    TAG_LIST_MAX = 1024,
};

static const struct {
    uint8_t reference;
    const char *option;
} code_rows[CODE_COUNT] = {{KEY_PIN1, "--pin"}, {KEY_PIN2, "--pin2"}, {KEY_ADM1, "--adm"}};

bool physical_give_code(struct physical_card *card, enum physical_code which, const char *text,
                        struct vusim_error *err)
{
    const size_t len = strlen(text);
    uint8_t *code = card->codes[which];
    card->has_code[which] = true;
    if (which != CODE_OF_ADM1 && !is_digits(text, 4, PIN_LEN))
        return bad_input(err, "%s: a PIN has 4 to 8 digits", code_rows[which].option);
    if (len == 0 || len > PIN_LEN)
        return parse_hex_exact(text, code, PIN_LEN, err) ||
               bad_input(err, "--adm: an ADM key has 1 to 8 characters, or 16 hex digits");
    memset(code, 0xFF, PIN_LEN);
    bytes_copy(code, bytes_of_text(text));
    return true;
}

static bool present(struct physical_card *card, enum physical_code which, struct vusim_error *err)
{
    const uint8_t reference = code_rows[which].reference;
    const char *option = code_rows[which].option;
    sw_t sw = 0;
    if (!card->has_code[which])
        return true;
    if (!link_ask(card->link, command_header(CLA_ISO, INS_VERIFY_PIN, 0, reference),
                  BYTES_OF(card->codes[which]), LE_NONE, NULL, &sw, err)) {
        error_prefix(err, "%s: ", option);
        return false;
    }
    if (sw == SW_BLOCKED)
        return bad_input(err, "%s: the card has blocked this key", option);
    if (tries_in_status(sw) != TRIES_UNKNOWN)
        return bad_input(err, "%s is wrong; tries left: %d", option, tries_in_status(sw));
    /* 6984: it is disabled, and so not asked for. */
    if (sw != SW_OK && sw != SW_DATA_INVALIDATED)
        return environment_failed(err, "%s: VERIFY answers %04X (%s)", option, sw, sw_meaning(sw));
    card->held |= pin_bit(reference);
    return true;
}

bool physical_select_application(struct physical_card *card, bytes_t aid, struct writer *fcp,
                                 sw_t *sw, struct vusim_error *err)
{
    card->active_len = 0;
    if (!link_ask(card->link, command_header(CLA_ISO, INS_SELECT, BY_NAME, WITH_FCP), aid, LE_ANY,
                  fcp, sw, err))
        return false;
    if (*sw != SW_OK)
        return true;
    bytes_copy(card->active, aid);
    card->active_len = aid.len;
    /* PIN2 is the application's, and went with its last session. */
    return !(card->held & pin_bit(KEY_PIN2)) ||
           !bytes_equal(aid, bytes_at(card->usim, card->usim_len)) ||
           present(card, CODE_OF_PIN2, err);
}

static bool activate(struct physical_card *card, bytes_t aid, sw_t *sw, struct vusim_error *err)
{
    *sw = SW_OK;
    return bytes_equal(aid, bytes_at(card->active, card->active_len)) ||
           physical_select_application(card, aid, NULL, sw, err);
}

bool physical_enter_usim(struct physical_card *card, sw_t *sw, struct vusim_error *err)
{
    static const uint16_t adf[] = {FID_CURRENT_ADF};
    return activate(card, bytes_at(card->usim, card->usim_len), sw, err) &&
           (*sw != SW_OK || uicc_select(card->link, adf, COUNT_OF(adf), NULL, sw, err));
}

static bool find_usim(struct physical_card *card, struct vusim_error *err)
{
    static const uint16_t adf[] = {FID_CURRENT_ADF};
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    sw_t sw = 0;
    if (!uicc_select_usim(card->link, &sw, err) ||
        (sw == SW_OK && !uicc_select(card->link, adf, COUNT_OF(adf), &fcp, &sw, err)))
        return false;
    const bytes_t aid = fcp_value(writer_bytes(&fcp), TAG_DF_NAME);
    if (sw != SW_OK || aid.len == 0 || aid.len > AID_MAX)
        return bad_input(err, "the card in the reader has no USIM that can be selected (%04X)", sw);
    bytes_copy(card->usim, aid);
    bytes_copy(card->active, aid);
    card->usim_len = card->active_len = aid.len;
    return true;
}

bool physical_unlock(struct physical_card *card, struct vusim_error *err)
{
    static const uint16_t service_table[] = {FID_CURRENT_ADF, FID_UST};
    uint8_t buffer[APDU_DATA_MAX];
    struct writer unheard = WRITER_ON(buffer);
    sw_t sw = 0;
    if (!find_usim(card, err) ||
        !uicc_read_file(card->link, service_table, COUNT_OF(service_table), &unheard, &sw, err))
        return false;
    if (sw != SW_SECURITY_NOT_SATISFIED && sw != SW_BLOCKED)
        card->held |= pin_bit(KEY_PIN1);
    else if (!present(card, CODE_OF_PIN1, err))
        return false;
    return present(card, CODE_OF_ADM1, err) && present(card, CODE_OF_PIN2, err);
}

void physical_lock(struct physical_card *card)
{
    const bool has_rights = card->held & pin_bit(KEY_ADM1);
    struct vusim_error ignored;
    card->held = 0;
    /* A card remembers its last application, for terminals that ask for that (TS 102 221 8.5.1). */
    if (card->usim_len > 0)
        activate(card, bytes_at(card->usim, card->usim_len), &(sw_t){0}, &ignored);
    if (has_rights)
        link_reset(card->link, NULL, &ignored);
    card->active_len = 0;
}

struct route {
    uint16_t path[FILE_DEPTH_MAX + 1];
    size_t depth;
    bytes_t aid;
};

static void add_steps(struct route *route, const struct fs *fs, const struct file *file)
{
    if (file->id == FILE_MF)
        return;
    add_steps(route, fs, fs_file(fs, file->parent));
    route->path[route->depth++] = file->aid.len > 0 ? FID_CURRENT_ADF : file->fid;
    if (file->aid.len > 0)
        route->aid = file->aid;
}

/* Files outside any application are used under the USIM, whose PINs their rules mean. */
static bool approach(struct physical_card *card, const struct fs *fs, const struct file *file,
                     struct route *route, sw_t *sw, struct vusim_error *err)
{
    *route = (struct route){.aid = bytes_at(card->usim, card->usim_len)};
    add_steps(route, fs, file);
    return activate(card, route->aid, sw, err);
}

bool physical_select_child(struct physical_card *card, const struct fs *fs, const struct file *df,
                           uint16_t fid, struct writer *fcp, sw_t *sw, struct vusim_error *err)
{
    struct route route;
    if (!approach(card, fs, df, &route, sw, err))
        return false;
    route.path[route.depth++] = fid;
    return *sw != SW_OK || uicc_select(card->link, route.path, route.depth, fcp, sw, err);
}

static bool retrieve(struct link *link, bytes_t tag, struct writer *object, sw_t *sw,
                     struct vusim_error *err)
{
    bool reached = link_ask(link, command_header(CLA_UICC, INS_RETRIEVE_DATA, 0, FIRST_BLOCK), tag,
                            LE_ANY, object, sw, err);
    for (size_t round = 0; reached && *sw == SW_MORE_BLOCKS && round <= FILE_SIZE_MAX / BLOCK_MAX;
         round++)
        reached = link_ask(link, command_header(CLA_UICC, INS_RETRIEVE_DATA, 0, NEXT_BLOCK),
                           NO_BYTES, LE_ANY, object, sw, err);
    return reached;
}

static bool set_object(struct link *link, bytes_t object, sw_t *sw, struct vusim_error *err)
{
    bool reached = true;
    *sw = SW_BLOCKS_EXPECTED;
    for (size_t at = 0; reached && *sw == SW_BLOCKS_EXPECTED && at < object.len; at += BLOCK_MAX)
        reached = link_ask(
            link, command_header(CLA_UICC, INS_SET_DATA, 0, at == 0 ? FIRST_BLOCK : NEXT_BLOCK),
            bytes_slice(object, at, BLOCK_MAX), LE_NONE, NULL, sw, err);
    return reached;
}

/* Appends each object of the current BER-TLV file, or with no `content` deletes it. */
static bool visit_objects(struct link *link, struct writer *content, sw_t *sw,
                          struct vusim_error *err)
{
    static const uint8_t list_tag[] = {TAG_LIST};
    uint8_t buffer[TAG_LIST_MAX];
    struct writer list = WRITER_ON(buffer);
    bytes_t tags = NO_BYTES;
    bool reached = retrieve(link, BYTES_OF(list_tag), &list, sw, err);
    if (reached && *sw == SW_OK && !tlv_find(writer_bytes(&list), TAG_LIST, &tags))
        *sw = SW_WRONG_DATA;
    while (reached && *sw == SW_OK && tags.len > 0) {
        const bytes_t before = tags;
        if (!tlv_take_tag(&tags, &(uint32_t){0})) {
            *sw = SW_WRONG_DATA;
            break;
        }
        const bytes_t tag = bytes_slice(before, 0, before.len - tags.len);
        reached = content ? retrieve(link, tag, content, sw, err) : set_object(link, tag, sw, err);
    }
    return reached;
}

bool physical_read(struct physical_card *card, const struct fs *fs, const struct file *file,
                   struct writer *content, sw_t *sw, struct vusim_error *err)
{
    struct route route;
    if (!approach(card, fs, file, &route, sw, err))
        return false;
    if (*sw != SW_OK)
        return true;
    if (file->type != FILE_BER_TLV)
        return uicc_read_file(card->link, route.path, route.depth, content, sw, err);
    return uicc_select(card->link, route.path, route.depth, NULL, sw, err) &&
           (*sw != SW_OK || visit_objects(card->link, content, sw, err));
}

static bool write_objects(struct link *link, bytes_t content, sw_t *sw, struct vusim_error *err)
{
    bool reached = visit_objects(link, NULL, sw, err);
    for (struct tlv tlv; reached && *sw == SW_OK && tlv_next(&content, &tlv) == TLV_FOUND;)
        reached = set_object(link, tlv.whole, sw, err);
    return reached;
}

/* A cyclic file takes only a new first record, so all go in, the oldest first. */
static bool write_records(struct link *link, const struct file *file, bytes_t old, sw_t *sw,
                          struct vusim_error *err)
{
    const bool is_cyclic = file->type == FILE_CYCLIC;
    bool reached = true;
    for (size_t number = file_record_count(file); reached && *sw == SW_OK && number > 0; number--) {
        const bytes_t record = file_record(file, number);
        if (is_cyclic ||
            !secret_equal(record, bytes_slice(old, (number - 1) * record.len, record.len)))
            reached = link_ask(link,
                               command_header(CLA_ISO, INS_UPDATE_RECORD, is_cyclic ? 0 : number,
                                              is_cyclic ? RECORD_PREVIOUS : RECORD_ABSOLUTE),
                               record, LE_NONE, NULL, sw, err);
    }
    return reached;
}

bool physical_write(struct physical_card *card, const struct fs *fs, const struct file *file,
                    bytes_t old, sw_t *sw, struct vusim_error *err)
{
    struct route route;
    if (!approach(card, fs, file, &route, sw, err))
        return false;
    if (*sw != SW_OK)
        return true;
    if (file->type == FILE_TRANSPARENT)
        return uicc_update_file(card->link, route.path, route.depth, file->content, sw, err);
    if (!uicc_select(card->link, route.path, route.depth, NULL, sw, err))
        return false;
    return *sw != SW_OK ||
           (file->type == FILE_BER_TLV ? write_objects(card->link, file->content, sw, err)
                                       : write_records(card->link, file, old, sw, err));
}

bool physical_switch(struct physical_card *card, const struct fs *fs, const struct file *file,
                     bool on, sw_t *sw, struct vusim_error *err)
{
    struct route route;
    if (!approach(card, fs, file, &route, sw, err))
        return false;
    uint8_t buffer[sizeof route.path];
    struct writer path = WRITER_ON(buffer);
    for (size_t i = 0; i < route.depth; i++)
        put_number(&path, 2, route.path[i]);
    const uint8_t ins = on ? INS_ACTIVATE_FILE : INS_DEACTIVATE_FILE;
    return *sw != SW_OK || link_ask(card->link, command_header(CLA_ISO, ins, BY_PATH, 0),
                                    writer_bytes(&path), LE_NONE, NULL, sw, err);
}
