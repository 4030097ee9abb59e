/* The commands on linear fixed and cyclic files (TS 102 221 11.1.5 to 11.1.8). */
#include "applet/uicc/uicc.h"

enum {
    RECORD_FILES = 1U << FILE_LINEAR | 1U << FILE_CYCLIC,

    /* The low bits of P2; the rest is the SFI. */
    MODE_BITS = 0x07,
    RECORD_NEXT = 2,
    RECORD_PREVIOUS = 3,
    RECORD_ABSOLUTE = 4,
    SEARCH_FORWARD = 4,
    SEARCH_BACKWARD = 5,
    SEARCH_ENHANCED = 6,

    /* The first byte of an enhanced search. */
    SEARCH_FROM_NEXT = 6,
    SEARCH_FROM_PREVIOUS = 7,
    SEARCH_AFTER_VALUE = 0x08,

    INCREASE_MAX = 127, /* bytes in a record (11.1.8.2) */
};

/* The record after or before `from` (0: the pointer is not set), or 0. Only a cyclic file wraps. */
static size_t neighbour(const struct file *file, size_t from, bool forward)
{
    const size_t count = file_record_count(file);
    const size_t start = forward ? 1 : count;
    if (from == 0)
        return start;
    if (from == (forward ? count : 1))
        return file->type == FILE_CYCLIC ? start : 0;
    return forward ? from + 1 : from - 1;
}

static sw_t open_records(struct vusim_call *call, const apdu_t *apdu, enum access_mode access,
                         const struct file **file)
{
    const unsigned mode = apdu->p2 & MODE_BITS;
    const unsigned lowest = apdu->ins == INS_SEARCH_RECORD ? SEARCH_FORWARD : RECORD_NEXT;
    if (mode < lowest || mode > lowest + 2)
        return SW_WRONG_P1_P2;
    return uicc_open_ef(call, apdu, (struct ef_use){apdu->p2 >> 3, RECORD_FILES, access}, file);
}

/* The number of the record that P1 and P2 name, or 0. Absolute mode leaves the pointer alone. */
static size_t seek(struct channel *channel, const struct file *file, const apdu_t *apdu)
{
    const unsigned mode = apdu->p2 & MODE_BITS;
    if (mode != RECORD_ABSOLUTE)
        channel->record = (uint8_t)neighbour(file, channel->record, mode == RECORD_NEXT);
    const size_t number = mode == RECORD_ABSOLUTE && apdu->p1 != 0 ? apdu->p1 : channel->record;
    return number <= file_record_count(file) ? number : 0;
}

sw_t uicc_read_record(struct vusim_call *call, const apdu_t *apdu)
{
    const struct file *file = NULL;
    const sw_t sw = open_records(call, apdu, MODE_READ, &file);
    if (sw != SW_OK)
        return sw;
    const size_t number = seek(call->channel, file, apdu);
    put_bytes(call->out, file_record(file, number));
    return number > 0 ? SW_OK : SW_RECORD_NOT_FOUND;
}

/* The oldest record makes way, and the new one is number 1. */
static sw_t push_record(struct vusim_call *call, const struct file *file, bytes_t record)
{
    uint8_t *content = fs_edit(call_fs(call), file->id);
    if (!content)
        return SW_MEMORY_PROBLEM;
    memmove(content + record.len, content, file->content.len - record.len);
    bytes_copy(content, record);
    call->channel->record = 1;
    return SW_OK;
}

sw_t uicc_update_record(struct vusim_call *call, const apdu_t *apdu)
{
    const struct file *file = NULL;
    const sw_t sw = open_records(call, apdu, MODE_UPDATE, &file);
    if (sw != SW_OK)
        return sw;
    if (file->type == FILE_CYCLIC && (apdu->p2 & MODE_BITS) != RECORD_PREVIOUS)
        return vusim_refuse(call, SW_WRONG_STRUCTURE,
                            "a cyclic file is updated in mode 3 (previous) only");
    if (apdu->data.len != file->record_len)
        return vusim_refuse(call, SW_WRONG_LENGTH, "the data is not one whole record");
    if (file->type == FILE_CYCLIC)
        return push_record(call, file, apdu->data);

    const size_t number = seek(call->channel, file, apdu);
    if (number == 0)
        return SW_RECORD_NOT_FOUND;
    uint8_t *content = fs_edit(call_fs(call), file->id);
    if (!content)
        return SW_MEMORY_PROBLEM;
    bytes_copy(content + (number - 1) * file->record_len, apdu->data);
    return SW_OK;
}

struct search {
    unsigned mode;
    bool after_value; /* `start` is a byte to search after, not an offset */
    uint8_t start;
    bytes_t pattern;
};

static bool parse_search(const apdu_t *apdu, struct search *search)
{
    *search = (struct search){.mode = apdu->p2 & MODE_BITS, .pattern = apdu->data};
    if (search->mode != SEARCH_ENHANCED)
        return true;
    if (apdu->data.len < 3)
        return false;
    const uint8_t indication = apdu->data.data[0];
    *search = (struct search){indication & MODE_BITS, indication & SEARCH_AFTER_VALUE,
                              apdu->data.data[1], bytes_from(apdu->data, 2)};
    return indication <= 0x0F && search->mode >= SEARCH_FORWARD;
}

static bool matches(const struct search *search, bytes_t record)
{
    size_t at = search->start;
    if (search->after_value) {
        const uint8_t *value = memchr(record.data, search->start, record.len);
        at = value ? (size_t)(value - record.data) + 1 : record.len;
    }
    for (; at < record.len; at++)
        if (bytes_start_with(bytes_from(record, at), search->pattern))
            return true;
    return false;
}

sw_t uicc_search_record(struct vusim_call *call, const apdu_t *apdu)
{
    const struct file *file = NULL;
    const sw_t sw = open_records(call, apdu, MODE_READ, &file);
    if (sw != SW_OK)
        return sw;
    struct search search;
    if (!parse_search(apdu, &search))
        return SW_WRONG_DATA;

    const bool forward = search.mode == SEARCH_FORWARD || search.mode == SEARCH_FROM_NEXT;
    size_t number = apdu->p1 != 0 ? apdu->p1 : call->channel->record;
    if (search.mode >= SEARCH_FROM_NEXT)
        number = neighbour(file, call->channel->record, forward);
    if (number == 0 || number > file_record_count(file))
        return SW_RECORD_NOT_FOUND;
    for (; number > 0 && number <= file_record_count(file) && call->out->len < apdu->le;
         number = forward ? number + 1 : number - 1)
        if (matches(&search, file_record(file, number)))
            put_byte(call->out, (uint8_t)number);
    if (call->out->len == 0)
        return SW_END_REACHED;
    call->channel->record = call->out->data[0];
    return SW_OK;
}

sw_t uicc_increase(struct vusim_call *call, const apdu_t *apdu)
{
    struct ef_use use = {0, 1U << FILE_CYCLIC, MODE_BY_INSTRUCTION};
    if (!uicc_sfi_in_p1(apdu->p1, &use.sfi) || (apdu->p1 != 0 && apdu->p1 < 0x80) || apdu->p2 != 0)
        return SW_WRONG_P1_P2;
    const struct file *file = NULL;
    const sw_t sw = uicc_open_ef(call, apdu, use, &file);
    if (sw != SW_OK)
        return sw;
    if (file->record_len > INCREASE_MAX && apdu->data.len <= INCREASE_MAX)
        return vusim_refuse(call, SW_WRONG_STRUCTURE, "the records are longer than 127 bytes");
    const bytes_t newest = file_record(file, 1);
    const bytes_t value = apdu->data;
    uint8_t *sum = value.len <= min_size(newest.len, INCREASE_MAX)
                       ? writer_reserve(call->out, newest.len)
                       : NULL;
    if (!sum)
        return vusim_refuse(call, SW_WRONG_LENGTH,
                            "the value is longer than a record, or than 127 bytes");

    unsigned carry = 0;
    for (size_t i = 1; i <= newest.len; i++, carry >>= 8) {
        carry += newest.data[newest.len - i] + (i <= value.len ? value.data[value.len - i] : 0U);
        sum[newest.len - i] = (uint8_t)carry;
    }
    if (carry != 0)
        return SW_MAXIMUM_REACHED;
    put_bytes(call->out, value);
    return push_record(call, file, bytes_at(sum, newest.len));
}
