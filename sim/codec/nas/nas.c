#include "sim/codec/nas/nas.h"

#include "sim/codec/nas/layouts.h"

enum {
    PROTOCOL_5GSM = 0x2E, /* TS 24.007 11.2.3.1.1 */
    PROTOCOL_ESM = 0x02,
    ESM_TYPE_FIRST = 0xC1, /* TS 24.301 table 9.8.2 */
    ESM_TYPE_LAST = 0xEB,
    SERVICE_REQUEST_LEN = 4, /* TS 24.301 8.2.25 */
};

static const struct message_layout *layout_of(enum nas_type type)
{
    static const struct message_layout unknown[] = {
        [NAS_5GS] = {0, 0, "5GMM message of an unknown type"},
        [NAS_EPS] = {0, 0, "EMM message of an unknown type"},
    };
    const struct message_layout *layout = nas_layout_of(type);
    return layout ? layout : &unknown[nas_system_of(type)];
}

const char *nas_name(enum nas_type type)
{
    return layout_of(type)->name;
}

bool nas_named(const char *name, enum nas_type *type)
{
    const struct message_layout *layout = nas_layout_named(name);
    if (layout)
        *type = (enum nas_type)layout->type;
    return layout != NULL;
}

bool nas_is_downlink(enum nas_type type)
{
    return layout_of(type)->flags & LAYOUT_DOWNLINK;
}

uint8_t nas_cause_of(const struct nas_message *message)
{
    return layout_of(message->type)->flags & OCTET_CAUSE
               ? message->octet
               : (uint8_t)bytes_number(message->ie[IE_CAUSE]);
}

uint8_t nas_key_set(const struct nas_message *message)
{
    const unsigned flags = layout_of(message->type)->flags;
    if (message->type == EMM_SERVICE_REQUEST)
        return message->octet >> 5;
    if (flags & OCTET_KEY_SET_HIGH)
        return message->octet >> 4;
    if (flags & OCTET_KEY_SET_LOW)
        return message->octet & 0x0F;
    const bytes_t element = message->ie[IE_KEY_SET];
    return element.len > 0 ? element.data[0] & 0x0F : NAS_NO_KEY_SET;
}

/* The octets before the message type, or before the MAC. */
static size_t discriminator_len(enum nas_system system)
{
    return system == NAS_5GS ? 2 : 1;
}

static bool is_session(enum nas_system system, bytes_t coded)
{
    return coded.len >= 3 && (system == NAS_5GS ? coded.data[0] == PROTOCOL_5GSM
                                                : (coded.data[0] & 0x0F) == PROTOCOL_ESM);
}

static const char *open_service_request(bytes_t coded, struct nas_envelope *envelope)
{
    if (coded.len < SERVICE_REQUEST_LEN)
        return "it is shorter than a header";
    *envelope = (struct nas_envelope){HEADER_SERVICE_REQUEST, bytes_slice(coded, 2, 2),
                                      bytes_slice(coded, 0, 2), coded.data[1] & 0x1F, coded};
    return NULL;
}

const char *nas_open(enum nas_system system, bytes_t coded, struct nas_envelope *envelope)
{
    const size_t start = discriminator_len(system);
    *envelope = (struct nas_envelope){.body = coded};
    if (coded.len <= start)
        return "it is shorter than a header";
    if (is_session(system, coded))
        return NULL;
    if (system == NAS_5GS && coded.data[0] != NAS_PROTOCOL_5GMM)
        return "it does not start with 7E";
    if (system == NAS_EPS && (coded.data[0] & 0x0F) != NAS_PROTOCOL_EMM)
        return "its protocol is neither EMM nor ESM";

    const unsigned header = system == NAS_5GS ? coded.data[1] & 0x0FU : coded.data[0] / 16U;
    if (header == HEADER_PLAIN)
        return NULL;
    if (system == NAS_EPS && header >= HEADER_SERVICE_REQUEST)
        return open_service_request(coded, envelope);
    if (header > (system == NAS_5GS ? HEADER_CIPHERED_NEW : HEADER_PARTLY_CIPHERED))
        return "its security header type is reserved";
    envelope->header = (enum nas_header)header;
    envelope->mac = bytes_slice(coded, start, NAS_MAC_LEN);
    envelope->covered = bytes_from(coded, start + NAS_MAC_LEN);
    envelope->body = bytes_from(envelope->covered, 1);
    if (envelope->body.len <= start)
        return "no plain message follows its security header";
    envelope->sequence = envelope->covered.data[0];
    return NULL;
}

static bool is_element(const struct element_layout *element)
{
    return element->length_size > 0 || element->fixed_len > 0;
}

static bool take_value(bytes_t *rest, const struct element_layout *element, bytes_t *value)
{
    const size_t start = element->length_size;
    const size_t len = element->fixed_len + bytes_number(bytes_slice(*rest, 0, start));
    if (rest->len < start + len)
        return false;
    *value = bytes_slice(*rest, start, len);
    *rest = bytes_from(*rest, start + len);
    return true;
}

/* An unknown element's format follows from its identifier (TS 24.007 11.2.4). A 5GS registration
 * accept also has long elements from 01 on. */
static struct element_layout optional_element(const struct message_layout *layout, uint8_t iei)
{
    if (iei >= IEI_HALF_OCTET)
        iei &= 0xF0;
    for (const struct element_layout *element = layout->elements; is_element(element); element++)
        if (element->iei != 0 && element->iei == iei)
            return *element;
    if (iei >= IEI_HALF_OCTET)
        return (struct element_layout){IE_COUNT, iei, 0, 1};
    const bool is_long =
        layout->type & NAS_EMM
            ? iei >= 0x78
            : iei >= 0x70 || (iei < 0x10 && layout->type == NAS_REGISTRATION_ACCEPT);
    return (struct element_layout){IE_COUNT, iei, is_long ? 2 : 1, 0};
}

static const char *parse_body(bytes_t rest, struct nas_message *message)
{
    const struct message_layout *layout = layout_of(message->type);
    if (layout->flags & OCTET_ANY) {
        if (rest.len == 0)
            return "it ends after its type";
        message->octet = rest.data[0];
        rest = bytes_from(rest, 1);
    }
    const struct element_layout *mandatory = layout->elements;
    if (!is_element(mandatory))
        return NULL;
    for (; is_element(mandatory) && mandatory->iei == 0; mandatory++)
        if (!take_value(&rest, mandatory, &message->ie[mandatory->ie]))
            return "a mandatory element is cut short";

    while (rest.len > 0) {
        const struct element_layout element = optional_element(layout, rest.data[0]);
        bytes_t value;
        rest = bytes_from(rest, element.iei < IEI_HALF_OCTET);
        if (!take_value(&rest, &element, &value))
            return "an optional element is cut short";
        /* Of a repeated element the first counts (TS 24.501 7.6.3). */
        if (element.ie != IE_COUNT && message->ie[element.ie].len == 0)
            message->ie[element.ie] = value;
    }
    return NULL;
}

/* NAS_FOREIGN if the envelope holds no plain message. EPS has so short a header that what may be
 * ciphertext must have a known type too. */
static enum nas_type type_within(enum nas_system system, const struct nas_envelope *envelope)
{
    const uint8_t *body = envelope->body.data;
    const bool may_be_ciphered = nas_header_ciphers(envelope->header);
    if (system == NAS_5GS) {
        if (body[0] == PROTOCOL_5GSM && envelope->header == HEADER_PLAIN)
            return NAS_SESSION;
        const bool plain = body[0] == NAS_PROTOCOL_5GMM && (body[1] & 0x0F) == HEADER_PLAIN;
        return plain ? (enum nas_type)body[2] : NAS_FOREIGN;
    }
    if (envelope->header == HEADER_SERVICE_REQUEST)
        return EMM_SERVICE_REQUEST;
    if (is_session(system, envelope->body)) {
        const bool known = body[2] >= ESM_TYPE_FIRST && body[2] <= ESM_TYPE_LAST;
        return known || !may_be_ciphered ? NAS_EPS_SESSION : NAS_FOREIGN;
    }
    const enum nas_type type = (enum nas_type)(NAS_EMM | body[1]);
    const bool plain = body[0] == NAS_PROTOCOL_EMM && (!may_be_ciphered || nas_layout_of(type));
    return plain ? type : NAS_FOREIGN;
}

const char *nas_parse_in(enum nas_system system, enum nas_direction direction, bytes_t coded,
                         struct nas_message *message)
{
    struct nas_envelope envelope;
    const char *problem = nas_open(system, coded, &envelope);
    *message =
        (struct nas_message){.type = NAS_FOREIGN, .is_protected = envelope.header != HEADER_PLAIN};
    if (problem)
        return problem;
    message->type = type_within(system, &envelope);
    if (message->type == NAS_FOREIGN && !nas_header_ciphers(envelope.header))
        return "no plain message follows its security header";
    if (message->type == NAS_FOREIGN)
        message->type = NAS_CIPHERED;
    if (message->type == EMM_DETACH_REQUEST && direction == NAS_DOWNLINK)
        message->type = EMM_NETWORK_DETACH_REQUEST;
    const size_t type_len = message->type != EMM_SERVICE_REQUEST;
    return parse_body(bytes_from(envelope.body, discriminator_len(system) + type_len), message);
}

const char *nas_parse(bytes_t coded, struct nas_message *message)
{
    return nas_parse_in(NAS_5GS, NAS_UPLINK, coded, message);
}

static void put_element(struct writer *w, const struct element_layout *element, bytes_t value)
{
    const bool fits = element->length_size == 0 ? value.len == element->fixed_len
                                                : value.len >> 8 * element->length_size == 0;
    if (!fits) {
        w->overflow = true;
    } else if (element->iei >= IEI_HALF_OCTET) {
        put_byte(w, (uint8_t)(element->iei | (bytes_number(value) & 0x0F)));
    } else {
        put_number(w, element->iei != 0, element->iei);
        put_number(w, element->length_size, value.len);
        put_bytes(w, value);
    }
}

void nas_put(struct writer *w, const struct nas_message *message)
{
    const struct message_layout *layout = layout_of(message->type);
    if (nas_system_of(message->type) == NAS_5GS)
        put_number(w, 2, NAS_PROTOCOL_5GMM << 8 | HEADER_PLAIN);
    else
        put_byte(w, NAS_PROTOCOL_EMM);
    put_byte(w, (uint8_t)message->type);
    if (layout->flags & OCTET_ANY)
        put_byte(w, message->octet);
    for (const struct element_layout *element = layout->elements; is_element(element); element++)
        if (element->ie != IE_COUNT && (element->iei == 0 || message->ie[element->ie].len > 0))
            put_element(w, element, message->ie[element->ie]);
}
