/* Hex, numbers and names as people type them. Errors give the cause; the caller adds the place.
 * Hex is never quoted in an error, since it may be a key. */
#ifndef SIM_SUPPORT_PARSE_H
#define SIM_SUPPORT_PARSE_H

#include "base/writer.h"
#include "sim/support/error.h"

/* Appends hex in either case: packed, or in groups of whole bytes that are set apart by white
 * space, colons or commas and may each start with 0x. */
bool parse_hex(const char *text, struct writer *out, struct vusim_error *err);
/* The same, of exactly `len` bytes. */
bool parse_hex_exact(const char *text, uint8_t *out, size_t len, struct vusim_error *err);

/* Decimal (leading zeros change nothing), or hex after 0x. */
bool parse_number(const char *text, uint64_t min, uint64_t max, uint64_t *number,
                  struct vusim_error *err);

enum {
    SPREADSHEET_DIGITS = 15
};

/* Whether it is a number with only zeros past the digits that a spreadsheet keeps. */
bool is_like_rounded_number(const char *text);

/* What a message may repeat of a word: itself, unless it looks like a key in the wrong place. */
const char *quotable(const char *word);

/* Finds the name that a mistyped one most likely meant: offer each, then read `best`. */
struct suggestion {
    const char *typed;
    const char *best; /* NULL before the first offer */
    size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *name);

#endif
