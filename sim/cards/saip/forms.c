#include "sim/cards/saip/forms.h"

#include <ctype.h>

#include "sim/cards/saip/schema.h"
#include "sim/codec/aka_values.h"

enum {
    /* SGP.22 2.5.3, 2.5.4 */
    TAG_PROTECTED_SEGMENT = 0x86,
    TAG_PROTECTED_KEYS = 0x87,
    TAG_BOUND_PACKAGE = 0xBF36,
    TAG_SECURE_CHANNEL_REQUEST = 0xBF23,

    SAMPLE_LEN = 256,
};

enum kind {
    KIND_OTHER,
    KIND_PLAIN,
    KIND_PROTECTED,
    KIND_BOUND,
};

static enum kind kind_of(bytes_t start)
{
    uint32_t tag = 0, inner = 0;
    size_t len = 0;
    if (!tlv_take_tag(&start, &tag) || !tlv_take_length(&start, &len))
        return KIND_OTHER;
    /* Segments are whole AES blocks and a MAC of 8 bytes. */
    if (tag == TAG_PROTECTED_SEGMENT || tag == TAG_PROTECTED_KEYS)
        return len > UINT8_MAX && len % 16 == 8 ? KIND_PROTECTED : KIND_OTHER;
    tlv_take_tag(&start, &inner);
    if (tag == TAG_BOUND_PACKAGE && inner == TAG_SECURE_CHANNEL_REQUEST)
        return KIND_BOUND;
    return tag == PE_HEADER && inner == HEADER_MAJOR && start.len > 0 && start.data[0] == 1
               ? KIND_PLAIN
               : KIND_OTHER;
}

/* A pipe may give too few bytes to tell by, but no UTF-8 starts with the header's tag. */
static bool is_binary(bytes_t start)
{
    return kind_of(start) != KIND_OTHER ||
           (start.len > 0 && start.len < 8 && start.data[0] == PE_HEADER);
}

bool form_decode(struct form *form, bytes_t piece, struct writer *out)
{
    if (form->coding == CODING_NONE) {
        put_bytes(out, piece);
        return true;
    }
    const bool hex = form->coding == CODING_HEX;
    for (size_t i = 0; i < piece.len; i++) {
        const uint8_t c = piece.data[i];
        if (isspace(c) || (hex && (c == ',' || c == ':')))
            continue;
        form->group[form->len++] = c;
        if (form->len < (hex ? 2 : 4))
            continue;
        const bytes_t group = bytes_at(form->group, form->len);
        const bool is_prefix = hex && form->group[0] == '0' && tolower(c) == 'x';
        if (!is_prefix && !(hex ? put_from_hex(out, group) : put_from_base64(out, group))) {
            form->len = 0;
            return false;
        }
        form->len = 0;
    }
    return true;
}

static enum kind kind_in(bytes_t head, enum coding coding)
{
    uint8_t buffer[SAMPLE_LEN];
    struct writer start = WRITER_ON(buffer);
    if (coding == CODING_NONE)
        return kind_of(head);
    const bool is_pure =
        form_decode(&(struct form){coding}, head, &start) || start.len + 3 > sizeof buffer;
    const enum kind kind = kind_of(writer_bytes(&start));
    /* A list may start with a number that looks like a segment's header. */
    return kind == KIND_PROTECTED && !is_pure ? KIND_OTHER : kind;
}

static bool contains(bytes_t text, const char *words)
{
    return text.len > 0 && memmem(text.data, text.len, words, strlen(words));
}

static const char *refusal_of(enum kind kind, bytes_t head)
{
    if (kind == KIND_BOUND || (kind == KIND_OTHER && contains(head, "\"boundProfilePackage\"")))
        return "a bound eSIM package, encrypted for one eUICC, which alone can open it; vusim "
               "reads "
               "the unprotected package (UPP)";
    if (kind == KIND_PROTECTED)
        return "a protected eSIM package, which is encrypted; vusim reads the unprotected package "
               "(UPP)";
    if (kind == KIND_OTHER && contains(head, "ProfileElement ::= header"))
        return "an eSIM package in ASN.1 value notation; vusim reads its DER encoding";
    if (bytes_start_with(head, bytes_of_text("LPA:1$")))
        return "an eSIM activation code, which only names a server; vusim downloads nothing, and "
               "reads the unprotected package (UPP)";
    return NULL;
}

bool form_recognise(struct text *text, bool *is_package, struct form *form, struct vusim_error *err)
{
    bytes_t head;
    text_allow_binary(text, is_binary);
    if (!text_head(text, &head, err))
        return false;
    enum kind kind = KIND_OTHER;
    for (enum coding coding = CODING_NONE; kind == KIND_OTHER && coding <= CODING_BASE64;
         coding++) {
        *form = (struct form){coding};
        kind = kind_in(head, coding);
    }
    const char *refusal = refusal_of(kind, head);
    *is_package = kind == KIND_PLAIN;
    return !refusal || bad_input(err, "%s: this is %s", text_name(text), refusal);
}
