/* The ARA-M, which tells a device which of its apps may reach the card's applications
 * (GlobalPlatform Secure Element Access Control 4 and 5). */
#include <stdlib.h>

#include "apdu/tlv.h"
#include "applet/aram/rules.h"
#include "applet/runtime/runtime.h"
#include "crypto/symmetric.h"

enum {
    INS_GET_DATA = 0xCA,
    INS_STORE_DATA = 0xE2,

    /* P1 and P2 of GET DATA, and the tag of its answer. */
    GET_REFRESH_TAG = 0xDF20,
    GET_CONFIG = 0xDF21,
    GET_ALL = 0xFF40,
    GET_SPECIFIC = 0xFF50,
    GET_NEXT = 0xFF60,

    LAST_BLOCK = 0x80, /* P1 of STORE DATA */
    BER_TLV_DATA = 0x10,
    RESPONSE_EXPECTED = 0x01,

    STORE_RULE = 0xF0,
    DELETE_RULES = 0xF1,
    NEW_REFRESH_TAG = 0xF2,
    LOCK = 0xA1, /* sysmocom's, which is a tag without a length */

    REFRESH_TAG_LEN = 8,
    BLOCK_LEN = 255,
};

/* What a channel has under way. */
struct progress {
    size_t sent; /* of the rules, if some are left for GET DATA [Next]; else 0 */
    uint8_t refresh_tag[REFRESH_TAG_LEN]; /* when their reading began */
    uint8_t blocks;
    size_t received;
    uint8_t command[ARAM_RULE_MAX + 4];
};

/* It follows from the rules, so it changes with them however they are changed. */
static bool refresh_tag_of(const struct aram *aram, uint8_t tag[REFRESH_TAG_LEN])
{
    uint8_t count[sizeof aram->refreshes], digest[SHA256_LEN] = {0};
    store_number(count, sizeof count, aram->refreshes);
    const bytes_t parts[] = {BYTES_OF(count), aram->rules};
    const bool hashed = sha256_of(parts, COUNT_OF(parts), digest);
    memcpy(tag, digest, REFRESH_TAG_LEN);
    return hashed;
}

static void put_block(struct writer *out, bytes_t rules, size_t from, struct progress *progress)
{
    const bytes_t block = bytes_slice(rules, from, BLOCK_LEN - out->len);
    put_bytes(out, block);
    progress->sent = from + block.len < rules.len ? from + block.len : 0;
}

static void put_all(struct writer *out, bytes_t rules, struct progress *progress)
{
    const size_t length_bytes = rules.len > UINT8_MAX ? 2 : 1;
    tlv_put_tag(out, GET_ALL);
    if (rules.len >= 0x80)
        put_byte(out, (uint8_t)(0x80 | length_bytes));
    put_number(out, length_bytes, rules.len);
    put_block(out, rules, 0, progress);
}

static sw_t get_specific(struct vusim_call *call, bytes_t rules, bytes_t data)
{
    bytes_t target;
    if (!tlv_find(data, TAG_REF, &target))
        return vusim_refuse(call, SW_WRONG_DATA, "the data is not an object E1");
    const size_t answer = tlv_open(call->out, GET_SPECIFIC);
    struct aram_rule rule;
    for (struct tlv tlv; tlv_next(&rules, &tlv) == TLV_FOUND;) {
        if (!aram_parse_rule(tlv.whole, &rule) && bytes_equal(rule.target, target)) {
            tlv_put(call->out, TAG_ACCESS_RULE, rule.access);
            break;
        }
    }
    tlv_close(call->out, answer);
    return SW_OK;
}

static sw_t get_data(struct vusim_call *call, const apdu_t *apdu)
{
    static const uint8_t version_1_1[] = {0xE5, 0x05, 0xE6, 0x03, 1, 1, 0};
    const unsigned what = (unsigned)apdu->p1 << 8 | apdu->p2;
    struct progress *progress = vusim_memory(call, VUSIM_CLEAR_ON_DESELECT);
    struct aram aram;
    uint8_t tag[REFRESH_TAG_LEN];
    if (!progress || !aram_read(call_fs(call), &aram) || !refresh_tag_of(&aram, tag))
        return SW_MEMORY_PROBLEM;
    if (apdu->data.len > 0 && (what == GET_ALL || what == GET_NEXT || what == GET_REFRESH_TAG))
        return vusim_refuse(call, SW_WRONG_LENGTH, "this command takes no data");
    switch (what) {
    case GET_ALL:
        memcpy(progress->refresh_tag, tag, sizeof tag);
        put_all(call->out, aram.rules, progress);
        return SW_OK;
    case GET_NEXT:
        if (progress->sent == 0)
            return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED, "no rules are left to send");
        if (memcmp(progress->refresh_tag, tag, sizeof tag) != 0)
            return vusim_refuse(call, SW_DATA_INVALIDATED,
                                "the rules have changed; read them again");
        put_block(call->out, aram.rules, progress->sent, progress);
        return SW_OK;
    case GET_SPECIFIC:
        return get_specific(call, aram.rules, apdu->data);
    case GET_REFRESH_TAG:
        tlv_put(call->out, GET_REFRESH_TAG, BYTES_OF(tag));
        return SW_OK;
    case GET_CONFIG:
        tlv_put(call->out, GET_CONFIG, BYTES_OF(version_1_1));
        return SW_OK;
    default:
        return SW_WRONG_P1_P2;
    }
}

/* `which` is an AID, a rule's target, or a rule; a rule that allows nothing stands for its target.
 */
static bool is_meant(bytes_t object, const struct tlv *which)
{
    struct aram_rule rule, given;
    bytes_t aid;
    if (aram_parse_rule(object, &rule))
        return false;
    if (which->tag == TAG_REF)
        return bytes_equal(rule.target, which->value);
    if (which->tag != TAG_REF_AND_RULE)
        return tlv_find(rule.target, which->tag, &aid) && bytes_equal(aid, which->value);
    return !aram_parse_rule(which->whole, &given) && bytes_equal(rule.target, given.target) &&
           (given.access.len == 0 || bytes_equal(rule.access, given.access));
}

/* Takes out the rules that `which` means, and puts `added` first, where physical cards have it. */
static sw_t rewrite(struct vusim_call *call, struct aram *aram, const struct tlv *which,
                    bytes_t added)
{
    bytes_t rest = aram->rules;
    struct writer kept = writer_on(malloc(rest.len + 1), rest.len);
    if (!kept.data)
        return SW_MEMORY_PROBLEM;
    for (struct tlv tlv; tlv_next(&rest, &tlv) == TLV_FOUND;)
        if (!is_meant(tlv.whole, which))
            put_bytes(&kept, tlv.whole);
    const bool pointless = added.len == 0 && kept.len == aram->rules.len;
    aram->rules = writer_bytes(&kept);
    const sw_t sw =
        pointless ? SW_DATA_NOT_FOUND : aram_write(call_fs(call), aram, added, NO_BYTES);
    free(kept.data);
    return sw;
}

static sw_t store_rule(struct vusim_call *call, struct aram *aram, bytes_t object)
{
    struct aram_rule rule;
    const char *problem = aram_parse_rule(object, &rule);
    if (problem)
        return vusim_refuse(call, SW_WRONG_DATA, problem);
    return rewrite(call, aram, &(struct tlv){.tag = TAG_REF, .value = rule.target}, object);
}

static sw_t delete_rules(struct vusim_call *call, struct aram *aram, bytes_t data)
{
    struct tlv which;
    if (data.len == 0) {
        aram->rules = NO_BYTES;
        return aram_write(call_fs(call), aram, NO_BYTES, NO_BYTES);
    }
    if (tlv_next(&data, &which) != TLV_FOUND || data.len > 0 ||
        (which.tag != TAG_AID_REF && which.tag != TAG_DEFAULT_AID_REF && which.tag != TAG_REF &&
         which.tag != TAG_REF_AND_RULE))
        return vusim_refuse(call, SW_WRONG_DATA, "F1 holds nothing, or one of 4F, C0, E1 and E2");
    return rewrite(call, aram, &which, NO_BYTES);
}

static sw_t carry_out(struct vusim_call *call, struct aram *aram, bytes_t data)
{
    struct tlv command;
    if (data.len == 1 && data.data[0] == LOCK)
        aram->locked = true;
    else if (tlv_next(&data, &command) != TLV_FOUND || data.len > 0)
        return vusim_refuse(call, SW_WRONG_DATA, "the data is not one whole object");
    else if (command.tag == STORE_RULE)
        return store_rule(call, aram, command.value);
    else if (command.tag == DELETE_RULES)
        return delete_rules(call, aram, command.value);
    else if (command.tag == NEW_REFRESH_TAG)
        aram->refreshes++;
    else
        return vusim_refuse(call, SW_WRONG_STRUCTURE, "the ARA-M knows the commands F0, F1 and F2");
    return aram_write(call_fs(call), aram, NO_BYTES, NO_BYTES);
}

/* P2 counts a long command's blocks from 0. */
static sw_t store_data(struct vusim_call *call, const apdu_t *apdu)
{
    struct progress *progress = vusim_memory(call, VUSIM_CLEAR_ON_DESELECT);
    struct aram aram;
    if (!progress || !aram_read(call_fs(call), &aram))
        return SW_MEMORY_PROBLEM;
    if (aram.locked)
        return vusim_refuse(call, SW_SECURITY_NOT_SATISFIED, "the ARA-M is locked");
    if (apdu->p2 == 0)
        progress->received = progress->blocks = 0;
    if ((apdu->p1 & ~(LAST_BLOCK | RESPONSE_EXPECTED)) != BER_TLV_DATA ||
        apdu->p2 != progress->blocks)
        return SW_WRONG_P1_P2;
    if (apdu->data.len > sizeof progress->command - progress->received)
        return vusim_refuse(call, SW_NO_SPACE, "a rule has at most 1000 bytes");
    bytes_copy(progress->command + progress->received, apdu->data);
    progress->received += apdu->data.len;
    progress->blocks = apdu->p1 & LAST_BLOCK ? 0 : (uint8_t)(progress->blocks + 1);
    return apdu->p1 & LAST_BLOCK
               ? carry_out(call, &aram, bytes_at(progress->command, progress->received))
               : SW_OK;
}

static const struct command commands[] = {
    {CLA_UICC, INS_GET_DATA, CASE_2 | CASE_4, NEEDS_NOTHING, get_data},
    {CLA_UICC, INS_STORE_DATA, CASE_3, NEEDS_NOTHING, store_data},
};

static sw_t process(struct vusim_call *call, const apdu_t *apdu)
{
    return call_dispatch(call, commands, COUNT_OF(commands), apdu);
}

static const uint8_t aid[] = {0xA0, 0x00, 0x00, 0x01, 0x51, 0x41, 0x43, 0x4C, 0x00};

const struct vusim_applet aram_applet = {
    .abi = VUSIM_APPLET_ABI,
    .name = "ARA-M",
    .aid = {aid, sizeof aid},
    .deselect_size = sizeof(struct progress),
    .process = process,
};
