#include "sim/codec/nas/identity.h"

#include <stdio.h>

#include "sim/support/console.h"
#include "sim/support/parse.h"

enum {
    AMF_ID_LEN = 3,
    GUTI_FIRST_OCTET = 0xF0 | MOBILE_GUTI,
    S_TMSI_LEN = 6,
    EPS_IMSI = 1, /* types of identity */
    EPS_GUTI = 6,
    EPS_GUTI_LEN = 11,
    EPS_S_TMSI_LEN = 5,
};

const char *mobile_identity_name(enum mobile_identity type)
{
    static const char *const names[] = {"no identity", "SUCI",   "5G-GUTI",     "IMEI",
                                        "5G-S-TMSI",   "IMEISV", "MAC address", "EUI-64"};
    return names[type % COUNT_OF(names)];
}

static bool starts_with_plmn(bytes_t coded)
{
    struct plmn plmn;
    return plmn_decode(bytes_slice(coded, 0, PLMN_LEN), &plmn);
}

bool guti_decode(bytes_t identity, struct guti *guti)
{
    if (identity.len != sizeof guti->coded || mobile_identity_of(identity) != MOBILE_GUTI ||
        !starts_with_plmn(bytes_from(identity, 1)))
        return false;
    bytes_copy(guti->coded, identity);
    guti->coded[0] = GUTI_FIRST_OCTET;
    return true;
}

bool tai_decode(bytes_t coded, struct tai *tai)
{
    if (coded.len != sizeof tai->coded || !starts_with_plmn(coded))
        return false;
    bytes_copy(tai->coded, coded);
    return true;
}

bool s_tmsi_decode(bytes_t identity, uint64_t *s_tmsi)
{
    const enum mobile_identity type = mobile_identity_of(identity);
    if (!(type == MOBILE_GUTI && identity.len == sizeof(struct guti)) &&
        !(type == MOBILE_S_TMSI && identity.len == 1 + S_TMSI_LEN))
        return false;
    *s_tmsi = bytes_number(bytes_from(identity, identity.len - S_TMSI_LEN));
    return true;
}

bool eps_s_tmsi_decode(bytes_t identity, uint64_t *s_tmsi)
{
    if (identity.len != EPS_GUTI_LEN || (identity.data[0] & 0x07) != EPS_GUTI)
        return false;
    *s_tmsi = bytes_number(bytes_from(identity, EPS_GUTI_LEN - EPS_S_TMSI_LEN));
    return true;
}

/* The digits follow the type's half octet, and bit 4 says whether their number is odd. */
bool eps_imsi_decode(bytes_t identity, char imsi[EPS_IMSI_SIZE])
{
    if (identity.len < 4 || identity.len > EPS_IMSI_SIZE / 2 ||
        (identity.data[0] & 0x07) != EPS_IMSI)
        return false;
    const size_t count = 2 * identity.len - (identity.data[0] & 0x08 ? 1 : 2);
    for (size_t i = 1; i <= count; i++) {
        const unsigned digit = (unsigned)identity.data[i / 2] >> (i % 2 * 4) & 0x0FU;
        if (digit > 9)
            return false;
        imsi[i - 1] = (char)('0' + digit);
    }
    imsi[count] = '\0';
    return true;
}

/* "MCC/MNC/" and then hex in groups, which must fill the writer. */
static bool parse_coded(const char *text, struct writer *w)
{
    struct plmn plmn;
    char groups[32];
    int end = 0;
    if (sscanf(text, "%3[0-9]/%3[0-9]/%31s%n", plmn.mcc, plmn.mnc, groups, &end) != 3 ||
        text[end] != '\0' || !is_digits(plmn.mcc, 3, 3) || !is_digits(plmn.mnc, 2, 3))
        return false;
    for (char *slash = groups; (slash = strchr(slash, '/'));)
        *slash = ' ';
    plmn_put(w, &plmn);
    struct vusim_error ignored;
    return parse_hex(groups, w, &ignored) && !w->overflow && w->len == w->capacity;
}

bool guti_parse(const char *text, struct guti *guti)
{
    struct writer w = WRITER_ON(guti->coded);
    put_byte(&w, GUTI_FIRST_OCTET);
    return parse_coded(text, &w);
}

bool tai_parse(const char *text, struct tai *tai)
{
    struct writer w = WRITER_ON(tai->coded);
    return parse_coded(text, &w);
}

/* A PLMN and the three octets after it. */
static void put_coded(struct writer *w, const uint8_t *coded)
{
    struct plmn plmn = {0};
    plmn_decode(bytes_at(coded, PLMN_LEN), &plmn);
    put_format(w, "%s/%s/", plmn.mcc, plmn.mnc);
    put_hex(w, bytes_at(coded + PLMN_LEN, AMF_ID_LEN), HEX_UPPER);
}

void guti_put_text(struct writer *w, const struct guti *guti)
{
    put_coded(w, guti->coded + 1);
    put_byte(w, '/');
    put_hex(w, bytes_from(BYTES_OF(guti->coded), 1 + PLMN_LEN + AMF_ID_LEN), HEX_UPPER);
}

void tai_put_text(struct writer *w, const struct tai *tai)
{
    put_coded(w, tai->coded);
}

void tai_list_put(struct writer *w, const struct tai *tai)
{
    put_byte(w, 0x00); /* one element, of one PLMN */
    put_bytes(w, BYTES_OF(tai->coded));
}

/* All three kinds of list start alike. */
bool tai_list_first(bytes_t list, struct tai *tai)
{
    return tai_decode(bytes_slice(list, 1, sizeof tai->coded), tai);
}

const char *tai_network_name(const struct tai *tai, char name[NETWORK_NAME_SIZE])
{
    struct plmn plmn = {0};
    plmn_decode(bytes_at(tai->coded, PLMN_LEN), &plmn);
    network_name_of(&plmn, name);
    return name;
}
