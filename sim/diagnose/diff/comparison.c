#include "sim/diagnose/diff/comparison.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/secret.h"

void compare_secret(struct comparison *c, const char *name, bytes_t a, bytes_t b)
{
    if (!secret_equal(a, b))
        report_difference(c, (struct difference){.what = name});
}

void compare_text(struct comparison *c, const char *name, const char *a, const char *b)
{
    if (strcmp(a, b) != 0)
        report_difference(c, (struct difference){.what = name, .values = {a, b}});
}

void compare_number(struct comparison *c, const char *name, uint64_t a, uint64_t b)
{
    char text[SIDE_COUNT][24];
    if (a == b)
        return;
    snprintf(text[SIDE_A], sizeof text[SIDE_A], "%" PRIu64, a);
    snprintf(text[SIDE_B], sizeof text[SIDE_B], "%" PRIu64, b);
    compare_text(c, name, text[SIDE_A], text[SIDE_B]);
}
