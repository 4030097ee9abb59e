#include "sim/cards/import/column_names.h"

#include <ctype.h>

#include "sim/cards/import/spelling.h"

#define CORES_NAMES_FOR_K                                                                          \
    "securityk permanentkeypermanentkeyvalue permanentkeyvalue encpermanentkey"

/* As column_name() spells them. */
static const struct {
    const char *clear, *vague;
} names[FIELD_COUNT] = {
    [FIELD_IMSI] = {"imsi imsi1 efimsi imsinumber imsino", "supi ueid"},
    [FIELD_MCC] = {"mcc", ""},
    [FIELD_MNC] = {"mnc", ""},
    [FIELD_MSIN] = {"msin", ""},
    [FIELD_MNC_LENGTH] = {"mnclength mnclen mncdigits", ""},
    [FIELD_ICCID] = {"iccid eficcid iccidnumber iccidno", "icc sernb"},
    [FIELD_ACC] = {"acc acc1 efacc accesscontrol accesscontrolclass accessclass", ""},
    [FIELD_ALGORITHM] = {"algorithm algo alg authalgo authalgorithm", "auth"},
    [FIELD_K] = {"k ki ki1 keyki keyk kikey authkey authenticationkey subscriberkey "
                 "permanentkey " CORES_NAMES_FOR_K,
                 "key secretkey kivalue kvalue"},
    [FIELD_OP] = {"op top opkey operatorcode operatorkey securityop milenageopopvalue", ""},
    [FIELD_OPC] = {"opc topc opckey keyopc securityopc opcopcvalue opcvalue encopckey", ""},
    [FIELD_OP_TYPE] = {"optype", ""},
    [FIELD_OP_OR_OPC] = {"opopc opcop oporopc opvalue", ""},
    [FIELD_TRANSPORT_KEY] = {"transportkey transportkeyid transportkeyindex transportkeyno "
                             "transportkeynumber",
                             ""},
    [FIELD_RES_LENGTH] = {"reslen reslength", ""},
    [FIELD_SQN] = {"sqn sequencenumbersqn", "sequencenumber"},
    [FIELD_SQN_DECIMAL] = {"securitysqn securitysqnnumberlong", ""},
    [FIELD_PIN1] = {"pin1 chv1", "pin chv pincode"},
    [FIELD_PUK1] = {"puk1 unblockchv1 unblockpin1", "puk pukcode"},
    [FIELD_PIN2] = {"pin2 chv2", ""},
    [FIELD_PUK2] = {"puk2 unblockchv2 unblockpin2", ""},
    [FIELD_ADM1] = {"adm1 adm1key adm1pin pinadm1", "adm pinadm admpin admkey adminpin adminkey"},
    [FIELD_ROUTING_INDICATOR] = {"routingindicator routingind routingid", ""},
    [FIELD_SCHEME] = {"protectionscheme protectionschemeid sucischeme", ""},
    [FIELD_KEY_ID] = {"homenetworkpublickeyid hnpubkeyid hnkeyid", ""},
    [FIELD_PUBLIC_KEY] = {"homenetworkpublickey hnpubkey hnkey", ""},
    [FIELD_IMPI] = {"impi", ""},
    [FIELD_IMPU] = {"impu", ""},
    [FIELD_DOMAIN] = {"imsdomain imshdomain", ""},
};

const char *column_name(const char *cell, char name[COLUMN_NAME_MAX + 1])
{
    size_t len = 0;
    for (; *cell && !strchr("([", *cell); cell++) {
        if (len == COLUMN_NAME_MAX || strchr("{=", *cell) || (*cell == ':' && cell[1])) {
            len = 0;
            break;
        }
        if (isalnum((unsigned char)*cell) && (unsigned char)*cell < 0x80)
            name[len++] = (char)tolower((unsigned char)*cell);
    }
    name[len] = '\0';
    if (len > 3 && is_one_of(name + len - 3, "hex dec"))
        name[len - 3] = '\0';
    return name;
}

static enum field field_named(const char *name, bool vague)
{
    for (enum field field = 0; name[0] && field < FIELD_COUNT; field++)
        if (names[field].clear && is_one_of(name, vague ? names[field].vague : names[field].clear))
            return field;
    return FIELD_NONE;
}

/* In "Operator code (OPc)" the remark says which key it is. */
static enum field key_in_remark(const char *cell)
{
    char name[COLUMN_NAME_MAX + 1], remark[COLUMN_NAME_MAX + 1];
    const char *bracket = cell + strcspn(cell, "([");
    if (!*bracket ||
        !is_one_of(column_name(cell, name), "key secretkey opkey opvalue operatorcode operatorkey "
                                            "derivedoperatorcode subscriberauthenticationkey"))
        return FIELD_NONE;
    const enum field field = field_named(column_name(bracket + 1, remark), false);
    return field == FIELD_K || field == FIELD_OP || field == FIELD_OPC || field == FIELD_OP_OR_OPC
               ? field
               : FIELD_NONE;
}

static enum field key_named(const char *name)
{
    const enum field clear = field_named(name, false);
    const enum field field = clear != FIELD_NONE ? clear : field_named(name, true);
    return field == FIELD_K || field == FIELD_OP || field == FIELD_OPC || field == FIELD_OP_OR_OPC
               ? field
               : FIELD_NONE;
}

/* "eKi", "Encrypted OPc", "KI_enc", "Ki (encrypted)" */
static enum field encrypted_key_named(const char *cell)
{
    static const char *const marks[] = {"encrypted", "enciphered", "ciphered", "enc", "e", "a4"};
    char buffer[COLUMN_NAME_MAX + 1];
    const size_t len = strlen(column_name(cell, buffer));
    const char *remark = cell + strcspn(cell, "([");
    if (len == 0)
        return FIELD_NONE;
    if (affirms(remark, WORDS_FOR_ENCRYPTED " enc transport"))
        return key_named(buffer);
    /* free5GC and OAI keep keys in clear under TS 29.505's encPermanentKey and encOpcKey. */
    if (key_named(buffer) != FIELD_NONE)
        return FIELD_NONE;
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        const char *rest = after_prefix(buffer, marks[i]);
        if (rest && key_named(rest) != FIELD_NONE)
            return key_named(rest);
    }
    for (size_t at = 1; at < len; at++) {
        if (is_one_of(buffer + at, WORDS_FOR_ENCRYPTED " enc")) {
            buffer[at] = '\0';
            return key_named(buffer);
        }
    }
    return FIELD_NONE;
}

enum field column_field(const char *cell, enum name_kind kind)
{
    char buffer[COLUMN_NAME_MAX + 1];
    const enum field encrypted = encrypted_key_named(cell);
    if (encrypted != FIELD_NONE || kind == NAME_ENCRYPTED)
        return kind == NAME_ENCRYPTED ? encrypted : FIELD_NONE;
    if (key_in_remark(cell) != FIELD_NONE)
        return kind == NAME_CLEAR ? key_in_remark(cell) : FIELD_NONE;
    return field_named(column_name(cell, buffer), kind == NAME_VAGUE);
}

bool names_cores_key(const char *cell)
{
    char name[COLUMN_NAME_MAX + 1];
    return is_one_of(column_name(cell, name), CORES_NAMES_FOR_K);
}

bool may_mean_another_thing(const char *cell)
{
    char name[COLUMN_NAME_MAX + 1];
    return is_one_of(column_name(cell, name), "sequencenumber accessclass accesscontrol ueid");
}

bool names_other_key(const char *cell)
{
    char name[COLUMN_NAME_MAX + 1];
    column_name(cell, name);
    name[strcspn(name, DECIMAL_DIGITS)] = '\0';
    return is_one_of(name, "kic kid kik scp psk smsp eid");
}
