/* Applets' memory as part of a command's transaction. It is allocated on first use. */
#ifndef APPLET_RUNTIME_MEMORY_H
#define APPLET_RUNTIME_MEMORY_H

#include "applet/runtime/runtime.h"

/* The runtime's own kinds of memory, after those of enum vusim_memory. */
enum card_memory {
    MEMORY_VALIDATED_PINS = VUSIM_CLEAR_ON_DESELECT + 1, /* one for each applet */
    MEMORY_TERMINAL,
    MEMORY_PROACTIVE,
    MEMORY_SHORT_MESSAGES,
    MEMORY_REGISTRATIONS, /* the only one that outlasts a reset */
};

/* As vusim_memory(), for memory that the card has one of, always with the same `size`. */
void *memory_of_card(struct vusim_call *call, enum card_memory kind, size_t size);
/* The same to read, at no cost to the transaction; NULL if it has not been asked for yet. */
const void *memory_peek(const struct card *card, enum card_memory kind);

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
/* Moves all that a reset clears from one list to another. */
void memory_move(struct memory **from, struct memory **to);
/* Wipes all that a reset clears. */
void memory_reset(struct card *card);
void memory_free(struct memory **memories);

#endif
