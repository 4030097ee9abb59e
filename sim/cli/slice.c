#include "sim/cli/slice.h"

#include "sim/support/parse.h"

bool cli_slice(const struct cli_args *args, struct slice *slice, struct vusim_error *err)
{
    const char *text = cli_value(args, "slice");
    if (!text)
        return true;
    char sst[8];
    uint64_t number = 0;
    const char *colon = strchr(text, ':');
    snprintf(sst, sizeof sst, "%.*s", (int)min_size(strcspn(text, ":"), sizeof sst), text);
    if (!parse_number(sst, 0, UINT8_MAX, &number, err) ||
        (colon && !parse_hex_exact(colon + 1, slice->coded + 1, 3, err)))
        return bad_input(err, "--slice: give SST, or SST:SD with six hex digits, such as 1:010203");
    slice->coded[0] = (uint8_t)number;
    slice->len = colon ? 4 : 1;
    return true;
}
