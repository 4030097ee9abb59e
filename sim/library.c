/* The public interface. A struct vusim_card is a local card's link under another name. */
#include "applet/runtime/card.h"
#include "sim/cards/profile/profile.h"
#include "sim/cards/source.h"
#include "sim/diagnose/aka/explain.h"
#include "sim/transport/local.h"
#include "vusim/vusim.h"

struct setup {
    struct card_request request;
    struct card_options options;
    struct node *settings;
};

static bool begin(struct setup *setup, const char *name, const struct vusim_options *given,
                  struct vusim_error *err)
{
    *setup = (struct setup){.request = {.name = name, .writable = true}};
    if (!given)
        return true;
    if (given->size != sizeof *given)
        return bad_input(
            err,
            "options.size is not sizeof(struct vusim_options) of this library or an earlier one");
    setup->request.imsi = given->imsi;
    setup->request.notes = setup->options.notes = given->note;
    setup->options.explain_refusal = aka_put_hint;
    setup->options.crypto = given->crypto == VUSIM_CRYPTO_OPENSSL ? CURVES_OPENSSL : CURVES_MBEDTLS;
    if (!curves_available(setup->options.crypto))
        return environment_failed(err, "this build of the library has no OpenSSL curves");
    setup->options.applets = given->applets;
    while (given->applets && given->applets[setup->options.applet_count])
        setup->options.applet_count++;

    size_t count = 0;
    while (given->settings && given->settings[count])
        count++;
    if (count > 0)
        setup->request.settings = setup->settings =
            profile_from_settings(given->settings, count, err);
    return count == 0 || setup->settings;
}

static void end(struct setup *setup)
{
    if (setup->settings)
        node_free(setup->settings);
}

static struct vusim_card *start(struct card_data *data, const struct setup *setup,
                                struct vusim_error *err)
{
    return (struct vusim_card *)local_card_start(data, &setup->options, err);
}

struct vusim_card *vusim_open(const char *name, const struct vusim_options *options,
                              struct vusim_error *err)
{
    struct vusim_error ignored;
    err = err ? err : &ignored;
    struct setup setup;
    struct card_data data;
    struct vusim_card *card = NULL;
    if (begin(&setup, name, options, err) && card_source_one(&setup.request, &data, err))
        card = start(&data, &setup, err);
    end(&setup);
    return card;
}

struct vusim_card *vusim_clone(const struct vusim_card *card, const struct vusim_options *options,
                               struct vusim_error *err)
{
    struct vusim_error ignored;
    err = err ? err : &ignored;
    struct setup setup;
    struct card_data data = {0};
    struct vusim_card *copy = NULL;
    if (begin(&setup, NULL, options, err) &&
        (fs_clone(&data.fs, local_card_fs((const struct link *)card)) || out_of_memory(err)) &&
        (!setup.settings || profile_apply(setup.settings, &data.fs, err))) {
        warnings_finish(&(struct profile_warnings){.notes = setup.request.notes}, setup.settings,
                        &data.fs);
        copy = start(&data, &setup, err);
    }
    card_data_free(&data);
    end(&setup);
    return copy;
}

static bool hand_over(struct card_stream *stream, const struct setup *setup, vusim_card_sink *sink,
                      void *context, struct vusim_error *err)
{
    for (;;) {
        struct card_data data = {0};
        const enum next result = stream->next(stream, &data, err);
        if (result != NEXT_ITEM)
            return result == NEXT_END;
        struct vusim_card *card = start(&data, setup, err);
        if (!card || !sink(context, card))
            return card != NULL;
    }
}

enum vusim_status vusim_open_each(const char *name, const struct vusim_options *options,
                                  vusim_card_sink *sink, void *context, struct vusim_error *err)
{
    struct vusim_error ignored;
    err = err ? err : &ignored;
    struct setup setup;
    struct card_stream *stream =
        begin(&setup, name, options, err) ? card_source_open(&setup.request, err) : NULL;
    const bool ok = stream && hand_over(stream, &setup, sink, context, err);
    if (stream)
        stream->close(stream);
    end(&setup);
    return ok ? VUSIM_OK : err->status;
}

void vusim_close(struct vusim_card *card)
{
    link_close((struct link *)card);
}

typedef bool sender(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                    struct vusim_error *err);

static sw_t ask(sender *send, struct vusim_card *card, bytes_t command,
                struct vusim_response *response)
{
    struct writer data = WRITER_ON(response->data);
    struct vusim_error err;
    if (!send((struct link *)card, command, &data, &response->sw, &err))
        response->sw = SW_TECHNICAL_PROBLEM;
    response->len = data.len;
    return response->sw;
}

sw_t vusim_transmit(struct vusim_card *card, const uint8_t *command, size_t len,
                    struct vusim_response *response)
{
    return ask(link_transmit, card, bytes_at(command, len), response);
}

sw_t vusim_command(struct vusim_card *card, const uint8_t *command, size_t len,
                   struct vusim_response *response)
{
    return ask(link_command_as_is, card, bytes_at(command, len), response);
}

const char *vusim_reason(const struct vusim_card *card)
{
    return link_reason((const struct link *)card);
}

bytes_t vusim_reset(struct vusim_card *card)
{
    struct link *link = (struct link *)card;
    struct vusim_error err;
    return link_reset(link, NULL, &err) ? card_atr(local_card_fs(link)) : NO_BYTES;
}

const char *vusim_version(void)
{
    return VUSIM_VERSION_TEXT;
}
