/* The keys of an export that say again what its files hold. */
#include "sim/cards/profile/export.h"

#include "apdu/tlv.h"
#include "fs/calc_info.h"
#include "sim/support/console.h"

/* Writes a key's lines, or nothing if the card has no use for it. */
typedef void key_writer(struct exporter *e);

static bytes_t content_of(const struct exporter *e, enum directory parent, uint16_t fid)
{
    const struct file *file = catalog_file(e->fs, parent, fid);
    return file ? file->content : NO_BYTES;
}

static void put_quoted(struct exporter *e, bytes_t text)
{
    put_byte(&e->text, '"');
    for (size_t i = 0; i < text.len; i++) {
        if (text.data[i] == '"' || text.data[i] == '\\')
            put_byte(&e->text, '\\');
        put_byte(&e->text, text.data[i]);
    }
    put_byte(&e->text, '"');
}

static void put_iccid(struct exporter *e)
{
    char iccid[ICCID_DIGITS_MAX + 1];
    if (bcd_decode(content_of(e, DIR_MF, FID_ICCID), iccid, sizeof iccid))
        put_format(&e->text, "iccid: \"%s\"\n", iccid);
}

static void put_imsi(struct exporter *e)
{
    char imsi[IMSI_DIGITS_MAX + 1];
    if (ef_imsi_decode(content_of(e, DIR_USIM, FID_IMSI), imsi))
        put_format(&e->text, "imsi: \"%s\"\n", imsi);
}

static void put_mnc_length(struct exporter *e)
{
    put_format(&e->text, "mnc_length: %d\n", ef_ad_mnc_length(content_of(e, DIR_USIM, FID_AD)));
}

static void put_nai(struct exporter *e)
{
    enum supi_type type;
    bytes_t nai;
    if (!ef_supi_nai_decode(content_of(e, DIR_5GS, FID_SUPI_NAI), &type, &nai))
        return;
    put_text(&e->text, "nai: ");
    put_quoted(e, nai);
    put_text(&e->text, type == SUPI_NSI   ? "\n"
                       : type == SUPI_GLI ? "\nnai_type: gli\n"
                                          : "\nnai_type: gci\n");
}

static void put_acc(struct exporter *e)
{
    put_hex_line(e, "acc", content_of(e, DIR_USIM, FID_ACC));
}

static void put_services(struct exporter *e)
{
    const bytes_t ust = content_of(e, DIR_USIM, FID_UST);
    size_t count = 0;
    if (ust.len == 0 || ust.len > UINT8_MAX)
        return;
    put_text(&e->text, "services: [");
    for (unsigned service = 1; service <= 8 * ust.len; service++) {
        if (!ef_ust_has(ust, service))
            continue;
        put_format(&e->text, "%s%u", count == 0 ? "" : count % 16 == 0 ? ",\n  " : ", ", service);
        count++;
    }
    put_text(&e->text, "]\n");
}

static bool by_me(const struct fs *fs)
{
    return has_service(fs, SERVICE_IDENTIFIER_PRIVACY) && !has_service(fs, SERVICE_SUCI_BY_USIM);
}

static void put_calculated_by(struct exporter *e)
{
    const bool is_on = has_service(e->fs, SERVICE_IDENTIFIER_PRIVACY);
    if (catalog_directory(e->fs, DIR_USIM))
        put_format(&e->text, "  calculated_by: %s\n",
                   by_me(e->fs) ? "me"
                   : is_on      ? "usim"
                                : "none");
}

static void put_routing_indicator(struct exporter *e)
{
    char digits[ROUTING_DIGITS_MAX + 1];
    if (ef_routing_decode(content_of(e, DIR_5GS, FID_ROUTING_INDICATOR), digits))
        put_format(&e->text, "  routing_indicator: \"%s\"\n", digits);
}

static void put_schemes(struct exporter *e)
{
    static const char *const names[] = {"\"null\"", "A", "B"};
    struct calc_info info;
    if (calc_info_parse(by_me(e->fs) ? content_of(e, DIR_5GS, FID_SUCI_CALC_INFO)
                                     : content_of(e, DIR_SAIP, FID_SAIP_SUCI_CALC_INFO),
                        &info))
        return;
    put_text(&e->text, info.scheme_count > 0 ? "  schemes:\n" : "  schemes: []\n");
    for (size_t i = 0; i < info.scheme_count; i++) {
        const struct calc_scheme entry = info.schemes[i];
        if (entry.scheme < COUNT_OF(names))
            put_format(&e->text, "    - scheme: %s\n", names[entry.scheme]);
        else
            put_format(&e->text, "    - scheme: %d\n", entry.scheme);
        if (entry.key_index == 0 || entry.key_index > info.key_count)
            continue;
        put_format(&e->text, "      key_id: %d\n", info.keys[entry.key_index - 1].id);
        put_hex_line(e, "      public_key", info.keys[entry.key_index - 1].value);
    }
}

/* One that follows from the IMSI is left unsaid, so that it follows an edited IMSI too. */
static void put_isim_identity(struct exporter *e, const struct isim_identity *identity)
{
    const struct file *file = catalog_file(e->fs, DIR_ISIM, identity->fid);
    if (!file || isim_is_derived(e->fs, identity))
        return;
    const bool is_list = file_has_records(file);
    const size_t len = is_list ? file->record_len : file->content.len;
    const size_t start = e->text.len;
    bytes_t text;
    for (bytes_t rest = file->content; tlv_find(bytes_slice(rest, 0, len), TAG_IDENTITY, &text);
         rest = bytes_from(rest, len)) {
        if (e->text.len == start)
            put_format(&e->text, "  %s:", identity->key);
        put_text(&e->text, is_list ? "\n    - " : " ");
        put_quoted(e, text);
    }
    if (e->text.len > start)
        put_byte(&e->text, '\n');
}

static void put_impi(struct exporter *e)
{
    put_isim_identity(e, &isim_identities[0]);
}

static void put_impu(struct exporter *e)
{
    put_isim_identity(e, &isim_identities[1]);
}

static void put_domain(struct exporter *e)
{
    put_isim_identity(e, &isim_identities[2]);
}

static bool changes_nothing(const struct exporter *e, size_t start)
{
    struct fs card;
    if (!fs_clone(&card, e->fs))
        return false;
    const bool same = export_try(e, start, &card) && (!card.changed || cards_equal(e->fs, &card));
    fs_free(&card);
    return same;
}

void export_identity(struct exporter *e)
{
    static const struct {
        const char *heading;
        key_writer *keys[7];
    } groups[] = {
        {"", {put_iccid, put_imsi, put_mnc_length, put_nai, put_acc, put_services}},
        {"suci:\n", {put_calculated_by, put_routing_indicator, put_schemes}},
        {"isim:\n", {put_impi, put_impu, put_domain}},
    };
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        const size_t start = e->text.len;
        put_text(&e->text, groups[i].heading);
        const size_t first = e->text.len;
        for (key_writer *const *put_key = groups[i].keys; *put_key; put_key++) {
            const size_t before = e->text.len;
            (*put_key)(e);
            if (e->text.len > before && !changes_nothing(e, start))
                export_rewind(e, before);
        }
        if (e->text.len == first)
            export_rewind(e, start);
    }
}
