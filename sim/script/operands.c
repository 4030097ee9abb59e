#include "sim/script/operands.h"

#include <strings.h>

#include "sim/script/expectation.h"
#include "sim/script/line.h"
#include "sim/support/parse.h"

#define BLANKS " \t"

bool operands_follow(char *line, const char *word, char **rest)
{
    const size_t len = strlen(word);
    if (strncasecmp(line, word, len) != 0 || !strchr(BLANKS, line[len]))
        return false;
    *rest = line + len;
    return true;
}

/* Returns where the next may start; NULL if a quote is left open. */
static char *unquote(char *at)
{
    char *to = at;
    const int quote = strchr("\"'", *at) ? *at++ : '\0';
    for (; *at && (quote ? *at != quote : !strchr(BLANKS, *at)); at++) {
        if (quote == '"' && at[0] == '\\' && at[1] == '"')
            at++;
        *to++ = *at;
    }
    if (quote && !*at)
        return NULL;
    char *next = *at ? at + 1 : at;
    *to = '\0';
    return next;
}

static bool take_expectation(char *text, const struct draft *draft, struct vusim_error *err)
{
    line_clean(text);
    if (!expectation_parse(text, false, draft->pattern, err))
        return false;
    draft->statement->expectation = writer_text(draft->pattern);
    return true;
}

bool operands_split(char *text, struct operands *operands, const struct draft *draft,
                    struct vusim_error *err)
{
    operands->count = 0;
    while (*(text += strspn(text, BLANKS)) && *text != '#' && strncmp(text, "//", 2) != 0) {
        if (strncmp(text, ARROW, strlen(ARROW)) == 0)
            return take_expectation(text + strlen(ARROW), draft, err);
        if (operands->count == OPERANDS_MAX)
            return bad_input(err, "a command has at most %d operands", OPERANDS_MAX);
        operands->items[operands->count++] = text;
        text = unquote(text);
        if (!text)
            return bad_input(err, "a quote is not closed; the command must be on one line");
    }
    return true;
}

static void take_out(struct operands *operands, size_t index, size_t count)
{
    operands->count -= count;
    for (size_t i = index; i < operands->count; i++)
        operands->items[i] = operands->items[i + count];
}

bool operands_flag(struct operands *operands, const char *name)
{
    for (size_t i = 0; i < operands->count; i++) {
        if (strcasecmp(operands->items[i], name) == 0) {
            take_out(operands, i, 1);
            return true;
        }
    }
    return false;
}

const char *operands_option(struct operands *operands, const char *name)
{
    const size_t len = strlen(name);
    for (size_t i = 0; i < operands->count; i++) {
        const char *item = operands->items[i];
        if (strncasecmp(item, name, len) != 0)
            continue;
        const bool joined = item[len] == '=';
        if (joined || (item[len] == '\0' && i + 1 < operands->count)) {
            const char *value = joined ? item + len + 1 : operands->items[i + 1];
            take_out(operands, i, joined ? 1 : 2);
            return value;
        }
    }
    return NULL;
}

bool operands_number(struct operands *operands, const char *name, size_t min, size_t max,
                     size_t *number, struct vusim_error *err)
{
    const char *text = operands_option(operands, name);
    uint64_t parsed = *number;
    if (text && !parse_number(text, min, max, &parsed, err)) {
        error_prefix(err, "%s: ", name);
        return false;
    }
    *number = (size_t)parsed;
    return true;
}

bool operands_expect(const struct operands *operands, size_t min, size_t max, const char *usage,
                     struct vusim_error *err)
{
    for (size_t i = 0; i < operands->count; i++) {
        const char *item = operands->items[i];
        if (strncmp(item, "--", 2) == 0)
            return bad_input(err, "vusim cannot take the option '%.*s' here",
                             (int)min_size(strspn(item, "-abcdefghijklmnopqrstuvwxyz"), 40), item);
    }
    return (operands->count >= min && operands->count <= max) || bad_input(err, "%s", usage);
}

bool operands_hex(const struct operands *operands, size_t first, size_t max,
                  const struct draft *draft, struct vusim_error *err)
{
    for (size_t i = first; i < operands->count; i++)
        if (!parse_hex(operands->items[i], draft->bytes, err))
            return false;
    draft->statement->content = writer_bytes(draft->bytes);
    return (draft->bytes->len > 0 && draft->bytes->len <= max) ||
           bad_input(err, "the data must have 1 to %zu bytes", max);
}
