#include "sim/diagnose/suci/handset.h"

#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/pin.h"
#include "sim/cards/source.h"
#include "sim/codec/suci/forms.h"
#include "sim/support/entropy.h"
#include "sim/transport/uicc.h"

static struct suci_files files_of(const struct fs *fs)
{
    const struct file *adf = catalog_directory(fs, DIR_USIM);
    return adf ? suci_files_of(fs, adf->id) : (struct suci_files){0};
}

bool handset_unlock(struct fs *fs, struct vusim_error *err)
{
    static const uint8_t references[] = {KEY_PIN1, KEY_UNIVERSAL_PIN};
    sw_t sw = SW_OK;
    for (size_t i = 0; i < COUNT_OF(references) && sw == SW_OK; i++) {
        struct pin pin;
        if (pin_read(fs, references[i], &pin) && pin.enabled) {
            pin.enabled = false;
            sw = pin_write(fs, references[i], &pin);
        }
        WIPE(pin);
    }
    fs_commit(fs);
    return sw == SW_OK || out_of_memory(err);
}

bool handset_set_imsi(struct fs *fs, const char *imsi, struct vusim_error *err)
{
    const struct file *adf = catalog_directory(fs, DIR_USIM);
    const struct file *file = adf ? fs_child(fs, adf->id, FID_IMSI) : NULL;
    if (!file || !file_is_active(file) ||
        ef_ust_has(file_active_content(fs_child(fs, adf->id, FID_UST)), SERVICE_SUPI_NAI))
        return bad_input(err, "a range of IMSIs needs a card whose SUPI is an IMSI");
    uint8_t buffer[16];
    struct writer content = WRITER_ON(buffer);
    ef_imsi_put(&content, imsi);
    return fs_set_content(fs, file->id, writer_bytes(&content)) == SW_OK || out_of_memory(err);
}

static bool blame_card(const struct handset *handset, struct vusim_error *err)
{
    char label[CARD_LABEL_MAX];
    error_prefix(err, "%s: ", card_label(handset->fs, label));
    return false;
}

static bool refused(const struct handset *handset, const char *command, sw_t sw,
                    struct vusim_error *err)
{
    const char *reason = link_reason(handset->link);
    return check_failed(err, "the card answers %s with %04X: %s", command, sw,
                        reason ? reason : sw_meaning(sw));
}

/* The AID is at hand, so EF.DIR need not be read for each card of a fleet. */
static bool select_usim(struct handset *handset, struct vusim_error *err)
{
    const bytes_t aid = catalog_directory(handset->fs, DIR_USIM)->aid;
    uint8_t buffer[5 + AID_MAX], unused[APDU_DATA_MAX];
    struct writer command = WRITER_ON(buffer), response = WRITER_ON(unused);
    put_number(&command, 4, 0x00A4040C);
    put_byte(&command, (uint8_t)aid.len);
    put_bytes(&command, aid);
    sw_t sw = 0;
    return link_command(handset->link, writer_bytes(&command), &response, &sw, err) &&
           (sw == SW_OK || refused(handset, "SELECT of the USIM", sw, err));
}

bool handset_start(struct handset *handset, struct fs *fs, const struct card_options *options,
                   struct vusim_error *err)
{
    handset->options = options;
    handset->link = NULL;
    handset->fs = fs;
    if (!handset_unlock(fs, err))
        return false;
    if (!catalog_directory(fs, DIR_USIM))
        return check_failed(err, "the card has no USIM") || blame_card(handset, err);
    const struct suci_files files = files_of(fs);
    if (!ef_ust_has(files.ust, SERVICE_IDENTIFIER_PRIVACY) ||
        !ef_ust_has(files.ust, SERVICE_SUCI_BY_USIM)) {
        const char *problem = suci_plan(&files, &handset->plan);
        return !problem || check_failed(err, "the ME can calculate no SUCI: %s", problem) ||
               blame_card(handset, err);
    }
    struct card_data data = {*fs, NULL};
    *fs = (struct fs){0};
    handset->link = local_card_start(&data, options, err);
    if (!handset->link)
        return false;
    handset->fs = local_card_fs(handset->link);
    return select_usim(handset, err) || blame_card(handset, err);
}

void handset_stop(struct handset *handset)
{
    link_close(handset->link);
}

static bool ask_usim(struct handset *handset, struct suci *suci, struct vusim_error *err)
{
    uint8_t buffer[SUCI_CODED_MAX + 8];
    struct writer response = WRITER_ON(buffer);
    sw_t sw = 0;
    if (!uicc_get_identity(handset->link, IDENTITY_SUCI, &response, &sw, err))
        return false;
    if (sw != SW_OK)
        return refused(handset, "GET IDENTITY", sw, err);
    return suci_parse_wrapped(writer_bytes(&response), suci, err) ||
           check_failed(err, "the answer to GET IDENTITY is no SUCI: %s", err->message);
}

static bool calculate(const struct handset *handset, struct suci *suci, struct vusim_error *err)
{
    const struct scheme_choice *choice = &handset->plan.choice;
    struct curves *curves = host_curves(handset->options->crypto);
    if (!curves)
        return out_of_memory(err);
    const enum ecies_status status =
        suci_conceal(&handset->plan, curves, handset->options->test_ephemeral_key, suci);
    if (status == ECIES_FAILED)
        return environment_failed(err, "%s", ecies_status_text(status));
    return status == ECIES_OK ||
           check_failed(err, "the ME can calculate no SUCI with key %u (%s): %s", choice->key.id,
                        scheme_name((uint8_t)choice->scheme), ecies_status_text(status));
}

bool handset_suci(struct handset *handset, struct suci *suci, struct vusim_error *err)
{
    return (handset->link ? ask_usim(handset, suci, err) : calculate(handset, suci, err)) ||
           blame_card(handset, err);
}

bool handset_supi(const struct handset *handset, struct supi *supi)
{
    const struct suci_files files = files_of(handset->fs);
    return supi_read(&files, supi) == NULL;
}

const char *handset_why_null(const struct handset *handset)
{
    static const char *const reasons[] = {
        [CHOICE_LISTED] = "it is the first supported scheme in the card's list",
        [CHOICE_NO_SCHEME] = "the card lists no supported scheme",
        [CHOICE_NO_KEY] = "the card has no key for its first supported scheme",
        [CHOICE_INDEX_PAST_LIST] = "the first supported scheme's key index is past the key list",
    };
    const struct suci_files files = files_of(handset->fs);
    struct suci_plan plan;
    if (!ef_ust_has(files.ust, SERVICE_IDENTIFIER_PRIVACY))
        return "service 124 is off";
    if (suci_plan(&files, &plan) || plan.choice.scheme != SCHEME_NULL)
        return "the card's applet chose it";
    return plan.supi.type >= SUPI_GLI ? "a GLI or a GCI is never concealed"
                                      : reasons[plan.choice.reason];
}
