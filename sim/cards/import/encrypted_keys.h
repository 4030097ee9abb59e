/* Which of a list's keys are encrypted under a transport key, and their decryption. */
#ifndef SIM_CARDS_IMPORT_ENCRYPTED_KEYS_H
#define SIM_CARDS_IMPORT_ENCRYPTED_KEYS_H

#include "sim/cards/import/layout.h"
#include "sim/cards/import/subscriber_profile.h"
#include "sim/cards/import/transport_key.h"

enum {
    TRANSPORT_NAME_MAX = 48
};

/* Starts all zero; the caller wipes it. */
struct encryption {
    char name[TRANSPORT_NAME_MAX]; /* the file's, for its transport key: "3"; "" if it has none */
    size_t line;                   /* that says that K is encrypted; 0 if none does */
    const char *cipher;            /* that the file names, or NULL */
    bool is_encrypted[FIELD_COUNT];
    struct transport_key key;
    char plain[FIELD_COUNT][2 * AKA_VALUE_MAX + 1];
};

/* Reads what the list's first lines say. Encrypted keys without a transport key are an error, and
 * so is the reverse. `table` is for scratch. */
bool encryption_start(struct encryption *encryption, const char *file, bytes_t head,
                      struct table *table, const struct layout *layout,
                      const struct file_context *context, struct vusim_error *err);
/* Refuses a row among the cards that names another transport key, as a joined list's header does.
 */
bool encryption_check_row(const struct encryption *encryption, const struct table *table,
                          struct vusim_error *err);
/* Points the subscriber's encrypted values to their plain text, which lasts until the next call. */
bool encryption_decrypt(struct encryption *encryption, struct subscriber *subscriber,
                        struct vusim_error *err);

#endif
