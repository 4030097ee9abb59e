/* Finds a list's layout from its first lines. */
#ifndef SIM_CARDS_IMPORT_DETECT_LAYOUT_H
#define SIM_CARDS_IMPORT_DETECT_LAYOUT_H

#include "sim/cards/import/layout.h"

/* False if they are no list. `table` is for scratch. */
bool detect_layout(bytes_t head, struct table *table, struct layout *layout);
void measure_columns(bytes_t head, struct table *table, const struct layout *layout,
                     struct column_facts *facts);

/* Starts `table` on the text, at the row after the header. */
bool skip_header(struct table *table, struct text *text, const struct layout *layout,
                 struct vusim_error *err);

#endif
