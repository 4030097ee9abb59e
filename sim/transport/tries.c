#include "sim/transport/tries.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "fs/pin.h"
#include "sim/codec/trace/describe.h"

enum {
    INS_VERIFY_OBJECT = 0x21, /* VERIFY with a data object (ISO/IEC 7816-4) */
    TRIES_ENOUGH = 15,
};

bool tries_at_stake(bytes_t command)
{
    static const uint8_t presenting[] = {INS_VERIFY_PIN,  INS_VERIFY_OBJECT, INS_CHANGE_PIN,
                                         INS_DISABLE_PIN, INS_ENABLE_PIN,    INS_UNBLOCK_PIN};
    return command.len > APDU_HEADER_LEN + 1 &&
           memchr(presenting, command.data[1], sizeof presenting);
}

int tries_in_status(sw_t sw)
{
    if ((sw & 0xFFF0) == SW_TRIES_LEFT)
        return sw & 0x0F;
    return sw == SW_BLOCKED ? 0 : TRIES_UNKNOWN;
}

bool fcp_has_pin1_disabled(bytes_t fcp)
{
    bytes_t content, status, bits;
    if (!tlv_find(fcp, TAG_FCP, &content) || !tlv_find(content, TAG_PIN_STATUS, &status) ||
        !tlv_find(status, TAG_PIN_BITMAP, &bits))
        return false;
    struct tlv item;
    for (size_t place = 0; place < 8 * bits.len && tlv_next(&status, &item) == TLV_FOUND;) {
        if (item.tag == TAG_KEY_REFERENCE && bytes_number(item.value) == KEY_PIN1)
            return !(bits.data[place / 8] & 0x80 >> place % 8);
        place += item.tag == TAG_KEY_REFERENCE;
    }
    return false;
}

struct counter {
    tries_query *query;
    void *context;
    uint8_t ins, reference; /* of the command that is to be sent */
    int tries;
    sw_t sw;
};

/* VERIFY and UNBLOCK PIN without data cost no try (TS 102 221 11.1.9, 11.1.13). */
static bool ask_in_class(struct counter *counter, uint8_t cla, struct vusim_error *err)
{
    const bool unblocks = counter->ins == INS_UNBLOCK_PIN;
    const uint32_t header =
        command_header(cla, unblocks ? INS_UNBLOCK_PIN : INS_VERIFY_PIN, 0, counter->reference);
    uint8_t buffer[APDU_DATA_MAX];
    struct writer unheard = WRITER_ON(buffer);
    if (!counter->query(counter->context, header, LE_NONE, &unheard, &counter->sw, err))
        return false;
    counter->tries = tries_in_status(counter->sw);
    /* Some cards say 9000 of a key that is verified, and so has all its tries. They say it of a
     * disabled PIN too, whose counter only ENABLE PIN can touch. */
    if (counter->sw == SW_OK && !unblocks && counter->ins != INS_ENABLE_PIN)
        counter->tries = TRIES_ENOUGH;
    return true;
}

/* UNBLOCK CHV calls CHV1 00 (TS 51.011 9.2.13). */
static bool ask_gsm_status(struct counter *counter, struct vusim_error *err)
{
    uint8_t buffer[APDU_DATA_MAX];
    struct writer status = WRITER_ON(buffer);
    if (!counter->query(counter->context, command_header(CLA_GSM, INS_STATUS, 0, 0), GSM_STATUS_LEN,
                        &status, &counter->sw, err))
        return false;
    const size_t at =
        GSM_COUNTERS + (counter->reference == 2 ? 2U : 0U) + (counter->ins == INS_UNBLOCK_PIN);
    if (sw_completed(counter->sw) && status.len > at)
        counter->tries = buffer[at] & 0x0F;
    return true;
}

static bool read_counter(struct counter *counter, uint8_t cla, struct vusim_error *err)
{
    if (cla == CLA_GSM && counter->reference <= 2) {
        if (!ask_gsm_status(counter, err))
            return false;
        if (counter->tries != TRIES_UNKNOWN)
            return true;
        /* A UICC knows the same keys by other references. */
        counter->reference = counter->reference == 2 ? KEY_PIN2 : KEY_PIN1;
    }
    const uint8_t plain = cla_on_channel(CLA_ISO, cla_channel(cla));
    if (!ask_in_class(counter, plain, err))
        return false;
    /* A key or a channel that is not there loses nothing, but another class may have others. */
    if (cla == plain &&
        (counter->sw == SW_DATA_NOT_FOUND || counter->sw == SW_CHANNEL_NOT_SUPPORTED))
        counter->tries = 0;
    return true;
}

bool tries_allow(bytes_t command, tries_query *query, void *context, struct vusim_error *err)
{
    if (!tries_at_stake(command))
        return true;
    struct counter counter = {query, context, command.data[1], command.data[3], TRIES_UNKNOWN};
    if (!read_counter(&counter, command.data[0], err))
        return false;
    if (counter.tries != 1 && counter.tries != TRIES_UNKNOWN)
        return true;

    char name[64];
    struct writer w = WRITER_ON(name);
    put_text(&w, counter.ins == INS_UNBLOCK_PIN ? "the PUK of " : "");
    if (command.data[0] == CLA_GSM && counter.reference <= 2)
        put_text(&w, counter.reference == 2 ? "CHV2" : "CHV1");
    else
        describe_key(&w, counter.reference);
    if (counter.tries == 1)
        return bad_input(err,
                         "%s has one try left, so the command was not sent; if you are sure of "
                         "the key, 'vusim run --last-try' sends it",
                         writer_text(&w));
    return bad_input(err,
                     "the card does not say how many tries %s has left (%04X), so the command was "
                     "not sent; 'vusim run --last-try' sends it, even if it is the last",
                     writer_text(&w), counter.sw);
}
