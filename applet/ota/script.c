#include "applet/ota/script.h"

#include "apdu/cat.h"
#include "base/secret.h"
#include "fs/catalog.h"

enum {
    FID_RMA = 0x6F53,

    /* An action of one byte (table 5.4); those below name a record of EF.RMA. */
    ACTION_SESSION = 0x81,
    ACTION_EARLY_RESPONSE = 0x82,
    SUSPENSION_ERROR = 0x01,

    CHAIN_FIRST = 0x01, /* 5.2.1.4 */
    CHAIN_NEXT = 0x02,
    CHAIN_LAST = 0x03,
    NO_PREVIOUS_SCRIPT = 0x01,
    CANNOT_CHAIN = 0x03,

    UNKNOWN_TAG = 0x01, /* table 5.12 */
    WRONG_LENGTH = 0x02,
    NO_LENGTH = 0x03,

    COMPACT_HEAD_LEN = 3,  /* the count and the status word */
    TEMPLATE_LEN_MAX = 8,  /* an answer's tag, length and count */
    RESPONSE_HEAD_MAX = 6, /* an R-APDU's tag, length and status word */
    LAST_OBJECT_LEN = 4,   /* one that has only a status word, or says why the script ended */
};

struct response {
    struct writer data;
    sw_t sw;
    uint8_t buffer[REMOTE_ALL + APDU_DATA_MAX];
};

static void clear(struct response *response)
{
    secret_wipe(response->buffer, response->data.len);
    response->data = WRITER_ON(response->buffer);
}

static sw_t with_count(sw_t sw, size_t count)
{
    return (sw_t)(sw | (count < APDU_DATA_MAX ? count : 0));
}

/* An Le of 00 asks for everything, and any other has to be right, as under T=0. */
static void execute(const struct ota_script *script, apdu_t *apdu, struct response *response)
{
    clear(response);
    apdu->le = apdu->le == APDU_DATA_MAX ? REMOTE_ALL : (uint16_t)min_size(apdu->le, REMOTE_ALL);
    response->sw = remote_command(script->call, script->remote, apdu, &response->data);
    const size_t len = response->data.len;
    if (len == 0 || apdu->le == REMOTE_ALL || apdu->le == len)
        return;
    if (apdu->data.len > 0) {
        response->data.len = min_size(len, apdu->le);
    } else {
        clear(response);
        response->sw = with_count(SW_WRONG_LE, len);
    }
}

static void cut_to(struct response *response, size_t room)
{
    if (response->data.len > room) {
        response->data.len = room;
        response->sw = SW_CUT_OFF;
    }
}

/* A wrong code is a warning on a UICC, and an error on a GSM SIM. */
static bool goes_on(sw_t sw)
{
    return sw_announces_data(sw) || (sw_completed(sw) && sw != SW_GSM_MEMORY_PROBLEM);
}

static void get_response(const apdu_t *apdu, bool is_waiting, struct response *response)
{
    const size_t waiting = is_waiting ? response->data.len : 0;
    const size_t wanted = apdu->le == APDU_DATA_MAX ? waiting : apdu->le;
    if (waiting == 0 || wanted > waiting) {
        clear(response);
        response->sw = waiting == 0 ? SW_TECHNICAL_PROBLEM : with_count(SW_WRONG_LE, waiting);
        return;
    }
    response->data.len = wanted;
    response->sw = wanted == waiting || apdu->cla == CLA_GSM
                       ? SW_OK
                       : with_count(SW_MORE_DATA, waiting - wanted);
}

/* Runs the command at the front of `text`. Its data is `*is_waiting` for a GET RESPONSE unless it
 * had an Le. */
static void compact_command(const struct ota_script *script, bytes_t *text, bool *is_waiting,
                            struct response *response)
{
    const bool has_p3 = text->len > APDU_HEADER_LEN;
    const bool takes_le = has_p3 && remote_takes_le(text->data);
    const size_t len = APDU_HEADER_LEN + 1U + (has_p3 && !takes_le ? text->data[4] : 0);
    apdu_t apdu;
    const sw_t sw =
        len > text->len ? SW_WRONG_LENGTH : apdu_parse(bytes_at(text->data, len), &apdu);
    if (sw != SW_OK) {
        clear(response);
        response->sw = sw;
    } else if (apdu.ins == INS_GET_RESPONSE) {
        get_response(&apdu, *is_waiting, response);
    } else {
        execute(script, &apdu, response);
    }
    *is_waiting = !takes_le && response->data.len > 0;
    if (*is_waiting && response->sw == SW_OK)
        response->sw = with_count(SW_MORE_DATA, response->data.len);
    if (text->data[0] == CLA_GSM)
        response->sw = gsm_status(response->sw);
    *text = bytes_from(*text, len);
}

/* 5.1 */
static void run_compact(const struct ota_script *script, bytes_t text, struct response *response)
{
    size_t count = 0;
    bool is_waiting = false;
    remote_start(script->remote, call_fs(script->call), script->target);
    for (; text.len > 0 && goes_on(response->sw); count++)
        compact_command(script, &text, &is_waiting, response);
    if (is_waiting)
        clear(response);
    cut_to(response, script->answer->capacity - COMPACT_HEAD_LEN);
    put_number(script->answer, 1, min_size(count, UINT8_MAX));
    put_number(script->answer, 2, response->sw);
    put_bytes(script->answer, writer_bytes(&response->data));
}

struct expanded {
    const struct ota_script *script;
    struct response *response;
    bool is_open;     /* of indefinite length */
    bool is_answered; /* by an early response */
    bool owes_status; /* the last C-APDU has no R-APDU so far */
    size_t count;
    size_t chaining_count; /* of objects that come before a proactive session indication */
    bytes_t error_action;
    struct writer objects;
};

static void put_response(struct expanded *run)
{
    const size_t opened = tlv_open(&run->objects, TAG_SCRIPT_RESPONSE);
    put_bytes(&run->objects, writer_bytes(&run->response->data));
    put_number(&run->objects, 2, run->response->sw);
    tlv_close(&run->objects, opened);
    run->owes_status = false;
}

/* 5.2.2 */
static void answer(struct expanded *run)
{
    struct writer *w = run->script->answer;
    if (run->is_answered)
        return;
    run->is_answered = true;
    if (run->owes_status)
        put_response(run);
    if (run->is_open) {
        put_number(w, 2, TAG_OPEN_ANSWER << 8 | LENGTH_INDEFINITE);
        put_bytes(w, writer_bytes(&run->objects));
        put_number(w, 2, 0);
        return;
    }
    const size_t opened = tlv_open(w, TAG_ANSWER);
    tlv_put_number(w, TAG_EXECUTED, run->count > INT8_MAX ? 2 : 1, run->count);
    put_bytes(w, writer_bytes(&run->objects));
    tlv_close(w, opened);
}

/* Ends the script, and says why in place of the last status word. */
static bool stop(struct expanded *run, uint8_t tag, uint8_t cause)
{
    tlv_put_number(&run->objects, tag, 1, cause);
    run->owes_status = false;
    return false;
}

/* An action is a proactive command's objects, or the number of the record that holds them. */
static void act(const struct expanded *run, bytes_t action)
{
    if (action.len == 1) {
        const struct file *file = catalog_file(call_fs(run->script->call), DIR_TELECOM, FID_RMA);
        bytes_t record = file ? file_record(file, action.data[0]) : NO_BYTES;
        size_t len = 0;
        action = tlv_take_length(&record, &len) && len <= record.len ? bytes_slice(record, 0, len)
                                                                     : NO_BYTES;
    }
    if (action.len > 0 && !run->script->toolkit_is_busy)
        run->script->act(run->script->context, action);
}

static bool has_le(bytes_t command, const apdu_t *apdu)
{
    if (apdu_is_extended(command))
        return apdu_has_extended_le(command, apdu);
    return command.len == APDU_HEADER_LEN + (apdu->data.len > 0 ? 2 + apdu->data.len : 1);
}

/* 5.2.1.1 */
static bool take_command(struct expanded *run, bytes_t command)
{
    struct response *response = run->response;
    if (command.len < APDU_HEADER_LEN)
        return stop(run, TAG_BAD_FORMAT, WRONG_LENGTH);
    apdu_t apdu;
    response->sw = apdu_parse(command, &apdu);
    const bool wants_data = response->sw == SW_OK && has_le(command, &apdu);
    if (response->sw == SW_OK)
        execute(run->script, &apdu, response);
    if (command.data[0] == CLA_GSM)
        response->sw = gsm_status(response->sw);
    if (!wants_data || run->is_answered)
        clear(response);

    const size_t reserved = run->objects.len + RESPONSE_HEAD_MAX + LAST_OBJECT_LEN;
    const size_t len = response->data.len;
    cut_to(response, run->objects.capacity - min_size(reserved, run->objects.capacity));
    const bool was_cut = response->data.len < len;
    run->owes_status = true;
    if ((wants_data || run->is_open) && !run->is_answered)
        put_response(run);
    if (!goes_on(response->sw))
        act(run, run->error_action);
    return goes_on(response->sw) && !was_cut &&
           (run->is_answered || run->objects.len + LAST_OBJECT_LEN <= run->objects.capacity);
}

/* 5.2.1.2. A script cannot be set aside until a proactive session ends. */
static bool take_action(struct expanded *run, bytes_t action)
{
    const uint8_t code = action.len == 1 ? action.data[0] : 0;
    if (action.len == 0)
        return stop(run, TAG_BAD_FORMAT, WRONG_LENGTH);
    if (code == ACTION_SESSION && run->count == run->chaining_count + 1 &&
        run->script->toolkit_is_busy)
        return stop(run, TAG_IMMEDIATE_ACTION, SUSPENSION_ERROR);
    if (code == ACTION_EARLY_RESPONSE)
        answer(run);
    else if (code < ACTION_SESSION)
        act(run, action);
    return true;
}

/* 5.2.1.4. The session is in volatile memory, so no chain is kept across a reset. */
static bool take_chaining(struct expanded *run, bytes_t value, const struct remote *earlier)
{
    const struct ota_script *script = run->script;
    if (run->count > 1)
        return stop(run, TAG_BAD_FORMAT, UNKNOWN_TAG);
    if (value.len != 1)
        return stop(run, TAG_BAD_FORMAT, WRONG_LENGTH);
    const uint8_t place = value.data[0];
    if (place < CHAIN_FIRST || place > CHAIN_LAST)
        return stop(run, TAG_CHAINING, CANNOT_CHAIN);
    if (place != CHAIN_FIRST) {
        *script->remote = *earlier;
        if (!remote_resume(script->remote, call_fs(script->call), script->target))
            return stop(run, TAG_CHAINING, NO_PREVIOUS_SCRIPT);
    }
    script->remote->is_chained = place != CHAIN_LAST;
    run->chaining_count = 1;
    return true;
}

/* Gives the cause for a Bad format object, or 0. */
static uint8_t take_value(bytes_t *rest, bytes_t *value)
{
    size_t len = 0;
    if (rest->len == 0)
        return NO_LENGTH;
    if (!tlv_take_length(rest, &len) || len > rest->len)
        return WRONG_LENGTH;
    *value = bytes_slice(*rest, 0, len);
    *rest = bytes_from(*rest, len);
    return 0;
}

static bool take_object(struct expanded *run, bytes_t *rest, const struct remote *earlier)
{
    const uint8_t tag = rest->data[0];
    const bool is_command = (tag & ~CAT_REQUIRED) == TAG_SCRIPT_COMMAND;
    bytes_t value = NO_BYTES;
    run->count++;
    *rest = bytes_from(*rest, 1);
    const uint8_t cause = is_command || (tag >= TAG_IMMEDIATE_ACTION && tag <= TAG_CHAINING)
                              ? take_value(rest, &value)
                              : UNKNOWN_TAG;
    if (cause != 0)
        return stop(run, TAG_BAD_FORMAT, cause);
    if (is_command)
        return take_command(run, value);
    if (tag == TAG_IMMEDIATE_ACTION)
        return take_action(run, value);
    if (tag == TAG_CHAINING)
        return take_chaining(run, value, earlier);
    run->error_action = value;
    return true;
}

static uint8_t open_template(bytes_t text, bytes_t *objects)
{
    bytes_t rest = bytes_from(text, 1);
    if (text.len == 0 || (text.data[0] != TAG_SCRIPT && text.data[0] != TAG_OPEN_SCRIPT))
        return UNKNOWN_TAG;
    if (text.data[0] == TAG_SCRIPT) {
        const uint8_t cause = take_value(&rest, objects);
        return cause == 0 && rest.len > 0 ? WRONG_LENGTH : cause;
    }
    if (rest.len < 3 || rest.data[0] != LENGTH_INDEFINITE ||
        !bytes_all(bytes_from(rest, rest.len - 2), 0))
        return rest.len == 0 ? NO_LENGTH : WRONG_LENGTH;
    *objects = bytes_slice(rest, 1, rest.len - 3);
    return 0;
}

/* 5.2 */
static void run_expanded(const struct ota_script *script, bytes_t text, struct response *response)
{
    uint8_t buffer[REMOTE_DATA_MAX];
    const size_t room = min_size(script->answer->capacity, sizeof buffer) - TEMPLATE_LEN_MAX;
    struct expanded run = {script, response, text.len > 0 && text.data[0] == TAG_OPEN_SCRIPT,
                           .objects = writer_on(buffer, room)};
    const struct remote earlier = *script->remote;
    remote_start(script->remote, call_fs(script->call), script->target);
    bytes_t rest = NO_BYTES;
    const uint8_t cause = open_template(text, &rest);
    bool going = cause == 0 || stop(&run, TAG_BAD_FORMAT, cause);
    while (going && rest.len > 0)
        going = take_object(&run, &rest, &earlier);
    answer(&run);
    WIPE(buffer);
}

void ota_run_script(const struct ota_script *script, bytes_t text)
{
    enum {
        CHANNEL_BITS = 0x03 /* which no script uses, so they tell the formats apart (5.3) */
    };
    const enum ota_format format = script->target->format;
    struct response response = {.sw = SW_OK};
    if (format == OTA_EXPANDED ||
        (format == OTA_EITHER && text.len > 0 && text.data[0] & CHANNEL_BITS))
        run_expanded(script, text, &response);
    else
        run_compact(script, text, &response);
    WIPE(response);
}
