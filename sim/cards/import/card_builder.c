#include "sim/cards/import/card_builder.h"

#include <stdlib.h>

#include "applet/usim/sqn.h"
#include "sim/cards/import/spelling.h"
#include "sim/cards/profile/profile.h"

/* Settings go onto the base, so that the files they change stay shared, and again with each
 * subscriber's values, on which they may depend or over which they must prevail. */
#define FOR_BASE_ALONE "aids atr pins services suci"
#define NOT_FOR_BASE "auth imsi mnc_length"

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

static bool make_base(struct card_builder *builder, struct vusim_error *err)
{
    if (!profile_load_preset(BASE_PRESET, &builder->base, err))
        return false;
    struct node *profile = node_new_map((struct origin){"--set"});
    if (!profile)
        return out_of_memory(err);
    const struct node *sqn = request_setting(builder->context.request, "auth", "sqn");
    const char *except = builder->last ? NOT_FOR_BASE " suci" : NOT_FOR_BASE;
    const bool applied = add_settings(profile, builder->context.request->settings, except, err) &&
                         (!sqn || node_put(profile, "auth.sqn", NULL, copy_node(sqn), err)) &&
                         profile_apply(profile, &builder->base, err);
    node_free(profile);
    return applied && (fs_share(&builder->base) || out_of_memory(err));
}

static bool keep_for_last(struct card_builder *builder, const struct node *suci,
                          struct vusim_error *err)
{
    builder->last = node_new_map(suci->origin);
    return builder->last ? node_put(builder->last, "suci", NULL, copy_node(suci), err)
                         : out_of_memory(err);
}

bool card_builder_start(struct card_builder *builder, const struct card_request *request,
                        bool file_has_schemes, struct vusim_error *err)
{
    builder->context.request = request;
    builder->warnings.notes = request->notes;
    for (enum field field = 0; field < FIELD_COUNT; field++)
        builder->context.is_set[field] = request_overrides(request, field);
    const struct node *suci = request_setting(request, "suci", NULL);
    if ((suci && file_has_schemes && !keep_for_last(builder, suci, err)) ||
        !make_base(builder, err))
        return false;
    struct sqn_state sqn;
    builder->context.ind_bits =
        (sqn_read(&builder->base, &sqn) ? sqn.config : SQN_USUAL_CONFIG).ind_bits;
    return true;
}

void card_builder_free(struct card_builder *builder)
{
    fs_free(&builder->base);
    node_free(builder->last);
}

static bool lacks(const struct card_builder *builder, const struct subscriber *subscriber,
                  enum field field)
{
    return !builder->context.is_set[field] && !subscriber->values[field].text;
}

static bool lacks_operator_key(const struct card_builder *builder,
                               const struct subscriber *subscriber, const struct node *profile)
{
    const struct node *algorithm = node_get(node_get(profile, "auth"), "algorithm");
    return lacks(builder, subscriber, FIELD_OP) && lacks(builder, subscriber, FIELD_OP_OR_OPC) &&
           !(algorithm && algorithm->text && is_one_of(algorithm->text, "xor"));
}

static void remark_on_secrets(const struct card_builder *builder,
                              const struct subscriber *subscriber, const struct node *profile)
{
    char names[64];
    struct writer w = WRITER_ON(names);
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        if (!field_key(field)->name || !lacks(builder, subscriber, field) ||
            (field == FIELD_OPC && !lacks_operator_key(builder, subscriber, profile)))
            continue;
        put_text(&w, w.len > 0 ? ", " : "");
        put_text(&w, field_key(field)->name);
    }
    if (w.len > 0)
        note(builder->context.request->notes,
             "%s gives no %s: the default card's published values are used", subscriber->file,
             writer_text(&w));
}

static bool lacks_home_keys(const struct card_builder *builder, const struct subscriber *subscriber)
{
    const struct node *by = request_setting(builder->context.request, "suci", "calculated_by");
    return !value_given(subscriber, FIELD_SCHEME) &&
           !request_setting(builder->context.request, "suci", "schemes") &&
           !(by && by->text && is_one_of(by->text, "none"));
}

static void remark_on_file(const struct card_builder *builder, const struct subscriber *subscriber,
                           const struct node *profile)
{
    note_sink *notes = builder->context.request->notes;
    if (lacks_home_keys(builder, subscriber))
        note(notes,
             "%s gives no home network key: the SUCI is concealed with the default card's "
             "published test key (--set suci.schemes=... gives yours)",
             subscriber->file);
    remark_on_secrets(builder, subscriber, profile);
    if (lacks(builder, subscriber, FIELD_ICCID) && subscriber->row > 0)
        note(notes, "%s gives no ICCID: one is made from the IMSI", subscriber->file);
}

static void remark_on_empty_values(struct card_builder *builder,
                                   const struct subscriber *subscriber)
{
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        const struct value *value = &subscriber->values[field];
        if (!value->text || value->text[0] || builder->context.is_set[field] ||
            builder->said_empty[field] || field == FIELD_OPC ||
            !(field_key(field)->name || field == FIELD_ICCID || field == FIELD_SCHEME))
            continue;
        builder->said_empty[field] = true;
        note(builder->context.request->notes, "%s:%zu: %s is empty: wherever it is, %s",
             subscriber->file, value->line, value->label,
             field == FIELD_ICCID ? "one is made from the IMSI" : "the published value is used");
    }
}

static void remark_on_gaps(struct card_builder *builder, const struct subscriber *subscriber,
                           const struct node *profile)
{
    if (builder->context.request->heeds_gaps)
        return;
    if (first_remark(&builder->context, REMARK_LACKS))
        remark_on_file(builder, subscriber, profile);
    remark_on_empty_values(builder, subscriber);
}

bool card_builder_make(struct card_builder *builder, const struct subscriber *subscriber,
                       struct card_data *card, struct vusim_error *err)
{
    struct node *profile = node_new_map((struct origin){subscriber->file});
    if (!profile)
        return out_of_memory(err);
    struct fs *fs = &card->fs;
    const struct node *settings = builder->context.request->settings;
    const bool converted =
        subscriber_profile(&builder->context, subscriber, profile, &card->gaps, err);
    warnings_add(&builder->warnings, profile, &builder->base);
    const bool made = converted && add_settings(profile, settings, FOR_BASE_ALONE, err) &&
                      (fs_clone(fs, &builder->base) || out_of_memory(err)) &&
                      profile_apply(profile, fs, err) &&
                      (!builder->last || profile_apply(builder->last, fs, err));
    if (made) {
        card->gaps.home_keys = lacks_home_keys(builder, subscriber);
        warnings_finish(&builder->warnings, settings, fs);
        remark_on_gaps(builder, subscriber, profile);
    } else {
        fs_free(fs);
        card->gaps = (struct card_gaps){0};
    }
    node_free(profile);
    return made;
}

struct one_card {
    struct card_stream stream;
    struct card_data card;
    bool given;
};

static enum next one_card_next(struct card_stream *stream, struct card_data *data,
                               struct vusim_error *err)
{
    (void)err;
    struct one_card *one = (struct one_card *)stream;
    if (one->given)
        return NEXT_END;
    *data = one->card;
    one->card = (struct card_data){0};
    one->given = true;
    return NEXT_ITEM;
}

static void one_card_close(struct card_stream *stream)
{
    card_data_free(&((struct one_card *)stream)->card);
    free(stream);
}

bool stream_of_card(struct card_data *card, struct card_stream **stream, struct vusim_error *err)
{
    struct one_card *one = malloc(sizeof *one);
    if (!one) {
        card_data_free(card);
        return out_of_memory(err);
    }
    *one = (struct one_card){{.next = one_card_next, .close = one_card_close}, *card};
    *stream = &one->stream;
    return true;
}

bool stream_of_subscriber(const struct subscriber *subscriber, const struct card_request *request,
                          struct card_stream **stream, struct vusim_error *err)
{
    struct card_builder builder = {0};
    struct card_data card = {0};
    const bool made =
        card_builder_start(&builder, request, subscriber->values[FIELD_SCHEME].text != NULL, err) &&
        card_builder_make(&builder, subscriber, &card, err);
    card_builder_free(&builder);
    return made && stream_of_card(&card, stream, err);
}
