#include "fs/fcp.h"

#include "apdu/tlv.h"
#include "fs/key_reference.h"

/* File descriptor bytes without the shareable bit (11.1.1.4.3). */
static const uint8_t descriptors[] = {
    [FILE_DF] = 0x38,     [FILE_TRANSPARENT] = 0x01, [FILE_LINEAR] = 0x02,
    [FILE_CYCLIC] = 0x06, [FILE_BER_TLV] = 0x39,
};

enum {
    SHAREABLE = 0x40,
    INTERNAL_EF = 0x08,
    DATA_CODING = 0x21,
    AID_MIN = 5,
    PRIVATE_CLASS = 0xC0, /* in a tag's first byte */
};

/* 11.1.1.3 */
static const uint8_t order[] = {
    TAG_DESCRIPTOR,      TAG_FID,          TAG_DF_NAME,       TAG_PROPRIETARY, TAG_LIFE_CYCLE,
    TAG_RULE_REFERENCED, TAG_RULE_COMPACT, TAG_RULE_EXPANDED, TAG_PIN_STATUS,  TAG_FILE_SIZE,
    TAG_TOTAL_SIZE,      TAG_SFI,
};

static bool type_of(uint8_t descriptor, enum file_type *type)
{
    const unsigned bare = descriptor & ~(unsigned)SHAREABLE;
    for (size_t i = 0; i < COUNT_OF(descriptors); i++) {
        *type = (enum file_type)i;
        if (bare == descriptors[i] || bare == (descriptors[i] | INTERNAL_EF))
            return true;
    }
    return false;
}

bytes_t fcp_value(bytes_t fcp, enum fcp_tag tag)
{
    bytes_t objects = NO_BYTES;
    bytes_t value = NO_BYTES;
    tlv_find(fcp, TAG_FCP, &objects);
    tlv_find(objects, tag, &value);
    return value;
}

bytes_t fcp_proprietary(bytes_t fcp, enum proprietary_tag tag)
{
    bytes_t value = NO_BYTES;
    tlv_find(fcp_value(fcp, TAG_PROPRIETARY), tag, &value);
    return value;
}

/* A BER-TLV file's size is its present use; its capacity is here (11.1.1.4.6). */
static size_t reserved_size(bytes_t fcp)
{
    bytes_t size = fcp_proprietary(fcp, TAG_MAXIMUM_SIZE);
    if (size.len == 0)
        size = fcp_proprietary(fcp, TAG_RESERVED_SIZE);
    return bytes_number(size) < FILE_SIZE_MAX ? (size_t)bytes_number(size) : FILE_SIZE_MAX;
}

static const char *parse_shape(bytes_t objects, struct file *file, size_t *size)
{
    bytes_t descriptor;
    if (!tlv_find(objects, TAG_DESCRIPTOR, &descriptor) || descriptor.len == 0 ||
        !type_of(descriptor.data[0], &file->type))
        return "the FCP has no known file descriptor (tag 82)";
    *size = 0;
    file->exclusive = !(descriptor.data[0] & SHAREABLE);
    if (file->type == FILE_DF)
        return NULL;

    bytes_t stated = NO_BYTES;
    const bool has_size = tlv_find(objects, TAG_FILE_SIZE, &stated);
    if (stated.len > 4 || bytes_number(stated) > FILE_SIZE_MAX)
        return "the file is larger than 65535 bytes";
    *size = (size_t)bytes_number(stated);
    if (file->type == FILE_BER_TLV && reserved_size(file->fcp) > *size)
        *size = reserved_size(file->fcp);
    if (!file_has_records(file))
        return has_size || file->type == FILE_BER_TLV ? NULL : "the FCP has no file size (tag 80)";

    const size_t record_len = (size_t)bytes_number(bytes_slice(descriptor, 2, 2));
    if (descriptor.len < 4 || record_len == 0 || record_len > 255)
        return "the record length is not from 1 to 255";
    /* CREATE FILE gives the size and leaves the count out (TS 102 222 6.3.2.2.2). */
    if (descriptor.len > 4)
        *size = record_len * descriptor.data[4];
    if (*size == 0 || *size % record_len != 0 || *size / record_len > 255)
        return "the file does not hold from 1 to 255 whole records";
    file->record_len = (uint8_t)record_len;
    return NULL;
}

static const char *parse_object(const struct tlv *tlv, struct file *file, bool *has_sfi)
{
    const bytes_t value = tlv->value;
    switch (tlv->tag) {
    case TAG_FID:
        file->fid = (uint16_t)bytes_number(value);
        return value.len == 2 ? NULL : "the file identifier (tag 83) is not two bytes";
    case TAG_DF_NAME:
        file->aid = value;
        return value.len >= AID_MIN && value.len <= AID_MAX ? NULL : "the AID is not 5 to 16 bytes";
    case TAG_SFI:
        *has_sfi = true;
        file->sfi = (uint8_t)bytes_number(value) >> 3;
        return value.len <= 1 ? NULL : "the SFI (tag 88) is longer than a byte";
    case TAG_PROPRIETARY: {
        bytes_t special;
        file->usable_when_deactivated = tlv_find(value, TAG_SPECIAL_INFORMATION, &special) &&
                                        special.len == 1 &&
                                        special.data[0] & USABLE_WHEN_DEACTIVATED;
        return NULL;
    }
    case TAG_LIFE_CYCLE:
        file->life_cycle = (uint8_t)bytes_number(value);
        return value.len == 1 ? NULL : "the life cycle status (tag 8A) is not one byte";
    case TAG_RULE_REFERENCED:
    case TAG_RULE_COMPACT:
    case TAG_RULE_EXPANDED:
        file->rule_tag = (uint8_t)tlv->tag;
        file->rule = value;
        return NULL;
    default:
        return NULL;
    }
}

/* A repeated tag would let the FCP say two things. */
static const char *parse_objects(bytes_t objects, struct file *file, bool *has_sfi)
{
    while (objects.len > 0) {
        struct tlv tlv;
        bytes_t again;
        if (tlv_next(&objects, &tlv) != TLV_FOUND)
            return "an object in the FCP is cut short";
        if (tlv_find(objects, tlv.tag, &again))
            return "a tag stands twice in the FCP";
        const char *problem = parse_object(&tlv, file, has_sfi);
        if (problem)
            return problem;
    }
    return NULL;
}

const char *fcp_parse(bytes_t fcp, struct file *file, size_t *size)
{
    *file = (struct file){.fid = FID_NONE, .life_cycle = LIFE_ACTIVATED, .fcp = fcp};
    struct tlv template;
    if (fcp.len > FCP_MAX || tlv_next(&fcp, &template) != TLV_FOUND || template.tag != TAG_FCP ||
        fcp.len > 0)
        return "the FCP is not one object with tag 62, of at most 256 bytes";
    bool has_sfi = false;
    const char *problem = parse_objects(template.value, file, &has_sfi);
    if (!problem)
        problem = parse_shape(template.value, file, size);
    if (problem)
        return problem;

    if (file->aid.len > 0 && file->type != FILE_DF)
        return "only a DF can have an AID";
    if (file->fid == FID_NONE && file->aid.len == 0)
        return "the FCP has no file identifier (tag 83)";
    if (!has_sfi) /* 11.1.1.4.8 */
        file->sfi = file->fid & 0x1F;
    if (file->type == FILE_DF || file->sfi == 0x1F)
        file->sfi = 0;
    return NULL;
}

static void put_descriptor(struct writer *w, uint8_t kind, const struct file *file, size_t size)
{
    put_byte(w, kind);
    put_byte(w, DATA_CODING);
    if (file_has_records(file)) {
        put_number(w, 2, file->record_len);
        put_byte(w, (uint8_t)(file->record_len > 0 ? size / file->record_len : 0));
    }
}

/* The bitmap is filled in as the FCP leaves the card. */
static void put_pin_status(struct writer *w)
{
    static const uint8_t keys[] = {KEY_PIN1, KEY_PIN2, KEY_ADM1};
    const size_t status = tlv_open(w, TAG_PIN_STATUS);
    tlv_put_number(w, TAG_PIN_BITMAP, 1, 0xE0);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        tlv_put_number(w, TAG_KEY_REFERENCE, 1, keys[i]);
    tlv_close(w, status);
}

void fcp_put(struct writer *w, const struct file *file, size_t size)
{
    /* Clock stop allowed and classes A to C; TERMINAL CAPABILITY supported (11.1.1.4.6). */
    static const uint8_t mf_proprietary[] = {0x80, 0x01, 0x71, 0x87, 0x01, 0x01};

    const size_t template = tlv_open(w, TAG_FCP);
    const size_t descriptor = tlv_open(w, TAG_DESCRIPTOR);
    put_descriptor(w, descriptors[file->type] | (file->exclusive ? 0 : SHAREABLE), file, size);
    tlv_close(w, descriptor);
    if (file->fid != FID_NONE)
        tlv_put_number(w, TAG_FID, 2, file->fid);
    if (file->aid.len > 0)
        tlv_put(w, TAG_DF_NAME, file->aid);
    if (file->type == FILE_DF && file->fid == FID_MF)
        tlv_put(w, TAG_PROPRIETARY, BYTES_OF(mf_proprietary));
    tlv_put_number(w, TAG_LIFE_CYCLE, 1, file->life_cycle);
    if (file->rule_tag != 0)
        tlv_put(w, file->rule_tag, file->rule);
    if (file->type == FILE_DF) {
        put_pin_status(w);
    } else {
        tlv_put_number(w, TAG_FILE_SIZE, 2, size);
        tlv_put_number(w, TAG_SFI, file->sfi ? 1 : 0, (uint64_t)file->sfi << 3);
    }
    tlv_close(w, template);
}

size_t fcp_tag_place(uint32_t tag)
{
    for (size_t i = 0; i < COUNT_OF(order); i++)
        if (order[i] == tag)
            return i + 1;
    return 0;
}

void fcp_put_changed(struct writer *w, bytes_t fcp, enum fcp_tag tag, bytes_t value)
{
    bytes_t objects = NO_BYTES;
    bytes_t old;
    tlv_find(fcp, TAG_FCP, &objects);
    bool missing = !tlv_find(objects, tag, &old);

    const size_t template = tlv_open(w, TAG_FCP);
    for (struct tlv tlv; tlv_next(&objects, &tlv) == TLV_FOUND;) {
        if (tlv.tag == tag || (missing && fcp_tag_place(tlv.tag) > fcp_tag_place(tag))) {
            tlv_put(w, tag, value);
            missing = false;
        }
        if (tlv.tag != tag)
            put_bytes(w, tlv.whole);
    }
    if (missing)
        tlv_put(w, tag, value);
    tlv_close(w, template);
}

/* The space that was available is left for fcp_put_current() to work out anew. */
static void put_capacity(struct writer *w, bytes_t proprietary, size_t size)
{
    for (struct tlv tlv; tlv_next(&proprietary, &tlv) == TLV_FOUND;) {
        if (tlv.tag == TAG_RESERVED_SIZE || tlv.tag == TAG_MAXIMUM_SIZE)
            tlv_put_number(w, tlv.tag, 2, size);
        else if (tlv.tag != TAG_AVAILABLE)
            put_bytes(w, tlv.whole);
    }
}

/* The total size, if the FCP has one, keeps what it counts beyond the contents (11.1.1.4.2). */
static void put_with_total(struct writer *w, bytes_t fcp, size_t old_size, size_t size)
{
    const bytes_t stated = fcp_value(fcp, TAG_TOTAL_SIZE);
    if (stated.len == 0 || stated.len > 4) {
        put_bytes(w, fcp);
        return;
    }
    const uint64_t total = bytes_number(stated) - min_size(old_size, bytes_number(stated)) + size;
    uint8_t coded[5];
    size_t len = 2;
    while (total >> 8 * len != 0)
        len++;
    store_number(coded, len, total);
    fcp_put_changed(w, fcp, TAG_TOTAL_SIZE, bytes_at(coded, len));
}

void fcp_put_resized(struct writer *w, const struct file *file, size_t size)
{
    uint8_t value_buffer[FCP_MAX];
    struct writer value = WRITER_ON(value_buffer);
    if (file_has_records(file)) {
        put_bytes(&value, bytes_slice(fcp_value(file->fcp, TAG_DESCRIPTOR), 0, 4));
        put_byte(&value, (uint8_t)(size / file->record_len));
    } else if (file->type == FILE_BER_TLV) {
        put_capacity(&value, fcp_value(file->fcp, TAG_PROPRIETARY), size);
    }
    uint8_t buffers[2][FCP_MAX];
    struct writer shaped = WRITER_ON(buffers[0]);
    struct writer sized = WRITER_ON(buffers[1]);
    if (value.len > 0)
        fcp_put_changed(&shaped, file->fcp,
                        file_has_records(file) ? TAG_DESCRIPTOR : TAG_PROPRIETARY,
                        writer_bytes(&value));
    const uint8_t coded[] = {(uint8_t)(size >> 8), (uint8_t)size};
    fcp_put_changed(&sized, value.len > 0 ? writer_bytes(&shaped) : file->fcp, TAG_FILE_SIZE,
                    BYTES_OF(coded));
    put_with_total(w, writer_bytes(&sized), file->content.len, size);
    w->overflow |= value.overflow || shaped.overflow || sized.overflow;
}

/* 11.1.1.4.6.0. How much memory is available is for the card to say. */
static bool may_be_given(const struct file *file, uint32_t tag)
{
    if (file->type == FILE_BER_TLV)
        return tag >= TAG_FILE_DETAILS && tag <= TAG_MAXIMUM_SIZE;
    if (tag == TAG_POWER_CONSUMPTION || tag == TAG_LEAST_CLOCK)
        return file->aid.len > 0;
    return file->type == FILE_DF && tag == TAG_SYSTEM_COMMANDS;
}

/* The objects that suit the file, in their order, and then the private ones. */
static void put_created_proprietary(struct writer *w, const struct file *file, bytes_t given)
{
    uint8_t buffer[FCP_MAX];
    struct writer kept = WRITER_ON(buffer);
    struct tlv tlv;
    for (uint32_t tag = TAG_POWER_CONSUMPTION; tag <= TAG_SYSTEM_COMMANDS; tag++)
        for (bytes_t rest = given; may_be_given(file, tag) && tlv_next(&rest, &tlv) == TLV_FOUND;)
            if (tlv.tag == tag)
                put_bytes(&kept, tlv.whole);
    while (tlv_next(&given, &tlv) == TLV_FOUND)
        if ((tlv.whole.data[0] & PRIVATE_CLASS) == PRIVATE_CLASS)
            put_bytes(&kept, tlv.whole);
    if (kept.len > 0)
        tlv_put(w, TAG_PROPRIETARY, writer_bytes(&kept));
}

static void put_created_object(struct writer *w, const struct file *file, size_t size,
                               enum fcp_tag tag)
{
    const bool df = file->type == FILE_DF;
    const bytes_t given = fcp_value(file->fcp, tag);
    if (tag == TAG_DESCRIPTOR) {
        const size_t descriptor = tlv_open(w, tag);
        put_descriptor(w, given.data[0], file, size);
        tlv_close(w, descriptor);
    } else if (tag == TAG_PROPRIETARY) {
        put_created_proprietary(w, file, given);
    } else if (tag == TAG_LIFE_CYCLE) {
        tlv_put_number(w, tag, 1, file->life_cycle);
    } else if (tag == TAG_PIN_STATUS && df && given.len == 0) {
        put_pin_status(w);
    } else if (tag == TAG_FILE_SIZE && !df) {
        tlv_put_number(w, tag, 2, file->type == FILE_BER_TLV ? bytes_number(given) : size);
    } else if (tag == TAG_SFI && !df) {
        tlv_put_number(w, tag, file->sfi ? 1 : 0, (uint64_t)file->sfi << 3);
    } else if (tag == TAG_TOTAL_SIZE && given.len == 1) {
        tlv_put_number(w, tag, 2, given.data[0]);
    } else if (tag == file->rule_tag ||
               (given.len > 0 &&
                (df ? tag != TAG_FILE_SIZE && tag != TAG_SFI : tag != TAG_PIN_STATUS))) {
        tlv_put(w, tag, given);
    }
}

void fcp_put_created(struct writer *w, const struct file *file, size_t size)
{
    const size_t template = tlv_open(w, TAG_FCP);
    for (size_t i = 0; i < COUNT_OF(order); i++)
        put_created_object(w, file, size, order[i]);
    tlv_close(w, template);
}
