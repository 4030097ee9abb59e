#include "sim/diagnose/registration/explain.h"

#include "sim/codec/capture/reader.h"
#include "sim/diagnose/registration/log.h"

static bool feed(void *context, struct writer *piece, struct vusim_error *err)
{
    bytes_t next;
    if (!source_peek(context, piece->capacity, &next, err))
        return false;
    put_bytes(piece, next);
    source_skip(context, next.len);
    return true;
}

static bool explain_log(struct watch *watch, struct source *source, struct vusim_error *err)
{
    const char *name = source_name(source);
    struct text *text = text_from_feed(name, feed, source, err);
    const bool ok = text && log_read(text, name, watch->state.keys, watch->state.attempts, err);
    text_close(text);
    if (ok && source_damage(source))
        note(watch->notes, "%s %s; the lines up to there were read", name, source_damage(source));
    return ok;
}

bool explain_source(struct watch *watch, struct source *source, struct vusim_error *err)
{
    bytes_t head;
    if (!source_peek(source, CAPTURE_HEAD_LEN, &head, err))
        return false;
    if (!capture_starts(head))
        return explain_log(watch, source, err);
    const struct capture_reading reading = {
        .signalling = watch_take, .context = watch, .salvage = true};
    struct capture_summary summary;
    watch->state.file = source_name(source);
    const bool ok = capture_read(source, &reading, &summary, err);
    watch_end_file(watch);
    if (!ok)
        return false;
    capture_note_losses(watch->state.file, &summary, watch->notes);
    if (summary.messages == 0)
        note(watch->notes,
             "%s: none of its %zu packets has NGAP or S1AP; capture SCTP between the base station "
             "and the core",
             watch->state.file, summary.packets);
    return !watch->state.attempts->starved || out_of_memory(err);
}
