/* The reference terminal: 5GS mobility management (TS 24.501 4.4, 5.4, 5.5) as far as it
 * concerns identities and keys. It learns everything through APDUs, and its time is virtual. */
#ifndef SIM_LAB_TERMINAL_TERMINAL_H
#define SIM_LAB_TERMINAL_TERMINAL_H

#include <stdio.h>

#include "sim/lab/terminal/state.h"

enum {
    TERMINAL_UPLINK_MAX = 4000
};

/* What it points to must outlive the terminal. */
struct terminal_options {
    const char *pin; /* PIN1; may be NULL */
    fault_set faults;
    enum curves_backend crypto;
    bool is_guest; /* it writes no file of the card, and so always starts with a SUCI */
    bytes_t slice; /* to ask for; may be empty */
};

/* Switched off, with no cell in reach and nothing in its memory. NULL if memory ran out. */
struct terminal *terminal_new(struct link *card, const struct terminal_options *options);
void terminal_free(struct terminal *terminal);

/* Its non-volatile memory, for the next run of this very program. It holds keys. */
bool terminal_save(const struct terminal *terminal, FILE *out);
bool terminal_restore(struct terminal *terminal, FILE *in);

/* Each of these appends the one message that the terminal sends in return, if it sends any. Where
 * the card can be reached and is of no use, the error's status is VUSIM_FAILED. */
bool terminal_switch_on(struct terminal *terminal, struct writer *uplink, struct vusim_error *err);
/* `cell` becomes the only one in reach; NULL leaves none. */
bool terminal_camp(struct terminal *terminal, const struct tai *cell, struct writer *uplink,
                   struct vusim_error *err);
bool terminal_receive(struct terminal *terminal, bytes_t downlink, struct writer *uplink,
                      struct vusim_error *err);

/* Over a WLAN. */
bool terminal_receive_eap(struct terminal *terminal, bytes_t request, struct writer *response,
                          struct vusim_error *err);
/* For a request that has had no answer yet. Only a faulty terminal sends it again. */
bool terminal_repeat_request(struct terminal *terminal, struct writer *uplink,
                             struct vusim_error *err);

bool terminal_deregister(struct terminal *terminal, struct writer *uplink, struct vusim_error *err);
bool terminal_switch_off(struct terminal *terminal, struct writer *uplink, struct vusim_error *err);

void terminal_wait(struct terminal *terminal, uint64_t milliseconds);

/* Once it has been switched on: "imsi-…", and the home network, which is empty for a NAI. */
const char *terminal_supi(const struct terminal *terminal);
const struct plmn *terminal_home(const struct terminal *terminal);
bool terminal_is_registered(const struct terminal *terminal);
/* What the card gave for a challenge whose keys are not yet in use; false if there is none. */
bool terminal_new_keys(const struct terminal *terminal, uint8_t rand[AKA_RAND_LEN],
                       struct aka_keys *keys);

#endif
