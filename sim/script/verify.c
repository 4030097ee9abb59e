#include "sim/script/verify.h"

#include <strings.h>

#include "apdu/apdu.h"
#include "fs/pin.h"
#include "sim/support/parse.h"

static bool put_key_value(struct writer *w, uint8_t reference, const char *value,
                          struct vusim_error *err)
{
    const size_t len = strlen(value);
    const bool administrative = pin_is_administrative(reference);
    put_byte(w, PIN_LEN);
    uint8_t *key = writer_reserve(w, PIN_LEN);
    if (administrative && len > PIN_LEN)
        return parse_hex_exact(value, key, PIN_LEN, err);
    memset(key, 0xFF, PIN_LEN);
    bytes_copy(key, bytes_slice(bytes_of_text(value), 0, PIN_LEN));
    return administrative || (len <= PIN_LEN && pin_is_well_formed(key)) ||
           bad_input(err, "a PIN has 4 to 8 digits");
}

bool verify_parse(char *operands, struct writer *command, struct statement *statement,
                  struct vusim_error *err)
{
    static const struct {
        const char *name;
        uint8_t reference;
    } keys[] = {{"pin1", KEY_PIN1}, {"pin2", KEY_PIN2}, {"adm1", KEY_ADM1}};
    char *rest = NULL;
    const char *name = strtok_r(operands, " ", &rest);
    const char *value = strtok_r(NULL, " ", &rest);
    size_t i = 0;
    while (name && i < COUNT_OF(keys) && strcasecmp(name, keys[i].name) != 0)
        i++;
    if (!name || i == COUNT_OF(keys) || strtok_r(NULL, " ", &rest))
        return bad_input(err, "verify takes pin1, pin2 or adm1, and then its value");

    const uint8_t header[] = {CLA_ISO, INS_VERIFY_PIN, 0x00, keys[i].reference};
    put_bytes(command, BYTES_OF(header));
    statement->asks_for_tries = !value;
    if (!value)
        put_byte(command, 0);
    else if (!put_key_value(command, keys[i].reference, value, err))
        return false;
    statement->command = writer_bytes(command);
    return true;
}
