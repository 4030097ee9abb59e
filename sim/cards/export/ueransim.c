/* UERANSIM's UE file. It knows the null scheme and profile A. */
#include "sim/cards/export/outgoing.h"

#include "sim/cards/subscription.h"
#include "sim/support/console.h"

enum {
    X25519_LEN = 32,
    FIRST_SPECIAL_CLASS = 11, /* TS 22.011 4.2 */
    LAST_CLASS = 15,
};

static bool choose_scheme(const struct outgoing *o, struct scheme_choice *choice,
                          struct vusim_error *err)
{
    struct calc_info info;
    *choice = (struct scheme_choice){SCHEME_NULL};
    if (o->card->gaps.home_keys) {
        note(o->notes, "warning: no home network key is given, so UERANSIM will send the SUPI in "
                       "clear (--set suci.schemes=... gives one)");
        return true;
    }
    if (!card_schemes(o->card, &info))
        return bad_input(err, "its SUCI settings are malformed or unknown");
    *choice = choose_without_profile_b(&info);
    if (choice->scheme == SCHEME_PROFILE_A && choice->key.value.len != X25519_LEN)
        return bad_input(err, "its key for profile A does not have 32 bytes");
    if (calc_info_choose(&info).scheme != SCHEME_PROFILE_B)
        return true;
    if (choice->scheme != SCHEME_PROFILE_A)
        return bad_input(err, "UERANSIM lacks profile B, and would send the SUPI in clear; give "
                              "profile A or the null scheme with --set suci.schemes=...");
    note(o->notes, "UERANSIM lacks profile B, so it gets the card's key for profile A");
    return true;
}

static void put_privacy(const struct outgoing *o, struct scheme_choice choice, FILE *out)
{
    char digits[ROUTING_DIGITS_MAX + 1] = "0";
    if (!gaps_lack(&o->card->gaps, GAP_ROUTING_INDICATOR))
        (void)ef_routing_decode(known_content(o->card, DIR_5GS, FID_ROUTING_INDICATOR), digits);
    fprintf(out, "routingIndicator: '%s'\nprotectionScheme: %d\n", digits, (int)choice.scheme);
    if (choice.scheme == SCHEME_NULL)
        return;
    fprintf(out, "homeNetworkPublicKeyId: %d\nhomeNetworkPublicKey: '", choice.key.id);
    print_hex(out, choice.key.value, HEX_LOWER);
    fputs("'\n", out);
}

static void put_access_classes(const struct outgoing *o, FILE *out)
{
    const bytes_t content =
        gaps_lack(&o->card->gaps, GAP_ACC) ? NO_BYTES : known_content(o->card, DIR_USIM, FID_ACC);
    const uint64_t acc = bytes_number(bytes_slice(content, 0, 2));
    unsigned ordinary = 0;
    while (ordinary < 10 && !(acc >> ordinary & 1))
        ordinary++;
    fprintf(out, "uacAic: {mps: false, mcs: false}\nuacAcc: {normalClass: %u", ordinary % 10);
    for (unsigned special = FIRST_SPECIAL_CLASS; special <= LAST_CLASS; special++)
        fprintf(out, ", class%u: %s", special, acc >> special & 1 ? "true" : "false");
    fputs("}\n", out);
}

static bool put_ueransim(const struct outgoing *o, FILE *out, struct vusim_error *err)
{
    struct scheme_choice choice;
    if (!choose_scheme(o, &choice, err))
        return false;
    fprintf(out,
            "%ssupi: 'imsi-%s'\nmcc: '%.3s'\nmnc: '%.*s'\nkey: '%s'\nop: '%s'\nopType: 'OPC'\n"
            "amf: '8000'\n",
            o->is_first ? "" : "---\n", o->imsi, o->imsi, o->mnc_length, o->imsi + 3, o->k, o->opc);
    put_privacy(o, choice, out);
    put_access_classes(o, out);
    const struct data_service *s = o->service;
    char slice[48];
    snprintf(slice, sizeof slice, "{sst: %d%s%s}", s->sst ? s->sst : 1, s->sd[0] ? ", sd: 0x" : "",
             s->sd);
    fprintf(out,
            "gnbSearchList: [127.0.0.1]\n"
            "sessions:\n  - {type: 'IPv4', apn: '%s', slice: %s}\n"
            "configured-nssai: [%s]\ndefault-nssai: [%s]\n"
            "integrity: {IA1: true, IA2: true, IA3: true}\n"
            "ciphering: {EA1: true, EA2: true, EA3: true}\n"
            "integrityMaxRate: {uplink: 'full', downlink: 'full'}\n",
            s->dnn, slice, slice, slice);
    return true;
}

const struct format_writer ueransim_writer = {"UERANSIM",
                                              "the ICCID, the SQN, the PINs or the files",
                                              "yaml",
                                              .has_mnc_length = true,
                                              .has_data_service = true,
                                              .put = put_ueransim};
