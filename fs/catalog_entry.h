/* What the catalog knows of one standard file. */
#ifndef FS_CATALOG_ENTRY_H
#define FS_CATALOG_ENTRY_H

#include "fs/fields/field.h"
#include "fs/file.h"

/* Parents come first. A name that several DFs have means the file in the earliest of them. */
enum directory {
    DIR_NONE, /* above the MF */
    DIR_MF,
    DIR_USIM,
    DIR_ISIM,
    DIR_TELECOM,
    DIR_CD,
    DIR_PHONEBOOK,
    DIR_MULTIMEDIA,
    DIR_MMSS,
    DIR_MCS,
    DIR_V2X,
    DIR_GRAPHICS,
    DIR_LOCAL_PHONEBOOK,
    DIR_GSM_ACCESS,
    DIR_MEXE,
    DIR_WLAN,
    DIR_HNB,
    DIR_SOLSA,
    DIR_BCAST,
    DIR_PROSE,
    DIR_ACDC,
    DIR_TV,
    DIR_5GS,
    DIR_SAIP,
    DIR_SNPN,
    DIR_5G_PROSE,
    DIR_GSM,
    DIR_COUNT,
};

/* The files that code refers to. */
enum fid {
    FID_DIR = 0x2F00, /* MF */
    FID_MF_ARR = 0x2F06,
    FID_ICCID = 0x2FE2,
    FID_ADF_ARR = 0x6F06, /* ADF.USIM */
    FID_IMSI = 0x6F07,
    FID_UST = 0x6F38,
    FID_ACC = 0x6F78,
    FID_AD = 0x6FAD,
    FID_PBR = 0x4F30, /* DF.PHONEBOOK */
    FID_DF_5GS = 0x5FC0,
    FID_DF_SAIP = 0x5FD0,
    FID_DF_SNPN = 0x5FE0,
    FID_5GS3GPPLOCI = 0x4F01, /* DF.5GS */
    FID_5GS3GPPNSC = 0x4F03,
    FID_5GSN3GPPNSC = 0x4F04,
    FID_5GAUTHKEYS = 0x4F05,
    FID_5GNSWO_CONF = 0x4F11,
    FID_SUCI_CALC_INFO = 0x4F07,
    FID_SUPI_NAI = 0x4F09,
    FID_ROUTING_INDICATOR = 0x4F0A,
    FID_SAIP_SUCI_CALC_INFO = 0x4F01, /* DF.SAIP */
    FID_NID = 0x4F02,                 /* DF.SNPN */
    FID_IMPI = 0x6F02,                /* ADF.ISIM */
    FID_DOMAIN = 0x6F03,
    FID_IMPU = 0x6F04,
};

/* Who may read / who may update; ADM may also update, deactivate, activate and delete. The values
 * are the record numbers in a new card's EF.ARR. */
enum access {
    ACCESS_DF = 1, /* ADM creates and deletes */
    ACCESS_ALW_NEVER,
    ACCESS_ALW_ADM,
    ACCESS_ALW_PIN,
    ACCESS_PIN_ADM,
    ACCESS_PIN_PIN,
    ACCESS_PIN_PIN2,
    ACCESS_ADM_ADM,
    ACCESS_COUNTER, /* PIN/PIN2, and INCREASE under PIN */
    ACCESS_LAST_IN_ARR = ACCESS_COUNTER,
    /* For fixed and barred dialling on a GSM SIM (TS 51.011 10.3.2, 10.3.17, 10.5.1, 10.5.13).
     * These stand in the FCP. */
    ACCESS_GSM_IMSI, /* PIN/ADM, and PIN activates */
    ACCESS_GSM_LOCI, /* PIN/PIN, and PIN activates */
    ACCESS_GSM_ADN,  /* PIN/PIN, and PIN2 deactivates and activates */
    ACCESS_GSM_BDN,  /* PIN/PIN2, and PIN2 deactivates and activates */
    ACCESS_LAST = ACCESS_GSM_BDN,
};

/* When a card has the file. All zero: only when it is asked for. */
struct presence {
    uint8_t services[4]; /* of EF.UST, up to the first 0 */
    bool any;            /* one of the services is enough; otherwise it takes all */
    bool optional;       /* the services bring the file, but a card may do without it */
    bool always;         /* a new card has it, whatever its services */
};

struct catalog_entry {
    enum directory parent;
    const char *name; /* as pySim has it: "EF.IMSI", "DF.5GS", "ADF.USIM" */
    uint16_t fid;
    uint8_t sfi;
    enum file_type type;
    uint16_t size;       /* on a new card: of a record, or of the whole of any other EF */
    uint8_t records;     /* of a record file */
    uint16_t least_size; /* what the specification demands of `size`; see catalog_least_size() */
    enum access access;
    struct presence presence;
    const char *initial; /* hex that starts the file or each record; its last byte fills the rest */
    bool secret;         /* may hold keys */
    struct {
        uint8_t service, least_size;
    } longer; /* with this service, the specification demands more */
    struct {
        enum directory parent;
        uint16_t fid;
    } counterpart;                 /* the file that it is linked to, on a card that has both */
    uint8_t pbr_type, pbr_kind;    /* of a phone book's file: its two tags in EF.PBR */
    enum directory self;           /* of a DF */
    const char *aid;               /* hex, of an ADF; the first 7 bytes identify the application */
    const struct ef_field *coding; /* NULL where another specification has it */
};

#endif
