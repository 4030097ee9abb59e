#include "sim/cards/import/conditions.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/secret.h"
#include "fs/coding.h"
#include "sim/cards/import/spelling.h"

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_0123456789"

enum {
    CONDITIONS_MAX = 63
};

enum truth {
    IS_FALSE,
    IS_TRUE,
    IS_UNKNOWN,
};

static const char *past_blanks(const char *at)
{
    return at + strspn(at, " \t");
}

static bool is_at_end(const char *at)
{
    at = past_blanks(at);
    return !*at || after_prefix(at, "//") || after_prefix(at, "/*");
}

/* "" if none stands here, or it is too long. */
static const char *take_name(const char **at, char name[VARIABLE_LEN])
{
    const char *start = past_blanks(*at);
    const size_t len = strspn(start, NAME_CHARACTERS);
    *at = start + len;
    snprintf(name, VARIABLE_LEN, "%.*s", len < VARIABLE_LEN ? (int)len : 0, start);
    return name;
}

static struct variable *variable_named(struct conditions *c, const char *name)
{
    for (size_t i = 0; i < c->count; i++)
        if (strcmp(c->variables[i].name, name) == 0)
            return &c->variables[i];
    return NULL;
}

/* A whole number, a string or a variable; "" for anything else. */
static const char *take_value(struct conditions *c, const char **at, char value[VARIABLE_LEN])
{
    const char *start = past_blanks(*at);
    const size_t len = *start == '"' ? strcspn(start + 1, "\"\\") : 0;
    if (*start == '"' && start[1 + len] == '"' && len < VARIABLE_LEN) {
        *at = start + len + 2;
        snprintf(value, VARIABLE_LEN, "%.*s", (int)len, start + 1);
        return value;
    }
    const struct variable *variable = variable_named(c, take_name(at, value));
    if (variable)
        memcpy(value, variable->value, VARIABLE_LEN);
    else if (!is_digits(value, 1, VARIABLE_LEN))
        value[0] = '\0';
    return value;
}

static bool take_number(struct conditions *c, const char **at, long *number)
{
    char value[VARIABLE_LEN];
    *number = strtol(take_value(c, at, value), NULL, 10);
    return is_digits(value, 1, 9);
}

static enum truth evaluate(struct conditions *c, const char *at)
{
    long left = 0, right = 0;
    if (!take_number(c, &at, &left))
        return IS_UNKNOWN;
    if (is_at_end(at))
        return left != 0;
    char sign[3];
    at = past_blanks(at);
    snprintf(sign, sizeof sign, "%.*s", (int)strspn(at, "=!<>"), at);
    at += strlen(sign);
    if (!is_one_of(sign, "== != < <= > >=") || !take_number(c, &at, &right) || !is_at_end(at))
        return IS_UNKNOWN;
    return is_one_of(sign, left < right ? "!= < <=" : left > right ? "!= > >=" : "== <= >=");
}

static enum truth decide(struct conditions *c, const char *word, const char *at)
{
    char name[VARIABLE_LEN];
    if (!is_one_of(word, "ifdef ifndef"))
        return is_one_of(word, "else") ? IS_TRUE : evaluate(c, at);
    const struct variable *variable = variable_named(c, take_name(&at, name));
    if (variable ? variable->is_doubtful : c->has_unseen)
        return IS_UNKNOWN;
    return (variable && variable->is_defined) == is_one_of(word, "ifdef");
}

static void enter_branch(struct conditions *c, enum truth truth)
{
    const bool is_off = (c->taken & 1) || truth == IS_FALSE;
    c->off = (c->off & ~UINT64_C(1)) | is_off;
    c->unknown |= !is_off && truth == IS_UNKNOWN;
    c->taken |= truth == IS_TRUE;
}

static const char *define(struct conditions *c, const char *at, bool is_defined)
{
    char name[VARIABLE_LEN];
    struct variable *variable = variable_named(c, take_name(&at, name));
    if (!name[0])
        return NULL;
    if (!variable && c->count == VARIABLES_MAX)
        return "more than 128 names under #define";
    char value[VARIABLE_LEN];
    if (!is_defined || c->unknown || !take_value(c, &at, value)[0] || !is_at_end(at))
        WIPE(value);
    variable = variable ? variable : &c->variables[c->count++];
    *variable = (struct variable){.is_defined = is_defined, .is_doubtful = c->unknown != 0};
    memcpy(variable->name, name, sizeof name);
    memcpy(variable->value, value, sizeof value);
    WIPE(value);
    return NULL;
}

/* Returns what is wrong, or NULL. A line that starts with another word is a comment. */
static const char *obey(struct conditions *c, const char *at, bool is_strict)
{
    char word[VARIABLE_LEN];
    take_name(&at, word);
    if (is_one_of(word, "if ifdef ifndef")) {
        if (c->depth == CONDITIONS_MAX)
            return "more than 63 levels of #if";
        c->depth++;
        c->off <<= 1;
        c->taken <<= 1;
        c->unknown <<= 1;
        enter_branch(c, decide(c, word, at));
    } else if (c->depth > 0 && is_one_of(word, "else elif")) {
        enter_branch(c, decide(c, word, at));
    } else if (c->depth > 0 && is_one_of(word, "endif")) {
        c->depth--;
        c->off >>= 1;
        c->taken >>= 1;
        c->unknown >>= 1;
    } else if (!c->off && is_one_of(word, "define undef")) {
        return define(c, at, is_one_of(word, "define"));
    } else if (!c->off && is_one_of(word, "include")) {
        c->has_unseen = true;
        return is_strict ? "vusim does not follow #include" : NULL;
    }
    return NULL;
}

static void substitute(struct conditions *c, struct lexer *l)
{
    const struct variable *variable = l->kind == TOKEN_WORD ? variable_named(c, l->token) : NULL;
    c->has_unseen = c->has_unseen || (l->kind == TOKEN_WORD && strcmp(l->token, "include") == 0);
    if (!variable || !variable->value[0])
        return;
    l->kind = TOKEN_STRING;
    l->len = strlen(variable->value);
    memcpy(l->token, variable->value, l->len + 1);
}

bool next_live_token(struct conditions *conditions, struct lexer *lexer, bool is_strict,
                     struct vusim_error *err)
{
    while (lexer_next(lexer, err)) {
        const char *problem = NULL;
        if (lexer->kind == TOKEN_DIRECTIVE) {
            make_plain(lexer->token);
            const bool is_remark = lexer->is_in_prose && lexer->token[0] == ' ';
            problem = is_remark ? NULL : obey(conditions, lexer->token, is_strict);
        } else if (!conditions->off) {
            substitute(conditions, lexer);
            return true;
        } else if (lexer->kind == TOKEN_END) {
            problem = "the file ends within an #if";
        }
        if (problem)
            return bad_input(err, "%s:%zu: %s", text_name(lexer->text), lexer->line, problem);
    }
    return false;
}
