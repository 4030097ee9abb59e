/* The UE parameters update, with which a home network sends a secured packet to the USIM
 * (TS 33.501 6.15, TS 31.111 7.1.1.1a). It is the payload of a DL NAS TRANSPORT. */
#ifndef SIM_CODEC_NAS_PARAMETERS_UPDATE_H
#define SIM_CODEC_NAS_PARAMETERS_UPDATE_H

#include "base/writer.h"
#include "crypto/kdf5g.h"

enum {
    PAYLOAD_PARAMETERS_UPDATE = 0x06 /* TS 24.501 9.11.3.40 */
};

struct parameters_update {
    uint16_t counter;
    bytes_t messages; /* SMS-DELIVER TPDUs end to end; empty if it has only other data */
};

/* It asks for no acknowledgement and no new registration. False if it does not fit. */
bool parameters_update_put(struct writer *w, const uint8_t k_ausf[KDF5G_KEY_LEN],
                           struct parameters_update update);
/* False unless it is well formed and has the right MAC. */
bool parameters_update_open(bytes_t container, const uint8_t k_ausf[KDF5G_KEY_LEN],
                            struct parameters_update *update);

#endif
