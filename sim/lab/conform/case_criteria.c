#include "sim/lab/conform/case_criteria.h"

#include "sim/transport/uicc.h"

/* The last action of a kind in the step that `letter` names; a switching on may lie before it. A
 * `type` other than 0 picks among messages. */
static bool find_action(const struct test_case *test, const struct node *letter,
                        enum action_kind kind, enum nas_type type, size_t *found,
                        struct vusim_error *err)
{
    size_t step = 0;
    while (step < test->step_count && !field_is(letter, test->steps[step].letter))
        step++;
    for (size_t i = test->action_count; step < test->step_count && i-- > 0;) {
        const struct action *action = &test->actions[i];
        const bool is_kind = action->kind == kind ||
                             (kind == ACTION_EXPECT && action->kind == ACTION_ASK_EAP_IDENTITY);
        if (is_kind && (type == 0 || action->message.type == type) &&
            (action->step == step || (kind == ACTION_POWER_ON && action->step < step))) {
            *found = i;
            return true;
        }
    }
    return bad_node(letter, err, "there is no such step, or nothing to observe in it");
}

static bool read_after(struct test_case *test, const struct node *item, void *into,
                       struct vusim_error *err)
{
    struct criterion *criterion = into;
    size_t action = 0;
    if (!find_action(test, item, ACTION_POWER_ON, 0, &action, err))
        return false;
    criterion->power_ons |= UINT64_C(1) << action;
    return true;
}

static bool read_file_name(struct test_case *test, const struct node *item, void *into,
                           struct vusim_error *err)
{
    (void)test;
    struct criterion *criterion = into;
    const char *name = NULL;
    if (!node_text(item, &name, err))
        return false;
    const struct catalog_entry *file = catalog_by_name(DIR_USIM, bytes_of_text(name));
    if (!file)
        file = catalog_by_name(DIR_5GS, bytes_of_text(name));
    if (!file || file->type == FILE_DF || criterion->read_count == CRITERION_FILES_MAX)
        return bad_node(item, err, "up to %d files of the USIM are expected", CRITERION_FILES_MAX);
    criterion->reads[criterion->read_count++] = file;
    return true;
}

static bool read_card_criterion(struct test_case *test, const struct node *map,
                                struct criterion *criterion, struct vusim_error *err)
{
    const struct node *context = node_get(map, "get_identity"), *writes = node_get(map, "writes");
    if (context && !field_is(context, "true") && !field_is(context, "nswo"))
        return bad_node(context, err, "true or nswo is expected");
    if (writes && !field_is(writes, "EF.5GAUTHKEYS") && !field_is(writes, "EF.5GS3GPPNSC"))
        return bad_node(writes, err, "EF.5GAUTHKEYS or EF.5GS3GPPNSC is expected");
    criterion->get_identity = !context                    ? 0
                              : field_is(context, "nswo") ? IDENTITY_NSWO
                                                          : IDENTITY_SUCI;
    criterion->writes = writes ? catalog_by_name(DIR_5GS, bytes_of_text(writes->text)) : NULL;
    return node_check_keys(
               map, KEYS("criterion", "text", "after", "reads", "get_identity", "writes"), err) &&
           read_list(test, map, "after", read_after, criterion, err) &&
           read_list(test, map, "reads", read_file_name, criterion, err) &&
           ((criterion->power_ons && (criterion->read_count > 0 || context || writes)) ||
            bad_node(map, err, "the criterion demands nothing"));
}

static bool read_suci_fields(const struct node *map, struct criterion *criterion,
                             struct vusim_error *err)
{
    static const char *const keys[SUCI_FIELD_COUNT + 1] = {"home_network", "routing_indicator",
                                                           "scheme", "key_id", "supi"};
    if (!node_check_keys(map, keys, err))
        return false;
    for (size_t i = 0; i < SUCI_FIELD_COUNT; i++)
        if (!optional_text(map, keys[i], &criterion->suci[i], err))
            return false;
    return true;
}

static enum demand demand_of(const struct node *node)
{
    if (!node)
        return DEMAND_NOTHING;
    return field_is(node, "none") ? DEMAND_ABSENT : DEMAND_EQUAL;
}

static bool read_answer(const struct node *map, struct criterion *criterion, enum nas_type *type,
                        struct vusim_error *err)
{
    static const char *const names[ANSWER_DEMAND_COUNT] = {"any", "sent", "forwarded",
                                                           "res", "auts", "outlasts-t3520"};
    const struct node *answer = node_get(map, "answer");
    const char *message = NULL;
    while (answer && criterion->answer < ANSWER_DEMAND_COUNT &&
           !field_is(answer, names[criterion->answer]))
        criterion->answer++;
    return (criterion->answer < ANSWER_DEMAND_COUNT ||
            bad_node(answer, err, "no such thing is asked of an answer")) &&
           optional_bool(map, "no_key", &criterion->wants_no_key, err) &&
           optional_text(map, "message", &message, err) &&
           (!message || nas_named(message, type) || bad_node(map, err, "there is no such message"));
}

static bool read_message_criterion(const struct test_case *test, const struct node *map,
                                   struct criterion *c, struct vusim_error *err)
{
    const struct node *in = NULL;
    const struct node *suci = node_get(map, "suci");
    const struct node *same_as = node_get(map, "same_as");
    const struct node *guti = node_get(map, "guti");
    const struct node *tai = node_get(map, "last_tai");
    enum nas_type type = 0;
    c->repeats = same_as != NULL;
    c->guti_demand = demand_of(guti);
    c->tai_demand = demand_of(tai);
    if (!node_check_keys(map,
                         KEYS("criterion", "text", "in", "suci", "fresh", "same_as", "from_card",
                              "guti", "last_tai", "message", "answer", "no_key"),
                         err) ||
        !read_answer(map, c, &type, err) || !required_field(map, "in", &in, err) ||
        !find_action(test, in, ACTION_EXPECT, type, &c->message, err) ||
        !optional_bool(map, "fresh", &c->fresh, err) ||
        !optional_bool(map, "from_card", &c->from_card, err) ||
        (suci && !read_suci_fields(suci, c, err)) ||
        (same_as && !find_action(test, same_as, ACTION_EXPECT, 0, &c->repeated, err)) ||
        (c->guti_demand == DEMAND_EQUAL && !read_guti(guti, &c->guti, err)) ||
        (c->tai_demand == DEMAND_EQUAL && !read_tai(tai, &c->last_tai, err)))
        return false;
    if (same_as && c->repeated >= c->message)
        return bad_node(same_as, err, "an earlier step is expected");
    c->wants_suci = suci || c->fresh || c->from_card || c->repeats;
    return c->wants_suci || guti || tai || c->answer != ANSWER_ANY || c->wants_no_key ||
           bad_node(map, err, "the criterion demands nothing");
}

bool read_criterion(struct test_case *test, const struct node *map, void *into,
                    struct vusim_error *err)
{
    (void)into;
    if (test->criterion_count == CRITERIA_MAX)
        return bad_node(map, err, "a case has at most %d criteria", CRITERIA_MAX);
    struct criterion *criterion = &test->criteria[test->criterion_count++];
    return required_text(map, "criterion", &criterion->id, err) &&
           required_text(map, "text", &criterion->text, err) &&
           (node_get(map, "after") ? read_card_criterion(test, map, criterion, err)
                                   : read_message_criterion(test, map, criterion, err));
}
