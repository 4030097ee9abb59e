#include "sim/cards/export/export_for.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

#include "applet/usim/credentials.h"
#include "base/secret.h"
#include "sim/cards/label.h"
#include "sim/cards/profile/mcc.h"
#include "sim/cards/store/header.h"
#include "sim/cards/subscription.h"
#include "sim/support/console.h"
#include "sim/support/private_file.h"

enum {
    NAMED_MAX = 10 /* cards that are left out */
};

struct run {
    const struct export_job *job;
    FILE *out; /* NULL if each card has its own */
    uint64_t written, left_out;
    bool said_short_imsi;
};

static bool check_algorithm(const struct format_writer *writer, const struct aka_params *params,
                            struct vusim_error *err)
{
    struct aka_params usual = {0};
    aka_use_algorithm(&usual, params->algorithm);
    if ((params->algorithm == AKA_XOR && !writer->has_xor) ||
        (params->algorithm == AKA_TUAK && !writer->has_tuak))
        return bad_input(err, "its algorithm is %s, which %s lacks",
                         aka_algorithm_name(params->algorithm), writer->tool);
    if (params->algorithm != AKA_XOR && params->res_len != usual.res_len && !writer->has_res_length)
        return bad_input(err, "its RES has %d bits, and that of %s has %d", 8 * params->res_len,
                         writer->tool, 8 * usual.res_len);
    const bool is_usual = params->mac_len == usual.mac_len && params->ck_len == usual.ck_len &&
                          params->ik_len == usual.ik_len &&
                          params->iterations == usual.iterations &&
                          secret_equal(bytes_at(&params->milenage, sizeof params->milenage),
                                       bytes_at(&usual.milenage, sizeof usual.milenage));
    return is_usual ||
           bad_input(err, "its algorithm has constants or sizes of its own, which %s cannot hold",
                     writer->tool);
}

static void to_hex(char *text, size_t size, bytes_t bytes)
{
    struct writer w = writer_on(text, size);
    put_hex(&w, bytes, HEX_LOWER);
    writer_text(&w);
}

static bool read_keys(const struct format_writer *writer, struct outgoing *o,
                      struct aka_params *params, struct vusim_error *err)
{
    const struct card_gaps *gaps = &o->card->gaps;
    if (gaps->k || !credentials_read(&o->card->fs, params))
        return bad_input(err,
                         "its keys are unknown (--set auth.k=... --set auth.opc=... gives them)");
    if (gaps_lack(gaps, GAP_OPC) && params->algorithm != AKA_XOR)
        return bad_input(err, "its OPc is unknown (--set auth.op=... or auth.opc=... gives it)");
    o->algorithm = params->algorithm;
    o->res_len = params->res_len;
    to_hex(o->k, sizeof o->k, aka_bytes(&params->k));
    to_hex(o->opc, sizeof o->opc, gaps_lack(gaps, GAP_OPC) ? NO_BYTES : aka_bytes(&params->opc));
    return writer->takes_whole_card || check_algorithm(writer, params, err);
}

static bool read_card(const struct format_writer *writer, struct outgoing *o,
                      struct vusim_error *err)
{
    struct aka_params params;
    const bool has_keys = read_keys(writer, o, &params, err);
    WIPE(params);
    if (!has_keys || writer->takes_whole_card)
        return has_keys;
    if (!card_imsi(&o->card->fs, o->imsi))
        return bad_input(err, "it has no IMSI");
    o->mnc_length = ef_ad_mnc_length(known_content(o->card, DIR_USIM, FID_AD));
    const bool is_inferred = o->mnc_length == 0 || gaps_lack(&o->card->gaps, GAP_MNC_LENGTH);
    if (o->mnc_length == 0)
        o->mnc_length = (int)mcc_usual_mnc_length(o->imsi);
    if (is_inferred && writer->has_mnc_length)
        note(o->notes,
             "no MNC length is given: %d digits, inferred from MCC %.3s (--set "
             "mnc_length=%d overrides)",
             o->mnc_length, o->imsi, o->mnc_length == 2 ? 3 : 2);
    return card_next_sqn(o->card, &o->sqn) ||
           bad_input(err, "it has accepted the highest SEQ there is, so no SQN is next");
}

/* `err` has the cause. */
static bool leave_out(struct run *run, const struct card_data *card, struct vusim_error *err)
{
    char label[CARD_LABEL_MAX];
    if (err->status != VUSIM_BAD_INPUT)
        return false;
    if (run->left_out++ < NAMED_MAX)
        note(run->job->notes, "%s is left out: %s", card_label(&card->fs, label), err->message);
    return true;
}

static bool put(struct run *run, const struct outgoing *o, FILE *out, struct vusim_error *err)
{
    if (!run->job->writer->put(o, out, err))
        return leave_out(run, o->card, err);
    run->written++;
    const struct format_writer *writer = run->job->writer;
    if (writer->short_imsis && strlen(o->imsi) < IMSI_DIGITS_MAX && !run->said_short_imsi) {
        note(run->job->notes,
             "warning: %s will not find a card with an IMSI as short as %s, since %s", writer->tool,
             o->imsi, writer->short_imsis);
        run->said_short_imsi = true;
    }
    return true;
}

/* A name from digits alone, since a NAI may hold anything. */
static bool put_in_own_file(struct run *run, const struct outgoing *o, struct vusim_error *err)
{
    char path[PATH_MAX], digits[ICCID_DIGITS_MAX + 1];
    const bool has_imsi = card_imsi(&o->card->fs, digits);
    if (!has_imsi && !card_iccid(&o->card->fs, digits))
        snprintf(digits, sizeof digits, "%" PRIu64, run->written + 1);
    snprintf(path, sizeof path, "%s/%s-%s.%s", run->job->path, has_imsi ? "imsi" : "card", digits,
             run->job->writer->extension);
    struct private_file file;
    const uint64_t before = run->written;
    if (!private_file_open(&file, path, run->job->replace, err))
        return false;
    const bool ok = put(run, o, file.out, err);
    const bool has_card = ok && run->written > before;
    return private_file_close(&file, has_card, err) || (ok && !has_card);
}

static bool export_card(struct run *run, const struct card_data *card, struct vusim_error *err)
{
    const struct export_job *job = run->job;
    struct outgoing o = {card, &job->service, run->written == 0 || !run->out,
                         run->written + run->left_out == 0 ? job->notes : NULL};
    const bool ok = !read_card(job->writer, &o, err) ? leave_out(run, card, err)
                    : run->out                       ? put(run, &o, run->out, err)
                                                     : put_in_own_file(run, &o, err);
    WIPE(o);
    return ok;
}

static bool export_cards(struct run *run, struct card_stream *cards, struct vusim_error *err)
{
    struct progress progress = progress_start("cards", 0);
    enum next next = NEXT_ITEM;
    while (next == NEXT_ITEM && !(run->out && ferror(run->out))) {
        struct card_data card = {0};
        next = cards->next(cards, &card, err);
        if (next == NEXT_ITEM && !export_card(run, &card, err))
            next = NEXT_ERROR;
        card_data_free(&card);
        progress_update(&progress, run->written);
    }
    progress_end(&progress);
    return next != NEXT_ERROR && (run->written > 0 || bad_input(err, "no card was written"));
}

static bool export_to_folder(struct run *run, struct card_stream *cards, struct vusim_error *err)
{
    const struct export_job *job = run->job;
    if (!job->writer->extension)
        return bad_input(err, "%s is a folder, but all the cards go into one file for %s",
                         job->path, job->writer->tool);
    if (mkdir(job->path, S_IRWXU) != 0 && errno != EEXIST)
        return bad_input(err, "%s: cannot make the folder: %s", job->path, strerror(errno));
    return export_cards(run, cards, err);
}

static bool export_to_file(struct run *run, struct card_stream *cards, struct vusim_error *err)
{
    const struct export_job *job = run->job;
    struct private_file file;
    if (job->path && store_recognise(job->path))
        return bad_input(err, "%s is a card store, which an export may not replace", job->path);
    if (!private_file_open(&file, job->path, job->replace, err))
        return false;
    run->out = file.out;
    const bool ok = private_file_close(&file, export_cards(run, cards, err), err);
    if (ok && run->written > 1 && job->writer->extension)
        note(job->notes, "%s takes one card from a file; --output FOLDER/ gives each card its own",
             job->writer->tool);
    return ok;
}

static bool is_folder(const char *path)
{
    struct stat status;
    return path && *path &&
           (path[strlen(path) - 1] == '/' || (stat(path, &status) == 0 && S_ISDIR(status.st_mode)));
}

bool export_for(const struct export_job *job, struct card_stream *cards, struct vusim_error *err)
{
    struct run run = {job};
    if (!(is_folder(job->path) ? export_to_folder : export_to_file)(&run, cards, err))
        return false;
    if (job->writer->leaves_out)
        note(job->notes, "%s has no place for %s", job->writer->tool, job->writer->leaves_out);
    return run.left_out == 0 || check_failed(err, "%" PRIu64 " of %" PRIu64 " cards were left out",
                                             run.left_out, run.left_out + run.written);
}
