#include "sim/cards/import/field_settings.h"

#include "sim/cards/import/spelling.h"

static const struct field_key keys[FIELD_COUNT] = {
    [FIELD_IMSI] = {"imsi", .gap = GAP_IMSI},
    [FIELD_MCC] = {"imsi"},
    [FIELD_MNC] = {"imsi"},
    [FIELD_MSIN] = {"imsi", .gap = GAP_IMSI},
    [FIELD_MNC_LENGTH] = {"mnc_length", .gap = GAP_MNC_LENGTH},
    [FIELD_ICCID] = {"iccid", .gap = GAP_ICCID},
    [FIELD_ACC] = {"acc", .gap = GAP_ACC},
    [FIELD_ALGORITHM] = {"auth", "algorithm", .gap = GAP_ALGORITHM},
    [FIELD_K] = {"auth", "k", "K"},
    [FIELD_OP] = {"auth", "op", .gap = GAP_OPC},
    [FIELD_OPC] = {"auth", "opc", "OPc", GAP_OPC},
    [FIELD_OP_TYPE] = {"auth", "op"},
    [FIELD_OP_OR_OPC] = {"auth", "op", .gap = GAP_OPC},
    [FIELD_TRANSPORT_KEY] = {"auth", "k"},
    [FIELD_RES_LENGTH] = {"auth", "res_bits", .gap = GAP_RES_LENGTH},
    [FIELD_SQN] = {"auth", "sqn"},
    [FIELD_SQN_DECIMAL] = {"auth", "sqn"},
    [FIELD_SQN_USED] = {"auth", "sqn"},
    [FIELD_PIN1] = {"pins", "pin1", "PIN1"},
    [FIELD_PUK1] = {"pins", "puk1", "PUK1"},
    [FIELD_PIN2] = {"pins", "pin2", "PIN2"},
    [FIELD_PUK2] = {"pins", "puk2", "PUK2"},
    [FIELD_ADM1] = {"pins", "adm1", "ADM1"},
    [FIELD_ROUTING_INDICATOR] = {"suci", "routing_indicator", .gap = GAP_ROUTING_INDICATOR},
    [FIELD_SCHEME] = {"suci", "schemes"},
    [FIELD_KEY_ID] = {"suci", "schemes"},
    [FIELD_PUBLIC_KEY] = {"suci", "schemes"},
    [FIELD_IMPI] = {"isim", "impi", .gap = GAP_IMPI},
    [FIELD_IMPU] = {"isim", "impu", .gap = GAP_IMPU},
    [FIELD_DOMAIN] = {"isim", "domain", .gap = GAP_DOMAIN},
};

const struct field_key *field_key(enum field field)
{
    return &keys[field];
}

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
