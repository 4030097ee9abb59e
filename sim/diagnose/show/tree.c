#include "sim/diagnose/show/tree.h"

#include "fs/access.h"
#include "fs/fcp.h"
#include "fs/path.h"
#include "sim/codec/ef/value.h"
#include "sim/codec/trace/describe.h"
#include "sim/codec/trace/print.h"

enum {
    STEP = 2,         /* of indentation */
    ROW_DIGITS = 64,  /* of hex on a line */
    PADDING_MIN = 16, /* digits of trailing FF that are counted, not printed */
};

static json_t *take_text(struct writer *w)
{
    json_t *text = w->len > 0 ? json_string(description_text(w)) : json_null();
    *w = writer_on(w->data, w->capacity);
    return text;
}

static void put_access(struct writer *w, const struct fs *fs, const struct file *file)
{
    const enum rule_subject subject = file->type == FILE_DF ? RULE_OF_DF : RULE_OF_EF;
    const bool compact = file->rule_tag == TAG_RULE_COMPACT;
    if (!(compact ? describe_compact_rule : describe_rule)(w, access_rule(fs, file), subject))
        put_text(w, w->len > 0 ? " (the rest is malformed)" : "malformed");
    if (w->len == 0)
        put_text(w, file->rule_tag == TAG_RULE_REFERENCED
                        ? "nothing is allowed: its rule is not in EF.ARR"
                        : "nothing is allowed");
}

static const char *type_name(const struct file *file)
{
    static const char *const names[] = {
        [FILE_DF] = "df",         [FILE_TRANSPARENT] = "transparent", [FILE_LINEAR] = "linear",
        [FILE_CYCLIC] = "cyclic", [FILE_BER_TLV] = "ber-tlv",
    };
    return file->aid.len > 0 ? "adf" : names[file->type];
}

static json_t *number_if(bool present, size_t number)
{
    return present ? json_integer((json_int_t)number) : json_null();
}

static json_t *describe_one(const struct fs *fs, const struct file *file, bool secrets)
{
    char buffer[DESCRIPTION_MAX];
    struct writer w = WRITER_ON(buffer);
    const bool is_ef = file->type != FILE_DF, records = file_has_records(file);
    const bool secret = catalog_is_secret(fs, file), shown = is_ef && (secrets || !secret);

    path_put(&w, fs, file);
    json_t *path = take_text(&w);
    path_put_name(&w, fs, file);
    json_t *name = take_text(&w);
    describe_structure(&w, file, file->content.len);
    json_t *structure = take_text(&w);
    put_access(&w, fs, file);
    json_t *access = take_text(&w);
    const struct catalog_entry *row = catalog_of_file(fs, file);
    const size_t record_len = records ? file->record_len : 0;
    describe_file(&w, row, file->content, record_len);
    json_t *meaning = take_text(&w);

    // clang-format off
    return json_pack("{so so so so so ss so so so so ss so so sb so so so}",
        "path", path,
        "name", name,
        "fid", file->fid != FID_NONE ? json_sprintf("%04X", file->fid) : json_null(),
        "sfi", file->sfi != 0 ? json_sprintf("%02X", file->sfi) : json_null(),
        "aid", file->aid.len > 0 ? json_of_hex(file->aid) : json_null(),
        "type", type_name(file),
        "structure", structure,
        "size", number_if(is_ef, file->content.len),
        "record_length", number_if(records, file->record_len),
        "records", number_if(records, file_record_count(file)),
        "life_cycle", life_cycle_name(file->life_cycle),
        "access", access,
        "fcp", json_of_hex(file->fcp),
        "secret", secret,
        "content", shown ? json_of_hex(file->content) : json_null(),
        "value", shown ? ef_value(row, file->content, record_len) : json_null(),
        "meaning", meaning);
    // clang-format on
}

static bool append_tree(json_t *files, const struct fs *fs, const struct file *top, size_t depth,
                        bool secrets)
{
    json_t *described = describe_one(fs, top, secrets);
    if (json_array_append_new(files, described) != 0 ||
        json_object_set_new(described, "depth", json_integer((json_int_t)depth)) != 0)
        return false;
    /* A DF's own EFs come before the DFs in it. */
    for (int dfs = 0; dfs <= 1 && top->type == FILE_DF; dfs++)
        for (const struct file *child = NULL; (child = fs_next_child(fs, top->id, child));)
            if ((child->type == FILE_DF) == dfs &&
                !append_tree(files, fs, child, depth + 1, secrets))
                return false;
    return true;
}

json_t *tree_describe(const struct fs *fs, const struct file *top, bool secrets)
{
    json_t *files = json_array();
    if (append_tree(files, fs, top, 0, secrets))
        return files;
    json_decref(files);
    return NULL;
}

/* Every line starts with `label` or as many spaces. */
static void print_digits(FILE *out, int indent, const char *label, bytes_t digits)
{
    size_t len = digits.len;
    while (len >= 2 && digits.data[len - 1] == 'F' && digits.data[len - 2] == 'F')
        len -= 2;
    if (digits.len - len < PADDING_MIN)
        len = digits.len;
    fprintf(out, "%*s%s", indent, "", label);
    for (size_t at = 0; at < len; at += ROW_DIGITS) {
        if (at > 0)
            fprintf(out, "\n%*s", indent + (int)strlen(label), "");
        fwrite(digits.data + at, 1, min_size(len - at, ROW_DIGITS), out);
    }
    if (len < digits.len)
        print_in(out, COLOUR_DIM, "%s%zu x FF", len > 0 ? " + " : "", (digits.len - len) / 2);
    fputc('\n', out);
}

/* A run of equal records is printed once. */
static void print_records(FILE *out, int indent, bytes_t digits, size_t record_digits)
{
    for (size_t first = 0, next = 0; first * record_digits < digits.len; first = next) {
        const bytes_t record = bytes_slice(digits, first * record_digits, record_digits);
        while (bytes_equal(record, bytes_slice(digits, next * record_digits, record_digits)))
            next++;
        char label[48];
        if (next - first > 1)
            snprintf(label, sizeof label, "%zu-%zu: ", first + 1, next);
        else
            snprintf(label, sizeof label, "%zu: ", next);
        print_digits(out, indent, label, record);
    }
}

static void print_heading(FILE *out, int indent, const json_t *file)
{
    static const char *const identifiers[][2] = {{"fid", "FID"}, {"sfi", "SFI"}, {"aid", "AID"}};
    print_in(out, COLOUR_BOLD, "%*s%s", indent, "", json_text(file, indent > 0 ? "name" : "path"));
    fprintf(out, "  %s", json_text(file, "structure"));
    for (size_t i = 0; i < COUNT_OF(identifiers); i++)
        if (json_text(file, identifiers[i][0]))
            fprintf(out, ", %s %s", identifiers[i][1], json_text(file, identifiers[i][0]));
    if (strcmp(json_text(file, "life_cycle"), life_cycle_name(LIFE_ACTIVATED)) != 0)
        print_in(out, COLOUR_YELLOW, ", %s", json_text(file, "life_cycle"));
    fputc('\n', out);
}

void tree_print(FILE *out, const json_t *files)
{
    for (size_t i = 0; i < json_array_size(files); i++) {
        const json_t *file = json_array_get(files, i);
        int indent = STEP * (int)json_count(file, "depth");
        print_heading(out, indent, file);
        indent += 2 * STEP;
        print_lines(out, indent, COLOUR_DIM, json_text(file, "access"));
        if (json_text(file, "meaning"))
            print_lines(out, indent, COLOUR_GREEN, json_text(file, "meaning"));

        const char *content = json_text(file, "content");
        const size_t record_len = json_count(file, "record_length");
        if (content && record_len > 0)
            print_records(out, indent, bytes_of_text(content), 2 * record_len);
        else if (content && *content)
            print_digits(out, indent, "", bytes_of_text(content));
        else if (!content && json_count(file, "size") > 0)
            print_lines(out, indent, COLOUR_DIM, "(may hold keys; --secrets shows it)");
    }
}
