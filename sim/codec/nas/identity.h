/* The identities of 5GS (TS 24.501 9.11.3.4, 9.11.3.8, 9.11.3.9), kept as they are coded, and
 * those of EPS. */
#ifndef SIM_CODEC_NAS_IDENTITY_H
#define SIM_CODEC_NAS_IDENTITY_H

#include "fs/coding.h"
#include "sim/codec/network_name.h"

enum {
    EPS_IMSI_SIZE = 16,
};

enum mobile_identity {
    MOBILE_NONE = 0,
    MOBILE_SUCI = 1,
    MOBILE_GUTI = 2,
    MOBILE_IMEI = 3,
    MOBILE_S_TMSI = 4,
    MOBILE_IMEISV = 5,
};

/* The value of a 5GS mobile identity: F2, PLMN, AMF identifier and 5G-TMSI. */
struct guti {
    uint8_t coded[11];
};

/* PLMN and tracking area code. */
struct tai {
    uint8_t coded[6];
};

static inline enum mobile_identity mobile_identity_of(bytes_t identity)
{
    return identity.len > 0 ? (enum mobile_identity)(identity.data[0] & 0x07) : MOBILE_NONE;
}

static inline bool tai_equal(const struct tai *a, const struct tai *b)
{
    return bytes_equal(BYTES_OF(a->coded), BYTES_OF(b->coded));
}

/* "SUCI", "5G-GUTI", "no identity"; never NULL. */
const char *mobile_identity_name(enum mobile_identity type);

/* Each is false on anything else. */
bool guti_decode(bytes_t identity, struct guti *guti);
bool tai_decode(bytes_t coded, struct tai *tai);

/* The AMF set, AMF pointer and 5G-TMSI of a 5G-GUTI or a 5G-S-TMSI, as NGAP gives them too. */
bool s_tmsi_decode(bytes_t identity, uint64_t *s_tmsi);

/* From an EPS mobile identity (TS 24.301 9.9.3.12): a GUTI's MME code and M-TMSI, as S1AP gives
 * them too, or an IMSI's digits. An identity response codes its IMSI alike. */
bool eps_s_tmsi_decode(bytes_t identity, uint64_t *s_tmsi);
bool eps_imsi_decode(bytes_t identity, char imsi[EPS_IMSI_SIZE]);

/* "MCC/MNC/AMF identifier/5G-TMSI" and "MCC/MNC/TAC", the last parts in hex. */
bool guti_parse(const char *text, struct guti *guti);
bool tai_parse(const char *text, struct tai *tai);
void guti_put_text(struct writer *w, const struct guti *guti);
void tai_put_text(struct writer *w, const struct tai *tai);

/* A list of one TAI, and the first TAI of any list. */
void tai_list_put(struct writer *w, const struct tai *tai);
bool tai_list_first(bytes_t list, struct tai *tai);

/* The serving network name (9.12.1). */
const char *tai_network_name(const struct tai *tai, char name[NETWORK_NAME_SIZE]);

#endif
