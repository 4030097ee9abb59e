/* CREATE FILE and RESIZE FILE (TS 102 222 6.3, 6.10), within the limits of TS 102 221 8.2, 8.3. */
#include <stdlib.h>

#include "apdu/tlv.h"
#include "applet/uicc/uicc.h"
#include "base/secret.h"
#include "fs/fcp.h"
#include "fs/fcp_current.h"
#include "fs/links.h"

enum {
    CARD_CAPACITY = 1 << 20, /* bytes of contents */
    RECORDS_MAX = 254,
    CYCLIC_RECORD_MAX = 254,
    SFI_MAX = 30,
};

static const char *records_problem(const struct file *file, size_t size)
{
    if (!file_has_records(file))
        return NULL;
    if (size == 0 || size % file->record_len != 0 || size / file->record_len > RECORDS_MAX)
        return "the file would not hold from 1 to 254 whole records";
    return file->type == FILE_CYCLIC && file->record_len > CYCLIC_RECORD_MAX
               ? "a cyclic file's records have at most 254 bytes"
               : NULL;
}

/* Terminals refuse an FCP with a tag that they do not know, and a file without a rule could never
 * be used or deleted. */
static const char *request_problem(bytes_t request, struct file *file, size_t *size)
{
    const char *problem = fcp_parse(request, file, size);
    if (problem)
        return problem;
    bytes_t objects = NO_BYTES;
    size_t rules = 0;
    tlv_find(request, TAG_FCP, &objects);
    for (struct tlv tlv; tlv_next(&objects, &tlv) == TLV_FOUND;) {
        if (fcp_tag_place(tlv.tag) == 0)
            return "the FCP has an unknown tag";
        rules += tlv.tag == TAG_RULE_REFERENCED || tlv.tag == TAG_RULE_COMPACT ||
                 tlv.tag == TAG_RULE_EXPANDED;
    }
    if (rules != 1)
        return "the FCP does not have exactly one access rule (tag 8B, 8C or AB)";
    const bytes_t sfi = fcp_value(request, TAG_SFI);
    if (sfi.len > 0 && (sfi.data[0] == 0 || sfi.data[0] % 8 != 0 || sfi.data[0] / 8 > SFI_MAX))
        return "the SFI (tag 88) is not from 1 to 30, times 8";
    const bytes_t maximum = fcp_proprietary(request, TAG_MAXIMUM_SIZE);
    if (file->type == FILE_BER_TLV && maximum.len > 0 && bytes_number(maximum) < *size)
        return "the size (tag 80) is above the maximum size (tag 86 in A5)";
    return records_problem(file, *size);
}

/* A FID must lead to one file from any current DF (8.3): `upper` lies in a DF, and `lower` in that
 * DF's child `between`. An ADF stands apart from the MF's EFs, which no FID reaches from it. */
static bool would_clash(const struct file *upper, const struct file *between,
                        const struct file *lower)
{
    return upper && lower && (between->aid.len == 0 || upper->type == FILE_DF);
}

static const char *name_problem(const struct fs *fs, const struct file *parent,
                                const struct file *file)
{
    if (file->fid == FID_NONE || file->fid == FID_CURRENT_ADF)
        return NULL;
    for (file_id id = parent->id; id != FILE_NONE; id = fs_file(fs, id)->parent)
        if (fs_file(fs, id)->fid == file->fid)
            return "a DF above has this FID";
    if (would_clash(fs_child(fs, parent->parent, file->fid), parent, file))
        return "a file beside the current DF has this FID";
    for (const struct file *df = NULL; (df = fs_next_child(fs, parent->id, df));)
        if (would_clash(file, df, fs_child(fs, df->id, file->fid)))
            return "a file in one of the current DF's DFs has this FID";
    if (fcp_value(file->fcp, TAG_SFI).len > 0 && fs_child_by_sfi(fs, parent->id, file->sfi))
        return "another EF of this DF has the SFI";
    return NULL;
}

static bool has_room(const struct fs *fs, size_t more)
{
    for (const struct file *file = NULL; (file = fs_next(fs, file));)
        more += file->content.len;
    return more <= CARD_CAPACITY;
}

/* New bytes are FF, unless the request has a pattern for the file or for each of its records. A
 * filling pattern's last byte is repeated, a repeat pattern as a whole. */
static void fill(uint8_t *content, size_t len, const struct file *file, bytes_t request)
{
    const bytes_t filling = fcp_proprietary(request, TAG_FILLING_PATTERN);
    const bytes_t repeated = fcp_proprietary(request, TAG_REPEAT_PATTERN);
    memset(content, 0xFF, len);
    for (size_t i = 0; file->type != FILE_BER_TLV && i < len; i++) {
        const size_t at = file_has_records(file) ? i % file->record_len : i;
        if (filling.len > 0)
            content[i] = filling.data[min_size(at, filling.len - 1)];
        else if (repeated.len > 0)
            content[i] = repeated.data[at % repeated.len];
    }
}

static sw_t add_file(struct vusim_call *call, file_id parent, struct file *file, size_t size)
{
    struct fs *fs = call_fs(call);
    /* An SFI that is only implied by the FID yields to a file that has it already. */
    if (fs_child_by_sfi(fs, parent, file->sfi))
        file->sfi = 0;
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    fcp_put_created(&fcp, file, size);
    file_id id = FILE_NONE;
    const sw_t sw =
        fcp.overflow ? SW_NO_SPACE : fs_create(fs, parent, writer_bytes(&fcp), NO_BYTES, &id);
    if (sw != SW_OK)
        return sw;
    uint8_t *content = fs_edit(fs, id);
    if (!content)
        return SW_MEMORY_PROBLEM;
    fill(content, size, file, file->fcp);
    if (file->aid.len == 0)
        return uicc_make_current(call, fs_file(fs, id));
    const struct application application = registry_application_of(call->card, fs_file(fs, id));
    return uicc_start_application(call, &application);
}

sw_t uicc_create_file(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->p1 != 0 || apdu->p2 != 0)
        return SW_WRONG_P1_P2;
    struct file file;
    size_t size = 0;
    const char *problem = request_problem(apdu->data, &file, &size);
    if (problem)
        return vusim_refuse(call, SW_WRONG_DATA, problem);
    const struct fs *fs = call_fs(call);
    const struct file *parent = fs_file(fs, file.aid.len > 0 ? FILE_MF : call->channel->df);
    const sw_t sw = call_check_access(
        call, parent, file.type == FILE_DF ? MODE_CREATE_DF : MODE_CREATE_EF, apdu->ins);
    if (sw != SW_OK)
        return sw;
    problem = name_problem(fs, parent, &file);
    if (problem)
        return vusim_refuse(call, SW_FILE_EXISTS, problem);
    return has_room(fs, size) ? add_file(call, parent->id, &file, size) : SW_NO_SPACE;
}

/* Physical cards' rules name the instruction. Under one that does not, whoever may delete the file
 * may resize it. */
static sw_t check_may_resize(struct vusim_call *call, const struct file *file)
{
    const bool named = access_names(call_fs(call), call->channel->adf, file, INS_RESIZE_FILE);
    return call_check_access(call, file, named ? MODE_BY_INSTRUCTION : MODE_DELETE,
                             INS_RESIZE_FILE);
}

/* DFs share the card's space, so their total size is only a figure in the FCP. */
static sw_t resize_df(struct vusim_call *call, const struct file *df, bytes_t total)
{
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    uint8_t coded[4];
    const size_t len = total.len < 2 ? 2 : total.len;
    store_number(coded, len, bytes_number(total));
    fcp_put_changed(&fcp, df->fcp, TAG_TOTAL_SIZE, bytes_at(coded, len));
    if (fcp.overflow || bytes_number(total) > CARD_CAPACITY)
        return SW_NO_SPACE;
    return fs_set_fcp(call_fs(call), df->id, writer_bytes(&fcp), NO_BYTES);
}

static sw_t check_new_size(struct vusim_call *call, const struct file *file, size_t size)
{
    if (file->type == FILE_CYCLIC)
        return vusim_refuse(call, SW_WRONG_STRUCTURE, "a cyclic file cannot be resized");
    if (size > FILE_SIZE_MAX ||
        (size > file->content.len && !has_room(call_fs(call), size - file->content.len)))
        return SW_NO_SPACE;
    const char *problem = records_problem(file, size);
    if (problem)
        return vusim_refuse(call, SW_WRONG_DATA, problem);
    if (file->type == FILE_BER_TLV && size < file_objects_len(file) + uicc_reserved(call, file))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED, "the file's objects would not fit");
    return SW_OK;
}

static sw_t resize_ef(struct vusim_call *call, const struct file *file, size_t size,
                      bytes_t request)
{
    sw_t sw = check_new_size(call, file, size);
    if (sw != SW_OK)
        return sw;
    uint8_t *content = malloc(size + 1);
    if (!content)
        return SW_MEMORY_PROBLEM;
    const bytes_t kept = bytes_slice(file->content, 0, size);
    bytes_copy(content, kept);
    fill(content + kept.len, size - kept.len, file, request);
    struct session *session = &call->card->session;
    for (struct channel *c = session->channels; c < session->channels + session->channel_count; c++)
        if ((size_t)c->record * file->record_len > size &&
            fs_shares_contents(call_fs(call), file, c->ef))
            c->record = 0;
    sw = fs_set_content(call_fs(call), file->id, bytes_at(content, size));
    secret_wipe(content, size);
    free(content);
    return sw;
}

sw_t uicc_resize_file(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->p1 != 0 || apdu->p2 != 0)
        return SW_WRONG_P1_P2;
    apdu_t by_fid = *apdu;
    by_fid.data = fcp_value(apdu->data, TAG_FID);
    if (by_fid.data.len != 2)
        return vusim_refuse(call, SW_WRONG_DATA, "the data is no FCP with a FID (tag 83)");
    const struct file *file = NULL;
    sw_t sw = uicc_locate(call, &by_fid, &file);
    if (sw == SW_OK)
        sw = check_may_resize(call, file);
    if (sw == SW_OK)
        sw = uicc_make_current(call, file);
    if (sw != SW_OK)
        return sw;
    const bool df = file->type == FILE_DF;
    const bytes_t size = fcp_value(apdu->data, df ? TAG_TOTAL_SIZE : TAG_FILE_SIZE);
    if (size.len == 0 || size.len > 4)
        return vusim_refuse(call, SW_WRONG_DATA, "an EF's new size has tag 80, and a DF's tag 81");
    return df ? resize_df(call, file, size)
              : resize_ef(call, file, (size_t)bytes_number(size), apdu->data);
}
