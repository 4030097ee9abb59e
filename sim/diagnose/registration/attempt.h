/* One terminal's attempt to register or attach, from its request to its end. */
#ifndef SIM_DIAGNOSE_REGISTRATION_ATTEMPT_H
#define SIM_DIAGNOSE_REGISTRATION_ATTEMPT_H

#include "sim/codec/nas/security.h"
#include "sim/diagnose/registration/findings.h"

enum {
    ATTEMPT_MESSAGES_MAX = 64, /* that are listed; all count */
    ATTEMPTS_WAITING_MAX = 4096,
};

enum ending {
    ENDING_ACCEPTED,
    ENDING_REJECTED,
    ENDING_INCOMPLETE,
    ENDING_COUNT,
};

/* "accepted", "rejected", "incomplete" */
const char *ending_name(enum ending ending);

struct listed_message {
    size_t frame;
    enum nas_type type;
    enum nas_direction direction;
    enum nas_integrity integrity;
    uint8_t cause;
    bool deciphered;
};

struct attempt_finding {
    struct attempt_finding *next;
    enum attempt_finding_id id;
    char message[];
};

/* Its texts are printable, and hold no key. */
struct attempt {
    const char *file;
    bool from_log; /* its frames are lines */
    enum nas_system system;
    size_t first, last;
    char *suci, *supi; /* NULL where unknown */
    enum ending ending;
    uint8_t cause; /* of the reject; 0 for none */
    bool has_algorithms;
    uint8_t algorithms;
    struct attempt_finding *findings; /* the gravest first */
    struct listed_message *messages;
    size_t message_count;

    bool challenged;       /* so the network has found the subscriber */
    bool absent_from_core; /* --core was given, and lacks the SUPI */
    char *reveal_failure;  /* why the SUCI's SUPI is unknown */
    enum attempt_finding_id reveal_finding;
    bool closed, starved;
    struct attempt *next;
};

void attempt_free(struct attempt *attempt);
/* Replaces one of its texts with a copy. */
void attempt_set_text(struct attempt *attempt, char **field, const char *text);
/* Each id is told once. */
void attempt_tell(struct attempt *attempt, enum attempt_finding_id id, const char *format, ...)
    PRINTF_LIKE(3, 4);
bool attempt_has(const struct attempt *attempt, enum attempt_finding_id id);
bool attempt_has_mistake(const struct attempt *attempt);
void attempt_list(struct attempt *attempt, const struct listed_message *message);

/* "frame" or "line" */
static inline const char *attempt_unit(const struct attempt *attempt)
{
    return attempt->from_log ? "line" : "frame";
}

/* Puts "cause 7 (5GS services not allowed). The network gives …" */
void put_cause(struct writer *w, enum nas_system system, uint8_t cause);
/* Ends it by a reject message of this name, with a cause or 0. */
void attempt_reject(struct attempt *attempt, const char *name, uint8_t cause);

/* Takes over the attempt. */
typedef void attempt_sink(void *context, struct attempt *attempt);

/* Hands attempts on in the order in which they began. One that stays open while
 * ATTEMPTS_WAITING_MAX later ones end no longer holds them up. */
struct attempts {
    attempt_sink *sink;
    void *context;
    struct attempt *head, *tail;
    size_t waiting;
    bool starved; /* memory ran out, so what was handed on is not whole */
};

/* NULL if memory ran out. */
struct attempt *attempts_begin(struct attempts *attempts, const char *file, enum nas_system system,
                               size_t frame);
/* The attempt is no longer the caller's. */
void attempts_close(struct attempts *attempts, struct attempt *attempt);

#endif
