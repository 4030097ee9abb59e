/* AUTHENTICATE. The fixed challenges are osmo-auc-gen's. */
#include "applet/usim/credentials.h"
#include "tests/support/card.h"
#include "tests/support/vectors.h"

#define RAND "23553CBE9637A89D218AE64DAE47BF35"
#define CHALLENGE "0088008122 10" RAND "10 AA689C6483508000904CBB451B65DEF8" /* SQN 20 */
#define KEYS                                                                                       \
    "DB 08A54211D5E3BA50BF 10B40BA9A3C58B2A05BBF0D987B21BF8CB 10F769BCD751044604127672711C6D3441"
#define KC "08EAE4BE823AF9A08B"
#define AUTS "DC0E 451E8BECA41BF8EE589D46D835C9"
#define XOR_CARD "auth: {algorithm: xor, k: 000102030405060708090A0B0C0D0E0F}"

static struct test_card *usim(const char *profile)
{
    struct test_card *card = test_card(profile);
    assert_ok(card, SELECT_USIM);
    return card;
}

static const char *field(const json_t *set, const char *name)
{
    return test_format("%02zX%s", vector_bytes(set, name).len, vector_text(set, name));
}

static void assert_set(const json_t *set, const char *auth)
{
    struct test_card *card =
        usim(test_format("services: {disable: [27]}\nauth: {k: %s, sqn: {delta: 0}, %s}",
                         vector_text(set, "k"), auth));
    const size_t autn_len = 8 + vector_bytes(set, "f1").len;
    const unsigned long long hidden = vector_number(set, "sqn") ^ vector_number(set, "f5");
    assert_answer(
        card,
        test_format("00880081%02zX%s%02zX%012llX%s%s", 18 + autn_len, field(set, "rand"), autn_len,
                    hidden, vector_text(set, "amf"), vector_text(set, "f1")),
        test_format("DB%s%s%s9000", field(set, "f2"), field(set, "f3"), field(set, "f4")));
}

TEST_LOOP(the_card_answers_every_milenage_set, 40)
{
    const json_t *set = vector_set("milenage", "sets", _i / 2, 20);
    const char *name = _i % 2 ? "op" : "opc";
    assert_set(set, test_format("%s: %s", name, vector_text(set, name)));
}

TEST_LOOP(the_card_answers_every_tuak_set, 6)
{
    static const char *const sizes[] = {"mac_bits", "res_bits", "ck_bits", "ik_bits",
                                        "keccak_iterations"};
    const json_t *set = vector_set("tuak", "sets", _i, 6);
    const char *auth = test_format("algorithm: tuak, top: %s", vector_text(set, "top"));
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        auth = test_format("%s, %s: %u", auth, sizes[i], (unsigned)vector_number(set, sizes[i]));
    assert_set(set, auth);
}

TEST_LOOP(the_card_answers_every_gsm_set, 19)
{
    const json_t *set = vector_set("milenage", "gsm_sets", _i, 19);
    struct test_card *card =
        usim(test_format("auth: {k: %s, opc: %s}", vector_text(set, "k"), vector_text(set, "opc")));
    assert_answer(card, test_format("0088008011%s", field(set, "rand")),
                  test_format("%s%s9000", field(set, "sres"), field(set, "kc")));
}

TEST(an_autn_is_good_once_on_either_application)
{
    struct test_card *card = usim("");
    assert_exchange(card, CHALLENGE, "6135");
    assert_exchange(card, "00C0000035", KEYS KC "9000");
    assert_answer(card, CHALLENGE, AUTS "9000");
    card_reset(card->card);
    ck_assert_uint_eq(card->stores, 1);
    assert_ok(card, SELECT_ISIM);
    card->stores_left = 0;
    assert_answer(card, CHALLENGE, AUTS "9000");
}

TEST(the_isim_gives_no_kc_and_has_no_gsm_context)
{
    struct test_card *card = test_card("");
    assert_answer(card, CHALLENGE, "6985");
    assert_ok(card, SELECT_ISIM);
    assert_answer(card, "008800801110" RAND, "9864");
    assert_answer(card, CHALLENGE, KEYS "9000");
}

TEST(no_keys_leave_unless_the_sqn_is_stored)
{
    struct test_card *card = usim("");
    card->stores_left = 0;
    assert_exchange(card, CHALLENGE, "6581");
    assert_exchange(card, "00C0000035", "6F00");
    card->stores_left = 1;
    assert_answer(card, CHALLENGE, KEYS KC "9000");
}

static const char *const refused[][3] = {
    {"", "0088008122 10" RAND "10 AA689C6483508000904CBB451B65DEF9", "9862"},
    {"", "0088008121 10" RAND "0F AA689C6483508000904CBB451B65DE", "6700"},
    {"", "0088008121 10" RAND "10 AA689C6483508000904CBB451B65DE", "6700"},
    {"", "0088008111 10" RAND, "6700"},
    {"", "0088008012 10" RAND "00", "6700"},
    {"", "0088008411 10" RAND, "9864"},
    {"", "0088000111 10" RAND, "6A86"},
    {"", "0088018011 10" RAND, "6A86"},
    {"services: {disable: [38]}", "0088008011 10" RAND, "9864"},
    {PIN1_ENABLED, CHALLENGE, "6982"},
};

TEST_LOOP(a_bad_challenge_gets_its_status_and_changes_nothing, COUNT_OF(refused))
{
    struct test_card *card = usim(refused[_i][0]);
    assert_answer(card, refused[_i][1], refused[_i][2]);
    ck_assert_uint_eq(card->stores, 0);
}

TEST(the_test_algorithm_checks_no_sqn_and_resynchronises_on_request)
{
    struct test_card *card = usim(XOR_CARD);
    for (int i = 0; i < 2; i++)
        assert_contains(answer(card, "0088008122 10" RAND "10 BD9232AE9A09800023543EBD92122E9A"),
                        "DB1023543EBD9232AE9A2983EC46A24AB13A");
    assert_answer(card, "008800801110" RAND, "043AAFCD5B 080529CB4867BFAADD 9000");
    /* TS 34.108 8.1.2.1: MAC is X xor (SQN, AMF), and AUTS has AMF 0000. */
    assert_answer(card, "0088008122 10" RAND "10 BD9232AE9A09FFFF23543EBD92125165",
                  "DC0E BD9232AE9A09 23543EBD9212AE9A 9000");
}

/* TS 33.102 C.2, with two bits of IND, Δ = 10 and L = 4. `sqn_ms` is what a refusal's AUTS says. */
static const struct {
    uint64_t seq, ind;
    bool accepted;
    uint64_t sqn_ms;
} sequence[] = {
    {0, 1, false, 0}, {11, 0, false, 0},  {10, 2, true, 0}, {10, 2, false, 42}, {9, 2, false, 42},
    {7, 0, true, 0},  {6, 1, false, 42},  {10, 3, true, 0}, {7, 0, false, 43},  {21, 0, false, 43},
    {20, 0, true, 0}, {16, 2, false, 80}, {17, 2, true, 0},
};

TEST(the_sqn_array_follows_annex_c)
{
    struct test_card *card = usim("auth: {sqn: {ind_bits: 2, delta: 10, age_limit: 4}}");
    struct aka_params params;
    ck_assert(credentials_read(card_fs(card->card), &params));
    const uint8_t *rand = hex(RAND).data;
    for (size_t i = 0; i < COUNT_OF(sequence); i++) {
        uint8_t buffer[AKA_AUTN_MAX];
        struct writer autn = WRITER_ON(buffer);
        struct aka_keys keys;
        aka_put_autn(&params, rand, sequence[i].seq << 2 | sequence[i].ind, 0x8000, &autn, &keys);
        const bytes_t response = hex(
            answer(card, test_format("0088008122 10" RAND "10%s", hex_text(writer_bytes(&autn)))));
        ck_assert_msg(response.data[0] == (sequence[i].accepted ? 0xDB : 0xDC), "step %zu", i);
        uint64_t sqn_ms = 0;
        ck_assert(sequence[i].accepted ||
                  aka_verify_auts(&params, rand, bytes_slice(response, 2, 14), &sqn_ms));
        ck_assert_uint_eq(sqn_ms, sequence[i].sqn_ms);
    }
}
