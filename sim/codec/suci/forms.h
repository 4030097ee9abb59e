/* A SUCI in its string, NAI and NAS forms. Errors give the cause; the caller adds the place. */
#ifndef SIM_CODEC_SUCI_FORMS_H
#define SIM_CODEC_SUCI_FORMS_H

#include "applet/usim/suci.h"
#include "sim/support/error.h"

/* In running text these end a username or a realm, none of which may hold one (RFC 7542 2.2). */
#define NAME_DELIMITERS " \"(),:;<>@[\\]"

enum {
    SUCI_TEXT_MAX = 2400 /* room for any text written here, even with every byte as \xNN */
};

/* The parsers take any scheme output; see suci_check(). An IMSI's SUCI that came as a NAI keeps
 * its realm, to show that its MNC may have been padded. */

/* The 5GS mobile identity from its octet 4 on, as suci_put_nas() writes it. */
bool suci_parse_nas(bytes_t identity, struct suci *suci, struct vusim_error *err);
/* The same, bare or within an A1 object (and 9000), an IE with its length, or a 5GMM message. */
bool suci_parse_wrapped(bytes_t bytes, struct suci *suci, struct vusim_error *err);
/* Any form as text, alone or within a line of a log. */
bool suci_parse_text(const char *text, struct suci *suci, struct vusim_error *err);

/* Whether the scheme output has the shape that its scheme gives. */
bool suci_check(const struct suci *suci, struct vusim_error *err);
#define SUCI_NOT_COMPRESSED                                                                        \
    "the ephemeral key is not compressed, as profile B needs it (TS 33.501 C.3.4.2)"
bool suci_key_is_uncompressed(const struct suci *suci);
/* What a core may refuse although it can be revealed, or NULL. */
const char *suci_warning(const struct suci *suci);

/* Whether a NAI's realm leaves it open if the MNC has two digits or three. */
bool suci_mnc_is_padded(const struct suci *suci);
/* Of such a SUCI: 2 or 3, whichever gives a 15-digit IMSI with this MSIN, and 2 if neither. */
size_t suci_likely_mnc_length(size_t msin_digits);
void plmn_unpad(struct plmn *plmn, size_t mnc_length);

/* The parts of a profile A or B output. False for another scheme, or an output too short. */
struct ecies_parts {
    bytes_t ephemeral_key, ciphertext, mac;
};

bool suci_ecies_parts(const struct suci *suci, struct ecies_parts *parts);

/* "suci-0-001-01-0-1-30-…" (TS 29.503 annex C); "imsi-…", "nai-…", "gli-…" or "gci-…" (TS 29.571
 * 5.3.2). Both are printable. */
void suci_put_string(struct writer *w, const struct suci *suci);
void supi_put_string(struct writer *w, const struct supi *supi);

enum suci_form {
    FORM_STRING,
    FORM_NAI,
    FORM_NAS, /* in hex */
};

/* As printable text that suci_parse_text() takes back. */
void suci_put_form(struct writer *w, const struct suci *suci, enum suci_form form);
/* The last field of the string form: hex, or under the null scheme the MSIN or the username. */
void suci_put_output(struct writer *w, const struct suci *suci);

/* The fields on one printable line: "IMSI, home network 246/081, routing indicator 17, …". */
void suci_put_summary(struct writer *w, const struct suci *suci);
/* "null scheme", "profile A", "profile B", "reserved scheme" or "operator's scheme". */
const char *scheme_name(uint8_t scheme);
/* "IMSI", "NSI", "GLI" or "GCI". */
const char *supi_type_name(enum supi_type type);

#endif
