/* Keys in DER: PKCS#8 (RFC 5958), SEC1 (RFC 5915), SubjectPublicKeyInfo (RFC 5480, RFC 8410). */
#include "sim/codec/keys/der.h"

#include "apdu/tlv.h"

#define OID(text)                                                                                  \
    {                                                                                              \
        (const uint8_t *)(text), sizeof(text) - 1                                                  \
    }

static const bytes_t oid_x25519 = OID("\x2B\x65\x6E");
static const bytes_t oid_ec_key = OID("\x2A\x86\x48\xCE\x3D\x02\x01");
static const bytes_t oid_p256 = OID("\x2A\x86\x48\xCE\x3D\x03\x01\x07");
/* PKCS#5 and PKCS#12: the arcs of password-based encryption. */
static const bytes_t oid_pkcs5 = OID("\x2A\x86\x48\x86\xF7\x0D\x01\x05");
static const bytes_t oid_pkcs12 = OID("\x2A\x86\x48\x86\xF7\x0D\x01\x0C");

static const struct {
    bytes_t arc;
    const char *name;
} others[] = {
    {OID("\x2B\x65\x6F"), "X448"},
    {OID("\x2B\x65\x70"), "Ed25519"},
    {OID("\x2B\x65\x71"), "Ed448"},
    {OID("\x2B\x81\x04\x00\x0A"), "secp256k1"},
    {OID("\x2B\x81\x04\x00\x21"), "P-224"},
    {OID("\x2B\x81\x04\x00\x22"), "P-384"},
    {OID("\x2B\x81\x04\x00\x23"), "P-521"},
    {OID("\x2B\x24\x03\x03\x02\x08"), "a Brainpool curve"},
    {OID("\x2A\x86\x48\x86\xF7\x0D\x01\x01"), "RSA"},
};

static bool refuse_oid(bytes_t oid, struct vusim_error *err)
{
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (bytes_start_with(oid, others[i].arc))
            return refuse_algorithm(others[i].name, err);
    return refuse_algorithm("another curve or algorithm", err);
}

static bool damaged(struct vusim_error *err)
{
    return bad_input(err, "the DER is cut short, or is none of PKCS#8, SEC1 and "
                          "SubjectPublicKeyInfo");
}

/* Takes the next object only if it has `tag`. */
static bool take(bytes_t *rest, uint32_t tag, bytes_t *value)
{
    bytes_t after = *rest;
    struct tlv tlv;
    if (tlv_next(&after, &tlv) != TLV_FOUND || tlv.tag != tag)
        return false;
    *rest = after;
    *value = tlv.value;
    return true;
}

/* Explicit parameters (SEC 1 C.2) are known by the order of the base point. */
static bool has_p256_order(bytes_t parameters)
{
    static const bytes_t order = OID("\x00\xFF\xFF\xFF\xFF\x00\x00\x00\x00\xFF\xFF\xFF\xFF\xFF\xFF"
                                     "\xFF\xFF\xBC\xE6\xFA\xAD\xA7\x17\x9E\x84\xF3\xB9\xCA\xC2\xFC"
                                     "\x63\x25\x51");
    struct tlv tlv;
    while (tlv_next(&parameters, &tlv) == TLV_FOUND)
        if (tlv.tag == DER_INTEGER && bytes_equal(tlv.value, order))
            return true;
    return false;
}

bool der_check_parameters(bytes_t der, struct vusim_error *err)
{
    bytes_t value;
    if (take(&der, DER_OID, &value))
        return bytes_equal(value, oid_p256) || refuse_oid(value, err);
    if (take(&der, DER_SEQUENCE, &value))
        return has_p256_order(value) || refuse_oid(NO_BYTES, err);
    return damaged(err);
}

static bool read_algorithm(bytes_t algorithm, enum ecies_profile *profile, struct vusim_error *err)
{
    bytes_t oid;
    if (!take(&algorithm, DER_OID, &oid))
        return damaged(err);
    if (bytes_start_with(oid, oid_pkcs5) || bytes_start_with(oid, oid_pkcs12))
        return refuse_encrypted(err);
    *profile = bytes_equal(oid, oid_x25519) ? ECIES_PROFILE_A : ECIES_PROFILE_B;
    if (bytes_equal(oid, oid_ec_key))
        return der_check_parameters(algorithm, err);
    return *profile == ECIES_PROFILE_A || refuse_oid(oid, err);
}

static bool read_point(bytes_t rest, enum ecies_profile profile, struct parsed_keys *parsed,
                       struct vusim_error *err)
{
    bytes_t bits;
    if (!take(&rest, DER_BIT_STRING, &bits) || bits.len < 2 || bits.data[0] != 0)
        return damaged(err);
    return parsed_keys_add(parsed, ROLE_PUBLIC, &profile, bytes_from(bits, 1), err);
}

/* ECPrivateKey after its version. */
static bool read_sec1(bytes_t rest, bool curve_named, struct parsed_keys *parsed,
                      struct vusim_error *err)
{
    bytes_t scalar, value;
    if (!take(&rest, DER_OCTET_STRING, &scalar))
        return damaged(err);
    const bool has_parameters = take(&rest, DER_CONTEXT_0, &value);
    if (has_parameters && !der_check_parameters(value, err))
        return false;
    parsed->curve_assumed = !curve_named && !has_parameters;
    if (parsed->curve_assumed && scalar.len != ECIES_PRIVATE_KEY_LEN)
        return refuse_oid(NO_BYTES, err);
    return parsed_keys_add_scalar(parsed, scalar, err) &&
           (!take(&rest, DER_CONTEXT_1, &value) || read_point(value, ECIES_PROFILE_B, parsed, err));
}

/* The privateKey field of PKCS#8. */
static bool read_wrapped(bytes_t rest, enum ecies_profile profile, struct parsed_keys *parsed,
                         struct vusim_error *err)
{
    bytes_t wrapped, key, version;
    if (!take(&rest, DER_OCTET_STRING, &wrapped))
        return damaged(err);
    if (profile == ECIES_PROFILE_A && take(&wrapped, DER_OCTET_STRING, &key))
        return parsed_keys_add(parsed, ROLE_PRIVATE, &profile, key, err);
    if (profile == ECIES_PROFILE_B && take(&wrapped, DER_SEQUENCE, &key) &&
        take(&key, DER_INTEGER, &version))
        return read_sec1(key, true, parsed, err);
    return damaged(err);
}

bool der_is_likely(bytes_t bytes)
{
    if (bytes.len <= 33 || bytes.data[0] != DER_SEQUENCE)
        return false;
    /* The length takes one to three bytes; a version or an algorithm follows. */
    const size_t first = bytes.data[1] < 0x80 ? 2 : 2 + (bytes.data[1] & 0x7FU);
    return first <= 4 && ((bytes.data[first] == DER_INTEGER && bytes.data[first + 1] == 1) ||
                          (bytes.data[first] == DER_SEQUENCE &&
                           (bytes.data[first + 2] == DER_OID || first == 4)));
}

bool der_read(bytes_t der, struct parsed_keys *parsed, struct vusim_error *err)
{
    bytes_t rest, value;
    if (!take(&der, DER_SEQUENCE, &rest))
        return damaged(err);
    const bool is_private = take(&rest, DER_INTEGER, &value);
    if (is_private && take(&rest, DER_INTEGER, &value))
        return refuse_algorithm("RSA", err);
    if (!take(&rest, DER_SEQUENCE, &value))
        return is_private ? read_sec1(rest, false, parsed, err) : damaged(err);
    enum ecies_profile profile = ECIES_PROFILE_A;
    return read_algorithm(value, &profile, err) &&
           (is_private ? read_wrapped : read_point)(rest, profile, parsed, err);
}

static void put_algorithm(struct writer *w, enum ecies_profile profile)
{
    const size_t algorithm = tlv_open(w, DER_SEQUENCE);
    tlv_put(w, DER_OID, profile == ECIES_PROFILE_A ? oid_x25519 : oid_ec_key);
    if (profile == ECIES_PROFILE_B)
        der_put_parameters(w);
    tlv_close(w, algorithm);
}

static void put_point(struct writer *w, bytes_t point)
{
    const size_t bits = tlv_open(w, DER_BIT_STRING);
    put_byte(w, 0);
    put_bytes(w, point);
    tlv_close(w, bits);
}

void der_put_parameters(struct writer *w)
{
    tlv_put(w, DER_OID, oid_p256);
}

void der_put_private(struct writer *w, const struct home_key *key, bytes_t public_key)
{
    const size_t whole = tlv_open(w, DER_SEQUENCE);
    size_t field = 0;
    if (key->profile == ECIES_PROFILE_A) {
        tlv_put_number(w, DER_INTEGER, 1, 0);
        put_algorithm(w, key->profile);
        field = tlv_open(w, DER_OCTET_STRING);
        tlv_put(w, DER_OCTET_STRING, home_key_bytes(key));
    } else {
        tlv_put_number(w, DER_INTEGER, 1, 1);
        tlv_put(w, DER_OCTET_STRING, home_key_bytes(key));
        field = tlv_open(w, DER_CONTEXT_0);
        der_put_parameters(w);
        tlv_close(w, field);
        field = tlv_open(w, DER_CONTEXT_1);
        put_point(w, public_key);
    }
    tlv_close(w, field);
    tlv_close(w, whole);
}

void der_put_public(struct writer *w, enum ecies_profile profile, bytes_t public_key)
{
    const size_t whole = tlv_open(w, DER_SEQUENCE);
    put_algorithm(w, profile);
    put_point(w, public_key);
    tlv_close(w, whole);
}
