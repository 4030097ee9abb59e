/* The option --key. */
#ifndef SIM_CLI_KEYRING_H
#define SIM_CLI_KEYRING_H

#include "sim/cli/cli.h"
#include "sim/codec/keys/keyring.h"

/* clang-format off */
#define OPTION_KEYS {"key", "KEY", "a home network private key, its file, or the core's udm.yaml or udmcfg.yaml; ID=KEY ties it to a key id", true}
#define OPTION_CRYPTO {"crypto", "mbedtls|openssl", "whose curves to use (default: mbedtls)"}
/* clang-format on */

/* Each gives a ring for keyring_free(), also after a failure. */
bool cli_keyring_load(const struct cli_args *args, struct keyring *ring, struct vusim_error *err);
/* With an empty entry for each key that a core lists, but that could not be read. */
bool cli_keyring_load_listed(const struct cli_args *args, struct keyring *ring,
                             struct vusim_error *err);

#endif
