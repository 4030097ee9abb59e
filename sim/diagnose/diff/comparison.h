/* Two cards being compared, and where their differences go. */
#ifndef SIM_DIAGNOSE_DIFF_COMPARISON_H
#define SIM_DIAGNOSE_DIFF_COMPARISON_H

#include "fs/catalog.h"
#include "sim/cards/stream.h"

enum {
    NAME_MAX_LEN = 48 /* of a setting */
};

enum side {
    SIDE_A,
    SIDE_B,
    SIDE_COUNT,
};

/* What only one side gives, or neither. */
enum omission {
    OMITTED_ICCID,
    OMITTED_K,
    OMITTED_OPC,
    OMITTED_SQN,
    OMITTED_PINS,
    OMITTED_HOME_KEYS,
    OMITTED_OTA,
    OMITTED_FILES,
    OMITTED_SOME_FILES,
    OMISSION_COUNT,
};

struct difference {
    const struct fs *card;          /* that names the subscriber */
    const char *what;               /* a setting or a path; NULL for a card without a partner */
    const char *values[SIDE_COUNT]; /* both NULL for a secret */
    const char *remark;             /* may be NULL */
    enum side side;                 /* of a card without a partner */
};

struct comparison {
    void (*report)(void *context, const struct difference *difference);
    void *context;
    bool is_store[SIDE_COUNT];
    bytes_t usual_iccid;                       /* the default card's EF.ICCID */
    const struct card_data *cards[SIDE_COUNT]; /* the pair at hand */
    bool differs;                              /* it does */
    unsigned reported;                         /* in these settings, by enum gap */
    bool omitted[OMISSION_COUNT];              /* from any pair so far */
    uint64_t pairs, different, lone[SIDE_COUNT];
};

static inline void report_difference(struct comparison *c, struct difference difference)
{
    difference.card = &c->cards[SIDE_A]->fs;
    c->differs = true;
    c->report(c->context, &difference);
}

static inline bool both_give(const struct comparison *c, enum gap value)
{
    return !gaps_lack(&c->cards[SIDE_A]->gaps, value) && !gaps_lack(&c->cards[SIDE_B]->gaps, value);
}

static inline bool both_are_cards(const struct comparison *c)
{
    return !c->cards[SIDE_A]->gaps.is_subscriber && !c->cards[SIDE_B]->gaps.is_subscriber;
}

/* Each reports the two values if they differ. */
void compare_secret(struct comparison *c, const char *name, bytes_t a, bytes_t b);
void compare_text(struct comparison *c, const char *name, const char *a, const char *b);
void compare_number(struct comparison *c, const char *name, uint64_t a, uint64_t b);

void compare_settings(struct comparison *c); /* settings.c */
void compare_secrets(struct comparison *c);  /* secrets.c */
void compare_ota(struct comparison *c);      /* ota.c */
void compare_files(struct comparison *c);    /* files.c */

/* Whether compare_settings() has dealt with all that the file says. */
bool is_a_setting(const struct comparison *c, enum directory parent, uint16_t fid);

#endif
