/* NAS security (TS 24.501 4.4, TS 24.301 4.4) with the AES and the null algorithms. SNOW 3G and ZUC
 * are known by name only. A context serves a terminal, a network, or someone who watches both. */
#ifndef SIM_CODEC_NAS_SECURITY_H
#define SIM_CODEC_NAS_SECURITY_H

#include "crypto/kdf.h"
#include "crypto/nas_algorithms.h"
#include "sim/codec/nas/nas.h"

/* TS 33.501 5.11.1, TS 33.401 5.1.3.2 and 5.1.4.2 */
enum nas_algorithm {
    ALGORITHM_NULL = 0,
    ALGORITHM_SNOW_3G = 1,
    ALGORITHM_AES = 2,
    ALGORITHM_ZUC = 3,
};

/* The algorithms' BEARER input (TS 33.501 6.4.2.2, TS 33.401 8.1.1). */
enum nas_bearer {
    BEARER_EPS = 0,
    BEARER_3GPP = 1,
    BEARER_NON_3GPP = 2,
};

/* It holds keys, so wipe it afterwards. */
struct nas_security {
    enum nas_system system;
    enum nas_bearer bearer;
    uint8_t ciphering, integrity; /* each an enum nas_algorithm, or an unknown one */
    uint8_t k_enc[NAS_KEY_LEN], k_int[NAS_KEY_LEN];
    uint32_t next_count[2]; /* by direction: the next to send, or the lowest that is new */
};

/* A new context over 3GPP access, with both COUNTs at 0. `key` is K_AMF or K_ASME, and `algorithms`
 * is the `octet` of the security mode command. Both are false only if memory ran out. */
bool nas_security_start(struct nas_security *security, enum nas_system system,
                        const uint8_t key[KDF_KEY_LEN], uint8_t algorithms);
/* Other algorithms for a context in use, whose COUNTs go on. */
bool nas_security_select(struct nas_security *security, const uint8_t key[KDF_KEY_LEN],
                         uint8_t algorithms);

bool nas_algorithm_is_implemented(unsigned algorithm);
/* "128-NEA2 (AES)", "128-EIA1 (SNOW 3G)", "NEA0 (null)"; never NULL. */
const char *nas_ciphering_name(enum nas_system system, unsigned algorithm);
const char *nas_integrity_name(enum nas_system system, unsigned algorithm);

/* Appends `plain` under a header from HEADER_PROTECTED to HEADER_CIPHERED_NEW, and counts it. False
 * if an algorithm that it needs is not implemented, COUNT is used up, or room or memory ran out;
 * then nothing is appended. */
bool nas_protect(struct nas_security *security, enum nas_direction direction,
                 enum nas_header header, bytes_t plain, struct writer *out);

enum nas_integrity {
    INTEGRITY_ABSENT,    /* the message is plain */
    INTEGRITY_VERIFIED,  /* the MAC is right */
    INTEGRITY_REPLAYED,  /* the MAC is right for a COUNT that has gone by */
    INTEGRITY_WRONG,     /* the MAC is wrong */
    INTEGRITY_UNCHECKED, /* the algorithm is null, or not implemented */
    INTEGRITY_MALFORMED, /* see nas_open() */
    INTEGRITY_FAILED,    /* room or memory ran out */
};

struct nas_unprotected {
    enum nas_integrity integrity;
    uint32_t count; /* as estimated from the sequence number (TS 24.501 4.4.3.1) */
    /* For nas_parse_in(). It points into the message or the buffer. Empty if the message is
     * ciphered, and either its MAC is wrong or the ciphering is not implemented. */
    bytes_t plain;
};

/* `buffer` needs room for the message. Only a verified or unchecked message moves COUNT on. */
struct nas_unprotected nas_unprotect(struct nas_security *security, enum nas_direction direction,
                                     bytes_t coded, struct writer *buffer);

/* Ciphers or deciphers the value of the NAS message container in an initial message that has the
 * uplink COUNT `count` (TS 24.501 4.4.6), and appends it. The container of a security mode complete
 * is not ciphered apart from its message. False as nas_protect() is. */
bool nas_cipher_container(const struct nas_security *security, uint32_t count, bytes_t value,
                          struct writer *out);
/* A plain initial message with its container deciphered, in `room`; the message itself if there is
 * nothing to decipher, or no room. */
bytes_t nas_open_container(const struct nas_security *security, uint32_t count, bytes_t plain,
                           struct writer *room);

#endif
