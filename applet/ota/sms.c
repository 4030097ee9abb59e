#include "applet/ota/sms.h"

enum {
    TYPE_MASK = 0x03, /* the first byte */
    TYPE_DELIVER = 0x00,
    TYPE_SUBMIT = 0x01,
    VALIDITY_MASK = 0x18,
    VALIDITY_RELATIVE = 0x10,
    HAS_HEADER = 0x40,

    PID_DATA_DOWNLOAD = 0x7F,
    PID_PLAIN = 0x00,
    DCS_DATA_CLASS_2 = 0xF6,
    TIME_LEN = 7,

    CONCATENATED = 0x00, /* 9.2.3.24 */
    CONCATENATED_WIDE = 0x08,
    WHOLE_LEN = SMS_USER_DATA_MAX - 3, /* of a packet in one message */
    CONTENT_ELEMENT_LEN = 2,
};

/* An element whose numbers make no sense is passed over (9.2.3.24.1). */
static void read_numbering(bytes_t value, struct sms *sms)
{
    const uint8_t total = value.data[value.len - 2], number = value.data[value.len - 1];
    if (number == 0 || number > total)
        return;
    sms->reference = (uint16_t)bytes_number(bytes_slice(value, 0, value.len - 2));
    sms->total = total;
    sms->number = number;
}

static bool read_header(struct sms *sms)
{
    if (sms->body.len == 0 || sms->body.data[0] >= sms->body.len)
        return false;
    bytes_t rest = bytes_slice(sms->body, 1, sms->body.data[0]);
    sms->body = bytes_from(sms->body, 1 + rest.len);
    while (rest.len > 0) {
        if (rest.len < 2 || rest.data[1] > rest.len - 2)
            return false;
        const uint8_t element = rest.data[0];
        const bytes_t value = bytes_slice(rest, 2, rest.data[1]);
        if (element == SMS_COMMAND || element == SMS_RESPONSE)
            sms->content = element;
        else if ((element == CONCATENATED && value.len == 3) ||
                 (element == CONCATENATED_WIDE && value.len == 4))
            read_numbering(value, sms);
        rest = bytes_from(rest, 2 + value.len);
    }
    return true;
}

/* The user data is all that follows UDL. Its value is not relied on, as senders get it wrong. */
bool sms_parse(bytes_t tpdu, struct sms *sms)
{
    if (tpdu.len < 3 || (tpdu.data[0] & TYPE_MASK) > TYPE_SUBMIT)
        return false;
    const uint8_t first = tpdu.data[0];
    *sms = (struct sms){.is_submit = (first & TYPE_MASK) == TYPE_SUBMIT, .number = 1, .total = 1};
    const size_t address_at = sms->is_submit ? 2 : 1;
    const size_t address_len = 2 + (tpdu.data[address_at] + 1U) / 2;
    size_t time_len = TIME_LEN;
    if (sms->is_submit && !(first & VALIDITY_MASK & ~VALIDITY_RELATIVE))
        time_len = first & VALIDITY_RELATIVE ? 1 : 0;
    const size_t data_at = address_at + address_len + 2 + time_len + 1;
    if (address_len > SMS_ADDRESS_MAX || data_at > tpdu.len ||
        tpdu.len - data_at > SMS_USER_DATA_MAX)
        return false;
    sms->address = bytes_slice(tpdu, address_at, address_len);
    sms->body = bytes_from(tpdu, data_at);
    return !(first & HAS_HEADER) || read_header(sms);
}

bool sms_take(bytes_t *rest, bytes_t *tpdu)
{
    const size_t address_len = 2 + (bytes_number(bytes_slice(*rest, 1, 1)) + 1) / 2;
    const size_t length_at = 1 + address_len + 2 + TIME_LEN;
    if (length_at >= rest->len || rest->data[length_at] > SMS_USER_DATA_MAX ||
        rest->data[length_at] >= rest->len - length_at || address_len > SMS_ADDRESS_MAX)
        return false;
    *tpdu = bytes_slice(*rest, 0, length_at + 1 + rest->data[length_at]);
    *rest = bytes_from(*rest, tpdu->len);
    return true;
}

struct sms sms_of_command(bytes_t packet, uint64_t counter)
{
    static const uint8_t sender[] = {8, 0x81, 0x21, 0x43, 0x65, 0x87};
    return (struct sms){.address = BYTES_OF(sender),
                        .content = SMS_COMMAND,
                        .reference = (uint8_t)counter,
                        .body = packet};
}

size_t sms_part_count(size_t packet_len)
{
    return packet_len <= WHOLE_LEN
               ? 1
               : (packet_len + CONTENT_ELEMENT_LEN + SMS_PART_LEN - 1) / SMS_PART_LEN;
}

static void put_start(struct writer *w, const struct sms *whole)
{
    /* No card looks at the time, and a fixed one makes the same packet the same message. */
    static const uint8_t time[TIME_LEN] = {0x22, 0x70, 0x52};
    const bool is_submit = whole->content == SMS_RESPONSE;
    put_byte(w, HAS_HEADER | (is_submit ? TYPE_SUBMIT : TYPE_DELIVER));
    put_fill(w, 0, is_submit); /* the message reference, which is the terminal's to set */
    put_bytes(w, whole->address);
    put_byte(w, is_submit ? PID_PLAIN : PID_DATA_DOWNLOAD);
    put_byte(w, DCS_DATA_CLASS_2);
    put_bytes(w, is_submit ? NO_BYTES : BYTES_OF(time));
}

void sms_put_part(struct writer *w, const struct sms *whole, size_t number)
{
    const size_t total = sms_part_count(whole->body.len);
    const uint8_t numbering[] = {CONCATENATED, 3, (uint8_t)whole->reference, (uint8_t)total,
                                 (uint8_t)number};
    const uint8_t content[CONTENT_ELEMENT_LEN] = {(uint8_t)whole->content, 0};
    const bytes_t elements[] = {total > 1 ? BYTES_OF(numbering) : NO_BYTES,
                                number == 1 ? BYTES_OF(content) : NO_BYTES};
    const size_t header_len = elements[0].len + elements[1].len;
    const size_t offset = number == 1 ? 0 : (number - 1) * SMS_PART_LEN - sizeof content;
    const bytes_t body = bytes_slice(whole->body, offset, SMS_USER_DATA_MAX - 1 - header_len);
    put_start(w, whole);
    put_number(w, 1, 1 + header_len + body.len);
    put_number(w, 1, header_len);
    put_bytes(w, elements[0]);
    put_bytes(w, elements[1]);
    put_bytes(w, body);
}

static bool belongs(const struct sms_parts *parts, const struct sms *sms)
{
    return parts->total == sms->total && parts->reference == sms->reference &&
           bytes_start_with(BYTES_OF(parts->address), sms->address);
}

static bool is_waiting(const struct sms_parts *parts)
{
    return (parts->present & ~parts->known) != 0;
}

/* A new message takes the place of one that is done with, or else of the one longest silent. */
static struct sms_parts *parts_for(struct sms_inbox *inbox, const struct sms *sms)
{
    struct sms_parts *spare = inbox->messages;
    for (struct sms_parts *parts = spare; parts < inbox->messages + SMS_MESSAGES_MAX; parts++) {
        if (belongs(parts, sms))
            return parts;
        if (is_waiting(parts) == is_waiting(spare) ? parts->time < spare->time : is_waiting(spare))
            spare = parts;
    }
    *spare = (struct sms_parts){.reference = sms->reference, .total = sms->total};
    bytes_copy(spare->address, sms->address);
    return spare;
}

static uint64_t all_of(const struct sms_parts *parts)
{
    return UINT64_MAX >> (64 - parts->total);
}

static void put_part(struct sms_parts *parts, const struct sms *sms)
{
    const size_t index = sms->number - 1U;
    const uint64_t bit = UINT64_C(1) << index;
    if (parts->present == 0)
        parts->doubtful = 0;
    if (!bytes_equal(sms->body, bytes_at(parts->data[index], parts->lens[index])))
        parts->known &= ~bit;
    if (index == 0 && !(parts->known & bit))
        parts->doubtful = parts->present & parts->known;
    if (index == 0)
        parts->content = sms->content;
    parts->doubtful &= ~bit;
    parts->present |= bit;
    parts->lens[index] = (uint8_t)sms->body.len;
    bytes_copy(parts->data[index], sms->body);
}

enum sms_gathered sms_gather(struct sms_inbox *inbox, struct sms *sms, uint8_t whole[SMS_WHOLE_MAX])
{
    if (sms->total > SMS_PARTS_MAX)
        return SMS_TOO_LONG;
    struct sms_parts *parts = parts_for(inbox, sms);
    parts->time = ++inbox->clock;
    put_part(parts, sms);
    sms->content = parts->content;
    if (parts->present != all_of(parts))
        return SMS_INCOMPLETE;

    struct writer body = writer_on(whole, SMS_WHOLE_MAX);
    for (size_t i = 0; i < parts->total; i++)
        put_bytes(&body, bytes_at(parts->data[i], parts->lens[i]));
    sms->body = writer_bytes(&body);
    parts->known = parts->present;
    parts->present = 0;
    return SMS_COMPLETE;
}

bool sms_wait_again(struct sms_inbox *inbox, const struct sms *sms)
{
    struct sms_parts *parts = sms->total > 1 ? parts_for(inbox, sms) : NULL;
    if (!parts || parts->doubtful == 0)
        return false;
    parts->present = all_of(parts) & ~parts->doubtful;
    parts->known = parts->doubtful;
    parts->doubtful = 0;
    return true;
}
