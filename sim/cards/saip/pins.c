/* PE-PINCodes and PE-PUKCodes. */
#include "sim/cards/saip/package.h"

#include "base/secret.h"

enum {
    /* In the choice of PE-PINCodes */
    PINS_OWN = 0xA0,
    PINS_SHARED = 0x81,

    CODE_REFERENCE = 0x80,
    CODE_VALUE = 0x81,
    PIN_PUK = 0x82,
    PIN_ATTRIBUTES = 0x83,
    PIN_COUNTER = 0x84, /* the most tries in the high nibble, those left in the low one */
    PUK_COUNTER = 0x82,

    PIN_IS_ENABLED = 0x01,
    PIN_MAY_CHANGE = 0x02,
    PIN_MAY_BE_DISABLED = 0x04,
    USUAL_ATTRIBUTES = 0x07,
    USUAL_PIN_COUNTER = 0x33,
    USUAL_PUK_COUNTER = 0xAA,
    LOCAL_REFERENCE = 0x80,
};

static bool is_local(uint8_t reference)
{
    return reference & LOCAL_REFERENCE && !pin_is_administrative(reference);
}

static bool read_code(bytes_t fields, uint32_t counter_tag, unsigned counter, struct pin_code *code)
{
    const bytes_t value = der_value(fields, CODE_VALUE);
    if (value.len != PIN_LEN || !der_number(fields, counter_tag, UINT8_MAX, &counter))
        return false;
    bytes_copy(code->value, value);
    code->tries_max = (uint8_t)(counter >> 4);
    code->tries_left = (uint8_t)min_size(counter & 0x0F, code->tries_max);
    return true;
}

static bool read_reference(const struct package_reader *r, bytes_t fields, unsigned *reference)
{
    *reference = 0;
    if (!der_number(fields, CODE_REFERENCE, UINT8_MAX, reference) || *reference == 0)
        return bad_package(r, "a key reference is not from 1 to 255");
    return der_value(fields, CODE_VALUE).len == PIN_LEN ||
           bad_package(r, "the code with the reference %02X is not %d bytes", *reference, PIN_LEN);
}

/* A package may give each DF its own local PINs, and a card has one of each: the USIM's. */
bool read_pins(struct package_reader *r, bytes_t fields)
{
    const struct file *usim = catalog_directory(r->fs, DIR_USIM);
    const bool of_usim = usim && r->pin_scope == usim->id;
    bytes_t list = der_value(der_value(fields, ELEMENT_LIST), PINS_OWN);
    for (struct tlv item; tlv_next(&list, &item) == TLV_FOUND;) {
        unsigned reference = 0;
        if (!read_reference(r, item.value, &reference))
            return false;
        if (pin_bit((uint8_t)reference) == 0) {
            char what[64];
            snprintf(what, sizeof what, "the PIN %02X, a reference that TS 102 221 lacks",
                     reference);
            package_pass_over(r, what, NO_BYTES);
            continue;
        }
        struct package_pin *pin = &r->pins[reference];
        if (r->pin_scope == FILE_NONE && is_local((uint8_t)reference))
            continue;
        if (pin->fields.len > 0 &&
            !secret_equal(der_value(pin->fields, CODE_VALUE), der_value(item.value, CODE_VALUE)))
            r->differing_pins |= pin_bit((uint8_t)reference);
        if (pin->fields.len == 0 || (of_usim && !pin->of_usim))
            *pin = (struct package_pin){item.value, of_usim};
    }
    return true;
}

bool read_puks(struct package_reader *r, bytes_t fields)
{
    bytes_t list = der_value(fields, ELEMENT_LIST);
    for (struct tlv item; tlv_next(&list, &item) == TLV_FOUND;) {
        unsigned reference = 0;
        if (!read_reference(r, item.value, &reference))
            return false;
        if (r->puks[reference].len > 0)
            return bad_package(r, "the PUK %02X is given twice", reference);
        r->puks[reference] = item.value;
    }
    return true;
}

static bool finish_pin(struct package_reader *r, uint8_t reference, struct pin *pin)
{
    const bytes_t fields = r->pins[reference].fields;
    unsigned attributes = USUAL_ATTRIBUTES, puk = 0;
    if (!read_code(fields, PIN_COUNTER, USUAL_PIN_COUNTER, &pin->code) ||
        !der_number(fields, PIN_ATTRIBUTES, UINT8_MAX, &attributes) ||
        !der_number(fields, PIN_PUK, UINT8_MAX, &puk))
        return bad_package(r, "the PIN %02X has a number that is not from 0 to 255", reference);
    if (puk != 0 && !read_code(r->puks[puk], PUK_COUNTER, USUAL_PUK_COUNTER, &pin->puk))
        return bad_package(r, "the PIN %02X names the PUK %02X, which is missing or damaged",
                           reference, puk);
    pin->enabled = attributes & PIN_IS_ENABLED;
    if (r->differing_pins & pin_bit(reference))
        note(r->notes, "warning: %s: the PIN %02X differs from DF to DF; the card has one, %s",
             r->name, reference, r->pins[reference].of_usim ? "the USIM's" : "the first");
    return package_check(r, pin_write(r->fs, reference, pin));
}

bool finish_pins(struct package_reader *r)
{
    bool ok = true;
    for (size_t reference = 0; ok && reference < COUNT_OF(r->pins); reference++) {
        struct pin pin = {0};
        ok = r->pins[reference].fields.len == 0 || finish_pin(r, (uint8_t)reference, &pin);
        WIPE(pin);
    }
    return ok;
}

bool package_has_pin(const struct fs *fs, uint8_t reference)
{
    return reference != KEY_UNIVERSAL_PIN && pin_bit(reference) != 0 &&
           pin_state(fs, reference) != PIN_ABSENT;
}

static bool has_puk(uint8_t reference, const struct pin *pin)
{
    return pin->puk.tries_max > 0 && !pin_is_administrative(reference);
}

/* DER leaves out what equals its default. */
static void put_unless(struct writer *w, uint32_t tag, unsigned number, unsigned usual)
{
    if (number != usual)
        der_put_number(w, tag, (uint16_t)number);
}

static void put_code(struct writer *w, uint8_t reference, const struct pin *pin, bool puk)
{
    const struct pin_code *code = puk ? &pin->puk : &pin->code;
    const unsigned counter = (unsigned)code->tries_max << 4 | code->tries_left;
    const size_t item = tlv_open(w, DER_SEQUENCE);
    der_put_number(w, CODE_REFERENCE, reference);
    tlv_put(w, CODE_VALUE, BYTES_OF(code->value));
    if (puk) {
        put_unless(w, PUK_COUNTER, counter, USUAL_PUK_COUNTER);
    } else {
        /* A PIN that the universal one replaces must not come to guard nothing. */
        const unsigned attributes = PIN_MAY_CHANGE |
                                    (pin->enabled || pin->replaced ? PIN_IS_ENABLED : 0) |
                                    (pin_is_administrative(reference) ? 0 : PIN_MAY_BE_DISABLED);
        put_unless(w, PIN_PUK, has_puk(reference, pin) ? reference : 0, 0);
        put_unless(w, PIN_ATTRIBUTES, attributes, USUAL_ATTRIBUTES);
        put_unless(w, PIN_COUNTER, counter, USUAL_PIN_COUNTER);
    }
    tlv_close(w, item);
}

enum code_kind {
    ALL_PUKS,
    GLOBAL_PINS,
    LOCAL_PINS,
};

/* Only counts them if `w` is NULL. */
static size_t put_codes(struct writer *w, const struct fs *fs, enum code_kind kind)
{
    size_t count = 0;
    struct pin pin;
    for (uint8_t reference = 1; reference < UINT8_MAX; reference++) {
        if (!package_has_pin(fs, reference) || !pin_read(fs, reference, &pin) ||
            (kind == ALL_PUKS ? !has_puk(reference, &pin)
                              : is_local(reference) != (kind == LOCAL_PINS)))
            continue;
        if (w)
            put_code(w, reference, &pin, kind == ALL_PUKS);
        count++;
    }
    WIPE(pin);
    return count;
}

static void write_codes(struct package_writer *w, enum code_kind kind)
{
    if (put_codes(NULL, w->fs, kind) == 0)
        return;
    const size_t element = package_open_element(w, kind == ALL_PUKS ? PE_PUKS : PE_PINS);
    const size_t list = tlv_open(&w->out, ELEMENT_LIST);
    const size_t own = kind == ALL_PUKS ? 0 : tlv_open(&w->out, PINS_OWN);
    put_codes(&w->out, w->fs, kind);
    if (kind != ALL_PUKS)
        tlv_close(&w->out, own);
    tlv_close(&w->out, list);
    tlv_close(&w->out, element);
}

void write_global_pins(struct package_writer *w)
{
    write_codes(w, ALL_PUKS);
    write_codes(w, GLOBAL_PINS);
}

bool write_local_pins(struct package_writer *w, const struct file *df)
{
    const struct file *usim = catalog_directory(w->fs, DIR_USIM);
    if (!usim || usim->id == df->id) {
        write_codes(w, LOCAL_PINS);
        return true;
    }
    if (put_codes(NULL, w->fs, LOCAL_PINS) == 0)
        return true;
    const size_t element = package_open_element(w, PE_PINS);
    const size_t choice = tlv_open(&w->out, ELEMENT_LIST);
    const bool ok = put_package_path(w, PINS_SHARED, usim);
    tlv_close(&w->out, choice);
    tlv_close(&w->out, element);
    return ok;
}
