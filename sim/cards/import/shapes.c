#include "sim/cards/import/shapes.h"

#include "fs/coding.h"
#include "sim/cards/import/field_settings.h"
#include "sim/cards/import/spelling.h"

static bool has_one_of(const struct node *map, const char *keys)
{
    for (const struct node *child = map->children; child; child = child->next)
        if (is_one_of(child->key, keys))
            return true;
    return false;
}

static bool is_open5gs(const struct node *map)
{
    return has_one_of(map, "imsi security");
}

const struct shape open5gs_shape = {"Open5GS", is_open5gs,
                                    (const struct member[]){
                                        {FIELD_IMSI, "imsi"},
                                        {FIELD_K, "security.k"},
                                        {FIELD_OPC, "security.opc"},
                                        {FIELD_OP, "security.op"},
                                        {FIELD_SQN_DECIMAL, "security.sqn"},
                                        {FIELD_ALGORITHM, "security.algorithm", "milenage"},
                                        {FIELD_NONE, NULL},
                                    }};

static bool is_free5gc(const struct node *map)
{
    return has_one_of(map, "AuthenticationSubscription authenticationMethod permanentKey "
                           "encPermanentKey");
}

static bool finish_free5gc(const struct node *map, const struct card_request *request,
                           struct entry *entry, struct vusim_error *err)
{
    (void)request;
    struct value *values = entry->subscriber.values;
    values[FIELD_ALGORITHM].text = algorithm_of_id(values[FIELD_ALGORITHM].text);
    const struct node *inner = tree_find(map, free5gc_shape.inner);
    const struct node *sqn = tree_find(inner ? inner : map, "sequenceNumber");
    return !sqn || sqn->kind == NODE_MAP ||
           tree_value(sqn->parent, "sequenceNumber", &values[FIELD_SQN], err);
}

/* Its database has TS 29.505's names, with the keys in clear; its web console, and the database
 * before version 4, have those of Release 15. */
const struct shape free5gc_shape = {"free5GC",
                                    is_free5gc,
                                    (const struct member[]){
                                        {FIELD_IMSI, "ueId"},
                                        {FIELD_IMSI, "supi"},
                                        {FIELD_K, "permanentKey.permanentKeyValue"},
                                        {FIELD_K, "encPermanentKey"},
                                        {FIELD_OPC, "opc.opcValue"},
                                        {FIELD_OPC, "encOpcKey"},
                                        {FIELD_OPC, "encTopcKey"},
                                        {FIELD_OP, "milenage.op.opValue"},
                                        {FIELD_SQN, "sequenceNumber.sqn"},
                                        {FIELD_ALGORITHM, "algorithmId"},
                                        {FIELD_NONE, NULL},
                                    },
                                    "AuthenticationSubscription",
                                    "plmnID",
                                    finish_free5gc};

static bool is_sd_core(const struct node *map)
{
    return has_one_of(map, "ueId-start ueId-end");
}

static bool finish_sd_core(const struct node *map, const struct card_request *request,
                           struct entry *entry, struct vusim_error *err)
{
    (void)request;
    /* Its 5G core reads a short SQN as hex, and its 4G core as decimal. A new card accepts both. */
    struct value *sqn = &entry->subscriber.values[FIELD_SQN];
    if (sqn->text && is_digits(sqn->text, 1, 8))
        sqn->text = NULL;
    return tree_value(map, "ueId-end", &entry->last_imsi, err) &&
           (entry->last_imsi.text || bad_node(map, err, "this range has no ueId-end"));
}

const struct shape sd_core_shape = {"SD-Core", is_sd_core,
                                    (const struct member[]){
                                        {FIELD_IMSI, "ueId-start"},
                                        {FIELD_K, "key"},
                                        {FIELD_OPC, "opc"},
                                        {FIELD_OP, "op"},
                                        {FIELD_SQN, "sequenceNumber"},
                                        {FIELD_ALGORITHM, "algorithm", "milenage"},
                                        {FIELD_NONE, NULL},
                                    },
                                    .plmn = "plmnId", finish_sd_core};

static bool is_oai_ue(const struct node *map)
{
    const char *number = map->key ? after_prefix(map->key, "uicc") : NULL;
    return number && is_digits(number, 1, 3);
}

/* Its `sqn` is the UE's own, which it does not check. */
const struct shape oai_ue_shape = {"OAI's UE", is_oai_ue,
                                   (const struct member[]){
                                       {FIELD_IMSI, "imsi"},
                                       {FIELD_MNC_LENGTH, "nmc_size"},
                                       {FIELD_K, "key"},
                                       {FIELD_OPC, "opc"},
                                       {FIELD_ALGORITHM, "algorithm", "milenage"},
                                       {FIELD_NONE, NULL},
                                   }};

static bool is_amarisoft(const struct node *map)
{
    return has_one_of(map, "sim_algo");
}

static bool is_root(const struct node *map)
{
    return !map->parent;
}

static bool finish_amarisoft(const struct node *map, const struct card_request *request,
                             struct entry *entry, struct vusim_error *err)
{
    static const struct {
        const char *key, *setting;
    } variants[] = {{"r", "r1"}, {"c", "c1"}, {"keccak_iter", "keccak_iterations"}};
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        const struct node *node = tree_find(map, variants[i].key);
        if (node && !(node->text && strcmp(node->text, "1") == 0) &&
            !request_setting(request, "auth", variants[i].setting))
            return bad_node(node, err, "vusim does not read it; give it with --set auth.%s=...",
                            variants[i].setting);
    }
    struct value *values = entry->subscriber.values;
    if (!tree_find(map, "sim_algo") && (values[FIELD_OP].text || values[FIELD_OPC].text))
        note(request->notes,
             "%s:%zu: without sim_algo the algorithm is xor, as in Amarisoft's core",
             entry->subscriber.file, entry->line);
    if (tree_find(map, "isim_auth"))
        note(request->notes,
             "warning: %s:%zu: isim_auth is not read, so the ISIM has the USIM's keys",
             entry->subscriber.file, entry->line);
    if (tree_find(map, "ecc_params") && !values[FIELD_SCHEME].text)
        values[FIELD_SCHEME].text = "null";
    const struct node *count = tree_find(map, tree_find(map, "count") ? "count" : "ue_count");
    entry->k_counts_up = true;
    return !count || node_number(count, 1, RANGE_MAX, &entry->count, err);
}

static const struct member amarisoft_members[] = {
    {FIELD_IMSI, "imsi"},
    {FIELD_ALGORITHM, "sim_algo", "xor"},
    {FIELD_K, "K"},
    {FIELD_OPC, "opc"},
    {FIELD_OPC, "topc"},
    {FIELD_OP, "op"},
    {FIELD_OP, "top"},
    {FIELD_RES_LENGTH, "res_len", "8"},
    {FIELD_SQN, "sqn"},
    {FIELD_MNC_LENGTH, "mnc_nb_digits"},
    {FIELD_SCHEME, "ecc_params.scheme"},
    {FIELD_KEY_ID, "ecc_params.home_nw_public_key_id"},
    {FIELD_PUBLIC_KEY, "ecc_params.home_nw_public_key"},
    {FIELD_ROUTING_INDICATOR, "ecc_params.routing_indicator"},
    {FIELD_NONE, NULL},
};

const struct shape amarisoft_shape = {"Amarisoft", is_amarisoft, amarisoft_members,
                                      .finish = finish_amarisoft};
const struct shape amarisoft_listed_shape = {"Amarisoft", is_root, amarisoft_members,
                                             .finish = finish_amarisoft};
