/* An authentication vector, with its GSM and 5G forms. */
#ifndef SIM_DIAGNOSE_AKA_VECTOR_H
#define SIM_DIAGNOSE_AKA_VECTOR_H

#include "crypto/kdf5g.h"
#include "sim/codec/network_name.h"

struct vector_input {
    uint8_t rand[AKA_RAND_LEN];
    uint64_t sqn;
    uint16_t amf;
    char network[NETWORK_NAME_MAX + 1]; /* "" leaves out the 5G values */
};

/* The caller wipes it. */
struct auth_vector {
    uint8_t autn[AKA_AUTN_MAX];
    size_t autn_len;
    struct aka_keys keys;
    uint8_t sres[AKA_SRES_LEN], kc[AKA_KC_LEN];
    uint8_t res_star[KDF5G_RES_STAR_LEN], hres_star[KDF5G_RES_STAR_LEN];
    uint8_t k_ausf[KDF5G_KEY_LEN], k_seaf[KDF5G_KEY_LEN];
};

bool vector_make(const struct aka_params *params, const struct vector_input *input,
                 struct auth_vector *vector, struct vusim_error *err);

#endif
