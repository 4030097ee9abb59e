/* Writes cards as the file that another tool loads, in constant memory. */
#ifndef SIM_CARDS_EXPORT_EXPORT_FOR_H
#define SIM_CARDS_EXPORT_EXPORT_FOR_H

#include "sim/cards/export/outgoing.h"

struct export_job {
    const struct format_writer *writer;
    struct data_service service;
    const char *path; /* NULL for stdout; a folder gets a file for each card */
    bool replace;
    note_sink *notes;
};

/* A card that the format cannot hold is named and left out. That is then a failed check, or bad
 * input if no card is left. */
bool export_for(const struct export_job *job, struct card_stream *cards, struct vusim_error *err);

#endif
