#include "fs/format.h"

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/access.h"
#include "fs/coding.h"
#include "fs/fcp.h"

/* Expanded rules (TS 102 221 9.2.6): 80 01 and the modes, then the condition. */
#define ALWAYS "9000"
#define PIN1 "A406830101950108"
#define PIN2 "A406830181950108"
#define ADM1 "A40683010A950108"
#define ADMINISTRATION "80015A" ADM1

static const char *const rules[ACCESS_LAST + 1] = {
    [ACCESS_DF] = "80015E" ADM1,
    [ACCESS_ALW_NEVER] = "800101" ALWAYS "800118" ADM1,
    [ACCESS_ALW_ADM] = "800101" ALWAYS ADMINISTRATION,
    [ACCESS_ALW_PIN] = "800101" ALWAYS "800102" PIN1 ADMINISTRATION,
    [ACCESS_PIN_ADM] = "800101" PIN1 ADMINISTRATION,
    [ACCESS_PIN_PIN] = "800103" PIN1 ADMINISTRATION,
    [ACCESS_PIN_PIN2] = "800101" PIN1 "800102" PIN2 ADMINISTRATION,
    [ACCESS_ADM_ADM] = "80015B" ADM1,
    [ACCESS_COUNTER] = "800101" PIN1 "800102" PIN2 "840132" PIN1 ADMINISTRATION,
    [ACCESS_GSM_IMSI] = "800111" PIN1 ADMINISTRATION,
    [ACCESS_GSM_LOCI] = "800113" PIN1 ADMINISTRATION,
    [ACCESS_GSM_ADN] = "800103" PIN1 "800118" PIN2 ADMINISTRATION,
    [ACCESS_GSM_BDN] = "800101" PIN1 "80011A" PIN2 ADMINISTRATION,
};

enum {
    RULE_MAX = 48
};

static void put_rule(struct writer *w, enum access access)
{
    put_from_hex(w, bytes_of_text(rules[access]));
}

/* Whether `file`'s reference leads to exactly this rule. */
static bool refers_to(const struct fs *fs, const struct file *file, bytes_t rule)
{
    const bytes_t record = access_rule(fs, file);
    return bytes_start_with(record, rule) && bytes_all(bytes_from(record, rule.len), 0xFF);
}

/* `trusting`: the card is being formatted, and the EF.ARR that is not there yet will be right. */
static void put_fcp(struct writer *w, const struct fs *fs, file_id parent,
                    const struct catalog_entry *entry, bool trusting)
{
    uint8_t aid_buffer[AID_MAX];
    struct writer aid = WRITER_ON(aid_buffer);
    if (entry->aid && !put_from_hex(&aid, bytes_of_text(entry->aid)))
        w->overflow = true;
    uint8_t rule_buffer[RULE_MAX];
    struct writer rule = WRITER_ON(rule_buffer);
    put_rule(&rule, entry->access);
    uint8_t reference[3] = {[2] = (uint8_t)entry->access};
    store_number(reference, 2, parent == FILE_MF || parent == FILE_NONE ? FID_MF_ARR : FID_ADF_ARR);

    struct file file = {
        .id = FILE_NONE,
        .parent = parent,
        .fid = entry->fid,
        .sfi = entry->sfi,
        .type = entry->type,
        .life_cycle = LIFE_ACTIVATED,
        .rule_tag = TAG_RULE_REFERENCED,
        .rule = BYTES_OF(reference),
        .aid = writer_bytes(&aid),
    };
    if (!trusting && !refers_to(fs, &file, writer_bytes(&rule))) {
        file.rule_tag = TAG_RULE_EXPANDED;
        file.rule = writer_bytes(&rule);
    }
    if (file_has_records(&file)) {
        file.record_len = (uint8_t)entry->size;
        w->overflow |= entry->size > 255;
    }
    fcp_put(w, &file, file_has_records(&file) ? (size_t)entry->size * entry->records : entry->size);
}

static sw_t fill_in(struct fs *fs, file_id id, const struct catalog_entry *entry)
{
    const size_t size = fs_file(fs, id)->content.len;
    uint8_t *content = fs_edit(fs, id);
    if (!content)
        return SW_MEMORY_PROBLEM;
    for (size_t at = 0; at < size; at += entry->size) {
        struct writer w = writer_on(content + at, entry->size);
        if (!put_from_hex(&w, bytes_of_text(entry->initial)) || w.len == 0)
            return SW_WRONG_DATA;
        put_fill(&w, w.data[w.len - 1], w.capacity - w.len);
    }
    return SW_OK;
}

static sw_t add(struct fs *fs, file_id parent, const struct catalog_entry *entry, bool trusting,
                file_id *id)
{
    if (entry->access < ACCESS_DF || entry->access > ACCESS_LAST)
        return SW_WRONG_DATA;
    if (parent != FILE_NONE && !fs_file(fs, parent))
        return SW_FILE_NOT_FOUND;
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    put_fcp(&fcp, fs, parent, entry, trusting);
    file_id made = FILE_NONE;
    sw_t sw =
        fcp.overflow ? SW_WRONG_DATA : fs_create(fs, parent, writer_bytes(&fcp), NO_BYTES, &made);
    if (sw == SW_OK && entry->initial)
        sw = fill_in(fs, made, entry);
    if (id)
        *id = made;
    return sw;
}

sw_t format_file(struct fs *fs, file_id parent, const struct catalog_entry *entry, file_id *id)
{
    return add(fs, parent, entry, false, id);
}

bool format_is_as_new(const struct fs *fs, const struct file *file,
                      const struct catalog_entry *entry)
{
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    put_fcp(&fcp, fs, file->parent, entry, false);
    return bytes_equal(writer_bytes(&fcp), file->fcp);
}

static sw_t add_standard(struct fs *fs, const struct catalog_entry *entry, bool trusting,
                         file_id *id)
{
    const struct file *present = entry->self != DIR_NONE
                                     ? catalog_directory(fs, entry->self)
                                     : catalog_file(fs, entry->parent, entry->fid);
    if (present) {
        if (id)
            *id = present->id;
        return SW_OK;
    }
    const struct catalog_entry *above = catalog_of_directory(entry->parent);
    file_id parent = FILE_NONE;
    const sw_t sw = above ? add_standard(fs, above, trusting, &parent) : SW_FILE_NOT_FOUND;
    return sw == SW_OK ? add(fs, parent, entry, trusting, id) : sw;
}

sw_t format_standard_file(struct fs *fs, const struct catalog_entry *entry, file_id *id)
{
    return add_standard(fs, entry, false, id);
}

/* TS 31.102 4.4.11.4 and 4.4.11.5: with service 136, a second record for a second network. */
static sw_t add_second_context(struct fs *fs, uint16_t fid)
{
    const struct file *file = catalog_file(fs, DIR_5GS, fid);
    if (!file || file_record_count(file) != 1)
        return SW_OK;
    uint8_t buffer[2 * UINT8_MAX];
    struct writer records = WRITER_ON(buffer);
    put_bytes(&records, file->content);
    put_fill(&records, 0xFF, file->record_len);
    const sw_t sw = fs_set_content(fs, file->id, writer_bytes(&records));
    WIPE(buffer);
    return sw;
}

sw_t format_service_files(struct fs *fs)
{
    const struct file *table = catalog_file(fs, DIR_USIM, FID_UST);
    sw_t sw = SW_OK;
    for (const struct catalog_entry *entry = NULL;
         table && sw == SW_OK && (entry = catalog_next(entry));)
        if (catalog_comes_with(entry, table->content))
            sw = format_standard_file(fs, entry, NULL);
    if (sw != SW_OK || !table || !ef_ust_has(table->content, SERVICE_TWO_NAS_CONTEXTS))
        return sw;
    sw = add_second_context(fs, FID_5GS3GPPNSC);
    return sw == SW_OK ? add_second_context(fs, FID_5GSN3GPPNSC) : sw;
}

sw_t format_roots(struct fs *fs, bytes_t mf_fcp)
{
    static const uint8_t vault[] = {TAG_FCP, 8, TAG_DESCRIPTOR, 2, 0x38, 0x21, TAG_FID, 2, 0, 0};
    const sw_t sw = fs_create(fs, FILE_NONE, mf_fcp, NO_BYTES, NULL);
    return sw == SW_OK ? fs_create(fs, FILE_NONE, BYTES_OF(vault), NO_BYTES, NULL) : sw;
}

static sw_t fill_arr(struct fs *fs, file_id id, size_t record_len)
{
    uint8_t *content = fs_edit(fs, id);
    for (enum access access = ACCESS_DF; content && access <= ACCESS_LAST_IN_ARR; access++) {
        struct writer record = writer_on(content + (access - 1U) * record_len, record_len);
        put_rule(&record, access);
    }
    return content ? SW_OK : SW_MEMORY_PROBLEM;
}

/* TS 102 221 13.1 */
static sw_t fill_dir(struct fs *fs, file_id id, size_t record_len)
{
    enum {
        TAG_APPLICATION = 0x61,
        TAG_AID = 0x4F,
        TAG_LABEL = 0x50
    };
    static const enum directory listed[] = {DIR_USIM, DIR_ISIM};
    uint8_t *content = fs_edit(fs, id);
    for (size_t i = 0; content && i < COUNT_OF(listed); i++) {
        struct writer record = writer_on(content + i * record_len, record_len);
        const size_t application = tlv_open(&record, TAG_APPLICATION);
        tlv_put(&record, TAG_AID, catalog_directory(fs, listed[i])->aid);
        tlv_put(&record, TAG_LABEL,
                bytes_of_text(catalog_of_directory(listed[i])->name + strlen("ADF.")));
        tlv_close(&record, application);
    }
    return content ? SW_OK : SW_MEMORY_PROBLEM;
}

sw_t format_card(struct fs *fs)
{
    uint8_t buffer[FCP_MAX];
    struct writer mf = WRITER_ON(buffer);
    put_fcp(&mf, fs, FILE_NONE, catalog_of_directory(DIR_MF), true);
    sw_t sw = format_roots(fs, writer_bytes(&mf));
    for (const struct catalog_entry *entry = NULL; sw == SW_OK && (entry = catalog_next(entry));) {
        file_id id = FILE_NONE;
        if (!entry->presence.always)
            continue;
        sw = add_standard(fs, entry, true, &id);
        if (sw == SW_OK && (entry->fid == FID_MF_ARR || entry->fid == FID_ADF_ARR))
            sw = fill_arr(fs, id, entry->size);
        if (sw == SW_OK && entry->fid == FID_DIR)
            sw = fill_dir(fs, id, entry->size);
    }
    return sw;
}
