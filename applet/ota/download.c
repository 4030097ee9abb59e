/* A secured packet's way through the card: its parts, its security, its script and its proof of
 * receipt (TS 102 225 4.1, TS 31.111 7.1.1). */
#include "applet/ota/packet.h"
#include "applet/ota/script.h"
#include "applet/ota/sms.h"
#include "applet/runtime/memory.h"
#include "applet/toolkit/toolkit.h"
#include "base/secret.h"

enum {
    REPORT_MAX = 128, /* of the data in answer to the ENVELOPE (TS 31.111 7.1.1.2) */
    RESPONSE_MAX = REMOTE_DATA_MAX + 64,
    ACTIONS_MAX = 4 * CAT_COMMAND_MAX,
};

/* Until the next reset. */
struct reception {
    struct sms_inbox inbox;
    struct remote remote;
};

struct download {
    struct vusim_call *call;
    struct sms_inbox *inbox;
    struct remote *remote;
    struct sms sms;
    struct ota_header header;
    struct ota_target target;
    struct ota_keys own_keys;
    const struct ota_keys *keys; /* NULL if the packet takes none */
    bool is_trusted;             /* so the proof of receipt is secured, and has the counter */
    struct writer answer, actions;
    uint8_t answer_buffer[REMOTE_DATA_MAX], actions_buffer[ACTIONS_MAX];
};

static enum ota_status refuse(struct download *d, enum ota_status status, const char *reason)
{
    vusim_refuse(d->call, SW_OK, reason);
    return status;
}

/* The level is checked before any key is used (TS 102 226 6.1). */
static enum ota_status check_header(struct download *d)
{
    const struct fs *fs = call_fs(d->call);
    struct ota_targets targets;
    ota_targets_read(fs, &targets);
    const struct ota_target *target = ota_target_find(&targets, d->header.tar);
    if (!target || !ota_target_root(fs, target))
        return refuse(d, OTA_UNKNOWN_TAR, "the card has no OTA target with the packet's TAR");
    d->target = *target;
    if (!ota_meets_level(d->header.spi1, target->minimum_security))
        return refuse(d, OTA_TOO_WEAK, "the packet's SPI is below its target's minimum_security");
    const char *problem = ota_header_problem(&d->header);
    if (!problem && ota_needs_key_set(&d->header) &&
        ota_keys_read(fs, ota_key_version(&d->header), &d->own_keys))
        d->keys = &d->own_keys;
    problem = problem ? problem : ota_keys_problem(&d->header, d->keys);
    return problem ? refuse(d, OTA_SECURITY_ERROR, problem) : OTA_OK;
}

/* 5.1.4 */
static enum ota_status check_counter(struct download *d)
{
    if (!(d->header.spi1 & SPI1_COUNTER_HIGHER))
        return OTA_OK;
    const uint64_t last = d->keys->counter, given = d->header.counter;
    if (last == OTA_COUNTER_MAX)
        return refuse(d, OTA_COUNTER_BLOCKED, "the key set's counter has reached its end");
    if (given <= last)
        return refuse(d, OTA_COUNTER_LOW, "the packet's counter is not above the card's");
    if ((d->header.spi1 & SPI1_COUNTER) == SPI1_COUNTER_NEXT && given != last + 1)
        return refuse(d, OTA_COUNTER_HIGH,
                      "the packet's counter is more than one above the card's");
    return OTA_OK;
}

static enum ota_status open_packet(struct download *d, uint8_t *packet, bytes_t *script)
{
    enum ota_status status = check_header(d);
    if (status != OTA_OK)
        return status;
    status = ota_open_command(packet, d->sms.body.len, &d->header, d->keys, script);
    if (status != OTA_OK)
        return refuse(d, status,
                      status == OTA_SECURITY_ERROR ? "the packet's checksum has the wrong length"
                      : status == OTA_CHECK_FAILED ? "the packet's checksum is wrong"
                                                   : "the packet's padding is wrong");
    status = check_counter(d);
    d->is_trusted = status == OTA_OK || !d->target.bare_refusals;
    return d->is_trusted ? status : OTA_SECURITY_ERROR;
}

static bool can_submit(const struct download *d)
{
    return toolkit_offers(d->call->card, CAT_SEND_SHORT_MESSAGE, 0) &&
           toolkit_room(d->call->card) >= sms_part_count(RESPONSE_MAX);
}

static size_t answer_room(const struct download *d)
{
    const bool is_wanted = (d->header.spi2 & SPI2_RECEIPT) == SPI2_RECEIPT_ALWAYS;
    return is_wanted && !can_submit(d) ? ota_response_room(&d->header, d->keys, REPORT_MAX)
                                       : REMOTE_DATA_MAX;
}

/* Actions wait until the proof of receipt is on its way, since one of them may reset the card. */
static void keep_action(void *context, bytes_t objects)
{
    struct download *d = context;
    if (objects.len <= CAT_COMMAND_MAX && objects.len + 3 <= d->actions.capacity - d->actions.len)
        tlv_put(&d->actions, TAG_IMMEDIATE_ACTION, objects);
}

/* Tables 5.5 and 5.9 of TS 102 226. The card numbers the command itself. Gives the type of what
 * was queued, or 0. */
static uint8_t queue_action(struct vusim_call *call, bytes_t objects)
{
    struct cat_details details;
    bytes_t devices;
    if (!cat_well_formed(objects) || !cat_find_details(objects, &details) ||
        !cat_find(objects, CAT_TAG_DEVICES, &devices) || devices.len != 2 ||
        (details.type != CAT_REFRESH && details.type != CAT_DISPLAY_TEXT &&
         details.type != CAT_PLAY_TONE))
        return 0;
    uint8_t buffer[CAT_COMMAND_MAX];
    struct writer others = WRITER_ON(buffer);
    for (struct tlv object; cat_next(&objects, &object) == TLV_FOUND;)
        if (object.tag != CAT_TAG_DETAILS && object.tag != CAT_TAG_DEVICES)
            put_bytes(&others, object.whole);
    const sw_t sw = toolkit_queue(call, details.type, details.qualifier, devices.data[1],
                                  writer_bytes(&others));
    return sw == SW_OK ? details.type : 0;
}

/* A script that has a REFRESH of its own knows best. */
static void queue_actions(const struct download *d)
{
    bool refreshes = false;
    bytes_t rest = writer_bytes(&d->actions);
    for (struct tlv action; tlv_next(&rest, &action) == TLV_FOUND;)
        refreshes |= queue_action(d->call, action.value) == CAT_REFRESH;
    if (!refreshes)
        refresh_send(d->call, &d->remote->changes, d->remote->channel.adf);
}

/* The ENVELOPE must not fail from here on: that would put the terminal's channels back into files
 * that the script has deleted for good. */
static enum ota_status run_script(struct download *d, bytes_t text)
{
    d->answer = writer_on(d->answer_buffer, answer_room(d));
    d->actions = WRITER_ON(d->actions_buffer);
    ota_run_script(&(struct ota_script){d->call, &d->target, d->remote,
                                        toolkit_is_busy(d->call->card), &d->answer, keep_action, d},
                   text);
    if (call_checkpoint(d->call) == SW_OK)
        return OTA_OK;
    fs_rollback(call_fs(d->call));
    d->remote->is_chained = false;
    return OTA_NO_MEMORY;
}

static void submit(const struct download *d, bytes_t response)
{
    const struct sms whole = {.address = d->sms.address,
                              .content = SMS_RESPONSE,
                              .reference = (uint8_t)(d->sms.reference + d->header.counter),
                              .body = bytes_from(response, OTA_RESPONSE_PREFIX_LEN)};
    for (size_t number = 1; number <= sms_part_count(whole.body.len); number++) {
        uint8_t buffer[CAT_COMMAND_MAX];
        struct writer objects = WRITER_ON(buffer);
        const size_t tpdu = tlv_open(&objects, CAT_TAG_SMS_TPDU | CAT_REQUIRED);
        sms_put_part(&objects, &whole, number);
        tlv_close(&objects, tpdu);
        toolkit_queue(d->call, CAT_SEND_SHORT_MESSAGE, 0, CAT_NETWORK, writer_bytes(&objects));
    }
}

/* Whoever is not authenticated gets nothing secured, and makes the terminal send nothing. */
static void send_receipt(const struct download *d, enum ota_status status)
{
    const unsigned wish = d->header.spi2 & SPI2_RECEIPT;
    if (wish == 0 || (wish == SPI2_RECEIPT_ON_ERROR && status == OTA_OK))
        return;
    const struct ota_header bare = {.tar = d->header.tar};
    const struct ota_header *header = d->is_trusted ? &d->header : &bare;
    uint8_t buffer[RESPONSE_MAX];
    struct writer response = WRITER_ON(buffer);
    const bool sealed = ota_seal_response(&response, header, d->keys, status,
                                          status == OTA_OK ? writer_bytes(&d->answer) : NO_BYTES);
    const bool is_asked = header->spi2 & SPI2_BY_SUBMIT;
    if (sealed && (is_asked || response.len > REPORT_MAX) && can_submit(d)) {
        submit(d, writer_bytes(&response));
        if (!is_asked)
            ota_seal_response(d->call->out, header, d->keys, OTA_RESPONSE_FOLLOWS, NO_BYTES);
    } else if (sealed) {
        put_bytes(d->call->out, writer_bytes(&response));
    }
    WIPE(buffer);
}

/* The counter is durable before the script starts, so nothing that follows lets the packet in
 * again. */
static sw_t take_packet(struct download *d, uint8_t *packet)
{
    bytes_t script = NO_BYTES;
    const bool has_header = ota_read_header(d->sms.body, &d->header);
    enum ota_status status = has_header ? open_packet(d, packet, &script) : OTA_CHECK_FAILED;
    if (status == OTA_CHECK_FAILED && sms_wait_again(d->inbox, &d->sms))
        return vusim_refuse(d->call, SW_OK, "a part of an earlier packet is dropped");
    if (!has_header)
        return vusim_refuse(d->call, SW_OK, "the secured packet is dropped: CPL or CHL is wrong");
    if (status == OTA_OK && d->header.spi1 & SPI1_COUNTER_HIGHER) {
        sw_t sw = ota_counter_write(call_fs(d->call), d->keys->version, d->header.counter);
        sw = sw == SW_OK ? call_checkpoint(d->call) : sw;
        if (sw != SW_OK)
            return sw;
    }
    if (status == OTA_OK)
        status = run_script(d, script);
    send_receipt(d, status);
    if (status == OTA_OK)
        queue_actions(d);
    return SW_OK;
}

sw_t ota_download(struct vusim_call *call, bytes_t tpdu)
{
    struct download d = {call};
    if (!sms_parse(tpdu, &d.sms) || d.sms.is_submit ||
        (d.sms.total == 1 && d.sms.content != SMS_COMMAND))
        return SW_INS_NOT_SUPPORTED;
    struct reception *reception = memory_of_card(call, MEMORY_SHORT_MESSAGES, sizeof *reception);
    if (!reception)
        return SW_MEMORY_PROBLEM;
    d.inbox = &reception->inbox;
    d.remote = &reception->remote;
    uint8_t packet[SMS_WHOLE_MAX];
    enum sms_gathered gathered = SMS_COMPLETE;
    if (d.sms.total == 1)
        bytes_copy(packet, d.sms.body);
    else
        gathered = sms_gather(d.inbox, &d.sms, packet);
    if (d.sms.content != SMS_COMMAND)
        return SW_INS_NOT_SUPPORTED;
    if (gathered == SMS_TOO_LONG)
        return vusim_refuse(call, SW_NO_SPACE, "a secured packet may have up to 64 parts");
    if (gathered == SMS_INCOMPLETE)
        return SW_OK;
    const sw_t sw = take_packet(&d, packet);
    secret_wipe(packet, d.sms.body.len);
    WIPE(d);
    return sw;
}
