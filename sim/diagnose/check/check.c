#include "sim/diagnose/check/check.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sim/diagnose/check/context.h"
#include "sim/support/console.h"

bool is_hidden(const struct check_context *ctx, enum directory parent, uint16_t fid)
{
    for (size_t i = 0; ctx->reading && i < ctx->reading->hidden_count; i++)
        if (ctx->reading->hidden[i]->parent == parent && ctx->reading->hidden[i]->fid == fid)
            return true;
    return false;
}

const char *file_lack(const struct file *file)
{
    if (!file)
        return "is missing";
    if (!file_is_active(file))
        return "is deactivated";
    return bytes_all(file->content, 0xFF) ? "is blank (all FF)" : NULL;
}

static void give_up(struct check_context *ctx, const char *why)
{
    report_outcome(ctx->report, &(struct outcome){.why = why});
}

static void inspect(struct check_context *ctx, const struct fs *fs)
{
    struct report *report = ctx->report;
    report->cards++;
    report->card = ctx->fs = fs;
    const struct file *adf = catalog_directory(fs, DIR_USIM);
    const struct file *ust = catalog_file(fs, DIR_USIM, FID_UST);
    inspect_codes(ctx);
    if (!adf || !file_is_active(adf)) {
        report_add(report, FINDING_NO_USIM, 0, "the card has no USIM that can be selected");
        give_up(ctx, "there is no USIM");
    } else if (ctx->reading && ctx->reading->locked) {
        give_up(ctx, "PIN1 is blocked");
    } else if (file_active_content(ust).len == 0) {
        report_add(report, FINDING_SERVICE_TABLE_MISSING, 0, "EF.UST %s",
                   is_hidden(ctx, DIR_USIM, FID_UST) ? "cannot be read" : file_lack(ust));
        give_up(ctx, "there is no service table");
    } else {
        ctx->files = suci_files_of(fs, adf->id);
        inspect_identity(ctx);
        inspect_service_files(ctx);
        if (!ctx->reading)
            inspect_credentials(ctx);
        inspect_privacy(ctx);
    }
    report->card = NULL;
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

bool check_cards(struct card_stream *stream, const struct home_key *core_key, struct report *report,
                 struct vusim_error *err)
{
    struct check_context ctx = {report, core_key};
    struct imsi_list imsis = {0};
    struct progress progress = progress_start("cards", 0);
    enum next next = NEXT_ITEM;
    while (next == NEXT_ITEM) {
        struct card_data card = {0};
        if ((next = stream->next(stream, &card, err)) != NEXT_ITEM)
            break;
        inspect(&ctx, &card.fs);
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

static void list_unseen(const struct check_context *ctx)
{
    static const struct {
        enum directory parent;
        uint16_t fid;
        const char *text;
    } files[] = {
        {DIR_SAIP, FID_SAIP_SUCI_CALC_INFO,
         "DF.SAIP/EF.SUCI_Calc_Info, which needs ADM; GET IDENTITY shows what the card does"},
        {DIR_5GS, FID_SUCI_CALC_INFO, "DF.5GS/EF.SUCI_Calc_Info, which the card would not show"},
        {DIR_MF, FID_ICCID, "EF.ICCID, which the card would not show"},
    };
    if (ctx->reading->locked)
        report_unseen(ctx->report, "the USIM's files, which need PIN1");
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (is_hidden(ctx, files[i].parent, files[i].fid))
            report_unseen(ctx->report, files[i].text);
    report_unseen(ctx->report, "K, OPc, the sequence numbers and the ADM keys' counters");
}

bool check_link(struct link *link, const char *pin, const struct home_key *core_key,
                struct report *report, struct vusim_error *err)
{
    struct fs fs = {0};
    struct card_reading reading = {0};
    const bool ok = read_card(link, pin, &fs, &reading, err);
    if (ok) {
        struct check_context ctx = {report, core_key, &reading};
        inspect(&ctx, &fs);
        list_unseen(&ctx);
    }
    fs_free(&fs);
    return ok;
}
