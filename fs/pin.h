/* PINs and administrative keys, with their counters (TS 102 221 9.4, 9.5). */
#ifndef FS_PIN_H
#define FS_PIN_H

#include "fs/fs.h"
#include "fs/key_reference.h"

enum {
    PIN_LEN = 8, /* ASCII digits padded with FF; an ADM key is any 8 bytes */
    PIN_TRIES = 3,
    PUK_TRIES = 10,
};

struct pin_code {
    uint8_t value[PIN_LEN];
    uint8_t tries_left;
    uint8_t tries_max; /* up to 15; 0 in a PUK means that there is none */
};

struct pin {
    bool enabled;
    struct pin_code code, puk;
    bool replaced; /* disabled, with the universal PIN in its place (11.1.11.1) */
};

/* A key reference's place in a key_set; 0 if it is none of TS 102 221 table 9.3. */
key_set pin_bit(uint8_t reference);
bool pin_is_administrative(uint8_t reference);

/* An application's PIN, which the universal PIN may replace. */
static inline bool pin_is_of_application(uint8_t reference)
{
    return reference >= KEY_PIN1 && reference <= KEY_LAST_APPLICATION_PIN;
}

/* False if the card has no such key. The caller wipes `pin`. */
bool pin_read(const struct fs *fs, uint8_t reference, struct pin *pin);
sw_t pin_write(struct fs *fs, uint8_t reference, const struct pin *pin);

/* The first three are kept in card stores. */
enum pin_state {
    PIN_DISABLED = 0,
    PIN_ENABLED = 1,
    PIN_REPLACED = 2,
    PIN_ABSENT,
};

enum pin_state pin_state(const struct fs *fs, uint8_t reference);
/* Whether the card has the key, and has it disabled or replaced. */
bool pin_is_disabled(const struct fs *fs, uint8_t reference);
/* Verified or disabled; for a PIN that is replaced, whether the universal PIN is. */
bool pin_satisfied(const struct fs *fs, uint8_t reference, key_set verified);
/* Four to eight digits, padded with FF. */
bool pin_is_well_formed(const uint8_t value[PIN_LEN]);

#endif
