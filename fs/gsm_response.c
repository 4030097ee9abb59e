#include "fs/gsm_response.h"

#include "apdu/apdu.h"
#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/access.h"
#include "fs/fcp.h"
#include "fs/pin.h"

/* Offsets, so each is the clause's byte number less one. */
enum {
    AT_SIZE = 2,
    AT_FID = 4,
    AT_TYPE = 6,
    AT_INCREASE = 7,
    AT_CONDITIONS = 8,
    AT_STATUS = 11,
    AT_LENGTH = 12,
    AT_STRUCTURE = 13,
    AT_RECORD_LEN = 14,
    EF_LEN = 15,

    AT_CHARACTERISTICS = 13,
    AT_DF_COUNT = 14,
    AT_EF_COUNT = 15,
    AT_CODE_COUNT = 16,
    AT_CHV1 = 18,
    AT_CHV2 = 20,
    DF_LEN = 22,
    RESPONSE_MAX = 64,
};

/* 9.3 */
enum {
    TYPE_MF = 1,
    TYPE_DF = 2,
    TYPE_EF = 4,
    INCREASE_ALLOWED = 0x40,
    NOT_INVALIDATED = 0x01,
    USABLE_WHEN_INVALIDATED = 0x04,
    CLOCK_STOP_AND_ALL_VOLTAGES = 0x31,
    CHV1_DISABLED = 0x80,
    CODE_INITIALISED = 0x80,
};

enum level {
    LEVEL_ALWAYS = 0,
    LEVEL_CHV1 = 1,
    LEVEL_CHV2 = 2,
    LEVEL_ADM = 4,
    LEVEL_NEVER = 15,
};

static const uint8_t structures[] = {[FILE_TRANSPARENT] = 0, [FILE_LINEAR] = 1, [FILE_CYCLIC] = 3};

/* In the order of the nibbles of bytes 9 to 11; the fourth is RFU. */
static const struct {
    enum access_mode mode;
    uint8_t ins;
} actions[] = {
    {MODE_READ, INS_READ_BINARY},        {MODE_UPDATE, INS_UPDATE_BINARY},
    {MODE_BY_INSTRUCTION, INS_INCREASE}, {MODE_BY_INSTRUCTION, 0},
    {MODE_ACTIVATE, INS_ACTIVATE_FILE},  {MODE_DEACTIVATE, INS_DEACTIVATE_FILE},
};

static bytes_t original(const struct file *file)
{
    const bytes_t kept = fcp_proprietary(file->fcp, TAG_OWN_RESPONSE);
    const size_t least = file->type == FILE_DF ? DF_LEN : AT_RECORD_LEN;
    return kept.len >= least && kept.len <= RESPONSE_MAX ? kept : NO_BYTES;
}

bool gsm_is_only_sim(const struct fs *fs)
{
    const struct file *mf = fs_file(fs, FILE_MF);
    return mf && original(mf).len > 0;
}

bool gsm_had_chv1_enabled(const struct file *directory)
{
    const bytes_t response = original(directory);
    return response.len > 0 && !(response.data[AT_CHARACTERISTICS] & CHV1_DISABLED);
}

static enum level level_of(const struct fs *fs, const struct file *file, size_t action)
{
    const struct {
        key_set keys;
        enum level level;
    } levels[] = {
        {0, LEVEL_ALWAYS},
        {pin_bit(KEY_PIN1), LEVEL_CHV1},
        {pin_bit(KEY_PIN2), LEVEL_CHV2},
        {UINT32_MAX, LEVEL_ADM},
    };
    for (size_t i = 0; i < COUNT_OF(levels) && actions[action].ins != 0; i++)
        if (access_granted_by(fs, file, actions[action].mode, actions[action].ins, levels[i].keys))
            return levels[i].level;
    return LEVEL_NEVER;
}

static void describe_ef(uint8_t *response, const struct fs *fs, const struct file *file)
{
    response[AT_TYPE] = TYPE_EF;
    for (size_t i = 0; i < COUNT_OF(actions); i++)
        response[AT_CONDITIONS + i / 2] |= (uint8_t)(level_of(fs, file, i) << (i % 2 ? 0 : 4));
    if (file->type == FILE_CYCLIC && response[AT_CONDITIONS + 1] >> 4 != LEVEL_NEVER)
        response[AT_INCREASE] = INCREASE_ALLOWED;
    response[AT_STATUS] = file->usable_when_deactivated ? USABLE_WHEN_INVALIDATED : 0;
    response[AT_STRUCTURE] = file->type < COUNT_OF(structures) ? structures[file->type] : 0;
    response[AT_RECORD_LEN] = file->record_len;
}

static void describe_directory(uint8_t *response, const struct fs *fs, const struct file *df)
{
    response[AT_TYPE] = df->id == FILE_MF ? TYPE_MF : TYPE_DF;
    response[AT_CHARACTERISTICS] = CLOCK_STOP_AND_ALL_VOLTAGES;
    for (const struct file *child = NULL; (child = fs_next_child(fs, df->id, child));) {
        uint8_t *count = &response[child->type == FILE_DF ? AT_DF_COUNT : AT_EF_COUNT];
        if (child->aid.len == 0 && child->type != FILE_BER_TLV && *count < UINT8_MAX)
            ++*count;
    }
    for (const uint8_t *key = (const uint8_t[]){KEY_PIN1, KEY_PIN2, KEY_ADM1, 0}; *key; key++) {
        struct pin pin;
        if (pin_read(fs, *key, &pin))
            response[AT_CODE_COUNT] =
                (uint8_t)(response[AT_CODE_COUNT] + 1 + (pin.puk.tries_max > 0));
        WIPE(pin);
    }
}

static void put_counters(uint8_t *at, const struct fs *fs, uint8_t reference)
{
    struct pin pin;
    const bool has = pin_read(fs, reference, &pin);
    at[0] = has ? CODE_INITIALISED | pin.code.tries_left : 0;
    at[1] = has && pin.puk.tries_max > 0 ? CODE_INITIALISED | pin.puk.tries_left : 0;
    WIPE(pin);
}

static void set_bit(uint8_t *byte, uint8_t bit, bool on)
{
    *byte = (uint8_t)(on ? *byte | bit : *byte & ~bit);
}

void gsm_response_put(struct writer *w, const struct fs *fs, const struct file *file)
{
    uint8_t response[RESPONSE_MAX] = {0};
    size_t len = original(file).len;
    bytes_copy(response, original(file));
    if (len == 0) {
        len = file->type == FILE_DF ? DF_LEN : EF_LEN;
        response[AT_LENGTH] = (uint8_t)(len - AT_LENGTH - 1);
        (file->type == FILE_DF ? describe_directory : describe_ef)(response, fs, file);
    }
    store_number(response + AT_FID, 2, file->fid);
    if (file->type == FILE_DF) {
        set_bit(&response[AT_CHARACTERISTICS], CHV1_DISABLED, pin_satisfied(fs, KEY_PIN1, 0));
        put_counters(response + AT_CHV1, fs, KEY_PIN1);
        put_counters(response + AT_CHV2, fs, KEY_PIN2);
    } else {
        store_number(response + AT_SIZE, 2, file->content.len);
        set_bit(&response[AT_STATUS], NOT_INVALIDATED, file_is_active(file));
    }
    put_bytes(w, bytes_at(response, len));
}

/* Who holds each ADM level is the issuer's affair (7.3); here it is always ADM1. */
static void put_rule(struct writer *w, const uint8_t *conditions)
{
    enum {
        TAG_ACCESS_MODE = 0x80,
        TAG_INSTRUCTION = 0x84,
        TAG_ALWAYS = 0x90,
        TAG_USAGE = 0x95,
        TAG_AUTHENTICATION = 0xA4,
        USAGE_VERIFY = 0x08,
    };
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        const unsigned level = (unsigned)conditions[i / 2] >> (i % 2 ? 0 : 4) & 0x0FU;
        if (level == LEVEL_NEVER || actions[i].ins == 0)
            continue;
        const bool by_mode = actions[i].mode != MODE_BY_INSTRUCTION;
        tlv_put_number(w, by_mode ? TAG_ACCESS_MODE : TAG_INSTRUCTION, 1,
                       by_mode ? (uint8_t)actions[i].mode : actions[i].ins);
        const size_t condition =
            tlv_open(w, level == LEVEL_ALWAYS ? TAG_ALWAYS : TAG_AUTHENTICATION);
        if (level != LEVEL_ALWAYS) {
            tlv_put_number(w, TAG_KEY_REFERENCE, 1,
                           level == LEVEL_CHV1   ? KEY_PIN1
                           : level == LEVEL_CHV2 ? KEY_PIN2
                                                 : KEY_ADM1);
            tlv_put_number(w, TAG_USAGE, 1, USAGE_VERIFY);
        }
        tlv_close(w, condition);
    }
}

static const char *read_ef(bytes_t response, struct file *file)
{
    file->type = FILE_TRANSPARENT;
    while (file->type <= FILE_CYCLIC && structures[file->type] != response.data[AT_STRUCTURE])
        file->type++;
    if (file->type > FILE_CYCLIC)
        return "the EF's structure (byte 14) is not 00, 01 or 03";
    if (file_has_records(file))
        file->record_len = (uint8_t)bytes_number(bytes_slice(response, AT_RECORD_LEN, 1));
    if (!(response.data[AT_STATUS] & NOT_INVALIDATED))
        file->life_cycle = LIFE_DEACTIVATED;
    const uint64_t size = bytes_number(bytes_slice(response, AT_SIZE, 2));
    if (file_has_records(file) &&
        (file->record_len == 0 || size % file->record_len != 0 || size / file->record_len > 255))
        return "the EF's size is not up to 255 records of the length in byte 15";
    return NULL;
}

const char *gsm_response_to_fcp(struct writer *w, bytes_t response)
{
    const uint64_t type = bytes_number(bytes_slice(response, AT_TYPE, 1));
    const bool is_ef = type == TYPE_EF;
    if (!is_ef && type != TYPE_MF && type != TYPE_DF)
        return "the type of file (byte 7) is not 01, 02 or 04";
    if (response.len < (is_ef ? AT_RECORD_LEN : DF_LEN) || response.len > RESPONSE_MAX)
        return "an EF has 14 to 64 bytes, and a DF 22 to 64";
    struct file file = {.fid = (uint16_t)bytes_number(bytes_slice(response, AT_FID, 2)),
                        .life_cycle = LIFE_ACTIVATED};
    const char *problem = is_ef ? read_ef(response, &file) : NULL;
    if (problem)
        return problem;

    uint8_t buffers[3][FCP_MAX];
    struct writer rule = WRITER_ON(buffers[0]);
    struct writer plain = WRITER_ON(buffers[1]);
    struct writer proprietary = WRITER_ON(buffers[2]);
    if (is_ef)
        put_rule(&rule, response.data + AT_CONDITIONS);
    file.rule_tag = rule.len > 0 ? TAG_RULE_EXPANDED : 0;
    file.rule = writer_bytes(&rule);
    fcp_put(&plain, &file, (size_t)bytes_number(bytes_slice(response, AT_SIZE, 2)));
    if (is_ef && response.data[AT_STATUS] & USABLE_WHEN_INVALIDATED)
        tlv_put_number(&proprietary, TAG_SPECIAL_INFORMATION, 1, USABLE_WHEN_DEACTIVATED);
    tlv_put(&proprietary, TAG_OWN_RESPONSE, response);
    fcp_put_changed(w, writer_bytes(&plain), TAG_PROPRIETARY, writer_bytes(&proprietary));
    return NULL;
}
