#include "sim/cli/commands.h"

#define CLI_ROW(name) &command_##name,
static const struct cli_command *const commands[] = {CLI_COMMANDS(CLI_ROW)};

static const struct {
    unsigned groups; /* 0: every command */
    struct cli_option option;
} common_options[] = {
    {CLI_CARD,
     {"card", "CARD", "a preset, profile, store or another tool's file (default: default)", false}},
    {CLI_CARDS,
     {"card", "CARD",
      "a preset, profile, store or list; repeat it for more slots (default: default)", true}},
    {CLI_ADJUST,
     {"set", "KEY=VALUE", "override a setting, such as suci.routing_indicator=17", true}},
    {CLI_ADJUST,
     {"transport-key", "KEY",
      "decrypt a list's keys: hex or a file, after any aes: or 3des:", false}},
    {CLI_ADJUST, {"imsi", "IMSI", "pick one card from a list or a store", false}},
    {CLI_RUN,
     {"pcap", "FILE", "write a capture for Wireshark; it holds PINs and session keys", false}},
    {CLI_RUN, {"crypto", "mbedtls|openssl", "whose curves to use (default: mbedtls)", false}},
    {CLI_RUN,
     {"test-ephemeral-key", "HEX", "fix the ECIES ephemeral key, to reproduce test data", false}},
    {CLI_RUN, {"applet", "FILE", "load an applet from a shared object", true}},
    {CLI_JSON, {"json", NULL, "print the result as JSON", false}},
    {0, {"help", NULL, "show this help", false}},
};

const struct cli_command *cli_command_at(size_t index)
{
    return index < COUNT_OF(commands) ? commands[index] : NULL;
}

const struct cli_option *cli_option_at(const struct cli_command *command, size_t index)
{
    for (const struct cli_option *own = command->options; own && own->name; own++)
        if (index-- == 0)
            return own;
    for (size_t i = 0; i < COUNT_OF(common_options); i++) {
        const unsigned groups = common_options[i].groups;
        if ((groups == 0 || (groups & command->groups)) && index-- == 0)
            return &common_options[i].option;
    }
    return NULL;
}

bool cli_in_family(const struct cli_command *command, const char *family)
{
    const size_t len = strlen(family);
    return strncmp(command->name, family, len) == 0 && command->name[len] == ' ';
}

const struct cli_command *cli_find_command(char *const *words, size_t count, size_t *taken)
{
    const struct cli_command *command = NULL;
    for (size_t i = 0; count > 0 && (command = cli_command_at(i)); i++) {
        *taken = cli_in_family(command, words[0]) ? 2 : 1;
        const char *last = *taken == 2 ? command->name + strlen(words[0]) + 1 : command->name;
        if (*taken <= count && strcmp(last, words[*taken - 1]) == 0)
            break;
    }
    return command;
}
