#include "sim/codec/keys/key.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/codec/keys/der.h"
#include "sim/codec/keys/notation.h"
#include "sim/support/entropy.h"
#include "sim/support/text/text.h"

enum {
    X25519_LEN = 32,
    COMPRESSED_LEN = 33,
    COORDINATES_LEN = 64,
    UNCOMPRESSED_LEN = 65,
};

static bool is_ascii_text(bytes_t text)
{
    for (size_t i = 0; i < text.len; i++)
        if (!isprint(text.data[i]) && !isspace(text.data[i]))
            return false;
    return true;
}

static bool read_content(bytes_t content, struct parsed_keys *parsed, struct vusim_error *err)
{
    if (der_is_likely(content) && !is_ascii_text(content))
        return der_read(content, parsed, err);
    struct text *text = text_from_bytes("key", content, err);
    if (!text)
        return false;
    bytes_t decoded = NO_BYTES;
    struct vusim_error not_text;
    const bool is_text = text_rest(text, 2 * (size_t)KEY_FILE_MAX, &decoded, &not_text);
    const bool has_raw_length = content.len == X25519_LEN || content.len == COMPRESSED_LEN ||
                                content.len == COORDINATES_LEN || content.len == UNCOMPRESSED_LEN;
    bool read = false;
    if (has_raw_length && !(is_text && is_ascii_text(decoded)))
        read = parsed_keys_add(parsed, ROLE_UNSAID, NULL, content, err);
    else if (is_text)
        read = notation_read((const char *)decoded.data, parsed, err);
    else
        read =
            bad_input(err, "a binary file that is neither DER nor a raw key of 32, 33 or 65 bytes");
    text_close(text);
    return read;
}

static bool is_p256_point(const struct home_key *key)
{
    return key->len == UNCOMPRESSED_LEN ? key->data[0] == 4
                                        : key->len == COMPRESSED_LEN && (key->data[0] | 1) == 3;
}

static bool check_status(enum ecies_status status, struct vusim_error *err)
{
    if (status == ECIES_FAILED)
        return environment_failed(err, "%s", ecies_status_text(status));
    return status == ECIES_OK || bad_input(err, "%s", ecies_status_text(status));
}

enum ecies_status key_derive_public(const struct home_key *private_key, enum ecies_profile profile,
                                    enum point_form form, struct home_key *public_key)
{
    struct curves *curves = host_curves(CURVES_MBEDTLS);
    *public_key = (struct home_key){true, profile};
    struct writer w = WRITER_ON(public_key->data);
    const enum ecies_status status =
        curves ? ecies_derive_public(curves, profile, home_key_bytes(private_key), form, &w)
               : ECIES_FAILED;
    public_key->len = w.len;
    return status;
}

bool key_is_pair(const struct home_key *private_key, enum ecies_profile profile, bytes_t public_key,
                 struct writer *belongs)
{
    const enum point_form form =
        public_key.len == COMPRESSED_LEN ? POINT_COMPRESSED : POINT_UNCOMPRESSED;
    struct home_key own;
    if ((private_key->has_profile && private_key->profile != profile) ||
        key_derive_public(private_key, profile, form, &own) != ECIES_OK)
        return false;
    if (belongs)
        put_bytes(belongs, home_key_bytes(&own));
    /* RFC 7748 5: the top bit of an X25519 public key is ignored. */
    if (profile == ECIES_PROFILE_A && public_key.len == own.len)
        own.data[own.len - 1] |= public_key.data[own.len - 1] & 0x80;
    return bytes_equal(home_key_bytes(&own), public_key);
}

static bool pick_private(struct parsed_keys *parsed, struct home_key *out, struct vusim_error *err)
{
    const struct home_key *public_key = &parsed->keys[ROLE_PUBLIC];
    const struct home_key *key = &parsed->keys[ROLE_PRIVATE];
    if (key->len == 0)
        key = &parsed->keys[ROLE_UNSAID];
    if (key->len == 0 || is_p256_point(key))
        return bad_input(err, "this is a public key, which belongs on the card; here the home "
                              "network's private key is needed");
    *out = *key;
    /* A P-256 key printed as a signed number. */
    if (key->len == ECIES_PRIVATE_KEY_LEN + 1 && key->data[0] == 0 && !key->has_profile) {
        *out = (struct home_key){true, ECIES_PROFILE_B, .len = ECIES_PRIVATE_KEY_LEN};
        bytes_copy(out->data, bytes_from(home_key_bytes(key), 1));
    }
    if (out->len != ECIES_PRIVATE_KEY_LEN)
        return bad_input(err, "%zu bytes, where a private key has 32 (64 hex digits)", out->len);
    if (parsed->curve_assumed && public_key->len > 0 &&
        !key_is_pair(out, ECIES_PROFILE_B, home_key_bytes(public_key), NULL))
        return refuse_algorithm("another curve", err);
    return true;
}

static bool pick_public(struct parsed_keys *parsed, struct home_key *out, struct vusim_error *err)
{
    const struct home_key *key = &parsed->keys[ROLE_PUBLIC];
    if (parsed->keys[ROLE_PRIVATE].has_profile) {
        const enum point_form form =
            key->len == COMPRESSED_LEN ? POINT_COMPRESSED : POINT_UNCOMPRESSED;
        struct home_key secret;
        const bool derived =
            pick_private(parsed, &secret, err) &&
            check_status(key_derive_public(&secret, secret.profile, form, out), err);
        WIPE(secret);
        return derived;
    }
    if (key->len == 0)
        key = &parsed->keys[ROLE_UNSAID];
    if (key->len == 0)
        return bad_input(err, "this is a private key; here the public key is needed");
    *out = *key;
    if (key->len == COORDINATES_LEN) {
        out->data[0] = 4;
        bytes_copy(out->data + 1, home_key_bytes(key));
        out->len++;
    }
    if (out->len != X25519_LEN && out->len != COMPRESSED_LEN && out->len != UNCOMPRESSED_LEN)
        return bad_input(err,
                         "%zu bytes, where a public key has 32 (profile A), or 33 or 65 "
                         "(profile B)",
                         out->len);
    if (!out->has_profile)
        out->profile = out->len == X25519_LEN ? ECIES_PROFILE_A : ECIES_PROFILE_B;
    out->has_profile = true;
    struct curves *curves = host_curves(CURVES_MBEDTLS);
    if (!curves)
        return out_of_memory(err);
    return check_status(
        ecies_check_public(curves, out->profile, home_key_bytes(out), POINT_UNCOMPRESSED, NULL),
        err);
}

static bool pick(struct parsed_keys *parsed, bool read, enum key_half half, struct home_key *out,
                 struct vusim_error *err)
{
    read = read && (half == KEY_PRIVATE ? pick_private : pick_public)(parsed, out, err);
    WIPE(*parsed);
    if (!read)
        WIPE(*out);
    return read;
}

bool key_parse(bytes_t content, enum key_half half, struct home_key *out, struct vusim_error *err)
{
    struct parsed_keys parsed = {0};
    if (content.len > KEY_FILE_MAX)
        return bad_input(err, "larger than %d KiB, so it is no key", KEY_FILE_MAX / 1024);
    return pick(&parsed, read_content(content, &parsed, err), half, out, err);
}

static enum next offer(const struct key_list_reader *lists, bytes_t content, const char *path,
                       struct vusim_error *err)
{
    return lists && content.len <= KEY_FILE_MAX ? lists->read(lists->context, content, path, err)
                                                : NEXT_END;
}

static bool read_file(int fd, const char *path, enum key_half half,
                      const struct key_list_reader *lists, struct home_key *out,
                      struct vusim_error *err)
{
    uint8_t *content = malloc(KEY_FILE_MAX + 1);
    if (!content)
        return out_of_memory(err);
    size_t len = 0;
    ssize_t got = 0;
    do {
        got = read(fd, content + len, KEY_FILE_MAX + 1 - len);
        len += got > 0 ? (size_t)got : 0;
    } while ((got > 0 && len <= KEY_FILE_MAX) || (got < 0 && errno == EINTR));
    const enum next list = got < 0 ? NEXT_END : offer(lists, bytes_at(content, len), path, err);
    const bool read = list != NEXT_END ? list == NEXT_ITEM
                      : got < 0        ? bad_input(err, "%s", strerror(errno))
                                       : key_parse(bytes_at(content, len), half, out, err);
    if (!read && list == NEXT_END)
        error_prefix(err, "%s: ", path);
    secret_wipe(content, len);
    free(content);
    return read;
}

bool key_load(const char *key, const char *folder, enum key_half half,
              const struct key_list_reader *lists, struct home_key *out, struct vusim_error *err)
{
    /* A good key is never handed to the kernel as a name; nor is a bad one shown as one. */
    const bool is_direct = !*key || notation_is_likely(key);
    const enum next list = is_direct ? offer(lists, bytes_of_text(key), NULL, err) : NEXT_END;
    if (list != NEXT_END)
        return list == NEXT_ITEM;
    struct parsed_keys parsed = {0};
    struct vusim_error cause;
    if (is_direct && pick(&parsed, notation_read(key, &parsed, &cause), half, out, &cause))
        return true;

    char path[PATH_MAX];
    const bool relative = folder && *folder && *key && key[0] != '/';
    snprintf(path, sizeof path, "%s%s%s", relative ? folder : "", relative ? "/" : "", key);
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    bool loaded = false;
    if (fd >= 0) {
        loaded = read_file(fd, path, half, lists, out, err);
        close(fd);
    } else if (is_direct) {
        *err = cause;
    } else {
        loaded = bad_input(err, "%s: %s%s", path, strerror(errno),
                           errno == ENOENT ? "; nor is it a key in hex, base64 or PEM" : "");
    }
    WIPE(path);
    return loaded;
}
