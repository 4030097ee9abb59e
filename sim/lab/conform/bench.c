#include "sim/lab/conform/bench.h"

#include <stdio.h>

#include "applet/usim/credentials.h"
#include "applet/usim/sqn.h"
#include "base/secret.h"
#include "fs/pin.h"
#include "sim/cards/profile/profile.h"
#include "sim/transport/reader/pcsc.h"
#include "sim/transport/uicc.h"

struct run {
    struct evidence *evidence;
    struct capture *capture;
    struct link *link;
    struct terminal *terminal;
    struct network network;
    struct pin adm; /* the tester's, for changes to the card */
};

static bool record(struct run *run, enum nas_direction direction, bytes_t message,
                   struct vusim_error *err)
{
    capture_nas(run->capture, direction, message);
    return evidence_add_message(run->evidence, message, err);
}

static bool verify_adm(struct run *run, sw_t *sw, struct vusim_error *err)
{
    uint8_t command[APDU_HEADER_LEN + 1 + PIN_LEN] = {CLA_ISO, INS_VERIFY_PIN, 0, KEY_ADM1,
                                                      PIN_LEN};
    uint8_t buffer[APDU_DATA_MAX];
    struct writer ignored = WRITER_ON(buffer);
    memcpy(command + APDU_HEADER_LEN + 1, run->adm.code.value, PIN_LEN);
    const bool ok = link_command(run->link, BYTES_OF(command), &ignored, sw, err);
    WIPE(command);
    return ok;
}

/* As a tester would: with the card in a programmer, by APDUs. */
static bool set_imsi(struct run *run, const char *imsi, struct vusim_error *err)
{
    static const uint16_t path[] = {FID_CURRENT_ADF, FID_IMSI};
    uint8_t buffer[16];
    struct writer content = WRITER_ON(buffer);
    sw_t sw = 0;
    ef_imsi_put(&content, imsi);
    return link_reset(run->link, NULL, err) && uicc_select_usim(run->link, &sw, err) &&
           verify_adm(run, &sw, err) &&
           uicc_update_file(run->link, path, COUNT_OF(path), writer_bytes(&content), &sw, err) &&
           (sw == SW_OK || check_failed(err, "the card answers the new IMSI with %04X", sw));
}

static bool send_downlink(struct run *run, const struct downlink *message, struct writer *uplink,
                          struct vusim_error *err)
{
    uint8_t buffer[256];
    struct writer downlink = WRITER_ON(buffer);
    return network_send(&run->network, message, &downlink, err) &&
           record(run, NAS_DOWNLINK, writer_bytes(&downlink), err) &&
           terminal_receive(run->terminal, writer_bytes(&downlink), uplink, err);
}

static bool perform(struct run *run, const struct action *action, struct writer *uplink,
                    struct vusim_error *err)
{
    switch (action->kind) {
    case ACTION_CELL:
        run->network.cell = action->cell;
        return terminal_camp(run->terminal, &action->cell, uplink, err);
    case ACTION_NO_CELL:
        return terminal_camp(run->terminal, NULL, uplink, err);
    case ACTION_POWER_ON:
        return terminal_switch_on(run->terminal, uplink, err);
    case ACTION_POWER_OFF:
        return terminal_switch_off(run->terminal, err);
    case ACTION_WAIT:
        terminal_wait(run->terminal, action->seconds * 1000);
        capture_advance(run->capture, action->seconds * 1000);
        return true;
    case ACTION_SET_IMSI:
        return set_imsi(run, action->imsi, err);
    case ACTION_SEND:
        return send_downlink(run, &action->message, uplink, err);
    default:
        return run->network.heard == action->message.type ||
               check_failed(err, "the terminal sent no %s", nas_name(action->message.type));
    }
}

/* Hands on the terminal's message, and any repeat of it. */
static bool deliver(struct run *run, struct writer *uplink, struct vusim_error *err)
{
    if (!record(run, NAS_UPLINK, writer_bytes(uplink), err))
        return false;
    network_receive(&run->network, writer_bytes(uplink));
    uplink->len = 0;
    if (run->network.heard == NAS_REGISTRATION_REQUEST &&
        !terminal_repeat_request(run->terminal, uplink, err))
        return false;
    return uplink->len == 0 || record(run, NAS_UPLINK, writer_bytes(uplink), err);
}

static bool play(struct run *run, const struct test_case *test, note_sink *notes,
                 struct vusim_error *err)
{
    for (size_t i = 0; i < test->action_count; i++) {
        uint8_t buffer[2 * SUCI_CODED_MAX];
        struct writer uplink = WRITER_ON(buffer);
        struct vusim_error why;
        if (!perform(run, &test->actions[i], &uplink, &why)) {
            if (why.status != VUSIM_FAILED) {
                *err = why;
                return false;
            }
            note(notes, "%s stops at step %s: %s", test->id, action_letter(test, i), why.message);
            return true;
        }
        if (uplink.len == 0)
            continue;
        if (!deliver(run, &uplink, err))
            return false;
    }
    return true;
}

static bool play_on(struct link *link, struct run *run, const struct bench *bench,
                    const struct test_case *test, struct vusim_error *err)
{
    char mark[128];
    snprintf(mark, sizeof mark, CASE_MARK "%s", test->id);
    capture_comment(run->capture, mark);
    evidence_observe(run->evidence, link);
    link->capture = run->capture;
    run->link = link;
    run->terminal = terminal_new(link, &bench->terminal);
    const bool ok = run->terminal ? play(run, test, bench->card.notes, err) : out_of_memory(err);
    terminal_free(run->terminal);
    return ok;
}

static bool play_in_reader(struct link *card, struct run *run, const struct bench *bench,
                           const struct test_case *test, struct vusim_error *err)
{
    if (!private_pcscd_insert(bench->pcscd, 0, card, err))
        return false;
    struct link *link = pcsc_open(NULL, err);
    const bool ok = link && play_on(link, run, bench, test, err);
    link_close(link);
    struct vusim_error later;
    return private_pcscd_remove(bench->pcscd, 0, ok ? err : &later) && ok;
}

/* The home network and the tester know the card's secrets from its profile, as in a laboratory. */
static struct link *start_card(struct run *run, const struct bench *bench,
                               const struct test_case *test, struct vusim_error *err)
{
    struct card_data data = {0};
    if (!profile_load_preset(test->card, &data.fs, err) ||
        (bench->settings && !profile_apply(bench->settings, &data.fs, err))) {
        card_data_free(&data);
        return NULL;
    }
    struct sqn_state sqn;
    if (sqn_read(&data.fs, &sqn))
        run->network.sqn = sqn.highest;
    credentials_read(&data.fs, &run->network.subscriber);
    pin_read(&data.fs, KEY_ADM1, &run->adm);

    /* The capture is taken at the terminal's end. */
    struct card_options options = bench->card;
    options.capture = NULL;
    return local_card_start(&data, &options, err);
}

bool bench_run(const struct bench *bench, struct result *result, struct vusim_error *err)
{
    const struct test_case *test = result->test;
    struct run run = {
        .evidence = &result->evidence, .capture = bench->card.capture, .network.home = test->home};
    struct link *card = start_card(&run, bench, test, err);
    const bool ok = card && (bench->pcscd ? play_in_reader : play_on)(card, &run, bench, test, err);
    link_close(card);
    WIPE(run);
    return ok;
}
