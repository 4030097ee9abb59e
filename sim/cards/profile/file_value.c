/* `value` of one file under `files`: its contents by their meaning, in the coding of its row. */
#include "sim/cards/profile/layer.h"

#include <stdlib.h>

#include "base/secret.h"
#include "fs/fcp.h"
#include "sim/codec/ef/value.h"

/* A size that the profile gives is meant, so the file may not grow past it. */
static bool check_fit(const struct layer *layer, const struct node *entry, const struct file *file,
                      struct ef_shape shape)
{
    const struct node *at = node_get(entry, "value");
    const bool has_fcp = node_get(entry, "fcp") != NULL;
    if (!file_has_records(file))
        return shape.size <= file->content.len || !(has_fcp || node_get(entry, "size")) ||
               bad_node(at, layer->err, "takes %zu bytes, and the file is given %zu", shape.size,
                        file->content.len);
    if (shape.record_len > file->record_len && (has_fcp || node_get(entry, "record_length")))
        return bad_node(at, layer->err, "takes records of %zu bytes, and the file's are given %u",
                        shape.record_len, (unsigned)file->record_len);
    const size_t records = shape.size / shape.record_len;
    return records <= file_record_count(file) || !(has_fcp || node_get(entry, "records")) ||
           bad_node(at, layer->err, "has %zu records, and the file is given %zu", records,
                    (size_t)file_record_count(file));
}

bool set_value(const struct layer *layer, const struct node *entry, const struct file *file)
{
    struct writer w = writer_on(malloc(FILE_SIZE_MAX), FILE_SIZE_MAX);
    if (!w.data)
        return out_of_memory(layer->err);
    struct ef_shape shape = {file->content.len, file_has_records(file) ? file->record_len : 0};
    /* With an FCP the entry describes the whole file, and keeps no field of an earlier one. */
    const bytes_t old = node_get(entry, "fcp") ? NO_BYTES : file->content;
    const bool ok = ef_encode(catalog_of_file(layer->fs, file), node_get(entry, "value"), old,
                              &shape, &w, layer->err) &&
                    check_fit(layer, entry, file, shape) &&
                    store_contents(layer, entry, file, shape.record_len, writer_bytes(&w));
    secret_wipe(w.data, w.len);
    free(w.data);
    return ok;
}
