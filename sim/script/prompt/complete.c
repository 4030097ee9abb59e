#include "sim/script/prompt/complete.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "sim/script/parser.h"
#include "sim/script/route.h"
#include "sim/script/toolkit_words.h"
#include "sim/support/console.h"

enum {
    LIST_MAX = 16 * 1024
};

/* The names that may stand for what is typed after the last space or slash. */
struct candidates {
    const char *typed;
    bool any_case;
    size_t count, widest;
    char common[NAME_MAX + 2]; /* what they all start with */
    struct writer list;        /* each ends in a NUL */
};

static void offer(struct candidates *found, const char *name, char ending)
{
    if ((found->any_case ? strncasecmp : strncmp)(name, found->typed, strlen(found->typed)) != 0)
        return;
    char whole[sizeof found->common];
    snprintf(whole, sizeof whole, "%s%c", name, ending);
    if (found->count++ == 0)
        memcpy(found->common, whole, sizeof whole);
    size_t same = 0;
    while (whole[same] && (found->any_case ? tolower((unsigned char)whole[same]) ==
                                                 tolower((unsigned char)found->common[same])
                                           : whole[same] == found->common[same]))
        same++;
    found->common[same] = '\0';
    put_bytes(&found->list, bytes_at(whole, strlen(whole) + 1));
    if (strlen(whole) > found->widest)
        found->widest = strlen(whole);
}

static void offer_commands(struct candidates *found)
{
    for (size_t i = 0; parser_keyword(i); i++)
        offer(found, parser_keyword(i), ' ');
    offer(found, WORD_SOURCE, ' ');
    offer(found, WORD_HELP, ' ');
}

static void offer_card_files(struct candidates *found, const char *path)
{
    for (const struct catalog_entry *row = NULL; (row = route_next_completion(path, row));)
        offer(found, row->name, row->type == FILE_DF ? '/' : ' ');
}

static bool is_plain(const char *name)
{
    char shown[4 * NAME_MAX + 1];
    struct writer w = WRITER_ON(shown);
    put_printable(&w, bytes_of_text(name));
    return w.len == strlen(name);
}

static void offer_local_files(struct candidates *found, const char *path)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(found->typed - path), path);
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    found->any_case = false;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        char whole[PATH_MAX];
        struct stat status;
        snprintf(whole, sizeof whole, "%s/%s", folder, name);
        if ((name[0] != '.' || found->typed[0] == '.') && is_plain(name))
            offer(found, name, stat(whole, &status) == 0 && S_ISDIR(status.st_mode) ? '/' : ' ');
        free(entries[i]);
    }
    free(entries);
}

static bool takes_path(const char *command)
{
    for (enum statement_kind kind = STATEMENT_NONE; kind < STATEMENT_EXIT; kind++)
        if (statement_word(kind) && strcasecmp(command, statement_word(kind)) == 0)
            return true;
    return false;
}

static void gather(struct candidates *found, char *line)
{
    char *command = line + strspn(line, " ");
    char *operand = strchr(command, ' ');
    found->typed = command;
    if (!operand) {
        offer_commands(found);
        return;
    }
    *operand++ = '\0';
    operand += strspn(operand, " ");
    found->typed = strrchr(operand, '/') ? strrchr(operand, '/') + 1 : operand;
    if (takes_path(command)) {
        offer_card_files(found, operand);
    } else if (strcasecmp(command, WORD_SOURCE) == 0) {
        offer_local_files(found, operand);
    } else if (strcasecmp(command, "respond") == 0) {
        for (size_t i = 0; toolkit_result_word(i); i++)
            offer(found, toolkit_result_word(i), ' ');
    } else if (strcasecmp(command, "verify") == 0) {
        offer(found, "pin1", ' ');
        offer(found, "pin2", ' ');
        offer(found, "adm1", ' ');
    }
}

static void print_columns(FILE *out, const struct candidates *found)
{
    struct winsize window = {0};
    ioctl(fileno(out), TIOCGWINSZ, &window);
    const size_t width = found->widest + 1;
    const size_t columns = (window.ws_col > 0 ? window.ws_col : 80U) / width;
    size_t printed = 0;
    for (size_t at = 0; at < found->list.len; printed++) {
        const char *name = (const char *)found->list.data + at;
        fprintf(out, "%s%-*s", columns == 0 || printed % columns == 0 ? "\n" : "", (int)width,
                name);
        at += strlen(name) + 1;
    }
    if (printed < found->count)
        fprintf(out, "\nand %zu more", found->count - printed);
    fputc('\n', out);
}

unsigned char complete_at_cursor(EditLine *editor, int key)
{
    (void)key;
    const LineInfo *info = el_line(editor);
    char line[PATH_MAX], list[LIST_MAX];
    snprintf(line, sizeof line, "%.*s", (int)(info->cursor - info->buffer), info->buffer);
    struct candidates found = {.any_case = true, .list = WRITER_ON(list)};
    gather(&found, line);
    if (found.count == 0)
        return CC_ERROR;

    const size_t typed_len = strlen(found.typed);
    if (strlen(found.common) == typed_len) {
        FILE *out = NULL;
        if (el_get(editor, EL_GETFP, 1, &out) != 0)
            return CC_ERROR;
        print_columns(out, &found);
        return CC_REDISPLAY;
    }
    /* What matched in any case is ASCII, and is typed again in the right one. */
    if (found.any_case)
        el_deletestr(editor, (int)typed_len);
    const char *rest = found.common + (found.any_case ? 0 : typed_len);
    return el_insertstr(editor, rest) == 0 ? CC_REFRESH : CC_ERROR;
}
