#include "sim/diagnose/suci/report.h"

#include "sim/support/console.h"
#include "sim/support/pipeline.h"

/* Takes each field as text; `number` is negative unless programs get it as one. */
typedef bool field_sink(void *context, const char *key, const char *label, const char *text,
                        int number);

struct visit {
    field_sink *sink;
    void *context;
    bool ok;
    struct writer value;
};

/* Hands on what was put in `value`. */
static void give(struct visit *visit, const char *key, const char *label, int number)
{
    visit->ok &= visit->sink(visit->context, key, label, writer_text(&visit->value), number);
    visit->value.len = 0;
}

static void give_text(struct visit *visit, const char *key, const char *label, const char *text)
{
    put_printable(&visit->value, bytes_of_text(text));
    give(visit, key, label, -1);
}

static void give_hex(struct visit *visit, const char *key, const char *label, bytes_t bytes)
{
    put_hex(&visit->value, bytes, HEX_LOWER);
    give(visit, key, label, -1);
}

static void give_form(struct visit *visit, const char *key, const char *label,
                      const struct suci *suci, enum suci_form form)
{
    suci_put_form(&visit->value, suci, form);
    give(visit, key, label, -1);
}

static bool visit_fields(const struct suci *suci, field_sink *sink, void *context)
{
    char buffer[SUCI_TEXT_MAX];
    struct visit visit = {sink, context, true, WRITER_ON(buffer)};
    const bool is_imsi = suci->type == SUPI_IMSI;
    give_text(&visit, "supi_type", "SUPI type", supi_type_name(suci->type));
    if (is_imsi) {
        give_text(&visit, "mcc", "MCC", suci->plmn.mcc);
        give_text(&visit, "mnc", "MNC", suci->plmn.mnc);
    } else {
        give_text(&visit, "realm", "realm", suci->realm);
    }
    if (suci->nid[0])
        give_text(&visit, "nid", "NID", suci->nid);
    give_text(&visit, "routing_indicator", "routing indicator", suci->routing);
    put_format(&visit.value, "%u (%s)", suci->scheme, scheme_name(suci->scheme));
    give(&visit, "scheme", "protection scheme", suci->scheme);
    put_decimal(&visit.value, suci->key_id);
    give(&visit, "key_id", "key id", suci->key_id);

    struct ecies_parts parts;
    if (suci_ecies_parts(suci, &parts)) {
        give_hex(&visit, "ephemeral_key", "ephemeral key", parts.ephemeral_key);
        give_hex(&visit, "ciphertext", "ciphertext", parts.ciphertext);
        give_hex(&visit, "mac", "MAC", parts.mac);
    } else if (suci->scheme == SCHEME_NULL) {
        suci_put_output(&visit.value, suci);
        give(&visit, is_imsi ? "msin" : "username", is_imsi ? "MSIN" : "username", -1);
    } else {
        give_hex(&visit, "output", "scheme output", bytes_at(suci->output, suci->output_len));
    }
    give_form(&visit, "suci", "as a string", suci, FORM_STRING);
    give_form(&visit, "nai", "as a NAI", suci, FORM_NAI);
    give_form(&visit, "nas", "in NAS", suci, FORM_NAS);
    return visit.ok;
}

static bool put_row(void *w, const char *key, const char *label, const char *text, int number)
{
    (void)key;
    (void)number;
    put_format(w, "%-18s %s\n", label, text);
    return true;
}

void suci_put_table(struct writer *w, const struct suci *suci)
{
    visit_fields(suci, put_row, w);
}

static bool add_member(void *object, const char *key, const char *label, const char *text,
                       int number)
{
    (void)label;
    return json_object_set_new(object, key,
                               number < 0 ? json_string(text) : json_integer(number)) == 0;
}

bool json_add_fields(json_t *object, const struct suci *suci)
{
    return visit_fields(suci, add_member, object);
}

bool json_add_form(json_t *object, const char *key, const struct suci *suci, enum suci_form form)
{
    char buffer[SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(buffer);
    suci_put_form(&w, suci, form);
    return add_member(object, key, NULL, writer_text(&w), -1);
}

bool json_add_supi(json_t *object, const struct supi *supi)
{
    char buffer[SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(buffer);
    supi_put_string(&w, supi);
    return add_member(object, "supi", NULL, writer_text(&w), -1);
}

bool json_add_text(json_t *object, const char *key, const char *text)
{
    char buffer[2 * SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(buffer);
    put_printable(&w, bytes_of_text(text));
    return add_member(object, key, NULL, writer_text(&w), -1);
}

static int put_piece(const char *piece, size_t len, void *buffer)
{
    buffer_put(buffer, bytes_at(piece, len));
    return 0;
}

void buffer_put_json(struct writer *buffer, json_t *object, bool complete)
{
    if (!complete || json_dump_callback(object, put_piece, buffer, 0) != 0)
        buffer->overflow = true;
    buffer_put(buffer, bytes_of_text("\n"));
    json_decref(object);
}
