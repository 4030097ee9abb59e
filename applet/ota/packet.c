#include "applet/ota/packet.h"

#include "base/secret.h"
#include "crypto/symmetric.h"

enum {
    LENGTHS_LEN = 3, /* of the packet, in two bytes, and of its header */
    CODE_MASK = 0x0F,
    CODE_IMPLICIT = 0x00,
};

/* The two kinds of packet differ only in their fields. The secured part starts at the counter. */
struct layout {
    size_t prefix_len;
    size_t clear_len;  /* of the fields before the counter */
    size_t fields_len; /* from the counter up to the check value */
};

static const struct layout command_layout = {0, 4 + OTA_TAR_LEN, OTA_COUNTER_LEN + 1};
static const struct layout response_layout = {OTA_RESPONSE_PREFIX_LEN, OTA_TAR_LEN,
                                              OTA_COUNTER_LEN + 2};
static const uint8_t response_prefix[OTA_RESPONSE_PREFIX_LEN] = {0x02, 0x71, 0x00};

struct protection {
    const struct ota_keys *keys;
    enum ota_check check;
    size_t check_len;
    size_t block_len; /* 0: not ciphered */
};

const char *ota_status_meaning(uint8_t status)
{
    static const char *const meanings[] = {
        [OTA_OK] = "accepted",
        [OTA_CHECK_FAILED] = "the checksum is wrong",
        [OTA_COUNTER_LOW] = "the counter is too low",
        [OTA_COUNTER_HIGH] = "the counter is too high",
        [OTA_COUNTER_BLOCKED] = "the counter is blocked",
        [OTA_CIPHERING_ERROR] = "ciphering error",
        [OTA_SECURITY_ERROR] = "unidentified security error",
        [OTA_NO_MEMORY] = "not enough memory",
        [OTA_MORE_TIME] = "the card needs more time",
        [OTA_UNKNOWN_TAR] = "the TAR is unknown",
        [OTA_TOO_WEAK] = "the security level is too low",
        [OTA_RESPONSE_FOLLOWS] = "the response follows in a short message",
    };
    return status < COUNT_OF(meanings) ? meanings[status] : "not a standard status";
}

static uint8_t algorithm_code(enum ota_algorithm algorithm, const struct ota_key *key)
{
    if (algorithm == OTA_AES)
        return 0x02;
    return algorithm == OTA_DES ? 0x01 : key->len == 16 ? 0x05 : 0x09;
}

uint8_t ota_identifier(const struct ota_keys *keys, const struct ota_key *key)
{
    return (uint8_t)(keys->version << 4 | algorithm_code(keys->algorithm, key));
}

bool ota_meets_level(uint8_t spi1, uint8_t minimum)
{
    static const uint8_t fields[] = {SPI1_CHECK, SPI1_CIPHERED, SPI1_COUNTER};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if ((spi1 & fields[i]) < (minimum & fields[i]))
            return false;
    return true;
}

static enum ota_check command_check(const struct ota_header *header)
{
    return header->spi1 & SPI1_CHECK;
}

static enum ota_check response_check(const struct ota_header *header)
{
    return (header->spi2 & SPI2_CHECK) >> 2;
}

bool ota_needs_key_set(const struct ota_header *header)
{
    return command_check(header) == CHECK_CRYPTOGRAPHIC ||
           header->spi1 & (SPI1_CIPHERED | SPI1_COUNTER_HIGHER);
}

/* A field that the SPI leaves unused is ignored, unless a counter has nothing else to go by. */
static uint8_t kic_version(const struct ota_header *header)
{
    return header->spi1 & SPI1_CIPHERED || command_check(header) == CHECK_NONE ? header->kic >> 4
                                                                               : 0;
}

static uint8_t kid_version(const struct ota_header *header)
{
    return command_check(header) != CHECK_NONE || !(header->spi1 & SPI1_CIPHERED) ? header->kid >> 4
                                                                                  : 0;
}

uint8_t ota_key_version(const struct ota_header *header)
{
    return kid_version(header) != 0 ? kid_version(header) : kic_version(header);
}

static const char *receipt_problem(const struct ota_header *header)
{
    if ((header->spi2 & SPI2_RECEIPT) == SPI2_RECEIPT)
        return "SPI 2 asks for a proof of receipt in a reserved way";
    if (response_check(header) != CHECK_NONE && response_check(header) != command_check(header))
        return "a proof of receipt may only have the kind of checksum that the command has";
    if (header->spi2 & SPI2_CIPHERED &&
        (!(header->spi1 & SPI1_CIPHERED) || command_check(header) != CHECK_CRYPTOGRAPHIC))
        return "a proof of receipt may be ciphered only if the command is, and has a "
               "cryptographic checksum";
    return NULL;
}

const char *ota_header_problem(const struct ota_header *header)
{
    const unsigned code = header->kid & CODE_MASK;
    if (command_check(header) == CHECK_SIGNATURE)
        return "SPI 1 asks for a digital signature, which no standard defines";
    if (command_check(header) == CHECK_CRC && code != OTA_KID_CRC16 && code != OTA_KID_CRC32)
        return "KID names neither CRC-16 nor CRC-32";
    if (ota_needs_key_set(header) && kic_version(header) != 0 &&
        kic_version(header) != ota_key_version(header))
        return "KIc and KID name different key versions";
    return header->spi2 & SPI2_RECEIPT ? receipt_problem(header) : NULL;
}

static bool names(uint8_t identifier, const struct ota_keys *keys, const struct ota_key *key)
{
    const unsigned code = identifier & CODE_MASK;
    return ota_key_fits(keys->algorithm, key->len) &&
           (code == CODE_IMPLICIT || code == algorithm_code(keys->algorithm, key));
}

const char *ota_keys_problem(const struct ota_header *header, const struct ota_keys *keys)
{
    if (!keys)
        return ota_needs_key_set(header) ? "there is no key set of that version" : NULL;
    if (header->spi1 & SPI1_CIPHERED && !names(header->kic, keys, &keys->kic))
        return "KIc names another algorithm than its key has";
    if (command_check(header) == CHECK_CRYPTOGRAPHIC && !names(header->kid, keys, &keys->kid))
        return "KID names another algorithm than its key has";
    return NULL;
}

static struct protection protection_of(const struct ota_header *header, const struct ota_keys *keys,
                                       enum ota_check check, bool ciphered)
{
    struct protection protection = {keys, check};
    if (check == CHECK_CRC)
        protection.check_len = (header->kid & CODE_MASK) == OTA_KID_CRC16 ? 2 : 4;
    if (check == CHECK_CRYPTOGRAPHIC)
        protection.check_len = keys->mac_len;
    if (ciphered)
        protection.block_len = keys->algorithm == OTA_AES ? AES_BLOCK_LEN : DES_BLOCK_LEN;
    return protection;
}

static struct protection of_command(const struct ota_header *header, const struct ota_keys *keys)
{
    return protection_of(header, keys, command_check(header), header->spi1 & SPI1_CIPHERED);
}

static struct protection of_response(const struct ota_header *header, const struct ota_keys *keys)
{
    if (!(header->spi2 & SPI2_RECEIPT))
        return (struct protection){0};
    return protection_of(header, keys, response_check(header), header->spi2 & SPI2_CIPHERED);
}

/* ISO/IEC 13239, in two bytes or four (5.1.3.2). */
static void crc_of(const bytes_t parts[2], size_t len, uint8_t *out)
{
    const uint32_t polynomial = len == 2 ? 0x8408 : 0xEDB88320;
    uint32_t crc = len == 2 ? UINT16_MAX : UINT32_MAX;
    for (const bytes_t *part = parts; part < parts + 2; part++)
        for (size_t bit = 0; bit < 8 * part->len; bit++)
            crc =
                crc >> 1 ^ ((crc ^ (uint32_t)part->data[bit / 8] >> bit % 8) & 1 ? polynomial : 0);
    store_number(out, len, ~crc);
}

/* Over the whole packet but the check value, which is at `at`. */
static bool compute_check(const struct protection *p, bytes_t packet, size_t at,
                          uint8_t out[AES_BLOCK_LEN])
{
    const bytes_t parts[] = {bytes_slice(packet, 0, at), bytes_from(packet, at + p->check_len)};
    if (p->check == CHECK_CRC)
        crc_of(parts, p->check_len, out);
    if (p->check != CHECK_CRYPTOGRAPHIC)
        return true;
    return (p->keys->algorithm == OTA_AES ? aes_cmac : des_cbc_mac)(ota_key_bytes(&p->keys->kid),
                                                                    parts, COUNT_OF(parts), out);
}

static bool cipher(const struct protection *p, bool encrypt, uint8_t *data, size_t len)
{
    static const uint8_t zeros[AES_BLOCK_LEN];
    if (p->block_len == 0)
        return true;
    const bytes_t key = ota_key_bytes(&p->keys->kic);
    return p->keys->algorithm == OTA_AES
               ? aes_blocks(key, encrypt, zeros, bytes_at(data, len), data)
               : des_cbc(key, encrypt, bytes_at(data, len), data);
}

static size_t secured_start(const struct layout *layout)
{
    return layout->prefix_len + LENGTHS_LEN + layout->clear_len;
}

/* The fields that a packet has beside its lengths, as big-endian numbers. */
struct fields {
    uint64_t clear, counter;
    uint8_t status; /* of a response */
};

static bool seal(struct writer *w, const struct layout *layout, const struct protection *p,
                 struct fields fields, bytes_t data)
{
    const size_t start = w->len;
    const size_t secured_len = layout->fields_len + p->check_len + data.len;
    const size_t padding =
        p->block_len > 0 ? (p->block_len - secured_len % p->block_len) % p->block_len : 0;
    const size_t packet_len = 1 + layout->clear_len + secured_len + padding;
    put_bytes(w, bytes_at(response_prefix, layout->prefix_len));
    put_number(w, 2, packet_len);
    put_number(w, 1, layout->clear_len + layout->fields_len + p->check_len);
    put_number(w, layout->clear_len, fields.clear);
    put_number(w, OTA_COUNTER_LEN, fields.counter);
    put_number(w, 1, padding);
    put_fill(w, fields.status, layout->fields_len - OTA_COUNTER_LEN - 1);
    put_fill(w, 0, p->check_len);
    put_bytes(w, data);
    put_fill(w, 0, padding);

    uint8_t check[AES_BLOCK_LEN];
    const size_t check_at = secured_start(layout) + layout->fields_len;
    if (w->overflow || packet_len > UINT16_MAX ||
        !compute_check(p, bytes_from(writer_bytes(w), start), check_at, check))
        return false;
    bytes_copy(w->data + start + check_at, bytes_at(check, p->check_len));
    return cipher(p, true, w->data + start + secured_start(layout), secured_len + padding);
}

/* The check value's length, as the header's length has it. False if the lengths cannot be. */
static bool read_lengths(bytes_t packet, const struct layout *layout, size_t *check_len)
{
    const bytes_t rest = bytes_from(packet, layout->prefix_len);
    const size_t least = layout->clear_len + layout->fields_len;
    if (rest.len < LENGTHS_LEN + least || bytes_number(bytes_slice(rest, 0, 2)) != rest.len - 2 ||
        rest.data[2] < least || rest.data[2] > rest.len - LENGTHS_LEN)
        return false;
    *check_len = rest.data[2] - least;
    return true;
}

static enum ota_status unseal(uint8_t *packet, size_t len, const struct layout *layout,
                              const struct protection *p, bytes_t *data)
{
    const bytes_t whole = bytes_at(packet, len);
    const size_t start = secured_start(layout), check_at = start + layout->fields_len;
    size_t check_len = 0;
    if (!read_lengths(whole, layout, &check_len) || check_len != p->check_len)
        return OTA_SECURITY_ERROR;
    if (!cipher(p, false, packet + start, len - start))
        return OTA_CIPHERING_ERROR;
    uint8_t check[AES_BLOCK_LEN] = {0};
    const bool is_sound =
        compute_check(p, whole, check_at, check) &&
        secret_equal(bytes_at(check, check_len), bytes_at(packet + check_at, check_len));
    WIPE(check);
    if (!is_sound)
        return OTA_CHECK_FAILED;
    const bytes_t padded = bytes_from(whole, check_at + check_len);
    const size_t padding = packet[start + OTA_COUNTER_LEN];
    if (padding > padded.len)
        return OTA_CIPHERING_ERROR;
    *data = bytes_slice(padded, 0, padded.len - padding);
    return OTA_OK;
}

bool ota_seal_command(struct writer *w, const struct ota_header *header,
                      const struct ota_keys *keys, bytes_t data)
{
    const uint8_t first[] = {header->spi1, header->spi2, header->kic, header->kid};
    const struct protection protection = of_command(header, keys);
    const struct fields fields = {bytes_number(BYTES_OF(first)) << 8 * OTA_TAR_LEN | header->tar,
                                  header->counter};
    return seal(w, &command_layout, &protection, fields, data);
}

bool ota_read_header(bytes_t packet, struct ota_header *header)
{
    size_t check_len;
    if (!read_lengths(packet, &command_layout, &check_len))
        return false;
    const uint8_t *at = packet.data + LENGTHS_LEN;
    *header = (struct ota_header){at[0], at[1], at[2], at[3],
                                  (uint32_t)bytes_number(bytes_at(at + 4, OTA_TAR_LEN))};
    return true;
}

static uint64_t counter_in(const uint8_t *packet, const struct layout *layout)
{
    return bytes_number(bytes_at(packet + secured_start(layout), OTA_COUNTER_LEN));
}

enum ota_status ota_open_command(uint8_t *packet, size_t len, struct ota_header *header,
                                 const struct ota_keys *keys, bytes_t *data)
{
    const struct protection protection = of_command(header, keys);
    const enum ota_status status = unseal(packet, len, &command_layout, &protection, data);
    if (status == OTA_OK)
        header->counter = counter_in(packet, &command_layout);
    return status;
}

bool ota_seal_response(struct writer *w, const struct ota_header *header,
                       const struct ota_keys *keys, enum ota_status status, bytes_t data)
{
    const struct protection protection = of_response(header, keys);
    return seal(w, &response_layout, &protection,
                (struct fields){header->tar, header->counter, (uint8_t)status}, data);
}

size_t ota_response_room(const struct ota_header *header, const struct ota_keys *keys, size_t len)
{
    const struct protection p = of_response(header, keys);
    const size_t secured_len = len - secured_start(&response_layout);
    return secured_len - (p.block_len > 0 ? secured_len % p.block_len : 0) -
           response_layout.fields_len - p.check_len;
}

const char *ota_open_response(uint8_t *packet, size_t len, const struct ota_header *header,
                              const struct ota_keys *keys, struct ota_receipt *receipt)
{
    const size_t start = secured_start(&response_layout);
    const size_t bare_len = start + response_layout.fields_len;
    size_t check_len;
    if (!bytes_start_with(bytes_at(packet, len), BYTES_OF(response_prefix)) ||
        !read_lengths(bytes_at(packet, len), &response_layout, &check_len))
        return "it is no response packet";
    struct protection protection = of_response(header, keys);
    /* A card that cannot authenticate the sender may refuse without security (4.1). */
    *receipt = (struct ota_receipt){.is_bare = len == bare_len && packet[len - 1] != OTA_OK &&
                                               protection.check_len + protection.block_len > 0};
    if (receipt->is_bare)
        protection = (struct protection){0};
    const enum ota_status status =
        unseal(packet, len, &response_layout, &protection, &receipt->data);
    if (status == OTA_SECURITY_ERROR)
        return "it is not secured as the command asked";
    if (status != OTA_OK)
        return status == OTA_CHECK_FAILED ? "its checksum is wrong" : "it cannot be deciphered";
    receipt->tar = (uint32_t)bytes_number(bytes_at(packet + start - OTA_TAR_LEN, OTA_TAR_LEN));
    receipt->counter = counter_in(packet, &response_layout);
    receipt->status = packet[bare_len - 1];
    return NULL;
}
