#include "sim/cli/ota_security.h"

#include "sim/support/parse.h"

enum {
    USUAL_SPI1 = CHECK_CRYPTOGRAPHIC | SPI1_CIPHERED | SPI1_COUNTER_HIGHER,
    USUAL_SPI2 = SPI2_RECEIPT_ALWAYS | CHECK_CRYPTOGRAPHIC << 2 | SPI2_CIPHERED,
};

static bool read_target(const struct cli_args *args, const struct fs *card, struct ota_security *s,
                        struct vusim_error *err)
{
    uint8_t tar[OTA_TAR_LEN];
    if (!cli_require(args, "tar", err) || !cli_hex(args, "tar", tar, sizeof tar, err))
        return false;
    s->header.tar = (uint32_t)bytes_number(BYTES_OF(tar));
    struct ota_targets targets = {0};
    if (card)
        ota_targets_read(card, &targets);
    const struct ota_target *target = ota_target_find(&targets, s->header.tar);
    s->has_target = target != NULL;
    if (target)
        s->target = *target;
    uint8_t spi[] = {USUAL_SPI1, USUAL_SPI2};
    if ((s->target.minimum_security & SPI1_COUNTER) == SPI1_COUNTER_NEXT)
        spi[0] |= SPI1_COUNTER_NEXT;
    if (!cli_hex(args, "spi", spi, sizeof spi, err))
        return false;
    s->header.spi1 = spi[0];
    s->header.spi2 = spi[1];
    return true;
}

/* The card's lowest, unless the option names one. */
static bool find_key_set(const struct cli_args *args, const struct fs *card, struct ota_keys *keys,
                         bool *is_found, struct vusim_error *err)
{
    uint64_t version = 1;
    if (!cli_number(args, "key-version", 0, OTA_VERSION_MAX, &version, err))
        return false;
    *is_found = false;
    for (unsigned v = 0; card && !*is_found && v <= OTA_VERSION_MAX; v++)
        *is_found = (v == version || !cli_has(args, "key-version")) &&
                    ota_keys_read(card, (uint8_t)v, keys);
    if (!*is_found)
        *keys = (struct ota_keys){.version = (uint8_t)version, .mac_len = 8};
    return true;
}

static bool read_key(const struct cli_args *args, const char *name, bool is_needed,
                     enum ota_algorithm algorithm, struct ota_key *key, struct vusim_error *err)
{
    struct writer w = WRITER_ON(key->value);
    if (cli_has(args, name) && !parse_hex(cli_value(args, name), &w, err)) {
        error_prefix(err, "--%s: ", name);
        return false;
    }
    key->len = cli_has(args, name) ? (uint8_t)w.len : key->len;
    if (key->len == 0)
        return !is_needed ||
               bad_input(err,
                         "no OTA key is known: give --%s, or a card whose profile has "
                         "the setting ota (with --reader, as --keys CARD)",
                         name);
    return ota_key_fits(algorithm, key->len) ||
           bad_input(err, "--%s: a key for %s cannot have %d bytes", name,
                     ota_algorithm_names[algorithm], key->len);
}

static bool read_keys(const struct cli_args *args, bool is_found, struct ota_security *s,
                      struct vusim_error *err)
{
    struct ota_keys *keys = &s->keys;
    size_t algorithm = keys->algorithm, is_short = keys->mac_len == 4;
    if (!cli_choice(args, "algorithm", &algorithm, err) ||
        !cli_choice(args, "mac-bits", &is_short, err))
        return false;
    if (!is_found && !cli_has(args, "algorithm") && (cli_has(args, "kic") || cli_has(args, "kid")))
        return bad_input(err, "--kic and --kid need --algorithm aes or --algorithm 3des");
    keys->algorithm = (enum ota_algorithm)algorithm;
    keys->mac_len = is_short ? 4 : 8;
    if (is_short && keys->algorithm != OTA_AES)
        return bad_input(err, "--mac-bits: only aes has a checksum of 32 bits");
    return read_key(args, "kic", s->header.spi1 & SPI1_CIPHERED, keys->algorithm, &keys->kic,
                    err) &&
           read_key(args, "kid", (s->header.spi1 & SPI1_CHECK) == CHECK_CRYPTOGRAPHIC,
                    keys->algorithm, &keys->kid, err);
}

static uint8_t identifier_of(const struct ota_keys *keys, const struct ota_key *key, bool implicit)
{
    if (key->len == 0)
        return 0;
    return (uint8_t)(implicit ? keys->version << 4 : ota_identifier(keys, key));
}

static bool name_keys(const struct cli_args *args, struct ota_security *s, struct vusim_error *err)
{
    const bool implicit = cli_has(args, "implicit");
    size_t is_short_crc = 0;
    if (!cli_choice(args, "crc-bits", &is_short_crc, err))
        return false;
    s->header.kic = identifier_of(&s->keys, &s->keys.kic, implicit);
    s->header.kid = identifier_of(&s->keys, &s->keys.kid, implicit);
    if ((s->header.spi1 & SPI1_CHECK) == CHECK_CRC)
        s->header.kid =
            (uint8_t)(s->keys.version << 4 | (is_short_crc ? OTA_KID_CRC16 : OTA_KID_CRC32));
    else if (s->header.kid == 0 && s->header.spi1 & SPI1_COUNTER_HIGHER)
        s->header.kid = (uint8_t)(s->keys.version << 4);
    const char *problem = ota_header_problem(&s->header);
    return !problem || bad_input(err, "--spi: %s", problem);
}

static bool read_counter(const struct cli_args *args, bool is_found, struct ota_security *s,
                         struct vusim_error *err)
{
    if (cli_has(args, "counter") || !(s->header.spi1 & SPI1_COUNTER_HIGHER))
        return cli_number(args, "counter", 0, OTA_COUNTER_MAX, &s->header.counter, err);
    if (!is_found)
        return bad_input(err, "the card's counter is not known: give --counter a number above the "
                              "last that the card has accepted");
    s->header.counter = s->keys.counter + 1;
    return s->keys.counter < OTA_COUNTER_MAX ||
           bad_input(err, "the counter of key version %d is blocked", s->keys.version);
}

bool cli_ota_security(const struct cli_args *args, const struct fs *card,
                      struct ota_security *security, struct vusim_error *err)
{
    bool is_found = false;
    *security = (struct ota_security){0};
    return read_target(args, card, security, err) &&
           find_key_set(args, card, &security->keys, &is_found, err) &&
           read_keys(args, is_found, security, err) && name_keys(args, security, err) &&
           read_counter(args, is_found, security, err);
}
