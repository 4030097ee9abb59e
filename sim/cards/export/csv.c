/* A key list (RFC 4180) with a column for each value that a list can give. */
#include "sim/cards/export/outgoing.h"

#include <inttypes.h>

#include "apdu/tlv.h"
#include "base/secret.h"
#include "sim/cards/label.h"
#include "sim/cards/profile/layer.h"
#include "sim/cards/subscription.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

enum {
    ROW_MAX = 8 * 1024,
};

/* A spreadsheet takes what follows ' for text, and so does our reader. */
static void put_guard_if(struct writer *w, bool is_needed)
{
    put_text(w, is_needed ? "'" : "");
}

static void put_cell(struct writer *w, const char *text)
{
    put_byte(w, ',');
    put_guard_if(w, is_like_rounded_number(text)); /* or our reader would refuse it */
    put_text(w, text);
}

static bytes_t given(const struct outgoing *o, enum gap gap, enum directory parent, uint16_t fid)
{
    return gaps_lack(&o->card->gaps, gap) ? NO_BYTES : known_content(o->card, parent, fid);
}

static void put_identities(const struct outgoing *o, struct writer *w)
{
    char iccid[ICCID_DIGITS_MAX + 1] = "";
    put_format(w, "%s%s", strlen(o->imsi) < IMSI_DIGITS_MAX ? "imsi-" : "", o->imsi);
    if (!bcd_decode(given(o, GAP_ICCID, DIR_MF, FID_ICCID), iccid, sizeof iccid))
        iccid[0] = '\0';
    put_cell(w, iccid);
    put_byte(w, ',');
    if (!gaps_lack(&o->card->gaps, GAP_MNC_LENGTH))
        put_decimal(w, (uint64_t)o->mnc_length);
    put_byte(w, ',');
    put_hex(w, bytes_slice(given(o, GAP_ACC, DIR_USIM, FID_ACC), 0, 2), HEX_UPPER);
}

static void put_code(struct writer *w, const struct pin_code *code, bool is_known, size_t least)
{
    size_t len = 0;
    put_byte(w, ',');
    if (!is_known || code->tries_max == 0)
        return;
    while (len < PIN_LEN && code->value[len] >= '0' && code->value[len] <= '9')
        len++;
    if (len < least || !bytes_all(bytes_from(BYTES_OF(code->value), len), 0xFF)) {
        put_hex(w, BYTES_OF(code->value), HEX_UPPER);
        return;
    }
    put_guard_if(w, len % 2 == 1); /* or it would seem to have lost a zero */
    put_bytes(w, bytes_at(code->value, len));
}

static void put_codes(const struct outgoing *o, struct writer *w)
{
    static const uint8_t references[] = {KEY_PIN1, KEY_PIN2, KEY_ADM1};
    const struct card_gaps *gaps = &o->card->gaps;
    struct pin pin;
    for (size_t i = 0; i < COUNT_OF(references); i++) {
        const key_set bit = pin_bit(references[i]);
        const bool is_pin = references[i] != KEY_ADM1;
        if (!pin_read(&o->card->fs, references[i], &pin))
            WIPE(pin);
        put_code(w, &pin.code, !(gaps->pins & bit), is_pin ? 4 : PIN_LEN);
        if (is_pin)
            put_code(w, &pin.puk, !(gaps->puks & bit), PIN_LEN);
    }
    WIPE(pin);
}

/* Text from a card must not become a formula. */
static void put_identity(struct writer *w, bytes_t content)
{
    char printable[4 * UINT8_MAX + 1];
    struct writer p = WRITER_ON(printable);
    bytes_t text;
    put_byte(w, ',');
    if (!tlv_find(content, TAG_IDENTITY, &text) || text.len == 0)
        return;
    put_printable(&p, text);
    const char *at = writer_text(&p);
    const bool is_guarded = strchr("=+-@' ", at[0]) != NULL;
    put_byte(w, '"');
    put_guard_if(w, is_guarded);
    for (; *at; at++)
        put_fill(w, (uint8_t)*at, *at == '"' ? 2 : 1);
    put_guard_if(w, is_guarded && at[-1] == '\'');
    put_byte(w, '"');
}

static bool put_scheme(const struct outgoing *o, struct writer *w, struct vusim_error *err)
{
    struct calc_info info;
    char digits[ROUTING_DIGITS_MAX + 1] = "";
    const bytes_t routing = given(o, GAP_ROUTING_INDICATOR, DIR_5GS, FID_ROUTING_INDICATOR);
    put_cell(w, routing.len > 0 && ef_routing_decode(routing, digits) ? digits : "");
    if (!card_schemes(o->card, &info)) {
        put_text(w, ",,,");
        return o->card->gaps.home_keys || !catalog_file(&o->card->fs, DIR_USIM, FID_UST) ||
               bad_input(err, "its SUCI settings are malformed or unknown");
    }
    const struct scheme_choice choice = calc_info_choose(&info);
    put_format(w, ",%d,", (int)choice.scheme);
    if (choice.scheme != SCHEME_NULL)
        put_decimal(w, choice.key.id);
    put_byte(w, ',');
    put_hex(w, choice.key.value, HEX_LOWER);
    return true;
}

static bool put_row(const struct outgoing *o, FILE *out, struct vusim_error *err)
{
    char row[ROW_MAX];
    struct writer w = WRITER_ON(row);
    put_identities(o, &w);
    put_cell(&w, aka_algorithm_name(o->algorithm));
    put_cell(&w, o->k);
    put_cell(&w, o->opc);
    put_format(&w, ",%d,", o->res_len);
    if (!gaps_lack(&o->card->gaps, GAP_SQN))
        put_format(&w, "%012" PRIx64, o->sqn);
    put_codes(o, &w);
    const bool ok = put_scheme(o, &w, err);
    put_identity(&w, given(o, GAP_IMPI, DIR_ISIM, FID_IMPI));
    put_identity(&w, given(o, GAP_IMPU, DIR_ISIM, FID_IMPU));
    put_identity(&w, given(o, GAP_DOMAIN, DIR_ISIM, FID_DOMAIN));
    put_byte(&w, '\n');
    const bool fits = ok && (!w.overflow || bad_input(err, "its row would be longer than 8 KiB"));
    if (fits && o->is_first)
        fputs("imsi,iccid,mnc_length,acc,algorithm,ki,opc,res_length,sqn,pin1,puk1,pin2,puk2,adm1,"
              "routing_indicator,protection_scheme,home_network_public_key_id,"
              "home_network_public_key,impi,impu,ims_domain\n",
              out);
    if (fits)
        fwrite(row, 1, w.len, out);
    secret_wipe(row, w.len);
    return fits;
}

const struct format_writer csv_writer = {
    "a key list",
    "the services, the other files, OTA keys, or any SUCI scheme but the first",
    .has_xor = true,
    .has_tuak = true,
    .has_res_length = true,
    .put = put_row};
