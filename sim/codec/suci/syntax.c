#include "sim/codec/suci/syntax.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>
#include <utf8proc.h>

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (isdigit((unsigned char)text[count]))
        count++;
    return count;
}

static bool take_word(struct cursor *cursor, const char *word)
{
    const size_t len = strlen(word);
    if (strncasecmp(cursor->at, word, len) != 0)
        return false;
    cursor->at += len;
    return true;
}

/* `digits` has room for `max` and a terminator. */
static bool take_digits(struct cursor *cursor, size_t min, size_t max, char *digits)
{
    const size_t len = count_digits(cursor->at);
    if (len < min || len > max)
        return false;
    memcpy(digits, cursor->at, len);
    digits[len] = '\0';
    cursor->at += len;
    return true;
}

static bool take_number(struct cursor *cursor, unsigned long max, uint8_t *number)
{
    char digits[4];
    if (!take_digits(cursor, 1, 3, digits))
        return false;
    const unsigned long value = strtoul(digits, NULL, 10);
    *number = (uint8_t)value;
    return value <= max;
}

/* The value of `len` hex digits, or -1. */
static int32_t hex_value(const char *text, size_t len)
{
    int32_t value = 0;
    for (size_t i = 0; i < len; i++) {
        if (hex_digit(text[i]) < 0)
            return -1;
        value = value * 16 + hex_digit(text[i]);
    }
    return value;
}

/* Our own \xNN, also with its backslash doubled, and JSON's \/ and \uNNNN. */
static bool take_escape(struct cursor *cursor, struct writer *out)
{
    const char *at = cursor->at + (cursor->at[1] == '\\' ? 2 : 1);
    const size_t digits = *at == 'x' ? 2 : *at == 'u' ? 4 : 0;
    int32_t point = *at == '/' ? '/' : digits > 0 ? hex_value(at + 1, digits) : -1;
    if (point < 0 || (*at == 'u' && point < ' '))
        return false;
    cursor->at = at + 1 + digits;
    if (*at != 'u') {
        put_byte(out, (uint8_t)point);
        return true;
    }
    const int32_t low = strncmp(cursor->at, "\\u", 2) == 0 ? hex_value(cursor->at + 2, 4) : 0;
    if ((point & 0xFC00) == 0xD800 && low >= 0xDC00 && low <= 0xDFFF) {
        point = 0x10000 + ((point & 0x3FF) << 10 | (low & 0x3FF));
        cursor->at += 6;
    }
    uint8_t utf8[4];
    put_bytes(out, bytes_at(utf8, (size_t)utf8proc_encode_char(point, utf8)));
    return true;
}

/* A username or a realm, up to `end` if that is not NULL. */
static void take_name(struct cursor *cursor, const char *end, struct writer *out)
{
    while (*cursor->at && (!end || cursor->at < end) && !out->overflow) {
        const unsigned char c = (unsigned char)*cursor->at;
        if (!cursor->exact && c == '\\' && take_escape(cursor, out))
            continue;
        if (!cursor->exact && !end &&
            (iscntrl(c) || *cursor->at == cursor->closer || strchr(NAME_DELIMITERS, c)))
            return;
        put_byte(out, c);
        cursor->at++;
    }
}

static bool take_realm(struct cursor *cursor, const char *end, struct suci *suci,
                       struct vusim_error *err)
{
    struct writer realm = writer_on(suci->realm, NAI_MAX);
    take_name(cursor, end, &realm);
    if (realm.overflow)
        return bad_input(err, "the realm is longer than %d bytes", NAI_MAX);
    if (memchr(suci->realm, '\0', realm.len) || memchr(suci->realm, '@', realm.len))
        return bad_input(err, "the realm holds a NUL byte or an @");
    return realm.len > 0 || bad_input(err, "the realm is missing");
}

/* Appends hex to the output; or for `bcd`, digits with each pair swapped. */
static bool take_nibbles(struct cursor *cursor, bool bcd, struct suci *suci,
                         struct vusim_error *err)
{
    const char *start = cursor->at;
    size_t len = 0;
    while (isxdigit((unsigned char)start[len]))
        len++;
    cursor->at += len;
    if (isalnum((unsigned char)*cursor->at))
        return bad_input(err, "'%c' in the scheme output is not a %sdigit", *cursor->at,
                         bcd ? "" : "hex ");
    if (strncmp(cursor->at, "...", 3) == 0 || strncmp(cursor->at, "\xE2\x80\xA6", 3) == 0)
        return bad_input(err, "the scheme output is truncated: it ends in an ellipsis");
    if (!bcd && len % 2 != 0)
        return bad_input(err, "the scheme output is truncated: it has an odd number of hex digits");
    if ((len + 1) / 2 > sizeof suci->output - suci->output_len)
        return bad_input(err, "the scheme output is longer than %zu bytes", sizeof suci->output);
    for (size_t i = 0; i < len; i += 2) {
        const int first = hex_digit(start[i]);
        const int second = i + 1 < len ? hex_digit(start[i + 1]) : 0x0F;
        suci->output[suci->output_len++] =
            (uint8_t)(bcd ? second * 16 + first : first * 16 + second);
    }
    return true;
}

/* A username runs up to `end`, if that is not NULL. */
static bool take_output(struct cursor *cursor, const char *end, struct suci *suci,
                        struct vusim_error *err)
{
    if (suci->scheme != SCHEME_NULL || suci->type == SUPI_IMSI)
        return take_nibbles(cursor, suci->scheme == SCHEME_NULL, suci, err) &&
               (suci->output_len > 0 || bad_input(err, "the scheme output is missing"));
    struct writer user = writer_on(suci->output, NAI_MAX);
    take_name(cursor, end, &user);
    suci->output_len = user.len;
    return !user.overflow || bad_input(err, "the username is longer than %d bytes", NAI_MAX);
}

static bool take_type(struct cursor *cursor, struct suci *suci, struct vusim_error *err)
{
    uint8_t type = 0;
    if (!take_number(cursor, SUPI_GCI, &type))
        return bad_input(err, "the SUPI type must be 0 (IMSI), 1 (NSI), 2 (GLI) or 3 (GCI)");
    suci->type = (enum supi_type)type;
    return true;
}

static const char bad_routing[] = "the routing indicator must be 1 to 4 digits";
static const char bad_key_id[] = "the key id must be from 0 to 255";

/* "-RI-SCHEME-KEY-". Returns what is wrong, or NULL. */
static const char *take_header(struct cursor *cursor, const char *dash, struct suci *suci)
{
    if (!take_word(cursor, dash) || !take_digits(cursor, 1, ROUTING_DIGITS_MAX, suci->routing) ||
        !take_word(cursor, dash))
        return bad_routing;
    if (hex_digit(cursor->at[0]) < 0 || cursor->at[1] != *dash)
        return "the protection scheme must be one hex digit";
    suci->scheme = (uint8_t)hex_digit(cursor->at[0]);
    cursor->at += 2;
    return take_number(cursor, UINT8_MAX, &suci->key_id) && take_word(cursor, dash) ? NULL
                                                                                    : bad_key_id;
}

/* Realms and usernames may hold dashes: the realm ends at the first header that fits the rest. */
static const char *find_realm_end(const struct cursor *cursor)
{
    const char *first = NULL;
    for (const char *at = cursor->at; (unsigned char)*at > ' ' && at - cursor->at <= 4L * NAI_MAX;
         at++) {
        struct cursor trial = {at};
        struct suci header;
        if (*at != '-' || at == cursor->at || take_header(&trial, "-", &header))
            continue;
        const char after = trial.at[strspn(trial.at, "0123456789abcdefABCDEF")];
        if (header.scheme == SCHEME_NULL ? header.key_id == 0
                                         : after != '-' && after != '.' && !isalpha((uint8_t)after))
            return at;
        first = first ? first : at;
    }
    return first;
}

/* free5GC also logs the fields as a Go slice: [suci 0 208 93 0000 0 0 0000000001]. */
bool starts_string(const char *text)
{
    return strncasecmp(text, "suci", 4) == 0 &&
           ((text[4] == '-' && isdigit((unsigned char)text[5])) ||
            (strncmp(text + 4, " 0 ", 3) == 0 && count_digits(text + 7) == 3));
}

bool read_string(struct cursor *cursor, struct suci *suci, struct vusim_error *err)
{
    const char dash[] = {cursor->at[4], '\0'};
    const char *problem = NULL;
    cursor->at += 5;
    if (!take_type(cursor, suci, err))
        return false;
    if (!take_word(cursor, dash)) {
        problem = "the home network is missing";
    } else if (suci->type != SUPI_IMSI) {
        const char *end = find_realm_end(cursor);
        if (!end)
            problem = "no routing indicator, scheme and key id follow the realm";
        else if (!take_realm(cursor, end, suci, err))
            return false;
    } else if (!take_digits(cursor, 3, 3, suci->plmn.mcc)) {
        problem = "the MCC must be 3 digits";
    } else if (!take_word(cursor, dash) || !take_digits(cursor, 2, 3, suci->plmn.mnc)) {
        problem = "the MNC must be 2 or 3 digits";
    }
    problem = problem ? problem : take_header(cursor, dash, suci);
    if (problem)
        return bad_input(err, "%s; the form is suci-TYPE-%s-ROUTING-SCHEME-KEYID-OUTPUT", problem,
                         suci->type == SUPI_IMSI ? "MCC-MNC" : "REALM");
    if (!take_output(cursor, NULL, suci, err))
        return false;
    if (cursor->at[0] == '-' && isxdigit((unsigned char)cursor->at[1]))
        return bad_input(err, "a field too many follows the scheme output");
    return true;
}

bool starts_nai(const char *text)
{
    return strncasecmp(text, "type", 4) == 0 && isdigit((unsigned char)text[4]) &&
           strncasecmp(text + 5, ".rid", 4) == 0;
}

/* `len` is 0 for any. */
static bool take_part(struct cursor *cursor, const char *name, size_t len, struct suci *suci,
                      struct vusim_error *err)
{
    const size_t before = suci->output_len;
    if (!take_word(cursor, name))
        return bad_input(err, "the NAI lacks its %s part", name + 1);
    if (!take_nibbles(cursor, false, suci, err))
        return false;
    return len == 0 || suci->output_len - before == len ||
           bad_input(err, "%s has %zu bytes, where %s needs %zu", name + 1,
                     suci->output_len - before, scheme_name(suci->scheme), len);
}

static bool take_nai_output(struct cursor *cursor, struct suci *suci, struct vusim_error *err)
{
    const bool has_key_id = take_word(cursor, ".hnkey");
    if (has_key_id ? !take_number(cursor, UINT8_MAX, &suci->key_id) : suci->scheme != SCHEME_NULL)
        return bad_input(err, "%s, after hnkey", bad_key_id);
    if (suci->scheme == SCHEME_NULL) {
        if (!take_word(cursor, ".userid"))
            return bad_input(err, "the NAI lacks its userid part");
        return take_output(cursor, cursor->exact ? strrchr(cursor->at, '@') : NULL, suci, err);
    }
    if (take_word(cursor, ".out"))
        return take_output(cursor, NULL, suci, err);
    if (suci->scheme > SCHEME_PROFILE_B)
        return bad_input(err, "the NAI lacks its out part");
    const bool uncompressed =
        suci->scheme == SCHEME_PROFILE_B && strncasecmp(cursor->at, ".ecckey04", 9) == 0;
    const size_t key_len =
        uncompressed ? ECIES_PUBLIC_KEY_MAX : ecies_ephemeral_len((enum ecies_profile)suci->scheme);
    return take_part(cursor, ".ecckey", key_len, suci, err) &&
           take_part(cursor, ".cip", 0, suci, err) &&
           take_part(cursor, ".mac", ECIES_MAC_LEN, suci, err);
}

/* TS 23.003 28.2 */
static bool read_imsi_realm(struct suci *suci, struct vusim_error *err)
{
    struct cursor cursor = {strcasestr(suci->realm, "mnc")};
    if (!cursor.at || !take_word(&cursor, "mnc") || !take_digits(&cursor, 2, 3, suci->plmn.mnc) ||
        !take_word(&cursor, ".mcc") || !take_digits(&cursor, 3, 3, suci->plmn.mcc))
        return bad_input(err, "the realm of an IMSI must be 5gc.mncMNC.mccMCC.3gppnetwork.org");
    return true;
}

bool read_nai(struct cursor *cursor, struct suci *suci, struct vusim_error *err)
{
    cursor->at += 4;
    if (!take_type(cursor, suci, err))
        return false;
    if (!take_word(cursor, ".rid") || !take_digits(cursor, 1, ROUTING_DIGITS_MAX, suci->routing))
        return bad_input(err, "%s", bad_routing);
    if (!take_word(cursor, ".schid") || !take_number(cursor, 15, &suci->scheme))
        return bad_input(err, "the protection scheme must be from 0 to 15, after schid");
    if (!take_nai_output(cursor, suci, err))
        return false;
    if (!take_word(cursor, "@"))
        return bad_input(err, "the NAI lacks its @ and realm");
    if (!take_realm(cursor, NULL, suci, err))
        return false;
    /* A full stop after the realm ends a sentence. */
    const size_t len = strlen(suci->realm);
    if (!cursor->exact && len > 1 && cursor->at[-1] == '.')
        suci->realm[len - 1] = '\0';
    realm_nid(suci->realm, suci->nid);
    return suci->type != SUPI_IMSI || read_imsi_realm(suci, err);
}
