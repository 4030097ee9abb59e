/* Where each logical channel stands in the file tree, as far as the wire tells (TS 102 221 8.4). */
#ifndef SIM_CODEC_TRACE_PLACE_H
#define SIM_CODEC_TRACE_PLACE_H

#include "apdu/apdu.h"
#include "fs/catalog.h"

enum {
    PLACE_CHANNELS = 20,
    PLACE_FACTS_MAX = 128,
};

/* A file as the wire named it. */
struct named_file {
    const struct catalog_entry *entry; /* NULL unless it is a standard file */
    uint16_t fid;                      /* FID_NONE if unknown */
};

#define NO_NAMED_FILE ((struct named_file){NULL, FID_NONE})

struct place {
    struct named_file dfs[FILE_DEPTH_MAX]; /* from below the MF down to the current DF */
    size_t depth;
    bool has_ef;
    struct named_file ef;
    struct named_file application;
};

/* What an FCP has told that the catalog cannot: an EF's SFI on this card, or an ADF's FID. */
struct fact {
    const struct catalog_entry *directory;
    struct named_file file;
    uint8_t sfi;
};

struct places {
    struct place channels[PLACE_CHANNELS];
    struct fact facts[PLACE_FACTS_MAX];
    size_t fact_count;
};

/* The channels return to the MF; the facts stay. */
void places_reset(struct places *places);

/* Moves `place` as a successful command would, and returns the file that it names, if any.
 * `response` is its data, or empty while that is unknown. */
struct named_file place_move(const struct places *places, struct place *place, const apdu_t *apdu,
                             bytes_t response);
/* Takes note of a successful command that has left its channel at `place`. */
void places_settle(struct places *places, const struct place *place, const apdu_t *apdu,
                   bytes_t response);

/* The SFI by which a command names its file, or 0. */
uint8_t apdu_sfi(const apdu_t *apdu);

#endif
