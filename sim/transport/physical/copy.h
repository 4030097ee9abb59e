/* Copies a card in a reader, FCPs and all. A card lists no files, so those are found that the
 * catalog, the card's own files or a model name. Nothing is written. */
#ifndef SIM_TRANSPORT_PHYSICAL_COPY_H
#define SIM_TRANSPORT_PHYSICAL_COPY_H

#include "sim/cards/stream.h"
#include "sim/transport/physical/card.h"

/* Both fill an all-zero `copy`, which the caller frees, from a card that is unlocked. A file that
 * the card would not show is blank, and unread in the gaps. */

/* The files that `model` has too, and those for the identity, the keys and the access rules. */
bool physical_copy_like(struct physical_card *card, const struct fs *model, struct card_data *copy,
                        struct vusim_error *err);
/* A card that runs, and on which all that only stands in is marked. `notes` is told what that is.
 */
bool physical_copy_whole(struct physical_card *card, note_sink *notes, struct card_data *copy,
                         struct vusim_error *err);

/* The file of `other` at the place that `file` has in `fs`, or NULL. The standard applications
 * match whatever the ends of their AIDs. */
const struct file *same_file_in(const struct fs *other, const struct fs *fs,
                                const struct file *file);

#endif
