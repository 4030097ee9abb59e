/* RETRIEVE DATA and SET DATA, on BER-TLV files (TS 102 221 11.3). */
#include <stdlib.h>

#include "apdu/tlv.h"
#include "applet/uicc/uicc.h"
#include "fs/fcp_current.h"
#include "fs/links.h"

/* The high bits of P2; the rest is the SFI. */
enum {
    BLOCK_BITS = 0xE0,
    BLOCK_FIRST = 0x80,
    BLOCK_NEXT = 0x00,
    BLOCK_AGAIN = 0x40,

    TAG_LIST = 0x5C,
    TAG_LEN_MAX = 3,
};

static sw_t open_objects(struct vusim_call *call, const apdu_t *apdu, enum access_mode mode,
                         const struct file **file)
{
    const bool first = (apdu->p2 & BLOCK_BITS) == BLOCK_FIRST;
    if (apdu->p1 != 0 || !(first || apdu->p2 == BLOCK_NEXT || apdu->p2 == BLOCK_AGAIN))
        return SW_WRONG_P1_P2;
    struct transfer *transfer = &call->channel->transfer;
    const sw_t sw =
        uicc_open_ef(call, apdu, (struct ef_use){apdu->p2 & 0x1F, 1U << FILE_BER_TLV, mode}, file);
    /* Selecting another file aborts a transfer, whatever that file is (table L.2). */
    if (!first && transfer->ins != apdu->ins && sw != SW_NO_EF_SELECTED)
        return vusim_refuse(call, SW_WRONG_P1_P2, "no first block came before this one");
    if (sw != SW_OK)
        return sw;
    if (first)
        *transfer = (struct transfer){.ins = apdu->ins};
    if (apdu->p2 == BLOCK_AGAIN && transfer->refused)
        return vusim_refuse(call, SW_WRONG_P1_P2, "the previous block was refused");
    transfer->refused = false;
    return SW_OK;
}

/* The context-specific tags, in their shortest form (11.3.0). */
static bool is_in_range(uint32_t tag)
{
    if (tag <= 0xFF)
        return (tag & 0xC0) == 0x80;
    if (tag <= 0xFFFF)
        return (tag & 0xC000) == 0x8000 && (tag & 0xFF) >= 0x1F;
    return (tag & 0xC00000) == 0x800000 && (tag & 0x7F00) != 0;
}

static sw_t refuse_tag(struct vusim_call *call)
{
    return vusim_refuse(call, SW_WRONG_DATA, "the data does not start with a context-specific tag");
}

/* Another channel's tag pointer in this file or one linked with it, from channel `*number` on; NULL
 * after the last. */
static const struct transfer *next_rival(const struct vusim_call *call, const struct file *file,
                                         size_t *number)
{
    while (*number < call->card->session.channel_count) {
        const struct channel *other = &call->card->session.channels[(*number)++];
        if (other != call->channel && other->open && other->transfer.ins != 0 &&
            fs_shares_contents(call_fs(call), file, other->ef))
            return &other->transfer;
    }
    return NULL;
}

/* Any number of channels may read an object, but one that sets it has it alone. */
static sw_t check_rivals(struct vusim_call *call, const struct file *file, uint32_t tag)
{
    const bool setting = call->channel->transfer.ins == INS_SET_DATA;
    const struct transfer *rival = NULL;
    for (size_t number = 0; (rival = next_rival(call, file, &number));)
        if (rival->tag == tag && (setting || rival->ins == INS_SET_DATA))
            return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                                "another channel's tag pointer is on this object");
    return SW_OK;
}

static bool is_unfinished(const struct transfer *transfer)
{
    return transfer->ins == INS_SET_DATA && transfer->done < transfer->size;
}

size_t uicc_reserved(const struct vusim_call *call, const struct file *file)
{
    size_t reserved = 0;
    const struct transfer *rival = NULL;
    for (size_t number = 0; (rival = next_rival(call, file, &number));)
        reserved += is_unfinished(rival) ? rival->size : 0;
    return reserved;
}

/* Empty if there is none. */
static bytes_t find_object(const struct file *file, uint32_t tag)
{
    bytes_t rest = file->content;
    for (struct tlv tlv; tlv_next(&rest, &tlv) == TLV_FOUND;)
        if (tlv.tag == tag)
            return tlv.whole;
    return NO_BYTES;
}

static sw_t send_block(struct vusim_call *call, bytes_t object)
{
    struct transfer *transfer = &call->channel->transfer;
    if (object.len == 0)
        return SW_DATA_NOT_FOUND;
    if (transfer->done >= object.len)
        return vusim_refuse(call, SW_WRONG_P1_P2, "the object has no further block");
    const bytes_t block = bytes_slice(object, transfer->done, APDU_DATA_MAX);
    put_bytes(call->out, block);
    transfer->last_block = transfer->done;
    transfer->done = (uint16_t)(transfer->done + block.len);
    return transfer->done < object.len ? SW_MORE_BLOCKS : SW_OK;
}

static sw_t send_tag_list(struct vusim_call *call, const struct file *file)
{
    const size_t capacity = file->content.len + (size_t)TAG_LEN_MAX * (CHANNELS_MAX + 2);
    struct writer w = writer_on(malloc(capacity), capacity);
    if (!w.data)
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, "out of memory");
    const size_t list = tlv_open(&w, TAG_LIST);
    bytes_t rest = file->content;
    for (struct tlv tlv; tlv_next(&rest, &tlv) == TLV_FOUND;)
        tlv_put_tag(&w, tlv.tag);
    const struct transfer *rival = NULL;
    for (size_t number = 0; (rival = next_rival(call, file, &number));)
        if (is_unfinished(rival))
            tlv_put_tag(&w, rival->tag);
    tlv_close(&w, list);
    const sw_t sw = send_block(call, writer_bytes(&w));
    free(w.data);
    return sw;
}

sw_t uicc_retrieve_data(struct vusim_call *call, const apdu_t *apdu)
{
    const struct file *file = NULL;
    sw_t sw = open_objects(call, apdu, MODE_READ, &file);
    if (sw != SW_OK)
        return sw;
    struct transfer *transfer = &call->channel->transfer;
    bytes_t rest = apdu->data;
    if (apdu->p2 & BLOCK_FIRST && !(tlv_take_tag(&rest, &transfer->tag) &&
                                    (transfer->tag == TAG_LIST || is_in_range(transfer->tag))))
        return refuse_tag(call);
    if (rest.len > 0)
        return SW_WRONG_LENGTH;
    if (apdu->p2 == BLOCK_AGAIN)
        transfer->done = transfer->last_block;
    if (transfer->tag == TAG_LIST)
        return send_tag_list(call, file);
    sw = check_rivals(call, file, transfer->tag);
    return sw == SW_OK ? send_block(call, find_object(file, transfer->tag)) : sw;
}

/* Takes the old object out and appends the new one, which is empty to delete. */
static sw_t replace_object(struct vusim_call *call, const struct file *file, uint32_t tag,
                           bytes_t object)
{
    const bytes_t old = find_object(file, tag);
    if (old.len == 0 && object.len == 0)
        return SW_OK;
    const size_t used = file_objects_len(file);
    const size_t start = old.len > 0 ? (size_t)(old.data - file->content.data) : used;
    uint8_t *content = fs_edit(call_fs(call), file->id);
    if (!content)
        return SW_MEMORY_PROBLEM;
    memmove(content + start, content + start + old.len, used - start - old.len);
    struct writer tail = writer_on(content + used - old.len, file->content.len - used + old.len);
    put_bytes(&tail, object);
    put_fill(&tail, 0xFF, tail.capacity - tail.len);
    return tail.overflow ? SW_NO_SPACE : SW_OK;
}

/* Lengths are in their shortest form, as in DER (11.3.0). */
static bool take_length(bytes_t *rest, size_t *len)
{
    const size_t before = rest->len;
    return tlv_take_length(rest, len) &&
           before - rest->len == 1U + (*len > 0x7F) + (*len > 0xFF) + (*len > 0xFFFF);
}

/* Allocates the object that a first block starts. A tag alone deletes, and has the size 0. */
static sw_t start_object(struct vusim_call *call, const struct file *file, const apdu_t *apdu)
{
    struct transfer *transfer = &call->channel->transfer;
    bytes_t value = apdu->data;
    uint32_t tag = 0;
    size_t size = 0;
    if (!tlv_take_tag(&value, &tag) || !is_in_range(tag))
        return refuse_tag(call);
    const bool deletes = value.len == 0;
    if (!deletes && !take_length(&value, &size))
        return vusim_refuse(call, SW_WRONG_DATA, "the object's length is not coded as in DER");
    size += deletes ? 0 : apdu->data.len - value.len;
    if (apdu->p2 == BLOCK_AGAIN && (tag != transfer->tag || size != transfer->size))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED, "this is another object");
    const sw_t sw = check_rivals(call, file, tag);
    if (sw != SW_OK)
        return sw;
    const size_t others =
        file_objects_len(file) - find_object(file, tag).len + uicc_reserved(call, file);
    if (others + size > file->content.len)
        return SW_NO_SPACE;
    transfer->tag = tag;
    transfer->size = (uint16_t)size;
    return SW_OK;
}

/* The first block takes the old object away, and the blocks gather in volatile memory. So an
 * aborted transfer leaves no object, however it ends (11.3.2.1). */
static sw_t take_block(struct vusim_call *call, const struct file *file, bytes_t block)
{
    struct transfer *transfer = &call->channel->transfer;
    if (block.len > (size_t)(transfer->size - transfer->done))
        return vusim_refuse(call, SW_WRONG_LENGTH,
                            "there is more data than the object's length says");
    bytes_t object = block;
    if (block.len < transfer->size) {
        uint8_t *gathered = vusim_memory(call, VUSIM_CLEAR_ON_DESELECT);
        if (!gathered)
            return SW_MEMORY_PROBLEM;
        bytes_copy(gathered + transfer->done, block);
        object = bytes_at(gathered, transfer->size);
    }
    transfer->last_block = transfer->done;
    transfer->done = (uint16_t)(transfer->done + block.len);
    const bool whole = transfer->done == transfer->size;
    const sw_t sw = replace_object(call, file, transfer->tag, whole ? object : NO_BYTES);
    return sw == SW_OK && !whole ? SW_BLOCKS_EXPECTED : sw;
}

sw_t uicc_set_data(struct vusim_call *call, const apdu_t *apdu)
{
    const struct file *file = NULL;
    sw_t sw = open_objects(call, apdu, MODE_UPDATE, &file);
    if (sw != SW_OK)
        return sw;
    struct transfer *transfer = &call->channel->transfer;
    if (apdu->p2 == BLOCK_NEXT && !is_unfinished(transfer))
        return vusim_refuse(call, SW_WRONG_P1_P2, "the object has had its last block");
    if (apdu->p2 == BLOCK_AGAIN) {
        if (apdu->data.len != (size_t)(transfer->done - transfer->last_block))
            return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                                "the block is not as long as it was before");
        transfer->done = transfer->last_block;
    }
    if (transfer->done == 0)
        sw = start_object(call, file, apdu);
    if (sw != SW_OK)
        return sw;
    if (transfer->size > 0)
        return take_block(call, file, apdu->data);
    /* A deleted object leaves nothing to point at. */
    sw = replace_object(call, file, transfer->tag, NO_BYTES);
    *transfer = (struct transfer){0};
    return sw;
}
