/* PE-AKAParameter: an application's algorithm, keys and sequence numbers. */
#include "sim/cards/saip/package.h"

#include "applet/usim/credentials.h"
#include "applet/usim/key_files.h"
#include "applet/usim/sqn.h"
#include "base/secret.h"

enum {
    AKA_CHOICE = 0xA1,
    AKA_MAPPING = 0xA0,
    MAPPING_OPTIONS = 0x80,
    MAPPING_SOURCE = 0x81,
    MAPPING_SHARES_SQN = 0x03,

    AKA_ALGORITHM = 0xA1,
    ALGORITHM_ID = 0x80, /* numbered as enum aka_algorithm is */
    ALGORITHM_OPTIONS = 0x81,
    ALGORITHM_K = 0x82,
    ALGORITHM_OPC = 0x83,
    ALGORITHM_ROTATIONS = 0x84,
    ALGORITHM_CONSTANTS = 0x85,
    ALGORITHM_MOST_USES = 0x86,
    ALGORITHM_ITERATIONS = 0x87,

    /* The options give RES as 4 << n bytes and the MAC as 8 << n. MILENAGE ignores them. */
    OPTION_RES = 0x07,
    OPTION_MAC_SHIFT = 3,
    OPTION_LONG_CK_IK = 0x40,

    /* The numbers count SEQ, without IND. The test algorithm ignores all four. */
    AKA_SQN_OPTIONS = 0x82,
    AKA_SQN_DELTA = 0x83,
    AKA_SQN_AGE_LIMIT = 0x84,
    AKA_SQN_ARRAY = 0xA5,
    SQN_NO_AK = 0x01,
    SQN_NO_WRAP = 0x02, /* the default. With wrap-around, the highest SEQ turns the check off */
    SQN_NO_DELTA = 0x04,
    SQN_NO_AGE_LIMIT = 0x08,
    IND_BITS = 5,
    ARRAY_LEN = 1 << IND_BITS,
};

#define SEQ_MAX (AKA_SQN_MAX >> IND_BITS)

static bool take_value(bytes_t given, struct aka_value *value)
{
    value->len = (uint8_t)min_size(given.len, AKA_VALUE_MAX);
    bytes_copy(value->data, bytes_slice(given, 0, value->len));
    return given.len <= AKA_VALUE_MAX;
}

static bool take_constants(bytes_t fields, uint32_t tag, void *constants, size_t len)
{
    bytes_t given;
    if (!tlv_find(fields, tag, &given))
        return true;
    bytes_copy(constants, bytes_slice(given, 0, len));
    return given.len == len;
}

static void take_sizes(unsigned options, struct aka_params *params)
{
    if (params->algorithm != AKA_MILENAGE)
        params->res_len = (uint8_t)(4U << (options & OPTION_RES));
    if (params->algorithm != AKA_TUAK)
        return;
    params->mac_len = (uint8_t)(8U << (options >> OPTION_MAC_SHIFT & 7));
    params->ck_len = params->ik_len = options & OPTION_LONG_CK_IK ? 32 : 16;
}

/* Returns what is wrong, or NULL. */
static const char *decode(bytes_t fields, struct aka_params *params)
{
    unsigned id = 0, iterations = 1;
    *params = (struct aka_params){0};
    if (!der_number(fields, ALGORITHM_ID, AKA_XOR, &id) || id < AKA_MILENAGE)
        return "the algorithm is none of MILENAGE, TUAK and the test algorithm";
    aka_use_algorithm(params, (enum aka_algorithm)id);
    take_sizes((uint8_t)bytes_number(der_value(fields, ALGORITHM_OPTIONS)), params);
    /* The test algorithm has no use for an OPc, and zeros stand for none. */
    const bytes_t opc = der_value(fields, ALGORITHM_OPC);
    if (!take_value(der_value(fields, ALGORITHM_K), &params->k) ||
        ((id != AKA_XOR || !bytes_all(opc, 0)) && !take_value(opc, &params->opc)))
        return "K or OPc is longer than 32 bytes";
    struct milenage_constants *constants = &params->milenage;
    if (id == AKA_MILENAGE &&
        (!take_constants(fields, ALGORITHM_ROTATIONS, constants->r, sizeof constants->r) ||
         !take_constants(fields, ALGORITHM_CONSTANTS, constants->c, sizeof constants->c)))
        return "MILENAGE has five rotations of a byte, and five constants of 16 bytes";
    if (id == AKA_TUAK && !der_number(fields, ALGORITHM_ITERATIONS, UINT8_MAX, &iterations))
        return "Keccak has at most 255 iterations";
    params->iterations = (uint8_t)iterations;
    return aka_params_problem(params);
}

static bool read_mapping(struct package_reader *r, bytes_t mapping)
{
    const bytes_t aid = der_value(mapping, MAPPING_SOURCE);
    for (const struct package_application *source = r->applications; source < r->application;
         source++) {
        if (source->algorithm.len == 0 || aid.len == 0 || !bytes_start_with(source->aid, aid))
            continue;
        r->application->algorithm = source->algorithm;
        if (bytes_number(der_value(mapping, MAPPING_OPTIONS)) & MAPPING_SHARES_SQN)
            r->application->sqn = source->sqn;
        return true;
    }
    return bad_package(r, "it borrows the keys of an application that has none before it");
}

bool read_aka(struct package_reader *r, bytes_t fields)
{
    if (!r->application || r->application->algorithm.len > 0)
        return bad_package(r, "it follows no application that still lacks its keys");
    const bytes_t choice = der_value(fields, AKA_CHOICE);
    bytes_t mapping;
    r->application->sqn = fields;
    if (tlv_find(choice, AKA_MAPPING, &mapping))
        return read_mapping(r, mapping);
    struct aka_params params;
    r->application->algorithm = der_value(choice, AKA_ALGORITHM);
    const char *problem = decode(r->application->algorithm, &params);
    WIPE(params);
    return !problem || bad_package(r, "%s", problem);
}

static bool take_seq(bytes_t coded, uint64_t *seq)
{
    *seq = bytes_number(bytes_slice(coded, 0, AKA_SQN_LEN));
    return coded.len == AKA_SQN_LEN && *seq <= SEQ_MAX;
}

static bool take_limit(bytes_t fields, uint32_t tag, bool unused, uint64_t *limit)
{
    bytes_t coded;
    *limit = unused ? 0 : *limit;
    return unused || !tlv_find(fields, tag, &coded) || take_seq(coded, limit);
}

static bool finish_sqn(struct package_reader *r, bytes_t fields)
{
    const bytes_t given = der_value(fields, AKA_SQN_OPTIONS);
    const unsigned options = given.len > 0 ? given.data[0] : SQN_NO_WRAP;
    struct sqn_config config = SQN_USUAL_CONFIG;
    uint64_t array[ARRAY_LEN] = {0};
    bytes_t list = der_value(fields, AKA_SQN_ARRAY);
    bool sound =
        take_limit(fields, AKA_SQN_DELTA, options & SQN_NO_DELTA, &config.delta) &&
        take_limit(fields, AKA_SQN_AGE_LIMIT, options & SQN_NO_AGE_LIMIT, &config.age_limit);
    size_t count = 0, spent = 0;
    for (struct tlv tlv; sound && tlv_next(&list, &tlv) == TLV_FOUND; count++) {
        sound = count < ARRAY_LEN && take_seq(tlv.value, &array[count]);
        spent += sound && array[count] == SEQ_MAX;
    }
    if (!sound || (count != 0 && count != ARRAY_LEN))
        return bad_package(
            r,
            "the SQN's limits and its 32 starting values must be 6 bytes each, up to 07FFFFFFFFFF");
    if (options & SQN_NO_AK)
        note(r->notes,
             "warning: %s: the package turns the anonymity key off, which vusim cannot; the card "
             "will "
             "refuse an AUTN whose SQN is not concealed",
             r->name);
    if (spent == ARRAY_LEN && !(options & SQN_NO_WRAP))
        config.check = SQN_CHECK_OFF;
    sw_t sw = sqn_reset(r->fs, &config);
    for (size_t ind = 0; sw == SW_OK && config.check != SQN_CHECK_OFF && ind < ARRAY_LEN; ind++)
        sw = array[ind] > 0 ? sqn_accept(r->fs, array[ind] << IND_BITS | ind) : SW_OK;
    return package_check(r, sw);
}

static const struct package_application *keyed(const struct package_reader *r,
                                               enum directory directory)
{
    const struct file *adf = catalog_directory(r->fs, directory);
    for (size_t i = 0; adf && i < r->application_count; i++)
        if (r->applications[i].id == adf->id && r->applications[i].algorithm.len > 0)
            return &r->applications[i];
    return NULL;
}

bool application_keys(const struct fs *fs, const struct file *adf, struct aka_params *params)
{
    const struct catalog_entry *row = catalog_by_aid(adf->aid);
    if (!row || row->self != DIR_ISIM)
        return credentials_read(fs, params);
    const enum key_source source = key_files_read_isim(fs, adf->id, params);
    return source == KEYS_OF_THE_USIM ? credentials_read(fs, params) : source == KEYS_OF_ITS_OWN;
}

/* A card has keys for one USIM and one ISIM. A further one must not answer under those. */
static bool settle_other(struct package_reader *r, const struct package_application *application)
{
    const struct file *adf = fs_file(r->fs, application->id);
    if (!adf || application->algorithm.len == 0)
        return true;
    struct aka_params own, present;
    const bool alike = !decode(application->algorithm, &own) &&
                       application_keys(r->fs, adf, &present) && credentials_alike(&own, &present);
    sw_t sw = SW_OK;
    if (!catalog_by_aid(adf->aid)) {
        package_pass_over(r, "the keys of the application", adf->aid);
    } else if (!alike && application == keyed(r, DIR_ISIM)) {
        sw = credentials_write_isim(r->fs, &own);
    } else if (!alike) {
        package_pass_over(r, "a further application with keys of its own,", adf->aid);
        sw = fs_delete(r->fs, adf->id);
    }
    WIPE(own);
    WIPE(present);
    return package_check(r, sw);
}

bool finish_aka(struct package_reader *r, struct card_gaps *gaps)
{
    const struct package_application *first =
        keyed(r, catalog_directory(r->fs, DIR_USIM) ? DIR_USIM : DIR_ISIM);
    if (!first) {
        gaps->k = true;
        note(r->notes,
             "%s: the package has no keys for a USIM, so K is unknown and the card cannot "
             "authenticate",
             r->name);
        return true;
    }
    struct aka_params params;
    bool ok = !decode(first->algorithm, &params) &&
              package_check(r, credentials_write(r->fs, &params)) &&
              finish_sqn(r, params.algorithm == AKA_XOR ? NO_BYTES : first->sqn);
    if (params.algorithm != AKA_XOR &&
        !bytes_all(der_value(first->algorithm, ALGORITHM_MOST_USES), 0xFF))
        package_pass_over(r, "the limit on the number of authentications", NO_BYTES);
    WIPE(params);
    const struct package_application *isim = keyed(r, DIR_ISIM);
    ok = ok && (!isim || settle_other(r, isim));
    for (size_t i = 0; ok && i < r->application_count; i++)
        ok = &r->applications[i] == isim || settle_other(r, &r->applications[i]);
    return ok;
}

static void put_algorithm(struct writer *w, const struct aka_params *params)
{
    static const uint8_t no_opc[16];
    struct aka_params usual = {0};
    aka_use_algorithm(&usual, params->algorithm);
    const bytes_t r = BYTES_OF(params->milenage.r),
                  c = bytes_at(params->milenage.c, sizeof params->milenage.c);
    der_put_number(w, ALGORITHM_ID, (uint16_t)params->algorithm);
    tlv_put_number(w, ALGORITHM_OPTIONS, 1,
                   (unsigned)((params->ck_len == 32 ? OPTION_LONG_CK_IK : 0) |
                              __builtin_ctz(params->mac_len / 8U) << OPTION_MAC_SHIFT |
                              __builtin_ctz(params->res_len / 4U)));
    tlv_put(w, ALGORITHM_K, aka_bytes(&params->k));
    tlv_put(w, ALGORITHM_OPC, params->opc.len == 0 ? BYTES_OF(no_opc) : aka_bytes(&params->opc));
    if (params->algorithm == AKA_MILENAGE && !secret_equal(r, BYTES_OF(usual.milenage.r)))
        tlv_put(w, ALGORITHM_ROTATIONS, r);
    if (params->algorithm == AKA_MILENAGE && !secret_equal(c, bytes_at(usual.milenage.c, c.len)))
        tlv_put(w, ALGORITHM_CONSTANTS, c);
    if (params->algorithm == AKA_TUAK && params->iterations != usual.iterations)
        der_put_number(w, ALGORITHM_ITERATIONS, params->iterations);
}

/* A package's IND has five bits, whatever the card's has. */
static void put_limit(struct writer *w, uint32_t tag, uint64_t limit, unsigned ind_bits)
{
    const uint64_t seqs = ((limit << ind_bits) + ARRAY_LEN - 1) >> IND_BITS;
    if (limit != 0 && seqs != SQN_USUAL_CONFIG.delta)
        tlv_put_number(w, tag, AKA_SQN_LEN, seqs < SEQ_MAX ? seqs : SEQ_MAX);
}

static void put_sqn(struct writer *w, const struct sqn_state *state)
{
    const struct sqn_config *config = &state->config;
    const bool checked = config->check != SQN_CHECK_OFF;
    const unsigned options = (checked ? SQN_NO_WRAP : 0) |
                             (checked && config->delta ? 0 : SQN_NO_DELTA) |
                             (checked && config->age_limit ? 0 : SQN_NO_AGE_LIMIT);
    if (options != SQN_NO_WRAP)
        tlv_put_number(w, AKA_SQN_OPTIONS, 1, options);
    put_limit(w, AKA_SQN_DELTA, checked ? config->delta : 0, config->ind_bits);
    put_limit(w, AKA_SQN_AGE_LIMIT, checked ? config->age_limit : 0, config->ind_bits);

    uint64_t used[1 << SQN_IND_BITS_MAX], array[ARRAY_LEN] = {0};
    for (size_t i = sqn_used(state, used); i-- > 0;)
        if (used[i] >> IND_BITS > array[used[i] % ARRAY_LEN])
            array[used[i] % ARRAY_LEN] = (used[i] & AKA_SQN_MAX) >> IND_BITS;
    if (checked && bytes_all(bytes_at(array, sizeof array), 0))
        return;
    const size_t list = tlv_open(w, AKA_SQN_ARRAY);
    for (size_t ind = 0; ind < ARRAY_LEN; ind++)
        tlv_put_number(w, DER_OCTETS, AKA_SQN_LEN, checked ? array[ind] : SEQ_MAX);
    tlv_close(w, list);
}

bool write_aka(struct package_writer *w, const struct file *adf)
{
    struct aka_params params, again;
    if (!application_keys(w->fs, adf, &params))
        return bad_input(w->err, "its %s has keys that vusim cannot use",
                         catalog_by_aid(adf->aid)->name);
    const size_t element = package_open_element(w, PE_AKA);
    const size_t choice = tlv_open(&w->out, AKA_CHOICE);
    const size_t algorithm = tlv_open(&w->out, AKA_ALGORITHM);
    put_algorithm(&w->out, &params);
    const bool fits =
        w->out.overflow || (!decode(bytes_from(writer_bytes(&w->out), algorithm), &again) &&
                            credentials_alike(&params, &again));
    tlv_close(&w->out, algorithm);
    tlv_close(&w->out, choice);
    struct sqn_state state;
    if (params.algorithm != AKA_XOR && sqn_read(w->fs, &state))
        put_sqn(&w->out, &state);
    tlv_close(&w->out, element);
    if (!fits)
        error_set(w->err, VUSIM_BAD_INPUT,
                  "the format has no %s with a RES of %d bits, a CK of %d and an IK of %d",
                  aka_algorithm_name(params.algorithm), 8 * params.res_len, 8 * params.ck_len,
                  8 * params.ik_len);
    WIPE(params);
    WIPE(again);
    return fits;
}
