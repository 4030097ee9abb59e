/* FCPs and access rules in words (TS 102 221 9.2, 11.1.1.3). */
#include "apdu/tlv.h"
#include "fs/access.h"
#include "fs/fcp.h"
#include "fs/pin.h"
#include "sim/codec/trace/describe.h"
#include "sim/support/console.h"

enum {
    TAG_MODE = 0x80,
    TAG_INSTRUCTION = 0x84,
    TAG_LAST_MODE = 0x8F,
    TAG_ALWAYS = 0x90,
    TAG_NEVER = 0x97,
    TAG_CONDITION_BYTE = 0x9E,
    TAG_ANY_OF = 0xA0,
    TAG_KEY = 0xA4,
    TAG_ALL_OF = 0xAF,

    MODE_BITS = 7,
    CONDITION_DEPTH_MAX = 4,
};

void describe_key(struct writer *w, uint8_t reference)
{
    const unsigned number = reference & 0x7FU;
    const bool local = reference & 0x80;
    if (reference == KEY_PIN1 || reference == KEY_PIN2)
        put_text(w, local ? "PIN2" : "PIN1");
    else if (reference == KEY_UNIVERSAL_PIN)
        put_text(w, "universal PIN");
    else if (number >= KEY_ADM1 && number < KEY_ADM1 + 5)
        put_format(w, "ADM%u", number - KEY_ADM1 + (local ? 6 : 1));
    else
        put_format(w, "key %02X", reference);
}

/* ISO/IEC 7816-4 tables 16 and 17 */
static void put_modes(struct writer *w, unsigned modes, enum rule_subject subject)
{
    static const char *const names[MODE_BITS][3] = {
        {"read", "delete child", "read"},
        {"update", "create EF", "update"},
        {"write", "create DF", "create DF"},
        {"deactivate"},
        {"activate"},
        {"terminate"},
        {"delete"},
    };
    if (subject == RULE_OF_EITHER && (modes & MODE_CREATE_DF))
        subject = RULE_OF_DF;
    const size_t start = w->len;
    for (unsigned bit = 0; bit < MODE_BITS; bit++) {
        if (modes >> bit & 1) {
            put_separator(w, start, ", ");
            put_text(w, names[bit][subject] ? names[bit][subject] : names[bit][0]);
        }
    }
    if (w->len == start)
        put_text(w, "nothing");
}

static void put_subject(struct writer *w, const struct tlv *mode, enum rule_subject subject)
{
    const uint8_t value = (uint8_t)bytes_number(mode->value);
    if (mode->tag == TAG_MODE) {
        put_modes(w, value, subject);
    } else if (mode->tag == TAG_INSTRUCTION && mode->value.len == 1 && instruction_name(value)) {
        put_text(w, instruction_name(value));
    } else {
        put_text(w, "command ");
        put_hex(w, mode->value, HEX_UPPER);
    }
}

static void put_condition_byte(struct writer *w, uint8_t condition)
{
    if (condition == 0x00 || condition == 0xFF)
        put_text(w, condition ? "never" : "always");
    else if ((condition & 0x70) == 0x10)
        describe_key(w, compact_condition_key(condition));
    else
        put_format(w, "condition %02X", condition);
}

static void put_condition(struct writer *w, const struct tlv *condition, unsigned depth)
{
    bytes_t key;
    const bool is_group = condition->tag == TAG_ANY_OF || condition->tag == TAG_ALL_OF;
    if (condition->tag == TAG_ALWAYS || condition->tag == TAG_NEVER) {
        put_text(w, condition->tag == TAG_ALWAYS ? "always" : "never");
    } else if (condition->tag == TAG_KEY && tlv_find(condition->value, TAG_KEY_REFERENCE, &key) &&
               key.len == 1) {
        describe_key(w, key.data[0]);
    } else if (condition->tag == TAG_CONDITION_BYTE && condition->value.len == 1) {
        put_condition_byte(w, condition->value.data[0]);
    } else if (is_group && depth < CONDITION_DEPTH_MAX) {
        put_byte(w, '(');
        const size_t start = w->len;
        struct tlv member;
        for (bytes_t rest = condition->value; tlv_next(&rest, &member) == TLV_FOUND;) {
            put_separator(w, start, condition->tag == TAG_ANY_OF ? " or " : " and ");
            put_condition(w, &member, depth + 1);
        }
        put_byte(w, ')');
    } else {
        put_text(w, "condition ");
        put_hex(w, condition->whole, HEX_UPPER);
    }
}

bool describe_rule(struct writer *w, bytes_t rule, enum rule_subject subject)
{
    const size_t start = w->len;
    bool after_mode = false;
    struct tlv object;
    enum tlv_result result = TLV_END;
    while ((result = tlv_next(&rule, &object)) == TLV_FOUND) {
        const bool is_mode = object.tag >= TAG_MODE && object.tag <= TAG_LAST_MODE;
        if (is_mode) {
            put_separator(w, start, after_mode ? ", " : "; ");
            put_subject(w, &object, subject);
        } else if (w->len == start) {
            return false;
        } else {
            put_text(w, after_mode ? ": " : " and ");
            put_condition(w, &object, 0);
        }
        after_mode = is_mode;
    }
    return result == TLV_END && !after_mode;
}

/* A mode byte, then a condition byte for each of its bits from the highest (9.2.5). */
bool describe_compact_rule(struct writer *w, bytes_t rule, enum rule_subject subject)
{
    const size_t start = w->len;
    for (size_t at = 0; at < rule.len;) {
        const uint8_t modes = rule.data[at];
        at += compact_conditions_start(bytes_from(rule, at));
        for (unsigned mode = 1U << (MODE_BITS - 1); mode > 0; mode >>= 1) {
            if (!(modes & mode))
                continue;
            if (at == rule.len)
                return false;
            const uint8_t condition = rule.data[at++];
            put_separator(w, start, "; ");
            put_modes(w, mode, subject);
            put_text(w, ": ");
            put_condition_byte(w, condition);
        }
    }
    return true;
}

void describe_structure(struct writer *w, const struct file *file, size_t size)
{
    static const char *const names[] = {
        [FILE_TRANSPARENT] = "transparent",
        [FILE_LINEAR] = "linear fixed",
        [FILE_CYCLIC] = "cyclic",
        [FILE_BER_TLV] = "BER-TLV",
    };
    if (file->type == FILE_DF) {
        put_text(w, file->aid.len > 0 ? "ADF" : "DF");
        return;
    }
    put_format(w, "%s, ", names[file->type]);
    if (file_has_records(file) && file->record_len > 0) {
        put_count(w, size / file->record_len, "record");
        put_text(w, " of ");
        size = file->record_len;
    }
    put_count(w, size, "byte");
}

const char *life_cycle_name(uint8_t life_cycle)
{
    if ((life_cycle & 0xFC) == LIFE_TERMINATED)
        return "terminated";
    if ((life_cycle & 0xFC) == LIFE_DEACTIVATED)
        return life_cycle & 1 ? "activated" : "deactivated";
    if (life_cycle == 0x01 || life_cycle == 0x03)
        return life_cycle == 0x01 ? "in creation" : "in initialisation";
    return "in no stated life cycle";
}

static void put_rule(struct writer *w, const struct file *file)
{
    const enum rule_subject subject = file->type == FILE_DF ? RULE_OF_DF : RULE_OF_EF;
    if (file->rule_tag == TAG_RULE_REFERENCED && file->rule.len >= 3) {
        put_format(w, ", access rule %u of EF.ARR %02X%02X", file->rule.data[file->rule.len - 1],
                   file->rule.data[0], file->rule.data[1]);
    } else if (file->rule_tag == TAG_RULE_EXPANDED || file->rule_tag == TAG_RULE_COMPACT) {
        put_text(w, "\naccess: ");
        const bool compact = file->rule_tag == TAG_RULE_COMPACT;
        if (!(compact ? describe_compact_rule : describe_rule)(w, file->rule, subject))
            put_text(w, " (malformed)");
    }
}

/* 9.5.2 */
static void put_key_states(struct writer *w, bytes_t template)
{
    bytes_t enabled = NO_BYTES;
    size_t index = 0;
    for (struct tlv object; tlv_next(&template, &object) == TLV_FOUND;) {
        if (object.tag == TAG_PIN_BITMAP)
            enabled = object.value;
        if (object.tag != TAG_KEY_REFERENCE || object.value.len != 1)
            continue;
        put_text(w, index > 0 ? ", " : "\n");
        describe_key(w, object.value.data[0]);
        const uint64_t bits = bytes_number(bytes_slice(enabled, index / 8, 1));
        put_text(w, bits & 0x80U >> index % 8 ? " enabled" : " disabled");
        index++;
    }
}

bool describe_fcp(struct writer *w, bytes_t fcp)
{
    struct file file = {0};
    size_t size = 0;
    bytes_t objects, keys;
    if (!tlv_find(fcp, TAG_FCP, &objects) || fcp_parse(fcp, &file, &size))
        return false;
    describe_structure(w, &file, size);
    if (file.fid != FID_NONE)
        put_format(w, ", FID %04X", file.fid);
    if (file.sfi != 0)
        put_format(w, ", SFI %02X", file.sfi);
    if (file.aid.len > 0) {
        put_text(w, ", AID ");
        put_hex(w, file.aid, HEX_UPPER);
    }
    if (!file_is_active(&file))
        put_format(w, ", %s", life_cycle_name(file.life_cycle));
    put_rule(w, &file);
    if (tlv_find(objects, TAG_PIN_STATUS, &keys))
        put_key_states(w, keys);
    return true;
}
