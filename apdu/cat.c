#include "apdu/cat.h"

enum {
    LONG_TAG = 0x7F, /* two more bytes follow */
};

enum tlv_result cat_next(bytes_t *rest, struct tlv *object)
{
    if (!rest->data || bytes_all(*rest, 0xFF))
        return TLV_END;
    const uint8_t first = rest->data[0];
    if ((first & ~CAT_REQUIRED) == 0 || first == 0xFF)
        return TLV_MALFORMED;
    bytes_t after = bytes_from(*rest, first == LONG_TAG ? 3 : 1);
    size_t len = 0;
    if (!tlv_take_length(&after, &len) || len > after.len)
        return TLV_MALFORMED;
    object->tag = first == LONG_TAG ? (uint32_t)bytes_number(bytes_slice(*rest, 1, 2)) & 0x7FFF
                                    : first & 0x7FU;
    object->value = bytes_slice(after, 0, len);
    object->whole = bytes_slice(*rest, 0, rest->len - after.len + len);
    *rest = bytes_from(after, len);
    return TLV_FOUND;
}

bool cat_find(bytes_t objects, uint32_t tag, bytes_t *value)
{
    *value = NO_BYTES;
    for (struct tlv object; cat_next(&objects, &object) == TLV_FOUND;) {
        if (object.tag == tag) {
            *value = object.value;
            return true;
        }
    }
    return false;
}

bool cat_find_byte(bytes_t objects, uint32_t tag, uint8_t *value)
{
    bytes_t found;
    if (!cat_find(objects, tag, &found) || found.len == 0)
        return false;
    *value = found.data[0];
    return true;
}

bool cat_find_details(bytes_t objects, struct cat_details *details)
{
    bytes_t found;
    if (!cat_find(objects, CAT_TAG_DETAILS, &found) || found.len < CAT_DETAILS_LEN)
        return false;
    *details = (struct cat_details){found.data[0], found.data[1], found.data[2]};
    return true;
}

bool cat_well_formed(bytes_t objects)
{
    struct tlv object;
    enum tlv_result result = TLV_FOUND;
    while (result == TLV_FOUND)
        result = cat_next(&objects, &object);
    return result == TLV_END;
}

/* A BER-TLV tag would go on after DF, but the toolkit's all have one byte. */
bool cat_open(bytes_t data, struct tlv *template)
{
    bytes_t rest = bytes_from(data, 1);
    size_t len = 0;
    if (!tlv_take_length(&rest, &len) || len != rest.len)
        return false;
    *template = (struct tlv){data.data[0], rest, data};
    return cat_well_formed(rest);
}

void cat_put(struct writer *w, uint8_t tag, bytes_t value)
{
    tlv_put(w, tag | CAT_REQUIRED, value);
}

void cat_put_details(struct writer *w, struct cat_details details)
{
    const uint8_t value[] = {details.number, details.type, details.qualifier};
    cat_put(w, CAT_TAG_DETAILS, BYTES_OF(value));
}

void cat_put_devices(struct writer *w, uint8_t from, uint8_t to)
{
    const uint8_t value[] = {from, to};
    cat_put(w, CAT_TAG_DEVICES, BYTES_OF(value));
}

/* A facility, and its bit in the terminal profile (5.2; TS 31.111 5.2). */
struct facility {
    const char *name;
    uint8_t byte, mask;
};

static const struct facility types[] = {
    [0x01] = {"REFRESH", 3, 0x80},
    [0x02] = {"MORE TIME", 3, 0x08},
    [0x03] = {"POLL INTERVAL", 3, 0x20},
    [0x04] = {"POLLING OFF", 3, 0x40},
    [0x05] = {"SET UP EVENT LIST", 5, 0x01},
    [0x10] = {"SET UP CALL", 4, 0x10},
    [0x11] = {"SEND SS", 4, 0x04},
    [0x12] = {"SEND USSD", 4, 0x08},
    [0x13] = {"SEND SHORT MESSAGE", 4, 0x02},
    [0x14] = {"SEND DTMF", 9, 0x02},
    [0x15] = {"LAUNCH BROWSER", 9, 0x40},
    [0x16] = {"GEOGRAPHICAL LOCATION REQUEST", 30, 0x20},
    [0x20] = {"PLAY TONE", 3, 0x10},
    [0x21] = {"DISPLAY TEXT", 3, 0x01},
    [0x22] = {"GET INKEY", 3, 0x02},
    [0x23] = {"GET INPUT", 3, 0x04},
    [0x24] = {"SELECT ITEM", 4, 0x01},
    [0x25] = {"SET UP MENU", 4, 0x20},
    [0x26] = {"PROVIDE LOCAL INFORMATION"},
    [0x27] = {"TIMER MANAGEMENT", 8, 0x01},
    [0x28] = {"SET UP IDLE MODE TEXT", 8, 0x10},
    [0x30] = {"PERFORM CARD APDU", 7, 0x04},
    [0x31] = {"POWER ON CARD", 7, 0x01},
    [0x32] = {"POWER OFF CARD", 7, 0x02},
    [0x33] = {"GET READER STATUS", 7, 0x08},
    [0x34] = {"RUN AT COMMAND", 8, 0x20},
    [0x35] = {"LANGUAGE NOTIFICATION", 9, 0x20},
    [0x40] = {"OPEN CHANNEL", 12, 0x01},
    [0x41] = {"CLOSE CHANNEL", 12, 0x02},
    [0x42] = {"RECEIVE DATA", 12, 0x04},
    [0x43] = {"SEND DATA", 12, 0x08},
    [0x44] = {"GET CHANNEL STATUS", 12, 0x10},
    [0x45] = {"SERVICE SEARCH", 12, 0x20},
    [0x46] = {"GET SERVICE INFORMATION", 12, 0x40},
    [0x47] = {"DECLARE SERVICE", 12, 0x80},
    [0x50] = {"SET FRAMES", 23, 0x01},
    [0x51] = {"GET FRAMES STATUS", 23, 0x02},
    [0x60] = {"RETRIEVE MULTIMEDIA MESSAGE", 22, 0x20},
    [0x61] = {"SUBMIT MULTIMEDIA MESSAGE", 22, 0x40},
    [0x62] = {"DISPLAY MULTIMEDIA MESSAGE", 22, 0x80},
    [0x70] = {"ACTIVATE", 30, 0x10},
    [0x71] = {"CONTACTLESS STATE CHANGED", 31, 0x01},
    [0x72] = {"COMMAND CONTAINER", 31, 0x80},
    [0x73] = {"ENCAPSULATED SESSION CONTROL", 32, 0x20},
    [0x79] = {"LSI COMMAND"},
};

/* Qualifiers that have a bit of their own. */
static const struct {
    uint8_t type, qualifier, byte, mask;
} variants[] = {
    {0x01, 0x07, 30, 0x08}, {0x01, 0x08, 30, 0x80}, {0x01, 0x09, 34, 0x20}, {0x01, 0x0A, 35, 0x08},
    {0x26, 0x00, 4, 0x40},  {0x26, 0x01, 4, 0x40},  {0x26, 0x02, 4, 0x80},  {0x26, 0x03, 8, 0x04},
    {0x26, 0x04, 9, 0x08},  {0x26, 0x05, 9, 0x10},  {0x26, 0x06, 9, 0x80},  {0x26, 0x07, 18, 0x10},
    {0x26, 0x08, 18, 0x40}, {0x26, 0x09, 18, 0x80}, {0x26, 0x0A, 22, 0x02}, {0x26, 0x0B, 23, 0x20},
    {0x26, 0x0C, 30, 0x02}, {0x26, 0x0D, 30, 0x40}, {0x26, 0x0E, 25, 0x80}, {0x27, 0x02, 8, 0x02},
    {0x33, 0x01, 7, 0x10},
};

static const struct facility events[] = {
    [0x00] = {"MT call", 5, 0x02},
    [0x01] = {"call connected", 5, 0x04},
    [0x02] = {"call disconnected", 5, 0x08},
    [0x03] = {"location status", 5, 0x10},
    [0x04] = {"user activity", 5, 0x20},
    [0x05] = {"idle screen available", 5, 0x40},
    [0x06] = {"card reader status", 5, 0x80},
    [0x07] = {"language selection", 6, 0x01},
    [0x08] = {"browser termination", 6, 0x02},
    [0x09] = {"data available", 6, 0x04},
    [0x0A] = {"channel status", 6, 0x08},
    [0x0B] = {"access technology change", 6, 0x10},
    [0x0C] = {"display parameters changed", 6, 0x20},
    [0x0D] = {"local connection", 6, 0x40},
    [0x0E] = {"network search mode change", 6, 0x80},
    [0x0F] = {"browsing status", 25, 0x01},
    [0x10] = {"frames information change", 25, 0x04},
    [0x11] = {"WLAN access status", 25, 0x08},
    [0x12] = {"network rejection", 25, 0x10},
    [0x13] = {"HCI connectivity", 25, 0x20},
    [0x14] = {"change of several access technologies", 25, 0x80},
    [0x15] = {"CSG cell selection", 26, 0x01},
    [0x16] = {"contactless state request", 26, 0x02},
    [0x17] = {"IMS registration", 31, 0x40},
    [0x18] = {"incoming IMS data", 31, 0x20},
    [0x19] = {"profile container", 31, 0x80},
    [0x1B] = {"secured profile container", 32, 0x20},
    [0x1C] = {"poll interval negotiation", 33, 0x04},
    [0x1D] = {"data connection status change", 35, 0x06},
    [0x1E] = {"CAG cell selection", 36, 0x40},
    [0x1F] = {"slices status change", 36, 0x80},
};

bool cat_profile_offers(bytes_t profile, uint8_t type, uint8_t qualifier)
{
    for (size_t i = 0; i < COUNT_OF(variants); i++)
        if (variants[i].type == type && variants[i].qualifier == qualifier)
            return cat_profile_has(profile, variants[i].byte, variants[i].mask);
    return type < COUNT_OF(types) && cat_profile_has(profile, types[type].byte, types[type].mask);
}

bool cat_profile_reports(bytes_t profile, uint8_t event)
{
    return event < COUNT_OF(events) &&
           cat_profile_has(profile, events[event].byte, events[event].mask);
}

const char *cat_type_name(uint8_t type)
{
    return type < COUNT_OF(types) ? types[type].name : NULL;
}

const char *cat_event_name(uint8_t event)
{
    return event < COUNT_OF(events) ? events[event].name : NULL;
}
