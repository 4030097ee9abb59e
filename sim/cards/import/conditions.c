#include "sim/cards/import/conditions.h"

#include "sim/cards/import/spelling.h"

enum {
    CONDITIONS_MAX = 63
};

/* Returns what is wrong, or NULL. A line that starts with another word is a comment. */
static const char *obey(struct conditions *c, char *line, bool is_strict)
{
    char *state = NULL;
    const char *word = strtok_r(line, " \t", &state);
    const char *operand = word ? strtok_r(NULL, " \t/", &state) : NULL;
    if (!word || word != line)
        return NULL;
    const bool is_opening = is_one_of(word, "if ifdef ifndef");
    const bool is_decided = is_one_of(word, "if") && operand && is_one_of(operand, "0 1");
    if (is_strict && !c->off && ((is_opening && !is_decided) || is_one_of(word, "elif include")))
        return "of such lines vusim follows only #if 0, #if 1, #else and #endif";
    if (is_opening && c->depth == CONDITIONS_MAX)
        return "more than 63 levels of #if";
    if (is_opening) {
        c->depth++;
        c->off = c->off << 1 | (is_decided && operand[0] == '0');
        c->unknown = c->unknown << 1 | !is_decided;
    } else if (c->depth > 0 && is_one_of(word, "else elif") && !(c->unknown & 1)) {
        c->off ^= 1;
        if (is_strict && is_one_of(word, "elif"))
            return "vusim cannot decide #elif";
    } else if (c->depth > 0 && is_one_of(word, "endif")) {
        c->depth--;
        c->off >>= 1;
        c->unknown >>= 1;
    }
    return NULL;
}

bool next_live_token(struct conditions *conditions, struct lexer *lexer, bool is_strict,
                     struct vusim_error *err)
{
    while (lexer_next(lexer, err)) {
        const char *problem = NULL;
        if (lexer->kind == TOKEN_DIRECTIVE)
            problem = obey(conditions, lexer->token, is_strict);
        else if (!conditions->off)
            return true;
        else if (lexer->kind == TOKEN_END)
            problem = "the file ends within an #if";
        if (problem)
            return bad_input(err, "%s:%zu: %s", text_name(lexer->text), lexer->line, problem);
    }
    return false;
}
