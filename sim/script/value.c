#include "sim/script/value.h"

#include <stdlib.h>

#include "base/secret.h"
#include "fs/coding.h"

/* The value of these two files is itself a run of digits. An ICCID starts with 89, and its bytes
 * with 98. */
static bool may_be_identity(const struct catalog_entry *entry, const char *text)
{
    if (entry == catalog_by_fid(DIR_USIM, FID_IMSI))
        return is_digits(text, 6, IMSI_DIGITS_MAX);
    return entry == catalog_by_fid(DIR_MF, FID_ICCID) && strncmp(text, "89", 2) == 0 &&
           is_digits(text, 6, ICCID_DIGITS_MAX);
}

bool value_is_hex(const struct catalog_entry *entry, const char *text, bool *is_hex,
                  struct vusim_error *err)
{
    const bool identity = may_be_identity(entry, text);
    *is_hex = !identity && text[strspn(text, "0123456789abcdefABCDEFx \t:,")] == '\0';
    if (identity && strlen(text) % 2 == 0)
        return bad_input(err,
                         "these digits could be the value or the bytes of %s; put a value in "
                         "quotes, and 0x before bytes",
                         entry->name);
    return true;
}

/* {value: X}, as a profile has it, is X. With no `content` the text is only parsed. */
static bool encode(const struct catalog_entry *entry, const char *text, bytes_t old,
                   struct ef_shape *shape, struct writer *content, struct vusim_error *err)
{
    struct node *root =
        node_parse_at(bytes_of_text(text), (struct origin){entry ? entry->name : "update"}, err);
    if (!root)
        return false;
    const struct node *inner = node_get(root, "value");
    const bool wrapped = inner && inner == root->children && !inner->next;
    const bool ok = !content || ef_encode(entry, wrapped ? inner : root, old, shape, content, err);
    node_free(root);
    return ok;
}

bool value_check(const struct catalog_entry *entry, const char *text, struct vusim_error *err)
{
    if (!entry)
        return encode(NULL, text, NO_BYTES, NULL, NULL, err);
    struct writer content = writer_on(malloc(FILE_SIZE_MAX), FILE_SIZE_MAX);
    if (!content.data)
        return out_of_memory(err);
    struct ef_shape shape = {entry->size};
    if (entry->records > 0)
        shape = (struct ef_shape){(size_t)entry->size * entry->records, entry->size};
    const bool ok = encode(entry, text, NO_BYTES, &shape, &content, err);
    secret_wipe(content.data, content.len);
    free(content.data);
    return ok;
}

bool value_encode(const struct catalog_entry *entry, const char *text, bytes_t old,
                  struct ef_shape shape, struct writer *content, struct vusim_error *err)
{
    struct ef_shape needed = shape;
    if (!encode(entry, text, old, &needed, content, err))
        return false;
    if (needed.record_len > shape.record_len)
        return bad_input(
            err, "this takes records of %zu bytes, and the file's have %zu; nothing was written",
            needed.record_len, shape.record_len);
    return needed.size <= shape.size ||
           bad_input(err, "this takes %zu bytes, and the file has %zu; nothing was written",
                     needed.size, shape.size);
}
