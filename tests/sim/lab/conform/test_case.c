#include "sim/lab/conform/case_file.h"
#include "tests/support/test.h"

/* The letters and numbers of TS 31.121 5.3.N.4.2 and 5.3.N.5. */
static const struct {
    char last_step;
    const char *criteria;
} outlines[] = {
    {'c', "12"}, {'c', "12"}, {'c', "12"},  {'l', "abc"}, {'k', "abc"}, {'j', "ab"},
    {'c', "12"}, {'f', "12"}, {'k', "123"}, {'g', "12"},  {'c', "12"},  {'c', "12"},
    {'c', "12"}, {'c', "12"}, {'e', "12"},  {'c', "12"},  {'c', "12"},
};

TEST_LOOP(keeps_the_letters_and_numbers_of_the_clause, COUNT_OF(outlines))
{
    struct vusim_error err;
    struct test_case *test = case_load(test_format("5.3.%d", _i + 1), &err);
    ck_assert_msg(test, "%s", err.message);
    ck_assert_str_eq(test->card, test_format("ts31121-%s", test->id));
    ck_assert_int_eq('a' + (int)test->step_count - 1, outlines[_i].last_step);
    for (size_t i = 0; i < test->step_count; i++)
        ck_assert_str_eq(test->steps[i].letter, test_format("%c", 'a' + (int)i));
    ck_assert_uint_eq(test->criterion_count, strlen(outlines[_i].criteria));
    for (size_t i = 0; i < test->criterion_count; i++)
        ck_assert_str_eq(test->criteria[i].id, test_format("%c", outlines[_i].criteria[i]));
    case_free(test);
}

#define ON "{power: on}"
#define READS "after: [a], reads: [EF.IMSI]"

static const struct {
    const char *action, *criterion, *place, *cause;
} mistakes[] = {
    {"{power: up}", READS, "x:4:", "on or off"},
    {"{cell: 244/083}", READS, "x:4:", "MCC/MNC/TAC"},
    {"{send: identity response}", READS, "x:4:", "no such message"},
    {"{expect: identity request}", READS, "x:4:", "no such message"},
    {"{send: registration accept}", READS, "x:4:", "guti is missing"},
    {"{identity: suci}", READS, "x:4:", "action must come first"},
    {"{set_supi: imsi-12x}", READS, "x:4:", "imsi-DIGITS"},
    {ON, "after: [z], reads: [EF.IMSI]", "x:6:", "no such step"},
    {ON, "after: [a], reads: [EF.Nothing]", "x:6:", "files of the USIM"},
    {ON, "after: [a]", "x:6:", "demands nothing"},
    {ON, "in: a, fresh: true", "x:6:", "nothing to observe"},
    {"{expect: identity response}", "in: a", "x:6:", "demands nothing"},
    {"{expect: identity response}", "in: a, same_as: a", "x:6:", "earlier step"},
    {"{expect: identity response}", "in: a, suci: {keyid: 1}", "x:6:", "key_id"},
};

TEST_LOOP(refuses_a_case_that_could_not_fail_or_run, COUNT_OF(mistakes))
{
    const char *yaml = test_format("title: t\ncard: default\nsteps:\n"
                                   "  - {step: a, text: t, do: [%s]}\ncriteria:\n"
                                   "  - {criterion: 1, text: t, %s}\n",
                                   mistakes[_i].action, mistakes[_i].criterion);
    struct vusim_error err;
    ck_assert_ptr_null(case_parse("x", bytes_of_text(yaml), &err));
    assert_contains(err.message, mistakes[_i].place);
    assert_contains(err.message, mistakes[_i].cause);
}
