/* The contents of EFs in words. The files that traces are mostly about have a phrase of their own,
 * made from the value; any other is shown as its value. */
#include "fs/calc_info.h"
#include "fs/fields/codings.h"
#include "sim/codec/ef/decode.h"
#include "sim/codec/ef/strings.h"
#include "sim/codec/ef/value.h"
#include "sim/codec/suci/forms.h"
#include "sim/codec/trace/describe.h"
#include "sim/codec/trace/print.h"

enum {
    KEY_SET_NONE = 7
};

static bool has(const json_t *map, const char *key)
{
    const json_t *value = json_object_get(map, key);
    return value && !json_is_null(value);
}

static bool put_after(struct writer *w, const char *before, const json_t *string)
{
    put_text(w, before);
    put_printable(w, string_text(string));
    return string_text(string).data != NULL;
}

static void put_quoted(struct writer *w, const json_t *string)
{
    put_after(w, " \"", string);
    put_byte(w, '"');
}

/* Hex of `len` bytes, which is null for FF. */
static void put_code(struct writer *w, const json_t *map, const char *key, size_t len)
{
    if (has(map, key))
        put_text(w, json_text(map, key));
    else
        put_fill(w, 'F', 2 * len);
}

static void put_plmn(struct writer *w, const json_t *plmn)
{
    const bytes_t text = plmn && !json_is_null(plmn) ? string_text(plmn) : bytes_of_text("FFFFFF");
    for (size_t i = 0; i < text.len; i++)
        put_byte(w, text.data[i] == '-' ? '/' : text.data[i]);
}

static bool iccid(struct writer *w, const json_t *value)
{
    return put_after(w, "ICCID ", value);
}

static bool imsi(struct writer *w, const json_t *value)
{
    return put_after(w, "IMSI ", value);
}

static bool application(struct writer *w, const json_t *value)
{
    put_after(w, "application ", json_object_get(value, "aid"));
    if (has(value, "label"))
        put_quoted(w, json_object_get(value, "label"));
    return has(value, "aid");
}

static bool languages(struct writer *w, const json_t *value)
{
    put_text(w, "languages");
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!json_is_null(json_array_get(value, i)))
            put_after(w, " ", json_array_get(value, i));
    return true;
}

static bool administrative_data(struct writer *w, const json_t *value)
{
    const size_t digits = json_count(value, "mnc_length");
    const bool known = put_after(w, "", json_object_get(value, "mode"));
    if (digits == 2 || digits == 3)
        put_format(w, ", MNC of %zu digits", digits);
    return known;
}

static bool put_services(struct writer *w, const json_t *on, const char *(*name_of)(unsigned))
{
    put_text(w, json_array_size(on) == 0 ? "no service is on" : "services on");
    for (size_t i = 0; i < json_array_size(on) && !w->overflow; i++) {
        const unsigned service = (unsigned)json_integer_value(json_array_get(on, i));
        put_format(w, "\n%3u %s", service, name_of(service) ? name_of(service) : "(unknown)");
    }
    return true;
}

static const char *enabled_service_name(unsigned service)
{
    static const unsigned in_ust[] = {2, 6, 35};
    return service <= COUNT_OF(in_ust) ? usim_service_name(in_ust[service - 1]) : NULL;
}

static bool usim_services(struct writer *w, const json_t *value)
{
    return put_services(w, value, usim_service_name);
}

static bool enabled_services(struct writer *w, const json_t *value)
{
    return put_services(w, value, enabled_service_name);
}

static bool isim_services(struct writer *w, const json_t *value)
{
    return put_services(w, value, isim_service_name);
}

static bool provider_name(struct writer *w, const json_t *value)
{
    put_text(w, "service provider");
    put_quoted(w, json_object_get(value, "name"));
    return true;
}

static bool access_classes(struct writer *w, const json_t *value)
{
    put_text(w, json_array_size(value) > 0 ? "access class" : "no access class");
    for (size_t i = 0; i < json_array_size(value); i++)
        put_format(w, " %d", (int)json_integer_value(json_array_get(value, i)));
    return true;
}

static bool key_set(struct writer *w, const json_t *value)
{
    const size_t identifier = json_count(value, "key_set") & KEY_SET_NONE;
    if (identifier == KEY_SET_NONE)
        put_text(w, "no key");
    else
        put_format(w, "key set %zu", identifier);
    return has(value, "key_set");
}

static bool emergency_code(struct writer *w, const json_t *value)
{
    put_after(w, has(value, "number") ? "emergency number " : "no emergency number",
              json_object_get(value, "number"));
    return true;
}

static bool dialling_number(struct writer *w, const json_t *value)
{
    put_after(w, has(value, "number") ? "number " : "no number", json_object_get(value, "number"));
    if (has(value, "name"))
        put_quoted(w, json_object_get(value, "name"));
    return true;
}

static bool routing_indicator(struct writer *w, const json_t *value)
{
    /* TS 23.003 2.2B */
    return put_after(w, "routing indicator ", json_object_get(value, "routing_indicator")) ||
           (put_byte(w, '0'), true);
}

static bool supi_nai(struct writer *w, const json_t *value)
{
    const char *type = json_text(value, "type");
    return type && put_after(w,
                             strcmp(type, "nsi") == 0   ? "network specific identifier "
                             : strcmp(type, "gli") == 0 ? "global line identifier "
                                                        : "global cable identifier ",
                             json_object_get(value, "nai"));
}

static bool tagged_text(struct writer *w, const json_t *value)
{
    return put_after(w, string_text(value).len > 0 ? "" : "empty", value);
}

/* Newest first, and without the bits that only narrow one down. */
static void put_technologies(struct writer *w, const json_t *technologies)
{
    static const char *const order[] = {"NG-RAN",      "E-UTRAN",       "UTRAN",         "GSM",
                                        "GSM COMPACT", "cdma2000 HRPD", "cdma2000 1xRTT"};
    put_text(w, " (");
    const size_t start = w->len;
    for (size_t i = 0; i < COUNT_OF(order); i++)
        for (size_t j = 0; j < json_array_size(technologies); j++)
            if (bytes_equal(string_text(json_array_get(technologies, j)), bytes_of_text(order[i])))
                put_format(w, "%s%s", w->len > start ? ", " : "", order[i]);
    put_text(w, w->len > start ? ")" : "no technology)");
}

static bool networks(struct writer *w, const json_t *value)
{
    const size_t start = w->len;
    for (size_t i = 0; i < json_array_size(value); i++) {
        const json_t *entry = json_array_get(value, i);
        const json_t *plmn = has(entry, "plmn") ? json_object_get(entry, "plmn") : entry;
        if (!string_text(plmn).data)
            continue;
        put_text(w, w->len > start ? ", " : "networks ");
        put_plmn(w, plmn);
        if (plmn != entry)
            put_technologies(w, json_object_get(entry, "technologies"));
    }
    if (w->len == start)
        put_text(w, "no network");
    return true;
}

static bool put_area(struct writer *w, const json_t *value, const char *name, const char *code)
{
    put_format(w, has(value, "plmn") ? ", %s " : ", no %s", name);
    if (has(value, "plmn")) {
        put_plmn(w, json_object_get(value, "plmn"));
        put_after(w, " ", json_object_get(value, code));
        if (json_object_get(value, "rac"))
            put_code(w, value, "rac", 1);
    }
    const char *status = json_text(value, "status");
    put_format(w, ", %s", status ? status : "reserved status");
    return true;
}

static bool cs_location(struct writer *w, const json_t *value)
{
    put_after(w, has(value, "tmsi") ? "TMSI " : "no TMSI", json_object_get(value, "tmsi"));
    return put_area(w, value, "LAI", "lac");
}

static bool ps_location(struct writer *w, const json_t *value)
{
    put_after(w, has(value, "p_tmsi") ? "P-TMSI " : "no P-TMSI", json_object_get(value, "p_tmsi"));
    return put_area(w, value, "RAI", "lac");
}

static bool eps_location(struct writer *w, const json_t *value)
{
    const json_t *guti = json_object_get(value, "guti");
    const bool present = has(guti, "plmn") || has(guti, "m_tmsi");
    put_text(w, present ? "GUTI " : "no GUTI");
    if (present) {
        put_plmn(w, json_object_get(guti, "plmn"));
        put_format(w, " MME group %zu code %zu M-TMSI ", json_count(guti, "mme_group"),
                   json_count(guti, "mme_code"));
        put_code(w, guti, "m_tmsi", 4);
    }
    return put_area(w, value, "TAI", "tac");
}

static bool location_5gs(struct writer *w, const json_t *value)
{
    const json_t *guti = json_object_get(value, "guti");
    const bool present = has(guti, "plmn") || has(guti, "tmsi");
    put_text(w, present ? "5G-GUTI " : "no 5G-GUTI");
    if (present) {
        put_plmn(w, json_object_get(guti, "plmn"));
        put_format(w, " AMF region %zu set %zu pointer %zu 5G-TMSI ",
                   json_count(guti, "amf_region"), json_count(guti, "amf_set"),
                   json_count(guti, "amf_pointer"));
        put_code(w, guti, "tmsi", 4);
    }
    return put_area(w, value, "TAI", "tac");
}

/* These two say how the card itself reads the bytes. */
static bool rule(struct writer *w, bytes_t record)
{
    return describe_rule(w, record, RULE_OF_EITHER);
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

/* On false, what a phrase wrote is dropped. */
static const struct phrase {
    const struct ef_field *coding;
    bool (*of_value)(struct writer *w, const json_t *value);
    bool (*of_bytes)(struct writer *w, bytes_t content);
} phrases[] = {
    {&coding_5gsloci, location_5gs},
    {&coding_5gsnsc, key_set},
    {&coding_acc, access_classes},
    {&coding_ad, administrative_data},
    {&coding_arr, NULL, rule},
    {&coding_calc_info, NULL, calc_info},
    {&coding_dialling, dialling_number},
    {&coding_dir, application},
    {&coding_ecc, emergency_code},
    {&coding_epsloci, eps_location},
    {&coding_epsnsc, key_set},
    {&coding_est, enabled_services},
    {&coding_iccid, iccid},
    {&coding_imsi, imsi},
    {&coding_isim_ad, administrative_data},
    {&coding_ist, isim_services},
    {&coding_kc, key_set},
    {&coding_keys, key_set},
    {&coding_languages, languages},
    {&coding_loci, cs_location},
    {&coding_plmns, networks},
    {&coding_plmns_with_act, networks},
    {&coding_psloci, ps_location},
    {&coding_routing_indicator, routing_indicator},
    {&coding_spn, provider_name},
    {&coding_supi_nai, supi_nai},
    {&coding_tagged_text, tagged_text},
    {&coding_ust, usim_services},
};

static const struct phrase *phrase_of(const struct catalog_entry *file)
{
    for (size_t i = 0; i < COUNT_OF(phrases); i++)
        if (phrases[i].coding == file->coding)
            return &phrases[i];
    return NULL;
}

/* A phrase repeats no key, but a value would. */
static bool can_describe(const struct catalog_entry *file)
{
    return file && file->coding && (!file->secret || phrase_of(file));
}

static bool put_content(struct writer *w, const struct catalog_entry *file, bytes_t content)
{
    const struct phrase *phrase = phrase_of(file);
    if (phrase && phrase->of_bytes)
        return phrase->of_bytes(w, content);
    json_t *value = phrase ? field_decode(file->coding, content) : ef_value(file, content, 0);
    const bool known = value && !json_is_null(value) && (!phrase || phrase->of_value(w, value));
    if (known && !phrase)
        put_ef_value(w, value, true);
    json_decref(value);
    return known;
}

bool describe_content(struct writer *w, const struct catalog_entry *file, bytes_t content)
{
    if (!can_describe(file) || content.len == 0)
        return false;
    if (bytes_all(content, 0xFF) && (file->coding->kind != EF_SET || !phrase_of(file))) {
        put_text(w, "blank");
        return true;
    }
    const struct writer before = *w;
    if (put_content(w, file, content))
        return true;
    *w = before;
    return false;
}

bool describe_file(struct writer *w, const struct catalog_entry *file, bytes_t content,
                   size_t record_len)
{
    if (record_len == 0 || bytes_all(content, 0xFF) || !can_describe(file))
        return describe_content(w, file, content);
    const size_t start = w->len;
    for (size_t offset = 0; offset < content.len; offset += record_len) {
        const bytes_t record = bytes_slice(content, offset, record_len);
        if (bytes_all(record, 0xFF) || (!phrase_of(file) && holds_defaults(file->coding, record)))
            continue;
        put_separator(w, start, "\n");
        put_format(w, "record %zu: ", offset / record_len + 1);
        if (!describe_content(w, file, record))
            put_text(w, "not decoded");
    }
    if (w->len == start)
        put_text(w, "no record is in use");
    return true;
}
