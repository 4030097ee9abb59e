/* The [usim] section of srsUE's ue.conf. */
#include "base/secret.h"
#include "sim/cards/import/card_builder.h"
#include "sim/cards/import/formats.h"
#include "sim/cards/import/spelling.h"

static const struct option {
    const char *name;
    enum field field;
} options[] = {
    {"imsi", FIELD_IMSI}, {"algo", FIELD_ALGORITHM}, {"k", FIELD_K},
    {"op", FIELD_OP},     {"opc", FIELD_OPC},        {"pin", FIELD_PIN1},
};

enum {
    LINES_MAX = 10000
};

struct conf {
    const struct import *import;
    struct subscriber subscriber;
    bool in_usim;
    bool uses_reader;
    char texts[FIELD_COUNT][VALUE_MAX];
};

static char *without_quotes(char *text)
{
    const size_t len = strlen(text);
    if (len < 2 || !strchr("\"'", text[0]) || text[len - 1] != text[0])
        return text;
    text[len - 1] = '\0';
    return text + 1;
}

static bool set_option(struct conf *conf, const struct option *option, const char *text,
                       struct vusim_error *err)
{
    struct subscriber *subscriber = &conf->subscriber;
    struct value *value = &subscriber->values[option->field];
    const size_t earlier = value->line;
    *value = (struct value){conf->texts[option->field], option->name,
                            text_line_number(conf->import->text)};
    if (earlier > 0)
        return bad_value(subscriber, option->field, err, "it is also on line %zu", earlier);
    if (strlen(text) >= VALUE_MAX)
        return bad_value(subscriber, option->field, err, "longer than %d bytes", VALUE_MAX - 1);
    memcpy(conf->texts[option->field], text, strlen(text) + 1);
    return true;
}

static bool read_option(struct conf *conf, const char *name, const char *text,
                        struct vusim_error *err)
{
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (is_one_of(name, options[i].name))
            return !*text || set_option(conf, &options[i], text, err);
    if (is_one_of(name, "mode"))
        conf->uses_reader = is_one_of(text, "pcsc");
    else if (!is_one_of(name, "imei reader"))
        note(conf->import->request->notes,
             "%s:%zu: ignored, since srsUE's [usim] has no such option", conf->subscriber.file,
             text_line_number(conf->import->text));
    return true;
}

static bool read_line(struct conf *conf, char *line, struct vusim_error *err)
{
    if (text_line_number(conf->import->text) > LINES_MAX)
        return bad_input(err, "%s: longer than %d lines", conf->subscriber.file, LINES_MAX);
    line[strcspn(line, "#;")] = '\0';
    line = trim(line);
    if (line[0] == '[')
        conf->in_usim = is_one_of(line, "[usim]");
    if (line[0] == '[' || line[0] == '\0' || after_prefix(line, "```"))
        return true;
    char *equals = strchr(line, '=');
    if (!equals)
        return !conf->in_usim ||
               bad_input(err, "%s:%zu: expected NAME = VALUE", conf->subscriber.file,
                         text_line_number(conf->import->text));
    *equals = '\0';
    const char *name = conf->in_usim ? trim(line) : after_prefix(trim(line), "usim.");
    return !name || read_option(conf, name, without_quotes(trim(equals + 1)), err);
}

static bool is_missing(const struct conf *conf, enum field field)
{
    return !conf->subscriber.values[field].text && !request_overrides(conf->import->request, field);
}

static bool check_complete(const struct conf *conf, struct vusim_error *err)
{
    const char *missing = NULL;
    if (is_missing(conf, FIELD_IMSI))
        missing = "imsi";
    else if (is_missing(conf, FIELD_K))
        missing = "k";
    else if (is_missing(conf, FIELD_OP) && is_missing(conf, FIELD_OPC) &&
             !request_overrides(conf->import->request, FIELD_ALGORITHM) &&
             !is_one_of(conf->texts[FIELD_ALGORITHM], "xor"))
        missing = "op or opc";
    return !missing ||
           bad_input(err, "%s: srsUE's [usim] section has no %s%s", conf->subscriber.file, missing,
                     conf->uses_reader ? "; with mode = pcsc that is on the card in the reader, so "
                                         "give the vendor's key list or a pySim export instead"
                                       : "");
}

static bool read_conf(struct conf *conf, struct vusim_error *err)
{
    char *line;
    enum next next;
    while ((next = text_next_line(conf->import->text, &line, err)) == NEXT_ITEM)
        if (!read_line(conf, line, err))
            return false;
    return next == NEXT_END && check_complete(conf, err);
}

bool open_srsue_conf(const struct import *import, struct card_stream **stream,
                     struct vusim_error *err)
{
    if (import->has_profile_key ||
        !(head_has_line(import, "[usim]") || head_has_line(import, "usim.imsi")))
        return true;
    struct conf conf = {import, {.file = text_name(import->text)}};
    const bool opened = read_conf(&conf, err) &&
                        stream_of_subscriber(&conf.subscriber, import->request, stream, err);
    WIPE(conf);
    return opened;
}
