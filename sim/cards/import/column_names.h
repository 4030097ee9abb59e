/* What the name of a list's column means. */
#ifndef SIM_CARDS_IMPORT_COLUMN_NAMES_H
#define SIM_CARDS_IMPORT_COLUMN_NAMES_H

#include "sim/cards/import/subscriber.h"

enum {
    COLUMN_NAME_MAX = 40
};

/* A name of one kind counts only where no column has a name of an earlier kind. */
enum name_kind {
    NAME_CLEAR,
    NAME_ENCRYPTED, /* of a key under a transport key */
    NAME_VAGUE,
};

/* Lower-case letters and digits, without a remark in brackets or a word on the notation. Empty
 * for what looks like a line of YAML or of a configuration file. */
const char *column_name(const char *cell, char name[COLUMN_NAME_MAX + 1]);
/* FIELD_NONE unless the cell has a name of this kind. */
enum field column_field(const char *cell, enum name_kind kind);
/* Whether it is the name of a key that has nothing to do with authentication. */
bool names_other_key(const char *cell);
/* Whether it is K as Open5GS, free5GC or OAI names it. */
bool names_cores_key(const char *cell);
/* Whether people also give that name to a count of rows or to a remark. */
bool may_mean_another_thing(const char *cell);

#endif
