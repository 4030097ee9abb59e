/* One line of a log or a SIP header. */
#include "sim/codec/aka_values.h"
#include "sim/codec/log_lines.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    REQUIRE(text);
    bytes_copy(text, bytes_at(data, size));
    struct aka_values values = {0};
    char *rest = NULL;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        struct log_line read;
        log_line_read(line, &read);
        REQUIRE(strlen(read.supi) <= strlen("imsi-") + IMSI_DIGITS_MAX);
        const unsigned taken = aka_values_take(&values, line);
        for (enum aka_value_name name = 0; name < VALUE_COUNT; name++)
            REQUIRE(!(taken & 1U << name) || aka_value_fits(name, values.values[name].len));
    }
    free(text);
    return 0;
}
