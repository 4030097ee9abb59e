/* EF.PBR, which names the files of a phone book (TS 31.102 4.4.2.1). */
#ifndef FS_PHONEBOOK_H
#define FS_PHONEBOOK_H

#include "base/bytes.h"

/* How a file's records belong to the entries (table 4.1). */
enum pbr_type {
    PBR_BY_NUMBER = 0xA8,  /* type 1: a record for each entry */
    PBR_BY_INDEX = 0xA9,   /* type 2: through EF.IAP */
    PBR_BY_POINTER = 0xAA, /* type 3: through a field of another file */
};

/* Table 4.2 */
enum pbr_kind {
    PBR_ADN = 0xC0,
    PBR_IAP,
    PBR_EXT1,
    PBR_SNE,
    PBR_ANR,
    PBR_PBC,
    PBR_GRP,
    PBR_AAS,
    PBR_GAS,
    PBR_UID,
    PBR_EMAIL,
    PBR_CCP1,
    PBR_PURI,
};

/* A walk over one record: set `rest` to it, and the others to zero. */
struct pbr_walk {
    bytes_t rest, group;
    uint32_t type, kind; /* of the file found last; they may be values that have no name here */
    uint16_t fid;
    uint8_t sfi; /* 0: none */
};

/* False at the end, or where the record is malformed. */
bool pbr_next(struct pbr_walk *walk);

#endif
