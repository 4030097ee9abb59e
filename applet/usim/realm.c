/* The NID in the realm of a NAI: 5gc.nid<NID>.mnc<MNC>.mcc<MCC>.3gppnetwork.org (TS 23.003 28.2).
 */
#include "applet/usim/suci.h"

enum {
    LABEL_NAME_LEN = 3
};

static bool is_label(const char *at, const char *name, size_t digits)
{
    for (size_t i = 0; i < LABEL_NAME_LEN; i++)
        if ((at[i] | 0x20) != name[i])
            return false;
    at += LABEL_NAME_LEN;
    return strspn(at, "0123456789abcdefABCDEF") == digits && strcspn(at, ".") == digits;
}

/* The first label that is `name`, in any case, and so many hex digits; NULL if there is none. */
static const char *find_label(const char *realm, const char *name, size_t digits)
{
    while (realm && !is_label(realm, name, digits)) {
        realm = strchr(realm, '.');
        realm = realm ? realm + 1 : NULL;
    }
    return realm;
}

void realm_nid(const char *realm, char nid[NID_DIGITS + 1])
{
    const char *label = find_label(realm, "nid", NID_DIGITS);
    memset(nid, 0, NID_DIGITS + 1);
    for (size_t i = 0; label && i < NID_DIGITS; i++)
        nid[i] = (char)(label[LABEL_NAME_LEN + i] | 0x20);
}

/* TS 31.102 7.5.2.1 asks for the NID whatever the realm is, so one of another form starts with it.
 */
bool supi_add_nid(struct supi *supi, const char *nid)
{
    char present[NID_DIGITS + 1];
    realm_nid(supi->realm, present);
    if (supi->type == SUPI_IMSI || !nid[0] || strcmp(present, nid) == 0)
        return true;
    const char *other = find_label(supi->realm, "nid", NID_DIGITS);
    const char *place = other ? other : find_label(supi->realm, "mnc", 3);
    place = place ? place : supi->realm;

    char realm[NAI_MAX + 1] = "";
    struct writer w = writer_on(realm, NAI_MAX);
    put_bytes(&w, bytes_at(supi->realm, (size_t)(place - supi->realm)));
    put_text(&w, "nid");
    put_text(&w, nid);
    put_text(&w, other ? "" : ".");
    put_text(&w, other ? other + LABEL_NAME_LEN + NID_DIGITS : place);
    if (!w.overflow)
        memcpy(supi->realm, realm, sizeof realm);
    return !w.overflow;
}
