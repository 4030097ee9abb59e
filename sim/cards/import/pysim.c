/* The script that pySim-shell's `export` prints. Its commands have the contents; only its comments
 * have the files' identifiers, sizes and access rules. */
#include <stdio.h>
#include <stdlib.h>

#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/fcp.h"
#include "fs/gsm_response.h"
#include "fs/path.h"
#include "sim/cards/import/aram_script.h"
#include "sim/cards/import/card_builder.h"
#include "sim/cards/import/file_tree.h"
#include "sim/cards/import/formats.h"
#include "sim/cards/import/implied_files.h"
#include "sim/cards/import/spelling.h"
#include "sim/cards/import/vendor_files.h"
#include "sim/cards/profile/profile.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

enum {
    NAME_LEN_MAX = 64,
    NAMES_SHOWN = 4,
    LINES_MAX = 1000000,
};

/* Things of one kind that the twin goes without. */
struct omissions {
    size_t count;
    char names[NAMES_SHOWN * 4 * NAME_LEN_MAX];
};

/* The comments and commands on one file. */
struct block {
    char directory[PATH_TEXT_MAX]; /* in hex */
    char last_name[NAME_LEN_MAX];  /* of the `directory` comment's path */
    char name[NAME_LEN_MAX];
    file_id id;      /* FILE_NONE until the FCP */
    bool is_foreign; /* an application that is no file system */
    bool is_selected;
    bool has_content;
};

struct dump {
    const char *file;
    struct file_tree tree;
    struct card_gaps gaps;
    struct block block;
    struct omissions deactivated, unreadable, applications, commands;
    bool has_summary, stopped_early;
    size_t data_used;
    uint8_t data[FILE_SIZE_MAX];
};

static void omit(struct omissions *omissions, const char *name)
{
    if (omissions->count++ > NAMES_SHOWN)
        return;
    struct writer w = WRITER_ON(omissions->names);
    w.len = strlen(omissions->names);
    put_text(&w, w.len > 0 ? ", " : "");
    put_printable(&w, bytes_of_text(omissions->count > NAMES_SHOWN ? "..." : name));
    writer_text(&w);
}

static void end_block(struct dump *e)
{
    const struct file *file = e->block.id == FILE_NONE ? NULL : fs_file(&e->tree.fs, e->block.id);
    if (file && file->content.len > 0 && !e->block.has_content)
        omit(file_is_active(file) ? &e->unreadable : &e->deactivated, e->block.name);
    if (file && file->type != FILE_DF && file_is_active(file) && !e->block.has_content)
        gaps_mark_unread(&e->gaps, file->id);
    e->block = (struct block){.id = FILE_NONE};
}

static bool read_data(struct dump *e, const char *text, bytes_t *data, struct vusim_error *err)
{
    struct writer w = WRITER_ON(e->data);
    const bool parsed = parse_hex(text, &w, err);
    if (w.len > e->data_used)
        e->data_used = w.len;
    *data = writer_bytes(&w);
    return parsed;
}

static const char *last_step(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Cuts "NAME (ID)" in two, and gives the ID; NULL for any other form. */
static char *split_at_bracket(char *text)
{
    char *open = strrchr(text, '(');
    if (!open || open[strlen(open) - 1] != ')')
        return NULL;
    open[strlen(open) - 1] = '\0';
    *open = '\0';
    trim(text);
    return open + 1;
}

static bool on_directory(struct dump *e, char *rest, struct vusim_error *err)
{
    end_block(e);
    const char *ids = split_at_bracket(rest);
    if (!ids || strlen(ids) >= sizeof e->block.directory)
        return bad_input(err, "expected a path of names, and in brackets one of identifiers");
    snprintf(e->block.directory, sizeof e->block.directory, "%s", ids);
    snprintf(e->block.last_name, sizeof e->block.last_name, "%s", last_step(rest));
    return true;
}

/* Newer versions put the file itself at the end of its directory's path. */
static bool on_file(struct dump *e, char *rest, struct vusim_error *err)
{
    struct block *block = &e->block;
    if (!block->directory[0] || block->name[0] || !split_at_bracket(rest) || !rest[0])
        return bad_input(err, "expected one '# file: NAME (FID)' after each '# directory:'");
    snprintf(block->name, sizeof block->name, "%s", rest);
    if (strcmp(block->name, block->last_name) == 0) {
        char *slash = strrchr(block->directory, '/');
        *(slash ? slash : block->directory) = '\0';
    }
    return true;
}

static bool is_aram(const struct block *block)
{
    return strcmp(block->name, "ADF.ARA-M") == 0;
}

static bool add_gsm_file(struct dump *e, bytes_t response, struct vusim_error *err)
{
    uint8_t fcp[FCP_MAX];
    struct writer w = WRITER_ON(fcp);
    const char *problem = gsm_response_to_fcp(&w, response);
    if (problem)
        return bad_input(err, "this is no FCP of a UICC, and no response of a GSM SIM: %s",
                         problem);
    return file_tree_add(&e->tree, e->block.directory, writer_bytes(&w), &e->block.id, err);
}

static bool on_fcp(struct dump *e, char *rest, struct vusim_error *err)
{
    struct block *block = &e->block;
    bytes_t fcp = NO_BYTES;
    if (!block->name[0] || block->id != FILE_NONE)
        return bad_input(err, "expected one FCP after each '# directory:' and '# file:'");
    if (!is_one_of(rest, "None") && !read_data(e, rest, &fcp, err))
        return false;
    if (fcp.len > 0 && fcp.data[0] == TAG_FCP)
        return file_tree_add(&e->tree, block->directory, fcp, &block->id, err);
    if (!after_prefix(block->name, "ADF."))
        return add_gsm_file(e, fcp, err);
    block->is_foreign = true;
    if (is_aram(block))
        return aram_script_begin(&e->tree.fs, err);
    omit(&e->applications, block->name);
    return file_tree_add_application(&e->tree, fcp, err);
}

static bool on_select(struct dump *e, char *rest, struct vusim_error *err)
{
    (void)err;
    e->block.is_selected = strcmp(last_step(rest), e->block.name) == 0;
    if (e->block.id != FILE_NONE && fs_file(&e->tree.fs, e->block.id)->type == FILE_BER_TLV)
        e->block.has_content = true;
    return true;
}

static bool content_for_block(struct dump *e, const char *text, bytes_t *data,
                              struct vusim_error *err)
{
    if (e->block.id == FILE_NONE || !e->block.is_selected)
        return bad_input(err, "contents for a file with no '# RAW FCP Template:' comment; keep the "
                              "export's comments, and use a pySim of 2022 or later");
    e->block.has_content = true;
    return read_data(e, text, data, err);
}

/* Takes the number at the start of `*rest`. */
static bool take_number(char **rest, uint64_t max, uint64_t *number, struct vusim_error *err)
{
    char *text = *rest;
    *rest += strcspn(text, " \t");
    if (**rest)
        *(*rest)++ = '\0';
    return parse_number(text, 1, max, number, err);
}

static bool on_binary(struct dump *e, char *rest, struct vusim_error *err)
{
    bytes_t data;
    return content_for_block(e, rest, &data, err) &&
           file_tree_put_binary(&e->tree, e->block.id, data, err);
}

/* Record 1 of a cyclic file is its newest, there as here. */
static bool on_record(struct dump *e, char *rest, struct vusim_error *err)
{
    uint64_t number;
    bytes_t data;
    return take_number(&rest, UINT8_MAX, &number, err) && content_for_block(e, rest, &data, err) &&
           file_tree_put_record(&e->tree, e->block.id, (size_t)number, data, err);
}

static bool on_object(struct dump *e, char *rest, struct vusim_error *err)
{
    uint64_t tag;
    bytes_t data;
    return take_number(&rest, 0xFFFFFF, &tag, err) && content_for_block(e, rest, &data, err) &&
           file_tree_put_object(&e->tree, e->block.id, (uint32_t)tag, data, err);
}

static bool on_aram_rule(struct dump *e, char *rest, struct vusim_error *err)
{
    return is_aram(&e->block) ? aram_script_rule(&e->tree.fs, rest, err)
                              : bad_input(err, "a rule of the ARA-M outside ADF.ARA-M");
}

static const struct {
    const char *start;
    bool (*read)(struct dump *e, char *rest, struct vusim_error *err);
} kinds[] = {
    {"# directory:", on_directory},  {"# file:", on_file},
    {"# RAW FCP Template:", on_fcp}, {"select ", on_select},
    {"update_binary", on_binary},    {"update_record", on_record},
    {"set_data", on_object},         {"aram_store_ref_ar_do", on_aram_rule},
};

static bool read_line(struct dump *e, char *line, size_t number, struct vusim_error *err)
{
    if (number > LINES_MAX)
        return bad_input(err, "more than %d lines", LINES_MAX);
    if (after_prefix(line, "update_binary_decoded") || after_prefix(line, "update_record_decoded"))
        return bad_input(err, "this is from `export --json`, which does not have the files' bytes; "
                              "run `export` without --json");
    if (after_prefix(line, "# bad file:"))
        e->block.has_content = false;
    if (line[0] != '#')
        line[strcspn(line, "#")] = '\0';
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (after_prefix(line, kinds[i].start))
            return kinds[i].read(e, trim(line + strlen(kinds[i].start)), err);
    e->has_summary = e->has_summary || after_prefix(line, "# Export summary");
    e->stopped_early = e->stopped_early || after_prefix(line, "# Stopping early");
    /* What precedes the first file or follows the summary is the shell's own talk. */
    if (line[0] && !strchr("#`", line[0]) && e->block.name[0] && !e->block.is_foreign &&
        !e->has_summary && !is_one_of(line, "delete_all")) {
        char name[32];
        snprintf(name, sizeof name, "line %zu", number);
        omit(&e->commands, name);
    }
    return true;
}

static bool read_export(struct dump *e, struct text *text, struct vusim_error *err)
{
    char *line;
    enum next next;
    while ((next = text_next_line(text, &line, err)) == NEXT_ITEM)
        if (!read_line(e, trim(line), text_line_number(text), err)) {
            error_prefix(err, "%s:%zu: ", e->file, text_line_number(text));
            return false;
        }
    end_block(e);
    return next == NEXT_END &&
           (fs_file(&e->tree.fs, FILE_MF) ||
            bad_input(err, "%s: this pySim export has no file with a '# RAW FCP Template:' comment",
                      e->file));
}

static void remark_on(const struct dump *e, note_sink *notes, const char *what,
                      const struct omissions *omissions)
{
    if (omissions->count > 0)
        note(notes, "%s: %s: %zu (%s)", e->file, what, omissions->count, omissions->names);
}

static void remark_on_export(const struct dump *e, note_sink *notes)
{
    remark_on(e, notes, "files that could not be read, and hold FF", &e->unreadable);
    remark_on(e, notes, "deactivated files, which stay so and hold FF", &e->deactivated);
    remark_on(e, notes, "applications that are no file systems, and answer no more than SELECT",
              &e->applications);
    remark_on(e, notes, "commands that `export` does not write, and are ignored", &e->commands);
    if (e->tree.invented > 0)
        note(notes, "%s lacks the FCPs and PIN states of %zu DFs: usual ones stand in", e->file,
             e->tree.invented);
    if (!e->has_summary || e->stopped_early)
        note(notes, "%s %s, so files may be missing", e->file,
             e->stopped_early ? "says that pySim stopped early" : "ends without its summary");
    if (gsm_is_only_sim(&e->tree.fs))
        note(notes, "%s is of a GSM SIM: its twin has class A0 alone, and no COMP128", e->file);
    else if (!catalog_directory(&e->tree.fs, DIR_USIM))
        note(notes, "%s has no ADF.USIM; export from the MF to get the whole card", e->file);
}

static bool make_card(struct dump *e, const struct import *import, struct vusim_error *err)
{
    const struct card_request *request = import->request;
    struct fs *fs = &e->tree.fs;
    if (!read_export(e, import->text, err))
        return false;
    remark_on_export(e, request->notes);
    const struct file *rules = catalog_file(fs, DIR_USIM, FID_ADF_ARR);
    e->gaps.access_rules = !rules || gaps_is_unread(&e->gaps, rules->id);
    e->gaps.absent_files = !e->has_summary || e->stopped_early;
    char places[256];
    struct writer w = WRITER_ON(places);
    if (!file_tree_supply_rules(&e->tree, &w))
        return bad_input(err, "%s: files refer to an EF.ARR that is missing, and cannot be added",
                         e->file);
    if (w.len > 0)
        note(request->notes,
             "%s lacks the EF.ARR of %s: the rules of the USIM's like files stand in, or else PIN1 "
             "to read and ADM1 to update",
             e->file, writer_text(&w));
    size_t implied = 0;
    if (!add_implied_files(fs, &implied))
        return bad_input(err, "%s: no room is left on the card for the files that EF.PBR names",
                         e->file);
    if (implied > 0)
        note(request->notes,
             "%s lacks %zu files that EF.PBR names: they are there, but empty and of usual sizes",
             e->file, implied);
    if (!vendor_files_fill_vault(fs, e->file, request, &e->gaps, err))
        return false;
    fs_commit(fs);
    if (request->settings && !profile_apply(request->settings, fs, err))
        return false;
    warnings_finish(&(struct profile_warnings){.notes = request->notes}, request->settings, fs);
    return fs_share(fs) || out_of_memory(err);
}

bool open_pysim_export(const struct import *import, struct card_stream **stream,
                       struct vusim_error *err)
{
    const char *file = text_name(import->text);
    if (head_has_line(import, "\"fcp_raw\""))
        return bad_input(err, "%s: this is from pySim's `fsdump`; run `export` instead", file);
    if (import->has_profile_key ||
        !(head_has_line(import, "select ") &&
          (head_has_line(import, "# directory: MF") || head_has_line(import, "update_"))))
        return true;
    struct dump *e = calloc(1, sizeof *e);
    if (!e)
        return out_of_memory(err);
    e->file = file;
    e->block.id = FILE_NONE;
    const bool made = make_card(e, import, err);
    struct card_data card = {.fs = e->tree.fs, .gaps = e->gaps};
    secret_wipe(e->data, e->data_used);
    free(e);
    if (!made)
        card_data_free(&card);
    return made && stream_of_card(&card, stream, err);
}
