/* +CPIN, +CPINR, +CLCK and +CPWD (TS 27.007 8.3, 8.65, 7.4, 7.5). */
#include "sim/transport/modem/rows.h"

#include <fnmatch.h>
#include <stdio.h>

#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/fcp.h"
#include "fs/pin.h"
#include "sim/transport/tries.h"

enum {
    CHV2 = 2,
    GSM_CHARACTERISTICS = 13, /* in STATUS (TS 51.011 9.2.1) */
    GSM_CHV1_DISABLED = 0x80,
    CLCK_QUERY = 2,
};

static bool ask_gsm_status(struct modem_sim *sim, uint8_t status[GSM_STATUS_LEN])
{
    struct writer w = writer_on(status, GSM_STATUS_LEN);
    return sim_ask(sim, (struct sim_header){CLA_UICC, 0, INS_STATUS}, NO_BYTES, GSM_STATUS_LEN,
                   &w) == SW_OK &&
           w.len == GSM_STATUS_LEN;
}

static int tries_left(struct modem_sim *sim, uint8_t reference, bool of_puk)
{
    uint8_t status[GSM_STATUS_LEN];
    if (sim->is_gsm)
        return ask_gsm_status(sim, status)
                   ? status[GSM_COUNTERS + (reference == KEY_PIN2 ? 2 : 0) + of_puk] & 0x0F
                   : TRIES_UNKNOWN;
    const struct sim_header ask = {CLA_ISO, 0, of_puk ? INS_UNBLOCK_PIN : INS_VERIFY_PIN, 0,
                                   reference};
    return tries_in_status(sim_ask(sim, ask, NO_BYTES, LE_NONE, NULL));
}

static enum at_result blocked(struct modem_sim *sim, uint8_t reference)
{
    if (tries_left(sim, reference, true) <= 0)
        return CME_SIM_FAILURE;
    return reference == KEY_PIN2 ? CME_PUK2_REQUIRED : CME_PUK_REQUIRED;
}

/* The card is the judge, since +CSIM may have presented the PIN. Once it has said yes it is not
 * asked again, which would move the selection under a program that uses +CSIM. */
enum at_result at_check_unlocked(struct modem_sim *sim)
{
    if (sim->is_ready)
        return AT_OK;
    if (!sim->is_gsm && sim->aid_len == 0)
        return CME_SIM_FAILURE;
    const sw_t sw = sim_read(sim, sim->is_gsm ? FID_IMSI : FID_UST, 1, NULL);
    sim->is_ready = sw != SW_SECURITY_NOT_SATISFIED && sw != SW_GSM_NOT_ALLOWED &&
                    sw != SW_BLOCKED && sw != SW_GSM_BLOCKED;
    if (sim->is_ready)
        return AT_OK;
    return tries_left(sim, KEY_PIN1, false) == 0 ? blocked(sim, KEY_PIN1) : CME_PIN_REQUIRED;
}

static bool put_code(struct writer *w, const struct at_command *command, size_t index)
{
    const size_t start = w->len;
    if (!at_has(command, index) || command->values[index].len > PIN_LEN)
        return false;
    put_bytes(w, command->values[index]);
    put_fill(w, 0xFF, PIN_LEN - command->values[index].len);
    return pin_is_well_formed(w->data + start);
}

/* Sends the codes that are the command's values from `first` on. */
static enum at_result present(struct modem_sim *sim, const struct at_command *command, size_t first,
                              size_t count, uint8_t ins, uint8_t reference)
{
    uint8_t buffer[2 * PIN_LEN];
    struct writer codes = WRITER_ON(buffer);
    const bool is_sound =
        put_code(&codes, command, first) && (count == 1 || put_code(&codes, command, first + 1));
    /* UNBLOCK CHV calls CHV1 00 (TS 51.011 9.2.13). */
    const uint8_t chv = reference == KEY_PIN2 ? CHV2 : ins != INS_UNBLOCK_PIN;
    const struct sim_header header = {CLA_ISO, 0, ins, 0, sim->is_gsm ? chv : reference};
    sw_t sw = is_sound ? sim_return(sim) : SW_WRONG_DATA;
    if (sw == SW_OK)
        sw = sim_ask(sim, header, writer_bytes(&codes), LE_NONE, NULL);
    WIPE(buffer);
    sim->is_ready = false;
    if (!is_sound || sw == SW_OK)
        return is_sound ? AT_OK : AT_ERROR;
    if (tries_in_status(sw) == 0 || sw == SW_GSM_BLOCKED)
        return blocked(sim, reference);
    if (tries_in_status(sw) > 0 || sw == SW_GSM_NOT_ALLOWED)
        return CME_WRONG_PASSWORD;
    return sw == SW_DATA_INVALIDATED || sw == SW_GSM_CHV_STATUS ? CME_NOT_ALLOWED : CME_SIM_FAILURE;
}

static enum at_result enter_pin(struct at_session *session, const struct at_command *command,
                                const struct at_row *row)
{
    (void)row;
    const enum at_result state = at_check_unlocked(session->sim);
    if (state == CME_SIM_FAILURE)
        return state;
    if (command->form == AT_READ) {
        at_say(session, "+CPIN: %s",
               state == AT_OK              ? "READY"
               : state == CME_PIN_REQUIRED ? "SIM PIN"
                                           : "SIM PUK");
        return AT_OK;
    }
    /* A PIN that is taken for a PUK, or the reverse, would cost a try. */
    const size_t count = at_has(command, 1) ? 2 : 1;
    if (state == AT_OK || (state == CME_PUK_REQUIRED) != (count == 2))
        return state == AT_OK ? CME_NOT_ALLOWED : state;
    const enum at_result result = present(session->sim, command, 0, count,
                                          count == 2 ? INS_UNBLOCK_PIN : INS_VERIFY_PIN, KEY_PIN1);
    session->has_unlocked = result == AT_OK;
    return result;
}

/* Only oFono's phonesim asks this. */
static enum at_result watch_card(struct at_session *session, const struct at_command *command,
                                 const struct at_row *row)
{
    (void)command, (void)row;
    session->watches_card = true;
    at_say(session, "+SIMSTATE: 1");
    return AT_OK;
}

static enum at_result say_tries(struct at_session *session, const struct at_command *command,
                                const struct at_row *row)
{
    static const char *const names[] = {"SIM PIN", "SIM PUK", "SIM PIN2", "SIM PUK2"};
    char pattern[16] = "*";
    (void)row;
    if (at_has(command, 0))
        snprintf(pattern, sizeof pattern, "%.*s", (int)command->values[0].len,
                 (const char *)command->values[0].data);
    sim_return(session->sim);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const int tries = fnmatch(pattern, names[i], 0) == 0
                              ? tries_left(session->sim, i < 2 ? KEY_PIN1 : KEY_PIN2, i % 2)
                              : TRIES_UNKNOWN;
        if (tries != TRIES_UNKNOWN)
            at_say(session, "+CPINR: %s,%d", names[i], tries);
    }
    return AT_OK;
}

static enum at_result say_lock(struct at_session *session)
{
    static const uint8_t adf[] = {0x7F, 0xFF};
    struct modem_sim *sim = session->sim;
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    if (sim->is_gsm ? !ask_gsm_status(sim, buffer)
                    : sim_return(sim) != SW_OK || sim_select(sim, 0, BYTES_OF(adf), &fcp) != SW_OK)
        return CME_SIM_FAILURE;
    const bool is_disabled = sim->is_gsm ? buffer[GSM_CHARACTERISTICS] & GSM_CHV1_DISABLED
                                         : fcp_has_pin1_disabled(writer_bytes(&fcp));
    at_say(session, "+CLCK: %d", !is_disabled);
    return AT_OK;
}

static enum at_result lock(struct at_session *session, const struct at_command *command,
                           const struct at_row *row)
{
    uint32_t mode = 0;
    (void)row;
    if (!at_is(command, 0, "SC") || !at_number(command, 1, CLCK_QUERY, &mode))
        return AT_ERROR;
    if (mode == CLCK_QUERY)
        return say_lock(session);
    return present(session->sim, command, 2, 1, mode ? INS_ENABLE_PIN : INS_DISABLE_PIN, KEY_PIN1);
}

static enum at_result change_pin(struct at_session *session, const struct at_command *command,
                                 const struct at_row *row)
{
    (void)row;
    const bool is_pin2 = at_is(command, 0, "P2");
    if (!is_pin2 && !at_is(command, 0, "SC"))
        return AT_ERROR;
    return present(session->sim, command, 1, 2, INS_CHANGE_PIN, is_pin2 ? KEY_PIN2 : KEY_PIN1);
}

const struct at_row at_pin_rows[] = {
    {"+CPIN", AT_SET | AT_READ, 2, enter_pin},
    {"+CPINR", AT_ACTION | AT_SET, 1, say_tries},
    {"+CLCK", AT_SET, 4, lock, "(\"SC\")"},
    {"+CPWD", AT_SET, 3, change_pin, "(\"SC\",8),(\"P2\",8)"},
    {"+SIMSTATE", AT_READ, 0, watch_card},
    {NULL},
};
