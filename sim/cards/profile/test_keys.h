/* The published keys that the default card has, and that stand in for those that a file lacks. */
#ifndef SIM_CARDS_PROFILE_TEST_KEYS_H
#define SIM_CARDS_PROFILE_TEST_KEYS_H

#include "crypto/aka.h"

/* Set 1 of TS 35.208 4.3, and TOPc of set 1 of TS 35.232 6.3. */
extern const struct aka_value test_k, test_opc, test_topc;

bool has_test_k(const struct aka_params *params);
/* Whether the algorithm runs with the test OPc or TOPc, but with another K than the test one. */
bool has_own_k_with_test_opc(const struct aka_params *params);

#endif
