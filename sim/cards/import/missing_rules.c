/* pySim exports only the files that it knows, and it knows no EF.ARR in DF.GSM or DF.TELECOM. Left
 * without one, the files there could never be read. */
#include <stdlib.h>

#include "fs/access.h"
#include "fs/catalog.h"
#include "fs/fcp.h"
#include "fs/path.h"
#include "sim/cards/import/file_tree.h"

/* PIN1 reads; ADM1 updates, deactivates and activates. */
static const uint8_t usual_rule[] = {0x80, 0x01, 0x01, 0xA4, 0x06, 0x83, 0x01, 0x01,
                                     0x95, 0x01, 0x08, 0x80, 0x01, 0x1A, 0xA4, 0x06,
                                     0x83, 0x01, 0x0A, 0x95, 0x01, 0x08};

/* ADM1 reads too. */
static const uint8_t closed_rule[] = {0x80, 0x01, 0x1B, 0xA4, 0x06, 0x83,
                                      0x01, 0x0A, 0x95, 0x01, 0x08};

/* FID_NONE unless it is an EF that refers to one. */
static uint16_t rule_file_of(const struct file *file)
{
    return file->type != FILE_DF && file->rule_tag == TAG_RULE_REFERENCED && file->rule.len >= 3
               ? (uint16_t)bytes_number(bytes_slice(file->rule, 0, 2))
               : FID_NONE;
}

/* The topmost DF above the file; FILE_NONE if its EF.ARR is there. */
static file_id place_for_rules(const struct fs *fs, const struct file *file)
{
    file_id top = FILE_MF;
    for (file_id df = file->parent; df != FILE_NONE; df = fs_file(fs, df)->parent) {
        if (fs_child(fs, df, rule_file_of(file)))
            return FILE_NONE;
        if (df != FILE_MF)
            top = df;
    }
    return top;
}

/* The rule of the USIM's file with the same identifier and shape, if it has one; else closed,
 * where the specification has the file so. */
static bytes_t rule_of_counterpart(const struct fs *fs, const struct file *file)
{
    const struct file *other = catalog_file(fs, DIR_USIM, file->fid);
    const bool alike = other && other->type == file->type &&
                       other->record_len == file->record_len &&
                       other->content.len == file->content.len;
    if (alike && rule_file_of(other) != FID_NONE)
        return access_rule(fs, other);
    const struct catalog_entry *row = catalog_of_file(fs, file);
    return row && row->access == ACCESS_ADM_ADM ? BYTES_OF(closed_rule) : NO_BYTES;
}

struct rule_file {
    bytes_t rules[UINT8_MAX + 1]; /* by record number; empty for the usual one */
    size_t count, record_len;
};

static void gather_rules(const struct fs *fs, file_id place, uint16_t fid, struct rule_file *found)
{
    *found = (struct rule_file){.count = 1, .record_len = sizeof usual_rule};
    for (const struct file *file = fs_next(fs, NULL); file; file = fs_next(fs, file)) {
        if (rule_file_of(file) != fid || place_for_rules(fs, file) != place)
            continue;
        /* Alone after the FID, or in pairs after each security environment's number. */
        const bytes_t counterpart = rule_of_counterpart(fs, file);
        for (size_t i = file->rule.len == 3 ? 2 : 3; i < file->rule.len; i += 2) {
            const uint8_t number = file->rule.data[i];
            if (number > found->count)
                found->count = number;
            if (found->rules[number].len == 0)
                found->rules[number] = counterpart;
        }
        if (counterpart.len > found->record_len)
            found->record_len = counterpart.len;
    }
}

static sw_t add_rule_file(struct fs *fs, file_id place, uint16_t fid)
{
    struct rule_file found;
    gather_rules(fs, place, fid, &found);
    /* NOLINTNEXTLINE(clang-analyzer-optin.portability.UnixAPI): neither factor starts at 0 */
    uint8_t *content = malloc(found.count * found.record_len);
    if (!content)
        return SW_MEMORY_PROBLEM;
    struct writer records = writer_on(content, found.count * found.record_len);
    for (size_t number = 1; number <= found.count; number++) {
        const bytes_t rule = found.rules[number];
        put_bytes(&records, bytes_all(rule, 0xFF) ? BYTES_OF(usual_rule) : rule);
        put_fill(&records, 0xFF, number * found.record_len - records.len);
    }
    const struct file file = {
        .fid = fid,
        .type = FILE_LINEAR,
        .record_len = (uint8_t)found.record_len,
        .life_cycle = LIFE_ACTIVATED,
        .rule_tag = TAG_RULE_EXPANDED,
        .rule = BYTES_OF(usual_rule),
    };
    uint8_t fcp[FCP_MAX];
    struct writer w = WRITER_ON(fcp);
    fcp_put(&w, &file, records.len);
    const sw_t sw = fs_create(fs, place, writer_bytes(&w), writer_bytes(&records), NULL);
    free(content);
    return sw;
}

bool file_tree_supply_rules(struct file_tree *tree, struct writer *places)
{
    struct fs *fs = &tree->fs;
    for (const struct file *file = fs_next(fs, NULL); file; file = fs_next(fs, file)) {
        const uint16_t fid = rule_file_of(file);
        const file_id place = fid == FID_NONE ? FILE_NONE : place_for_rules(fs, file);
        if (place == FILE_NONE)
            continue;
        if (add_rule_file(fs, place, fid) != SW_OK)
            return false;
        put_text(places, places->len > 0 ? ", " : "");
        path_put_name(places, fs, fs_file(fs, place));
    }
    return true;
}
