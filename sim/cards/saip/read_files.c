/* Files from their Fcps, and the paths that lead to them. */
#include "sim/cards/saip/package.h"

#include "fs/fcp.h"
#include "fs/format.h"
#include "fs/links.h"
#include "sim/support/console.h"

enum {
    KEY_REFERENCES_MAX = 32,
    SFI_RESERVED = 0x1F,
};

/* A file on its way into the card. */
struct draft {
    struct file file;
    size_t size;
    bytes_t fields; /* of its Fcp */
    const struct file *target;
    uint8_t rule[3], aid[AID_MAX];
    char name[40];
};

static const struct package_application *application_at(const struct package_reader *r,
                                                        uint16_t fid)
{
    for (size_t i = 0; i < r->application_count; i++)
        if (r->applications[i].fid == fid)
            return &r->applications[i];
    return NULL;
}

file_id package_past_link(const struct package_reader *r, file_id id)
{
    for (size_t i = 0; i < r->linked_df_count; i++)
        if (r->linked_dfs[i].id == id)
            return r->linked_dfs[i].target;
    return id;
}

bool package_follow_path(const struct package_reader *r, bytes_t path, file_id *id)
{
    if (path.len % 2 != 0 || path.len > 2 * (size_t)FILE_DEPTH_MAX)
        return bad_package(r, "a path is not from 0 to %d FIDs", FILE_DEPTH_MAX);
    const struct file *file = fs_file(r->fs, FILE_MF);
    for (size_t at = 0; file && at < path.len; at += 2) {
        const uint16_t fid = (uint16_t)bytes_number(bytes_slice(path, at, 2));
        const struct package_application *application = application_at(r, fid);
        *id = FILE_NONE;
        if (file->id == FILE_MF && application && application->id == FILE_NONE)
            return true;
        if (at > 0 || fid != FID_MF)
            file = fs_child(r->fs, package_past_link(r, file->id), fid);
    }
    if (file) {
        *id = package_past_link(r, file->id);
        return true;
    }
    char text[4 * FILE_DEPTH_MAX + 1];
    struct writer w = WRITER_ON(text);
    put_hex(&w, path, HEX_UPPER);
    return bad_package(r, "no file has the path 3F00%s at this point of the package",
                       writer_text(&w));
}

static bool add_application(struct package_reader *r, bytes_t aid, uint16_t fid, file_id id)
{
    if (r->application_count == SAIP_APPLICATIONS_MAX)
        return bad_package(r, "a package has at most %d ADFs", SAIP_APPLICATIONS_MAX);
    r->application = &r->applications[r->application_count++];
    *r->application = (struct package_application){aid, fid, id};
    return true;
}

static uint16_t fid_in(bytes_t fields, uint16_t otherwise)
{
    const bytes_t fid = der_value(fields, TAG_FID);
    return fid.len == 2 ? (uint16_t)bytes_number(fid) : otherwise;
}

bool read_csim(struct package_reader *r, bytes_t fields)
{
    const bytes_t fcp = der_value(der_value(fields, template_member_tag(0)), MEMBER_FCP);
    const bytes_t aid = der_value(fcp, TAG_DF_NAME);
    package_pass_over(r, "the CSIM", aid);
    r->pin_scope = FILE_NONE;
    return add_application(r, aid, fid_in(fcp, FID_NONE), FILE_NONE);
}

/* The structure that a descriptor byte stands for. */
static bool read_structure(uint8_t descriptor, struct file *file)
{
    const uint8_t probe[] = {TAG_FCP, 13, TAG_DESCRIPTOR, 4, descriptor, 0, 0, 1, TAG_FID, 2,
                             0,       0,  TAG_FILE_SIZE,  1, 1};
    struct file parsed;
    if (fcp_parse(BYTES_OF(probe), &parsed, &(size_t){0}))
        return false;
    file->type = parsed.type;
    file->exclusive = parsed.exclusive;
    return true;
}

static const char *read_size(struct draft *draft, const struct file_defaults *defaults)
{
    const bytes_t stated = der_value(draft->fields, TAG_FILE_SIZE);
    const bytes_t most = der_value(der_value(draft->fields, TAG_PROPRIETARY), TAG_MAXIMUM_SIZE);
    const size_t unit = draft->file.record_len ? draft->file.record_len : 1;
    if (stated.len > 4 || most.len > 4)
        return "it is larger than 65535 bytes";
    if (stated.len > 0)
        draft->size = bytes_number(stated);
    else if (defaults->grows && defaults->extent > 0 && draft->file.type != FILE_BER_TLV)
        draft->size = (defaults->extent + unit - 1) / unit * unit;
    else
        draft->size = draft->file.record_len ? unit * defaults->records : defaults->size;
    if (draft->file.type == FILE_BER_TLV && most.len > 0 &&
        (stated.len == 0 || bytes_number(most) > draft->size))
        draft->size = min_size(bytes_number(most), FILE_SIZE_MAX);
    if (stated.len == 0 && draft->size == 0)
        return "it has no size (tag 80)";
    if (draft->size > FILE_SIZE_MAX)
        return "it is larger than 65535 bytes";
    if (draft->file.record_len &&
        (draft->size == 0 || draft->size % unit != 0 || draft->size / unit > UINT8_MAX))
        return "it does not hold from 1 to 255 whole records";
    return NULL;
}

static const char *read_shape(struct draft *draft, const struct file_defaults *defaults)
{
    struct file *file = &draft->file;
    const bytes_t descriptor = der_value(draft->fields, TAG_DESCRIPTOR);
    file->type = draft->target ? draft->target->type : defaults->type;
    if (descriptor.len > 0 ? !read_structure(descriptor.data[0], file)
                           : !defaults->name && !draft->target)
        return "it has no known file descriptor (tag 82)";
    if (defaults->name && (file->type == FILE_DF) != (defaults->type == FILE_DF))
        return "its descriptor and its template differ on whether it is a DF";
    if (draft->target) {
        file->record_len = draft->target->record_len;
        draft->size = draft->target->content.len;
        return file->type == draft->target->type
                   ? NULL
                   : "it has another structure than the file that it is linked to";
    }
    const size_t record_len =
        descriptor.len > 2 ? bytes_number(bytes_slice(descriptor, 2, 2)) : defaults->record_len;
    if (file_has_records(file) && (record_len == 0 || record_len > UINT8_MAX))
        return "its record length is not from 1 to 255";
    file->record_len = file_has_records(file) ? (uint8_t)record_len : 0;
    return file->type == FILE_DF ? NULL : read_size(draft, defaults);
}

static const char *read_names(const struct package_reader *r, struct draft *draft,
                              const struct file_defaults *defaults)
{
    struct file *file = &draft->file;
    struct writer aid = WRITER_ON(draft->aid);
    bytes_t given;
    if (tlv_find(draft->fields, TAG_FID, &given) && given.len != 2)
        return "its FID (tag 83) is not two bytes";
    if (!tlv_find(draft->fields, TAG_DF_NAME, &file->aid) && defaults->aid &&
        put_from_hex(&aid, bytes_of_text(defaults->aid)))
        file->aid = writer_bytes(&aid);
    if (tlv_find(draft->fields, TAG_SFI, &given)) {
        file->sfi = (uint8_t)bytes_number(given) >> 3;
        return given.len <= 1 ? NULL : "its SFI (tag 88) is longer than a byte";
    }
    /* An SFI that is only implied yields to a file that has it already. */
    file->sfi = defaults->name ? defaults->sfi : file->fid & SFI_RESERVED;
    if (file->sfi == SFI_RESERVED ||
        (file->parent != FILE_NONE && fs_child_by_sfi(r->fs, file->parent, file->sfi)))
        file->sfi = 0;
    return NULL;
}

static const char *read_state(struct draft *draft, const struct file_defaults *defaults)
{
    struct file *file = &draft->file;
    const bytes_t life_cycle = der_value(draft->fields, TAG_LIFE_CYCLE);
    file->life_cycle = life_cycle.len > 0 ? life_cycle.data[0] : LIFE_ACTIVATED;
    file->rule_tag = TAG_RULE_REFERENCED;
    file->rule = der_value(draft->fields, TAG_RULE_REFERENCED);
    if (file->rule.len > 2)
        return NULL;
    draft->rule[2] = file->rule.len == 1 ? file->rule.data[0] : defaults->rule;
    store_number(draft->rule, 2,
                 file->parent == FILE_MF || file->parent == FILE_NONE ? FID_MF_ARR : FID_ADF_ARR);
    const bool is_sound = file->rule.len < 2 && draft->rule[2] > 0;
    file->rule = BYTES_OF(draft->rule);
    return is_sound ? NULL : "it names no record of an EF.ARR as its access rule (tag 8B)";
}

/* The package has a bare list of key references. The bitmap is filled in as an FCP leaves the card.
 */
static void put_pin_status(struct writer *w, bytes_t references)
{
    const size_t count = min_size(references.len, KEY_REFERENCES_MAX), len = (count + 7) / 8;
    tlv_put_number(w, TAG_PIN_BITMAP, len, ((UINT64_C(1) << count) - 1) << (8 * len - count));
    for (size_t i = 0; i < count; i++)
        tlv_put_number(w, TAG_KEY_REFERENCE, 1, references.data[i]);
}

static void put_proprietary(struct writer *w, const struct draft *draft)
{
    const bytes_t given = der_value(draft->fields, TAG_PROPRIETARY);
    const bytes_t details = der_value(given, TAG_FILE_DETAILS);
    const bytes_t special = der_value(given, TAG_SPECIAL_INFORMATION);
    if (draft->file.type == FILE_BER_TLV && details.len == 1)
        tlv_put(w, TAG_FILE_DETAILS, details);
    if (special.len == 1 && special.data[0] != 0)
        tlv_put(w, TAG_SPECIAL_INFORMATION, special);
}

static void put_fcp(struct writer *w, const struct draft *draft)
{
    uint8_t buffers[2][FCP_MAX];
    struct writer plain = WRITER_ON(buffers[0]), more = WRITER_ON(buffers[1]);
    const bytes_t references = der_value(draft->fields, TAG_PIN_STATUS);
    const bool is_df = draft->file.type == FILE_DF;
    fcp_put(&plain, &draft->file, draft->size);
    if (!is_df)
        put_proprietary(&more, draft);
    else if (references.len > 0)
        put_pin_status(&more, references);
    if (more.len > 0)
        fcp_put_changed(w, writer_bytes(&plain), is_df ? TAG_PIN_STATUS : TAG_PROPRIETARY,
                        writer_bytes(&more));
    else
        put_bytes(w, writer_bytes(&plain));
    w->overflow |= plain.overflow;
}

bool package_add_file(struct package_reader *r, file_id parent, bytes_t fcp, file_id target,
                      const char *name, file_id *id)
{
    struct file file;
    size_t size = 0;
    const char *problem = fcp_parse(fcp, &file, &size);
    if (problem)
        return bad_package(r, "%s: %s", name, problem);
    r->contents_size += size;
    r->link_count += target != FILE_NONE;
    if (r->contents_size > SAIP_CONTENTS_MAX)
        return bad_package(r, "the files hold more than the limit of %d bytes", SAIP_CONTENTS_MAX);
    if (r->link_count > SAIP_LINKS_MAX)
        return bad_package(r, "a package has at most %d links", SAIP_LINKS_MAX);
    if (parent == FILE_NONE && fs_file(r->fs, FILE_MF))
        return bad_package(r, "a second MF");
    *id = FILE_MF;
    const sw_t sw = parent == FILE_NONE ? format_roots(r->fs, fcp)
                                        : fs_create(r->fs, parent, fcp, NO_BYTES, id);
    if (sw == SW_FILE_EXISTS || sw == SW_DF_NAME_EXISTS)
        return bad_package(r, "%s: another file has its %s", name,
                           sw == SW_FILE_EXISTS ? "FID" : "AID");
    if (sw == SW_WRONG_DATA || sw == SW_FILE_NOT_FOUND)
        return bad_package(r, "%s: a file with this FID or AID cannot stand here", name);
    return package_check(r, sw) && (target == FILE_NONE || file.type == FILE_DF ||
                                    package_check(r, fs_link(r->fs, *id, target)));
}

/* In a record file the pattern starts anew with each record (TS 102 222 6.3.2.2.2). */
static bool apply_pattern(struct package_reader *r, file_id id, const struct draft *draft,
                          const struct file_defaults *defaults)
{
    const bytes_t given = der_value(draft->fields, TAG_PROPRIETARY);
    bytes_t pattern = bytes_at(defaults->pattern, defaults->pattern_len);
    enum pattern_kind kind = defaults->pattern_kind;
    if (tlv_find(given, TAG_FILLING_PATTERN, &pattern))
        kind = PATTERN_FILL;
    else if (tlv_find(given, TAG_REPEAT_PATTERN, &pattern))
        kind = PATTERN_REPEAT;
    if (pattern.len == 0 || draft->size == 0 || draft->file.type == FILE_BER_TLV)
        return true;
    uint8_t *content = fs_edit(r->fs, id);
    const size_t unit = draft->file.record_len ? draft->file.record_len : draft->size;
    for (size_t i = 0; content && i < draft->size; i++) {
        const size_t at = i % unit;
        if (kind != PATTERN_TAIL)
            content[i] = pattern.data[kind == PATTERN_REPEAT ? at % pattern.len
                                                             : min_size(at, pattern.len - 1)];
        else if (unit - at <= pattern.len)
            content[i] = pattern.data[pattern.len - (unit - at)];
    }
    return content || out_of_memory(r->err);
}

static bool settle(struct package_reader *r, file_id id, const struct draft *draft,
                   const struct file_defaults *defaults, file_id target)
{
    if (draft->file.aid.len > 0 &&
        !add_application(r, der_value(draft->fields, TAG_DF_NAME), draft->file.fid, id))
        return false;
    if (draft->file.type == FILE_DF && target != FILE_NONE) {
        r->linked_dfs[r->linked_df_count].id = id;
        r->linked_dfs[r->linked_df_count++].target = target;
    }
    if (draft->file.type == FILE_DF || target != FILE_NONE)
        return true;
    r->filling = id;
    r->filled = 0;
    return apply_pattern(r, id, draft, defaults);
}

bool package_create_file(struct package_reader *r, file_id parent, bytes_t fields,
                         const struct file_defaults *defaults, file_id *id)
{
    struct draft draft = {
        .file = {.parent = package_past_link(r, parent), .fid = fid_in(fields, defaults->fid)},
        .fields = fields};
    struct writer name = WRITER_ON(draft.name);
    if (defaults->name)
        put_text(&name, defaults->name);
    else
        put_format(&name, "file %04X", draft.file.fid);
    writer_text(&name);

    const bytes_t path = der_value(fields, TAG_LINK_PATH);
    file_id target = FILE_NONE;
    r->filling = *id = FILE_NONE;
    if (path.len > 0 && !package_follow_path(r, path, &target))
        return false;
    if (path.len > 0 && target == FILE_NONE) {
        package_pass_over(r, "the files that are linked to the CSIM's", NO_BYTES);
        return true;
    }
    draft.target = fs_file(r->fs, target);
    const char *problem = read_shape(&draft, defaults);
    problem = problem ? problem : read_names(r, &draft, defaults);
    problem = problem ? problem : read_state(&draft, defaults);
    if (problem)
        return bad_package(r, "%s: %s", draft.name, problem);
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    put_fcp(&fcp, &draft);
    if (fcp.overflow)
        return bad_package(r, "%s: its FCP is longer than %d bytes", draft.name, FCP_MAX);
    return package_add_file(r, draft.file.parent, writer_bytes(&fcp), target, draft.name, id) &&
           settle(r, *id, &draft, defaults, target);
}

bool package_fill_file(struct package_reader *r, bool skip, bytes_t value)
{
    if (r->filling == FILE_SWALLOWED)
        return true;
    const struct file *file = fs_file(r->fs, r->filling);
    if (!file)
        return bad_package(
            r, "it has contents for no file, or for a DF or a link, which have none of their own");
    const uint64_t len = !skip ? value.len : value.len <= 4 ? bytes_number(value) : UINT32_MAX;
    if (len > file->content.len - r->filled)
        return bad_package(r, "file %04X: the contents go past its %zu bytes", file->fid,
                           file->content.len);
    uint8_t *content = fs_edit(r->fs, r->filling);
    if (!content)
        return out_of_memory(r->err);
    if (!skip)
        bytes_copy(content + r->filled, value);
    r->filled += len;
    return true;
}
