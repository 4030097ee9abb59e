/* An export's first line promises its last, so one that was cut short shows it. Both are comments:
 * they add no setting, and an edit anywhere between or after them does no harm. A cut within the
 * first line leaves a file without settings, which is refused too. */
#ifndef SIM_CARDS_PROFILE_WHOLE_EXPORT_H
#define SIM_CARDS_PROFILE_WHOLE_EXPORT_H

#include "base/bytes.h"
#include "sim/support/error.h"

#define EXPORT_LAST_LINE "# End of the export."
#define EXPORT_FIRST_LINE                                                                          \
    "# A vusim export. It is whole if it has the line \"" EXPORT_LAST_LINE "\""

/* A profile without the first line passes. */
bool check_export_is_whole(bytes_t text, const char *name, struct vusim_error *err);

#endif
