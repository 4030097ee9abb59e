/* The store's format: its tables, and how files are packed into their rows. */
#ifndef SIM_CARDS_STORE_ROW_H
#define SIM_CARDS_STORE_ROW_H

#include "base/writer.h"
#include "fs/fs.h"

enum {
    STORE_APPLICATION_ID = 0x7675736D, /* "vusm" */
    FORMAT_FIRST = 1,
    FORMAT_WITH_REMOVED = 2, /* the same tables; a store takes it when a card is first removed */
    FORMAT_LATEST = FORMAT_WITH_REMOVED,
    IMAGE_NONE = 0,
    STORE_CARDS_MAX = 1000000000,
    ROW_CHECKSUM_LEN = 8,
};

/* A store is recognised by this very text. */
#define SCHEMA_STORE "CREATE TABLE store(cards INTEGER NOT NULL, checksum BLOB NOT NULL)"
#define SCHEMA_IMAGES                                                                              \
    "CREATE TABLE images(id INTEGER PRIMARY KEY, checksum BLOB NOT NULL, files BLOB NOT NULL)"
#define SCHEMA_CARDS                                                                               \
    "CREATE TABLE cards(id INTEGER PRIMARY KEY, checksum BLOB NOT NULL, files BLOB NOT NULL, "     \
    "image INTEGER NOT NULL, imsi TEXT)"
#define SCHEMA_INDEX "CREATE INDEX cards_by_imsi ON cards(imsi)"

#define SQL_ADD_IMAGE "INSERT INTO images VALUES (?1, ?2, ?3)"
#define SQL_ADD_CARD "INSERT INTO cards VALUES (?1, ?2, ?3, ?4, ?5)"

/* A removed card's row has IMAGE_NONE, no files, and this for an IMSI. */
#define IMSI_REMOVED "removed"

/* What a checksum covers. A column that the table lacks is zero or empty. */
struct row {
    int64_t id; /* in the table `store`, the number of cards */
    int64_t image;
    bytes_t imsi;
    bytes_t files;
};

bool row_checksum(const struct row *row, uint8_t checksum[ROW_CHECKSUM_LEN]);

enum row_part {
    PART_OWN, /* what differs from the card's image */
    PART_ALL,
    PART_SECRET,
    PART_PUBLIC,
};

/* Fills `files`, for row_free_files(). False if memory ran out. */
bool row_pack_files(const struct fs *fs, enum row_part part, struct writer *files);
void row_free_files(struct writer *files);
/* Lays packed files over `fs`. Returns what is wrong with them, or NULL. */
const char *row_unpack_files(bytes_t files, struct fs *fs);

#endif
