/* SUSPEND UICC (TS 102 221 11.1.22). */
#include <stdlib.h>

#include "applet/runtime/suspension.h"
#include "applet/toolkit/toolkit.h"
#include "applet/uicc/uicc.h"
#include "base/secret.h"
#include "fs/vault.h"

/* VAULT_SUSPENSION has the token, the verified keys (4), two bytes of flags and the number of
 * channels, then each channel as put_channel() writes it, and the toolkit's state if a flag says
 * so. Last come the blocks that SET DATA has gathered on each channel. */
enum {
    HEAD_LEN = RESUME_TOKEN_LEN + 4 + 3,
    CHANNEL_LEN_MAX = 2 + AID_MAX + 2 * 4 + 1 + 12,
    DURATION_LEN = 2,
    HAD_APPLICATION = 0x01, /* the second byte of flags */
    HAS_TOOLKIT = 0x02,
};

/* With its FID, since an export numbers the files anew. */
static void put_file(struct writer *w, const struct file *file)
{
    put_number(w, 2, file ? file->id : FILE_NONE);
    put_number(w, 2, file ? file->fid : FID_NONE);
}

static void put_channel(struct writer *w, const struct card *card, const struct channel *channel)
{
    const bytes_t aid = registry_active(card, channel).aid;
    put_byte(w, channel->open);
    put_byte(w, (uint8_t)aid.len);
    put_bytes(w, aid);
    put_file(w, fs_file(&card->fs, channel->df));
    put_file(w, fs_file(&card->fs, channel->ef));
    put_byte(w, channel->record);
    put_number(w, 4, channel->transfer.tag);
    put_number(w, 2, channel->transfer.done);
    put_number(w, 2, channel->transfer.last_block);
    put_number(w, 2, channel->transfer.size);
    put_byte(w, channel->transfer.ins);
    put_byte(w, channel->transfer.refused);
}

/* An object that came in one block was never gathered. */
static size_t gathered_len(const struct transfer *transfer)
{
    const bool in_blocks = transfer->last_block > 0 || transfer->done < transfer->size;
    return transfer->ins == INS_SET_DATA && in_blocks ? transfer->done : 0;
}

static size_t all_gathered_len(const struct session *session)
{
    size_t len = 0;
    for (size_t i = 0; i < session->channel_count; i++)
        len += gathered_len(&session->channels[i].transfer);
    return len;
}

static uint8_t *gathered(const struct vusim_call *call, struct channel *channel)
{
    struct vusim_call on = *call;
    on.channel = channel;
    return vusim_memory(&on, VUSIM_CLEAR_ON_DESELECT);
}

static sw_t store_with_blocks(struct vusim_call *call, bytes_t state)
{
    const struct session *session = &call->card->session;
    const size_t size = state.len + all_gathered_len(session);
    if (size > FILE_SIZE_MAX)
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "the blocks of SET DATA are too long to store; select another file");
    struct writer w = writer_on(malloc(size), size);
    if (!w.data)
        return SW_MEMORY_PROBLEM;
    put_bytes(&w, state);
    for (size_t i = 0; i < session->channel_count; i++) {
        const size_t len = gathered_len(&session->channels[i].transfer);
        const uint8_t *blocks = len > 0 ? gathered(call, &session->channels[i]) : NULL;
        if (blocks)
            put_bytes(&w, bytes_at(blocks, len));
    }
    const sw_t sw = w.len == size ? vault_set(call_fs(call), VAULT_SUSPENSION, writer_bytes(&w))
                                  : SW_MEMORY_PROBLEM;
    secret_wipe(w.data, size);
    free(w.data);
    return sw;
}

static uint32_t take(bytes_t *rest, size_t len)
{
    const uint32_t number = (uint32_t)bytes_number(bytes_slice(*rest, 0, len));
    *rest = bytes_from(*rest, len);
    return number;
}

static bool take_file(bytes_t *rest, const struct fs *fs, file_id *id)
{
    *id = (file_id)take(rest, 2);
    const uint16_t fid = (uint16_t)take(rest, 2);
    const struct file *file = fs_file(fs, *id);
    return file ? file->fid == fid && fs_is_within(fs, *id, FILE_MF) : *id == FILE_NONE;
}

static bool take_application(bytes_t *rest, const struct card *card, struct channel *channel)
{
    const size_t len = take(rest, 1);
    const bytes_t aid = bytes_slice(*rest, 0, len);
    *rest = bytes_from(*rest, len);
    struct application application;
    for (size_t i = 0; len > 0 && registry_application(card, i, &application); i++) {
        if (bytes_equal(application.aid, aid)) {
            channel->applet = application.applet;
            channel->adf = application.adf;
            return true;
        }
    }
    return len == 0;
}

/* False if the card no longer has what was selected. */
static bool take_channel(bytes_t *rest, const struct card *card, struct channel *channel)
{
    const struct fs *fs = &card->fs;
    *channel = channel_at_mf();
    channel->open = take(rest, 1) != 0;
    if (!take_application(rest, card, channel) || !take_file(rest, fs, &channel->df) ||
        !take_file(rest, fs, &channel->ef))
        return false;
    channel->record = (uint8_t)take(rest, 1);
    struct transfer *transfer = &channel->transfer;
    transfer->tag = take(rest, 4);
    transfer->done = (uint16_t)take(rest, 2);
    transfer->last_block = (uint16_t)take(rest, 2);
    transfer->size = (uint16_t)take(rest, 2);
    transfer->ins = (uint8_t)take(rest, 1);
    transfer->refused = take(rest, 1) != 0;
    if (transfer->ins == INS_SET_DATA &&
        (transfer->done > transfer->size || transfer->last_block > transfer->done))
        return false;
    const struct file *df = fs_file(fs, channel->df);
    const struct file *ef = fs_file(fs, channel->ef);
    return df && df->type == FILE_DF && (!ef || (ef->type != FILE_DF && ef->parent == df->id));
}

/* In seconds; false for an unknown unit. */
static bool read_duration(bytes_t coded, uint32_t *seconds)
{
    static const uint32_t units[] = {1, 60, 60 * 60, 24 * 60 * 60, 10 * 24 * 60 * 60};
    if (coded.len < DURATION_LEN || coded.data[0] >= COUNT_OF(units))
        return false;
    *seconds = units[coded.data[0]] * coded.data[1];
    return true;
}

/* The card has no clock, and so agrees to the longest time that the terminal proposes. */
static sw_t suspend(struct vusim_call *call, bytes_t durations)
{
    const bytes_t longest = bytes_from(durations, DURATION_LEN);
    uint32_t min = 0, max = 0;
    if (!read_duration(durations, &min) || !read_duration(longest, &max) || min > max)
        return vusim_refuse(call, SW_WRONG_DATA,
                            "a duration's unit is above 04, or the least exceeds the greatest");
    struct card *card = call->card;
    if (toolkit_is_busy(card))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "a proactive command is not yet answered");
    uint8_t buffer[HEAD_LEN + CHANNELS_MAX * CHANNEL_LEN_MAX + TOOLKIT_STATE_MAX];
    struct writer state = WRITER_ON(buffer);
    if (!vusim_random(call, writer_reserve(&state, RESUME_TOKEN_LEN), RESUME_TOKEN_LEN))
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, "the host gave no randomness");
    put_bytes(call->out, longest);
    put_bytes(call->out, writer_bytes(&state));
    put_number(&state, 4, card->session.verified);
    put_byte(&state, card->session.extended_channels);
    put_byte(&state, (card->session.had_application ? HAD_APPLICATION : 0) |
                         (card->session.has_terminal_profile ? HAS_TOOLKIT : 0));
    put_byte(&state, card->session.channel_count);
    for (size_t i = 0; i < card->session.channel_count; i++)
        put_channel(&state, card, &card->session.channels[i]);
    toolkit_save(card, &state);
    sw_t sw = store_with_blocks(call, writer_bytes(&state));
    WIPE(buffer);
    if (sw == SW_OK)
        sw = call_checkpoint(call);
    card->suspension.stored = card->suspension.own = sw == SW_OK;
    return sw;
}

static bool take_session(bytes_t *rest, const struct card *card, struct session *session)
{
    session->verified = take(rest, 4);
    session->extended_channels = take(rest, 1) != 0;
    const uint32_t flags = take(rest, 1);
    session->had_application = flags & HAD_APPLICATION;
    session->has_terminal_profile = flags & HAS_TOOLKIT;
    bool fits = take(rest, 1) == session->channel_count;
    for (size_t i = 0; fits && i < session->channel_count; i++)
        fits = take_channel(rest, card, &session->channels[i]);
    return fits && session->channels[0].open;
}

/* Applets that have lost their memory with the process are selected anew. */
static sw_t restore(struct vusim_call *call, const struct session *saved, bool reselect)
{
    struct session *session = &call->card->session;
    struct channel *channels = session->channels;
    *session = *saved;
    session->channels = channels;
    sw_t sw = SW_OK;
    for (size_t i = 0; i < saved->channel_count && sw_completed(sw); i++) {
        const struct application application = registry_active(call->card, &saved->channels[i]);
        if (reselect && application.aid.len > 0)
            sw = uicc_start_quietly(call, &channels[i], &application);
        channels[i] = saved->channels[i];
    }
    return sw_completed(sw) ? SW_OK
                            : vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                                           "an applet refused to be selected again");
}

/* A state without the blocks aborts their transfers. */
static sw_t restore_blocks(struct vusim_call *call, bytes_t blocks)
{
    const struct session *session = &call->card->session;
    const bool complete = blocks.len == all_gathered_len(session);
    for (size_t i = 0; i < session->channel_count; i++) {
        struct channel *channel = &session->channels[i];
        const size_t len = gathered_len(&channel->transfer);
        if (len > 0 && !complete) {
            channel->transfer = (struct transfer){0};
        } else if (len > 0) {
            uint8_t *memory = gathered(call, channel);
            if (!memory)
                return SW_MEMORY_PROBLEM;
            bytes_copy(memory, bytes_slice(blocks, 0, len));
            blocks = bytes_from(blocks, len);
        }
    }
    return SW_OK;
}

/* The state serves one attempt, whatever comes of it. */
static sw_t resume_from(struct vusim_call *call, bytes_t state, bytes_t token)
{
    struct card *card = call->card;
    struct channel channels[CHANNELS_MAX] = {0};
    struct session saved = card->session;
    saved.channels = channels;
    bytes_t rest = bytes_from(state, RESUME_TOKEN_LEN);
    const bool matches = secret_equal(token, bytes_slice(state, 0, RESUME_TOKEN_LEN));
    bytes_t toolkit = NO_BYTES;
    const bool fits = matches && take_session(&rest, card, &saved) &&
                      (!saved.has_terminal_profile || toolkit_take_saved(&rest, &toolkit));
    const bool reselect = !card->suspension.own;
    sw_t sw = suspension_end(call, fits);
    if (sw != SW_OK)
        return sw;
    if (!matches)
        return vusim_refuse(call, SW_SECURITY_NOT_SATISFIED, "this is not the resume token");
    if (!fits)
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "the card has changed since it was suspended");
    sw = toolkit_restore(call, toolkit);
    if (sw == SW_OK)
        sw = restore(call, &saved, reselect);
    return sw == SW_OK ? restore_blocks(call, rest) : sw;
}

/* From a copy, since the stored state is deleted before it is used. */
static sw_t resume(struct vusim_call *call, bytes_t token)
{
    const bytes_t stored = vault_get(call_fs(call), VAULT_SUSPENSION);
    if (stored.len == 0)
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "the card was not suspended, or another command came since");
    uint8_t *copy = malloc(stored.len);
    if (!copy)
        return SW_MEMORY_PROBLEM;
    bytes_copy(copy, stored);
    const sw_t sw = resume_from(call, bytes_at(copy, stored.len), token);
    secret_wipe(copy, stored.len);
    free(copy);
    return sw;
}

sw_t uicc_suspend(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->channel != 0) /* table 10.5 */
        return vusim_refuse(call, SW_CLA_NOT_SUPPORTED, "this is for the basic channel only");
    if (apdu->p1 > SUSPEND_P1_RESUME || apdu->p2 != 0)
        return SW_WRONG_P1_P2;
    const bool resumes = apdu->p1 == SUSPEND_P1_RESUME;
    if (apdu->data.len != (resumes ? RESUME_TOKEN_LEN : 2 * DURATION_LEN))
        return SW_WRONG_LENGTH;
    return resumes ? resume(call, apdu->data) : suspend(call, apdu->data);
}
