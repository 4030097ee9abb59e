/* A non-standard element of our own, for what a card has and the format has no place for. It is not
 * mandated, so others pass over it.
 *
 * Each item has a value as the standard elements give it, and the card's own. It counts only while
 * the first still holds, so a package that another tool has changed keeps that change. */
#include "sim/cards/saip/package.h"

#include "base/secret.h"
#include "fs/fcp.h"
#include "fs/path.h"
#include "fs/vault.h"
#include "sim/cards/profile/stand_ins.h"
#include "sim/cards/saip/rule_files.h"
#include "sim/support/console.h"

/* A UUID under 2.25, which needs no registration (ITU-T X.667). */
static const uint8_t issuer[] = {0x69, 0x81, 0xED, 0xD8, 0xC3, 0xE2, 0xC6, 0x97, 0xAA, 0x98,
                                 0xBF, 0x82, 0xD0, 0x90, 0xEE, 0xC9, 0x9F, 0xD9, 0xF1, 0x19};

enum {
    NON_STANDARD_CONTENT = 0x82,

    EXTRA_FCP = 0xA0,        /* named by its path as text */
    EXTRA_VAULT = 0xA1,      /* named by its number */
    EXTRA_RULE_FILES = 0x82, /* their FID */
    EXTRA_NAME = 0x80,
    EXTRA_AS_READ = 0x81,
    EXTRA_OWN = 0x82,
};

/* Runs of vault entries, each up to the next. Those with no name are never carried: the keys are in
 * their element alone, links and marks go by the files' numbers, and the rest is of past sessions.
 */
static const struct {
    uint16_t first;
    const char *name;
} entries[] = {
    {0, "other settings"},
    {VAULT_ATR, "the ATR"},
    {VAULT_CREDENTIALS, NULL},
    {VAULT_SQN, "some of the SQN's settings"},
    {VAULT_ISIM_KEYS, NULL},
    {VAULT_ISIM_KEYS + 1, "other settings"},
    {VAULT_T0, "the T=0 settings"},
    {VAULT_RECENT, NULL},
    {VAULT_SUSPENSION + 1, "other settings"},
    {VAULT_ARAM, "the ARA-M"},
    {VAULT_OTA_KEYS, "OTA key version 0"},
    {VAULT_OTA_TARGETS, "the OTA targets' exact formats and rights"},
    {VAULT_OTA_TARGETS + 1, "other settings"},
    {VAULT_PIN, "the universal PIN or an ADM key's PUK"},
    {VAULT_APPLET_PIN, "the applets' PINs"},
    {VAULT_LINKS, NULL},
    {VAULT_STAND_INS + 1, "the applets' memory"},
};

static const char *entry_name(uint16_t entry)
{
    size_t i = COUNT_OF(entries) - 1;
    while (entries[i].first > entry)
        i--;
    return entries[i].name;
}

bool read_non_standard(struct package_reader *r, bytes_t fields)
{
    if (bytes_equal(der_value(fields, ELEMENT_OID), BYTES_OF(issuer)))
        r->extras = der_value(fields, NON_STANDARD_CONTENT);
    else
        package_pass_over(r, "a vendor's non-standard element", NO_BYTES);
    return true;
}

static sw_t restore_fcp(struct fs *fs, bytes_t item)
{
    char path[PATH_TEXT_MAX];
    struct writer w = WRITER_ON(path);
    put_bytes(&w, der_value(item, EXTRA_NAME));
    const struct file *file = path_find(fs, writer_text(&w));
    if (!file || !bytes_equal(file->fcp, der_value(item, EXTRA_AS_READ)))
        return SW_OK;
    struct file own;
    size_t size = 0;
    if (fcp_parse(der_value(item, EXTRA_OWN), &own, &size) || own.type != file->type ||
        own.record_len != file->record_len || size != file->content.len)
        return SW_WRONG_DATA;
    return fs_set_fcp(fs, file->id, own.fcp, file->content);
}

static sw_t restore_entry(struct fs *fs, bytes_t item)
{
    const uint16_t entry = (uint16_t)bytes_number(der_value(item, EXTRA_NAME));
    const bytes_t own = der_value(item, EXTRA_OWN);
    if (!entry_name(entry) || own.len > FILE_SIZE_MAX)
        return SW_WRONG_DATA;
    return secret_equal(vault_get(fs, entry), der_value(item, EXTRA_AS_READ))
               ? vault_set(fs, entry, own)
               : SW_OK;
}

bool finish_extras(struct package_reader *r)
{
    sw_t sw = SW_OK;
    size_t count = 0;
    bytes_t rest = r->extras, rules_fid = der_value(rest, EXTRA_RULE_FILES);
    for (struct tlv item; sw == SW_OK && count < FILES_MAX && tlv_next(&rest, &item) == TLV_FOUND;
         count++)
        sw = item.tag == EXTRA_FCP     ? restore_fcp(r->fs, item.value)
             : item.tag == EXTRA_VAULT ? restore_entry(r->fs, item.value)
                                       : SW_OK;
    if (sw == SW_OK && rules_fid.len == 2)
        sw = rule_files_remove(r->fs, (uint16_t)bytes_number(rules_fid));
    if (sw == SW_MEMORY_PROBLEM)
        return out_of_memory(r->err);
    return (sw == SW_OK && rest.len == 0) ||
           bad_package(r, "the element that vusim added to the package is damaged");
}

static void put_item(struct writer *w, uint32_t tag, bytes_t name, bytes_t as_read, bytes_t own)
{
    const size_t item = tlv_open(w, tag);
    tlv_put(w, EXTRA_NAME, name);
    tlv_put(w, EXTRA_AS_READ, as_read);
    tlv_put(w, EXTRA_OWN, own);
    tlv_close(w, item);
}

/* Also makes sure that each file has come back with its contents. */
static bool put_fcps(struct package_writer *w, const struct fs *card, const struct fs *again)
{
    for (const struct file *file = NULL; (file = fs_next(card, file));) {
        if (!fs_is_within(card, file->id, FILE_MF))
            continue;
        char buffer[PATH_TEXT_MAX];
        struct writer path = WRITER_ON(buffer);
        path_put(&path, card, file);
        const struct file *copy = path_find(again, writer_text(&path));
        if (!copy || !secret_equal(copy->content, file->content))
            return bad_input(w->err, "%s would not come back as it is", buffer);
        if (!bytes_equal(copy->fcp, file->fcp))
            put_item(&w->out, EXTRA_FCP, bytes_of_text(buffer), copy->fcp, file->fcp);
    }
    return true;
}

static void put_entries(struct writer *w, const struct fs *card, const struct fs *again,
                        struct writer *names)
{
    for (const struct file *entry = NULL; (entry = fs_next_child(card, FILE_VAULT, entry));) {
        const char *name = entry_name(entry->fid);
        const bytes_t as_read = vault_get(again, entry->fid);
        const uint8_t number[] = {(uint8_t)(entry->fid >> 8), (uint8_t)entry->fid};
        if (!name || secret_equal(as_read, entry->content))
            continue;
        put_item(w, EXTRA_VAULT, BYTES_OF(number), as_read, entry->content);
        if (!memmem(names->data, names->len, name, strlen(name)))
            put_format(names, "%s%s", names->len > 0 ? ", " : "", name);
    }
}

bool write_extras(struct package_writer *w, const struct fs *card, const struct fs *again,
                  uint16_t rules_fid)
{
    char buffer[400];
    struct writer names = WRITER_ON(buffer), *out = &w->out;
    const size_t start = out->len;
    const size_t element = tlv_open(out, PE_NON_STANDARD);
    const size_t header = tlv_open(out, ELEMENT_HEADER);
    der_put_number(out, ELEMENT_NUMBER, ++w->element_count);
    tlv_close(out, header);
    tlv_put(out, ELEMENT_OID, BYTES_OF(issuer));
    const size_t content = tlv_open(out, NON_STANDARD_CONTENT);
    if (!put_fcps(w, card, again))
        return false;
    if (out->len > content)
        put_text(&names, "details of some FCPs");
    put_entries(out, card, again, &names);
    if (rules_fid != FID_NONE)
        tlv_put_number(out, EXTRA_RULE_FILES, 2, rules_fid);
    tlv_close(out, content);
    tlv_close(out, element);
    if (names.len == 0)
        out->len = start;
    else
        note(w->notes,
             "the format has no place for %s; that is in an element which only vusim reads",
             writer_text(&names));
    return true;
}
