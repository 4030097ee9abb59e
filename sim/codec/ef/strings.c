#include "sim/codec/ef/strings.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "base/secret.h"
#include "sim/codec/ef/alphabet.h"
#include "sim/codec/ef/digits.h"

enum {
    LABEL_MAX = 63, /* TS 23.003 9.1 */
    /* TS 31.102 4.2.103 */
    ADDRESS_NAME = 0,
    ADDRESS_IPV4 = 1,
    ADDRESS_IPV6 = 2,
};

static bool read_utf8(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    (void)field;
    while (bytes.len > 0 && bytes.data[bytes.len - 1] == 0xFF)
        bytes.len--;
    reading->used = bytes.len;
    put_bytes(&reading->text, bytes);
    for (utf8proc_int32_t point; bytes.len > 0 && !reading->damaged;) {
        const utf8proc_ssize_t len =
            utf8proc_iterate(bytes.data, (utf8proc_ssize_t)bytes.len, &point);
        reading->damaged = len <= 0 || point == 0;
        bytes = bytes_from(bytes, (size_t)len);
    }
    return true;
}

static const char *write_utf8(const struct writing *writing, struct writer *w)
{
    put_text(w, writing->text);
    return strlen(writing->text) < writing->field->initial ? "is too short" : NULL;
}

static bool read_apn(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    (void)field;
    for (size_t at = 0; at < bytes.len; at += 1U + bytes.data[at]) {
        const bytes_t label = bytes_slice(bytes, at + 1, bytes.data[at]);
        if (label.len == 0 || label.len != bytes.data[at] || memchr(label.data, '.', label.len))
            return false;
        put_text(&reading->text, at > 0 ? "." : "");
        put_bytes(&reading->text, label);
    }
    return true;
}

static const char *write_apn(const struct writing *writing, struct writer *w)
{
    for (const char *at = writing->text; *at;) {
        const size_t len = strcspn(at, ".");
        if (len == 0 || len > LABEL_MAX || (at[len] && !at[len + 1]))
            return "an APN is labels of 1 to 63 characters, with dots between them";
        put_byte(w, (uint8_t)len);
        put_bytes(w, bytes_at(at, len));
        at += len + (at[len] == '.');
    }
    return NULL;
}

static bool read_address(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    if (bytes.len == 0)
        return false;
    reading->coding = bytes.data[0];
    if (reading->coding == ADDRESS_NAME) {
        read_utf8(field, bytes_from(bytes, 1), reading);
        reading->used++;
        return true;
    }
    char text[INET6_ADDRSTRLEN];
    struct in6_addr address;
    const bool is_v4 = reading->coding == ADDRESS_IPV4;
    if (reading->coding > ADDRESS_IPV6 || bytes.len != 1 + (is_v4 ? 4 : sizeof address))
        return false;
    bytes_copy(&address, bytes_from(bytes, 1));
    put_text(&reading->text, inet_ntop(is_v4 ? AF_INET : AF_INET6, &address, text, sizeof text));
    return true;
}

static const char *write_address(const struct writing *writing, struct writer *w)
{
    struct in6_addr address;
    const int usual = inet_pton(AF_INET, writing->text, &address) == 1    ? ADDRESS_IPV4
                      : inet_pton(AF_INET6, writing->text, &address) == 1 ? ADDRESS_IPV6
                                                                          : ADDRESS_NAME;
    const int coding = writing->coding == CODING_USUAL ? usual : writing->coding;
    put_byte(w, (uint8_t)coding);
    put_bytes(w, coding == ADDRESS_NAME
                     ? bytes_of_text(writing->text)
                     : bytes_at(&address, coding == ADDRESS_IPV4 ? 4 : sizeof address));
    return coding == ADDRESS_NAME || coding == usual ? NULL : "is no address of that coding";
}

static const struct form {
    const char *name;
    form_reader *read;
    form_writer *write;
    bool has_codings;
} forms[] = {
    [AS_PLAIN] = {"text", read_utf8, write_utf8},
    [AS_DIGITS] = {"digits", read_digits, write_digits},
    [AS_IMSI] = {"digits", read_imsi, write_imsi},
    [AS_PLMN] = {"PLMN", read_plmn, write_plmn},
    [AS_PLMN_PATTERN] = {"PLMN pattern", read_plmn, write_plmn},
    [AS_MCC_PATTERN] = {"MCC pattern", read_mcc, write_mcc},
    [AS_DIALLING] = {"phone number", read_dialling, write_dialling, true},
    [AS_TP_ADDRESS] = {"phone number", read_dialling, write_dialling, true},
    [AS_TIME] = {"time", read_time, write_time},
    [AS_ALPHA] = {"text", read_alpha, write_alpha, true},
    [AS_UCS2] = {"text", read_alpha, write_alpha, true},
    [AS_GSM] = {"text", read_alpha, write_alpha},
    [AS_NETWORK_NAME] = {"text", read_network_name, write_network_name, true},
    [AS_TEXT_STRING] = {"text", read_text_string, write_text_string, true},
    [AS_APN] = {"APN", read_apn, write_apn},
    [AS_ADDRESS] = {"address", read_address, write_address, true},
};

const char *string_form_name(const struct ef_field *field)
{
    return forms[field->form].name;
}

/* The caller ends it with end_reading(), whatever it returns. */
static bool read_string(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    const size_t capacity = 4 * bytes.len + 64;
    *reading = (struct reading){writer_on(malloc(capacity), capacity), CODING_USUAL, bytes.len};
    if (!reading->text.data || !forms[field->form].read(field, bytes, reading))
        return false;
    reading->damaged |= !bytes_all(bytes_from(bytes, reading->used), 0xFF);
    return true;
}

static void end_reading(struct reading *reading)
{
    if (reading->text.data)
        secret_wipe(reading->text.data, reading->text.len);
    free(reading->text.data);
}

static bool writes_as(const struct writing *writing, bytes_t bytes, bool padded)
{
    struct writer w = writer_on(malloc(2 * bytes.len + 1), 2 * bytes.len + 1);
    if (!w.data)
        return false;
    const bool same = !forms[writing->field->form].write(writing, &w) && !w.overflow &&
                      bytes_start_with(bytes, writer_bytes(&w)) &&
                      (padded ? bytes_all(bytes_from(bytes, w.len), 0xFF) : w.len == bytes.len);
    secret_wipe(w.data, w.capacity);
    free(w.data);
    return same;
}

static json_t *value_of(const struct ef_field *field, struct reading *reading, bytes_t bytes,
                        bool padded)
{
    struct writing writing = {field, writer_text(&reading->text), CODING_USUAL,
                              padded ? bytes.len : SIZE_MAX};
    json_t *text = json_stringn_nocheck(writing.text, reading->text.len);
    if (reading->damaged || writes_as(&writing, bytes, padded))
        return text;
    writing.coding = reading->coding;
    if (reading->coding != CODING_USUAL && writes_as(&writing, bytes, padded))
        return json_pack("{so so}", "text", text, "coding", json_sprintf("%02X", reading->coding));
    return json_pack("{so so}", "text", text, "bytes",
                     json_of_hex(padded ? bytes_slice(bytes, 0, reading->used) : bytes));
}

json_t *string_decode(const struct ef_field *field, bytes_t bytes, bool padded)
{
    struct reading reading;
    json_t *value =
        read_string(field, bytes, &reading) ? value_of(field, &reading, bytes, padded) : NULL;
    end_reading(&reading);
    return value;
}

/* An edit of the text alone must not pass unnoticed. */
static bool put_given_bytes(const struct writing *writing, const struct node *node,
                            struct writer *w, struct vusim_error *err)
{
    const size_t start = w->len;
    if (!node_hex(node, 0, w->capacity, w, err))
        return false;
    struct reading reading;
    const bool agree = read_string(writing->field, bytes_from(writer_bytes(w), start), &reading) &&
                       !reading.damaged &&
                       bytes_equal(writer_bytes(&reading.text), bytes_of_text(writing->text));
    end_reading(&reading);
    return agree || bad_node(node, err, "these are not the bytes of the text; leave them out");
}

bool string_encode(const struct ef_field *field, const struct node *node, size_t room,
                   struct writer *w, struct vusim_error *err)
{
    static const char *const keys[] = {"text", "bytes", "coding", NULL};
    const struct form *form = &forms[field->form];
    const struct node *text = node->kind == NODE_MAP ? node_get(node, "text") : node;
    const struct node *coding = node_get(node, "coding"), *bytes = node_get(node, "bytes");
    struct writing writing = {field, NULL, CODING_USUAL, room};
    if (!text)
        return bad_node(node, err, "a map of keys, where a single value is needed");
    if ((text != node && !node_check_keys(node, keys, err)) || !node_text(text, &writing.text, err))
        return false;
    if (coding && (bytes || !form->has_codings))
        return bad_node(coding, err, "there is no coding to choose here");
    if (bytes)
        return put_given_bytes(&writing, bytes, w, err);
    uint8_t byte = 0;
    if (coding && !node_hex(coding, 1, 1, &(struct writer){&byte, 1}, err))
        return false;
    writing.coding = coding ? byte : CODING_USUAL;
    const char *problem = form->write(&writing, w);
    return !problem || bad_node(node, err, "%s", problem);
}

bytes_t string_text(const json_t *value)
{
    const json_t *text = json_is_object(value) ? json_object_get(value, "text") : value;
    return bytes_at(json_string_value(text), json_string_length(text));
}

json_t *json_of_hex(bytes_t bytes)
{
    struct writer w = writer_on(malloc(2 * bytes.len + 1), 2 * bytes.len + 1);
    if (!w.data)
        return NULL;
    put_hex(&w, bytes, HEX_UPPER);
    json_t *text = json_string(writer_text(&w));
    secret_wipe(w.data, w.len);
    free(w.data);
    return text;
}
