/* Reads the NAS form of a SUCI (TS 24.501 9.11.3.4), bare or in what carries it. */
#include "apdu/status.h"
#include "apdu/tlv.h"
#include "applet/usim/tags.h"
#include "sim/codec/suci/syntax.h"

enum {
    IDENTITY_TYPE_SUCI = 1,
    IEI_IDENTITY = 0x77, /* TS 24.501 8.2.6.1 */
    PROTOCOL_5GMM = 0x7E,
    SECURITY_HEADER_LEN = 7,
    REGISTRATION_REQUEST = 0x41,
    DEREGISTRATION_REQUEST = 0x45,
    IDENTITY_RESPONSE = 0x5C,
};

static bool parse_imsi_based(bytes_t identity, struct suci *suci, struct vusim_error *err)
{
    if (identity.len <= SUCI_IMSI_HEADER_LEN)
        return bad_input(err, "the identity is truncated: %zu bytes end before the scheme output",
                         identity.len);
    const char *problem = suci_read_imsi_based(identity, suci);
    return !problem || bad_input(err, "%s", problem);
}

static bool parse_nai_bytes(bytes_t nai, struct suci *suci, struct vusim_error *err)
{
    char text[SUCI_CODED_MAX + 1];
    if (nai.len >= sizeof text)
        return bad_input(err, "the NAI is longer than %d bytes", SUCI_CODED_MAX);
    bytes_copy(text, nai);
    text[nai.len] = '\0';
    if (strlen(text) != nai.len || !starts_nai(text))
        return bad_input(err, "the identity does not hold a NAI that starts typeN.rid");
    struct cursor cursor = {text, .exact = true};
    return read_nai(&cursor, suci, err);
}

bool suci_parse_nas(bytes_t identity, struct suci *suci, struct vusim_error *err)
{
    static const char *const types[] = {"no identity", "a SUCI",    "a 5G-GUTI",     "an IMEI",
                                        "a 5G-S-TMSI", "an IMEISV", "a MAC address", "an EUI-64"};
    *suci = (struct suci){0};
    if (identity.len == 0)
        return bad_input(err, "the identity is empty");
    if ((identity.data[0] & 0x07) != IDENTITY_TYPE_SUCI)
        return bad_input(err, "not a SUCI: the first byte, %02X, says %s", identity.data[0],
                         types[identity.data[0] & 0x07]);
    const unsigned format = (identity.data[0] & 0x70U) >> 4;
    if (format > SUPI_GCI)
        return bad_input(err, "SUPI format %u is not defined", format);
    /* For NSWO an IMSI's SUCI travels as a NAI too (TS 31.102 7.5.2.2). In BCD, "typ" would be the
     * MCC 479, which no country has. */
    if (format == SUPI_IMSI && !bytes_start_with(bytes_from(identity, 1), bytes_of_text("type")))
        return parse_imsi_based(identity, suci, err);
    if (!parse_nai_bytes(bytes_from(identity, 1), suci, err))
        return false;
    /* Some cards and terminals mark every NAI as an NSI's. */
    const enum supi_type type = (enum supi_type)supi_swap_format(format);
    return suci->type == type || (suci->type == SUPI_IMSI && type == SUPI_NSI) ||
           bad_input(err, "the first byte says %s, but the NAI says %s", supi_type_name(type),
                     supi_type_name(suci->type));
}

static bool parse_object(bytes_t rest, struct suci *suci, struct vusim_error *err)
{
    struct tlv object;
    if (tlv_next(&rest, &object) != TLV_FOUND)
        return bad_input(err, "the A1 object is truncated: it is shorter than its length says");
    if (rest.len > 0 && (rest.len != 2 || !sw_completed((sw_t)bytes_number(rest))))
        return bad_input(err, "what follows the A1 object is not a status word of success");
    if (bytes_start_with(object.value, bytes_of_text("type")))
        return parse_nai_bytes(object.value, suci, err);
    return suci_parse_nas(object.value, suci, err);
}

/* A two-byte length and the identity; with `whole`, nothing may follow. */
static bool parse_element(bytes_t element, bool whole, struct suci *suci, struct vusim_error *err)
{
    const size_t len = (size_t)bytes_number(bytes_slice(element, 0, 2));
    const bytes_t value = bytes_from(element, 2);
    if (value.len < len || (whole && value.len > len))
        return bad_input(err, "the identity's length says %zu bytes, but %zu follow", len,
                         value.len);
    return suci_parse_nas(bytes_slice(value, 0, len), suci, err);
}

/* TS 24.501 8.2.6, 8.2.12, 8.2.22 and 9.1.1 */
static bool parse_message(bytes_t message, struct suci *suci, struct vusim_error *err)
{
    if (message.len > 1 && message.data[1] != 0)
        message = bytes_from(message, SECURITY_HEADER_LEN);
    const bool plain = message.len > 2 && message.data[0] == PROTOCOL_5GMM && message.data[1] == 0;
    const uint8_t type = plain ? message.data[2] : 0;
    if (type != REGISTRATION_REQUEST && type != DEREGISTRATION_REQUEST && type != IDENTITY_RESPONSE)
        return bad_input(err, "the NAS message is ciphered, or of a kind that carries no SUCI");
    return parse_element(bytes_from(message, type == IDENTITY_RESPONSE ? 3 : 4), false, suci, err);
}

bool suci_parse_wrapped(bytes_t bytes, struct suci *suci, struct vusim_error *err)
{
    *suci = (struct suci){0};
    if (bytes.len == 0)
        return suci_parse_nas(bytes, suci, err);
    if (bytes.data[0] == TAG_SUCI)
        return parse_object(bytes, suci, err);
    if (bytes.data[0] == PROTOCOL_5GMM)
        return parse_message(bytes, suci, err);
    if (bytes.data[0] == IEI_IDENTITY)
        return parse_element(bytes_from(bytes, 1), true, suci, err);
    if (bytes_start_with(bytes, bytes_of_text("type")))
        return parse_nai_bytes(bytes, suci, err);
    /* A length over 255 starts as an IMSI-based identity does, but has a NAI after it. */
    if (bytes.data[0] == 0 || bytes_start_with(bytes_from(bytes, 3), bytes_of_text("type")))
        return parse_element(bytes, true, suci, err);
    return suci_parse_nas(bytes, suci, err);
}
