/* A card's files, and all else about it that lasts: an image shared with other cards, under the
 * card's own versions of what differs. Changes wait for fs_commit() or fs_rollback().
 *
 * A `const struct file *` is valid until the next commit, rollback or share; after a change it
 * may still show the old version. Nothing here checks access rules. A change to a file's contents
 * reaches the files that are linked with it (links.h). */
#ifndef FS_FS_H
#define FS_FS_H

#include "apdu/status.h"
#include "fs/file.h"

struct fs_image;
struct fs_slot;

/* All zero is an empty file system. It may be moved by assignment. */
struct fs {
    struct fs_image *image;
    struct fs_slot *own;
    uint16_t own_count, own_capacity;
    uint16_t own_filter; /* has filter_bit() of every own file, so most searches end at once */
    bool changed;        /* there is something to commit */
};

/* Wipes and frees, leaving it empty. */
void fs_free(struct fs *fs);
/* Commits, and turns all the files into a new image, which makes fs_clone() cheap. */
bool fs_share(struct fs *fs);
/* An independent copy with nothing to commit; it shares the image, on any thread. */
bool fs_clone(struct fs *copy, const struct fs *fs);
/* The image alone, without the card's own versions. */
void fs_clone_image(struct fs *copy, const struct fs *fs);

/* Each is NULL if there is no such file. */
const struct file *fs_file(const struct fs *fs, file_id id);
const struct file *fs_child(const struct fs *fs, file_id parent, uint16_t fid);
const struct file *fs_child_by_sfi(const struct fs *fs, file_id parent, uint8_t sfi);
/* The first ADF whose AID starts with `prefix`. */
const struct file *fs_adf(const struct fs *fs, bytes_t prefix);
/* Every file, the vault's too, or one DF's children, by id. `after` is NULL at first. */
const struct file *fs_next(const struct fs *fs, const struct file *after);
const struct file *fs_next_child(const struct fs *fs, file_id parent, const struct file *after);
/* Whether `id` is `ancestor` or lies below it. */
bool fs_is_within(const struct fs *fs, file_id id, file_id ancestor);
/* Whether the file exists, and it and every DF above it are active. */
bool fs_is_usable(const struct fs *fs, const struct file *file);

/* Contents shorter than the FCP's size are padded with FF. With parent FILE_NONE it makes the MF,
 * then the vault. `id` may be NULL. */
sw_t fs_create(struct fs *fs, file_id parent, bytes_t fcp, bytes_t content, file_id *id);
/* A DF goes with all below it. */
sw_t fs_delete(struct fs *fs, file_id id);
/* The contents, to change in place; NULL if memory ran out. */
uint8_t *fs_edit(struct fs *fs, file_id id);
/* New contents, and the FCP's size with them. A record file takes whole records. Setting what is
 * already there changes nothing, here and in fs_set_fcp(), so the file stays shared. */
sw_t fs_set_content(struct fs *fs, file_id id, bytes_t content);
/* A new FCP, and contents padded as in fs_create(). A DF stays a DF and keeps its children. */
sw_t fs_set_fcp(struct fs *fs, file_id id, bytes_t fcp, bytes_t content);
sw_t fs_set_life_cycle(struct fs *fs, file_id id, enum life_cycle life_cycle);

void fs_commit(struct fs *fs);
void fs_rollback(struct fs *fs);
/* Commits one file, while the other changes go on waiting. `store`, unless NULL, is first shown the
 * files as that leaves them; if it fails, or memory runs out, nothing is committed. */
bool fs_commit_one(struct fs *fs, file_id id, bool (*store)(void *context, const struct fs *fs),
                   void *context);
/* The version of a file that a rollback would leave; NULL if it would leave none. */
const struct file *fs_committed(const struct fs *fs, const struct file *file);

/* For storage: the card's own versions, or just those that wait for a commit, deleted files
 * among them. `*cursor` is 0 at first. */
const struct file *fs_next_own(const struct fs *fs, size_t *cursor);
const struct file *fs_next_change(const struct fs *fs, size_t *cursor);
/* Puts a stored file back under its number, in any order; an empty FCP means deleted. False if
 * it is damaged. Ask fs_problem() once all are in, before anything else. */
bool fs_restore(struct fs *fs, file_id id, file_id parent, bytes_t fcp, bytes_t content);
/* What keeps the files from being a tree under an MF and a vault, or NULL. */
const char *fs_problem(const struct fs *fs);

#endif
