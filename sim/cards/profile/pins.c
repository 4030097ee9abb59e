/* `pins`: PINs, unblocking codes, administrative keys and their counters. */
#include "sim/cards/profile/layer.h"

#include "base/secret.h"
#include "fs/vault.h"
#include "sim/support/parse.h"

/* TS 102 221 table 9.3 */
const struct pin_name pin_names[] = {
    {"pin1", "puk1", KEY_PIN1}, {"pin2", "puk2", KEY_PIN2},
    {"adm1", NULL, KEY_ADM1},   {"universal_pin", "universal_puk", KEY_UNIVERSAL_PIN},
    {"adm2", NULL, 0x0B},       {"adm3", NULL, 0x0C},
    {"adm4", NULL, 0x0D},       {"adm5", NULL, 0x0E},
    {"adm6", NULL, 0x8A},       {"adm7", NULL, 0x8B},
    {"adm8", NULL, 0x8C},       {"adm9", NULL, 0x8D},
    {"adm10", NULL, 0x8E},      {"pin_02", "puk_02", 0x02},
    {"pin_03", "puk_03", 0x03}, {"pin_04", "puk_04", 0x04},
    {"pin_05", "puk_05", 0x05}, {"pin_06", "puk_06", 0x06},
    {"pin_07", "puk_07", 0x07}, {"pin_08", "puk_08", 0x08},
    {"pin_82", "puk_82", 0x82}, {"pin_83", "puk_83", 0x83},
    {"pin_84", "puk_84", 0x84}, {"pin_85", "puk_85", 0x85},
    {"pin_86", "puk_86", 0x86}, {"pin_87", "puk_87", 0x87},
    {"pin_88", "puk_88", 0x88}, {NULL},
};

/* What may follow a code's name in a key. */
enum part {
    PART_VALUE,
    PART_TRIES,
    PART_MAX_TRIES,
    PART_ENABLED, /* not of a PUK */
    PART_COUNT,
};

static const char *const suffixes[PART_COUNT] = {"", "_tries", "_max_tries", "_enabled"};

enum code_kind {
    CODE_PIN,
    CODE_PUK,
    CODE_ADM,
};

struct given_key {
    const struct node *first;
    const struct node *code[PART_COUNT], *puk[PART_COUNT];
};

enum {
    TRIES_MAX = 15 /* the X of 63CX */
};

static bool sort_part(const struct node *node, const char *name, size_t part_count,
                      const struct node **parts)
{
    if (!name || strncmp(node->key, name, strlen(name)) != 0)
        return false;
    for (size_t part = 0; part < part_count; part++) {
        if (strcmp(node->key + strlen(name), suffixes[part]) == 0) {
            parts[part] = node;
            return true;
        }
    }
    return false;
}

size_t nearest_pin_key(const char *typed, char best[PIN_KEY_MAX])
{
    struct suggestion nearest = {.typed = typed};
    for (size_t i = 0; pin_names[i].code; i++) {
        for (size_t part = 0; part < PART_COUNT; part++) {
            for (size_t puk = 0; puk <= (pin_names[i].puk && part != PART_ENABLED); puk++) {
                char name[PIN_KEY_MAX];
                snprintf(name, sizeof name, "%s%s", puk ? pin_names[i].puk : pin_names[i].code,
                         suffixes[part]);
                suggestion_offer(&nearest, name);
                if (nearest.best == name)
                    nearest.best = memcpy(best, name, sizeof name);
            }
        }
    }
    return nearest.distance;
}

static bool sort_key(const struct layer *layer, const struct node *node, struct given_key *given)
{
    for (const struct pin_name *name = pin_names; name->code; name++, given++) {
        if (sort_part(node, name->code, PART_COUNT, given->code) ||
            sort_part(node, name->puk, PART_ENABLED, given->puk)) {
            given->first = given->first ? given->first : node;
            return true;
        }
    }
    char nearest[PIN_KEY_MAX];
    nearest_pin_key(node->key, nearest);
    node_unknown_key(node, nearest, layer->err);
    return false;
}

static void set_text(struct pin_code *code, const char *text)
{
    memset(code->value, 0xFF, PIN_LEN);
    bytes_copy(code->value, bytes_of_text(text));
}

static bool read_value(const struct layer *layer, const struct node *node, enum code_kind kind,
                       struct pin_code *code)
{
    const char *text;
    if (!node_text(node, &text, layer->err) || !node_check_not_rounded(node, layer->err))
        return false;
    const size_t len = strlen(text);
    if (len >= 2 * (size_t)PIN_LEN) {
        struct writer w = WRITER_ON(code->value);
        return node_hex(node, PIN_LEN, PIN_LEN, &w, layer->err) &&
               (kind == CODE_ADM || pin_is_well_formed(code->value) ||
                bad_node(node, layer->err, "in hex, it must be 4 to 8 ASCII digits and then FF"));
    }
    if (kind == CODE_ADM && (len == 0 || len > PIN_LEN))
        return bad_node(node, layer->err, "must be 1 to 8 characters, or 16 hex digits");
    if (kind != CODE_ADM &&
        !node_digits(node, kind == CODE_PUK ? PIN_LEN : 4, PIN_LEN, &text, layer->err))
        return false;
    set_text(code, text);
    return true;
}

/* The values of the preset "default". */
static const char *test_value(uint8_t reference, enum code_kind kind)
{
    if (kind == CODE_ADM)
        return "88888888";
    if (reference == KEY_PIN2)
        return kind == CODE_PUK ? "87654321" : "5678";
    return kind == CODE_PUK ? "12345678" : "1234";
}

bool is_test_code(const char *name, const struct pin_code *code)
{
    const struct pin_name *row = pin_names;
    while (row->code && strcmp(row->code, name) != 0 && !(row->puk && strcmp(row->puk, name) == 0))
        row++;
    struct pin_code published;
    set_text(&published, test_value(row->reference, !row->puk                     ? CODE_ADM
                                                    : strcmp(row->puk, name) == 0 ? CODE_PUK
                                                                                  : CODE_PIN));
    return secret_equal(BYTES_OF(code->value), BYTES_OF(published.value));
}

/* A code that the card lacks has no `tries_max`. */
static bool read_code(const struct layer *layer, const struct node *const *parts, uint8_t reference,
                      enum code_kind kind, struct pin_code *code)
{
    const struct node *any = NULL;
    for (size_t part = PART_COUNT; part-- > 0;)
        any = parts[part] ? parts[part] : any;
    if (!any)
        return true;
    if (parts[PART_VALUE] && !read_value(layer, parts[PART_VALUE], kind, code))
        return false;
    if (code->tries_max == 0) {
        if (!parts[PART_VALUE] && !layer_wants_test_secrets(layer))
            return bad_node(any, layer->err, "the card lacks this code; give its value too");
        if (!parts[PART_VALUE])
            set_text(code, test_value(reference, kind));
        code->tries_left = code->tries_max = kind == CODE_PUK ? PUK_TRIES : PIN_TRIES;
    }
    uint64_t max = code->tries_max, left = code->tries_left;
    if (parts[PART_MAX_TRIES]) {
        if (!node_number(parts[PART_MAX_TRIES], 1, TRIES_MAX, &max, layer->err))
            return false;
        left = left == code->tries_max || left > max ? max : left;
    }
    if (parts[PART_TRIES] && !node_number(parts[PART_TRIES], 0, TRIES_MAX, &left, layer->err))
        return false;
    if (parts[PART_TRIES] && parts[PART_MAX_TRIES] && left > max)
        return bad_node(parts[PART_TRIES], layer->err, "more than %s", parts[PART_MAX_TRIES]->key);
    code->tries_left = (uint8_t)left;
    code->tries_max = (uint8_t)(left > max ? left : max);
    return true;
}

/* A bare key with nothing after it is a slip, not a wish. */
static bool is_removal(const struct node *value)
{
    return value && value->is_null && value->text[0] != '\0';
}

static bool change_key(const struct layer *layer, const struct pin_name *name,
                       const struct given_key *given, struct pin *pin)
{
    if (is_removal(given->code[PART_VALUE])) {
        const struct file *entry = fs_child(layer->fs, FILE_VAULT, VAULT_PIN + name->reference);
        return !entry || layer_check(layer, given->first, fs_delete(layer->fs, entry->id));
    }
    if (!pin_read(layer->fs, name->reference, pin))
        *pin = (struct pin){.enabled = true};
    if (!read_code(layer, given->code, name->reference, name->puk ? CODE_PIN : CODE_ADM,
                   &pin->code))
        return false;
    if (pin->code.tries_max == 0)
        return bad_node(given->first, layer->err, "the card lacks %s; give it too", name->code);
    if (is_removal(given->puk[PART_VALUE]))
        WIPE(pin->puk);
    else if (!read_code(layer, given->puk, name->reference, CODE_PUK, &pin->puk))
        return false;
    const struct node *enabled = given->code[PART_ENABLED];
    return (!enabled || node_bool(enabled, &pin->enabled, layer->err)) &&
           layer_check(layer, given->first, pin_write(layer->fs, name->reference, pin));
}

bool apply_pins(const struct layer *layer, const struct node *value)
{
    struct given_key given[COUNT_OF(pin_names)] = {{NULL}};
    if (value->kind != NODE_MAP)
        return node_check_keys(value, (const char *const[]){"pin1", NULL}, layer->err);
    for (const struct node *node = value->children; node; node = node->next)
        if (!sort_key(layer, node, given))
            return false;
    struct pin pin;
    bool ok = true;
    for (size_t i = 0; ok && pin_names[i].code; i++)
        ok = !given[i].first || change_key(layer, &pin_names[i], &given[i], &pin);
    WIPE(pin);
    return ok;
}
