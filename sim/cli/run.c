#include <sys/stat.h>
#include <unistd.h>

#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/script/prompt/prompt.h"
#include "sim/script/script.h"
#include "sim/support/console.h"
#include "sim/transport/reader/private.h"

static bool stream_stdin(struct session *session, struct vusim_error *err)
{
    struct text *text = text_open("-", err);
    if (!text)
        return false;
    const bool ok = script_stream(text, note_to_stderr, session, err);
    text_close(text);
    return ok;
}

/* With no `script`, the commands come from stdin. */
static int run_on(struct link *link, const struct script *script, const struct cli_args *args,
                  struct vusim_error *err)
{
    const struct session_options options = {
        .transcript = {stdout, stderr, cli_has(args, "json")},
        .raw = cli_has(args, "raw"),
        .keep_going = cli_has(args, "keep-going"),
        .strict = cli_has(args, "strict"),
    };
    if (cli_has(args, "last-try"))
        link->spares_last_try = false;
    struct session *session = session_new(link, &options, err);
    if (!session)
        return (int)err->status;
    const bool prompts = args->operand_count == 0 && isatty(STDIN_FILENO);
    const bool ok = script    ? script_run(script, session, err)
                    : prompts ? prompt_run(session, err)
                              : stream_stdin(session, err);
    const bool failed = ok && !prompts && session->failures > 0;
    if (failed) /* each has had its message */
        *err = (struct vusim_error){VUSIM_FAILED};
    session_free(session);
    return cli_status(ok && !failed, err);
}

static bool stdin_is_file(void)
{
    struct stat status;
    return fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode);
}

static int run(const struct cli_args *args, struct vusim_error *err)
{
    const char *path = args->operand_count > 0 ? args->operands[0] : "-";
    const char *card = cli_value(args, "card");
    if (card && strcmp(card, "-") == 0 && strcmp(path, "-") == 0)
        return cli_status(bad_input(err, "stdin cannot hold both the card and the script"), err);
    if (!card && !cli_has(args, "reader") && private_pcscd_is_inherited())
        note_to_stderr("this runs on a new default card; for the card of 'vusim exec', "
                       "give --reader 0");
    struct script *script = NULL;
    if (strcmp(path, "-") != 0 || stdin_is_file()) {
        script = script_load(path, note_to_stderr, err);
        if (!script)
            return (int)err->status;
    }
    struct cli_cards cards;
    if (!cli_cards_begin(&cards, args, err)) {
        script_free(script);
        return (int)err->status;
    }
    struct link *link = cli_cards_connect(&cards, args, err);
    const int status = link ? run_on(link, script, args, err) : (int)err->status;
    link_close(link);
    script_free(script);
    return cli_cards_end(&cards, status, err);
}

const struct cli_command command_run = {
    .name = "run",
    .operands = "[SCRIPT]",
    .max_operands = 1,
    .summary = "run an APDU script, or type commands at a prompt",
    .description =
        "Sends the commands of SCRIPT to a card, and shows each exchange in hex with its meaning. "
        "It runs the files of pcsc-tools' scriptor, and also takes select PATH, read PATH, update "
        "PATH VALUE, ls and "
        "verify KEY VALUE; profile, respond, menu, fetch and envelope for the toolkit; the "
        "provisioning commands of pySim-shell; and a modem's AT+CSIM log. 61xx and 6Cxx are "
        "followed unless the script does so itself.\n"
        "An expectation follows its command: 80 78 00 01 00 => A1 ?? 01 * 9000. It ends with a "
        "status word; ? or X is any digit, * any run of bytes, and | starts an alternative. One "
        "that fails stops the script, with exit status 1. A refusal that no expectation speaks of "
        "is told on stderr; in a reader, a refused SELECT or key stops the script too.\n"
        "A file is checked whole before anything is sent. With - or no SCRIPT, each line of a pipe "
        "is answered as it arrives. With no SCRIPT on a terminal, there is a prompt.",
    .example = "vusim run --card lab.yaml script.apdu\n"
               "echo 'read ADF.USIM/EF.IMSI' | vusim run --json -\n"
               "vusim run --reader 'SCM Microsystems'",
    .groups = CLI_CARD | CLI_ADJUST | CLI_RUN | CLI_JSON,
    .options =
        (const struct cli_option[]){
            {"reader", "NAME", "use the card in this PC/SC reader"},
            {"raw", NULL, "never follow 61xx or 6Cxx"},
            {"keep-going", NULL, "go on after a failed expectation or a refusal"},
            {"strict", NULL, "stop at any unexpected refusal, with exit status 1"},
            {"last-try", NULL, "let a card in a reader spend the last try of a PIN or key"},
            {0},
        },
    .run = run,
};
