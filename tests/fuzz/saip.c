/* Any bytes as eSIM packages: every card is sound, and one that can be written again comes back
 * with its keys and its IMSI. */
#include "sim/cards/saip/saip.h"
#include "applet/usim/credentials.h"
#include "sim/cards/label.h"
#include "tests/fuzz/fuzz.h"

static void check_note(const char *text)
{
    REQUIRE(!strchr(text, '\x1B'));
}

static void check_again(const struct card_data *card, bytes_t package)
{
    struct vusim_error err;
    struct card_data again = {0};
    struct aka_params keys[2];
    char imsis[2][IMSI_DIGITS_MAX + 1];
    REQUIRE(saip_read(package, "again", check_note, &again, &err));
    REQUIRE(credentials_read(&card->fs, &keys[0]) && credentials_read(&again.fs, &keys[1]) &&
            credentials_alike(&keys[0], &keys[1]));
    card_imsi(&card->fs, imsis[0]);
    card_imsi(&again.fs, imsis[1]);
    REQUIRE(strcmp(imsis[0], imsis[1]) == 0);
    card_data_free(&again);
}

static void check_card(const struct card_data *card)
{
    struct vusim_error err;
    char *package = NULL;
    size_t len = 0;
    FILE *out = open_memstream(&package, &len);
    REQUIRE(out && !fs_problem(&card->fs) && !card->fs.changed);
    const bool written = saip_write(card, out, check_note, &err);
    fclose(out);
    REQUIRE(written || (err.status == VUSIM_BAD_INPUT && len == 0));
    if (written)
        check_again(card, bytes_at(package, len));
    free(package);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct card_request request = {.name = "fuzz", .notes = check_note};
    struct vusim_error err;
    struct text *text = text_from_bytes("fuzz", bytes_at(data, size), &err);
    REQUIRE(text);
    struct card_stream *stream = NULL;
    enum next next = saip_open(text, &request, &stream, &err) ? NEXT_END : NEXT_ERROR;
    for (struct card_data card = {0};
         stream && (next = stream->next(stream, &card, &err)) == NEXT_ITEM;
         card = (struct card_data){0}) {
        check_card(&card);
        card_data_free(&card);
    }
    if (stream)
        stream->close(stream);
    text_close(text);
    REQUIRE(next != NEXT_ERROR ||
            (err.status == VUSIM_BAD_INPUT && strncmp(err.message, "fuzz:", 5) == 0));
    return 0;
}
