/* Tells the terminal what a script has changed (TS 102 226 4, TS 102 223 6.4.7). `adf` is the
 * script's application, or FILE_NONE. */
#ifndef APPLET_OTA_REFRESH_H
#define APPLET_OTA_REFRESH_H

#include "applet/runtime/runtime.h"

enum {
    REFRESH_FILES_MAX = 16
};

/* What the terminal may have to read again. All zero is nothing. */
struct refresh {
    bool has_identity;
    bool are_many; /* more than `files` holds, or the tree has changed */
    size_t count;
    file_id files[REFRESH_FILES_MAX];
};

void refresh_note_file(struct refresh *refresh, const struct fs *fs, const struct file *file,
                       file_id adf);
/* Adds the changes that wait for a commit. */
void refresh_note(struct refresh *refresh, const struct fs *fs, file_id adf);
/* Queues the mildest REFRESH that will do, if the terminal offers it. */
void refresh_send(struct vusim_call *call, const struct refresh *refresh, file_id adf);

#endif
