#include "sim/codec/ngap/compose.h"

/* 9.4.7 */
enum {
    CODE_DOWNLINK_NAS = 4,
    CODE_CONTEXT_SETUP = 14,
    CODE_INITIAL_UE_MESSAGE = 15,
    CODE_SETUP = 21,
    CODE_CONTEXT_RELEASE = 41,
    CODE_UPLINK_NAS = 46,

    ID_ALLOWED_SLICES = 0,
    ID_AMF_NAME = 1,
    ID_CORE_UE_ID = 10,
    ID_CAUSE = 15,
    ID_PAGING_DRX = 21,
    ID_GLOBAL_NODE = 27,
    ID_GUAMI = 28,
    ID_NAS = 38,
    ID_SUPPORTED_NETWORKS = 80,
    ID_NODE_NAME = 82,
    ID_RAN_UE_ID = 85,
    ID_CAPACITY = 86,
    ID_ESTABLISHMENT_CAUSE = 90,
    ID_SECURITY_KEY = 94,
    ID_SERVED_GUAMIS = 96,
    ID_SUPPORTED_AREAS = 102,
    ID_CONTEXT_REQUEST = 112,
    ID_UE_IDS = 114,
    ID_SECURITY_CAPABILITIES = 119,
    ID_LOCATION = 121,
};

enum criticality {
    REJECT = 0x00,
    IGNORE = 0x40,
};

enum {
    SHORT_LENGTH_MAX = 127, /* X.691 11.9.3.6 */
    LONG_LENGTH_MAX = 16383,
};

/* Puts the length before all that was written from `start` on. */
static void close_open_type(struct writer *w, size_t start)
{
    const size_t len = w->len - start, size = len > SHORT_LENGTH_MAX ? 2 : 1;
    w->overflow |= len > LONG_LENGTH_MAX;
    if (!writer_reserve(w, size))
        return;
    memmove(w->data + start + size, w->data + start, len);
    store_number(w->data + start, size, size == 2 ? 0x8000 | len : len);
}

static size_t open_message(struct writer *w, enum ngap_outcome outcome, uint8_t code,
                           enum criticality criticality, size_t elements)
{
    put_byte(w, (uint8_t)(outcome << 5));
    put_byte(w, code);
    put_byte(w, (uint8_t)criticality);
    const size_t start = w->len;
    put_number(w, 3, elements);
    return start;
}

static size_t open_element(struct writer *w, uint16_t id, enum criticality criticality)
{
    put_number(w, 2, id);
    put_byte(w, (uint8_t)criticality);
    return w->len;
}

static void put_octet_element(struct writer *w, uint16_t id, uint8_t value)
{
    const size_t start = open_element(w, id, IGNORE);
    put_byte(w, value);
    close_open_type(w, start);
}

/* Its length in octets comes first, in three bits for the core's id and two for the gNB's. */
static void put_integer(struct writer *w, unsigned shift, uint64_t value)
{
    size_t len = 1;
    while (len < sizeof value && value >> 8 * len != 0)
        len++;
    put_byte(w, (uint8_t)((len - 1) << shift));
    put_number(w, len, value);
}

static void put_id(struct writer *w, uint16_t id, enum criticality criticality, uint64_t value)
{
    const size_t start = open_element(w, id, criticality);
    put_integer(w, id == ID_CORE_UE_ID ? 5 : 6, value);
    close_open_type(w, start);
}

static void put_name(struct writer *w, uint16_t id, enum criticality criticality)
{
    static const char name[] = "vusim";
    const size_t element = open_element(w, id, criticality);
    put_number(w, 2, (strlen(name) - 1) << 7);
    put_text(w, name);
    close_open_type(w, element);
}

static void put_nas(struct writer *w, enum criticality criticality, bytes_t nas)
{
    const size_t element = open_element(w, ID_NAS, criticality);
    put_bytes(w, nas);
    close_open_type(w, element); /* the octet string's length, */
    close_open_type(w, element); /* and the element's */
}

static void put_with_plmn(struct writer *w, bytes_t coded)
{
    put_bytes(w, coded);
    if (!w->overflow)
        ngap_reorder_plmn(w->data + w->len - coded.len, false);
}

/* Five bits of flags, of which the third says that there is an SD, come before SST. */
static void put_slice(struct writer *w, const struct slice *slice)
{
    put_number(w, 2, (slice->len > 1 ? 0x1000U : 0) | (unsigned)slice->coded[0] << 3);
    put_bytes(w, bytes_at(slice->coded + 1, slice->len - 1U));
}

void ngap_put_setup_request(struct writer *w, const struct tai *cell, uint32_t gnb_id,
                            const struct slice *slices, size_t count)
{
    const bytes_t plmn = bytes_at(cell->coded, PLMN_LEN);
    const size_t message = open_message(w, NGAP_INITIATING, CODE_SETUP, REJECT, 4);

    size_t element = open_element(w, ID_GLOBAL_NODE, REJECT);
    put_byte(w, 0); /* a gNB */
    put_with_plmn(w, plmn);
    put_byte(w, (32 - 22) << 3); /* its id's length in bits */
    put_number(w, 4, gnb_id);
    close_open_type(w, element);

    put_name(w, ID_NODE_NAME, IGNORE);

    element = open_element(w, ID_SUPPORTED_AREAS, REJECT);
    put_number(w, 2, 0); /* one tracking area */
    put_bytes(w, bytes_from(BYTES_OF(cell->coded), PLMN_LEN));
    put_byte(w, 0); /* in one network */
    put_with_plmn(w, plmn);
    put_number(w, 2, count - 1);
    for (size_t i = 0; i < count; i++)
        put_slice(w, &slices[i]);
    close_open_type(w, element);

    put_octet_element(w, ID_PAGING_DRX, 0x40); /* v128 */
    close_open_type(w, message);
}

static void put_location(struct writer *w, enum criticality criticality, const struct tai *cell,
                         uint32_t gnb_id)
{
    const size_t element = open_element(w, ID_LOCATION, criticality);
    put_byte(w, 0x40); /* in NR */
    put_with_plmn(w, bytes_at(cell->coded, PLMN_LEN));
    put_number(w, 4, gnb_id);
    put_byte(w, 0x10); /* cell 1 of that gNB, and the TAI's flags */
    put_with_plmn(w, BYTES_OF(cell->coded));
    close_open_type(w, element);
}

void ngap_put_uplink(struct writer *w, struct ngap_ue_ids ids, const struct tai *cell,
                     uint32_t gnb_id, bytes_t nas)
{
    const bool is_first = ids.core == NGAP_NO_ID;
    const size_t message =
        open_message(w, NGAP_INITIATING, is_first ? CODE_INITIAL_UE_MESSAGE : CODE_UPLINK_NAS,
                     IGNORE, is_first ? 5 : 4);
    if (!is_first)
        put_id(w, ID_CORE_UE_ID, REJECT, ids.core);
    put_id(w, ID_RAN_UE_ID, REJECT, ids.ran);
    put_nas(w, REJECT, nas);
    put_location(w, is_first ? REJECT : IGNORE, cell, gnb_id);
    if (is_first) {
        put_octet_element(w, ID_ESTABLISHMENT_CAUSE, 0x18); /* mo-Signalling */
        put_octet_element(w, ID_CONTEXT_REQUEST, 0);
    }
    close_open_type(w, message);
}

void ngap_put_context_outcome(struct writer *w, const struct ngap_message *request,
                              struct ngap_ue_ids ids)
{
    const size_t message = open_message(w, NGAP_SUCCESSFUL, request->code, REJECT, 2);
    put_id(w, ID_CORE_UE_ID, IGNORE, ids.core);
    put_id(w, ID_RAN_UE_ID, IGNORE, ids.ran);
    close_open_type(w, message);
}

void ngap_put_setup_response(struct writer *w, const struct amf_identity *amf)
{
    const size_t message = open_message(w, NGAP_SUCCESSFUL, CODE_SETUP, REJECT, 4);
    put_name(w, ID_AMF_NAME, REJECT);

    size_t element = open_element(w, ID_SERVED_GUAMIS, REJECT);
    put_number(w, 2, 0); /* one, with no options */
    put_with_plmn(w, BYTES_OF(amf->guami));
    close_open_type(w, element);

    put_octet_element(w, ID_CAPACITY, UINT8_MAX);

    element = open_element(w, ID_SUPPORTED_NETWORKS, REJECT);
    put_byte(w, 0); /* one network */
    put_with_plmn(w, bytes_at(amf->guami, PLMN_LEN));
    put_number(w, 2, 0); /* with one slice */
    put_slice(w, &amf->slice);
    close_open_type(w, element);
    close_open_type(w, message);
}

void ngap_put_acknowledge(struct writer *w, const struct ngap_message *request)
{
    close_open_type(w, open_message(w, NGAP_SUCCESSFUL, request->code, REJECT, 0));
}

void ngap_put_downlink(struct writer *w, struct ngap_ue_ids ids, bytes_t nas)
{
    const size_t message = open_message(w, NGAP_INITIATING, CODE_DOWNLINK_NAS, IGNORE, 3);
    put_id(w, ID_CORE_UE_ID, REJECT, ids.core);
    put_id(w, ID_RAN_UE_ID, REJECT, ids.ran);
    put_nas(w, REJECT, nas);
    close_open_type(w, message);
}

/* 9.3.1.86: four strings of 16 bits, each after its extension bit and without the null algorithm.
 * Two flags come first, so the Nth string starts at bit 3 + 17 N. */
static void put_capabilities(struct writer *w, bytes_t capability)
{
    uint8_t bits[9] = {0};
    for (size_t kind = 0; kind < min_size(capability.len, 4); kind++) {
        for (size_t algorithm = 1; algorithm <= 3; algorithm++) {
            const size_t at = 2 + 17 * kind + algorithm;
            if (capability.data[kind] << algorithm & 0x80)
                bits[at / 8] |= (uint8_t)(0x80 >> at % 8);
        }
    }
    const size_t element = open_element(w, ID_SECURITY_CAPABILITIES, REJECT);
    put_bytes(w, BYTES_OF(bits));
    close_open_type(w, element);
}

void ngap_put_context_setup(struct writer *w, struct ngap_ue_ids ids,
                            const struct amf_identity *amf, bytes_t capability, bytes_t key,
                            bytes_t nas)
{
    const size_t message = open_message(w, NGAP_INITIATING, CODE_CONTEXT_SETUP, REJECT, 7);
    put_id(w, ID_CORE_UE_ID, REJECT, ids.core);
    put_id(w, ID_RAN_UE_ID, REJECT, ids.ran);

    size_t element = open_element(w, ID_GUAMI, REJECT);
    put_byte(w, 0);
    put_with_plmn(w, BYTES_OF(amf->guami));
    close_open_type(w, element);

    /* Three bits for the count and five flags fill an octet, so SST is whole here. */
    element = open_element(w, ID_ALLOWED_SLICES, REJECT);
    put_byte(w, amf->slice.len > 1 ? 0x02 : 0);
    put_bytes(w, bytes_at(amf->slice.coded, amf->slice.len));
    close_open_type(w, element);

    put_capabilities(w, capability);
    element = open_element(w, ID_SECURITY_KEY, REJECT);
    put_bytes(w, key);
    close_open_type(w, element);
    put_nas(w, IGNORE, nas);
    close_open_type(w, message);
}

void ngap_put_context_release(struct writer *w, struct ngap_ue_ids ids)
{
    const size_t message = open_message(w, NGAP_INITIATING, CODE_CONTEXT_RELEASE, REJECT, 2);
    const size_t element = open_element(w, ID_UE_IDS, REJECT);
    put_integer(w, 1, ids.core); /* after the choice of a pair, and its flags */
    put_integer(w, 6, ids.ran);
    close_open_type(w, element);
    put_octet_element(w, ID_CAUSE, 0x40); /* NAS: normal release */
    close_open_type(w, message);
}
