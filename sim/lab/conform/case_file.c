#include "sim/lab/conform/case_file.h"

#include <stdlib.h>

#include "sim/lab/conform/case_criteria.h"
#include "sim/lab/network/describe.h"
#include "sim/support/embedded.h"
#include "sim/support/parse.h"

static bool read_send(const struct node *map, const struct node *name, struct downlink *message,
                      struct vusim_error *err)
{
    const struct node *guti = NULL;
    if (!nas_named(name->text, &message->type) || !network_can_send(message->type))
        return bad_node(name, err, "the network sends no such message");
    if (!optional_bool(map, "eap", &message->challenge.is_eap, err) ||
        !optional_bool(map, "stale", &message->challenge.is_stale, err) ||
        !optional_bool(map, "earlier_keys", &message->keeps_keys, err))
        return false;
    if (message->type == NAS_REGISTRATION_ACCEPT)
        return required_field(map, "guti", &guti, err) && read_guti(guti, &message->guti, err);
    return message->type != NAS_REGISTRATION_REJECT ||
           required_byte(map, "cause", &message->cause, err);
}

static bool read_registration(struct test_case *test, const struct node *item, void *into,
                              struct vusim_error *err)
{
    (void)test;
    struct action *action = into;
    for (unsigned type = REGISTRATION_INITIAL; type <= REGISTRATION_EMERGENCY; type++) {
        if (field_is(item, registration_name(type))) {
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
    if (identity && !field_is(identity, "suci") && !field_is(identity, "guti"))
        return bad_node(identity, err, "suci or guti is expected");
    if (identity)
        action->identity = field_is(identity, "suci") ? MOBILE_SUCI : MOBILE_GUTI;
    return read_list(NULL, map, "registration", read_registration, action, err);
}

static bool read_ota(const struct node *map, const struct node *name, struct action *action,
                     struct vusim_error *err)
{
    const struct node *data = NULL;
    struct writer w = WRITER_ON(action->data);
    action->kind = ACTION_SEND;
    action->message.type = NAS_DL_TRANSPORT;
    action->file = catalog_by_name(DIR_5GS, bytes_of_text(name->text));
    if (!action->file || action->file->type != FILE_TRANSPARENT)
        return bad_node(name, err, "a transparent file of DF.5GS is expected");
    const bool ok =
        required_field(map, "data", &data, err) && node_hex(data, 1, w.capacity, &w, err);
    action->data_len = w.len;
    return ok;
}

/* The first key says what is done. */
static bool read_verb(const struct node *map, const struct node *verb, struct action *action,
                      struct vusim_error *err)
{
    if (strcmp(verb->key, "cell") == 0) {
        action->kind = field_is(verb, "none") ? ACTION_NO_CELL : ACTION_CELL;
        return field_is(verb, "none") || read_tai(verb, &action->cell, err);
    }
    if (strcmp(verb->key, "power") == 0) {
        action->kind = field_is(verb, "on") ? ACTION_POWER_ON : ACTION_POWER_OFF;
        return field_is(verb, "on") || field_is(verb, "off") ||
               bad_node(verb, err, "on or off is expected");
    }
    if (strcmp(verb->key, "wait") == 0) {
        action->kind = ACTION_WAIT;
        return node_number(verb, 0, UINT32_MAX, &action->seconds, err);
    }
    if (strcmp(verb->key, "set_supi") == 0) {
        action->kind = ACTION_SET_SUPI;
        action->supi = verb->text;
        return (action_imsi(action)
                    ? is_digits(action_imsi(action), IMSI_DIGITS_MIN, IMSI_DIGITS_MAX)
                    : strncmp(verb->text, "gci-", 4) == 0 && strlen(verb->text) <= NAI_MAX) ||
               bad_node(verb, err, "imsi-DIGITS or gci-NAI is expected");
    }
    if (strcmp(verb->key, "ota") == 0)
        return read_ota(map, verb, action, err);
    if (strcmp(verb->key, "send") == 0 && field_is(verb, "eap identity request")) {
        action->kind = ACTION_ASK_EAP_IDENTITY;
        return true;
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
                         KEYS("cell", "power", "wait", "set_supi", "send", "guti", "cause", "eap",
                              "stale", "earlier_keys", "expect", "identity", "registration", "ota",
                              "data"),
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
