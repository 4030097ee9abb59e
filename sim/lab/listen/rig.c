#include "sim/lab/listen/rig.h"

#include <signal.h>
#include <unistd.h>

#include "sim/support/console.h"
#include "sim/transport/reader/slot_port.h"

enum {
    GLANCE_MS = 10, /* at the children, whose end no descriptor tells of */
    POLLED_LISTENER = AMF_POLLED,
    POLLED_STEPS,
    POLLED_INPUT,
    POLLED_COUNT,
};

static volatile sig_atomic_t caught;

static void on_signal(int number)
{
    caught = number;
}

/* Under nohup, SIGHUP stays ignored. */
void rig_catch_signals(bool catches)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction action;
        if (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaction(signals[i],
                      &(struct sigaction){.sa_handler = catches ? on_signal : SIG_DFL,
                                          .sa_flags = SA_RESTART},
                      NULL);
    }
}

/* By the byte, so that lines which were typed ahead stay for their own steps. */
static void read_input(struct rig *rig)
{
    uint8_t byte = 0;
    rig->input_has_ended = read(STDIN_FILENO, &byte, 1) <= 0;
    rig->has_reply = byte == '\n';
    if (!rig->input_has_ended && !rig->has_reply && rig->reply_len < sizeof rig->reply)
        rig->reply[rig->reply_len++] = byte;
}

static void read_steps(struct rig *rig)
{
    struct writer reply = WRITER_ON(rig->reply);
    struct vusim_error ignored;
    const enum next next = n2_receive(&rig->steps, 0, &reply, &ignored);
    if (next == NEXT_ERROR)
        n2_close(&rig->steps);
    if (next == NEXT_ITEM) {
        rig->has_reply = true;
        rig->reply_len = reply.len;
    }
}

enum next rig_tend(struct rig *rig, struct vusim_error *err)
{
    struct pollfd polled[POLLED_COUNT] = {
        [POLLED_LISTENER] = {rig->steps.fd < 0 ? rig->steps_listener.fd : -1, POLLIN},
        [POLLED_STEPS] = {rig->steps.fd, POLLIN},
        [POLLED_INPUT] = {rig->asks_operator && !rig->input_has_ended ? STDIN_FILENO : -1, POLLIN},
    };
    amf_list_polled(&rig->amf, polled);
    const int ready = poll(polled, POLLED_COUNT, GLANCE_MS);
    if (caught) {
        error_set(err, VUSIM_ENVIRONMENT, "stopped by a signal: %s", strsignal(caught));
        caught = 0;
        return NEXT_ERROR;
    }
    if (ready <= 0)
        return NEXT_END;
    if (polled[POLLED_LISTENER].revents)
        rig->takes_steps |= n2_accept(&rig->steps_listener, &rig->steps, rig->options.timeout_ms);
    if (polled[POLLED_STEPS].revents)
        read_steps(rig);
    if (polled[POLLED_INPUT].revents)
        read_input(rig);
    return amf_serve(&rig->amf, polled, err) ? NEXT_ITEM : NEXT_ERROR;
}

enum next rig_await(struct rig *rig, rig_condition *holds, void *context, uint64_t limit_ms,
                    struct vusim_error *err)
{
    for (const uint64_t start = monotonic_ms(); !holds || !holds(rig, context);) {
        if (monotonic_ms() - start >= limit_ms)
            return NEXT_END;
        if (rig_tend(rig, err) == NEXT_ERROR)
            return NEXT_ERROR;
    }
    return NEXT_ITEM;
}

static struct port *open_port(const struct listen_options *options, struct vusim_error *err)
{
    if (options->vpcd)
        return vpcd_port_open(options->vpcd, 0, options->card.notes, err);
    struct claim claim;
    enum next next = folder_prepare(options->folder, err);
    if (next == NEXT_END)
        error_set(err, VUSIM_ENVIRONMENT,
                  "no access to %s, which the driver makes when pcscd loads it; "
                  "with '-- COMMAND' no installed driver is needed",
                  options->folder);
    if (next != NEXT_ITEM)
        return NULL;
    next = folder_claim(options->folder, 0, READER_SLOTS_MAX - 1, &claim, err);
    if (next == NEXT_END)
        error_set(err, VUSIM_ENVIRONMENT, "every slot in %s is taken", options->folder);
    return next == NEXT_ITEM ? slot_port_open(&claim, options->card.notes, err) : NULL;
}

bool rig_insert_card(struct rig *rig, struct vusim_error *err)
{
    const struct director *director = rig->amf.director;
    if (rig->card_is_in)
        return true;
    if (rig->pcscd) {
        rig->card_is_in = private_pcscd_insert(rig->pcscd, 0, director->card, err);
        return rig->card_is_in;
    }
    struct port *port = open_port(&rig->options, err);
    if (port) {
        note(rig->options.card.notes, "%s: %s", port->name, director->result->test->card);
        rig->server = server_start(port, director->card, err);
    }
    rig->card_is_in = rig->server != NULL;
    return rig->card_is_in;
}

bool rig_remove_card(struct rig *rig, struct vusim_error *err)
{
    const bool was_in = rig->card_is_in;
    server_stop(rig->server);
    rig->server = NULL;
    rig->card_is_in = false;
    return !was_in || !rig->pcscd || private_pcscd_remove(rig->pcscd, 0, err);
}
