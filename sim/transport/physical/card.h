/* A card in a reader, whose files are read and written whole, with the keys that the user gave.
 * Each function with an `sw` is false only if the card cannot be reached. */
#ifndef SIM_TRANSPORT_PHYSICAL_CARD_H
#define SIM_TRANSPORT_PHYSICAL_CARD_H

#include "fs/pin.h"
#include "sim/transport/link.h"

enum physical_code {
    CODE_OF_PIN1,
    CODE_OF_PIN2,
    CODE_OF_ADM1,
    CODE_COUNT,
};

/* Set `link` and the codes, and leave the rest zero. The caller wipes it. */
struct physical_card {
    struct link *link;
    bool has_code[CODE_COUNT];
    uint8_t codes[CODE_COUNT][PIN_LEN];
    key_set held; /* verified, or not asked for by the card */
    uint8_t usim[AID_MAX], active[AID_MAX];
    size_t usim_len, active_len;
};

/* Takes a PIN's digits, or an ADM key as up to 8 characters or 16 hex digits. */
bool physical_give_code(struct physical_card *card, enum physical_code which, const char *text,
                        struct vusim_error *err);
/* Selects the USIM, and presents each code once: PIN1 only if the card wants it, and none that has
 * one try left. A wrong one is bad input. */
bool physical_unlock(struct physical_card *card, struct vusim_error *err);
/* Goes back to the USIM. Resets a card whose ADM key was presented, so that no other program
 * inherits its rights. */
void physical_lock(struct physical_card *card);

/* Appends the FCP of the application whose AID starts so. */
bool physical_select_application(struct physical_card *card, bytes_t aid, struct writer *fcp,
                                 sw_t *sw, struct vusim_error *err);
/* Makes the USIM the active application and the current DF. */
bool physical_enter_usim(struct physical_card *card, sw_t *sw, struct vusim_error *err);

/* Below, `fs` is the copy that is being made of the card, and says where a file is. */
bool physical_select_child(struct physical_card *card, const struct fs *fs, const struct file *df,
                           uint16_t fid, struct writer *fcp, sw_t *sw, struct vusim_error *err);
bool physical_read(struct physical_card *card, const struct fs *fs, const struct file *file,
                   struct writer *content, sw_t *sw, struct vusim_error *err);
/* `old` is what the card holds, or empty if that is unknown; records that are the same are spared.
 */
bool physical_write(struct physical_card *card, const struct fs *fs, const struct file *file,
                    bytes_t old, sw_t *sw, struct vusim_error *err);
bool physical_switch(struct physical_card *card, const struct fs *fs, const struct file *file,
                     bool on, sw_t *sw, struct vusim_error *err);

#endif
