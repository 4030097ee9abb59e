/* A command's way through the card: T=0, the applet, the transaction. */
#include "applet/runtime/card.h"

#include <stdlib.h>

#include "applet/runtime/memory.h"
#include "applet/runtime/registry.h"
#include "applet/runtime/suspension.h"
#include "base/hot_path.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/gsm_response.h"
#include "fs/vault.h"

bytes_t card_atr(const struct fs *fs)
{
    /* T=0; classes A to C with clock stop; four logical channels (TS 102 221 6.3). */
    static const uint8_t usual[] = {0x3B, 0x97, 0x96, 0x80, 0x1F, 0xC7, 0x80,
                                    0x31, 0xE0, 0x73, 0xFE, 0x21, 0x1B, 0xBF};
    const bytes_t own = vault_get(fs, VAULT_ATR);
    return own.len >= 2 && own.len <= APDU_ATR_MAX ? own : BYTES_OF(usual);
}

void card_reset(struct card *card)
{
    t0_drop(&card->t0);
    suspension_park(card);
    memory_reset(card);
    aka_release(card->credentials);
    card->credentials = NULL;
    card->reason = NULL;
    card->had_command = false;
    card->session.verified = 0;
    card->session.extended_channels = card->session.had_application = false;
    card->session.has_terminal_profile = false;
    card->session.proactive_len = 0;
    for (size_t i = 0; i < card->session.channel_count; i++) {
        card->session.channels[i] = channel_at_mf();
        card->session.channels[i].open = i == 0;
    }
}

static sw_t commit(struct vusim_call *call)
{
    sw_t sw = call->card->memories ? memory_flush(call->card) : SW_OK;
    if (sw == SW_OK && call->card->fs.changed)
        sw = registry_files_changed(call);
    if (sw == SW_OK && call->card->fs.changed)
        sw = call_checkpoint(call);
    if (sw == SW_OK && call->card->memories)
        memory_settle(call->card, true);
    return sw;
}

static const char *install(struct card *card, size_t index)
{
    const struct vusim_applet *applet = registry_applet(card, index);
    const char *problem = registry_problem(card, index);
    if (problem || !applet->install)
        return problem;
    uint8_t unheard[VUSIM_REPLY_MAX];
    struct writer out = WRITER_ON(unheard);
    struct vusim_call call = {card, &card->session.channels[0], &out, (uint8_t)index, 0};
    if (applet->install(&call) == SW_OK && commit(&call) == SW_OK)
        return NULL;
    return card->reason ? card->reason : "it refused to be installed";
}

struct card *card_new(struct fs *fs, const struct card_host *host, const char **problem,
                      const struct vusim_applet **culprit)
{
    *culprit = NULL;
    *problem = host->applet_count > CARD_EXTRA_APPLETS_MAX ? "more than 16 applets" : NULL;
    const uint8_t channels = atr_channels(card_atr(fs));
    struct card *card =
        *problem ? NULL : calloc(1, sizeof *card + channels * sizeof *card->channels);
    if (!card) {
        *problem = *problem ? *problem : "out of memory";
        fs_free(fs);
        return NULL;
    }
    card->fs = *fs;
    *fs = (struct fs){0};
    card->host = host;
    card->only_sim = gsm_is_only_sim(&card->fs);
    card->session.channels = card->channels;
    card->session.channel_count = channels;
    card->suspension.stored = vault_get(&card->fs, VAULT_SUSPENSION).len > 0;
    fs_commit(&card->fs);
    card_reset(card);
    for (size_t i = APPLET_BUILT_IN_COUNT; i < registry_count(card); i++) {
        *problem = install(card, i);
        if (*problem) {
            *culprit = registry_applet(card, i);
            card_free(card);
            return NULL;
        }
    }
    card_reset(card);
    return card;
}

void card_free(struct card *card)
{
    if (!card)
        return;
    suspension_free(card);
    card_reset(card);
    memory_free(&card->memories);
    fs_free(&card->fs);
    free(card);
}

/* Selecting applications and managing channels are the card's own business, as in Java Card. */
static bool is_for_the_card(const apdu_t *apdu)
{
    return apdu->ins == INS_MANAGE_CHANNEL || (apdu->ins == INS_SELECT && apdu->p1 == 0x04);
}

/* The applet interface has short lengths only, and applets size their buffers by that. */
static sw_t run_host_applet(struct vusim_call *call, const struct vusim_applet *applet,
                            const apdu_t *apdu)
{
    if (apdu->data.len > UINT8_MAX)
        return vusim_refuse(call, SW_WRONG_LENGTH, "an applet takes up to 255 bytes of data");
    apdu_t within = *apdu;
    within.le = (uint16_t)min_size(apdu->le, APDU_DATA_MAX);
    return applet->process(call, &within);
}

static sw_t run(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->cla == CLA_GSM) {
        call->applet = APPLET_UICC;
        return gsm_applet.process(call, apdu);
    }
    const struct vusim_applet *applet = registry_applet(call->card, call->applet);
    sw_t sw = SW_INS_NOT_SUPPORTED;
    if (call->applet != APPLET_UICC && applet->process && !is_for_the_card(apdu))
        sw = call->applet < APPLET_BUILT_IN_COUNT ? applet->process(call, apdu)
                                                  : run_host_applet(call, applet, apdu);
    if (sw == SW_INS_NOT_SUPPORTED) {
        call->applet = APPLET_UICC;
        call->card->reason = NULL;
        if (call->out->len > 0 || call->out->overflow) {
            secret_wipe(call->out->data, call->out->len);
            *call->out = writer_on(call->out->data, call->out->capacity);
        }
        sw = uicc_applet.process(call, apdu);
    }
    if (call->out->overflow && sw_completed(sw))
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, "the response is longer than 1024 bytes");
    return sw;
}

static bool same_channel(const struct channel *a, const struct channel *b)
{
    return a->open == b->open && a->applet == b->applet && a->record == b->record &&
           a->df == b->df && a->ef == b->ef && a->adf == b->adf && a->transfer.ins == 0 &&
           b->transfer.ins == 0;
}

static bool changed_nothing(const struct card *card, const struct session *before)
{
    for (size_t i = 0; i < before->channel_count; i++)
        if (!same_channel(&card->session.channels[i], &before->channels[i]))
            return false;
    return card->session.verified == before->verified &&
           card->session.calculator == before->calculator && !card->fs.changed &&
           !memory_changed(card);
}

/* SIMtrace2 takes GET IDENTITY's P3 for an Lc, so a repeat after 6Cxx never gets through it. A
 * GSM SIM has no 6Cxx (TS 51.011 9.1, case 2b). */
static bool answers_61xx(const struct card *card, const apdu_t *apdu)
{
    if (apdu->cla == CLA_GSM)
        return apdu->le == APDU_DATA_MAX;
    return apdu->ins == INS_GET_IDENTITY &&
           bytes_number(vault_get(&card->fs, VAULT_T0)) & T0_GET_IDENTITY_61XX;
}

/* Returns the status word for the wire; the command stands only if that says it completed. */
static sw_t conclude(struct vusim_call *call, const apdu_t *apdu, sw_t sw,
                     const struct session *before, struct writer *data)
{
    struct card *card = call->card;
    const bytes_t response = writer_bytes(call->out);
    size_t now = apdu->data.len > 0 ? 0 : APDU_DATA_MAX;
    const sw_t wrong_le = t0_check_le(apdu, response.len);
    if (call->extended) {
        now = t0_extended_room(apdu, data);
    } else if (wrong_le != SW_OK && answers_61xx(card, apdu)) {
        now = 0;
    } else if (wrong_le != SW_OK) {
        if (changed_nothing(card, before))
            t0_keep_for_repeat(&card->t0, apdu, response, sw);
        return wrong_le;
    }
    /* Delivery can fail and be undone; a commit cannot be undone, so it comes last. */
    const size_t start = data->len;
    sw = t0_deliver(&card->t0, apdu, response, sw, now, data);
    const sw_t stored = sw_completed(sw) ? commit(call) : sw;
    if (stored == SW_OK)
        return sw;
    t0_drop(&card->t0);
    secret_wipe(data->data + start, data->len - start);
    data->len = start;
    return stored;
}

static void undo(struct vusim_call *call, const apdu_t *apdu, sw_t sw, const struct session *before)
{
    struct card *card = call->card;
    card->session = *before;
    card->session.channels = card->channels;
    memcpy(card->channels, before->channels, before->channel_count * sizeof *card->channels);
    fs_rollback(&card->fs);
    memory_settle(card, false);
    /* After a next block that failed, there is no previous one to send again (11.3.0). */
    struct transfer *transfer = &call->channel->transfer;
    if (transfer->ins != 0 && transfer->ins == apdu->ins && apdu->p2 == 0 &&
        sw1(sw) != sw1(SW_WRONG_LE))
        transfer->refused = true;
}

static sw_t transact(struct vusim_call *call, const apdu_t *apdu, struct writer *data)
{
    struct card *card = call->card;
    struct channel channels[CHANNELS_MAX];
    struct session before = card->session;
    before.channels = memcpy(channels, card->channels, before.channel_count * sizeof *channels);

    sw_t sw = SW_OK;
    if (card->suspension.stored && !suspension_outlasts(apdu))
        sw = suspension_end(call, false);
    if (sw == SW_OK)
        sw = run(call, apdu);
    if (card->after_command && sw_completed(sw))
        card->after_command(call, apdu);
    if (sw_completed(sw))
        sw = conclude(call, apdu, sw, &before, data);
    if (!sw_completed(sw))
        undo(call, apdu, sw, &before);
    return sw;
}

static const char *class_problem(const struct card *card, uint8_t cla)
{
    if (card->only_sim)
        return cla == CLA_GSM ? NULL : "this card is a GSM SIM, which has class A0 alone";
    return cla == CLA_GSM && !catalog_directory(&card->fs, DIR_GSM)
               ? "class A0 is a GSM SIM's, and this card has no DF.GSM"
               : NULL;
}

static sw_t admit(struct card *card, bytes_t command, apdu_t *apdu)
{
    const char *problem =
        command.len < APDU_HEADER_LEN ? NULL : class_problem(card, command.data[0]);
    if (problem) {
        card->reason = problem;
        return SW_CLA_NOT_SUPPORTED;
    }
    const sw_t sw = apdu_parse(command, apdu);
    if (sw == SW_WRONG_LENGTH)
        card->reason = command.len < APDU_HEADER_LEN ? "a command has at least four bytes"
                                                     : "Lc is not the length of the data after it";
    else if (sw != SW_OK)
        card->reason = NULL;
    else if (apdu->channel >= card->session.channel_count ||
             !card->session.channels[apdu->channel].open) {
        card->reason = "the class byte names a channel that MANAGE CHANNEL has not opened";
        return SW_CHANNEL_NOT_SUPPORTED;
    }
    return sw;
}

static sw_t process(struct card *card, bytes_t command, struct writer *data)
{
    apdu_t apdu;
    sw_t sw = admit(card, command, &apdu);
    if (sw != SW_OK) {
        t0_drop(&card->t0);
        return sw;
    }
    /* The rest of a response keeps the reason that came with its start. */
    const bool extended = apdu_has_extended_le(command, &apdu);
    const bool asks_for_mf = apdu.cla == CLA_GSM && !card->had_command; /* TS 51.011 9.2.18 */
    card->had_command = true;
    if (!asks_for_mf && t0_answer(&card->t0, &apdu, extended, data, &sw)) {
        if (!sw_completed(sw) && sw1(sw) != sw1(SW_WRONG_LE))
            card->reason = sw == SW_TECHNICAL_PROBLEM ? "no response data is waiting" : NULL;
        return sw;
    }
    card->reason = NULL;
    uint8_t response[VUSIM_REPLY_MAX];
    struct writer out = WRITER_ON(response);
    struct channel *channel = &card->channels[apdu.channel];
    struct vusim_call call = {card, channel, &out, channel->applet, 0, extended};
    /* Only the card's own applets have longer responses, and only to extended lengths. */
    if ((apdu.le > sizeof response || apdu.data.len > sizeof response) &&
        call.applet < APPLET_BUILT_IN_COUNT)
        out = writer_on(malloc(APDU_EXTENDED_MAX), APDU_EXTENDED_MAX);
    if (!out.data)
        return vusim_refuse(&call, SW_TECHNICAL_PROBLEM, "out of memory");
    sw = transact(&call, &apdu, data);
    if (out.len > 0)
        secret_wipe(out.data, out.len);
    if (out.data != response)
        free(out.data);
    return sw;
}

HOT_PATH sw_t card_process(struct card *card, bytes_t command, struct writer *data)
{
    const sw_t sw = process(card, command, data);
    if (sw == SW_OK)
        return card->session.proactive_len > 0 ? SW_PROACTIVE | card->session.proactive_len : sw;
    if (command.len < APDU_HEADER_LEN || command.data[0] != CLA_GSM)
        return sw;
    /* TS 51.011 9.4.1 */
    if (command.data[1] == INS_ENVELOPE && sw == SW_WARNING)
        return card->t0.data ? SW_GSM_ERROR_DATA | (uint8_t)card->t0.len : SW_TECHNICAL_PROBLEM;
    return gsm_status(sw);
}

const char *card_reason(const struct card *card)
{
    return card->reason;
}

const struct fs *card_fs(const struct card *card)
{
    return &card->fs;
}
