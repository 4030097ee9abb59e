/* A card: APDUs in, responses out. It does no I/O, and has no state outside this object. One
 * thread at a time may use a card. */
#ifndef APPLET_RUNTIME_CARD_H
#define APPLET_RUNTIME_CARD_H

#include "apdu/apdu.h"
#include "applet/runtime/host.h"
#include "base/writer.h"

enum {
    CARD_EXTRA_APPLETS_MAX = 16,
};

struct card;

/* Takes over `fs`, leaving it empty even on failure, and installs the applets. On NULL, `problem`
 * says why and `culprit` is the applet at fault, if one is. */
struct card *card_new(struct fs *fs, const struct card_host *host, const char **problem,
                      const struct vusim_applet **culprit);
void card_free(struct card *card);

/* As at power-on: forgets selections, verified PINs and transient memory. */
void card_reset(struct card *card);
/* The ATR of a card with these files: VAULT_ATR, or the usual one. */
bytes_t card_atr(const struct fs *fs);

/* One T=0 exchange; returns the status word. It writes up to APDU_DATA_MAX bytes of response data,
 * or for an extended Le as many as `data` has room for. */
sw_t card_process(struct card *card, bytes_t command, struct writer *data);

/* Why the last command was refused, or fell back to the null scheme, where there is more to say
 * than its status word; else NULL. It never holds a secret. */
const char *card_reason(const struct card *card);

const struct fs *card_fs(const struct card *card);

#endif
