/* Applets' memory as part of a command's transaction. It is allocated on first use. */
#ifndef APPLET_RUNTIME_MEMORY_H
#define APPLET_RUNTIME_MEMORY_H

#include "applet/runtime/runtime.h"

/* Whether the command has changed any. */
bool memory_changed(const struct card *card);
/* Writes the command's changes to persistent memory into the files. */
sw_t memory_flush(struct card *card);
/* Ends the command, keeping its changes or undoing them. */
void memory_settle(struct card *card, bool keep);

/* A bit for each of the applet's PINs, which a reset clears and no rollback restores. NULL if
 * memory ran out. */
uint8_t *memory_validated_pins(struct vusim_call *call);

void memory_clear_channel(struct card *card, const struct channel *channel);
void memory_free(struct card *card);

#endif
