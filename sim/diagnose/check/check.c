#include "sim/diagnose/check/check.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sim/diagnose/check/contents.h"
#include "sim/diagnose/check/privacy.h"
#include "sim/support/console.h"

static void inspect_usim(struct check_context *ctx)
{
    struct report *report = ctx->report;
    const struct file *adf = catalog_directory(ctx->fs, DIR_USIM);
    const struct file *ust = catalog_file(ctx->fs, DIR_USIM, FID_UST);
    struct outcome outcome = {0};
    if (adf ? !file_is_active(adf) : !ctx->gaps->absent_files) {
        report_add(report, FINDING_NO_USIM, 0, "the card has no USIM that can be selected");
        outcome.why = "there is no USIM";
    } else if (ctx->reading && ctx->reading->locked) {
        outcome = (struct outcome){.unknown = true, .why = "PIN1 is blocked"};
    } else if (report_if_unknown(ctx, DIR_USIM, FID_UST)) {
        outcome = (struct outcome){.unknown = true, .why = "the service table is unknown"};
    } else if (!adf || file_active_content(ust).len == 0) {
        report_add(report, FINDING_SERVICE_TABLE_MISSING, 0, "EF.UST %s", file_lack(ust));
        outcome.why = "there is no service table";
    } else {
        ctx->files = suci_files_of(ctx->fs, adf->id);
        inspect_identity(ctx);
        inspect_service_files(ctx);
        inspect_privacy(ctx);
        return;
    }
    report_outcome(report, &outcome);
}

static void list_unseen(const struct check_context *ctx)
{
    struct report *report = ctx->report;
    if (ctx->gaps->absent_files)
        report_unseen(report, "the files that this partial export lacks; the card may have them");
    if (ctx->gaps->home_keys)
        report_unseen(report, "the home network keys, which the file does not give; the SUCI above "
                              "is that of vusim's defaults");
    if (ctx->gaps->access_rules)
        report_unseen(report, "who may read the USIM's files, since the export lacks their rules");
    if (!ctx->reading)
        return;
    if (ctx->reading->locked)
        report_unseen(report, "the USIM's files, which need PIN1");
    if (is_unknown(ctx, DIR_SAIP, FID_SAIP_SUCI_CALC_INFO))
        report_unseen(report, ctx->reading->has_suci
                                  ? "DF.SAIP/EF.SUCI_Calc_Info, which needs ADM; GET IDENTITY "
                                    "shows what the card does"
                                  : "DF.SAIP/EF.SUCI_Calc_Info, which the card would not show");
    if (is_unknown(ctx, DIR_5GS, FID_SUCI_CALC_INFO))
        report_unseen(report, "DF.5GS/EF.SUCI_Calc_Info, which the card would not show");
    if (is_unknown(ctx, DIR_MF, FID_ICCID))
        report_unseen(report, "EF.ICCID, which the card would not show");
    report_unseen(report, "K, OPc, the sequence numbers and the ADM keys' counters");
}

static void inspect(struct check_context *ctx, const struct card_data *card)
{
    ctx->report->cards++;
    ctx->report->card = ctx->fs = &card->fs;
    ctx->gaps = &card->gaps;
    inspect_codes(ctx);
    if (!ctx->reading && catalog_directory(ctx->fs, DIR_USIM))
        inspect_credentials(ctx);
    inspect_usim(ctx);
    list_unseen(ctx);
    ctx->report->card = NULL;
}

/* The IMSIs of a list, each as the number that a 1 before its digits makes. */
struct imsi_list {
    uint64_t *numbers;
    size_t count, capacity;
};

static bool remember_imsi(struct imsi_list *list, const struct fs *fs, struct vusim_error *err)
{
    char digits[1 + IMSI_DIGITS_MAX + 1] = "1";
    if (!card_imsi(fs, digits + 1))
        return true;
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 16;
        uint64_t *grown = reallocarray(list->numbers, list->capacity, sizeof *grown);
        if (!grown)
            return out_of_memory(err);
        list->numbers = grown;
    }
    list->numbers[list->count++] = strtoull(digits, NULL, 10);
    return true;
}

static int compare_numbers(const void *a, const void *b)
{
    const uint64_t left = *(const uint64_t *)a;
    const uint64_t right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

static void find_repeated_imsis(struct imsi_list *list, struct report *report)
{
    if (list->count < 2)
        return;
    qsort(list->numbers, list->count, sizeof *list->numbers, compare_numbers);
    struct finding finding = {FINDING_IMSI_REPEATED};
    for (size_t i = 0; i < list->count; i++) {
        const uint64_t number = list->numbers[i];
        const bool repeated = (i > 0 && list->numbers[i - 1] == number) ||
                              (i + 1 < list->count && list->numbers[i + 1] == number);
        if (!repeated || finding.tally.cards++ > 0)
            continue;
        char digits[24];
        snprintf(digits, sizeof digits, "%" PRIu64, number);
        snprintf(finding.tally.first, sizeof finding.tally.first, "imsi-%s", digits + 1);
        snprintf(finding.message, sizeof finding.message, "more than one card has the IMSI %s",
                 digits + 1);
    }
    if (finding.tally.cards > 0)
        report->findings[report->finding_count++] = finding;
}

bool check_cards(struct card_stream *stream, const struct keyring *core_keys, struct report *report,
                 struct vusim_error *err)
{
    struct check_context ctx = {report, core_keys};
    struct imsi_list imsis = {0};
    struct progress progress = progress_start("cards", 0);
    enum next next = NEXT_ITEM;
    while (next == NEXT_ITEM) {
        struct card_data card = {0};
        if ((next = stream->next(stream, &card, err)) != NEXT_ITEM)
            break;
        inspect(&ctx, &card);
        if (!remember_imsi(&imsis, &card.fs, err))
            next = NEXT_ERROR;
        card_data_free(&card);
        progress_update(&progress, report->cards);
    }
    progress_end(&progress);
    find_repeated_imsis(&imsis, report);
    free(imsis.numbers);
    return next == NEXT_END;
}

bool check_link(struct link *link, const char *pin, const struct keyring *core_keys,
                struct report *report, struct vusim_error *err)
{
    struct card_data card = {0};
    struct card_reading reading = {0};
    const bool ok = read_card(link, pin, &card, &reading, err);
    if (ok)
        inspect(&(struct check_context){report, core_keys, &reading}, &card);
    card_data_free(&card);
    return ok;
}
