#include "sim/lab/conform/evidence.h"
#include "tests/support/test.h"

static struct vusim_error err;

TEST(refuses_a_capture_of_two_cards)
{
    struct evidence evidence = {0};
    struct evidence_filter filter = {.evidence = &evidence, .case_id = "5.3.1"};
    struct captured item = {.packet = 7, .exchange.reset = true, .card = 1};
    ck_assert(evidence_take(&filter, &item, &err));
    item.card = 0;
    ck_assert(!evidence_take(&filter, &item, &err));
    assert_contains(err.message, "packet 7 is a second card's");
    evidence_free(&evidence);
}

TEST(keeps_no_session_key)
{
    struct evidence evidence = {0};
    const struct exchange exchange = {.command = hex("00880081 02 0000"),
                                      .data = hex("DB 04 01020304 02 C1C1 02 1C1C"),
                                      .sw = SW_OK};
    ck_assert(evidence_add_exchange(&evidence, &exchange, &err));
    ck_assert_uint_eq(evidence.count, 1);
    ck_assert_uint_eq(evidence.events[0].data.len, 0);
    ck_assert_ptr_null(strstr(evidence.events[0].response_text, "C1C1"));
    evidence_free(&evidence);
}

TEST(stops_at_its_limit_of_messages)
{
    struct evidence evidence = {0};
    const bytes_t message = hex("7E0043");
    size_t added = 0;
    while (added <= EVIDENCE_MESSAGES_MAX && evidence_add_message(&evidence, message, &err))
        added++;
    ck_assert_uint_eq(added, 5000);
    ck_assert_int_eq(err.status, VUSIM_BAD_INPUT);
    evidence_free(&evidence);
}
