/* What an applet may ask of the card during a call. */
#include "applet/runtime/registry.h"
#include "base/hot_path.h"
#include "fs/catalog.h"
#include "fs/environment.h"
#include "fs/path.h"

enum {
    CALL_DEPTH_MAX = 8
};

struct vusim_call call_into(const struct vusim_call *call, uint8_t applet)
{
    return (struct vusim_call){call->card, call->channel, call->out, applet,
                               (uint8_t)(call->depth + 1)};
}

static const char *why_locked(const struct fs *fs, uint8_t key)
{
    if (key != KEY_PIN1)
        return "the PIN that the application's FCP lists, or its replacement, is not verified";
    return pin_state(fs, key) == PIN_REPLACED
               ? "the universal PIN replaces PIN1, and is not verified"
               : "PIN1 is enabled and not verified";
}

/* No command changes which PIN an ADF lists, and searching its FCP would add an eighth to
 * AUTHENTICATE. */
static uint8_t application_pin(struct vusim_call *call)
{
    if (call->channel->pin == 0)
        call->channel->pin = environment_pin(call_fs(call), call->channel->adf);
    return call->channel->pin;
}

static sw_t check_needs(struct vusim_call *call, unsigned needs)
{
    const struct fs *fs = call_fs(call);
    if (needs & NEEDS_OWN_DF && !fs_is_within(fs, call->channel->df, call->channel->adf))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "the current DF is outside the application; select 7FFF first");
    if (needs & NEEDS_OWN_DF && !fs_is_usable(fs, fs_file(fs, call->channel->adf)))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED, "the application is deactivated");
    if (!(needs & NEEDS_PIN1))
        return SW_OK;
    const uint8_t key = needs & NEEDS_OWN_DF ? application_pin(call) : KEY_PIN1;
    return vusim_verified(call, key)
               ? SW_OK
               : vusim_refuse(call, SW_SECURITY_NOT_SATISFIED, why_locked(fs, key));
}

HOT_PATH sw_t call_dispatch(struct vusim_call *call, const struct command *table, size_t count,
                            const apdu_t *apdu)
{
    const struct command *command = NULL;
    sw_t sw = dispatch_find(table, count, apdu, &command);
    if (sw == SW_CLA_NOT_SUPPORTED)
        return vusim_refuse(call, sw,
                            command->cla == CLA_ISO ? "this instruction has class 00"
                                                    : "this instruction has class 80");
    if (sw == SW_WRONG_LENGTH)
        return vusim_refuse(call, sw,
                            apdu->data.len > 0 ? "this command takes no data"
                                               : "the command's data is missing");
    if (sw == SW_OK && command->needs != NEEDS_NOTHING)
        sw = check_needs(call, command->needs);
    return sw == SW_OK ? command->handle(call, apdu) : sw;
}

sw_t call_checkpoint(struct vusim_call *call)
{
    struct card *card = call->card;
    if (card->fs.changed && card->host->store && !card->host->store(card->host->context, &card->fs))
        return vusim_refuse(call, SW_MEMORY_PROBLEM, "the card store could not be written");
    fs_commit(&card->fs);
    return SW_OK;
}

sw_t call_check_sharing(struct vusim_call *call, const struct file *file)
{
    const struct session *session = &call->card->session;
    for (size_t i = 0; file->exclusive && i < session->channel_count; i++) {
        const struct channel *other = &session->channels[i];
        if (other != call->channel && other->open &&
            (other->ef == file->id || other->df == file->id || other->adf == file->id))
            return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                                "the file is not shareable, and another channel has selected it");
    }
    return SW_OK;
}

sw_t call_check_rule(struct vusim_call *call, const struct file *file, enum access_mode mode,
                     uint8_t ins)
{
    static const struct {
        uint8_t key;
        const char *reason;
    } remedies[] = {
        {KEY_PIN1, "the file's access rule asks for PIN1: VERIFY with P2 = 01"},
        {KEY_UNIVERSAL_PIN,
         "the file's access rule asks for the universal PIN: VERIFY with P2 = 11"},
        {KEY_PIN2, "the file's access rule asks for PIN2: VERIFY with P2 = 81"},
        {KEY_ADM1, "the file's access rule asks for ADM1: VERIFY with P2 = 0A"},
    };
    const struct fs *fs = call_fs(call);
    const key_set verified = call->card->session.verified;
    const file_id adf = call->channel->adf;
    if (file->exclusive && call_check_sharing(call, file) != SW_OK)
        return SW_CONDITIONS_NOT_SATISFIED;
    if (access_allowed_in(fs, adf, file, mode, ins, verified))
        return SW_OK;
    for (size_t i = 0; i < COUNT_OF(remedies); i++)
        if (access_allowed_in(fs, adf, file, mode, ins, verified | pin_bit(remedies[i].key)))
            return vusim_refuse(call, SW_SECURITY_NOT_SATISFIED, remedies[i].reason);
    return vusim_refuse(call, SW_SECURITY_NOT_SATISFIED,
                        access_allowed_in(fs, adf, file, mode, ins, UINT32_MAX)
                            ? "the file's access rule asks for keys that are not verified"
                            : "the file's access rule never allows this");
}

/* TS 102 221 11.1.14.1 */
static bool stays_usable(const struct fs *fs, const struct file *file, enum access_mode mode)
{
    return file->usable_when_deactivated && file->type != FILE_DF && !file_is_terminated(file) &&
           (mode == MODE_READ || mode == MODE_UPDATE) &&
           fs_is_usable(fs, fs_file(fs, file->parent));
}

sw_t call_check_access(struct vusim_call *call, const struct file *file, enum access_mode mode,
                       uint8_t ins)
{
    if (!fs_is_usable(call_fs(call), file) && !stays_usable(call_fs(call), file, mode))
        return vusim_refuse(call, SW_DATA_INVALIDATED,
                            "the file, or a DF above it, is deactivated");
    return call_check_rule(call, file, mode, ins);
}

void vusim_reply(struct vusim_call *call, const uint8_t *data, size_t len)
{
    put_bytes(call->out, bytes_at(data, len));
}

sw_t vusim_refuse(struct vusim_call *call, sw_t sw, const char *reason)
{
    call->card->reason = reason;
    return sw;
}

bool vusim_verified(const struct vusim_call *call, uint8_t key_reference)
{
    return pin_satisfied(call_fs(call), key_reference, call->card->session.verified);
}

bool vusim_random(struct vusim_call *call, uint8_t *out, size_t len)
{
    return call->card->host->random(call->card->host->context, out, len);
}

sw_t vusim_read_file(struct vusim_call *call, const char *path, bytes_t *contents)
{
    *contents = NO_BYTES;
    const struct file *file = path_find(call_fs(call), path);
    if (!file || file->type == FILE_DF)
        return SW_FILE_NOT_FOUND;
    const sw_t sw = call_check_access(call, file, MODE_READ,
                                      file_has_records(file) ? INS_READ_RECORD : INS_READ_BINARY);
    if (sw == SW_OK)
        *contents = file->content;
    return sw;
}

sw_t vusim_share(struct vusim_call *call, bytes_t server_aid, uint8_t parameter, void *argument)
{
    if (call->depth >= CALL_DEPTH_MAX)
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, "applets call each other too deeply");
    for (size_t i = APPLET_USIM; i < registry_count(call->card); i++) {
        const struct vusim_applet *server = registry_applet(call->card, i);
        if (server->share && bytes_start_with(server->aid, server_aid)) {
            struct vusim_call inner = call_into(call, (uint8_t)i);
            return server->share(&inner, registry_applet(call->card, call->applet)->aid, parameter,
                                 argument);
        }
    }
    return SW_FILE_NOT_FOUND;
}

enum vusim_suci_result vusim_register_suci_calculator(struct vusim_call *call,
                                                      vusim_suci_calculator *calculator)
{
    struct session *session = &call->card->session;
    if (!calculator)
        return VUSIM_SUCI_WRONG_INTERFACE;
    if (!catalog_directory(call_fs(call), DIR_USIM))
        return VUSIM_SUCI_NO_USIM;
    if (session->calculator)
        return VUSIM_SUCI_ALREADY_REGISTERED;
    session->calculator = calculator;
    session->calculator_owner = call->applet;
    return VUSIM_SUCI_OK;
}

enum vusim_suci_result vusim_deregister_suci_calculator(struct vusim_call *call)
{
    struct session *session = &call->card->session;
    if (!session->calculator)
        return VUSIM_SUCI_NOT_REGISTERED;
    if (session->calculator_owner != call->applet)
        return VUSIM_SUCI_WRONG_OWNERSHIP;
    session->calculator = NULL;
    return VUSIM_SUCI_OK;
}
