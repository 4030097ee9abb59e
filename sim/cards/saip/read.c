/* Takes a package's elements one by one. */
#include <stdarg.h>
#include <stdlib.h>

#include "sim/cards/saip/package.h"
#include "sim/support/console.h"

enum {
    LATEST_MAJOR_VERSION = 3,
    /* PE-Application */
    APPLICATION_CODE = 0xA1,
    APPLICATION_INSTANCES = 0xA2,
};

void package_error(const struct package_reader *r, const char *format, ...)
{
    char cause[sizeof r->err->message];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    if (r->number > 0)
        error_set(r->err, VUSIM_BAD_INPUT, "%s: element %zu (%s), at byte %zu: %s", r->name,
                  r->number, r->kind, r->offset, cause);
    else
        error_set(r->err, VUSIM_BAD_INPUT, "%s: %s", r->name, cause);
}

bool package_check(const struct package_reader *r, sw_t sw)
{
    if (sw == SW_MEMORY_PROBLEM)
        return out_of_memory(r->err);
    return sw == SW_OK || bad_package(r, "a card holds at most %d files and keys, %d levels deep",
                                      FILES_MAX, FILE_DEPTH_MAX);
}

void package_pass_over(struct package_reader *r, const char *what, bytes_t aid)
{
    char buffer[160];
    struct writer item = WRITER_ON(buffer);
    put_format(&item, "%s%s", what, aid.len > 0 ? " " : "");
    put_hex(&item, bytes_slice(aid, 0, AID_MAX), HEX_UPPER);
    if (!memmem(r->passed_over.data, r->passed_over.len, buffer, item.len))
        put_format(&r->passed_over, "%s%s", r->passed_over.len > 0 ? "; " : "", writer_text(&item));
}

static bool is_well_formed(bytes_t objects, unsigned depth)
{
    for (struct tlv tlv; tlv_next(&objects, &tlv) == TLV_FOUND;)
        if (tlv.whole.data[0] & DER_CONSTRUCTED &&
            (depth == SAIP_NESTING_MAX || !is_well_formed(tlv.value, depth + 1)))
            return false;
    return objects.len == 0;
}

static bool read_header(struct package_reader *r, bytes_t fields)
{
    unsigned major = 0;
    if (r->number > 1)
        return bad_package(r, "a second header, before the first package's end");
    if (!der_number(fields, HEADER_MAJOR, LATEST_MAJOR_VERSION, &major) || major == 0)
        return bad_package(r, "the format's major version is not from 1 to %d",
                           LATEST_MAJOR_VERSION);
    r->iccid = der_value(fields, HEADER_ICCID);
    return r->iccid.len == HEADER_ICCID_LEN ||
           bad_package(r, "the ICCID is not %d bytes", HEADER_ICCID_LEN);
}

static bool read_application(struct package_reader *r, bytes_t fields)
{
    /* An instance has the AIDs of its code, of its class and of itself. */
    bytes_t instances = der_value(fields, APPLICATION_INSTANCES);
    if (instances.len == 0)
        package_pass_over(r, "the Java Card library",
                          der_value(der_value(fields, APPLICATION_CODE), DER_AID));
    for (struct tlv instance; tlv_next(&instances, &instance) == TLV_FOUND;)
        package_pass_over(r, "the Java Card application", der_nth(instance.value, DER_AID, 2));
    return true;
}

static bool read_cdma(struct package_reader *r, bytes_t fields)
{
    (void)fields;
    package_pass_over(r, "CDMA keys", NO_BYTES);
    return true;
}

static bool read_iot(struct package_reader *r, bytes_t fields)
{
    (void)fields;
    return bad_package(r, "vusim lacks the templates of an IoT Minimal Profile");
}

static bool read_nothing(struct package_reader *r, bytes_t fields)
{
    (void)r;
    (void)fields;
    return true;
}

static const struct element {
    enum element_tag tag;
    const char *name;
    element_reader *read;
} elements[] = {
    {PE_HEADER, "header", read_header},
    {PE_FILES, "file management", read_file_commands},
    {PE_PINS, "PINs", read_pins},
    {PE_PUKS, "PUKs", read_puks},
    {PE_AKA, "AKA", read_aka},
    {PE_CDMA, "CDMA", read_cdma},
    {PE_SECURITY_DOMAIN, "security domain", read_security_domain},
    {PE_RFM, "remote file management", read_rfm},
    {PE_APPLICATION, "application", read_application},
    {PE_NON_STANDARD, "non-standard", read_non_standard},
    {PE_END, "end", read_nothing},
    {PE_CSIM, "CSIM", read_csim},
    {PE_OPTIONAL_CSIM, "optional CSIM", read_nothing},
    {PE_IOT, "IoT", read_iot},
    {PE_OPTIONAL_IOT, "optional IoT", read_iot},
};

static bool read_element(struct package_reader *r, bytes_t *rest, uint32_t *tag)
{
    tlv_take_tag(&(bytes_t){rest->data, rest->len}, tag);
    const struct file_template *tpl = template_by_tag(*tag);
    const struct element *known = NULL;
    for (size_t i = 0; i < COUNT_OF(elements); i++)
        known = elements[i].tag == *tag ? &elements[i] : known;
    r->kind = tpl ? tpl->name : known ? known->name : "unknown";

    struct tlv element, header;
    if (r->number > SAIP_ELEMENTS_MAX)
        return bad_package(r, "a package has at most %d elements", SAIP_ELEMENTS_MAX);
    if (r->number == 1 && *tag != PE_HEADER)
        return bad_package(r, "a package starts with its header");
    if (tlv_next(rest, &element) != TLV_FOUND)
        return bad_package(r, "it is cut short, or its length is damaged");
    if (!is_well_formed(element.value, 1))
        return bad_package(r, "it is no DER, or is nested more than %d deep", SAIP_NESTING_MAX);
    if (*tag != PE_HEADER &&
        (tlv_next(&element.value, &header) != TLV_FOUND || header.tag != ELEMENT_HEADER))
        return bad_package(r, "it lacks the header that every element has");
    r->filling = FILE_NONE;
    if (tpl)
        return read_template(r, tpl, element.value);
    if (known)
        return known->read(r, element.value);
    char what[48];
    snprintf(what, sizeof what, "an unknown element with the tag %X", (unsigned)*tag);
    package_pass_over(r, what, NO_BYTES);
    return true;
}

static bool read_elements(struct package_reader *r, bytes_t package)
{
    if (package.len > SAIP_SIZE_MAX)
        return bad_package(r, "larger than the limit of %d bytes", SAIP_SIZE_MAX);
    bytes_t rest = package;
    for (uint32_t tag = 0; tag != PE_END;) {
        if (rest.len == 0)
            return bad_input(r->err, "%s: the package is cut short: it lacks its end element",
                             r->name);
        r->number++;
        r->offset = package.len - rest.len;
        tag = 0;
        if (!read_element(r, &rest, &tag))
            return false;
    }
    r->number = 0;
    if (rest.len > 0)
        return bad_package(r, "more follows the package's end, at byte %zu",
                           package.len - rest.len);
    return fs_file(r->fs, FILE_MF) || bad_package(r, "the package has no MF");
}

/* The header has the ICCID too, and unswapped. */
static bool settle_iccid(struct package_reader *r)
{
    uint8_t swapped[HEADER_ICCID_LEN];
    for (size_t i = 0; i < sizeof swapped; i++)
        swapped[i] = (uint8_t)(r->iccid.data[i] << 4 | r->iccid.data[i] >> 4);
    const struct file *file = fs_child(r->fs, FILE_MF, FID_ICCID);
    if (!file || file->content.len != sizeof swapped ||
        bytes_equal(file->content, BYTES_OF(swapped)))
        return true;
    if (bytes_all(file->content, 0xFF))
        return package_check(r, fs_set_content(r->fs, file->id, BYTES_OF(swapped)));
    note(r->notes,
         "warning: %s: the header has another ICCID than EF.ICCID; the card has the file's",
         r->name);
    return true;
}

bool saip_read(bytes_t package, const char *name, note_sink *notes, struct card_data *card,
               struct vusim_error *err)
{
    char passed_over[600];
    struct package_reader *r = malloc(sizeof *r);
    if (!r)
        return out_of_memory(err);
    *r = (struct package_reader){name, notes, err, &card->fs, WRITER_ON(passed_over)};
    for (size_t i = 0; i < DIR_COUNT; i++)
        r->directories[i] = FILE_NONE;
    const bool ok = read_elements(r, package) && finish_files(r) && settle_iccid(r) &&
                    finish_pins(r) && finish_aka(r, &card->gaps) && finish_extras(r);
    const char *more = r->passed_over.overflow ? " and more" : "";
    if (ok && r->passed_over.len > 0)
        note(notes, "%s: not emulated, and passed over: %s%s", name, writer_text(&r->passed_over),
             more);
    free(r);
    if (ok)
        fs_commit(&card->fs);
    else
        card_data_free(card);
    return ok;
}
