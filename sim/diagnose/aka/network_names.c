#include "sim/diagnose/aka/network_names.h"

#include <stdio.h>

#include "base/secret.h"

enum mnc_form {
    MNC_PADDED,
    MNC_UNPADDED,
    MNC_PADDED_BEHIND,
    MNC_WITH_FILLER,
    MNC_FORM_COUNT,
};

static const struct frame {
    const char *start, *middle, *end;
    bool mcc_first;
} frames[] = {
    {"5G:mnc", ".mcc", ".3gppnetwork.org"},       {"mnc", ".mcc", ".3gppnetwork.org"},
    {"5g:mnc", ".mcc", ".3gppnetwork.org"},       {"5G:MNC", ".MCC", ".3gppnetwork.org"},
    {"5G:5gc.mnc", ".mcc", ".3gppnetwork.org"},   {"5G: mnc", ".mcc", ".3gppnetwork.org"},
    {"5G:mnc", ".mcc", ".3gppnetworks.org"},      {"5G:mnc", ".mcc", ""},
    {"5G:mcc", ".mnc", ".3gppnetwork.org", true}, {"5G:mnc", ".mcc", ".3gppnetwork.org", true},
};

bool network_spelling(const struct networks *networks, size_t index, char name[SPELLING_SIZE])
{
    const size_t per_network = MNC_FORM_COUNT * COUNT_OF(frames);
    const size_t which = index / per_network + !networks->serving.mcc[0];
    const struct plmn *plmn = which == 0 ? &networks->serving : &networks->home;
    if (which > 1 || !plmn->mcc[0])
        return false;
    const enum mnc_form form = (enum mnc_form)(index % MNC_FORM_COUNT);
    const struct frame *frame = &frames[index % per_network / MNC_FORM_COUNT];
    char mnc[8];
    if (plmn->mnc[2]) /* three digits can only be cut to two */
        snprintf(mnc, sizeof mnc, form == MNC_PADDED_BEHIND ? "0%.2s" : "%.3s",
                 plmn->mnc + (form == MNC_UNPADDED && plmn->mnc[0] == '0'));
    else
        snprintf(mnc, sizeof mnc, "%s%.2s%s", form == MNC_PADDED ? "0" : "", plmn->mnc,
                 form == MNC_PADDED_BEHIND ? "0"
                 : form == MNC_WITH_FILLER ? "f"
                                           : "");
    snprintf(name, SPELLING_SIZE, "%s%.3s%s%.3s%s", frame->start,
             frame->mcc_first ? plmn->mcc : mnc, frame->middle, frame->mcc_first ? mnc : plmn->mcc,
             frame->end);
    return true;
}

size_t network_name_behind(const struct networks *networks, const struct aka_keys *keys,
                           const uint8_t rand[AKA_RAND_LEN], bytes_t value, bool hashed,
                           char name[SPELLING_SIZE])
{
    for (size_t index = 0; network_spelling(networks, index, name); index++) {
        uint8_t res_star[KDF5G_RES_STAR_LEN], hash[KDF5G_RES_STAR_LEN];
        if (kdf5g_res_star(keys, name, rand, res_star) &&
            (!hashed || kdf5g_hres_star(rand, res_star, hash)) &&
            secret_equal(value, bytes_at(hashed ? hash : res_star, sizeof hash)))
            return index;
    }
    return SIZE_MAX;
}
