/* The SUCI (TS 23.003 2.2B): its calculation from a USIM's files, and its two codings. */
#ifndef APPLET_USIM_SUCI_H
#define APPLET_USIM_SUCI_H

#include "crypto/ecies.h"
#include "fs/calc_info.h"
#include "fs/coding.h"
#include "fs/fs.h"

enum {
    MSIN_DIGITS_MAX = 10,
    SUCI_OUTPUT_MAX = 33 + NAI_MAX + ECIES_MAC_LEN,
    SUCI_IMSI_HEADER_LEN = 8, /* what comes before the scheme output in NAS */
    SUCI_CODED_MAX = 1000,    /* room for any SUCI in any form */
};

struct supi {
    enum supi_type type;
    struct plmn plmn;        /* of an IMSI */
    char user[NAI_MAX + 1];  /* the MSIN's digits, or the username (of an NSI, in NFKC) */
    char realm[NAI_MAX + 1]; /* of a NAI */
};

struct suci {
    enum supi_type type;
    struct plmn plmn;         /* of an IMSI */
    char realm[NAI_MAX + 1];  /* of a NAI */
    char nid[NID_DIGITS + 1]; /* "" for none; only a NAI carries it, in its realm */
    char routing[ROUTING_DIGITS_MAX + 1];
    uint8_t scheme; /* 0 to 15 */
    uint8_t key_id;
    uint8_t output[SUCI_OUTPUT_MAX]; /* under the null scheme, the MSIN in BCD or the username */
    size_t output_len;
};

/* Contents of the files that a SUCI comes from; empty for one that is not there. */
struct suci_files {
    bytes_t ust, imsi, ad, supi_nai, routing, calc_info, nid;
    bool keys_deactivated; /* the card has keys of its own, and may not use them */
};

/* What the SUCI of some files will say. */
struct suci_plan {
    struct supi supi; /* with the NID in its realm */
    char nid[NID_DIGITS + 1];
    char routing[ROUTING_DIGITS_MAX + 1];
    struct scheme_choice choice; /* its key points into the files */
};

/* The active files of the USIM at `adf`. `calc_info` is DF.SAIP's with services 124 and 125 on,
 * and DF.5GS's with 124 alone. Without 124 there is neither it nor a routing indicator, and
 * without 146 no NID. */
struct suci_files suci_files_of(const struct fs *fs, file_id adf);

/* These return what is wrong, naming the file, or NULL. */
const char *supi_read(const struct suci_files *files, struct supi *supi);
const char *suci_plan(const struct suci_files *files, struct suci_plan *plan);

/* Makes the realm of a NAI carry `nid`, unless that is "". False if the result is too long. */
bool supi_add_nid(struct supi *supi, const char *nid);
/* The NID among a realm's labels, in lower case; "" if there is none. */
void realm_nid(const char *realm, char nid[NID_DIGITS + 1]);

/* `test_key` as in ecies_conceal(). The null scheme needs no `curves`. */
enum ecies_status suci_conceal(const struct suci_plan *plan, struct curves *curves,
                               bytes_t test_key, struct suci *suci);

/* The 5GS mobile identity from its octet 4 on (TS 24.501 9.11.3.4). */
void suci_put_nas(struct writer *w, const struct suci *suci);

/* Reads that of an IMSI; returns what is wrong with it, or NULL. */
const char *suci_read_imsi_based(bytes_t identity, struct suci *suci);

/* The realm that an IMSI's SUCI gets (TS 23.003 28.7.3, 28.7.12). */
enum imsi_realm {
    REALM_5GC,
    REALM_NSWO,
};

void suci_put_nai(struct writer *w, const struct suci *suci, enum imsi_realm realm);

/* Converts between a NAS SUPI format and a SUPI type, either way: GLI and GCI swap numbers. */
static inline unsigned supi_swap_format(unsigned number)
{
    return number >= SUPI_GLI ? number ^ 1U : number;
}

/* The identity's first octet: the SUPI format, and type 1 for a SUCI. */
static inline uint8_t suci_nas_header(enum supi_type type)
{
    return (uint8_t)(supi_swap_format(type) << 4 | 1);
}

#endif
