/* How `vusim ota` secures its packet: what the options say, and for the rest what the card has. */
#ifndef SIM_CLI_OTA_SECURITY_H
#define SIM_CLI_OTA_SECURITY_H

#include "applet/ota/packet.h"
#include "sim/cli/cli.h"

/* It holds keys, so wipe it afterwards. */
struct ota_security {
    struct ota_header header;
    struct ota_keys keys;
    bool has_target;
    struct ota_target target;
};

/* `card` may be NULL. */
bool cli_ota_security(const struct cli_args *args, const struct fs *card,
                      struct ota_security *security, struct vusim_error *err);

#endif
