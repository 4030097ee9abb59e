/* Each format is tried as import_open() is: false on an error, and `*stream` stays NULL, with
 * nothing taken from the text, if the file is in another. */
#ifndef SIM_CARDS_IMPORT_FORMATS_H
#define SIM_CARDS_IMPORT_FORMATS_H

#include "sim/cards/stream.h"
#include "sim/support/text/text.h"

struct import {
    struct text *text;
    const struct card_request *request;
    bytes_t head;         /* the first lines, until something is taken from the text */
    bool is_whole;        /* they are all that it has */
    bool has_profile_key; /* one of them starts with a key of our own profiles */
};

typedef bool format_opener(const struct import *import, struct card_stream **stream,
                           struct vusim_error *err);

format_opener open_pysim_export;
format_opener open_srsue_conf;
format_opener open_ue_yaml;
format_opener open_oai_ue;
format_opener open_oai_sql;
format_opener open_sd_core;
format_opener open_documents;
format_opener open_list;

/* Whether the first lines hold `word` anywhere. */
static inline bool head_has(const struct import *import, const char *word)
{
    return import->head.len > 0 && memmem(import->head.data, import->head.len, word, strlen(word));
}

/* Whether one of them starts with `start`, in any case. */
bool head_has_line(const struct import *import, const char *start);

/* Whether one of `keys`, set apart by spaces, stands before a colon outside a # comment, in any
 * case and with or without quotes. */
bool head_has_key(const struct import *import, const char *keys);

bool is_profile_key(const char *key);

#endif
