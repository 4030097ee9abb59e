/* The figures follow Wikipedia's "Mobile country code" tables. */
#include "sim/cards/profile/mcc.h"

struct range {
    uint32_t first, last, step;
};

static const struct range assigned[] = {
    {1, 1, 1},     {202, 208, 2}, {212, 214, 1}, {216, 216, 1}, {218, 222, 1}, {225, 226, 1},
    {228, 228, 1}, {230, 232, 1}, {234, 235, 1}, {238, 250, 2}, {247, 247, 1}, {255, 259, 2},
    {260, 262, 2}, {266, 294, 2}, {283, 283, 1}, {289, 289, 1}, {293, 297, 2}, {302, 308, 6},
    {310, 316, 1}, {330, 334, 2}, {338, 376, 2}, {363, 365, 2}, {400, 402, 1}, {404, 406, 1},
    {410, 410, 1}, {412, 422, 1}, {424, 432, 1}, {434, 434, 1}, {436, 438, 1}, {440, 441, 1},
    {450, 452, 2}, {454, 457, 1}, {460, 461, 1}, {466, 467, 1}, {470, 472, 2}, {502, 505, 3},
    {510, 530, 5}, {514, 514, 1}, {528, 528, 1}, {536, 537, 1}, {539, 555, 1}, {602, 643, 1},
    {645, 655, 1}, {657, 659, 1}, {702, 716, 2}, {722, 724, 2}, {730, 750, 2}, {901, 902, 1},
    {991, 999, 4},
};

static const struct range three_digit_countries[] = {
    {302, 302, 1}, {310, 316, 1}, {330, 338, 4}, {342, 348, 2}, {352, 360, 2}, {365, 366, 1},
    {376, 376, 1}, {708, 708, 1}, {722, 722, 1}, {732, 732, 1}, {750, 750, 1},
};

/* MCC and MNC, in countries where the other networks have two digits. */
static const struct range three_digit_networks[] = {
    {208500, 208502, 1},  {208700, 208714, 1}, {250811, 250811, 1},
    {374130, 374140, 10}, {405025, 405029, 1}, {405750, 405929, 1},
    {441200, 441210, 1},  {467193, 467193, 1}, {502150, 502157, 1},
};

static bool starts_within(const char *imsi, size_t digits, const struct range *ranges, size_t count)
{
    uint32_t number = 0;
    for (size_t i = 0; i < digits; i++)
        number = number * 10 + (uint32_t)(imsi[i] - '0');
    for (const struct range *r = ranges; r < ranges + count; r++)
        if (number >= r->first && number <= r->last && (number - r->first) % r->step == 0)
            return true;
    return false;
}

bool mcc_is_assigned(const char *imsi)
{
    return starts_within(imsi, 3, assigned, COUNT_OF(assigned));
}

bool mcc_settles_mnc_length(const char *imsi)
{
    static const struct range open_codes[] = {{1, 1, 1}, {991, 999, 4}};
    static const struct range ts31121 = {246081, 246081, 1};
    return mcc_is_assigned(imsi) && !starts_within(imsi, 3, open_codes, COUNT_OF(open_codes)) &&
           !starts_within(imsi, 6, &ts31121, 1);
}

unsigned mcc_usual_mnc_length(const char *imsi)
{
    const bool three =
        starts_within(imsi, 3, three_digit_countries, COUNT_OF(three_digit_countries)) ||
        starts_within(imsi, 6, three_digit_networks, COUNT_OF(three_digit_networks));
    return three ? 3 : 2;
}
