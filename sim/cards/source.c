#include "sim/cards/source.h"

#include <stdlib.h>
#include <unistd.h>

#include "sim/cards/import/import.h"
#include "sim/cards/profile/profile.h"
#include "sim/cards/profile/stand_ins.h"
#include "sim/cards/saip/saip.h"
#include "sim/cards/store/store.h"
#include "sim/support/embedded.h"
#include "sim/support/parse.h"

struct source {
    struct card_stream stream;
    struct card_request request;
    struct text *text;
    struct card_stream *many; /* a store, eSIM packages or another tool's file */
    struct fs single;         /* otherwise the one card, until it is taken */
    bool apply_settings;      /* to each card of `many` */
    bool is_store, gave_any;
    struct profile_warnings warnings;
};

static enum next take(struct source *source, struct card_data *data, struct vusim_error *err)
{
    if (!source->many) {
        data->fs = source->single;
        source->single = (struct fs){0};
        return data->fs.image ? NEXT_ITEM : NEXT_END;
    }
    const enum next result = source->many->next(source->many, data, err);
    if (result != NEXT_ITEM || !source->apply_settings)
        return result;
    if (profile_apply(source->request.settings, &data->fs, err)) {
        warnings_finish(&source->warnings, source->request.settings, &data->fs);
        return NEXT_ITEM;
    }
    card_data_free(data);
    return NEXT_ERROR;
}

static bool is_wanted(const struct source *source, const struct fs *fs)
{
    char imsi[IMSI_DIGITS_MAX + 1];
    /* Stores and lists pick by the IMSI that they hold, which --set may then change. */
    if (!source->request.imsi || (source->many && node_get(source->request.settings, "imsi")))
        return true;
    return card_imsi(fs, imsi) && strcmp(imsi, source->request.imsi) == 0;
}

static enum next account(struct source *source, enum next result, struct vusim_error *err)
{
    source->gave_any = source->gave_any || result == NEXT_ITEM;
    if (result != NEXT_END || source->gave_any ||
        (source->is_store && source->request.may_be_empty && !source->request.imsi))
        return result;
    if (source->request.imsi)
        error_set(err, VUSIM_BAD_INPUT, "%s: no card has the IMSI %s", source->request.name,
                  source->request.imsi);
    else
        error_set(err, VUSIM_BAD_INPUT, "%s: it holds no card", source->request.name);
    return NEXT_ERROR;
}

static enum next next(struct card_stream *stream, struct card_data *data, struct vusim_error *err)
{
    struct source *source = (struct source *)stream;
    enum next result = take(source, data, err);
    while (result == NEXT_ITEM && !is_wanted(source, &data->fs)) {
        card_data_free(data);
        result = take(source, data, err);
    }
    if (result == NEXT_ITEM && !stand_ins_exchange(&data->fs, &data->gaps, err)) {
        card_data_free(data);
        result = NEXT_ERROR;
    }
    return account(source, result, err);
}

static enum next skip(struct card_stream *stream, struct vusim_error *err)
{
    struct source *source = (struct source *)stream;
    if (source->many && source->many->skip && !source->request.imsi)
        return account(source, source->many->skip(source->many, err), err);
    struct card_data data = {0};
    const enum next result = next(stream, &data, err);
    card_data_free(&data);
    return result;
}

static void close_source(struct card_stream *stream)
{
    struct source *source = (struct source *)stream;
    if (source->many)
        source->many->close(source->many);
    if (source->text)
        text_close(source->text);
    fs_free(&source->single);
    free(source);
}

static bool finish_single(struct source *source, struct vusim_error *err)
{
    const struct node *settings = source->request.settings;
    if (settings && !profile_apply(settings, &source->single, err))
        return false;
    warnings_finish(&source->warnings, settings, &source->single);
    remark_on_unused_transport_key(&source->request);
    return fs_share(&source->single) || out_of_memory(err);
}

static bool open_store(struct source *source, struct vusim_error *err)
{
    const struct card_request *request = &source->request;
    source->is_store = true;
    source->apply_settings = request->settings != NULL;
    if (request->settings && request->writable)
        return bad_input(
            err, "%s: --set does not change a card store; 'vusim set %s%s%s KEY=VALUE' does",
            request->name, request->name, request->imsi ? " --imsi " : "",
            request->imsi ? request->imsi : "");
    remark_on_unused_transport_key(request);
    source->many = store_open(request, err);
    return source->many != NULL;
}

static bool open_text(struct source *source, struct vusim_error *err)
{
    source->text = text_open(source->request.name, err);
    if (!source->text || !saip_open(source->text, &source->request, &source->many, err))
        return false;
    if (source->many) {
        source->apply_settings = source->request.settings != NULL;
        remark_on_unused_transport_key(&source->request);
        return true;
    }
    if (!import_open(source->text, &source->request, &source->many, err))
        return false;
    if (source->many)
        return true;
    return profile_load_text(source->text, &source->warnings, &source->single, err) &&
           finish_single(source, err);
}

static bool refuse_unknown(const char *name, struct vusim_error *err)
{
    const char *extension = strrchr(name, '.');
    if (extension && strcmp(extension, ".db") == 0)
        return bad_input(err, "%s: no such file or preset; 'vusim new' makes a card store",
                         quotable(name));
    struct suggestion nearest = {.typed = name};
    for (const struct embedded_file *preset = embedded_presets; preset->name; preset++)
        suggestion_offer(&nearest, preset->name);
    return bad_input(err, "%s: no such file or preset; the nearest preset is %s", quotable(name),
                     nearest.best);
}

/* A preset's name wins over a file of that name, which can be given as ./NAME. */
static bool open_any(struct source *source, struct vusim_error *err)
{
    const struct card_request *request = &source->request;
    if (request->imsi && !check_imsi_option(request->imsi, err))
        return false;
    if (embedded_find(embedded_presets, request->name))
        return profile_load_preset(request->name, &source->single, err) &&
               finish_single(source, err);
    if (strcmp(request->name, "-") != 0 && !strchr(request->name, '/') &&
        access(request->name, F_OK) != 0)
        return refuse_unknown(request->name, err);
    return store_recognise(request->name) ? open_store(source, err) : open_text(source, err);
}

struct card_stream *card_source_open(const struct card_request *request, struct vusim_error *err)
{
    struct source *source = calloc(1, sizeof *source);
    if (!source) {
        error_set(err, VUSIM_ENVIRONMENT, "out of memory");
        return NULL;
    }
    source->stream = (struct card_stream){next, skip, close_source};
    source->request = *request;
    source->warnings.notes = request->notes;
    if (!request->name)
        source->request.name = "default";
    if (open_any(source, err))
        return &source->stream;
    close_source(&source->stream);
    return NULL;
}

bool card_source_one(const struct card_request *request, struct card_data *data,
                     struct vusim_error *err)
{
    *data = (struct card_data){0};
    struct card_stream *stream = card_source_open(request, err);
    if (!stream)
        return false;
    const bool found = stream->next(stream, data, err) == NEXT_ITEM;
    char label[CARD_LABEL_MAX];
    struct vusim_error ignored;
    if (found && !request->imsi && stream->skip(stream, &ignored) != NEXT_END)
        note(request->notes, "%s holds several cards; using the first, %s (--imsi picks another)",
             request->name, card_label(&data->fs, label));
    stream->close(stream);
    return found;
}
