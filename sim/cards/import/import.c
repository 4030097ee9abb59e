#include "sim/cards/import/import.h"

#include "sim/cards/import/formats.h"
#include "sim/cards/import/spelling.h"
#include "sim/cards/profile/profile.h"
#include "sim/cards/profile/whole_export.h"

static const struct {
    const char *magic;
    const char *advice;
} unreadable[] = {
    {"PK\3\4", "a workbook (.xlsx, .ods) or a ZIP archive; save the sheet as CSV, with every "
               "column formatted as text"},
    {"\xD0\xCF\x11\xE0", "an .xls or password-protected workbook; save the sheet as CSV, with "
                         "every column formatted as text"},
    {"\x1F\x8B", "a gzip file; unpack it first"},
    {"-----BEGIN PGP MESSAGE", "an encrypted message; decrypt it first"},
};

/* Tried in this order, each reader once. */
static const struct format {
    format_opener *open;
    const char *name; /* for `export --for`; NULL if it is only read */
    const struct format_writer *writer;
} formats[] = {
    {NULL, "saip", &saip_writer}, /* no text, so saip_open() has looked at it first */
    {open_pysim_export},
    {open_srsue_conf},
    {open_oai_sql, "oai", &oai_writer},
    {open_oai_ue},
    {open_sd_core},
    {open_ue_yaml, "ueransim", &ueransim_writer},
    {open_documents, "open5gs", &open5gs_writer},
    {open_documents, "free5gc", &free5gc_writer},
    {open_list, "srsepc", &srsepc_writer},
    {open_list, "csv", &csv_writer},
};

const struct format_writer *format_writer_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].name && is_one_of(name, formats[i].name))
            return formats[i].writer;
    return NULL;
}

static bytes_t past(bytes_t text, const char *characters)
{
    while (text.len > 0 && text.data[0] && strchr(characters, text.data[0]))
        text = bytes_from(text, 1);
    return text;
}

/* In block or flow style, quoted or not. */
static bool starts_with_profile_key(bytes_t line)
{
    line = past(line, "{\"' ");
    for (size_t i = 0; profile_keys[i]; i++) {
        const bytes_t key = bytes_of_text(profile_keys[i]);
        if (bytes_start_with(line, key) &&
            bytes_start_with(past(bytes_from(line, key.len), "\"' "), bytes_of_text(":")))
            return true;
    }
    return false;
}

static bytes_t whole_lines(bytes_t head)
{
    const uint8_t *last = head.len == TEXT_HEAD_LEN ? memrchr(head.data, '\n', head.len) : NULL;
    return last ? bytes_at(head.data, (size_t)(last - head.data) + 1) : head;
}

static bool says_nothing(bytes_t line)
{
    return line.len == 0 || line.data[0] == '#' || bytes_equal(line, bytes_of_text("---"));
}

void remark_on_unused_transport_key(const struct card_request *request)
{
    if (request->transport_key)
        note(request->notes, "warning: --transport-key is not used, since %s is no key list",
             request->name);
}

bool import_open(struct text *text, const struct card_request *request, struct card_stream **stream,
                 struct vusim_error *err)
{
    struct import import = {text, request};
    *stream = NULL;
    if (!text_head(text, &import.head, err))
        return false;
    for (size_t i = 0; i < COUNT_OF(unreadable); i++)
        if (bytes_start_with(import.head, bytes_of_text(unreadable[i].magic)))
            return bad_input(err, "%s: this is %s", text_name(text), unreadable[i].advice);
    import.is_whole = import.head.len < TEXT_HEAD_LEN;
    import.head = whole_lines(import.head);
    if (import.is_whole && !check_export_is_whole(import.head, text_name(text), err))
        return false;
    bool is_empty = true;
    for (bytes_t rest = import.head, line; !import.has_profile_key && take_line(&rest, &line);) {
        import.has_profile_key = starts_with_profile_key(line);
        is_empty = is_empty && says_nothing(line);
    }
    for (size_t i = 0; i < COUNT_OF(formats) && !*stream; i++) {
        format_opener *open = formats[i].open;
        if (open && (i == 0 || open != formats[i - 1].open) && !open(&import, stream, err))
            return false;
        if (*stream && open != open_list)
            remark_on_unused_transport_key(request);
    }
    /* That is what a failed export leaves, and it must not pass for the default card. */
    return *stream || !is_empty || !import.is_whole ||
           bad_input(
               err,
               "%s: it is empty but for any comments; for the default card, write 'base: default'",
               text_name(text));
}
