/* The commands of TS 102 221 and TS 102 222, a file for each family. */
#ifndef APPLET_UICC_UICC_H
#define APPLET_UICC_UICC_H

#include "applet/runtime/activation.h"

typedef sw_t handler(struct vusim_call *call, const apdu_t *apdu);

handler uicc_select_file, uicc_status;
handler uicc_read_binary, uicc_update_binary;
handler uicc_read_record, uicc_update_record, uicc_search_record, uicc_increase;
handler uicc_retrieve_data, uicc_set_data;
handler uicc_verify_pin, uicc_change_pin, uicc_switch_pin, uicc_unblock_pin;
handler uicc_switch_file, uicc_create_file, uicc_delete_file, uicc_resize_file;
handler uicc_suspend;
handler uicc_manage_channel, uicc_get_challenge, uicc_terminal_capability;

/* The P1 of SELECT (11.1.1.2). */
enum selection {
    SELECT_BY_FID = 0x00,
    SELECT_CHILD_DF = 0x01,
    SELECT_PARENT_DF = 0x03,
    SELECT_BY_AID = 0x04,
    SELECT_PATH_FROM_MF = 0x08,
    SELECT_PATH_FROM_DF = 0x09,
};

/* The file that a P1 other than SELECT_BY_AID and its data lead to. */
sw_t uicc_locate(struct vusim_call *call, const apdu_t *apdu, const struct file **file);
/* Makes a file current, unchecked. Either pointer is then unset, in a cyclic file too (8.4.3,
 * 11.1.1.1). */
void uicc_point_at(struct channel *channel, const struct file *file);
/* Makes a file current, unless another channel has it to itself. */
sw_t uicc_make_current(struct vusim_call *call, const struct file *file);

/* The low bits of the P2 of SELECT. */
enum occurrence {
    OCCURRENCE_FIRST,
    OCCURRENCE_LAST,
    OCCURRENCE_NEXT,
    OCCURRENCE_PREVIOUS,
};

/* The application that a whole or right-truncated AID means (8.5.1.2). */
sw_t uicc_find_application(struct vusim_call *call, bytes_t prefix, enum occurrence occurrence,
                           struct application *found);
/* Makes it the channel's, if no other channel stands in the way. */
sw_t uicc_start_application(struct vusim_call *call, const struct application *application);
/* The same on any channel, unchecked, and with no one to hear what the applet replies. */
sw_t uicc_start_quietly(const struct vusim_call *call, struct channel *channel,
                        const struct application *application);
/* Notes the channel's application as the last one that was active, for later sessions too. */
void uicc_remember_application(struct vusim_call *call);

/* The bytes of a BER-TLV file that objects hold whose last block has not come. */
size_t uicc_reserved(const struct vusim_call *call, const struct file *file);

/* What a command wants of the EF that it works on. */
struct ef_use {
    uint8_t sfi;    /* makes that EF current; 0 for the current EF */
    unsigned types; /* a set of 1 << enum file_type */
    enum access_mode mode;
};

sw_t uicc_open_ef(struct vusim_call *call, const apdu_t *apdu, struct ef_use use,
                  const struct file **file);

/* A P1 of 80 + SFI; false for any other with b8 set (11.1.3.2). */
static inline bool uicc_sfi_in_p1(uint8_t p1, uint8_t *sfi)
{
    *sfi = p1 & 0x80 ? p1 & 0x1F : 0;
    return (p1 & 0xE0) <= 0x80;
}

#endif
