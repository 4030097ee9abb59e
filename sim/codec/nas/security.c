#include "sim/codec/nas/security.h"

#include "base/secret.h"
#include "crypto/kdf5g.h"
#include "crypto/kdf_eps.h"

enum {
    COUNT_LIMIT = 1 << 24, /* an overflow counter of 16 bits, and the sequence number */
};

bool nas_security_select(struct nas_security *security, const uint8_t key[KDF_KEY_LEN],
                         uint8_t algorithms)
{
    const bool eps = security->system == NAS_EPS;
    security->ciphering = algorithms >> 4 & (eps ? 0x07 : 0x0F);
    security->integrity = algorithms & (eps ? 0x07 : 0x0F);
    bool (*const derive)(const uint8_t *, enum kdf_purpose, uint8_t, uint8_t *) =
        eps ? kdf_eps_nas_key : kdf5g_nas_key;
    return derive(key, KDF_NAS_CIPHERING, security->ciphering, security->k_enc) &&
           derive(key, KDF_NAS_INTEGRITY, security->integrity, security->k_int);
}

bool nas_security_start(struct nas_security *security, enum nas_system system,
                        const uint8_t key[KDF_KEY_LEN], uint8_t algorithms)
{
    *security = (struct nas_security){system, system == NAS_EPS ? BEARER_EPS : BEARER_3GPP};
    return nas_security_select(security, key, algorithms);
}

bool nas_algorithm_is_implemented(unsigned algorithm)
{
    return algorithm == ALGORITHM_NULL || algorithm == ALGORITHM_AES;
}

#define NAMES(kind)                                                                                \
    {                                                                                              \
        kind "0 (null)", "128-" kind "1 (SNOW 3G)", "128-" kind "2 (AES)", "128-" kind "3 (ZUC)"   \
    }

const char *nas_ciphering_name(enum nas_system system, unsigned algorithm)
{
    static const char *const names[][4] = {[NAS_5GS] = NAMES("NEA"), [NAS_EPS] = NAMES("EEA")};
    return algorithm <= ALGORITHM_ZUC ? names[system][algorithm] : "an unknown ciphering algorithm";
}

const char *nas_integrity_name(enum nas_system system, unsigned algorithm)
{
    static const char *const names[][4] = {[NAS_5GS] = NAMES("NIA"), [NAS_EPS] = NAMES("EIA")};
    return algorithm <= ALGORITHM_ZUC ? names[system][algorithm] : "an unknown integrity algorithm";
}

static struct nas_frame frame_of(const struct nas_security *security, enum nas_direction direction,
                                 uint32_t count)
{
    return (struct nas_frame){count, (uint8_t)security->bearer, direction == NAS_DOWNLINK};
}

static bool put_ciphered(const struct nas_security *security, struct nas_frame frame, bytes_t in,
                         struct writer *out)
{
    if (security->ciphering == ALGORITHM_NULL) {
        put_bytes(out, in);
        return !out->overflow;
    }
    if (security->ciphering != ALGORITHM_AES)
        return false;
    uint8_t *to = writer_reserve(out, in.len);
    return to && nea2(security->k_enc, frame, in, to);
}

bool nas_cipher_container(const struct nas_security *security, uint32_t count, bytes_t value,
                          struct writer *out)
{
    return put_ciphered(security, frame_of(security, NAS_UPLINK, count), value, out);
}

bytes_t nas_open_container(const struct nas_security *security, uint32_t count, bytes_t plain,
                           struct writer *room)
{
    struct nas_message message;
    nas_parse(plain, &message);
    const bytes_t container = message.ie[IE_CONTAINER];
    if (container.len == 0 || message.type == NAS_SECURITY_MODE_COMPLETE ||
        security->system != NAS_5GS || security->ciphering != ALGORITHM_AES)
        return plain;
    const size_t start = room->len, at = (size_t)(container.data - plain.data);
    put_bytes(room, bytes_slice(plain, 0, at));
    if (!nas_cipher_container(security, count, container, room))
        return plain;
    put_bytes(room, bytes_from(plain, at + container.len));
    return room->overflow ? plain : bytes_from(writer_bytes(room), start);
}

static bool put_protected(const struct nas_security *security, struct nas_frame frame,
                          enum nas_header header, bytes_t plain, struct writer *out)
{
    if (security->system == NAS_5GS)
        put_number(out, 2, NAS_PROTOCOL_5GMM << 8 | header);
    else
        put_byte(out, (uint8_t)(header << 4 | NAS_PROTOCOL_EMM));
    const size_t mac_at = out->len;
    put_number(out, NAS_MAC_LEN, 0); /* which is the null algorithm's */
    put_byte(out, (uint8_t)frame.count);
    if (!nas_header_ciphers(header))
        put_bytes(out, plain);
    else if (!put_ciphered(security, frame, plain, out))
        return false;
    const bytes_t covered = bytes_from(writer_bytes(out), mac_at + NAS_MAC_LEN);
    return !out->overflow && (security->integrity == ALGORITHM_NULL ||
                              nia2(security->k_int, frame, covered, out->data + mac_at));
}

bool nas_protect(struct nas_security *security, enum nas_direction direction,
                 enum nas_header header, bytes_t plain, struct writer *out)
{
    const uint32_t count = security->next_count[direction];
    const size_t start = out->len;
    if (header < HEADER_PROTECTED || header > HEADER_CIPHERED_NEW || count >= COUNT_LIMIT ||
        !nas_algorithm_is_implemented(security->integrity) ||
        !put_protected(security, frame_of(security, direction, count), header, plain, out)) {
        out->len = start;
        return false;
    }
    security->next_count[direction]++;
    return true;
}

/* An EPS service request carries the MAC's last two octets (TS 24.301 9.9.3.28). */
static enum nas_integrity check(const struct nas_security *security, struct nas_frame frame,
                                const struct nas_envelope *envelope)
{
    uint8_t mac[NAS_MAC_LEN];
    if (security->integrity != ALGORITHM_AES)
        return INTEGRITY_UNCHECKED;
    if (!nia2(security->k_int, frame, envelope->covered, mac))
        return INTEGRITY_FAILED;
    const bytes_t sent_part = bytes_from(BYTES_OF(mac), sizeof mac - envelope->mac.len);
    return secret_equal(sent_part, envelope->mac) ? INTEGRITY_VERIFIED : INTEGRITY_WRONG;
}

/* The first new COUNT that ends in the sequence number; failing that, the last old one. */
static struct nas_unprotected estimate(const struct nas_security *security,
                                       enum nas_direction direction,
                                       const struct nas_envelope *envelope)
{
    const uint32_t cycle = envelope->header == HEADER_SERVICE_REQUEST ? 1 << 5 : 1 << 8;
    const uint32_t next = security->next_count[direction];
    const uint32_t count = next + (envelope->sequence - next) % cycle;
    const enum nas_integrity fresh =
        check(security, frame_of(security, direction, count), envelope);
    if (fresh == INTEGRITY_WRONG && count >= cycle &&
        check(security, frame_of(security, direction, count - cycle), envelope) ==
            INTEGRITY_VERIFIED)
        return (struct nas_unprotected){INTEGRITY_REPLAYED, count - cycle};
    /* With no MAC to decide, a repeat of the last message is likelier than a whole cycle lost. */
    if (fresh == INTEGRITY_UNCHECKED && count >= cycle && count - cycle + 1 == next)
        return (struct nas_unprotected){fresh, count - cycle};
    return (struct nas_unprotected){fresh, count};
}

struct nas_unprotected nas_unprotect(struct nas_security *security, enum nas_direction direction,
                                     bytes_t coded, struct writer *buffer)
{
    struct nas_envelope envelope;
    if (nas_open(security->system, coded, &envelope) != NULL)
        return (struct nas_unprotected){INTEGRITY_MALFORMED};
    if (envelope.header == HEADER_PLAIN)
        return (struct nas_unprotected){INTEGRITY_ABSENT, .plain = coded};

    struct nas_unprotected result = estimate(security, direction, &envelope);
    if (result.integrity == INTEGRITY_FAILED)
        return result;
    if (!nas_header_ciphers(envelope.header) || security->ciphering == ALGORITHM_NULL) {
        result.plain = envelope.body;
    } else if (result.integrity != INTEGRITY_WRONG && security->ciphering == ALGORITHM_AES) {
        const size_t start = buffer->len;
        if (!put_ciphered(security, frame_of(security, direction, result.count), envelope.body,
                          buffer))
            return (struct nas_unprotected){INTEGRITY_FAILED};
        result.plain = bytes_from(writer_bytes(buffer), start);
    }
    if (result.integrity == INTEGRITY_VERIFIED || result.integrity == INTEGRITY_UNCHECKED)
        security->next_count[direction] = result.count + 1;
    return result;
}
