/* 128-NEA2 and 128-NIA2 (TS 33.501 D.2.1.3 and D.3.1.3), which are 128-EEA2 and 128-EIA2 (TS 33.401
 * B.1.3 and B.2.3), on whole octets. Each is false only if mbedTLS fails. */
#ifndef CRYPTO_NAS_ALGORITHMS_H
#define CRYPTO_NAS_ALGORITHMS_H

#include "base/bytes.h"

enum {
    NAS_KEY_LEN = 16,
    NIA_MAC_LEN = 4,
};

/* COUNT, BEARER and DIRECTION. */
struct nas_frame {
    uint32_t count;
    uint8_t bearer;
    bool downlink;
};

bool nea2(const uint8_t key[NAS_KEY_LEN], struct nas_frame frame, bytes_t in, uint8_t *out);
bool nia2(const uint8_t key[NAS_KEY_LEN], struct nas_frame frame, bytes_t message,
          uint8_t mac[NIA_MAC_LEN]);

#endif
