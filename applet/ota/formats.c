#include "applet/ota/formats.h"

enum {
    FIRST_BLOCK = 0x80 /* P2 of RETRIEVE DATA */
};

bool remote_takes_le(const uint8_t header[APDU_HEADER_LEN])
{
    const uint8_t ins = header[1];
    return ins == INS_READ_BINARY || ins == INS_READ_RECORD || ins == INS_GET_RESPONSE ||
           (ins == INS_RETRIEVE_DATA && !(header[3] & FIRST_BLOCK));
}

bool refresh_takes_reset(const struct catalog_entry *row)
{
    return row &&
           (row == catalog_by_fid(DIR_USIM, FID_IMSI) || row == catalog_by_fid(DIR_GSM, FID_IMSI) ||
            row == catalog_by_fid(DIR_5GS, FID_SUPI_NAI));
}
