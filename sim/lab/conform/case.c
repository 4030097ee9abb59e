#include "sim/lab/conform/case.h"

#include <stdlib.h>

#include "sim/lab/network/describe.h"
#include "sim/support/embedded.h"
#include "sim/support/parse.h"

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

static bool is(const struct node *node, const char *text)
{
    return node->kind == NODE_SCALAR && strcmp(node->text, text) == 0;
}

static bool require(const struct node *map, const char *key, const struct node **node,
                    struct vusim_error *err)
{
    *node = node_get(map, key);
    return *node || bad_node(map, err, "%s is missing", key);
}

static bool required_text(const struct node *map, const char *key, const char **text,
                          struct vusim_error *err)
{
    const struct node *node = NULL;
    return require(map, key, &node, err) && node_text(node, text, err);
}

static bool optional_text(const struct node *map, const char *key, const char **text,
                          struct vusim_error *err)
{
    return !node_get(map, key) || required_text(map, key, text, err);
}

static bool optional_bool(const struct node *map, const char *key, bool *value,
                          struct vusim_error *err)
{
    const struct node *node = node_get(map, key);
    return !node || node_bool(node, value, err);
}

static bool required_byte(const struct node *map, const char *key, uint8_t *byte,
                          struct vusim_error *err)
{
    const struct node *node = NULL;
    uint64_t number = 0;
    const bool ok = require(map, key, &node, err) && node_number(node, 0, UINT8_MAX, &number, err);
    *byte = (uint8_t)number;
    return ok;
}

/* Reads one item of a list into `into`. */
typedef bool item_reader(struct test_case *test, const struct node *item, void *into,
                         struct vusim_error *err);

static bool read_list(struct test_case *test, const struct node *map, const char *key,
                      item_reader *read, void *into, struct vusim_error *err)
{
    const struct node *list = node_get(map, key);
    if (list && list->kind != NODE_LIST)
        return bad_node(list, err, "a list is expected");
    for (const struct node *item = list ? list->children : NULL; item; item = item->next)
        if (!read(test, item, into, err))
            return false;
    return true;
}

static bool read_guti(const struct node *node, struct guti *guti, struct vusim_error *err)
{
    return (node->kind == NODE_SCALAR && guti_parse(node->text, guti)) ||
           bad_node(node, err, "MCC/MNC/AMF identifier/5G-TMSI is expected");
}

static bool read_tai(const struct node *node, struct tai *tai, struct vusim_error *err)
{
    return (node->kind == NODE_SCALAR && tai_parse(node->text, tai)) ||
           bad_node(node, err, "MCC/MNC/TAC is expected");
}

static bool read_send(const struct node *map, const struct node *name, struct downlink *message,
                      struct vusim_error *err)
{
    const struct node *guti = NULL;
    if (!nas_named(name->text, &message->type) || !network_can_send(message->type))
        return bad_node(name, err, "the network sends no such message");
    if (message->type == NAS_REGISTRATION_ACCEPT)
        return require(map, "guti", &guti, err) && read_guti(guti, &message->guti, err);
    return message->type != NAS_REGISTRATION_REJECT ||
           required_byte(map, "cause", &message->cause, err);
}

static bool read_registration(struct test_case *test, const struct node *item, void *into,
                              struct vusim_error *err)
{
    (void)test;
    struct action *action = into;
    for (unsigned type = REGISTRATION_INITIAL; type <= REGISTRATION_EMERGENCY; type++) {
        if (is(item, registration_name(type))) {
            action->registrations |= 1U << type;
            return true;
        }
    }
    return bad_node(item, err, "there is no such type of registration");
}

static bool read_expect(const struct node *map, const struct node *name, struct action *action,
                        struct vusim_error *err)
{
    const struct node *identity = node_get(map, "identity");
    if (!nas_named(name->text, &action->message.type) || nas_is_downlink(action->message.type))
        return bad_node(name, err, "a terminal sends no such message");
    if (identity && !is(identity, "suci") && !is(identity, "guti"))
        return bad_node(identity, err, "suci or guti is expected");
    if (identity)
        action->identity = is(identity, "suci") ? MOBILE_SUCI : MOBILE_GUTI;
    return read_list(NULL, map, "registration", read_registration, action, err);
}

/* The first key says what is done. */
static bool read_verb(const struct node *map, const struct node *verb, struct action *action,
                      struct vusim_error *err)
{
    if (strcmp(verb->key, "cell") == 0) {
        action->kind = is(verb, "none") ? ACTION_NO_CELL : ACTION_CELL;
        return is(verb, "none") || read_tai(verb, &action->cell, err);
    }
    if (strcmp(verb->key, "power") == 0) {
        action->kind = is(verb, "on") ? ACTION_POWER_ON : ACTION_POWER_OFF;
        return is(verb, "on") || is(verb, "off") || bad_node(verb, err, "on or off is expected");
    }
    if (strcmp(verb->key, "wait") == 0) {
        action->kind = ACTION_WAIT;
        return node_number(verb, 0, UINT32_MAX, &action->seconds, err);
    }
    if (strcmp(verb->key, "set_imsi") == 0) {
        action->kind = ACTION_SET_IMSI;
        action->imsi = verb->text;
        return is_digits(verb->text, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX) ||
               bad_node(verb, err, "an IMSI is expected");
    }
    if (strcmp(verb->key, "send") == 0) {
        action->kind = ACTION_SEND;
        return read_send(map, verb, &action->message, err);
    }
    action->kind = ACTION_EXPECT;
    return strcmp(verb->key, "expect") == 0 ? read_expect(map, verb, action, err)
                                            : bad_node(verb, err, "an action must come first");
}

static bool read_action(struct test_case *test, const struct node *map, void *into,
                        struct vusim_error *err)
{
    (void)into;
    if (test->action_count == ACTIONS_MAX)
        return bad_node(map, err, "a case has at most %d actions", ACTIONS_MAX);
    if (!node_check_keys(map,
                         KEYS("cell", "power", "wait", "set_imsi", "send", "guti", "cause",
                              "expect", "identity", "registration"),
                         err))
        return false;
    if (!map->children || map->children->kind != NODE_SCALAR)
        return bad_node(map, err, "an action is expected");
    struct action *action = &test->actions[test->action_count++];
    action->step = test->step_count - 1;
    return read_verb(map, map->children, action, err);
}

static bool read_step(struct test_case *test, const struct node *map, void *into,
                      struct vusim_error *err)
{
    (void)into;
    if (test->step_count == STEPS_MAX)
        return bad_node(map, err, "a case has at most %d steps", STEPS_MAX);
    struct step *step = &test->steps[test->step_count++];
    return node_check_keys(map, KEYS("step", "text", "do"), err) &&
           required_text(map, "step", &step->letter, err) &&
           required_text(map, "text", &step->text, err) &&
           read_list(test, map, "do", read_action, NULL, err);
}

/* The last action of a kind in the step that `letter` names or, with `or_before`, up to it. */
static bool find_action(const struct test_case *test, const struct node *letter,
                        enum action_kind kind, bool or_before, size_t *found,
                        struct vusim_error *err)
{
    size_t step = 0;
    while (step < test->step_count && !is(letter, test->steps[step].letter))
        step++;
    for (size_t i = test->action_count; step < test->step_count && i-- > 0;) {
        const struct action *action = &test->actions[i];
        if (action->kind == kind && (action->step == step || (or_before && action->step < step))) {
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
    if (!find_action(test, item, ACTION_POWER_ON, true, &action, err))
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
    if (!file || file->type != FILE_TRANSPARENT || criterion->read_count == CRITERION_FILES_MAX)
        return bad_node(item, err, "up to %d transparent files of the USIM are expected",
                        CRITERION_FILES_MAX);
    criterion->reads[criterion->read_count++] = file;
    return true;
}

static bool read_card_criterion(struct test_case *test, const struct node *map,
                                struct criterion *criterion, struct vusim_error *err)
{
    return node_check_keys(map, KEYS("criterion", "text", "after", "reads", "get_identity"), err) &&
           read_list(test, map, "after", read_after, criterion, err) &&
           read_list(test, map, "reads", read_file_name, criterion, err) &&
           optional_bool(map, "get_identity", &criterion->get_identity, err) &&
           ((criterion->power_ons && (criterion->read_count > 0 || criterion->get_identity)) ||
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
    return is(node, "none") ? DEMAND_ABSENT : DEMAND_EQUAL;
}

static bool read_message_criterion(const struct test_case *test, const struct node *map,
                                   struct criterion *c, struct vusim_error *err)
{
    const struct node *in = NULL;
    const struct node *suci = node_get(map, "suci");
    const struct node *same_as = node_get(map, "same_as");
    const struct node *guti = node_get(map, "guti");
    const struct node *tai = node_get(map, "last_tai");
    c->repeats = same_as != NULL;
    c->guti_demand = demand_of(guti);
    c->tai_demand = demand_of(tai);
    if (!node_check_keys(map,
                         KEYS("criterion", "text", "in", "suci", "fresh", "same_as", "from_card",
                              "guti", "last_tai"),
                         err) ||
        !require(map, "in", &in, err) ||
        !find_action(test, in, ACTION_EXPECT, false, &c->message, err) ||
        !optional_bool(map, "fresh", &c->fresh, err) ||
        !optional_bool(map, "from_card", &c->from_card, err) ||
        (suci && !read_suci_fields(suci, c, err)) ||
        (same_as && !find_action(test, same_as, ACTION_EXPECT, false, &c->repeated, err)) ||
        (c->guti_demand == DEMAND_EQUAL && !read_guti(guti, &c->guti, err)) ||
        (c->tai_demand == DEMAND_EQUAL && !read_tai(tai, &c->last_tai, err)))
        return false;
    if (same_as && c->repeated >= c->message)
        return bad_node(same_as, err, "an earlier step is expected");
    c->wants_suci = suci || c->fresh || c->from_card || c->repeats;
    return c->wants_suci || guti || tai || bad_node(map, err, "the criterion demands nothing");
}

static bool read_criterion(struct test_case *test, const struct node *map, void *into,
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

static bool read_key(struct test_case *test, const struct node *map, struct vusim_error *err)
{
    const char *hex = NULL;
    if (!node_check_keys(map, KEYS("id", "private"), err) ||
        !required_byte(map, "id", &test->home.key_id, err) ||
        !required_text(map, "private", &hex, err))
        return false;
    test->key.len = ECIES_PRIVATE_KEY_LEN;
    test->home.key = &test->key;
    return parse_hex_exact(hex, test->key.data, test->key.len, err) ||
           bad_node(map, err, "a private key of 32 bytes in hex is expected");
}

static bool read_case(struct test_case *test, const struct node *root, struct vusim_error *err)
{
    const struct node *key = node_get(root, "home_network_key");
    return node_check_keys(
               root,
               KEYS("title", "specification", "card", "home_network_key", "steps", "criteria"),
               err) &&
           required_text(root, "title", &test->title, err) &&
           optional_text(root, "specification", &test->specification, err) &&
           required_text(root, "card", &test->card, err) && (!key || read_key(test, key, err)) &&
           read_list(test, root, "steps", read_step, NULL, err) &&
           read_list(test, root, "criteria", read_criterion, NULL, err) &&
           (test->criterion_count > 0 || bad_node(root, err, "a case needs a criterion"));
}

struct test_case *case_parse(const char *id, bytes_t yaml, struct vusim_error *err)
{
    struct test_case *test = calloc(1, sizeof *test);
    if (!test) {
        (void)out_of_memory(err);
        return NULL;
    }
    test->id = id;
    test->source = node_parse(yaml, id, err);
    if (test->source && read_case(test, test->source, err))
        return test;
    case_free(test);
    return NULL;
}

struct test_case *case_load(const char *id, struct vusim_error *err)
{
    struct suggestion nearest = {.typed = id};
    for (const struct embedded_file *file = embedded_cases; file->name; file++) {
        if (strcmp(file->name, id) == 0)
            return case_parse(file->name, file->content, err);
        suggestion_offer(&nearest, file->name);
    }
    error_set(err, VUSIM_BAD_INPUT,
              "there is no case %s; the nearest is %s, and vusim conform --list shows all", id,
              nearest.best);
    return NULL;
}

void case_free(struct test_case *test)
{
    if (test)
        node_free(test->source);
    free(test);
}
