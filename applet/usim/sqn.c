#include "applet/usim/sqn.h"

#include "fs/vault.h"

/* In the vault: the check, the length of IND, then in six bytes each Δ, L, SQN_MS and the SEQs. */
enum {
    AT_DELTA = 2,
    AT_AGE_LIMIT = AT_DELTA + AKA_SQN_LEN,
    AT_HIGHEST = AT_AGE_LIMIT + AKA_SQN_LEN,
    AT_ARRAY = AT_HIGHEST + AKA_SQN_LEN,
};

static uint64_t number_at(const uint8_t *at)
{
    return bytes_number(bytes_at(at, AKA_SQN_LEN));
}

static size_t stored_len(uint8_t ind_bits)
{
    return AT_ARRAY + ((size_t)AKA_SQN_LEN << ind_bits);
}

bool sqn_read(const struct fs *fs, struct sqn_state *state)
{
    const struct file *file = fs_child(fs, FILE_VAULT, VAULT_SQN);
    const bytes_t stored = file ? file->content : NO_BYTES;
    const uint8_t *at = stored.data;
    if (stored.len < AT_ARRAY || at[0] > SQN_CHECK_OFF || at[1] > SQN_IND_BITS_MAX ||
        stored.len != stored_len(at[1]))
        return false;
    state->config = (struct sqn_config){(enum sqn_check)at[0], at[1], number_at(at + AT_DELTA),
                                        number_at(at + AT_AGE_LIMIT)};
    state->highest = number_at(at + AT_HIGHEST);
    state->array = bytes_from(stored, AT_ARRAY);
    state->file = file->id;
    return true;
}

uint64_t sqn_entry(const struct sqn_state *state, size_t ind)
{
    return ind < state->array.len / AKA_SQN_LEN ? number_at(state->array.data + ind * AKA_SQN_LEN)
                                                : 0;
}

size_t sqn_used(const struct sqn_state *state, uint64_t used[1 << SQN_IND_BITS_MAX])
{
    const uint8_t ind_bits = state->config.ind_bits;
    size_t count = 0;
    for (size_t ind = 0; ind < (size_t)1 << ind_bits; ind++)
        if (sqn_entry(state, ind) > 0)
            used[count++] = sqn_entry(state, ind) << ind_bits | ind;
    if (count == 0 && state->highest > 0)
        used[count++] = state->highest;
    return count;
}

bool sqn_is_checked(const struct sqn_config *config, enum aka_algorithm algorithm)
{
    return config->check == SQN_CHECK_AUTO ? algorithm != AKA_XOR : config->check == SQN_CHECK_ON;
}

static size_t ind_of(const struct sqn_state *state, uint64_t sqn)
{
    return (size_t)(sqn & ((1U << state->config.ind_bits) - 1));
}

/* C.2.1, C.2.2 */
enum sqn_verdict sqn_judge(const struct sqn_state *state, uint64_t sqn)
{
    const struct sqn_config *config = &state->config;
    const uint64_t seq = sqn >> config->ind_bits;
    const uint64_t seq_ms = state->highest >> config->ind_bits;
    if (config->delta != 0 && seq > seq_ms + config->delta)
        return SQN_TOO_FAR_AHEAD;
    if (config->age_limit != 0 && seq + config->age_limit <= seq_ms)
        return SQN_TOO_OLD;
    return seq > sqn_entry(state, ind_of(state, sqn)) ? SQN_FRESH : SQN_REPLAYED;
}

sw_t sqn_reset(struct fs *fs, const struct sqn_config *config)
{
    if (config->ind_bits > SQN_IND_BITS_MAX || config->delta > AKA_SQN_MAX ||
        config->age_limit > AKA_SQN_MAX)
        return SW_WRONG_DATA;
    uint8_t stored[AT_ARRAY + (AKA_SQN_LEN << SQN_IND_BITS_MAX)];
    struct writer w = writer_on(stored, stored_len(config->ind_bits));
    put_byte(&w, (uint8_t)config->check);
    put_byte(&w, config->ind_bits);
    put_number(&w, AKA_SQN_LEN, config->delta);
    put_number(&w, AKA_SQN_LEN, config->age_limit);
    put_fill(&w, 0, w.capacity - w.len);
    return vault_set(fs, VAULT_SQN, writer_bytes(&w));
}

sw_t sqn_accept_into(struct fs *fs, const struct sqn_state *state, uint64_t sqn)
{
    const uint64_t seq = sqn >> state->config.ind_bits;
    const size_t ind = ind_of(state, sqn);
    const bool higher = seq > sqn_entry(state, ind);
    if (!higher && sqn <= state->highest)
        return SW_OK;
    uint8_t *stored = fs_edit(fs, state->file);
    if (!stored)
        return SW_MEMORY_PROBLEM;
    if (higher)
        store_number(stored + AT_ARRAY + ind * AKA_SQN_LEN, AKA_SQN_LEN, seq);
    if (sqn > state->highest)
        store_number(stored + AT_HIGHEST, AKA_SQN_LEN, sqn);
    return SW_OK;
}

sw_t sqn_accept(struct fs *fs, uint64_t sqn)
{
    struct sqn_state state;
    return sqn <= AKA_SQN_MAX && sqn_read(fs, &state) ? sqn_accept_into(fs, &state, sqn)
                                                      : SW_WRONG_DATA;
}

sw_t sqn_reconfigure(struct fs *fs, const struct sqn_config *config)
{
    struct sqn_state state;
    uint64_t kept[1 << SQN_IND_BITS_MAX];
    const size_t count = sqn_read(fs, &state) ? sqn_used(&state, kept) : 0;
    sw_t sw = sqn_reset(fs, config);
    for (size_t i = 0; sw == SW_OK && i < count; i++)
        sw = sqn_accept(fs, kept[i]);
    return sw;
}
