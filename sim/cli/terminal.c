#include <stdlib.h>

#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/lab/register/station.h"
#include "sim/lab/register/steps.h"
#include "sim/support/parse.h"
#include "sim/transport/reader/pcsc.h"

static bool read_options(const struct cli_args *args, struct station_options *options,
                         struct tai *cell, struct vusim_error *err)
{
    const char *place = getenv(VARIABLE_CELL), *fault = NULL;
    *options = (struct station_options){getenv(VARIABLE_N2), getenv(VARIABLE_BENCH),
                                        .terminal.pin = cli_value(args, "pin")};
    for (size_t i = 0; (fault = cli_nth(args, "fault", i)); i++)
        if (!fault_add(&options->terminal.faults, fault, err))
            return false;
    if (!cli_check_pin(args, err))
        return false;
    if (!options->amf || !options->bench || !*options->bench || !place)
        return bad_input(err,
                         "this is the COMMAND for 'vusim conform --listen ADDRESS -- COMMAND'; "
                         "for a core of your own there is 'vusim register'");
    options->cell = tai_parse(place, cell) ? cell : NULL;
    return true;
}

static int run_terminal(const struct cli_args *args, struct vusim_error *err)
{
    struct station_options options;
    struct tai cell;
    struct link *card = read_options(args, &options, &cell, err) ? pcsc_open(NULL, err) : NULL;
    const bool ok = card && station_run(card, &options, err);
    link_close(card);
    return cli_status(ok, err);
}

const struct cli_command command_terminal = {
    .name = "terminal",
    .summary = "be the reference terminal and its gNB, for conform --listen",
    .description = "Takes the card from the bench's private reader, and registers over N2. The "
                   "bench tells it of each "
                   "change of cell, keeps its memory over a power cycle, and moves its clock, so "
                   "no step takes real "
                   "time. SIGTERM switches it off.",
    .example = "vusim conform all --listen unix:n2 -- vusim terminal\n"
               "vusim conform 15.2.1 --listen 127.0.0.1 -- vusim terminal --fault skips-auth-keys",
    .options =
        (const struct cli_option[]){
            {"fault", "NAME", "misbehave; conform --list-faults has the names", true},
            {"pin", "PIN", "PIN1; tried once, and only if the card wants it"},
            {NULL},
        },
    .run = run_terminal,
};
