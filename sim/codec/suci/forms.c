/* Writes SUCIs and SUPIs as text, and judges their fields. */
#include "sim/codec/suci/forms.h"

#include "sim/support/console.h"

enum {
    SCHEME_OPERATOR_FIRST = 0xC /* TS 33.501 C.1 */
};

const char *scheme_name(uint8_t scheme)
{
    static const char *const names[] = {"null scheme", "profile A", "profile B"};
    if (scheme < COUNT_OF(names))
        return names[scheme];
    return scheme < SCHEME_OPERATOR_FIRST ? "reserved scheme" : "operator's scheme";
}

const char *supi_type_name(enum supi_type type)
{
    static const char *const names[] = {"IMSI", "NSI", "GLI", "GCI"};
    return names[type];
}

static bytes_t output_of(const struct suci *suci)
{
    return bytes_at(suci->output, suci->output_len);
}

bool suci_ecies_parts(const struct suci *suci, struct ecies_parts *parts)
{
    if (suci->scheme != SCHEME_PROFILE_A && suci->scheme != SCHEME_PROFILE_B)
        return false;
    const bytes_t output = output_of(suci);
    const size_t key_len = ecies_sent_key_len((enum ecies_profile)suci->scheme, output);
    if (output.len < key_len + ECIES_MAC_LEN)
        return false;
    parts->ephemeral_key = bytes_slice(output, 0, key_len);
    parts->ciphertext = bytes_slice(output, key_len, output.len - key_len - ECIES_MAC_LEN);
    parts->mac = bytes_from(output, output.len - ECIES_MAC_LEN);
    return true;
}

bool suci_check(const struct suci *suci, struct vusim_error *err)
{
    char msin[MSIN_DIGITS_MAX + 1];
    if (suci->scheme == SCHEME_NULL && suci->type == SUPI_IMSI &&
        (!bcd_decode(output_of(suci), msin, sizeof msin) || !msin[0]))
        return bad_input(err, "under the null scheme the output must be an MSIN, of 1 to 10 digits "
                              "in BCD; this is not");
    if (suci->scheme != SCHEME_PROFILE_A && suci->scheme != SCHEME_PROFILE_B)
        return true;
    struct ecies_parts parts;
    if (suci_ecies_parts(suci, &parts) && (parts.ciphertext.len > 0 || suci->type != SUPI_IMSI))
        return true;
    return bad_input(err,
                     "the scheme output is truncated: it has %zu bytes, and %s needs a key of %zu, "
                     "a ciphertext and a MAC of 8",
                     suci->output_len, scheme_name(suci->scheme),
                     ecies_ephemeral_len((enum ecies_profile)suci->scheme));
}

bool suci_key_is_uncompressed(const struct suci *suci)
{
    struct ecies_parts parts;
    return suci_ecies_parts(suci, &parts) && parts.ephemeral_key.len == ECIES_PUBLIC_KEY_MAX;
}

const char *suci_warning(const struct suci *suci)
{
    if (suci_key_is_uncompressed(suci))
        return SUCI_NOT_COMPRESSED "; a core may refuse it";
    if (suci->scheme != SCHEME_NULL && suci->key_id == 0)
        return "key id 0 belongs to the null scheme (TS 23.003 2.2B); a core may refuse it with "
               "any other";
    if (suci->scheme == SCHEME_NULL && suci->key_id != 0)
        return "the null scheme goes with key id 0 (TS 23.003 2.2B); a core may refuse any other";
    if (suci->scheme != SCHEME_NULL && suci->type >= SUPI_GLI)
        return "a GLI or a GCI goes with the null scheme (TS 23.003 2.2B)";
    return NULL;
}

bool suci_mnc_is_padded(const struct suci *suci)
{
    return suci->type == SUPI_IMSI && suci->realm[0] && suci->plmn.mnc[0] == '0' &&
           suci->plmn.mnc[2];
}

size_t suci_likely_mnc_length(size_t msin_digits)
{
    return msin_digits == MSIN_DIGITS_MAX - 1 ? 3 : 2;
}

void plmn_unpad(struct plmn *plmn, size_t mnc_length)
{
    if (mnc_length == 2)
        memmove(plmn->mnc, plmn->mnc + 1, sizeof plmn->mnc - 1);
}

/* Printable, and with \xNN for whatever would end the name when it is read again. */
static void put_name(struct writer *w, bytes_t name)
{
    size_t start = 0;
    for (size_t i = 0; i <= name.len; i++) {
        if (i < name.len && !strchr(NAME_DELIMITERS, name.data[i]))
            continue;
        put_printable(w, bytes_slice(name, start, i - start));
        if (i < name.len)
            put_format(w, "\\x%02X", name.data[i]);
        start = i + 1;
    }
}

void suci_put_output(struct writer *w, const struct suci *suci)
{
    static const char digits[] = "0123456789abcdef";
    if (suci->scheme != SCHEME_NULL) {
        put_hex(w, output_of(suci), HEX_LOWER);
    } else if (suci->type != SUPI_IMSI) {
        put_name(w, output_of(suci));
    } else {
        /* Not bcd_decode(): a faulty MSIN is shown as it is. */
        for (size_t i = 0; i < 2 * suci->output_len; i++) {
            const unsigned nibble = (unsigned)suci->output[i / 2] >> (i % 2 * 4) & 0x0FU;
            if (nibble != 0x0F || i + 1 < 2 * suci->output_len)
                put_byte(w, (uint8_t)digits[nibble]);
        }
    }
}

static void put_home_network(struct writer *w, const struct suci *suci, uint8_t separator)
{
    if (suci->type != SUPI_IMSI) {
        put_name(w, bytes_of_text(suci->realm));
        return;
    }
    put_text(w, suci->plmn.mcc);
    put_byte(w, separator);
    put_text(w, suci->plmn.mnc);
}

void suci_put_string(struct writer *w, const struct suci *suci)
{
    put_text(w, "suci-");
    put_decimal(w, suci->type);
    put_byte(w, '-');
    put_home_network(w, suci, '-');
    put_byte(w, '-');
    put_text(w, suci->routing);
    put_byte(w, '-');
    put_byte(w, (uint8_t) "0123456789abcdef"[suci->scheme & 0x0F]);
    put_byte(w, '-');
    put_decimal(w, suci->key_id);
    put_byte(w, '-');
    suci_put_output(w, suci);
}

void suci_put_form(struct writer *w, const struct suci *suci, enum suci_form form)
{
    uint8_t buffer[SUCI_CODED_MAX];
    struct writer coded = WRITER_ON(buffer);
    if (form == FORM_STRING) {
        suci_put_string(w, suci);
    } else if (form == FORM_NAS) {
        suci_put_nas(&coded, suci);
        put_hex(w, writer_bytes(&coded), HEX_LOWER);
    } else {
        suci_put_nai(&coded, suci, strstr(suci->realm, "5gc-nswo.") ? REALM_NSWO : REALM_5GC);
        const uint8_t *at = memrchr(buffer, '@', coded.len);
        const size_t user_len = at ? (size_t)(at - buffer) : coded.len;
        put_name(w, bytes_at(buffer, user_len));
        put_byte(w, '@');
        put_name(w, bytes_from(writer_bytes(&coded), user_len + 1));
    }
    w->overflow |= coded.overflow;
}

void supi_put_string(struct writer *w, const struct supi *supi)
{
    static const char *const prefixes[] = {"imsi-", "nai-", "gli-", "gci-"};
    put_text(w, prefixes[supi->type]);
    if (supi->type == SUPI_IMSI) {
        put_text(w, supi->plmn.mcc);
        put_text(w, supi->plmn.mnc);
        put_text(w, supi->user);
        return;
    }
    put_printable(w, bytes_of_text(supi->user));
    put_byte(w, '@');
    put_printable(w, bytes_of_text(supi->realm));
}

void suci_put_summary(struct writer *w, const struct suci *suci)
{
    put_format(w, "%s, home network ", supi_type_name(suci->type));
    put_home_network(w, suci, '/');
    if (suci->type == SUPI_IMSI && suci->nid[0])
        put_format(w, ", NID %s", suci->nid);
    put_format(w, ", routing indicator %s, %s", suci->routing, scheme_name(suci->scheme));
    if (suci->scheme > SCHEME_PROFILE_B)
        put_format(w, " %u", suci->scheme);
    if (suci->scheme != SCHEME_NULL || suci->key_id != 0)
        put_format(w, ", key id %u", suci->key_id);
    if (suci->scheme == SCHEME_NULL) {
        put_text(w, suci->type == SUPI_IMSI ? ", MSIN " : ", username ");
        suci_put_output(w, suci);
    }
}
