#include "sim/cards/subscription.h"

#include "applet/usim/sqn.h"
#include "fs/coding.h"

bytes_t known_content(const struct card_data *card, enum directory parent, uint16_t fid)
{
    const struct file *file = catalog_file(&card->fs, parent, fid);
    if (!file || !file_is_active(file) || gaps_is_unread(&card->gaps, file->id))
        return NO_BYTES;
    return file_has_records(file) ? file_record(file, 1) : file->content;
}

bool sqn_after(uint64_t sqn_ms, uint8_t ind_bits, uint64_t *next)
{
    *next = ((sqn_ms >> ind_bits) + 1) << ind_bits;
    return *next <= AKA_SQN_MAX;
}

bool card_next_sqn(const struct card_data *card, uint64_t *next)
{
    struct sqn_state state;
    if (!sqn_read(&card->fs, &state))
        return sqn_after(0, SQN_USUAL_CONFIG.ind_bits, next);
    *next = card->gaps.network_sqn;
    return sqn_judge(&state, *next) == SQN_FRESH ||
           sqn_after(state.highest, state.config.ind_bits, next);
}

bool card_schemes(const struct card_data *card, struct calc_info *info)
{
    const bytes_t ust = known_content(card, DIR_USIM, FID_UST);
    info->scheme_count = info->key_count = 0;
    if (card->gaps.home_keys || ust.len == 0)
        return false;
    if (!ef_ust_has(ust, SERVICE_IDENTIFIER_PRIVACY))
        return true;
    const struct file *file = ef_ust_has(ust, SERVICE_SUCI_BY_USIM)
                                  ? catalog_file(&card->fs, DIR_SAIP, FID_SAIP_SUCI_CALC_INFO)
                                  : catalog_file(&card->fs, DIR_5GS, FID_SUCI_CALC_INFO);
    if (file ? gaps_is_unread(&card->gaps, file->id) : card->gaps.absent_files)
        return false;
    return !calc_info_parse(file_active_content(file), info);
}

struct scheme_choice choose_without_profile_b(const struct calc_info *info)
{
    struct calc_info rest = *info;
    rest.scheme_count = 0;
    for (size_t i = 0; i < info->scheme_count; i++)
        if (info->schemes[i].scheme != SCHEME_PROFILE_B)
            rest.schemes[rest.scheme_count++] = info->schemes[i];
    return calc_info_choose(&rest);
}
