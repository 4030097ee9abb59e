/* The one place where text files are read. UTF-8, UTF-16 and any byte-order mark come out as
 * UTF-8 with \n line ends, in constant memory. Other bytes pass as they are, for whoever uses a
 * value to judge. Buffers are wiped, since files hold keys. */
#ifndef SIM_SUPPORT_TEXT_TEXT_H
#define SIM_SUPPORT_TEXT_TEXT_H

#include "base/writer.h"
#include "sim/support/error.h"

enum {
    TEXT_LINE_MAX = 256 * 1024,
    TEXT_HEAD_LEN = 64 * 1024,
};

struct text;

/* "-" is stdin. A pipe's lines are handed on as they arrive. */
struct text *text_open(const char *path, struct vusim_error *err);
/* `name` is for messages; it is copied, and `content` must outlive the text. */
struct text *text_from_bytes(const char *name, bytes_t content, struct vusim_error *err);
/* Fills `piece`, or less of it; nothing at the end. */
typedef bool text_feed(void *context, struct writer *piece, struct vusim_error *err);
/* For bytes that another reader gives. */
struct text *text_from_feed(const char *name, text_feed *feed, void *context,
                            struct vusim_error *err);
/* NULL is allowed. */
void text_close(struct text *text);

/* Before the first read: a file whose first bytes pass this test is not decoded, and text_head()
 * and text_rest() give it as it is, with any NULs. */
void text_allow_binary(struct text *text, bool (*is_binary)(bytes_t start));

const char *text_name(const struct text *text);
/* Of the last line given, from 1. */
size_t text_line_number(const struct text *text);

/* The next line without its end, as a C string that the caller may change until the next call.
 * A NUL byte, or a line past the limit, is an error. */
enum next text_next_line(struct text *text, char **line, struct vusim_error *err);
/* Takes the next bytes, whatever their lines; none at the end. They last until the next call. */
bool text_next_piece(struct text *text, bytes_t *piece, struct vusim_error *err);
/* Whether text_next_line() would have to wait for a pipe or a terminal. */
bool text_would_wait(struct text *text);
/* Up to TEXT_HEAD_LEN bytes of what is still to be read, without taking them; NULs too. */
bool text_head(struct text *text, bytes_t *head, struct vusim_error *err);
/* All that is still to be read, with a NUL after it, valid until the text is closed. More than
 * `limit` bytes, or a NUL byte, is an error. */
bool text_rest(struct text *text, size_t limit, bytes_t *rest, struct vusim_error *err);

#endif
