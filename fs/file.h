/* One version of one file. A change makes a new version, so cards can share the rest. */
#ifndef FS_FILE_H
#define FS_FILE_H

#include "base/bytes.h"

/* A file's number within its card. Numbers are kept in card stores. */
typedef uint16_t file_id;

enum {
    FILE_MF = 0,
    FILE_VAULT = 1, /* a second root, for keys and PINs, that no SELECT can reach */
    FILE_NONE = 0xFFFF,

    FILES_MAX = 2048,
    FILE_DEPTH_MAX = 8,
    FILE_SIZE_MAX = 0xFFFF,
    FCP_MAX = 256,
    AID_MAX = 16,

    FID_MF = 0x3F00,
    FID_CURRENT_ADF = 0x7FFF,
    FID_NONE = 0xFFFF, /* an ADF may have none */
};

enum file_type {
    FILE_DF, /* with an AID, an ADF */
    FILE_TRANSPARENT,
    FILE_LINEAR,
    FILE_CYCLIC,  /* the contents hold the newest record first */
    FILE_BER_TLV, /* the contents hold its objects, then FF up to its capacity */
};

/* TS 102 221 11.1.1.4.9 */
enum life_cycle {
    LIFE_DEACTIVATED = 0x04,
    LIFE_ACTIVATED = 0x05,
    LIFE_TERMINATED = 0x0C,
};

/* The FCP is the truth; the fields above it are parsed from it. */
struct file {
    file_id id;
    file_id parent; /* FILE_NONE for the two roots; FILE_MF for an ADF */
    uint16_t fid;
    uint8_t sfi; /* 0: none */
    uint8_t record_len;
    enum file_type type;
    uint8_t life_cycle;
    uint8_t rule_tag;                 /* 8B, 8C or AB; 0: no rule, so nothing is allowed */
    bool exclusive : 1;               /* not shareable (TS 102 221 8.8) */
    bool usable_when_deactivated : 1; /* for reading and updating (11.1.14.1) */
    bool deleted : 1;                 /* seen only through fs_next_own() and fs_next_change() */
    bool uncommitted : 1;
    bytes_t rule;
    bytes_t aid;
    bytes_t fcp; /* the whole 62 object */
    bytes_t content;
    struct file *previous; /* the version that a rollback brings back */
};

static inline bool file_has_records(const struct file *file)
{
    return file->type == FILE_LINEAR || file->type == FILE_CYCLIC;
}

static inline size_t file_record_count(const struct file *file)
{
    return file_has_records(file) ? file->content.len / file->record_len : 0;
}

/* Records count from 1. Empty if there is no such record. */
static inline bytes_t file_record(const struct file *file, size_t number)
{
    if (number == 0)
        return NO_BYTES;
    return bytes_slice(file->content, (number - 1) * file->record_len, file->record_len);
}

/* 0C to 0F */
static inline bool file_is_terminated(const struct file *file)
{
    return (file->life_cycle & 0xFC) == LIFE_TERMINATED;
}

/* Neither deactivated (04, 06) nor terminated. */
static inline bool file_is_active(const struct file *file)
{
    return (file->life_cycle & 0xFD) != LIFE_DEACTIVATED && !file_is_terminated(file);
}

/* The contents of a file that exists and is active, else none. */
static inline bytes_t file_active_content(const struct file *file)
{
    return file && file_is_active(file) ? file->content : NO_BYTES;
}

#endif
