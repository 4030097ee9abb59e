/* What a card has agreed with its home network, as other tools' files hold it. */
#ifndef SIM_CARDS_SUBSCRIPTION_H
#define SIM_CARDS_SUBSCRIPTION_H

#include "fs/calc_info.h"
#include "fs/catalog.h"
#include "sim/cards/stream.h"

/* The contents of a standard file, or of its first record; none unless it is active and known. */
bytes_t known_content(const struct card_data *card, enum directory parent, uint16_t fid);

/* The lowest SQN whose SEQ is above that of `sqn_ms`, which passes whatever else the card has
 * seen. False if SEQ has run out. */
bool sqn_after(uint64_t sqn_ms, uint8_t ind_bits, uint64_t *next);
/* The one that the network should send next: that of the card's source, if the card accepts it. */
bool card_next_sqn(const struct card_data *card, uint64_t *next);

/* The schemes of whichever side calculates the SUCI; none if neither does. False if they are not
 * known, or are malformed. */
bool card_schemes(const struct card_data *card, struct calc_info *info);
/* What a terminal that lacks profile B makes of them. */
struct scheme_choice choose_without_profile_b(const struct calc_info *info);

#endif
