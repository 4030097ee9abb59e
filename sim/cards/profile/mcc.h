/* What an IMSI's first digits tell (ITU-T E.212). */
#ifndef SIM_CARDS_PROFILE_MCC_H
#define SIM_CARDS_PROFILE_MCC_H

#include "base/bytes.h"

/* Each needs at least six digits. */
bool mcc_is_assigned(const char *imsi);
/* False for the codes of test and private networks too, which have either length. */
bool mcc_settles_mnc_length(const char *imsi);
/* 2 or 3, as is usual in that country. */
unsigned mcc_usual_mnc_length(const char *imsi);

#endif
