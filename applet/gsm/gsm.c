/* The GSM SIM: class A0 (TS 51.011 9.2). Its commands are the UICC's with narrower parameters, and
 * they answer in the UICC's status words, which gsm_status() turns into the SIM's. */
#include "applet/toolkit/toolkit.h"
#include "applet/uicc/uicc.h"
#include "applet/usim/usim.h"
#include "fs/catalog.h"
#include "fs/gsm_response.h"

enum {
    INS_SLEEP = 0xFA,
    CHV2 = 0x02,
    FIRST_ADM = 0x04, /* table 10 */
    LAST_ADM = 0x0E,
    RAND_LEN = 16,
    INCREASE_LEN = 3,
    SEEK_BACKWARD = 0x01, /* P2 */
    SEEK_FROM_POINTER = 0x02,
    SEEK_TYPE_2 = 0x10,
};

static bool has_parameters(const apdu_t *apdu)
{
    return apdu->p1 != 0 || apdu->p2 != 0;
}

static sw_t select_file(struct vusim_call *call, const apdu_t *apdu)
{
    if (has_parameters(apdu))
        return SW_WRONG_P1_P2;
    if (apdu->data.len != 2)
        return SW_WRONG_LENGTH | 2;
    const struct file *file = NULL;
    if (uicc_locate(call, apdu, &file) != SW_OK || file->aid.len > 0 || file->type == FILE_BER_TLV)
        return vusim_refuse(call, SW_FILE_NOT_FOUND, NULL);
    if (uicc_make_current(call, file) != SW_OK) /* table 11 has no nearer word for SELECT */
        return SW_FILE_NOT_FOUND;
    call->channel->record = file->type == FILE_CYCLIC ? 1 : 0; /* 6.4.2.1 */
    gsm_response_put(call->out, call_fs(call), file);
    return SW_OK;
}

/* A terminal may ask for just the start. */
static sw_t status(struct vusim_call *call, const apdu_t *apdu)
{
    if (has_parameters(apdu))
        return SW_WRONG_P1_P2;
    gsm_response_put(call->out, call_fs(call), fs_file(call_fs(call), call->channel->df));
    call->out->len = min_size(call->out->len, apdu->le);
    return SW_OK;
}

static sw_t binary(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->p1 & 0x80)
        return SW_WRONG_P1_P2;
    return (apdu->ins == INS_READ_BINARY ? uicc_read_binary : uicc_update_binary)(call, apdu);
}

static sw_t record(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->p2 > 4)
        return SW_WRONG_P1_P2;
    const sw_t sw =
        (apdu->ins == INS_READ_RECORD ? uicc_read_record : uicc_update_record)(call, apdu);
    return sw == SW_WRONG_LENGTH ? sw | fs_file(call_fs(call), call->channel->ef)->record_len : sw;
}

/* 9.2.7 */
static sw_t seek(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->p1 != 0 || apdu->p2 & ~(SEEK_TYPE_2 | SEEK_FROM_POINTER | SEEK_BACKWARD))
        return SW_WRONG_P1_P2;
    const struct file *file = NULL;
    const sw_t sw =
        uicc_open_ef(call, apdu, (struct ef_use){0, 1U << FILE_LINEAR, MODE_READ}, &file);
    if (sw != SW_OK)
        return sw;
    if (apdu->data.len > file->record_len)
        return vusim_refuse(call, SW_WRONG_LENGTH, "the pattern is longer than a record");
    const size_t count = file_record_count(file);
    const bool backward = apdu->p2 & SEEK_BACKWARD;
    size_t number = apdu->p2 & SEEK_FROM_POINTER ? call->channel->record : 0;
    if (backward && number == 0)
        number = count + 1;
    while ((number = backward ? number - 1 : number + 1) > 0 && number <= count) {
        if (!bytes_start_with(file_record(file, number), apdu->data))
            continue;
        call->channel->record = (uint8_t)number;
        if (apdu->p2 & SEEK_TYPE_2)
            put_byte(call->out, call->channel->record);
        return SW_OK;
    }
    return SW_FILE_NOT_FOUND;
}

static sw_t increase(struct vusim_call *call, const apdu_t *apdu)
{
    if (has_parameters(apdu))
        return SW_WRONG_P1_P2;
    return apdu->data.len == INCREASE_LEN ? uicc_increase(call, apdu)
                                          : SW_WRONG_LENGTH | INCREASE_LEN;
}

/* The UICC's reference for the code that P2 names, or 0. Vendors verify their ADM levels by
 * number; a level that the card has no key for is ADM1's. */
static uint8_t reference_of(const struct fs *fs, const apdu_t *apdu)
{
    const bool switches = apdu->ins == INS_DISABLE_PIN || apdu->ins == INS_ENABLE_PIN;
    if (apdu->p2 == (apdu->ins == INS_UNBLOCK_PIN ? 0 : KEY_PIN1))
        return KEY_PIN1;
    if (apdu->p2 == CHV2 && !switches)
        return KEY_PIN2;
    if (apdu->p2 < FIRST_ADM || apdu->p2 > LAST_ADM || switches || apdu->ins == INS_UNBLOCK_PIN)
        return 0;
    return apdu->p2 > KEY_ADM1 && pin_state(fs, apdu->p2) != PIN_ABSENT ? apdu->p2 : KEY_ADM1;
}

static sw_t chv(struct vusim_call *call, const apdu_t *apdu)
{
    apdu_t as_pin = *apdu;
    as_pin.p2 = reference_of(call_fs(call), apdu);
    if (apdu->p1 != 0 || as_pin.p2 == 0)
        return SW_WRONG_P1_P2;
    key_set *verified = &call->card->session.verified;
    const key_set before = *verified;
    const bool has_two = apdu->ins == INS_CHANGE_PIN || apdu->ins == INS_UNBLOCK_PIN;
    const sw_t sw = (apdu->ins == INS_VERIFY_PIN   ? uicc_verify_pin
                     : apdu->ins == INS_CHANGE_PIN ? uicc_change_pin
                     : has_two                     ? uicc_unblock_pin
                                                   : uicc_switch_pin)(call, &as_pin);
    if (sw > SW_TRIES_LEFT && sw1(sw) == sw1(SW_TRIES_LEFT)) /* rights last until it blocks (7.3) */
        *verified = before;
    if (sw == SW_DATA_INVALIDATED)
        return SW_GSM_CHV_STATUS;
    return sw == SW_WRONG_LENGTH ? sw | (has_two ? 2 * PIN_LEN : PIN_LEN) : sw;
}

static sw_t switch_file(struct vusim_call *call, const apdu_t *apdu)
{
    if (has_parameters(apdu))
        return SW_WRONG_P1_P2;
    const struct file *file = fs_file(call_fs(call), call->channel->ef);
    if (file && apdu->ins == INS_ACTIVATE_FILE && file_is_active(file))
        return vusim_refuse(call, SW_DATA_INVALIDATED, "the file is not invalidated");
    return uicc_switch_file(call, apdu);
}

/* 9.2.16. SRES and Kc come from the USIM's algorithm, by c2 and c3 of TS 33.102 6.8.1.2. */
static sw_t run_algorithm(struct vusim_call *call, const apdu_t *apdu)
{
    if (has_parameters(apdu))
        return SW_WRONG_P1_P2;
    if (apdu->data.len != RAND_LEN)
        return SW_WRONG_LENGTH | RAND_LEN;
    const struct file *gsm = catalog_directory(call_fs(call), DIR_GSM);
    if (!gsm || !fs_is_within(call_fs(call), call->channel->df, gsm->id))
        return vusim_refuse(call, SW_WRONG_STRUCTURE, "select DF.GSM (7F20) first");
    return usim_answer_gsm(call, apdu->data);
}

static sw_t sleep_on(struct vusim_call *call, const apdu_t *apdu)
{
    (void)call;
    return has_parameters(apdu) ? SW_WRONG_P1_P2 : SW_OK;
}

// clang-format off
static const struct command commands[] = {
    {CLA_GSM, INS_SELECT,           CASE_4,          NEEDS_NOTHING, select_file},
    {CLA_GSM, INS_STATUS,           CASE_2,          NEEDS_NOTHING, status},
    {CLA_GSM, INS_GET_RESPONSE,     CASE_2,          NEEDS_NOTHING, status}, /* as the first command (9.2.18) */
    {CLA_GSM, INS_READ_BINARY,      CASE_2,          NEEDS_NOTHING, binary},
    {CLA_GSM, INS_UPDATE_BINARY,    CASE_3,          NEEDS_NOTHING, binary},
    {CLA_GSM, INS_READ_RECORD,      CASE_2,          NEEDS_NOTHING, record},
    {CLA_GSM, INS_UPDATE_RECORD,    CASE_3,          NEEDS_NOTHING, record},
    {CLA_GSM, INS_SEARCH_RECORD,    CASE_3 | CASE_4, NEEDS_NOTHING, seek},
    {CLA_GSM, INS_INCREASE,         CASE_4,          NEEDS_NOTHING, increase},
    {CLA_GSM, INS_VERIFY_PIN,       CASE_3,          NEEDS_NOTHING, chv},
    {CLA_GSM, INS_CHANGE_PIN,       CASE_3,          NEEDS_NOTHING, chv},
    {CLA_GSM, INS_DISABLE_PIN,      CASE_3,          NEEDS_NOTHING, chv},
    {CLA_GSM, INS_ENABLE_PIN,       CASE_3,          NEEDS_NOTHING, chv},
    {CLA_GSM, INS_UNBLOCK_PIN,      CASE_3,          NEEDS_NOTHING, chv},
    {CLA_GSM, INS_DEACTIVATE_FILE,  CASE_1,          NEEDS_NOTHING, switch_file},
    {CLA_GSM, INS_ACTIVATE_FILE,    CASE_1,          NEEDS_NOTHING, switch_file},
    {CLA_GSM, INS_AUTHENTICATE,     CASE_4,          NEEDS_PIN1,    run_algorithm},
    {CLA_GSM, INS_SLEEP,            CASE_1,          NEEDS_NOTHING, sleep_on},
    {CLA_GSM, INS_TERMINAL_PROFILE, CASE_3,          NEEDS_NOTHING, toolkit_terminal_profile},
    {CLA_GSM, INS_ENVELOPE,         CASE_3 | CASE_4, NEEDS_NOTHING, toolkit_envelope},
    {CLA_GSM, INS_FETCH,            CASE_2,          NEEDS_NOTHING, toolkit_fetch},
    {CLA_GSM, INS_TERMINAL_RESPONSE, CASE_3,         NEEDS_NOTHING, toolkit_terminal_response},
};
// clang-format on

static sw_t process(struct vusim_call *call, const apdu_t *apdu)
{
    return call_dispatch(call, commands, COUNT_OF(commands), apdu);
}

const struct vusim_applet gsm_applet = {
    .abi = VUSIM_APPLET_ABI,
    .name = "GSM SIM",
    .process = process,
};
