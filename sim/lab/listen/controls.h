/* The steps that are no messages, by whoever can take them: the terminal's command, the hook, or
 * the operator. One that nobody can take is an error of status VUSIM_FAILED. */
#ifndef SIM_LAB_LISTEN_CONTROLS_H
#define SIM_LAB_LISTEN_CONTROLS_H

#include "sim/lab/listen/rig.h"

bool controls_switch_on(struct rig *rig, struct vusim_error *err);
bool controls_switch_off(struct rig *rig, struct vusim_error *err);
/* `cell` becomes the only one that is up; NULL leaves none. */
bool controls_set_cell(struct rig *rig, const struct tai *cell, struct vusim_error *err);
bool controls_wait(struct rig *rig, uint64_t seconds, struct vusim_error *err);
bool controls_ask_eap_identity(struct rig *rig, struct vusim_error *err);

#endif
