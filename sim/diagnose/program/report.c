#include "sim/diagnose/program/report.h"

#include <stdarg.h>

#include "fs/catalog.h"
#include "sim/codec/ef/value.h"
#include "sim/support/console.h"

enum {
    SHOWN_MAX = 240, /* bytes of a value's text */
};

static const struct {
    const char *planned, *done;
} verbs[] = {
    [ACTION_ACTIVATE] = {"activate", "activated"},
    [ACTION_WRITE] = {"write", "wrote"},
    [ACTION_DEACTIVATE] = {"deactivate", "deactivated"},
};

void report_line(const struct program_report *report, const char *format, ...)
{
    if (!report->out)
        return;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(report->out, format, arguments);
    va_end(arguments);
    fputc('\n', report->out);
    fflush(report->out);
}

static const char *path_of(const struct plan *plan, file_id id, char buffer[PATH_TEXT_MAX])
{
    struct writer w = writer_on(buffer, PATH_TEXT_MAX);
    path_put(&w, &plan->present.fs, fs_file(&plan->present.fs, id));
    return writer_text(&w);
}

/* Its value, or else its bytes. */
static json_t *contents_of(const struct fs *fs, file_id id)
{
    const struct file *file = fs_file(fs, id);
    bytes_t content = file->content;
    json_t *value =
        ef_value(catalog_of_file(fs, file), content, file_has_records(file) ? file->record_len : 0);
    if (!json_is_null(value))
        return value;
    while (content.len > 1 && content.data[content.len - 1] == 0xFF)
        content.len--;
    char buffer[2 * SHOWN_MAX];
    struct writer hex = WRITER_ON(buffer);
    put_hex(&hex, bytes_slice(content, 0, SHOWN_MAX / 2), HEX_UPPER);
    put_text(&hex, content.len > SHOWN_MAX / 2 ? "..." : "");
    return json_string(writer_text(&hex));
}

static void print_value(const struct program_report *report, const char *label, json_t *value)
{
    char buffer[16 * SHOWN_MAX];
    struct writer w = WRITER_ON(buffer);
    if (!value)
        return;
    put_ef_value(&w, value, true);
    const char *text = writer_text(&w);
    size_t len = min_size(strlen(text), SHOWN_MAX);
    while ((text[len] & 0xC0) == 0x80) /* within a character */
        len--;
    report_line(report, "    %s %.*s%s", label, (int)len, text, text[len] ? "..." : "");
}

static void report_change(struct program_report *report, const struct plan *plan,
                          const struct change *change)
{
    char path[PATH_TEXT_MAX];
    const struct fs *present = &plan->present.fs;
    const bool is_write = change->action == ACTION_WRITE;
    const bool is_secret = is_write && catalog_is_secret(present, fs_file(present, change->file));
    const bool is_shown = is_write && !is_secret;
    json_t *from = is_shown && !gaps_is_unread(&plan->present.gaps, change->file)
                       ? contents_of(present, change->file)
                       : NULL;
    json_t *to = is_shown ? contents_of(&plan->target, change->file) : NULL;
    report_line(report, "%s %s%s", verbs[change->action].planned, path_of(plan, change->file, path),
                change->stage == STAGE_KEYS  ? ": keys"
                : change->stage == STAGE_SQN ? ": sequence numbers"
                : is_secret                  ? ": secret"
                                             : "");
    print_value(report, "from", from);
    print_value(report, "to  ", to);
    json_array_append_new(report->changes,
                          json_pack("{ss ss so? so? sb}", "action", verbs[change->action].planned,
                                    "file", path, "from", from, "to", to, "done", false));
}

void report_plan(struct program_report *report, const struct plan *plan)
{
    if (!report->changes)
        report->changes = json_array();
    json_decref(report->omissions);
    report->omissions = json_array();
    report->planned += plan->change_count;
    for (size_t i = 0; i < plan->change_count; i++)
        report_change(report, plan, &plan->changes[i]);
    for (const struct omission *o = plan->omissions; o < plan->omissions + plan->omission_count;
         o++) {
        report_line(report, "%s %s: %s", o->is_obstacle ? "cannot write" : "leave", o->what,
                    o->why);
        json_array_append_new(report->omissions, json_pack("{ss ss sb}", "what", o->what, "why",
                                                           o->why, "obstacle", o->is_obstacle));
    }
}

void report_change_done(struct program_report *report, const struct plan *plan, size_t index)
{
    char path[PATH_TEXT_MAX];
    const struct change *change = &plan->changes[index];
    report->done++;
    json_object_set_new(
        json_array_get(report->changes, report->planned - plan->change_count + index), "done",
        json_true());
    report_line(report, "%s %s", verbs[change->action].done, path_of(plan, change->file, path));
}

json_t *program_report_take(struct program_report *report)
{
    json_t *all = json_pack("{so so sb so}", "changes", report->changes, "omitted",
                            report->omissions, "read_back", report->read_back, "keys_proved",
                            report->proof.sw ? json_boolean(report->proof.proved) : json_null());
    report->changes = report->omissions = NULL;
    return all;
}
