#include "sim/transport/local.h"

#include <stdlib.h>

#include "applet/runtime/card.h"
#include "sim/cards/label.h"
#include "sim/support/entropy.h"

struct local_card {
    struct link link;
    struct card *card;
    struct card_host host;
    struct card_storage *storage;
    enum curves_backend crypto;
    note_sink *notes;
    refusal_explainer *explain_refusal;
};

static bool give_random(void *context, uint8_t *out, size_t len)
{
    (void)context;
    return host_random(out, len);
}

static struct curves *give_curves(void *context)
{
    const struct local_card *local = context;
    return host_curves(local->crypto);
}

static bool store(void *context, const struct fs *fs)
{
    struct local_card *local = context;
    struct vusim_error err;
    const bool stored = local->storage->commit(local->storage, fs, &err);
    if (!stored)
        note(local->notes, "%s", err.message);
    return stored;
}

/* The card gives a reason with 9862 or a completed AUTHENTICATE only when it has refused AUTN. */
static void explain_refusal(const struct local_card *local, bytes_t command, sw_t sw)
{
    enum {
        AT_RAND = 1,
        AT_AUTN = AT_RAND + AKA_RAND_LEN + 1
    };
    apdu_t apdu;
    if (apdu_parse(command, &apdu) != SW_OK || apdu.ins != INS_AUTHENTICATE ||
        apdu.data.len <= AT_AUTN || (sw != SW_WRONG_MAC && !sw_completed(sw)))
        return;
    char label[CARD_LABEL_MAX];
    char text[1024];
    struct writer hint = WRITER_ON(text);
    const struct fs *fs = card_fs(local->card);
    local->explain_refusal(&hint, fs, apdu.data.data + AT_RAND, bytes_from(apdu.data, AT_AUTN));
    note(local->notes, "%s refused an AUTN: %s", card_label(fs, label), writer_text(&hint));
}

static bool transmit(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                     struct vusim_error *err)
{
    (void)err;
    const struct local_card *local = (struct local_card *)link;
    *sw = card_process(local->card, command, data);
    if (local->notes && local->explain_refusal && card_reason(local->card))
        explain_refusal(local, command, *sw);
    return true;
}

static bool reset(struct link *link, struct vusim_error *err)
{
    (void)err;
    card_reset(((struct local_card *)link)->card);
    return true;
}

static bool atr(struct link *link, struct writer *out, struct vusim_error *err)
{
    (void)err;
    put_bytes(out, card_atr(local_card_fs(link)));
    return true;
}

static const char *reason(const struct link *link)
{
    return card_reason(((const struct local_card *)link)->card);
}

static void stop(struct link *link)
{
    struct local_card *local = (struct local_card *)link;
    card_free(local->card);
    if (local->storage)
        local->storage->close(local->storage);
    free(local);
}

struct link *local_card_start(struct card_data *data, const struct card_options *options,
                              struct vusim_error *err)
{
    static const struct link_ops ops = {transmit, reset, atr, reason, stop};
    struct local_card *local = malloc(sizeof *local);
    if (!local) {
        card_data_free(data);
        error_set(err, VUSIM_ENVIRONMENT, "out of memory");
        return NULL;
    }
    *local = (struct local_card){
        .link = {.ops = &ops, .capture = options->capture},
        .host = {local, give_random, give_curves, data->storage ? store : NULL,
                 options->test_ephemeral_key, options->applets, options->applet_count},
        .storage = data->storage,
        .crypto = options->crypto,
        .notes = options->notes,
        .explain_refusal = options->explain_refusal,
    };
    data->storage = NULL;
    const char *problem = NULL;
    const struct vusim_applet *culprit = NULL;
    local->card = card_new(&data->fs, &local->host, &problem, &culprit);
    if (local->card)
        return &local->link;
    if (culprit)
        error_set(err, VUSIM_BAD_INPUT, "the applet %s cannot be installed: %s",
                  culprit->abi == VUSIM_APPLET_ABI && culprit->name ? culprit->name : "given",
                  problem);
    else
        error_set(err, VUSIM_ENVIRONMENT, "the card cannot start: %s", problem);
    stop(&local->link);
    return NULL;
}

const struct fs *local_card_fs(const struct link *link)
{
    return card_fs(((const struct local_card *)link)->card);
}
