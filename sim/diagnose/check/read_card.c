#include "sim/diagnose/check/read_card.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "fs/format.h"
#include "fs/pin.h"
#include "sim/codec/suci/forms.h"
#include "sim/transport/tries.h"
#include "sim/transport/uicc.h"

enum {
    CONTENT_MAX = FILE_SIZE_MAX,
};

struct card_copier {
    struct link *link;
    struct fs *fs;
    struct card_gaps *gaps;
    struct card_reading *reading;
    struct vusim_error *err;
};

/* The files whose contents count; of others, only whether they are there. */
static const struct {
    enum directory parent;
    uint16_t fid;
} files_to_read[] = {
    {DIR_USIM, FID_IMSI},          {DIR_USIM, FID_AD},
    {DIR_5GS, FID_SUCI_CALC_INFO}, {DIR_5GS, FID_ROUTING_INDICATOR},
    {DIR_5GS, FID_SUPI_NAI},       {DIR_SAIP, FID_SAIP_SUCI_CALC_INFO},
};

static size_t path_of(const struct catalog_entry *entry, uint16_t path[FILE_DEPTH_MAX])
{
    const size_t above =
        entry->parent == DIR_MF ? 0 : path_of(catalog_of_directory(entry->parent), path);
    path[above] = entry->aid ? FID_CURRENT_ADF : entry->fid;
    return above + 1;
}

static bool stored(const struct card_copier *s, sw_t sw)
{
    return sw == SW_OK || out_of_memory(s->err);
}

static bool leave_unread(const struct card_copier *s, file_id id)
{
    static const uint8_t blank[] = {0xFF};
    gaps_mark_unread(s->gaps, id);
    return file_has_records(fs_file(s->fs, id)) || fs_file(s->fs, id)->type == FILE_DF ||
           stored(s, fs_set_content(s->fs, id, BYTES_OF(blank)));
}

/* `id` is FILE_NONE unless the file is there and active. Only 6A82 says that it is not there. */
static bool copy_presence(const struct card_copier *s, const struct catalog_entry *entry,
                          file_id *id)
{
    uint16_t path[FILE_DEPTH_MAX];
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    sw_t sw = 0;
    *id = FILE_NONE;
    if (!uicc_select(s->link, path, path_of(entry, path), &fcp, &sw, s->err))
        return false;
    if (sw == SW_FILE_NOT_FOUND || sw == SW_CLA_NOT_SUPPORTED)
        return true;
    file_id made = FILE_NONE;
    if (!stored(s, format_standard_file(s->fs, entry, &made)))
        return false;
    if (!sw_completed(sw))
        return leave_unread(s, made);
    struct file file;
    size_t size = 0;
    if (sw == SW_FILE_DEACTIVATED || sw == SW_FILE_TERMINATED ||
        (!fcp_parse(writer_bytes(&fcp), &file, &size) && !file_is_active(&file)))
        return stored(s, fs_set_life_cycle(s->fs, made, LIFE_DEACTIVATED));
    *id = made;
    return true;
}

/* A file that will not be read is left blank. `sw` is the answer to reading it. */
static bool copy_file(const struct card_copier *s, enum directory parent, uint16_t fid, sw_t *sw)
{
    const struct catalog_entry *entry = catalog_by_fid(parent, fid);
    file_id id = FILE_NONE;
    *sw = SW_FILE_NOT_FOUND;
    if (!copy_presence(s, entry, &id))
        return false;
    if (id == FILE_NONE)
        return true;
    uint16_t path[FILE_DEPTH_MAX];
    uint8_t buffer[CONTENT_MAX];
    struct writer content = WRITER_ON(buffer);
    if (!uicc_read_file(s->link, path, path_of(entry, path), &content, sw, s->err))
        return false;
    if (*sw != SW_OK)
        return leave_unread(s, id);
    gaps_mark_read(s->gaps, id);
    return stored(s, fs_set_content(s->fs, id, writer_bytes(&content)));
}

/* VERIFY without data costs no try (TS 102 221 11.1.9). */
static bool copy_counter(const struct card_copier *s, uint8_t reference, bool enabled, int *tries)
{
    sw_t sw = 0;
    if (!uicc_verify(s->link, reference, NULL, &sw, s->err))
        return false;
    *tries = tries_in_status(sw);
    const struct pin pin = {enabled, {.tries_left = (uint8_t)*tries, .tries_max = 15}};
    return *tries == TRIES_UNKNOWN || stored(s, pin_write(s->fs, reference, &pin));
}

static bool present_pin(const struct card_copier *s, const char *pin, int tries)
{
    if (tries == TRIES_UNKNOWN)
        return environment_failed(s->err, "the card wants a PIN, but does not say how many tries "
                                          "PIN1 has left; none was spent");
    if (tries == 1)
        return bad_input(s->err, "the card wants PIN1, which has one try left; check never "
                                 "spends the last one");
    if (!pin)
        return bad_input(s->err, "the card wants PIN1 (%d tries left); give it with --pin", tries);
    sw_t sw = 0;
    if (!uicc_verify(s->link, KEY_PIN1, pin, &sw, s->err))
        return false;
    if (tries_in_status(sw) != TRIES_UNKNOWN)
        return bad_input(s->err, "--pin is wrong; tries left: %d", tries_in_status(sw));
    return sw_completed(sw) ||
           environment_failed(s->err, "VERIFY PIN answers %04X (%s)", sw, sw_meaning(sw));
}

/* The service table shows whether PIN1 stands in the way. */
static bool copy_service_table(const struct card_copier *s, const char *pin)
{
    sw_t sw = 0;
    int tries = 0;
    static const uint16_t adf[] = {FID_CURRENT_ADF};
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    if (!uicc_select(s->link, adf, COUNT_OF(adf), &fcp, &sw, s->err) ||
        !copy_file(s, DIR_USIM, FID_UST, &sw))
        return false;
    const bool wants_pin = (sw == SW_SECURITY_NOT_SATISFIED || sw == SW_BLOCKED) &&
                           !fcp_has_pin1_disabled(writer_bytes(&fcp));
    if (!copy_counter(s, KEY_PIN1, wants_pin, &tries))
        return false;
    s->reading->locked = wants_pin && tries == 0;
    if (!wants_pin || s->reading->locked)
        return true;

    return present_pin(s, pin, tries) && copy_file(s, DIR_USIM, FID_UST, &sw);
}

static bool ask_identity(const struct card_copier *s)
{
    struct card_reading *reading = s->reading;
    uint8_t buffer[SUCI_CODED_MAX + 8];
    struct writer response = WRITER_ON(buffer);
    reading->asked = true;
    if (!uicc_select_usim(s->link, &reading->identity_sw, s->err) ||
        !uicc_get_identity(s->link, IDENTITY_SUCI, &response, &reading->identity_sw, s->err))
        return false;

    bytes_t identity = NO_BYTES;
    struct vusim_error ignored;
    reading->has_suci = reading->identity_sw == SW_OK &&
                        tlv_find(writer_bytes(&response), 0xA1, &identity) &&
                        suci_parse_nas(identity, &reading->suci, &ignored);
    return true;
}

static bool copy_usim(const struct card_copier *s)
{
    sw_t sw = 0;
    const struct file *table = catalog_file(s->fs, DIR_USIM, FID_UST);
    const bool knows_services = table && !gaps_is_unread(s->gaps, table->id);
    for (size_t i = 0; i < COUNT_OF(files_to_read); i++)
        if (!copy_file(s, files_to_read[i].parent, files_to_read[i].fid, &sw))
            return false;
    if (!knows_services)
        return true;
    /* A file's contents stay where they are until a commit. */
    const bytes_t ust = file_active_content(catalog_file(s->fs, DIR_USIM, FID_UST));
    for (const struct catalog_entry *entry = NULL; (entry = catalog_next(entry));) {
        file_id id = FILE_NONE;
        if (catalog_demanding_service(entry, ust) != 0 && !copy_presence(s, entry, &id))
            return false;
    }
    return !ef_ust_has(ust, SERVICE_IDENTIFIER_PRIVACY) || !ef_ust_has(ust, SERVICE_SUCI_BY_USIM) ||
           ask_identity(s);
}

bool read_card(struct link *link, const char *pin, struct card_data *card,
               struct card_reading *reading, struct vusim_error *err)
{
    struct fs *fs = &card->fs;
    const struct card_copier s = {link, fs, &card->gaps, reading, err};
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    fcp_put(&fcp, &(struct file){FILE_MF, FILE_NONE, FID_MF, .life_cycle = LIFE_ACTIVATED}, 0);
    sw_t sw = 0;
    if (!stored(&s, format_roots(fs, writer_bytes(&fcp))) ||
        !copy_file(&s, DIR_MF, FID_ICCID, &sw) || !uicc_select_usim(link, &sw, err))
        return false;
    if (!sw_completed(sw) || sw == SW_FILE_DEACTIVATED || sw == SW_FILE_TERMINATED)
        return true;
    int tries = 0;
    return stored(&s, format_standard_file(fs, catalog_of_directory(DIR_USIM), NULL)) &&
           copy_service_table(&s, pin) && copy_counter(&s, KEY_PIN2, true, &tries) &&
           (reading->locked || copy_usim(&s));
}
