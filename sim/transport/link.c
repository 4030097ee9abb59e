#include "sim/transport/link.h"

#include "base/secret.h"
#include "sim/transport/tries.h"

enum {
    FOLLOW_MAX = 300 /* exchanges for one command; enough for 64 KiB */
};

static void report(const struct link *link, const struct exchange *exchange)
{
    if (link->capture)
        capture_card_exchange(link->capture, link, exchange);
    if (link->observe)
        link->observe(link->observer, exchange);
}

void link_put_command(const struct link *link, struct writer *w, uint32_t header, bytes_t data,
                      size_t le)
{
    put_number(w, APDU_HEADER_LEN, header);
    if (data.len > 0) {
        put_byte(w, (uint8_t)data.len);
        put_bytes(w, data);
    }
    if (link->t1 ? le != LE_NONE : data.len == 0)
        put_byte(w, (uint8_t)le);
}

static bool transmit(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                     struct vusim_error *err)
{
    const size_t start = data->len;
    if (!link->ops->transmit(link, command, data, sw, err))
        return false;
    if (sw_is_ok(*sw))
        link->proactive_len = *sw == SW_OK ? 0 : sw2(*sw) > 0 ? sw2(*sw) : APDU_DATA_MAX;
    if (link->capture || link->observe)
        report(link,
               &(struct exchange){false, command, bytes_from(writer_bytes(data), start), *sw});
    return true;
}

static bool ask_for_counter(void *context, uint32_t header, size_t le, struct writer *data,
                            sw_t *sw, struct vusim_error *err)
{
    uint8_t buffer[APDU_HEADER_LEN + 1];
    struct writer command = WRITER_ON(buffer);
    link_put_command(context, &command, header, NO_BYTES, le);
    if (!transmit(context, writer_bytes(&command), data, sw, err))
        return false;
    *sw = sw_is_ok(*sw) ? SW_OK : *sw;
    return true;
}

bool link_transmit(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                   struct vusim_error *err)
{
    if (link->spares_last_try && !tries_allow(command, ask_for_counter, link, err))
        return false;
    return transmit(link, command, data, sw, err);
}

/* Sends five bytes, and again with the right Le after 6Cxx. */
static bool fetch(struct link *link, uint8_t command[5], struct writer *data, sw_t *sw,
                  struct vusim_error *err)
{
    if (!link_transmit(link, bytes_at(command, 5), data, sw, err))
        return false;
    command[4] = sw2(*sw);
    return sw1(*sw) != sw1(SW_WRONG_LE) || link_transmit(link, bytes_at(command, 5), data, sw, err);
}

/* Warnings that a case 4 command gives in place of 61xx (TS 102 221 7.3.1.1.4). Only its Le shows
 * that an applet's own command is of that case. */
static bool hides_data(bytes_t command, sw_t sw)
{
    if (command.len <= 5 || sw == SW_OK || sw1(sw) == sw1(SW_MORE_DATA) || !sw_completed(sw))
        return false;
    if (command.data[1] == INS_ENVELOPE) /* 7.4.2.2 */
        return command.data[0] != CLA_GSM && !sw_is_ok(sw);
    if (command.data[1] == INS_SELECT)
        return (command.data[3] & 0x0C) != 0x0C;
    const bool wrong_pin = (sw & 0xFFF0) == SW_TRIES_LEFT;
    const bool no_match = command.data[1] == INS_SEARCH_RECORD && sw == SW_END_REACHED;
    const bool has_le = command.len == 6U + command.data[4];
    return sw == SW_MORE_BLOCKS || (has_le && !wrong_pin && !no_match);
}

bool link_command_as_is(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                        struct vusim_error *err)
{
    const size_t start = data->len;
    if (!link_transmit(link, command, data, sw, err))
        return false;
    if (command.len < APDU_HEADER_LEN || *sw == SW_OK)
        return true;
    if (sw1(*sw) == sw1(SW_WRONG_LE) && command.len <= 5) {
        const uint8_t again[] = {command.data[0], command.data[1], command.data[2], command.data[3],
                                 sw2(*sw)};
        if (!link_transmit(link, BYTES_OF(again), data, sw, err))
            return false;
    }

    const bool hidden = data->len == start && hides_data(command, *sw);
    const sw_t warning = hidden || sw1(*sw) == sw1(SW_GSM_ERROR_DATA) ? *sw : 0;
    if (hidden)
        *sw = SW_MORE_DATA;
    for (size_t round = 0; sw_asks_for_get_response(*sw, command.data[0]); round++) {
        uint8_t get_response[] = {cla_of_get_response(command.data[0]), INS_GET_RESPONSE, 0, 0,
                                  sw2(*sw)};
        if (round == FOLLOW_MAX)
            return environment_failed(err, "the card's response does not end");
        if (!fetch(link, get_response, data, sw, err))
            return false;
    }
    if (warning)
        *sw = warning;
    return true;
}

bool link_command(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                  struct vusim_error *err)
{
    if (!link_command_as_is(link, command, data, sw, err))
        return false;
    *sw = sw_is_ok(*sw) ? SW_OK : *sw;
    return true;
}

bool link_ask(struct link *link, uint32_t header, bytes_t data, size_t le, struct writer *out,
              sw_t *sw, struct vusim_error *err)
{
    uint8_t buffer[APDU_COMMAND_MAX];
    struct writer command = WRITER_ON(buffer);
    link_put_command(link, &command, header, data, le);
    uint8_t unheard[APDU_DATA_MAX];
    struct writer nowhere = WRITER_ON(unheard);
    const bool sent = link_command(link, writer_bytes(&command), out ? out : &nowhere, sw, err);
    secret_wipe(buffer, command.len);
    return sent;
}

void link_release(struct link *link)
{
    if (link_is_shared(link))
        link->ops->release(link);
}

bool link_hold(struct link *link, bool *was_reset, struct vusim_error *err)
{
    *was_reset = false;
    return !link_is_shared(link) || link->ops->hold(link, was_reset, err);
}

bool link_is_shared(const struct link *link)
{
    return link->ops->hold != NULL;
}

bool link_atr(struct link *link, struct writer *atr, struct vusim_error *err)
{
    return link->ops->atr(link, atr, err);
}

bool link_reset(struct link *link, struct writer *atr, struct vusim_error *err)
{
    uint8_t buffer[APDU_ATR_MAX];
    struct writer own = WRITER_ON(buffer);
    if (!link->ops->reset(link, err) || !link_atr(link, &own, err))
        return false;
    link->proactive_len = 0;
    report(link, &(struct exchange){.reset = true, .data = writer_bytes(&own)});
    if (atr)
        put_bytes(atr, writer_bytes(&own));
    return true;
}

const char *link_reason(const struct link *link)
{
    return link->ops->reason ? link->ops->reason(link) : NULL;
}

void link_close(struct link *link)
{
    if (link)
        link->ops->close(link);
}
