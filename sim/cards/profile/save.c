/* export --output */
#include "sim/cards/profile/profile.h"

#include "sim/cards/store/store.h"
#include "sim/support/private_file.h"

bool profile_save(const struct fs *fs, struct export_options options, const char *path,
                  bool replace, struct vusim_error *err)
{
    struct private_file file;
    if (store_recognise(path))
        return bad_input(err, "%s is a card store, which a profile may not replace", path);
    return private_file_open(&file, path, replace, err) &&
           private_file_close(&file, profile_export_with(fs, options, file.out, err), err);
}
