#include "sim/transport/physical/copy.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "applet/usim/key_files.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/fcp.h"
#include "fs/format.h"
#include "fs/phonebook.h"
#include "sim/cards/import/implied_files.h"
#include "sim/cards/import/vendor_files.h"
#include "sim/cards/profile/stand_ins.h"
#include "sim/support/console.h"
#include "sim/transport/tries.h"
#include "sim/transport/uicc.h"

enum {
    TAG_APPLICATION = 0x61, /* in EF.DIR */
    TAG_AID = 0x4F,
    FID_NO_MORE = 0,
};

/* Wanted whatever the model has; and of sysmocom's, as pySim's sysmocom_sja2.py lists them. */
static const uint16_t in_mf[] = {FID_DIR, FID_ICCID, FID_DF_SYSTEM, FID_NO_MORE};
static const uint16_t in_application[] = {FID_IMSI,        FID_DF_5GS,   FID_AUTH_KEY,
                                          FID_AUTH_KEY_2G, FID_AUTH_SQN, FID_NO_MORE};
static const uint16_t in_5gs[] = {FID_SUCI_CALC_INFO, FID_NO_MORE};
static const uint16_t in_system[] = {FID_SIM_AUTH_KEY, FID_MILENAGE_CFG, FID_NO_MORE};
static const uint16_t more_in_application[] = {0xAF31, 0xAF32, 0xAF33, FID_NO_MORE};
static const uint16_t more_in_system[] = {0x6F01, 0x6F0A, 0x6F0B, 0x6F0C, 0x6F0D, 0x6F22,
                                          0x6F23, 0x6F26, 0x6F27, 0x6F81, 0xAF24, FID_NO_MORE};

struct copier {
    struct physical_card *card;
    const struct fs *model; /* NULL for all that can be found */
    struct fs *fs;
    struct card_gaps *gaps;
    struct progress progress;
    size_t count;
    struct vusim_error *err;
    uint8_t content[FILE_SIZE_MAX];
};

const struct file *same_file_in(const struct fs *other, const struct fs *fs,
                                const struct file *file)
{
    if (file->id == FILE_MF)
        return fs_file(other, FILE_MF);
    if (file->aid.len > 0) {
        const struct catalog_entry *row = catalog_by_aid(file->aid);
        const bool is_first = row && catalog_directory(fs, row->self) == file;
        return is_first ? catalog_directory(other, row->self) : fs_adf(other, file->aid);
    }
    const struct file *parent = same_file_in(other, fs, fs_file(fs, file->parent));
    return parent ? fs_child(other, parent->id, file->fid) : NULL;
}

static bool stored(const struct copier *c, sw_t sw)
{
    return sw == SW_OK || out_of_memory(c->err);
}

static bool copy_contents(struct copier *c, file_id id)
{
    const struct file *file = fs_file(c->fs, id);
    struct writer content = writer_on(c->content, file->content.len);
    sw_t sw = SW_FILE_DEACTIVATED;
    bool ok = !(file_is_active(file) || file->usable_when_deactivated) ||
              physical_read(c->card, c->fs, file, &content, &sw, c->err);
    if (file->type == FILE_BER_TLV)
        put_fill(&content, 0xFF, content.capacity - content.len);
    if (sw == SW_OK && !content.overflow && content.len == file->content.len)
        ok = ok && stored(c, fs_set_content(c->fs, id, writer_bytes(&content)));
    else
        gaps_mark_unread(c->gaps, id);
    secret_wipe(c->content, content.len);
    return ok;
}

static bool copy_directory(struct copier *c, file_id df);
static bool copy_child(struct copier *c, file_id df, uint16_t fid);

/* It is the nearest of that FID on the way up (TS 102 221 9.2.7). */
static bool copy_rules(struct copier *c, file_id id)
{
    const struct file *file = fs_file(c->fs, id);
    if (file->rule_tag != TAG_RULE_REFERENCED || file->rule.len < 3)
        return true;
    const uint16_t fid = (uint16_t)bytes_number(bytes_slice(file->rule, 0, 2));
    for (file_id df = id == FILE_MF || file->aid.len > 0 ? id : file->parent; df != FILE_NONE;
         df = fs_file(c->fs, df)->parent) {
        if (!copy_child(c, df, fid))
            return false;
        if (fs_child(c->fs, df, fid))
            break;
    }
    return true;
}

/* Only 6A82 says that a file is not there. */
static bool copy_selected(struct copier *c, file_id df, bytes_t fcp, sw_t sw)
{
    file_id id = FILE_NONE;
    if (sw == SW_FILE_NOT_FOUND && fs_is_usable(c->fs, fs_file(c->fs, df)))
        return true;
    if (!sw_completed(sw) || fs_create(c->fs, df, fcp, NO_BYTES, &id) != SW_OK) {
        c->gaps->absent_files = true;
        return true;
    }
    progress_update(&c->progress, ++c->count);
    const bool is_df = fs_file(c->fs, id)->type == FILE_DF;
    return (is_df || copy_contents(c, id)) && copy_rules(c, id) &&
           (!is_df || copy_directory(c, id));
}

static bool copy_child(struct copier *c, file_id df, uint16_t fid)
{
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    sw_t sw = 0;
    if (fs_child(c->fs, df, fid))
        return true;
    if (!physical_select_child(c->card, c->fs, fs_file(c->fs, df), fid, &fcp, &sw, c->err))
        return false;
    if (sw_completed(sw) && bytes_number(fcp_value(writer_bytes(&fcp), TAG_FID)) != fid)
        sw = SW_WRONG_DATA;
    return copy_selected(c, df, writer_bytes(&fcp), sw);
}

static bool copy_listed(struct copier *c, file_id df, const uint16_t *fids)
{
    for (; fids && *fids != FID_NO_MORE; fids++)
        if (!copy_child(c, df, *fids))
            return false;
    return true;
}

/* Files keep their contents in place until the commit at the end. */
static bool copy_phonebook(struct copier *c, file_id df)
{
    const struct file *pbr = fs_child(c->fs, df, FID_PBR);
    for (size_t number = 1; pbr && number <= file_record_count(pbr); number++)
        for (struct pbr_walk walk = {file_record(pbr, number)}; pbr_next(&walk);)
            if (!copy_child(c, df, walk.fid))
                return false;
    return true;
}

static bool copy_known(struct copier *c, file_id df, enum directory directory)
{
    for (const struct catalog_entry *row = NULL; (row = catalog_next(row));)
        if (directory != DIR_NONE && row->parent == directory && !row->aid &&
            !copy_child(c, df, row->fid))
            return false;
    return (directory != DIR_PHONEBOOK && directory != DIR_LOCAL_PHONEBOOK) ||
           copy_phonebook(c, df);
}

static bool copy_modelled(struct copier *c, file_id df)
{
    const struct file *model = same_file_in(c->model, c->fs, fs_file(c->fs, df));
    for (const struct file *file = NULL;
         model && (file = fs_next_child(c->model, model->id, file));)
        if (file->aid.len == 0 && !copy_child(c, df, file->fid))
            return false;
    return true;
}

static bool copy_directory(struct copier *c, file_id df)
{
    const struct file *file = fs_file(c->fs, df);
    const struct catalog_entry *row = catalog_of_file(c->fs, file);
    const enum directory directory = row ? row->self : DIR_NONE;
    const bool is_application = directory == DIR_USIM || directory == DIR_ISIM;
    const bool is_system = file->parent == FILE_MF && file->fid == FID_DF_SYSTEM;
    const uint16_t *always = is_application         ? in_application
                             : is_system            ? in_system
                             : directory == DIR_MF  ? in_mf
                             : directory == DIR_5GS ? in_5gs
                                                    : NULL;
    if (c->model)
        return copy_modelled(c, df) && copy_listed(c, df, always);
    return copy_known(c, df, directory) && copy_listed(c, df, always) &&
           copy_listed(c, df,
                       is_application ? more_in_application
                       : is_system    ? more_in_system
                                      : NULL);
}

/* One that answers with no FCP has no files. */
static bool copy_application(struct copier *c, bytes_t aid)
{
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    sw_t sw = 0;
    if (aid.len == 0 || aid.len > AID_MAX || fs_adf(c->fs, aid))
        return true;
    if (!physical_select_application(c->card, aid, &fcp, &sw, c->err))
        return false;
    return (sw_completed(sw) && fcp_value(writer_bytes(&fcp), TAG_DF_NAME).len == 0) ||
           copy_selected(c, FILE_MF, writer_bytes(&fcp), sw);
}

static bool copy_tree(struct copier *c)
{
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    sw_t sw = 0;
    if (!uicc_select(c->card->link, NULL, 0, &fcp, &sw, c->err))
        return false;
    if (sw != SW_OK || format_roots(c->fs, writer_bytes(&fcp)) != SW_OK)
        return bad_input(c->err, "the card gives no FCP of a UICC for its MF (%04X)", sw);
    if (!copy_directory(c, FILE_MF) ||
        !copy_application(c, bytes_at(c->card->usim, c->card->usim_len)))
        return false;
    const struct file *dir = fs_child(c->fs, FILE_MF, FID_DIR);
    for (size_t number = 1; dir && number <= file_record_count(dir); number++) {
        bytes_t application, aid;
        if (tlv_find(file_record(dir, number), TAG_APPLICATION, &application) &&
            tlv_find(application, TAG_AID, &aid) && !copy_application(c, aid))
            return false;
    }
    const struct file *rules = catalog_file(c->fs, DIR_USIM, FID_ADF_ARR);
    c->gaps->access_rules = rules && gaps_is_unread(c->gaps, rules->id);
    return true;
}

bool physical_copy_like(struct physical_card *card, const struct fs *model, struct card_data *copy,
                        struct vusim_error *err)
{
    struct copier *c = malloc(sizeof *c);
    if (!c)
        return out_of_memory(err);
    *c = (struct copier){card,      model, &copy->fs, &copy->gaps, progress_start("files", 0),
                         .err = err};
    const bool ok = copy_tree(c);
    progress_end(&c->progress);
    free(c);
    fs_commit(&copy->fs);
    return ok;
}

/* VERIFY without data costs no try (TS 102 221 11.1.9). */
static bool copy_counters(struct physical_card *card, struct fs *fs, struct vusim_error *err)
{
    static const uint8_t references[] = {KEY_PIN1, KEY_PIN2, KEY_ADM1};
    sw_t sw = 0;
    bool ok = physical_enter_usim(card, &sw, err);
    for (size_t i = 0; ok && i < COUNT_OF(references); i++) {
        struct pin pin;
        ok = uicc_verify(card->link, references[i], NULL, &sw, err);
        if (!ok || tries_in_status(sw) == TRIES_UNKNOWN || !pin_read(fs, references[i], &pin))
            continue;
        pin.code.tries_left = (uint8_t)tries_in_status(sw);
        if (pin.code.tries_max < pin.code.tries_left)
            pin.code.tries_max = pin.code.tries_left;
        ok = pin_write(fs, references[i], &pin) == SW_OK || out_of_memory(err);
    }
    return ok;
}

/* A file that EF.PBR names and the card lacks is made up, as for any twin, and so is unread. */
static bool add_links(struct card_data *copy, struct vusim_error *err)
{
    file_id last = FILE_MF;
    for (const struct file *file = NULL; (file = fs_next(&copy->fs, file));)
        last = file->id;
    if (!add_implied_files(&copy->fs, &(size_t){0}))
        return out_of_memory(err);
    for (const struct file *file = NULL; (file = fs_next(&copy->fs, file));)
        if (file->id > last && file->parent != FILE_VAULT)
            gaps_mark_unread(&copy->gaps, file->id);
    return true;
}

static void remark_on_gaps(const struct physical_card *card, const struct card_data *copy,
                           note_sink *notes)
{
    size_t refused = 0, deactivated = 0;
    for (const struct file *file = NULL; (file = fs_next(&copy->fs, file));)
        if (gaps_is_unread(&copy->gaps, file->id))
            ++*(fs_is_usable(&copy->fs, file) ? &refused : &deactivated);
    const bool is_sysmocom = catalog_file(&copy->fs, DIR_USIM, FID_AUTH_KEY) != NULL;
    note(notes,
         "unknown, and marked so in the profile: %sthe PINs and ADM keys, %zu files that the card "
         "would not show, and %zu that are deactivated",
         copy->gaps.k ? "K and OPc, " : "", refused, deactivated);
    if (!(card->held & pin_bit(KEY_PIN1)))
        note(notes, "the card wants PIN1 for most of its files; --pin gives it");
    else if (!(card->held & pin_bit(KEY_ADM1)))
        note(notes, "with --adm the card shows more%s", is_sysmocom ? ", its keys too" : "");
    if (copy->gaps.k && !is_sysmocom)
        note(notes, "vusim does not know where this card keeps its keys; it knows the sysmoISIM's");
}

bool physical_copy_whole(struct physical_card *card, note_sink *notes, struct card_data *copy,
                         struct vusim_error *err)
{
    struct fs *fs = &copy->fs;
    struct card_gaps *gaps = &copy->gaps;
    uint8_t buffer[APDU_ATR_MAX];
    struct writer atr = WRITER_ON(buffer);
    if (!physical_copy_like(card, NULL, copy, err) || !add_links(copy, err) ||
        !vendor_files_fill_vault(fs, "the card", &(struct card_request){0}, gaps, err) ||
        !copy_counters(card, fs, err) || !link_atr(card->link, &atr, err))
        return false;
    if (vault_set(fs, VAULT_ATR, writer_bytes(&atr)) != SW_OK)
        return out_of_memory(err);
    fs_commit(fs);
    remark_on_gaps(card, copy, notes);
    return stand_ins_exchange(fs, gaps, err);
}
