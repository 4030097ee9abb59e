/* A path that ends in a FID, where the catalog of version 0.1 had no row, made a file of the
 * profile's own design. It still does, so that a profile written then gives the same card. */
#include "sim/cards/profile/layer.h"

#include <ctype.h>

#include "fs/format.h"
#include "fs/path.h"

/* The EFs that version 0.1 knew. This list is part of the profile format, and never grows. */
static const char *const known_at_first[DIR_COUNT] = {
    [DIR_MF] = "2F00 2F05 2F06 2F08 2FE2",
    [DIR_USIM] = "6F05 6F06 6F07 6F08 6F09 6F2C 6F31 6F32 6F37 6F38 6F39 6F3B 6F3C 6F3E 6F3F 6F40 "
                 "6F41 6F42 6F43 6F45 6F46 6F47 6F48 6F49 6F4B 6F4C 6F4D 6F4E 6F4F 6F50 6F55 6F56 "
                 "6F57 6F58 6F5B 6F5C 6F60 6F61 6F62 6F73 6F78 6F7B 6F7E 6F80 6F81 6F82 6F83 6FAD "
                 "6FB5 6FB6 6FB7 6FC4 6FC5 6FC6 6FC7 6FC9 6FCA 6FCB 6FCD 6FD6 6FD9 6FDB 6FE3 6FE4 "
                 "6FE8 6FEC ",
    [DIR_ISIM] = "6F02 6F03 6F04 6F06 6F07 6F09 6FAD 6FD5",
    [DIR_TELECOM] = "6F06 6F3A 6F3B 6F3C 6F40 6F42 6F43 6F4A",
    [DIR_PHONEBOOK] = "4F30 4F3A",
    [DIR_MULTIMEDIA] = "4F47 4F48",
    [DIR_LOCAL_PHONEBOOK] = "4F30 4F3A",
    [DIR_GSM_ACCESS] = "4F20 4F52 4F63 4F64",
    [DIR_HNB] = "4F81 4F82 4F83 4F84 4F85 4F86",
    [DIR_5GS] = ("4F01 4F02 4F03 4F04 4F05 4F06 4F07 4F08 4F09 4F0A 4F0B 4F0C 4F0D 4F0E 4F0F 4F10 "
                 "4F11 4F15 4F16"),
    [DIR_SAIP] = "4F01",
    [DIR_GSM] = "6F07 6F20 6F38 6F46 6F52 6F78 6FAD",
};

static bool is_later_row(const struct catalog_entry *row)
{
    char fid[5];
    if (!row || row->type == FILE_DF)
        return false;
    snprintf(fid, sizeof fid, "%04X", row->fid);
    return !known_at_first[row->parent] || !strstr(known_at_first[row->parent], fid);
}

bool is_later_addition(const struct fs *fs, const struct file *file)
{
    const struct catalog_entry *row = catalog_of_file(fs, file);
    return is_later_row(row) && format_is_as_new(fs, file, row);
}

/* Whether the data is a list of records, or hex, that the file's structure can take. */
static bool suits(const struct node *data, const struct file *file)
{
    if (data->kind != NODE_SCALAR || !file_has_records(file))
        return data->kind != NODE_LIST || file_has_records(file);
    size_t digits = 0;
    for (const char *c = data->text; *c; c++)
        digits += isxdigit((unsigned char)*c) != 0;
    return digits % (2 * (size_t)file->record_len) == 0;
}

enum design design_of(const struct layer *layer, const struct node *value,
                      const struct file *parent, bytes_t step)
{
    uint8_t buffer[AID_MAX];
    if (!parent || step_bytes(step, buffer).len != 2 || node_get(value, "value") ||
        !is_later_row(row_of_step(layer->fs, parent, step)))
        return DESIGN_STANDARD;
    const struct file *file = path_step(layer->fs, parent, step);
    if (!file)
        return gives_contents(value) || node_get(value, "type") ? DESIGN_OWN : DESIGN_STANDARD;
    const struct node *data = value->kind == NODE_MAP ? node_get(value, "data") : value;
    if (!data || !is_later_addition(layer->fs, file))
        return DESIGN_STANDARD;
    if (!suits(data, file) && !node_get(value, "record_length"))
        return DESIGN_OWN;
    return data->kind == NODE_LIST ? DESIGN_OWN_SIZE : DESIGN_STANDARD;
}
