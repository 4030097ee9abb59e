/* The terminals of a capture: each one's connection while it has one, and what outlasts that. */
#ifndef SIM_DIAGNOSE_REGISTRATION_TERMINALS_H
#define SIM_DIAGNOSE_REGISTRATION_TERMINALS_H

#include "sim/codec/ngap/message.h"
#include "sim/diagnose/registration/security_mode.h"

enum {
    /* Of each, at once; one more forgets the one that has been silent longest. */
    CONNECTIONS_MAX = 200000,
    REGISTERED_MAX = 200000,
};

struct age_link {
    struct age_link *older, *newer;
};

/* A terminal as the network remembers it. It lasts while it has a connection or a GUTI. */
struct watched_terminal {
    struct age_link age; /* among those with a GUTI */
    uint32_t connections;
    enum nas_system system;
    char *supi; /* may be NULL */
    struct plmn home;
    /* The new one, and the one before it; the first octet of one that it lacks is 0. */
    uint8_t gutis[2][sizeof(struct guti)];
    struct watched_security security;
};

/* What goes on between a challenge and the answer to the security mode command. */
struct handshake {
    struct challenge challenge;
    bool has_new_keys;
    char faults[400]; /* of the last security mode command */
    char name[SPELLING_SIZE];
    enum nas_integrity integrity;
};

/* One terminal's signalling with the core, from its first message to its release. */
struct connection {
    struct age_link age;
    uint64_t serial;
    uint32_t association;
    enum nas_system system;
    struct ngap_ue_ids ids;
    bool start_seen, has_tai, non_3gpp;
    struct tai tai;
    struct watched_terminal *terminal;
    struct attempt *attempt;     /* the one under way, or NULL */
    struct handshake *handshake; /* may be NULL */
    uint8_t capability[8];       /* as the request had it */
    uint8_t capability_len;
};

/* All zero is empty. */
struct terminals {
    struct map by_ran_id, by_core_id, by_s_tmsi, by_supi;
    struct age_link connections, registered;
    size_t connection_count, registered_count;
    uint64_t serial;
    size_t forgotten;
    bool starved;
};

/* Once every connection is closed. */
void terminals_free(struct terminals *terminals);

/* By the base station's id, or without that by the core's; NULL if there is none. */
struct connection *connection_find(struct terminals *terminals, uint32_t association,
                                   enum nas_system system, struct ngap_ue_ids ids);
/* On any association, as a handover needs it. */
struct connection *connection_of_core_id(const struct terminals *terminals, enum nas_system system,
                                         uint64_t id);
/* With a terminal of which nothing is known; NULL if memory ran out. */
struct connection *connection_open(struct terminals *terminals, uint32_t association,
                                   enum nas_system system);
/* Learns the ids that are not NGAP_NO_ID, and counts as a sign of life. */
void connection_note_ids(struct terminals *terminals, struct connection *connection,
                         struct ngap_ue_ids ids);
/* From the longest silent on; `after` is NULL at first. */
struct connection *connection_next(const struct terminals *terminals,
                                   const struct connection *after);
/* Its attempt must have been closed. */
void connection_close(struct terminals *terminals, struct connection *connection);
/* NULL if memory ran out. */
struct handshake *connection_handshake(struct terminals *terminals, struct connection *connection);
void connection_end_handshake(struct connection *connection);
/* Makes it the connection of `terminal`, or for NULL of one of which nothing is known. */
void connection_adopt(struct terminals *terminals, struct connection *connection,
                      struct watched_terminal *terminal);

/* `identity` is a GUTI or an S-TMSI. Each is NULL if no terminal has it. */
struct watched_terminal *terminal_of_identity(const struct terminals *terminals,
                                              enum nas_system system, bytes_t identity);
struct watched_terminal *terminal_of_s_tmsi(const struct terminals *terminals,
                                            enum nas_system system, uint64_t s_tmsi);
void terminal_set_supi(struct terminals *terminals, struct watched_terminal *terminal,
                       const char *supi);
/* For a terminal that has a connection. Any identity but a GUTI is passed over. */
void terminal_assign_guti(struct terminals *terminals, struct watched_terminal *terminal,
                          bytes_t identity);

#endif
