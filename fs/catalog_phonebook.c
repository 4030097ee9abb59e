/* The catalog's rows for the two phone books (TS 31.102 4.4.2). */
#include "fs/catalog_rows.h"

/* Type 1 files: EF.ADN is 4F3A, with SFI 1 (TS 31.102 4.4.2.1). */
#define PHONEBOOK_LAYOUT "A805C0034F3A01FF"

// clang-format off
/* The card's, below DF.TELECOM */
static const struct catalog_entry in_phonebook[] = {
    {DIR_PHONEBOOK, "EF.PSC",  0x4F22, 0,    BINARY(4, 4),       ACCESS_PIN_PIN, ON_REQUEST, "00", CODED(number_4)},
    {DIR_PHONEBOOK, "EF.CC",   0x4F23, 0,    BINARY(2, 2),       ACCESS_PIN_PIN, ON_REQUEST, "00", CODED(number_2)},
    {DIR_PHONEBOOK, "EF.PUID", 0x4F24, 0,    BINARY(2, 2),       ACCESS_PIN_PIN, ON_REQUEST, "00", CODED(number_2)},
    {DIR_PHONEBOOK, "EF.PBR",  0x4F30, 0,    LINEAR(16, 1, 1),   ACCESS_PIN_ADM, ALWAYS, PHONEBOOK_LAYOUT, CODED(pbr)},
    {DIR_PHONEBOOK, "EF.ADN",  0x4F3A, 0x01, LINEAR(28, 10, 14), ACCESS_PIN_PIN, ALWAYS, CODED(dialling)},
};
const struct catalog_table catalog_phonebook = TABLE(in_phonebook);

/* The USIM's own */
static const struct catalog_entry in_local_phonebook[] = {
    {DIR_LOCAL_PHONEBOOK, "EF.PSC",  0x4F22, 0,    BINARY(4, 4),       ACCESS_PIN_PIN, ON_REQUEST, "00", CODED(number_4)},
    {DIR_LOCAL_PHONEBOOK, "EF.CC",   0x4F23, 0,    BINARY(2, 2),       ACCESS_PIN_PIN, ON_REQUEST, "00", CODED(number_2)},
    {DIR_LOCAL_PHONEBOOK, "EF.PUID", 0x4F24, 0,    BINARY(2, 2),       ACCESS_PIN_PIN, ON_REQUEST, "00", CODED(number_2)},
    {DIR_LOCAL_PHONEBOOK, "EF.PBR",  0x4F30, 0,    LINEAR(16, 1, 1),   ACCESS_PIN_ADM, WITH(1), PHONEBOOK_LAYOUT, CODED(pbr)},
    {DIR_LOCAL_PHONEBOOK, "EF.ADN",  0x4F3A, 0x01, LINEAR(28, 10, 14), ACCESS_PIN_PIN, OPTIONAL_WITH(1), CODED(dialling)},
};
const struct catalog_table catalog_local_phonebook = TABLE(in_local_phonebook);
// clang-format on
