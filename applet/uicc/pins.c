/* The PIN commands (TS 102 221 11.1.9 to 11.1.13). */
#include "applet/uicc/uicc.h"
#include "base/secret.h"

enum {
    P1_REPLACE = 0x80 /* + the key that stands in (table 11.16) */
};

/* A command's work on the key that P2 names. */
struct attempt {
    struct vusim_call *call;
    const apdu_t *apdu;
    struct pin pin;
};

static sw_t save(struct attempt *attempt)
{
    return pin_write(call_fs(attempt->call), attempt->apdu->p2, &attempt->pin);
}

static sw_t tries_left(const struct pin_code *code)
{
    return SW_TRIES_LEFT | code->tries_left;
}

/* The try is stored before the comparison, so cutting the power gains no free guess. On success the
 * key is verified and the counter restored in `attempt`, for the caller to save. */
static sw_t present(struct attempt *attempt, struct pin_code *code)
{
    if (code->tries_left == 0)
        return SW_BLOCKED;
    code->tries_left--;
    sw_t sw = save(attempt);
    if (sw == SW_OK)
        sw = call_checkpoint(attempt->call);
    if (sw != SW_OK)
        return sw;

    key_set *verified = &attempt->call->card->session.verified;
    if (!secret_equal(bytes_slice(attempt->apdu->data, 0, PIN_LEN), BYTES_OF(code->value))) {
        if (code == &attempt->pin.code)
            *verified &= ~pin_bit(attempt->apdu->p2);
        return tries_left(code);
    }
    code->tries_left = code->tries_max;
    *verified |= pin_bit(attempt->apdu->p2);
    return SW_OK;
}

/* Of the words that table 10.16 allows the PIN commands, only 6984 speaks of a PIN's state. */
static sw_t refuse_state(struct attempt *attempt)
{
    if (attempt->pin.code.tries_left == 0)
        return SW_BLOCKED;
    return vusim_refuse(attempt->call, SW_DATA_INVALIDATED,
                        attempt->pin.enabled ? "the PIN is already enabled"
                                             : "the PIN is disabled");
}

/* Presents `code`, and on success makes the second half of the data the PIN. */
static sw_t renew(struct attempt *attempt, struct pin_code *code)
{
    const uint8_t *value = attempt->apdu->data.data + PIN_LEN;
    if (!pin_is_administrative(attempt->apdu->p2) && !pin_is_well_formed(value))
        return vusim_refuse(attempt->call, SW_NOT_ALLOWED,
                            "a PIN is 4 to 8 ASCII digits, padded with FF");
    const sw_t sw = present(attempt, code);
    if (sw != SW_OK)
        return sw;
    memcpy(attempt->pin.code.value, value, PIN_LEN);
    attempt->pin.code.tries_left = attempt->pin.code.tries_max;
    attempt->pin.enabled = true;
    return save(attempt);
}

static sw_t verify(struct attempt *attempt)
{
    if (attempt->apdu->data.len == 0)
        return tries_left(&attempt->pin.code);
    if (!attempt->pin.enabled)
        return refuse_state(attempt);
    const sw_t sw = present(attempt, &attempt->pin.code);
    return sw == SW_OK ? save(attempt) : sw;
}

static sw_t change(struct attempt *attempt)
{
    return attempt->pin.enabled ? renew(attempt, &attempt->pin.code) : refuse_state(attempt);
}

/* Only the universal PIN may stand in (TS 31.101 9.6), and only while it is enabled (14.2.3). */
static sw_t check_replacement(struct vusim_call *call)
{
    const enum pin_state universal = pin_state(call_fs(call), KEY_UNIVERSAL_PIN);
    if (universal == PIN_ABSENT)
        return vusim_refuse(call, SW_DATA_NOT_FOUND, "the card has no universal PIN");
    return universal == PIN_ENABLED
               ? SW_OK
               : vusim_refuse(call, SW_DATA_INVALIDATED, "the universal PIN is disabled");
}

static sw_t switch_over(struct attempt *attempt)
{
    const bool enable = attempt->apdu->ins == INS_ENABLE_PIN;
    if (attempt->pin.enabled == enable)
        return refuse_state(attempt);
    const bool replace = attempt->apdu->p1 != 0;
    sw_t sw = replace ? check_replacement(attempt->call) : SW_OK;
    if (sw == SW_OK)
        sw = present(attempt, &attempt->pin.code);
    if (sw != SW_OK)
        return sw;
    attempt->pin.enabled = enable;
    attempt->pin.replaced = replace;
    return save(attempt);
}

static sw_t unblock(struct attempt *attempt)
{
    if (attempt->pin.puk.tries_max == 0)
        return vusim_refuse(attempt->call, SW_DATA_NOT_FOUND, "this key has no PUK");
    if (attempt->apdu->data.len == 0)
        return tries_left(&attempt->pin.puk);
    return renew(attempt, &attempt->pin.puk);
}

/* The one way in and out, which wipes the PIN. */
static sw_t with_pin(struct vusim_call *call, const apdu_t *apdu, size_t codes,
                     sw_t (*work)(struct attempt *attempt))
{
    const bool replaces = apdu->ins == INS_DISABLE_PIN &&
                          apdu->p1 == (P1_REPLACE | KEY_UNIVERSAL_PIN) &&
                          pin_is_of_application(apdu->p2);
    if (apdu->p1 != 0 && !replaces)
        return SW_WRONG_P1_P2;
    if (apdu->data.len != 0 && apdu->data.len != codes * PIN_LEN)
        return vusim_refuse(call, SW_WRONG_LENGTH, "each PIN or PUK takes 8 bytes, padded with FF");
    struct attempt attempt = {.call = call, .apdu = apdu};
    if (!pin_read(call_fs(call), apdu->p2, &attempt.pin))
        return vusim_refuse(call, SW_DATA_NOT_FOUND,
                            "no such key: PIN1 is 01, PIN2 is 81, ADM1 is 0A");
    const sw_t sw = work(&attempt);
    WIPE(attempt.pin);
    return sw;
}

sw_t uicc_verify_pin(struct vusim_call *call, const apdu_t *apdu)
{
    return with_pin(call, apdu, 1, verify);
}

sw_t uicc_change_pin(struct vusim_call *call, const apdu_t *apdu)
{
    return with_pin(call, apdu, 2, change);
}

sw_t uicc_switch_pin(struct vusim_call *call, const apdu_t *apdu)
{
    return with_pin(call, apdu, 1, switch_over);
}

sw_t uicc_unblock_pin(struct vusim_call *call, const apdu_t *apdu)
{
    return with_pin(call, apdu, 2, unblock);
}
