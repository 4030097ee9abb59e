#include "sim/script/ota/remote_script.h"

#include <stdlib.h>

#include "apdu/cat.h"
#include "applet/ota/formats.h"
#include "base/secret.h"
#include "sim/script/expectation.h"
#include "sim/script/files.h"
#include "sim/script/ota/remote_file.h"
#include "sim/script/value.h"
#include "sim/script/writes.h"
#include "sim/support/text/text.h"

enum {
    BY_FID = 0x00,
    PATH_FROM_MF = 0x08,
    PATH_FROM_DF = 0x09,
    RETURN_NOTHING = 0x0C,
    PATH_LEN_MAX = 2 * (FILE_DEPTH_MAX + 2),
};

struct compiler {
    const struct remote_options *options;
    struct remote_script *script;
    struct writer commands;
    size_t line;
    size_t updated_count;
    struct writer updated; /* their paths, as in a file list (TS 102 223 8.18) */
    bool changes_identity;
    uint8_t updated_buffer[REMOTE_COMMANDS_MAX * PATH_LEN_MAX];
    uint8_t old[FILE_SIZE_MAX], new[FILE_SIZE_MAX];
};

static bool too_long(struct vusim_error *err)
{
    return bad_input(err, "a packet holds up to %d commands, in up to %d short messages",
                     REMOTE_COMMANDS_MAX, SMS_PARTS_MAX);
}

/* Takes what has been put since `start` as the next command. */
static bool end_command(struct compiler *c, size_t start, bool is_answered, struct vusim_error *err)
{
    struct remote_script *script = c->script;
    if (c->commands.overflow || script->count == REMOTE_COMMANDS_MAX)
        return too_long(err);
    script->commands[script->count++] = (struct remote_command){
        c->line, bytes_from(writer_bytes(&c->commands), start), is_answered};
    return true;
}

/* A compact script has T=0's commands, and an expanded one whole APDUs. */
static bool add(struct compiler *c, uint32_t header, bytes_t data, size_t le,
                struct vusim_error *err)
{
    const size_t start = c->commands.len;
    const struct link protocol = {.t1 = c->script->format == REMOTE_EXPANDED};
    link_put_command(&protocol, &c->commands, header, data, le);
    const bool is_answered = le != LE_NONE && (protocol.t1 || data.len == 0);
    return end_command(c, start, is_answered, err);
}

static uint32_t header_of(bytes_t command)
{
    return (uint32_t)bytes_number(bytes_slice(command, 0, APDU_HEADER_LEN));
}

/* A line of a compact script may be several commands end to end, as other tools write them. */
static bool add_compact(struct compiler *c, bytes_t line, struct vusim_error *err)
{
    while (line.len >= APDU_HEADER_LEN) {
        const size_t p3 = bytes_number(bytes_slice(line, APDU_HEADER_LEN, 1));
        const bool takes_le = remote_takes_le(line.data);
        const bytes_t data = takes_le ? NO_BYTES : bytes_slice(line, APDU_HEADER_LEN + 1, p3);
        if (!takes_le && data.len < p3)
            break;
        const uint8_t cla = line.data[0];
        if (!add(c, header_of(line), data, !takes_le ? LE_NONE : p3 > 0 ? p3 : LE_ANY, err))
            return false;
        line = bytes_from(line, APDU_HEADER_LEN + 1 + data.len);
        if (line.len == 1 && data.len > 0) /* an Le */
            return add(c, command_header(cla_of_get_response(cla), INS_GET_RESPONSE, 0, 0),
                       NO_BYTES, LE_ANY, err);
    }
    return line.len == 0 || bad_input(err, "this is no run of whole commands; --format raw sends "
                                           "any bytes");
}

static bool add_expanded(struct compiler *c, bytes_t command, struct vusim_error *err)
{
    apdu_t apdu;
    if (apdu_parse(command, &apdu) != SW_OK || apdu_is_extended(command))
        return bad_input(err,
                         "this is no command with short lengths; --format raw sends any bytes");
    if (apdu.ins == INS_GET_RESPONSE)
        return bad_input(err, "an expanded script has no GET RESPONSE; end the command before it "
                              "with an Le of 00");
    const bool has_le = apdu.data.len > 0 ? command.len == APDU_HEADER_LEN + 2 + apdu.data.len
                                          : command.len > APDU_HEADER_LEN;
    return add(c, header_of(command), apdu.data, has_le ? apdu.le : LE_NONE, err);
}

/* 7FFF is the target's application, whichever the path names. */
static bool check_application(struct compiler *c, const struct route *route,
                              struct vusim_error *err)
{
    struct remote_script *script = c->script;
    const bytes_t named = bytes_at(route->aid, route->aid_len);
    if (route->start != FROM_APPLICATION)
        return true;
    if (!c->options->root && script->application.len == 0) {
        bytes_copy(script->aid, named);
        script->application = bytes_at(script->aid, named.len);
    }
    const size_t common = min_size(named.len, script->application.len);
    return (common > 0 && bytes_start_with(named, bytes_slice(script->application, 0, common))) ||
           bad_input(err, c->options->root
                              ? "this file is outside the root of the TAR's target"
                              : "a script reaches one application, and this is a second");
}

static void put_fids(struct writer *w, const struct route *route)
{
    uint16_t path[FILE_DEPTH_MAX + 1];
    const size_t depth = remote_path(route, path);
    for (size_t i = 0; i < depth; i++)
        put_number(w, 2, path[i]);
}

static bool add_select(struct compiler *c, const struct route *route, struct vusim_error *err)
{
    uint8_t buffer[PATH_LEN_MAX];
    struct writer path = WRITER_ON(buffer);
    put_fids(&path, route);
    if (path.len == 0)
        put_number(&path, 2, FID_MF);
    const bool is_here = route->start == FROM_HERE;
    const uint8_t p1 = route->depth == 0 || (is_here && route->depth == 1) ? BY_FID
                       : is_here                                           ? PATH_FROM_DF
                                                                           : PATH_FROM_MF;
    return check_application(c, route, err) &&
           add(c, command_header(CLA_ISO, INS_SELECT, p1, RETURN_NOTHING), writer_bytes(&path),
               LE_NONE, err);
}

static bool unknown_layout(const struct remote_file *file, const char *path,
                           struct vusim_error *err)
{
    if (*file->elsewhere)
        return bad_input(err, "the card has no %s there; it has %s", path, file->elsewhere);
    return bad_input(err,
                     "the layout of %s is not known; name a file of the card by its whole path, or "
                     "write the commands in hex",
                     path);
}

static bool add_read(struct compiler *c, const char *path, const struct remote_file *file,
                     struct vusim_error *err)
{
    if (file->type == FILE_TRANSPARENT)
        return add(c, command_header(CLA_ISO, INS_READ_BINARY, 0, 0), NO_BYTES, LE_ANY, err);
    if (file->type == FILE_DF || file->type == FILE_BER_TLV)
        return bad_input(err, "over the air, read takes a transparent file or one of records");
    if (!file->is_known)
        return unknown_layout(file, path, err);
    for (size_t number = 1; number * file->shape.record_len <= file->shape.size; number++)
        if (!add(c, command_header(CLA_ISO, INS_READ_RECORD, number, MODE_ABSOLUTE), NO_BYTES,
                 LE_ANY, err))
            return false;
    return true;
}

static bool add_write(void *context, uint32_t header, bytes_t data, struct vusim_error *err)
{
    return add(context, header, data, LE_NONE, err);
}

/* Whether the file is new to the list. */
static bool note_update(struct compiler *c, const struct route *route)
{
    uint8_t buffer[PATH_LEN_MAX];
    struct writer path = WRITER_ON(buffer);
    put_number(&path, 2, FID_MF);
    put_fids(&path, route);
    if (c->updated.len > 0 && memmem(c->updated.data, c->updated.len, path.data, path.len))
        return false;
    put_bytes(&c->updated, writer_bytes(&path));
    c->updated_count++;
    c->changes_identity |= refresh_takes_reset(route->file);
    return true;
}

static bool encode(struct compiler *c, const struct statement *statement, const struct route *route,
                   const struct remote_file *file, struct writer *content, struct vusim_error *err)
{
    if (file->type == FILE_BER_TLV)
        return bad_input(err, "over the air, give a BER-TLV file its objects in hex");
    if (!file->is_known || !route->file)
        return unknown_layout(file, statement->path, err);
    if (file->type == FILE_TRANSPARENT && file->content.len == 0)
        note(c->options->notes,
             "%s:%zu: %s cannot be read, so any field that the value leaves out is not kept",
             c->script->name, c->line, route->file->name);
    return value_encode(route->file, statement->value, writer_bytes(&file->content), file->shape,
                        content, err);
}

static bool add_update(struct compiler *c, const struct statement *statement,
                       const struct route *route, const struct remote_file *file,
                       struct vusim_error *err)
{
    struct writer encoded = WRITER_ON(c->new);
    if (route->start == FROM_HERE && c->options->refreshes)
        return bad_input(err, "--refresh needs the file's whole path");
    if (route->start != FROM_HERE && !note_update(c, route) && *statement->value)
        return bad_input(err, "the script has updated this file before; give it one value");
    if (*statement->value && !encode(c, statement, route, file, &encoded, err))
        return false;
    const bytes_t content = *statement->value ? writer_bytes(&encoded) : statement->content;
    if (file->type == FILE_DF)
        return bad_input(err, "%s is a DF, and has no contents to update", statement->path);
    if (!file->is_known && file->type != FILE_TRANSPARENT && file->type != FILE_BER_TLV)
        return unknown_layout(file, statement->path, err);
    const struct writes writes = {
        file->type, file->is_known ? file->shape : (struct ef_shape){content.len}, add_write, c};
    return writes_check(&writes, content, err) && writes_put(&writes, content, err);
}

static bool add_words(struct compiler *c, const struct statement *statement,
                      struct vusim_error *err)
{
    struct route route;
    struct remote_file file = {.content = WRITER_ON(c->old)};
    if (statement->kind != STATEMENT_SELECT && statement->kind != STATEMENT_READ &&
        statement->kind != STATEMENT_UPDATE)
        return bad_input(err, "a card cannot do this over the air");
    if (!route_parse(statement->path, &route, err) || !add_select(c, &route, err))
        return false;
    if (statement->kind == STATEMENT_SELECT)
        return true;
    return remote_file_find(c->options->link, c->options->model, &route, &file, err) &&
           (statement->kind == STATEMENT_READ ? add_read(c, statement->path, &file, err)
                                              : add_update(c, statement, &route, &file, err));
}

/* No command has these classes, so such a line is a whole expanded script. */
static bool is_template(const struct statement *statement)
{
    return statement->kind == STATEMENT_APDU && (statement->command.data[0] == TAG_SCRIPT ||
                                                 statement->command.data[0] == TAG_OPEN_SCRIPT);
}

static bool add_statement(struct compiler *c, const struct statement *statement,
                          struct vusim_error *err)
{
    struct remote_script *script = c->script;
    c->line = statement->line;
    if (statement->dialect == DIALECT_PYSIM)
        return bad_input(err,
                         "pySim-shell's commands cannot be sent over the air; use select, read "
                         "and update");
    if (script->count == 0 && is_template(statement))
        script->format = REMOTE_RAW;
    if (script->format == REMOTE_RAW) {
        put_bytes(&script->data, statement->command);
        return (statement->kind == STATEMENT_APDU && !*statement->expectation) ||
               bad_input(err, "a script that is sent as it is has only hex");
    }
    const bool ok = statement->kind != STATEMENT_APDU  ? add_words(c, statement, err)
                    : script->format == REMOTE_COMPACT ? add_compact(c, statement->command, err)
                                                       : add_expanded(c, statement->command, err);
    if (!ok || !*statement->expectation)
        return ok;
    char **expectation = &script->commands[script->count - 1].expectation;
    free(*expectation);
    *expectation = strdup(statement->expectation);
    return *expectation || out_of_memory(err);
}

static bool read_statements(struct compiler *c, struct text *text, struct parser *parser,
                            struct vusim_error *err)
{
    struct statement statement = {0};
    char *line = NULL;
    enum next next = NEXT_END;
    while (statement.kind != STATEMENT_EXIT &&
           (next = text_next_line(text, &line, err)) == NEXT_ITEM) {
        if (!parser_take_line(parser, line, text_line_number(text), &statement, err))
            return false;
        if (statement.kind != STATEMENT_NONE && statement.kind != STATEMENT_EXIT &&
            !add_statement(c, &statement, err)) {
            error_prefix(err, "%s:%zu: ", c->script->name, statement.line);
            return false;
        }
    }
    return next != NEXT_ERROR && parser_finish(parser, err);
}

/* Of a command that is not answered, one learns only that it was no error. */
static bool check_answers(const struct remote_script *script, struct vusim_error *err)
{
    for (size_t i = 0; i + 1 < script->count; i++) {
        const struct remote_command *command = &script->commands[i];
        if (script->format == REMOTE_COMPACT && command->is_answered)
            return bad_input(err, "%s:%zu: in a compact script, only the last command returns data",
                             script->name, command->line);
        if (command->expectation && !command->is_answered &&
            !expectation_met(command->expectation, NO_BYTES, SW_OK))
            return bad_input(err,
                             "%s:%zu: the card will not return this command's answer, so 9000 is "
                             "all that can be expected",
                             script->name, command->line);
    }
    return true;
}

/* TS 102 226 5.2.1.2 */
static bool put_refresh(struct compiler *c, struct vusim_error *err)
{
    struct writer *w = &c->script->data;
    const size_t action = tlv_open(w, TAG_IMMEDIATE_ACTION);
    cat_put_details(
        w, (struct cat_details){1, CAT_REFRESH,
                                c->changes_identity ? CAT_REFRESH_UICC_RESET : CAT_REFRESH_FILES});
    cat_put_devices(w, CAT_UICC, CAT_TERMINAL);
    if (!c->changes_identity) {
        const size_t list = tlv_open(w, CAT_TAG_FILE_LIST);
        put_number(w, 1, c->updated_count);
        put_bytes(w, writer_bytes(&c->updated));
        tlv_close(w, list);
    }
    const bool fits = w->len - action + 3 <= CAT_COMMAND_MAX;
    tlv_close(w, action);
    return fits || bad_input(err, "%s: too many files for one REFRESH", c->script->name);
}

static bool finish(struct compiler *c, struct vusim_error *err)
{
    struct remote_script *script = c->script;
    if (script->count == 0 && script->data.len == 0 && !script->data.overflow)
        return bad_input(err, "%s holds no command", script->name);
    if (c->options->refreshes && (script->format != REMOTE_EXPANDED || c->updated_count == 0))
        return bad_input(err, "--refresh needs a script in the expanded format that has an update");
    if (script->format == REMOTE_COMPACT)
        put_bytes(&script->data, writer_bytes(&c->commands));
    if (script->format == REMOTE_EXPANDED) {
        const size_t opened = tlv_open(&script->data, TAG_SCRIPT);
        for (size_t i = 0; i < script->count; i++)
            tlv_put(&script->data, TAG_SCRIPT_COMMAND, script->commands[i].bytes);
        if (c->options->refreshes && !put_refresh(c, err))
            return false;
        tlv_close(&script->data, opened);
    }
    return check_answers(script, err) && (!script->data.overflow || too_long(err));
}

struct remote_script *remote_script_load(const char *path, const struct remote_options *options,
                                         struct vusim_error *err)
{
    struct text *text = text_open(path, err);
    if (!text)
        return NULL;
    struct remote_script *script = calloc(1, sizeof *script);
    struct compiler *c = calloc(1, sizeof *c);
    const char *name = strcmp(path, "-") == 0 ? "stdin" : path;
    struct parser *parser = parser_new(name, options->notes);
    bool ok = (script && c && parser) || out_of_memory(err);
    if (ok) {
        const bytes_t aid = options->root ? options->root->aid : NO_BYTES;
        bytes_copy(script->aid, aid);
        script->name = name;
        script->format = options->format;
        script->application = bytes_at(script->aid, aid.len);
        script->data = WRITER_ON(script->data_buffer);
        c->options = options;
        c->script = script;
        c->commands = WRITER_ON(script->command_buffer);
        c->updated = WRITER_ON(c->updated_buffer);
        ok = read_statements(c, text, parser, err) && finish(c, err);
        WIPE(*c);
    }
    free(c);
    parser_free(parser);
    text_close(text);
    if (ok)
        return script;
    remote_script_free(script);
    return NULL;
}

void remote_script_free(struct remote_script *script)
{
    if (!script)
        return;
    for (size_t i = 0; i < script->count; i++)
        free(script->commands[i].expectation);
    WIPE(*script);
    free(script);
}
