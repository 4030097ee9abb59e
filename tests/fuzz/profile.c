/* A profile, then after a NUL each, --set arguments. A card that results must survive export. */
#include "sim/cards/profile/profile.h"
#include "sim/cards/profile/export.h"
#include "sim/support/embedded.h"
#include "tests/fuzz/fuzz.h"

/* Whether loading it could open a file: any base but a preset, or any key but plain hex. */
static bool names_a_file(struct node *node)
{
    node->origin.file = "/dev/null/profile"; /* a folder that cannot exist */
    const char *text = node->text;
    if (text && node->key && strcmp(node->key, "base") == 0)
        return strcmp(text, "none") != 0 && !embedded_find(embedded_presets, text);
    if (text && node->key && strcmp(node->key, "public_key") == 0)
        return text[0] == '\0' || text[strspn(text, "0123456789abcdefABCDEF")] != '\0';
    for (struct node *child = node->children; child; child = child->next)
        if (names_a_file(child))
            return true;
    return false;
}

static void apply_settings(const char *first, const char *end, struct fs *fs)
{
    const char *settings[8];
    size_t count = 0;
    for (const char *at = first; at < end && count < COUNT_OF(settings); at += strlen(at) + 1)
        settings[count++] = at;
    struct vusim_error err;
    struct fs before;
    struct node *profile = profile_from_settings(settings, count, &err);
    REQUIRE(fs_share(fs) && fs_clone(&before, fs));
    if (profile && !names_a_file(profile) && !profile_apply(profile, fs, &err))
        REQUIRE(cards_equal(&before, fs));
    fs_free(&before);
    node_free(profile);
}

/* The export loads and compares what it wrote, and fails if that differs. */
static void check_export(const struct fs *fs, bool secrets)
{
    struct vusim_error err;
    char *text;
    size_t len;
    FILE *out = open_memstream(&text, &len);
    REQUIRE(out);
    if (!profile_export(fs, secrets, out, &err)) {
        fprintf(stderr, "%s\n", err.message);
        REQUIRE(strstr(err.message, "more than a profile"));
    }
    fclose(out);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    REQUIRE(text);
    bytes_copy(text, bytes_at(data, size));
    struct vusim_error err;
    struct fs fs = {0};
    struct node *profile = node_parse(bytes_of_text(text), "profile", &err);
    if (profile && !names_a_file(profile) && profile_load(profile, &fs, &err)) {
        apply_settings(text + strlen(text) + 1, text + size, &fs);
        REQUIRE(!fs_problem(&fs));
        check_export(&fs, size % 4 != 0);
    }
    fs_free(&fs);
    node_free(profile);
    free(text);
    return 0;
}
