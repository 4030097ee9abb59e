#include "sim/cards/import/encrypted_keys.h"

#include <stdio.h>

#include "base/secret.h"
#include "sim/cards/import/spelling.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

#define ONE_KEY_A_FILE "give each part of the list a file of its own"

enum {
    TITLE_MAX = 256
};

static const enum field key_fields[] = {FIELD_K, FIELD_OP, FIELD_OPC, FIELD_OP_OR_OPC};

static const char *past_marks(const char *text)
{
    while (*text && (blank_len(text) > 0 || strchr("_-:=#.*,;|", *text)))
        text += blank_len(text) > 0 ? blank_len(text) : 1;
    return text;
}

/* Vendors number their transport keys from 1, and write 0 for a list in clear. */
static bool names_a_key(const char *name)
{
    return name[0] && !starts_with_denial(name);
}

static void keep_name(char name[TRANSPORT_NAME_MAX], const char *text)
{
    struct writer w = writer_on(name, TRANSPORT_NAME_MAX);
    put_printable(&w, bytes_of_text(quotable(text)));
    writer_text(&w);
}

/* What follows "Transport key" or "Transport_key index:"; NULL if the title has no such words. */
static const char *after_transport_key(const char *title)
{
    static const char *const fillers[] = {"index", "id", "number", "nr"};
    const char *transport = strcasestr(title, "transport");
    const char *rest =
        transport ? after_prefix(past_marks(transport + strlen("transport")), "key") : NULL;
    for (size_t i = 0; rest && i < COUNT_OF(fillers); i++)
        if (after_prefix(past_marks(rest), fillers[i]))
            return past_marks(past_marks(rest) + strlen(fillers[i]));
    /* "No." may be a number's, or the answer. */
    const char *numbered = rest ? after_prefix(past_marks(rest), "no") : NULL;
    if (numbered && strspn(past_marks(numbered), DECIMAL_DIGITS) > 0)
        return past_marks(numbered);
    return rest ? past_marks(rest) : NULL;
}

struct title {
    enum {
        SAYS_NOTHING,
        SAYS_CLEAR,
        SAYS_ENCRYPTED
    } says;
    char name[TRANSPORT_NAME_MAX];
    const char *cipher;
};

static void judge_title(const char *text, struct title *title)
{
    const char *name = after_transport_key(text);
    const bool of_encryption = has_word(text, WORDS_FOR_ENCRYPTED);
    if (name || of_encryption || has_word(text, "cipher algorithm"))
        title->cipher = has_word(text, "3des des3 tdes tdea des")    ? "3des"
                        : has_word(text, "aes aes128 aes192 aes256") ? "aes"
                                                                     : NULL;
    if (name && *name) {
        const bool denied = !names_a_key(name) || strcasestr(text, "no transport");
        title->says = denied ? SAYS_CLEAR : SAYS_ENCRYPTED;
        keep_name(title->name, denied ? "" : name);
    } else if (of_encryption && (title->cipher || has_word(text, "k ki kis key keys yes true"))) {
        title->says = affirms(text, WORDS_FOR_ENCRYPTED) ? SAYS_ENCRYPTED : SAYS_CLEAR;
    }
    /* MILENAGE rests on AES, and headers name the card's algorithm too. */
    if (has_word(text, "milenage"))
        title->cipher = NULL;
}

static struct title read_title(const struct table *table)
{
    struct title title = {SAYS_NOTHING};
    struct layout header;
    char text[TITLE_MAX];
    struct writer w = WRITER_ON(text);
    for (size_t column = 0; column < table->filled; column++)
        put_format(&w, "%s%.100s", column > 0 ? " " : "", table_cell(table, column));
    writer_text(&w);
    if (!after_prefix(text, "var_") && !(layout_from_header(&header, table) && header.known > 1))
        judge_title(text, &title);
    WIPE(text);
    return title;
}

/* The rows above the header, and the first card's transport key if that has a column. */
static void read_head(struct encryption *e, struct table *table, const struct layout *layout)
{
    struct vusim_error ignored; /* it is met again when the list is read */
    while (table_next(table, &ignored) == NEXT_ITEM) {
        if (table->row > layout->header_rows && !row_is_comment(layout, table) &&
            row_is_card(layout, table)) {
            const char *name = table_cell(table, layout->columns[FIELD_TRANSPORT_KEY]);
            if (names_a_key(name)) {
                keep_name(e->name, name);
                e->line = table->line;
            }
            return;
        }
        const struct title title = read_title(table);
        e->cipher = title.cipher ? title.cipher : e->cipher;
        if (title.says == SAYS_ENCRYPTED && !e->name[0]) {
            memcpy(e->name, title.name, sizeof e->name);
            e->line = table->line;
        }
    }
}

/* Gives the labels of the encrypted columns that are to be read. */
static void choose_columns(struct encryption *e, const struct layout *layout,
                           const struct file_context *context, struct writer *labels)
{
    for (size_t i = 0; i < COUNT_OF(key_fields); i++) {
        const enum field field = key_fields[i];
        e->is_encrypted[field] = layout->columns[field] != COLUMN_NONE && !context->is_set[field] &&
                                 (layout->is_encrypted[field] || (field == FIELD_K && e->line > 0));
        if (e->is_encrypted[field])
            put_format(labels, "%s%s", labels->len > 0 ? " and " : "", layout->labels[field]);
    }
}

static void remark(const struct encryption *e, const char *file, const char *labels,
                   const struct layout *layout, note_sink *notes)
{
    note(notes,
         "%s: decrypting %s with %s%s; a wrong transport key or cipher gives wrong keys without "
         "an error",
         file, labels, transport_key_cipher(&e->key),
         e->key.cipher_is_assumed ? " (aes: or 3des: before the key chooses the cipher)" : "");
    for (size_t i = 1; i < COUNT_OF(key_fields); i++)
        if (layout->columns[key_fields[i]] != COLUMN_NONE && !layout->is_encrypted[key_fields[i]])
            note(notes,
                 "%s: %s is read as it stands; if it is encrypted too, put an e before its name",
                 file, layout->labels[key_fields[i]]);
}

bool encryption_start(struct encryption *encryption, const char *file, bytes_t head,
                      struct table *table, const struct layout *layout,
                      const struct file_context *context, struct vusim_error *err)
{
    struct encryption *e = encryption;
    struct text *text = text_from_bytes(file, head, err);
    if (!text)
        return false;
    table_start(table, text, layout->separator);
    read_head(e, table, layout);
    text_close(text);

    char labels[COUNT_OF(key_fields) * (LABEL_MAX + 8)];
    struct writer w = WRITER_ON(labels);
    choose_columns(e, layout, context, &w);
    const char *given = context->request->transport_key;
    if (!writer_text(&w)[0])
        return !given || context->is_set[FIELD_K] ||
               bad_input(err,
                         "%s: --transport-key is given, but the file marks no column as "
                         "encrypted; name each one that is eKi, eOP or eOPc",
                         file);
    if (!given)
        return bad_input(err,
                         "%s:%zu: the keys in %s are encrypted under %s%s; give that key with "
                         "--transport-key KEY",
                         file, e->line > 0 ? e->line : layout->problem_line, labels,
                         e->name[0] ? "transport key " : "a transport key", e->name);
    if (!transport_key_load(given, e->cipher, &e->key, err))
        return false;
    remark(e, file, labels, layout, context->request->notes);
    return true;
}

bool encryption_check_row(const struct encryption *encryption, const struct table *table,
                          struct vusim_error *err)
{
    const struct title title = read_title(table);
    const bool same =
        title.says == SAYS_CLEAR
            ? encryption->line == 0
            : encryption->line > 0 && (!title.name[0] || strcmp(title.name, encryption->name) == 0);
    return title.says == SAYS_NOTHING || same ||
           bad_input(err,
                     "%s:%zu: this says otherwise than the file's start about the transport "
                     "key; " ONE_KEY_A_FILE,
                     text_name(table->text), table->line);
}

static bool decrypt_field(struct encryption *e, struct subscriber *subscriber, enum field field,
                          struct vusim_error *err)
{
    char hex[VALUE_MAX];
    if (!value_read(subscriber, field, hex, err))
        return false;
    struct aka_value value = {.len = (uint8_t)(strlen(hex) / 2)};
    const bool ok =
        parse_hex_exact(hex, value.data, value.len, err) &&
        (transport_key_decrypt(&e->key, &value) ||
         environment_failed(err, "mbedTLS cannot run %s", transport_key_cipher(&e->key)));
    struct writer w = WRITER_ON(e->plain[field]);
    put_hex(&w, aka_bytes(&value), HEX_LOWER);
    subscriber->values[field].text = writer_text(&w);
    subscriber->values[field].is_text = true;
    WIPE(value);
    return ok;
}

static bool check_name(const struct encryption *e, const struct subscriber *subscriber,
                       struct vusim_error *err)
{
    char name[TRANSPORT_NAME_MAX];
    const char *text = subscriber->values[FIELD_TRANSPORT_KEY].text;
    if (!text || !text[0])
        return true;
    keep_name(name, names_a_key(text) ? text : "");
    return strcmp(name, e->name) == 0 ||
           bad_value(subscriber, FIELD_TRANSPORT_KEY, err,
                     "not the first card's transport key; " ONE_KEY_A_FILE);
}

bool encryption_decrypt(struct encryption *encryption, struct subscriber *subscriber,
                        struct vusim_error *err)
{
    if (!check_name(encryption, subscriber, err))
        return false;
    for (size_t i = 0; i < COUNT_OF(key_fields); i++)
        if (encryption->is_encrypted[key_fields[i]] && value_given(subscriber, key_fields[i]) &&
            !decrypt_field(encryption, subscriber, key_fields[i], err))
            return false;
    return true;
}
