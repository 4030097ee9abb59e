#include "sim/codec/capture/gsmtap.h"

#include "sim/support/console.h"

enum header_field {
    AT_VERSION = 0,
    AT_WORDS = 1,
    AT_TYPE = 2,
    AT_COMMAND_LEN = 8, /* ours, as the next two are, in place of the frame number */
    AT_PADDING = 10,
    AT_LAST_BYTE = 11,
    AT_SUBTYPE = 12,
    AT_MARK = 15,
    HEADER_LEN = 16,
};

enum {
    VERSION = 2,
    TYPE_SIM = 0x04,
    TYPE_OPAQUE = 0xF4, /* ours: the bytes as they were, which Wireshark shows undecoded */
    SUBTYPE_APDU = 0,
    SUBTYPE_ATR = 1,
    MARK = 'v',

    TPDU_HEADER_LEN = APDU_HEADER_LEN + 1,
    SW_LEN = 2,
    GSM_ALGORITHM_LEN = 16 + 4 + 8, /* RAND, SRES and Kc */
};

static bool is_among(uint8_t ins, const char *instructions)
{
    return ins != 0 && strchr(instructions, ins);
}

/* Wireshark 4.0 takes P3 bytes of data for granted after these, whatever the status word. */
static bool needs_p3_bytes(uint8_t ins)
{
    return is_among(ins, "\x10\x78\xA2\xA4\xB0\xB2\xC0\xCA\xD6\xDC");
}

/* Whether Wireshark 4.0 gets to the end of a payload. It takes an ATR for a TPDU too. */
static bool wireshark_decodes(bytes_t tpdu)
{
    if (tpdu.len < TPDU_HEADER_LEN + SW_LEN)
        return false;
    const uint8_t ins = tpdu.data[1], p1 = tpdu.data[2], p3 = tpdu.data[4];
    const size_t body = tpdu.len - TPDU_HEADER_LEN - SW_LEN;
    if (ins == INS_AUTHENTICATE)
        return body >= GSM_ALGORITHM_LEN;
    if (ins == INS_SELECT && p3 > 2 && !is_among(p1, "\x04\x08\x09"))
        return false;
    /* It parses the toolkit's objects, which are sound if the card took them. */
    if (is_among(ins, "\x12\x14\xC2"))
        return body > 2 && p3 <= body &&
               sw_completed((sw_t)bytes_number(bytes_from(tpdu, tpdu.len - SW_LEN)));
    return p3 <= body || !needs_p3_bytes(ins);
}

static bool is_short_apdu(bytes_t command)
{
    if (command.len <= TPDU_HEADER_LEN)
        return command.len >= APDU_HEADER_LEN;
    const size_t lc = command.data[4], rest = command.len - TPDU_HEADER_LEN;
    return lc > 0 && (rest == lc || rest == lc + 1);
}

/* Returns how many bytes of padding it put before the status word. */
static uint8_t put_tpdu(struct writer *w, const struct exchange *exchange, struct writer *remark)
{
    const bytes_t command = exchange->command;
    const uint8_t ins = command.data[1];
    uint8_t p3 = command.len > APDU_HEADER_LEN ? command.data[4] : (uint8_t)exchange->data.len;
    const bytes_t sent = bytes_slice(command, TPDU_HEADER_LEN, p3);
    const size_t body = sent.len + exchange->data.len;
    if (p3 > body && needs_p3_bytes(ins)) {
        put_format(remark, "P3 was %02X; shown is the length that the card returned.", p3);
        p3 = (uint8_t)body;
    }
    uint8_t padding = 0;
    if (ins == INS_AUTHENTICATE && body < GSM_ALGORITHM_LEN) {
        padding = (uint8_t)(GSM_ALGORITHM_LEN - body);
        put_format(remark, "The %u zero bytes before the status word are padding.", padding);
    }
    put_bytes(w, bytes_slice(command, 0, APDU_HEADER_LEN));
    put_byte(w, p3);
    put_bytes(w, sent);
    put_bytes(w, exchange->data);
    put_fill(w, 0, padding);
    put_number(w, SW_LEN, exchange->sw);
    return padding;
}

static void put_opaque(struct writer *w, const struct exchange *exchange, struct writer *remark)
{
    put_bytes(w, exchange->command);
    put_bytes(w, exchange->data);
    if (exchange->reset) {
        put_text(remark, "Reset; the ATR is left undecoded.");
        return;
    }
    put_number(w, SW_LEN, exchange->sw);
    put_format(remark, "A command of %zu bytes, answered %04X, is left undecoded.",
               exchange->command.len, exchange->sw);
}

void gsmtap_put(struct writer *w, const struct exchange *exchange, struct writer *remark)
{
    struct exchange cut = *exchange;
    cut.command = bytes_slice(cut.command, 0, cut.reset ? 0 : GSMTAP_PART_MAX);
    cut.data = bytes_slice(cut.data, 0, GSMTAP_PART_MAX);

    uint8_t *header = writer_reserve(w, HEADER_LEN);
    if (!header)
        return;
    memset(header, 0, HEADER_LEN);
    header[AT_VERSION] = VERSION;
    header[AT_WORDS] = HEADER_LEN / 4;
    header[AT_TYPE] = TYPE_SIM;
    header[AT_SUBTYPE] = cut.reset ? SUBTYPE_ATR : SUBTYPE_APDU;
    header[AT_MARK] = MARK;
    store_number(header + AT_COMMAND_LEN, 2, cut.command.len);

    const size_t payload = w->len, remarked = remark->len;
    if (cut.reset) {
        put_bytes(w, cut.data);
        put_text(remark, "Reset; this is the ATR.");
    } else if (is_short_apdu(cut.command)) {
        header[AT_PADDING] = put_tpdu(w, &cut, remark);
        header[AT_LAST_BYTE] = cut.command.data[cut.command.len - 1];
    }
    if (!wireshark_decodes(bytes_at(header + HEADER_LEN, w->len - payload))) {
        w->len = payload;
        remark->len = remarked;
        header[AT_TYPE] = TYPE_OPAQUE;
        header[AT_PADDING] = 0;
        put_opaque(w, &cut, remark);
    }
}

/* With these, P3 counts the bytes that the card is to send (TS 102 221 10.1.2). */
static bool is_outgoing(uint8_t ins)
{
    return is_among(ins, "\x12\x70\x78\x84\xB0\xB2\xC0\xCA\xF2");
}

/* Another tool's TPDU, less its status word. A card may refuse a header before any data goes in. */
static void split_foreign(bytes_t tpdu, struct exchange *exchange)
{
    size_t len = TPDU_HEADER_LEN;
    if (tpdu.len > TPDU_HEADER_LEN && !is_outgoing(tpdu.data[1]))
        len += tpdu.data[4];
    exchange->command = bytes_slice(tpdu, 0, len);
    exchange->data = bytes_from(tpdu, len);
}

static bool split_ours(bytes_t header, bytes_t tpdu, struct gsmtap_message *parsed)
{
    const size_t len = bytes_number(bytes_slice(header, AT_COMMAND_LEN, 2));
    if (header.data[AT_TYPE] == TYPE_OPAQUE) {
        parsed->exchange.command = bytes_slice(tpdu, 0, len);
        parsed->exchange.data = bytes_from(tpdu, len);
        return len <= tpdu.len;
    }
    if (len < APDU_HEADER_LEN || tpdu.len < (size_t)TPDU_HEADER_LEN + header.data[AT_PADDING])
        return false;
    tpdu.len -= header.data[AT_PADDING];
    const size_t sent = (size_t)TPDU_HEADER_LEN + (len > TPDU_HEADER_LEN ? tpdu.data[4] : 0U);
    if (sent > tpdu.len || len > sent + 1)
        return false;
    bytes_copy(parsed->command, bytes_slice(tpdu, 0, sent));
    parsed->command[len - 1] = header.data[AT_LAST_BYTE];
    parsed->exchange.command = bytes_at(parsed->command, len);
    parsed->exchange.data = bytes_from(tpdu, sent);
    return true;
}

bool gsmtap_parse(bytes_t message, struct gsmtap_message *parsed)
{
    if (message.len < HEADER_LEN || message.data[AT_VERSION] != VERSION ||
        message.data[AT_WORDS] < HEADER_LEN / 4)
        return false;
    const uint8_t type = message.data[AT_TYPE], subtype = message.data[AT_SUBTYPE];
    parsed->ours = message.data[AT_MARK] == MARK;
    if (type != TYPE_SIM && !(type == TYPE_OPAQUE && parsed->ours))
        return false;

    bytes_t payload = bytes_from(message, (size_t)message.data[AT_WORDS] * 4);
    if (subtype == SUBTYPE_ATR) {
        parsed->exchange = (struct exchange){.reset = true, .data = payload};
        return true;
    }
    if (subtype != SUBTYPE_APDU || payload.len < SW_LEN)
        return false;
    const sw_t sw = (sw_t)bytes_number(bytes_from(payload, payload.len - SW_LEN));
    parsed->exchange = (struct exchange){.sw = sw};
    payload.len -= SW_LEN;
    if (parsed->ours)
        return split_ours(message, payload, parsed);
    split_foreign(payload, &parsed->exchange);
    return payload.len >= APDU_HEADER_LEN;
}
