/* A file's bytes as a stream, unpacked if it is gzipped. It wipes what it has held. */
#ifndef SIM_CODEC_CAPTURE_SOURCE_H
#define SIM_CODEC_CAPTURE_SOURCE_H

#include "base/bytes.h"
#include "sim/support/error.h"

/* The path "-" is stdin. The path, the name and the bytes must outlive the source. */
struct source *source_open(const char *path, struct vusim_error *err);
struct source *source_on_bytes(const char *name, bytes_t file, struct vusim_error *err);
void source_close(struct source *source);

const char *source_name(const struct source *source);
/* The next `len` bytes, or fewer if the stream ends first. They stay next until source_skip(), and
 * valid until the next peek. The caller bounds `len`. */
bool source_peek(struct source *source, size_t len, bytes_t *next, struct vusim_error *err);
void source_skip(struct source *source, size_t len);
/* Once the stream has ended: NULL, or how gzip's data ended early ("is cut short", "is damaged").
 */
const char *source_damage(const struct source *source);

#endif
