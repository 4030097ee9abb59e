#include "sim/lab/register/station.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "sim/lab/register/gnb.h"
#include "sim/lab/register/steps.h"

enum {
    TIMEOUT_MS = 30000
};

struct station {
    struct terminal *terminal;
    struct gnb gnb;
    struct n2 steps;
    struct ngap_ue_ids ids;
    char steps_address[PATH_MAX], memory_path[PATH_MAX];
};

static bool send_nas(struct station *s, const struct writer *nas, struct vusim_error *err)
{
    uint8_t buffer[GNB_MESSAGE_MAX];
    struct writer w = WRITER_ON(buffer);
    s->ids.ran += s->ids.core == NGAP_NO_ID && nas->len > 0;
    ngap_put_uplink(&w, s->ids, &s->gnb.cell, s->gnb.id, writer_bytes(nas));
    return nas->len == 0 || gnb_send(&s->gnb, &w, err);
}

/* Each cell is a gNB of its own. */
static bool camp(struct station *s, const struct tai *cell, struct vusim_error *err)
{
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer request = WRITER_ON(buffer);
    n2_close(&s->gnb.n2);
    s->ids.core = NGAP_NO_ID;
    return (!cell || gnb_set_up(&s->gnb, cell, err)) &&
           terminal_camp(s->terminal, cell, &request, err) && send_nas(s, &request, err);
}

static bool take_message(struct station *s, struct vusim_error *err)
{
    uint8_t buffers[3][TERMINAL_UPLINK_MAX];
    struct writer answer = WRITER_ON(buffers[0]), outcome = WRITER_ON(buffers[1]),
                  repeat = WRITER_ON(buffers[2]);
    struct ngap_message message;
    bytes_t coded;
    const enum next next = gnb_receive(&s->gnb, 0, &coded, &message, err);
    if (next != NEXT_ITEM || message.ids.ran != s->ids.ran || message.ids.core == NGAP_NO_ID)
        return next != NEXT_ERROR;
    /* A repeat has to wait for the AMF's id, to go on the same connection. */
    const bool is_first = s->ids.core == NGAP_NO_ID;
    s->ids.core = message.ids.core;
    gnb_put_outcome(&outcome, &message, s->ids);
    const bool ok =
        (!is_first || terminal_repeat_request(s->terminal, &repeat, err)) &&
        send_nas(s, &repeat, err) &&
        (message.nas_count == 0 || terminal_receive(s->terminal, message.nas[0], &answer, err)) &&
        (outcome.len == 0 || gnb_send(&s->gnb, &outcome, err)) && send_nas(s, &answer, err);
    if (message.procedure == NGAP_CONTEXT_RELEASE)
        s->ids.core = NGAP_NO_ID;
    return ok;
}

static bool take_step(struct station *s, struct vusim_error *err)
{
    uint8_t buffers[2][TERMINAL_UPLINK_MAX];
    struct writer step = WRITER_ON(buffers[0]), reply = WRITER_ON(buffers[1]);
    const enum next next = n2_receive(&s->steps, 0, &step, err);
    if (next != NEXT_ITEM)
        return next == NEXT_END;
    const uint8_t code = step.data[0];
    const bytes_t value = bytes_from(writer_bytes(&step), 1);
    struct tai cell;
    put_byte(&reply, code);
    if (code == STEP_WAIT)
        terminal_wait(s->terminal, 1000 * bytes_number(value));
    return (code != STEP_CELL || camp(s, tai_decode(value, &cell) ? &cell : NULL, err)) &&
           (code != STEP_EAP || terminal_receive_eap(s->terminal, value, &reply, err)) &&
           n2_send(&s->steps, writer_bytes(&reply), false, err);
}

/* What the network sent before a step comes before it. */
static bool live(struct station *s, const struct tai *cell, int signals, struct vusim_error *err)
{
    uint8_t buffer[TERMINAL_UPLINK_MAX];
    struct writer last = WRITER_ON(buffer);
    if (!terminal_switch_on(s->terminal, &last, err) || !camp(s, cell, err))
        return false;
    for (;;) {
        struct pollfd polled[] = {{s->gnb.n2.fd, POLLIN}, {s->steps.fd, POLLIN}, {signals, POLLIN}};
        if (poll(polled, COUNT_OF(polled), -1) <= 0)
            continue;
        if (!polled[0].revents && !polled[1].revents)
            return terminal_switch_off(s->terminal, &last, err) && send_nas(s, &last, err);
        if (!(polled[0].revents ? take_message : take_step)(s, err))
            return false;
    }
}

static bool use_memory(struct station *s, bool saves, struct vusim_error *err)
{
    FILE *file = fopen(s->memory_path, saves ? "we" : "re");
    if (!file)
        return (!saves && errno == ENOENT) ||
               environment_failed(err, "%s: %s", s->memory_path, strerror(errno));
    setvbuf(file, NULL, _IONBF, 0); /* so that no key stays in a buffer */
    const bool ok = saves ? terminal_save(s->terminal, file) : terminal_restore(s->terminal, file);
    return (fclose(file) == 0 && ok) ||
           environment_failed(err, "%s: the terminal's memory is not whole", s->memory_path);
}

bool station_run(struct link *card, const struct station_options *options, struct vusim_error *err)
{
    sigset_t off;
    sigemptyset(&off);
    sigaddset(&off, SIGTERM);
    sigaddset(&off, SIGINT);
    pthread_sigmask(SIG_BLOCK, &off, NULL);
    const int signals = signalfd(-1, &off, SFD_CLOEXEC);
    if (signals < 0)
        return environment_failed(err, "cannot wait for signals: %s", strerror(errno));
    struct station *s = malloc(sizeof *s);
    if (!s) {
        close(signals);
        return out_of_memory(err);
    }
    *s = (struct station){terminal_new(card, &options->terminal),
                          {{-1}, options->amf, GNB_ID_BASE, {{1}, 1}, TIMEOUT_MS},
                          {-1}};
    snprintf(s->steps_address, sizeof s->steps_address, "unix:%s/" BENCH_STEPS, options->bench);
    snprintf(s->memory_path, sizeof s->memory_path, "%s/" BENCH_MEMORY, options->bench);
    const bool ok = (s->terminal || out_of_memory(err)) &&
                    n2_connect(&s->steps, s->steps_address, TIMEOUT_MS, err) &&
                    use_memory(s, false, err) && live(s, options->cell, signals, err) &&
                    use_memory(s, true, err);
    n2_close(&s->steps);
    n2_close(&s->gnb.n2);
    terminal_free(s->terminal);
    free(s);
    close(signals);
    return ok;
}
