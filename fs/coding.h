/* The codings of small EFs (TS 31.102 4.2, 4.4.11). Digits are C strings; an encoder needs them
 * to be digits, and a decoder is false on anything that is not the coding. */
#ifndef FS_CODING_H
#define FS_CODING_H

#include "base/writer.h"

enum {
    IMSI_DIGITS_MIN = 6,
    IMSI_DIGITS_MAX = 15,
    ICCID_DIGITS_MAX = 20,
    ROUTING_DIGITS_MAX = 4,
    NID_DIGITS = 11, /* the assignment mode and the value (TS 23.003 12.7.1) */
    PLMN_LEN = 3,
    NAI_MAX = 253, /* RFC 7542 2.3 */
};

enum service {
    SERVICE_GSM_ACCESS = 27,
    SERVICE_GSM_CONTEXT = 38,
    SERVICE_5GS_MOBILITY = 122,
    SERVICE_5G_KEYS = 123,
    SERVICE_IDENTIFIER_PRIVACY = 124,
    SERVICE_SUCI_BY_USIM = 125,
    SERVICE_SUPI_NAI = 130,
    SERVICE_TWO_NAS_CONTEXTS = 136,
    SERVICE_NSWO = 142,
    SERVICE_NID = 146,
};

/* As in a SUCI NAI or string (TS 23.003 2.2B). NAS swaps the last two. */
enum supi_type {
    SUPI_IMSI = 0,
    SUPI_NSI = 1,
    SUPI_GLI = 2,
    SUPI_GCI = 3,
};

struct plmn {
    char mcc[4];
    char mnc[4];
};

/* Whether `text` is from `min` to `max` decimal digits and nothing else. */
bool is_digits(const char *text, size_t min, size_t max);

/* BCD, low nibble first, filled with F to `len` bytes. `size` counts the terminator. */
void bcd_put(struct writer *w, const char *digits, size_t len);
bool bcd_decode(bytes_t bcd, char *digits, size_t size);

/* Three bytes (TS 24.008 10.5.1.3). */
void plmn_put(struct writer *w, const struct plmn *plmn);
bool plmn_decode(bytes_t coded, struct plmn *plmn);

void ef_imsi_put(struct writer *w, const char *imsi);
bool ef_imsi_decode(bytes_t content, char imsi[IMSI_DIGITS_MAX + 1]);

/* 2 or 3; 0 if EF.AD says neither. */
uint8_t ef_ad_mnc_length(bytes_t content);

/* Services count from 1; one past the end of the table is off. */
bool ef_ust_has(bytes_t content, unsigned service);

/* A file that is missing or blank gives "0" (TS 23.003 2.2B). */
void ef_routing_put(struct writer *w, const char *digits);
bool ef_routing_decode(bytes_t content, char digits[ROUTING_DIGITS_MAX + 1]);

/* The identifier of a standalone non-public network, in lower-case hex as a realm has it, from the
 * first record. A file that is missing or blank has none. */
bool ef_nid_decode(bytes_t content, char nid[NID_DIGITS + 1]);

/* `nai` is username@realm, not checked here. */
void ef_supi_nai_put(struct writer *w, enum supi_type type, bytes_t nai);
bool ef_supi_nai_decode(bytes_t content, enum supi_type *type, bytes_t *nai);

#endif
