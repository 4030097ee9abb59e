/* Shorthand for writing codings. After its listed arguments, each takes any members of struct
 * field. A size of REST is all that the later fields leave. */
#ifndef FS_FIELDS_NOTATION_H
#define FS_FIELDS_NOTATION_H

#include "fs/fields/codings.h"

// clang-format off
#define REST 0
#define REQUIRED .required = true
#define OPTIONAL .optional = true
#define OF(...) .parts = (const struct ef_field[]){__VA_ARGS__, {.kind = EF_END}}

/* (name, OF(...)) */
#define GROUP(...) {.kind = EF_GROUP, .name = __VA_ARGS__}
#define LIST(...) {.kind = EF_LIST, .name = __VA_ARGS__}
/* (parts): a coding that is a map, or a list's entry that is one */
#define MAP(...) GROUP(NULL, OF(__VA_ARGS__))
#define TAGGED_MAP(tag_, ...) GROUP(NULL, .tag = (tag_), OF(__VA_ARGS__))

/* (name, size) */
#define NUMBER(name_, ...) {.kind = EF_NUMBER, .name = (name_), .size = __VA_ARGS__}
#define SET(name_, ...) {.kind = EF_SET, .name = (name_), .initial = 1, .size = __VA_ARGS__}
#define HEX(name_, ...) {.kind = EF_HEX, .name = (name_), .initial = 0xFF, .size = __VA_ARGS__}
#define ZEROED_HEX(name_, ...) {.kind = EF_HEX, .name = (name_), .size = __VA_ARGS__}
#define STRING(form_, name_, ...) {.kind = EF_STRING, .form = (form_), .name = (name_), .size = __VA_ARGS__}
#define DIGITS(name_, ...) STRING(AS_DIGITS, name_, __VA_ARGS__)

/* (name, names), in one byte */
#define CHOICE(name_, ...) NUMBER(name_, 1, .names = __VA_ARGS__)

/* (name) */
#define BYTE(...) {.kind = EF_NUMBER, .size = 1, .name = __VA_ARGS__}
#define RECORD_NUMBER(...) BYTE(__VA_ARGS__, .nullable = true)
#define BOOLEAN(...) {.kind = EF_FLAG, .size = 1, .name = __VA_ARGS__}
#define MARKER(...) {.kind = EF_FLAG, .name = __VA_ARGS__}
#define STRING_OF(form_, size_, ...) {.kind = EF_STRING, .form = (form_), .size = (size_), .name = __VA_ARGS__}
#define TEXT(...) STRING_OF(AS_PLAIN, REST, __VA_ARGS__)
#define ALPHA(...) STRING_OF(AS_ALPHA, REST, __VA_ARGS__)
#define PLMN(...) STRING_OF(AS_PLMN, 3, __VA_ARGS__)
#define PLMN_PATTERN(...) STRING_OF(AS_PLMN_PATTERN, 3, __VA_ARGS__)
#define DIALLING(...) STRING_OF(AS_DIALLING, 12, __VA_ARGS__)

/* (name, tag): an object whose value another specification codes */
#define OBJECT(name_, ...) HEX(name_, REST, .tag = __VA_ARGS__)
/* Any objects that follow the known ones. */
#define OTHER_OBJECTS HEX("other", REST, .form = AS_OBJECTS)

/* (size, default, parts), where the parts are BIT(name, mask) and PART(name, mask) */
#define NAMED_BITS(rest, size_, initial_, ...) {.kind = EF_BITS, .name = (rest), .size = (size_), .initial = (initial_), .reserved = true, OF(__VA_ARGS__)}
#define BITS(...) NAMED_BITS("rfu_bits", __VA_ARGS__)
#define BIT(name_, mask_) {.kind = EF_FLAG, .name = (name_), .mask = (mask_)}
#define PART(name_, ...) {.kind = EF_NUMBER, .name = (name_), .mask = __VA_ARGS__}

/* (size, the byte that usually fills them) */
#define RFU(size_, fill) {.kind = EF_HEX, .name = "rfu", .size = (size_), .initial = (fill), .reserved = true}
#define INDICATORS {.kind = EF_INDICATORS, .size = 1}
// clang-format on

#endif
