/* What the parts of a check have in common. */
#ifndef SIM_DIAGNOSE_CHECK_CONTEXT_H
#define SIM_DIAGNOSE_CHECK_CONTEXT_H

#include "applet/usim/suci.h"
#include "fs/catalog.h"
#include "sim/codec/keys/keyring.h"
#include "sim/diagnose/check/read_card.h"
#include "sim/diagnose/check/report.h"

/* Curve arithmetic is slow, and the cards of a list have the same few keys. */
struct key_verdict {
    enum ecies_profile profile;
    uint8_t key[ECIES_PUBLIC_KEY_MAX];
    size_t len;
    enum ecies_status status;
    const struct home_key *core_key;
    bool paired; /* with that */
};

struct check_context {
    struct report *report;
    const struct keyring *core_keys;    /* may be NULL */
    const struct card_reading *reading; /* NULL for a card at rest */
    struct key_verdict verdicts[4 * CALC_INFO_ENTRIES_MAX];
    size_t verdicts_made;
    const struct home_key *core_key;   /* the one of `core_keys` that is being compared, or NULL */
    const struct home_key *halved;     /* the one of `core_halves` */
    char core_halves[REPORT_TEXT_MAX]; /* its public keys in words, once they are known */

    const struct fs *fs;
    const struct card_gaps *gaps;
    struct suci_files files;
};

static inline bool has_service(const struct check_context *ctx, unsigned service)
{
    return ef_ust_has(ctx->files.ust, service);
}

/* Whether nothing can be said of a file: it was not read, or its source may have left it out. */
bool is_unknown(const struct check_context *ctx, enum directory parent, uint16_t fid);
/* The same for a file that every terminal reads, with a finding if so. */
bool report_if_unknown(struct check_context *ctx, enum directory parent, uint16_t fid);
/* Why a file is of no use ("is missing", "is deactivated", "is blank"), or NULL. */
const char *file_lack(const struct file *file);

#endif
