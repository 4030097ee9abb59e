/* A card being written out as a profile.
 *
 * An export rests on `base: none` and lists every file with its FCP and data, so it owes nothing
 * to a release's presets or catalog. The readable keys then say again what the files hold, and
 * are there to be edited; each is tried on the card, and kept only if it changes nothing. */
#ifndef SIM_CARDS_PROFILE_EXPORT_H
#define SIM_CARDS_PROFILE_EXPORT_H

#include "sim/cards/profile/layer.h"

struct exporter {
    const struct fs *fs;
    bool secrets, values;
    struct writer text;
    struct writer left_out; /* names, set apart by ", " */
    size_t listed_records;  /* and parts of values: a profile has only so many nodes */
    unsigned stand_ins;     /* the secrets that the card does not have, and that are not written */
};

void export_identity(struct exporter *e); /* export_keys.c */
void export_vault(struct exporter *e);
void export_files(struct exporter *e);

/* Hex between quotes, which other readers of YAML would otherwise take for a number. */
void put_quoted_hex(struct exporter *e, bytes_t bytes);
void put_hex_line(struct exporter *e, const char *start, bytes_t bytes);
void leave_out(struct exporter *e, const char *what);

/* Applies the text from `start` on to `card`, as an export's keys are applied. */
bool export_try(const struct exporter *e, size_t start, struct fs *card);
/* Takes back the text from `start` on. */
void export_rewind(struct exporter *e, size_t start);

/* Whether the two have the same files in the same order, and the same vault. */
bool cards_equal(const struct fs *a, const struct fs *b);
bool vaults_equal(const struct fs *a, const struct fs *b);

#endif
