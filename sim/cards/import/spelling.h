/* The shapes that text takes on its way through editors, web pages and spreadsheets. */
#ifndef SIM_CARDS_IMPORT_SPELLING_H
#define SIM_CARDS_IMPORT_SPELLING_H

#include "base/bytes.h"

#define DECIMAL_DIGITS "0123456789"
#define HEX_DIGITS "0123456789abcdefABCDEF"
#define WORDS_FOR_ENCRYPTED "encrypted encryption enciphered ciphered"

static inline bool made_of(const char *text, const char *characters)
{
    return text[strspn(text, characters)] == '\0';
}

/* The length of the blank at `text`, no-break and zero-width spaces included; 0 for none. */
size_t blank_len(const char *text);
/* Cuts the blanks off both ends, in place. */
char *trim(char *text);
/* What follows `prefix`, which may be in any case; NULL if `text` does not start with it. */
const char *after_prefix(const char *text, const char *prefix);
/* Whether `word` is among `words`, which single spaces set apart, in any case. */
bool is_one_of(const char *word, const char *words);
/* Whether a run of letters and digits in `text` is one of them. */
bool has_word(const char *text, const char *words);
/* The same, but not in "not encrypted" or "Encrypted keys: no". A denial elsewhere, as in
 * "encrypted, do not share", does not count. */
bool affirms(const char *text, const char *words);
/* "no", "none", "000" and the like. */
bool starts_with_denial(const char *text);

/* How a spreadsheet has rewritten this number, or NULL. */
const char *number_damage(const char *text);

/* Whether it has `len` hex digits in a row. */
bool holds_hex_run(const char *text, size_t len);
/* Whether it has 128 bits or more in hex, however grouped, or is 128 bits in base64. */
bool holds_key(const char *text);
/* The algorithm that a core's algorithmId, which may be NULL, stands for. */
const char *algorithm_of_id(const char *id);

/* Makes blanks of no-break spaces, '_' of all else beyond ASCII, and a comment of the fence round a
 * pasted block. */
void make_plain(char *text);
/* Such a copy, up to any NUL; NULL if memory ran out. */
char *plain_copy(bytes_t content);
/* Wipes it too. NULL is allowed. */
void plain_copy_free(char *text, bytes_t content);

/* Takes the next line off the front of `rest`, without its indentation; false at the end. */
bool take_line(bytes_t *rest, bytes_t *line);

#endif
