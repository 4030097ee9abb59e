#include "fs/phonebook.h"

#include "apdu/tlv.h"

bool pbr_next(struct pbr_walk *walk)
{
    for (struct tlv tlv;;) {
        if (tlv_next(&walk->group, &tlv) != TLV_FOUND) {
            if (tlv_next(&walk->rest, &tlv) != TLV_FOUND)
                return false;
            walk->type = tlv.tag;
            walk->group = tlv.value;
        } else if (tlv.value.len == 2 || tlv.value.len == 3) {
            walk->kind = tlv.tag;
            walk->fid = (uint16_t)bytes_number(bytes_slice(tlv.value, 0, 2));
            walk->sfi = (uint8_t)bytes_number(bytes_from(tlv.value, 2));
            return true;
        }
    }
}
