#include "sim/codec/capture/source.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/secret.h"

enum {
    READ_LEN = 64 * 1024,
    GZIP_WINDOW = 16 + MAX_WBITS,
    GZIP_FIRST = 0x1F, /* RFC 1952 2.3.1 */
    GZIP_SECOND = 0x8B,
};

struct source {
    const char *name;
    int fd; /* -1 when all is in `raw` from the start */
    bool owns_fd;
    bytes_t raw; /* read, and not yet taken or unpacked */
    uint8_t *raw_buffer;

    bool gzipped, between_members, ended;
    const char *damage;
    z_stream gzip;

    uint8_t *buffer; /* what is next lies from `start` to `end` */
    size_t start, end, capacity;
};

static void release(uint8_t *buffer, size_t len)
{
    if (buffer)
        secret_wipe(buffer, len);
    free(buffer);
}

void source_close(struct source *source)
{
    if (!source)
        return;
    if (source->gzipped)
        inflateEnd(&source->gzip);
    if (source->owns_fd)
        close(source->fd);
    release(source->raw_buffer, READ_LEN);
    release(source->buffer, source->capacity);
    free(source);
}

/* Reads until `raw` has `len` bytes or the file ends, but waits for no more: a pipe may be live. */
static bool read_raw(struct source *source, size_t len, struct vusim_error *err)
{
    while (source->fd >= 0 && source->raw.len < len) {
        const size_t kept = source->raw.len;
        if (kept > 0)
            memmove(source->raw_buffer, source->raw.data, kept);
        const ssize_t got = read(source->fd, source->raw_buffer + kept, READ_LEN - kept);
        if (got < 0 && errno != EINTR)
            return bad_input(err, "%s: %s", source->name, strerror(errno));
        source->raw = bytes_at(source->raw_buffer, kept + (got > 0 ? (size_t)got : 0));
        if (got == 0)
            break;
    }
    return true;
}

static bool starts_member(bytes_t raw)
{
    return raw.len >= 2 && raw.data[0] == GZIP_FIRST && raw.data[1] == GZIP_SECOND;
}

/* zlib's window holds what was unpacked, so its blocks keep their size, to be wiped. */
static void *zlib_allocate(void *unused, unsigned count, unsigned size)
{
    (void)unused;
    const size_t len = sizeof(max_align_t) + (size_t)count * size;
    max_align_t *block = malloc(len);
    if (block)
        memcpy(block, &len, sizeof len);
    return block ? block + 1 : NULL;
}

static void zlib_release(void *unused, void *data)
{
    (void)unused;
    size_t len = 0;
    uint8_t *block = (uint8_t *)data - sizeof(max_align_t);
    memcpy(&len, block, sizeof len);
    release(block, len);
}

static struct source *start(struct source first, struct vusim_error *err)
{
    struct source *source = malloc(sizeof *source);
    if (!source) {
        if (first.owns_fd)
            close(first.fd);
        (void)out_of_memory(err);
        return NULL;
    }
    *source = first;
    source->raw_buffer = source->fd >= 0 ? malloc(READ_LEN) : NULL;
    bool ok = source->fd < 0 || source->raw_buffer ? read_raw(source, 2, err) : out_of_memory(err);
    if (ok && starts_member(source->raw)) {
        source->gzip = (z_stream){.zalloc = zlib_allocate, .zfree = zlib_release};
        source->gzipped = inflateInit2(&source->gzip, GZIP_WINDOW) == Z_OK;
        ok = source->gzipped || out_of_memory(err);
    }
    if (!ok)
        source_close(source);
    return ok ? source : NULL;
}

struct source *source_open(const char *path, struct vusim_error *err)
{
    if (strcmp(path, "-") == 0)
        return start((struct source){"stdin", STDIN_FILENO}, err);
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd >= 0)
        return start((struct source){path, fd, true}, err);
    error_set(err, VUSIM_BAD_INPUT, "%s: %s", path, strerror(errno));
    return NULL;
}

struct source *source_on_bytes(const char *name, bytes_t file, struct vusim_error *err)
{
    return start((struct source){name, -1, .raw = file}, err);
}

const char *source_name(const struct source *source)
{
    return source->name;
}

const char *source_damage(const struct source *source)
{
    return source->damage;
}

/* Members may follow each other. Anything else after one is passed over, as gunzip does. */
static bool unpack(struct source *source, struct vusim_error *err)
{
    z_stream *gzip = &source->gzip;
    if (source->between_members) {
        source->between_members = false;
        source->ended = !starts_member(source->raw) || inflateReset(gzip) != Z_OK;
        return true;
    }
    const uInt offered = (uInt)min_size(source->raw.len, UINT_MAX);
    gzip->next_in = source->raw.data;
    gzip->avail_in = offered;
    gzip->next_out = source->buffer + source->end;
    gzip->avail_out = (uInt)min_size(source->capacity - source->end, UINT_MAX);
    const int status = inflate(gzip, Z_NO_FLUSH);
    source->raw = bytes_from(source->raw, offered - gzip->avail_in);
    source->end = (size_t)(gzip->next_out - source->buffer);
    source->between_members = status == Z_STREAM_END;
    if (status == Z_MEM_ERROR)
        return out_of_memory(err);
    source->ended = status != Z_OK && status != Z_STREAM_END;
    if (source->ended)
        source->damage = status == Z_BUF_ERROR ? "is cut short" : "is damaged";
    return true;
}

static bool produce(struct source *source, struct vusim_error *err)
{
    if (!read_raw(source, source->between_members ? 2 : 1, err))
        return false;
    if (source->gzipped)
        return unpack(source, err);
    const bytes_t taken = bytes_slice(source->raw, 0, source->capacity - source->end);
    bytes_copy(source->buffer + source->end, taken);
    source->end += taken.len;
    source->raw = bytes_from(source->raw, taken.len);
    source->ended = taken.len == 0;
    return true;
}

static bool make_room(struct source *source, size_t len, struct vusim_error *err)
{
    const size_t kept = source->end - source->start;
    if (len > source->capacity) {
        const size_t capacity = len + len / 2 + READ_LEN;
        uint8_t *larger = malloc(capacity);
        if (!larger)
            return out_of_memory(err);
        if (kept > 0)
            memcpy(larger, source->buffer + source->start, kept);
        release(source->buffer, source->capacity);
        source->buffer = larger;
        source->capacity = capacity;
    } else {
        memmove(source->buffer, source->buffer + source->start, kept);
    }
    source->start = 0;
    source->end = kept;
    return true;
}

bool source_peek(struct source *source, size_t len, bytes_t *next, struct vusim_error *err)
{
    if (len > source->capacity - source->start && !make_room(source, len, err))
        return false;
    while (source->end - source->start < len && !source->ended)
        if (!produce(source, err))
            return false;
    *next = bytes_slice(bytes_at(source->buffer, source->end), source->start, len);
    return true;
}

void source_skip(struct source *source, size_t len)
{
    source->start += min_size(len, source->end - source->start);
}
