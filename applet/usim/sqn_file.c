/* Two bytes of flags, Δ and L counted in SQNs, the array; as pySim's sysmocom_sja2.py decodes it.
 */
#include "applet/usim/sqn_file.h"

#include "applet/usim/key_files.h"
#include "applet/usim/sqn.h"
#include "fs/catalog.h"

bytes_t sqn_file_content(const struct fs *fs)
{
    const bytes_t content = key_files_content(fs, FID_AUTH_SQN);
    return content.len >= SQN_AT_ARRAY && (content.data[0] & SQN_IND_BITS) <= SQN_IND_BITS_MAX
               ? content
               : NO_BYTES;
}

static uint64_t sqn_at(bytes_t content, size_t offset)
{
    return bytes_number(bytes_slice(content, offset, AKA_SQN_LEN));
}

static struct sqn_config config_of(bytes_t content)
{
    const uint8_t flags = content.data[0];
    struct sqn_config config = {flags & SQN_CHECKED ? SQN_CHECK_ON : SQN_CHECK_OFF,
                                flags & SQN_IND_BITS};
    if (flags & SQN_DELTA_LIMITED)
        config.delta = sqn_at(content, SQN_AT_DELTA) >> config.ind_bits;
    if (flags & SQN_AGE_LIMITED)
        config.age_limit = sqn_at(content, SQN_AT_AGE) >> config.ind_bits;
    return config;
}

/* An entry is a whole SQN if each ends in its own IND; else it is the SEQ alone. */
static sw_t load_array(struct fs *fs, bytes_t array, unsigned ind_bits)
{
    const size_t count = min_size(array.len / AKA_SQN_LEN, (size_t)1 << ind_bits);
    bool whole = true;
    for (size_t ind = 0; ind < count; ind++) {
        const uint64_t entry = sqn_at(array, ind * AKA_SQN_LEN);
        whole = whole && (entry == 0 || (entry & ((1U << ind_bits) - 1)) == ind);
    }
    sw_t sw = SW_OK;
    for (size_t ind = 0; ind < count && sw == SW_OK; ind++) {
        const uint64_t entry = sqn_at(array, ind * AKA_SQN_LEN);
        if (entry > 0)
            sw = sqn_accept(fs, (whole ? entry : entry << ind_bits | ind) & AKA_SQN_MAX);
    }
    return sw;
}

sw_t sqn_file_load(struct fs *fs, bytes_t content)
{
    const struct sqn_config config = config_of(content);
    const sw_t sw = sqn_reset(fs, &config);
    return sw == SW_OK ? load_array(fs, bytes_from(content, SQN_AT_ARRAY), config.ind_bits) : sw;
}

sw_t sqn_file_follow(struct fs *fs)
{
    const struct file *file = catalog_file(fs, DIR_USIM, FID_AUTH_SQN);
    const bytes_t content = sqn_file_content(fs);
    if (content.len == 0 || !file->uncommitted)
        return SW_OK;
    const struct file *old = fs_committed(fs, file);
    if (!old ||
        !bytes_equal(bytes_from(old->content, SQN_AT_ARRAY), bytes_from(content, SQN_AT_ARRAY)))
        return sqn_file_load(fs, content);
    const struct sqn_config config = config_of(content);
    return sqn_reconfigure(fs, &config);
}
