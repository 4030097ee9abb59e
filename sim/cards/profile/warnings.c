#include "sim/cards/profile/warnings.h"

#include "applet/usim/credentials.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/coding.h"
#include "fs/path.h"
#include "sim/cards/profile/mcc.h"
#include "sim/cards/profile/test_keys.h"

static bytes_t usim_content(const struct fs *fs, uint16_t fid)
{
    const struct file *file = catalog_file(fs, DIR_USIM, fid);
    return file ? file->content : NO_BYTES;
}

/* An export states every setting, so there a partner shows no choice of the user's. */
static void note_lone(char place[WARNING_PLACE_MAX], const struct node *setting, bool has_partner,
                      bool is_export)
{
    if (has_partner && !is_export)
        place[0] = '\0';
    else if (setting)
        strncpy(place, setting->origin.file ? setting->origin.file : "?", WARNING_PLACE_MAX - 1);
}

/* A file with an FCP of its own is a copy of some card's, faults and all. */
static void warn_of_short_file(note_sink *notes, const struct node *entry, const struct fs *fs)
{
    const struct file *file = node_get(entry, "fcp") ? NULL : path_find(fs, entry->key);
    const struct catalog_entry *row = file ? catalog_of_file(fs, file) : NULL;
    if (!row || row->type != file->type || file->type == FILE_DF || file->type == FILE_BER_TLV)
        return;
    const bool has_records = file_has_records(file);
    const size_t size = has_records ? file->record_len : file->content.len;
    const size_t least = catalog_least_size(row, usim_content(fs, FID_UST));
    if (size >= least)
        return;
    struct vusim_error message;
    node_error(entry, &message,
               "%s%s now has %zu byte%s, where its specification demands at least %zu; "
               "{data: HEX, %s: %zu} fills the rest with FF",
               has_records ? "each record of " : "", row->name, size, size == 1 ? "" : "s", least,
               has_records ? "record_length" : "size", least);
    note(notes, "warning: %s", message.message);
}

void warnings_add(struct profile_warnings *warnings, const struct node *profile,
                  const struct fs *fs)
{
    if (!warnings->notes)
        return;
    const struct node *files = node_get(profile, "files");
    const bool is_export = node_get(node_get(files, "MF"), "fcp") != NULL;
    const struct node *auth = node_get(profile, "auth");
    const bool has_operator_key = node_get(auth, "opc") || node_get(auth, "op") ||
                                  node_get(auth, "topc") || node_get(auth, "top");
    note_lone(warnings->lone_k, node_get(auth, "k"), has_operator_key, is_export);
    note_lone(warnings->lone_imsi, node_get(profile, "imsi"),
              node_get(profile, "mnc_length") != NULL, is_export);
    if (!files || warnings->is_past_first_card)
        return;
    for (const struct node *entry = files->children; entry; entry = entry->next)
        warn_of_short_file(warnings->notes, entry, fs);
}

static bool warn_of_test_opc(const struct profile_warnings *warnings, const struct fs *fs)
{
    struct aka_params params;
    const bool mixed = credentials_read(fs, &params) && has_own_k_with_test_opc(&params);
    if (mixed)
        note(warnings->notes,
             "warning: %s gives a K of your own, but the OPc is the published test one, so a core "
             "with your own OP or OPc cannot authenticate the card; give auth.opc or auth.op too",
             warnings->lone_k);
    WIPE(params);
    return mixed;
}

bool warn_of_mnc_length(note_sink *notes, const char *place, const char *imsi, const struct fs *fs)
{
    const unsigned length = ef_ad_mnc_length(usim_content(fs, FID_AD));
    if ((length != 2 && length != 3) || !mcc_settles_mnc_length(imsi) ||
        length == mcc_usual_mnc_length(imsi))
        return false;
    const unsigned usual = mcc_usual_mnc_length(imsi);
    note(notes,
         "warning: %s: with the card's mnc_length of %u, imsi-%s belongs to network %.3s-%.*s, "
         "but %.3s-%.*s is likelier in that country; set mnc_length to say which is meant",
         place, length, imsi, imsi, (int)length, imsi + 3, imsi, (int)usual, imsi + 3);
    return true;
}

void warnings_finish(struct profile_warnings *warnings, const struct node *profile,
                     const struct fs *fs)
{
    warnings_add(warnings, profile, fs);
    char imsi[IMSI_DIGITS_MAX + 1];
    if (warnings->lone_k[0] && !warnings->said_k)
        warnings->said_k = warn_of_test_opc(warnings, fs);
    if (warnings->lone_imsi[0] && !warnings->said_imsi &&
        ef_imsi_decode(usim_content(fs, FID_IMSI), imsi))
        warnings->said_imsi = warn_of_mnc_length(warnings->notes, warnings->lone_imsi, imsi, fs);
    warnings->is_past_first_card = true;
    warnings->lone_k[0] = warnings->lone_imsi[0] = '\0';
}
