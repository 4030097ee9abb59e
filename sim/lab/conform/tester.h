/* What a tester does to the card: between two sessions by APDUs, as with a card programmer, and
 * within one over the air. */
#ifndef SIM_LAB_CONFORM_TESTER_H
#define SIM_LAB_CONFORM_TESTER_H

#include "applet/ota/settings.h"
#include "fs/pin.h"
#include "sim/lab/conform/case.h"
#include "sim/transport/link.h"

enum {
    TESTER_FILE_MAX = 128
};

/* It holds keys, so wipe it afterwards. */
struct tester {
    struct pin adm, pin;
    /* As the card came; of length 0 where it has no such file. */
    uint8_t location[TESTER_FILE_MAX], context[TESTER_FILE_MAX];
    size_t location_len, context_len;
    bool has_ota;
    struct ota_keys ota_keys;
    uint32_t tar;
};

void tester_learn(struct tester *tester, const struct fs *card);
/* What the card held for the SUPI before goes too, since no terminal could tell whose it is. */
bool tester_set_supi(const struct tester *tester, struct link *card, const struct action *action,
                     struct vusim_error *err);
/* Appends the short messages with which the home network makes an action's change over the air,
 * under the card's first key set and target. */
bool tester_put_update(struct tester *tester, const struct action *action, struct writer *messages,
                       struct vusim_error *err);

#endif
