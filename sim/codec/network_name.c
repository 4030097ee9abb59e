#include "sim/codec/network_name.h"

#include <ctype.h>
#include <stdio.h>

#include "sim/support/parse.h"

void network_name_of(const struct plmn *plmn, char name[NETWORK_NAME_SIZE])
{
    snprintf(name, NETWORK_NAME_SIZE, "5G:mnc%s%s.mcc%s.3gppnetwork.org",
             strlen(plmn->mnc) == 2 ? "0" : "", plmn->mnc, plmn->mcc);
}

bool plmn_parse(const char *text, struct plmn *plmn)
{
    if (strcspn(text, "-") != 3 || text[3] != '-' || !is_digits(text + 4, 2, 3))
        return false;
    snprintf(plmn->mcc, sizeof plmn->mcc, "%.3s", text);
    snprintf(plmn->mnc, sizeof plmn->mnc, "%s", text + 4);
    return is_digits(plmn->mcc, 3, 3);
}

bool network_name_parse(const char *text, char name[NETWORK_NAME_MAX + 1], struct vusim_error *err)
{
    struct plmn plmn;
    if (plmn_parse(text, &plmn)) {
        network_name_of(&plmn, name);
        return true;
    }
    size_t len = 0;
    while (isgraph((unsigned char)text[len]))
        len++;
    if (strncmp(text, "5G:", 3) != 0 || len == 3 || text[len] != '\0')
        return bad_input(err, "give MCC-MNC, such as 001-01, or a serving network name, such as "
                              "5G:mnc001.mcc001.3gppnetwork.org");
    if (len > NETWORK_NAME_MAX)
        return bad_input(err, "longer than %d characters", NETWORK_NAME_MAX);
    memcpy(name, text, len + 1);
    return true;
}
