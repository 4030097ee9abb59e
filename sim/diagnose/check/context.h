/* What the parts of a check have in common. */
#ifndef SIM_DIAGNOSE_CHECK_CONTEXT_H
#define SIM_DIAGNOSE_CHECK_CONTEXT_H

#include "applet/usim/suci.h"
#include "fs/catalog.h"
#include "sim/diagnose/check/check.h"

/* What a card in a reader showed, beside the files that could be copied from it. */
struct card_reading {
    bool locked;                           /* by PIN1, so that next to nothing could be read */
    const struct catalog_entry *hidden[8]; /* files that are there, but would not be read */
    size_t hidden_count;
    bool asked;       /* GET IDENTITY */
    sw_t identity_sw; /* its status */
    bool has_suci;
    struct suci suci;
};

/* Curve arithmetic is slow, and the cards of a list have the same few keys. */
struct key_verdict {
    enum ecies_profile profile;
    uint8_t key[ECIES_PUBLIC_KEY_MAX];
    size_t len;
    enum ecies_status status;
    bool paired; /* with the core's key */
};

struct check_context {
    struct report *report;
    const struct home_key *core_key;    /* may be NULL */
    const struct card_reading *reading; /* NULL for a card at rest */
    struct key_verdict verdicts[CALC_INFO_ENTRIES_MAX];
    size_t verdicts_made;
    char core_halves[REPORT_TEXT_MAX]; /* its public keys in words, once they are known */

    const struct fs *fs;
    struct suci_files files;
};

static inline bool has_service(const struct check_context *ctx, unsigned service)
{
    return ef_ust_has(ctx->files.ust, service);
}

bool is_hidden(const struct check_context *ctx, enum directory parent, uint16_t fid);
/* Why a file is of no use ("is missing", "is deactivated", "is blank"), or NULL. */
const char *file_lack(const struct file *file);

/* contents.c */
void inspect_identity(struct check_context *ctx);
void inspect_service_files(struct check_context *ctx);
void inspect_codes(struct check_context *ctx);
void inspect_credentials(struct check_context *ctx);

/* privacy.c: the services, the routing indicator, where the keys are, and the SUCI that results. */
void inspect_privacy(struct check_context *ctx);

/* home_keys.c */
void inspect_schemes(struct check_context *ctx, const char *file, const struct calc_info *info);
struct key_verdict judge_key(struct check_context *ctx, enum ecies_profile profile, bytes_t key);
/* Completes the outcome with what the core's key makes of it. */
void compare_core_key(struct check_context *ctx, const struct calc_info *info,
                      struct outcome *outcome);

/* read_card.c: copies what it can into an empty `fs`, which the caller frees. */
bool read_card(struct link *link, const char *pin, struct fs *fs, struct card_reading *reading,
               struct vusim_error *err);

#endif
