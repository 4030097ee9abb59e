#include "sim/cards/same_contents.h"

#include "base/secret.h"
#include "sim/codec/ef/value.h"

bool describes_the_make(const struct catalog_entry *row)
{
    static const char *const names[] = {"EF.ARR", "EF.DIR", "EF.PBR", "EF.UMPC"};
    for (size_t i = 0; row && i < COUNT_OF(names); i++)
        if (strcmp(row->name, names[i]) == 0)
            return true;
    return false;
}

static bool same_but_for_padding(bytes_t a, bytes_t b)
{
    const size_t len = min_size(a.len, b.len);
    return secret_equal(bytes_slice(a, 0, len), bytes_slice(b, 0, len)) &&
           bytes_all(bytes_from(a, len), 0xFF) && bytes_all(bytes_from(b, len), 0xFF);
}

/* Absent, blank, or as a new card has it. */
static bool is_unused(const struct catalog_entry *row, bytes_t record)
{
    uint8_t initial[UINT8_MAX];
    struct writer w = WRITER_ON(initial);
    if (bytes_all(record, 0xFF))
        return true;
    if (!row || !row->initial || !put_from_hex(&w, bytes_of_text(row->initial)) || w.len == 0)
        return false;
    return bytes_start_with(record, writer_bytes(&w)) &&
           bytes_all(bytes_from(record, w.len), initial[w.len - 1]);
}

static bool same_bytes(const struct catalog_entry *row, const struct file *a, const struct file *b)
{
    if (!file_has_records(a) || !file_has_records(b))
        return same_but_for_padding(a->content, b->content);
    for (size_t n = 1; n <= file_record_count(a) || n <= file_record_count(b); n++)
        if (!same_but_for_padding(file_record(a, n), file_record(b, n)) &&
            !(is_unused(row, file_record(a, n)) && is_unused(row, file_record(b, n))))
            return false;
    return true;
}

bool same_contents(const struct catalog_entry *row, const struct file *a, const struct file *b)
{
    if (same_bytes(row, a, b))
        return true;
    if (!row || row->secret)
        return false;
    json_t *ours = ef_value(row, a->content, file_has_records(a) ? a->record_len : 0);
    json_t *theirs = ef_value(row, b->content, file_has_records(b) ? b->record_len : 0);
    const bool same = !json_is_null(ours) && json_equal(ours, theirs);
    json_decref(ours);
    json_decref(theirs);
    return same;
}
