#include "sim/diagnose/check/context.h"

bool is_unknown(const struct check_context *ctx, enum directory parent, uint16_t fid)
{
    const struct file *file = catalog_file(ctx->fs, parent, fid);
    if (!file)
        return ctx->gaps->absent_files;
    /* Settings may have filled the file since. */
    return gaps_is_unread(ctx->gaps, file->id) && bytes_all(file->content, 0xFF);
}

bool report_if_unknown(struct check_context *ctx, enum directory parent, uint16_t fid)
{
    if (!is_unknown(ctx, parent, fid))
        return false;
    const char *directory = catalog_of_directory(parent)->name;
    const char *name = catalog_by_fid(parent, fid)->name;
    if (ctx->reading)
        report_add(ctx->report, FINDING_FILE_UNREADABLE, fid,
                   "%s/%s cannot be read, so what it holds is unknown", directory, name);
    else
        report_add(ctx->report, FINDING_FILE_UNKNOWN, fid,
                   "%s/%s was not read from the card, so what it holds is unknown", directory,
                   name);
    return true;
}

const char *file_lack(const struct file *file)
{
    if (!file)
        return "is missing";
    if (!file_is_active(file))
        return "is deactivated";
    return bytes_all(file->content, 0xFF) ? "is blank (all FF)" : NULL;
}
