#include "sim/codec/toolkit/words.h"

#include "fs/catalog.h"
#include "sim/codec/ef/alphabet.h"
#include "sim/codec/toolkit/proactive.h"
#include "sim/support/console.h"

enum {
    TEXT_MAX = 4 * CAT_COMMAND_MAX,
    INPUT_IS_HIDDEN = 0x04, /* in the qualifier of GET INPUT */
    INKEY_IS_YES_OR_NO = 0x04,
};

#define NAME_OF(table, index) ((index) < COUNT_OF(table) ? (table)[index] : NULL)

static const struct ef_field any_name = {.form = AS_ALPHA};

void toolkit_put_name(struct writer *w, bytes_t alpha)
{
    struct reading reading = {.text = *w};
    read_alpha(&any_name, alpha, &reading);
    *w = reading.text;
}

static void put_quoted(struct writer *w, form_reader *read, bytes_t bytes)
{
    char text[TEXT_MAX];
    struct reading reading = {.text = WRITER_ON(text)};
    if (!read(&any_name, bytes, &reading)) {
        put_format(w, "text in coding %02X", (unsigned)reading.coding);
        return;
    }
    put_byte(w, '"');
    put_printable(w, writer_bytes(&reading.text));
    put_byte(w, '"');
}

static void put_known(struct writer *w, const char *name, const char *kind, uint8_t code)
{
    if (name)
        put_text(w, name);
    else
        put_format(w, "%s %02X", kind, code);
}

static void put_path(struct writer *w, bytes_t path)
{
    const struct catalog_entry *entry = catalog_of_directory(DIR_MF);
    for (size_t at = 2; entry && at < path.len; at += 2) {
        const uint16_t fid = (uint16_t)bytes_number(bytes_slice(path, at, 2));
        entry = fid == FID_CURRENT_ADF   ? catalog_of_directory(DIR_USIM)
                : entry->type == FILE_DF ? catalog_by_fid(entry->self, fid)
                                         : NULL;
    }
    /* DF.GSM and DF.TELECOM have files with the names of the USIM's. */
    const struct catalog_entry *top =
        catalog_by_fid(DIR_MF, (uint16_t)bytes_number(bytes_slice(path, 2, 2)));
    if (entry && top && top != entry && top->type == FILE_DF && top->self != DIR_USIM)
        put_format(w, "%s/", top->name);
    if (entry)
        put_text(w, entry->name);
    else
        put_hex(w, path, HEX_UPPER);
}

static void put_files(struct writer *w, bytes_t list)
{
    bytes_t files = bytes_from(list, 1), path;
    for (const char *between = ""; proactive_next_file(&files, &path); between = " and ") {
        put_text(w, between);
        put_path(w, path);
    }
}

static void put_events(struct writer *w, bytes_t list)
{
    if (list.len == 0)
        put_text(w, "no events");
    for (size_t i = 0; i < list.len; i++) {
        put_text(w, i > 0 ? ", " : "");
        put_known(w, cat_event_name(list.data[i]), "event", list.data[i]);
    }
}

/* 8.12 */
static const char *result_name(uint8_t result)
{
    static const char *const names[] = {
        [0x00] = "done",
        [0x01] = "done, but partly understood",
        [0x02] = "done, but information was missing",
        [0x03] = "done, and further files were read",
        [0x04] = "done, but without the icon",
        [0x05] = "done, as changed by call control",
        [0x06] = "done, with limited service",
        [0x07] = "done, with a change",
        [0x08] = "done, but the application was not active",
        [0x09] = "done, but without the tone",
        [0x10] = "the user quit",
        [0x11] = "the user went back",
        [0x12] = "the user did not answer",
        [0x13] = "the user wants help",
        [0x20] = "the terminal is busy",
        [0x21] = "the network is busy",
        [0x22] = "the user declined",
        [0x23] = "the user hung up",
        [0x24] = "against the timer's state",
        [0x30] = "beyond the terminal",
        [0x31] = "type not understood",
        [0x32] = "data not understood",
        [0x33] = "number not known",
        [0x36] = "values are missing",
    };
    return NAME_OF(names, result);
}

static void put_duration(struct writer *w, bytes_t value)
{
    static const char *const units[] = {"min", "s", "tenths of a second"};
    put_format(w, "%u ", value.data[1]);
    put_known(w, NAME_OF(units, value.data[0]), "of unit", value.data[0]);
}

static void put_typed(struct writer *w, struct cat_details answered, bytes_t value)
{
    if (answered.type == CAT_GET_INPUT && answered.qualifier & INPUT_IS_HIDDEN)
        put_text(w, "hidden input");
    else if (answered.type == CAT_GET_INKEY && answered.qualifier & INKEY_IS_YES_OR_NO &&
             value.len == 2)
        put_text(w, value.data[1] ? "yes" : "no");
    else
        put_quoted(w, read_text_string, value);
}

/* False for an object that has no words, or is too short for them. */
static bool put_object(struct writer *w, const struct tlv *object, struct cat_details answered)
{
    const bytes_t value = object->value;
    const uint8_t first = (uint8_t)bytes_number(bytes_slice(value, 0, 1));
    switch (object->tag) {
    case CAT_TAG_ALPHA:
        put_quoted(w, read_alpha, value);
        return true;
    case CAT_TAG_DEFAULT_TEXT:
        put_text(w, "by default ");
        put_quoted(w, read_text_string, value);
        return true;
    case CAT_TAG_TEXT:
        put_typed(w, answered, value);
        return true;
    case CAT_TAG_FILE_LIST:
        put_files(w, value);
        return value.len > 2;
    case CAT_TAG_EVENT_LIST:
        put_events(w, value);
        return true;
    case CAT_TAG_RESULT:
        put_known(w, result_name(first), "result", first);
        return value.len > 0;
    case CAT_TAG_ITEM_ID:
    case CAT_TAG_TIMER_ID:
        put_format(w, "%s %u", object->tag == CAT_TAG_ITEM_ID ? "item" : "timer", first);
        return value.len == 1;
    case CAT_TAG_HELP_REQUEST:
        put_text(w, "for help");
        return true;
    case CAT_TAG_SMS_TPDU:
        put_format(w, "a TPDU of %zu bytes", value.len);
        return true;
    case CAT_TAG_DURATION:
        if (value.len == 2)
            put_duration(w, value);
        return value.len == 2;
    case CAT_TAG_RESPONSE_LENGTH:
        if (value.len == 2)
            put_format(w, "%u to %u characters", first, value.data[1]);
        return value.len == 2;
    default:
        return false;
    }
}

static void put_objects(struct writer *w, bytes_t objects, struct cat_details answered)
{
    for (struct tlv object; cat_next(&objects, &object) == TLV_FOUND;) {
        if (object.tag == CAT_TAG_DETAILS || object.tag == CAT_TAG_DEVICES ||
            object.tag == CAT_TAG_ITEM)
            continue;
        put_text(w, ", ");
        const struct writer before = *w;
        if (!put_object(w, &object, answered)) {
            *w = before;
            put_format(w, "object %02X", (unsigned)object.tag);
        }
    }
}

static void put_items(struct writer *w, bytes_t objects)
{
    for (struct tlv object; cat_next(&objects, &object) == TLV_FOUND;) {
        if (object.tag == CAT_TAG_ITEM && object.value.len == 0) {
            put_text(w, ", with no items");
        } else if (object.tag == CAT_TAG_ITEM) {
            put_format(w, "\nitem %u ", object.value.data[0]);
            put_quoted(w, read_alpha, bytes_from(object.value, 1));
        }
    }
}

/* 8.6 */
static const char *qualifier_name(struct cat_details details)
{
    static const char *const refreshes[] = {
        "initialise, all files changed",
        "files changed",
        "initialise, files changed",
        "initialise",
        "UICC reset",
        "application reset",
        "session reset",
        "steering of roaming",
    };
    static const char *const informations[] = {
        "location",          "IMEI", "measurements", "date and time", "language", "timing advance",
        "access technology", "ESN",  "IMEISV",       "search mode",   "battery",
    };
    static const char *const timings[] = {"start", "stop", "read"};
    switch (details.type) {
    case CAT_REFRESH:
        return NAME_OF(refreshes, details.qualifier);
    case CAT_PROVIDE_LOCAL_INFORMATION:
        return NAME_OF(informations, details.qualifier);
    case CAT_TIMER_MANAGEMENT:
        return NAME_OF(timings, details.qualifier);
    case CAT_GET_INKEY:
        return details.qualifier & INKEY_IS_YES_OR_NO ? "yes or no" : NULL;
    case CAT_GET_INPUT:
        return details.qualifier & INPUT_IS_HIDDEN ? "hidden" : NULL;
    default:
        return NULL;
    }
}

void toolkit_put_command(struct writer *w, bytes_t command)
{
    struct proactive parsed;
    if (!proactive_parse(command, &parsed)) {
        put_text(w, "a malformed proactive command");
        return;
    }
    put_known(w, cat_type_name(parsed.details.type), "proactive command", parsed.details.type);
    const char *qualifier = qualifier_name(parsed.details);
    if (qualifier)
        put_format(w, " (%s)", qualifier);
    put_objects(w, parsed.objects, (struct cat_details){0});
    put_items(w, parsed.objects);
}

void toolkit_put_response(struct writer *w, bytes_t objects)
{
    struct cat_details details;
    if (!cat_well_formed(objects) || !cat_find_details(objects, &details)) {
        put_text(w, "that is malformed");
        return;
    }
    put_text(w, "to ");
    put_known(w, cat_type_name(details.type), "proactive command", details.type);
    put_objects(w, objects, details);
}

void toolkit_put_envelope(struct writer *w, bytes_t envelope)
{
    static const char *const names[] = {
        "SMS-PP download",          "cell broadcast download", "menu selection",   "call control",
        "MO short message control", "event download",          "timer expiration",
    };
    struct tlv template;
    if (!cat_open(envelope, &template)) {
        put_text(w, "malformed");
        return;
    }
    put_known(w, NAME_OF(names, template.tag - CAT_SMS_PP_DOWNLOAD), "template",
              (uint8_t) template.tag);
    put_objects(w, template.value, (struct cat_details){0});
}

void toolkit_put_profile(struct writer *w, bytes_t profile)
{
    static const uint8_t notable[] = {CAT_REFRESH, CAT_SEND_SHORT_MESSAGE, CAT_SET_UP_MENU};
    size_t count = 0;
    for (unsigned type = 0; type <= UINT8_MAX; type++)
        count += cat_profile_offers(profile, (uint8_t)type, 0);
    put_format(w, "offering %zu proactive command%s", count, count == 1 ? "" : "s");
    const char *between = ", but not ";
    for (size_t i = 0; count > 0 && i < COUNT_OF(notable); i++) {
        if (!cat_profile_offers(profile, notable[i], 0)) {
            put_format(w, "%s%s", between, cat_type_name(notable[i]));
            between = " or ";
        }
    }
}
