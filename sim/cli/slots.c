#include "sim/cli/slots.h"

#include <fcntl.h>
#include <unistd.h>

void cli_hold_stop_signals(sigset_t *held)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    sigemptyset(held);
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction action;
        if (signals[i] != SIGHUP ||
            (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN))
            sigaddset(held, signals[i]);
    }
    pthread_sigmask(SIG_BLOCK, held, NULL);
}

void cli_plug_closed_streams(void)
{
    int fd = -1;
    do
        fd = open("/dev/null", O_RDWR | O_CLOEXEC);
    while (fd >= 0 && fd <= STDERR_FILENO);
    if (fd >= 0)
        close(fd);
}

static bool fill_slots(const struct cli_args *args, const struct cli_cards *cards,
                       struct slot_cards *slots, struct vusim_error *err)
{
    struct card_request request = cards->request;
    request.writable = true;
    size_t count = 1;
    while (cli_nth(args, "card", count))
        count++;
    for (size_t i = 0; i < count; i++) {
        request.name = cli_nth(args, "card", i);
        if (!slot_cards_add(slots, &request, count - 1 - i, &cards->options, err))
            return false;
    }
    return !cli_has(args, "verbose") || slot_cards_narrate(slots, err);
}

int cli_with_slots(const struct cli_args *args, size_t room, cli_slots_user *use,
                   struct vusim_error *err)
{
    if (cli_nth(args, "card", room))
        return cli_status(bad_input(err, "too many cards: the reader has room for %zu", room), err);
    cli_plug_closed_streams();
    struct cli_cards cards;
    if (!cli_cards_begin(&cards, args, err))
        return (int)err->status;
    struct slot_cards slots = {.room = room};
    const int status =
        fill_slots(args, &cards, &slots, err) ? use(args, &slots, err) : (int)err->status;
    slot_cards_cut(&slots, 0);
    return cli_cards_end(&cards, status, err);
}
