/* The card options that commands have in common. */
#ifndef SIM_CLI_CARDS_H
#define SIM_CLI_CARDS_H

#include "applet/runtime/card.h"
#include "crypto/ecies.h"
#include "sim/cards/source.h"
#include "sim/cli/cli.h"
#include "sim/transport/local.h"
#include "sim/transport/plugin.h"

/* It points into itself, so it stays where it is from begin to end. */
struct cli_cards {
    struct card_request request; /* --card (the first), --set and --imsi; not writable */
    struct card_options options; /* --pcap, --crypto, --test-ephemeral-key and --applet */
    struct node *settings;
    uint8_t test_key[ECIES_PRIVATE_KEY_LEN];
    struct plugin plugins[CARD_EXTRA_APPLETS_MAX];
    const struct vusim_applet *applets[CARD_EXTRA_APPLETS_MAX];
};

/* Reads whichever of the options were given. On failure there is nothing to end. */
bool cli_cards_begin(struct cli_cards *cards, const struct cli_args *args, struct vusim_error *err);
/* Call once every card is closed. Returns `status`, or a failure if the capture was cut short. */
int cli_cards_end(struct cli_cards *cards, int status, struct vusim_error *err);

/* The card in --reader if the command has that option and it was given, else the one card of the
 * request, writable. Either way it is captured under --pcap. */
struct link *cli_cards_connect(struct cli_cards *cards, const struct cli_args *args,
                               struct vusim_error *err);

/* Refuses a --pin that no card could have. */
bool cli_check_pin(const struct cli_args *args, struct vusim_error *err);

#endif
