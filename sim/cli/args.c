/* Parses a command's arguments, and hands out their values. */
#include <strings.h>

#include "sim/cli/commands.h"
#include "sim/support/parse.h"

static const struct cli_option *find_option(const struct cli_command *command, const char *word,
                                            struct vusim_error *err)
{
    char name[64];
    const char *start = strcmp(word, "-h") == 0 ? "help" : word + strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);

    struct suggestion nearest = {.typed = name};
    const struct cli_option *option = NULL;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        if (strcmp(option->name, name) == 0)
            return option;
        suggestion_offer(&nearest, option->name);
    }
    if (strcmp(name, "card") == 0 && command->operands &&
        strncmp(command->operands, "STORE", 5) == 0)
        error_set(err, VUSIM_BAD_INPUT,
                  "%s has no option --card; the store comes first: vusim %s %s", command->name,
                  command->name, command->operands);
    else
        error_set(err, VUSIM_BAD_INPUT, "%s has no option --%s; the nearest is --%s", command->name,
                  quotable(name), nearest.best);
    return NULL;
}

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0';
}

/* Takes the option at `*at`, and moves on to its value if that is a word of its own. */
static bool take_option(char *const *words, size_t count, size_t *at, struct cli_args *args,
                        struct vusim_error *err)
{
    const struct cli_option *option = find_option(args->command, words[*at], err);
    if (!option)
        return false;
    if (!option->repeats && cli_has(args, option->name))
        return bad_input(err, "--%s is given twice", option->name);

    const char *equals = strchr(words[*at], '=');
    const char *value = equals ? equals + 1 : "";
    if (equals && !option->value)
        return bad_input(err, "--%s takes no value", option->name);
    if (!equals && option->value) {
        const bool optional = option->value[0] == '[';
        if (*at + 1 < count && !(optional && is_option(words[*at + 1])))
            value = words[++*at];
        else if (!optional)
            return bad_input(err, "--%s needs a value: %s", option->name, option->value);
    }
    args->given[args->given_count++] = (struct cli_given){option, value};
    return true;
}

bool cli_parse(char *const *words, size_t count, struct cli_args *args, struct vusim_error *err)
{
    const struct cli_command *command = args->command;
    bool options_ended = false;
    for (size_t at = 0; at < count; at++) {
        if (!options_ended && strcmp(words[at], "--") == 0) {
            options_ended = true;
        } else if (options_ended || !is_option(words[at])) {
            args->operands[args->operand_count++] = words[at];
            args->plain_count += !options_ended;
            options_ended = options_ended || command->takes_command;
        } else if (!take_option(words, count, &at, args, err)) {
            return false;
        }
    }
    args->operands[args->operand_count] = NULL;
    if (cli_has(args, "help"))
        return true;
    if (args->operand_count < command->min_operands)
        return bad_input(err, "%s needs %s", command->name, command->operands);
    if (args->operand_count > command->max_operands)
        return bad_input(err, "too many arguments: %s takes %s", command->name,
                         command->max_operands > 0 ? command->operands : "options only");
    return true;
}

const char *cli_nth(const struct cli_args *args, const char *name, size_t index)
{
    for (size_t i = 0; i < args->given_count; i++)
        if (strcmp(args->given[i].option->name, name) == 0 && index-- == 0)
            return args->given[i].value;
    return NULL;
}

const char *cli_value(const struct cli_args *args, const char *name)
{
    return cli_nth(args, name, 0);
}

bool cli_has(const struct cli_args *args, const char *name)
{
    return cli_value(args, name) != NULL;
}

bool cli_require(const struct cli_args *args, const char *name, struct vusim_error *err)
{
    return cli_has(args, name) || bad_input(err, "%s needs --%s", args->command->name, name);
}

bool cli_exclude(const struct cli_args *args, const char *name, const char *other,
                 struct vusim_error *err)
{
    return !cli_has(args, name) || !cli_has(args, other) ||
           bad_input(err, "--%s does not go with --%s", name, other);
}

static bool blame_option(const char *name, struct vusim_error *err)
{
    error_prefix(err, "--%s: ", name);
    return false;
}

bool cli_number(const struct cli_args *args, const char *name, uint64_t min, uint64_t max,
                uint64_t *out, struct vusim_error *err)
{
    const char *text = cli_value(args, name);
    return !text || parse_number(text, min, max, out, err) || blame_option(name, err);
}

bool cli_hex(const struct cli_args *args, const char *name, uint8_t *out, size_t len,
             struct vusim_error *err)
{
    const char *text = cli_value(args, name);
    return !text || parse_hex_exact(text, out, len, err) || blame_option(name, err);
}

bool cli_choice(const struct cli_args *args, const char *name, size_t *place,
                struct vusim_error *err)
{
    for (const struct cli_given *given = args->given; given < args->given + args->given_count;
         given++) {
        if (strcmp(given->option->name, name) != 0)
            continue;
        const char *choice = given->option->value;
        for (*place = 0; *choice; ++*place) {
            const size_t len = strcspn(choice, "|");
            if (strlen(given->value) == len && strncasecmp(choice, given->value, len) == 0)
                return true;
            choice += len + (choice[len] == '|');
        }
        return bad_input(err, "--%s: '%.40s' is not one of %s", name, quotable(given->value),
                         given->option->value);
    }
    return true;
}
