/* Builds a file tree from the FCPs and contents that were read off a card. Errors give the cause;
 * the caller adds the place. */
#ifndef SIM_CARDS_IMPORT_FILE_TREE_H
#define SIM_CARDS_IMPORT_FILE_TREE_H

#include "base/writer.h"
#include "fs/fs.h"
#include "sim/support/error.h"

struct file_tree {
    struct fs fs;
    size_t invented; /* DFs that a path led through, with no FCP of their own */
};

/* `directory` is FIDs and AIDs in hex, "3f00/a0000000871002/5fc0", or "" above the MF. */
bool file_tree_add(struct file_tree *tree, const char *directory, bytes_t fcp, file_id *id,
                   struct vusim_error *err);

/* Adds an application that answers SELECT with this FCI, if that names its AID. */
bool file_tree_add_application(struct file_tree *tree, bytes_t fci, struct vusim_error *err);

bool file_tree_put_binary(struct file_tree *tree, file_id id, bytes_t data,
                          struct vusim_error *err);
bool file_tree_put_record(struct file_tree *tree, file_id id, size_t number, bytes_t data,
                          struct vusim_error *err);
bool file_tree_put_object(struct file_tree *tree, file_id id, uint32_t tag, bytes_t value,
                          struct vusim_error *err);

/* Adds each EF.ARR that files refer to but that is missing, and names the DFs that got one.
 * False if there is no room. */
bool file_tree_supply_rules(struct file_tree *tree, struct writer *places);

#endif
