#include "sim/cards/saip/rule_files.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "fs/access.h"
#include "fs/pin.h"

enum {
    FIRST_FID = 0x2F86,
    REFERENCE_LEN = 3,
    RECORDS_MAX = 254,
    TAG_ACCESS_MODE = 0x80,
};

struct rules {
    uint16_t fid;
    size_t count, longest;
    uint8_t records[RECORDS_MAX][UINT8_MAX]; /* padded with FF */
    bool needed_in[FILES_MAX];
};

/* The first record, for the new files themselves: anyone may read. */
static const uint8_t readable[] = {TAG_ACCESS_MODE, 1, MODE_READ, 0x90, 0};

uint16_t unused_fid(const struct fs *fs, uint16_t first)
{
    for (const struct file *file = NULL; (file = fs_next(fs, file));)
        if (file->fid == first)
            return unused_fid(fs, first + 1);
    return first;
}

void fcp_put_without(struct writer *w, bytes_t fcp, uint8_t tag)
{
    bytes_t objects = NO_BYTES;
    tlv_find(fcp, TAG_FCP, &objects);
    const size_t opened = tlv_open(w, TAG_FCP);
    for (struct tlv tlv; tlv_next(&objects, &tlv) == TLV_FOUND;)
        if (tlv.tag != tag)
            put_bytes(w, tlv.whole);
    tlv_close(w, opened);
}

static bool is_in_tree(const struct fs *fs, const struct file *file)
{
    return fs_is_within(fs, file->id, FILE_MF);
}

/* Asks the card what each mode takes, so that the result means what the compact rule did. */
static void put_expanded(struct writer *w, const struct fs *fs, const struct file *file)
{
    for (unsigned mode = MODE_READ; mode <= MODE_DELETE; mode <<= 1) {
        const bool always = access_granted_by(fs, file, (enum access_mode)mode, 0, 0);
        const uint8_t last_key = always ? 1 : 0x0F;
        for (uint8_t key = 1; key <= last_key; key++) {
            if (!access_granted_by(fs, file, (enum access_mode)mode, 0, pin_bit(key)))
                continue;
            const uint8_t condition[] = {0xA4, 6, TAG_KEY_REFERENCE, 1, key, 0x95, 1, 0x08};
            tlv_put_number(w, TAG_ACCESS_MODE, 1, mode);
            put_bytes(w, always ? bytes_from(BYTES_OF(readable), 3) : BYTES_OF(condition));
        }
    }
}

/* Its record's number; 0 if there is no room. */
static size_t add_rule(struct rules *rules, const struct fs *fs, const struct file *file)
{
    uint8_t record[UINT8_MAX];
    struct writer w = WRITER_ON(record);
    memset(record, 0xFF, sizeof record);
    if (!file)
        put_bytes(&w, BYTES_OF(readable));
    else if (file->rule_tag == TAG_RULE_COMPACT)
        put_expanded(&w, fs, file);
    else
        put_bytes(&w, access_rule(fs, file));
    size_t index = 0;
    while (index < rules->count && memcmp(rules->records[index], record, sizeof record) != 0)
        index++;
    if (w.overflow || index == RECORDS_MAX)
        return 0;
    memcpy(rules->records[index], record, sizeof record);
    rules->count += index == rules->count;
    rules->longest = w.len > rules->longest ? w.len : rules->longest;
    return index + 1;
}

sw_t rule_replace(struct fs *fs, const struct file *file, enum fcp_tag tag, bytes_t rule)
{
    uint8_t buffers[2][FCP_MAX];
    struct writer bare = WRITER_ON(buffers[0]), fcp = WRITER_ON(buffers[1]);
    fcp_put_without(&bare, file->fcp, file->rule_tag);
    fcp_put_changed(&fcp, writer_bytes(&bare), tag, rule);
    return fcp.overflow ? SW_NO_SPACE : fs_set_fcp(fs, file->id, writer_bytes(&fcp), file->content);
}

/* The search for a rule ends at an ADF (TS 102 221 9.2.7). */
static file_id root_above(const struct fs *fs, const struct file *file)
{
    do
        file = fs_file(fs, file->parent);
    while (file && file->aid.len == 0);
    return file ? file->id : FILE_MF;
}

static sw_t add_file(struct fs *fs, file_id parent, const struct rules *rules)
{
    const uint8_t rule[REFERENCE_LEN] = {(uint8_t)(rules->fid >> 8), (uint8_t)rules->fid, 1};
    const struct file file = {.fid = rules->fid,
                              .type = FILE_LINEAR,
                              .record_len = (uint8_t)rules->longest,
                              .life_cycle = LIFE_ACTIVATED,
                              .rule_tag = TAG_RULE_REFERENCED,
                              .rule = BYTES_OF(rule)};
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    fcp_put(&fcp, &file, rules->count * rules->longest);
    file_id id = FILE_NONE;
    const sw_t sw = fs_create(fs, parent, writer_bytes(&fcp), NO_BYTES, &id);
    uint8_t *content = sw == SW_OK ? fs_edit(fs, id) : NULL;
    for (size_t i = 0; content && i < rules->count; i++)
        memcpy(content + i * rules->longest, rules->records[i], rules->longest);
    return sw == SW_OK && !content ? SW_MEMORY_PROBLEM : sw;
}

sw_t rule_files_add(struct fs *fs, uint16_t *fid)
{
    struct rules *rules = calloc(1, sizeof *rules);
    if (!rules)
        return SW_MEMORY_PROBLEM;
    rules->fid = unused_fid(fs, FIRST_FID);
    add_rule(rules, fs, NULL);
    *fid = FID_NONE;
    sw_t sw = SW_OK;
    for (file_id id = 0; sw == SW_OK && id < FILES_MAX; id++) {
        const struct file *file = fs_file(fs, id);
        if (!file || !is_in_tree(fs, file) ||
            (file->rule_tag == TAG_RULE_REFERENCED && file->rule.len == REFERENCE_LEN))
            continue;
        const size_t record = add_rule(rules, fs, file);
        rules->needed_in[root_above(fs, file)] = true;
        *fid = rules->fid;
        uint8_t reference[REFERENCE_LEN];
        store_number(reference, sizeof reference, (uint64_t)rules->fid << 8 | record);
        sw = record > 0 ? rule_replace(fs, file, TAG_RULE_REFERENCED, BYTES_OF(reference))
                        : SW_NO_SPACE;
    }
    for (file_id id = 0; sw == SW_OK && id < FILES_MAX; id++)
        sw = rules->needed_in[id] ? add_file(fs, id, rules) : SW_OK;
    free(rules);
    return sw;
}

sw_t rule_files_remove(struct fs *fs, uint16_t fid)
{
    for (const struct file *file = NULL; (file = fs_next(fs, file));)
        if (file->fid != fid && file->rule_tag == TAG_RULE_REFERENCED &&
            bytes_number(bytes_slice(file->rule, 0, 2)) == fid)
            return SW_OK;
    sw_t sw = SW_OK;
    for (file_id id = 0; sw == SW_OK && id < FILES_MAX; id++) {
        const struct file *file = fs_file(fs, id);
        if (file && file->fid == fid && file->type == FILE_LINEAR)
            sw = fs_delete(fs, id);
    }
    return sw;
}
