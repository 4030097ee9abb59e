/* One profile being applied to a card. Each group of keys has its step, and its file. */
#ifndef SIM_CARDS_PROFILE_LAYER_H
#define SIM_CARDS_PROFILE_LAYER_H

#include <stdio.h>

#include "applet/usim/sqn.h"
#include "fs/aid.h"
#include "fs/catalog.h"
#include "fs/coding.h"
#include "fs/pin.h"
#include "sim/cards/profile/warnings.h"

struct layer {
    const struct node *profile;
    struct fs *fs;
    bool bare; /* on `base: none`: `files` comes first, and services bring no files */
    struct vusim_error *err;
    struct profile_warnings *warnings; /* may be NULL */
};

/* Leaves the changes uncommitted. */
bool layer_apply(const struct layer *layer);

/* A step gets its key's value. */
typedef bool layer_step(const struct layer *layer, const struct node *value);

layer_step apply_aids; /* applications.c */
layer_step apply_auth;
layer_step apply_files;
layer_step apply_iccid, apply_acc, apply_nai, apply_isim; /* identity.c */
layer_step apply_links;
layer_step apply_ota;
layer_step apply_pins;
layer_step apply_services;
layer_step apply_suci;
layer_step apply_aram;                                      /* aram.c */
layer_step apply_atr, apply_t0, apply_applets, apply_vault; /* vault.c */
/* `imsi` and `mnc_length` together; either may be absent. */
bool apply_imsi(const struct layer *layer);
/* Creates or changes the file at one step below `parent` (NULL for the MF). In layout.c. */
bool apply_file(const struct layer *layer, const struct node *value, const struct file *parent,
                bytes_t step);

/* The last step of every layer, with or without the setting: a value that the layer gives is no
 * longer unknown. In unknown.c. */
bool apply_unknown(const struct layer *layer);

/* The names within each group; NULL follows the last. */
extern const char *const aids_keys[],
    *const auth_keys[], *const isim_keys[], *const scheme_keys[], *const services_keys[],
                                                                      *const sqn_keys[],
                                                                          *const suci_keys[];

extern const char *const ota_keys[];

/* After a failure: if a name in the profile belongs in another group, the error says where. In
 * misplaced.c. */
void suggest_other_group(const struct layer *layer);

/* Whether the profile lets published test values stand in for the secrets that it lacks. */
bool layer_wants_test_secrets(const struct layer *layer);
/* The folder of the file that `node` came from; NULL for the current one. */
const char *folder_of(const struct node *node, char *folder, size_t size);

/* Each of these fails at `at`, which is the key that asked for the change. */
bool layer_check(const struct layer *layer, const struct node *at, sw_t sw);
/* A standard file of the right structure, created or activated as needed. */
const struct file *layer_file(const struct layer *layer, const struct node *at,
                              enum directory parent, uint16_t fid);
/* Fills a transparent file, or a record file's first record, padding with FF. It grows to fit. */
bool layer_write(const struct layer *layer, const struct node *at, enum directory parent,
                 uint16_t fid, bytes_t content);
/* Changes a transparent file's bytes from `offset`, which grows with `fill` to hold them. */
bool layer_patch(const struct layer *layer, const struct node *at, const struct file *file,
                 size_t offset, bytes_t bytes, uint8_t fill);
/* With the files that are linked with it. */
bool layer_remove(const struct layer *layer, const struct node *at, enum directory parent,
                  uint16_t fid);
/* Replaces a record, lengthening all the records, or adding this one, as needed. */
bool layer_set_record(const struct layer *layer, const struct node *at, const struct file *file,
                      size_t number, bytes_t record);

/* Fails if `services` names the service the other way. In services.c. */
bool set_service(const struct layer *layer, const struct node *at, unsigned service, bool on);
bool has_service(const struct fs *fs, unsigned service);
bool add_service_files(const struct layer *layer, const struct node *at);

/* Keeps EF.DIR in step with an ADF that comes (no `old`), goes (no `aid`) or changes its AID. */
bool list_application(const struct layer *layer, const struct node *at, bytes_t old, bytes_t aid);
/* Changes the USIM's AID to the range for its kind of SUPI, unless the profile gives `aids.usim`.
 */
bool move_usim_to_range(const struct layer *layer, const struct node *at, enum usim_range range);

/* The catalog's row for a step of a path, or NULL. In files.c. */
const struct catalog_entry *row_of_step(const struct fs *fs, const struct file *parent,
                                        bytes_t step);
/* A step's bytes if it is hex (a FID or an AID), else none. */
bytes_t step_bytes(bytes_t step, uint8_t buffer[AID_MAX]);
bool create_from_row(const struct layer *layer, const struct node *at, const struct file *parent,
                     const struct catalog_entry *row, file_id *id);

/* Whether a value under `files` gives its file data or a size. In links.c. */
bool gives_contents(const struct node *value);

/* How much of a file comes from its value under `files`, and not from its row. */
enum design {
    DESIGN_STANDARD,
    DESIGN_OWN_SIZE,
    DESIGN_OWN,
};

/* In numbered_files.c. */
enum design design_of(const struct layer *layer, const struct node *value,
                      const struct file *parent, bytes_t step);
/* Whether it is a standard file, laid out as new, that a card of version 0.1 did not get. */
bool is_later_addition(const struct fs *fs, const struct file *file);

/* Gives a file the size and data that `value` asks for. One that `is_new` has no size of its own.
 * In contents.c. */
bool set_contents(const struct layer *layer, const struct node *value, const struct file *file,
                  bool is_new);
/* Gives a file these bytes, in records of `record_len` unless that is 0. */
bool store_contents(const struct layer *layer, const struct node *at, const struct file *file,
                    size_t record_len, bytes_t content);
/* Encodes the `value` of an entry under `files` into the file. In file_value.c. */
bool set_value(const struct layer *layer, const struct node *entry, const struct file *file);
/* The data in `value`, for a file whose FCP has fixed its size. */
bool put_contents_for(const struct layer *layer, const struct node *value, const struct file *file,
                      size_t size, struct writer *w);
/* A copy of `fcp` for `size` bytes, in records of `record_len`. */
void put_resized_fcp(struct writer *w, bytes_t fcp, size_t record_len, size_t size);

/* What `pins` calls a key and its unblocking code. In pins.c. */
struct pin_name {
    const char *code, *puk; /* `puk` is NULL for an administrative key */
    uint8_t reference;
};

/* Ends with a NULL `code`. */
extern const struct pin_name pin_names[];

/* Whether the code of this name has the value that `test_secrets` would give it. */
bool is_test_code(const char *name, const struct pin_code *code);

enum {
    PIN_KEY_MAX = 32
};

/* The name under `pins` that is most like `typed`, and their edit distance. */
size_t nearest_pin_key(const char *typed, char best[PIN_KEY_MAX]);

/* The ISIM's identities that TS 23.003 13.2 to 13.4 derive from an IMSI. In identity.c. */
struct isim_identity {
    const char *key;
    uint16_t fid;
    const char *prefix; /* before IMSI@; NULL for the domain alone */
};

enum {
    TAG_IDENTITY = 0x80 /* TS 31.103 4.2.2 to 4.2.4 */
};

extern const struct isim_identity isim_identities[3];

/* Whether the file holds just what the card's IMSI gives. */
bool isim_is_derived(const struct fs *fs, const struct isim_identity *identity);

#endif
