#include "sim/script/parser.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "apdu/apdu.h"
#include "base/secret.h"
#include "fs/path.h"
#include "fs/pin.h"
#include "sim/script/expectation.h"
#include "sim/script/line.h"
#include "sim/script/modem_log.h"
#include "sim/script/pysim/commands.h"
#include "sim/script/toolkit_words.h"
#include "sim/script/value.h"
#include "sim/script/verify.h"
#include "sim/support/parse.h"

struct parser {
    const char *name;
    note_sink *notes;
    bool has_statement;
    size_t titles;
    size_t title_line; /* of the first title row, or 0 */
    size_t start_line; /* of the command to be continued, or 0 */
    struct writer text, command, pattern;
    struct pysim_place place;
    struct modem_log log;
    size_t text_used; /* the most that `text_buffer` has held */
    char text_buffer[SCRIPT_STATEMENT_MAX + 2];
    char pattern_buffer[SCRIPT_STATEMENT_MAX + 2];
    uint8_t command_buffer[SCRIPT_COMMAND_MAX];
};

struct parser *parser_new(const char *name, note_sink *notes)
{
    struct parser *parser = calloc(1, sizeof *parser);
    if (!parser)
        return NULL;
    parser->name = name;
    parser->notes = notes;
    parser->place = pysim_place_at_mf();
    parser_start_afresh(parser);
    return parser;
}

void parser_start_afresh(struct parser *parser)
{
    secret_wipe(parser->text_buffer, parser->text_used);
    secret_wipe(parser->command_buffer, parser->command.len);
    secret_wipe(parser->pattern_buffer, parser->pattern.len);
    parser->text = WRITER_ON(parser->text_buffer);
    parser->command = WRITER_ON(parser->command_buffer);
    parser->pattern = WRITER_ON(parser->pattern_buffer);
    parser->text_used = parser->start_line = 0;
}

void parser_free(struct parser *parser)
{
    if (parser) {
        parser_start_afresh(parser);
        WIPE(parser->log);
    }
    free(parser);
}

void parser_preview(struct parser *parser, bytes_t head)
{
    modem_log_preview(&parser->log, head);
}

bool parser_is_continuing(const struct parser *parser)
{
    return parser->start_line != 0;
}

static bool parse_path(struct parser *parser, char *operands, struct statement *statement,
                       struct vusim_error *err)
{
    (void)parser;
    statement->path = operands;
    return route_parse(operands, &(struct route){0}, err);
}

/* Whether a name is looked for where the card is, as in pySim-shell, may show only later. */
static bool parse_select(struct parser *parser, char *operands, struct statement *statement,
                         struct vusim_error *err)
{
    const bool is_own = parse_path(parser, operands, statement, err);
    if (!pysim_place_select(&parser->place, operands)) {
        if (is_own)
            pysim_place_follow(&parser->place, operands);
        return is_own;
    }
    *err = (struct vusim_error){VUSIM_OK};
    statement->value = parser->place.file;
    statement->path = is_own ? operands : statement->value;
    return true;
}

static bool parse_list(struct parser *parser, char *operands, struct statement *statement,
                       struct vusim_error *err)
{
    return *operands == '\0' || parse_path(parser, operands, statement, err);
}

/* What can be read as hex is hex. */
static bool parse_update(struct parser *parser, char *operands, struct statement *statement,
                         struct vusim_error *err)
{
    char *value = operands + strcspn(operands, " \t");
    if (*value == '\0')
        return bad_input(err, "update takes a path, and then hex or a value");
    *value++ = '\0';
    value += strspn(value, " \t");
    statement->path = operands;
    struct route route;
    if (!route_parse(operands, &route, err))
        return false;
    if (route.file && route.file->type == FILE_DF)
        return bad_input(err, "%s is a DF, and has no contents to update", route.file->name);
    bool is_hex = false;
    if (!value_is_hex(route.file, value, &is_hex, err))
        return false;
    if (!is_hex) {
        statement->value = value;
        return value_check(route.file, value, err);
    }
    const bool parsed = parse_hex(value, &parser->command, err);
    statement->content = writer_bytes(&parser->command);
    return parsed && (statement->content.len > 0 || bad_input(err, "update has no bytes to write"));
}

static bool parse_verify(struct parser *parser, char *operands, struct statement *statement,
                         struct vusim_error *err)
{
    return verify_parse(operands, &parser->command, statement, err);
}

static const struct keyword {
    const char *word;
    enum statement_kind kind;
    /* NULL for a word that counts anywhere on its line, as in scriptor. */
    bool (*parse)(struct parser *parser, char *operands, struct statement *statement,
                  struct vusim_error *err);
    bool yields_to_prose; /* in a title or a comment, it is a command only before a path */
} keywords[] = {
    {"select", STATEMENT_SELECT, parse_select},
    {"read", STATEMENT_READ, parse_path},
    {"update", STATEMENT_UPDATE, parse_update, true},
    {"ls", STATEMENT_LIST, parse_list, true},
    {"verify", STATEMENT_APDU, parse_verify},
    {"exit", STATEMENT_EXIT},
    {"quit", STATEMENT_EXIT},
    {"reset", STATEMENT_RESET},
};

const char *parser_keyword(size_t index)
{
    return index < COUNT_OF(keywords) ? keywords[index].word
                                      : toolkit_word(index - COUNT_OF(keywords));
}

const char *statement_word(enum statement_kind kind)
{
    for (const struct keyword *k = keywords; k < keywords + COUNT_OF(keywords); k++)
        if (k->kind == kind && k->parse && kind != STATEMENT_APDU)
            return k->word;
    return NULL;
}

static bool has_word(const char *text, const char *word)
{
    for (const char *at = text; (at = strcasestr(at, word)); at++)
        if ((at == text || !isalpha((unsigned char)at[-1])) &&
            !isalpha((unsigned char)at[strlen(word)]))
            return true;
    return false;
}

static const struct keyword *keyword_of(const char *text)
{
    const size_t first_len = strcspn(text, " \t,=");
    for (const struct keyword *k = keywords; k < keywords + COUNT_OF(keywords); k++) {
        const bool first = first_len == strlen(k->word) && !strncasecmp(text, k->word, first_len);
        if (first || (!k->parse && has_word(text, k->word)))
            return k;
    }
    return NULL;
}

/* As keyword_of(), for text that may be prose. */
static const struct keyword *keyword_in_prose(const char *text)
{
    const struct keyword *keyword = keyword_of(text);
    if (!keyword || !keyword->yields_to_prose)
        return keyword;
    char path[PATH_TEXT_MAX] = "MF";
    const char *rest = text + strlen(keyword->word);
    rest += strspn(rest, " \t");
    if (*rest)
        snprintf(path, sizeof path, "%.*s", (int)strcspn(rest, " \t"), rest);
    return route_parse(path, &(struct route){0}, &(struct vusim_error){0}) ? keyword : NULL;
}

static struct suggestion nearest_keyword(const char *text, bool in_prose, char word[16])
{
    const bytes_t first = bytes_at(text, min_size(strcspn(text, " ,;"), 15));
    bytes_copy(word, first);
    word[first.len] = '\0';
    struct suggestion nearest = {.typed = word};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (!keywords[i].yields_to_prose || (!in_prose && first.len > 4))
            suggestion_offer(&nearest, keywords[i].word);
    return nearest;
}

/* A comment with no blank before it may not be meant as one, and a cut key would cost a try. */
static bool check_comment(const char *text, const char *comment, struct vusim_error *err)
{
    const char *words = comment + strspn(comment, "; ");
    const char *blank = strrchr(text, ' ');
    const size_t last_len = strlen(blank ? blank + 1 : text);
    const struct keyword *keyword = *words && last_len > 0 ? keyword_of(text) : NULL;
    if (!keyword)
        return true;
    const struct keyword *second = *comment == ';' ? keyword_in_prose(words) : NULL;
    if (second && second->parse)
        return bad_input(err, "give each command a line, and put # before a comment");
    if (keyword->parse == parse_verify && strcasestr(text, "adm1 ") && !strstr(text, ARROW) &&
        last_len < PIN_LEN)
        return bad_input(err, "a comment starts within the key; give the key as 16 hex digits, or "
                              "put a space before the comment");
    return true;
}

/* As a mistyped command of pySim-shell's does. */
static bool joins_keyword(const char *text)
{
    const size_t len = strcspn(text, "_");
    for (const struct keyword *k = keywords; k < keywords + COUNT_OF(keywords); k++)
        if (len == strlen(k->word) && strncasecmp(text, k->word, len) == 0)
            return true;
    return false;
}

/* Prose, with nothing that a mistyped command would have. */
static bool is_title(const char *text)
{
    size_t letters = 0, run = 0;
    for (const char *at = text; *at && run < 8; at++) {
        const bool digit = hex_digit(*at) >= 0;
        letters += !digit && (isalpha((unsigned char)*at) || (unsigned char)*at >= 0x80);
        run = digit ? run + 1 : strchr(" :,xX", *at) ? run : 0;
    }
    char word[16];
    const bool heading =
        strcasestr(text, "apdu") || strcasestr(text, "command") || strncmp(text, "sep=", 4) == 0;
    return run < 8 && (heading || (letters >= 4 && strpbrk(text, " ,"))) && !strstr(text, ARROW) &&
           !strcasestr(text, "F.") && nearest_keyword(text, true, word).distance > 1 &&
           !keyword_in_prose(text) && !line_literal_end(text) && !joins_keyword(text);
}

static bool pass_title(struct parser *parser, size_t line, struct vusim_error *err)
{
    if (++parser->titles > SCRIPT_TITLES_MAX)
        return bad_input(err, "over %d lines of prose and no command; put # before a comment",
                         SCRIPT_TITLES_MAX);
    note(parser->notes, "%s:%zu: passed over as a title", parser->name, line);
    parser->title_line = parser->title_line ? parser->title_line : line;
    return true;
}

static bool parse_apdu(struct parser *parser, const char *text, struct statement *statement,
                       struct vusim_error *err)
{
    statement->kind = STATEMENT_APDU;
    if (parse_hex(text, &parser->command, err)) {
        statement->command = writer_bytes(&parser->command);
        return parser->command.len > 0 || bad_input(err, "an expectation follows its command, "
                                                         "on the same line or after a backslash");
    }
    char word[16];
    const struct suggestion nearest = nearest_keyword(text, false, word);
    if (nearest.distance <= 2)
        return bad_input(err, "no command '%s'; the nearest is '%s'", word, nearest.best);
    if (strchr(text, '\033'))
        return bad_input(err, "the line holds a terminal's colour codes; save it as plain text");
    if (strcasestr(text, "E+"))
        return bad_input(err, "a spreadsheet has turned this command into a number; save the "
                              "column as text");
    return false;
}

static bool parse_statement(struct parser *parser, char *text, struct statement *statement,
                            struct vusim_error *err)
{
    char *arrow = strstr(text + line_literal_end(text), ARROW);
    if (arrow)
        *arrow = '\0';
    text = line_trim(text);
    const struct keyword *keyword = keyword_of(text);
    if (keyword)
        statement->kind = keyword->kind;
    else if (!parse_apdu(parser, text, statement, err))
        return false;
    if (keyword && keyword->parse &&
        !keyword->parse(parser, line_trim(text + strlen(keyword->word)), statement, err))
        return false;
    if (!arrow)
        return true;
    if (statement->kind == STATEMENT_EXIT)
        return bad_input(err, "exit has no answer to expect");
    if (!expectation_parse(arrow + strlen(ARROW), statement->kind == STATEMENT_RESET,
                           &parser->pattern, err))
        return false;
    statement->expectation = writer_text(&parser->pattern);
    return true;
}

/* Hex, or a command in words that takes operands or stands alone. */
static bool is_own_command(const char *text)
{
    const struct keyword *keyword = keyword_in_prose(text);
    if (keyword)
        return keyword->parse || strcasecmp(text, keyword->word) == 0;
    size_t digits = 0;
    for (; *text && (hex_digit(*text) >= 0 || strchr(" :,x", *text)); text++)
        digits += hex_digit(*text) >= 0;
    return digits / 2 >= APDU_HEADER_LEN && strchr("#=\\", *text);
}

/* The lines that keep their quotes: a modem's, pySim-shell's and the toolkit's. */
static enum next take_other_line(struct parser *parser, char *text, struct statement *statement,
                                 struct vusim_error *err)
{
    const struct draft draft = {statement, &parser->command, &parser->pattern};
    /* Most lines of a long script are hex. */
    if (isdigit((unsigned char)*text) && !parser->log.is_log && !strchr(text, '+')) {
        parser->log.is_mixed = true;
        return NEXT_END;
    }
    text = line_unwrap(text);
    const bool may_be_title = parser->name && !parser->has_statement && is_title(text);
    enum next next = toolkit_words_parse(text, &draft, err);
    if (next == NEXT_END)
        next = pysim_parse(&parser->place, text, &draft, err);
    /* A title may start with any plain word, and a log's talk with any word at all. */
    const bool is_talk = parser->log.is_log && !parser->log.is_mixed;
    if (next == NEXT_ERROR && !is_talk && !(may_be_title && !line_starts_joined(text)))
        return next;
    if (next == NEXT_ERROR) {
        *err = (struct vusim_error){VUSIM_OK};
        *statement = (struct statement){STATEMENT_NONE, statement->line, NO_BYTES, "", "", ""};
        return is_talk || pass_title(parser, statement->line, err) ? NEXT_ITEM : NEXT_ERROR;
    }
    parser->log.is_mixed = parser->log.is_mixed || statement->kind != STATEMENT_NONE;
    if (next == NEXT_END)
        next = modem_log_parse(&parser->log, text, is_own_command(text), &draft, err);
    parser->has_statement = parser->has_statement || statement->kind != STATEMENT_NONE;
    return next;
}

static bool take_line(struct parser *parser, const char *line, struct statement *statement,
                      struct vusim_error *err)
{
    const size_t kept = parser->text.len;
    put_text(&parser->text, line);
    put_byte(&parser->text, '\0');
    if (parser->text.len > parser->text_used)
        parser->text_used = parser->text.len;
    if (parser->text.overflow || parser->text.len == parser->text.capacity)
        return bad_input(err, "a command has at most %d characters", SCRIPT_STATEMENT_MAX);
    parser->text.len = kept;

    char *text = parser->text_buffer + kept;
    if (!parser_is_continuing(parser)) {
        const enum next next = take_other_line(parser, text, statement, err);
        if (next != NEXT_END)
            return next == NEXT_ITEM;
        memcpy(text, line, strlen(line) + 1);
    }
    const size_t literal_end = line_literal_end(parser->text_buffer);
    char *loose = literal_end > kept ? parser->text_buffer + literal_end : text;
    line_clean(loose);
    if (!line_settle_semicolons(loose, err) ||
        !check_comment(text + strspn(text, " "), line + strlen(text), err))
        return false;
    text = line_trim(text);
    if (*text == '\0')
        return true;
    const bool continuing = parser_is_continuing(parser);
    if (parser->name && !parser->has_statement && !continuing && is_title(text))
        return pass_title(parser, statement->line, err);
    /* As in scriptor, these take effect even between the lines of a command. */
    const struct keyword *keyword = continuing ? keyword_of(text) : NULL;
    if (keyword && !keyword->parse)
        return parse_statement(parser, text, statement, err);

    if (continuing)
        statement->line = parser->start_line;
    char *last = text + strlen(text) - 1;
    if (*last == '\\') {
        *last = ' ';
        parser->text.len = (size_t)(last + 1 - parser->text_buffer);
        parser->start_line = statement->line;
        return true;
    }
    parser->start_line = 0;
    parser->has_statement = true;
    return parse_statement(parser, parser->text_buffer, statement, err);
}

static bool refuse(struct parser *parser, size_t line, struct vusim_error *err)
{
    if (parser->name)
        error_prefix(err, "%s:%zu: ", parser->name, line);
    parser_start_afresh(parser);
    return false;
}

bool parser_take_line(struct parser *parser, const char *line, size_t number,
                      struct statement *statement, struct vusim_error *err)
{
    if (!parser_is_continuing(parser))
        parser_start_afresh(parser);
    parser->pattern = WRITER_ON(parser->pattern_buffer);
    *statement = (struct statement){STATEMENT_NONE, number, NO_BYTES, "", "", ""};
    if (!take_line(parser, line + pysim_prompt_len(line), statement, err))
        return refuse(parser, statement->line, err);
    pysim_place_note(&parser->place, statement);
    return true;
}

bool parser_finish(struct parser *parser, struct vusim_error *err)
{
    if (parser_is_continuing(parser)) {
        error_set(err, VUSIM_BAD_INPUT,
                  "the command ends in a backslash, and nothing continues it");
        return refuse(parser, parser->start_line, err);
    }
    if (parser->title_line && !parser->has_statement) {
        error_set(err, VUSIM_BAD_INPUT, "not a command in hex, and none follows");
        return refuse(parser, parser->title_line, err);
    }
    return true;
}
