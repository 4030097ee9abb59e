/* A SUCI calculator that keeps its home network key in a file, which its owner changes under the
 * applet's own PIN. It conceals an IMSI by profile A of TS 33.501 C.3.4.1, step by step.
 *
 * The card needs two files, which keyed_suci.yaml gives it. 2F50 holds the key's id and the key;
 * 2F51 is a cyclic log of the keys that were put. Once the applet is selected:
 *
 *     80 20 00 00 Lc PIN      verifies the owner's PIN, which is "246810" at first
 *     80 24 00 00 Lc PIN      changes it
 *     80 2C 00 00             unblocks it, under ADM1
 *     80 D8 id 00 20 KEY      puts an X25519 key, and answers with the log's new record */
#include <string.h>

#include <vusim/applet.h>

#define BYTES(array) ((struct vusim_bytes){(array), sizeof(array)})
#define KEY_FILE "2F50"
#define LOG_FILE "2F51"

enum {
    SW_OK = 0x9000,
    OWNER_PIN = 0,
    KEY_ADM1 = 0x0A,
    KEY_LEN = 32,
    MSIN_MAX = 5,
    MAC_LEN = 8,
    LOG_RECORD_LEN = 8,
};

struct home_key {
    uint8_t id, value[KEY_LEN];
};

/* All that must be wiped after one SUCI. */
struct secrets {
    uint8_t private_key[VUSIM_EC_PRIVATE_LEN], shared[VUSIM_EC_SECRET_LEN];
    uint8_t key_and_counter[VUSIM_SHA256_LEN], mac_key[VUSIM_SHA256_LEN];
};

static void wipe(volatile void *data, size_t len)
{
    while (len-- > 0)
        ((volatile uint8_t *)data)[len] = 0;
}

/* Only ADM1 opens the applet's files to a terminal; the applet itself always has that right. */
static vusim_sw select_own(struct vusim_call *call, const char *path, struct vusim_file *file)
{
    if (vusim_select(call, path, file) != SW_OK)
        return vusim_refuse(call, 0x6A82, "the card lacks the example applet's files");
    file->domain = VUSIM_DOMAIN_ADM1;
    return SW_OK;
}

static vusim_sw read_usim(struct vusim_call *call, const char *path, uint8_t *out, size_t len)
{
    struct vusim_file file;
    const vusim_sw sw = vusim_select(call, path, &file);
    return sw == SW_OK ? vusim_read_binary(call, &file, 0, out, len) : sw;
}

/* Digit `n` of EF.IMSI, from 0; F past its end (TS 31.102 4.2.2). */
static unsigned digit(const uint8_t imsi[9], size_t n)
{
    return n >= 15 ? 0x0F : (unsigned)imsi[(n + 3) / 2] >> (n % 2 ? 0 : 4) & 0x0FU;
}

static uint8_t two_digits(unsigned first, unsigned second)
{
    return (uint8_t)(second << 4 | first);
}

/* The key derivation function of ANSI X9.63, one block at a time. */
static vusim_sw derive(struct vusim_call *call, const struct secrets *s, uint8_t block,
                       const uint8_t *ephemeral, uint8_t out[VUSIM_SHA256_LEN])
{
    const uint8_t counter[] = {0, 0, 0, block};
    const struct vusim_bytes parts[] = {BYTES(s->shared), BYTES(counter), {ephemeral, KEY_LEN}};
    return vusim_sha256(call, parts, 3, out);
}

/* Replies with the ephemeral key, the ciphertext and the MAC. */
static bool conceal(struct vusim_call *call, const struct home_key *home, struct vusim_bytes msin,
                    struct secrets *s)
{
    uint8_t ephemeral[KEY_LEN], ciphertext[MSIN_MAX], mac[VUSIM_SHA256_LEN];
    const struct vusim_bytes aes_key = {s->key_and_counter, 16}, sent = {ciphertext, msin.len};
    if (vusim_ec_generate(call, VUSIM_X25519, s->private_key) != SW_OK ||
        vusim_ec_public(call, VUSIM_X25519, BYTES(s->private_key), ephemeral, KEY_LEN) != SW_OK ||
        vusim_ecdh(call, VUSIM_X25519, BYTES(s->private_key), BYTES(home->value), s->shared) !=
            SW_OK ||
        derive(call, s, 1, ephemeral, s->key_and_counter) != SW_OK ||
        derive(call, s, 2, ephemeral, s->mac_key) != SW_OK ||
        vusim_aes(call, VUSIM_AES_CTR, aes_key, s->key_and_counter + 16, msin, ciphertext) !=
            SW_OK ||
        vusim_hmac_sha256(call, BYTES(s->mac_key), &sent, 1, mac) != SW_OK)
        return false;
    vusim_reply(call, ephemeral, KEY_LEN);
    vusim_reply(call, ciphertext, msin.len);
    vusim_reply(call, mac, MAC_LEN);
    return true;
}

static vusim_sw calculate(struct vusim_call *call)
{
    struct vusim_file file;
    struct home_key home;
    uint8_t imsi[9], ad[4], routing[2];
    if (select_own(call, KEY_FILE, &file) != SW_OK ||
        vusim_read_binary(call, &file, 0, (uint8_t *)&home, sizeof home) != SW_OK ||
        home.id == 0xFF)
        return vusim_refuse(call, 0x6F00, "the example applet has no key in the file 2F50");
    if (read_usim(call, "ADF.USIM/EF.IMSI", imsi, sizeof imsi) != SW_OK ||
        read_usim(call, "ADF.USIM/EF.AD", ad, sizeof ad) != SW_OK ||
        read_usim(call, "ADF.USIM/DF.5GS/EF.Routing_Indicator", routing, sizeof routing) != SW_OK)
        return vusim_refuse(call, 0x6F00,
                            "the example applet needs an IMSI and a routing indicator");

    const size_t mnc_len = (ad[3] & 0x0F) == 3 ? 3 : 2;
    uint8_t msin[MSIN_MAX];
    size_t len = 0;
    for (size_t n = 3 + mnc_len; digit(imsi, n) != 0x0F; n += 2)
        msin[len++] = two_digits(digit(imsi, n), digit(imsi, n + 1));
    const uint8_t header[] = {
        0xA1,
        (uint8_t)(8 + KEY_LEN + len + MAC_LEN),
        0x01, /* an IMSI's SUCI */
        two_digits(digit(imsi, 0), digit(imsi, 1)),
        two_digits(digit(imsi, 2), mnc_len == 3 ? digit(imsi, 5) : 0x0F),
        two_digits(digit(imsi, 3), digit(imsi, 4)),
        routing[0],
        routing[1],
        0x01, /* profile A */
        home.id,
    };
    vusim_reply(call, header, sizeof header);
    struct secrets secrets;
    const bool concealed = conceal(call, &home, (struct vusim_bytes){msin, len}, &secrets);
    wipe(&secrets, sizeof secrets);
    return concealed ? SW_OK : 0x6F00;
}

/* Both files change, or neither does: if the log refuses, the card takes the key back. */
static vusim_sw put_key(struct vusim_call *call, const struct vusim_apdu *apdu)
{
    if (apdu->data.len != KEY_LEN)
        return 0x6700;
    struct home_key home = {.id = apdu->p1};
    memcpy(home.value, apdu->data.data, KEY_LEN);
    /* A record is the id and the start of the key's SHA-256. */
    uint8_t record[1 + VUSIM_SHA256_LEN] = {home.id};
    struct vusim_file file;
    vusim_sw sw = select_own(call, KEY_FILE, &file);
    if (sw == SW_OK)
        sw = vusim_update_binary(call, &file, 0,
                                 (struct vusim_bytes){(const uint8_t *)&home, sizeof home});
    if (sw == SW_OK)
        sw = vusim_sha256(call, &apdu->data, 1, record + 1);
    if (sw == SW_OK)
        sw = select_own(call, LOG_FILE, &file);
    if (sw == SW_OK)
        sw = vusim_append_record(call, &file, (struct vusim_bytes){record, LOG_RECORD_LEN});
    vusim_reply(call, record, LOG_RECORD_LEN);
    return sw;
}

static vusim_sw process(struct vusim_call *call, const struct vusim_apdu *apdu)
{
    if (apdu->cla != 0x80)
        return 0x6D00; /* so that the card's own VERIFY and file commands still work */
    switch (apdu->ins) {
    case 0x20:
        return apdu->data.len > 0 ? vusim_pin_check(call, OWNER_PIN, apdu->data)
                                  : 0x63C0 | vusim_pin_tries(call, OWNER_PIN);
    case 0x2C:
        return vusim_verified(call, KEY_ADM1) ? vusim_pin_unblock(call, OWNER_PIN)
                                              : vusim_refuse(call, 0x6982, "unblocking takes ADM1");
    case 0x24:
    case 0xD8:
        if (!vusim_pin_validated(call, OWNER_PIN))
            return vusim_refuse(call, 0x6982, "the owner's PIN is not verified");
        return apdu->ins == 0xD8 ? put_key(call, apdu)
                                 : vusim_pin_update(call, OWNER_PIN, apdu->data);
    default:
        return 0x6D00;
    }
}

static void deselect(struct vusim_call *call)
{
    vusim_pin_reset(call, OWNER_PIN);
}

static vusim_sw install(struct vusim_call *call)
{
    static const uint8_t first_pin[] = {'2', '4', '6', '8', '1', '0'};
    if (vusim_register_suci_calculator(call, calculate) != VUSIM_SUCI_OK)
        return vusim_refuse(call, 0x6985, "the card has no USIM, or has a SUCI calculator already");
    return vusim_pin_create(call, OWNER_PIN, BYTES(first_pin), 3);
}

static const uint8_t aid[] = {0xF0, 'k', 'e', 'y', 'e', 'd'};

const struct vusim_applet vusim_applet = {
    .abi = VUSIM_APPLET_ABI,
    .name = "keyed SUCI",
    .aid = {aid, sizeof aid},
    .install = install,
    .process = process,
    .deselect = deselect,
};
