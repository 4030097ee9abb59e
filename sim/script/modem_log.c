#include "sim/script/modem_log.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#define CSIM "+CSIM"
#define HEX_DIGITS "0123456789abcdefABCDEF"
/* Quotes, as they are or as a log or a spreadsheet escapes them. */
#define WRAPPING " \t\"'\\"

static bool is_comment(const char *line)
{
    return *line == '#' || strncmp(line, "//", 2) == 0;
}

/* What follows the AT of a command, after any time and direction; else NULL. */
static const char *past_at(const char *line)
{
    for (const char *at = line; (at = strcasestr(at, "AT")); at++) {
        const bool starts = at == line || !isalnum((unsigned char)at[-1]);
        if (starts && at[2] != '\0' && strchr(at == line ? "+^$%" : "+", at[2]))
            return at + 2;
    }
    const size_t len = strlen(line);
    const bool is_basic = strncasecmp(line, "AT", 2) == 0 && len <= 8 && !strchr(line, ' ') &&
                          (len <= 3 || isdigit((unsigned char)line[3]));
    return is_basic ? line + 2 : NULL;
}

/* A daemon writes line ends as <CR><LF> or \r\n. */
static bool has_result(const char *line, const char *word)
{
    for (const char *at = line; (at = strcasestr(at, word)); at++) {
        const bool starts =
            at == line || !isalnum((unsigned char)at[-1]) || (at - line >= 2 && at[-2] == '\\');
        if (starts && !isalnum((unsigned char)at[strlen(word)]))
            return true;
    }
    return false;
}

void modem_log_preview(struct modem_log *log, bytes_t head)
{
    for (size_t start = 0, len = 0; start < head.len; start += len + 1) {
        const uint8_t *end = memchr(head.data + start, '\n', head.len - start);
        len = end ? (size_t)(end - head.data) - start : head.len - start;
        char line[160] = "";
        bytes_copy(line, bytes_slice(head, start, min_size(len, sizeof line - 1)));
        /* Only a remark in a script has a # before it. */
        const char *found = strcasestr(line, CSIM), *remark = strchr(line, '#');
        if (!found || is_comment(line) || (remark && remark < found && remark[1] == ' '))
            continue;
        log->is_log = log->is_log || found[strlen(CSIM)] == '=';
        log->has_answers = log->has_answers || found[strlen(CSIM)] == ':';
    }
}

static bool take_apdu(const char *text, struct writer *apdu, struct vusim_error *err)
{
    char *end = NULL;
    const unsigned long stated = strtoul(text, &end, 10);
    const char *digits = end + strspn(end, WRAPPING ",;");
    const size_t count = strspn(digits, HEX_DIGITS);
    if (end == text || count == 0 || isalnum((unsigned char)digits[count]))
        return bad_input(err, "AT+CSIM takes a length and a command in hex: AT+CSIM=10,\"…\"");
    if (stated != count)
        return bad_input(err, "AT+CSIM gives a length of %lu, and %zu hex digits follow", stated,
                         count);
    if (strchr(digits, '+'))
        return bad_input(err, "give each AT command a line");
    return put_from_hex(apdu, bytes_at(digits, count)) ||
           bad_input(err, "the command is not whole bytes, or is too long");
}

static bool take_csim(struct modem_log *log, const char *text, const struct draft *draft,
                      struct vusim_error *err)
{
    /* The test form, and the 0 and 1 by which some modems lock their interface. */
    if (*text == '?' || ((*text == '0' || *text == '1') && !isdigit((unsigned char)text[1]) &&
                         !strpbrk(text, ",;")))
        return true;
    if (!take_apdu(text, draft->bytes, err))
        return false;
    const bytes_t command = writer_bytes(draft->bytes);
    const bool is_echo =
        log->has_answers && bytes_equal(command, bytes_at(log->unanswered, log->unanswered_len));
    log->unanswered_len = is_echo || command.len > sizeof log->unanswered ? 0 : command.len;
    bytes_copy(log->unanswered, bytes_slice(command, 0, log->unanswered_len));
    if (is_echo)
        return true;
    draft->statement->kind = STATEMENT_APDU;
    draft->statement->dialect = DIALECT_MODEM;
    draft->statement->command = command;
    return true;
}

/* Without these, the APDUs that follow would meet another card than they did in the log. */
static bool check_other_command(const char *text, struct vusim_error *err)
{
    static const char *const reaching[] = {
        "+CRSM=", "+CRLA=", "+CCHO=", "+CGLA=", "+CCHC=", "+CPIN=", "+CLCK=", "+CPWD="};
    for (size_t i = 0; i < COUNT_OF(reaching); i++) {
        const char *found = strcasestr(text, reaching[i]);
        if (found && found[strlen(reaching[i])] != '?')
            return bad_input(err,
                             "AT%.5s reaches the card, and run takes only AT+CSIM; send the "
                             "dialogue to 'vusim modem' instead",
                             reaching[i]);
    }
    return !strcasestr(text, CSIM "=") || bad_input(err, "give each AT command a line");
}

enum next modem_log_parse(struct modem_log *log, const char *line, bool is_command,
                          const struct draft *draft, struct vusim_error *err)
{
    const char *command = is_comment(line) || is_command ? NULL : past_at(line);
    const bool is_csim = command && strncasecmp(command, CSIM, strlen(CSIM)) == 0 &&
                         command[strlen(CSIM) + strspn(command + strlen(CSIM), " ")] == '=';
    /* Prose may mention a command, too. */
    if (is_csim || (command && (log->is_log || !strchr(line, ' ')))) {
        log->is_log = true;
        log->in_reply = !is_csim;
        if (log->in_reply)
            return check_other_command(command, err) ? NEXT_ITEM : NEXT_ERROR;
        command += strlen(CSIM);
        return take_csim(log, command + strspn(command, "= "), draft, err) ? NEXT_ITEM : NEXT_ERROR;
    }
    if (is_command && !(log->in_reply && log->has_answers)) {
        log->is_mixed = true;
        return NEXT_END;
    }
    if (!log->is_log || is_comment(line))
        return NEXT_END;
    if (!has_result(line, "OK") && !has_result(line, "ERROR") && !strcasestr(line, CSIM ":"))
        return log->is_mixed && !log->in_reply ? NEXT_END : NEXT_ITEM;
    log->has_answers = true;
    log->in_reply = false;
    log->unanswered_len = 0;
    return NEXT_ITEM;
}
