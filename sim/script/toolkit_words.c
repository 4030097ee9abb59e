#include "sim/script/toolkit_words.h"

#include <strings.h>

#include "apdu/cat.h"
#include "sim/script/operands.h"
#include "sim/support/parse.h"

static const struct {
    const char *word;
    uint8_t result;
} results[] = {
    {"ok", CAT_DONE},
    {"quit", CAT_USER_QUIT},
    {"back", CAT_USER_WENT_BACK},
    {"timeout", CAT_NO_RESPONSE},
    {"help", CAT_HELP_WANTED},
    {"busy", CAT_TERMINAL_BUSY},
    {"unable", CAT_BEYOND_TERMINAL},
};

static bool parse_data(struct operands *operands, const struct draft *draft,
                       struct vusim_error *err)
{
    return operands_hex(operands, 0, UINT8_MAX, draft, err);
}

/* By default, every download, command and event of the first nine bytes (TS 102 223 5.2). */
static bool parse_profile(struct operands *operands, const struct draft *draft,
                          struct vusim_error *err)
{
    static const uint8_t usual[] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x1F, 0xFF, 0xFF};
    draft->statement->content = BYTES_OF(usual);
    return operands->count == 0 || parse_data(operands, draft, err);
}

static bool parse_fetch(struct operands *operands, const struct draft *draft,
                        struct vusim_error *err)
{
    (void)draft;
    return operands_expect(operands, 0, 0, "fetch takes nothing", err);
}

static bool parse_menu(struct operands *operands, const struct draft *draft,
                       struct vusim_error *err)
{
    const bool help = operands->count == 2 && strcasecmp(operands->items[1], "help") == 0;
    if (operands->count != 1 && !help)
        return bad_input(err, "menu takes an item's number, or its text in quotes, and then "
                              "perhaps help");
    draft->statement->value = operands->items[0];
    draft->statement->count = help;
    return true;
}

static bool parse_respond(struct operands *operands, const struct draft *draft,
                          struct vusim_error *err)
{
    const char *word = operands->count > 0 ? operands->items[0] : "ok";
    size_t i = 0;
    while (i < COUNT_OF(results) && strcasecmp(word, results[i].word) != 0)
        i++;
    uint8_t result = i < COUNT_OF(results) ? results[i].result : 0;
    if (operands->count > 2 ||
        (i == COUNT_OF(results) && !parse_hex_exact(word, &result, 1, &(struct vusim_error){0})))
        return bad_input(err, "respond takes ok, back, quit, timeout, help, busy, unable or a "
                              "result in hex, and then perhaps an item, or text in quotes");
    draft->statement->number = result;
    draft->statement->count = operands->count == 2;
    draft->statement->value = operands->count == 2 ? operands->items[1] : "";
    return true;
}

static const struct {
    const char *word;
    enum statement_kind kind;
    bool (*parse)(struct operands *operands, const struct draft *draft, struct vusim_error *err);
} commands[] = {
    {"profile", STATEMENT_PROFILE, parse_profile},
    {"fetch", STATEMENT_FETCH, parse_fetch},
    {"respond", STATEMENT_RESPOND, parse_respond},
    {"menu", STATEMENT_MENU, parse_menu},
    {"envelope", STATEMENT_ENVELOPE, parse_data},
    {"terminal_profile", STATEMENT_PROFILE, parse_data}, /* pySim-shell's word */
};

enum next toolkit_words_parse(char *line, const struct draft *draft, struct vusim_error *err)
{
    char *rest = NULL;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (!operands_follow(line, commands[i].word, &rest))
            continue;
        draft->statement->kind = commands[i].kind;
        draft->statement->word = commands[i].word;
        struct operands operands;
        return operands_split(rest, &operands, draft, err) &&
                       commands[i].parse(&operands, draft, err)
                   ? NEXT_ITEM
                   : NEXT_ERROR;
    }
    return NEXT_END;
}

const char *toolkit_word(size_t index)
{
    return index + 1 < COUNT_OF(commands) ? commands[index].word : NULL;
}

const char *toolkit_result_word(size_t index)
{
    return index < COUNT_OF(results) ? results[index].word : NULL;
}
