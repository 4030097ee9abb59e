/* Reveals or decodes the SUCIs of operands, files and pipes. */
#ifndef SIM_DIAGNOSE_SUCI_STREAM_H
#define SIM_DIAGNOSE_SUCI_STREAM_H

#include "sim/diagnose/suci/reveal.h"
#include "sim/support/pipeline.h"

struct stream_request {
    char *const *sources; /* each a SUCI, a file or "-"; none is stdin */
    size_t source_count;
    const struct keyring *keys; /* NULL to decode */
    enum curves_backend crypto;
    bool is_log;       /* lines without a SUCI are no fault */
    size_t mnc_length; /* behind a NAI's padded MNC; 0 if unknown */
};

/* A bad line is named and passed over. Returns the exit status, as pipeline_run() does. */
enum vusim_status suci_stream(const struct stream_request *request,
                              const struct fleet_options *options, struct vusim_error *err);

#endif
