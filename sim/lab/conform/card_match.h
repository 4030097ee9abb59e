/* Whether the card in the evidence is the one that the case prescribes. */
#ifndef SIM_LAB_CONFORM_CARD_MATCH_H
#define SIM_LAB_CONFORM_CARD_MATCH_H

#include "sim/lab/conform/result.h"

struct card_match {
    bool seen;                           /* it gave out something that identifies it */
    uint64_t changes;                    /* a bit for each action whose change was seen */
    const struct catalog_entry *differs; /* the first file that was not as prescribed, or NULL */
    bool forgot; /* that file was as prescribed again, after the terminal had changed it */
};

/* Only what bears on identification is compared, so a programmed physical card can match too. */
struct card_match card_match(const struct result *result, const struct fs *prescribed);

#endif
