#include "sim/cards/store/row.h"

#include <mbedtls/md.h>
#include <stdlib.h>

#include "base/secret.h"
#include "fs/catalog.h"

/* A packed file: its number, its parent's and two lengths, then the FCP and the contents. */
enum {
    FIELD_LEN = 2,
    FILE_HEADER_LEN = 4 * FIELD_LEN,
};

bool row_checksum(const struct row *row, uint8_t checksum[ROW_CHECKSUM_LEN])
{
    uint8_t numbers[3 * sizeof(uint64_t)];
    struct writer w = WRITER_ON(numbers);
    put_number(&w, sizeof(uint64_t), (uint64_t)row->id);
    put_number(&w, sizeof(uint64_t), (uint64_t)row->image);
    put_number(&w, sizeof(uint64_t), row->imsi.len);
    const bytes_t parts[] = {BYTES_OF(numbers), row->imsi, row->files};

    uint8_t digest[32] = {0};
    mbedtls_md_context_t md;
    mbedtls_md_init(&md);
    bool ok = mbedtls_md_setup(&md, mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), 0) == 0 &&
              mbedtls_md_starts(&md) == 0;
    for (size_t i = 0; ok && i < COUNT_OF(parts); i++)
        ok = mbedtls_md_update(&md, parts[i].data, parts[i].len) == 0;
    ok = ok && mbedtls_md_finish(&md, digest) == 0;
    mbedtls_md_free(&md);
    memcpy(checksum, digest, ROW_CHECKSUM_LEN);
    return ok;
}

struct walk {
    const struct fs *fs;
    enum row_part part;
    const struct file *file;
    size_t cursor;
};

static const struct file *next_file(struct walk *walk)
{
    if (walk->part == PART_OWN)
        return fs_next_own(walk->fs, &walk->cursor);
    while ((walk->file = fs_next(walk->fs, walk->file)) && walk->part != PART_ALL) {
        const bool secret = walk->file->type != FILE_DF && catalog_is_secret(walk->fs, walk->file);
        if (secret == (walk->part == PART_SECRET))
            break;
    }
    return walk->file;
}

static void put_file(struct writer *w, const struct file *file)
{
    const bytes_t fcp = file->deleted ? NO_BYTES : file->fcp;
    const bytes_t content = file->deleted ? NO_BYTES : file->content;
    put_number(w, FIELD_LEN, file->id);
    put_number(w, FIELD_LEN, file->parent);
    put_number(w, FIELD_LEN, fcp.len);
    put_number(w, FIELD_LEN, content.len);
    put_bytes(w, fcp);
    put_bytes(w, content);
}

bool row_pack_files(const struct fs *fs, enum row_part part, struct writer *files)
{
    const struct file *file = NULL;
    size_t size = 1; /* malloc(0) may give NULL */
    for (struct walk walk = {fs, part}; (file = next_file(&walk));)
        size += FILE_HEADER_LEN + file->fcp.len + file->content.len;
    *files = writer_on(malloc(size), size);
    if (!files->data)
        return false;
    for (struct walk walk = {fs, part}; (file = next_file(&walk));)
        put_file(files, file);
    return true;
}

void row_free_files(struct writer *files)
{
    secret_wipe(files->data, files->len);
    free(files->data);
    *files = (struct writer){0};
}

static uint16_t take_field(bytes_t *rest)
{
    const uint16_t field = (uint16_t)bytes_number(bytes_slice(*rest, 0, FIELD_LEN));
    *rest = bytes_from(*rest, FIELD_LEN);
    return field;
}

const char *row_unpack_files(bytes_t files, struct fs *fs)
{
    for (size_t count = 0; files.len > 0; count++) {
        if (files.len < FILE_HEADER_LEN)
            return "a file is cut short";
        if (count == FILES_MAX)
            return "there are too many files";
        const file_id id = take_field(&files);
        const file_id parent = take_field(&files);
        const size_t fcp_len = take_field(&files);
        const size_t content_len = take_field(&files);
        if (files.len < fcp_len + content_len)
            return "a file is cut short";
        if (!fs_restore(fs, id, parent, bytes_slice(files, 0, fcp_len),
                        bytes_slice(files, fcp_len, content_len)))
            return "a file is malformed";
        files = bytes_from(files, fcp_len + content_len);
    }
    return fs_problem(fs);
}
