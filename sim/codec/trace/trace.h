/* Follows an APDU exchange from the wire alone, and says what each step means. */
#ifndef SIM_CODEC_TRACE_TRACE_H
#define SIM_CODEC_TRACE_TRACE_H

#include "fs/catalog.h"
#include "sim/codec/exchange.h"
#include "sim/codec/trace/describe.h"
#include "sim/codec/trace/place.h"

struct trace_step {
    const char *command_text;  /* "READ BINARY EF.IMSI": one printable line */
    const char *response_text; /* "OK: IMSI 001010123456789": printable, and may be several */
    bool complete;             /* this exchange ended a command, which is in `whole` */
    struct traced_command whole;
};

struct trace;

/* One for each card. It starts as after a reset. */
struct trace *trace_new(void);
void trace_free(struct trace *trace);
/* The result lasts until the next call. Its texts repeat no PIN or key. */
const struct trace_step *trace_follow(struct trace *trace, const struct exchange *exchange);
/* The ADF that is active on a channel; NULL if there is none, or an unknown one. */
const struct catalog_entry *trace_application(const struct trace *trace, uint8_t channel);
/* Where the basic channel stands. */
const struct place *trace_place(const struct trace *trace);

#endif
