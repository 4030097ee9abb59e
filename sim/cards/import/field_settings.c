#include "sim/cards/import/field_settings.h"

#include "sim/cards/import/spelling.h"

static const struct field_key keys[FIELD_COUNT] = {
    [FIELD_IMSI] = {"imsi"},
    [FIELD_MCC] = {"imsi"},
    [FIELD_MNC] = {"imsi"},
    [FIELD_MSIN] = {"imsi"},
    [FIELD_MNC_LENGTH] = {"mnc_length"},
    [FIELD_ICCID] = {"iccid"},
    [FIELD_ACC] = {"acc"},
    [FIELD_ALGORITHM] = {"auth", "algorithm"},
    [FIELD_K] = {"auth", "k", "K"},
    [FIELD_OP] = {"auth", "op"},
    [FIELD_OPC] = {"auth", "opc", "OPc"},
    [FIELD_OP_TYPE] = {"auth", "op"},
    [FIELD_OP_OR_OPC] = {"auth", "op"},
    [FIELD_TRANSPORT_KEY] = {"auth", "k"},
    [FIELD_SQN] = {"auth", "sqn"},
    [FIELD_PIN1] = {"pins", "pin1", "PIN1"},
    [FIELD_PUK1] = {"pins", "puk1", "PUK1"},
    [FIELD_PIN2] = {"pins", "pin2", "PIN2"},
    [FIELD_PUK2] = {"pins", "puk2", "PUK2"},
    [FIELD_ADM1] = {"pins", "adm1", "ADM1"},
    [FIELD_ROUTING_INDICATOR] = {"suci", "routing_indicator"},
    [FIELD_SCHEME] = {"suci", "schemes"},
    [FIELD_KEY_ID] = {"suci", "schemes"},
    [FIELD_PUBLIC_KEY] = {"suci", "schemes"},
    [FIELD_IMPI] = {"isim", "impi"},
    [FIELD_IMPU] = {"isim", "impu"},
    [FIELD_DOMAIN] = {"isim", "domain"},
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
