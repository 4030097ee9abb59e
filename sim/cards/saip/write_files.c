/* A card's files, as members of templates and as commands of generic file management. */
#include "sim/cards/saip/package.h"

#include "fs/fcp.h"
#include "fs/fcp_current.h"
#include "fs/links.h"
#include "fs/path.h"

enum {
    SKIP_MIN = 12, /* a shorter run of FF is cheaper to write than to skip */
};

struct item_tags {
    uint32_t fcp, skip, bytes;
};

static const struct item_tags member_tags = {MEMBER_FCP, MEMBER_SKIP, MEMBER_BYTES};
static const struct item_tags command_tags = {COMMAND_FCP, COMMAND_SKIP, COMMAND_BYTES};

static void put_fids(struct writer *w, const struct fs *fs, const struct file *file)
{
    if (file->id == FILE_MF)
        return;
    put_fids(w, fs, fs_file(fs, file->parent));
    put_number(w, 2, file->fid);
}

bool put_package_path(struct package_writer *w, uint32_t tag, const struct file *file)
{
    uint8_t buffer[PACKAGE_PATH_MAX];
    struct writer fids = WRITER_ON(buffer);
    put_fids(&fids, w->fs, file);
    tlv_put(&w->out, tag, writer_bytes(&fids));
    if (!fids.overflow)
        return true;
    char text[PATH_TEXT_MAX];
    struct writer path = WRITER_ON(text);
    path_put(&path, w->fs, file);
    return bad_input(w->err, "%s lies deeper than the %d levels of the format's paths",
                     writer_text(&path), PACKAGE_PATH_MAX / 2);
}

/* A file that is in the package already and has this one's contents; NULL if there is none. */
static const struct file *written_link(const struct package_writer *w, const struct file *file)
{
    size_t cursor = 0;
    const struct file *other;
    while ((other = fs_next_linked(w->fs, file, &cursor)) && !w->written[other->id])
        continue;
    return other;
}

/* The MF has no local PINs. */
static void put_key_references(struct writer *w, const struct fs *fs, const struct file *df)
{
    bytes_t status = fcp_value(df->fcp, TAG_PIN_STATUS);
    const size_t list = tlv_open(w, TAG_PIN_STATUS);
    for (struct tlv tlv; tlv_next(&status, &tlv) == TLV_FOUND;) {
        const uint8_t key = (uint8_t)bytes_number(tlv.value);
        if (tlv.tag == TAG_KEY_REFERENCE && package_has_pin(fs, key) &&
            (df->id != FILE_MF || key < KEY_PIN2 || pin_is_administrative(key)))
            put_byte(w, key);
    }
    tlv_close(w, list);
}

/* The pattern is stated, since a template has its own and readers differ on what no pattern means.
 */
static void put_proprietary(struct writer *w, const struct file *file, bool is_link)
{
    const bytes_t special = fcp_proprietary(file->fcp, TAG_SPECIAL_INFORMATION);
    const bool has_special = special.len == 1 && special.data[0] != 0;
    if (is_link && !has_special)
        return;
    const size_t proprietary = tlv_open(w, TAG_PROPRIETARY);
    if (has_special)
        tlv_put(w, TAG_SPECIAL_INFORMATION, special);
    if (!is_link && file->type == FILE_BER_TLV)
        tlv_put_number(w, TAG_MAXIMUM_SIZE, file->content.len > UINT8_MAX ? 2 : 1,
                       file->content.len);
    else if (!is_link)
        tlv_put_number(w, TAG_FILLING_PATTERN, 1, 0xFF);
    tlv_close(w, proprietary);
}

static bool put_fcp(struct package_writer *w, uint32_t tag, const struct file *file,
                    const struct file *link)
{
    struct writer *out = &w->out;
    const size_t fcp = tlv_open(out, tag);
    const size_t descriptor = tlv_open(out, TAG_DESCRIPTOR);
    put_byte(out, (uint8_t)bytes_number(bytes_slice(fcp_value(file->fcp, TAG_DESCRIPTOR), 0, 1)));
    put_byte(out, 0x21);
    if (file_has_records(file))
        put_number(out, 2, file->record_len);
    tlv_close(out, descriptor);
    tlv_put_number(out, TAG_FID, 2, file->fid);
    if (file->aid.len > 0)
        tlv_put(out, TAG_DF_NAME, file->aid);
    if (file->life_cycle != LIFE_ACTIVATED)
        tlv_put_number(out, TAG_LIFE_CYCLE, 1, file->life_cycle);
    tlv_put(out, TAG_RULE_REFERENCED, file->rule);
    if (file->type == FILE_DF) {
        put_key_references(out, w->fs, file);
    } else {
        if (!link)
            tlv_put_number(out, TAG_FILE_SIZE, file->content.len > UINT8_MAX ? 2 : 1,
                           file->content.len);
        tlv_put_number(out, TAG_SFI, file->sfi ? 1 : 0, (uint64_t)file->sfi << 3);
        put_proprietary(out, file, link != NULL);
    }
    const bool ok = !link || put_package_path(w, TAG_LINK_PATH, link);
    tlv_close(out, fcp);
    return ok;
}

static size_t blank_len(bytes_t content, size_t from)
{
    size_t end = from;
    while (end < content.len && content.data[end] == 0xFF)
        end++;
    return end - from;
}

/* Long runs of FF are left to the pattern. A template's files go whole, since pySim lays their
 * pattern out by the template's size and not the file's. */
static void put_contents(struct writer *w, const struct item_tags *tags, const struct file *file)
{
    const bytes_t content = file->content;
    if (file->type == FILE_BER_TLV) {
        size_t len = content.len;
        while (len > file_objects_len(file) && content.data[len - 1] == 0xFF)
            len--;
        if (len > 0)
            tlv_put(w, tags->bytes, bytes_slice(content, 0, len));
        return;
    }
    if (tags == &member_tags && content.len > 0) {
        tlv_put(w, tags->bytes, content);
        return;
    }
    for (size_t at = 0, end = 0; at < content.len; at = end) {
        const size_t blank = blank_len(content, at);
        if (at + blank == content.len)
            return;
        if (blank >= SKIP_MIN) {
            der_put_number(w, tags->skip, (uint16_t)blank);
            at += blank;
        }
        for (end = at; end < content.len && blank_len(content, end) < SKIP_MIN;)
            end++;
        tlv_put(w, tags->bytes, bytes_slice(content, at, end - at));
    }
}

static bool put_file(struct package_writer *w, const struct item_tags *tags,
                     const struct file *file)
{
    const struct file *link = written_link(w, file);
    w->written[file->id] = true;
    if (!put_fcp(w, tags->fcp, file, link))
        return false;
    if (!link)
        put_contents(&w->out, tags, file);
    return true;
}

bool write_template(struct package_writer *w, const struct file_template *tpl)
{
    enum {
        MEMBERS_OF_5GS_1 = 11 /* the first version of DF.5GS's ends with the routing indicator */
    };
    const enum directory directory = tpl->members[0].directory;
    const struct file *df = catalog_directory(w->fs, directory);
    if (!df)
        return true;
    const size_t element = package_open_element(w, tpl->tag);
    template_put_oid(&w->out, ELEMENT_OID, tpl);
    bool ok = true;
    for (size_t i = 0; ok && i < (directory == DIR_5GS ? MEMBERS_OF_5GS_1 : tpl->count); i++) {
        struct file_defaults defaults;
        template_defaults(tpl, 1, i, directory, &defaults);
        const struct file *file = i == 0 ? df : fs_child(w->fs, df->id, defaults.fid);
        if (file && file->type != defaults.type)
            file = NULL;
        if (!tpl->by_default && (!file || fs_link_holder(w->fs, file)))
            continue;
        const size_t member = tlv_open(&w->out, template_member_tag(i));
        if (file)
            ok = put_file(w, &member_tags, file);
        else
            tlv_put(&w->out, MEMBER_ABSENT, NO_BYTES);
        tlv_close(&w->out, member);
    }
    tlv_close(&w->out, element);
    return ok;
}

/* An element of generic file management, which is opened with its first file. */
struct commands {
    size_t element, list, group;
    file_id df; /* FILE_NONE where readers differ on which is current */
};

static bool add_command(struct package_writer *w, struct commands *commands,
                        const struct file *file)
{
    if (commands->element == 0) {
        commands->element = package_open_element(w, PE_FILES);
        commands->list = tlv_open(&w->out, ELEMENT_LIST);
        commands->group = tlv_open(&w->out, DER_SEQUENCE);
        commands->df = FILE_NONE;
    }
    if (commands->df != file->parent &&
        !put_package_path(w, COMMAND_PATH, fs_file(w->fs, file->parent)))
        return false;
    commands->df = file->type == FILE_DF ? FILE_NONE : file->parent;
    return put_file(w, &command_tags, file);
}

static void close_commands(struct package_writer *w, const struct commands *commands)
{
    if (commands->element == 0)
        return;
    tlv_close(&w->out, commands->group);
    tlv_close(&w->out, commands->list);
    tlv_close(&w->out, commands->element);
}

static bool add_tree(struct package_writer *w, struct commands *commands, const struct file *file,
                     bool links)
{
    if (!w->written[file->id] && (links || !fs_link_holder(w->fs, file)) &&
        !add_command(w, commands, file))
        return false;
    for (const struct file *child = NULL;
         file->type == FILE_DF && (child = fs_next_child(w->fs, file->id, child));)
        if ((links || file->id != FILE_MF || child->type != FILE_DF) &&
            !add_tree(w, commands, child, links))
            return false;
    return true;
}

static bool write_tree(struct package_writer *w, const struct file *top, bool links)
{
    struct commands commands = {0};
    const bool ok = add_tree(w, &commands, top, links);
    close_commands(w, &commands);
    return ok;
}

bool write_files(struct package_writer *w, const struct file *top)
{
    return write_tree(w, top, false);
}

bool write_links(struct package_writer *w)
{
    return write_tree(w, fs_file(w->fs, FILE_MF), true);
}
