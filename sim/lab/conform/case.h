/* A test case, as its file under vectors/cases has it. */
#ifndef SIM_LAB_CONFORM_CASE_H
#define SIM_LAB_CONFORM_CASE_H

#include "fs/catalog.h"
#include "sim/lab/network/network.h"
#include "sim/support/yaml/node.h"

enum {
    STEPS_MAX = 26,
    ACTIONS_MAX = 64,
    CRITERIA_MAX = 8,
    CRITERION_FILES_MAX = 8,
    OTA_DATA_MAX = 200,
    SUPI_FILE_MAX = NAI_MAX + 3,
};

struct step {
    const char *letter, *text;
};

enum action_kind {
    ACTION_CELL,
    ACTION_NO_CELL,
    ACTION_POWER_ON,
    ACTION_POWER_OFF,
    ACTION_WAIT,
    ACTION_SET_SUPI,
    ACTION_ASK_EAP_IDENTITY,
    ACTION_SEND,
    ACTION_EXPECT,
};

struct action {
    enum action_kind kind;
    size_t step;
    struct tai cell;
    uint64_t seconds;
    const char *supi;              /* "imsi-…" or "gci-…" */
    struct downlink message;       /* to send; of one to expect, the type alone */
    enum mobile_identity identity; /* to expect; MOBILE_NONE for any */
    unsigned registrations;        /* to expect: a bit for each registration type; 0 for any */
    /* The transparent file of DF.5GS whose start a transport rewrites over the air, or NULL. */
    const struct catalog_entry *file;
    uint8_t data[OTA_DATA_MAX];
    size_t data_len;
};

enum demand {
    DEMAND_NOTHING,
    DEMAND_ABSENT,
    DEMAND_EQUAL,
};

enum suci_field {
    SUCI_HOME_NETWORK,
    SUCI_ROUTING_INDICATOR,
    SUCI_SCHEME,
    SUCI_KEY_ID,
    SUCI_SUPI,
    SUCI_FIELD_COUNT,
};

/* Of the terminal's answer to the network's last message. */
enum answer_demand {
    ANSWER_ANY,
    ANSWER_SENT,
    ANSWER_FORWARDED, /* the card was given the challenge */
    ANSWER_RES,
    ANSWER_AUTS,
    ANSWER_OUTLASTS_T3520,
    ANSWER_DEMAND_COUNT,
};

/* It is about the card's commands if it has `power_ons`, else about one message. */
struct criterion {
    const char *id, *text;

    uint64_t power_ons; /* a bit for each action that starts a session to look at */
    const struct catalog_entry *reads[CRITERION_FILES_MAX];
    size_t read_count;
    uint8_t get_identity;               /* its context, or 0 */
    const struct catalog_entry *writes; /* a file of keys */

    size_t message; /* the action that expects it */
    enum answer_demand answer;
    bool wants_no_key;
    bool wants_suci;
    const char *suci[SUCI_FIELD_COUNT]; /* as text; NULL for any */
    bool fresh, from_card;
    bool repeats;
    size_t repeated; /* the action whose SUCI it repeats */
    enum demand guti_demand, tai_demand;
    struct guti guti;
    struct tai last_tai;
};

struct test_case {
    const char *id, *title;
    const char *specification; /* NULL for a check of our own */
    const char *card;          /* a preset */
    struct home_key key;       /* a published test key */
    struct home_network home;
    struct step steps[STEPS_MAX];
    struct action actions[ACTIONS_MAX];
    struct criterion criteria[CRITERIA_MAX];
    size_t step_count, action_count, criterion_count;
    struct node *source;
};

void case_free(struct test_case *test);

/* Of a change of SUPI; NULL if that is no IMSI. */
const char *action_imsi(const struct action *action);
/* Appends what a change of SUPI writes, and gives the file. */
const struct catalog_entry *action_put_supi(const struct action *action, struct writer *content);

static inline const char *action_letter(const struct test_case *test, size_t action)
{
    return test->steps[test->actions[action].step].letter;
}

#endif
