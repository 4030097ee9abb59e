#include "sim/diagnose/program/plan.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "apdu/apdu.h"
#include "base/secret.h"
#include "fs/access.h"
#include "fs/fcp.h"
#include "fs/pin.h"

void plan_add(struct plan *plan, enum action action, enum stage stage, file_id file)
{
    if (plan->change_count < CHANGES_MAX)
        plan->changes[plan->change_count++] = (struct change){action, stage, file};
}

void plan_omit(struct plan *plan, bool is_obstacle, const char *what, const char *format, ...)
{
    plan->obstacle_count += is_obstacle;
    if (plan->omission_count == OMISSIONS_MAX && !is_obstacle)
        return;
    plan->omission_count += plan->omission_count < OMISSIONS_MAX;
    struct omission *omission = &plan->omissions[plan->omission_count - 1];
    omission->is_obstacle = is_obstacle;
    snprintf(omission->what, sizeof omission->what, "%s", what);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(omission->why, sizeof omission->why, format, arguments);
    va_end(arguments);
}

static bool allows(const struct fs *fs, const struct file *file, enum action action, key_set keys)
{
    if (action == ACTION_ACTIVATE)
        return access_granted_by(fs, file, MODE_ACTIVATE, INS_ACTIVATE_FILE, keys);
    if (action == ACTION_DEACTIVATE)
        return access_granted_by(fs, file, MODE_DEACTIVATE, INS_DEACTIVATE_FILE, keys);
    return access_granted_by(fs, file, MODE_UPDATE,
                             file->type == FILE_BER_TLV ? INS_SET_DATA
                             : file_has_records(file)   ? INS_UPDATE_RECORD
                                                        : INS_UPDATE_BINARY,
                             keys);
}

const char *plan_refusal(const struct plan *plan, const struct file *file, enum action action)
{
    const struct fs *fs = &plan->present.fs;
    if (file_is_terminated(file))
        return "the card's file is terminated";
    /* Where the card hides a rule, only trying can tell. */
    if (bytes_all(access_rule(fs, file), 0xFF) || allows(fs, file, action, plan->held))
        return NULL;
    if (allows(fs, file, action, plan->held | pin_bit(KEY_PIN2)))
        return "the card wants PIN2 for it, which --pin2 gives";
    return allows(fs, file, action, UINT32_MAX) ? "the card wants another key than ADM1 for it"
                                                : "the card lets nobody change it";
}

bool plan_differs(const struct plan *plan, const struct file *file, bytes_t content)
{
    return gaps_is_unread(&plan->present.gaps, file->id) || !secret_equal(file->content, content);
}

static int compare_changes(const void *a, const void *b)
{
    const struct change *x = a, *y = b;
    if (x->stage != y->stage)
        return (int)x->stage - (int)y->stage;
    /* A DF was copied before its files, and is deactivated after them. */
    return x->stage == STAGE_DEACTIVATE ? y->file - x->file : x->file - y->file;
}

void plan_sort(struct plan *plan)
{
    qsort(plan->changes, plan->change_count, sizeof *plan->changes, compare_changes);
}

void plan_free(struct plan *plan)
{
    if (!plan)
        return;
    card_data_free(&plan->present);
    fs_free(&plan->target);
    free(plan);
}
