#include <errno.h>
#include <signal.h>
#include <stdlib.h>

#include "sim/cli/commands.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

bool cli_print_json(json_t *value, struct vusim_error *err)
{
    if (!value)
        return out_of_memory(err);
    json_dumpf(value, stdout, JSON_INDENT(2) | JSON_ENCODE_ANY);
    putchar('\n');
    json_decref(value);
    return true;
}

static int run_command(const struct cli_command *command, char *const *words, size_t count,
                       struct vusim_error *err)
{
    struct cli_args args = {.command = command};
    args.given = calloc(count + 1, sizeof *args.given);
    args.operands = calloc(count + 1, sizeof *args.operands);
    int status = VUSIM_OK;
    if (!args.given || !args.operands) {
        status = cli_status(out_of_memory(err), err);
    } else if (!cli_parse(words, count, &args, err)) {
        error_set(err, err->status, "%s (see 'vusim %s --help')", err->message, command->name);
        status = (int)err->status;
    } else if (cli_has(&args, "help")) {
        cli_print_help(command);
    } else {
        status = command->run(&args, err);
    }
    free(args.given);
    free(args.operands);
    return status;
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

/* The words name no command: perhaps a family of them, or help is wanted. */
static int run_no_command(char *const *words, size_t count, bool help, struct vusim_error *err)
{
    size_t named = 0; /* 1 if the first word is a family's */
    const struct cli_command *command = NULL;
    for (size_t i = 0; count > 0 && (command = cli_command_at(i)); i++)
        if (cli_in_family(command, words[0]))
            named = 1;

    const char *family = named > 0 ? words[0] : NULL;
    if (count <= named || asks_for_help(words[named])) {
        help = help || count > named;
        cli_print_overview(help ? stdout : stderr, family);
        return help ? VUSIM_OK : VUSIM_BAD_INPUT;
    }
    char typed[64];
    snprintf(typed, sizeof typed, "%s%s%s", words[0], family ? " " : "", family ? words[1] : "");
    struct suggestion nearest = {.typed = typed};
    for (size_t i = 0; (command = cli_command_at(i)); i++)
        suggestion_offer(&nearest, command->name);
    error_set(err, VUSIM_BAD_INPUT, "no command '%s'; the nearest is '%s' (see 'vusim --help')",
              quotable(typed), nearest.best);
    return VUSIM_BAD_INPUT;
}

static int run(char *const *words, size_t count, struct vusim_error *err)
{
    const char *first = count > 0 ? words[0] : "";
    if (strcmp(first, "--version") == 0) {
        puts("vusim " VUSIM_VERSION_TEXT);
        return VUSIM_OK;
    }
    /* These two serve the installed man page and bash completion. */
    if (strcmp(first, "--manual") == 0) {
        cli_print_manual();
        return VUSIM_OK;
    }
    if (strcmp(first, "--complete") == 0) {
        cli_complete(words + 1, count - 1);
        return VUSIM_OK;
    }
    const size_t help = asks_for_help(first) ? 1 : 0;
    size_t taken = 0;
    const struct cli_command *command = cli_find_command(words + help, count - help, &taken);
    if (!command)
        return run_no_command(words + help, count - help, help, err);
    if (!help)
        return run_command(command, words + taken, count - taken, err);
    cli_print_help(command);
    return VUSIM_OK;
}

int main(int argc, char **argv)
{
    /* A store that meets a limit on file size must answer 6581, not die. */
    signal(SIGXFSZ, SIG_IGN);

    struct vusim_error err = {VUSIM_OK, ""};
    int status = run(argv + 1, argc > 0 ? (size_t)argc - 1 : 0, &err);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == VUSIM_OK)
        status = cli_status(
            environment_failed(&err, "cannot write the result: %s", strerror(errno)), &err);
    if (status != VUSIM_OK && err.message[0])
        note_to_stderr(err.message);
    return status;
}
