/* A script's dialogue with a card: sends commands, follows them, and reports each exchange. */
#ifndef SIM_SCRIPT_SESSION_H
#define SIM_SCRIPT_SESSION_H

#include "fs/fcp.h"
#include "sim/codec/trace/trace.h"
#include "sim/script/parser.h"
#include "sim/script/route.h"
#include "sim/script/transcript.h"

enum {
    SESSION_DATA_MAX = 66 * 1024, /* in answer to one statement */
    SESSION_ROUNDS_MAX = 1024,    /* exchanges in following one command */
};

struct session_options {
    struct transcript_options transcript;
    bool raw;        /* follow no 61xx or 6Cxx */
    bool keep_going; /* after whatever would stop a script */
    bool strict;     /* any unexpected refusal is a failure */
};

/* A command's exchanges, once followed, for a next line that asks for them itself. */
struct followed {
    uint8_t repeat[APDU_COMMAND_MAX]; /* the command as it was sent again after 6Cxx */
    size_t repeat_len;                /* 0 if it was not */
    size_t repeat_data_len;
    sw_t repeat_sw;
    uint8_t channel;
    size_t served, len; /* of `data`: all that came after the first exchange */
    sw_t sw;
    uint8_t data[SESSION_DATA_MAX];
    char meaning[DESCRIPTION_MAX];
};

struct session {
    struct link *link; /* not owned */
    struct session_options options;
    struct trace *trace;
    struct transcript transcript;
    size_t failures;
    bool knows_place; /* the trace has seen a selection or a reset */
    bool unattended;  /* other programs have had the card since the last command */
    bool is_pysims;   /* a select looks for a name where the card is */

    /* What files_select() last selected, for as long as nothing else has been. */
    struct {
        struct route route;
        uint8_t fcp[FCP_MAX];
        size_t fcp_len; /* 0: nothing */
    } selection;
    struct {
        uint8_t command[APDU_DATA_MAX], menu[APDU_DATA_MAX]; /* as they were fetched */
        size_t command_len, menu_len; /* the first is 0 once the command is answered */
        bool is_gsm;
    } toolkit;

    /* Of the statement in progress. */
    struct outcome outcome;
    struct writer data;
    const struct catalog_entry *file;
    bool selected, presented_key; /* what its last command tried */
    struct followed followed;
    uint8_t data_buffer[SESSION_DATA_MAX];
    char name[256];
    char meaning[DESCRIPTION_MAX];
};

struct session *session_new(struct link *link, const struct session_options *options,
                            struct vusim_error *err);
void session_free(struct session *session);

/* What a statement's follower is, in so far as it is known. */
struct lookahead {
    bool known;
    bytes_t command; /* empty unless it is an APDU */
};

/* Empties `data` and `outcome`. `script` is NULL at a prompt. */
void session_begin_statement(struct session *session, const char *script,
                             const struct statement *statement);

/* session_command() sends one command and follows it unless `policy`, which may be
 * NULL, says otherwise. The data is appended to `data`, and the rest is in `outcome`. */
struct follow_policy {
    const char *expectation;
    struct lookahead next;
};

bool session_command(struct session *session, bytes_t command, const struct follow_policy *policy,
                     struct vusim_error *err);
/* The same for a command that a statement in words builds, as link_put_command() has it. It takes
 * the statement's name over from the command before. */
bool session_send(struct session *session, uint32_t header, bytes_t data, size_t le,
                  const struct follow_policy *policy, struct vusim_error *err);
/* The data is the ATR. */
bool session_reset(struct session *session, struct vusim_error *err);
/* Whether the last answer was 9000 or 91xx. */
bool session_succeeded(const struct session *session);

#endif
