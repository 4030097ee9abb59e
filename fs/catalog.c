#include "fs/catalog.h"

#include "fs/catalog_rows.h"
#include "fs/coding.h"
#include "fs/links.h"
#include "fs/phonebook.h"
#include "fs/vault.h"

// clang-format off
#define DF(directory, parent, name, fid, ...) \
    [directory] = {parent, name, fid, .type = FILE_DF, .self = directory, .access = ACCESS_DF, \
                   .presence = __VA_ARGS__}

/* TS 102 221 8.6, TS 31.102 4.3 and 4.6.0. A DF also comes with any file that it holds. */
static const struct catalog_entry directories[DIR_COUNT] = {
    DF(DIR_MF,              DIR_NONE,    "MF",            FID_MF,      ALWAYS),
    /* The tail of these AIDs is the one that some clients send without reading EF.DIR. */
    DF(DIR_USIM,            DIR_MF,      "ADF.USIM",      FID_NONE,    ALWAYS, .aid = "A0000000871002FFFFFFFF8907090000"),
    DF(DIR_ISIM,            DIR_MF,      "ADF.ISIM",      FID_NONE,    ALWAYS, .aid = "A0000000871004FFFFFFFF8907090000"),
    DF(DIR_TELECOM,         DIR_MF,      "DF.TELECOM",    0x7F10,      ALWAYS),
    DF(DIR_CD,              DIR_MF,      "DF.CD",         0x7F11,      ON_REQUEST),
    DF(DIR_PHONEBOOK,       DIR_TELECOM, "DF.PHONEBOOK",  0x5F3A,      ALWAYS),
    DF(DIR_MULTIMEDIA,      DIR_TELECOM, "DF.MULTIMEDIA", 0x5F3B,      ON_REQUEST),
    DF(DIR_MMSS,            DIR_TELECOM, "DF.MMSS",       0x5F3C,      ON_REQUEST),
    DF(DIR_MCS,             DIR_TELECOM, "DF.MCS",        0x5F3D,      ON_REQUEST),
    DF(DIR_V2X,             DIR_TELECOM, "DF.V2X",        0x5F3E,      ON_REQUEST),
    DF(DIR_GRAPHICS,        DIR_TELECOM, "DF.GRAPHICS",   0x5F50,      ON_REQUEST),
    DF(DIR_LOCAL_PHONEBOOK, DIR_USIM,    "DF.PHONEBOOK",  0x5F3A,      ON_REQUEST),
    DF(DIR_GSM_ACCESS,      DIR_USIM,    "DF.GSM-ACCESS", 0x5F3B,      ON_REQUEST),
    DF(DIR_MEXE,            DIR_USIM,    "DF.MExE",       0x5F3C,      ON_REQUEST),
    DF(DIR_WLAN,            DIR_USIM,    "DF.WLAN",       0x5F40,      ON_REQUEST),
    DF(DIR_HNB,             DIR_USIM,    "DF.HNB",        0x5F50,      ON_REQUEST),
    DF(DIR_SOLSA,           DIR_USIM,    "DF.SoLSA",      0x5F70,      ON_REQUEST),
    DF(DIR_BCAST,           DIR_USIM,    "DF.BCAST",      0x5F80,      ON_REQUEST),
    DF(DIR_PROSE,           DIR_USIM,    "DF.ProSe",      0x5F90,      ON_REQUEST),
    DF(DIR_ACDC,            DIR_USIM,    "DF.ACDC",       0x5FA0,      ON_REQUEST),
    DF(DIR_TV,              DIR_USIM,    "DF.TV",         0x5FB0,      WITH(116)),
    DF(DIR_5GS,             DIR_USIM,    "DF.5GS",        FID_DF_5GS,  ON_REQUEST),
    DF(DIR_SAIP,            DIR_USIM,    "DF.SAIP",       FID_DF_SAIP, ON_REQUEST),
    DF(DIR_SNPN,            DIR_USIM,    "DF.SNPN",       0x5FE0,      ON_REQUEST),
    DF(DIR_5G_PROSE,        DIR_USIM,    "DF.5G_ProSe",   0x5FF0,      ON_REQUEST),
    DF(DIR_GSM,             DIR_MF,      "DF.GSM",        0x7F20,      ON_REQUEST),
};
// clang-format on

static const struct catalog_table *const tables[DIR_COUNT] = {
    [DIR_MF] = &catalog_mf,
    [DIR_USIM] = &catalog_usim,
    [DIR_ISIM] = &catalog_isim,
    [DIR_TELECOM] = &catalog_telecom,
    [DIR_CD] = &catalog_cd,
    [DIR_PHONEBOOK] = &catalog_phonebook,
    [DIR_MULTIMEDIA] = &catalog_multimedia,
    [DIR_MCS] = &catalog_mcs,
    [DIR_V2X] = &catalog_v2x,
    [DIR_GRAPHICS] = &catalog_graphics,
    [DIR_LOCAL_PHONEBOOK] = &catalog_local_phonebook,
    [DIR_GSM_ACCESS] = &catalog_gsm_access,
    [DIR_MEXE] = &catalog_mexe,
    [DIR_WLAN] = &catalog_wlan,
    [DIR_HNB] = &catalog_hnb,
    [DIR_SOLSA] = &catalog_solsa,
    [DIR_PROSE] = &catalog_prose,
    [DIR_ACDC] = &catalog_acdc,
    [DIR_TV] = &catalog_tv,
    [DIR_5GS] = &catalog_5gs,
    [DIR_SAIP] = &catalog_saip,
    [DIR_SNPN] = &catalog_snpn,
    [DIR_5G_PROSE] = &catalog_5g_prose,
    [DIR_GSM] = &catalog_gsm,
};

/* RID and application code (TS 101 220 annex E). 100B is a USIM whose SUPI is no IMSI. */
static const struct {
    uint8_t prefix[7];
    enum directory directory;
} applications[] = {
    {{0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02}, DIR_USIM},
    {{0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x0B}, DIR_USIM},
    {{0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x04}, DIR_ISIM},
};

/* What a DF holds; for one whose files are in no specification that the catalog follows, none. */
static struct catalog_table efs_in(enum directory parent)
{
    return tables[parent] ? *tables[parent] : (struct catalog_table){directories, 0};
}

const struct catalog_entry *catalog_next(const struct catalog_entry *after)
{
    if (!after)
        return &directories[DIR_MF];
    if (after->type == FILE_DF && after->self + 1 < DIR_COUNT)
        return after + 1;
    enum directory directory = after->type == FILE_DF ? DIR_NONE : after->parent;
    if (directory != DIR_NONE && after + 1 < tables[directory]->rows + tables[directory]->count)
        return after + 1;
    while (++directory < DIR_COUNT)
        if (tables[directory])
            return tables[directory]->rows;
    return NULL;
}

const struct catalog_entry *catalog_of_directory(enum directory directory)
{
    return directory == DIR_NONE ? NULL : &directories[directory];
}

const struct catalog_entry *catalog_by_fid(enum directory parent, uint16_t fid)
{
    const struct catalog_table efs = efs_in(parent);
    for (size_t low = 0, high = efs.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (efs.rows[middle].fid == fid)
            return &efs.rows[middle];
        if (efs.rows[middle].fid < fid)
            low = middle + 1;
        else
            high = middle;
    }
    for (enum directory df = DIR_MF; fid != FID_NONE && df < DIR_COUNT; df++)
        if (directories[df].fid == fid && directories[df].parent == parent)
            return &directories[df];
    return NULL;
}

const struct catalog_entry *catalog_by_sfi(enum directory parent, uint8_t sfi)
{
    const struct catalog_table efs = efs_in(parent);
    for (size_t i = 0; sfi != 0 && i < efs.count; i++)
        if (efs.rows[i].sfi == sfi)
            return &efs.rows[i];
    return NULL;
}

static unsigned folded(unsigned c)
{
    if (c == '.' || c == '-')
        return '_';
    return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
}

static bool is_named(const struct catalog_entry *entry, bytes_t name)
{
    for (size_t i = 0; i < name.len; i++) {
        const uint8_t c = (uint8_t)entry->name[i];
        if (c == '\0' || (c != name.data[i] && folded(c) != folded(name.data[i])))
            return false;
    }
    return entry->name[name.len] == '\0';
}

const struct catalog_entry *catalog_by_name(enum directory parent, bytes_t name)
{
    for (enum directory df = DIR_MF; df < DIR_COUNT; df++)
        if (directories[df].parent == parent && is_named(&directories[df], name))
            return &directories[df];
    const struct catalog_table efs = efs_in(parent);
    for (size_t i = 0; i < efs.count; i++)
        if (is_named(&efs.rows[i], name))
            return &efs.rows[i];
    return NULL;
}

/* The last of the services that the file needs, or the first of those that are each enough. */
static unsigned bringing_service(const struct presence *presence, bytes_t ust)
{
    unsigned found = 0;
    for (size_t i = 0; i < COUNT_OF(presence->services) && presence->services[i] != 0; i++) {
        const bool is_on = ef_ust_has(ust, presence->services[i]);
        found = is_on ? presence->services[i] : 0;
        if (is_on == presence->any)
            break;
    }
    return found;
}

bool catalog_comes_with(const struct catalog_entry *entry, bytes_t ust)
{
    return bringing_service(&entry->presence, ust) != 0;
}

unsigned catalog_demanding_service(const struct catalog_entry *entry, bytes_t ust)
{
    return entry->presence.optional ? 0 : bringing_service(&entry->presence, ust);
}

size_t catalog_least_size(const struct catalog_entry *entry, bytes_t ust)
{
    return ef_ust_has(ust, entry->longer.service) ? entry->longer.least_size : entry->least_size;
}

const struct catalog_entry *catalog_by_aid(bytes_t aid)
{
    for (size_t i = 0; i < COUNT_OF(applications); i++)
        if (bytes_start_with(aid, BYTES_OF(applications[i].prefix)))
            return catalog_of_directory(applications[i].directory);
    return NULL;
}

/* A card may use a phone book row's FID for another kind or type of file; its EF.PBR says so. */
static bool is_other_kind(const struct fs *fs, const struct file *file,
                          const struct catalog_entry *entry)
{
    const struct file *pbr = fs_child(fs, file->parent, FID_PBR);
    for (size_t number = 1; pbr && number <= file_record_count(pbr); number++)
        for (struct pbr_walk walk = {file_record(pbr, number)}; pbr_next(&walk);)
            if (walk.fid == file->fid)
                return walk.kind != entry->pbr_kind || walk.type != entry->pbr_type;
    return false;
}

const struct catalog_entry *catalog_of_file(const struct fs *fs, const struct file *file)
{
    if (!file || file->parent == FILE_NONE)
        return file && file->id == FILE_MF ? catalog_of_directory(DIR_MF) : NULL;
    if (file->aid.len > 0)
        return catalog_by_aid(file->aid);
    const struct catalog_entry *parent = catalog_of_file(fs, fs_file(fs, file->parent));
    const struct catalog_entry *entry = parent ? catalog_by_fid(parent->self, file->fid) : NULL;
    if (entry && entry->pbr_kind != 0 && is_other_kind(fs, file, entry))
        return NULL;
    return entry && (entry->type == FILE_DF) == (file->type == FILE_DF) ? entry : NULL;
}

const struct file *catalog_directory(const struct fs *fs, enum directory directory)
{
    const struct catalog_entry *entry = catalog_of_directory(directory);
    if (!entry || directory == DIR_MF)
        return entry ? fs_file(fs, FILE_MF) : NULL;
    const struct file *df = entry->aid ? NULL : catalog_file(fs, entry->parent, entry->fid);
    for (size_t i = 0; entry->aid && !df && i < COUNT_OF(applications); i++)
        if (applications[i].directory == directory)
            df = fs_adf(fs, BYTES_OF(applications[i].prefix));
    return df && df->type == FILE_DF ? df : NULL;
}

const struct file *catalog_file(const struct fs *fs, enum directory parent, uint16_t fid)
{
    const struct file *df = catalog_directory(fs, parent);
    return df ? fs_child(fs, df->id, fid) : NULL;
}

const struct file *catalog_counterpart(const struct fs *fs, const struct catalog_entry *entry)
{
    return catalog_file(fs, entry->counterpart.parent, entry->counterpart.fid);
}

static bool is_secret_place(const struct fs *fs, const struct file *file)
{
    /* sysmocom's cards keep keys in the EFs AFxx of an ADF, and below DF.SYSTEM. */
    enum {
        VENDOR_KEY_FILES = 0xAF,
        FID_VENDOR_SYSTEM = 0xA515
    };
    const struct file *system = fs_child(fs, FILE_MF, FID_VENDOR_SYSTEM);
    const struct catalog_entry *entry = catalog_of_file(fs, file);
    if (fs_is_within(fs, file->id, FILE_VAULT) || (entry && entry->secret))
        return true;
    return file->type != FILE_DF && (file->fid >> 8 == VENDOR_KEY_FILES ||
                                     (system && fs_is_within(fs, file->id, system->id)));
}

bool catalog_is_secret(const struct fs *fs, const struct file *file)
{
    if (file->parent == FILE_VAULT && file->fid == VAULT_LINKS)
        return false;
    size_t cursor = 0;
    const struct file *place = file;
    while (place && !is_secret_place(fs, place))
        place = fs_next_linked(fs, file, &cursor);
    return place != NULL;
}
