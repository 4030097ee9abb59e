#include "sim/lab/register/latencies.h"
#include "tests/support/test.h"

static const uint64_t steps_us[] = {1, 7, 1000, 3600000};

TEST_LOOP(percentiles_are_right_to_two_percent, COUNT_OF(steps_us))
{
    static struct latencies latencies;
    latencies = (struct latencies){0};
    for (uint64_t n = 1; n <= 1000; n++)
        latencies_add(&latencies, n * steps_us[_i]);
    for (unsigned percent = 1; percent <= 100; percent++) {
        const double exact_ms = (double)(steps_us[_i] * percent * 10) / 1000;
        ck_assert_double_ge(latencies_percentile(&latencies, percent), exact_ms);
        ck_assert_double_le(latencies_percentile(&latencies, percent), 1.02 * exact_ms);
    }
    ck_assert_double_eq(latencies_percentile(&latencies, 100), (double)steps_us[_i]);
}
