/* The option --key, where it may be repeated. */
#ifndef SIM_CLI_KEYRING_H
#define SIM_CLI_KEYRING_H

#include "sim/cli/cli.h"
#include "sim/diagnose/suci/reveal.h"

/* clang-format off */
#define OPTION_KEYS {"key", "KEY", "a home network private key, or its file; ID=KEY ties it to a key id", true}
#define OPTION_CRYPTO {"crypto", "mbedtls|openssl", "whose curves to use (default: mbedtls)"}
/* clang-format on */

/* Free the ring afterwards, also after a failure. */
bool cli_keyring_load(const struct cli_args *args, struct keyring *ring, struct vusim_error *err);
void cli_keyring_free(struct keyring *ring);

#endif
