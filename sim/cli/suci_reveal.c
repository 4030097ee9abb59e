#include "sim/cli/commands.h"
#include "sim/cli/fleet.h"
#include "sim/cli/keyring.h"

static int run(const struct cli_args *args, struct vusim_error *err)
{
    struct keyring keys;
    const int status =
        cli_keyring_load(args, &keys, err) ? cli_suci_stream(args, &keys, err) : (int)err->status;
    keyring_free(&keys);
    return status;
}

static const struct cli_option own_options[] = {
    OPTION_KEYS, OPTION_LOG, OPTION_MNC_LENGTH, OPTION_JOBS, OPTION_SHARD, OPTION_CRYPTO, {0},
};

const struct cli_command command_suci_reveal = {
    .name = "suci reveal",
    .operands = "[SUCI|FILE]...",
    .max_operands = CLI_ANY,
    .summary = "turn SUCIs back into SUPIs, or say why that fails",
    .description =
        "Prints imsi-... or nai-... for each SUCI, as the home network would find it. A SUCI may "
        "be "
        "a string, a NAI or NAS bytes in hex, alone or within a line of a log. Without an operand, "
        "or for -, lines come from stdin. The null scheme needs no key.\n"
        "A line that fails is named on stderr with the cause; the rest go on, and the exit status "
        "is 1. With --json each result or failure is an object on a line.",
    .example = "vusim suci reveal suci-0-001-01-0-0-0-0123456789\n"
               "vusim suci reveal --key 1=curve25519-1.key --key 2=secp256r1-2.key --log amf.log",
    .groups = CLI_JSON,
    .options = own_options,
    .run = run,
};
