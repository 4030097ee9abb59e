#include <errno.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "sim/cli/commands.h"
#include "sim/cli/slots.h"
#include "sim/support/console.h"
#include "sim/transport/modem/server.h"

static const struct way {
    const char *option;
    outlet_opener *open;
} ways[] = {{"pty", outlet_open_pty}, {"tcp", outlet_open_tcp}, {"socket", outlet_open_socket}};

/* NULL unless just one is given. */
static const struct way *chosen_way(const struct cli_args *args)
{
    const struct way *chosen = NULL;
    size_t count = 0;
    for (const struct way *way = ways; way < ways + COUNT_OF(ways); way++) {
        count += cli_has(args, way->option);
        chosen = cli_has(args, way->option) ? way : chosen;
    }
    return count == 1 ? chosen : NULL;
}

static void trace_line(const char *text)
{
    print_in(stderr, COLOUR_BOLD, "[AT] %s\n", text);
}

static bool serve(const struct cli_args *args, const struct way *way, struct link *link,
                  struct vusim_error *err)
{
    sigset_t signals;
    cli_hold_stop_signals(&signals);
    const int stop = signalfd(-1, &signals, SFD_CLOEXEC);
    if (stop < 0)
        return environment_failed(err, "cannot wait for signals: %s", strerror(errno));
    struct modem_sim sim = {link, note_to_stderr};
    struct outlet outlet;
    bool ok = way->open(&outlet, cli_value(args, way->option), err);
    if (ok) {
        char label[CARD_LABEL_MAX];
        sim_start(&sim);
        if (outlet.is_public)
            note_to_stderr("warning: other machines can reach this port, and use the card");
        note(note_to_stderr, "%s: %s", outlet.name, card_label(local_card_fs(link), label));
        ok = modem_serve(&outlet, &sim, cli_has(args, "verbose") ? trace_line : NULL, stop, err);
        outlet_close(&outlet);
    }
    close(stop);
    return ok;
}

static int run_modem(const struct cli_args *args, struct vusim_error *err)
{
    const struct way *way = chosen_way(args);
    struct cli_cards cards;
    if (!way)
        return cli_status(bad_input(err, "give one of --pty, --tcp and --socket"), err);
    cli_plug_closed_streams();
    if (!cli_cards_begin(&cards, args, err))
        return (int)err->status;
    struct link *link = cli_cards_connect(&cards, args, err);
    struct slot_cards slot = {.room = 1, .count = link != NULL, .cards = {{link}}};
    const bool ok = link && (!cli_has(args, "verbose") || slot_cards_narrate(&slot, err)) &&
                    serve(args, way, link, err);
    slot_cards_cut(&slot, 0);
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

static const struct cli_option options[] = {
    {"pty", "LINK", "be a serial port: make a pseudo-terminal, and this symbolic link to it"},
    {"tcp", "[HOST:]PORT", "listen on this TCP port, of 127.0.0.1 unless HOST is given"},
    {"socket", "PATH", "listen on a Unix socket that only you can use"},
    CLI_VERBOSE_OPTION,
    {NULL},
};

const struct cli_command command_modem = {
    .name = "modem",
    .summary = "answer a modem's AT commands with a card, until stopped",
    .description = "For software that reaches a SIM through a modem, such as oFono and "
                   "ModemManager. It has the commands of TS 27.007 for the card: +CSIM, +CRSM, "
                   "+CCHO, +CGLA, +CCHC, +CPIN, +CLCK, +CPWD, +CIMI and others. There is no radio, "
                   "and it says that it is not registered. It stops on SIGINT, SIGTERM or SIGHUP.",
    .example = "vusim modem --card lab.yaml --pty /tmp/ttyMODEM\n"
               "vusim modem --tcp 12345 --verbose",
    .groups = CLI_CARD | CLI_ADJUST | CLI_RUN,
    .options = options,
    .run = run_modem,
};
