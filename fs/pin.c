#include "fs/pin.h"

#include "base/secret.h"
#include "base/writer.h"
#include "fs/vault.h"

/* In the vault: the state, then value, tries left and most tries, for the PIN and for its PUK. */
enum {
    CODE_LEN = PIN_LEN + 2,
    STORED_LEN = 1 + 2 * CODE_LEN,
};

key_set pin_bit(uint8_t reference)
{
    const unsigned number = reference & 0x7FU;
    if (reference == KEY_UNIVERSAL_PIN)
        return 1;
    if (number == 0 || number == 9 || number > 0x0E)
        return 0;
    return (key_set)1 << (number + (reference & 0x80 ? 16 : 0));
}

bool pin_is_administrative(uint8_t reference)
{
    return pin_bit(reference) != 0 && (reference & 0x0F) >= KEY_ADM1;
}

static bytes_t stored(const struct fs *fs, uint8_t reference)
{
    const bytes_t entry = vault_get(fs, VAULT_PIN + reference);
    return entry.len == STORED_LEN ? entry : NO_BYTES;
}

enum pin_state pin_state(const struct fs *fs, uint8_t reference)
{
    const bytes_t entry = stored(fs, reference);
    if (entry.len == 0)
        return PIN_ABSENT;
    if (entry.data[0] == PIN_REPLACED && pin_is_of_application(reference))
        return PIN_REPLACED;
    return entry.data[0] == PIN_DISABLED ? PIN_DISABLED : PIN_ENABLED;
}

static void take_code(const uint8_t *at, struct pin_code *code)
{
    memcpy(code->value, at, PIN_LEN);
    code->tries_left = at[PIN_LEN] & 0x0F;
    code->tries_max = at[PIN_LEN + 1] & 0x0F;
}

bool pin_read(const struct fs *fs, uint8_t reference, struct pin *pin)
{
    const bytes_t entry = stored(fs, reference);
    if (entry.len == 0)
        return false;
    const enum pin_state state = pin_state(fs, reference);
    pin->enabled = state == PIN_ENABLED;
    pin->replaced = state == PIN_REPLACED;
    take_code(entry.data + 1, &pin->code);
    take_code(entry.data + 1 + CODE_LEN, &pin->puk);
    return true;
}

static void put_code(struct writer *w, const struct pin_code *code)
{
    put_bytes(w, BYTES_OF(code->value));
    put_byte(w, code->tries_left);
    put_byte(w, code->tries_max);
}

sw_t pin_write(struct fs *fs, uint8_t reference, const struct pin *pin)
{
    if (pin_bit(reference) == 0)
        return SW_DATA_NOT_FOUND;
    uint8_t entry[STORED_LEN];
    struct writer w = WRITER_ON(entry);
    put_byte(&w, pin->enabled ? PIN_ENABLED : pin->replaced ? PIN_REPLACED : PIN_DISABLED);
    put_code(&w, &pin->code);
    put_code(&w, &pin->puk);
    const sw_t sw = vault_set(fs, VAULT_PIN + reference, writer_bytes(&w));
    WIPE(entry);
    return sw;
}

bool pin_is_disabled(const struct fs *fs, uint8_t reference)
{
    const enum pin_state state = pin_state(fs, reference);
    return state == PIN_DISABLED || state == PIN_REPLACED;
}

bool pin_satisfied(const struct fs *fs, uint8_t reference, key_set verified)
{
    if (verified & KEYS_ALONE)
        return (verified & pin_bit(reference)) != 0;
    const enum pin_state state = pin_state(fs, reference);
    if (state == PIN_REPLACED)
        return pin_satisfied(fs, KEY_UNIVERSAL_PIN, verified);
    return state == PIN_DISABLED || (verified & pin_bit(reference)) != 0;
}

bool pin_is_well_formed(const uint8_t value[PIN_LEN])
{
    size_t digits = 0;
    while (digits < PIN_LEN && value[digits] >= '0' && value[digits] <= '9')
        digits++;
    return digits >= 4 && bytes_all(bytes_at(value + digits, PIN_LEN - digits), 0xFF);
}
