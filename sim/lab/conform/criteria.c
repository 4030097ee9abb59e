#include "sim/lab/conform/criteria.h"

#include "apdu/tlv.h"
#include "sim/codec/suci/forms.h"
#include "sim/lab/network/describe.h"
#include "sim/support/console.h"
#include "sim/transport/uicc.h"

enum {
    TAG_SUCI = 0xA1, /* TS 31.102 7.5.2.1 */
    ROUTING_OFFSET = 4,
    ROUTING_LEN = 2,
};

static const char *const field_names[SUCI_FIELD_COUNT] = {"home network", "routing indicator",
                                                          "scheme", "key id", "SUPI"};

static void separate(struct writer *w, const char *separator)
{
    if (w->len > 0)
        put_text(w, separator);
}

static void put_expected_commands(struct writer *w, const struct criterion *criterion)
{
    for (size_t i = 0; i < criterion->read_count; i++)
        put_format(w, "%s%s", i == 0 ? "READ BINARY of " : ", ", criterion->reads[i]->name);
    if (criterion->get_identity) {
        separate(w, "; ");
        put_text(w, "GET IDENTITY with P2 = 01");
    }
}

static void put_expected_suci(struct writer *w, const struct test_case *test,
                              const struct criterion *criterion)
{
    put_text(w, criterion->fresh ? "a SUCI not sent before" : "a SUCI");
    if (criterion->repeats)
        put_format(w, " identical to that of step %s", action_letter(test, criterion->repeated));
    if (criterion->from_card)
        put_text(w, " that GET IDENTITY gave");
    for (size_t i = 0; i < SUCI_FIELD_COUNT; i++)
        if (criterion->suci[i])
            put_format(w, ", %s %s", field_names[i], criterion->suci[i]);
}

void criterion_put_expected(struct writer *w, const struct test_case *test,
                            const struct criterion *criterion)
{
    put_expected_commands(w, criterion);
    if (criterion->wants_suci)
        put_expected_suci(w, test, criterion);
    if (criterion->guti_demand != DEMAND_NOTHING) {
        separate(w, "; ");
        put_text(w, criterion->guti_demand == DEMAND_EQUAL ? "5G-GUTI " : "no 5G-GUTI");
    }
    if (criterion->guti_demand == DEMAND_EQUAL)
        guti_put_text(w, &criterion->guti);
    if (criterion->tai_demand != DEMAND_NOTHING) {
        separate(w, "; ");
        put_text(w, criterion->tai_demand == DEMAND_EQUAL ? "last visited TAI "
                                                          : "no last visited TAI");
    }
    if (criterion->tai_demand == DEMAND_EQUAL)
        tai_put_text(w, &criterion->last_tai);
}

/* The events of one session. */
struct window {
    const struct event *begin, *end;
};

/* A terminal may leave out the padding and the reserved bytes at a file's end. */
static size_t significant_len(const struct fs *card, const struct catalog_entry *entry)
{
    const bytes_t content = file_active_content(catalog_file(card, entry->parent, entry->fid));
    if (entry->parent == DIR_5GS && entry->fid == FID_ROUTING_INDICATOR)
        return ROUTING_LEN;
    size_t len = content.len;
    while (len > 1 && content.data[len - 1] == 0xFF)
        len--;
    return len > 0 ? len : 1;
}

/* How many of a file's first `len` bytes were read, in any pieces and any order. */
static size_t count_read(struct window session, const struct catalog_entry *file, size_t len)
{
    uint8_t seen[(FILE_SIZE_MAX + 7) / 8] = {0};
    size_t count = 0;
    for (const struct event *event = session.begin; event < session.end; event++) {
        if (!event_did(event, INS_READ_BINARY) || event->file != file)
            continue;
        const size_t end = min_size(len, event_offset(event) + event->data.len);
        for (size_t at = event_offset(event); at < end; at++) {
            count += !(seen[at / 8] >> at % 8 & 1);
            seen[at / 8] |= (uint8_t)(1U << at % 8);
        }
    }
    return count;
}

static bool is_suci_command(const struct event *event)
{
    return event->kind == EVENT_COMMAND && event->ins == INS_GET_IDENTITY &&
           event->p2 == IDENTITY_SUCI;
}

static bool observe_get_identity(struct window session, struct writer *observed)
{
    const struct event *refused = NULL;
    for (const struct event *event = session.begin; event < session.end; event++) {
        if (is_suci_command(event) && event_did(event, INS_GET_IDENTITY)) {
            put_text(observed, "GET IDENTITY with P2 = 01");
            return true;
        }
        if (event->kind == EVENT_COMMAND && event->ins == INS_GET_IDENTITY)
            refused = event;
    }
    if (refused)
        put_format(observed, "GET IDENTITY only with P2 = %02X, answered %04X", refused->p2,
                   refused->sw);
    else
        put_text(observed, "no GET IDENTITY");
    return false;
}

static bool observe_session(struct window session, const struct criterion *criterion,
                            const struct fs *prescribed, struct writer *observed)
{
    bool met = !criterion->get_identity || observe_get_identity(session, observed);
    for (size_t i = 0; i < criterion->read_count; i++) {
        const struct catalog_entry *file = criterion->reads[i];
        const size_t len = significant_len(prescribed, file);
        const size_t count = count_read(session, file, len);
        put_format(observed, "%s%s %s", i > 0 || criterion->get_identity ? ", " : "", file->name,
                   count > 0 ? "read" : "not read");
        if (count > 0 && count < len)
            put_format(observed, " only in part (%zu of %zu bytes)", count, len);
        met = met && count == len;
    }
    return met;
}

static bool met_in_doubtful_sessions(const struct result *result, const struct criterion *criterion,
                                     const struct fs *prescribed)
{
    const struct evidence *evidence = &result->evidence;
    const struct window all = {evidence->events, evidence->events + evidence->count};
    char buffer[FINDING_TEXT_MAX];
    struct writer ignored = WRITER_ON(buffer);
    return result->alignment.sessions_in_doubt &&
           observe_session(all, criterion, prescribed, &ignored);
}

enum verdict judge_commands(const struct result *result, const struct criterion *criterion,
                            const struct fs *prescribed, struct writer *observed)
{
    const bool several = (criterion->power_ons & (criterion->power_ons - 1)) != 0;
    enum verdict verdict = VERDICT_PASS;
    for (size_t i = 0; i < result->test->action_count; i++) {
        if (!(criterion->power_ons >> i & 1))
            continue;
        const char *letter = action_letter(result->test, i);
        separate(observed, "; ");
        if (result->alignment.event[i] == NO_EVENT) {
            put_format(observed, "the capture has no session with the USIM for step %s", letter);
            verdict = verdict_worse(verdict, VERDICT_INCONCLUSIVE);
            continue;
        }
        if (several)
            put_format(observed, "from step %s: ", letter);
        const struct window session = {result->evidence.events + result->alignment.event[i],
                                       result->evidence.events + result->alignment.session_end[i]};
        if (!observe_session(session, criterion, prescribed, observed))
            verdict = VERDICT_FAIL;
    }
    if (verdict == VERDICT_FAIL && met_in_doubtful_sessions(result, criterion, prescribed)) {
        put_text(observed, " [other sessions may belong to the step; give a capture for each "
                           "switching on]");
        return VERDICT_INCONCLUSIVE;
    }
    return verdict;
}

/* One message under judgement. */
struct inquiry {
    const struct result *result;
    const struct criterion *criterion;
    size_t at; /* its event */
    struct nas_message message;
    bool partly_hidden; /* ciphering may hide some of its elements */
    enum verdict verdict;
    struct writer remarks;
};

static struct writer *remark(struct inquiry *inquiry, enum verdict verdict)
{
    inquiry->verdict = verdict_worse(inquiry->verdict, verdict);
    separate(&inquiry->remarks, "; ");
    return &inquiry->remarks;
}

/* With NAS security, a request's TAI is no cleartext element (TS 24.501 4.4.6): it comes with the
 * whole request again, in a container of the request itself or of SECURITY MODE COMPLETE. */
static void add_contained(struct inquiry *inquiry)
{
    const struct evidence *evidence = &inquiry->result->evidence;
    struct nas_message *request = &inquiry->message;
    for (size_t i = inquiry->at; i < evidence->count; i++) {
        struct nas_message outer;
        struct nas_message inner;
        if (evidence->events[i].kind != EVENT_UPLINK)
            continue;
        nas_parse(evidence->events[i].data, &outer);
        if (i > inquiry->at &&
            (outer.type == NAS_REGISTRATION_REQUEST || outer.type == NAS_REGISTRATION_COMPLETE))
            return;
        inquiry->partly_hidden |= outer.type == NAS_CIPHERED;
        if (outer.ie[IE_CONTAINER].len == 0 ||
            (outer.type != NAS_REGISTRATION_REQUEST && outer.type != NAS_SECURITY_MODE_COMPLETE))
            continue;
        inquiry->partly_hidden = nas_parse(outer.ie[IE_CONTAINER], &inner) != NULL ||
                                 inner.type != NAS_REGISTRATION_REQUEST;
        if (inquiry->partly_hidden)
            continue;
        for (size_t ie = 0; ie < IE_COUNT; ie++)
            if (request->ie[ie].len == 0)
                request->ie[ie] = inner.ie[ie];
        return;
    }
}

static bytes_t identity_at(const struct evidence *evidence, size_t at)
{
    struct nas_message message;
    if (evidence->events[at].kind != EVENT_UPLINK)
        return NO_BYTES;
    nas_parse(evidence->events[at].data, &message);
    return message.ie[IE_IDENTITY];
}

/* False if the field cannot be had. */
static bool put_field(struct writer *w, enum suci_field field, const struct suci *suci,
                      const struct home_network *home)
{
    struct supi supi;
    struct vusim_error ignored;
    if (field == SUCI_HOME_NETWORK && suci->type == SUPI_IMSI)
        put_format(w, "%s/%s", suci->plmn.mcc, suci->plmn.mnc);
    else if (field == SUCI_HOME_NETWORK)
        put_printable(w, bytes_of_text(suci->realm));
    else if (field == SUCI_ROUTING_INDICATOR)
        put_text(w, suci->routing);
    else if (field != SUCI_SUPI)
        put_decimal(w, field == SUCI_SCHEME ? suci->scheme : suci->key_id);
    else if (home_network_reveal(home, suci, &supi, &ignored))
        supi_put_string(w, &supi);
    else
        return false;
    return true;
}

static void check_fields(struct inquiry *inquiry, bytes_t identity, const struct suci *suci)
{
    for (enum suci_field field = 0; field < SUCI_FIELD_COUNT; field++) {
        const char *expected = inquiry->criterion->suci[field];
        char buffer[SUCI_CODED_MAX];
        struct writer text = WRITER_ON(buffer);
        if (expected && (!put_field(&text, field, suci, &inquiry->result->test->home) ||
                         strcmp(writer_text(&text), expected) != 0))
            put_format(remark(inquiry, VERDICT_FAIL), "wrong %s", field_names[field]);
    }
    /* Reading takes a blank indicator for 0, but TS 24.501 9.11.3.4 codes that as F0 FF. */
    if (inquiry->criterion->suci[SUCI_ROUTING_INDICATOR] && suci->type == SUPI_IMSI &&
        bytes_all(bytes_slice(identity, ROUTING_OFFSET, ROUTING_LEN), 0xFF))
        put_text(remark(inquiry, VERDICT_FAIL), "the routing indicator is coded as FF FF");
    /* Nor does it allow more filler than half an octet. */
    if (suci->type == SUPI_IMSI && suci->scheme == SCHEME_NULL &&
        identity.data[identity.len - 1] == 0xFF)
        put_text(remark(inquiry, VERDICT_FAIL), "the MSIN is padded with FF");
}

/* By the scheme output, so that a change in a spare bit makes no SUCI fresh. */
static void check_fresh(struct inquiry *inquiry, const struct suci *suci)
{
    const struct result *result = inquiry->result;
    for (size_t i = 0; i < inquiry->at; i++) {
        const bytes_t identity = identity_at(&result->evidence, i);
        struct suci earlier;
        struct vusim_error ignored;
        if (mobile_identity_of(identity) != MOBILE_SUCI ||
            !suci_parse_nas(identity, &earlier, &ignored) ||
            !bytes_equal(bytes_at(earlier.output, earlier.output_len),
                         bytes_at(suci->output, suci->output_len)))
            continue;
        struct writer *w = remark(inquiry, VERDICT_FAIL);
        put_text(w, "it was sent before");
        for (size_t action = 0; action < result->test->action_count; action++)
            if (result->alignment.event[action] == i)
                put_format(w, ", in step %s", action_letter(result->test, action));
        return;
    }
}

static void check_from_card(struct inquiry *inquiry, bytes_t identity)
{
    const struct evidence *evidence = &inquiry->result->evidence;
    bool has_commands = false;
    for (size_t i = 0; i < evidence->count; i++) {
        const struct event *event = &evidence->events[i];
        bytes_t given;
        has_commands |= event->kind == EVENT_COMMAND;
        if (is_suci_command(event) && tlv_find(event->data, TAG_SUCI, &given) &&
            bytes_equal(given, identity)) {
            /* What is wrong in the card's own SUCI is not the terminal's doing. */
            if (inquiry->verdict == VERDICT_FAIL) {
                inquiry->verdict = VERDICT_PASS;
                put_format(remark(inquiry, VERDICT_INCONCLUSIVE),
                           "the card gave it, so the card is not %s", inquiry->result->test->card);
            }
            return;
        }
    }
    put_text(remark(inquiry, has_commands ? VERDICT_FAIL : VERDICT_INCONCLUSIVE),
             "no GET IDENTITY in the capture gave it");
}

static void check_suci(struct inquiry *inquiry)
{
    const struct criterion *criterion = inquiry->criterion;
    const struct result *result = inquiry->result;
    const bytes_t identity = inquiry->message.ie[IE_IDENTITY];
    struct suci suci;
    struct vusim_error ignored;
    if (mobile_identity_of(identity) != MOBILE_SUCI || !suci_parse_nas(identity, &suci, &ignored)) {
        put_text(remark(inquiry, VERDICT_FAIL), "no valid SUCI");
        return;
    }
    check_fields(inquiry, identity, &suci);
    if (criterion->from_card)
        check_from_card(inquiry, identity);
    if (criterion->fresh)
        check_fresh(inquiry, &suci);
    if (criterion->repeats &&
        !bytes_equal(identity,
                     identity_at(&result->evidence, result->alignment.event[criterion->repeated])))
        put_format(remark(inquiry, VERDICT_FAIL), "it differs from that of step %s",
                   action_letter(result->test, criterion->repeated));
}

static void check_guti(struct inquiry *inquiry)
{
    const struct criterion *criterion = inquiry->criterion;
    const bytes_t identity = inquiry->message.ie[IE_IDENTITY];
    struct guti guti;
    if (criterion->guti_demand == DEMAND_EQUAL &&
        !(guti_decode(identity, &guti) &&
          bytes_equal(BYTES_OF(guti.coded), BYTES_OF(criterion->guti.coded))))
        put_text(remark(inquiry, VERDICT_FAIL), "not the expected 5G-GUTI");
    if (criterion->guti_demand == DEMAND_ABSENT &&
        (mobile_identity_of(identity) == MOBILE_GUTI ||
         inquiry->message.ie[IE_ADDITIONAL_GUTI].len > 0))
        put_text(remark(inquiry, VERDICT_FAIL), "a 5G-GUTI is used");
}

static void check_tai(struct inquiry *inquiry, struct writer *observed)
{
    const struct criterion *criterion = inquiry->criterion;
    const bytes_t tai = inquiry->message.ie[IE_LAST_TAI];
    put_text(observed, tai.len > 0 ? "; last visited TAI " : "; no last visited TAI");
    describe_tai(observed, tai);
    if (tai.len == 0 && inquiry->partly_hidden)
        put_text(remark(inquiry, VERDICT_INCONCLUSIVE), "ciphering may hide a TAI");
    else if (criterion->tai_demand == DEMAND_ABSENT && tai.len > 0)
        put_text(remark(inquiry, VERDICT_FAIL), "a TAI is used");
    else if (criterion->tai_demand == DEMAND_EQUAL &&
             !bytes_equal(tai, BYTES_OF(criterion->last_tai.coded)))
        put_text(remark(inquiry, VERDICT_FAIL),
                 tai.len > 0 ? "wrong TAI"
                             : "neither the request nor a SECURITY MODE COMPLETE has the TAI");
}

enum verdict judge_message(const struct result *result, const struct criterion *criterion,
                           struct writer *observed)
{
    char buffer[FINDING_TEXT_MAX / 4];
    struct inquiry inquiry = {.result = result,
                              .criterion = criterion,
                              .at = result->alignment.event[criterion->message],
                              .verdict = VERDICT_PASS,
                              .remarks = WRITER_ON(buffer)};
    const char *problem = nas_parse(result->evidence.events[inquiry.at].data, &inquiry.message);
    if (problem) {
        put_format(observed, "a malformed %s: %s", nas_name(inquiry.message.type), problem);
        return VERDICT_FAIL;
    }
    if (inquiry.message.type == NAS_REGISTRATION_REQUEST)
        add_contained(&inquiry);

    describe_identity(observed, inquiry.message.ie[IE_IDENTITY], &result->test->home);
    if (criterion->wants_suci)
        check_suci(&inquiry);
    check_guti(&inquiry);
    if (criterion->tai_demand != DEMAND_NOTHING)
        check_tai(&inquiry, observed);
    if (inquiry.remarks.len > 0)
        put_format(observed, " [%s]", writer_text(&inquiry.remarks));
    return inquiry.verdict;
}
