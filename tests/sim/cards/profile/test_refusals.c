#include "tests/sim/cards/profile/support.h"

#define SCHEME(fields) "suci: {schemes: [{" fields "}]}"
#define ZEROS "00000000000000000000000000000000"

static const struct {
    const char *yaml, *message;
} refusals[] = {
    {"- a", "p.yaml:1: a list, where keys"},
    {"\n\nimis: 1", "p.yaml:3: unknown key 'imis'; did you mean 'imsi'?"},
    {"auth:\n  OPc: 1", "p.yaml:2: auth: unknown key 'OPc'; did you mean 'opc'?"},
    {"pins: {pin1_enable: true}", "did you mean 'pin1_enabled'?"},
    {"pins: 1234", "pins: a single value, where keys"},
    {"base: defualt", "base: 'defualt' is no preset and no file; did you mean 'default'?"},
    {"base: /", "not a regular file"},
    {"imsi:", "imsi: no value"},
    {"imsi: [1]", "imsi: a list, where a single value is needed"},
    {"imsi: 1.01E+12", "imsi: a spreadsheet has rounded"},
    {"iccid: '8,98821E+18'", "iccid: a spreadsheet has rounded"},
    {"auth: {k: 1.2E+31}", "auth.k: a spreadsheet has rounded"},
    {"pins: {adm1: 8.89E+07}", "pins.adm1: a spreadsheet has rounded"},
    {"imsi: 0010101234567890", "16 digits, where 6 to 15 are needed"},
    {"imsi: 00101x123", "character 6 is not a digit"},
    {"mnc_length: 4", "mnc_length: 4 is not from 2 to 3"},
    {"{imsi: 001011, mnc_length: 3}", "no MSIN"},
    {"acc: 02", "2 hex digits, where 4 are needed"},
    {"nai: nobody", "must be username@realm"},
    {"nai: a b@c", "byte 2 is a space"},
    {"nai_type: gli", "needs nai"},
    {"{nai: a@b, nai_type: imsi}", "must be nsi, gli or gci"},
    {"nai: a@b\nservices: {disable: [130]}", "p.yaml:1: nai: turns service 130 on, but"},
    {"services: {enable: [3], disable: [3]}", "both enabled and disabled"},
    {"services: {enable: [0]}", "services.enable.0: 0 is not from 1"},
    {"aids: {usim: a0000000871004}", "must start with"},
    {"atr: 3C00", "must start with 3B or 3F"},
    {"atr: 3B80", "ends within"},
    {"atr: 3B0100FF", "not as long"},
    {"atr: 3B9796801FC78031E073FE211B00", "TCK"},
    {"auth: {op: " SET1_OP ", opc: " SET1_OPC "}", "auth.opc: given as well as op"},
    {"auth: {algorithm: tuak}", "auth.algorithm: tuak needs top or topc"},
    {"auth: {algorithm: comp128}", "must be milenage, tuak or xor"},
    {"auth: {k: " TUAK_TOP "}", "K has 64 hex digits, where milenage needs 32"},
    {"auth: {topc: " TUAK_TOP "}", "64 hex digits, where milenage needs 32"},
    {"auth: {mac_bits: 128}", "p.yaml:1: auth.mac_bits: "},
    {"auth: {res_bits: 33}", "not a whole number of bytes"},
    {"auth: {keccak_iterations: 2}", "belongs to tuak"},
    {"auth: {algorithm: xor, r1: 2}", "belongs to milenage"},
    {"auth: {sqn: 32}", "auth.sqn: 2 hex digits, where 12 are needed"},
    {"auth: {sqn: {check: maybe}}", "must be auto, true or false"},
    {"{base: none, auth: {algorithm: xor}}", "give k"},
    {"pins: {pin1: 412}", "pins.pin1: 3 digits, where 4 to 8"},
    {"pins: {puk1: 1234567}", "7 digits, where 8"},
    {"pins: {pin1: }", "no value"},
    {"pins: {adm1: 123456789}", "1 to 8 characters, or 16 hex digits"},
    {"pins: {pin1_tries: 5, pin1_max_tries: 4}", "more than pin1_max_tries"},
    {"pins: {adm2_tries: 1}", "lacks this code"},
    {"pins: {universal_puk: 12345678}", "lacks universal_pin"},
    {"pins: {pin1_enabled: 2}", "must be true or false"},
    {"suci: {routing_indicator: 12345}", "5 digits, where 1 to 4"},
    {"suci: {schemes: A}", "must be a list"},
    {"suci: {schemes: {scheme: A}}", "must be a list, or name places"},
    {"suci: {schemes: {4: {scheme: A}}}", "from 0 to 3"},
    {"suci: {schemes: {0: {scheme: A}}}", "a profile B key (P-256) under scheme A"},
    {"suci: {schemes: {0: {key_id: 30}}}", "two different keys have the id 30"},
    {SCHEME("key_id: 1"), "needs a scheme"},
    {SCHEME("scheme: "), "must be A, B, null"},
    {SCHEME("scheme: C"), "must be A, B, null"},
    {SCHEME("scheme: A, key_id: 1"), "needs public_key"},
    {SCHEME("scheme: A, public_key: " KEY_A), "needs key_id"},
    {SCHEME("scheme: null, key_id: 1"), "takes no key"},
    {SCHEME("scheme: B, key_id: 1, public_key: " KEY_A), "a profile A key (X25519) under scheme B"},
    {SCHEME("scheme: A, key_id: 1, public_key: " ZEROS ZEROS), "suci.schemes.0.public_key: "},
    {SCHEME("scheme: B, key_id: 1, public_key: 04" KEY_B_X KEY_B_X), "suci.schemes.0.public_key: "},
    {"files: [a]", "must be a map"},
    {"files:\n  ADF.USIM/EF.SPM: 00", "p.yaml:2: files.ADF.USIM/EF.SPM: no file is called 'EF.SPM' "
                                      "there; did you mean 'ADF.USIM/EF.SPN'?"},
    {"files: {EF.IMSI: null}", "did you mean 'ADF.USIM/EF.IMSI'?"},
    {"files: {EF.ICCID: }", "write null to remove"},
    {"files: {MF: null}", "cannot be removed"},
    {"files: {EF.ICCID/6F01: 00}", "no DF"},
    {"files: {7F66/6F01: 00}", "make it first"},
    {"files: {ADF.USIM: 00}", "a DF has no contents"},
    {"files: {EF.ICCID: {type: df}}", "cannot turn into"},
    {"files: {EF.ICCID: 123}", "odd number"},
    {"files: {EF.ICCID: {records: 2}}", "does not apply"},
    {"files: {EF.ICCID: {size: 1, data: 0102}}", "longer than 1 bytes"},
    {"files: {EF.ICCID: {sfi: 30}}", "has this SFI"},
    {"files: {EF.DIR: 00}", "not whole records"},
    {"files: {2F10: {}}", "needs data or a size"},
    {"files: {2F10: []}", "needs records"},
    {"files: {2F10: {records: 1, data: [00, 00]}}", "more than 1 records"},
    {"files: {2F10: {type: ber-tlv, data: 8005}}", "not whole BER-TLV"},
    {"files: {2F10: {fcp: 6200}}", "files.2F10.fcp: "},
    {"files: {2F10: {fcp: 620b8202782183027f668a0105}}", "not that of the path"},
    {"files: {7F66: {fcp: 620b8202782183027f668a0105, sfi: 1}}", "only data or value goes with it"},
    {"applets: {f0: 00}", "must be an AID"},
};

TEST_LOOP(a_bad_profile_gets_its_place_and_cause, COUNT_OF(refusals))
{
    const char *message = refusal_of("p.yaml", refusals[_i].yaml);
    assert_contains(message, refusals[_i].message);
    ck_assert_msg(strncmp(message, "p.yaml:", 7) == 0, "%s", message);
}

static const char *const slips[] = {
    "auth: {k: 7391}",
    "auth: {k: 7391zz7391}",
    "auth: {k:7391}",
    "auth: {k 7391}",
    "auth: {k: 00, ab7391cd}",
    "auth: {k:7391, k:7391}",
    "auth: {algorithm: 7391}",
    "auth: 7391",
    "auth: {k: '7391}",
    "pins: {pin1=7391}",
    "pins: {pin17391}",
    "pins: {pin1: 7391x}",
    "pins: {puk1: 7391}",
    "pins: {adm1: 739173917391}",
    "pins: {pin1_enabled: 7391}",
};

TEST_LOOP(no_error_quotes_a_secret, COUNT_OF(slips))
{
    const char *message = refusal_of("p.yaml", slips[_i]);
    ck_assert_msg(!strstr(message, "7391"), "%s", message);
}
