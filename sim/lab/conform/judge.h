/* The one place where a case gets its verdict, whoever's terminal ran it. */
#ifndef SIM_LAB_CONFORM_JUDGE_H
#define SIM_LAB_CONFORM_JUDGE_H

#include "sim/lab/conform/result.h"

/* Fills in the rest of a result that has its case and its evidence. */
bool judge_case(struct result *result, struct vusim_error *err);
/* The same, for a caller that has loaded the case's preset. */
bool judge_against(struct result *result, const struct fs *prescribed, struct vusim_error *err);

#endif
