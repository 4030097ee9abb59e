/* Finds the SUCIs in a line of a log. */
#ifndef SIM_CODEC_SUCI_SCAN_H
#define SIM_CODEC_SUCI_SCAN_H

#include "sim/codec/suci/forms.h"

struct suci_scan {
    const char *text, *at;
    bool is_log; /* stray hex is no SUCI, rather than a faulty one */
};

/* Removes colour codes from `text`, which must outlive the scan. */
struct suci_scan suci_scan_start(char *text, bool is_log);
/* It may be called again after an error. */
enum next suci_scan_next(struct suci_scan *scan, struct suci *suci, struct vusim_error *err);

bool no_suci_here(struct vusim_error *err);

/* UERANSIM's status gives a SUCI as a field a line. Those lines, joined, can be scanned. */
enum field_line {
    FIELD_NONE,
    FIELD_FIRST,
    FIELD_MIDDLE,
    FIELD_LAST,
};

enum field_line suci_field_line(const char *line);

#endif
