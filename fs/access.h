/* Access rules: referenced, expanded and compact (TS 102 221 9.2). */
#ifndef FS_ACCESS_H
#define FS_ACCESS_H

#include "fs/fs.h"
#include "fs/key_reference.h"

/* The bits of the access mode byte (ISO/IEC 7816-4 tables 16 and 17). */
enum access_mode {
    MODE_BY_INSTRUCTION = 0x00, /* only a rule that names the instruction counts */
    MODE_READ = 0x01,
    MODE_UPDATE = 0x02,
    MODE_DELETE_CHILD = 0x01,
    MODE_CREATE_EF = 0x02,
    MODE_CREATE_DF = 0x04,
    MODE_DEACTIVATE = 0x08,
    MODE_ACTIVATE = 0x10,
    MODE_DELETE = 0x40,
};

/* Whether the file's rule allows `mode`, or the instruction `ins`, to a terminal that has verified
 * `verified`. A disabled PIN counts as verified. What no rule allows is forbidden. */
bool access_allowed(const struct fs *fs, const struct file *file, enum access_mode mode,
                    uint8_t ins, key_set verified);
/* The same in the security environment of the application `adf`, which may be FILE_NONE. */
bool access_allowed_in(const struct fs *fs, file_id adf, const struct file *file,
                       enum access_mode mode, uint8_t ins, key_set verified);
/* The same by these keys alone: here a disabled PIN does not count. */
bool access_granted_by(const struct fs *fs, const struct file *file, enum access_mode mode,
                       uint8_t ins, key_set keys);
/* Whether the file's rule says anything of this instruction by name. */
bool access_names(const struct fs *fs, file_id adf, const struct file *file, uint8_t ins);

/* The EF.ARR record or the rule in the FCP that governs a file; empty if it cannot be found. */
bytes_t access_rule(const struct fs *fs, const struct file *file);

/* The key that a compact rule's user authentication means. 1X is the key X on physical cards. Where
 * it names none, 10 is the PIN (9.2.5) and 90 the administrator's key (E.2.3). */
static inline uint8_t compact_condition_key(uint8_t condition)
{
    return condition & 0x0F ? condition & 0x0F : condition & 0x80 ? KEY_ADM1 : KEY_PIN1;
}

/* How far the condition for b7 lies from a compact rule's mode byte. sysmocom's cards give b8 a
 * condition of its own, which shows in the length. */
static inline size_t compact_conditions_start(bytes_t rule)
{
    return rule.data[0] & 0x80 && rule.len == 1 + (size_t)__builtin_popcount(rule.data[0]) ? 2 : 1;
}

#endif
