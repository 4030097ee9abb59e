/* File control parameters (TS 102 221 11.1.1.3). */
#ifndef FS_FCP_H
#define FS_FCP_H

#include "base/writer.h"
#include "fs/fs.h"

enum fcp_tag {
    TAG_FCP = 0x62,
    TAG_FILE_SIZE = 0x80,
    TAG_TOTAL_SIZE = 0x81,
    TAG_DESCRIPTOR = 0x82,
    TAG_FID = 0x83,
    TAG_DF_NAME = 0x84,
    TAG_SFI = 0x88,
    TAG_LIFE_CYCLE = 0x8A,
    TAG_RULE_REFERENCED = 0x8B,
    TAG_RULE_COMPACT = 0x8C,
    TAG_PROPRIETARY = 0xA5,
    TAG_RULE_EXPANDED = 0xAB,
    TAG_PIN_STATUS = 0xC6,
    TAG_PIN_BITMAP = 0x90,    /* within C6 */
    TAG_KEY_REFERENCE = 0x83, /* within C6, and in access rules */
};

/* Within A5 (11.1.1.4.6; those from C0 are TS 102 222's). */
enum proprietary_tag {
    TAG_POWER_CONSUMPTION = 0x81,
    TAG_LEAST_CLOCK = 0x82,
    TAG_AVAILABLE = 0x83,
    TAG_FILE_DETAILS = 0x84,
    TAG_RESERVED_SIZE = 0x85,
    TAG_MAXIMUM_SIZE = 0x86,
    TAG_SYSTEM_COMMANDS = 0x87,
    TAG_SPECIAL_INFORMATION = 0xC0,
    TAG_FILLING_PATTERN = 0xC1,
    TAG_REPEAT_PATTERN = 0xC2,
    TAG_OWN_RESPONSE = 0xDF70, /* ours: what a physical card gave in place of an FCP */
};

enum {
    USABLE_WHEN_DEACTIVATED = 0x40 /* in the special information (11.1.14.1) */
};

/* The value of an object in an FCP, or in its A5; empty if there is none. */
bytes_t fcp_value(bytes_t fcp, enum fcp_tag tag);
bytes_t fcp_proprietary(bytes_t fcp, enum proprietary_tag tag);

/* Fills in all of `file` but its numbers and contents, pointing into `fcp`, and gives the size of
 * the contents. Returns what is wrong, or NULL. */
const char *fcp_parse(bytes_t fcp, struct file *file, size_t *size);

/* The FCP of a file with the fields above `fcp` in `file` and contents of `size` bytes. */
void fcp_put(struct writer *w, const struct file *file, size_t size);

/* A copy of `fcp` in which `tag` has `value`; a tag that it lacks is added in its place. */
void fcp_put_changed(struct writer *w, bytes_t fcp, enum fcp_tag tag, bytes_t value);
/* The file's FCP for contents of another size. */
void fcp_put_resized(struct writer *w, const struct file *file, size_t size);
/* The FCP for a file that CREATE FILE describes with `file`: in the order of 11.1.1.3, with all
 * that is mandatory there and nothing that belongs to another kind of file. */
void fcp_put_created(struct writer *w, const struct file *file, size_t size);

/* A tag's place in the order of 11.1.1.3, from 1; 0 for a tag that an FCP does not have. */
size_t fcp_tag_place(uint32_t tag);

#endif
