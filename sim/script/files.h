/* The commands in words that take a path. Each stops at the card's first refusal, which is then
 * the session's outcome. */
#ifndef SIM_SCRIPT_FILES_H
#define SIM_SCRIPT_FILES_H

#include "sim/script/session.h"

/* TS 102 221 11.1, 11.3 */
enum {
    BY_AID = 0x04,
    MODE_PREVIOUS = 0x03,
    MODE_ABSOLUTE = 0x04,
    FIRST_BLOCK = 0x80,
    NEXT_BLOCK = 0x00,
    OFFSET_LIMIT = 0x8000,
};

/* The data is the FCP. `policy` is for the last SELECT. */
bool files_select(struct session *session, const char *path, const struct follow_policy *policy,
                  struct vusim_error *err);
/* Whether that is what was last selected, so that `session->selection` has its FCP. */
bool files_is_selected(const struct session *session, const char *path);
/* The data is all the file's contents. */
bool files_read(struct session *session, const char *path, struct vusim_error *err);
/* The data, which must be empty before, is the selected transparent file. */
bool files_read_binary(struct session *session, size_t size, struct vusim_error *err);
/* The tags in the selected BER-TLV file; they point into the data, which must be empty before. */
bool files_list_tags(struct session *session, bytes_t *tags, struct vusim_error *err);

#endif
