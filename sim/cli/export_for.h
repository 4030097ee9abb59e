/* export --for */
#ifndef SIM_CLI_EXPORT_FOR_H
#define SIM_CLI_EXPORT_FOR_H

#include "sim/cli/cards.h"

bool cli_export_for(const struct cli_args *args, struct card_request *request,
                    struct vusim_error *err);

#endif
