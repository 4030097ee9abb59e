#include "fs/access.h"

#include "apdu/tlv.h"
#include "fs/environment.h"
#include "fs/fcp.h"
#include "fs/pin.h"

/* ISO/IEC 7816-4 5.4.3 */
enum {
    TAG_ACCESS_MODE = 0x80,
    TAG_INSTRUCTIONS = 0x84,
    TAG_LAST_MODE = 0x8F,
    TAG_ALWAYS = 0x90,
    TAG_CONDITION_BYTE = 0x9E,
    TAG_ANY_OF = 0xA0,
    TAG_AUTHENTICATION = 0xA4,
    TAG_ALL_OF = 0xAF,

    MODE_PROPRIETARY = 0x80,
    CONDITION_USER = 0x10,

    FID_OWN_ARR = 0x6F06, /* an application's (TS 31.102 4.2.55) */
};

struct asker {
    const struct fs *fs;
    key_set verified;
};

static bool has_key(const struct asker *asker, uint8_t reference)
{
    return pin_satisfied(asker->fs, reference, asker->verified);
}

/* 00 is always. Secure messaging and external authentication are never met. */
static bool byte_is_met(const struct asker *asker, uint8_t condition)
{
    return condition == 0 || ((condition & 0x70) == CONDITION_USER &&
                              has_key(asker, compact_condition_key(condition)));
}

static bool is_met(const struct asker *asker, const struct tlv *condition);

static bool template_is_met(const struct asker *asker, bytes_t conditions, bool all)
{
    size_t count = 0;
    for (struct tlv tlv; tlv_next(&conditions, &tlv) == TLV_FOUND; count++)
        if (is_met(asker, &tlv) != all)
            return !all;
    return all && count > 0 && conditions.len == 0;
}

static bool is_met(const struct asker *asker, const struct tlv *condition)
{
    bytes_t key;
    switch (condition->tag) {
    case TAG_ALWAYS:
        return true;
    case TAG_AUTHENTICATION:
        return tlv_find(condition->value, TAG_KEY_REFERENCE, &key) && key.len == 1 &&
               has_key(asker, key.data[0]);
    case TAG_CONDITION_BYTE:
        return condition->value.len == 1 && byte_is_met(asker, condition->value.data[0]);
    case TAG_ANY_OF:
    case TAG_ALL_OF:
        return template_is_met(asker, condition->value, condition->tag == TAG_ALL_OF);
    default:
        return false;
    }
}

static bool names(const struct tlv *tlv, enum access_mode mode, uint8_t ins)
{
    if (tlv->tag == TAG_INSTRUCTIONS)
        return memchr(tlv->value.data, ins, tlv->value.len) != NULL;
    if (tlv->tag != TAG_ACCESS_MODE || tlv->value.len != 1)
        return false;
    const unsigned modes = tlv->value.data[0];
    return (modes & MODE_PROPRIETARY ? modes & 0x07 : modes) & mode;
}

/* Each mode object is followed by conditions that must all be met; any such group may allow. */
static bool expanded_allows(const struct asker *asker, bytes_t rule, enum access_mode mode,
                            uint8_t ins)
{
    bool applies = false;
    bool met = false;
    struct tlv tlv;
    while (tlv_next(&rule, &tlv) == TLV_FOUND) {
        if (tlv.tag < TAG_ACCESS_MODE || tlv.tag > TAG_LAST_MODE)
            met = applies = applies && is_met(asker, &tlv);
        else if (met)
            return true;
        else
            applies = names(&tlv, mode, ins);
    }
    /* A condition that is cut short is not met. */
    return met && (rule.len == 0 || rule.data[0] == 0xFF || rule.data[0] == 0x00);
}

/* A mode byte, then a condition byte for each of its bits from b7 down; perhaps several times. */
static bool compact_allows(const struct asker *asker, bytes_t rule, enum access_mode mode)
{
    for (size_t at = 0; at < rule.len;) {
        const uint8_t modes = rule.data[at];
        at += compact_conditions_start(bytes_from(rule, at));
        for (unsigned bit = MODE_DELETE; bit > 0 && at < rule.len; bit >>= 1) {
            if (!(modes & bit))
                continue;
            if (bit == mode && byte_is_met(asker, rule.data[at]))
                return true;
            at++;
        }
    }
    return false;
}

/* The reference is FID and record, or FID and pairs of security environment and record. A card
 * without a universal PIN has one environment, whatever the pairs call it. */
static uint8_t record_number(const struct fs *fs, file_id adf, bytes_t reference)
{
    if (reference.len == 3)
        return reference.data[2];
    const uint8_t environment = environment_id(fs, adf);
    for (size_t at = 2; at + 1 < reference.len; at += 2)
        if (reference.data[at] == environment)
            return reference.data[at + 1];
    return pin_state(fs, KEY_UNIVERSAL_PIN) == PIN_ABSENT ? reference.data[3] : 0;
}

/* The search for an EF's rule ends at its ADF (9.2.7). It goes on for a DF, since the DFs in
 * physical cards' USIMs refer to the MF's EF.ARR, and where the ADF has none to offer. */
static bool ends_search(const struct fs *fs, const struct file *df, const struct file *file)
{
    return df->aid.len > 0 && file->type != FILE_DF && fs_child(fs, df->id, FID_OWN_ARR);
}

/* EF.ARR is in the nearest DF above that has one. */
static bytes_t rule_in(const struct fs *fs, file_id adf, const struct file *file)
{
    if (file->rule_tag != TAG_RULE_REFERENCED)
        return file->rule;
    if (file->rule.len < 3)
        return NO_BYTES;
    const uint16_t fid = (uint16_t)bytes_number(bytes_slice(file->rule, 0, 2));
    for (file_id id = file->id == FILE_MF ? FILE_MF : file->parent; id != FILE_NONE;) {
        const struct file *arr = fs_child(fs, id, fid);
        if (arr)
            return file_record(arr, record_number(fs, adf, file->rule));
        const struct file *df = fs_file(fs, id);
        id = ends_search(fs, df, file) ? FILE_NONE : df->parent;
    }
    return NO_BYTES;
}

/* The application that is active whenever the file is used, if there is one. */
static file_id adf_of(const struct fs *fs, const struct file *file)
{
    while (file && file->aid.len == 0)
        file = fs_file(fs, file->parent);
    return file ? file->id : FILE_NONE;
}

bytes_t access_rule(const struct fs *fs, const struct file *file)
{
    return rule_in(fs, adf_of(fs, file), file);
}

static bool allows(const struct asker *asker, file_id adf, const struct file *file,
                   enum access_mode mode, uint8_t ins)
{
    if (file->rule_tag == TAG_RULE_COMPACT)
        return compact_allows(asker, file->rule, mode);
    return expanded_allows(asker, rule_in(asker->fs, adf, file), mode, ins);
}

bool access_granted_by(const struct fs *fs, const struct file *file, enum access_mode mode,
                       uint8_t ins, key_set keys)
{
    return access_allowed(fs, file, mode, ins, keys | KEYS_ALONE);
}

bool access_allowed_in(const struct fs *fs, file_id adf, const struct file *file,
                       enum access_mode mode, uint8_t ins, key_set verified)
{
    return allows(&(struct asker){fs, verified}, adf, file, mode, ins);
}

bool access_allowed(const struct fs *fs, const struct file *file, enum access_mode mode,
                    uint8_t ins, key_set verified)
{
    return access_allowed_in(fs, adf_of(fs, file), file, mode, ins, verified);
}

bool access_names(const struct fs *fs, file_id adf, const struct file *file, uint8_t ins)
{
    bytes_t rule = file->rule_tag == TAG_RULE_COMPACT ? NO_BYTES : rule_in(fs, adf, file);
    for (struct tlv tlv; tlv_next(&rule, &tlv) == TLV_FOUND;)
        if (names(&tlv, MODE_BY_INSTRUCTION, ins))
            return true;
    return false;
}
