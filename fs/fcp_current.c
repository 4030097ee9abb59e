#include "fs/fcp_current.h"

#include "apdu/tlv.h"
#include "fs/environment.h"
#include "fs/fcp.h"
#include "fs/pin.h"

enum {
    TAG_USAGE = 0x95,
    USAGE_VERIFY = 0x08, /* table 9.4 */
    DER_ONLY = 0x01,     /* 11.1.1.4.6.5 */
    /* What the longest FCP can grow to. */
    GROWN_MAX = FCP_MAX + 32,
};

static bool is_key(const struct tlv *tlv)
{
    return tlv->tag == TAG_KEY_REFERENCE && tlv->value.len == 1;
}

static bool starts_with_universal_pin(bytes_t objects)
{
    struct tlv tlv;
    return tlv_next(&objects, &tlv) == TLV_FOUND && is_key(&tlv) &&
           tlv.value.data[0] == KEY_UNIVERSAL_PIN;
}

/* All but the bitmap. A card that has a universal PIN lists it, after its usage qualifier. */
static void put_keys(struct writer *w, const struct fs *fs, file_id adf, bytes_t status)
{
    const bool has_universal = pin_state(fs, KEY_UNIVERSAL_PIN) != PIN_ABSENT;
    const uint8_t usage =
        has_universal && environment_uses_universal_pin(fs, adf) ? USAGE_VERIFY : 0;
    bool missing = has_universal;
    for (struct tlv tlv; tlv_next(&status, &tlv) == TLV_FOUND;) {
        if (has_universal && starts_with_universal_pin(tlv.whole)) {
            tlv_put_number(w, TAG_USAGE, 1, usage);
            missing = false;
        }
        const bool stale =
            has_universal && tlv.tag == TAG_USAGE && starts_with_universal_pin(status);
        if (tlv.tag != TAG_PIN_BITMAP && !stale)
            put_bytes(w, tlv.whole);
    }
    if (missing) {
        tlv_put_number(w, TAG_USAGE, 1, usage);
        tlv_put_number(w, TAG_KEY_REFERENCE, 1, KEY_UNIVERSAL_PIN);
    }
}

/* A bit for each key, set unless it is disabled. Spare bits stay as they are. */
static void put_bitmap(struct writer *w, const struct fs *fs, bytes_t stored, bytes_t keys)
{
    uint8_t bitmap[FCP_MAX] = {0};
    bytes_copy(bitmap, stored);
    size_t place = 0;
    for (struct tlv tlv; tlv_next(&keys, &tlv) == TLV_FOUND;) {
        if (!is_key(&tlv))
            continue;
        const uint8_t bit = (uint8_t)(0x80 >> place % 8);
        bitmap[place / 8] |= bit;
        if (pin_is_disabled(fs, tlv.value.data[0]))
            bitmap[place / 8] ^= bit;
        place++;
    }
    const size_t len = (place + 7) / 8;
    tlv_put(w, TAG_PIN_BITMAP, bytes_at(bitmap, len > stored.len ? len : stored.len));
}

static bool put_with_pins(struct writer *w, const struct fs *fs, const struct file *df, file_id adf)
{
    const bytes_t stored = fcp_value(df->fcp, TAG_PIN_STATUS);
    bytes_t bitmap;
    if (!tlv_find(stored, TAG_PIN_BITMAP, &bitmap))
        return false;
    uint8_t buffers[2][GROWN_MAX] = {0};
    struct writer keys = WRITER_ON(buffers[0]);
    struct writer status = WRITER_ON(buffers[1]);
    put_keys(&keys, fs, adf, stored);
    const bytes_t references = bytes_at(buffers[0], keys.len);
    put_bitmap(&status, fs, bitmap, references);
    put_bytes(&status, references);
    const bytes_t current = bytes_at(buffers[1], status.len);
    fcp_put_changed(w, df->fcp, TAG_PIN_STATUS, current);
    return !keys.overflow && !status.overflow && !bytes_equal(stored, current);
}

size_t file_objects_len(const struct file *file)
{
    bytes_t rest = file->content;
    for (struct tlv tlv; tlv_next(&rest, &tlv) == TLV_FOUND;)
        continue;
    return file->content.len - rest.len;
}

/* Without tag 85, as after CREATE FILE, the stored size is what is reserved. */
static void put_space(struct writer *w, const struct file *file, size_t available)
{
    const bytes_t details = fcp_proprietary(file->fcp, TAG_FILE_DETAILS);
    const bytes_t reserved = fcp_proprietary(file->fcp, TAG_RESERVED_SIZE);
    tlv_put_number(w, TAG_AVAILABLE, 2, available);
    tlv_put_number(w, TAG_FILE_DETAILS, 1, details.len > 0 ? details.data[0] : DER_ONLY);
    tlv_put_number(w, TAG_RESERVED_SIZE, 2,
                   bytes_number(reserved.len > 0 ? reserved : fcp_value(file->fcp, TAG_FILE_SIZE)));
    bytes_t others = fcp_value(file->fcp, TAG_PROPRIETARY);
    for (struct tlv tlv; tlv_next(&others, &tlv) == TLV_FOUND;)
        if (tlv.tag < TAG_AVAILABLE || tlv.tag > TAG_RESERVED_SIZE)
            put_bytes(w, tlv.whole);
}

/* A physical card's FCP holds for as long as its objects take the space that it says. */
static bool put_with_space(struct writer *w, const struct file *file, size_t reserved)
{
    const size_t used = min_size(file_objects_len(file) + reserved, file->content.len);
    if (fcp_proprietary(file->fcp, TAG_AVAILABLE).len > 0 &&
        bytes_number(fcp_value(file->fcp, TAG_FILE_SIZE)) == used)
        return false;
    uint8_t buffers[2][GROWN_MAX];
    struct writer space = WRITER_ON(buffers[0]);
    struct writer spaced = WRITER_ON(buffers[1]);
    put_space(&space, file, file->content.len - used);
    fcp_put_changed(&spaced, file->fcp, TAG_PROPRIETARY, writer_bytes(&space));
    const uint8_t size[] = {(uint8_t)(used >> 8), (uint8_t)used};
    fcp_put_changed(w, writer_bytes(&spaced), TAG_FILE_SIZE, BYTES_OF(size));
    return true;
}

void fcp_put_current(struct writer *w, const struct fs *fs, const struct file *file, file_id adf,
                     size_t reserved)
{
    uint8_t buffer[GROWN_MAX];
    struct writer now = WRITER_ON(buffer);
    const bool differs = file->type == FILE_DF
                             ? put_with_pins(&now, fs, file, adf)
                             : file->type == FILE_BER_TLV && put_with_space(&now, file, reserved);
    put_bytes(w, differs && !now.overflow ? writer_bytes(&now) : file->fcp);
}
