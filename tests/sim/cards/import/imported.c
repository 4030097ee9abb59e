#include "tests/sim/cards/import/imported.h"

#include <stdlib.h>

#include "applet/usim/credentials.h"
#include "fs/coding.h"
#include "fs/path.h"
#include "fs/pin.h"
#include "sim/cards/profile/profile.h"
#include "sim/support/console.h"

static struct writer notes;
static struct imported results[16];
static size_t result_count;

static void keep_note(const char *text)
{
    put_format(&notes, "%s\n", text);
}

static struct node *parse_settings(const char *settings)
{
    const char *each[8];
    size_t count = 0;
    char *copy = test_alloc(strlen(settings) + 1);
    memcpy(copy, settings, strlen(settings) + 1);
    for (char *setting; (setting = strsep(&copy, " "));)
        each[count++] = setting;
    struct vusim_error err;
    struct node *profile = profile_from_settings(each, count, &err);
    ck_assert_msg(profile, "%s", err.message);
    return profile;
}

static bool take_cards(struct card_stream *stream, struct imported *result, struct vusim_error *err)
{
    struct card_data data = {0};
    enum next next;
    while ((next = stream->next(stream, &data, err)) == NEXT_ITEM) {
        ck_assert_uint_lt(result->count, IMPORTED_MAX);
        result->cards[result->count++] = data.fs;
        data = (struct card_data){0};
    }
    stream->close(stream);
    return next == NEXT_END;
}

const struct imported *import_with(const char *content, const char *settings, const char *imsi)
{
    struct imported *result = &results[result_count++ % COUNT_OF(results)];
    for (size_t i = 0; i < result->count; i++)
        fs_free(&result->cards[i]);
    *result = (struct imported){0};
    notes = writer_on(test_alloc(4096), 4096);
    struct vusim_error err;
    struct node *profile = settings ? parse_settings(settings) : NULL;
    const struct card_request request = {"in", profile, imsi, .notes = keep_note};
    struct text *text = text_from_bytes("in", bytes_of_text(content), &err);
    struct card_stream *stream = NULL;
    const bool opened = import_open(text, &request, &stream, &err);
    result->claimed = !opened || stream;
    const bool read = opened && (!stream || take_cards(stream, result, &err));
    result->error = read ? "" : test_format("%s", err.message);
    ck_assert(read || err.status == VUSIM_BAD_INPUT);
    ck_assert(result->claimed || text_line_number(text) == 0);
    result->notes = writer_text(&notes);
    text_close(text);
    node_free(profile);
    return result;
}

const struct imported *import_text(const char *content)
{
    return import_with(content, NULL, NULL);
}

const struct imported *import_cards(const char *content, const char *settings, size_t count)
{
    const struct imported *result = import_with(content, settings, NULL);
    ck_assert_str_eq(result->error, "");
    ck_assert_uint_eq(result->count, count);
    return result;
}

const char *fixture(const char *name)
{
    struct vusim_error err;
    struct text *text = text_open(test_format(SOURCE_DIR "/tests/fixtures/import/%s", name), &err);
    bytes_t content;
    ck_assert_msg(text && text_rest(text, TEXT_HEAD_LEN, &content, &err), "%s", err.message);
    char *copy = test_alloc(content.len + 1);
    memcpy(copy, content.data, content.len + 1);
    text_close(text);
    return copy;
}

size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text += strlen(part))
        count++;
    return count;
}

const char *replaced(const char *text, const char *old, const char *with)
{
    ck_assert_msg(count_of(text, old) > 0, "no \"%s\" to replace", old);
    const size_t size = strlen(text) + count_of(text, old) * strlen(with) + 1;
    struct writer w = writer_on(test_alloc(size), size);
    for (const char *at; (at = strstr(text, old)); text = at + strlen(old)) {
        put_bytes(&w, bytes_at(text, (size_t)(at - text)));
        put_text(&w, with);
    }
    put_text(&w, text);
    return writer_text(&w);
}

bytes_t content_at(const struct fs *fs, const char *path)
{
    const struct file *file = path_find(fs, path);
    return file ? file->content : NO_BYTES;
}

static void put_code(struct writer *w, const char *name, const struct pin_code *code)
{
    bytes_t value = BYTES_OF(code->value);
    while (value.len > 0 && value.data[value.len - 1] == 0xFF)
        value.len--;
    put_format(w, " %s=", name);
    put_printable(w, value);
}

const char *describe(const struct fs *fs)
{
    char imsi[IMSI_DIGITS_MAX + 1] = "";
    char iccid[ICCID_DIGITS_MAX + 1] = "";
    ef_imsi_decode(content_at(fs, "ADF.USIM/EF.IMSI"), imsi);
    bcd_decode(content_at(fs, "EF.ICCID"), iccid, sizeof iccid);
    struct writer w = writer_on(test_alloc(512), 512);
    put_format(&w, "imsi=%s mnc=%d iccid=%s acc=", imsi,
               ef_ad_mnc_length(content_at(fs, "ADF.USIM/EF.AD")), iccid);
    put_hex(&w, content_at(fs, "ADF.USIM/EF.ACC"), HEX_LOWER);
    struct aka_params params;
    ck_assert(credentials_read(fs, &params));
    put_format(&w, " %s k=", aka_algorithm_name(params.algorithm));
    put_hex(&w, aka_bytes(&params.k), HEX_LOWER);
    put_text(&w, " opc=");
    put_hex(&w, aka_bytes(&params.opc), HEX_LOWER);
    struct pin pin1, pin2, adm1;
    ck_assert(pin_read(fs, KEY_PIN1, &pin1) && pin_read(fs, KEY_PIN2, &pin2) &&
              pin_read(fs, KEY_ADM1, &adm1));
    put_code(&w, "pin1", &pin1.code);
    put_code(&w, "puk1", &pin1.puk);
    put_code(&w, "pin2", &pin2.code);
    put_code(&w, "puk2", &pin2.puk);
    put_code(&w, "adm1", &adm1.code);
    return writer_text(&w);
}
