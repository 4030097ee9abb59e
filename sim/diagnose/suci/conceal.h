/* The SUCIs that terminals would send with these cards in them. */
#ifndef SIM_DIAGNOSE_SUCI_CONCEAL_H
#define SIM_DIAGNOSE_SUCI_CONCEAL_H

#include "sim/cards/source.h"
#include "sim/codec/suci/forms.h"
#include "sim/support/pipeline.h"
#include "sim/transport/local.h"

/* Consecutive IMSIs; `digits` is 0 for none. */
struct imsi_range {
    uint64_t first, last;
    size_t digits;
};

/* "FIRST-LAST" */
bool imsi_range_parse(const char *text, struct imsi_range *range, struct vusim_error *err);

struct conceal_request {
    const struct card_request *cards;
    const struct card_options *card_options;
    struct imsi_range range; /* each is given to a copy of the one card */
    uint64_t count;          /* for each card */
    enum suci_form form;
};

/* The first card that gives no SUCI ends the job. Returns the exit status. */
enum vusim_status suci_conceal_fleet(const struct conceal_request *request,
                                     const struct fleet_options *options, struct vusim_error *err);

#endif
