/* The schemes and keys of an EF.SUCI_Calc_Info, and whether the core's key goes with them. */
#ifndef SIM_DIAGNOSE_CHECK_HOME_KEYS_H
#define SIM_DIAGNOSE_CHECK_HOME_KEYS_H

#include "sim/diagnose/check/context.h"

void inspect_schemes(struct check_context *ctx, const char *file, const struct calc_info *info);
struct key_verdict judge_key(struct check_context *ctx, enum ecies_profile profile, bytes_t key);
/* Completes the outcome with what the core's key makes of it. */
void compare_core_key(struct check_context *ctx, const struct calc_info *info,
                      struct outcome *outcome);

#endif
