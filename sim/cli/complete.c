/* Shell completion. The line ":files" asks the shell to add file names, and ":commands" programs.
 */
#include "sim/cli/commands.h"
#include "sim/support/embedded.h"

static void offer(const char *typed, const char *prefix, const char *word, size_t len)
{
    char whole[128];
    snprintf(whole, sizeof whole, "%s%.*s", prefix, (int)len, word);
    if (strncmp(whole, typed, strlen(typed)) == 0)
        puts(whole);
}

static void offer_embedded(const char *typed, const struct embedded_file *files)
{
    for (; files->name; files++)
        offer(typed, "", files->name, strlen(files->name));
}

static void offer_commands(const char *typed, const char *family)
{
    const struct cli_command *command = NULL;
    for (size_t i = 0; (command = cli_command_at(i)); i++) {
        if (family && !cli_in_family(command, family))
            continue;
        const char *word = command->name + (family ? strlen(family) + 1 : 0);
        offer(typed, "", word, strcspn(word, " "));
    }
}

/* `kind` is how the usage line names the value. */
static void offer_values(const char *typed, const char *kind)
{
    if (strstr(kind, "CARD"))
        offer_embedded(typed, embedded_presets);
    if (strstr(kind, "CASE"))
        offer_embedded(typed, embedded_cases);
    if (!strchr(kind, '|')) {
        puts(strstr(kind, "COMMAND") ? ":commands" : ":files");
        return;
    }
    for (; *kind; kind += strspn(kind, "|")) {
        offer(typed, "", kind, strcspn(kind, "|"));
        kind += strcspn(kind, "|");
    }
}

void cli_complete(char *const *words, size_t count)
{
    if (count == 0)
        return;
    const char *typed = words[count - 1];
    size_t taken = 0;
    const struct cli_command *command = cli_find_command(words, count - 1, &taken);
    if (!command) {
        offer_commands(typed, count > 1 ? words[0] : NULL);
        return;
    }
    const char *before = words[count - 2];
    const struct cli_option *option = NULL;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        if (option->value && strncmp(before, "--", 2) == 0 &&
            strcmp(before + 2, option->name) == 0) {
            offer_values(typed, option->value);
            return;
        }
    }
    for (size_t i = 0; typed[0] == '-' && (option = cli_option_at(command, i)); i++)
        offer(typed, "--", option->name, strlen(option->name));
    if (typed[0] != '-' && command->max_operands > 0)
        offer_values(typed, command->operands);
}
