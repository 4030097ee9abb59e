/* NAS messages, the judge and its reports. The first byte picks a case, or with 0xFF the rest is a
 * case's file. Then come records: a kind, a length, and a message or a command for the case's card.
 */
#include "sim/lab/conform/judge.h"
#include "sim/lab/conform/case_file.h"

#include "sim/cards/profile/profile.h"
#include "sim/lab/conform/report.h"
#include "sim/support/embedded.h"
#include "sim/transport/local.h"
#include "tests/fuzz/fuzz.h"

enum record_kind {
    RECORD_MESSAGE,
    RECORD_COMMAND,
    RECORD_RESET,
    RECORD_FORGED, /* an exchange that no card of ours would give: five bytes, then the response */
    RECORD_KINDS,
};

static void check_round_trip(bytes_t coded)
{
    struct nas_message first;
    struct nas_message second;
    uint8_t buffer[512];
    struct writer w = WRITER_ON(buffer);
    if (nas_parse(coded, &first) != NULL || first.type >= NAS_FOREIGN)
        return;
    nas_put(&w, &first);
    REQUIRE(!w.overflow && nas_parse(writer_bytes(&w), &second) == NULL);
    REQUIRE(second.type == first.type && second.octet == first.octet);
    for (size_t ie = 0; ie < IE_COUNT; ie++)
        REQUIRE(bytes_equal(first.ie[ie], second.ie[ie]));
}

static void add_record(struct evidence *evidence, struct link *card, unsigned kind, bytes_t value)
{
    uint8_t buffer[APDU_DATA_MAX];
    struct writer response = WRITER_ON(buffer);
    struct vusim_error err;
    sw_t sw = 0;
    const struct exchange forged = {false, bytes_slice(value, 0, 5), bytes_from(value, 5), SW_OK};
    if (kind == RECORD_MESSAGE) {
        check_round_trip(value);
        evidence_add_message(evidence, value, &err);
    } else if (kind == RECORD_COMMAND) {
        link_transmit(card, value, &response, &sw, &err);
    } else if (kind == RECORD_RESET) {
        link_reset(card, NULL, &err);
    } else {
        evidence_add_exchange(evidence, &forged, &err);
    }
}

/* The messages come last if they are to be apart. */
static void gather(struct result *result, const struct fs *prescribed, bytes_t records)
{
    static const struct card_options options;
    struct card_data data = {0};
    struct vusim_error err;
    REQUIRE(fs_clone(&data.fs, prescribed));
    struct link *card = local_card_start(&data, &options, &err);
    REQUIRE(card);
    evidence_observe(&result->evidence, card);
    for (int pass = 0; pass < 2; pass++) {
        for (bytes_t rest = records; rest.len >= 2; rest = bytes_from(rest, 2U + rest.data[1])) {
            const unsigned kind = rest.data[0] % RECORD_KINDS;
            if (pass == (kind == RECORD_MESSAGE && result->evidence.messages_apart))
                add_record(&result->evidence, card, kind, bytes_slice(rest, 2, rest.data[1]));
        }
    }
    link_close(card);
}

static void check_reports(const struct result *result)
{
    const struct conform_report report = {.results = result, .subject = "fuzz"};
    char *text = NULL;
    size_t len = 0;
    FILE *out = open_memstream(&text, &len);
    REQUIRE(out);
    conform_report_html(out, &report);
    conform_report_junit(out, &report);
    REQUIRE(fclose(out) == 0 && strlen(text) == len);
    REQUIRE(!strstr(text, "<script") && !strchr(text, '\033'));
    free(text);

    json_t *json = conform_report_json(&report);
    REQUIRE(json);
    json_decref(json);
}

struct prepared {
    struct test_case *test;
    struct fs card;
};

/* Loading takes far longer than judging, so it is done once. */
static const struct prepared *prepare(size_t choice)
{
    static struct prepared all[0x80];
    size_t count = 1;
    while (embedded_cases[count].name)
        count++;
    struct prepared *chosen = &all[choice % count];
    struct vusim_error err;
    if (!chosen->test) {
        chosen->test = case_load(embedded_cases[choice % count].name, &err);
        REQUIRE(chosen->test && profile_load_preset(chosen->test->card, &chosen->card, &err) &&
                fs_share(&chosen->card));
    }
    return chosen;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const bytes_t rest = bytes_from(bytes_at(data, size), 1);
    struct vusim_error err;
    if (size == 0 || data[0] == 0xFF) {
        case_free(case_parse("fuzz", rest, &err));
        return 0;
    }
    const struct prepared *chosen = prepare(data[0] & 0x7FU);
    struct result *result = NULL;
    REQUIRE(result_append(&result, chosen->test->id, chosen->test->title, &err));
    result->test = chosen->test;
    result->evidence.messages_apart = data[0] & 0x80;
    gather(result, &chosen->card, rest);
    REQUIRE(judge_against(result, &chosen->card, &err));

    const struct evidence *evidence = &result->evidence;
    if (evidence->message_count == 0 || evidence->message_count == evidence->count)
        REQUIRE(result_verdict(result) != VERDICT_PASS);
    check_reports(result);
    result->test = NULL;
    results_free(result);
    return 0;
}
