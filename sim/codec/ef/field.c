#include "sim/codec/ef/field.h"

#include <stdlib.h>

size_t field_fixed_size(const struct ef_field *field)
{
    if (field_is_framed(field) || field->optional)
        return 0;
    size_t size = field->size;
    for (const struct ef_field *part = field->parts; field->kind == EF_GROUP && part->kind;
         part++) {
        if (field_fixed_size(part) == 0)
            return 0;
        size += field_fixed_size(part);
    }
    return size;
}

uint64_t field_number(const struct ef_field *field, bytes_t bytes)
{
    uint64_t number = 0;
    for (size_t i = 0; i < bytes.len; i++)
        number = number << 8 | bytes.data[field->reversed ? bytes.len - 1 - i : i];
    return number;
}

void put_field_number(struct writer *w, const struct ef_field *field, uint64_t number)
{
    for (size_t i = 0; i < field->size; i++)
        put_byte(w, (uint8_t)(number >> 8 * (field->reversed ? i : field->size - 1 - i)));
}

uint64_t bits_extract(uint64_t bits, uint64_t mask)
{
    uint64_t number = 0;
    for (uint64_t place = 1; mask != 0; mask &= mask - 1, place <<= 1)
        number |= bits & mask & -mask ? place : 0;
    return number;
}

uint64_t bits_deposit(uint64_t number, uint64_t mask)
{
    uint64_t bits = 0;
    for (; mask != 0; mask &= mask - 1, number >>= 1)
        bits |= number & 1 ? mask & -mask : 0;
    return bits;
}

uint64_t bits_unclaimed(const struct ef_field *field)
{
    uint64_t mask = (UINT64_C(1) << 8 * field->size) - 1;
    for (const struct ef_field *part = field->parts; part->kind; part++)
        mask &= ~(uint64_t)part->mask;
    return mask;
}

bool field_next_name(struct field_name *name)
{
    const char *at = name->rest;
    if (!at || !*at)
        return false;
    name->number++;
    if (at[strcspn(at, "=|")] == '=') {
        name->number = strtoul(at, NULL, 16);
        at += strcspn(at, "=") + 1;
    }
    name->text = bytes_at(at, strcspn(at, "|"));
    name->rest = at + name->text.len + (at[name->text.len] == '|');
    return true;
}

void put_field_names(struct writer *w, const struct ef_field *field)
{
    const size_t start = w->len;
    for (struct field_name name = field_names(field); field_next_name(&name);) {
        put_text(w, w->len == start ? "" : *name.rest ? ", " : " or ");
        put_bytes(w, name.text);
    }
}
