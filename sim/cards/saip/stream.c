/* Packages end to end, as a stream of cards. One package at a time is in memory. */
#include <stdlib.h>

#include "base/secret.h"
#include "sim/cards/label.h"
#include "sim/cards/saip/forms.h"
#include "sim/cards/saip/saip.h"
#include "sim/cards/saip/schema.h"

enum {
    STEP = 4096,          /* of the text, decoded at a time */
    ELEMENT_HEAD_MAX = 7, /* a tag and a length */
};

struct packages {
    struct card_stream stream;
    struct text *text;
    const struct card_request *request;
    struct form form;
    bytes_t piece; /* of the text, still to be decoded */
    bool ended, remarked;
    size_t number, taken; /* of the last package, and its length */
    size_t most;          /* that `bytes` has ever held */
    struct writer bytes;
    uint8_t buffer[SAIP_SIZE_MAX + 2 * STEP];
};

static bool read_more(struct packages *p, struct vusim_error *err)
{
    if (p->piece.len == 0 && !text_next_piece(p->text, &p->piece, err))
        return false;
    p->ended = p->piece.len == 0;
    const bool decoded = form_decode(&p->form, bytes_slice(p->piece, 0, STEP), &p->bytes);
    p->piece = bytes_from(p->piece, STEP);
    p->most = p->bytes.len > p->most ? p->bytes.len : p->most;
    return (decoded && !(p->ended && p->form.len > 0)) ||
           bad_input(
               err,
               "%s: it starts as an eSIM package in %s, but is cut short or has other characters",
               text_name(p->text), p->form.coding == CODING_HEX ? "hex" : "base64");
}

static void drop(struct packages *p, size_t len)
{
    p->bytes.len -= len;
    memmove(p->buffer, p->buffer + len, p->bytes.len);
}

/* An editor or a transfer may have added a line end or padding. */
static bool pass_padding(struct packages *p, struct vusim_error *err)
{
    static const uint8_t padding[] = {0x00, 0xFF, '\r', '\n', 0x1A};
    for (size_t passed = 0; passed <= SAIP_SIZE_MAX;) {
        size_t len = 0;
        while (len < p->bytes.len && memchr(padding, p->buffer[len], sizeof padding))
            len++;
        drop(p, len);
        passed += len;
        if (p->bytes.len > 0 || p->ended)
            return true;
        if (!read_more(p, err))
            return false;
    }
    return bad_input(err, "%s: more than %d bytes of padding follow a package", text_name(p->text),
                     SAIP_SIZE_MAX);
}

/* Sets `taken` to the next package's length. Where it has no end, that is all there is to judge it
 * by, and saip_read() finds the cause. */
static enum next find_package(struct packages *p, struct vusim_error *err)
{
    drop(p, p->taken);
    p->taken = 0;
    if (!pass_padding(p, err))
        return NEXT_ERROR;
    if (p->bytes.len == 0)
        return NEXT_END;
    p->number++;
    for (struct tlv element = {0}; element.tag != PE_END;) {
        bytes_t rest = bytes_from(writer_bytes(&p->bytes), p->taken), head = rest;
        if (tlv_next(&rest, &element) == TLV_FOUND) {
            p->taken += element.whole.len;
            continue;
        }
        element.tag = 0;
        const bool is_damaged =
            head.len >= ELEMENT_HEAD_MAX &&
            !(tlv_take_tag(&head, &(uint32_t){0}) && tlv_take_length(&head, &(size_t){0}));
        if (is_damaged || p->ended || p->bytes.len > SAIP_SIZE_MAX) {
            p->taken = p->bytes.len;
            break;
        }
        if (!read_more(p, err))
            return NEXT_ERROR;
    }
    return NEXT_ITEM;
}

static bool read_package(const struct packages *p, note_sink *notes, struct card_data *data,
                         struct vusim_error *err)
{
    char name[sizeof err->message];
    snprintf(name, sizeof name, p->number > 1 ? "%s: package %zu" : "%s", text_name(p->text),
             p->number);
    return saip_read(bytes_at(p->buffer, p->taken), name, notes, data, err);
}

/* The packages of a file are alike, so only the first card has remarks. */
static enum next next_card(struct card_stream *stream, struct card_data *data,
                           struct vusim_error *err)
{
    struct packages *p = (struct packages *)stream;
    const struct card_request *request = p->request;
    for (bool is_wanted = false; !is_wanted;) {
        const enum next found = find_package(p, err);
        if (found != NEXT_ITEM)
            return found;
        if (request->imsi && !read_package(p, NULL, data, err))
            return NEXT_ERROR;
        char imsi[IMSI_DIGITS_MAX + 1];
        is_wanted =
            !request->imsi || (card_imsi(&data->fs, imsi) && strcmp(imsi, request->imsi) == 0);
        card_data_free(data);
        *data = (struct card_data){0};
    }
    if (!read_package(p, p->remarked ? NULL : request->notes, data, err))
        return NEXT_ERROR;
    p->remarked = true;
    data->gaps.k = data->gaps.k && !node_get(node_get(request->settings, "auth"), "k");
    if (fs_share(&data->fs) || out_of_memory(err))
        return NEXT_ITEM;
    card_data_free(data);
    return NEXT_ERROR;
}

static void close_packages(struct card_stream *stream)
{
    struct packages *p = (struct packages *)stream;
    secret_wipe(p->buffer, p->most);
    WIPE(p->form);
    free(p);
}

bool saip_open(struct text *text, const struct card_request *request, struct card_stream **stream,
               struct vusim_error *err)
{
    struct form form;
    bool is_package = false;
    *stream = NULL;
    if (!form_recognise(text, &is_package, &form, err))
        return false;
    if (!is_package)
        return true;
    struct packages *p = calloc(1, sizeof *p);
    if (!p)
        return out_of_memory(err);
    p->stream = (struct card_stream){.next = next_card, .close = close_packages};
    p->text = text;
    p->request = request;
    p->form = form;
    p->bytes = WRITER_ON(p->buffer);
    *stream = &p->stream;
    return true;
}
