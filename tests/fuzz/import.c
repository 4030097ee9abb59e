/* Any text as another tool's file: every card is sound, and `skip` keeps step with `next`. */
#include "sim/cards/import/import.h"
#include "applet/usim/credentials.h"
#include "tests/fuzz/fuzz.h"

enum {
    CARDS_MAX = 40 /* a few bytes can give a range of millions */
};

static void check_note(const char *text)
{
    REQUIRE(!strchr(text, '\x1B'));
}

static enum next take_card(struct card_stream *stream, struct vusim_error *err)
{
    struct card_data data = {0};
    const enum next next = stream->next(stream, &data, err);
    struct aka_params params;
    REQUIRE(next != NEXT_ITEM ||
            (!fs_problem(&data.fs) && !data.fs.changed && credentials_read(&data.fs, &params)));
    fs_free(&data.fs);
    return next;
}

/* How many cards there are; -1 after an error. */
static long count_cards(bytes_t content, bool skip)
{
    const struct card_request request = {.name = "fuzz", .notes = check_note};
    struct vusim_error err;
    struct text *text = text_from_bytes("fuzz", content, &err);
    REQUIRE(text);
    struct card_stream *stream = NULL;
    enum next next = import_open(text, &request, &stream, &err) ? NEXT_END : NEXT_ERROR;
    REQUIRE(stream || next == NEXT_ERROR || text_line_number(text) == 0);
    long count = 0;
    while (stream && count < CARDS_MAX &&
           (next = skip && stream->skip ? stream->skip(stream, &err) : take_card(stream, &err)) ==
               NEXT_ITEM)
        count++;
    if (stream)
        stream->close(stream);
    text_close(text);
    REQUIRE(next != NEXT_ERROR ||
            (err.status == VUSIM_BAD_INPUT && strncmp(err.message, "fuzz:", 5) == 0));
    return next == NEXT_ERROR ? -1 : count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const long count = count_cards(bytes_at(data, size), false);
    REQUIRE(count < 2 || count_cards(bytes_at(data, size), true) == count);
    return 0;
}
