#include "sim/cli/listening.h"

#include "sim/lab/conform/judge.h"
#include "sim/lab/listen/listen.h"
#include "sim/transport/reader/wire.h"

enum {
    TIMEOUT_MAX = 3600
};

size_t cli_count_cases(const struct cli_args *args)
{
    return cli_has(args, "listen") ? args->plain_count : args->operand_count;
}

bool cli_check_listening(const struct cli_args *args, struct vusim_error *err)
{
    static const struct cli_option own[] = {CLI_LISTENING_OPTIONS};
    static const char *const others[] = {"reader", "card", "pcsc", "pin"};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (cli_has(args, own[i].name) && !cli_has(args, "listen"))
            return bad_input(err, "--%s goes only with --listen", own[i].name);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (!cli_exclude(args, "listen", others[i], err))
            return false;
    if (cli_has(args, "listen") && cli_has(args, "fault"))
        return bad_input(err,
                         "with --listen, a fault is the command's: -- vusim terminal --fault NAME");
    if (cli_count_cases(args) < args->operand_count &&
        (cli_has(args, "socket-dir") || cli_has(args, "vpcd")))
        return bad_input(
            err, "--socket-dir and --vpcd do not go with a COMMAND, which has a private reader");
    if (cli_has(args, "hook") && strlen(cli_value(args, "hook")) > HOOK_MAX)
        return bad_input(err, "--hook: a command has at most %d bytes", HOOK_MAX);
    return cli_exclude(args, "socket-dir", "vpcd", err);
}

bool cli_test_over_n2(const struct cli_cards *cards, const struct cli_args *args,
                      struct result *results, struct vusim_error *err)
{
    struct vpcd_address vpcd;
    struct listen_options options = {
        cli_value(args, "listen"),
        args->plain_count < args->operand_count ? args->operands + args->plain_count : NULL,
        cli_value(args, "hook"),
        cli_has(args, "socket-dir") ? cli_value(args, "socket-dir") : READER_FOLDER,
        cli_has(args, "vpcd") ? &vpcd : NULL,
        .settings = cards->settings,
        .card = cards->options,
    };
    uint64_t seconds = options.command || options.hook ? 30 : 120;
    size_t ciphering = 0;
    if (options.vpcd && !vpcd_parse_address(cli_value(args, "vpcd"), &vpcd, err)) {
        error_prefix(err, "--vpcd: ");
        return false;
    }
    if (!cli_number(args, "timeout", 1, TIMEOUT_MAX, &seconds, err) ||
        !cli_choice(args, "ciphering", &ciphering, err))
        return false;
    options.timeout_ms = 1000 * seconds;
    options.spares_cipher = ciphering != 0;
    struct rig *rig = listen_open(&options, err);
    bool ok = rig != NULL;
    for (struct result *result = results; ok && result; result = result->next) {
        result->test->home.crypto = cards->options.crypto;
        ok = listen_run(rig, result, err) && judge_case(result, err);
    }
    if (rig)
        listen_close(rig);
    return ok;
}
