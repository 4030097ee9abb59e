#include "sim/script/prompt/history.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "apdu/apdu.h"
#include "sim/support/console.h"

enum {
    HISTORY_LINES = 1000
};

/* After the XDG Base Directory Specification. */
static void find_path(char path[PATH_MAX])
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    struct writer w = writer_on(path, PATH_MAX);
    if (state && *state == '/')
        put_format(&w, "%s/vusim/history", state);
    else if (home && *home == '/')
        put_format(&w, "%s/.local/state/vusim/history", home);
    path[w.overflow ? 0 : w.len] = '\0';
}

static History *load(const char *path)
{
    History *lines = history_init();
    HistEvent event;
    if (lines) {
        history(lines, &event, H_SETSIZE, HISTORY_LINES);
        history(lines, &event, H_SETUNIQUE, 1);
        history(lines, &event, H_LOAD, path);
    }
    return lines;
}

bool prompt_history_open(struct prompt_history *record)
{
    find_path(record->path);
    record->typed = load(record->path);
    record->saved = load(record->path);
    return record->typed && record->saved;
}

void prompt_history_close(struct prompt_history *record)
{
    if (record->typed)
        history_end(record->typed);
    if (record->saved)
        history_end(record->saved);
}

void prompt_history_add(struct prompt_history *record, const char *line)
{
    HistEvent event;
    if (line[strspn(line, " \t")] != '\0')
        history(record->typed, &event, H_ENTER, line);
}

/* A PIN under a mistyped header is still a PIN, so data counts as secret but in two commands. */
static bool is_harmless(bytes_t command)
{
    if (command.len < APDU_HEADER_LEN)
        return false;
    const uint8_t ins = command.data[1];
    if (command.len <= APDU_HEADER_LEN + 1)
        return command.data[0] == CLA_ISO || command.data[0] == CLA_UICC;
    return ins == INS_SELECT || ins == INS_AUTHENTICATE;
}

static void make_folders(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
}

void prompt_history_save(struct prompt_history *record, const struct statement *statement)
{
    char line[3 * APDU_COMMAND_MAX];
    struct writer w = WRITER_ON(line);
    if (statement->kind == STATEMENT_APDU && is_harmless(statement->command))
        put_hex(&w, statement->command, HEX_SPACED);
    else if (statement->kind == STATEMENT_RESET)
        put_text(&w, "reset");
    else if (statement_word(statement->kind) && statement->kind != STATEMENT_UPDATE)
        put_format(&w, "%s%s%s", statement_word(statement->kind), *statement->path ? " " : "",
                   statement->path);
    if (w.len == 0 || w.overflow || !record->path[0])
        return;
    /* libedit promises no mode for the file. A history that cannot be saved is no reason to stop.
     */
    HistEvent event;
    history(record->saved, &event, H_ENTER, writer_text(&w));
    make_folders(record->path);
    const mode_t mask = umask(S_IRWXG | S_IRWXO);
    history(record->saved, &event, H_SAVE, record->path);
    umask(mask);
}
