/* Secured packets (TS 102 225 5), as short messages carry them (TS 23.048 6). The card opens
 * commands and seals responses; whoever manages it does the opposite. */
#ifndef APPLET_OTA_PACKET_H
#define APPLET_OTA_PACKET_H

#include "applet/ota/settings.h"
#include "base/writer.h"

/* 5.1.1 */
enum {
    SPI1_CHECK = 0x03, /* an enum ota_check */
    SPI1_CIPHERED = 0x04,
    SPI1_COUNTER = 0x18,
    SPI1_COUNTER_HIGHER = 0x10,
    SPI1_COUNTER_NEXT = 0x18,

    SPI2_RECEIPT = 0x03,
    SPI2_RECEIPT_ALWAYS = 0x01,
    SPI2_RECEIPT_ON_ERROR = 0x02,
    SPI2_CHECK = 0x0C, /* an enum ota_check, two bits up */
    SPI2_CIPHERED = 0x10,
    SPI2_BY_SUBMIT = 0x20,
};

enum ota_check {
    CHECK_NONE,
    CHECK_CRC,
    CHECK_CRYPTOGRAPHIC,
    CHECK_SIGNATURE,
};

/* Table 5, and TS 31.115 for the last. */
enum ota_status {
    OTA_OK = 0x00,
    OTA_CHECK_FAILED = 0x01,
    OTA_COUNTER_LOW = 0x02,
    OTA_COUNTER_HIGH = 0x03,
    OTA_COUNTER_BLOCKED = 0x04,
    OTA_CIPHERING_ERROR = 0x05,
    OTA_SECURITY_ERROR = 0x06,
    OTA_NO_MEMORY = 0x07,
    OTA_MORE_TIME = 0x08,
    OTA_UNKNOWN_TAR = 0x09,
    OTA_TOO_WEAK = 0x0A,
    OTA_RESPONSE_FOLLOWS = 0x0B,
};

enum {
    OTA_KID_CRC16 = 0x01, /* the low half of KID (5.1.3.2) */
    OTA_KID_CRC32 = 0x05,
    OTA_RESPONSE_PREFIX_LEN = 3, /* 02 71 00, the user data header, which the check covers */
};

struct ota_header {
    uint8_t spi1, spi2, kic, kid;
    uint32_t tar;
    uint64_t counter;
};

struct ota_receipt {
    uint32_t tar;
    uint64_t counter;
    uint8_t status;
    bool is_bare; /* it lacks the security that the command asked for */
    bytes_t data;
};

/* Never NULL. */
const char *ota_status_meaning(uint8_t status);
/* The KIc or KID that names one of the set's keys, with its algorithm (5.1.2, 5.1.3.1). */
uint8_t ota_identifier(const struct ota_keys *keys, const struct ota_key *key);
/* Field by field (TS 102 226 8.2.1.3.2.4.2). */
bool ota_meets_level(uint8_t spi1, uint8_t minimum);
/* Whether the packet takes a key, or a counter that is checked. */
bool ota_needs_key_set(const struct ota_header *header);
/* Why no card may process a packet with this header, or NULL. */
const char *ota_header_problem(const struct ota_header *header);
/* The same for these keys, which may be NULL. */
const char *ota_keys_problem(const struct ota_header *header, const struct ota_keys *keys);
/* The version of the key set that a header without a problem means (annex A.2). */
uint8_t ota_key_version(const struct ota_header *header);

/* Each of the rest takes keys that ota_keys_problem() has passed. Opening deciphers in place, and
 * what it gives points into the packet. */

/* From CPL on. False if it does not fit, or a cipher fails. */
bool ota_seal_command(struct writer *w, const struct ota_header *header,
                      const struct ota_keys *keys, bytes_t data);
/* All but the counter. False if the lengths contradict the packet. */
bool ota_read_header(bytes_t packet, struct ota_header *header);
/* Adds the counter to the header that ota_read_header() gave. */
enum ota_status ota_open_command(uint8_t *packet, size_t len, struct ota_header *header,
                                 const struct ota_keys *keys, bytes_t *data);

/* From 02 71 00 on, secured as the command's header asks. */
bool ota_seal_response(struct writer *w, const struct ota_header *header,
                       const struct ota_keys *keys, enum ota_status status, bytes_t data);
/* How much data a response of at most `len` bytes holds. */
size_t ota_response_room(const struct ota_header *header, const struct ota_keys *keys, size_t len);
/* Gives what is wrong with it, or NULL. */
const char *ota_open_response(uint8_t *packet, size_t len, const struct ota_header *header,
                              const struct ota_keys *keys, struct ota_receipt *receipt);

#endif
