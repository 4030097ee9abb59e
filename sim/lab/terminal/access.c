#include "sim/lab/terminal/access.h"

#include "apdu/tlv.h"
#include "applet/ota/settings.h"
#include "applet/usim/tags.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/pin.h"
#include "sim/codec/nas/message.h"
#include "sim/lab/codes.h"

enum {
    STATUS_NO_DATA = 0x0C,
    CONTEXT_3G = 0x81, /* TS 31.102 7.1.2 */
    LOCI_GUTI = 2,     /* after its length (TS 31.102 4.4.11.2) */
    LOCI_TAI = LOCI_GUTI + sizeof(struct guti),
    LOCI_STATUS = LOCI_TAI + sizeof(struct tai),
    LOCI_LEN,
};

/* TS 31.102 4.4.11.4 and 4.4.11.6 */
enum {
    TAG_CONTEXT = 0xA0,
    TAG_KEY_SET = 0x80,
    TAG_K_AMF,
    TAG_UPLINK_COUNT,
    TAG_DOWNLINK_COUNT,
    TAG_ALGORITHMS,
    TAG_EPS_ALGORITHMS,
    TAG_K_AUSF = 0x80,
    TAG_K_SEAF,
};

static const struct place {
    uint16_t path[3];
    size_t depth;
} places[USIM_FILE_COUNT] = {
    [USIM_AD] = {{FID_CURRENT_ADF, FID_AD}, 2},
    [USIM_UST] = {{FID_CURRENT_ADF, FID_UST}, 2},
    [USIM_IMSI] = {{FID_CURRENT_ADF, FID_IMSI}, 2},
    [USIM_SUPI_NAI] = {{FID_CURRENT_ADF, FID_DF_5GS, FID_SUPI_NAI}, 3},
    [USIM_LOCI] = {{FID_CURRENT_ADF, FID_DF_5GS, FID_5GS3GPPLOCI}, 3},
    [USIM_ROUTING] = {{FID_CURRENT_ADF, FID_DF_5GS, FID_ROUTING_INDICATOR}, 3},
    [USIM_CALC_INFO] = {{FID_CURRENT_ADF, FID_DF_5GS, FID_SUCI_CALC_INFO}, 3},
    [USIM_NID] = {{FID_CURRENT_ADF, FID_DF_SNPN, FID_NID}, 3},
    [USIM_CONTEXT] = {{FID_CURRENT_ADF, FID_DF_5GS, FID_5GS3GPPNSC}, 3},
    [USIM_AUTH_KEYS] = {{FID_CURRENT_ADF, FID_DF_5GS, FID_5GAUTHKEYS}, 3},
    [USIM_NSWO_CONF] = {{FID_CURRENT_ADF, FID_DF_5GS, FID_5GNSWO_CONF}, 3},
};

static bytes_t content_of(const struct usim_access *usim, enum usim_file file)
{
    return bytes_at(usim->files[file].data, usim->files[file].len);
}

static bool has_service(const struct usim_access *usim, enum service service)
{
    return ef_ust_has(content_of(usim, USIM_UST), service);
}

static bool refused(const char *what, sw_t sw, struct vusim_error *err)
{
    return check_failed(err, "the card answers %s with %04X (%s)", what, sw, sw_meaning(sw));
}

static bool read_file(struct usim_access *usim, enum usim_file file, sw_t *sw,
                      struct vusim_error *err)
{
    struct writer content = WRITER_ON(usim->files[file].data);
    if (!uicc_read_file(usim->link, places[file].path, places[file].depth, &content, sw, err))
        return false;
    usim->files[file].len = *sw == SW_OK ? content.len : 0;
    return true;
}

/* EF.UST is the first file that needs PIN1, so its refusal tells that the PIN is enabled. */
static bool read_service_table(struct usim_access *usim, struct vusim_error *err)
{
    sw_t sw = 0;
    if (!read_file(usim, USIM_UST, &sw, err))
        return false;
    if (sw != SW_SECURITY_NOT_SATISFIED)
        return sw == SW_OK || refused("the reading of EF.UST", sw, err);
    if (!usim->pin)
        return check_failed(err, "PIN1 is enabled, and no PIN was given");
    if (!uicc_verify(usim->link, KEY_PIN1, usim->pin, &sw, err))
        return false;
    if (sw != SW_OK) {
        usim->pin = NULL;
        return refused("VERIFY PIN", sw, err);
    }
    return read_file(usim, USIM_UST, &sw, err);
}

bool access_calculates_suci(const struct usim_access *usim)
{
    return has_service(usim, SERVICE_IDENTIFIER_PRIVACY) &&
           has_service(usim, SERVICE_SUCI_BY_USIM) &&
           !has_fault(usim->faults, FAULT_IGNORES_SERVICE_125);
}

static bool is_wanted(const struct usim_access *usim, enum usim_file file)
{
    const bool calculates =
        has_service(usim, SERVICE_IDENTIFIER_PRIVACY) && !access_calculates_suci(usim);
    switch (file) {
    case USIM_IMSI:
        return !has_service(usim, SERVICE_SUPI_NAI) && usim->files[USIM_IMSI].len == 0;
    case USIM_SUPI_NAI:
        return has_service(usim, SERVICE_SUPI_NAI);
    case USIM_NID:
        return has_service(usim, SERVICE_NID);
    case USIM_LOCI:
    case USIM_CONTEXT:
        return has_service(usim, SERVICE_5GS_MOBILITY);
    case USIM_AUTH_KEYS:
        return has_service(usim, SERVICE_5G_KEYS) &&
               !has_fault(usim->faults, FAULT_SKIPS_AUTH_KEYS);
    case USIM_NSWO_CONF:
        return has_service(usim, SERVICE_NSWO);
    case USIM_ROUTING:
        return calculates && !has_fault(usim->faults, FAULT_SKIPS_ROUTING_INDICATOR);
    default:
        return calculates && !has_fault(usim->faults, FAULT_SKIPS_CALC_INFO);
    }
}

static bool send_status(struct usim_access *usim, uint8_t indication, struct vusim_error *err)
{
    uint8_t command_buffer[APDU_HEADER_LEN + 1];
    struct writer command = WRITER_ON(command_buffer);
    link_put_command(usim->link, &command,
                     command_header(CLA_UICC, INS_STATUS, indication, STATUS_NO_DATA), NO_BYTES,
                     LE_NONE);
    uint8_t buffer[APDU_DATA_MAX];
    struct writer ignored = WRITER_ON(buffer);
    sw_t sw = 0;
    return link_command(usim->link, writer_bytes(&command), &ignored, &sw, err);
}

static bool read_if_wanted(struct usim_access *usim, enum usim_file file, struct vusim_error *err)
{
    sw_t sw = SW_OK;
    if (is_wanted(usim, file) && !read_file(usim, file, &sw, err))
        return false;
    /* Keys that are there and cannot be read are no reason to go without them. */
    return file != USIM_CALC_INFO || sw == SW_OK || sw == SW_FILE_NOT_FOUND ||
           refused("the reading of EF.SUCI_Calc_Info", sw, err);
}

bool access_read_all(struct usim_access *usim, struct vusim_error *err)
{
    for (enum usim_file file = 0; file < USIM_FILE_COUNT; file++)
        if (file != USIM_IMSI || !has_fault(usim->faults, FAULT_CACHES_IMSI))
            usim->files[file].len = 0;
    sw_t sw = 0;
    if (!read_file(usim, USIM_AD, &sw, err) || !read_service_table(usim, err))
        return false;
    for (enum usim_file file = USIM_IMSI; file < USIM_FILE_COUNT; file++)
        if (!read_if_wanted(usim, file, err))
            return false;
    return send_status(usim, STATUS_INITIALISED, err);
}

static bool is_at(const struct place *place, bytes_t path)
{
    bool is_same = path.len == 2 * (1 + place->depth);
    for (size_t i = 0; is_same && i < place->depth; i++)
        is_same = bytes_number(bytes_slice(path, 2 * (1 + i), 2)) == place->path[i];
    return is_same;
}

/* EF.AD and EF.UST bear on all the others. */
bool access_read_again(struct usim_access *usim, bytes_t path, struct vusim_error *err)
{
    enum usim_file file = 0;
    while (file < USIM_FILE_COUNT && !is_at(&places[file], path))
        file++;
    if (file == USIM_FILE_COUNT ||
        (file == USIM_CALC_INFO && has_fault(usim->faults, FAULT_KEEPS_HOME_KEYS)))
        return true;
    return file < USIM_IMSI ? access_read_all(usim, err) : read_if_wanted(usim, file, err);
}

bool access_initialise(struct usim_access *usim, struct vusim_error *err)
{
    sw_t sw = 0;
    if (!link_reset(usim->link, NULL, err) || !uicc_select_usim(usim->link, &sw, err))
        return false;
    return sw == SW_OK ? access_read_all(usim, err) : refused("the selection of the USIM", sw, err);
}

bool access_terminate(struct usim_access *usim, struct vusim_error *err)
{
    return send_status(usim, STATUS_TERMINATING, err);
}

struct suci_files access_suci_files(const struct usim_access *usim)
{
    return (struct suci_files){
        .ust = content_of(usim, USIM_UST),
        .imsi = content_of(usim, USIM_IMSI),
        .ad = content_of(usim, USIM_AD),
        .supi_nai = content_of(usim, USIM_SUPI_NAI),
        .routing = content_of(usim, USIM_ROUTING),
        .calc_info = content_of(usim, USIM_CALC_INFO),
        .nid = content_of(usim, USIM_NID),
    };
}

bool access_location(const struct usim_access *usim, struct location *location)
{
    const bytes_t content = content_of(usim, USIM_LOCI);
    if (content.len < LOCI_LEN)
        return false;
    const bytes_t tai = bytes_slice(content, LOCI_TAI, sizeof(struct tai));
    /* These two tracking area codes stand for no TAI (TS 23.003 19.4.2.3). */
    const uint64_t code = bytes_number(bytes_from(tai, 3));
    location->has_guti =
        guti_decode(bytes_slice(content, LOCI_GUTI, sizeof(struct guti)), &location->guti);
    location->has_tai = tai_decode(tai, &location->tai) && code != 0 && code != 0xFFFFFE;
    location->status = (enum update_status)(content.data[LOCI_STATUS] & 0x07);
    return true;
}

bool access_store_location(struct usim_access *usim, const struct location *location,
                           struct vusim_error *err)
{
    struct writer w = writer_on(usim->files[USIM_LOCI].data, LOCI_LEN);
    if (location->has_guti) {
        put_number(&w, LOCI_GUTI, sizeof location->guti.coded);
        put_bytes(&w, BYTES_OF(location->guti.coded));
    } else {
        put_fill(&w, 0xFF, LOCI_TAI);
    }
    if (location->has_tai) {
        put_bytes(&w, BYTES_OF(location->tai.coded));
    } else {
        writer_reserve(&w, 3); /* the PLMN stays */
        put_number(&w, 3, 0xFFFFFE);
    }
    put_byte(&w, (uint8_t)location->status);

    const struct place *place = &places[USIM_LOCI];
    sw_t sw = 0;
    return uicc_update_file(usim->link, place->path, place->depth, writer_bytes(&w), &sw, err) &&
           (sw == SW_OK || refused("the update of EF.5GS3GPPLOCI", sw, err));
}

static bytes_t part_of(bytes_t context, uint8_t tag)
{
    bytes_t value;
    return tlv_find(context, tag, &value) ? value : NO_BYTES;
}

/* The file has the last downlink COUNT that was used, and the next uplink one (TS 24.501 4.4.3.1).
 */
bool access_context(const struct usim_access *usim, struct stored_context *context)
{
    const bytes_t parts = part_of(content_of(usim, USIM_CONTEXT), TAG_CONTEXT);
    const bytes_t k_amf = part_of(parts, TAG_K_AMF);
    *context = (struct stored_context){
        .key_set = (uint8_t)(bytes_number(part_of(parts, TAG_KEY_SET)) & 0x07),
        .algorithms = (uint8_t)bytes_number(part_of(parts, TAG_ALGORITHMS)),
        .next_count = {(uint32_t)bytes_number(part_of(parts, TAG_UPLINK_COUNT)),
                       (uint32_t)bytes_number(part_of(parts, TAG_DOWNLINK_COUNT)) + 1}};
    context->is_valid = k_amf.len == KDF_KEY_LEN && context->key_set != NAS_NO_KEY_SET;
    if (context->is_valid)
        bytes_copy(context->k_amf, k_amf);
    return usim->files[USIM_CONTEXT].len > 0;
}

bool access_store_context(struct usim_access *usim, const struct stored_context *context,
                          struct vusim_error *err)
{
    uint8_t buffer[64];
    struct writer w = WRITER_ON(buffer);
    const size_t object = tlv_open(&w, TAG_CONTEXT);
    tlv_put_number(&w, TAG_KEY_SET, 1, context->is_valid ? context->key_set : NAS_NO_KEY_SET);
    tlv_put(&w, TAG_K_AMF, BYTES_OF(context->k_amf));
    tlv_put_number(&w, TAG_UPLINK_COUNT, 4, context->next_count[NAS_UPLINK]);
    tlv_put_number(&w, TAG_DOWNLINK_COUNT, 4,
                   context->next_count[NAS_DOWNLINK] - context->is_valid);
    tlv_put_number(&w, TAG_ALGORITHMS, 1, context->algorithms);
    tlv_put_number(&w, TAG_EPS_ALGORITHMS, 1, 0);
    tlv_close(&w, object);
    const struct place *place = &places[USIM_CONTEXT];
    sw_t sw = 0;
    const bool reached =
        uicc_update_first_record(usim->link, place->path, place->depth, writer_bytes(&w), &sw, err);
    WIPE(buffer);
    return reached && (sw == SW_OK || refused("the update of EF.5GS3GPPNSC", sw, err));
}

bool access_store_keys(struct usim_access *usim, const uint8_t k_ausf[KDF_KEY_LEN],
                       const uint8_t k_seaf[KDF_KEY_LEN], struct vusim_error *err)
{
    if (usim->files[USIM_AUTH_KEYS].len == 0)
        return true;
    struct writer w = WRITER_ON(usim->files[USIM_AUTH_KEYS].data);
    tlv_put(&w, TAG_K_AUSF, bytes_at(k_ausf, KDF_KEY_LEN));
    tlv_put(&w, TAG_K_SEAF, bytes_at(k_seaf, KDF_KEY_LEN));
    const struct place *place = &places[USIM_AUTH_KEYS];
    sw_t sw = 0;
    return uicc_update_file(usim->link, place->path, place->depth, writer_bytes(&w), &sw, err) &&
           (sw == SW_OK || refused("the update of EF.5GAUTHKEYS", sw, err));
}

bool access_takes_downloads(const struct usim_access *usim)
{
    return ef_ust_has(content_of(usim, USIM_UST), SERVICE_SMS_PP_DOWNLOAD);
}

/* TS 31.102 4.4.11.19 */
bool access_allows_nswo(const struct usim_access *usim)
{
    return bytes_number(bytes_slice(content_of(usim, USIM_NSWO_CONF), 0, 1)) & 1;
}

bool access_get_suci(struct usim_access *usim, enum identity_context context,
                     struct writer *identity, struct vusim_error *err)
{
    uint8_t buffer[VUSIM_REPLY_MAX];
    struct writer response = WRITER_ON(buffer);
    bytes_t value;
    sw_t sw = 0;
    if (!uicc_get_identity(usim->link, context, &response, &sw, err))
        return false;
    if (sw != SW_OK)
        return refused("GET IDENTITY", sw, err);
    if (!tlv_find(writer_bytes(&response), TAG_SUCI, &value))
        return check_failed(err, "the response to GET IDENTITY holds no SUCI");
    put_bytes(identity, value);
    return true;
}

static bool take_value(bytes_t *rest, struct aka_value *value)
{
    const size_t len = bytes_number(bytes_slice(*rest, 0, 1));
    if (len == 0 || len >= rest->len || len > sizeof value->data)
        return false;
    bytes_copy(value->data, bytes_slice(*rest, 1, len));
    value->len = (uint8_t)len;
    *rest = bytes_from(*rest, 1 + len);
    return true;
}

static bool parse_authentication(bytes_t response, struct aka_keys *keys, struct writer *auts)
{
    bytes_t rest = bytes_from(response, 1);
    if (rest.len == 0)
        return false;
    if (response.data[0] == TAG_SYNCH_FAILURE) {
        put_bytes(auts, bytes_slice(rest, 1, rest.data[0]));
        return auts->len > 0;
    }
    return response.data[0] == TAG_AUTHENTICATED && take_value(&rest, &keys->res) &&
           take_value(&rest, &keys->ck) && take_value(&rest, &keys->ik);
}

bool access_authenticate(struct usim_access *usim, bytes_t rand, bytes_t autn,
                         struct aka_keys *keys, struct writer *auts, struct vusim_error *err)
{
    uint8_t command_buffer[APDU_COMMAND_MAX];
    struct writer command = WRITER_ON(command_buffer);
    const uint8_t header[] = {CLA_ISO, INS_AUTHENTICATE, 0, CONTEXT_3G,
                              (uint8_t)(2 + rand.len + autn.len)};
    put_bytes(&command, BYTES_OF(header));
    put_byte(&command, (uint8_t)rand.len);
    put_bytes(&command, rand);
    put_byte(&command, (uint8_t)autn.len);
    put_bytes(&command, autn);
    if (usim->link->t1)
        put_byte(&command, (uint8_t)LE_ANY);

    uint8_t buffer[APDU_DATA_MAX];
    struct writer response = WRITER_ON(buffer);
    sw_t sw = 0;
    *keys = (struct aka_keys){0};
    bool ok = link_command(usim->link, writer_bytes(&command), &response, &sw, err);
    if (ok && sw == SW_OK)
        ok = parse_authentication(writer_bytes(&response), keys, auts) ||
             check_failed(err, "the response to AUTHENTICATE is malformed");
    else if (ok && sw != SW_WRONG_MAC)
        ok = refused("AUTHENTICATE", sw, err);
    WIPE(buffer);
    return ok;
}
