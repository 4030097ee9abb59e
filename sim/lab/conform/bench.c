#include "sim/lab/conform/bench.h"

#include "sim/lab/conform/director.h"
#include "sim/transport/reader/pcsc.h"

struct local_stage {
    struct stage stage;
    struct director *director;
    struct terminal *terminal;
    struct tai cell;
};

/* Hands on the terminal's message, and any repeat of it. */
static bool deliver(struct local_stage *s, struct writer *uplink, bool is_first,
                    struct vusim_error *err)
{
    if (uplink->len == 0)
        return true;
    if (is_first)
        director_connect(s->director, &s->cell);
    if (!director_hear(s->director, writer_bytes(uplink), err))
        return false;
    uplink->len = 0;
    return !is_first ||
           (terminal_repeat_request(s->terminal, uplink, err) &&
            (uplink->len == 0 || director_hear(s->director, writer_bytes(uplink), err)));
}

static bool take_step(struct stage *stage, const struct action *action, struct vusim_error *err)
{
    struct local_stage *s = (struct local_stage *)stage;
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer uplink = WRITER_ON(buffer);
    switch (action->kind) {
    case ACTION_CELL:
        s->cell = action->cell;
        return terminal_camp(s->terminal, &s->cell, &uplink, err) && deliver(s, &uplink, true, err);
    case ACTION_NO_CELL:
        return terminal_camp(s->terminal, NULL, &uplink, err);
    case ACTION_POWER_ON:
        return terminal_switch_on(s->terminal, &uplink, err) && deliver(s, &uplink, true, err);
    case ACTION_POWER_OFF:
        return terminal_switch_off(s->terminal, &uplink, err) && deliver(s, &uplink, false, err);
    case ACTION_WAIT:
        terminal_wait(s->terminal, action->seconds * 1000);
        director_skip(s->director, action->seconds);
        return true;
    case ACTION_ASK_EAP_IDENTITY:
        return director_note_eap(s->director, BYTES_OF(eap_identity_request), err) &&
               terminal_receive_eap(s->terminal, BYTES_OF(eap_identity_request), &uplink, err) &&
               (uplink.len == 0 || director_note_eap(s->director, writer_bytes(&uplink), err));
    default:
        return true;
    }
}

static bool send_down(struct stage *stage, enum nas_type type, bytes_t coded,
                      struct vusim_error *err)
{
    struct local_stage *s = (struct local_stage *)stage;
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer uplink = WRITER_ON(buffer);
    (void)type;
    return terminal_receive(s->terminal, coded, &uplink, err) && deliver(s, &uplink, false, err);
}

/* The evidence and the capture are taken at the terminal's end. */
static bool play_on(struct link *link, struct director *director, const struct bench *bench,
                    struct vusim_error *err)
{
    struct local_stage stage = {
        {take_step, send_down}, director, terminal_new(link, &bench->terminal)};
    director_observe(director, link);
    const bool ok =
        stage.terminal ? director_play(director, &stage.stage, err) : out_of_memory(err);
    terminal_free(stage.terminal);
    return ok;
}

static bool play_in_reader(struct link *card, struct director *director, const struct bench *bench,
                           struct vusim_error *err)
{
    if (!private_pcscd_insert(bench->pcscd, 0, card, err))
        return false;
    struct link *link = pcsc_open(NULL, err);
    const bool ok = link && play_on(link, director, bench, err);
    link_close(link);
    struct vusim_error later;
    return private_pcscd_remove(bench->pcscd, 0, ok ? err : &later) && ok;
}

bool bench_run(const struct bench *bench, struct result *result, struct vusim_error *err)
{
    struct director director;
    if (!director_begin(&director, result, bench->settings, &bench->card, err))
        return false;
    const bool ok = (bench->pcscd ? play_in_reader : play_on)(director.card, &director, bench, err);
    director_end(&director);
    return ok;
}
