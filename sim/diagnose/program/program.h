/* Makes a card in a reader hold a profile. It keeps no state: a run that stopped is finished by the
 * next, which finds what still differs. */
#ifndef SIM_DIAGNOSE_PROGRAM_PROGRAM_H
#define SIM_DIAGNOSE_PROGRAM_PROGRAM_H

#include "sim/diagnose/program/report.h"

struct program_options {
    bool write;   /* without it, the card is only read */
    bool partial; /* a file that does not fit is left out, unless it makes the identity */
    note_sink *notes;
};

/* `card` is unlocked. Bad input, with nothing written, if the
 * profile does not fit; a failed check if the card refuses a write, or does not hold it after. */
bool program_card(struct physical_card *card, const struct card_data *wanted,
                  struct program_options options, struct program_report *report,
                  struct vusim_error *err);

#endif
