#include "sim/cli/fleet.h"

#include <sched.h>
#include <unistd.h>

#include "sim/support/console.h"

static size_t count_cores(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : 1;
}

bool cli_fleet_options(const struct cli_args *args, struct fleet_options *options,
                       struct vusim_error *err)
{
    uint64_t jobs = 1;
    if (!cli_number(args, "jobs", 0, JOBS_MAX, &jobs, err))
        return false;
    *options = (struct fleet_options){jobs > 0 ? (size_t)jobs : count_cores(),
                                      {0, 1},
                                      cli_has(args, "json"),
                                      stdout,
                                      note_to_stderr};
    /* Jansson seeds itself on first use, which threads would race for. */
    if (options->json)
        json_object_seed(0);
    const char *shard = cli_value(args, "shard");
    if (!shard || shard_parse(shard, &options->shard, err))
        return true;
    error_prefix(err, "--shard: ");
    return false;
}

int cli_suci_stream(const struct cli_args *args, const struct keyring *keys,
                    struct vusim_error *err)
{
    struct fleet_options options;
    uint64_t mnc_length = 0;
    size_t crypto = CURVES_MBEDTLS;
    if (!cli_fleet_options(args, &options, err) ||
        !cli_number(args, "mnc-length", 2, 3, &mnc_length, err) ||
        !cli_choice(args, "crypto", &crypto, err))
        return (int)err->status;
    if (!curves_available((enum curves_backend)crypto))
        return cli_status(environment_failed(err, "--crypto: this build has no OpenSSL"), err);
    if (args->operand_count == 0 && isatty(STDIN_FILENO))
        note_to_stderr("reading SUCIs from the terminal, one a line; Ctrl-D ends");
    const struct stream_request request = {
        args->operands,       args->operand_count, keys, (enum curves_backend)crypto,
        cli_has(args, "log"), (size_t)mnc_length,
    };
    return (int)suci_stream(&request, &options, err);
}
