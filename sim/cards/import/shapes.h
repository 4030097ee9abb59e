/* How each core lays out a subscriber. */
#ifndef SIM_CARDS_IMPORT_SHAPES_H
#define SIM_CARDS_IMPORT_SHAPES_H

#include "sim/cards/import/trees.h"

extern const struct shape open5gs_shape, free5gc_shape, sd_core_shape, oai_ue_shape;
/* The second is for where every map is known to be Amarisoft's. */
extern const struct shape amarisoft_shape, amarisoft_listed_shape;

#endif
