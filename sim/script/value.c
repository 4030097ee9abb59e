#include "sim/script/value.h"

bool value_is_hex(const char *text)
{
    return text[strspn(text, "0123456789abcdefABCDEFx \t:,")] == '\0';
}

bool value_check(const struct catalog_entry *entry, const char *text, struct vusim_error *err)
{
    (void)entry, (void)text;
    return bad_input(err, "no coding is known for this file's value; give its bytes in hex");
}

bool value_encode(const struct catalog_entry *entry, const char *text, const struct file *file,
                  size_t size, struct writer *content, struct vusim_error *err)
{
    (void)file, (void)size, (void)content;
    return value_check(entry, text, err);
}
