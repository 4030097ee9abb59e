#include "sim/cards/import/card_builder.h"

#include <stdlib.h>

#include "applet/usim/sqn.h"
#include "sim/cards/import/spelling.h"
#include "sim/cards/import/subscriber_profile.h"
#include "sim/cards/profile/profile.h"

/* Settings go onto the base, so that the files they change stay shared, and again with each
 * subscriber's values, on which they may depend or over which they must prevail. */
#define FOR_BASE_ALONE "aids atr pins services suci"
#define NOT_FOR_BASE "auth imsi mnc_length"

const struct node *request_setting(const struct card_request *request, const char *key,
                                   const char *inner)
{
    const struct node *setting = node_get(request->settings, key);
    return inner ? node_get(setting, inner) : setting;
}

bool request_overrides(const struct card_request *request, enum field field)
{
    const struct field_key *key = field_key(field);
    const struct node *setting = request_setting(request, key->key, key->inner);
    if (key->inner && is_one_of(key->inner, "op opc"))
        return request_setting(request, "auth", "op") || request_setting(request, "auth", "opc") ||
               request_setting(request, "auth", "top") || request_setting(request, "auth", "topc");
    /* A map changes a part of the list of schemes, or of the SQN state. */
    return setting && (setting->kind != NODE_MAP || node_get(setting, "used"));
}

/* NULL if memory ran out. */
static struct node *copy_node(const struct node *node)
{
    struct node *copy = node->kind == NODE_SCALAR ? node_new_scalar(node->text, node->origin)
                                                  : node_new_map(node->origin);
    if (!copy)
        return NULL;
    copy->kind = node->kind;
    copy->is_null = node->is_null;
    struct node **link = &copy->children;
    for (const struct node *child = node->children; child; child = child->next) {
        *link = copy_node(child);
        if (*link && child->key)
            (*link)->key = strdup(child->key);
        if (!*link || (child->key && !(*link)->key)) {
            node_free(copy);
            return NULL;
        }
        (*link)->parent = copy;
        link = &(*link)->next;
    }
    return copy;
}

static bool add_settings(struct node *profile, const struct node *settings, const char *except,
                         struct vusim_error *err)
{
    for (const struct node *s = settings ? settings->children : NULL; s; s = s->next)
        if (!is_one_of(s->key, except) && !node_put(profile, s->key, NULL, copy_node(s), err))
            return false;
    return true;
}

static bool make_base(struct maker *maker, struct vusim_error *err)
{
    if (!profile_load_preset(BASE_PRESET, &maker->base, err))
        return false;
    struct node *profile = node_new_map((struct origin){"--set"});
    if (!profile)
        return out_of_memory(err);
    const struct node *sqn = request_setting(maker->request, "auth", "sqn");
    const char *except = maker->last ? NOT_FOR_BASE " suci" : NOT_FOR_BASE;
    const bool applied = add_settings(profile, maker->request->settings, except, err) &&
                         (!sqn || node_put(profile, "auth.sqn", NULL, copy_node(sqn), err)) &&
                         profile_apply(profile, &maker->base, err);
    node_free(profile);
    return applied && (fs_share(&maker->base) || out_of_memory(err));
}

static bool keep_for_last(struct maker *maker, const struct node *suci, struct vusim_error *err)
{
    maker->last = node_new_map(suci->origin);
    return maker->last ? node_put(maker->last, "suci", NULL, copy_node(suci), err)
                       : out_of_memory(err);
}

bool maker_start(struct maker *maker, const struct card_request *request, bool file_has_schemes,
                 struct vusim_error *err)
{
    maker->request = request;
    for (enum field field = 0; field < FIELD_COUNT; field++)
        maker->is_set[field] = request_overrides(request, field);
    const struct node *suci = request_setting(request, "suci", NULL);
    if ((suci && file_has_schemes && !keep_for_last(maker, suci, err)) || !make_base(maker, err))
        return false;
    struct sqn_state sqn;
    maker->ind_bits = (sqn_read(&maker->base, &sqn) ? sqn.config : SQN_USUAL_CONFIG).ind_bits;
    return true;
}

void maker_free(struct maker *maker)
{
    fs_free(&maker->base);
    node_free(maker->last);
}

static bool lacks(const struct maker *maker, const struct subscriber *subscriber, enum field field)
{
    return !maker->is_set[field] && !subscriber->values[field].text;
}

static bool lacks_operator_key(const struct maker *maker, const struct subscriber *subscriber,
                               const struct node *profile)
{
    const struct node *algorithm = node_get(node_get(profile, "auth"), "algorithm");
    return lacks(maker, subscriber, FIELD_OP) && lacks(maker, subscriber, FIELD_OP_OR_OPC) &&
           !(algorithm && algorithm->text && is_one_of(algorithm->text, "xor"));
}

static void remark_on_secrets(const struct maker *maker, const struct subscriber *subscriber,
                              const struct node *profile)
{
    char names[64];
    struct writer w = WRITER_ON(names);
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        if (!field_key(field)->name || !lacks(maker, subscriber, field) ||
            (field == FIELD_OPC && !lacks_operator_key(maker, subscriber, profile)))
            continue;
        put_text(&w, w.len > 0 ? ", " : "");
        put_text(&w, field_key(field)->name);
    }
    if (w.len > 0)
        note(maker->request->notes, "%s gives no %s: the default card's published values are used",
             subscriber->file, writer_text(&w));
}

static void remark_on_file(const struct maker *maker, const struct subscriber *subscriber,
                           const struct node *profile)
{
    note_sink *notes = maker->request->notes;
    const struct node *by = request_setting(maker->request, "suci", "calculated_by");
    if (!subscriber->values[FIELD_SCHEME].text &&
        !request_setting(maker->request, "suci", "schemes") &&
        !(by && by->text && is_one_of(by->text, "none")))
        note(notes,
             "%s gives no home network key: the SUCI is concealed with the default card's "
             "published test key (--set suci.schemes=... gives yours)",
             subscriber->file);
    remark_on_secrets(maker, subscriber, profile);
    if (lacks(maker, subscriber, FIELD_ICCID) && subscriber->row > 0)
        note(notes, "%s gives no ICCID: one is made from the IMSI", subscriber->file);
}

static void remark_on_empty_values(struct maker *maker, const struct subscriber *subscriber)
{
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        const struct value *value = &subscriber->values[field];
        if (!value->text || value->text[0] || maker->is_set[field] || maker->said_empty[field] ||
            field == FIELD_OPC || !(field_key(field)->name || field == FIELD_ICCID))
            continue;
        maker->said_empty[field] = true;
        note(maker->request->notes, "%s:%zu: %s is empty: wherever it is, %s", subscriber->file,
             value->line, value->label,
             field == FIELD_ICCID ? "one is made from the IMSI" : "the published value is used");
    }
}

bool maker_make(struct maker *maker, const struct subscriber *subscriber, struct fs *fs,
                struct vusim_error *err)
{
    struct node *profile = node_new_map((struct origin){subscriber->file});
    if (!profile)
        return out_of_memory(err);
    const bool made = draft_profile(maker, subscriber, profile, err) &&
                      add_settings(profile, maker->request->settings, FOR_BASE_ALONE, err) &&
                      (fs_clone(fs, &maker->base) || out_of_memory(err)) &&
                      profile_apply(profile, fs, err) &&
                      (!maker->last || profile_apply(maker->last, fs, err));
    if (made) {
        if (maker_first_time(maker, REMARK_LACKS))
            remark_on_file(maker, subscriber, profile);

        remark_on_empty_values(maker, subscriber);
    } else {
        fs_free(fs);
    }
    node_free(profile);
    return made;
}

struct one_card {
    struct card_stream stream;
    struct fs fs;
    bool given;
};

static enum next one_card_next(struct card_stream *stream, struct card_data *data,
                               struct vusim_error *err)
{
    (void)err;
    struct one_card *one = (struct one_card *)stream;
    if (one->given)
        return NEXT_END;
    data->fs = one->fs;
    one->fs = (struct fs){0};
    one->given = true;
    return NEXT_ITEM;
}

static void one_card_close(struct card_stream *stream)
{
    fs_free(&((struct one_card *)stream)->fs);
    free(stream);
}

bool stream_of_card(struct fs *fs, struct card_stream **stream, struct vusim_error *err)
{
    struct one_card *one = malloc(sizeof *one);
    if (!one) {
        fs_free(fs);
        return out_of_memory(err);
    }
    *one = (struct one_card){{.next = one_card_next, .close = one_card_close}, *fs};
    *stream = &one->stream;
    return true;
}

bool stream_of_subscriber(const struct subscriber *subscriber, const struct card_request *request,
                          struct card_stream **stream, struct vusim_error *err)
{
    struct maker maker = {0};
    struct fs fs = {0};
    const bool made =
        maker_start(&maker, request, subscriber->values[FIELD_SCHEME].text != NULL, err) &&
        maker_make(&maker, subscriber, &fs, err);
    maker_free(&maker);
    return made && stream_of_card(&fs, stream, err);
}
