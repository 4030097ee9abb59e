/* The reference terminal's dealings with its USIM, all of them APDUs. Where the card can be reached
 * and is of no use, the error's status is VUSIM_FAILED. */
#ifndef SIM_LAB_TERMINAL_ACCESS_H
#define SIM_LAB_TERMINAL_ACCESS_H

#include "applet/usim/suci.h"
#include "crypto/kdf.h"
#include "sim/codec/nas/identity.h"
#include "sim/lab/terminal/faults.h"
#include "sim/transport/uicc.h"

enum usim_file {
    USIM_AD,
    USIM_UST,
    USIM_IMSI,
    USIM_SUPI_NAI,
    USIM_LOCI,
    USIM_ROUTING,
    USIM_CALC_INFO,
    USIM_NID,
    USIM_CONTEXT,
    USIM_AUTH_KEYS,
    USIM_NSWO_CONF,
    USIM_FILE_COUNT,
};

enum {
    USIM_FILE_MAX = 4096
};

/* Fill in the first three, and leave the rest zero. It holds keys, so wipe it afterwards. */
struct usim_access {
    struct link *link;
    const char *pin; /* may be NULL; it is tried once at most */
    fault_set faults;

    struct {
        uint8_t data[USIM_FILE_MAX];
        size_t len; /* 0 if it was not read */
    } files[USIM_FILE_COUNT];
};

/* TS 24.501 5.1.3.2.2, coded as in EF.5GS3GPPLOCI. */
enum update_status {
    STATUS_UPDATED,
    STATUS_NOT_UPDATED,
    STATUS_ROAMING_NOT_ALLOWED,
};

/* The 5GMM parameters that outlast a power cycle (TS 24.501 annex C). */
struct location {
    bool has_guti, has_tai;
    struct guti guti;
    struct tai tai;
    enum update_status status;
};

/* A native security context, as it outlasts a power cycle. All zero is none. */
struct stored_context {
    bool is_valid;
    uint8_t key_set, algorithms, k_amf[KDF_KEY_LEN];
    uint32_t next_count[2]; /* as in struct nas_security */
};

/* Resets the card, and reads what identification needs (TS 31.102 5.1.1.2). */
bool access_initialise(struct usim_access *usim, struct vusim_error *err);
/* The reading alone, of all the files or of one. `path` starts with 3F00, and may be of a file
 * that the terminal has no use for. */
bool access_read_all(struct usim_access *usim, struct vusim_error *err);
bool access_read_again(struct usim_access *usim, bytes_t path, struct vusim_error *err);
bool access_terminate(struct usim_access *usim, struct vusim_error *err);

/* What was read. */
struct suci_files access_suci_files(const struct usim_access *usim);
bool access_calculates_suci(const struct usim_access *usim);
/* False if the USIM has no file for it, as is access_context(). */
bool access_location(const struct usim_access *usim, struct location *location);
bool access_store_location(struct usim_access *usim, const struct location *location,
                           struct vusim_error *err);

bool access_context(const struct usim_access *usim, struct stored_context *context);
bool access_store_context(struct usim_access *usim, const struct stored_context *context,
                          struct vusim_error *err);
/* Does nothing where the USIM has no file for them. */
bool access_store_keys(struct usim_access *usim, const uint8_t k_ausf[KDF_KEY_LEN],
                       const uint8_t k_seaf[KDF_KEY_LEN], struct vusim_error *err);
bool access_takes_downloads(const struct usim_access *usim);
bool access_allows_nswo(const struct usim_access *usim);

/* Appends the 5GS mobile identity that GET IDENTITY gives. */
bool access_get_suci(struct usim_access *usim, enum identity_context context,
                     struct writer *identity, struct vusim_error *err);

/* Sets `keys` if the USIM accepts the challenge, or `auts` if it wants another SQN; the other, or
 * both after a wrong MAC, stay empty. */
bool access_authenticate(struct usim_access *usim, bytes_t rand, bytes_t autn,
                         struct aka_keys *keys, struct writer *auts, struct vusim_error *err);

#endif
