/* Reads a test case from its file. */
#ifndef SIM_LAB_CONFORM_CASE_FILE_H
#define SIM_LAB_CONFORM_CASE_FILE_H

#include "sim/lab/conform/case.h"

/* An unknown name is answered with the nearest one. */
struct test_case *case_load(const char *id, struct vusim_error *err);
/* `id` must outlive the case. */
struct test_case *case_parse(const char *id, bytes_t yaml, struct vusim_error *err);

#endif
