/* A card with OTA keys, and the network's side of its packets. */
#ifndef TESTS_SUPPORT_OTA_H
#define TESTS_SUPPORT_OTA_H

#include "applet/ota/packet.h"
#include "tests/support/commands.h"

#define OTA_KIC "000102030405060708090A0B0C0D0E0F"
#define OTA_KID "101112131415161718191A1B1C1D1E1F"
#define OTA_KEYS(version, algorithm)                                                               \
    "{version: " #version ", algorithm: " #algorithm ", kic: " OTA_KIC ", kid: " OTA_KID "}"
/* Profile download, SMS-PP download; DISPLAY TEXT, REFRESH; SEND SHORT MESSAGE. */
#define OTA_TERMINAL_PROFILE "8010000004 03008102"

enum {
    TAR_MF = 0xB00000,   /* takes anything */
    TAR_USIM = 0xB00001, /* takes anything */
    TAR_SECURE = 0xB00140,
};

/* Key set 1 is AES and 2 is 3DES. `settings` are more of the profile, each with a comma after it.
 */
struct test_card *ota_card(const char *settings);

/* Secured with the keys that ota_card() has under the header's version. */
const char *ota_packet(struct ota_header header, const char *script);
/* The ENVELOPE for a short message with this user data, its header included. */
const char *ota_envelope(const char *user_data);
/* Sends a packet, in parts if it must, and gives the answer to the last ENVELOPE. */
const char *ota_send(struct test_card *card, const char *packet);
/* Runs a script with no security, and gives the data of its proof of receipt. */
const char *ota_run(struct test_card *card, uint32_t tar, const char *script);
/* Fetches the waiting command and says that it is done. Gives "" if there is none. */
const char *ota_fetch(struct test_card *card);

#define assert_script(card, tar, script, expected)                                                 \
    ck_assert_str_eq(ota_run((card), (tar), (script)), hex_text(hex(expected)))

#endif
