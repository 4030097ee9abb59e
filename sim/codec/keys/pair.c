#include "sim/codec/keys/pair.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mbedtls/base64.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/codec/keys/der.h"
#include "sim/support/console.h"

enum {
    DER_MAX = 128,
    PEM_LINE_BYTES = 48, /* 64 characters (RFC 7468 2) */
};

/* Empties and wipes `der`. */
static void put_pem(struct writer *w, const char *label, struct writer *der)
{
    put_format(w, "-----BEGIN %s-----\n", label);
    for (size_t at = 0; at < der->len; at += PEM_LINE_BYTES) {
        const bytes_t part = bytes_slice(writer_bytes(der), at, PEM_LINE_BYTES);
        uint8_t line[PEM_LINE_BYTES / 3 * 4 + 1];
        size_t len = 0;
        w->overflow |= mbedtls_base64_encode(line, sizeof line, &len, part.data, part.len) != 0;
        put_bytes(w, bytes_at(line, len));
        put_byte(w, '\n');
        WIPE(line);
    }
    put_format(w, "-----END %s-----\n", label);
    w->overflow |= der->overflow;
    secret_wipe(der->data, der->capacity);
    der->len = 0;
}

void pair_put_private_pem(struct writer *w, const struct key_pair *pair)
{
    uint8_t buffer[DER_MAX];
    struct writer der = WRITER_ON(buffer);
    const enum ecies_profile profile = pair->private_key.profile;
    if (profile == ECIES_PROFILE_B) {
        der_put_parameters(&der);
        put_pem(w, "EC PARAMETERS", &der);
    }
    /* The layout has no room for a compressed point. */
    struct home_key whole;
    w->overflow |=
        key_derive_public(&pair->private_key, profile, POINT_UNCOMPRESSED, &whole) != ECIES_OK;
    der_put_private(&der, &pair->private_key, home_key_bytes(&whole));
    put_pem(w, profile == ECIES_PROFILE_B ? "EC PRIVATE KEY" : "PRIVATE KEY", &der);
}

void pair_put_public_pem(struct writer *w, const struct key_pair *pair)
{
    uint8_t buffer[DER_MAX];
    struct writer der = WRITER_ON(buffer);
    der_put_public(&der, pair->public_key.profile, home_key_bytes(&pair->public_key));
    put_pem(w, "PUBLIC KEY", &der);
}

/* A file that is written under `draft`, which is `path` itself unless it replaces one. */
struct output {
    const char *path;
    mode_t mode;
    void (*put)(struct writer *w, const struct key_pair *pair);
    char draft[PATH_MAX + 32];
    bool created;
};

static bool write_draft(struct output *output, bytes_t content, bool overwrite,
                        struct vusim_error *err)
{
    struct stat status;
    const bool exists = lstat(output->path, &status) == 0;
    if (exists && !overwrite)
        return bad_input(err, "%s exists already; --force replaces it", output->path);
    if (exists && !S_ISREG(status.st_mode))
        return bad_input(err, "%s is not a regular file, so it is not replaced", output->path);
    if (exists)
        snprintf(output->draft, sizeof output->draft, "%s.new-%ld", output->path, (long)getpid());
    else
        snprintf(output->draft, sizeof output->draft, "%s", output->path);

    const int fd = open(output->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, output->mode);
    if (fd < 0)
        return environment_failed(err, "cannot create %s: %s", output->path, strerror(errno));
    output->created = true;
    errno = ENOSPC; /* a short write sets none */
    const bool written =
        write(fd, content.data, content.len) == (ssize_t)content.len && fsync(fd) == 0;
    return (close(fd) == 0 && written) ||
           environment_failed(err, "cannot write %s: %s", output->path, strerror(errno));
}

bool pair_save(const struct key_pair *pair, const char *private_path, const char *public_path,
               bool overwrite, struct vusim_error *err)
{
    struct output outputs[] = {{private_path, 0600, pair_put_private_pem},
                               {public_path, 0644, pair_put_public_pem}};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(outputs); i++) {
        uint8_t buffer[KEY_PEM_MAX];
        struct writer pem = WRITER_ON(buffer);
        outputs[i].put(&pem, pair);
        ok = pem.overflow ? out_of_memory(err)
                          : write_draft(&outputs[i], writer_bytes(&pem), overwrite, err);
        WIPE(buffer);
    }
    /* The private key goes last: the public one can be had from it again. */
    for (size_t i = COUNT_OF(outputs); i-- > 0;) {
        const struct output *output = &outputs[i];
        ok =
            ok && (rename(output->draft, output->path) == 0 ||
                   environment_failed(err, "cannot replace %s: %s", output->path, strerror(errno)));
        if (!ok && output->created)
            unlink(output->draft);
    }
    return ok;
}
