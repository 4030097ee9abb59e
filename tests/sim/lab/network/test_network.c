#include "sim/lab/network/network.h"
#include "tests/support/test.h"

/* TS 33.501 C.4.3.1: MSIN 001002086 under profile A. */
#define PRIVATE_A "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d"
#define REQUEST(key_id, last_mac_byte)                                                             \
    "7E0041 71 0035 01 722410 F0FF 01" key_id                                                      \
    "b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457d cb02352410"                  \
    "cddd9e730ef3fa" last_mac_byte

static struct network *new_network(void)
{
    struct home_key *key = test_alloc(sizeof *key);
    struct network *network = test_alloc(sizeof *network);
    *key = (struct home_key){.len = ECIES_PRIVATE_KEY_LEN};
    bytes_copy(key->data, hex(PRIVATE_A));
    *network = (struct network){.home = {key, 30}, .subscription.params.k.len = 16};
    aka_use_algorithm(&network->subscription.params, AKA_XOR);
    ck_assert(tai_parse("244/083/000001", &network->cell));
    return network;
}

static struct uplink receive(struct network *network, const char *message)
{
    struct writer room = writer_on(test_alloc(1024), 1024);
    return network_receive(network, hex(message), &room);
}

static bytes_t sent(struct network *network, enum nas_type type)
{
    struct downlink downlink = {.type = type};
    struct writer out = writer_on(test_alloc(128), 128);
    struct writer coded = writer_on(test_alloc(128), 128);
    struct vusim_error err;
    ck_assert(guti_parse("244/083/000102/66436587", &downlink.guti));
    ck_assert_msg(network_send(network, &downlink, &out, &coded, &err), "%s", err.message);
    return writer_bytes(&out);
}

TEST(reveals_a_suci_and_accepts)
{
    struct network *network = new_network();
    receive(network, REQUEST("1E", "87"));
    ck_assert_str_eq(network->subscription.supi.user, "001002086");
    assert_hex(sent(network, NAS_REGISTRATION_ACCEPT),
               "7E0042 0101 77000B F2423480 000102 66436587 5407 00 423480 000001");
}

TEST_LOOP(rejects_a_suci_that_it_cannot_reveal, 2)
{
    struct network *network = new_network();
    receive(network, _i ? REQUEST("1E", "86") : REQUEST("01", "87"));
    assert_hex(sent(network, NAS_REGISTRATION_ACCEPT), "7E0044 09");
}

TEST(starts_no_security_after_a_wrong_response)
{
    struct network *network = new_network();
    struct writer out = writer_on(test_alloc(128), 128);
    struct vusim_error err;
    receive(network, REQUEST("1E", "87"));
    sent(network, NAS_AUTHENTICATION_REQUEST);
    receive(network, "7E0057 2D10 00000000000000000000000000000000");
    ck_assert(
        !network_send(network, &(struct downlink){NAS_SECURITY_MODE_COMMAND}, &out, &out, &err));
    assert_contains(err.message, "response to the challenge is wrong");
}

TEST(discards_what_needs_a_mac_and_has_none)
{
    ck_assert(receive(new_network(), "7E0043").is_discarded);
    ck_assert(receive(new_network(), "7E005E").is_discarded);
}
