/* Writes a card as a package, and reads that back before anyone relies on it. */
#include "sim/cards/saip/package.h"

#include <errno.h>
#include <stdlib.h>

#include "applet/usim/credentials.h"
#include "applet/usim/key_files.h"
#include "applet/usim/suci.h"
#include "base/secret.h"
#include "fs/fcp.h"
#include "sim/cards/saip/rule_files.h"

/* Version 2.3 is the first that has DF.5GS, and so the one that the most eUICCs take. */
enum {
    MAJOR_VERSION = 2,
    MINOR_VERSION = 3,
    FIRST_ADF_FID = 0x7FD0,
};

/* ServicesList: what an eUICC must have, by the number in the tag. */
enum requirement {
    NEEDS_USIM = 1,
    NEEDS_ISIM = 2,
    NEEDS_MILENAGE = 4,
    NEEDS_TUAK_128 = 5,
    NEEDS_TUAK_256 = 16,
    NEEDS_TEST_ALGORITHM = 17,
    NEEDS_BER_TLV = 18,
    NEEDS_GET_IDENTITY = 21,
    NEEDS_PROFILE_A = 22,
    NEEDS_PROFILE_B = 23,
};

/* The DFs that are written by their templates, where other tools look for them. */
static const enum directory templated[] = {DIR_MF, DIR_USIM, DIR_5GS, DIR_SAIP, DIR_ISIM};

size_t package_open_element(struct package_writer *w, uint32_t tag)
{
    const size_t element = tlv_open(&w->out, tag);
    const size_t header = tlv_open(&w->out, ELEMENT_HEADER);
    tlv_put(&w->out, ELEMENT_MANDATED, NO_BYTES);
    der_put_number(&w->out, ELEMENT_NUMBER, ++w->element_count);
    tlv_close(&w->out, header);
    return element;
}

static uint32_t requirements_of_adf(const struct fs *fs, const struct file *adf,
                                    enum directory kind)
{
    struct aka_params params;
    uint32_t needs = 1U << (kind == DIR_USIM ? NEEDS_USIM : NEEDS_ISIM);
    if (application_keys(fs, adf, &params))
        needs |= 1U << (params.algorithm == AKA_MILENAGE ? NEEDS_MILENAGE
                        : params.algorithm == AKA_XOR    ? NEEDS_TEST_ALGORITHM
                        : params.k.len == 16             ? NEEDS_TUAK_128
                                                         : NEEDS_TUAK_256);
    WIPE(params);
    const struct suci_files files = suci_files_of(fs, adf->id);
    struct suci_plan plan;
    if (kind != DIR_USIM || !ef_ust_has(files.ust, SERVICE_IDENTIFIER_PRIVACY) ||
        !ef_ust_has(files.ust, SERVICE_SUCI_BY_USIM))
        return needs;
    needs |= 1U << NEEDS_GET_IDENTITY;
    if (!suci_plan(&files, &plan) && plan.choice.scheme != SCHEME_NULL)
        needs |= 1U << (plan.choice.scheme == SCHEME_PROFILE_A ? NEEDS_PROFILE_A : NEEDS_PROFILE_B);
    return needs;
}

static void put_requirements(struct writer *w, const struct fs *fs)
{
    uint32_t needs = 0;
    for (const struct file *file = NULL; (file = fs_next(fs, file));) {
        const struct catalog_entry *application = catalog_by_aid(file->aid);
        if (application)
            needs |= requirements_of_adf(fs, file, application->self);
        if (file->type == FILE_BER_TLV)
            needs |= 1U << NEEDS_BER_TLV;
    }
    const size_t list = tlv_open(w, HEADER_SERVICES);
    for (unsigned number = 0; number <= NEEDS_PROFILE_B; number++)
        if (needs >> number & 1)
            tlv_put(w, 0x80 | number, NO_BYTES);
    tlv_close(w, list);
}

static bool write_header(struct package_writer *w)
{
    struct writer *out = &w->out;
    const struct file *iccid = fs_child(w->fs, FILE_MF, FID_ICCID);
    if (!iccid || iccid->content.len != HEADER_ICCID_LEN)
        return bad_input(w->err, "it has no EF.ICCID of %d bytes", HEADER_ICCID_LEN);
    const size_t element = tlv_open(out, PE_HEADER);
    der_put_number(out, HEADER_MAJOR, MAJOR_VERSION);
    der_put_number(out, HEADER_MINOR, MINOR_VERSION);
    tlv_put(out, HEADER_NAME, bytes_of_text("vusim"));
    const size_t digits = tlv_open(out, HEADER_ICCID);
    for (size_t i = 0; i < HEADER_ICCID_LEN; i++)
        put_byte(out, (uint8_t)(iccid->content.data[i] << 4 | iccid->content.data[i] >> 4));
    tlv_close(out, digits);
    put_requirements(out, w->fs);
    const size_t list = tlv_open(out, HEADER_TEMPLATES);
    for (size_t i = 0; i < COUNT_OF(templated); i++)
        if (catalog_directory(w->fs, templated[i]))
            template_put_oid(out, DER_OID, template_of_directory(templated[i]));
    tlv_close(out, list);
    tlv_close(out, element);
    return true;
}

/* PINs and keys belong to the DF that the element before them made. */
static bool write_application(struct package_writer *w, enum directory directory)
{
    const struct file *adf = catalog_directory(w->fs, directory);
    if (!adf)
        return true;
    return write_template(w, template_of_directory(directory)) && write_local_pins(w, adf) &&
           write_aka(w, adf) &&
           (directory != DIR_USIM || (write_template(w, template_of_directory(DIR_5GS)) &&
                                      write_template(w, template_of_directory(DIR_SAIP)))) &&
           write_files(w, adf);
}

static bool write_standard_elements(struct package_writer *w)
{
    if (!write_header(w) || !write_template(w, template_of_directory(DIR_MF)))
        return false;
    write_global_pins(w);
    if (!write_files(w, fs_file(w->fs, FILE_MF)) || !write_application(w, DIR_USIM) ||
        !write_application(w, DIR_ISIM))
        return false;
    for (const struct file *df = NULL; (df = fs_next_child(w->fs, FILE_MF, df));)
        if (df->type == FILE_DF && !w->written[df->id] &&
            !(write_files(w, df) && write_local_pins(w, df) &&
              (!catalog_by_aid(df->aid) || write_aka(w, df))))
            return false;
    if (!write_links(w))
        return false;
    write_ota(w);
    return true;
}

static bool write_end(struct package_writer *w)
{
    tlv_close(&w->out, package_open_element(w, PE_END));
    return !w->out.overflow ||
           bad_input(w->err, "it holds more than a package's %d bytes", SAIP_SIZE_MAX);
}

static bool read_back(const struct package_writer *w, struct card_data *again)
{
    card_data_free(again);
    return saip_read(writer_bytes(&w->out), "its package", NULL, again, w->err);
}

static bool write_elements(struct package_writer *w, const struct fs *card, uint16_t rules_fid)
{
    struct card_data again = {0};
    bool ok = write_standard_elements(w);
    const size_t before_end = w->out.len;
    ok = ok && write_end(w) && read_back(w, &again);
    if (ok) {
        w->out.len = before_end;
        w->element_count--;
        ok = write_extras(w, card, &again.fs, rules_fid) && write_end(w) && read_back(w, &again);
    }
    card_data_free(&again);
    return ok;
}

/* A package's paths name an ADF by a FID. */
static sw_t give_adfs_fids(struct fs *fs)
{
    sw_t sw = SW_OK;
    for (const struct file *adf = NULL; sw == SW_OK && (adf = fs_next_child(fs, FILE_MF, adf));) {
        if (adf->aid.len == 0 || (adf->fid != FID_NONE && adf->fid != FID_CURRENT_ADF))
            continue;
        uint8_t buffer[FCP_MAX], fid[2];
        struct writer fcp = WRITER_ON(buffer);
        const file_id id = adf->id;
        store_number(fid, sizeof fid, unused_fid(fs, FIRST_ADF_FID));
        fcp_put_changed(&fcp, adf->fcp, TAG_FID, BYTES_OF(fid));
        sw = fcp.overflow ? SW_NO_SPACE : fs_set_fcp(fs, id, writer_bytes(&fcp), NO_BYTES);
        adf = fs_file(fs, id);
    }
    return sw;
}

static bool compose(struct package_writer *w, const struct fs *card)
{
    struct fs copy;
    if (!fs_clone(&copy, card))
        return out_of_memory(w->err);
    uint16_t rules_fid = FID_NONE;
    sw_t sw = give_adfs_fids(&copy);
    sw = sw == SW_OK ? rule_files_add(&copy, &rules_fid) : sw;
    w->fs = &copy;
    const bool ok = sw == SW_OK ? write_elements(w, card, rules_fid)
                    : sw == SW_MEMORY_PROBLEM
                        ? out_of_memory(w->err)
                        : bad_input(w->err, "its access rules do not fit into an EF.ARR");
    w->fs = NULL;
    fs_free(&copy);
    return ok;
}

static bool check_keys(const struct card_data *card, struct vusim_error *err)
{
    struct aka_params params;
    const bool known = !card->gaps.k && credentials_read(&card->fs, &params) &&
                       (params.algorithm == AKA_XOR || !gaps_lack(&card->gaps, GAP_OPC));
    WIPE(params);
    if (!known)
        return bad_input(
            err, "its K or OPc is unknown; --set auth.k=... and --set auth.opc=... give the keys");
    return catalog_directory(&card->fs, DIR_USIM) || catalog_directory(&card->fs, DIR_ISIM) ||
           bad_input(err, "it has no USIM and no ISIM to give its keys to");
}

static void remark_on_gaps(const struct card_data *card, note_sink *notes)
{
    if (!bytes_all(BYTES_OF(card->gaps.unread), 0))
        note(notes, "warning: a package cannot say that a file's contents are unknown; those that "
                    "were not read hold FF");
    if (card->gaps.pins || card->gaps.puks)
        note(notes, "warning: some of the card's PINs, PUKs or ADM keys are unknown; the package "
                    "has the default card's published ones");
    if (gaps_lack(&card->gaps, GAP_ICCID))
        note(notes, "warning: the card's ICCID is unknown; the package has the default card's");
    if (card->gaps.home_keys)
        note(notes, "warning: the card's home network keys are unknown; the package has the "
                    "published test keys");
    if (key_files_content(&card->fs, FID_AUTH_KEY).len > 0)
        note(notes, "warning: the vendor's key files are in the package as plain files, with the "
                    "keys in them");
}

bool saip_write(const struct card_data *card, FILE *out, note_sink *notes, struct vusim_error *err)
{
    struct package_writer w = {
        .notes = notes, .err = err, .out = writer_on(malloc(SAIP_SIZE_MAX), SAIP_SIZE_MAX)};
    if (!w.out.data)
        return out_of_memory(err);
    bool ok = check_keys(card, err) && compose(&w, &card->fs);
    if (!ok)
        error_prefix(err, "this card cannot be an eSIM package: ");
    else if (fwrite(w.out.data, 1, w.out.len, out) != w.out.len || fflush(out) != 0)
        ok = environment_failed(err, "cannot write the package: %s", strerror(errno));
    else
        remark_on_gaps(card, notes);
    secret_wipe(w.out.data, w.out.capacity);
    free(w.out.data);
    return ok;
}
