/* The part of a plan that is about the profile's files. */
#ifndef SIM_DIAGNOSE_PROGRAM_FILES_H
#define SIM_DIAGNOSE_PROGRAM_FILES_H

#include "sim/diagnose/program/plan.h"

bool plan_files(struct plan *plan, struct vusim_error *err);

#endif
