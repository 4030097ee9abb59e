/* What the cases do not reach. */
#include "crypto/kdf5g.h"
#include "crypto/symmetric.h"
#include "fs/catalog.h"
#include "fs/pin.h"
#include "sim/codec/nas/security.h"
#include "sim/lab/terminal/terminal.h"
#include "sim/transport/uicc.h"
#include "tests/support/ota.h"
#include "tests/support/preset.h"
#include "tests/support/test.h"

#define ACCEPT "7E0042 0101 77000B F2423480 000102 66555555"
#define ASK_FOR_SUCI "7E005B 01"
/* The test algorithm of TS 34.108 8.1.2 with K = 00 01 … 0F, as libosmocore computes it. */
#define CHALLENGE "7E0056 00 020000 21 23553CBE9637A89D218AE64DAE47BF35 2010"
#define AUTN "BD9232AE9A09800023543EBD92122E9A"

static struct link *card;
static struct terminal *terminal;
static struct vusim_error err;

static struct writer room(void)
{
    return writer_on(test_alloc(1024), 1024);
}

static bytes_t camp(const char *cell)
{
    struct tai tai;
    struct writer uplink = room();
    ck_assert(tai_parse(cell, &tai));
    ck_assert(terminal_camp(terminal, &tai, &uplink, &err));
    return writer_bytes(&uplink);
}

/* Empty if the terminal gives up. */
static bytes_t switch_on(void)
{
    struct writer uplink = room();
    const bool ok = terminal_switch_on(terminal, &uplink, &err);
    ck_assert_int_eq(ok, uplink.len > 0);
    return writer_bytes(&uplink);
}

static bytes_t start(const char *preset, const char *changes, const char *pin)
{
    card = preset_card(preset, changes);
    terminal = terminal_new(card, &(struct terminal_options){.pin = pin});
    assert_hex(camp("244/083/000002"), "");
    return switch_on();
}

static void stop(void)
{
    terminal_free(terminal);
    link_close(card);
}

static bytes_t reply(const char *downlink)
{
    struct writer uplink = room();
    ck_assert_msg(terminal_receive(terminal, hex(downlink), &uplink, &err), "%s", err.message);
    return writer_bytes(&uplink);
}

static bytes_t reply_under(struct nas_security *nas, enum nas_header header, const char *plain)
{
    struct writer coded = room();
    ck_assert(nas_protect(nas, NAS_DOWNLINK, header, hex(plain), &coded));
    return reply(hex_text(writer_bytes(&coded)));
}

/* With NEA0 and NIA2. */
static struct nas_security secure(void)
{
    static const char name[] = "5G:mnc083.mcc244.3gppnetwork.org";
    uint8_t rand[AKA_RAND_LEN], k_ausf[KDF_KEY_LEN], k_amf[KDF_KEY_LEN];
    struct aka_keys keys;
    struct nas_security nas;
    reply(CHALLENGE AUTN);
    ck_assert(terminal_new_keys(terminal, rand, &keys));
    ck_assert(kdf5g_k_ausf(&keys, name, hex(AUTN).data, k_ausf));
    ck_assert(kdf5g_k_amf_from_k_ausf(k_ausf, name, bytes_of_text("246081357935793"), hex("0000"),
                                      k_amf));
    ck_assert(nas_security_start(&nas, NAS_5GS, k_amf, ALGORITHM_AES));
    assert_hex(bytes_slice(reply_under(&nas, HEADER_PROTECTED_NEW, "7E005D 02 00 02A020"), 7, 3),
               "7E005E");
    ck_assert_mem_eq(hex(preset_file_hex(card, FID_DF_5GS, FID_5GAUTHKEYS)).data + 2, k_ausf,
                     sizeof k_ausf);
    return nas;
}

TEST(keeps_the_suci_for_just_60_seconds)
{
    start("ts31121-5.3.4", NULL, NULL);
    const bytes_t first = reply(ASK_FOR_SUCI);
    terminal_wait(terminal, 30000);
    ck_assert(bytes_equal(reply(ASK_FOR_SUCI), first));
    terminal_wait(terminal, 29999);
    ck_assert(bytes_equal(reply(ASK_FOR_SUCI), first));
    terminal_wait(terminal, 1);
    ck_assert(!bytes_equal(reply(ASK_FOR_SUCI), first));
    stop();
}

TEST(stores_its_location_and_reports_a_move)
{
    assert_hex(start("ts31121-5.3.1", NULL, NULL),
               "7E0041 71 000D 01 421680 71FF 00 00 53975397F3 2E02A020");
    assert_hex(reply(ACCEPT), ""); /* TS 24.501 4.4.4.2 */
    struct nas_security nas = secure();
    assert_hex(bytes_from(reply_under(&nas, HEADER_CIPHERED, ACCEPT), 7), "7E0043");
    assert_hex(hex(preset_file_hex(card, FID_DF_5GS, FID_5GS3GPPLOCI)),
               "000B F2423480 000102 66555555 423480 000002 00");
    assert_hex(camp("244/083/000002"), "");
    assert_hex(bytes_from(camp("244/084/000001"), 7),
               "7E0041 02 000B F2423480 000102 66555555 2E02A020 71001F"
               "7E0041 02 000B F2423480 000102 66555555 100100 2E02A020 52 423480 000002");
    struct writer last = room();
    ck_assert(terminal_switch_off(terminal, &last, &err));
    /* TS 31.102 4.4.11.4, after four messages up and two down. */
    const bytes_t context = hex(preset_file_hex(card, FID_DF_5GS, FID_5GS3GPPNSC));
    assert_hex(bytes_slice(context, 0, 7), "A037 800100 8120");
    assert_hex(bytes_from(context, 39), "820400000004 830400000001 840102 850100");
    stop();
}

TEST(is_silent_after_an_authentication_reject)
{
    start("ts31121-5.3.6", NULL, NULL);
    assert_hex(reply("7E0058"), "");
    assert_hex(hex(preset_file_hex(card, FID_DF_5GS, FID_5GS3GPPLOCI)),
               "FFFFFFFFFFFFFFFFFFFFFFFFFF 423480 FFFFFE 02");
    assert_hex(camp("244/084/000001"), "");
    assert_hex(reply(ASK_FOR_SUCI), "");
    stop();
}

TEST(stays_out_of_a_forbidden_area)
{
    start("ts31121-5.3.15", NULL, NULL);
    assert_hex(reply("7E0044 0D"), "");
    assert_hex(camp("244/083/000002"), "");
    assert_hex(bytes_slice(camp("244/083/000003"), 0, 4), "7E0041 71");
    stop();
}

TEST(reports_a_wrong_mac_and_a_used_sqn)
{
    start("ts31121-5.3.6", "auth: {sqn: {check: on}}", NULL);
    assert_hex(reply(CHALLENGE "BD9232AE9A09800023543EBD92122E9B"), "7E0059 14");
    assert_hex(bytes_slice(reply(CHALLENGE AUTN), 0, 5), "7E0057 2D10");
    assert_hex(bytes_slice(reply(CHALLENGE AUTN), 0, 12), "7E0059 15 300E BD9232AE9A09");
    stop();
}

TEST(has_no_imei_to_give)
{
    start("ts31121-5.3.2", NULL, NULL);
    assert_hex(reply("7E005B 03"), "7E005C 0001 00");
    stop();
}

static const struct {
    const char *pin, *error;
    sw_t counter;
} pins[] = {{NULL, "no PIN was given", 0x63C3}, {"1111", "63C2", 0x63C2}};

TEST_LOOP(tries_a_pin_once_at_most, COUNT_OF(pins))
{
    assert_hex(start("ts31121-5.3.2", "pins: {pin1_enabled: true}", pins[_i].pin), "");
    assert_contains(err.message, pins[_i].error);
    assert_hex(switch_on(), "");
    sw_t sw = 0;
    ck_assert(uicc_verify(card, KEY_PIN1, NULL, &sw, &err));
    ck_assert_uint_eq(sw, pins[_i].counter);
    stop();
}

static const char *const broken_lists[] = {"A002 0101 A107 80011E 8102 AABB", "A004 0101"};

TEST_LOOP(sends_no_clear_msin_for_a_broken_key, COUNT_OF(broken_lists))
{
    const char *changes =
        test_format("files: {ADF.USIM/DF.5GS/EF.SUCI_Calc_Info: %s}", broken_lists[_i]);
    assert_hex(start("ts31121-5.3.2", changes, NULL), "");
    ck_assert_int_eq(err.status, VUSIM_FAILED);
    stop();
}

/* TS 33.501 A.19, with the K_AUSF that the terminal has stored. */
static const char *parameters_update(const char *script, unsigned counter, uint64_t ota_counter)
{
    const char *packet =
        ota_packet((struct ota_header){0x16, 0, 0x12, 0x12, TAR_SECURE, ota_counter}, script);
    const char *tpdu =
        with_length("40 0881 21436587 7FF6 22705200000000", test_format("027000%s", packet));
    const char *list = with_length("01 00", tpdu);
    const bytes_t k_ausf =
        bytes_slice(hex(preset_file_hex(card, FID_DF_5GS, FID_5GAUTHKEYS)), 2, 32);
    const bytes_t input = hex(test_format("7B %s %04zX %04X 0002", list, hex(list).len, counter));
    uint8_t mac[SHA256_LEN];
    ck_assert(hmac_sha256(k_ausf, &input, 1, mac));
    return with_length(
        "7E0068 06 00",
        test_format("00 %s %04X %s", hex_text(bytes_at(mac + 16, 16)), counter, list));
}

static const char *set_routing(const char *digits, const char *action)
{
    return with_length(
        "AA", test_format("2209 00A4090C045FC04F0A 2207 00D6000002 %s %s", digits, action));
}

/* The home network and the routing indicator of a fresh SUCI. */
static bytes_t clear_fields(struct nas_security *nas)
{
    terminal_wait(terminal, 60000);
    return bytes_slice(reply_under(nas, HEADER_CIPHERED, ASK_FOR_SUCI), 7 + 6, 5);
}

TEST(takes_only_updates_that_are_authentic_and_new)
{
    start("ota-routing-indicator", NULL, NULL);
    struct nas_security nas = secure();
    reply_under(&nas, HEADER_CIPHERED, parameters_update(set_routing("2143", ""), 2, 1));
    assert_hex(clear_fields(&nas), "421680 2143");
    reply_under(&nas, HEADER_CIPHERED, parameters_update(set_routing("99FF", ""), 2, 2));
    char *forged = (char *)test_alloc(1024);
    snprintf(forged, 1024, "%s", hex_text(hex(parameters_update(set_routing("99FF", ""), 3, 2))));
    forged[14] = forged[14] == '0' ? '1' : '0';
    reply_under(&nas, HEADER_CIPHERED, forged);
    assert_hex(clear_fields(&nas), "421680 2143");
    stop();
}

TEST_LOOP(obeys_each_refresh_that_initialises, 7)
{
    start("ota-routing-indicator", NULL, NULL);
    struct nas_security nas = secure();
    const char *refresh = test_format("8112 81030101%02X 82028182 9207 01 3F007FFF6FAD", _i);
    reply_under(&nas, HEADER_CIPHERED, parameters_update(set_routing("2143", refresh), 1, 1));
    if (_i < 4)
        assert_hex(clear_fields(&nas), "421680 2143");
    else /* a reset has ended NAS security */
        assert_hex(bytes_slice(reply(ASK_FOR_SUCI), 6, 5), "421680 2143");
    stop();
}
