/* Who the card is: the ICCID, the SUPI and the ISIM's identities. */
#include "sim/cards/profile/layer.h"

#include <ctype.h>
#include <utf8proc.h>

#include "apdu/tlv.h"

enum {
    IDENTITY_MAX = 252, /* so that it fits a record */
    CODED_MAX = NAI_MAX + 3,
    MCC_DIGITS = 3,
    AD_MNC_LENGTH = 3, /* its place in EF.AD */
};

const struct isim_identity isim_identities[3] = {
    {"impi", FID_IMPI, ""},
    {"impu", FID_IMPU, "sip:"},
    {"domain", FID_DOMAIN, NULL},
};

struct subscriber {
    char imsi[IMSI_DIGITS_MAX + 1]; /* "" if unknown */
    uint8_t mnc_length;             /* 0 if unknown */
};

static bytes_t content_of(const struct fs *fs, enum directory parent, uint16_t fid)
{
    const struct file *file = catalog_file(fs, parent, fid);
    return !file ? NO_BYTES : file_has_records(file) ? file_record(file, 1) : file->content;
}

static struct subscriber subscriber_of(const struct fs *fs)
{
    struct subscriber s = {.mnc_length = ef_ad_mnc_length(content_of(fs, DIR_USIM, FID_AD))};
    if (ef_imsi_decode(content_of(fs, DIR_USIM, FID_IMSI), s.imsi))
        return s;
    /* A card whose SUPI became a NAI still has its last IMSI at the start of its IMPI. */
    bytes_t impi = NO_BYTES;
    (void)tlv_find(content_of(fs, DIR_ISIM, FID_IMPI), TAG_IDENTITY, &impi);
    size_t len = 0;
    for (; len < min_size(impi.len, IMSI_DIGITS_MAX) && isdigit(impi.data[len]); len++)
        s.imsi[len] = (char)impi.data[len];
    s.imsi[len >= IMSI_DIGITS_MIN ? len : 0] = '\0';
    /* And the MNC's length in the IMPI's realm, where two digits would have a 0 before them. */
    const bytes_t mnc = bytes_slice(impi, len + strlen("@ims.mnc"), 3);
    if (s.mnc_length == 0 && s.imsi[0] != '\0' && has_service(fs, SERVICE_SUPI_NAI))
        s.mnc_length =
            bytes_equal(mnc, bytes_at(s.imsi + MCC_DIGITS, 3)) && !bytes_all(mnc, '0') ? 3 : 2;
    return s;
}

static void put_derived(struct writer *w, const struct isim_identity *identity,
                        const struct subscriber *s)
{
    const size_t opened = tlv_open(w, TAG_IDENTITY);
    if (identity->prefix) {
        put_text(w, identity->prefix);
        put_text(w, s->imsi);
        put_byte(w, '@');
    }
    put_text(w, s->mnc_length == 3 ? "ims.mnc" : "ims.mnc0");
    put_bytes(w, bytes_at(s->imsi + MCC_DIGITS, s->mnc_length == 3 ? 3 : 2));
    put_text(w, ".mcc");
    put_bytes(w, bytes_at(s->imsi, MCC_DIGITS));
    put_text(w, ".3gppnetwork.org");
    tlv_close(w, opened);
}

static bool is_derived_from(const struct fs *fs, const struct isim_identity *identity,
                            const struct subscriber *s)
{
    if (s->imsi[0] == '\0')
        return false;
    uint8_t coded[CODED_MAX];
    struct writer w = WRITER_ON(coded);
    put_derived(&w, identity, s);
    return bytes_start_with(content_of(fs, DIR_ISIM, identity->fid), writer_bytes(&w));
}

bool isim_is_derived(const struct fs *fs, const struct isim_identity *identity)
{
    const struct subscriber s = subscriber_of(fs);
    return is_derived_from(fs, identity, &s);
}

static bool derive_anew(const struct layer *layer, const struct node *at,
                        const struct subscriber *old, const struct subscriber *s)
{
    if (strcmp(old->imsi, s->imsi) == 0 && old->mnc_length == s->mnc_length)
        return true;
    for (size_t i = 0; i < COUNT_OF(isim_identities); i++) {
        const struct isim_identity *identity = &isim_identities[i];
        if (!is_derived_from(layer->fs, identity, old) ||
            !file_is_active(catalog_file(layer->fs, DIR_ISIM, identity->fid)))
            continue;
        uint8_t coded[CODED_MAX];
        struct writer w = WRITER_ON(coded);
        put_derived(&w, identity, s);
        if (!layer_write(layer, at, DIR_ISIM, identity->fid, writer_bytes(&w)))
            return false;
    }
    return true;
}

static bool patch_mnc_length(const struct layer *layer, const struct node *at, uint8_t length)
{
    if (length == ef_ad_mnc_length(content_of(layer->fs, DIR_USIM, FID_AD)))
        return true;
    const struct file *ad = layer_file(layer, at, DIR_USIM, FID_AD);
    return ad && layer_patch(layer, at, ad, AD_MNC_LENGTH, bytes_at(&length, 1), 0);
}

static bool write_mnc_length(const struct layer *layer, const struct node *value,
                             struct subscriber *s)
{
    uint64_t length;
    if (!node_number(value, 2, 3, &length, layer->err))
        return false;
    s->mnc_length = (uint8_t)length;
    return patch_mnc_length(layer, value, s->mnc_length);
}

static bool write_imsi(const struct layer *layer, const struct node *value, struct subscriber *s)
{
    const char *digits;
    if (!node_digits(value, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX, &digits, layer->err))
        return false;
    memcpy(s->imsi, digits, strlen(digits) + 1);
    if (node_get(layer->profile, "nai"))
        return true;
    uint8_t coded[9];
    struct writer w = WRITER_ON(coded);
    ef_imsi_put(&w, digits);
    if (!layer_write(layer, value, DIR_USIM, FID_IMSI, writer_bytes(&w)))
        return false;
    if (!has_service(layer->fs, SERVICE_SUPI_NAI))
        return true;
    s->mnc_length = s->mnc_length == 3 ? 3 : 2;
    return set_service(layer, value, SERVICE_SUPI_NAI, false) &&
           layer_remove(layer, value, DIR_5GS, FID_SUPI_NAI) &&
           patch_mnc_length(layer, value, s->mnc_length) &&
           move_usim_to_range(layer, value, USIM_WITH_IMSI);
}

bool apply_imsi(const struct layer *layer)
{
    const struct node *imsi = node_get(layer->profile, "imsi");
    const struct node *mnc_length = node_get(layer->profile, "mnc_length");
    if (!imsi && !mnc_length)
        return true;
    const struct subscriber old = subscriber_of(layer->fs);
    struct subscriber s = old;
    if ((imsi && !write_imsi(layer, imsi, &s)) ||
        (mnc_length && !write_mnc_length(layer, mnc_length, &s)))
        return false;
    const struct node *at = imsi ? imsi : mnc_length;
    if (s.imsi[0] != '\0' && strlen(s.imsi) <= (size_t)MCC_DIGITS + s.mnc_length)
        return bad_node(at, layer->err, "an IMSI of %zu digits has no MSIN when mnc_length is %d",
                        strlen(s.imsi), s.mnc_length);
    return derive_anew(layer, at, &old, &s);
}

bool apply_iccid(const struct layer *layer, const struct node *value)
{
    const char *text;
    if (!node_text(value, &text, layer->err))
        return false;
    /* Vendors print a 19-digit ICCID with its filler. */
    char digits[ICCID_DIGITS_MAX + 1];
    const size_t len = strspn(text, "0123456789");
    if (len == ICCID_DIGITS_MAX - 1 && toupper((unsigned char)text[len]) == 'F' && !text[len + 1]) {
        memcpy(digits, text, len);
        digits[len] = '\0';
        text = digits;
    } else if (!node_digits(value, 1, ICCID_DIGITS_MAX, &text, layer->err)) {
        return false;
    }
    uint8_t coded[ICCID_DIGITS_MAX / 2];
    struct writer w = WRITER_ON(coded);
    bcd_put(&w, text, sizeof coded);
    return layer_write(layer, value, DIR_MF, FID_ICCID, writer_bytes(&w));
}

bool apply_acc(const struct layer *layer, const struct node *value)
{
    uint8_t acc[2];
    struct writer w = WRITER_ON(acc);
    return node_hex(value, sizeof acc, sizeof acc, &w, layer->err) &&
           layer_write(layer, value, DIR_USIM, FID_ACC, writer_bytes(&w));
}

static bool read_identity(const struct layer *layer, const struct node *value, size_t max,
                          bytes_t *identity)
{
    const char *text;
    if (!node_text(value, &text, layer->err))
        return false;
    *identity = bytes_of_text(text);
    if (identity->len == 0 || identity->len > max)
        return bad_node(value, layer->err, "%zu bytes, where 1 to %zu fit", identity->len, max);
    for (bytes_t rest = *identity; rest.len > 0;) {
        utf8proc_int32_t c;
        const utf8proc_ssize_t len = utf8proc_iterate(rest.data, (utf8proc_ssize_t)rest.len, &c);
        if (len < 0)
            return bad_node(value, layer->err, "not UTF-8");
        if (c == ' ' || utf8proc_category(c) == UTF8PROC_CATEGORY_CC)
            return bad_node(value, layer->err, "byte %zu is a space or a control character",
                            identity->len - rest.len + 1);
        rest = bytes_from(rest, (size_t)len);
    }
    return true;
}

/* TS 31.102 4.2.18, N.1. A card whose files are all listed, as in an export, is as they say. */
static bool mark_as_without_imsi(const struct layer *layer, const struct node *at)
{
    return layer->bare ||
           ((node_get(layer->profile, "mnc_length") || patch_mnc_length(layer, at, 0)) &&
            move_usim_to_range(layer, at, USIM_WITHOUT_IMSI));
}

bool apply_nai(const struct layer *layer, const struct node *value)
{
    static const char *const types[] = {"nsi", "gli", "gci", NULL};
    const struct node *type = node_get(layer->profile, "nai_type");
    size_t index = 0;
    bytes_t nai;
    if (!read_identity(layer, value, NAI_MAX, &nai) ||
        (type && !node_choice(type, types, &index, layer->err)))
        return false;
    const char *at = strchr(value->text, '@');
    if (!at || at == value->text || at[1] == '\0' || strchr(at + 1, '@'))
        return bad_node(value, layer->err, "must be username@realm");
    uint8_t coded[CODED_MAX];
    struct writer w = WRITER_ON(coded);
    ef_supi_nai_put(&w, (enum supi_type)(SUPI_NSI + index), nai);
    /* TS 31.102 4.2.2: with service 130, EF.IMSI shall not be available. */
    return set_service(layer, value, SERVICE_SUPI_NAI, true) &&
           layer_write(layer, value, DIR_5GS, FID_SUPI_NAI, writer_bytes(&w)) &&
           layer_remove(layer, value, DIR_USIM, FID_IMSI) && mark_as_without_imsi(layer, value);
}

static bool put_identity(const struct layer *layer, const struct node *value, struct writer *w)
{
    bytes_t identity;
    if (!read_identity(layer, value, IDENTITY_MAX, &identity))
        return false;
    tlv_put(w, TAG_IDENTITY, identity);
    return true;
}

/* A record each; the file's other records are emptied. */
static bool write_impus(const struct layer *layer, const struct node *value)
{
    const struct node *item = value->kind == NODE_LIST ? value->children : value;
    const struct file *file = layer_file(layer, value, DIR_ISIM, FID_IMPU);
    if (!file)
        return false;
    for (size_t number = 1; item || number <= file_record_count(file); number++) {
        uint8_t coded[CODED_MAX];
        struct writer w = WRITER_ON(coded);
        if ((item && !put_identity(layer, item, &w)) ||
            !layer_set_record(layer, value, file, number, writer_bytes(&w)))
            return false;
        file = fs_file(layer->fs, file->id);
        item = item && item != value ? item->next : NULL;
    }
    return true;
}

const char *const isim_keys[] = {"impi", "impu", "domain", NULL};

bool apply_isim(const struct layer *layer, const struct node *value)
{
    if (!node_check_keys(value, isim_keys, layer->err))
        return false;
    for (size_t i = 0; i < COUNT_OF(isim_identities); i++) {
        const uint16_t fid = isim_identities[i].fid;
        const struct node *given = node_get(value, isim_identities[i].key);
        uint8_t coded[CODED_MAX];
        struct writer w = WRITER_ON(coded);
        if (given &&
            (fid == FID_IMPU ? !write_impus(layer, given)
                             : !put_identity(layer, given, &w) ||
                                   !layer_write(layer, given, DIR_ISIM, fid, writer_bytes(&w))))
            return false;
    }
    return true;
}
