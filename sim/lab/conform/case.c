#include "sim/lab/conform/case.h"

#include <stdlib.h>

const char *action_imsi(const struct action *action)
{
    return strncmp(action->supi, "imsi-", 5) == 0 ? action->supi + 5 : NULL;
}

const struct catalog_entry *action_put_supi(const struct action *action, struct writer *content)
{
    if (action_imsi(action)) {
        ef_imsi_put(content, action_imsi(action));
        return catalog_by_fid(DIR_USIM, FID_IMSI);
    }
    ef_supi_nai_put(content, SUPI_GCI, bytes_of_text(strchr(action->supi, '-') + 1));
    return catalog_by_fid(DIR_5GS, FID_SUPI_NAI);
}

void case_free(struct test_case *test)
{
    if (test)
        node_free(test->source);
    free(test);
}
