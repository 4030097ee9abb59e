#include "sim/lab/terminal/download.h"

#include "base/secret.h"
#include "sim/codec/nas/parameters_update.h"
#include "sim/lab/terminal/memory.h"
#include "sim/transport/ota.h"

static bool has_toolkit(const struct terminal *terminal)
{
    return !terminal->is_guest && access_takes_downloads(&terminal->usim);
}

static bool send_profile(struct terminal *terminal, struct vusim_error *err)
{
    /* TS 102 223 5.2: profile download, SMS-PP download; command result; REFRESH. */
    static const uint8_t profile[] = {0x13, 0x01, 0x80};
    sw_t sw = 0;
    return !has_toolkit(terminal) ||
           toolkit_send_profile(terminal->usim.link, CLA_UICC, BYTES_OF(profile), &sw, err);
}

/* The subscriber may be another now, so the terminal is no longer registered. */
static bool start_again(struct terminal *terminal, bool resets, struct vusim_error *err)
{
    WIPE(terminal->now);
    terminal->now.usim_valid =
        resets ? memory_load(terminal, err) && send_profile(terminal, err)
               : access_read_all(&terminal->usim, err) && memory_take_up(terminal, err);
    return terminal->now.usim_valid;
}

static bool read_listed(struct terminal *terminal, bytes_t files, struct vusim_error *err)
{
    for (bytes_t path; proactive_next_file(&files, &path);)
        if (!access_read_again(&terminal->usim, path, err))
            return false;
    return true;
}

static bool perform(void *context, const struct proactive *command, uint8_t *result,
                    struct writer *more, struct vusim_error *err)
{
    (void)more;
    struct terminal *terminal = context;
    const uint8_t mode = command->details.qualifier;
    if (command->details.type != CAT_REFRESH || mode > CAT_REFRESH_SESSION_RESET)
        return true;
    *result = CAT_DONE;
    if (mode >= CAT_REFRESH_UICC_RESET)
        return start_again(terminal, mode == CAT_REFRESH_UICC_RESET, err);
    if (is_faulty(terminal, FAULT_IGNORES_REFRESH))
        return true;
    return mode == CAT_REFRESH_FILES ? read_listed(terminal, proactive_files(command), err)
                                     : access_read_all(&terminal->usim, err);
}

bool download_serve(struct terminal *terminal, struct vusim_error *err)
{
    return !has_toolkit(terminal) ||
           toolkit_serve(terminal->usim.link, CLA_UICC, perform, terminal, err);
}

bool download_start(struct terminal *terminal, struct vusim_error *err)
{
    return send_profile(terminal, err) && download_serve(terminal, err);
}

/* TS 33.501 6.15.2. K_AUSF is that of an authentication since the switching on, or all zero. */
bool download_take_update(struct terminal *terminal, bytes_t container, struct vusim_error *err)
{
    struct terminal_security *security = &terminal->now.security;
    struct parameters_update update;
    if (!has_toolkit(terminal) || bytes_all(BYTES_OF(security->k_ausf), 0) ||
        !parameters_update_open(container, security->k_ausf, &update) ||
        update.counter <= security->update_counter)
        return true;
    security->update_counter = update.counter;
    for (bytes_t tpdu; sms_take(&update.messages, &tpdu);) {
        sw_t sw = 0;
        if (!ota_send_message(terminal->usim.link, CLA_UICC, tpdu, NULL, &sw, err))
            return false;
    }
    return true;
}
