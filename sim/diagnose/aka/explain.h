/* Why a card refused an AUTN. */
#ifndef SIM_DIAGNOSE_AKA_EXPLAIN_H
#define SIM_DIAGNOSE_AKA_EXPLAIN_H

#include "sim/diagnose/aka/match.h"
#include "sim/diagnose/aka/response.h"
#include "sim/diagnose/aka/subscriber.h"

enum {
    AKA_FINDINGS_MAX = 12
};

struct aka_finding {
    const char *code;  /* for programs; docs/authentication.md lists them */
    bool problem;      /* it makes authentication fail; otherwise a remark */
    char message[400]; /* free of keys */
};

/* The caller wipes it. */
struct explanation {
    struct match autn, auts;
    bool has_next_sqn;
    uint64_t next_sqn; /* that the card accepts */
    struct aka_finding findings[AKA_FINDINGS_MAX];
    size_t count;
};

/* Either of `autn` and `auts` may be empty. An AUTS outranks what `subscriber` knows of SQNs. */
void aka_explain(const struct subscriber *subscriber, const uint8_t rand[AKA_RAND_LEN],
                 bytes_t autn, bytes_t auts, struct explanation *explanation);
void explanation_add_response(struct explanation *explanation,
                              const struct response_verdict *verdict);
bool explanation_has_problem(const struct explanation *explanation);

/* One line, free of keys, on why the card with these files refuses the challenge, and what to
 * change. */
void aka_put_hint(struct writer *w, const struct fs *fs, const uint8_t rand[AKA_RAND_LEN],
                  bytes_t autn);

#endif
