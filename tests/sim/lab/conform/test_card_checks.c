/* Each check is failed by a card with the fault that it looks for. */
#include "sim/lab/conform/card_checks.h"
#include "tests/support/preset.h"
#include "tests/support/test.h"

#define PRIVATE_B "F1AB1074477EBCC7F554EA1C5FC368B1616730155E0041AC447D6301975FECDA"
#define LOCKED "pins: {pin1_enabled: true}"
#define SUCI_COMMAND "80780001"
#define NULL_SUCI "A10D 01 421680 71FF 00 00 53975397F3"

/* Stands between the checks and a sound card, and answers some commands itself. */
struct impostor {
    struct link link;
    struct link *card;
    bytes_t intercepted, answer; /* no answer: the card's first, over and over */
    sw_t sw;
    size_t pins_tried;
};

static bool transmit(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                     struct vusim_error *err)
{
    static const uint8_t harmless[] = {INS_SELECT,       INS_GET_RESPONSE, INS_READ_BINARY,
                                       INS_GET_IDENTITY, INS_READ_RECORD,  INS_VERIFY_PIN};
    struct impostor *impostor = (struct impostor *)link;
    ck_assert_ptr_nonnull(memchr(harmless, command.data[1], sizeof harmless));
    impostor->pins_tried += command.data[1] == INS_VERIFY_PIN && command.len > 5;
    if (impostor->intercepted.len == 0 || !bytes_start_with(command, impostor->intercepted))
        return link_transmit(impostor->card, command, data, sw, err);
    if (impostor->answer.len == 0 && impostor->sw == SW_OK) {
        struct writer first = writer_on(test_alloc(256), 256);
        ck_assert(link_command(impostor->card, command, &first, sw, err));
        impostor->answer = writer_bytes(&first);
    }
    put_bytes(data, impostor->answer);
    *sw = impostor->sw;
    return true;
}

static const struct {
    const char *not_passed;
    const char *changes, *pin;
    size_t pins_tried;
    const char *intercepted, *answer;
    sw_t sw;
} cards[] = {
    {""},
    {"", NULL, "1111", 0},
    {"", LOCKED, "2468", 1},
    {"", "nai: user@example.org"},
    {"card-services inconclusive ", LOCKED, NULL, 0},
    {"card-services inconclusive ", LOCKED, "1111", 1},
    {"card-services inconclusive ", LOCKED, "2468", 0, "0020000100", "", 0x63C1},
    {"card-usim fail ", NULL, NULL, 0, "00A404", "", 0x6A82},
    {"card-needs-pin fail card-services inconclusive ", LOCKED, NULL, 0, SUCI_COMMAND, NULL_SUCI,
     SW_OK},
    {"card-services fail ", "suci: {calculated_by: me}"},
    {"card-response fail ", NULL, NULL, 0, SUCI_COMMAND, "", 0x6985},
    {"card-response fail ", NULL, NULL, 0, SUCI_COMMAND, NULL_SUCI "00", SW_OK},
    {"card-response fail ", NULL, NULL, 0, SUCI_COMMAND, "A103 014216", SW_OK},
    {"card-reveal fail ", NULL, NULL, 0, SUCI_COMMAND, NULL_SUCI, SW_OK},
    {"card-fields fail card-reveal fail ", NULL, NULL, 0, SUCI_COMMAND,
     "A10D 01 421680 17FF 00 00 53975397F3", SW_OK},
    {"card-reveal fail ", NULL, NULL, 0, "00B0000009", "08 29 64 80 31 75 39 75 49", SW_OK},
    {"card-fresh fail ", NULL, NULL, 0, SUCI_COMMAND, "", SW_OK},
    {"card-keys-hidden fail ", "files: {ADF.USIM/DF.5GS/EF.SUCI_Calc_Info: A0020201}"},
    {"", "files: {ADF.USIM/DF.5GS/EF.SUCI_Calc_Info: A0020000}"},
    {"card-reserved-context fail ", NULL, NULL, 0, "8078007F", NULL_SUCI, SW_OK},
    {"card-nai-no-imsi fail ",
     "{nai: user@example.org, files: {ADF.USIM/EF.IMSI: 082964803175397539}}"},
};

TEST_LOOP(finds_the_fault_and_writes_nothing, COUNT_OF(cards))
{
    static const struct link_ops ops = {.transmit = transmit};
    struct impostor impostor = {.link.ops = &ops,
                                .card = preset_card("ts31121-5.3.3", cards[_i].changes),
                                .sw = cards[_i].sw};
    if (cards[_i].intercepted) {
        impostor.intercepted = hex(cards[_i].intercepted);
        impostor.answer = hex(cards[_i].answer);
    }
    struct keyring_entry entry = {.key.len = ECIES_PRIVATE_KEY_LEN};
    const struct keyring keys = {&entry, 1};
    bytes_copy(entry.key.data, hex(PRIVATE_B));

    struct result *results = NULL;
    struct vusim_error err;
    ck_assert(
        card_checks_run(&impostor.link, &keys, cards[_i].pin, CURVES_MBEDTLS, &results, &err));
    const char *not_passed = "";
    for (const struct result *result = results; result; result = result->next)
        if (result_verdict(result) != VERDICT_PASS)
            not_passed = test_format("%s%s %s ", not_passed, result->id,
                                     verdict_name(result_verdict(result)));
    ck_assert_str_eq(not_passed, cards[_i].not_passed);
    ck_assert_uint_eq(impostor.pins_tried, cards[_i].pins_tried);
    results_free(results);
    link_close(impostor.card);
}
