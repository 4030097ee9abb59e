#include "sim/script/prompt/prompt.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/script/execute.h"
#include "sim/script/prompt/complete.h"
#include "sim/script/prompt/history.h"
#include "sim/script/script.h"
#include "sim/support/console.h"

static const char help[] =
    "00 A4 00 0C 02 3F00      send a command; 61xx and 6Cxx are followed\n"
    "COMMAND => A1 * 9000     check its answer: ? is any digit, * any bytes, | another choice\n"
    "select PATH              select a file, such as ADF.USIM/EF.IMSI, EF.ICCID or 6F07\n"
    "read PATH                select a file, read all of it and decode it\n"
    "update PATH VALUE        select a file and write hex to it, or a value such as {name: Lab}\n"
    "ls [PATH]                list the standard files that the card has in a DF\n"
    "verify KEY [VALUE]       verify pin1, pin2 or adm1; with no value, ask for the tries left\n"
    "profile [HEX]            start the toolkit, and fetch what the card then asks for\n"
    "respond [RESULT [VALUE]] answer that: ok, back, quit, timeout, help, busy or unable; an item "
    "or text\n"
    "menu ITEM [help]         choose from the card's menu, by number or text\n"
    "fetch, envelope HEX      poll for a proactive command; send any other ENVELOPE\n"
    "reset                    reset the card\n"
    "source FILE              run a script\n"
    "exit                     leave, as Ctrl-D does\n"
    "Tab completes commands and file names, and the arrow keys recall earlier lines.\n";

struct prompt {
    struct session *session;
    struct parser *parser;
    struct prompt_history history;
    EditLine *editor;
    size_t line_number;
    bool ended;
};

static char *prompt_text(EditLine *editor)
{
    static char first[] = "vusim> ", further[] = "  ...> ";
    void *prompt = NULL;
    el_get(editor, EL_CLIENTDATA, &prompt);
    return parser_is_continuing(((struct prompt *)prompt)->parser) ? further : first;
}

static EditLine *start_editor(struct prompt *prompt)
{
    /* With the results sent elsewhere, the typing still shows. */
    EditLine *editor = el_init("vusim", stdin, isatty(STDOUT_FILENO) ? stdout : stderr, stderr);
    if (!editor)
        return NULL;
    el_set(editor, EL_CLIENTDATA, prompt);
    el_set(editor, EL_PROMPT, prompt_text);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_SIGNAL, 1);
    el_set(editor, EL_HIST, history, prompt->history.typed);
    /* The narrow form of this call leaks its copies of the strings. */
    el_wset(editor, EL_ADDFN, L"complete", L"Complete a word", complete_at_cursor);
    el_set(editor, EL_BIND, "^I", "complete", NULL);
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_source(editor, NULL);
    return editor;
}

/* What follows `word` on the line, trimmed; NULL if the line starts otherwise. */
static char *operand_of(char *line, const char *word)
{
    line += strspn(line, " ");
    const size_t len = strcspn(line, " ");
    if (len != strlen(word) || strncasecmp(line, word, len) != 0)
        return NULL;
    char *operand = line + len + strspn(line + len, " ");
    for (char *end = operand + strlen(operand); end > operand && end[-1] == ' ';)
        *--end = '\0';
    return operand;
}

/* The card is ours for one line, and other programs' while the next is typed. */
static bool take_card(struct session *session, struct vusim_error *err)
{
    bool was_reset = false;
    if (!link_hold(session->link, &was_reset, err))
        return false;
    session->unattended = link_is_shared(session->link);
    if (was_reset)
        note_to_stderr("another program has reset the card, so no PIN or key is verified any more");
    return true;
}

static bool source(struct session *session, const char *path, struct vusim_error *err)
{
    if (*path == '\0' || strcmp(path, "-") == 0)
        return bad_input(err, "source takes the name of a script");
    struct script *script = script_load(path, note_to_stderr, err);
    if (!script) {
        err->status = VUSIM_BAD_INPUT;
        return false;
    }
    const bool ok = take_card(session, err) && script_run(script, session, err);
    link_release(session->link);
    script_free(script);
    return ok;
}

static bool obey(struct prompt *prompt, char *line, struct vusim_error *err)
{
    if (operand_of(line, WORD_HELP) || operand_of(line, "?")) {
        fputs(help, prompt->session->options.transcript.json ? stderr : stdout);
        return true;
    }
    const char *path = operand_of(line, WORD_SOURCE);
    if (path)
        return source(prompt->session, path, err);

    struct statement statement;
    if (!parser_take_line(prompt->parser, line, prompt->line_number, &statement, err))
        return false;
    prompt_history_save(&prompt->history, &statement);
    prompt->ended = statement.kind == STATEMENT_EXIT;
    if (prompt->ended || statement.kind == STATEMENT_NONE)
        return true;
    const bool ok =
        take_card(prompt->session, err) &&
        execute_statement(prompt->session, NULL, &statement, (struct lookahead){false}, err);
    link_release(prompt->session->link);
    return ok;
}

static bool take_line(struct prompt *prompt, const char *typed, struct vusim_error *err)
{
    const size_t len = strcspn(typed, "\n");
    char *line = strndup(typed, len);
    if (!line)
        return out_of_memory(err);
    prompt->line_number++;
    prompt_history_add(&prompt->history, line);
    bool ok = obey(prompt, line, err);
    if (!ok && err->status == VUSIM_BAD_INPUT) {
        print_in(stderr, COLOUR_RED, "%s", err->message);
        fputc('\n', stderr);
        *err = (struct vusim_error){VUSIM_OK};
        ok = true;
    }
    secret_wipe(line, len);
    free(line);
    return ok;
}

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number)
{
    (void)number;
    interrupted = 1;
}

/* Ctrl-C drops the line while one is being typed, and ends the program at any other time.
 * `error` is 0 at the end of the input. */
static const char *read_line(EditLine *editor, int *error)
{
    struct sigaction before;
    int count = 0;
    interrupted = 0;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, &before);
    const char *line = el_gets(editor, &count);
    *error = !line && count < 0 && !interrupted ? errno : 0;
    sigaction(SIGINT, &before, NULL);
    return line;
}

static bool converse(struct prompt *prompt, struct vusim_error *err)
{
    link_release(prompt->session->link);
    fputs("Type a command in hex, or help.\n", stderr);
    while (!prompt->ended) {
        int error = 0;
        const char *line = read_line(prompt->editor, &error);
        if (error != 0)
            return environment_failed(err, "cannot read the terminal: %s", strerror(error));
        if (line) {
            if (!take_line(prompt, line, err))
                return false;
            continue;
        }
        fputc('\n', stderr);
        parser_start_afresh(prompt->parser);
        prompt->ended = !interrupted;
    }
    return true;
}

bool prompt_run(struct session *session, struct vusim_error *err)
{
    setlocale(LC_CTYPE, "");
    struct prompt prompt = {session, parser_new(NULL, NULL)};
    if (prompt_history_open(&prompt.history) && prompt.parser)
        prompt.editor = start_editor(&prompt);
    const bool ok = prompt.editor ? converse(&prompt, err) : out_of_memory(err);
    if (prompt.editor)
        el_end(prompt.editor);
    prompt_history_close(&prompt.history);
    parser_free(prompt.parser);
    return ok;
}
