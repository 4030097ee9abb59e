#include "sim/support/yaml/node.h"
#include "tests/support/test.h"

static struct vusim_error err;

static struct node *parse(const char *text)
{
    struct node *root = node_parse(bytes_of_text(text), "p.yaml", &err);
    ck_assert_msg(root, "%s", err.message);
    return root;
}

static const char *refusal(const char *text)
{
    ck_assert_ptr_null(node_parse(bytes_of_text(text), "p.yaml", &err));
    ck_assert_int_eq(err.status, VUSIM_BAD_INPUT);
    return err.message;
}

static const char *repeated(const char *start, const char *part, size_t count)
{
    const size_t size = strlen(start) + strlen(part) * count + 1;
    struct writer w = writer_on(test_alloc(size), size);
    put_text(&w, start);
    for (size_t i = 0; i < count; i++)
        put_text(&w, part);
    return writer_text(&w);
}

TEST(scalars_stay_text_and_know_their_line)
{
    struct node *root = parse("# comment\na: 0412\nb:\n  c: [no, 1e3]\nd: null\ne: 'null'\nf:\n");
    ck_assert_str_eq(node_get(root, "a")->text, "0412");
    ck_assert_uint_eq(node_get(root, "a")->origin.line, 2);
    const struct node *list = node_get(node_get(root, "b"), "c");
    ck_assert_str_eq(list->children->text, "no");
    node_error(list->children->next, &err, "cause");
    ck_assert_str_eq(err.message, "p.yaml:4: b.c.1: cause");
    ck_assert(node_get(root, "d")->is_null && node_get(root, "f")->is_null);
    ck_assert(!node_get(root, "e")->is_null);
    ck_assert_ptr_null(node_get(list, "a"));
    node_free(root);
}

static const char *const empties[] = {"", "# only this\n", "---\n", "{}", "---\n...\n---\n"};

TEST_LOOP(an_empty_document_is_an_empty_map, COUNT_OF(empties))
{
    struct node *root = parse(empties[_i]);
    ck_assert_int_eq(root->kind, NODE_MAP);
    ck_assert_ptr_null(root->children);
    node_free(root);
}

TEST(aliases_and_merge_keys_work)
{
    struct node *root = parse("a: &x {p: 1, q: 2}\nb: *x\nc: {<<: [*x, {p: 7, r: 8}], q: 3}\n");
    ck_assert_str_eq(node_get(node_get(root, "b"), "q")->text, "2");
    const struct node *merged = node_get(root, "c");
    ck_assert_str_eq(node_get(merged, "p")->text, "1");
    ck_assert_str_eq(node_get(merged, "q")->text, "3");
    ck_assert_str_eq(node_get(merged, "r")->text, "8");
    ck_assert_ptr_null(merged->children->next->next->next);
    node_free(root);
}

static const struct {
    const char *text, *message;
} refusals[] = {
    {"a: 1\nb: 2\na: 3\n", "p.yaml:3: a: given twice, first on line 1"},
    {"a:\n\tb: 1\n", "p.yaml:2: not YAML: a tab"},
    {"```yaml\na: 1\n", "p.yaml:1: not YAML: a backquote"},
    {"#\na:\xC2\xA0x\nb: 1\n", "the no-break space on line 2"},
    {"a: [1,\nb: 2\n", "that starts on line 1"},
    {"a: 1\nb: \xE9\n", "p.yaml:2: not UTF-8"},
    {"# \xE9\nb\xE9: 1\n", "p.yaml:2: not UTF-8"},
    {"a: 1\nb: '# \xE9'\n", "p.yaml:2: not UTF-8"},
    {"a: 1\nb: \x01\n", "p.yaml:2: not YAML: control characters"},
    {"a: 1\n---\nb: 2\n", "p.yaml:3: a second document"},
    {"a: *nowhere\n", "p.yaml:1: an alias without"},
    {"a: &self [*self]\n", "an alias without"},
    {"a: \"1\\02\"\n", "a NUL character"},
    {"[a]: 1\n", "a key must be plain text"},
    {"<<: 1\n", "only maps can be merged"},
};

TEST_LOOP(bad_yaml_is_refused_with_its_line, COUNT_OF(refusals))
{
    const char *message = refusal(refusals[_i].text);
    assert_contains(message, refusals[_i].message);
}

/* Windows-1252; Shift JIS with a backslash for a second byte; GBK that spells U+0085 in UTF-8. */
static const char *const legacy_comments[] = {"f\xFCr", "\x95\x5C", "\xB0\xA1\xC2\x85x: 1"};

TEST_LOOP(a_comment_may_be_in_any_code_page, COUNT_OF(legacy_comments))
{
    const char *comment = legacy_comments[_i];
    struct node *root = parse(test_format("# %s\na: \xC3\xA9 # %s", comment, comment));
    ck_assert_str_eq(root->children->text, "\xC3\xA9");
    ck_assert_uint_eq(root->children->origin.line, 2);
    ck_assert_ptr_null(root->children->next);
    node_free(root);
}

TEST(an_alias_bomb_is_refused)
{
    const char *text = "a0: &a0 [x, x]\n";
    for (int i = 1; i < 30; i++)
        text = test_format("%sa%d: &a%d [*a%d, *a%d, *a%d]\n", text, i, i, i - 1, i - 1, i - 1);
    assert_contains(refusal(text), "more than 200000 values");
}

TEST(long_text_cannot_be_multiplied)
{
    const char *anchor = repeated("- &a ", "0123456789", 10000);
    assert_contains(refusal(repeated(anchor, "\n- *a", 100)), "once the aliases are written out");
}

TEST(limits_hold_at_their_edges)
{
    node_free(parse(repeated(repeated("", "[", 33), "]", 33)));
    assert_contains(refusal(repeated("", "[", 1000000)), "more than 32 levels");
    node_free(parse(repeated("", "- &a x\n", YAML_ANCHORS_MAX)));
    assert_contains(refusal(repeated("", "- &a x\n", YAML_ANCHORS_MAX + 1)), "1000 anchors");
    assert_contains(refusal(repeated("", "%TAG !a! b\n", 1000)), "100 directives");
    assert_contains(refusal(repeated("", "########", YAML_SIZE_MAX / 8 + 1)), "8388608 bytes");
}

TEST(set_makes_maps_replaces_values_and_steps_into_lists)
{
    struct node *root = parse("list: [{a: 1}]\n");
    const struct origin cell = {"keys.csv", 7, "column 8 (Ki)"};
    ck_assert(node_set(root, "auth.k", "old", cell, &err));
    ck_assert(node_set(root, "auth.k", "new", cell, &err));
    const struct node *k = node_get(node_get(root, "auth"), "k");
    ck_assert_str_eq(k->text, "new");
    ck_assert_ptr_null(k->next);
    node_error(k, &err, "cause");
    ck_assert_str_eq(err.message, "keys.csv:7: column 8 (Ki): cause");

    ck_assert(node_set(root, "list.0.a", "2", cell, &err));
    ck_assert(node_set(root, "list.1.a", "3", cell, &err));
    ck_assert_str_eq(node_get(node_get(root, "list")->children, "a")->text, "2");
    ck_assert_str_eq(node_get(node_get(root, "list")->children->next, "a")->text, "3");
    ck_assert(!node_set(root, "list.3.a", "4", cell, &err));
    ck_assert(!node_set(root, "auth.k.deeper", "4", cell, &err));
    ck_assert(!node_set(root, repeated("a", ".a", 100), "4", cell, &err));
    node_free(root);
}
