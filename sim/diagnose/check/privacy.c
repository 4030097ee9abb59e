#include "sim/diagnose/check/privacy.h"

#include "fs/access.h"
#include "fs/pin.h"
#include "sim/codec/suci/forms.h"
#include "sim/diagnose/check/home_keys.h"

struct key_file {
    enum directory parent;
    uint16_t fid;
    const char *name;
    const char *first_entry; /* why its scheme is chosen */
};

static const struct key_file terminal_file = {
    DIR_5GS, FID_SUCI_CALC_INFO, "DF.5GS/EF.SUCI_Calc_Info",
    "it is the first supported entry of DF.5GS/EF.SUCI_Calc_Info"};
static const struct key_file card_file = {
    DIR_SAIP, FID_SAIP_SUCI_CALC_INFO, "DF.SAIP/EF.SUCI_Calc_Info",
    "it is the first supported entry of DF.SAIP/EF.SUCI_Calc_Info"};

static const struct file *file_of(const struct check_context *ctx, const struct key_file *where)
{
    return catalog_file(ctx->fs, where->parent, where->fid);
}

/* An entry that is empty or all one filler holds a key's place, and is no key. */
static bool holds_keys(const struct check_context *ctx, const struct key_file *where)
{
    const struct file *file = file_of(ctx, where);
    struct calc_info info;
    if (!file || !fs_is_usable(ctx->fs, file) || calc_info_parse(file->content, &info))
        return false;
    for (size_t i = 0; i < info.key_count; i++)
        if (!bytes_all(info.keys[i].value, 0xFF) && !bytes_all(info.keys[i].value, 0x00))
            return true;
    return false;
}

enum reading_right {
    RIGHT_GIVEN,
    RIGHT_DENIED,
    RIGHT_UNKNOWN,
};

static enum reading_right terminal_right(const struct check_context *ctx,
                                         const struct key_file *where)
{
    if (ctx->reading)
        return is_unknown(ctx, where->parent, where->fid) ? RIGHT_DENIED : RIGHT_GIVEN;
    if (ctx->gaps->access_rules)
        return RIGHT_UNKNOWN;
    const struct file *file = file_of(ctx, where);
    return !file || access_allowed(ctx->fs, file, MODE_READ, INS_READ_BINARY, pin_bit(KEY_PIN1))
               ? RIGHT_GIVEN
               : RIGHT_DENIED;
}

static void inspect_routing(struct check_context *ctx)
{
    char digits[ROUTING_DIGITS_MAX + 1];
    if (report_if_unknown(ctx, DIR_5GS, FID_ROUTING_INDICATOR))
        return;
    const char *lack = file_lack(catalog_file(ctx->fs, DIR_5GS, FID_ROUTING_INDICATOR));
    if (!lack && bytes_all(bytes_slice(ctx->files.routing, 0, 2), 0xFF))
        lack = "holds no digit";
    if (lack)
        report_add(ctx->report, FINDING_ROUTING_INDICATOR_MISSING, 0,
                   "service 124 is on, but DF.5GS/EF.Routing_Indicator %s", lack);
    else if (!ef_routing_decode(ctx->files.routing, digits))
        report_add(ctx->report, FINDING_ROUTING_INDICATOR_MALFORMED, 0,
                   "DF.5GS/EF.Routing_Indicator does not start with one to four digits");
}

/* Leaves `info` empty unless the file can be seen, and parsed. */
static void inspect_key_file(struct check_context *ctx, const struct key_file *used,
                             const struct key_file *other, struct calc_info *info)
{
    const bool by_card = used == &card_file;
    /* A physical card that conceals may well keep its keys elsewhere. */
    const bool conceals =
        ctx->reading && ctx->reading->has_suci && ctx->reading->suci.scheme != SCHEME_NULL;
    const bool hidden = is_unknown(ctx, used->parent, used->fid);
    const char *lack = file_lack(file_of(ctx, used));
    if (!by_card && terminal_right(ctx, used) == RIGHT_DENIED)
        report_add(ctx->report, FINDING_CALC_INFO_UNREADABLE, 0,
                   "the terminal is to calculate, but may not read %s", used->name);
    if (hidden && !ctx->reading)
        (void)report_if_unknown(ctx, used->parent, used->fid);
    if (hidden || (conceals && lack))
        return;

    const char *problem = calc_info_parse(ctx->files.calc_info, info);
    if (problem) {
        info->scheme_count = info->key_count = 0;
        report_add(ctx->report, FINDING_CALC_INFO_MALFORMED, 0, "%s is malformed: %s", used->name,
                   problem);
    } else if (info->key_count == 0 && holds_keys(ctx, other)) {
        report_add(ctx->report, FINDING_KEYS_MISPLACED, 0,
                   "service 125 is %s, so the keys belong in %s, but they are only in %s",
                   by_card ? "on" : "off", used->name, other->name);
    } else if (lack) {
        report_add(ctx->report, FINDING_CALC_INFO_MISSING, 0, "%s on, but %s %s",
                   by_card ? "services 124 and 125 are" : "service 124 is", used->name, lack);
    }
    inspect_schemes(ctx, used->name, info);
}

/* With service 125 on, the terminal must get no key (TS 31.121 5.3.3.1). */
static void inspect_exposure(struct check_context *ctx, const struct key_file *where)
{
    if (holds_keys(ctx, where) && terminal_right(ctx, where) == RIGHT_GIVEN)
        report_add(ctx->report, FINDING_KEYS_READABLE, where->parent,
                   "service 125 is on, yet the terminal can read the keys in %s", where->name);
}

static const char *why_chosen(const struct check_context *ctx, const struct suci_plan *plan,
                              const struct key_file *used)
{
    static const char *const fallbacks[] = {
        [CHOICE_NO_SCHEME] = "no supported scheme is listed",
        [CHOICE_NO_KEY] = "the first supported entry has no key",
        [CHOICE_INDEX_PAST_LIST] = "the first supported entry's key index is past the key list",
    };
    if (!has_service(ctx, SERVICE_IDENTIFIER_PRIVACY))
        return "without service 124, no scheme or key is read";
    if (plan->supi.type == SUPI_GLI || plan->supi.type == SUPI_GCI)
        return "a GLI or GCI is never concealed (TS 23.003 2.2B)";
    return plan->choice.reason == CHOICE_LISTED ? used->first_entry
                                                : fallbacks[plan->choice.reason];
}

/* Whether a file that the SUCI is made from is unknown. */
static bool lacks_evidence(const struct check_context *ctx, const struct key_file *used)
{
    if (has_service(ctx, SERVICE_IDENTIFIER_PRIVACY) &&
        (is_unknown(ctx, used->parent, used->fid) ||
         is_unknown(ctx, DIR_5GS, FID_ROUTING_INDICATOR)))
        return true;
    if (has_service(ctx, SERVICE_SUPI_NAI))
        return is_unknown(ctx, DIR_5GS, FID_SUPI_NAI);
    return is_unknown(ctx, DIR_USIM, FID_IMSI) || is_unknown(ctx, DIR_USIM, FID_AD);
}

static void predict(struct check_context *ctx, const struct key_file *used, struct outcome *outcome)
{
    struct suci_plan plan;
    outcome->unknown = lacks_evidence(ctx, used);
    if (outcome->unknown) {
        outcome->why = "a file that the SUCI is made from is unknown";
        return;
    }
    const char *problem = suci_plan(&ctx->files, &plan);
    if (problem) {
        outcome->why = problem;
        if (!report_card_is_faulty(ctx->report))
            report_add(ctx->report, FINDING_NO_SUCI, 0, "no SUCI can be made: %s", problem);
        return;
    }
    const struct scheme_choice *choice = &plan.choice;
    if (choice->scheme != SCHEME_NULL &&
        judge_key(ctx, (enum ecies_profile)choice->scheme, choice->key.value).status != ECIES_OK) {
        outcome->why = "the first supported entry's key is invalid, so there is no SUCI";
        return;
    }
    outcome->has_scheme = true;
    outcome->why = why_chosen(ctx, &plan, used);
    outcome->scheme = (uint8_t)choice->scheme;
    outcome->key_id = choice->key.id;
    outcome->key_len = choice->key.value.len;
    bytes_copy(outcome->key, choice->key.value);
    memcpy(outcome->routing, plan.routing, sizeof outcome->routing);
}

static void compare_with_files(struct check_context *ctx, const struct suci *suci)
{
    struct supi supi;
    char routing[ROUTING_DIGITS_MAX + 1];
    if (!is_unknown(ctx, DIR_5GS, FID_ROUTING_INDICATOR) &&
        ef_routing_decode(ctx->files.routing, routing) && strcmp(routing, suci->routing) != 0)
        report_add(ctx->report, FINDING_GET_IDENTITY_DISAGREES, 1,
                   "the card's SUCI has routing indicator %s, but its file says %s", suci->routing,
                   routing);
    if (!supi_read(&ctx->files, &supi) && supi.type == SUPI_IMSI && suci->type == SUPI_IMSI &&
        (strcmp(supi.plmn.mcc, suci->plmn.mcc) != 0 || strcmp(supi.plmn.mnc, suci->plmn.mnc) != 0))
        report_add(ctx->report, FINDING_GET_IDENTITY_DISAGREES, 2,
                   "the card's SUCI has home network %s/%s, but its files say %s/%s",
                   suci->plmn.mcc, suci->plmn.mnc, supi.plmn.mcc, supi.plmn.mnc);
}

static void observe(struct check_context *ctx, struct outcome *outcome)
{
    const struct card_reading *reading = ctx->reading;
    if (!reading->has_suci) {
        outcome->why = "GET IDENTITY gives no SUCI";
        report_add(ctx->report, FINDING_GET_IDENTITY_FAILED, 0, "GET IDENTITY answers %04X (%s)",
                   reading->identity_sw,
                   reading->identity_sw == SW_OK ? "with something that is no SUCI"
                                                 : sw_meaning(reading->identity_sw));
        return;
    }
    const struct suci *suci = &reading->suci;
    outcome->has_scheme = true;
    outcome->why = "the card's answer to GET IDENTITY says so";
    outcome->scheme = suci->scheme;
    outcome->key_id = suci->key_id;
    memcpy(outcome->routing, suci->routing, sizeof outcome->routing);
    compare_with_files(ctx, suci);
    if (suci->scheme != SCHEME_NULL && suci->key_id == 0)
        report_add(ctx->report, FINDING_KEY_ID_ZERO, 0,
                   "the card's SUCI has %s with key id 0, which belongs to the null scheme",
                   scheme_name(suci->scheme));
}

void inspect_privacy(struct check_context *ctx)
{
    const bool by_card = has_service(ctx, SERVICE_SUCI_BY_USIM);
    const struct key_file *used = by_card ? &card_file : &terminal_file;
    struct outcome outcome = {.calculator = CALCULATOR_NONE};
    struct calc_info info = {0};
    if (has_service(ctx, SERVICE_IDENTIFIER_PRIVACY)) {
        outcome.calculator = by_card ? CALCULATOR_USIM : CALCULATOR_ME;
        inspect_key_file(ctx, used, by_card ? &terminal_file : &card_file, &info);
        inspect_routing(ctx);
    } else if (by_card) {
        report_add(ctx->report, FINDING_SERVICE_125_WITHOUT_124, 0,
                   "service 125 is on, but counts for nothing without service 124");
    }
    if (outcome.calculator == CALCULATOR_USIM) {
        inspect_exposure(ctx, &terminal_file);
        inspect_exposure(ctx, &card_file);
    }

    if (ctx->reading && ctx->reading->asked)
        observe(ctx, &outcome);
    else if (outcome.calculator == CALCULATOR_ME && terminal_right(ctx, used) == RIGHT_DENIED)
        outcome.why = "the terminal cannot read the schemes and keys";
    else
        predict(ctx, used, &outcome);
    if (outcome.has_scheme && outcome.scheme == SCHEME_NULL)
        report_add(ctx->report, FINDING_SUPI_IN_CLEAR, 0,
                   "the null scheme results, so the SUPI travels in clear");
    if (ctx->core_keys && ctx->core_keys->count > 0)
        compare_core_key(ctx, &info, &outcome);
    report_outcome(ctx->report, &outcome);
}
