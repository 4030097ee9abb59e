#include "applet/runtime/registry.h"

#include "fs/catalog.h"
#include "fs/vault.h"

static const struct vusim_applet *const built_in[APPLET_BUILT_IN_COUNT] = {
    [APPLET_UICC] = &uicc_applet,     [APPLET_USIM] = &usim_applet, [APPLET_ISIM] = &isim_applet,
    [APPLET_KASUMI] = &kasumi_applet, [APPLET_ARAM] = &aram_applet,
};

size_t registry_count(const struct card *card)
{
    return APPLET_BUILT_IN_COUNT + card->host->applet_count;
}

const struct vusim_applet *registry_applet(const struct card *card, size_t index)
{
    return index < APPLET_BUILT_IN_COUNT ? built_in[index]
                                         : card->host->applets[index - APPLET_BUILT_IN_COUNT];
}

const char *registry_problem(const struct card *card, size_t index)
{
    const struct vusim_applet *applet = registry_applet(card, index);
    if (applet->abi != VUSIM_APPLET_ABI)
        return "it was written for another version of the applet interface";
    if (!applet->aid.data || applet->aid.len < 5 || applet->aid.len > AID_MAX)
        return "its AID is not 5 to 16 bytes";
    if (applet->persistent_size > VUSIM_APPLET_MEMORY_MAX ||
        applet->reset_size > VUSIM_APPLET_MEMORY_MAX ||
        applet->deselect_size > VUSIM_APPLET_MEMORY_MAX)
        return "it asks for more than 16384 bytes of one kind of memory";
    bool taken = catalog_by_aid(applet->aid) != NULL;
    for (size_t other = 0; other < index; other++)
        taken = taken || (other != APPLET_ARAM &&
                          bytes_equal(registry_applet(card, other)->aid, applet->aid));
    return taken ? "another applet has its AID" : NULL;
}

struct application registry_application_of(const struct card *card, const struct file *adf)
{
    struct application application = {adf->aid, APPLET_UICC, adf->id};
    const struct catalog_entry *known = catalog_by_aid(adf->aid);
    if (known)
        application.applet = known->self == DIR_USIM ? APPLET_USIM : APPLET_ISIM;
    for (size_t i = APPLET_BUILT_IN_COUNT; i < registry_count(card); i++)
        if (bytes_equal(registry_applet(card, i)->aid, adf->aid))
            application.applet = (uint8_t)i;
    return application;
}

/* Not every card has an ARA-M, and the host may bring one of its own. */
static bool has_own_aram(const struct card *card)
{
    for (size_t i = APPLET_BUILT_IN_COUNT; i < registry_count(card); i++)
        if (bytes_equal(registry_applet(card, i)->aid, aram_applet.aid))
            return false;
    return vault_get(&card->fs, VAULT_ARAM).len > 0;
}

bool registry_application(const struct card *card, size_t index, struct application *application)
{
    for (const struct file *adf = NULL; (adf = fs_next_child(&card->fs, FILE_MF, adf));) {
        if (adf->aid.len > 0 && index-- == 0) {
            *application = registry_application_of(card, adf);
            return true;
        }
    }
    /* The applets before KASUMI's are nothing without an ADF. */
    for (size_t applet = APPLET_KASUMI; applet < registry_count(card); applet++) {
        if (applet == APPLET_ARAM && !has_own_aram(card))
            continue;
        *application =
            (struct application){registry_applet(card, applet)->aid, (uint8_t)applet, FILE_NONE};
        const struct file *adf = fs_adf(&card->fs, application->aid);
        if (!(adf && bytes_equal(adf->aid, application->aid)) && index-- == 0)
            return true;
    }
    return false;
}

struct application registry_active(const struct card *card, const struct channel *channel)
{
    const struct file *adf = fs_file(&card->fs, channel->adf);
    const bytes_t aid = adf ? adf->aid : registry_applet(card, channel->applet)->aid;
    return (struct application){aid, channel->applet, channel->adf};
}
