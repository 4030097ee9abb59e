/* What any terminal asks of a UICC, on the basic channel. Each is false only if the card cannot be
 * reached; its answer is in `sw`, with 9000 for 91xx. */
#ifndef SIM_TRANSPORT_UICC_H
#define SIM_TRANSPORT_UICC_H

#include "sim/transport/link.h"

/* Selects the first USIM in EF.DIR by its full AID, or failing that by the standard prefix. */
bool uicc_select_usim(struct link *link, sw_t *sw, struct vusim_error *err);
/* Selects the application whose AID starts so, unless the card says that it is active: selecting
 * it again may cost it its verified PIN2 and its keys. */
bool uicc_activate(struct link *link, bytes_t aid, sw_t *sw, struct vusim_error *err);
/* Selects by a path from the MF, which starts with 7FFF for the application's files. `fcp` may be
 * NULL. */
bool uicc_select(struct link *link, const uint16_t *path, size_t depth, struct writer *fcp,
                 sw_t *sw, struct vusim_error *err);
/* Selects an EF and appends all its contents, record after record if it has records. */
bool uicc_read_file(struct link *link, const uint16_t *path, size_t depth, struct writer *content,
                    sw_t *sw, struct vusim_error *err);
/* Selects a transparent EF and writes from its start. */
bool uicc_update_file(struct link *link, const uint16_t *path, size_t depth, bytes_t content,
                      sw_t *sw, struct vusim_error *err);
/* Selects a linear EF and writes its first record, padded with FF. */
bool uicc_update_first_record(struct link *link, const uint16_t *path, size_t depth,
                              bytes_t content, sw_t *sw, struct vusim_error *err);
/* Spends a try if `pin` (up to 8 characters) is wrong. With NULL it only asks for the counter. */
bool uicc_verify(struct link *link, uint8_t key_reference, const char *pin, sw_t *sw,
                 struct vusim_error *err);

enum identity_context {
    IDENTITY_SUCI = 0x01,
    IDENTITY_NSWO = 0x02,
};

/* Appends the whole response, the A1 object. */
bool uicc_get_identity(struct link *link, enum identity_context context, struct writer *response,
                       sw_t *sw, struct vusim_error *err);

#endif
