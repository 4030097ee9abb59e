/* Applets' own PINs, after Java Card's OwnerPIN. */
#include "applet/runtime/memory.h"
#include "applet/runtime/persistent.h"
#include "applet/runtime/registry.h"
#include "base/secret.h"

/* As it is in the vault, under the applet's AID and the PIN's number. */
struct owner_pin {
    uint8_t tries_left, tries_max;
    struct pin_value {
        uint8_t len, bytes[VUSIM_PIN_LEN_MAX]; /* padded with zeros */
    } value;
};

enum {
    TRIES_MAX = 15 /* what 63Cx can say */
};

static bytes_t name_of(const struct vusim_call *call, uint8_t number, uint8_t buffer[AID_MAX + 1])
{
    const bytes_t aid = registry_applet(call->card, call->applet)->aid;
    bytes_copy(buffer, aid);
    buffer[aid.len] = number;
    return bytes_at(buffer, aid.len + 1);
}

static bool find(const struct vusim_call *call, uint8_t number, struct applet_memory *entry)
{
    uint8_t name[AID_MAX + 1];
    return number < VUSIM_PINS_MAX &&
           persistent_find_pin(call_fs(call), name_of(call, number, name), entry) &&
           entry->content.len == sizeof(struct owner_pin);
}

static bool load(const struct vusim_call *call, uint8_t number, struct owner_pin *pin)
{
    struct applet_memory entry;
    if (!find(call, number, &entry))
        return false;
    bytes_copy(pin, entry.content);
    return true;
}

static sw_t save(struct vusim_call *call, uint8_t number, const struct owner_pin *pin)
{
    uint8_t name[AID_MAX + 1];
    return persistent_set_pin(call_fs(call), name_of(call, number, name),
                              bytes_at(pin, sizeof *pin));
}

/* Apart from the command's transaction, whose other changes can still be undone. */
static sw_t save_at_once(struct vusim_call *call, uint8_t number, const struct owner_pin *pin)
{
    const struct card_host *host = call->card->host;
    struct applet_memory entry;
    if (save(call, number, pin) == SW_OK && find(call, number, &entry) &&
        fs_commit_one(call_fs(call), entry.file, host->store, host->context))
        return SW_OK;
    return vusim_refuse(call, SW_MEMORY_PROBLEM, "the card store could not be written");
}

/* What is no PIN gets the length 0, which no PIN has. */
static bool set_value(struct pin_value *value, bytes_t given)
{
    WIPE(*value);
    if (given.len > sizeof value->bytes)
        return false;
    value->len = (uint8_t)given.len;
    bytes_copy(value->bytes, given);
    return given.len > 0;
}

sw_t vusim_pin_create(struct vusim_call *call, uint8_t number, bytes_t value, uint8_t tries)
{
    struct owner_pin pin = {tries, tries};
    struct applet_memory entry;
    sw_t sw = SW_OK;
    if (number >= VUSIM_PINS_MAX || tries == 0 || tries > TRIES_MAX ||
        !set_value(&pin.value, value))
        sw = vusim_refuse(call, SW_WRONG_DATA,
                          "an applet has PINs 0 to 7, of 1 to 16 bytes, with 1 to 15 tries");
    else if (!find(call, number, &entry))
        sw = save(call, number, &pin);
    WIPE(pin);
    return sw;
}

/* The try is stored before the comparison, so cutting the power gains no free guess. */
static sw_t present(struct vusim_call *call, uint8_t number, struct owner_pin *pin,
                    const struct pin_value *given)
{
    uint8_t *validated = memory_validated_pins(call);
    if (!validated)
        return SW_MEMORY_PROBLEM;
    *validated &= (uint8_t) ~(1U << number);
    if (pin->tries_left == 0)
        return SW_BLOCKED;
    pin->tries_left--;
    sw_t sw = save_at_once(call, number, pin);
    if (sw != SW_OK)
        return sw;
    if (!secret_equal(bytes_at(given, sizeof *given), bytes_at(&pin->value, sizeof pin->value)))
        return SW_TRIES_LEFT | (pin->tries_left & TRIES_MAX);
    pin->tries_left = pin->tries_max;
    sw = save_at_once(call, number, pin);
    if (sw == SW_OK)
        *validated |= (uint8_t)(1U << number);
    return sw;
}

sw_t vusim_pin_check(struct vusim_call *call, uint8_t number, bytes_t value)
{
    struct owner_pin pin;
    struct pin_value given;
    (void)set_value(&given, value);
    const sw_t sw =
        load(call, number, &pin) ? present(call, number, &pin, &given) : SW_DATA_NOT_FOUND;
    WIPE(pin);
    WIPE(given);
    return sw;
}

/* `value` is NULL to keep the PIN's. */
static sw_t renew(struct vusim_call *call, uint8_t number, const bytes_t *value)
{
    struct owner_pin pin;
    if (!load(call, number, &pin))
        return SW_DATA_NOT_FOUND;
    pin.tries_left = pin.tries_max;
    const sw_t sw =
        !value || set_value(&pin.value, *value) ? save(call, number, &pin) : SW_WRONG_DATA;
    if (sw == SW_OK)
        vusim_pin_reset(call, number);
    WIPE(pin);
    return sw;
}

sw_t vusim_pin_update(struct vusim_call *call, uint8_t number, bytes_t value)
{
    return renew(call, number, &value);
}

sw_t vusim_pin_unblock(struct vusim_call *call, uint8_t number)
{
    return renew(call, number, NULL);
}

uint8_t vusim_pin_tries(const struct vusim_call *call, uint8_t number)
{
    struct applet_memory entry;
    return find(call, number, &entry) ? entry.content.data[offsetof(struct owner_pin, tries_left)]
                                      : 0;
}

bool vusim_pin_validated(struct vusim_call *call, uint8_t number)
{
    const uint8_t *validated = memory_validated_pins(call);
    return validated && number < VUSIM_PINS_MAX && *validated >> number & 1;
}

void vusim_pin_reset(struct vusim_call *call, uint8_t number)
{
    uint8_t *validated = memory_validated_pins(call);
    if (validated && number < VUSIM_PINS_MAX)
        *validated &= (uint8_t) ~(1U << number);
}
