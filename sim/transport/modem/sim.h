/* A modem's hold on its card: the USIM, or the SIM of a card that knows class A0 alone. */
#ifndef SIM_TRANSPORT_MODEM_SIM_H
#define SIM_TRANSPORT_MODEM_SIM_H

#include "fs/file.h"
#include "sim/transport/link.h"

/* +CFUN (TS 27.007 8.2) */
enum modem_level {
    LEVEL_MINIMUM = 0, /* the card is off */
    LEVEL_FULL = 1,
    LEVEL_NO_RADIO = 4,
};

/* Set `link`, leave the rest zero, and start it. All of a modem's ports share it. */
struct modem_sim {
    struct link *link;
    note_sink *notes; /* is told why the card could not be reached; may be NULL */
    enum modem_level level;
    bool is_gsm;
    bool is_ready;     /* no PIN is wanted; if false, the card must be asked */
    uint32_t sessions; /* a bit for each channel that +CCHO opened */
    uint8_t aid[AID_MAX];
    size_t aid_len;
};

/* Resets the card, and selects its application. */
void sim_start(struct modem_sim *sim);

/* Below, the card's answer is returned: 9000 for 91xx, and 6F00 if it cannot be reached. */

/* `cla` is CLA_ISO or CLA_UICC, and is coded for the channel and the kind of card. */
struct sim_header {
    enum apdu_class cla;
    uint8_t channel, ins, p1, p2;
};

sw_t sim_ask(struct modem_sim *sim, struct sim_header header, bytes_t data, size_t le,
             struct writer *out);
/* Makes the USIM active on the basic channel again, if +CSIM has put another in its place. */
sw_t sim_return(struct modem_sim *sim);
/* `path` is FIDs from the MF on, where 7FFF is the channel's application. `fcp` may be NULL. */
sw_t sim_select(struct modem_sim *sim, uint8_t channel, bytes_t path, struct writer *fcp);
/* Looks in the application, the MF, and the standard DFs that have such a file. */
sw_t sim_find(struct modem_sim *sim, uint8_t channel, uint16_t fid, struct writer *fcp);
/* Finds a transparent file, and appends its first `len` bytes. */
sw_t sim_read(struct modem_sim *sim, uint16_t fid, size_t len, struct writer *content);

#endif
