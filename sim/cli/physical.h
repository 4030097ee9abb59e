/* What `program` and `export --reader` have in common. */
#ifndef SIM_CLI_PHYSICAL_H
#define SIM_CLI_PHYSICAL_H

#include "sim/cards/stream.h"
#include "sim/cli/cli.h"
#include "sim/transport/physical/card.h"

// clang-format off
#define CLI_CODE_OPTIONS \
    {"adm", "KEY", "the ADM1 key of the card in the reader: 8 digits, or 16 hex digits"}, \
    {"pin", "PIN", "its PIN1, if it wants that; no key's last try is ever spent"}
// clang-format on

/* Takes the card in --reader, and presents --adm, --pin and --pin2. Close it even on failure. */
bool cli_physical_open(const struct cli_args *args, struct physical_card *card,
                       struct vusim_error *err);
void cli_physical_close(struct physical_card *card);

/* Refuses what does not go with --reader, or needs it. */
bool cli_check_reading(const struct cli_args *args, struct vusim_error *err);
/* Fills an all-zero `copy`, which the caller frees, with the card in --reader. */
bool cli_read_physical(const struct cli_args *args, struct card_data *copy,
                       struct vusim_error *err);

#endif
