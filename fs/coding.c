#include "fs/coding.h"

#include "apdu/tlv.h"

enum {
    FILLER = 0x0F,
    EF_IMSI_LEN = 9,
    EF_NID_LEN = 6,
    TAG_NSI = 0x80, /* then GLI, then GCI */
};

bool is_digits(const char *text, size_t min, size_t max)
{
    const size_t len = strspn(text, "0123456789");
    return text[len] == '\0' && len >= min && len <= max;
}

static uint8_t take_digit(const char **digits)
{
    return **digits ? (uint8_t)(*(*digits)++ - '0') & 0x0F : FILLER;
}

void bcd_put(struct writer *w, const char *digits, size_t len)
{
    for (size_t i = 0; i < len; i++) {
        const uint8_t low = take_digit(&digits);
        put_byte(w, (uint8_t)(take_digit(&digits) << 4 | low));
    }
}

static unsigned nibble(bytes_t bcd, size_t place)
{
    return place % 2 ? bcd.data[place / 2] >> 4 : bcd.data[place / 2] & 0x0FU;
}

/* Digits from nibble `first` on; only filler may follow them. */
static bool decode_from(bytes_t bcd, size_t first, char *digits, size_t size)
{
    size_t count = 0;
    size_t place = first;
    for (; place < 2 * bcd.len && nibble(bcd, place) <= 9 && count + 1 < size; place++)
        digits[count++] = (char)('0' + nibble(bcd, place));
    while (place < 2 * bcd.len && nibble(bcd, place) == FILLER)
        place++;
    const bool sound = place >= 2 * bcd.len;
    digits[sound ? count : 0] = '\0';
    return sound;
}

bool bcd_decode(bytes_t bcd, char *digits, size_t size)
{
    return decode_from(bcd, 0, digits, size);
}

void plmn_put(struct writer *w, const struct plmn *plmn)
{
    const char digits[] = {plmn->mcc[0], plmn->mcc[1], plmn->mcc[2], plmn->mnc[2], '\0'};
    bcd_put(w, digits, 2);
    bcd_put(w, plmn->mnc, 1);
}

bool plmn_decode(bytes_t coded, struct plmn *plmn)
{
    char first[5] = "";
    char last[3] = "";
    if (coded.len != 3 || !bcd_decode(bytes_slice(coded, 0, 2), first, sizeof first) ||
        !bcd_decode(bytes_from(coded, 2), last, sizeof last) || strlen(first) < 3 ||
        strlen(last) < 2)
        return false;
    *plmn = (struct plmn){{first[0], first[1], first[2]}, {last[0], last[1], first[3]}};
    return true;
}

/* TS 31.102 4.2.2: the first nibble is 9 for an odd count of digits, and 1 for an even one. */
void ef_imsi_put(struct writer *w, const char *imsi)
{
    const size_t count = strlen(imsi);
    put_byte(w, (uint8_t)(count / 2 + 1));
    put_byte(w, (uint8_t)(take_digit(&imsi) << 4 | (count % 2 ? 9 : 1)));
    bcd_put(w, imsi, EF_IMSI_LEN - 2);
}

bool ef_imsi_decode(bytes_t content, char imsi[IMSI_DIGITS_MAX + 1])
{
    imsi[0] = '\0';
    if (content.len < 2 || content.data[0] >= min_size(content.len, EF_IMSI_LEN) ||
        (content.data[1] & 0x07) != 1)
        return false;
    return decode_from(bytes_slice(content, 1, content.data[0]), 1, imsi, IMSI_DIGITS_MAX + 1) &&
           strlen(imsi) >= IMSI_DIGITS_MIN;
}

uint8_t ef_ad_mnc_length(bytes_t content)
{
    const uint8_t length = content.len >= 4 ? content.data[3] & 0x0F : 0;
    return length == 2 || length == 3 ? length : 0;
}

bool ef_ust_has(bytes_t content, unsigned service)
{
    return service > 0 && (service - 1) / 8 < content.len &&
           content.data[(service - 1) / 8] >> (service - 1) % 8 & 1;
}

void ef_routing_put(struct writer *w, const char *digits)
{
    bcd_put(w, digits, 2);
    put_number(w, 2, 0);
}

bool ef_routing_decode(bytes_t content, char digits[ROUTING_DIGITS_MAX + 1])
{
    if (!bcd_decode(bytes_slice(content, 0, 2), digits, ROUTING_DIGITS_MAX + 1))
        return false;
    if (digits[0] == '\0')
        memcpy(digits, "0", 2);
    return true;
}

/* TS 31.102 4.4.12.3: the first byte's high nibble is spare, and the others' low nibbles lead. */
bool ef_nid_decode(bytes_t content, char nid[NID_DIGITS + 1])
{
    const bytes_t record = bytes_slice(content, 0, EF_NID_LEN);
    nid[0] = '\0';
    if (record.len < EF_NID_LEN || bytes_all(record, 0xFF))
        return false;
    for (size_t i = 0; i < NID_DIGITS; i++)
        nid[i] = "0123456789abcdef"[nibble(record, i == 0 ? 0 : i + 1)];
    nid[NID_DIGITS] = '\0';
    return true;
}

void ef_supi_nai_put(struct writer *w, enum supi_type type, bytes_t nai)
{
    tlv_put(w, TAG_NSI + type - SUPI_NSI, nai);
}

bool ef_supi_nai_decode(bytes_t content, enum supi_type *type, bytes_t *nai)
{
    struct tlv tlv;
    if (tlv_next(&content, &tlv) != TLV_FOUND || tlv.tag < TAG_NSI ||
        tlv.tag > TAG_NSI + SUPI_GCI - SUPI_NSI)
        return false;
    *type = (enum supi_type)(SUPI_NSI + tlv.tag - TAG_NSI);
    *nai = tlv.value;
    return true;
}
