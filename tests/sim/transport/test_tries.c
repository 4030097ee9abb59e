#include "sim/transport/link.h"
#include "tests/sim/transport/played_card.h"

#define KEY "0831323334FFFFFFFF"
#define TWO_KEYS "10 3132333435363738 31323334FFFFFFFF"
/* The first 18 bytes of a GSM STATUS; its counters follow (TS 51.011 9.2.1). */
#define GSM_STATUS "000000003F0001000000000009110000 0400"

/* TS 102 221 11.1.9 to 11.1.13. `refusal` is NULL if the command, which ends the dialogue, goes
 * out. */
static const struct {
    const char *command, *refusal;
    const char *queries[5];
} rows[] = {
    {"0020000A" KEY, "ADM1 has one try left", {"0020000A00", "63C1"}},
    {"0020000A" KEY, NULL, {"0020000A00", "63C2"}},
    {"0020000A" KEY, NULL, {"0020000A00", "6983"}},
    {"0020000A" KEY, NULL, {"0020000A00", "9000"}},
    {"0020000E" KEY, NULL, {"0020000E00", "6A88"}},
    {"0020000A" KEY, "does not say how many tries ADM1", {"0020000A00", "6700"}},
    {"0020000A00", NULL},
    {"00D60000" KEY, NULL},
    {"02200081" KEY, "PIN2 has one", {"0220008100", "63C1"}},
    {"4F200001" KEY, "PIN1 has one", {"4F20000100", "63C1"}},
    {"8D200001" KEY, "PIN1 has one", {"0120000100", "63C1"}},
    {"80200002" KEY, "does not say", {"0020000200", "6A88"}},
    {"00200001 0000" KEY, "PIN1 has one", {"0020000100", "63C1"}},
    {"00240001" TWO_KEYS, "PIN1 has one", {"0020000100", "63C1"}},
    {"00269101" KEY, "PIN1 has one", {"0020000100", "63C1"}},
    {"00280001" KEY, "PIN1 has one", {"0020000100", "63C1"}},
    {"00280001" KEY, "does not say", {"0020000100", "9000"}},
    {"002C0001" TWO_KEYS, "the PUK of PIN1 has one", {"002C000100", "63C1"}},
    {"A0200002" KEY, "CHV2 has one", {"A0F2000016", GSM_STATUS "838A818A 9000"}},
    {"A0200001" KEY, NULL, {"A0F2000016", GSM_STATUS "83818181 9000"}},
    {"A02C0000" TWO_KEYS, "the PUK of CHV1", {"A0F2000016", GSM_STATUS "8381838A 9000"}},
    {"A0200002" KEY, "PIN2 has one", {"A0F2000016", "6E00", "0020008100", "63C1"}},
    {"A020000A" KEY, "ADM1 has one", {"0020000A00", "63C1"}},
};

TEST_LOOP(the_last_try_of_any_key_is_spared, COUNT_OF(rows))
{
    const char *lines[8] = {0};
    size_t count = 0;
    for (; rows[_i].queries[count]; count++)
        lines[count] = rows[_i].queries[count];
    if (!rows[_i].refusal) {
        lines[count] = rows[_i].command;
        lines[count + 1] = "9000";
    }
    struct played played = {{&played_ops, .spares_last_try = true}, lines};
    uint8_t buffer[16];
    struct writer response = WRITER_ON(buffer);
    struct vusim_error err = {0};
    sw_t sw = 0;
    const bool sent = link_transmit(&played.link, hex(rows[_i].command), &response, &sw, &err);
    ck_assert_ptr_null(played.lines[0]);
    ck_assert_int_eq(sent, !rows[_i].refusal);
    if (rows[_i].refusal)
        assert_contains(err.message, rows[_i].refusal);
}
