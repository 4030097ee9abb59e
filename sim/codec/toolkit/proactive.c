#include "sim/codec/toolkit/proactive.h"

bool proactive_parse(bytes_t data, struct proactive *command)
{
    *command = (struct proactive){.whole = data};
    struct tlv template;
    bytes_t devices;
    if (!cat_open(data, &template) || template.tag != CAT_PROACTIVE)
        return false;
    command->objects = template.value;
    return cat_find_details(template.value, &command->details) &&
           cat_find(template.value, CAT_TAG_DEVICES, &devices);
}

void proactive_put_response(struct writer *w, struct cat_details details, uint8_t result,
                            bytes_t more)
{
    static const uint8_t with_cause[] = {0x20, 0x21, 0x26, 0x38, 0x39, 0x3A, 0x3C, 0x3D}; /* 8.12 */
    const uint8_t value[] = {result, 0};
    cat_put_details(w, details);
    cat_put_devices(w, CAT_TERMINAL, CAT_UICC);
    cat_put(w, CAT_TAG_RESULT,
            bytes_at(value, memchr(with_cause, result, sizeof with_cause) ? 2 : 1));
    put_bytes(w, more);
}

bytes_t proactive_files(const struct proactive *command)
{
    bytes_t list;
    cat_find(command->objects, CAT_TAG_FILE_LIST, &list);
    return bytes_from(list, 1);
}

bool proactive_next_file(bytes_t *files, bytes_t *path)
{
    enum {
        STARTS_A_PATH = 0x3F
    };
    if (files->len < 2)
        return false;
    size_t len = 2;
    while (len + 2 <= files->len && files->data[len] != STARTS_A_PATH)
        len += 2;
    *path = bytes_slice(*files, 0, len);
    *files = bytes_from(*files, len);
    return true;
}
