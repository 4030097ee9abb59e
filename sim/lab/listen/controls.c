#include "sim/lab/listen/controls.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sim/codec/nas/eap.h"
#include "sim/lab/register/steps.h"
#include "sim/support/console.h"

enum {
    GRACE_MS = 5000, /* from SIGTERM to SIGKILL */
    SETTLE_MS = 500, /* for the last words of a terminal that someone has switched off */
};

static const char *name_cell(const struct rig *rig, char text[32])
{
    struct writer w = writer_on(text, 32);
    if (rig->has_cell)
        tai_put_text(&w, &rig->cell);
    else
        put_text(&w, NO_CELL);
    return writer_text(&w);
}

/* Its stdout is not ours, which has the results. */
static bool launch(const struct rig *rig, char *const *words, const char *step, int output,
                   struct child *child, struct vusim_error *err)
{
    char settings[5][400], cell[32];
    snprintf(settings[0], sizeof settings[0], VARIABLE_N2 "=%s", rig->options.address);
    snprintf(settings[1], sizeof settings[1], VARIABLE_CELL "=%s", name_cell(rig, cell));
    snprintf(settings[2], sizeof settings[2], VARIABLE_BENCH "=%s",
             rig->pcscd ? private_pcscd_folder(rig->pcscd) : "");
    snprintf(settings[3], sizeof settings[3], "VUSIM_CASE=%s", rig->amf.director->result->id);
    snprintf(settings[4], sizeof settings[4], "VUSIM_STEP=%s", step);
    char *const list[] = {settings[0], settings[1], settings[2], settings[3], settings[4], NULL};
    return child_start(child, words, list, output, err);
}

static bool is_all_gone(struct rig *rig, void *child)
{
    (void)rig;
    return child_reap(child);
}

static bool has_ended(struct rig *rig, void *child)
{
    return is_all_gone(rig, child) || ((struct child *)child)->has_ended;
}

static bool has_reply(struct rig *rig, void *unused)
{
    (void)unused;
    return rig->has_reply || (rig->asks_operator ? rig->input_has_ended : rig->steps.fd < 0);
}

/* With `replies`, the first line of its stdout is the reply. */
static bool call_hook(struct rig *rig, const char *step, bool replies, struct vusim_error *err)
{
    char shell[] = "sh", option[] = "-c", script[HOOK_MAX + 1];
    char *const words[] = {shell, option, script, NULL};
    snprintf(script, sizeof script, "%s", rig->options.hook);
    const int output = replies ? memfd_create("reply", MFD_CLOEXEC) : STDERR_FILENO;
    struct child hook = {0};
    if (output < 0)
        return environment_failed(err, "--hook: %s", strerror(errno));
    const enum next next = launch(rig, words, step, output, &hook, err)
                               ? rig_await(rig, has_ended, &hook, rig->options.timeout_ms, err)
                               : NEXT_ERROR;
    if (next != NEXT_ITEM)
        child_kill(&hook);
    if (replies) {
        const ssize_t len = pread(output, rig->reply, sizeof rig->reply, 0);
        const uint8_t *end = memchr(rig->reply, '\n', len > 0 ? (size_t)len : 0);
        rig->reply_len = end ? (size_t)(end - rig->reply) : len > 0 ? (size_t)len : 0;
        close(output);
    }
    if (next == NEXT_END)
        return check_failed(err, "the hook has not finished the step %s in the time allowed", step);
    return next == NEXT_ITEM &&
           (hook.status == 0 ||
            check_failed(err, "the hook cannot take the step %s: its exit status is %d", step,
                         hook.status));
}

static void tell_operator(const struct rig *rig, const char *what, const char *then)
{
    note(rig->options.card.notes, "%s: %s%s", rig->amf.director->result->id, what, then);
}

/* NEXT_END if stdin has nothing to say. */
static enum next ask_operator(struct rig *rig, const char *what, struct vusim_error *err)
{
    tell_operator(rig, what, ", then press Enter; or type skip");
    rig->asks_operator = true;
    rig->has_reply = false;
    rig->reply_len = 0;
    const enum next next = rig_await(rig, has_reply, NULL, rig->options.timeout_ms, err);
    rig->asks_operator = false;
    if (next == NEXT_ERROR || !rig->has_reply)
        return next == NEXT_ERROR ? next : NEXT_END;
    if (!bytes_equal(bytes_at(rig->reply, rig->reply_len), bytes_of_text("skip")))
        return NEXT_ITEM;
    error_set(err, VUSIM_FAILED, "the operator cannot %s", what);
    return NEXT_ERROR;
}

static bool need_operator(struct rig *rig, const char *what, struct vusim_error *err)
{
    const enum next next = ask_operator(rig, what, err);
    return next == NEXT_ITEM ||
           (next == NEXT_END && check_failed(err, "nobody has confirmed the step: %s", what));
}

static bool tell_terminal(struct rig *rig, enum step_code code, bytes_t value,
                          struct vusim_error *err)
{
    uint8_t buffer[16];
    struct writer w = WRITER_ON(buffer);
    put_byte(&w, (uint8_t)code);
    put_bytes(&w, value);
    rig->has_reply = false;
    if (n2_send(&rig->steps, writer_bytes(&w), false, err) &&
        rig_await(rig, has_reply, NULL, rig->options.timeout_ms, err) == NEXT_ERROR)
        return false;
    return rig->has_reply || check_failed(err, "the reference terminal does not take the step");
}

bool controls_switch_on(struct rig *rig, struct vusim_error *err)
{
    if (!rig_insert_card(rig, err))
        return false;
    if (rig->options.command) {
        rig->is_on =
            launch(rig, rig->options.command, "power-on", STDERR_FILENO, &rig->terminal, err);
        return rig->is_on;
    }
    rig->is_on = true;
    if (rig->options.hook)
        return call_hook(rig, "power-on", false, err);
    tell_operator(rig, "switch the terminal on", "");
    return true;
}

/* The card goes out too, so that the next session starts with a reset whatever the command does. */
static bool end_command(struct rig *rig, struct vusim_error *err)
{
    if (!child_reap(&rig->terminal))
        kill(-rig->terminal.pid, SIGTERM);
    enum next next = rig_await(rig, is_all_gone, &rig->terminal, GRACE_MS, err);
    child_kill(&rig->terminal);
    for (const uint64_t start = monotonic_ms();
         next != NEXT_ERROR && monotonic_ms() - start < SETTLE_MS;)
        if ((next = rig_tend(rig, err)) == NEXT_END)
            break;
    n2_close(&rig->steps);
    return next != NEXT_ERROR && rig_remove_card(rig, err);
}

static bool is_unconnected(struct rig *rig, void *unused)
{
    (void)unused;
    return !rig->amf.serving || director_has_heard(rig->amf.director, NAS_DEREGISTRATION_REQUEST);
}

/* With nobody at stdin, the end of the connection has to do; the verdict needs a reset anyway. */
static bool have_switched_off(struct rig *rig, struct vusim_error *err)
{
    if (rig->options.hook)
        return call_hook(rig, "power-off", false, err);
    const enum next next = ask_operator(rig, "switch the terminal off", err);
    if (next != NEXT_END)
        return next == NEXT_ITEM;
    const enum next gone = rig_await(rig, is_unconnected, NULL,
                                     rig->input_has_ended ? rig->options.timeout_ms : 0, err);
    return gone == NEXT_ITEM ||
           (gone == NEXT_END &&
            check_failed(err, "nothing shows that the terminal was switched off"));
}

bool controls_switch_off(struct rig *rig, struct vusim_error *err)
{
    if (!rig->is_on)
        return true;
    rig->is_on = false;
    const bool ok = rig->options.command
                        ? end_command(rig, err)
                        : have_switched_off(rig, err) &&
                              rig_await(rig, NULL, NULL, SETTLE_MS, err) != NEXT_ERROR;
    amf_release(&rig->amf);
    return ok;
}

/* The first cell is whichever the gNB has. */
bool controls_set_cell(struct rig *rig, const struct tai *cell, struct vusim_error *err)
{
    char what[96], name[32];
    const bool is_first = !rig->had_cell;
    rig->had_cell = true;
    rig->has_cell = cell != NULL;
    if (cell)
        rig->cell = *cell;
    if (rig->takes_steps)
        return !rig->is_on ||
               tell_terminal(rig, STEP_CELL, cell ? BYTES_OF(cell->coded) : NO_BYTES, err);
    if (rig->options.hook)
        return call_hook(rig,
                         !cell      ? "cell-off"
                         : is_first ? "cell-first"
                                    : "cell-change",
                         false, err);
    snprintf(what, sizeof what, cell ? "bring up a cell in %s, and no other" : "take the cell down",
             name_cell(rig, name));
    if (rig->options.command)
        return is_first || check_failed(err, "the set-up cannot %s; a --hook could", what);
    if (is_first)
        tell_operator(rig, what, "; any other tracking area will do");
    return is_first || need_operator(rig, what, err);
}

bool controls_wait(struct rig *rig, uint64_t seconds, struct vusim_error *err)
{
    uint8_t value[4];
    if (!rig->takes_steps)
        return rig_await(rig, NULL, NULL, seconds * 1000, err) != NEXT_ERROR;
    store_number(value, sizeof value, seconds);
    director_skip(rig->amf.director, seconds);
    return !rig->is_on || tell_terminal(rig, STEP_WAIT, BYTES_OF(value), err);
}

static bool takes_steps_or_is_gone(struct rig *rig, void *unused)
{
    (void)unused;
    return rig->takes_steps || child_reap(&rig->terminal);
}

/* There is no WLAN, so but for our own terminal someone must say what the access point got. */
bool controls_ask_eap_identity(struct rig *rig, struct vusim_error *err)
{
    struct director *director = rig->amf.director;
    if (rig->options.command && !rig->options.hook &&
        rig_await(rig, takes_steps_or_is_gone, NULL, rig->options.timeout_ms, err) == NEXT_ERROR)
        return false;
    if (rig->takes_steps)
        return director_note_eap(director, BYTES_OF(eap_identity_request), err) &&
               tell_terminal(rig, STEP_EAP, BYTES_OF(eap_identity_request), err) &&
               (rig->reply_len == 1 ||
                director_note_eap(director, bytes_at(rig->reply + 1, rig->reply_len - 1), err));
    if (rig->options.hook ? !call_hook(rig, "eap-identity", true, err)
        : rig->options.command
            ? !check_failed(err, "the set-up has no WLAN; a --hook could give the EAP identity")
            : !need_operator(rig, "have the terminal join a WLAN, and type its EAP identity", err))
        return false;
    uint8_t buffer[REPLY_MAX + 8];
    struct writer packet = WRITER_ON(buffer);
    eap_put(&packet,
            &(struct eap_packet){EAP_RESPONSE, 1, EAP_IDENTITY,
                                 .at[EAP_AT_IDENTITY] = bytes_at(rig->reply, rig->reply_len)},
            NULL);
    return rig->reply_len == 0 || director_note_eap(director, writer_bytes(&packet), err);
}
