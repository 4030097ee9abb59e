#include "sim/lab/listen/listen.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/lab/listen/controls.h"
#include "sim/lab/register/steps.h"
#include "sim/support/console.h"

enum {
    RELEASE_LIMIT_MS = 2000
};

static bool take_step(struct stage *stage, const struct action *action, struct vusim_error *err)
{
    struct rig *rig = (struct rig *)stage;
    switch (action->kind) {
    case ACTION_CELL:
    case ACTION_NO_CELL:
        return controls_set_cell(rig, action->kind == ACTION_CELL ? &action->cell : NULL, err);
    case ACTION_POWER_ON:
        return controls_switch_on(rig, err);
    case ACTION_POWER_OFF:
        return controls_switch_off(rig, err);
    case ACTION_WAIT:
        return controls_wait(rig, action->seconds, err);
    case ACTION_ASK_EAP_IDENTITY:
        return controls_ask_eap_identity(rig, err);
    default:
        return rig_remove_card(rig, err);
    }
}

static bool is_released(struct rig *rig, void *unused)
{
    (void)unused;
    return !rig->amf.serving || !rig->amf.is_releasing;
}

/* A reject must have reached the terminal before the next step. */
static bool send_down(struct stage *stage, enum nas_type type, bytes_t coded,
                      struct vusim_error *err)
{
    struct rig *rig = (struct rig *)stage;
    const bool rejects = type == NAS_REGISTRATION_REJECT || type == NAS_AUTHENTICATION_REJECT;
    return amf_send_nas(&rig->amf, type, coded, err) &&
           (!rejects || rig_await(rig, is_released, NULL, RELEASE_LIMIT_MS, err) != NEXT_ERROR);
}

static bool listen_for(struct stage *stage, const char *what, uint64_t since_ms,
                       struct vusim_error *err)
{
    struct rig *rig = (struct rig *)stage;
    const bool is_gone = rig->options.command && rig->is_on && child_reap(&rig->terminal);
    const enum next next = rig_tend(rig, err);
    if (next == NEXT_END && is_gone)
        return check_failed(err, "%s has ended with exit status %d, and sent no %s",
                            rig->options.command[0], rig->terminal.status, what);
    if (next == NEXT_ERROR || monotonic_ms() - since_ms < rig->options.timeout_ms)
        return next != NEXT_ERROR;
    return check_failed(err, "the terminal sent no %s within %" PRIu64 " s%s", what,
                        rig->options.timeout_ms / 1000,
                        amf_has_gnb(&rig->amf) ? "" : ", and no gNB is connected");
}

static bool open_private_reader(struct rig *rig, struct vusim_error *err)
{
    rig->pcscd = private_pcscd_start(1, err);
    if (!rig->pcscd)
        return false;
    snprintf(rig->steps_address, sizeof rig->steps_address, "unix:%s/" BENCH_STEPS,
             private_pcscd_folder(rig->pcscd));
    return n2_listen(&rig->steps_listener, rig->steps_address, err);
}

struct rig *listen_open(const struct listen_options *options, struct vusim_error *err)
{
    struct rig *rig = calloc(1, sizeof *rig);
    if (!rig) {
        (void)out_of_memory(err);
        return NULL;
    }
    rig->stage = (struct stage){take_step, send_down, listen_for, true};
    rig->options = *options;
    rig->steps.fd = rig->steps_listener.fd = -1;
    if (amf_open(&rig->amf, options->address, err) &&
        (!options->command || open_private_reader(rig, err))) {
        rig_catch_signals(true);
        return rig;
    }
    listen_close(rig);
    return NULL;
}

void listen_close(struct rig *rig)
{
    n2_close(&rig->steps_listener);
    private_pcscd_stop(rig->pcscd);
    amf_close(&rig->amf);
    rig_catch_signals(false);
    free(rig);
}

/* Each case has a terminal that is new, as far as that is ours to say. */
static void start_afresh(struct rig *rig, struct director *director)
{
    char path[sizeof rig->steps_address];
    if (rig->pcscd) {
        snprintf(path, sizeof path, "%s/" BENCH_MEMORY, private_pcscd_folder(rig->pcscd));
        unlink(path);
    }
    rig->takes_steps = rig->has_cell = rig->had_cell = false;
    rig->amf.director = director;
    rig->amf.malformed = 0;
    director->network.spares_cipher = rig->options.spares_cipher;
    director_observe(director, director->card);
}

bool listen_run(struct rig *rig, struct result *result, struct vusim_error *err)
{
    struct director director;
    struct vusim_error later = {0};
    if (!director_begin(&director, result, rig->options.settings, &rig->options.card, err))
        return false;
    start_afresh(rig, &director);
    bool ok = director_play(&director, &rig->stage, err);
    /* The case is over, so only a failure of our own matters now. */
    const bool is_off = (!ok && !rig->options.command && !rig->options.hook) ||
                        controls_switch_off(rig, &later) || later.status == VUSIM_FAILED;
    if (ok && !is_off)
        *err = later;
    ok = ok && is_off;
    ok = rig_remove_card(rig, ok ? err : &later) && ok;
    if (rig->amf.malformed > 0)
        result_add_problem(result,
                           "messages from the gNB that are malformed or out of place, and may hide "
                           "the terminal's: %zu",
                           rig->amf.malformed);
    result->evidence.from_n2 = true;
    rig->amf.director = NULL;
    director_end(&director);
    return ok;
}
