#include "apdu/t0.h"

#include <stdlib.h>

#include "base/secret.h"

void t0_drop(struct t0 *t0)
{
    if (!t0->data)
        return;
    secret_wipe(t0->data, t0->len);
    if (t0->data != t0->small)
        free(t0->data);
    t0->data = NULL;
}

/* 256 or more is coded as 00. */
static sw_t with_count(sw_t sw, size_t count)
{
    return count < APDU_DATA_MAX ? (sw_t)(sw | count) : sw;
}

static bool keep(struct t0 *t0, const apdu_t *apdu, bytes_t response, sw_t sw)
{
    t0->data = response.len <= sizeof t0->small ? t0->small : malloc(response.len);
    t0->len = (uint16_t)response.len;
    t0->taken = 0;
    t0->sw = sw;
    t0->for_repeat = false;
    t0->command = *apdu;
    t0->command.data = NO_BYTES;
    if (t0->data)
        bytes_copy(t0->data, response);
    return t0->data != NULL;
}

static sw_t hand_out(struct t0 *t0, size_t len, struct writer *out)
{
    put_bytes(out, bytes_at(t0->data + t0->taken, len));
    t0->taken = (uint16_t)(t0->taken + len);
    t0->for_repeat = false;
    if (t0->taken < t0->len)
        return with_count(SW_MORE_DATA, (size_t)(t0->len - t0->taken));
    const sw_t sw = t0->sw;
    t0_drop(t0);
    return sw;
}

static sw_t get_response(struct t0 *t0, const apdu_t *apdu, bool extended, struct writer *out)
{
    if (apdu->p1 != 0 || apdu->p2 != 0)
        return SW_WRONG_P1_P2;
    if (apdu->data.len > 0)
        return SW_WRONG_LENGTH;
    if (!t0->data || t0->for_repeat || t0->command.channel != apdu->channel)
        return SW_TECHNICAL_PROBLEM;
    const size_t waiting = (size_t)(t0->len - t0->taken);
    if (extended)
        return hand_out(t0, min_size(waiting, t0_extended_room(apdu, out)), out);
    if (apdu->le > waiting)
        return with_count(SW_WRONG_LE, waiting);
    const sw_t sw = hand_out(t0, apdu->le, out);
    if (apdu->cla != CLA_GSM)
        return sw;
    /* A GSM terminal takes as much as it wants, once (TS 51.011 9.1). */
    t0_drop(t0);
    return SW_OK;
}

static bool is_repeat(const struct t0 *t0, const apdu_t *apdu)
{
    const apdu_t *first = &t0->command;
    return t0->data && t0->for_repeat && apdu->data.len == 0 && apdu->cla == first->cla &&
           apdu->channel == first->channel && apdu->ins == first->ins && apdu->p1 == first->p1 &&
           apdu->p2 == first->p2 && t0_check_le(apdu, t0->len) == SW_OK;
}

bool t0_answer(struct t0 *t0, const apdu_t *apdu, bool extended, struct writer *out, sw_t *sw)
{
    /* In either class: pySim sends 80 after a command of class 80. */
    if (apdu->ins == INS_GET_RESPONSE) {
        *sw = get_response(t0, apdu, extended, out);
        return true;
    }
    if (!extended && is_repeat(t0, apdu)) {
        *sw = hand_out(t0, apdu->le, out);
        return true;
    }
    t0_drop(t0);
    return false;
}

sw_t t0_check_le(const apdu_t *apdu, size_t len)
{
    if (len == 0 || apdu->data.len > 0 || apdu->le == min_size(len, APDU_DATA_MAX))
        return SW_OK;
    return with_count(SW_WRONG_LE, len);
}

void t0_keep_for_repeat(struct t0 *t0, const apdu_t *apdu, bytes_t response, sw_t sw)
{
    t0->for_repeat = keep(t0, apdu, response, sw);
}

sw_t t0_deliver(struct t0 *t0, const apdu_t *apdu, bytes_t response, sw_t sw, size_t now,
                struct writer *out)
{
    if (response.len <= now) {
        put_bytes(out, response);
        return sw;
    }
    /* When no data can leave yet, a warning comes first, in place of 61xx (7.3.1.1.4). */
    if (!keep(t0, apdu, response, now == 0 ? SW_OK : sw))
        return SW_TECHNICAL_PROBLEM;
    if (now > 0)
        return hand_out(t0, now, out);
    return sw == SW_OK ? with_count(SW_MORE_DATA, response.len) : sw;
}
