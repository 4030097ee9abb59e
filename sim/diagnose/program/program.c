#include "sim/diagnose/program/program.h"

#include <inttypes.h>
#include <stdlib.h>

#include "applet/usim/sqn.h"
#include "sim/diagnose/program/files.h"
#include "sim/transport/physical/copy.h"

static struct plan *make_plan(struct physical_card *card, const struct card_data *wanted,
                              bool is_partial, struct vusim_error *err)
{
    struct plan *plan = calloc(1, sizeof *plan);
    if (!plan) {
        (void)out_of_memory(err);
        return NULL;
    }
    plan->wanted = wanted;
    plan->held = card->held;
    plan->is_partial = is_partial;
    if (physical_copy_like(card, &wanted->fs, &plan->present, err) &&
        (fs_clone(&plan->target, &plan->present.fs) || out_of_memory(err)) &&
        plan_files(plan, err) && plan_keys(plan, err)) {
        plan_sort(plan);
        return plan;
    }
    plan_free(plan);
    return NULL;
}

static bool fail_at(const struct plan *plan, file_id id, struct vusim_error *err)
{
    char buffer[PATH_TEXT_MAX];
    struct writer path = WRITER_ON(buffer);
    path_put(&path, &plan->present.fs, fs_file(&plan->present.fs, id));
    error_prefix(err, "%s: ", writer_text(&path));
    return false;
}

static bool make_change(struct physical_card *card, const struct plan *plan,
                        const struct change *change, struct vusim_error *err)
{
    const struct file *file = fs_file(&plan->target, change->file);
    const bytes_t old = fs_file(&plan->present.fs, file->id)->content;
    /* A file that is the same as before is written because a link may have changed it. */
    const bool knows_old = !gaps_is_unread(&plan->present.gaps, file->id) &&
                           plan_differs(plan, fs_file(&plan->present.fs, file->id), file->content);
    sw_t sw = 0;
    const bool reached =
        change->action == ACTION_WRITE
            ? physical_write(card, &plan->target, file, knows_old ? old : NO_BYTES, &sw, err)
            : physical_switch(card, &plan->target, file, change->action == ACTION_ACTIVATE, &sw,
                              err);
    if (reached && sw != SW_OK)
        error_set(err, VUSIM_FAILED, "the card answers %04X (%s)", sw, sw_meaning(sw));
    return (reached && sw == SW_OK) || fail_at(plan, change->file, err);
}

static bool carry_out(struct physical_card *card, const struct plan *plan,
                      struct program_report *report, struct vusim_error *err)
{
    for (size_t i = 0; i < plan->change_count; i++) {
        if (!make_change(card, plan, &plan->changes[i], err))
            return false;
        report_change_done(report, plan, i);
    }
    return true;
}

static bool opens_a_directory(const struct plan *plan)
{
    for (const struct change *c = plan->changes; c < plan->changes + plan->change_count; c++)
        if (c->action == ACTION_ACTIVATE && fs_file(&plan->target, c->file)->type == FILE_DF)
            return true;
    return false;
}

static bool check_fits(const struct plan *plan, struct vusim_error *err)
{
    for (const struct omission *o = plan->omissions; o < plan->omissions + plan->omission_count;
         o++)
        if (o->is_obstacle)
            return bad_input(err, "the card cannot take this profile: %s: %s%s", o->what, o->why,
                             plan->obstacle_count > 1 ? " (and more)" : "");
    return true;
}

/* `after` is the plan for the card as it is now, and so what did not take. */
static bool check_read_back(const struct plan *after, struct program_report *report,
                            struct vusim_error *err)
{
    size_t unreadable = 0;
    for (const struct change *c = after->changes; c < after->changes + after->change_count; c++) {
        if (c->action == ACTION_WRITE && gaps_is_unread(&after->present.gaps, c->file)) {
            unreadable++;
            continue;
        }
        error_set(err, VUSIM_FAILED,
                  "it does not read back as it was written; the card may link it with a file that "
                  "the profile fills differently");
        return fail_at(after, c->file, err);
    }
    report->read_back = unreadable == 0;
    if (unreadable > 0)
        report_line(report,
                    "The card does not show %zu of the files that were written. The others "
                    "read back as written.",
                    unreadable);
    else
        report_line(report, "Everything reads back as written.");
    return true;
}

static bool check_keys(struct physical_card *card, const struct plan *plan,
                       struct program_report *report, struct vusim_error *err)
{
    struct key_proof *proof = &report->proof;
    if (plan->keys == KEYS_NOT_GIVEN)
        return true;
    if (!prove_keys(card, &plan->wanted->fs, proof, err))
        return false;
    if (!proof->proved)
        return check_failed(err, "the files are written, but %sAUTHENTICATE %s (%04X)",
                            plan->keys == KEYS_PLANNED ? "" : "not the keys, and ",
                            proof->sw == SW_WRONG_MAC || proof->sw == SW_OK
                                ? "shows that the card does not have the profile's"
                                : "gets no answer that proves the profile's keys",
                            proof->sw);
    report_line(report, "AUTHENTICATE proves that the card has the profile's keys.");
    struct sqn_state state;
    if (proof->has_sqn && sqn_read(&plan->wanted->fs, &state) && proof->sqn_ms > state.highest)
        report_line(report,
                    "The card has accepted SQN %012" PRIx64 ", which is ahead of the profile's, so "
                    "a core may have to resynchronise once.",
                    proof->sqn_ms);
    return true;
}

/* A DF that is activated may show files that the plan could not see, so those get one more. */
static bool write_all(struct physical_card *card, struct plan **plan, struct program_report *report,
                      struct vusim_error *err)
{
    const struct card_data *wanted = (*plan)->wanted;
    const bool is_partial = (*plan)->is_partial;
    for (size_t round = 0; (*plan)->change_count > 0; round++) {
        const bool goes_on = opens_a_directory(*plan) && round < FILE_DEPTH_MAX;
        if (!carry_out(card, *plan, report, err))
            return false;
        plan_free(*plan);
        *plan = make_plan(card, wanted, is_partial, err);
        if (!*plan)
            return false;
        if (!goes_on)
            break;
        if ((*plan)->change_count + (*plan)->obstacle_count > 0)
            report_plan(report, *plan);
        if (!check_fits(*plan, err))
            return false;
    }
    return true;
}

bool program_card(struct physical_card *card, const struct card_data *wanted,
                  struct program_options options, struct program_report *report,
                  struct vusim_error *err)
{
    if (!(card->held & pin_bit(KEY_PIN1)))
        return bad_input(err, "the card wants PIN1; give it with --pin");
    struct plan *plan = make_plan(card, wanted, options.partial, err);
    if (!plan)
        return false;
    report_plan(report, plan);
    if (plan->writes_test_home_key)
        note(
            options.notes,
            "warning: this profile's home network key is the default card's, a published "
            "test key, so anyone can reveal the card's SUCIs (--set suci.schemes=... gives yours)");
    bool ok = check_fits(plan, err);
    if (!ok)
        error_prefix(err, "nothing was written, since ");
    else if (plan->change_count == 0)
        report_line(report, "There is nothing to write.");
    else if (!options.write)
        report_line(report, "Nothing was written. --write makes these %zu changes.",
                    plan->change_count);
    if (ok && options.write && !write_all(card, &plan, report, err)) {
        error_set(err, err->status, "%s. %zu of %zu changes were made; %s", err->message,
                  report->done, report->planned,
                  err->status == VUSIM_ENVIRONMENT
                      ? "running this again finishes the job"
                      : "run this again once that is put right, or left out of CARD");
        ok = false;
    }
    ok = ok && (!options.write ||
                (check_read_back(plan, report, err) && check_keys(card, plan, report, err)));
    plan_free(plan);
    return ok;
}
