#include <inttypes.h>

#include "applet/runtime/card.h"
#include "applet/usim/credentials.h"
#include "applet/usim/sqn.h"
#include "base/secret.h"
#include "fs/pin.h"
#include "sim/cards/source.h"
#include "sim/codec/trace/describe.h"
#include "sim/codec/trace/print.h"
#include "sim/diagnose/show/tree.h"

/* NULL, which json_pack()'s o* leaves out, unless it is wanted. */
static json_t *secret_if(bool wanted, const struct aka_value *value)
{
    return wanted && value->len > 0 ? json_of_hex(aka_bytes(value)) : NULL;
}

static json_t *describe_auth(const struct aka_params *params, bool secrets)
{
    return json_pack("{ss so* so* so*}", "algorithm", aka_algorithm_name(params->algorithm), "k",
                     secret_if(secrets, &params->k), "op", secret_if(secrets, &params->op), "opc",
                     secret_if(secrets, &params->opc));
}

static json_t *describe_sqn(const struct fs *fs, enum aka_algorithm algorithm)
{
    struct sqn_state state;
    if (!sqn_read(fs, &state))
        return json_null();
    return json_pack("{so sb si sI sI}", "highest", json_sprintf("%012" PRIX64, state.highest),
                     "checked", sqn_is_checked(&state.config, algorithm), "ind_bits",
                     state.config.ind_bits, "delta", (json_int_t)state.config.delta, "age_limit",
                     (json_int_t)state.config.age_limit);
}

/* Its digits, or failing that its bytes in hex. */
static json_t *code_if(bool wanted, const struct pin_code *code)
{
    if (!wanted || code->tries_max == 0)
        return NULL;
    if (!pin_is_well_formed(code->value))
        return json_of_hex(BYTES_OF(code->value));
    const uint8_t *end = memchr(code->value, 0xFF, PIN_LEN);
    return json_stringn((const char *)code->value, end ? (size_t)(end - code->value) : PIN_LEN);
}

static json_t *describe_pin(uint8_t reference, const struct pin *pin, bool secrets)
{
    char name[32];
    struct writer w = WRITER_ON(name);
    describe_key(&w, reference);
    return json_pack("{ss so sb si si so so* so*}", "name", writer_text(&w), "reference",
                     json_sprintf("%02X", reference), "enabled", pin->enabled, "tries_left",
                     pin->code.tries_left, "tries_max", pin->code.tries_max, "puk_tries_left",
                     pin->puk.tries_max > 0 ? json_integer(pin->puk.tries_left) : json_null(),
                     "value", code_if(secrets, &pin->code), "puk", code_if(secrets, &pin->puk));
}

static json_t *describe_pins(const struct fs *fs, bool secrets)
{
    json_t *pins = json_array();
    struct pin pin;
    for (int administrative = 0; administrative <= 1; administrative++) {
        for (uint8_t reference = 1; pins && reference != 0; reference++) {
            if (pin_bit(reference) && pin_is_administrative(reference) == administrative &&
                pin_read(fs, reference, &pin) &&
                json_array_append_new(pins, describe_pin(reference, &pin, secrets)) != 0) {
                json_decref(pins);
                pins = NULL;
            }
        }
    }
    WIPE(pin);
    return pins;
}

json_t *summary_describe(const struct fs *fs, bool secrets)
{
    char label[CARD_LABEL_MAX], imsi[IMSI_DIGITS_MAX + 1], iccid[ICCID_DIGITS_MAX + 1];
    struct aka_params params = {0};
    const bool has_auth = credentials_read(fs, &params);
    // clang-format off
    json_t *summary = json_pack("{ss ss? ss? so so so so}",
        "card", card_label(fs, label),
        "imsi", card_imsi(fs, imsi) ? imsi : NULL,
        "iccid", card_iccid(fs, iccid) ? iccid : NULL,
        "atr", json_of_hex(card_atr(fs)),
        "auth", has_auth ? describe_auth(&params, secrets) : json_null(),
        "sqn", describe_sqn(fs, params.algorithm),
        "pins", describe_pins(fs, secrets));
    // clang-format on
    WIPE(params);
    return summary;
}

static void print_label(FILE *out, const char *label)
{
    print_in(out, COLOUR_BOLD, "%-10s ", label);
}

static void print_row(FILE *out, const char *label, const char *value)
{
    if (!value)
        return;
    print_label(out, label);
    fprintf(out, "%s\n", value);
}

static void print_pin(FILE *out, const json_t *pin)
{
    const size_t left = json_count(pin, "tries_left");
    print_label(out, json_text(pin, "name"));
    fputs(json_is_true(json_object_get(pin, "enabled")) ? "enabled, " : "disabled, ", out);
    if (left == 0)
        print_in(out, COLOUR_RED, "blocked");
    else
        fprintf(out, "%zu of %zu tries left", left, json_count(pin, "tries_max"));
    if (json_is_integer(json_object_get(pin, "puk_tries_left")))
        fprintf(out, ", %zu for its PUK", json_count(pin, "puk_tries_left"));
    if (json_text(pin, "value"))
        fprintf(out, "; value %s", json_text(pin, "value"));
    if (json_text(pin, "puk"))
        fprintf(out, ", PUK %s", json_text(pin, "puk"));
    fputc('\n', out);
}

void summary_print(FILE *out, const json_t *summary)
{
    const json_t *auth = json_object_get(summary, "auth"), *sqn = json_object_get(summary, "sqn");
    const char *algorithm = json_text(auth, "algorithm");
    const bool tuak = algorithm && strcmp(algorithm, aka_algorithm_name(AKA_TUAK)) == 0;
    print_row(out, "Card", json_text(summary, "card"));
    print_row(out, "ICCID", json_text(summary, "iccid"));
    print_row(out, "ATR", json_text(summary, "atr"));
    print_row(out, "Algorithm", algorithm ? algorithm : "none: the card has no key");
    print_row(out, "K", json_text(auth, "k"));
    print_row(out, tuak ? "TOP" : "OP", json_text(auth, "op"));
    print_row(out, tuak ? "TOPc" : "OPc", json_text(auth, "opc"));
    if (json_is_object(sqn)) {
        print_label(out, "SQN");
        fprintf(out, "highest accepted %s, IND of %zu bits%s\n", json_text(sqn, "highest"),
                json_count(sqn, "ind_bits"),
                json_is_true(json_object_get(sqn, "checked")) ? "" : ", not checked");
    }
    const json_t *pins = json_object_get(summary, "pins");
    for (size_t i = 0; i < json_array_size(pins); i++)
        print_pin(out, json_array_get(pins, i));
}
