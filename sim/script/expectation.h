/* What a script expects of an answer: "A1 ?? 01 * 9000 | 6985". An alternative ends with a status
 * word, and leaves the data unchecked if it has no more than that. */
#ifndef SIM_SCRIPT_EXPECTATION_H
#define SIM_SCRIPT_EXPECTATION_H

#include "apdu/status.h"
#include "base/writer.h"
#include "sim/support/error.h"

/* Appends a pattern, in which each byte is two of 0-9, A-F and ?, with * and | as they were. It is
 * no longer than `text`. The pattern for an ATR has no status word. */
bool expectation_parse(const char *text, bool for_atr, struct writer *pattern,
                       struct vusim_error *err);

/* The pattern "" is met by anything. */
bool expectation_met(const char *pattern, bytes_t data, sw_t sw);
bool expectation_met_by_atr(const char *pattern, bytes_t atr);
/* Whether the pattern asks to see this 61xx or 6Cxx, which is then not to be followed. */
bool expectation_awaits(const char *pattern, sw_t sw);

/* With spaces between its bytes. */
void expectation_put(struct writer *w, const char *pattern);

#endif
