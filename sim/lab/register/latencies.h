/* Percentiles of any number of durations, in constant memory, to within 2%. All zero is empty. */
#ifndef SIM_LAB_REGISTER_LATENCIES_H
#define SIM_LAB_REGISTER_LATENCIES_H

#include "base/bytes.h"

enum {
    LATENCY_STEPS = 64 /* in each doubling */
};

struct latencies {
    size_t count;
    uint64_t longest_us;
    size_t buckets[64 * LATENCY_STEPS];
};

void latencies_add(struct latencies *latencies, uint64_t microseconds);
/* In milliseconds: what `percent` of them do not exceed. */
double latencies_percentile(const struct latencies *latencies, unsigned percent);

#endif
