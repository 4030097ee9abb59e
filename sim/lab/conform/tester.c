#include "sim/lab/conform/tester.h"

#include "apdu/tlv.h"
#include "applet/ota/formats.h"
#include "applet/ota/packet.h"
#include "applet/ota/sms.h"
#include "base/secret.h"
#include "sim/transport/uicc.h"

static size_t copy_start(const struct fs *card, uint16_t fid, uint8_t to[TESTER_FILE_MAX])
{
    const struct file *file = catalog_file(card, DIR_5GS, fid);
    const bytes_t start =
        bytes_slice(file_active_content(file), 0,
                    file && file->record_len > 0 ? min_size(file->record_len, TESTER_FILE_MAX)
                                                 : TESTER_FILE_MAX);
    bytes_copy(to, start);
    return start.len;
}

void tester_learn(struct tester *tester, const struct fs *card)
{
    pin_read(card, KEY_ADM1, &tester->adm);
    pin_read(card, KEY_PIN1, &tester->pin);
    tester->location_len = copy_start(card, FID_5GS3GPPLOCI, tester->location);
    tester->context_len = copy_start(card, FID_5GS3GPPNSC, tester->context);
    struct ota_targets targets;
    ota_targets_read(card, &targets);
    for (unsigned v = 0; targets.count > 0 && !tester->has_ota && v <= OTA_VERSION_MAX; v++)
        tester->has_ota = ota_keys_read(card, (uint8_t)v, &tester->ota_keys);
    tester->tar = tester->has_ota ? targets.all[0].tar : 0;
}

static bool verify(struct link *card, uint8_t reference, const struct pin *code,
                   struct vusim_error *err)
{
    uint8_t command[APDU_HEADER_LEN + 1 + PIN_LEN] = {CLA_ISO, INS_VERIFY_PIN, 0, reference,
                                                      PIN_LEN};
    uint8_t buffer[APDU_DATA_MAX];
    struct writer ignored = WRITER_ON(buffer);
    sw_t sw = 0;
    memcpy(command + APDU_HEADER_LEN + 1, code->code.value, PIN_LEN);
    const bool ok = link_command(card, BYTES_OF(command), &ignored, &sw, err);
    WIPE(command);
    return ok;
}

static bool update(struct link *card, bool in_5gs, uint16_t fid, bytes_t content,
                   struct vusim_error *err)
{
    const uint16_t path[] = {FID_CURRENT_ADF, in_5gs ? FID_DF_5GS : fid, fid};
    sw_t sw = SW_OK;
    return (content.len == 0 ||
            (fid == FID_5GS3GPPNSC ? uicc_update_first_record : uicc_update_file)(
                card, path, 2 + in_5gs, content, &sw, err)) &&
           (sw == SW_OK || check_failed(err, "the card answers the change of SUPI with %04X", sw));
}

bool tester_set_supi(const struct tester *tester, struct link *card, const struct action *action,
                     struct vusim_error *err)
{
    uint8_t buffer[SUPI_FILE_MAX];
    struct writer content = WRITER_ON(buffer);
    const struct catalog_entry *file = action_put_supi(action, &content);
    sw_t sw = 0;
    return link_reset(card, NULL, err) && uicc_select_usim(card, &sw, err) &&
           verify(card, KEY_ADM1, &tester->adm, err) &&
           (tester->location_len == 0 || verify(card, KEY_PIN1, &tester->pin, err)) &&
           update(card, file->parent == DIR_5GS, file->fid, writer_bytes(&content), err) &&
           update(card, true, FID_5GS3GPPLOCI, bytes_at(tester->location, tester->location_len),
                  err) &&
           update(card, true, FID_5GS3GPPNSC, bytes_at(tester->context, tester->context_len), err);
}

static void put_command(struct writer *script, uint32_t header, bytes_t data)
{
    const size_t opened = tlv_open(script, TAG_SCRIPT_COMMAND);
    link_put_command(&(struct link){.t1 = true}, script, header, data, LE_NONE);
    tlv_close(script, opened);
}

/* It asks for no proof of receipt, which would have no way back (TS 31.111 7.1.1.1a). */
bool tester_put_update(struct tester *tester, const struct action *action, struct writer *messages,
                       struct vusim_error *err)
{
    if (!tester->has_ota)
        return check_failed(err, "the card has no OTA keys and target");
    uint8_t path[4], buffers[2][2 * OTA_DATA_MAX];
    struct writer script = WRITER_ON(buffers[0]), packet = WRITER_ON(buffers[1]);
    store_number(path, sizeof path, (uint32_t)FID_DF_5GS << 16 | action->file->fid);
    const size_t opened = tlv_open(&script, TAG_SCRIPT);
    put_command(&script, command_header(CLA_ISO, INS_SELECT, 0x09, 0x0C), BYTES_OF(path));
    put_command(&script, command_header(CLA_ISO, INS_UPDATE_BINARY, 0, 0),
                bytes_at(action->data, action->data_len));
    tlv_close(&script, opened);

    struct ota_keys *keys = &tester->ota_keys;
    const struct ota_header header = {CHECK_CRYPTOGRAPHIC | SPI1_CIPHERED | SPI1_COUNTER_NEXT,
                                      .kic = ota_identifier(keys, &keys->kic),
                                      .kid = ota_identifier(keys, &keys->kid), .tar = tester->tar,
                                      .counter = ++keys->counter};
    if (!ota_seal_command(&packet, &header, keys, writer_bytes(&script)))
        return out_of_memory(err);
    const struct sms whole = sms_of_command(writer_bytes(&packet), header.counter);
    for (size_t number = 1; number <= sms_part_count(packet.len); number++)
        sms_put_part(messages, &whole, number);
    return true;
}
