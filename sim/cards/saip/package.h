/* A package being read into a card, or written from one. Each kind of element has its file, which
 * does both. */
#ifndef SIM_CARDS_SAIP_PACKAGE_H
#define SIM_CARDS_SAIP_PACKAGE_H

#include "crypto/aka_params.h"
#include "fs/catalog.h"
#include "fs/pin.h"
#include "sim/cards/saip/saip.h"
#include "sim/cards/saip/schema.h"
#include "sim/cards/saip/templates.h"

/* An ADF of the package. The `bytes_t` here and below point into the package. */
struct package_application {
    bytes_t aid;
    uint16_t fid;           /* serves only for the package's own paths */
    file_id id;             /* FILE_NONE if it is passed over */
    bytes_t algorithm, sqn; /* its AlgoParameter, and the element that has its SQN settings */
};

struct package_pin {
    bytes_t fields;
    bool of_usim;
};

enum {
    FILE_SWALLOWED = FILE_NONE - 1 /* as `filling`: the file is passed over, and its bytes too */
};

struct package_reader {
    const char *name;
    note_sink *notes;
    struct vusim_error *err;
    struct fs *fs;
    struct writer passed_over; /* names, set apart by "; " */

    size_t number, offset; /* of the element; number 0 once all are read */
    const char *kind;

    struct package_application applications[SAIP_APPLICATIONS_MAX];
    size_t application_count;
    struct package_application *application; /* the last one made, to which AKA belongs */
    file_id directories[DIR_COUNT];          /* the last one of each kind that a template made */
    file_id pin_scope; /* the DF to which local PINs belong; FILE_NONE if it is passed over */

    file_id filling; /* the EF that takes the next bytes */
    size_t filled, contents_size, link_count;
    struct {
        file_id id, target;
    } linked_dfs[SAIP_LINKS_MAX];
    size_t linked_df_count;

    struct package_pin pins[UINT8_MAX + 1]; /* by key reference */
    bytes_t puks[UINT8_MAX + 1];
    key_set differing_pins;
    bytes_t iccid, domain, extras; /* `domain` is the AID of the first security domain */
};

/* Sets the error, with the element's place. */
void package_error(const struct package_reader *r, const char *format, ...) PRINTF_LIKE(2, 3);
#define bad_package(r, ...) (package_error((r), __VA_ARGS__), false)
/* For a change to the card that can fail only for lack of room. */
bool package_check(const struct package_reader *r, sw_t sw);
/* Names what the card does without, and an AID unless that is empty. */
void package_pass_over(struct package_reader *r, const char *what, bytes_t aid);

/* Each gets an element's fields after its header. */
typedef bool element_reader(struct package_reader *r, bytes_t fields);
element_reader read_file_commands; /* read_commands.c */
element_reader read_csim;          /* read_files.c */
element_reader read_pins, read_puks;
element_reader read_aka;
element_reader read_security_domain, read_rfm; /* ota.c */
element_reader read_non_standard;              /* extras.c */
bool read_template(struct package_reader *r, const struct file_template *tpl, bytes_t fields);

/* After the last element, in this order. */
bool finish_files(struct package_reader *r);
bool finish_pins(struct package_reader *r);
bool finish_aka(struct package_reader *r, struct card_gaps *gaps);
bool finish_extras(struct package_reader *r);

/* The target of a linked DF, below which its files are; any other file itself. In read_files.c. */
file_id package_past_link(const struct package_reader *r, file_id id);
/* `*id` becomes FILE_NONE for a path into an application that is passed over. */
bool package_follow_path(const struct package_reader *r, bytes_t path, file_id *id);
/* Counts the file against the limits, and links it to `target` unless that is FILE_NONE. */
bool package_add_file(struct package_reader *r, file_id parent, bytes_t fcp, file_id target,
                      const char *name, file_id *id);
/* Creates a file from an Fcp's fields, and from `defaults` for those that it lacks. `id` becomes
 * FILE_NONE if the file is passed over. */
bool package_create_file(struct package_reader *r, file_id parent, bytes_t fields,
                         const struct file_defaults *defaults, file_id *id);
/* Skips an INTEGER's worth of bytes in the EF made last, or writes bytes to it. */
bool package_fill_file(struct package_reader *r, bool skip, bytes_t value);

struct package_writer {
    const struct fs *fs; /* a copy, in which each ADF has a FID and each rule is a reference */
    note_sink *notes;
    struct vusim_error *err;
    struct writer out;
    uint16_t element_count;
    bool written[FILES_MAX];
};

/* Starts a mandated element, which tlv_close() ends. */
size_t package_open_element(struct package_writer *w, uint32_t tag);
/* False if the file lies deeper than a package's paths go. */
bool put_package_path(struct package_writer *w, uint32_t tag, const struct file *file);

/* The template's files, as far as the card has them. In write_files.c. */
bool write_template(struct package_writer *w, const struct file_template *tpl);
/* What is not yet written of `top` and the files below it, but for links. With the MF, just its
 * EFs. */
bool write_files(struct package_writer *w, const struct file *top);
bool write_links(struct package_writer *w);

void write_global_pins(struct package_writer *w);
/* For the DF made last: the USIM gets the local PINs, and other DFs share them. */
bool write_local_pins(struct package_writer *w, const struct file *df);
/* Whether a package can give this key, and the card has it. */
bool package_has_pin(const struct fs *fs, uint8_t reference);

/* The keys with which an application of the card answers. The caller wipes `params`. */
bool application_keys(const struct fs *fs, const struct file *adf, struct aka_params *params);
bool write_aka(struct package_writer *w, const struct file *adf);
void write_ota(struct package_writer *w);

/* What `card` has, and `again`, its package as read so far, lacks. `rules_fid` may be FID_NONE. */
bool write_extras(struct package_writer *w, const struct fs *card, const struct fs *again,
                  uint16_t rules_fid);

#endif
