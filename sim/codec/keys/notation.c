#include "sim/codec/keys/notation.h"

#include <ctype.h>
#include <mbedtls/base64.h>
#include <stdlib.h>
#include <strings.h>

#include "base/secret.h"
#include "sim/codec/keys/der.h"
#include "sim/support/parse.h"

enum {
    VALUE_MAX = 4096, /* room for an RSA key, which is then refused by name */
    LABEL_MAX = 32,
};

static const char pem_begin[] = "-----BEGIN ";
static const char pem_end[] = "-----END ";

struct census {
    size_t letters_and_digits, hex, upper, lower, longest_hex_run;
    bool not_base64;
};

static struct census take_census(const char *text)
{
    struct census census = {0};
    size_t run = 0;
    for (const char *at = text; *at; at++) {
        const unsigned char c = (unsigned char)*at;
        if (tolower(c) == 'x' && at > text && at[-1] == '0')
            continue;
        census.letters_and_digits += isalnum(c) != 0;
        census.hex += isxdigit(c) != 0;
        census.upper += isupper(c) != 0;
        census.lower += islower(c) != 0;
        census.not_base64 |= !isalnum(c) && !strchr("+/=-_\\\"' \t\r\n", c);
        run = isxdigit(c) ? run + 1 : strchr(": ,", c) ? run : 0;
        if (run > census.longest_hex_run)
            census.longest_hex_run = run;
    }
    return census;
}

static bool is_mostly_hex(const struct census *census)
{
    return 8 * census->hex >= 7 * census->letters_and_digits;
}

/* Unlike a file's name, base64 has padding or plenty of both cases. */
static bool is_like_base64(const char *text, const struct census *census)
{
    const size_t share = census->letters_and_digits / 8;
    return !census->not_base64 && census->letters_and_digits >= 20 &&
           (text[strlen(text) - 1] == '=' || (census->upper > share && census->lower > share));
}

bool notation_is_likely(const char *text)
{
    const struct census census = take_census(text);
    const bool is_path = strchr(text, '/') && strchr(text, '.');
    return strstr(text, "-----") || strchr(text, '\n') || is_like_base64(text, &census) ||
           (!is_path && (census.longest_hex_run >= 16 ||
                         (is_mostly_hex(&census) && census.hex > 0 && !strchr(text, '.'))));
}

/* Takes the URL alphabet too, missing padding, and the \n and quotes of a string in source code. */
static bool decode_base64(bytes_t text, struct writer *out, struct vusim_error *err)
{
    uint8_t buffer[VALUE_MAX];
    struct writer clean = WRITER_ON(buffer);
    for (size_t i = 0; i < text.len; i++) {
        const uint8_t c = text.data[i];
        if (c == '\\' && i + 1 < text.len && strchr("nr", text.data[i + 1]))
            i++;
        else if (!isspace(c) && !strchr("\\\"'", c))
            put_byte(&clean, c == '-' ? '+' : c == '_' ? '/' : c);
    }
    put_fill(&clean, '=', (4 - clean.len % 4) % 4);
    const bool decoded =
        !clean.overflow &&
        mbedtls_base64_decode(out->data, out->capacity, &out->len, buffer, clean.len) == 0;
    secret_wipe(buffer, clean.len);
    if (!decoded)
        out->len = 0;
    return decoded || bad_input(err, clean.overflow ? "too long to be an X25519 or P-256 key"
                                                    : "the base64 is damaged");
}

static bool has_part(bytes_t text, const char *part)
{
    return text.len > 0 && memmem(text.data, text.len, part, strlen(part));
}

static bool read_pem_block(bytes_t label, bytes_t body, struct parsed_keys *parsed,
                           struct vusim_error *err)
{
    if (has_part(label, "ENCRYPTED") || has_part(body, "Proc-Type:"))
        return refuse_encrypted(err);
    if (has_part(label, "RSA") || has_part(label, "OPENSSH"))
        return refuse_algorithm(has_part(label, "RSA") ? "RSA" : "SSH", err);
    const bool is_parameters = has_part(label, "EC PARAMETERS");
    if (!is_parameters && !has_part(label, "KEY"))
        return true;
    uint8_t buffer[VALUE_MAX];
    struct writer der = WRITER_ON(buffer);
    const bool read = decode_base64(body, &der, err) &&
                      (is_parameters ? der_check_parameters(writer_bytes(&der), err)
                                     : der_read(writer_bytes(&der), parsed, err));
    WIPE(buffer);
    return read;
}

static bool read_pem(const char *text, struct parsed_keys *parsed, struct vusim_error *err)
{
    for (const char *at = text; (at = strstr(at, pem_begin));) {
        const char *label = at + strlen(pem_begin);
        const char *dashes = strstr(label, "-----");
        at = dashes ? strstr(dashes + 5, pem_end) : NULL;
        if (!at)
            return bad_input(err, "the PEM is cut short: it has no END line");
        if (!read_pem_block(bytes_at(label, (size_t)(dashes - label)),
                            bytes_at(dashes + 5, (size_t)(at - dashes - 5)), parsed, err))
            return false;
    }
    if (parsed->keys[ROLE_PRIVATE].len > 0 || parsed->keys[ROLE_PUBLIC].len > 0)
        return true;
    return bad_input(err,
                     strstr(text, "CERTIFICATE")
                         ? "a certificate, not a key: `openssl x509 -pubkey -noout` gives its key"
                         : "the PEM holds no key");
}

/* The text under each label, and what the headings say of the curve. */
struct sections {
    char text[ROLE_COUNT][VALUE_MAX];
    struct writer writers[ROLE_COUNT];
    struct writer *current; /* NULL under a label that is no key's */
    bool labelled;
    const enum ecies_profile *profile;
};

static bool read_value(const char *text, enum key_role role, const enum ecies_profile *profile,
                       struct parsed_keys *parsed, struct vusim_error *err)
{
    const struct census census = take_census(text);
    uint8_t buffer[VALUE_MAX];
    struct writer value = writer_on(buffer, sizeof buffer - 1);
    bool read = false;
    if (is_mostly_hex(&census) && !strchr(text, '='))
        read = parse_hex(text, &value, err);
    else if (!census.not_base64)
        read = decode_base64(bytes_of_text(text), &value, err);
    else
        read = bad_input(err, "not a key in hex, base64, PEM or DER");

    const bytes_t bytes = writer_bytes(&value);
    buffer[value.len] = '\0';
    if (read && strstr((const char *)buffer, pem_begin))
        read = read_pem((const char *)buffer, parsed, err);
    else if (read && der_is_likely(bytes))
        read = der_read(bytes, parsed, err);
    else if (read && role == ROLE_PRIVATE && profile && *profile == ECIES_PROFILE_B)
        read = parsed_keys_add_scalar(parsed, bytes, err);
    else if (read)
        read = parsed_keys_add(parsed, role, profile, bytes, err);
    WIPE(buffer);
    return read;
}

static char *trim(char *text, const char *margin)
{
    text += strspn(text, margin);
    size_t len = strlen(text);
    while (len > 0 && strchr(margin, text[len - 1]))
        text[--len] = '\0';
    return text;
}

/* Cuts "label:" or "label =" off a line. Hex with colons and base64 with padding have none. */
static char *take_label(char **line)
{
    char *label = *line;
    const size_t len = strcspn(label, ":=");
    const bool is_padding = label[len + strspn(label + len, "=\"',; ")] == '\0';
    if (len > LABEL_MAX || label[len] == '\0' || (label[len] == '=' && is_padding) ||
        strspn(label, "0123456789abcdefABCDEFxX\"' ") >= len)
        return NULL;
    label[len] = '\0';
    *line = label + len + 1;
    return trim(label, "-{\"' \t");
}

/* ROLE_COUNT if the label is no key's. */
static enum key_role role_of_label(const char *label)
{
    static const char *const endings[] = {"key", "priv", "pub", "private", "public"};
    const size_t len = strlen(label);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (len < strlen(endings[i]) ||
            strcasecmp(label + len - strlen(endings[i]), endings[i]) != 0)
            continue;
        if (strcasestr(label, "priv"))
            return ROLE_PRIVATE;
        return strcasestr(label, "pub") ? ROLE_PUBLIC : ROLE_UNSAID;
    }
    return ROLE_COUNT;
}

static bool open_section(struct sections *sections, const char *label, const char *value,
                         struct vusim_error *err)
{
    static const enum ecies_profile a = ECIES_PROFILE_A, b = ECIES_PROFILE_B;
    const char *heading = strstr(label, " Private-Key");
    heading = heading ? heading : strstr(label, " Public-Key");
    sections->current = NULL;
    sections->labelled = true;
    if (heading) {
        sections->profile = &a;
        return strncmp(label, "X25519 ", 7) == 0 ||
               refuse_algorithm(strncmp(label, "ED25519", 7) == 0 ? "Ed25519" : "another curve",
                                err);
    }
    if (strcmp(label, "ASN1 OID") == 0) {
        sections->profile = &b;
        return strcmp(value, "prime256v1") == 0 || refuse_algorithm("another curve", err);
    }
    if (strcmp(label, "Field Type") == 0)
        return bad_input(err, "the curve is given by explicit parameters; give the key as PEM");
    if (strcasecmp(label, "modulus") == 0)
        return refuse_algorithm("RSA", err);
    const enum key_role role = role_of_label(label);
    if (role == ROLE_COUNT || value[0] == '(')
        return true;
    sections->current = &sections->writers[role];
    return sections->current->len == 0 || bad_input(err, "more than one key; give one alone");
}

static bool sort_lines(char *text, struct sections *sections, struct vusim_error *err)
{
    for (char *line = NULL; (line = strsep(&text, "\r\n"));) {
        line[strcspn(line, "#")] = '\0';
        line = trim(line, " \t");
        const char *label = take_label(&line);
        line = trim(line, " \t\"'`,;[]{}");
        if (label && !open_section(sections, label, line, err))
            return false;
        if (!sections->current || !*line)
            continue;
        /* Hex may be wrapped anywhere, even within a byte. */
        if (sections->current->len > 0 && strncasecmp(line, "0x", 2) == 0)
            put_byte(sections->current, ' ');
        put_text(sections->current, line);
    }
    return true;
}

static bool read_sections(struct sections *sections, struct parsed_keys *parsed,
                          struct vusim_error *err)
{
    /* Beside a key that says what it is, other text is a title or another kind of key. */
    if (sections->writers[ROLE_PRIVATE].len > 0 || sections->writers[ROLE_PUBLIC].len > 0)
        sections->writers[ROLE_UNSAID].len = 0;
    bool any = false;
    for (enum key_role role = ROLE_UNSAID; role < ROLE_COUNT; role++) {
        struct writer *section = &sections->writers[role];
        if (section->len == 0)
            continue;
        any = true;
        if (section->overflow)
            return bad_input(err, "too long to be an X25519 or P-256 key");
        if (!read_value(writer_text(section), role, sections->profile, parsed, err))
            return false;
    }
    return any || bad_input(err, sections->labelled ? "not a key in hex, base64, PEM or DER"
                                                    : "there is no key: it is empty");
}

bool notation_read(const char *text, struct parsed_keys *parsed, struct vusim_error *err)
{
    if (strstr(text, pem_begin))
        return read_pem(text, parsed, err);
    char *copy = strdup(text);
    if (!copy)
        return out_of_memory(err);
    struct sections sections = {.current = &sections.writers[ROLE_UNSAID]};
    for (size_t role = 0; role < ROLE_COUNT; role++)
        sections.writers[role] = WRITER_ON(sections.text[role]);
    const bool read = sort_lines(copy, &sections, err) && read_sections(&sections, parsed, err);
    secret_wipe(copy, strlen(text));
    free(copy);
    WIPE(sections);
    return read;
}
