/* The vault's entry VAULT_LINKS has four bytes for each link: its file number, then its holder's.
 * A store or an image has the contents under each of the numbers; only a card's own versions
 * share them in memory. */
#include "fs/links.h"

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/fcp.h"
#include "fs/vault.h"
#include "fs/versions.h"

enum {
    ID_LEN = 2,
    PAIR_LEN = 2 * ID_LEN,
};

struct pair {
    file_id link, holder;
};

static struct pair pair_at(bytes_t table, size_t index)
{
    const uint8_t *at = table.data + index * PAIR_LEN;
    return (struct pair){(file_id)(at[0] << 8 | at[1]), (file_id)(at[2] << 8 | at[3])};
}

/* `id` itself unless it is a link. */
static file_id holder_of(bytes_t table, file_id id)
{
    for (size_t i = 0; i < table.len / PAIR_LEN; i++)
        if (pair_at(table, i).link == id)
            return pair_at(table, i).holder;
    return id;
}

static bool can_be_linked(const struct file *file)
{
    return file && file->type != FILE_DF && file->parent != FILE_VAULT;
}

/* A profile can write any vault entry, so the table is not trusted. */
static const struct file *if_alike(const struct file *other, const struct file *file)
{
    return can_be_linked(other) && other->id != file->id && file_shapes_equal(other, file) ? other
                                                                                           : NULL;
}

const struct file *fs_link_holder(const struct fs *fs, const struct file *file)
{
    return can_be_linked(file)
               ? if_alike(fs_file(fs, holder_of(vault_get(fs, VAULT_LINKS), file->id)), file)
               : NULL;
}

const struct file *fs_next_linked(const struct fs *fs, const struct file *file, size_t *cursor)
{
    if (!can_be_linked(file))
        return NULL;
    const bytes_t table = vault_get(fs, VAULT_LINKS);
    const file_id holder = holder_of(table, file->id);
    const struct file *found = NULL;
    for (; !found && *cursor <= table.len / PAIR_LEN; ++*cursor) {
        const struct pair pair =
            *cursor == 0 ? (struct pair){holder, holder} : pair_at(table, *cursor - 1);
        if (pair.holder == holder)
            found = if_alike(fs_file(fs, pair.link), file);
    }
    return found;
}

bool fs_shares_contents(const struct fs *fs, const struct file *file, file_id id)
{
    const struct file *other = file;
    for (size_t cursor = 0; other && other->id != id;)
        other = fs_next_linked(fs, file, &cursor);
    return other != NULL;
}

static void put_pair(struct writer *w, struct pair pair)
{
    put_number(w, ID_LEN, pair.link);
    put_number(w, ID_LEN, pair.holder);
}

/* Makes `holder` the holder of `id` and of the links to `id`. With FILE_NONE, `id` leaves, and
 * the first of its links holds for the others. */
static sw_t move(struct fs *fs, file_id id, file_id holder)
{
    const bytes_t table = vault_get(fs, VAULT_LINKS);
    uint8_t buffer[FILES_MAX * PAIR_LEN];
    struct writer w = WRITER_ON(buffer);
    file_id heir = holder;
    for (size_t i = 0; i < table.len / PAIR_LEN; i++) {
        struct pair pair = pair_at(table, i);
        if (pair.holder == id) {
            heir = heir == FILE_NONE ? pair.link : heir;
            pair.holder = heir;
        }
        if (pair.link != id && pair.link != pair.holder)
            put_pair(&w, pair);
    }
    if (holder != FILE_NONE)
        put_pair(&w, (struct pair){id, holder});
    if (w.overflow)
        return SW_NO_SPACE;
    return bytes_equal(writer_bytes(&w), table) ? SW_OK
                                                : vault_set(fs, VAULT_LINKS, writer_bytes(&w));
}

sw_t fs_unlink(struct fs *fs, file_id id)
{
    return can_be_linked(fs_file(fs, id)) ? move(fs, id, FILE_NONE) : SW_OK;
}

/* The FCP of `file`, with the size and the record length of `model`. */
static void put_reshaped_fcp(struct writer *w, const struct file *file, const struct file *model)
{
    uint8_t buffer[FCP_MAX], descriptor[4] = {[3] = model->record_len};
    struct writer step = WRITER_ON(buffer);
    struct file reshaped = *file;
    bytes_t objects = NO_BYTES, old = NO_BYTES;
    if (file->record_len != model->record_len) {
        tlv_find(file->fcp, TAG_FCP, &objects);
        tlv_find(objects, TAG_DESCRIPTOR, &old);
        bytes_copy(descriptor, bytes_slice(old, 0, 2));
        fcp_put_changed(&step, file->fcp, TAG_DESCRIPTOR, BYTES_OF(descriptor));
        reshaped.fcp = writer_bytes(&step);
        reshaped.record_len = model->record_len;
    }
    fcp_put_resized(w, &reshaped, model->content.len);
    w->overflow |= step.overflow;
}

/* Gives `file` a version with the contents of `model`: the very bytes if `model` is the card's own
 * and `borrow`, else a copy. */
static sw_t take_contents(struct fs *fs, const struct file *file, const struct file *model,
                          bool borrow)
{
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    struct file fields = *file;
    size_t size = model->content.len;
    if (!file_shapes_equal(file, model)) {
        put_reshaped_fcp(&fcp, file, model);
        if (fcp.overflow || fcp_parse(writer_bytes(&fcp), &fields, &size) ||
            size != model->content.len)
            return SW_NO_SPACE;
        fields.id = file->id;
        fields.parent = file->parent;
    }
    return version_push(fs, borrow ? version_borrowing(fs, &fields, model->id)
                                   : version_own(fs, &fields, model->content, size));
}

sw_t links_follow(struct fs *fs, const struct file *old)
{
    sw_t sw = SW_OK;
    size_t cursor = 0;
    for (const struct file *other; sw == SW_OK && (other = fs_next_linked(fs, old, &cursor));) {
        const struct file *changed = fs_file(fs, old->id);
        if (changed->type != old->type)
            return fs_unlink(fs, old->id);
        sw = take_contents(fs, other, changed, true);
    }
    return sw;
}

sw_t fs_link(struct fs *fs, file_id id, file_id holder)
{
    const struct file *file = fs_file(fs, id), *model = fs_file(fs, holder);
    if (!file || !model)
        return SW_FILE_NOT_FOUND;
    if (!can_be_linked(file) || !can_be_linked(model) || file->type != model->type)
        return SW_WRONG_STRUCTURE;
    const struct file *root = fs_link_holder(fs, model);
    root = root ? root : model;
    if (root->id == id)
        return id == holder ? SW_WRONG_DATA : SW_OK;
    sw_t sw = fs_link_holder(fs, file) ? fs_unlink(fs, id) : SW_OK;
    if (sw == SW_OK &&
        !(file_shapes_equal(file, root) && secret_equal(file->content, root->content))) {
        sw = take_contents(fs, file, root, false);
        sw = sw == SW_OK ? links_follow(fs, file) : sw;
    }
    return sw == SW_OK ? move(fs, id, root->id) : sw;
}
