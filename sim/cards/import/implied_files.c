#include "sim/cards/import/implied_files.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "fs/format.h"
#include "fs/links.h"
#include "fs/phonebook.h"

enum {
    TAG_LINKED_PATH = 0x9B,  /* within the proprietary information, on sysmoUSIM-SJS1 and its kin */
    ENTRY_REFERENCE_LEN = 2, /* ends each record of a type 2 file (TS 31.102 4.4.2.9) */
    SFI_MAX = 30,
};

static const struct catalog_entry *row_of_kind(uint32_t kind)
{
    const struct catalog_entry *row = catalog_next(NULL);
    while (row && !(row->parent == DIR_PHONEBOOK && row->pbr_kind != 0 && row->pbr_kind == kind))
        row = catalog_next(row);
    return row;
}

/* The file of DF.TELECOM that shows this row's to a GSM terminal (TS 31.102 4.5.1 to 4.5.3). */
static const struct file *mapped_file(const struct fs *fs, const struct catalog_entry *row)
{
    for (const struct catalog_entry *other = NULL; (other = catalog_next(other));) {
        if (other->counterpart.parent != row->parent || other->counterpart.fid != row->fid)
            continue;
        const struct file *file = catalog_file(fs, other->parent, other->fid);
        return file && file->type == FILE_LINEAR ? file : NULL;
    }
    return NULL;
}

/* One record of EF.PBR, and the files that it names. */
struct book {
    struct fs *fs;
    file_id df;
    bytes_t layout;
    bool is_mapped; /* it is the first record of the phone book in DF.TELECOM */
    size_t entries; /* the records of its first file; 0 until that is known */
};

static uint16_t count_type_2_files(bytes_t layout)
{
    uint16_t count = 0;
    for (struct pbr_walk walk = {layout}; pbr_next(&walk);)
        if (walk.type == PBR_BY_INDEX)
            count++;
    return count;
}

static sw_t add_named_file(const struct book *book, const struct pbr_walk *named,
                           const struct catalog_entry *usual)
{
    const struct file *mapped = book->is_mapped ? mapped_file(book->fs, usual) : NULL;
    struct catalog_entry row = *usual;
    row.fid = named->fid;
    row.sfi = named->sfi <= SFI_MAX ? named->sfi : 0;
    if (named->type != PBR_BY_POINTER && book->entries > 0)
        row.records = (uint8_t)book->entries;
    if (named->kind == PBR_ANR && named->type != PBR_BY_INDEX)
        row.size -= ENTRY_REFERENCE_LEN;
    if (named->kind == PBR_IAP && count_type_2_files(book->layout) > 0)
        row.size = count_type_2_files(book->layout);
    if (mapped) {
        row.size = mapped->record_len;
        row.records = (uint8_t)file_record_count(mapped);
    }
    file_id id = FILE_NONE;
    sw_t sw = format_file(book->fs, book->df, &row, &id);
    if (sw != SW_OK || !mapped || fs_link_holder(book->fs, mapped))
        return sw;
    sw = fs_set_content(book->fs, id, mapped->content);
    return sw == SW_OK ? fs_link(book->fs, mapped->id, id) : sw;
}

static sw_t add_named_files(struct book *book, size_t *added)
{
    for (struct pbr_walk named = {book->layout}; pbr_next(&named);) {
        const struct catalog_entry *usual = row_of_kind(named.kind);
        if (usual && named.fid >> 8 == FID_PBR >> 8 && !fs_child(book->fs, book->df, named.fid)) {
            const sw_t sw = add_named_file(book, &named, usual);
            if (sw != SW_OK)
                return sw;
            ++*added;
        }
        const struct file *file = fs_child(book->fs, book->df, named.fid);
        if (book->entries == 0 && file && named.type == PBR_BY_NUMBER)
            book->entries = file_record_count(file);
    }
    return SW_OK;
}

static sw_t add_phonebook(struct fs *fs, enum directory directory, size_t *added)
{
    const struct file *pbr = catalog_file(fs, directory, FID_PBR);
    sw_t sw = SW_OK;
    for (size_t number = 1; pbr && sw == SW_OK && number <= file_record_count(pbr); number++)
        sw = add_named_files(&(struct book){fs, pbr->parent, file_record(pbr, number),
                                            directory == DIR_PHONEBOOK && number == 1},
                             added);
    return sw;
}

/* The file that the FCP's path from the MF leads to, or NULL. */
static const struct file *stated_link(const struct fs *fs, const struct file *file)
{
    bytes_t objects, proprietary, path;
    if (!tlv_find(file->fcp, TAG_FCP, &objects) ||
        !tlv_find(objects, TAG_PROPRIETARY, &proprietary) ||
        !tlv_find(proprietary, TAG_LINKED_PATH, &path) || path.len % 2 != 0 ||
        bytes_number(bytes_slice(path, 0, 2)) != FID_MF)
        return NULL;
    const struct file *found = fs_file(fs, FILE_MF);
    for (size_t at = 2; found && at < path.len; at += 2)
        found = fs_child(fs, found->id, (uint16_t)bytes_number(bytes_slice(path, at, 2)));
    return found;
}

/* Two files that were read with different contents are not linked, whatever else speaks for it. */
static sw_t link_if_equal(struct fs *fs, const struct file *file, const struct file *holder)
{
    return holder && holder != file && file->type != FILE_DF && holder->type == file->type &&
                   holder->record_len == file->record_len &&
                   bytes_equal(holder->content, file->content)
               ? fs_link(fs, file->id, holder->id)
               : SW_OK;
}

/* A card whose FCPs state links has no others. As on the default card, the application's file is
 * the holder, so that a profile's `files` for it reaches both. */
static sw_t add_links(struct fs *fs)
{
    bool are_stated = false;
    sw_t sw = SW_OK;
    for (const struct file *file = NULL; sw == SW_OK && (file = fs_next(fs, file));) {
        const struct file *other = stated_link(fs, file);
        if (!other)
            continue;
        are_stated = true;
        sw = fs_link_holder(fs, other) ? link_if_equal(fs, file, other)
                                       : link_if_equal(fs, other, file);
    }
    for (const struct file *file = NULL;
         !are_stated && sw == SW_OK && (file = fs_next(fs, file));) {
        const struct catalog_entry *row = catalog_of_file(fs, file);
        if (row && !fs_link_holder(fs, file))
            sw = link_if_equal(fs, file, catalog_counterpart(fs, row));
    }
    return sw;
}

bool add_implied_files(struct fs *fs, size_t *added)
{
    *added = 0;
    return add_links(fs) == SW_OK && add_phonebook(fs, DIR_PHONEBOOK, added) == SW_OK &&
           add_phonebook(fs, DIR_LOCAL_PHONEBOOK, added) == SW_OK;
}
