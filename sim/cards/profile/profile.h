/* Profiles: YAML that fills a card's files. docs/profiles.md has the keys. */
#ifndef SIM_CARDS_PROFILE_PROFILE_H
#define SIM_CARDS_PROFILE_PROFILE_H

#include <stdio.h>

#include "fs/fs.h"
#include "sim/cards/profile/warnings.h"
#include "sim/support/text/text.h"

enum {
    PROFILE_BASES_MAX = 16, /* in a chain */
};

/* The top-level keys; NULL follows the last. */
extern const char *const profile_keys[];

/* These two fill an empty `fs`, committed, and leave it empty on failure. */
bool profile_load_preset(const char *name, struct fs *fs, struct vusim_error *err);
bool profile_load(const struct node *profile, struct fs *fs, struct vusim_error *err);
/* The same from what is left of `text`, adding the profile and its bases to `warnings`. */
bool profile_load_text(struct text *text, struct profile_warnings *warnings, struct fs *fs,
                       struct vusim_error *err);

/* Changes what the profile's keys name on any card, and nothing else; `base` is not read. It
 * commits, or rolls back on failure. Quick enough to run for each row of a list. */
bool profile_apply(const struct node *profile, struct fs *fs, struct vusim_error *err);

/* The profile that `--set a.b=value` arguments amount to. They must outlive it. */
struct node *profile_from_settings(const char *const *settings, size_t count,
                                   struct vusim_error *err);

/* Prints a profile that gives this card again; without `secrets`, all of it but those. */
bool profile_export(const struct fs *fs, bool secrets, FILE *out, struct vusim_error *err);

struct export_options {
    bool secrets;
    bool values;      /* a file's `value` stands for its `data` where it gives the same bytes */
    note_sink *notes; /* is told what was left out; may be NULL */
};

/* Nothing is printed unless it loads again. */
bool profile_export_with(const struct fs *fs, struct export_options options, FILE *out,
                         struct vusim_error *err);
/* The same into a file of mode 0600, which appears whole or not at all. */
bool profile_save(const struct fs *fs, struct export_options options, const char *path,
                  bool replace, struct vusim_error *err);

#endif
