/* Lists of networks, and location files, in words. */
#include "fs/coding.h"
#include "sim/codec/trace/decoders.h"
#include "sim/codec/trace/describe.h"
#include "sim/support/console.h"

enum {
    PLMN_LEN = 3
};

static void put_plmn(struct writer *w, bytes_t coded)
{
    struct plmn plmn;
    coded = bytes_slice(coded, 0, PLMN_LEN);
    if (plmn_decode(coded, &plmn))
        put_format(w, "%s/%s", plmn.mcc, plmn.mnc);
    else
        put_hex(w, coded, HEX_UPPER);
}

static void put_technologies(struct writer *w, unsigned bits)
{
    static const struct {
        uint16_t bit;
        const char *name;
    } technologies[] = {
        {0x0800, "NG-RAN"},         {0x4000, "E-UTRAN"},
        {0x8000, "UTRAN"},          {0x0080, "GSM"},
        {0x0040, "GSM COMPACT"},    {0x0020, "cdma2000 HRPD"},
        {0x0010, "cdma2000 1xRTT"},
    };
    put_text(w, " (");
    const size_t start = w->len;
    for (size_t i = 0; i < COUNT_OF(technologies); i++) {
        if (bits & technologies[i].bit) {
            put_separator(w, start, ", ");
            put_text(w, technologies[i].name);
        }
    }
    put_text(w, w->len > start ? ")" : "no technology)");
}

static bool put_networks(struct writer *w, bytes_t list, size_t entry_len)
{
    const size_t start = w->len;
    for (; list.len >= entry_len; list = bytes_from(list, entry_len)) {
        if (bytes_all(bytes_slice(list, 0, PLMN_LEN), 0xFF))
            continue;
        put_text(w, w->len > start ? ", " : "networks ");
        put_plmn(w, list);
        if (entry_len > PLMN_LEN)
            put_technologies(w, number_at(list, PLMN_LEN, 2));
    }
    if (w->len == start)
        put_text(w, "no network");
    return true;
}

bool decode_networks(struct writer *w, bytes_t content)
{
    return put_networks(w, content, PLMN_LEN);
}

bool decode_networks_with_technology(struct writer *w, bytes_t content)
{
    return put_networks(w, content, PLMN_LEN + 2);
}

/* `area` is a PLMN and an area code. */
static void put_area(struct writer *w, const char *name, bytes_t area, const char *status)
{
    if (bytes_all(bytes_slice(area, 0, PLMN_LEN), 0xFF)) {
        put_format(w, ", no %s", name);
    } else {
        put_format(w, ", %s ", name);
        put_plmn(w, area);
        put_byte(w, ' ');
        put_hex(w, bytes_from(area, PLMN_LEN), HEX_UPPER);
    }
    put_format(w, ", %s", status ? status : "reserved status");
}

static bool put_location(struct writer *w, const char *identity, bytes_t tmsi, const char *name,
                         bytes_t area, uint8_t status)
{
    static const char *const states[8] = {"updated", "not updated", "network not allowed",
                                          "area not allowed"};
    if (bytes_all(tmsi, 0xFF))
        put_format(w, "no %s", identity);
    else
        put_format(w, "%s %08X", identity, number_at(tmsi, 0, 4));
    put_area(w, name, area, states[status & 7]);
    return true;
}

bool decode_cs_location(struct writer *w, bytes_t content)
{
    return content.len >= 11 && put_location(w, "TMSI", bytes_slice(content, 0, 4), "LAI",
                                             bytes_slice(content, 4, 5), content.data[10]);
}

bool decode_ps_location(struct writer *w, bytes_t content)
{
    return content.len >= 14 && put_location(w, "P-TMSI", bytes_slice(content, 0, 4), "RAI",
                                             bytes_slice(content, 7, 6), content.data[13]);
}

static const char *roaming_status(uint8_t status)
{
    static const char *const states[8] = {"updated", "not updated", "roaming not allowed"};
    return states[status & 7];
}

/* Each GUTI is a mobile identity with its length (TS 24.301 9.9.3.12, TS 24.501 9.11.3.4). */
bool decode_eps_location(struct writer *w, bytes_t content)
{
    if (content.len < 18)
        return false;
    if (bytes_all(bytes_slice(content, 2, 10), 0xFF)) {
        put_text(w, "no GUTI");
    } else {
        put_text(w, "GUTI ");
        put_plmn(w, bytes_from(content, 2));
        put_format(w, " MME group %u code %u M-TMSI %08X", number_at(content, 5, 2),
                   content.data[7], number_at(content, 8, 4));
    }
    put_area(w, "TAI", bytes_slice(content, 12, 5), roaming_status(content.data[17]));
    return true;
}

bool decode_location_5gs(struct writer *w, bytes_t content)
{
    if (content.len < 20)
        return false;
    if (bytes_all(bytes_slice(content, 3, 10), 0xFF)) {
        put_text(w, "no 5G-GUTI");
    } else {
        put_text(w, "5G-GUTI ");
        put_plmn(w, bytes_from(content, 3));
        put_format(w, " AMF region %u set %u pointer %u 5G-TMSI %08X", content.data[6],
                   number_at(content, 7, 2) >> 6, content.data[8] & 0x3FU,
                   number_at(content, 9, 4));
    }
    put_area(w, "TAI", bytes_slice(content, 13, 6), roaming_status(content.data[19]));
    return true;
}
