/* The file templates: which file each member of a template element is, and what the package need
 * not say about it. */
#ifndef SIM_CARDS_SAIP_TEMPLATES_H
#define SIM_CARDS_SAIP_TEMPLATES_H

#include "base/writer.h"
#include "sim/cards/saip/template_rows.h"

/* What a file is where its Fcp is silent. */
struct file_defaults {
    const char *name; /* for messages; NULL outside templates */
    enum file_type type;
    uint16_t fid;
    uint8_t sfi;
    uint8_t record_len;
    size_t size, records;
    bool grows;    /* the size is no template's, so what is written to the file counts for more */
    size_t extent; /* of what is written */
    uint8_t rule;
    const char *aid; /* hex */
    uint8_t pattern[PATTERN_MAX];
    size_t pattern_len;
    enum pattern_kind pattern_kind;
};

/* NULL if there is none. */
const struct file_template *template_by_tag(uint32_t tag);
/* The template whose first member is this DF. */
const struct file_template *template_of_directory(enum directory directory);

void template_put_oid(struct writer *w, uint32_t tag, const struct file_template *tpl);
/* From 1; 0 if the OID is not this template's. */
unsigned template_version(const struct file_template *tpl, bytes_t oid);

/* The tag of the member with this index. */
uint32_t template_member_tag(size_t index);
/* For a member that lies in `parent`, or is a DF. */
void template_defaults(const struct file_template *tpl, unsigned version, size_t index,
                       enum directory parent, struct file_defaults *defaults);

#endif
