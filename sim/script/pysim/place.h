/* The file that a script has selected, by pySim-shell's rule: a name is looked for where the card
 * is. It is worked out while parsing, as if every selection succeeded. */
#ifndef SIM_SCRIPT_PYSIM_PLACE_H
#define SIM_SCRIPT_PYSIM_PLACE_H

#include "fs/path.h"
#include "sim/script/route.h"
#include "sim/script/statement.h"

/* Both as route_parse() takes them, from the MF or an application; "" if unknown. */
struct pysim_place {
    char directory[PATH_TEXT_MAX];
    char file[PATH_TEXT_MAX]; /* the directory, or an EF in it */
};

static inline struct pysim_place pysim_place_at_mf(void)
{
    return (struct pysim_place){"MF", "MF"};
}

/* False, with `place` as it was, if the path leads nowhere from there. */
bool pysim_place_select(struct pysim_place *place, const char *path);
/* Moves as a path of vusim's own does. */
void pysim_place_follow(struct pysim_place *place, const char *path);
/* Moves as any statement but a select does. */
void pysim_place_note(struct pysim_place *place, const struct statement *statement);

#endif
