#include "sim/lab/register/latencies.h"

void latencies_add(struct latencies *latencies, uint64_t microseconds)
{
    size_t doublings = 0;
    while (microseconds >> doublings >= 2 * (uint64_t)LATENCY_STEPS)
        doublings++;
    latencies->buckets[doublings * LATENCY_STEPS + (microseconds >> doublings)]++;
    latencies->count++;
    if (microseconds > latencies->longest_us)
        latencies->longest_us = microseconds;
}

double latencies_percentile(const struct latencies *latencies, unsigned percent)
{
    size_t bucket = 0;
    for (size_t seen = latencies->buckets[0]; 100 * seen < percent * latencies->count;)
        seen += latencies->buckets[++bucket];
    const size_t doublings = bucket < LATENCY_STEPS ? 0 : bucket / LATENCY_STEPS - 1;
    const uint64_t top = ((uint64_t)(bucket - doublings * LATENCY_STEPS + 1) << doublings) - 1;
    return (double)(top < latencies->longest_us ? top : latencies->longest_us) / 1000;
}
