/* Where a list keeps what: its separator, its header and the meaning of its columns. */
#ifndef SIM_CARDS_IMPORT_LAYOUT_H
#define SIM_CARDS_IMPORT_LAYOUT_H

#include "sim/cards/import/subscriber.h"
#include "sim/cards/import/table.h"

enum {
    COLUMN_NONE = TABLE_COLUMNS_MAX,
    LABEL_MAX = 64,
};

struct layout {
    char separator;
    size_t header_rows; /* all that stands above the cards */
    size_t width;       /* no row has a value further right */
    size_t known;       /* how many fields have a column */
    bool is_cores;      /* the fixed columns of srsRAN's or hostapd's list, which has # comments */
    bool is_milenage;   /* a core's table, in which that goes without saying */
    size_t columns[FIELD_COUNT];
    bool is_doubtful[FIELD_COUNT];  /* the name counts only where the value bears it out */
    bool is_encrypted[FIELD_COUNT]; /* as the column's name says */
    char labels[FIELD_COUNT][LABEL_MAX];
    char ignored[512]; /* the names of the other columns */
    char problem[256]; /* why the list cannot be read, or "" */
    size_t problem_line;
};

/* Each fills `layout` from the table's row; false if that is no header, or no card in one of the
 * layouts that go without. */
bool layout_from_header(struct layout *layout, const struct table *table);
bool layout_from_card(struct layout *layout, const struct table *table);

/* As layout_from_header(), for one with single spaces, in which "Auth Key" or "PIN 1" is one name.
 * It must name K and an operator's key. The row's cells are left joined. */
bool layout_from_joined_header(struct layout *layout, struct table *table);

bool layout_uses(const struct layout *layout, size_t column);
/* "column 8 (Ki)"; `column` counts from 0. */
void put_column_label(struct writer *w, size_t column, const char *name);

bool row_is_comment(const struct layout *layout, const struct table *table);
/* Whether a cell has a run of hex digits as long as a damaged IMSI's, or as a damaged key's. */
bool row_has_number(const struct table *table);
bool row_has_key(const struct table *table);
/* As against a title, a repeated header, a row of units or of totals. */
bool row_is_card(const struct layout *layout, const struct table *table);

#endif
