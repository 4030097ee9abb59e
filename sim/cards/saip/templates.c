#include "sim/cards/saip/templates.h"

#include "apdu/tlv.h"
#include "fs/catalog.h"

static const uint8_t oid_start[] = {0x67, 0x81, 0x0F, 0x01, 0x02};

/* The templates assume an EF.ARR with these records. */
static const uint8_t rule_records[ACCESS_LAST + 1] = {
    [ACCESS_ALW_PIN] = 1,  [ACCESS_PIN_ADM] = 2,    [ACCESS_ADM_ADM] = 3,
    [ACCESS_PIN_PIN] = 5,  [ACCESS_COUNTER] = 7,    [ACCESS_PIN_PIN2] = 8,
    [ACCESS_ALW_ADM] = 10, [ACCESS_ALW_NEVER] = 11, [ACCESS_DF] = 14,
};

const struct file_template *template_by_tag(uint32_t tag)
{
    for (const struct file_template *tpl = templates; tpl->name; tpl++)
        if (tpl->tag == tag)
            return tpl;
    return NULL;
}

const struct file_template *template_of_directory(enum directory directory)
{
    for (const struct file_template *tpl = templates; tpl->name; tpl++)
        if (tpl->members[0].directory == directory)
            return tpl;
    return NULL;
}

void template_put_oid(struct writer *w, uint32_t tag, const struct file_template *tpl)
{
    const size_t oid = tlv_open(w, tag);
    put_bytes(w, BYTES_OF(oid_start));
    put_byte(w, tpl->number);
    tlv_close(w, oid);
}

unsigned template_version(const struct file_template *tpl, bytes_t oid)
{
    const bytes_t arcs = bytes_from(oid, sizeof oid_start);
    if (!bytes_start_with(oid, BYTES_OF(oid_start)) || arcs.len == 0 || arcs.len > 2 ||
        arcs.data[0] != tpl->number)
        return 0;
    return arcs.len == 2 ? arcs.data[1] : 1;
}

uint32_t template_member_tag(size_t index)
{
    const uint32_t number = (uint32_t)index + FIRST_MEMBER;
    return number < 0x1F ? 0xA0 | number : 0xBF00 | number;
}

static const struct template_member *member_in(const struct file_template *tpl, unsigned version,
                                               size_t index)
{
    const struct template_member *member = &tpl->members[index];
    for (const struct template_revision *old = template_revisions; old->number; old++)
        if (old->number == tpl->number && version <= old->last_version && member->name &&
            strcmp(old->member.name, member->name) == 0)
            return &old->member;
    return member;
}

void template_defaults(const struct file_template *tpl, unsigned version, size_t index,
                       enum directory parent, struct file_defaults *defaults)
{
    const struct template_member *member = member_in(tpl, version, index);
    const struct catalog_entry own = {.name = member->name,
                                      .fid = member->fid ? member->fid : FID_NONE,
                                      .sfi = member->sfi,
                                      .type = member->type};
    const struct catalog_entry *row = member->is_own ? NULL
                                      : member->directory
                                          ? catalog_of_directory(member->directory)
                                          : catalog_by_name(parent, bytes_of_text(member->name));
    row = row ? row : &own;
    const bool has_records = row->type == FILE_LINEAR || row->type == FILE_CYCLIC;
    const size_t size = member->size && member->size != NO_SIZE ? member->size : row->size;
    const size_t records = member->records ? member->records : row->records;
    *defaults = (struct file_defaults){
        .name = row->name,
        .type = row->type,
        .fid = row->fid,
        .sfi = row->sfi,
        .record_len = has_records ? (uint8_t)size : 0,
        .size = has_records ? size * records : size,
        .records = has_records ? records : 0,
        .grows = member->size == NO_SIZE || (has_records && records == 0),
        .rule = member->rule ? member->rule : rule_records[row->access],
        .aid = row->aid,
        .pattern_kind = member->pattern_kind,
    };
    const char *pattern = member->pattern ? member->pattern : row->initial;
    struct writer w = WRITER_ON(defaults->pattern);
    if (pattern && put_from_hex(&w, bytes_of_text(pattern)))
        defaults->pattern_len = w.len;
}
