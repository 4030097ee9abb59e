#include "sim/cards/profile/stand_ins.h"

#include "applet/usim/credentials.h"
#include "applet/usim/sqn.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/pin.h"
#include "sim/cards/profile/test_keys.h"

static unsigned outdated(const struct fs *fs)
{
    unsigned marks = STAND_IN_K | STAND_IN_ALGORITHM | STAND_IN_OPC;
    struct aka_params params;
    if (credentials_read(fs, &params)) {
        marks = has_test_k(&params) ? 0 : STAND_IN_K | STAND_IN_ALGORITHM;
        params.k.len = 0; /* to ask about OPc alone */
        marks |= has_own_k_with_test_opc(&params) ? 0 : STAND_IN_OPC;
    }
    WIPE(params);
    struct sqn_state sqn;
    return marks | (sqn_read(fs, &sqn) && sqn.highest > 0 ? STAND_IN_SQN : 0);
}

/* A file for keys may have been filled from a K that itself stands in. */
static bool still_stands_in(const struct fs *fs, const struct file *file)
{
    return file && (bytes_all(file->content, 0xFF) || catalog_is_secret(fs, file));
}

unsigned stand_ins_read(const struct fs *fs, struct card_gaps *files)
{
    const bytes_t entry = vault_get(fs, VAULT_STAND_INS);
    if (entry.len == 0)
        return 0;
    for (size_t at = 1; files && at + sizeof(file_id) <= entry.len; at += sizeof(file_id)) {
        const file_id id = (file_id)bytes_number(bytes_slice(entry, at, sizeof(file_id)));
        if (id < FILES_MAX && still_stands_in(fs, fs_file(fs, id)))
            gaps_mark_unread(files, id);
    }
    return entry.data[0] & ~outdated(fs);
}

sw_t stand_ins_write(struct fs *fs, unsigned marks, const struct card_gaps *files)
{
    uint8_t buffer[1 + FILES_MAX * sizeof(file_id)];
    struct writer entry = WRITER_ON(buffer);
    put_byte(&entry, (uint8_t)marks);
    for (unsigned id = 0; id < FILES_MAX; id++)
        if (gaps_is_unread(files, (file_id)id))
            put_number(&entry, sizeof(file_id), id);
    if (marks != 0 || entry.len > 1)
        return vault_set(fs, VAULT_STAND_INS, writer_bytes(&entry));
    const struct file *old = fs_child(fs, FILE_VAULT, VAULT_STAND_INS);
    return old ? fs_delete(fs, old->id) : SW_OK;
}

void stand_ins_to_gaps(const struct fs *fs, struct card_gaps *gaps)
{
    const unsigned marks = stand_ins_read(fs, gaps);
    gaps->k |= (marks & STAND_IN_K) != 0;
    gaps->home_keys |= (marks & STAND_IN_HOME_KEYS) != 0;
    gaps->access_rules |= (marks & STAND_IN_ACCESS_RULES) != 0;
    gaps->absent_files |= (marks & STAND_IN_ABSENT_FILES) != 0;
    gaps->values |= (marks & STAND_IN_OPC ? GAP_OPC : 0) | (marks & STAND_IN_SQN ? GAP_SQN : 0) |
                    (marks & STAND_IN_ALGORITHM ? GAP_ALGORITHM | GAP_RES_LENGTH : 0);
    if (marks & STAND_IN_PINS && gaps->pins == 0)
        gaps->pins = gaps->puks = ~(key_set)0;
}

static unsigned marks_of(const struct card_gaps *gaps)
{
    return (gaps->k ? STAND_IN_K : 0) | (gaps_lack(gaps, GAP_OPC) ? STAND_IN_OPC : 0) |
           (gaps_lack(gaps, GAP_ALGORITHM) ? STAND_IN_ALGORITHM : 0) |
           (gaps_lack(gaps, GAP_SQN) ? STAND_IN_SQN : 0) |
           (gaps->pins & pin_bit(KEY_PIN1) ? STAND_IN_PINS : 0) |
           (gaps->home_keys ? STAND_IN_HOME_KEYS : 0) |
           (gaps->access_rules ? STAND_IN_ACCESS_RULES : 0) |
           (gaps->absent_files ? STAND_IN_ABSENT_FILES : 0);
}

/* Nearly every list lacks something, and a mark would grow each of its cards in a store. So those
 * are marked only if a key stands in. */
static bool needs_marks(const struct fs *fs, const struct card_gaps *gaps)
{
    if (!gaps->is_subscriber)
        return marks_of(gaps) != 0 || !bytes_all(BYTES_OF(gaps->unread), 0);
    return gaps->k || (gaps_lack(gaps, GAP_OPC) && !(outdated(fs) & STAND_IN_OPC));
}

bool stand_ins_exchange(struct fs *fs, struct card_gaps *gaps, struct vusim_error *err)
{
    if (needs_marks(fs, gaps)) {
        const unsigned marks = stand_ins_read(fs, gaps) | marks_of(gaps);
        if (stand_ins_write(fs, marks, gaps) != SW_OK)
            return bad_input(err, "no room is left on the card to mark what is unknown of it");
        fs_commit(fs);
    }
    stand_ins_to_gaps(fs, gaps);
    return true;
}
