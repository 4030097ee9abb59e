#include "sim/cards/batch.h"

#include <inttypes.h>
#include <stdlib.h>

#include "applet/ota/settings.h"
#include "applet/usim/credentials.h"
#include "base/secret.h"
#include "sim/cards/import/field_settings.h"
#include "sim/cards/profile/layer.h"
#include "sim/cards/profile/profile.h"
#include "sim/cards/source.h"
#include "sim/cards/subscription.h"
#include "sim/support/entropy.h"

enum {
    MCC_DIGITS = 3,
    ISSUER_DIGITS = 7,       /* of an ICCID, at most (ITU-T E.118) */
    ORDINARY_CLASSES = 0x3FF /* 0 to 9, in EF.ACC */
};

/* Digits that count up below a prefix that must stay as it is. */
struct series {
    uint64_t first;
    int digits; /* 0 if the card has none */
};

struct batch {
    struct card_stream stream;
    const struct card_request *request;
    struct fs model;
    struct series imsi, iccid; /* the ICCID without its check digit */
    uint16_t acc;
    bool class_follows_imsi;
    uint64_t made;
    uint8_t pool[4096]; /* random bytes, wiped as they are taken */
    size_t pool_len;
};

/* One card in the making. */
struct draft {
    struct batch *batch;
    struct node *profile;
    struct vusim_error *err;
};

static bool take_random(const struct draft *d, uint8_t *out, size_t len)
{
    struct batch *batch = d->batch;
    if (batch->pool_len < len) {
        if (!host_random(batch->pool, sizeof batch->pool))
            return environment_failed(d->err, "the system gives no random numbers");
        batch->pool_len = sizeof batch->pool;
    }
    batch->pool_len -= len;
    memcpy(out, batch->pool + batch->pool_len, len);
    secret_wipe(batch->pool + batch->pool_len, len);
    return true;
}

static bool set(const struct draft *d, const char *group, const char *name, const char *text)
{
    return node_put(d->profile, group, name, node_new_scalar(text, d->profile->origin), d->err);
}

static bool set_random_key(const struct draft *d, const char *name, size_t len)
{
    uint8_t key[AKA_VALUE_MAX];
    char hex[2 * AKA_VALUE_MAX + 1];
    struct writer w = WRITER_ON(hex);
    const bool drawn = take_random(d, key, len);
    put_hex(&w, bytes_at(key, drawn ? len : 0), HEX_LOWER);
    const bool ok = drawn && set(d, "auth", name, writer_text(&w));
    WIPE(key);
    WIPE(hex);
    return ok;
}

static bool set_keys(const struct draft *d)
{
    const struct card_request *request = d->batch->request;
    struct aka_params params;
    const bool has_keys = credentials_read(&d->batch->model, &params);
    const size_t k_len = has_keys ? params.k.len : 0, opc_len = has_keys ? params.opc.len : 0;
    WIPE(params);
    return (k_len == 0 || request_overrides(request, FIELD_K) || set_random_key(d, "k", k_len)) &&
           (opc_len == 0 || request_overrides(request, FIELD_OPC) ||
            set_random_key(d, "opc", opc_len));
}

/* The last eight digits of a 64-bit number are uniform to one part in 10^11. */
static bool set_random_code(const struct draft *d, const char *name, size_t digits)
{
    uint8_t random[sizeof(uint64_t)];
    char code[PIN_LEN + 1] = "";
    if (request_setting(d->batch->request, "pins", name))
        return true;
    if (!take_random(d, random, sizeof random))
        return false;
    uint64_t number = bytes_number(BYTES_OF(random));
    for (size_t i = 0; i < digits; i++, number /= 10)
        code[i] = (char)('0' + number % 10);
    const bool ok = set(d, "pins", name, code);
    WIPE(random);
    WIPE(code);
    return ok;
}

/* A PIN is as long as the model's. */
static bool set_codes(const struct draft *d)
{
    struct pin pin;
    bool ok = true;
    for (const struct pin_name *name = pin_names; ok && name->code; name++) {
        if (!pin_read(&d->batch->model, name->reference, &pin))
            continue;
        size_t digits = PIN_LEN;
        while (name->puk && digits > 4 && pin.code.value[digits - 1] == 0xFF)
            digits--;
        ok = set_random_code(d, name->code, digits) &&
             (!name->puk || pin.puk.tries_max == 0 || set_random_code(d, name->puk, PIN_LEN));
    }
    WIPE(pin);
    return ok;
}

static bool draw_ota_keys(const struct draft *d, struct fs *fs)
{
    struct ota_keys keys;
    bool ok = true;
    if (request_setting(d->batch->request, "ota", "keys"))
        return true;
    for (unsigned version = 0; ok && version <= OTA_VERSION_MAX; version++) {
        if (!ota_keys_read(fs, (uint8_t)version, &keys))
            continue;
        keys.counter = 0;
        ok = take_random(d, keys.kic.value, keys.kic.len) &&
             take_random(d, keys.kid.value, keys.kid.len) &&
             (ota_keys_write(fs, &keys) == SW_OK || out_of_memory(d->err));
    }
    WIPE(keys);
    return ok;
}

static bool set_identities(const struct draft *d)
{
    const struct batch *batch = d->batch;
    char text[ICCID_DIGITS_MAX + 4];
    const uint64_t imsi = batch->imsi.first + batch->made;
    snprintf(text, sizeof text, "%0*" PRIu64, batch->imsi.digits, imsi);
    if (!set(d, "imsi", NULL, text))
        return false;
    snprintf(text, sizeof text, "%04x",
             (batch->acc & ~(unsigned)ORDINARY_CLASSES) | 1U << imsi % 10);
    if (batch->class_follows_imsi && !set(d, "acc", NULL, text))
        return false;
    if (batch->iccid.digits == 0)
        return true;
    snprintf(text, sizeof text, "%0*" PRIu64 "0", batch->iccid.digits,
             batch->iccid.first + batch->made);
    text[batch->iccid.digits] = luhn_digit(bytes_at(text, (size_t)batch->iccid.digits));
    return set(d, "iccid", NULL, text);
}

static bool personalise(struct batch *batch, struct fs *fs, struct vusim_error *err)
{
    const struct draft d = {batch, node_new_map((struct origin){"--count"}), err};
    const bool ok = (d.profile || out_of_memory(err)) && set_identities(&d) && set_keys(&d) &&
                    set_codes(&d) && draw_ota_keys(&d, fs) && profile_apply(d.profile, fs, err);
    node_free(d.profile);
    return ok;
}

static enum next batch_next(struct card_stream *stream, struct card_data *data,
                            struct vusim_error *err)
{
    struct batch *batch = (struct batch *)stream;
    if (batch->made == batch->request->count)
        return NEXT_END;
    if (!(fs_clone(&data->fs, &batch->model) || out_of_memory(err)) ||
        !personalise(batch, &data->fs, err)) {
        fs_free(&data->fs);
        return NEXT_ERROR;
    }
    batch->made++;
    return NEXT_ITEM;
}

static void batch_close(struct card_stream *stream)
{
    struct batch *batch = (struct batch *)stream;
    fs_free(&batch->model);
    WIPE(batch->pool);
    free(batch);
}

/* How many numbers there are from this one on. */
static uint64_t start_series(struct series *series, const char *digits, size_t prefix_len)
{
    uint64_t span = 1;
    *series = (struct series){strtoull(digits, NULL, 10), (int)strlen(digits)};
    for (size_t i = prefix_len; i < strlen(digits); i++)
        span *= 10;
    return span - series->first % span;
}

static bool start_imsis(struct batch *batch, const struct card_data *card, struct vusim_error *err)
{
    char imsi[IMSI_DIGITS_MAX + 1];
    if (!card_imsi(&card->fs, imsi))
        return bad_input(err,
                         "--count: the card has no IMSI to count up from; give one with --set");
    const size_t mnc_len = ef_ad_mnc_length(known_content(card, DIR_USIM, FID_AD)) == 3 ? 3 : 2;
    const uint64_t room = start_series(&batch->imsi, imsi, MCC_DIGITS + mnc_len);
    batch->acc = (uint16_t)bytes_number(bytes_slice(known_content(card, DIR_USIM, FID_ACC), 0, 2));
    /* TS 22.011 4.2 wants the ordinary classes spread evenly, and the last digit is the usual way.
     */
    const struct node *settings = batch->request->settings;
    batch->class_follows_imsi = !node_get(settings, "acc") &&
                                ((batch->acc & ORDINARY_CLASSES) == 1U << batch->imsi.first % 10 ||
                                 !batch->request->name || gaps_lack(&card->gaps, GAP_ACC));
    return batch->request->count <= room ||
           bad_input(err, "--count: from IMSI %s on, its network has room for only %" PRIu64, imsi,
                     room);
}

static bool start_iccids(struct batch *batch, const struct fs *fs, struct vusim_error *err)
{
    char iccid[ICCID_DIGITS_MAX + 1];
    if (!card_iccid(fs, iccid))
        return true;
    const size_t len = strlen(iccid) - 1;
    const char check_digit = iccid[len];
    iccid[len] = '\0';
    if (luhn_digit(bytes_of_text(iccid)) != check_digit)
        note(batch->request->notes,
             "the last digit of ICCID %s%c is not its check digit: the batch starts at %s%c", iccid,
             check_digit, iccid, luhn_digit(bytes_of_text(iccid)));
    const uint64_t room = start_series(&batch->iccid, iccid, ISSUER_DIGITS);
    return batch->request->count <= room ||
           bad_input(err, "--count: from ICCID %s%c on, its issuer has room for only %" PRIu64,
                     iccid, check_digit, room);
}

static void remark_on_shared_identities(const struct batch *batch)
{
    const struct isim_identity *impi = &isim_identities[0];
    if (batch->request->count > 1 && catalog_file(&batch->model, DIR_ISIM, impi->fid) &&
        !isim_is_derived(&batch->model, impi))
        note(
            batch->request->notes,
            "warning: the card's IMPI does not follow from its IMSI, so all of the batch share it");
}

static bool make_unused(struct batch *batch)
{
    struct fs *fs = &batch->model;
    struct sqn_state state;
    struct pin pin;
    bool ok = request_overrides(batch->request, FIELD_SQN) || !sqn_read(fs, &state) ||
              sqn_reset(fs, &state.config) == SW_OK;
    for (const struct pin_name *name = pin_names; ok && name->code; name++) {
        if (!pin_read(fs, name->reference, &pin))
            continue;
        pin.code.tries_left = pin.code.tries_max;
        pin.puk.tries_left = pin.puk.tries_max;
        ok = pin_write(fs, name->reference, &pin) == SW_OK;
    }
    WIPE(pin);
    return ok;
}

/* The model gets secrets that no card has, since a store keeps it as its cards' shared image. */
static bool start_batch(struct batch *batch, struct vusim_error *err)
{
    struct card_request request = *batch->request;
    struct card_data card;
    request.heeds_gaps = true;
    if (!card_source_one(&request, &card, err))
        return false;
    const bool ok = start_imsis(batch, &card, err) && start_iccids(batch, &card.fs, err);
    if (card.gaps.home_keys)
        note(request.notes, "warning: the card's home network key is unknown, so the batch has the "
                            "published test key (--set suci.schemes=... gives yours)");
    batch->model = card.fs;
    if (ok)
        remark_on_shared_identities(batch);
    return ok && (make_unused(batch) || out_of_memory(err)) &&
           personalise(batch, &batch->model, err) &&
           (fs_share(&batch->model) || out_of_memory(err));
}

struct card_stream *card_batch_open(const struct card_request *request, struct vusim_error *err)
{
    if (request->count == 0)
        return card_source_open(request, err);
    struct batch *batch = calloc(1, sizeof *batch);
    if (!batch) {
        (void)out_of_memory(err);
        return NULL;
    }
    batch->stream = (struct card_stream){.next = batch_next, .close = batch_close};
    batch->request = request;
    if (start_batch(batch, err))
        return &batch->stream;
    batch_close(&batch->stream);
    return NULL;
}
