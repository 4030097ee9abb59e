#include "sim/cli/commands.h"
#include "sim/cli/slots.h"
#include "sim/transport/reader/child.h"
#include "sim/transport/reader/private.h"

static int run_with_reader(const struct cli_args *args, struct slot_cards *slots,
                           struct vusim_error *err)
{
    struct private_pcscd *pcscd = private_pcscd_start(slots->count, err);
    bool ok = pcscd != NULL;
    for (size_t i = 0; ok && i < slots->count; i++)
        ok = private_pcscd_insert(pcscd, i, slots->cards[i].link, err);
    const int status = ok ? child_run(args->operands, err) : (int)err->status;
    private_pcscd_stop(pcscd);
    return status;
}

static int run_exec(const struct cli_args *args, struct vusim_error *err)
{
    return cli_with_slots(args, READER_SLOTS_MAX, run_with_reader, err);
}

const struct cli_command command_exec = {
    .name = "exec",
    .operands = "-- COMMAND...",
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .takes_command = true,
    .summary = "run a PC/SC program with the card in a private reader",
    .description =
        "Starts a pcscd of its own, puts the card into its first reader, 'vusim 00 00', and runs "
        "COMMAND. It needs no root, does not disturb the system's pcscd, and leaves nothing "
        "behind. Each further --card, and each card of a list or a store, gets a further reader, "
        "up to 16.\n"
        "Standard input, standard output and the exit status are COMMAND's. As in a shell, the "
        "status is 127 if COMMAND is not found, 126 if it cannot be run, and 128 plus the number "
        "of a signal that ends it.",
    .example = "vusim exec -- opensc-tool --atr\n"
               "vusim exec --card lab.yaml --verbose -- scriptor commands.txt",
    .groups = CLI_CARDS | CLI_ADJUST | CLI_RUN,
    .options = (const struct cli_option[]){CLI_VERBOSE_OPTION, {NULL}},
    .run = run_exec,
};
