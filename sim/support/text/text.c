#include "sim/support/text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/support/text/decoder.h"

enum {
    PIECE_LEN = 32 * 1024
};

enum {
    IN_MEMORY = -1, /* in place of a descriptor */
    FED = -2,
};

struct text {
    char *name;
    int fd;
    bytes_t raw; /* not yet decoded */
    bool ended;  /* all is decoded */
    struct decoder decoder;
    struct writer decoded; /* always with room for a NUL */
    size_t taken;          /* of `decoded` */
    size_t line_number;
    bool (*is_binary)(bytes_t start); /* until it has been asked */
    bool binary;
    text_feed *feed; /* in place of `fd` */
    void *feed_context;
    uint8_t piece[]; /* of a file, PIECE_LEN bytes */
};

static bytes_t unread(const struct text *text)
{
    return bytes_at(text->decoded.data + text->taken, text->decoded.len - text->taken);
}

static void free_buffer(struct writer *buffer)
{
    if (buffer->data)
        secret_wipe(buffer->data, buffer->capacity);
    free(buffer->data);
}

/* Not realloc(), which would leave a copy behind. */
static bool make_room(struct text *text, size_t room, struct vusim_error *err)
{
    if (text->decoded.capacity - text->decoded.len > room)
        return true;
    const bytes_t kept = unread(text);
    if (text->decoded.capacity - kept.len > room) {
        memmove(text->decoded.data, kept.data, kept.len);
    } else {
        const size_t capacity = 2 * kept.len + room + 1;
        uint8_t *data = malloc(capacity);
        if (!data)
            return out_of_memory(err);
        bytes_copy(data, kept);
        free_buffer(&text->decoded);
        text->decoded = writer_on(data, capacity);
    }
    text->decoded.len = kept.len;
    text->taken = 0;
    return true;
}

static bool is_readable(int fd, int timeout_ms)
{
    struct pollfd wanted = {.fd = fd, .events = POLLIN};
    return poll(&wanted, 1, timeout_ms) != 0;
}

static bool read_piece(struct text *text, bool *last, struct vusim_error *err)
{
    const size_t kept = text->raw.len;
    if (kept > 0)
        memmove(text->piece, text->raw.data, kept);
    text->raw = bytes_at(text->piece, kept);
    struct writer fed = writer_on(text->piece + kept, PIECE_LEN - kept);
    if (text->feed && !text->feed(text->feed_context, &fed, err))
        return false;
    ssize_t got = (ssize_t)fed.len;
    while (!text->feed && (got = read(text->fd, text->piece + kept, PIECE_LEN - kept)) < 0)
        if (errno != EINTR && !(errno == EAGAIN && is_readable(text->fd, -1)))
            return environment_failed(err, "%s: cannot read: %s", text->name, strerror(errno));
    text->raw.len += (size_t)got;
    *last = got == 0;
    return true;
}

static bool decode_more(struct text *text, struct vusim_error *err)
{
    bool last = text->raw.len <= PIECE_LEN;
    if ((text->fd >= 0 || text->feed) && !read_piece(text, &last, err))
        return false;
    const size_t len = min_size(text->raw.len, PIECE_LEN);
    if (!make_room(text, decoded_max(len), err))
        return false;
    bytes_t piece = bytes_slice(text->raw, 0, len);
    text->binary = text->binary || (text->is_binary && text->is_binary(piece));
    text->is_binary = NULL;
    if (text->binary) {
        put_bytes(&text->decoded, piece);
        piece = NO_BYTES;
    }
    decode(&text->decoder, &piece, last, &text->decoded);
    text->raw = bytes_from(text->raw, len - piece.len);
    text->ended = last;
    return true;
}

/* Takes over `fd`. */
static struct text *text_new(const char *name, int fd, bytes_t content, struct vusim_error *err)
{
    struct text *text = malloc(sizeof *text + (fd != IN_MEMORY ? PIECE_LEN : 0));
    if (text) {
        *text = (struct text){strdup(name), fd, content, .decoded = writer_on(malloc(1), 1)};
        if (text->name && text->decoded.data)
            return text;
        text_close(text);
    } else if (fd >= 0) {
        close(fd);
    }
    (void)out_of_memory(err);
    return NULL;
}

struct text *text_open(const char *path, struct vusim_error *err)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    const char *name = is_stdin ? "stdin" : path;
    const int fd = is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)
                            : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0) {
        error_set(err, VUSIM_BAD_INPUT, "%s: %s", name, strerror(errno));
        return NULL;
    }
    struct stat status;
    if (fstat(fd, &status) != 0 || !S_ISDIR(status.st_mode))
        return text_new(name, fd, NO_BYTES, err);
    close(fd);
    error_set(err, VUSIM_BAD_INPUT, "%s: is a directory, not a file", name);
    return NULL;
}

struct text *text_from_bytes(const char *name, bytes_t content, struct vusim_error *err)
{
    return text_new(name, IN_MEMORY, content, err);
}

struct text *text_from_feed(const char *name, text_feed *feed, void *context,
                            struct vusim_error *err)
{
    struct text *text = text_new(name, FED, NO_BYTES, err);
    if (text) {
        text->feed = feed;
        text->feed_context = context;
    }
    return text;
}

void text_close(struct text *text)
{
    if (!text)
        return;
    if (text->fd != IN_MEMORY)
        secret_wipe(text->piece, PIECE_LEN);
    if (text->fd >= 0)
        close(text->fd);
    free_buffer(&text->decoded);
    free(text->name);
    free(text);
}

void text_allow_binary(struct text *text, bool (*is_binary)(bytes_t start))
{
    text->is_binary = is_binary;
}

const char *text_name(const struct text *text)
{
    return text->name;
}

size_t text_line_number(const struct text *text)
{
    return text->line_number;
}

/* Of the unread bytes, those from `from` up to `to`. */
static bool check_no_nul(const struct text *text, size_t from, size_t to, struct vusim_error *err)
{
    const uint8_t *start = unread(text).data;
    const uint8_t *nul = memchr(start + from, '\0', to - from);
    if (!nul)
        return true;
    size_t line = text->line_number + 1;
    for (const uint8_t *at = start; at < nul; at++)
        line += *at == '\n';
    return bad_input(err, "%s:%zu: a NUL byte: this is a binary file, not text", text->name, line);
}

enum next text_next_line(struct text *text, char **line, struct vusim_error *err)
{
    size_t len = 0;
    for (;;) {
        const bytes_t rest = unread(text);
        const uint8_t *end = memchr(rest.data + len, '\n', rest.len - len);
        const size_t seen = len;
        len = end ? (size_t)(end - rest.data) : rest.len;
        if (!check_no_nul(text, seen, len, err))
            return NEXT_ERROR;
        if (len > TEXT_LINE_MAX) {
            error_set(err, VUSIM_BAD_INPUT, "%s:%zu: the line is longer than %d KiB", text->name,
                      text->line_number + 1, TEXT_LINE_MAX / 1024);
            return NEXT_ERROR;
        }
        if (end || (text->ended && len > 0)) {
            *line = (char *)text->decoded.data + text->taken;
            (*line)[len] = '\0';
            text->taken += end ? len + 1 : len;
            text->line_number++;
            return NEXT_ITEM;
        }
        if (text->ended)
            return NEXT_END;
        if (!decode_more(text, err))
            return NEXT_ERROR;
    }
}

bool text_next_piece(struct text *text, bytes_t *piece, struct vusim_error *err)
{
    while (!text->ended && unread(text).len == 0)
        if (!decode_more(text, err))
            return false;
    *piece = unread(text);
    text->taken = text->decoded.len;
    return true;
}

bool text_would_wait(struct text *text)
{
    struct vusim_error met_again;
    while (!text->ended && text->fd >= 0 && unread(text).len <= TEXT_LINE_MAX &&
           !memchr(unread(text).data, '\n', unread(text).len)) {
        if (!is_readable(text->fd, 0))
            return true;
        if (!decode_more(text, &met_again))
            break;
    }
    return false;
}

bool text_head(struct text *text, bytes_t *head, struct vusim_error *err)
{
    while (!text->ended && unread(text).len < TEXT_HEAD_LEN)
        if (!decode_more(text, err))
            return false;
    *head = bytes_at(unread(text).data, min_size(unread(text).len, TEXT_HEAD_LEN));
    return true;
}

bool text_rest(struct text *text, size_t limit, bytes_t *rest, struct vusim_error *err)
{
    for (size_t seen = 0;;) {
        if (!text->binary && !check_no_nul(text, seen, unread(text).len, err))
            return false;
        seen = unread(text).len;
        if (seen > limit)
            return bad_input(err, "%s: larger than the limit of %zu bytes", text->name, limit);
        if (text->ended)
            break;
        if (!decode_more(text, err))
            return false;
    }
    *rest = unread(text);
    text->decoded.data[text->decoded.len] = '\0';
    text->taken = text->decoded.len;
    return true;
}
