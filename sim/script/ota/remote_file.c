#include "sim/script/ota/remote_file.h"

#include "fs/fcp.h"
#include "sim/transport/uicc.h"

size_t remote_path(const struct route *route, uint16_t path[FILE_DEPTH_MAX + 1])
{
    size_t depth = 0;
    if (route->start == FROM_APPLICATION)
        path[depth++] = FID_CURRENT_ADF;
    for (size_t i = 0; i < route->depth; i++)
        path[depth++] = route->fids[i];
    return depth;
}

static void take_shape(struct remote_file *file, const struct file *found, size_t size)
{
    file->is_known = true;
    file->type = found->type;
    file->shape = (struct ef_shape){size, file_has_records(found) ? found->record_len : 0};
}

static bool ask_card(struct link *link, const struct route *route, struct remote_file *file,
                     struct vusim_error *err)
{
    uint16_t path[FILE_DEPTH_MAX + 1];
    const size_t depth = remote_path(route, path);
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    sw_t sw = SW_OK;
    if (route->start == FROM_APPLICATION &&
        !uicc_activate(link, bytes_at(route->aid, route->aid_len), &sw, err))
        return false;
    if (sw == SW_OK && !uicc_select(link, path, depth, &fcp, &sw, err))
        return false;
    struct file found = {0};
    size_t size = 0;
    if (sw != SW_OK || fcp_parse(writer_bytes(&fcp), &found, &size))
        return true;
    take_shape(file, &found, size);
    if (found.type == FILE_TRANSPARENT &&
        !uicc_read_file(link, path, depth, &file->content, &sw, err))
        return false;
    if (sw != SW_OK)
        file->content.len = 0;
    return true;
}

static const struct file *in_model(const struct fs *model, const struct route *route)
{
    const struct file *file = route->start == FROM_APPLICATION
                                  ? fs_adf(model, bytes_at(route->aid, route->aid_len))
                                  : fs_file(model, FILE_MF);
    for (size_t i = 0; file && i < route->depth; i++)
        file = fs_child(model, file->id, route->fids[i]);
    return file;
}

static void find_namesake(const struct fs *model, const char *name, struct remote_file *file)
{
    for (const struct file *other = NULL; !*file->elsewhere && (other = fs_next(model, other));) {
        const struct catalog_entry *row = catalog_of_file(model, other);
        if (row && strcmp(row->name, name) == 0) {
            struct writer path = writer_on(file->elsewhere, sizeof file->elsewhere - 1);
            path_put(&path, model, other);
        }
    }
}

bool remote_file_find(struct link *link, const struct fs *model, const struct route *route,
                      struct remote_file *file, struct vusim_error *err)
{
    file->type = route->file ? route->file->type : FILE_TRANSPARENT;
    if (route->start == FROM_HERE)
        return true;
    if (link && !ask_card(link, route, file, err))
        return false;
    const struct file *known = model ? in_model(model, route) : NULL;
    if (known && !file->is_known)
        take_shape(file, known, known->content.len);
    if (known && file->content.len == 0 && known->content.len == file->shape.size)
        put_bytes(&file->content, known->content);
    if (model && route->file && !file->is_known)
        find_namesake(model, route->file->name, file);
    return true;
}
