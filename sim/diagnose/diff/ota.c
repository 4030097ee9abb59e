/* OTA key sets and targets. */
#include "sim/diagnose/diff/comparison.h"

#include <inttypes.h>

#include "applet/ota/settings.h"
#include "base/secret.h"
#include "fs/path.h"
#include "sim/cards/profile/layer.h"
#include "sim/support/console.h"

enum {
    TARGET_TEXT_MAX = 512
};

static const char *of_key_set(char name[NAME_MAX_LEN], unsigned version, const char *part)
{
    snprintf(name, NAME_MAX_LEN, "ota.keys[version %u]%s", version, part);
    return name;
}

static void compare_key_set(struct comparison *c, uint8_t version)
{
    struct ota_keys a, b;
    char name[NAME_MAX_LEN];
    const bool has_a = ota_keys_read(&c->cards[SIDE_A]->fs, version, &a);
    const bool has_b = ota_keys_read(&c->cards[SIDE_B]->fs, version, &b);
    if (has_a || has_b)
        compare_text(c, of_key_set(name, version, ""),
                     has_a ? ota_algorithm_names[a.algorithm] : "absent",
                     has_b ? ota_algorithm_names[b.algorithm] : "absent");
    if (has_a && has_b) {
        compare_secret(c, of_key_set(name, version, ".kic"), ota_key_bytes(&a.kic),
                       ota_key_bytes(&b.kic));
        compare_secret(c, of_key_set(name, version, ".kid"), ota_key_bytes(&a.kid),
                       ota_key_bytes(&b.kid));
        compare_number(c, of_key_set(name, version, ".mac_bits"), 8U * (uint64_t)a.mac_len,
                       8U * (uint64_t)b.mac_len);
        compare_number(c, of_key_set(name, version, ".counter"), a.counter, b.counter);
    }
    WIPE(a);
    WIPE(b);
}

static bool has_ota_keys(const struct fs *fs)
{
    struct ota_keys keys;
    bool any = false;
    for (unsigned version = 0; !any && version <= OTA_VERSION_MAX; version++)
        any = ota_keys_read(fs, (uint8_t)version, &keys);
    WIPE(keys);
    return any;
}

static const char *describe_target(char text[TARGET_TEXT_MAX], const struct fs *fs,
                                   const struct ota_target *target)
{
    struct writer w = writer_on(text, TARGET_TEXT_MAX);
    if (!target)
        return "absent";
    const struct file *root = ota_target_root(fs, target);
    put_format(&w, "%s with minimum security %02X%s, from ", ota_format_names[target->format],
               target->minimum_security, target->bare_refusals ? " and bare refusals" : "");
    if (root)
        path_put(&w, fs, root);
    put_text(&w, root ? " with" : "nowhere with");
    put_text(&w, target->rights == OTA_ALL_RIGHTS ? " all rights" : " the rights of [");
    for (const struct pin_name *name = pin_names; target->rights != OTA_ALL_RIGHTS && name->code;
         name++)
        if (target->rights & pin_bit(name->reference))
            put_format(&w, "%s%s", w.data[w.len - 1] == '[' ? "" : ", ", name->code);
    put_text(&w, target->rights == OTA_ALL_RIGHTS ? "" : "]");
    return writer_text(&w);
}

static void compare_targets(struct comparison *c)
{
    struct ota_targets targets[SIDE_COUNT];
    char name[NAME_MAX_LEN], text[SIDE_COUNT][TARGET_TEXT_MAX];
    for (enum side side = 0; side < SIDE_COUNT; side++)
        ota_targets_read(&c->cards[side]->fs, &targets[side]);
    if (targets[SIDE_A].count == 0 || targets[SIDE_B].count == 0)
        return;
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        for (size_t i = 0; i < targets[side].count; i++) {
            const uint32_t tar = targets[side].all[i].tar;
            const struct ota_target *a = ota_target_find(&targets[SIDE_A], tar);
            snprintf(name, sizeof name, "ota.targets[tar %06" PRIX32 "]", tar);
            if (side == SIDE_A || !a)
                compare_text(c, name, describe_target(text[SIDE_A], &c->cards[SIDE_A]->fs, a),
                             describe_target(text[SIDE_B], &c->cards[SIDE_B]->fs,
                                             ota_target_find(&targets[SIDE_B], tar)));
        }
    }
}

/* No reader shows a physical card's OTA keys, so a card without any says nothing of them. */
void compare_ota(struct comparison *c)
{
    const bool in_a = has_ota_keys(&c->cards[SIDE_A]->fs),
               in_b = has_ota_keys(&c->cards[SIDE_B]->fs);
    c->omitted[OMITTED_OTA] |= in_a != in_b;
    for (unsigned version = 0; in_a && in_b && version <= OTA_VERSION_MAX; version++)
        compare_key_set(c, (uint8_t)version);
    compare_targets(c);
}
