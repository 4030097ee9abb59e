/* What has to be done to a card in a reader for it to hold a profile. */
#ifndef SIM_DIAGNOSE_PROGRAM_PLAN_H
#define SIM_DIAGNOSE_PROGRAM_PLAN_H

#include "fs/key_reference.h"
#include "fs/path.h"
#include "sim/cards/stream.h"

enum action {
    ACTION_ACTIVATE,
    ACTION_WRITE,
    ACTION_DEACTIVATE,
};

/* The order of the work. Where the card links two files, the USIM's is written last and so wins.
 * No service is on before its files are filled. The sequence numbers are cleared while the old key
 * still shows that they must be. */
enum stage {
    STAGE_ACTIVATE,
    STAGE_OTHER_FILES,
    STAGE_USIM_FILES,
    STAGE_SERVICES,
    STAGE_SQN,
    STAGE_KEYS,
    STAGE_DEACTIVATE,
};

struct change {
    enum action action;
    enum stage stage;
    file_id file; /* in `present` and in `target` */
    bool done;
};

enum {
    WHY_MAX = PATH_TEXT_MAX + 200
};

/* Something of the profile that will not be on the card. */
struct omission {
    bool is_obstacle; /* the card would not be the one that was asked for, so nothing is written */
    char what[PATH_TEXT_MAX];
    char why[WHY_MAX];
};

enum {
    CHANGES_MAX = 2 * FILES_MAX,
    OMISSIONS_MAX = 256, /* that are told */
};

enum key_plan {
    KEYS_NOT_GIVEN,   /* the profile has none, or only stand-ins */
    KEYS_UNREACHABLE, /* the card's key files are unknown, or cannot hold them */
    KEYS_PLANNED,
};

struct plan {
    const struct card_data *wanted;
    key_set held;
    bool is_partial;          /* only the identity and the keys have to fit */
    struct card_data present; /* the card as it was read */
    struct fs target;         /* the same files, with the contents that they are to have */
    enum key_plan keys;
    bool writes_test_home_key;
    size_t change_count, omission_count, obstacle_count;
    struct change changes[CHANGES_MAX];
    struct omission omissions[OMISSIONS_MAX];
};

void plan_add(struct plan *plan, enum action action, enum stage stage, file_id file);
void plan_omit(struct plan *plan, bool is_obstacle, const char *what, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* Why the keys that are held do not allow the action on this file of `present`, or NULL. */
const char *plan_refusal(const struct plan *plan, const struct file *file, enum action action);
/* Whether the file of `present` is not known to hold these bytes. */
bool plan_differs(const struct plan *plan, const struct file *file, bytes_t content);
/* Puts the changes in the order of their stages. */
void plan_sort(struct plan *plan);
/* NULL is allowed. */
void plan_free(struct plan *plan);

#endif
