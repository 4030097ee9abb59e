#include "crypto/nas_algorithms.h"

#include <mbedtls/cmac.h>

#include "crypto/symmetric.h"

enum {
    FRAME_LEN = 8,
};

/* COUNT ‖ BEARER ‖ DIRECTION ‖ 26 zero bits */
static void store_frame(uint8_t to[FRAME_LEN], struct nas_frame frame)
{
    const uint64_t fifth = (frame.bearer & 0x1FU) << 3 | (frame.downlink ? 0x04U : 0);
    store_number(to, FRAME_LEN, (uint64_t)frame.count << 32 | fifth << 24);
}

bool nea2(const uint8_t key[NAS_KEY_LEN], struct nas_frame frame, bytes_t in, uint8_t *out)
{
    uint8_t counter[AES_BLOCK_LEN] = {0};
    store_frame(counter, frame);
    return aes128_ctr32(key, counter, in, out);
}

bool nia2(const uint8_t key[NAS_KEY_LEN], struct nas_frame frame, bytes_t message,
          uint8_t mac[NIA_MAC_LEN])
{
    uint8_t head[FRAME_LEN], whole[AES_BLOCK_LEN] = {0};
    store_frame(head, frame);
    mbedtls_cipher_context_t cmac;
    mbedtls_cipher_init(&cmac);
    const bool ok =
        mbedtls_cipher_setup(&cmac, mbedtls_cipher_info_from_type(MBEDTLS_CIPHER_AES_128_ECB)) ==
            0 &&
        mbedtls_cipher_cmac_starts(&cmac, key, (size_t)8 * NAS_KEY_LEN) == 0 &&
        mbedtls_cipher_cmac_update(&cmac, head, sizeof head) == 0 &&
        (message.len == 0 || mbedtls_cipher_cmac_update(&cmac, message.data, message.len) == 0) &&
        mbedtls_cipher_cmac_finish(&cmac, whole) == 0;
    mbedtls_cipher_free(&cmac);
    memcpy(mac, whole, NIA_MAC_LEN);
    return ok;
}
