/* Commands, answers and files in words. All that these write is printable, has \n between its
 * lines but not after the last, and repeats no PIN or key. */
#ifndef SIM_CODEC_TRACE_DESCRIBE_H
#define SIM_CODEC_TRACE_DESCRIBE_H

#include "apdu/apdu.h"
#include "base/writer.h"
#include "sim/codec/trace/place.h"

enum {
    DESCRIPTION_MAX = 16 * 1024 /* room for any usual file; more is cut */
};

/* A whole command, once its 61xx and 6Cxx are played out. Its bytes last until the next step. */
struct traced_command {
    apdu_t apdu;
    sw_t sw;
    bytes_t data;
    /* What it selected, read or wrote, or by `sw` failed to; NULL if unknown. */
    const struct catalog_entry *file;
};

/* One line. `file` is the one that the command names. */
void describe_command(struct writer *w, const apdu_t *apdu, struct named_file file);
/* The status word, with any count that it holds. */
void describe_status(struct writer *w, sw_t sw);
/* The status word, and what the command returned or wrote. */
void describe_response(struct writer *w, const struct traced_command *command);

/* A transparent EF from its start, or one record. False, with nothing written, if the file has no
 * known coding or the bytes do not follow it. `file` may be NULL. */
bool describe_content(struct writer *w, const struct catalog_entry *file, bytes_t content);
/* The same for a whole EF, with `record_len` 0 unless it has records. */
bool describe_file(struct writer *w, const struct catalog_entry *file, bytes_t content,
                   size_t record_len);

/* "linear fixed, 2 records of 38 bytes" */
void describe_structure(struct writer *w, const struct file *file, size_t size);
/* "activated", "deactivated" and so on. */
const char *life_cycle_name(uint8_t life_cycle);
/* False, with nothing written, if it is no FCP. */
bool describe_fcp(struct writer *w, bytes_t fcp);

enum rule_subject {
    RULE_OF_EF,
    RULE_OF_DF,
    RULE_OF_EITHER, /* a record of EF.ARR by itself */
};

/* An expanded or a compact access rule: "read: PIN1; update, deactivate: ADM1". False if it is
 * malformed, with what came before that written. */
bool describe_rule(struct writer *w, bytes_t rule, enum rule_subject subject);
bool describe_compact_rule(struct writer *w, bytes_t rule, enum rule_subject subject);

/* "PIN1", "ADM1", "key 42" */
void describe_key(struct writer *w, uint8_t reference);
/* Each is NULL if unknown. */
const char *instruction_name(uint8_t ins);
const char *usim_service_name(unsigned service);
const char *isim_service_name(unsigned service);

/* Puts `separator` unless the list that began at `start` is still empty. */
static inline void put_separator(struct writer *w, size_t start, const char *separator)
{
    if (w->len > start)
        put_text(w, separator);
}

/* "1 byte", "2 bytes" */
void put_count(struct writer *w, size_t count, const char *noun);
/* As writer_text(); what was cut short ends in "...", and never within a character. */
const char *description_text(struct writer *w);

#endif
