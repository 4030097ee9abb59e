#include "tests/support/ota.h"

#include "applet/ota/sms.h"

struct test_card *ota_card(const char *settings)
{
    return test_card(test_format(
        "{%s ota: {keys: [" OTA_KEYS(1, aes) ", " OTA_KEYS(
            2, 3des) "], targets: ["
                     "{tar: B00000, root: MF, minimum_security: 00}, {tar: B00001, "
                     "minimum_security: 00},"
                     "{tar: B00002, minimum_security: 00, rights: []}, {tar: B00003, "
                     "minimum_security: 1A},"
                     "{tar: B00004, format: compact, minimum_security: 00, rights: all},"
                     "{tar: B00140, format: expanded}]}}",
        settings));
}

const char *ota_packet(struct ota_header header, const char *script)
{
    struct ota_keys keys = {.algorithm = ota_key_version(&header) == 2 ? OTA_3DES : OTA_AES,
                            .mac_len = 8,
                            .kic.len = 16,
                            .kid.len = 16};
    bytes_copy(keys.kic.value, hex(OTA_KIC));
    bytes_copy(keys.kid.value, hex(OTA_KID));
    struct writer packet = writer_on(test_alloc(SMS_PACKET_MAX), SMS_PACKET_MAX);
    ck_assert(ota_seal_command(&packet, &header, &keys, hex(script)));
    return hex_text(writer_bytes(&packet));
}

static const char *object(const char *tag, const char *value)
{
    return with_length(test_format("%s%s", tag, hex(value).len > 0x7F ? "81" : ""), value);
}

static const char *envelope_of(const char *tpdu)
{
    return with_length("80C20000", object("D1", test_format("82028381%s", object("8B", tpdu))));
}

const char *ota_envelope(const char *user_data)
{
    return envelope_of(with_length("40 0881 21436587 7FF6 22705200000000", user_data));
}

const char *ota_send(struct test_card *card, const char *packet)
{
    const struct sms whole = sms_of_command(hex(packet), 0);
    const char *last = NULL;
    for (size_t number = 1; number <= sms_part_count(whole.body.len); number++) {
        uint8_t buffer[SMS_TPDU_MAX];
        struct writer tpdu = WRITER_ON(buffer);
        sms_put_part(&tpdu, &whole, number);
        last = answer(card, envelope_of(hex_text(writer_bytes(&tpdu))));
    }
    return last;
}

const char *ota_run(struct test_card *card, uint32_t tar, const char *script)
{
    enum {
        HEAD_LEN = 16
    };
    const struct ota_header header = {.spi2 = SPI2_RECEIPT_ALWAYS, .tar = tar};
    const bytes_t response = hex(ota_send(card, ota_packet(header, script)));
    assert_hex(bytes_slice(response, 5, HEAD_LEN - 5),
               test_format("0A %06X 0000000000 00 00", tar));
    return hex_text(bytes_slice(response, HEAD_LEN, response.len - HEAD_LEN - 2));
}

const char *ota_fetch(struct test_card *card)
{
    const char *status = exchange(card, "80F2000C00");
    if (strncmp(status, "91", 2) != 0)
        return "";
    const bytes_t fetched = hex(exchange(card, test_format("80120000%s", status + 2)));
    const bytes_t details = bytes_slice(fetched, fetched.data[1] == 0x81 ? 3 : 2, 5);
    assert_like(card, with_length("80140000", test_format("%s 82028281 830100", hex_text(details))),
                "9[01]??");
    return hex_text(bytes_slice(fetched, 0, fetched.len - 2));
}
