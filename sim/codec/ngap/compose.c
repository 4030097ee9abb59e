#include "sim/codec/ngap/compose.h"

/* 9.4.7 */
enum {
    CODE_INITIAL_UE_MESSAGE = 15,
    CODE_SETUP = 21,
    CODE_UPLINK_NAS = 46,

    ID_CORE_UE_ID = 10,
    ID_PAGING_DRX = 21,
    ID_GLOBAL_NODE = 27,
    ID_NAS = 38,
    ID_NODE_NAME = 82,
    ID_RAN_UE_ID = 85,
    ID_ESTABLISHMENT_CAUSE = 90,
    ID_SUPPORTED_AREAS = 102,
    ID_CONTEXT_REQUEST = 112,
    ID_LOCATION = 121,
};

enum criticality {
    REJECT = 0x00,
    IGNORE = 0x40,
};

enum {
    PLMN_LEN = 3,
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
static void put_id(struct writer *w, uint16_t id, enum criticality criticality, uint64_t value)
{
    const size_t start = open_element(w, id, criticality);
    size_t len = 1;
    while (len < sizeof value && value >> 8 * len != 0)
        len++;
    put_byte(w, (uint8_t)((len - 1) << (id == ID_CORE_UE_ID ? 5 : 6)));
    put_number(w, len, value);
    close_open_type(w, start);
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
    static const char name[] = "vusim";
    const bytes_t plmn = bytes_at(cell->coded, PLMN_LEN);
    const size_t message = open_message(w, NGAP_INITIATING, CODE_SETUP, REJECT, 4);

    size_t element = open_element(w, ID_GLOBAL_NODE, REJECT);
    put_byte(w, 0); /* a gNB */
    put_bytes(w, plmn);
    put_byte(w, (32 - 22) << 3); /* its id's length in bits */
    put_number(w, 4, gnb_id);
    close_open_type(w, element);

    element = open_element(w, ID_NODE_NAME, IGNORE);
    put_number(w, 2, (strlen(name) - 1) << 7);
    put_text(w, name);
    close_open_type(w, element);

    element = open_element(w, ID_SUPPORTED_AREAS, REJECT);
    put_number(w, 2, 0); /* one tracking area */
    put_bytes(w, bytes_from(BYTES_OF(cell->coded), PLMN_LEN));
    put_byte(w, 0); /* in one network */
    put_bytes(w, plmn);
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
    put_bytes(w, bytes_at(cell->coded, PLMN_LEN));
    put_number(w, 4, gnb_id);
    put_byte(w, 0x10); /* cell 1 of that gNB, and the TAI's flags */
    put_bytes(w, BYTES_OF(cell->coded));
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
    const size_t element = open_element(w, ID_NAS, REJECT);
    put_bytes(w, nas);
    close_open_type(w, element); /* the octet string's length, */
    close_open_type(w, element); /* and the element's */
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
