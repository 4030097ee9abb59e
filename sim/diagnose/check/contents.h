/* A card's identities, files and codes. */
#ifndef SIM_DIAGNOSE_CHECK_CONTENTS_H
#define SIM_DIAGNOSE_CHECK_CONTENTS_H

#include "sim/diagnose/check/context.h"

void inspect_identity(struct check_context *ctx);
void inspect_service_files(struct check_context *ctx);
void inspect_codes(struct check_context *ctx);
void inspect_credentials(struct check_context *ctx);

#endif
