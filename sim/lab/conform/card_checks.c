#include "sim/lab/conform/card_checks.h"

#include <stdio.h>

#include "apdu/tlv.h"
#include "applet/usim/tags.h"
#include "fs/pin.h"
#include "sim/codec/suci/forms.h"
#include "sim/support/console.h"
#include "sim/transport/tries.h"
#include "sim/transport/uicc.h"

enum {
    RESERVED_CONTEXT = 0x7F,
    FRESHNESS_ROUNDS = 8,
    CONTENT_MAX = 4096,
};

struct content {
    uint8_t data[CONTENT_MAX];
    size_t len;
    sw_t sw;
};

/* What the checks so far have learnt. */
struct probe {
    struct link *link;
    const struct keyring *keys;
    struct home_network home;
    const char *pin;
    bool locked;     /* EF.UST needs PIN1 */
    bool calculates; /* services 124 and 125 */
    bool has_suci;
    struct content ust, imsi, ad, supi_nai, routing, scratch;
    struct suci suci;
    struct supi supi;
    const char *supi_problem;
    struct vusim_error *err;
};

static bytes_t bytes_of(const struct content *content)
{
    return bytes_at(content->data, content->len);
}

/* `df` is 0 for a file of the ADF itself. */
static bool read_file(struct probe *probe, uint16_t df, uint16_t fid, struct content *content)
{
    const uint16_t path[] = {FID_CURRENT_ADF, df != 0 ? df : fid, fid};
    struct writer w = WRITER_ON(content->data);
    const bool ok =
        uicc_read_file(probe->link, path, df != 0 ? 3 : 2, &w, &content->sw, probe->err);
    content->len = ok && content->sw == SW_OK ? w.len : 0;
    return ok;
}

/* Into `scratch`. Some cards answer only while the ADF itself is the current DF. */
static bool get_identity(struct probe *probe, unsigned context)
{
    static const uint16_t adf[] = {FID_CURRENT_ADF};
    struct content *response = &probe->scratch;
    struct writer w = WRITER_ON(response->data);
    const bool ok = uicc_select(probe->link, adf, 1, NULL, &response->sw, probe->err) &&
                    uicc_get_identity(probe->link, (enum identity_context)context, &w,
                                      &response->sw, probe->err);
    response->len = w.len;
    return ok;
}

static void conclude_status(struct finding *finding, enum verdict verdict, const char *what,
                            sw_t sw)
{
    finding_conclude(finding, verdict, "%s is answered with %04X (%s)", what, sw, sw_meaning(sw));
}

static bool check_refused(struct probe *probe, unsigned context, struct finding *finding)
{
    if (!get_identity(probe, context))
        return false;
    const bool refused = !sw_completed(probe->scratch.sw) && probe->scratch.len == 0;
    conclude_status(finding, refused ? VERDICT_PASS : VERDICT_FAIL, "GET IDENTITY",
                    probe->scratch.sw);
    return true;
}

static bool check_usim(struct probe *probe, struct finding *finding)
{
    sw_t sw = 0;
    if (!uicc_select_usim(probe->link, &sw, probe->err) ||
        (sw == SW_OK && !read_file(probe, 0, FID_UST, &probe->ust)))
        return false;
    probe->locked = probe->ust.sw == SW_SECURITY_NOT_SATISFIED;
    conclude_status(finding, sw == SW_OK ? VERDICT_PASS : VERDICT_FAIL, "SELECT", sw);
    return true;
}

static bool check_needs_pin(struct probe *probe, struct finding *finding)
{
    return check_refused(probe, IDENTITY_SUCI, finding);
}

/* Leaves the card locked, and the finding concluded, unless the PIN is taken. */
static bool unlock(struct probe *probe, struct finding *finding)
{
    sw_t sw = 0;
    if (!probe->pin) {
        finding_conclude(finding, VERDICT_INCONCLUSIVE,
                         "the card wants PIN1, and none was tried; give it with --pin");
        return true;
    }
    if (!uicc_verify(probe->link, KEY_PIN1, NULL, &sw, probe->err))
        return false;
    if (sw == SW_TRIES_LEFT + 1) {
        finding_conclude(finding, VERDICT_INCONCLUSIVE,
                         "PIN1 has one try left, which is not spent here");
        return true;
    }
    if (tries_in_status(sw) == TRIES_UNKNOWN) {
        conclude_status(finding, VERDICT_INCONCLUSIVE,
                        "no try is spent: the query of PIN1's counter", sw);
        return true;
    }
    if (!uicc_verify(probe->link, KEY_PIN1, probe->pin, &sw, probe->err))
        return false;
    probe->locked = sw != SW_OK;
    if ((sw & 0xFFF0) == SW_TRIES_LEFT)
        finding_conclude(finding, VERDICT_INCONCLUSIVE, "the PIN is wrong; tries left: %d",
                         sw & 0x0F);
    else if (probe->locked)
        conclude_status(finding, VERDICT_INCONCLUSIVE, "VERIFY PIN", sw);
    return probe->locked || read_file(probe, 0, FID_UST, &probe->ust);
}

static bool check_services(struct probe *probe, struct finding *finding)
{
    if (probe->locked && !unlock(probe, finding))
        return false;
    if (probe->locked)
        return true;
    const bool privacy = ef_ust_has(bytes_of(&probe->ust), SERVICE_IDENTIFIER_PRIVACY);
    const bool by_usim = ef_ust_has(bytes_of(&probe->ust), SERVICE_SUCI_BY_USIM);
    probe->calculates = privacy && by_usim;
    if (probe->ust.sw != SW_OK)
        conclude_status(finding, VERDICT_FAIL, "the reading of EF.UST", probe->ust.sw);
    else
        finding_conclude(finding, probe->calculates ? VERDICT_PASS : VERDICT_FAIL,
                         "service 124 is %s, service 125 is %s", privacy ? "on" : "off",
                         by_usim ? "on" : "off");
    return true;
}

/* False, with the finding concluded, unless the last response is a SUCI. */
static bool take_suci(const struct probe *probe, struct suci *suci, struct finding *finding)
{
    bytes_t rest = bytes_of(&probe->scratch);
    struct tlv object;
    struct vusim_error why;
    if (probe->scratch.sw != SW_OK)
        conclude_status(finding, VERDICT_FAIL, "GET IDENTITY", probe->scratch.sw);
    else if (tlv_next(&rest, &object) != TLV_FOUND || object.tag != TAG_SUCI || rest.len > 0)
        finding_conclude(finding, VERDICT_FAIL, "the response is not one object with tag A1");
    else if (!suci_parse_nas(object.value, suci, &why))
        finding_conclude(finding, VERDICT_FAIL, "a malformed SUCI: %s", why.message);
    else
        return true;
    return false;
}

static bool check_response(struct probe *probe, struct finding *finding)
{
    if (!get_identity(probe, IDENTITY_SUCI))
        return false;
    probe->has_suci = take_suci(probe, &probe->suci, finding);
    if (probe->has_suci) {
        struct writer observed = WRITER_ON(finding->observed);
        const bool is_null = probe->suci.scheme == SCHEME_NULL;
        finding->verdict = is_null == (probe->suci.key_id == 0) ? VERDICT_PASS : VERDICT_FAIL;
        suci_put_summary(&observed, &probe->suci);
        writer_text(&observed);
    }
    return true;
}

static void put_clear_fields(struct writer *w, const struct supi *home, const char *routing)
{
    static const char *const types[] = {"IMSI", "NSI", "GLI", "GCI"};
    put_format(w, "%s of ", types[home->type % COUNT_OF(types)]);
    if (home->type == SUPI_IMSI)
        put_format(w, "%s/%s", home->plmn.mcc, home->plmn.mnc);
    else
        put_printable(w, bytes_of_text(home->realm));
    put_format(w, ", routing indicator %s", routing);
}

/* Passes if both writers, which are on the finding's own texts, hold the same. */
static void compare_texts(struct finding *finding, struct writer *expected, struct writer *observed)
{
    const bool same = strcmp(writer_text(expected), writer_text(observed)) == 0;
    finding->verdict = same ? VERDICT_PASS : VERDICT_FAIL;
}

static bool check_fields(struct probe *probe, struct finding *finding)
{
    if (!read_file(probe, 0, FID_IMSI, &probe->imsi) || !read_file(probe, 0, FID_AD, &probe->ad) ||
        !read_file(probe, FID_DF_5GS, FID_SUPI_NAI, &probe->supi_nai) ||
        !read_file(probe, FID_DF_5GS, FID_ROUTING_INDICATOR, &probe->routing))
        return false;
    const struct suci_files files = {.ust = bytes_of(&probe->ust),
                                     .imsi = bytes_of(&probe->imsi),
                                     .ad = bytes_of(&probe->ad),
                                     .supi_nai = bytes_of(&probe->supi_nai)};
    char routing[ROUTING_DIGITS_MAX + 1];
    char nid[NID_DIGITS + 1];
    probe->supi_problem = supi_read(&files, &probe->supi);
    if (!probe->supi_problem && ef_ust_has(files.ust, SERVICE_NID)) {
        if (!read_file(probe, FID_DF_SNPN, FID_NID, &probe->scratch))
            return false;
        if (ef_nid_decode(bytes_of(&probe->scratch), nid))
            (void)supi_add_nid(&probe->supi, nid);
    }
    if (probe->supi_problem || !ef_routing_decode(bytes_of(&probe->routing), routing)) {
        finding_conclude(finding, VERDICT_INCONCLUSIVE, "%s",
                         probe->supi_problem ? probe->supi_problem
                                             : "EF.Routing_Indicator is malformed");
        return true;
    }
    struct supi claimed = {.type = probe->suci.type, .plmn = probe->suci.plmn};
    struct writer expected = WRITER_ON(finding->expected);
    struct writer observed = WRITER_ON(finding->observed);
    memcpy(claimed.realm, probe->suci.realm, sizeof claimed.realm);
    put_clear_fields(&expected, &probe->supi, routing);
    put_clear_fields(&observed, &claimed, probe->suci.routing);
    compare_texts(finding, &expected, &observed);
    return true;
}

static bool check_reveal(struct probe *probe, struct finding *finding)
{
    const struct suci *suci = &probe->suci;
    const bool is_null = suci->scheme == SCHEME_NULL;
    const bool is_ecies = suci->scheme == SCHEME_PROFILE_A || suci->scheme == SCHEME_PROFILE_B;
    struct supi supi;
    struct vusim_error why;
    const struct keyring_entry *meant = keyring_find(probe->keys, suci->key_id, suci->scheme);
    const bool has_keys = probe->keys->count > 0;
    probe->home.key = meant ? &meant->key : NULL;
    probe->home.key_id = suci->key_id;
    if (probe->supi_problem) {
        finding_conclude(finding, VERDICT_INCONCLUSIVE, "%s", probe->supi_problem);
    } else if (!is_null && !is_ecies) {
        finding_conclude(finding, VERDICT_INCONCLUSIVE, "scheme %u is not known", suci->scheme);
    } else if (is_ecies && (!has_keys || (meant && meant->key.len == 0))) {
        finding_conclude(finding, VERDICT_INCONCLUSIVE,
                         "no key to reveal it with; give private key %u with --key", suci->key_id);
    } else if (is_null && has_keys && (suci->type == SUPI_IMSI || suci->type == SUPI_NSI)) {
        finding_conclude(finding, VERDICT_FAIL,
                         "the card uses no key: under the null scheme its SUPI travels in clear");
    } else if (!home_network_reveal(&probe->home, suci, &supi, &why)) {
        finding_conclude(finding, VERDICT_FAIL, "%s", why.message);
    } else {
        struct writer expected = WRITER_ON(finding->expected);
        struct writer observed = WRITER_ON(finding->observed);
        supi_put_string(&expected, &probe->supi);
        supi_put_string(&observed, &supi);
        compare_texts(finding, &expected, &observed);
    }
    return true;
}

static bool check_fresh(struct probe *probe, struct finding *finding)
{
    struct suci sucis[FRESHNESS_ROUNDS] = {probe->suci};
    size_t distinct = 1;
    for (size_t i = 1; i < FRESHNESS_ROUNDS; i++) {
        if (!get_identity(probe, IDENTITY_SUCI))
            return false;
        if (!take_suci(probe, &sucis[i], finding))
            return true;
        size_t same = 0;
        while (!bytes_equal(bytes_at(sucis[same].output, sucis[same].output_len),
                            bytes_at(sucis[i].output, sucis[i].output_len)))
            same++;
        distinct += same == i;
    }
    const size_t wanted = probe->suci.scheme == SCHEME_NULL ? 1 : FRESHNESS_ROUNDS;
    finding_conclude(finding, distinct == wanted ? VERDICT_PASS : VERDICT_FAIL,
                     "%zu distinct among %d SUCIs", distinct, FRESHNESS_ROUNDS);
    return true;
}

/* Some cards leave the terminal's file readable with only the null scheme in it. */
static bool gives_away_keys(bytes_t content)
{
    struct calc_info info;
    if (calc_info_parse(content, &info) != NULL)
        return true;
    for (size_t i = 0; i < info.scheme_count; i++)
        if (info.schemes[i].scheme != SCHEME_NULL)
            return true;
    return info.key_count > 0;
}

static bool check_keys_hidden(struct probe *probe, struct finding *finding)
{
    if (!read_file(probe, FID_DF_5GS, FID_SUCI_CALC_INFO, &probe->scratch))
        return false;
    const bool in_5gs = gives_away_keys(bytes_of(&probe->scratch));
    if (!read_file(probe, FID_DF_SAIP, FID_SAIP_SUCI_CALC_INFO, &probe->scratch))
        return false;
    if (in_5gs || gives_away_keys(bytes_of(&probe->scratch)))
        finding_conclude(finding, VERDICT_FAIL, "the terminal can read them from %s",
                         in_5gs ? "DF.5GS" : "DF.SAIP");
    else
        finding_conclude(finding, VERDICT_PASS, "neither DF.5GS nor DF.SAIP gives any out");
    return true;
}

static bool check_reserved_context(struct probe *probe, struct finding *finding)
{
    return check_refused(probe, RESERVED_CONTEXT, finding);
}

static bool check_no_imsi(struct probe *probe, struct finding *finding)
{
    conclude_status(finding, probe->imsi.sw == SW_OK ? VERDICT_FAIL : VERDICT_PASS,
                    "the reading of EF.IMSI", probe->imsi.sw);
    return true;
}

enum condition {
    ALWAYS,
    IF_USIM,
    IF_LOCKED,
    IF_CALCULATES,
    IF_SUCI,
    IF_NAI,
};

/* Whenever a check is left out for want of something, an earlier one has not passed. */
static const struct check {
    const char *id, *title, *expected;
    enum condition condition;
    bool (*run)(struct probe *probe, struct finding *finding);
} checks[] = {
    {"card-usim", "The card has a USIM", "SELECT succeeds", ALWAYS, check_usim},
    {"card-needs-pin", "No SUCI is given before PIN1", "GET IDENTITY is refused", IF_LOCKED,
     check_needs_pin},
    {"card-services", "The USIM calculates the SUCI", "services 124 and 125 are on", IF_USIM,
     check_services},
    {"card-response", "GET IDENTITY gives a well-formed SUCI",
     "an A1 object with a SUCI, whose key id is 0 just under the null scheme", IF_CALCULATES,
     check_response},
    {"card-fields", "The SUCI's clear fields agree with the files",
     "the home network and routing indicator of the files", IF_SUCI, check_fields},
    {"card-reveal", "The key reveals the card's SUPI", "the SUPI of the files", IF_SUCI,
     check_reveal},
    {"card-fresh", "Each SUCI is fresh", "all SUCIs differ, or under the null scheme none", IF_SUCI,
     check_fresh},
    {"card-keys-hidden", "The terminal gets no key or scheme",
     "no key and no ECIES scheme can be read", IF_CALCULATES, check_keys_hidden},
    {"card-reserved-context", "An unknown identity context is refused",
     "GET IDENTITY with P2 = 7F is refused", IF_CALCULATES, check_reserved_context},
    {"card-nai-no-imsi", "A card with a NAI has no IMSI", "EF.IMSI is not available", IF_NAI,
     check_no_imsi},
};

static bool applies(const struct probe *probe, enum condition condition)
{
    const bool holds[] = {
        [ALWAYS] = true,
        [IF_USIM] = probe->ust.sw != 0,
        [IF_LOCKED] = probe->locked,
        [IF_CALCULATES] = probe->calculates,
        [IF_SUCI] = probe->has_suci,
        [IF_NAI] = probe->has_suci && ef_ust_has(bytes_of(&probe->ust), SERVICE_SUPI_NAI),
    };
    return holds[condition];
}

bool card_checks_run(struct link *link, const struct keyring *keys, const char *pin,
                     enum curves_backend crypto, struct result **results, struct vusim_error *err)
{
    struct probe probe = {
        .link = link, .keys = keys, .home = {.crypto = crypto}, .pin = pin, .err = err};
    struct result *last = NULL;
    bool ok = true;
    for (const struct check *check = checks; ok && check < checks + COUNT_OF(checks); check++) {
        if (!applies(&probe, check->condition))
            continue;
        struct result *result = result_append(results, check->id, check->title, err);
        ok = result != NULL;
        if (!ok)
            break;
        if (last) { /* what is selected stays so */
            result->evidence.trace = last->evidence.trace;
            last->evidence.trace = NULL;
        }
        struct finding *finding = &result->findings[result->finding_count++];
        *finding = (struct finding){"1", check->title, VERDICT_INCONCLUSIVE};
        snprintf(finding->expected, sizeof finding->expected, "%s", check->expected);
        evidence_observe(&result->evidence, link);
        ok = check->run(&probe, finding);
        last = result;
    }
    link->observe = NULL;
    return ok;
}
