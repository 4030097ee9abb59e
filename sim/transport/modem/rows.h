/* The modem's commands, a table for each family. */
#ifndef SIM_TRANSPORT_MODEM_ROWS_H
#define SIM_TRANSPORT_MODEM_ROWS_H

#include "sim/transport/modem/session.h"

extern const struct at_row at_general_rows[];
/* These need the card to be on. */
extern const struct at_row at_pin_rows[], at_file_rows[], at_channel_rows[];

/* AT_OK if no PIN stands before the subscriber's files; else which does. In pins.c. */
enum at_result at_check_unlocked(struct modem_sim *sim);
/* The channel of the session that is a command's first value. In channels.c. */
enum at_result at_find_session(const struct modem_sim *sim, const struct at_command *command,
                               uint8_t *channel);

#endif
