#include "sim/codec/at/command.h"

#include <strings.h>

enum {
    END = -1
};

static bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static bool is_letter(int c)
{
    return c >= 'A' && c <= 'Z';
}

static bool is_among(int c, const char *set)
{
    return c > 0 && strchr(set, c);
}

/* Outside strings, spaces and case mean nothing (5.1, 5.2.1). */
static int peek(bytes_t *rest)
{
    while (rest->len > 0 && rest->data[0] == ' ')
        *rest = bytes_from(*rest, 1);
    if (rest->len == 0)
        return END;
    const int c = rest->data[0];
    return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
}

static bool take(bytes_t *rest, int c)
{
    if (peek(rest) != c)
        return false;
    *rest = bytes_from(*rest, 1);
    return true;
}

bool at_take_prefix(bytes_t *line)
{
    return take(line, 'A') && take(line, 'T');
}

static bytes_t take_run(bytes_t *rest, size_t len)
{
    const bytes_t run = bytes_slice(*rest, 0, len);
    *rest = bytes_from(*rest, len);
    return run;
}

static bytes_t take_digits(bytes_t *rest)
{
    size_t len = 0;
    peek(rest);
    while (len < rest->len && is_digit(rest->data[len]))
        len++;
    return take_run(rest, len);
}

static bool take_value(bytes_t *rest, bytes_t *value)
{
    const bool is_quoted = take(rest, '"');
    size_t len = 0;
    while (len < rest->len && rest->data[len] >= ' ' &&
           !is_among(rest->data[len], is_quoted ? "\"" : "\",; "))
        len++;
    *value = take_run(rest, len);
    return !is_quoted || take(rest, '"');
}

static bool take_values(bytes_t *rest, struct at_command *command)
{
    do {
        if (command->count == AT_VALUES_MAX ||
            !take_value(rest, &command->values[command->count++]))
            return false;
    } while (take(rest, ','));
    return true;
}

static bool take_extended(bytes_t *rest, struct at_command *command, struct writer *name)
{
    for (int c; is_letter(c = peek(rest)) || is_digit(c) || is_among(c, "!%-./:_"); take(rest, c))
        put_byte(name, (uint8_t)c);
    if (take(rest, '?'))
        command->form = AT_READ;
    else if (take(rest, '='))
        command->form = take(rest, '?') ? AT_TEST : AT_SET;
    return name->len > 1 && (command->form != AT_SET || take_values(rest, command)) &&
           (peek(rest) == END || take(rest, ';'));
}

static bool take_basic(bytes_t *rest, struct at_command *command, struct writer *name, int first)
{
    const int second = peek(rest);
    if (first == '&' && is_letter(second) && take(rest, second))
        put_byte(name, (uint8_t)second);
    else if (!is_letter(first))
        return false;
    if (first == 'D') { /* the number to dial */
        *rest = NO_BYTES;
        return true;
    }
    if (first == 'S') {
        put_bytes(name, take_digits(rest));
        command->form = take(rest, '?') ? AT_READ : AT_SET;
        if (command->form == AT_SET && !take(rest, '='))
            return false;
    }
    if (command->form != AT_READ)
        command->values[command->count++] = take_digits(rest);
    take(rest, ';');
    return true;
}

enum next at_next_command(bytes_t *rest, struct at_command *command)
{
    const int first = peek(rest);
    if (first == END)
        return NEXT_END;
    take(rest, first);
    *command = (struct at_command){.form = AT_ACTION};
    struct writer name = writer_on(command->name, AT_NAME_MAX);
    put_byte(&name, (uint8_t)first);
    /* Vendors start their own commands with other signs than +. */
    const bool is_sound = is_among(first, "+$%^*#!@") ? take_extended(rest, command, &name)
                                                      : take_basic(rest, command, &name, first);
    return is_sound && !name.overflow ? NEXT_ITEM : NEXT_ERROR;
}

bool at_number(const struct at_command *command, size_t index, uint32_t max, uint32_t *number)
{
    if (!at_has(command, index))
        return false;
    const bytes_t digits = command->values[index];
    uint64_t value = 0;
    for (size_t i = 0; i < digits.len; i++) {
        if (!is_digit(digits.data[i]))
            return false;
        value = 10 * value + (uint64_t)(digits.data[i] - '0');
        if (value > max)
            return false;
    }
    *number = (uint32_t)value;
    return true;
}

bool at_optional(const struct at_command *command, size_t index, uint32_t max, uint32_t *number)
{
    return !at_has(command, index) || at_number(command, index, max, number);
}

bool at_hex(const struct at_command *command, size_t index, struct writer *bytes)
{
    return at_has(command, index) && put_from_hex(bytes, command->values[index]);
}

bool at_is(const struct at_command *command, size_t index, const char *text)
{
    return at_has(command, index) && command->values[index].len == strlen(text) &&
           strncasecmp((const char *)command->values[index].data, text, strlen(text)) == 0;
}
