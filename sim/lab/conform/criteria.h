/* One acceptance criterion against the evidence, once that is aligned. */
#ifndef SIM_LAB_CONFORM_CRITERIA_H
#define SIM_LAB_CONFORM_CRITERIA_H

#include "sim/lab/conform/result.h"

void criterion_put_expected(struct writer *w, const struct test_case *test,
                            const struct criterion *criterion);

/* Each writes what was observed. `prescribed` is the case's card. */
enum verdict judge_commands(const struct result *result, const struct criterion *criterion,
                            const struct fs *prescribed, struct writer *observed);
/* For this one, the messages that the criterion names must have been found. */
enum verdict judge_message(const struct result *result, const struct criterion *criterion,
                           struct writer *observed);

enum verdict judge_eap_identity(const struct result *result, const struct criterion *criterion,
                                struct writer *observed);
enum verdict judge_answer(const struct result *result, const struct criterion *criterion,
                          struct writer *observed);
enum verdict judge_update(const struct result *result, const struct criterion *criterion,
                          struct writer *observed);

/* A SUCI anywhere in the run that no criterion covers must still be under the card's scheme. */
void judge_other_sucis(struct result *result, const struct fs *prescribed);

extern const char *const suci_field_names[SUCI_FIELD_COUNT];

#endif
