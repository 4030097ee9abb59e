/* The contents of EFs in words (TS 102 221 13, TS 31.102 4.2 and 4.4.11, TS 31.103 4.2). */
#include "apdu/tlv.h"
#include "fs/calc_info.h"
#include "fs/coding.h"
#include "sim/codec/suci/forms.h"
#include "sim/codec/trace/decoders.h"
#include "sim/codec/trace/describe.h"
#include "sim/support/console.h"

enum {
    KEY_SET_NONE = 7,
    NUMBER_TAIL_LEN = 14, /* of a dialling number's record, after its name */
};

static bool iccid(struct writer *w, bytes_t content)
{
    char digits[ICCID_DIGITS_MAX + 1];
    if (content.len != ICCID_DIGITS_MAX / 2 || !bcd_decode(content, digits, sizeof digits))
        return false;
    put_format(w, "ICCID %s", digits);
    return true;
}

static bool imsi(struct writer *w, bytes_t content)
{
    char digits[IMSI_DIGITS_MAX + 1];
    if (!ef_imsi_decode(content, digits))
        return false;
    put_format(w, "IMSI %s", digits);
    return true;
}

static bool application(struct writer *w, bytes_t record)
{
    bytes_t objects, aid, label;
    if (!tlv_find(record, 0x61, &objects) || !tlv_find(objects, 0x4F, &aid))
        return false;
    put_text(w, "application ");
    put_hex(w, aid, HEX_UPPER);
    if (tlv_find(objects, 0x50, &label)) {
        put_byte(w, ' ');
        put_alpha(w, label);
    }
    return true;
}

static bool rule(struct writer *w, bytes_t record)
{
    return describe_rule(w, record, RULE_OF_EITHER);
}

static bool languages(struct writer *w, bytes_t content)
{
    put_text(w, "languages");
    for (; content.len >= 2; content = bytes_from(content, 2))
        if (content.data[0] != 0xFF) {
            put_byte(w, ' ');
            put_printable(w, bytes_slice(content, 0, 2));
        }
    return true;
}

static bool administrative_data(struct writer *w, bytes_t content)
{
    static const char *const modes[256] = {
        [0x00] = "normal operation", [0x01] = "normal operation with specific facilities",
        [0x02] = "maintenance",      [0x04] = "cell test operation",
        [0x80] = "type approval",    [0x81] = "type approval with specific facilities",
    };
    if (content.len < 3 || !modes[content.data[0]])
        return false;
    put_text(w, modes[content.data[0]]);
    if (ef_ad_mnc_length(content))
        put_format(w, ", MNC of %u digits", ef_ad_mnc_length(content));
    return true;
}

static bool put_services(struct writer *w, bytes_t table, const char *(*name_of)(unsigned service))
{
    put_text(w, bytes_all(table, 0) ? "no service is on" : "services on");
    for (unsigned service = 1; service <= 8 * table.len && !w->overflow; service++)
        if (ef_ust_has(table, service))
            put_format(w, "\n%3u %s", service, name_of(service) ? name_of(service) : "(unknown)");
    return true;
}

static const char *enabled_service_name(unsigned service)
{
    static const unsigned in_ust[] = {2, 6, 35};
    return service <= COUNT_OF(in_ust) ? usim_service_name(in_ust[service - 1]) : NULL;
}

static bool usim_services(struct writer *w, bytes_t content)
{
    return put_services(w, content, usim_service_name);
}

static bool enabled_services(struct writer *w, bytes_t content)
{
    return put_services(w, content, enabled_service_name);
}

static bool isim_services(struct writer *w, bytes_t content)
{
    return put_services(w, content, isim_service_name);
}

static bool provider_name(struct writer *w, bytes_t content)
{
    put_text(w, "service provider ");
    put_alpha(w, bytes_from(content, 1));
    return true;
}

static bool access_classes(struct writer *w, bytes_t content)
{
    const unsigned classes = number_at(content, 0, 2);
    put_text(w, classes ? "access class" : "no access class");
    for (unsigned i = 0; i < 16; i++)
        if (classes >> i & 1)
            put_format(w, " %u", i);
    return content.len == 2;
}

static bool key_set_identifier(struct writer *w, bytes_t content)
{
    const unsigned identifier = content.data[0] & 7U;
    if (identifier == KEY_SET_NONE)
        put_text(w, "no key");
    else
        put_format(w, "key set %u", identifier);
    return true;
}

static bool security_context(struct writer *w, bytes_t record)
{
    bytes_t objects, identifier;
    return tlv_find(record, 0xA0, &objects) && tlv_find(objects, 0x80, &identifier) &&
           identifier.len == 1 && key_set_identifier(w, identifier);
}

static bool emergency_code(struct writer *w, bytes_t record)
{
    char digits[7];
    if (bytes_all(bytes_slice(record, 0, 3), 0xFF)) {
        put_text(w, "no emergency number");
        return true;
    }
    if (record.len < 4 || !bcd_decode(bytes_slice(record, 0, 3), digits, sizeof digits))
        return false;
    put_format(w, "emergency number %s", digits);
    return true;
}

static bool dialling_number(struct writer *w, bytes_t record)
{
    if (record.len < NUMBER_TAIL_LEN)
        return false;
    const size_t name_len = record.len - NUMBER_TAIL_LEN;
    const uint8_t *tail = record.data + name_len;
    char digits[21];
    if (tail[0] < 2 || tail[0] > 11 ||
        !bcd_decode(bytes_at(tail + 2, tail[0] - 1U), digits, sizeof digits))
        return false;
    put_format(w, "number %s%s", (tail[1] & 0x70) == 0x10 ? "+" : "", digits);
    if (name_len > 0 && record.data[0] != 0xFF) {
        put_byte(w, ' ');
        put_alpha(w, bytes_slice(record, 0, name_len));
    }
    return true;
}

static bool calc_info(struct writer *w, bytes_t content)
{
    struct calc_info info;
    if (calc_info_parse(content, &info))
        return false;
    put_text(w, info.scheme_count > 0 ? "schemes by priority" : "no scheme");
    for (size_t i = 0; i < info.scheme_count; i++) {
        const struct calc_scheme *entry = &info.schemes[i];
        put_format(w, "%s %s", i > 0 ? "," : "", scheme_name(entry->scheme));
        if (entry->key_index > info.key_count)
            put_format(w, " (key index %u is past the list)", entry->key_index);
        else if (entry->key_index > 0)
            put_format(w, " (key id %u)", info.keys[entry->key_index - 1].id);
    }
    for (size_t i = 0; i < info.key_count; i++) {
        put_format(w, "\npublic key with id %u: ", info.keys[i].id);
        put_hex(w, info.keys[i].value, HEX_UPPER);
    }
    return true;
}

static bool routing_indicator(struct writer *w, bytes_t content)
{
    char digits[ROUTING_DIGITS_MAX + 1];
    if (content.len < 2 || !ef_routing_decode(content, digits))
        return false;
    put_format(w, "routing indicator %s", digits);
    return true;
}

static bool supi_nai(struct writer *w, bytes_t content)
{
    static const char *const types[] = {
        [SUPI_NSI] = "network specific identifier",
        [SUPI_GLI] = "global line identifier",
        [SUPI_GCI] = "global cable identifier",
    };
    enum supi_type type = SUPI_NSI;
    bytes_t nai;
    if (!ef_supi_nai_decode(content, &type, &nai))
        return false;
    put_format(w, "%s ", types[type]);
    put_printable(w, nai);
    return true;
}

static bool ims_identity(struct writer *w, bytes_t content)
{
    bytes_t text;
    if (!tlv_find(content, 0x80, &text))
        return false;
    put_printable(w, text.len > 0 ? text : bytes_of_text("empty"));
    return true;
}

/* On false, what a decoder wrote is dropped. None is given empty or blank contents. */
static const struct decoder {
    enum directory parent; /* DIR_NONE for any */
    uint16_t fid;
    bool (*decode)(struct writer *w, bytes_t content);
} decoders[] = {
    {DIR_MF, FID_DIR, application},
    {DIR_MF, FID_ICCID, iccid},
    {DIR_MF, 0x2F05, languages},
    {DIR_MF, FID_MF_ARR, rule},
    {DIR_NONE, FID_ADF_ARR, rule},
    {DIR_NONE, FID_AD, administrative_data},
    {DIR_NONE, FID_ACC, access_classes},
    {DIR_NONE, 0x6F46, provider_name},
    {DIR_NONE, 0x6F7B, decode_networks},                 /* FPLMN */
    {DIR_NONE, 0x6F7E, decode_cs_location},              /* LOCI */
    {DIR_NONE, 0x6F3A, dialling_number},                 /* ADN */
    {DIR_NONE, 0x6F3B, dialling_number},                 /* FDN */
    {DIR_NONE, 0x6F40, dialling_number},                 /* MSISDN */
    {DIR_NONE, 0x6F49, dialling_number},                 /* SDN */
    {DIR_NONE, 0x6F60, decode_networks_with_technology}, /* PLMNwAcT */
    {DIR_NONE, 0x6F61, decode_networks_with_technology}, /* OPLMNwAcT */
    {DIR_NONE, 0x6F62, decode_networks_with_technology}, /* HPLMNwAcT */
    {DIR_GSM, FID_IMSI, imsi},
    {DIR_USIM, FID_IMSI, imsi},
    {DIR_USIM, FID_UST, usim_services},
    {DIR_USIM, 0x6F05, languages},
    {DIR_USIM, 0x6F08, key_set_identifier},
    {DIR_USIM, 0x6F09, key_set_identifier},
    {DIR_USIM, 0x6F56, enabled_services},
    {DIR_USIM, 0x6F73, decode_ps_location},
    {DIR_USIM, 0x6FB7, emergency_code},
    {DIR_USIM, 0x6FD9, decode_networks}, /* EHPLMN */
    {DIR_USIM, 0x6FE3, decode_eps_location},
    {DIR_USIM, 0x6FE4, security_context},
    {DIR_5GS, FID_5GS3GPPLOCI, decode_location_5gs},
    {DIR_5GS, 0x4F02, decode_location_5gs},
    {DIR_5GS, 0x4F03, security_context},
    {DIR_5GS, 0x4F04, security_context},
    {DIR_5GS, FID_SUCI_CALC_INFO, calc_info},
    {DIR_5GS, FID_SUPI_NAI, supi_nai},
    {DIR_5GS, FID_ROUTING_INDICATOR, routing_indicator},
    {DIR_SAIP, FID_SAIP_SUCI_CALC_INFO, calc_info},
    {DIR_ISIM, FID_IMPI, ims_identity},
    {DIR_ISIM, FID_DOMAIN, ims_identity},
    {DIR_ISIM, FID_IMPU, ims_identity},
    {DIR_ISIM, 0x6F07, isim_services},
};

static const struct decoder *decoder_of(const struct catalog_entry *file)
{
    for (size_t i = 0; file && i < COUNT_OF(decoders); i++)
        if (decoders[i].fid == file->fid &&
            (decoders[i].parent == DIR_NONE || decoders[i].parent == file->parent))
            return &decoders[i];
    return NULL;
}

bool describe_content(struct writer *w, const struct catalog_entry *file, bytes_t content)
{
    const struct decoder *decoder = decoder_of(file);
    if (!decoder || content.len == 0)
        return false;
    const bool is_table = decoder->decode == usim_services || decoder->decode == isim_services ||
                          decoder->decode == enabled_services || decoder->decode == access_classes;
    if (!is_table && bytes_all(content, 0xFF)) {
        put_text(w, "blank");
        return true;
    }
    const struct writer before = *w;
    if (decoder->decode(w, content))
        return true;
    *w = before;
    return false;
}

bool describe_file(struct writer *w, const struct catalog_entry *file, bytes_t content,
                   size_t record_len)
{
    if (record_len == 0 || bytes_all(content, 0xFF) || !decoder_of(file))
        return describe_content(w, file, content);
    const size_t start = w->len;
    for (size_t offset = 0; offset < content.len; offset += record_len) {
        const bytes_t record = bytes_slice(content, offset, record_len);
        if (bytes_all(record, 0xFF))
            continue;
        put_separator(w, start, "\n");
        put_format(w, "record %zu: ", offset / record_len + 1);
        if (!describe_content(w, file, record))
            put_text(w, "not decoded");
    }
    return true;
}
