/* The criteria in a case's file. */
#ifndef SIM_LAB_CONFORM_CASE_CRITERIA_H
#define SIM_LAB_CONFORM_CASE_CRITERIA_H

#include "sim/lab/conform/case_fields.h"

/* Adds one to a case that has its steps. */
item_reader read_criterion;

#endif
