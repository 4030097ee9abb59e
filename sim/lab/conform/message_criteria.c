/* The criteria that are about a NAS message, and every copy of its identity. */
#include "sim/lab/conform/criteria.h"

#include "apdu/tlv.h"
#include "applet/usim/tags.h"
#include "sim/codec/nas/eap.h"
#include "sim/codec/suci/forms.h"
#include "sim/lab/network/describe.h"
#include "sim/support/console.h"

enum {
    ROUTING_OFFSET = 4,
    ROUTING_LEN = 2,
};

/* One message under judgement. */
struct inquiry {
    const struct result *result;
    const struct criterion *criterion;
    size_t at; /* its event */
    struct nas_message message;
    bool partly_hidden; /* ciphering may hide some of its elements */
    bool answered; /* the network has ended the registration, so later requests are no copies */
    bool is_eap;   /* the identity is of a WLAN, as GET IDENTITY would code it */
    enum verdict verdict;
    struct writer remarks;
};

static struct writer *remark(struct inquiry *inquiry, enum verdict verdict)
{
    inquiry->verdict = verdict_worse(inquiry->verdict, verdict);
    put_separator(&inquiry->remarks, 0, "; ");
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

/* TS 24.501 9.11.3.4 allows no more filler than half an octet, concealed or not. */
static bool is_padded(const struct suci *suci, const struct home_network *home)
{
    struct supi supi;
    struct ecies_parts parts;
    struct vusim_error ignored;
    if (suci->scheme == SCHEME_NULL)
        return suci->output_len > 0 && suci->output[suci->output_len - 1] == 0xFF;
    return suci_ecies_parts(suci, &parts) && home_network_reveal(home, suci, &supi, &ignored) &&
           parts.ciphertext.len > (strlen(supi.user) + 1) / 2;
}

static void check_fields(struct inquiry *inquiry, bytes_t identity, const struct suci *suci)
{
    for (enum suci_field field = 0; field < SUCI_FIELD_COUNT; field++) {
        const char *expected = inquiry->criterion->suci[field];
        char buffer[SUCI_CODED_MAX];
        struct writer text = WRITER_ON(buffer);
        if (expected && (!put_field(&text, field, suci, &inquiry->result->test->home) ||
                         strcmp(writer_text(&text), expected) != 0))
            put_format(remark(inquiry, VERDICT_FAIL), "wrong %s", suci_field_names[field]);
    }
    /* Reading takes a blank indicator for 0, but TS 24.501 9.11.3.4 codes that as F0 FF. */
    if (inquiry->criterion->suci[SUCI_ROUTING_INDICATOR] && suci->type == SUPI_IMSI &&
        bytes_all(bytes_slice(identity, ROUTING_OFFSET, ROUTING_LEN), 0xFF))
        put_text(remark(inquiry, VERDICT_FAIL), "the routing indicator is coded as FF FF");
    if (inquiry->is_eap)
        return;
    if (suci->type == SUPI_IMSI && suci->realm[0])
        put_text(remark(inquiry, VERDICT_FAIL), "an IMSI's SUCI is sent as a NAI");
    else if (suci->type == SUPI_IMSI &&
             (is_padded(suci, &inquiry->result->test->home) ||
              (suci->scheme == SCHEME_NULL && identity.data[identity.len - 1] == 0xFF)))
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
        if (event_did(event, INS_GET_IDENTITY) &&
            event->p2 == (inquiry->is_eap ? IDENTITY_NSWO : IDENTITY_SUCI) &&
            tlv_find(event->data, TAG_SUCI, &given) && bytes_equal(given, identity)) {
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

/* A message that carries the identity again, or another in its place. A SUCI may be a new one. */
static void check_copy(struct inquiry *inquiry, const struct nas_message *copy, const char *where)
{
    struct criterion criterion = *inquiry->criterion;
    char buffer[FINDING_TEXT_MAX / 8], unread[FINDING_TEXT_MAX / 8];
    struct inquiry again = {inquiry->result, &criterion, inquiry->at, *copy,
                            .remarks = WRITER_ON(buffer)};
    const bool is_suci = mobile_identity_of(copy->ie[IE_IDENTITY]) == MOBILE_SUCI;
    const bool is_request = copy->type == NAS_REGISTRATION_REQUEST &&
                            inquiry->message.type == copy->type && !inquiry->answered;
    criterion.fresh = criterion.repeats = false;
    if (criterion.wants_suci && (is_suci || is_request))
        check_suci(&again);
    if (is_request)
        check_guti(&again);
    if (is_request && criterion.tai_demand != DEMAND_NOTHING && copy->ie[IE_LAST_TAI].len > 0)
        check_tai(&again, &(struct writer){(uint8_t *)unread, sizeof unread});
    const bool is_same = bytes_equal(copy->ie[IE_IDENTITY], inquiry->message.ie[IE_IDENTITY]);
    if (again.verdict != VERDICT_PASS && !(is_same && inquiry->verdict >= again.verdict))
        put_format(remark(inquiry, again.verdict), "in %s: %s", where, writer_text(&again.remarks));
}

/* Up to the next step whose identity is the case's own to choose. */
static size_t end_of_copies(const struct result *result, const struct criterion *criterion)
{
    for (size_t i = criterion->message + 1; i < result->test->action_count; i++) {
        const struct action *action = &result->test->actions[i];
        if (action->kind == ACTION_EXPECT && carries_identity(action->message.type) &&
            result->alignment.event[i] != NO_EVENT)
            return result->alignment.event[i];
    }
    return result->evidence.count;
}

static void check_copies(struct inquiry *inquiry)
{
    const struct evidence *evidence = &inquiry->result->evidence;
    const size_t end = end_of_copies(inquiry->result, inquiry->criterion);
    bool hidden = false;
    for (size_t i = inquiry->at; i < end; i++) {
        struct nas_message outer, inner;
        char where[128];
        if (!event_is_message(&evidence->events[i]))
            continue;
        nas_parse(evidence->events[i].data, &outer);
        inquiry->answered |=
            outer.type == NAS_REGISTRATION_ACCEPT || outer.type == NAS_REGISTRATION_COMPLETE ||
            outer.type == NAS_REGISTRATION_REJECT || outer.type == NAS_AUTHENTICATION_REJECT;
        if (evidence->events[i].kind != EVENT_UPLINK)
            continue;
        snprintf(where, sizeof where, "a later %s", nas_name(outer.type));
        if (i > inquiry->at)
            check_copy(inquiry, &outer, where);
        const bool contains = outer.ie[IE_CONTAINER].len > 0;
        const bool opens = contains && !nas_parse(outer.ie[IE_CONTAINER], &inner);
        snprintf(where, sizeof where, "the container of the %s", nas_name(outer.type));
        if (opens)
            check_copy(inquiry, &inner, where);
        hidden |= outer.type == NAS_CIPHERED || (contains && !opens);
    }
    if (hidden && evidence->from_n2)
        put_text(remark(inquiry, VERDICT_INCONCLUSIVE),
                 "a message that could not be deciphered may carry another identity");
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
    if (criterion->wants_no_key) {
        const unsigned key_set = nas_key_set(&inquiry.message) & NAS_NO_KEY_SET;
        put_format(observed, "ngKSI %u", key_set);
        return key_set == NAS_NO_KEY_SET ? VERDICT_PASS : VERDICT_FAIL;
    }
    if (inquiry.message.type == NAS_REGISTRATION_REQUEST)
        add_contained(&inquiry);

    describe_identity(observed, inquiry.message.ie[IE_IDENTITY], &result->test->home);
    if (criterion->wants_suci)
        check_suci(&inquiry);
    check_guti(&inquiry);
    if (criterion->tai_demand != DEMAND_NOTHING)
        check_tai(&inquiry, observed);
    check_copies(&inquiry);
    if (inquiry.remarks.len > 0)
        put_format(observed, " [%s]", writer_text(&inquiry.remarks));
    return inquiry.verdict;
}

/* Every response counts, and the worst is shown. */
enum verdict judge_eap_identity(const struct result *result, const struct criterion *criterion,
                                struct writer *observed)
{
    enum verdict worst = VERDICT_PASS;
    for (size_t i = 0; i < result->evidence.count; i++) {
        struct eap_packet packet;
        const struct event *event = &result->evidence.events[i];
        if (event->kind != EVENT_EAP || eap_parse(event->data, &packet) ||
            packet.code != EAP_RESPONSE)
            continue;
        char remarks[FINDING_TEXT_MAX / 4];
        uint8_t buffer[SUCI_CODED_MAX];
        struct writer identity = WRITER_ON(buffer);
        put_byte(&identity, suci_nas_header(SUPI_IMSI));
        put_bytes(&identity, packet.at[EAP_AT_IDENTITY]);
        struct inquiry inquiry = {result,
                                  criterion,
                                  i,
                                  {.ie[IE_IDENTITY] = writer_bytes(&identity)},
                                  .is_eap = true,
                                  .remarks = WRITER_ON(remarks)};
        check_suci(&inquiry);
        if (observed->len > 0 && inquiry.verdict <= worst)
            continue;
        worst = inquiry.verdict;
        observed->len = 0;
        if (bytes_start_with(packet.at[EAP_AT_IDENTITY], bytes_of_text("type")))
            describe_identity(observed, writer_bytes(&identity), &result->test->home);
        else
            put_text(observed, "an identity that is no SUCI");
        if (inquiry.remarks.len > 0)
            put_format(observed, " [%s]", writer_text(&inquiry.remarks));
    }
    if (observed->len > 0)
        return worst;
    put_text(observed, "no EAP-Response/Identity was seen");
    return VERDICT_INCONCLUSIVE;
}

static bool is_covered(const struct result *result, size_t at)
{
    const struct test_case *test = result->test;
    for (const struct criterion *c = test->criteria; c < test->criteria + test->criterion_count;
         c++)
        if (c->wants_suci && c->suci[SUCI_SCHEME] && result->alignment.event[c->message] <= at &&
            at < end_of_copies(result, c))
            return true;
    return false;
}

void judge_other_sucis(struct result *result, const struct fs *prescribed)
{
    const struct file *usim = catalog_directory(prescribed, DIR_USIM);
    const struct suci_files files =
        usim ? suci_files_of(prescribed, usim->id) : (struct suci_files){0};
    struct suci_plan plan;
    if (suci_plan(&files, &plan))
        return;
    for (size_t i = 0; i < result->evidence.count; i++) {
        struct nas_message messages[2];
        if (result->evidence.events[i].kind != EVENT_UPLINK || is_covered(result, i))
            continue;
        nas_parse(result->evidence.events[i].data, &messages[0]);
        nas_parse(messages[0].ie[IE_CONTAINER], &messages[1]);
        for (size_t depth = 0; depth < COUNT_OF(messages); depth++) {
            const bytes_t identity = messages[depth].ie[IE_IDENTITY];
            struct suci suci;
            struct vusim_error ignored;
            if (mobile_identity_of(identity) != MOBILE_SUCI ||
                !suci_parse_nas(identity, &suci, &ignored) || suci.scheme == plan.choice.scheme)
                continue;
            result_add_problem(result, "a %s carries a SUCI with %s, where the card calls for %s",
                               nas_name(messages[0].type), scheme_name(suci.scheme),
                               scheme_name((uint8_t)plan.choice.scheme));
            return;
        }
    }
}
