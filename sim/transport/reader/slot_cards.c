#include "sim/transport/reader/slot_cards.h"

#include "sim/codec/trace/trace.h"
#include "sim/support/console.h"

static enum next add_card(struct slot_cards *slots, struct card_stream *stream,
                          const struct card_options *options, struct vusim_error *err)
{
    struct card_data data = {0};
    const enum next next = stream->next(stream, &data, err);
    if (next != NEXT_ITEM)
        return next;
    struct slot_card *card = &slots->cards[slots->count];
    *card = (struct slot_card){.link = local_card_start(&data, options, err), .slot = slots->count};
    if (!card->link)
        return NEXT_ERROR;
    char label[CARD_LABEL_MAX];
    snprintf(card->label, sizeof card->label, "%s", card_label(local_card_fs(card->link), label));
    slots->count++;
    return NEXT_ITEM;
}

bool slot_cards_add(struct slot_cards *slots, const struct card_request *request, size_t reserved,
                    const struct card_options *options, struct vusim_error *err)
{
    struct card_stream *stream = card_source_open(request, err);
    if (!stream)
        return false;
    const size_t before = slots->count;
    enum next next = NEXT_ITEM;
    while (next == NEXT_ITEM && slots->count + reserved < slots->room)
        next = add_card(slots, stream, options, err);
    if (next == NEXT_ITEM)
        next = stream->skip(stream, err);
    stream->close(stream);
    const char *name = request->name ? request->name : "default";
    if (next == NEXT_ITEM)
        note(request->notes,
             "%s: the reader is full after its first %zu; --imsi picks another card", name,
             slots->count - before);
    return next != NEXT_ERROR;
}

static void print_lines(size_t slot, enum colour colour, const char *text)
{
    while (text && *text) {
        const size_t len = strcspn(text, "\n");
        fprintf(stderr, "[%zu]   ", slot);
        print_in(stderr, colour, "%.*s\n", (int)len, text);
        text += len + (text[len] == '\n');
    }
}

static void print_bytes(size_t slot, char direction, bytes_t bytes, const sw_t *sw)
{
    char buffer[3 * APDU_COMMAND_MAX + 16];
    struct writer line = WRITER_ON(buffer);
    put_hex(&line, bytes_slice(bytes, 0, APDU_COMMAND_MAX), HEX_SPACED);
    if (bytes.len > APDU_COMMAND_MAX)
        put_text(&line, " ...");
    if (sw)
        put_format(&line, "%s%02X %02X", bytes.len > 0 ? " " : "", *sw >> 8, *sw & 0xFF);
    fprintf(stderr, "[%zu] %c %s\n", slot, direction, writer_text(&line));
    explicit_bzero(buffer, line.len);
}

static void narrate(void *observer, const struct exchange *exchange)
{
    const struct slot_card *card = observer;
    const struct trace_step *step = trace_follow(card->trace, exchange);
    flockfile(stderr);
    if (exchange->reset) {
        fprintf(stderr, "[%zu] > reset\n", card->slot);
        print_bytes(card->slot, '<', exchange->data, NULL);
    } else {
        print_bytes(card->slot, '>', exchange->command, NULL);
        print_lines(card->slot, COLOUR_CYAN, step->command_text);
        print_bytes(card->slot, '<', exchange->data, &exchange->sw);
        print_lines(card->slot, COLOUR_CYAN, step->response_text);
        print_lines(card->slot, COLOUR_YELLOW, link_reason(card->link));
    }
    funlockfile(stderr);
}

bool slot_cards_narrate(struct slot_cards *slots, struct vusim_error *err)
{
    for (struct slot_card *card = slots->cards; card < slots->cards + slots->count; card++) {
        card->trace = trace_new();
        if (!card->trace)
            return out_of_memory(err);
        card->link->observe = narrate;
        card->link->observer = card;
    }
    return true;
}

void slot_cards_cut(struct slot_cards *slots, size_t count)
{
    while (slots->count > count) {
        const struct slot_card *card = &slots->cards[--slots->count];
        link_close(card->link);
        if (card->trace)
            trace_free(card->trace);
    }
}
