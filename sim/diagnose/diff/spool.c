#include "sim/diagnose/diff/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/secret.h"
#include "crypto/symmetric.h"
#include "sim/cards/store/row.h"
#include "sim/support/entropy.h"

enum {
    IMAGES_MAX = 64, /* kept in memory; a card with yet another is written whole */
    RUN_MAX = UINT8_MAX,
};

struct spool {
    int fd;
    uint64_t len;
    uint8_t key[AES128_KEY_LEN];
    struct fs images[IMAGES_MAX];
    struct writer model; /* the first record, against which all are coded */
};

/* What a record starts with; the card's files follow. */
struct heading {
    struct card_gaps gaps;
    size_t image; /* IMAGES_MAX for none */
};

/* Before each record, in clear. */
struct lengths {
    size_t coded, plain;
};

static bool file_failed(struct vusim_error *err)
{
    return environment_failed(err, "cannot use a temporary file: %s; TMPDIR names its folder",
                              strerror(errno ? errno : EIO));
}

struct spool *spool_open(struct vusim_error *err)
{
    struct spool *spool = calloc(1, sizeof *spool);
    if (!spool) {
        (void)out_of_memory(err);
        return NULL;
    }
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/vusim-XXXXXX", folder && *folder ? folder : "/var/tmp");
    spool->fd = mkostemp(path, O_CLOEXEC);
    if (spool->fd >= 0 && unlink(path) == 0 && host_random(spool->key, sizeof spool->key))
        return spool;
    (void)file_failed(err);
    spool_close(spool);
    return NULL;
}

void spool_close(struct spool *spool)
{
    if (!spool)
        return;
    if (spool->fd >= 0)
        close(spool->fd);
    for (size_t i = 0; i < IMAGES_MAX; i++)
        fs_free(&spool->images[i]);
    row_free_files(&spool->model);
    WIPE(spool->key);
    free(spool);
}

static bool allocate(struct writer *w, size_t size, struct vusim_error *err)
{
    *w = writer_on(calloc(size + 1, 1), size);
    return w->data || out_of_memory(err);
}

static size_t run_len(bytes_t record, bytes_t model, size_t at, bool same)
{
    size_t len = 0;
    while (len < RUN_MAX && at + len < record.len &&
           (at + len < model.len && record.data[at + len] == model.data[at + len]) == same)
        len++;
    return len;
}

/* The cards of one source differ in few bytes. A record is pairs of runs: a count of the model's
 * bytes, then a count of its own, and those. */
static void encode(bytes_t record, bytes_t model, struct writer *coded)
{
    for (size_t at = 0; at < record.len;) {
        const size_t same = run_len(record, model, at, true);
        const size_t own = run_len(record, model, at + same, false);
        put_byte(coded, (uint8_t)same);
        put_byte(coded, (uint8_t)own);
        put_bytes(coded, bytes_slice(record, at + same, own));
        at += same + own;
    }
}

static void decode(bytes_t coded, bytes_t model, struct writer *record)
{
    for (; coded.len >= 2; coded = bytes_from(coded, 2U + coded.data[1])) {
        put_bytes(record, bytes_slice(model, record->len, coded.data[0]));
        put_bytes(record, bytes_slice(coded, 2, coded.data[1]));
    }
}

/* A record's place is the high half of its counter block. */
static bool cipher(const struct spool *spool, uint64_t place, uint8_t *data, size_t len)
{
    uint8_t counter[AES_BLOCK_LEN] = {0};
    store_number(counter, sizeof place, place);
    return aes_ctr(BYTES_OF(spool->key), counter, bytes_at(data, len), data);
}

static size_t keep_image(struct spool *spool, const struct fs *fs)
{
    size_t i = 0;
    while (i < IMAGES_MAX && spool->images[i].image && spool->images[i].image != fs->image)
        i++;
    if (i < IMAGES_MAX && !spool->images[i].image)
        fs_clone_image(&spool->images[i], fs);
    return i;
}

static bool make_record(struct spool *spool, const struct card_data *card, struct writer *record,
                        struct vusim_error *err)
{
    struct heading heading;
    memset(&heading, 0, sizeof heading);
    heading.gaps = card->gaps;
    heading.image = keep_image(spool, &card->fs);
    struct writer files;
    if (!row_pack_files(&card->fs, heading.image < IMAGES_MAX ? PART_OWN : PART_ALL, &files))
        return out_of_memory(err);
    const bool made = allocate(record, sizeof heading + files.len, err);
    if (made) {
        put_bytes(record, bytes_at(&heading, sizeof heading));
        put_bytes(record, writer_bytes(&files));
    }
    row_free_files(&files);
    return made;
}

static bool write_record(struct spool *spool, bytes_t record, struct vusim_error *err)
{
    struct lengths lengths = {.plain = record.len};
    struct writer coded;
    if (!allocate(&coded, sizeof lengths + 2 * record.len + 4, err))
        return false;
    put_fill(&coded, 0, sizeof lengths);
    encode(record, writer_bytes(&spool->model), &coded);
    lengths.coded = coded.len - sizeof lengths;
    memcpy(coded.data, &lengths, sizeof lengths);
    errno = ENOSPC; /* what a short write means */
    const bool written = (cipher(spool, spool->len, coded.data + sizeof lengths, lengths.coded) &&
                          write(spool->fd, coded.data, coded.len) == (ssize_t)coded.len) ||
                         file_failed(err);
    spool->len += coded.len;
    row_free_files(&coded);
    return written;
}

bool spool_put(struct spool *spool, const struct card_data *card, uint64_t *place,
               struct vusim_error *err)
{
    struct writer record;
    *place = spool->len;
    if (!make_record(spool, card, &record, err))
        return false;
    const bool is_model = !spool->model.data;
    if (is_model)
        spool->model = record;
    const bool written = write_record(spool, writer_bytes(&record), err);
    if (!is_model)
        row_free_files(&record);
    return written;
}

static bool read_at(const struct spool *spool, uint64_t place, void *to, size_t len,
                    struct vusim_error *err)
{
    errno = 0;
    return pread(spool->fd, to, len, (off_t)place) == (ssize_t)len || file_failed(err);
}

static bool restore(const struct spool *spool, bytes_t record, struct card_data *card,
                    struct vusim_error *err)
{
    struct heading heading = {.image = IMAGES_MAX};
    bytes_copy(&heading, bytes_slice(record, 0, sizeof heading));
    card->gaps = heading.gaps;
    if (heading.image < IMAGES_MAX)
        fs_clone_image(&card->fs, &spool->images[heading.image]);
    const char *problem = row_unpack_files(bytes_from(record, sizeof heading), &card->fs);
    return !problem || environment_failed(err, "a temporary file is damaged: %s", problem);
}

bool spool_get(struct spool *spool, uint64_t place, struct card_data *card, struct vusim_error *err)
{
    struct lengths lengths;
    struct writer coded = {0}, record = {0};
    bool ok = read_at(spool, place, &lengths, sizeof lengths, err) &&
              allocate(&coded, lengths.coded, err) && allocate(&record, lengths.plain, err) &&
              read_at(spool, place + sizeof lengths, coded.data, lengths.coded, err);
    if (ok) {
        coded.len = lengths.coded;
        ok = cipher(spool, place, coded.data, coded.len) || file_failed(err);
        decode(writer_bytes(&coded), writer_bytes(&spool->model), &record);
    }
    ok = ok && restore(spool, writer_bytes(&record), card, err);
    row_free_files(&coded);
    row_free_files(&record);
    return ok;
}
