#include "tests/support/test.h"

#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/support/parse.h"

static struct {
    const TTest *test;
    int count;
} tests[1024];
static size_t test_count;

static char scratch[] = "/tmp/vusim-test-XXXXXX";

/* Kept in a list so that the leak checker reports only the code under test. */
static struct allocation {
    struct allocation *next;
    max_align_t data[];
} * allocations;

void test_register(const TTest *test, int count)
{
    if (test_count == COUNT_OF(tests))
        abort();
    tests[test_count].test = test;
    tests[test_count++].count = count;
}

void *test_alloc(size_t size)
{
    struct allocation *allocation = calloc(1, sizeof *allocation + size);
    if (!allocation)
        abort();
    allocation->next = allocations;
    allocations = allocation;
    return allocation->data;
}

bytes_t hex(const char *text)
{
    struct writer w = writer_on(test_alloc(strlen(text) / 2), strlen(text) / 2);
    struct vusim_error err;
    if (!parse_hex(text, &w, &err))
        ck_abort_msg("%s: %s", text, err.message);
    /* Of exactly its length, so that the sanitizer sees any read past the end. */
    uint8_t *exact = test_alloc(w.len);
    bytes_copy(exact, writer_bytes(&w));
    return bytes_at(exact, w.len);
}

const char *hex_text(bytes_t bytes)
{
    struct writer w = writer_on(test_alloc(2 * bytes.len + 1), 2 * bytes.len + 1);
    put_hex(&w, bytes, HEX_UPPER);
    return writer_text(&w);
}

const char *test_format(const char *format, ...)
{
    char *text = NULL;
    va_list args;
    va_start(args, format);
    const int len = vasprintf(&text, format, args);
    va_end(args);
    if (len < 0)
        abort();
    const char *kept = memcpy(test_alloc((size_t)len + 1), text, (size_t)len + 1);
    free(text);
    return kept;
}

const char *test_path(const char *name)
{
    const char *folder = test_format("%s/%d", scratch, getpid());
    mkdir(folder, 0700);
    return test_format("%s/%s", folder, name);
}

const char *test_file(const char *name, bytes_t content)
{
    const char *path = test_path(name);
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert(content.len == 0 || fwrite(content.data, content.len, 1, file) == 1);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

uint64_t test_random(uint64_t *state)
{
    uint64_t z = *state += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return z ^ z >> 31;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

/* Each test is a Check test case of its name: CK_RUN_CASE=name runs it alone. */
int main(int argc, char **argv)
{
    if (argc < 1 || !mkdtemp(scratch))
        return EXIT_FAILURE;
    Suite *suite = suite_create(argv[0]);
    for (size_t i = 0; i < test_count; i++) {
        TCase *tcase = tcase_create(tests[i].test->name);
        tcase_set_timeout(tcase, 300); /* only against a hang */
        tcase_add_loop_test(tcase, tests[i].test, 0, tests[i].count);
        suite_add_tcase(suite, tcase);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
