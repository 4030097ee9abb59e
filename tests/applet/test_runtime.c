/* The applet interface, as an applet sees it. */
#include "applet/runtime/persistent.h"
#include "tests/support/card.h"

#define SELECT_PROBE "00A4040C05F000000001"
#define SELECT_OTHER "00A4040C05F000000002"
#define BUMP "8001900003" /* P1 and P2 are the status word to end with */

static size_t deselections;

static vusim_sw calculate(struct vusim_call *call)
{
    vusim_reply(call, (const uint8_t *)"\xA1\x01\x77", 3);
    return SW_OK;
}

/* Counts in each kind of memory. */
static void bump(struct vusim_call *call)
{
    for (enum vusim_memory kind = VUSIM_PERSISTENT; kind <= VUSIM_CLEAR_ON_DESELECT; kind++) {
        uint8_t *count = vusim_memory(call, kind);
        ++*count;
        vusim_reply(call, count, 1);
    }
}

static vusim_sw share(struct vusim_call *call, bytes_t client, uint8_t parameter, void *argument)
{
    vusim_reply(call, client.data + 4, 1);
    return parameter == 0 ? SW_OK : vusim_share(call, client, parameter, argument);
}

static vusim_sw reply_with(struct vusim_call *call, unsigned value)
{
    const uint8_t byte = (uint8_t)value;
    vusim_reply(call, &byte, 1);
    return SW_OK;
}

static vusim_sw process(struct vusim_call *call, const apdu_t *apdu)
{
    bytes_t contents = NO_BYTES;
    vusim_sw sw = SW_OK;
    switch (apdu->ins) {
    case 1:
        bump(call);
        return (vusim_sw)(apdu->p1 << 8 | apdu->p2);
    case 2:
        vusim_reply(call, test_alloc(2000), VUSIM_REPLY_MAX + apdu->p1);
        return SW_OK;
    case 3:
        sw = vusim_read_file(call, test_format("%.*s", (int)apdu->data.len, apdu->data.data),
                             &contents);
        vusim_reply(call, contents.data, contents.len);
        return sw;
    case 5:
        return vusim_share(call, apdu->data, apdu->p1, NULL);
    case 6:
        return reply_with(call, vusim_register_suci_calculator(call, apdu->p1 ? calculate : NULL));
    case 7:
        return reply_with(call, vusim_deregister_suci_calculator(call));
    default:
        return SW_INS_NOT_SUPPORTED;
    }
}

static void deselect(struct vusim_call *call)
{
    (void)call;
    deselections++;
}

static vusim_sw refuse(struct vusim_call *call)
{
    return vusim_refuse(call, SW_APPLET_SELECT_FAILED, "not today");
}

static struct vusim_applet *applet_with(const char *aid)
{
    struct vusim_applet *applet = test_alloc(sizeof *applet);
    *applet = (struct vusim_applet){VUSIM_APPLET_ABI, "probe",  hex(aid), 1, 1, 1, NULL, NULL,
                                    process,          deselect, share};
    return applet;
}

static struct test_card *probed(const char *profile)
{
    static const struct vusim_applet *applets[3];
    struct vusim_applet *unwilling = applet_with("F000000003");
    unwilling->select = refuse;
    applets[0] = applet_with("F000000001");
    applets[1] = applet_with("F000000002");
    applets[2] = unwilling;
    struct test_card *card = test_card_with(profile, applets, COUNT_OF(applets));
    assert_ok(card, SELECT_PROBE);
    return card;
}

TEST(each_kind_of_memory_lasts_as_long_as_it_should)
{
    struct test_card *card = probed("");
    assert_answer(card, BUMP, "010101 9000");
    assert_answer(card, BUMP, "020202 9000");
    assert_ok(card, SELECT_OTHER);
    ck_assert_uint_eq(deselections, 1);
    assert_answer(card, BUMP, "010101 9000");
    assert_ok(card, SELECT_PROBE);
    assert_answer(card, BUMP, "030301 9000");
    assert_ok(card, "00700001");
    assert_ok(card, "01A4040C05F000000001");
    assert_answer(card, "8101900003", "040401 9000");
    assert_answer(card, BUMP, "050502 9000");
    card_reset(card->card);
    assert_ok(card, SELECT_PROBE);
    assert_answer(card, BUMP, "060101 9000");
}

TEST(errors_6c_and_failed_storage_roll_all_memory_back)
{
    struct test_card *card = probed("");
    assert_answer(card, BUMP, "010101 9000");
    assert_exchange(card, "8001698503", "6985");
    assert_exchange(card, "80016D0003", "6D00");
    assert_exchange(card, "8001900000", "6C03");
    card->stores_left = 0;
    assert_exchange(card, BUMP, "6581");
    card->stores_left = SIZE_MAX;
    assert_answer(card, "00A4040C05F000000003", "6999");
    assert_exchange(card, "8001620003", "020202 6200");
    ck_assert_uint_eq(card->stores, 3); /* the two bumps, and the note of the last application */
}

TEST(stored_memory_is_taken_up_and_a_longer_one_keeps_its_tail)
{
    struct test_card *card = probed("applets: {F000000009: AA, F000000001: 4142}");
    assert_answer(card, BUMP, "420101 9000");
    struct applet_memory memory;
    ck_assert(persistent_find(card_fs(card->card), hex("F000000001"), &memory));
    assert_hex(memory.content, "4242");
}

TEST(an_applet_with_an_adf_is_one_application)
{
    struct test_card *card = probed("");
    assert_ok(card, VERIFY_ADM1);
    assert_ok(card, "00E0000015 6213 82027821 8405F000000001 8A0105 8B032F0601");
    assert_answer(card, "00A4040E05F000000001", "6A82");
    assert_contains(answer(card, "00A4040505F000000001"), "8405F000000001");
    assert_answer(card, BUMP, "010101 9000");
}

TEST(a_reply_has_a_limit)
{
    struct test_card *card = probed("");
    ck_assert_uint_eq(hex(answer(card, "8002000000")).len, VUSIM_REPLY_MAX + 2);
    assert_answer(card, "8002010000", "6F00");
}

static const char *read_file(struct test_card *card, const char *path)
{
    return answer(card,
                  test_format("80030000%02zX%s", strlen(path), hex_text(bytes_of_text(path))));
}

TEST(an_applet_reads_only_what_the_terminal_may)
{
    struct test_card *card = probed(PIN1_ENABLED);
    ck_assert_str_eq(read_file(card, "ADF.USIM/EF.IMSI"), "6982");
    ck_assert_str_eq(read_file(card, "ADF.USIM"), "6A82");
    assert_answer(card, "8005010007A0000000871002", "6A81");
    assert_ok(card, VERIFY_PIN1);
    ck_assert_str_eq(read_file(card, "ADF.USIM/EF.IMSI"), "0809101010325476989000");
}

TEST(a_shareable_interface_knows_its_client)
{
    struct test_card *card = probed("");
    assert_answer(card, "8005000005F000000002", "01 9000");
    assert_answer(card, "8005010005F000000002", "6F00");
    assert_answer(card, "8005000005F000000077", "6A82");
}

/* TS 31.130: the reasons of SUCIException */
TEST(one_applet_at_a_time_may_calculate_the_suci)
{
    struct test_card *card = probed("");
    assert_answer(card, "8007000001", "03 9000");
    assert_answer(card, "8006000001", "04 9000");
    assert_answer(card, "8006010000", "00 9000");
    assert_ok(card, SELECT_OTHER);
    assert_answer(card, "8006010001", "02 9000");
    assert_answer(card, "8007000001", "05 9000");
    card_reset(card->card);
    assert_ok(card, SELECT_USIM);
    assert_answer(card, "8078000100", "A10177 9000");
    assert_ok(card, SELECT_PROBE);
    assert_answer(card, "8007000001", "00 9000");
    assert_ok(card, SELECT_USIM);
    ck_assert_mem_eq(answer(card, "8078000100"), "A136", 4);
    assert_answer(probed("files: {ADF.USIM: null}"), "8006010001", "01 9000");
}

static const char *const faults[] = {"another version", "5 to 16", "has its AID",
                                     "has its AID",     "16384",   "not today"};

TEST_LOOP(an_unfit_applet_is_refused_with_the_reason, COUNT_OF(faults))
{
    struct vusim_applet *applet = applet_with(_i == 1   ? "F000"
                                              : _i == 2 ? "A000000087100201"
                                              : _i == 3 ? "F0767573696D01"
                                                        : "F000000001");
    applet->abi += _i == 0;
    applet->reset_size += _i == 4 ? VUSIM_APPLET_MEMORY_MAX : 0;
    applet->install = _i == 5 ? refuse : NULL;
    const struct vusim_applet *applets[] = {applet};
    const struct card_host host = {.applets = applets, .applet_count = 1};
    struct fs fs;
    ck_assert(fs_clone(&fs, card_fs(test_card("")->card)));
    const char *problem = NULL;
    const struct vusim_applet *culprit = NULL;
    ck_assert_ptr_null(card_new(&fs, &host, &problem, &culprit));
    ck_assert_ptr_eq(culprit, applet);
    assert_contains(problem, faults[_i]);
}
