#include "crypto/kdf.h"

#include "base/secret.h"
#include "crypto/symmetric.h"

bool kdf_derive(bytes_t key, uint8_t fc, const bytes_t *parameters, size_t count,
                uint8_t out[KDF_KEY_LEN])
{
    uint8_t lengths[KDF_PARAMETERS_MAX][2];
    bytes_t parts[1 + 2 * KDF_PARAMETERS_MAX] = {{&fc, 1}};
    for (size_t i = 0; i < count; i++) {
        if (parameters[i].len > UINT16_MAX)
            return false;
        store_number(lengths[i], sizeof lengths[i], parameters[i].len);
        parts[1 + 2 * i] = parameters[i];
        parts[2 + 2 * i] = BYTES_OF(lengths[i]);
    }
    return hmac_sha256(key, parts, 1 + 2 * count, out);
}

bool kdf_on_ck_ik(const struct aka_keys *keys, uint8_t fc, const bytes_t *parameters, size_t count,
                  uint8_t out[KDF_KEY_LEN])
{
    uint8_t joined[2 * AKA_VALUE_MAX];
    struct writer key = WRITER_ON(joined);
    put_bytes(&key, aka_bytes(&keys->ck));
    put_bytes(&key, aka_bytes(&keys->ik));
    const bool ok = kdf_derive(writer_bytes(&key), fc, parameters, count, out);
    WIPE(joined);
    return ok;
}

void kdf_take_low_half(uint8_t whole[KDF_KEY_LEN], uint8_t half[KDF_HALF_LEN])
{
    memcpy(half, whole + KDF_KEY_LEN - KDF_HALF_LEN, KDF_HALF_LEN);
    secret_wipe(whole, KDF_KEY_LEN);
}

bool kdf_algorithm_key(const uint8_t key[KDF_KEY_LEN], uint8_t fc, enum kdf_purpose purpose,
                       uint8_t algorithm, uint8_t out[KDF_HALF_LEN])
{
    const uint8_t distinguisher = (uint8_t)purpose;
    const bytes_t parameters[] = {{&distinguisher, 1}, {&algorithm, 1}};
    uint8_t whole[KDF_KEY_LEN] = {0};
    const bool ok =
        kdf_derive(bytes_at(key, KDF_KEY_LEN), fc, parameters, COUNT_OF(parameters), whole);
    kdf_take_low_half(whole, out);
    return ok;
}
