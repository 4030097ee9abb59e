/* Searches the usual mistakes for the one under which an AUTN or AUTS verifies. */
#ifndef SIM_DIAGNOSE_AKA_MATCH_H
#define SIM_DIAGNOSE_AKA_MATCH_H

#include "crypto/aka.h"

enum token_kind {
    TOKEN_AUTN,
    TOKEN_AUTS,
};

struct token {
    enum token_kind kind;
    const uint8_t *rand;
    bytes_t value;
};

/* How the other side took the values that we hold. */
enum reading {
    READ_AS_GIVEN,
    READ_OP_AS_OPC,
    READ_OPC_AS_OP,
    READ_K_SWAPPED, /* with OP or OPc */
    READ_ZERO_OP,
    READ_ZERO_OPC,
    READ_RAND_SWAPPED, /* with AUTN */
    READING_COUNT,
};

/* The caller wipes it. */
struct match {
    bool found;
    bool exact; /* it verifies as things are */
    enum reading reading;
    bool other_parameters;    /* the algorithm's sizes or constants are not ours */
    struct aka_params params; /* those that it verifies under */
    uint64_t sqn;             /* SQN_MS, of an AUTS */
    uint16_t amf;             /* this and the keys are an AUTN's */
    struct aka_keys keys;
};

void match_token(const struct aka_params *ours, struct token token, struct match *match);

#endif
