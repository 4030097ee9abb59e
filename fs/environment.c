#include "fs/environment.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "fs/pin.h"

/* The one that the ADF's FCP lists first (9.4.3). */
uint8_t environment_pin(const struct fs *fs, file_id adf)
{
    const struct file *file = fs_file(fs, adf);
    bytes_t status = file ? fcp_value(file->fcp, TAG_PIN_STATUS) : NO_BYTES;
    for (struct tlv tlv; tlv_next(&status, &tlv) == TLV_FOUND;)
        if (tlv.tag == TAG_KEY_REFERENCE && tlv.value.len == 1 &&
            pin_is_of_application(tlv.value.data[0]) &&
            pin_state(fs, tlv.value.data[0]) != PIN_ABSENT)
            return tlv.value.data[0];
    return KEY_PIN1;
}

/* With no application active, all the PINs count as one, and one that is simply disabled outweighs
 * one that is replaced. */
static enum pin_state application_pin_state(const struct fs *fs, file_id adf)
{
    if (fs_file(fs, adf))
        return pin_state(fs, environment_pin(fs, adf));
    enum pin_state all = PIN_ENABLED;
    for (uint8_t key = KEY_PIN1; pin_is_of_application(key) && all != PIN_DISABLED; key++)
        if (pin_is_disabled(fs, key))
            all = pin_state(fs, key);
    return all;
}

uint8_t environment_id(const struct fs *fs, file_id adf)
{
    const enum pin_state universal = pin_state(fs, KEY_UNIVERSAL_PIN);
    if (universal == PIN_ABSENT)
        return 1;
    const enum pin_state own = application_pin_state(fs, adf);
    return own == PIN_REPLACED || (own == PIN_DISABLED && universal == PIN_DISABLED) ? 0 : 1;
}

bool environment_uses_universal_pin(const struct fs *fs, file_id adf)
{
    return application_pin_state(fs, adf) == PIN_REPLACED;
}
