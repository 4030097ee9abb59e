/* The USIM's commands (TS 31.102 7), and what the ISIM borrows of them. */
#ifndef APPLET_USIM_USIM_H
#define APPLET_USIM_USIM_H

#include "applet/runtime/runtime.h"
#include "crypto/aka.h"

/* The P2 of AUTHENTICATE (7.1.2). */
enum security_context {
    CONTEXT_GSM = 0x80,
    CONTEXT_AKA = 0x81,  /* 3G, EPS and 5G; in the ISIM, IMS AKA */
    CONTEXT_VGCS = 0x82, /* in the ISIM, HTTP digest */
    CONTEXT_GBA = 0x84,
};

sw_t usim_authenticate(struct vusim_call *call, const apdu_t *apdu);
sw_t usim_get_identity(struct vusim_call *call, const apdu_t *apdu);

/* Whether the selected USIM has the service on. */
bool usim_has(const struct vusim_call *call, unsigned service);

/* Answers RAND and AUTN with DB and RES, CK and IK, or with DC and AUTS. `keys`, which the caller
 * wipes, has a RES only in the first case. Any context but CONTEXT_AKA is refused. */
sw_t usim_answer_challenge(struct vusim_call *call, const apdu_t *apdu, struct aka_keys *keys);
/* Answers a RAND of 16 bytes for the GSM SIM, with SRES and Kc (TS 51.011 9.2.16). */
sw_t usim_answer_gsm(struct vusim_call *call, bytes_t rand);

#endif
