/* What was seen on the two wires, card to terminal and terminal to network. A verdict rests on
 * this alone. It holds no PIN, and session keys only as a command's `challenge`. */
#ifndef SIM_LAB_CONFORM_EVIDENCE_H
#define SIM_LAB_CONFORM_EVIDENCE_H

#include <pthread.h>

#include "crypto/aka.h"
#include "sim/codec/capture/reader.h"
#include "sim/codec/nas/identity.h"
#include "sim/codec/nas/nas.h"
#include "sim/codec/trace/trace.h"
#include "sim/transport/uicc.h"

enum {
    EVIDENCE_EVENTS_MAX = 200000,
    EVIDENCE_MESSAGES_MAX = 5000,
};

#define NO_EVENT SIZE_MAX
/* In a capture of several cases, this and a case's name comment on the first packet of each. */
#define CASE_MARK "vusim case "

enum event_kind {
    EVENT_RESET,
    EVENT_COMMAND, /* a whole one, with its 61xx and 6Cxx */
    EVENT_UPLINK,
    EVENT_DOWNLINK,
    EVENT_EAP, /* a packet over a WLAN */
};

/* An AUTHENTICATE. The card gave keys, or AUTS, or neither. */
struct card_challenge {
    uint8_t rand[AKA_RAND_LEN];
    struct aka_value autn, auts;
    struct aka_keys keys;
};

struct event {
    enum event_kind kind;
    /* A NAS message, the response to READ BINARY or GET IDENTITY, or what was written to a file
     * of identities or keys. The bytes of a key are 00, unless they are FF. */
    bytes_t data;
    size_t read_len;                  /* also of a secret file, which leaves no `data` */
    struct card_challenge *challenge; /* may be NULL */
    bool joins_captures;              /* the reset with which a further capture starts */
    uint8_t ins, p1, p2;
    sw_t sw;
    const struct catalog_entry *file; /* may be NULL */
    const char *command_text, *response_text;
    void *storage;
    uint64_t time_us; /* from a capture */
    bool has_cell;    /* N2 said where the terminal was */
    struct tai cell;
};

/* All zero is empty. */
struct evidence {
    struct event *events;
    size_t count, capacity, message_count;
    bool messages_apart;         /* they follow the commands, whenever they were sent */
    bool from_n2;                /* so all that the terminal sent is there, if only as ciphertext */
    bool lacks_signalling;       /* but for what that capture lost */
    bool merged, order_in_doubt; /* two captures, by their clocks; which nothing shows to agree */
    bool other_cases;            /* a capture had parts that are marked as another case's */
    struct trace *trace;
    pthread_mutex_t *lock;  /* that evidence_observe() takes; may be NULL */
    char pending_text[256]; /* of the command that is under way */
    bool incomplete;        /* there was no room for a command */
};

void evidence_free(struct evidence *evidence);

bool evidence_add_exchange(struct evidence *evidence, const struct exchange *exchange,
                           struct vusim_error *err);
/* The message's type tells its direction. */
bool evidence_add_message(struct evidence *evidence, bytes_t message, struct vusim_error *err);
bool evidence_add_eap(struct evidence *evidence, bytes_t packet, struct vusim_error *err);
void evidence_drop_messages(struct evidence *evidence);
/* Puts messages that are apart among the commands, if their times allow it. */
bool evidence_merge_by_time(struct evidence *evidence, bool clocks_agree, struct vusim_error *err);
/* Adds every exchange of `link` from now on. */
void evidence_observe(struct evidence *evidence, struct link *link);

/* The context of evidence_take(). */
struct evidence_filter {
    struct evidence *evidence;
    const char *case_id;
    bool started, passing_over;
    uint32_t card;
};

/* A captured_sink, for one file: takes what is not marked as another case's, and no NAS if the
 * evidence has `messages_apart`. A file starts with the card switched off, and is of one card. */
bool evidence_take(void *context, const struct captured *item, struct vusim_error *err);

static inline bool event_is_message(const struct event *event)
{
    return event->kind == EVENT_UPLINK || event->kind == EVENT_DOWNLINK;
}

/* Whether it is a command with this instruction that took effect. */
static inline bool event_did(const struct event *event, enum instruction ins)
{
    return event->kind == EVENT_COMMAND && event->ins == ins && sw_completed(event->sw);
}

static inline bool event_asks_for_suci(const struct event *event)
{
    return event->kind == EVENT_COMMAND && event->ins == INS_GET_IDENTITY &&
           event->p2 == IDENTITY_SUCI;
}

static inline bool event_is_about(const struct event *event, enum directory parent, uint16_t fid)
{
    return event->file && event->file->parent == parent && event->file->fid == fid;
}

/* Of READ BINARY and UPDATE BINARY (TS 102 221 11.1.3). */
static inline size_t event_offset(const struct event *event)
{
    return event->p1 & 0x80 ? event->p2 : (size_t)event->p1 << 8 | event->p2;
}

#endif
