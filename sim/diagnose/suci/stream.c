#include "sim/diagnose/suci/stream.h"

#include <ctype.h>
#include <unistd.h>

#include "sim/codec/suci/scan.h"
#include "sim/diagnose/suci/report.h"
#include "sim/support/entropy.h"
#include "sim/support/text/text.h"

enum {
    ONCE_MNC = 1 << 0,
    ONCE_LOG = 1 << 1,
    ONCE_KEY_ID = 1 << 2,
    ONCE_NULL_KEY_ID = 1 << 3,
    ONCE_LINE_ID = 1 << 4,
    ONCE_UNCOMPRESSED = 1 << 5,
};

/* Where some text came from. In a batch's input, the text and a NUL follow it. */
struct place {
    const char *file; /* NULL for an operand */
    size_t number;    /* of the line or the operand */
};

struct reader {
    const struct stream_request *request;
    const struct fleet_options *options;
    char *const *sources;
    size_t source_count;
    /* The rest changes, so only fill() may use it. */
    size_t opened;
    struct text *text;
    const char *file;
    uint64_t items;
    struct writer fields;
};

/* An operand is a file if there is one of that name, or if it can be nothing else. */
static bool names_file(const char *source)
{
    if (strcmp(source, "-") == 0 || access(source, F_OK) == 0)
        return true;
    const char *marker = strcasestr(source, "suci-");
    return strpbrk(source, "./") && !strpbrk(source, " @\n") && !strcasestr(source, ".rid") &&
           !(marker && isdigit((unsigned char)marker[5]) && marker[6] == '-');
}

/* Blank lines, comments, the brackets of a JSON array, and the heading of UERANSIM's fields. */
static bool is_filler(const char *line)
{
    line += strspn(line, " \t");
    if (strncmp(line, "stored-suci:", 12) == 0)
        line += 12;
    return *line == '#' || line[strspn(line, "[]{}, \t")] == '\0';
}

static void add_item(struct reader *reader, struct batch *batch, struct place place,
                     const char *text)
{
    if (!shard_has(reader->options->shard, reader->items++))
        return;
    buffer_put(&batch->input, bytes_at(&place, sizeof place));
    buffer_put(&batch->input, bytes_at(text, strlen(text) + 1));
    batch->done++;
}

static void add_line(struct reader *reader, struct batch *batch, const char *line)
{
    const struct place place = {reader->file, text_line_number(reader->text)};
    const enum field_line field = suci_field_line(line);
    if (field == FIELD_NONE) {
        if (!is_filler(line))
            add_item(reader, batch, place, line);
        return;
    }
    if (field == FIELD_FIRST)
        reader->fields = writer_on(reader->fields.data, reader->fields.capacity);
    put_text(&reader->fields, line);
    put_byte(&reader->fields, '\n');
    if (field == FIELD_LAST) {
        add_item(reader, batch, place, writer_text(&reader->fields));
        reader->fields = writer_on(reader->fields.data, reader->fields.capacity);
    }
}

static enum next read_line(struct reader *reader, struct batch *batch)
{
    char *line = NULL;
    const enum next next = text_next_line(reader->text, &line, &batch->error);
    if (next == NEXT_ITEM)
        add_line(reader, batch, line);
    if (next != NEXT_END)
        return next;
    text_close(reader->text);
    reader->text = NULL;
    return NEXT_ITEM;
}

static enum next read_source(struct reader *reader, struct batch *batch)
{
    if (reader->opened == reader->source_count)
        return NEXT_END;
    const char *source = reader->sources[reader->opened++];
    if (!names_file(source)) {
        add_item(reader, batch, (struct place){NULL, reader->opened}, source);
        return NEXT_ITEM;
    }
    reader->file = strcmp(source, "-") == 0 ? "stdin" : source;
    reader->text = text_open(source, &batch->error);
    return reader->text ? NEXT_ITEM : NEXT_ERROR;
}

static bool fill(void *context, struct batch *batch)
{
    struct reader *reader = context;
    while (batch->done < BATCH_ITEMS && batch->input.len < TEXT_LINE_MAX) {
        if (reader->text && batch->done > 0 && text_would_wait(reader->text))
            break;
        if ((reader->text ? read_line : read_source)(reader, batch) != NEXT_ITEM)
            return false;
    }
    return true;
}

/* One line or operand being answered. */
struct answer {
    const struct reader *reader;
    struct batch *batch;
    struct place place;
    size_t last_key;
};

static void remark(const struct answer *answer, unsigned once, const char *kind, const char *text)
{
    const struct place place = answer->place;
    if (place.file)
        batch_remark(answer->batch, once, "%s:%zu: %s%s", place.file, place.number, kind, text);
    else if (answer->reader->source_count > 1)
        batch_remark(answer->batch, once, "SUCI %zu: %s%s", place.number, kind, text);
    else
        batch_remark(answer->batch, once, "%s%s", kind, text);
}

static bool add_place(json_t *object, struct place place)
{
    return !place.file ||
           json_object_set_new(object, "line", json_integer((json_int_t)place.number)) == 0;
}

/* `suci` is NULL if none could be read. */
static void fail(const struct answer *answer, const struct suci *suci,
                 const struct vusim_error *err)
{
    struct batch *batch = answer->batch;
    const enum vusim_status status =
        answer->place.file && err->status == VUSIM_BAD_INPUT ? VUSIM_FAILED : err->status;
    batch->status = status > batch->status ? status : batch->status;
    remark(answer, 0, "", err->message);
    if (!answer->reader->options->json)
        return;
    json_t *object = json_object();
    buffer_put_json(&batch->output, object,
                    json_add_text(object, "error", err->message) &&
                        (!suci || json_add_form(object, "suci", suci, FORM_STRING)) &&
                        add_place(object, answer->place));
}

/* `supi` is NULL when decoding. */
static void print(const struct answer *answer, const struct suci *suci, const struct supi *supi)
{
    struct writer *output = &answer->batch->output;
    const char *warning = suci_warning(suci);
    if (warning)
        remark(answer,
               suci_key_is_uncompressed(suci) ? ONCE_UNCOMPRESSED
               : suci->scheme == SCHEME_NULL  ? ONCE_NULL_KEY_ID
               : suci->key_id == 0            ? ONCE_KEY_ID
                                              : ONCE_LINE_ID,
               "warning: ", warning);
    if (answer->reader->options->json) {
        json_t *object = json_object();
        const bool added =
            supi ? json_add_supi(object, supi) && json_add_form(object, "suci", suci, FORM_STRING)
                 : json_add_fields(object, suci);
        buffer_put_json(output, object,
                        added && (!warning || json_add_text(object, "warning", warning)) &&
                            add_place(object, answer->place));
        return;
    }
    char buffer[6 * SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(buffer);
    if (supi)
        supi_put_string(&w, supi);
    else
        suci_put_table(&w, suci);
    if (supi || answer->place.file || answer->reader->source_count > 1)
        put_byte(&w, '\n');
    buffer_put(output, writer_bytes(&w));
}

/* A NAI's realm pads a two-digit MNC with a zero (TS 23.003 28.2). */
static void settle_mnc(const struct answer *answer, struct suci *suci, const char *msin)
{
    const size_t given = answer->reader->request->mnc_length;
    if (!suci_mnc_is_padded(suci))
        return;
    plmn_unpad(&suci->plmn, given > 0 ? given : msin ? suci_likely_mnc_length(strlen(msin)) : 3);
    if (given > 0 || (msin && strlen(msin) == MSIN_DIGITS_MAX))
        return;
    char text[200];
    snprintf(text, sizeof text,
             "a NAI does not say how long the MNC is: taking it as %s; --mnc-length settles it",
             suci->plmn.mnc);
    remark(answer, ONCE_MNC, "warning: ", text);
}

static bool decode(const struct answer *answer, struct suci *suci, struct vusim_error *err)
{
    if (!suci_check(suci, err))
        return false;
    char msin[MSIN_DIGITS_MAX + 1];
    const bool in_clear = suci->scheme == SCHEME_NULL &&
                          bcd_decode(bytes_at(suci->output, suci->output_len), msin, sizeof msin);
    settle_mnc(answer, suci, in_clear ? msin : NULL);
    print(answer, suci, NULL);
    return true;
}

static bool reveal(struct answer *answer, struct suci *suci, struct vusim_error *err)
{
    const struct stream_request *request = answer->reader->request;
    if (request->mnc_length > 0 && suci_mnc_is_padded(suci)) {
        plmn_unpad(&suci->plmn, request->mnc_length);
        suci->realm[0] = '\0';
    }
    struct supi supi;
    struct curves *curves = suci->scheme == SCHEME_NULL ? NULL : host_curves(request->crypto);
    if (!keyring_reveal(request->keys, &answer->last_key, suci, curves, &supi, err))
        return false;
    settle_mnc(answer, suci, supi.user);
    print(answer, suci, &supi);
    return true;
}

static void answer_text(struct answer *answer, char *text)
{
    const struct stream_request *request = answer->reader->request;
    struct suci_scan scan = suci_scan_start(text, request->is_log);
    struct suci suci;
    bool any = false;
    struct vusim_error err;
    for (enum next next; (next = suci_scan_next(&scan, &suci, &err)) != NEXT_END; any = true) {
        answer->batch->done++;
        if (next == NEXT_ERROR)
            fail(answer, NULL, &err);
        else if (!(request->keys ? reveal(answer, &suci, &err) : decode(answer, &suci, &err)))
            fail(answer, &suci, &err);
    }
    if (any || (request->is_log && answer->place.file))
        return;
    no_suci_here(&err);
    fail(answer, NULL, &err);
    if (answer->place.file)
        batch_remark(answer->batch, ONCE_LOG, "--log passes over lines that have no SUCI");
}

static void work(const void *context, struct batch *batch)
{
    struct answer answer = {context, batch};
    batch->done = 0; /* fill() counted lines */
    for (size_t at = 0; at < batch->input.len && !batch->input.overflow;) {
        memcpy(&answer.place, batch->input.data + at, sizeof answer.place);
        char *text = (char *)batch->input.data + at + sizeof answer.place;
        at += sizeof answer.place + strlen(text) + 1;
        answer_text(&answer, text);
    }
}

enum vusim_status suci_stream(const struct stream_request *request,
                              const struct fleet_options *options, struct vusim_error *err)
{
    char dash[] = "-";
    char *const standard_input[] = {dash};
    char fields[SUCI_TEXT_MAX];
    const bool has_sources = request->source_count > 0;
    struct reader reader = {
        request,
        options,
        has_sources ? request->sources : standard_input,
        has_sources ? request->source_count : 1,
        .fields = WRITER_ON(fields),
    };
    const enum vusim_status status = pipeline_run(
        &(struct pipeline){fill, work, &reader, 0, "the input has no SUCI"}, options, err);
    text_close(reader.text);
    return status;
}
