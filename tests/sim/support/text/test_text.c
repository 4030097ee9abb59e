#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/support/text/decoder.h"
#include "sim/support/text/text.h"
#include "tests/support/test.h"

static struct vusim_error err;

static const struct {
    const char *saved; /* hex */
    const char *text;
} forms[] = {
    {"", ""},
    {"61", "a"},
    {"610d0a620d0a", "a\nb\n"},
    {"610d620d0d63", "a\nb\n\nc"},
    {"efbbbf 61c3a9 0a", "a\xC3\xA9\n"},
    {"efbbbf", ""},
    {"fffe 6100 e900 0d00 0a00", "a\xC3\xA9\n"},
    {"feff 0061 00e9 000d 000a", "a\xC3\xA9\n"},
    {"6100 e900 0d00 0a00 6200", "a\xC3\xA9\nb"},
    {"0061 00e9 000d 000a 0062", "a\xC3\xA9\nb"},
    {"fffe0000 61000000 00f60100 0a000000", "a\xF0\x9F\x98\x80\n"},
    {"0000feff 00000061 0001f600 0000000a", "a\xF0\x9F\x98\x80\n"},
    {"fffe 3dd8 00de", "\xF0\x9F\x98\x80"},
    /* What is damaged stays visible as U+FFFD. */
    {"fffe 3dd8 7800", "\xEF\xBF\xBDx"},
    {"fffe 7800 61", "x\xEF\xBF\xBD"},
    {"0000feff 00110000", "\xEF\xBF\xBD"},
    /* Files joined by cat. */
    {"efbbbf 610a efbbbf 62 efbbbf 63", "a\nbc"},
    {"fffe 6100 0a00 fffe 6200", "a\nb"},
    {"610d0a fffe 6200 0d00 0a00 feff 0063 000a efbbbf 64", "a\nb\nc\nd"},
    /* Ctrl-Z counts only within a line. */
    {"610d0a1a", "a\n"},
    {"611a1a", "a"},
    {"fffe 6100 0a00 1a", "a\n"},
    {"781a79", "x\x1Ay"},
    {"e9 ef 20 efbb", "\xE9\xEF \xEF\xBB"},
};

TEST_LOOP(every_saved_form_gives_the_same_text, COUNT_OF(forms))
{
    struct text *text = text_open(test_file("f", hex(forms[_i].saved)), &err);
    bytes_t rest;
    ck_assert(text_rest(text, 100, &rest, &err));
    ck_assert_str_eq((const char *)rest.data, forms[_i].text);
    ck_assert_uint_eq(rest.len, strlen(forms[_i].text));
    text_close(text);
}

TEST_LOOP(it_does_not_matter_where_a_read_ends, COUNT_OF(forms))
{
    const bytes_t saved = hex(forms[_i].saved);
    char buffer[100];
    struct writer out = WRITER_ON(buffer);
    struct decoder decoder = {0};
    size_t taken = 0;
    for (size_t end = 0; end <= saved.len; end++) {
        bytes_t raw = bytes_slice(saved, taken, end - taken);
        decode(&decoder, &raw, end == saved.len, &out);
        ck_assert_uint_le(raw.len, 3);
        taken = end - raw.len;
    }
    ck_assert_str_eq(writer_text(&out), forms[_i].text);
}

TEST_LOOP(lines_are_numbered_across_many_reads, 2)
{
    enum {
        LINES = 30000,
        SIZE = LINES * 16
    };
    struct writer saved = writer_on(test_alloc(SIZE), SIZE);
    for (unsigned i = 1; i <= LINES; i++) {
        char line[16];
        snprintf(line, sizeof line, "%u\r\n", i);
        for (const char *c = line; *c; c++)
            put_number(&saved, 2, (uint8_t)*c);
    }
    struct text *text = _i ? text_open(test_file("f", writer_bytes(&saved)), &err)
                           : text_from_bytes("f", writer_bytes(&saved), &err);
    bytes_t head;
    ck_assert(text_head(text, &head, &err));
    ck_assert_uint_eq(head.len, TEXT_HEAD_LEN);
    ck_assert(bytes_start_with(head, bytes_of_text("1\n2\n")));
    size_t right = 0;
    for (char *line; text_next_line(text, &line, &err) == NEXT_ITEM;)
        right += strtoul(line, NULL, 10) == text_line_number(text);
    ck_assert_uint_eq(right, LINES);
    ck_assert_uint_eq(text_line_number(text), LINES);
    text_close(text);
}

TEST(a_pipe_is_not_waited_for_while_it_has_a_line)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    struct text *text = text_open(test_format("/dev/fd/%d", ends[0]), &err);
    ck_assert(text_would_wait(text));
    ck_assert_int_eq(write(ends[1], "a\nb", 3), 3);
    ck_assert(!text_would_wait(text));
    char *line = NULL;
    ck_assert_int_eq(text_next_line(text, &line, &err), NEXT_ITEM);
    ck_assert_str_eq(line, "a");
    ck_assert(text_would_wait(text));
    close(ends[1]);
    ck_assert_int_eq(text_next_line(text, &line, &err), NEXT_ITEM);
    ck_assert_str_eq(line, "b");
    ck_assert_int_eq(text_next_line(text, &line, &err), NEXT_END);
    text_close(text);
    close(ends[0]);
}

TEST(what_is_no_file_is_refused_by_name)
{
    ck_assert_ptr_null(text_open("/", &err));
    ck_assert_str_eq(err.message, "/: is a directory, not a file");
    ck_assert_ptr_null(text_open(test_path("absent"), &err));
    assert_contains(err.message, "absent: No such file");
}

TEST(binary_and_endless_input_is_refused)
{
    char *line = NULL;
    bytes_t rest;
    struct text *text = text_open("/dev/zero", &err);
    ck_assert_int_eq(text_next_line(text, &line, &err), NEXT_ERROR);
    assert_contains(err.message, "/dev/zero:1: a NUL byte");
    text_close(text);

    text = text_from_bytes("f", hex("61626364 0a 65666768 0a 69 00"), &err);
    ck_assert(!text_rest(text, SIZE_MAX, &rest, &err));
    assert_contains(err.message, "f:3: a NUL byte");
    text_close(text);
}

TEST_LOOP(limits_are_exact, 2)
{
    const size_t len = TEXT_LINE_MAX + (size_t)_i;
    const bytes_t content = bytes_at(memset(test_alloc(len), 'x', len), len);
    char *line = NULL;
    struct text *text = text_from_bytes("f", content, &err);
    ck_assert_int_eq(text_next_line(text, &line, &err), _i ? NEXT_ERROR : NEXT_ITEM);
    text_close(text);
    bytes_t rest;
    text = text_from_bytes("f", content, &err);
    ck_assert_int_eq(text_rest(text, TEXT_LINE_MAX, &rest, &err), !_i);
    text_close(text);
}
