#include "sim/script/script.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/script/execute.h"
#include "sim/support/console.h"

struct kept_statement {
    struct kept_statement *next;
    struct statement statement; /* points into `parts` */
    size_t size;
    char parts[];
};

struct script {
    struct kept_statement *first, **end;
    size_t count, size;
    bool is_pysims;
    char name[];
};

/* An exit is the end. */
static enum next next_statement(struct text *text, struct parser *parser,
                                struct statement *statement, struct vusim_error *err)
{
    char *line = NULL;
    enum next next = NEXT_END;
    while ((next = text_next_line(text, &line, err)) == NEXT_ITEM) {
        if (!parser_take_line(parser, line, text_line_number(text), statement, err))
            return NEXT_ERROR;
        if (statement->kind == STATEMENT_EXIT)
            break;
        if (statement->kind != STATEMENT_NONE)
            return NEXT_ITEM;
    }
    return next != NEXT_ERROR && parser_finish(parser, err) ? NEXT_END : NEXT_ERROR;
}

static bool keep(struct script *script, const struct statement *statement, struct vusim_error *err)
{
    const size_t size = sizeof(struct kept_statement) + statement->command.len +
                        statement->content.len + strlen(statement->path) +
                        strlen(statement->expectation) + strlen(statement->value) + 3;
    script->size += size;
    if (script->size > SCRIPT_MEMORY_MAX)
        return bad_input(err, "%s:%zu: the script needs over %d MiB; pipe it into 'vusim run -'",
                         script->name, statement->line, SCRIPT_MEMORY_MAX >> 20);
    struct kept_statement *kept = malloc(size);
    if (!kept)
        return out_of_memory(err);
    *kept = (struct kept_statement){NULL, *statement, size};
    char *expectation = stpcpy(kept->parts, statement->path) + 1;
    char *value = stpcpy(expectation, statement->expectation) + 1;
    char *command = stpcpy(value, statement->value) + 1;
    char *content = command + statement->command.len;
    bytes_copy(content, statement->content);
    kept->statement.value = value;
    kept->statement.content = bytes_at(content, statement->content.len);
    bytes_copy(command, statement->command);
    kept->statement.path = kept->parts;
    kept->statement.expectation = expectation;
    kept->statement.command = bytes_at(command, statement->command.len);
    *script->end = kept;
    script->end = &kept->next;
    script->count++;
    script->is_pysims = script->is_pysims || statement->dialect == DIALECT_PYSIM;
    return true;
}

struct script *script_parse(struct text *text, note_sink *notes, struct vusim_error *err)
{
    const size_t name_size = strlen(text_name(text)) + 1;
    struct script *script = calloc(1, sizeof *script + name_size);
    struct parser *parser = parser_new(text_name(text), notes);
    enum next next = NEXT_ERROR;
    bytes_t head;
    if (!script || !parser) {
        (void)out_of_memory(err);
    } else if (text_head(text, &head, err)) {
        parser_preview(parser, head);
        memcpy(script->name, text_name(text), name_size);
        script->end = &script->first;
        struct statement statement;
        do
            next = next_statement(text, parser, &statement, err);
        while (next == NEXT_ITEM && keep(script, &statement, err));
    }
    parser_free(parser);
    if (next == NEXT_END && script->count == 0)
        note(notes, "%s holds no command", script->name);
    if (next == NEXT_END)
        return script;
    script_free(script);
    return NULL;
}

struct script *script_load(const char *path, note_sink *notes, struct vusim_error *err)
{
    struct text *text = text_open(path, err);
    if (!text)
        return NULL;
    struct script *script = script_parse(text, notes, err);
    text_close(text);
    return script;
}

void script_free(struct script *script)
{
    while (script && script->first) {
        struct kept_statement *kept = script->first;
        script->first = kept->next;
        secret_wipe(kept, kept->size);
        free(kept);
    }
    free(script);
}

bool script_run(const struct script *script, struct session *session, struct vusim_error *err)
{
    struct progress progress = progress_start("commands", script->count);
    progress.enabled = progress.enabled && !session->transcript.on_terminal;
    bool ok = true;
    uint64_t done = 0;
    const bool was_pysims = session->is_pysims;
    session->is_pysims = script->is_pysims;
    for (const struct kept_statement *kept = script->first; kept; kept = kept->next) {
        const struct lookahead next = {true, kept->next ? kept->next->statement.command : NO_BYTES};
        ok = execute_statement(session, script->name, &kept->statement, next, err);
        if (!ok || session->outcome.stops)
            break;
        progress_update(&progress, ++done);
    }
    progress_end(&progress);
    session->is_pysims = was_pysims;
    return ok;
}

bool script_stream(struct text *text, note_sink *notes, struct session *session,
                   struct vusim_error *err)
{
    struct parser *parser = parser_new(text_name(text), notes);
    if (!parser)
        return out_of_memory(err);
    struct statement statement;
    enum next next = NEXT_END;
    while ((next = next_statement(text, parser, &statement, err)) == NEXT_ITEM) {
        if (!execute_statement(session, text_name(text), &statement, (struct lookahead){false},
                               err))
            next = NEXT_ERROR;
        if (next == NEXT_ERROR || session->outcome.stops)
            break;
    }
    parser_free(parser);
    return next != NEXT_ERROR;
}
