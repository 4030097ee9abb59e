/* Finding and activating an application by its AID (TS 102 221 8.5.1, TS 31.102 5.1.1.1). */
#include "applet/uicc/uicc.h"
#include "fs/aid.h"
#include "fs/vault.h"

/* VAULT_RECENT has AIDs, each after its length, the last one that was active first. Applications
 * that it lacks count as older, and among themselves in the card's order. */
enum {
    RECENT_MAX = 16 * (1 + AID_MAX)
};

static bytes_t take_aid(bytes_t *list)
{
    const bytes_t aid = bytes_slice(*list, 1, list->data[0]);
    *list = bytes_from(*list, 1 + aid.len);
    return aid;
}

/* The first match from `*index` on, after which it leaves `*index`. */
static bool next_match(const struct card *card, bytes_t prefix, size_t *index,
                       struct application *found)
{
    while (registry_application(card, (*index)++, found))
        if (aid_selects(&card->fs, found->aid, prefix))
            return true;
    return false;
}

static bool find_first(const struct card *card, bytes_t prefix, struct application *found)
{
    size_t index = 0;
    return next_match(card, prefix, &index, found);
}

static bool find_last(const struct card *card, bytes_t prefix, struct application *found)
{
    for (bytes_t list = vault_get(&card->fs, VAULT_RECENT); list.len > 0;) {
        const bytes_t aid = take_aid(&list);
        for (size_t index = 0;
             aid_selects(&card->fs, aid, prefix) && next_match(card, aid, &index, found);)
            if (bytes_equal(found->aid, aid))
                return true;
    }
    return find_first(card, prefix, found);
}

/* From the active application if that matches too, else from either end of the card's order. */
static bool find_beside(const struct vusim_call *call, bytes_t prefix, bool next,
                        struct application *found)
{
    const bytes_t active = registry_active(call->card, call->channel).aid;
    bool passed = !aid_selects(call_fs(call), active, prefix);
    bool any = false;
    struct application candidate;
    for (size_t index = 0; next_match(call->card, prefix, &index, &candidate);) {
        const bool is_active = bytes_equal(candidate.aid, active);
        if (next ? any : is_active)
            break;
        if (passed || !next) {
            *found = candidate;
            any = true;
        }
        passed = passed || is_active;
    }
    return any;
}

sw_t uicc_find_application(struct vusim_call *call, bytes_t prefix, enum occurrence occurrence,
                           struct application *found)
{
    if (occurrence < OCCURRENCE_NEXT)
        return (occurrence == OCCURRENCE_LAST ? find_last : find_first)(call->card, prefix, found)
                   ? SW_OK
                   : vusim_refuse(call, SW_FILE_NOT_FOUND,
                                  "no application's AID starts so; EF.DIR lists them");
    if (!call->card->session.had_application)
        return vusim_refuse(call, SW_FILE_NOT_FOUND,
                            "next and previous need an application to have been selected");
    if (!find_beside(call, prefix, occurrence == OCCURRENCE_NEXT, found))
        return vusim_refuse(call, SW_FILE_NOT_FOUND, "no further application's AID starts so");
    return SW_OK;
}

sw_t uicc_start_application(struct vusim_call *call, const struct application *application)
{
    struct session *session = &call->card->session;
    const struct file *adf = fs_file(call_fs(call), application->adf);
    if (adf && call_check_sharing(call, adf) != SW_OK)
        return SW_CONDITIONS_NOT_SATISFIED;
    /* TS 31.101 4.1. One session may take place on several channels. */
    for (size_t i = 0; application->applet == APPLET_USIM && i < session->channel_count; i++) {
        const struct channel *other = &session->channels[i];
        if (other != call->channel && other->open && other->applet == APPLET_USIM &&
            other->adf != application->adf)
            return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                                "another USIM is active on another channel");
    }
    session->had_application = true;
    return activation_start(call, application);
}

sw_t uicc_start_quietly(const struct vusim_call *call, struct channel *channel,
                        const struct application *application)
{
    uint8_t unheard[VUSIM_REPLY_MAX];
    struct writer out = WRITER_ON(unheard);
    struct vusim_call quiet = *call;
    quiet.channel = channel;
    quiet.out = &out;
    return activation_start(&quiet, application);
}

/* Such a list says no more than none does. */
static bool is_cards_order(const struct card *card, bytes_t list)
{
    struct application next;
    for (size_t index = 0; list.len > 0; index++)
        if (!registry_application(card, index, &next) || !bytes_equal(take_aid(&list), next.aid))
            return false;
    return true;
}

/* It writes only when some partial AID would get another answer, so a card that is used as a USIM
 * alone stays unchanged. SELECT has no status word for a memory problem (table 10.16), and goes on
 * without the note. */
void uicc_remember_application(struct vusim_call *call)
{
    struct fs *fs = call_fs(call);
    const bytes_t aid = registry_active(call->card, call->channel).aid;
    struct application last;
    if (find_last(call->card, bytes_slice(aid, 0, 1), &last) && bytes_equal(last.aid, aid))
        return;
    uint8_t buffer[RECENT_MAX];
    struct writer recent = WRITER_ON(buffer);
    put_byte(&recent, (uint8_t)aid.len);
    put_bytes(&recent, aid);
    for (bytes_t list = vault_get(fs, VAULT_RECENT); list.len > 0;) {
        const bytes_t older = take_aid(&list);
        if (!bytes_equal(older, aid) && older.len < recent.capacity - recent.len) {
            put_byte(&recent, (uint8_t)older.len);
            put_bytes(&recent, older);
        }
    }
    const bool alone = !fs->changed;
    const struct file *entry = fs_child(fs, FILE_VAULT, VAULT_RECENT);
    const sw_t sw = entry && is_cards_order(call->card, writer_bytes(&recent))
                        ? fs_delete(fs, entry->id)
                        : vault_set(fs, VAULT_RECENT, writer_bytes(&recent));
    if (sw == SW_OK && alone && call_checkpoint(call) != SW_OK)
        fs_rollback(fs);
}
