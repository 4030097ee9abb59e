#include "sim/cards/import/transport_key.h"

#include <mbedtls/cipher.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/cards/import/spelling.h"
#include "sim/support/parse.h"
#include "sim/support/text/text.h"

enum {
    AES_BLOCK = 16,
    DES_BLOCK = 8,
    TWO_DES_KEYS = 16,
    THREE_DES_KEYS = 24,
    KEY_FILE_MAX = 4096,
};

struct transport_cipher {
    const char *name, *description;
    size_t block_len;
    bool chained;
    uint8_t iv; /* each byte of it */
};

static const struct transport_cipher ciphers[] = {
    {"aes", "AES in ECB mode", AES_BLOCK},
    {"3des", "3DES in ECB mode", DES_BLOCK},
    {"aes-cbc", "AES in CBC mode", AES_BLOCK, true},
    {"3des-cbc", "3DES in CBC mode", DES_BLOCK, true},
    {"pysim", "AES in CBC mode, with pySim's IV", AES_BLOCK, true, 0x23},
};

static const struct transport_cipher *cipher_named(const char *name, size_t len)
{
    for (size_t i = 0; i < COUNT_OF(ciphers); i++)
        if (after_prefix(name, ciphers[i].name) == name + len)
            return &ciphers[i];
    return NULL;
}

static bool read_key_file(const char *path, struct writer *key, struct vusim_error *err)
{
    struct text *text = text_open(path, err);
    bytes_t content;
    bool ok = text && text_rest(text, KEY_FILE_MAX, &content, err);
    if (ok && !parse_hex((const char *)content.data, key, err)) {
        error_prefix(err, "%s: ", quotable(path));
        ok = false;
    }
    text_close(text);
    return ok;
}

static bool read_key(const char *text, struct transport_key *key, struct vusim_error *err)
{
    struct writer w = WRITER_ON(key->data);
    if (access(text, F_OK) == 0) {
        if (!read_key_file(text, &w, err))
            return false;
    } else if (!parse_hex(text, &w, err)) {
        return bad_input(err, "neither a file nor a key of up to 64 hex digits; a cipher may stand "
                              "before either: aes:, 3des:, aes-cbc:, 3des-cbc: or pysim:");
    }
    key->len = w.len;
    return true;
}

static bool check_length(const struct transport_key *key, struct vusim_error *err)
{
    const bool is_aes = key->cipher->block_len == AES_BLOCK;
    return key->len == TWO_DES_KEYS || key->len == THREE_DES_KEYS ||
           (is_aes && key->len == TRANSPORT_KEY_MAX) ||
           bad_input(err, "%zu hex digits, where AES needs 32, 48 or 64, and 3DES 32 or 48",
                     2 * key->len);
}

bool transport_key_load(const char *text, const char *declared, struct transport_key *key,
                        struct vusim_error *err)
{
    const size_t name_len = strcspn(text, ":");
    key->cipher = text[name_len] ? cipher_named(text, name_len) : NULL;
    const bool read = read_key(key->cipher ? text + name_len + 1 : text, key, err);
    key->cipher_is_assumed = !key->cipher && !declared;
    if (!declared)
        declared = key->len == THREE_DES_KEYS ? "3des" : "aes";
    if (!key->cipher)
        key->cipher = cipher_named(declared, strlen(declared));
    if (read && check_length(key, err))
        return true;
    error_prefix(err, "--transport-key: ");
    return false;
}

const char *transport_key_cipher(const struct transport_key *key)
{
    return key->cipher->description;
}

static const mbedtls_cipher_info_t *cipher_info(const struct transport_key *key)
{
    const mbedtls_cipher_id_t id = key->cipher->block_len == AES_BLOCK ? MBEDTLS_CIPHER_ID_AES
                                   : key->len == TWO_DES_KEYS          ? MBEDTLS_CIPHER_ID_DES
                                                                       : MBEDTLS_CIPHER_ID_3DES;
    return mbedtls_cipher_info_from_values(
        id, (int)(8 * key->len), key->cipher->chained ? MBEDTLS_MODE_CBC : MBEDTLS_MODE_ECB);
}

bool transport_key_decrypt(const struct transport_key *key, struct aka_value *value)
{
    const struct transport_cipher *cipher = key->cipher;
    uint8_t iv[AES_BLOCK], plain[AKA_VALUE_MAX + AES_BLOCK];
    memset(iv, cipher->iv, sizeof iv);
    mbedtls_cipher_context_t context;
    mbedtls_cipher_init(&context);
    bool ok =
        mbedtls_cipher_setup(&context, cipher_info(key)) == 0 &&
        mbedtls_cipher_setkey(&context, key->data, (int)(8 * key->len), MBEDTLS_DECRYPT) == 0 &&
        (!cipher->chained || mbedtls_cipher_set_padding_mode(&context, MBEDTLS_PADDING_NONE) == 0);
    /* In ECB mode mbedTLS takes one block a call. */
    const size_t step = cipher->chained ? value->len : cipher->block_len;
    for (size_t at = 0, len = 0; ok && at < value->len; at += step)
        ok = mbedtls_cipher_crypt(&context, cipher->chained ? iv : NULL,
                                  cipher->chained ? cipher->block_len : 0, value->data + at, step,
                                  plain + at, &len) == 0 &&
             len == step;
    if (ok)
        memcpy(value->data, plain, value->len);
    mbedtls_cipher_free(&context);
    WIPE(plain);
    return ok;
}
