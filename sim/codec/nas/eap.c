#include "sim/codec/nas/eap.h"

#include "base/secret.h"
#include "crypto/symmetric.h"

enum {
    HEADER_LEN = 4,
    AKA_HEADER_LEN = 8,
    WORD = 4, /* attributes count their length in these */
    MAC_LEN = 16,
};

/* What stands between an attribute's length and its value. */
enum prefix {
    PREFIX_NONE,
    PREFIX_RESERVED,
    PREFIX_OCTETS, /* the value's length */
    PREFIX_BITS,
};

static const struct attribute {
    uint8_t type;
    enum prefix prefix;
    uint8_t fixed_len; /* 0 where it varies */
} attributes[EAP_AT_COUNT] = {
    [EAP_AT_RAND] = {1, PREFIX_RESERVED, 16},     [EAP_AT_AUTN] = {2, PREFIX_RESERVED, 16},
    [EAP_AT_RES] = {3, PREFIX_BITS, 0},           [EAP_AT_AUTS] = {4, PREFIX_NONE, 14},
    [EAP_AT_IDENTITY] = {14, PREFIX_OCTETS, 0},   [EAP_AT_KDF] = {24, PREFIX_NONE, 2},
    [EAP_AT_NOTIFICATION] = {12, PREFIX_NONE, 2}, [EAP_AT_CLIENT_ERROR] = {22, PREFIX_NONE, 2},
    [EAP_AT_KDF_INPUT] = {23, PREFIX_OCTETS, 0},  [EAP_AT_MAC] = {11, PREFIX_RESERVED, MAC_LEN},
};

static const uint8_t no_mac[MAC_LEN] = {0};

static bool has_method(const struct eap_packet *packet)
{
    return packet->code == EAP_REQUEST || packet->code == EAP_RESPONSE;
}

static bool take_attribute(const struct attribute *attribute, bytes_t content, bytes_t *value)
{
    const size_t stated = bytes_number(bytes_slice(content, 0, 2));
    const bytes_t rest = bytes_from(content, attribute->prefix == PREFIX_NONE ? 0 : 2);
    size_t len = attribute->fixed_len;
    if (len == 0)
        len = attribute->prefix == PREFIX_BITS ? (stated + 7) / 8 : stated;
    if (attribute->fixed_len > 0 ? rest.len != len : rest.len < len)
        return false;
    if (value->len == 0)
        *value = bytes_slice(rest, 0, len);
    return true;
}

static const char *parse_attributes(bytes_t rest, struct eap_packet *packet)
{
    while (rest.len > 0) {
        const size_t len = WORD * bytes_number(bytes_slice(rest, 1, 1));
        if (len == 0 || len > rest.len)
            return "an attribute is cut short";
        for (size_t at = 0; at < EAP_AT_COUNT; at++)
            if (attributes[at].type == rest.data[0] &&
                !take_attribute(&attributes[at], bytes_slice(rest, 2, len - 2), &packet->at[at]))
                return "an attribute has the wrong length";
        rest = bytes_from(rest, len);
    }
    return NULL;
}

const char *eap_parse(bytes_t coded, struct eap_packet *packet)
{
    *packet = (struct eap_packet){0};
    const size_t len = bytes_number(bytes_slice(coded, 2, 2));
    if (len < HEADER_LEN || len > coded.len)
        return "it is cut short";
    packet->coded = bytes_slice(coded, 0, len);
    packet->code = coded.data[0];
    packet->id = coded.data[1];
    if (!has_method(packet))
        return NULL;
    if (len == HEADER_LEN)
        return "it names no method";
    packet->method = coded.data[HEADER_LEN];
    if (packet->method == EAP_IDENTITY)
        packet->at[EAP_AT_IDENTITY] = bytes_from(packet->coded, HEADER_LEN + 1);
    if (packet->method != EAP_AKA && packet->method != EAP_AKA_PRIME)
        return NULL;
    if (len < AKA_HEADER_LEN)
        return "it is cut short";
    packet->subtype = coded.data[HEADER_LEN + 1];
    return parse_attributes(bytes_from(packet->coded, AKA_HEADER_LEN), packet);
}

/* HMAC-SHA-256-128 over the packet with zeros for the MAC (RFC 9048 3.4.2). */
static bool calculate_mac(bytes_t coded, size_t mac_at, const uint8_t k_aut[KDF_KEY_LEN],
                          uint8_t mac[MAC_LEN])
{
    const bytes_t parts[] = {bytes_slice(coded, 0, mac_at), BYTES_OF(no_mac),
                             bytes_from(coded, mac_at + MAC_LEN)};
    uint8_t whole[SHA256_LEN] = {0};
    const bool ok = hmac_sha256(bytes_at(k_aut, KDF_KEY_LEN), parts, COUNT_OF(parts), whole);
    memcpy(mac, whole, MAC_LEN);
    return ok;
}

bool eap_mac_verifies(const struct eap_packet *packet, const uint8_t k_aut[KDF_KEY_LEN])
{
    const bytes_t sent = packet->at[EAP_AT_MAC];
    uint8_t mac[MAC_LEN];
    return sent.len == MAC_LEN &&
           calculate_mac(packet->coded, (size_t)(sent.data - packet->coded.data), k_aut, mac) &&
           secret_equal(BYTES_OF(mac), sent);
}

static bool put_attribute(struct writer *w, const struct attribute *attribute, bytes_t value)
{
    const size_t len = (attribute->prefix == PREFIX_NONE ? 2 : 4) + value.len;
    const size_t words = (len + WORD - 1) / WORD;
    put_byte(w, attribute->type);
    put_byte(w, (uint8_t)words);
    if (attribute->prefix == PREFIX_RESERVED)
        put_number(w, 2, 0);
    else if (attribute->prefix != PREFIX_NONE)
        put_number(w, 2, attribute->prefix == PREFIX_BITS ? 8 * value.len : value.len);
    put_bytes(w, value);
    put_fill(w, 0, words * WORD - len);
    return words <= UINT8_MAX && (attribute->fixed_len == 0 || value.len == attribute->fixed_len);
}

bool eap_put(struct writer *w, const struct eap_packet *packet, const uint8_t *k_aut)
{
    const size_t start = w->len;
    const bool is_aka = has_method(packet) && packet->method != EAP_IDENTITY;
    bool ok = true;
    put_byte(w, packet->code);
    put_byte(w, packet->id);
    put_number(w, 2, 0);
    if (has_method(packet))
        put_byte(w, packet->method);
    if (is_aka) {
        put_byte(w, packet->subtype);
        put_number(w, 2, 0);
        for (size_t at = 0; ok && at < EAP_AT_MAC; at++)
            ok = packet->at[at].len == 0 || put_attribute(w, &attributes[at], packet->at[at]);
        if (k_aut)
            put_attribute(w, &attributes[EAP_AT_MAC], BYTES_OF(no_mac));
    } else if (has_method(packet)) {
        put_bytes(w, packet->at[EAP_AT_IDENTITY]);
    }
    const bytes_t coded = bytes_from(writer_bytes(w), start);
    if (!ok || w->overflow || coded.len > UINT16_MAX)
        return false;
    store_number(w->data + start + 2, 2, coded.len);
    return !is_aka || !k_aut ||
           calculate_mac(coded, coded.len - MAC_LEN, k_aut, w->data + w->len - MAC_LEN);
}
