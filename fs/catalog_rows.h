/* The catalog's tables, one for the EFs of each DF, and the shorthand in which they are written.
 * A table is in the order of its FIDs. */
#ifndef FS_CATALOG_ROWS_H
#define FS_CATALOG_ROWS_H

#include "fs/catalog_entry.h"
#include "fs/fields/codings.h"

struct catalog_table {
    const struct catalog_entry *rows;
    size_t count;
};

extern const struct catalog_table catalog_mf, catalog_usim, catalog_isim, catalog_telecom,
    catalog_cd, catalog_phonebook, catalog_multimedia, catalog_mcs, catalog_v2x, catalog_graphics,
    catalog_local_phonebook, catalog_gsm_access, catalog_mexe, catalog_wlan, catalog_hnb,
    catalog_solsa, catalog_prose, catalog_acdc, catalog_tv, catalog_5gs, catalog_saip, catalog_snpn,
    catalog_5g_prose, catalog_gsm;

// clang-format off
#define TABLE(rows) {rows, COUNT_OF(rows)}

/* `size` is a new card's; `least` is the specification's, or 0 where that is not known. */
#define BINARY(size, least) FILE_TRANSPARENT, size, 0, least
#define LINEAR(size, records, least) FILE_LINEAR, size, records, least
#define CYCLIC(size, records, least) FILE_CYCLIC, size, records, least
#define BER_TLV(size) FILE_BER_TLV, size, 0, 0

#define ON_REQUEST {.always = false}
#define ALWAYS {.always = true}
#define WITH(...) {{__VA_ARGS__}}
#define WITH_ANY(...) {{__VA_ARGS__}, .any = true}
#define OPTIONAL_WITH(...) {{__VA_ARGS__}, .optional = true}
#define ALWAYS_FOR(...) {{__VA_ARGS__}, .any = true, .always = true}

#define CODED(name) .coding = (&coding_##name)
#define SECRET .secret = true
#define LINKED(parent, fid) .counterpart = {parent, fid}
#define LONGER_WITH(service, least) .longer = {service, least}
// clang-format on

#define NO_PLMNS "FFFFFF0000FFFFFF0000FFFFFF0000FFFFFF0000FFFFFF0000FFFFFF0000FFFFFF0000FFFFFF0000"
#define NO_LOCATION "FFFFFFFFFFFFFF0000FF01"
#define NO_PS_LOCATION "FFFFFFFFFFFFFFFFFFFF0000FF01"
#define NO_KC "FFFFFFFFFFFFFFFF07"
#define NO_GROUPS "000000000000FC"

#endif
