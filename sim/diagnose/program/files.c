#include "sim/diagnose/program/files.h"

#include <stdlib.h>

#include "applet/ota/settings.h"
#include "applet/usim/key_files.h"
#include "base/secret.h"
#include "fs/calc_info.h"
#include "fs/coding.h"
#include "fs/format.h"
#include "fs/links.h"
#include "fs/pin.h"
#include "fs/vault.h"
#include "sim/cards/label.h"
#include "sim/cards/profile/mcc.h"
#include "sim/cards/profile/profile.h"
#include "sim/cards/same_contents.h"
#include "sim/diagnose/program/fit.h"
#include "sim/diagnose/program/services.h"
#include "sim/transport/physical/copy.h"

enum {
    AD_MNC_LENGTH = 3,        /* its byte in EF.AD */
    ADDRESSABLE_MAX = 0x8000, /* by UPDATE BINARY's offset */
};

struct file_planner {
    struct plan *plan;
    const struct fs *wanted, *present;
    struct fs usual; /* the default card, and any standard file as it is when new */
    struct vusim_error *err;
    uint8_t content[FILE_SIZE_MAX];
};

/* One of the profile's files. */
struct wish {
    const struct file *file;
    const struct catalog_entry *row;
    char path[PATH_TEXT_MAX];
};

static bool is_row(const struct catalog_entry *row, enum directory parent, uint16_t fid)
{
    return row && row->parent == parent && row->fid == fid;
}

static bool holds_home_keys(const struct catalog_entry *row)
{
    return is_row(row, DIR_5GS, FID_SUCI_CALC_INFO) ||
           is_row(row, DIR_SAIP, FID_SAIP_SUCI_CALC_INFO);
}

static bool makes_the_identity(const struct catalog_entry *row)
{
    return holds_home_keys(row) || is_row(row, DIR_USIM, FID_IMSI) ||
           is_row(row, DIR_USIM, FID_AD) || is_row(row, DIR_USIM, FID_UST) ||
           is_row(row, DIR_5GS, FID_ROUTING_INDICATOR) || is_row(row, DIR_5GS, FID_SUPI_NAI);
}

/* These describe the card that they are on, and would break another; the vendor's are for keys. */
static bool belongs_to_its_card(const struct fs *fs, const struct wish *wish)
{
    const struct file *file = wish->file;
    if (file->type == FILE_DF)
        return file->parent == FILE_MF && file->fid == FID_DF_SYSTEM;
    return describes_the_make(wish->row) ||
           (!wish->row && (file->fid == FID_ADF_ARR || catalog_is_secret(fs, file)));
}

/* Whether the file says no more than a profile that never mentions it would. */
static bool is_usual(struct file_planner *p, const struct wish *wish)
{
    file_id id = FILE_NONE;
    return wish->row && format_standard_file(&p->usual, wish->row, &id) == SW_OK &&
           secret_equal(fs_file(&p->usual, id)->content, wish->file->content);
}

static bool is_asked_for(struct file_planner *p, const struct wish *wish)
{
    if (!wish->row || makes_the_identity(wish->row))
        return true;
    return !bytes_all(wish->file->content, 0xFF) && file_is_active(wish->file) &&
           !is_usual(p, wish);
}

static bytes_t services_of(const struct fs *fs)
{
    return file_active_content(catalog_file(fs, DIR_USIM, FID_UST));
}

static unsigned demanding_service(const struct file_planner *p, const struct wish *wish)
{
    return wish->row && file_is_active(wish->file)
               ? catalog_demanding_service(wish->row, services_of(p->wanted))
               : 0;
}

/* The card's length is that of its old IMSI. Where the new one's country has only one, it wins. */
static bool imsi_tells_mnc_length(const struct file_planner *p)
{
    char imsi[IMSI_DIGITS_MAX + 1];
    const struct card_gaps *gaps = &p->plan->wanted->gaps;
    return gaps->is_subscriber && !gaps_lack(gaps, GAP_IMSI) && card_imsi(p->wanted, imsi) &&
           mcc_settles_mnc_length(imsi) &&
           file_active_content(catalog_file(p->present, DIR_USIM, FID_AD)).len > AD_MNC_LENGTH;
}

/* What a source lacks has the default card's value, which must not replace the card's own. */
static bool is_given(struct file_planner *p, const struct wish *wish)
{
    static const struct {
        enum directory parent;
        uint16_t fid;
        enum gap gap;
    } settings[] = {
        {DIR_MF, FID_ICCID, GAP_ICCID},     {DIR_USIM, FID_IMSI, GAP_IMSI},
        {DIR_USIM, FID_AD, GAP_MNC_LENGTH}, {DIR_USIM, FID_ACC, GAP_ACC},
        {DIR_ISIM, FID_IMPI, GAP_IMPI},     {DIR_ISIM, FID_IMPU, GAP_IMPU},
        {DIR_ISIM, FID_DOMAIN, GAP_DOMAIN}, {DIR_5GS, FID_ROUTING_INDICATOR, GAP_ROUTING_INDICATOR},
    };
    const struct card_gaps *gaps = &p->plan->wanted->gaps;
    const struct catalog_entry *row = wish->row;
    const struct file *holder = fs_link_holder(p->wanted, wish->file);
    if (holder)
        row = catalog_of_file(p->wanted, holder);
    if (wish->file->type == FILE_DF || is_row(row, DIR_USIM, FID_UST))
        return true;
    if (is_row(row, DIR_USIM, FID_AD) && imsi_tells_mnc_length(p))
        return true;
    /* Every card would get the same one, and lose the one that is printed on it. */
    if (is_row(row, DIR_MF, FID_ICCID) && is_usual(p, wish))
        return false;
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (is_row(row, settings[i].parent, settings[i].fid))
            return !gaps_lack(gaps, settings[i].gap);
    if (holds_home_keys(row))
        return !gaps->home_keys;
    return !gaps->is_subscriber || !is_usual(p, &(struct wish){wish->file, row});
}

/* A subscriber's values give only one byte of EF.AD. */
static void keep_the_rest(const struct wish *wish, bytes_t old, uint8_t *content)
{
    const bool is_ad = is_row(wish->row, DIR_USIM, FID_AD) || is_row(wish->row, DIR_GSM, FID_AD);
    for (size_t i = 0; is_ad && i < old.len; i++)
        content[i] = i == AD_MNC_LENGTH ? content[i] : old.data[i];
}

static bool must_fit(const struct file_planner *p, const struct wish *wish)
{
    return !p->plan->is_partial || makes_the_identity(wish->row);
}

/* A profile that does not care is no obstacle. */
static void omit(struct file_planner *p, const struct wish *wish, const char *why)
{
    /* A physical card's serial number is printed on it. */
    const bool matters = !is_row(wish->row, DIR_MF, FID_ICCID) && is_asked_for(p, wish);
    plan_omit(p->plan, matters && must_fit(p, wish), wish->path, "%s", why);
}

/* A file for the SUCI that nobody reads under the profile's services
 * (TS 31.102 4.4.11.8, 4.4.11.11). */
static bool lies_idle(const struct file_planner *p, const struct wish *wish)
{
    const bytes_t ust = services_of(p->wanted);
    if (is_row(wish->row, DIR_SAIP, FID_SAIP_SUCI_CALC_INFO) &&
        !ef_ust_has(ust, SERVICE_SUCI_BY_USIM))
        return true;
    return !ef_ust_has(ust, SERVICE_IDENTIFIER_PRIVACY) &&
           (holds_home_keys(wish->row) || is_row(wish->row, DIR_5GS, FID_ROUTING_INDICATOR));
}

static void omit_missing(struct file_planner *p, const struct wish *wish, const char *why)
{
    const unsigned service = demanding_service(p, wish);
    const bool matters =
        is_asked_for(p, wish) || (service != 0 && !ef_ust_has(services_of(&p->usual), service));
    if (lies_idle(p, wish))
        return;
    if (is_row(wish->row, DIR_SAIP, FID_SAIP_SUCI_CALC_INFO))
        plan_omit(p->plan, true, wish->path,
                  "%s, and so cannot calculate a SUCI; --set suci.calculated_by=me leaves that to "
                  "the terminal",
                  why);
    else if (service != 0)
        plan_omit(p->plan, matters && must_fit(p, wish), wish->path,
                  "%s, though service %u needs it; --set 'services.disable=[%u]' turns that off",
                  why, service, service);
    else if (matters)
        plan_omit(p->plan, must_fit(p, wish), wish->path, "%s; --set files.%s=null does without",
                  why, wish->path);
}

static enum stage stage_of(const struct file_planner *p, const struct file *file)
{
    const struct file *usim = catalog_directory(p->present, DIR_USIM);
    if (!usim || !fs_is_within(p->present, file->id, usim->id))
        return STAGE_OTHER_FILES;
    return file->parent == usim->id && file->fid == FID_UST ? STAGE_SERVICES : STAGE_USIM_FILES;
}

static void describe_surplus(const struct file_planner *p, size_t table_len, char *why, size_t size)
{
    char buffer[WHY_MAX - 100];
    struct writer list = WRITER_ON(buffer);
    services_put_surplus(p->plan->wanted, services_of(&p->usual), table_len, &list);
    snprintf(
        why, size,
        "the card's table ends at service %zu; --set 'services.disable=[%s]' does without the rest",
        8 * table_len, writer_text(&list));
}

static void omit_misfit(struct file_planner *p, const struct wish *wish, const struct file *file)
{
    char why[WHY_MAX];
    if (is_row(wish->row, DIR_USIM, FID_UST))
        describe_surplus(p, file->content.len, why, sizeof why);
    else if (file_has_records(file))
        snprintf(why, sizeof why, "it does not fit the card's %zu records of %d bytes",
                 file_record_count(file), file->record_len);
    else
        snprintf(why, sizeof why, "it does not fit the card's %zu bytes", file->content.len);
    omit(p, wish, why);
}

static bool has_test_home_key(const struct file_planner *p, const struct wish *wish)
{
    struct calc_info own, usual;
    if (calc_info_parse(wish->file->content, &own) ||
        calc_info_parse(catalog_file(&p->usual, DIR_SAIP, FID_SAIP_SUCI_CALC_INFO)->content,
                        &usual))
        return false;
    for (size_t i = 0; i < own.key_count; i++)
        for (size_t k = 0; k < usual.key_count; k++)
            if (bytes_equal(own.keys[i].value, usual.keys[k].value))
                return true;
    return false;
}

static bool plan_contents(struct file_planner *p, const struct wish *wish, const struct file *file)
{
    struct plan *plan = p->plan;
    struct writer w = WRITER_ON(p->content);
    const char *refusal = plan_refusal(plan, file, ACTION_WRITE);
    if (!refusal && file->type == FILE_TRANSPARENT && file->content.len >= ADDRESSABLE_MAX)
        refusal = "the card's file is too large to be written whole";
    const bool is_read = !gaps_is_unread(&plan->present.gaps, file->id);
    if (is_read && !is_row(wish->row, DIR_USIM, FID_UST) &&
        same_contents(wish->row, wish->file, file))
        return true;
    const bool fits = is_read && is_row(wish->row, DIR_USIM, FID_UST)
                          ? services_fit(plan->wanted, services_of(&p->usual), file->content, &w)
                          : fit_contents(wish->row, wish->file, file, &w);
    if (fits && is_read && plan->wanted->gaps.is_subscriber)
        keep_the_rest(wish, file->content, p->content);
    const bool differs = plan_differs(plan, file, writer_bytes(&w));
    bool ok = true;
    if (!fits) {
        omit_misfit(p, wish, file);
    } else if (differs && refusal) {
        omit(p, wish, refusal);
    } else if (differs) {
        ok = fs_set_content(&plan->target, file->id, writer_bytes(&w)) == SW_OK;
        plan_add(plan, ACTION_WRITE, stage_of(p, file), file->id);
        plan->writes_test_home_key |= holds_home_keys(wish->row) && has_test_home_key(p, wish);
    }
    secret_wipe(p->content, w.len);
    return ok || out_of_memory(p->err);
}

static void plan_deactivation(struct plan *plan, const struct file *file, const char *path)
{
    const char *refusal = plan_refusal(plan, file, ACTION_DEACTIVATE);
    if (file_is_active(file) && refusal)
        plan_omit(plan, false, path, "it stays active: %s", refusal);
    else if (file_is_active(file))
        plan_add(plan, ACTION_DEACTIVATE, STAGE_DEACTIVATE, file->id);
}

static bool plan_children(struct file_planner *p, file_id df);

/* What lies in a deactivated DF may show only once that is activated. */
static bool plan_absent(struct file_planner *p, const struct wish *wish)
{
    const struct file *parent =
        same_file_in(p->present, p->wanted, fs_file(p->wanted, wish->file->parent));
    if (parent && !fs_is_usable(p->present, parent))
        return true;
    if (wish->file->type != FILE_DF || !wish->row)
        omit_missing(p, wish, "the card lacks it");
    else if (wish->file->parent == FILE_MF)
        plan_omit(p->plan, false, wish->path, "the card lacks it");
    else
        return plan_children(p, wish->file->id);
    return true;
}

static bool plan_file(struct file_planner *p, const struct wish *wish)
{
    const struct card_gaps *gaps = &p->plan->wanted->gaps;
    const struct file *file = same_file_in(p->present, p->wanted, wish->file);
    const bool is_unread = gaps_is_unread(gaps, wish->file->id);
    if (!is_given(p, wish)) {
        if (file && (makes_the_identity(wish->row) || wish->file->fid == FID_ICCID ||
                     is_row(wish->row, DIR_ISIM, FID_IMPI)))
            plan_omit(p->plan, false, wish->path, "CARD does not give %s",
                      wish->file->fid == FID_AD ? "mnc_length" : "it");
        return true;
    }
    if (!file)
        return is_unread || plan_absent(p, wish);
    if (!file_is_active(wish->file)) {
        plan_deactivation(p->plan, file, wish->path);
        return true;
    }
    if (is_unread)
        return true;
    /* Each card's EF.PBR gives the phone book's FIDs their meanings. */
    if (file->type != wish->file->type || catalog_of_file(p->present, file) != wish->row) {
        omit(p, wish, "the card's file is of another kind");
        return true;
    }
    if (!file_is_active(file)) {
        if (plan_refusal(p->plan, file, ACTION_ACTIVATE)) {
            omit_missing(p, wish, "it is deactivated, and the card does not let ADM1 activate it");
            return file->type != FILE_DF || plan_children(p, wish->file->id);
        }
        plan_add(p->plan, ACTION_ACTIVATE, STAGE_ACTIVATE, file->id);
    }
    return file->type == FILE_DF ? plan_children(p, wish->file->id) : plan_contents(p, wish, file);
}

static bool plan_children(struct file_planner *p, file_id df)
{
    for (const struct file *file = NULL; (file = fs_next_child(p->wanted, df, file));) {
        struct wish wish = {file, catalog_of_file(p->wanted, file)};
        struct writer path = WRITER_ON(wish.path);
        path_put(&path, p->wanted, file);
        writer_text(&path);
        const bool has_no_files = file->aid.len > 0 && !fs_next_child(p->wanted, file->id, NULL);
        if (!has_no_files && !belongs_to_its_card(p->wanted, &wish) && !plan_file(p, &wish))
            return false;
    }
    return true;
}

/* With these services the terminal must not find the file (TS 31.102 4.2.2, 4.4.11.8). */
static void plan_hiding(struct file_planner *p)
{
    static const struct {
        unsigned service;
        enum directory parent;
        uint16_t fid;
        const char *path;
    } hidden[] = {
        {SERVICE_SUPI_NAI, DIR_USIM, FID_IMSI, "ADF.USIM/EF.IMSI"},
        {SERVICE_SUCI_BY_USIM, DIR_5GS, FID_SUCI_CALC_INFO, "ADF.USIM/DF.5GS/EF.SUCI_Calc_Info"},
    };
    const bytes_t ust = services_of(p->wanted);
    const struct card_gaps *gaps = &p->plan->wanted->gaps;
    for (size_t i = 0; i < COUNT_OF(hidden) && !gaps->absent_files && !gaps->home_keys; i++) {
        const struct file *file = catalog_file(p->present, hidden[i].parent, hidden[i].fid);
        if (file && ef_ust_has(ust, hidden[i].service) &&
            !catalog_file(p->wanted, hidden[i].parent, hidden[i].fid))
            plan_deactivation(p->plan, file, hidden[i].path);
    }
}

/* A card does not say which files it links. If it links a pair that the profile fills differently,
 * writing the GSM SIM's would spoil the USIM's, so that one is written again. */
static void protect_counterparts(struct file_planner *p)
{
    struct plan *plan = p->plan;
    for (size_t i = 0, count = plan->change_count; i < count; i++) {
        const struct file *file = fs_file(p->present, plan->changes[i].file);
        const struct catalog_entry *row = catalog_of_file(p->present, file);
        const struct file *other = row ? catalog_counterpart(p->present, row) : NULL;
        if (plan->changes[i].stage == STAGE_OTHER_FILES && other &&
            stage_of(p, other) == STAGE_USIM_FILES && same_file_in(p->wanted, p->present, other) &&
            !plan_differs(plan, other, file->content) &&
            !plan_differs(plan, other, fs_file(&plan->target, other->id)->content) &&
            !plan_refusal(plan, other, ACTION_WRITE))
            plan_add(plan, ACTION_WRITE, STAGE_USIM_FILES, other->id);
    }
}

/* A wrong PIN or ADM key cannot be taken back, and the place of OTA keys is the vendor's. */
static void remark_on_codes(const struct file_planner *p)
{
    static const uint8_t references[] = {KEY_PIN1, KEY_PIN2, KEY_ADM1};
    bool has_own = false;
    for (size_t i = 0; i < COUNT_OF(references); i++)
        has_own |= !(p->plan->wanted->gaps.pins & pin_bit(references[i])) &&
                   !secret_equal(vault_get(p->wanted, VAULT_PIN + references[i]),
                                 vault_get(&p->usual, VAULT_PIN + references[i]));
    if (has_own)
        plan_omit(p->plan, false, "pins", "the card keeps its own PINs and ADM key");
    if (ota_is_set_up(p->wanted))
        plan_omit(p->plan, false, "ota", "the card keeps its own OTA keys and targets");
}

bool plan_files(struct plan *plan, struct vusim_error *err)
{
    struct file_planner *p = malloc(sizeof *p);
    if (!p)
        return out_of_memory(err);
    *p = (struct file_planner){plan, &plan->wanted->fs, &plan->present.fs, .err = err};
    const bool ok = profile_load_preset("default", &p->usual, err) && plan_children(p, FILE_MF);
    if (ok) {
        plan_hiding(p);
        protect_counterparts(p);
        remark_on_codes(p);
    }
    fs_free(&p->usual);
    free(p);
    return ok;
}
