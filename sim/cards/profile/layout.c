/* One file under `files`: its creation, and what its FCP says. */
#include "sim/cards/profile/layer.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/access.h"
#include "fs/fcp.h"
#include "fs/links.h"
#include "fs/path.h"

enum {
    SFI_MAX = 30,
    /* TS 102 221 9.2.6 */
    TAG_ACCESS_MODE = 0x80,
    TAG_ALWAYS = 0x90,
    TAG_NEVER = 0x97,
    TAG_KEY_TEMPLATE = 0xA4,
    TAG_USAGE = 0x95,
    USAGE_USER_VERIFICATION = 0x08,
};

static bool set_fcp(const struct layer *layer, const struct node *at, const struct file *file,
                    const struct writer *fcp)
{
    if (fcp->overflow || fcp->len > FCP_MAX)
        return bad_node(at, layer->err, "the FCP would be longer than %d bytes", FCP_MAX);
    return layer_check(layer, at,
                       fs_set_fcp(layer->fs, file->id, writer_bytes(fcp), file->content));
}

static bool change_fcp(const struct layer *layer, const struct node *at, const struct file *file,
                       enum fcp_tag tag, bytes_t value)
{
    uint8_t fcp[FCP_MAX];
    struct writer w = WRITER_ON(fcp);
    fcp_put_changed(&w, file->fcp, tag, value);
    return set_fcp(layer, at, file, &w);
}

static bool set_sfi(const struct layer *layer, const struct node *node, const struct file *file)
{
    uint64_t sfi = 0;
    if (!node->is_null && !node_number(node, 0, SFI_MAX, &sfi, layer->err))
        return false;
    if (sfi == file->sfi)
        return true;
    const struct file *other = fs_child_by_sfi(layer->fs, file->parent, (uint8_t)sfi);
    if (other && !is_later_addition(layer->fs, other))
        return bad_node(node, layer->err, "another file there has this SFI");
    if (other && !change_fcp(layer, node, other, TAG_SFI, NO_BYTES))
        return false;
    const uint8_t coded = (uint8_t)(sfi << 3);
    return change_fcp(layer, node, file, TAG_SFI, bytes_at(&coded, sfi != 0));
}

static bool set_aid(const struct layer *layer, const struct node *node, const struct file *file)
{
    uint8_t aid[AID_MAX];
    struct writer w = WRITER_ON(aid);
    if (file->type != FILE_DF || file->parent != FILE_MF)
        return bad_node(node, layer->err, "only a DF in the MF has an AID");
    return node_hex(node, 5, AID_MAX, &w, layer->err) &&
           list_application(layer, node, file->aid, writer_bytes(&w)) &&
           change_fcp(layer, node, file, TAG_DF_NAME, writer_bytes(&w));
}

static bool set_active(const struct layer *layer, const struct node *node, const struct file *file)
{
    bool active;
    return node_bool(node, &active, layer->err) &&
           (active == file_is_active(file) ||
            layer_check(layer, node,
                        fs_set_life_cycle(layer->fs, file->id,
                                          active ? LIFE_ACTIVATED : LIFE_DEACTIVATED)));
}

static bool put_condition(const struct layer *layer, const struct node *node, struct writer *w)
{
    static const char *const names[] = {"always", "never", "pin1", "pin2",
                                        "adm1",   "pin",   "adm",  NULL};
    static const uint8_t values[] = {TAG_ALWAYS, TAG_NEVER, KEY_PIN1, KEY_PIN2,
                                     KEY_ADM1,   KEY_PIN1,  KEY_ADM1};
    size_t index;
    if (!node_choice(node, names, &index, layer->err))
        return false;
    if (values[index] == TAG_ALWAYS || values[index] == TAG_NEVER) {
        tlv_put(w, values[index], NO_BYTES);
        return true;
    }
    const size_t opened = tlv_open(w, TAG_KEY_TEMPLATE);
    tlv_put_number(w, TAG_KEY_REFERENCE, 1, values[index]);
    tlv_put_number(w, TAG_USAGE, 1, USAGE_USER_VERIFICATION);
    tlv_close(w, opened);
    return true;
}

/* An expanded rule, less what it says of `mode`. */
static void put_other_rights(struct writer *w, bytes_t rule, enum access_mode mode)
{
    bool kept = true;
    for (struct tlv tlv; tlv_next(&rule, &tlv) == TLV_FOUND;) {
        if (tlv.tag == TAG_ACCESS_MODE && tlv.value.len == 1) {
            const unsigned modes = tlv.value.data[0] & ~(unsigned)mode;
            kept = modes != 0;
            if (kept)
                tlv_put_number(w, TAG_ACCESS_MODE, 1, modes);
            continue;
        }
        kept |= (tlv.tag & 0xF0) == TAG_ACCESS_MODE;
        if (kept)
            put_bytes(w, tlv.whole);
    }
}

/* Other files may refer to the same EF.ARR record, so the new rule goes into the FCP. */
static bool set_right(const struct layer *layer, const struct node *node, const struct file *file)
{
    const enum access_mode mode = strcmp(node->key, "read") == 0 ? MODE_READ : MODE_UPDATE;
    if (file->rule_tag == TAG_RULE_COMPACT || file->rule_tag == 0)
        return bad_node(node, layer->err,
                        "the file's rule is compact or missing; give a whole fcp");
    uint8_t rule[FCP_MAX], fcp[FCP_MAX];
    struct writer r = WRITER_ON(rule), w = WRITER_ON(fcp);
    tlv_put_number(&r, TAG_ACCESS_MODE, 1, mode);
    if (!put_condition(layer, node, &r))
        return false;
    put_other_rights(&r, access_rule(layer->fs, file), mode);
    bytes_t objects = NO_BYTES;
    (void)tlv_find(file->fcp, TAG_FCP, &objects);
    const size_t opened = tlv_open(&w, TAG_FCP);
    for (struct tlv tlv; tlv_next(&objects, &tlv) == TLV_FOUND;) {
        if (tlv.tag == file->rule_tag)
            tlv_put(&w, TAG_RULE_EXPANDED, writer_bytes(&r));
        else
            put_bytes(&w, tlv.whole);
    }
    tlv_close(&w, opened);
    w.overflow |= r.overflow;
    return set_fcp(layer, node, file, &w);
}

static bool set_attributes(const struct layer *layer, const struct node *value, file_id id)
{
    static const struct {
        const char *key;
        bool (*set)(const struct layer *layer, const struct node *node, const struct file *file);
    } attributes[] = {{"sfi", set_sfi},
                      {"aid", set_aid},
                      {"update", set_right},
                      {"read", set_right},
                      {"active", set_active}};
    for (size_t i = 0; i < COUNT_OF(attributes); i++) {
        const struct node *node = node_get(value, attributes[i].key);
        if (node && !attributes[i].set(layer, node, fs_file(layer->fs, id)))
            return false;
    }
    return true;
}

/* Whether a file with these fields is what the step names. */
static bool is_named(const struct layer *layer, const struct file *parent, bytes_t step,
                     const struct file *fields)
{
    uint8_t buffer[AID_MAX];
    const bytes_t number = step_bytes(step, buffer);
    if (!parent)
        return fields->fid == FID_MF && fields->type == FILE_DF;
    if (number.len > 0)
        return (number.len == 2 && bytes_number(number) == fields->fid) ||
               bytes_start_with(fields->aid, number);
    const struct catalog_entry *row = row_of_step(layer->fs, parent, step);
    return row && (row->aid ? catalog_by_aid(fields->aid) == row : row->fid == fields->fid);
}

static bool place_raw(const struct layer *layer, const struct node *value,
                      const struct file *parent, bytes_t step, struct writer *content)
{
    const struct node *node = node_get(value, "fcp");
    uint8_t fcp[FCP_MAX];
    struct writer w = WRITER_ON(fcp);
    struct file fields = {0};
    size_t size = 0;
    if (!node_hex(node, 2, FCP_MAX, &w, layer->err))
        return false;
    const char *problem = fcp_parse(writer_bytes(&w), &fields, &size);
    if (problem)
        return bad_node(node, layer->err, "%s", problem);
    if (!is_named(layer, parent, step, &fields))
        return bad_node(node, layer->err, "its identifier or AID is not that of the path");
    if (!put_contents_for(layer, value, &fields, size, content))
        return false;
    const struct file *old =
        parent ? path_step(layer->fs, parent, step) : fs_file(layer->fs, FILE_MF);
    /* A list of all the files may have two ADFs that one name or partial AID would match. */
    if (parent && (!old || (layer->bare && !bytes_equal(old->aid, fields.aid))))
        return layer_check(
            layer, node,
            fs_create(layer->fs, parent->id, writer_bytes(&w), writer_bytes(content), NULL));
    if ((old->type == FILE_DF) != (fields.type == FILE_DF))
        return bad_node(node, layer->err, "a DF and an EF cannot turn into each other");
    const bytes_t kept =
        node_get(value, "data") ? writer_bytes(content) : bytes_slice(old->content, 0, size);
    return layer_check(layer, node, fs_set_fcp(layer->fs, old->id, writer_bytes(&w), kept));
}

static bool apply_raw(const struct layer *layer, const struct node *value,
                      const struct file *parent, bytes_t step)
{
    for (const struct node *node = value->children; node; node = node->next)
        if (strcmp(node->key, "fcp") != 0 && strcmp(node->key, "data") != 0 &&
            strcmp(node->key, "value") != 0)
            return bad_node(node, layer->err,
                            "fcp says this already; only data or value goes with it");
    struct writer content = writer_on(malloc(FILE_SIZE_MAX), FILE_SIZE_MAX);
    if (!content.data)
        return out_of_memory(layer->err);
    const bool ok = place_raw(layer, value, parent, step, &content);
    secret_wipe(content.data, content.len);
    free(content.data);
    return ok;
}

/* The type that the value asks for, or implies. */
static bool read_type(const struct layer *layer, const struct node *value, enum file_type *type)
{
    static const char *const names[] = {"df", "transparent", "linear", "cyclic", "ber-tlv", NULL};
    static const enum file_type types[] = {FILE_DF, FILE_TRANSPARENT, FILE_LINEAR, FILE_CYCLIC,
                                           FILE_BER_TLV};
    const struct node *node = node_get(value, "type");
    const struct node *data = value->kind == NODE_MAP ? node_get(value, "data") : value;
    size_t index;
    if (node && !node_choice(node, names, &index, layer->err))
        return false;
    if (node)
        *type = types[index];
    else if (node_get(value, "aid"))
        *type = FILE_DF;
    else if ((data && data->kind == NODE_LIST) || node_get(value, "record_length"))
        *type = FILE_LINEAR;
    else
        *type = FILE_TRANSPARENT;
    return true;
}

/* As small as can be; set_contents() gives it its size. */
static bool create_custom(const struct layer *layer, const struct node *value,
                          const struct file *parent, bytes_t step,
                          const struct catalog_entry *standard, enum file_type type, file_id *id)
{
    uint8_t buffer[AID_MAX];
    char aid[2 * AID_MAX + 1];
    const bytes_t number = step_bytes(step, buffer);
    struct catalog_entry row = {.fid = standard ? standard->fid : (uint16_t)bytes_number(number),
                                .sfi = standard ? standard->sfi : 0,
                                .type = type,
                                .size = type != FILE_DF,
                                .records = type == FILE_LINEAR || type == FILE_CYCLIC,
                                .access = type == FILE_DF ? ACCESS_DF
                                          : standard      ? standard->access
                                                          : ACCESS_PIN_ADM};
    if (standard && (standard->type == FILE_DF || type == FILE_DF))
        return bad_node(value, layer->err, "a DF and an EF cannot turn into each other");
    if (!standard && number.len != 2) {
        if (type != FILE_DF || number.len < 5)
            return bad_node(value, layer->err,
                            "an identifier has 4 hex digits; an AID has 10 to 32, and {type: df}");
        snprintf(aid, sizeof aid, "%.*s", (int)step.len, (const char *)step.data);
        row.fid = FID_NONE;
        row.aid = aid;
    }
    return create_from_row(layer, value, parent, &row, id);
}

static bool apply_described(const struct layer *layer, const struct node *value,
                            const struct file *parent, bytes_t step)
{
    const struct file *file =
        parent ? path_step(layer->fs, parent, step) : fs_file(layer->fs, FILE_MF);
    const enum design design = design_of(layer, value, parent, step);
    const struct catalog_entry *standard =
        design == DESIGN_OWN ? NULL : row_of_step(layer->fs, parent, step);
    const struct catalog_entry *row = file ? NULL : standard;
    enum file_type type;
    if (!read_type(layer, value, &type))
        return false;
    const bool is_retyped = design == DESIGN_OWN || (node_get(value, "type") && (file || row) &&
                                                     type != (file ? file->type : row->type));
    if (file && is_retyped && (file->type == FILE_DF || type == FILE_DF))
        return bad_node(value, layer->err, "a DF and an EF cannot turn into each other");
    if (file && is_retyped && !layer_check(layer, value, fs_delete(layer->fs, file->id)))
        return false;
    const bool is_new = is_retyped || (!file && !row);
    file_id id = file ? file->id : FILE_NONE;
    if (is_new ? !create_custom(layer, value, parent, step, standard, type, &id)
               : row && !create_from_row(layer, value, parent, row, &id))
        return false;
    return set_contents(layer, value, fs_file(layer->fs, id),
                        is_new || design == DESIGN_OWN_SIZE) &&
           set_attributes(layer, value, id);
}

bool apply_file(const struct layer *layer, const struct node *value, const struct file *parent,
                bytes_t step)
{
    static const char *const keys[] = {"data",    "fcp",   "type", "size",   "record_length",
                                       "records", "sfi",   "read", "update", "aid",
                                       "active",  "value", NULL};
    if (value->kind == NODE_MAP && !node_check_keys(value, keys, layer->err))
        return false;
    const struct node *meaning = node_get(value, "value");
    if (meaning && node_get(value, "data"))
        return bad_node(meaning, layer->err, "data gives the contents too; keep one of the two");
    /* A link that is given contents of its own ceases to be one, and leaves its holder alone. */
    const struct file *file = parent ? path_step(layer->fs, parent, step) : NULL;
    if (file && fs_link_holder(layer->fs, file) &&
        (gives_contents(value) || node_get(value, "fcp")) &&
        !layer_check(layer, value, fs_unlink(layer->fs, file->id)))
        return false;
    const file_id parent_id = parent ? parent->id : FILE_NONE;
    if (node_get(value, "fcp") ? !apply_raw(layer, value, parent, step)
                               : !apply_described(layer, value, parent, step))
        return false;
    /* A DF has refused a value by now, so there is a parent. */
    return !meaning ||
           set_value(layer, value, path_step(layer->fs, fs_file(layer->fs, parent_id), step));
}
