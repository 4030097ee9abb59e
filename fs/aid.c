#include "fs/aid.h"

enum {
    AT_RANGE = 6
};

static const uint8_t with_imsi[] = {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, USIM_WITH_IMSI};
static const uint8_t without_imsi[] = {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, USIM_WITHOUT_IMSI};

bytes_t aid_in_range(bytes_t aid, enum usim_range range, uint8_t buffer[AID_MAX])
{
    aid = bytes_slice(aid, 0, AID_MAX);
    bytes_copy(buffer, aid);
    buffer[AT_RANGE] = (uint8_t)range;
    return bytes_at(buffer, aid.len);
}

bool aid_selects(const struct fs *fs, bytes_t aid, bytes_t name)
{
    uint8_t buffer[AID_MAX];
    return bytes_start_with(aid, name) ||
           (bytes_start_with(aid, BYTES_OF(without_imsi)) &&
            bytes_start_with(aid_in_range(aid, USIM_WITH_IMSI, buffer), name) &&
            !fs_adf(fs, BYTES_OF(with_imsi)));
}
