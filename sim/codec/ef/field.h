/* What both directions need to know of a field. */
#ifndef SIM_CODEC_EF_FIELD_H
#define SIM_CODEC_EF_FIELD_H

#include "base/writer.h"
#include "fs/fields/field.h"

/* The key of {blank: true}, which stands for nothing but FF. */
#define KEY_BLANK "blank"

/* Whether a tag or a prefix says where it ends. */
static inline bool field_is_framed(const struct ef_field *field)
{
    return field->tag != 0 || field->prefix != PREFIX_NONE;
}

/* Of a group's member: whether its own members take its place in the value. */
static inline bool field_is_inline(const struct ef_field *field)
{
    return field->kind == EF_BITS || (field->kind == EF_GROUP && !field->name);
}

/* The bytes that it always takes; 0 if they vary. */
size_t field_fixed_size(const struct ef_field *field);

/* A number's bytes, in the field's order. */
uint64_t field_number(const struct ef_field *field, bytes_t bytes);
void put_field_number(struct writer *w, const struct ef_field *field, uint64_t number);

/* The bits under `mask` as a number, and back. They need not be neighbours. */
uint64_t bits_extract(uint64_t bits, uint64_t mask);
uint64_t bits_deposit(uint64_t number, uint64_t mask);
/* The bits of a EF_BITS that none of its parts has. */
uint64_t bits_unclaimed(const struct ef_field *field);

/* A walk through a field's `names`, which may be NULL. */
struct field_name {
    const char *rest;
    bytes_t text;
    uint64_t number;
};

static inline struct field_name field_names(const struct ef_field *field)
{
    return (struct field_name){.rest = field->names, .number = UINT64_MAX};
}

bool field_next_name(struct field_name *name);
/* "a, b or c" */
void put_field_names(struct writer *w, const struct ef_field *field);

#endif
