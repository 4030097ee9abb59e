#include "sim/codec/suci/forms.h"
#include "tests/support/test.h"

#define CLEAR "suci-0-246-081-17-0-0-357935793"
#define CLEAR_NAS "0142168071ff000053975397f3"
/* TS 33.501 C.4.3.2 */
#define KEY "977d8b2fdaa7b64aa700d04227d5b440630ea4ec50f9082273a26bb678c92222"
#define CIPHERTEXT "8e358a1582adb15322c10e515141d2039a"
#define MAC "12e1d7783a97f1ac"

static struct vusim_error err;

static const char *form_of(const struct suci *suci, enum suci_form form)
{
    struct writer w = writer_on(test_alloc(SUCI_TEXT_MAX), SUCI_TEXT_MAX);
    suci_put_form(&w, suci, form);
    ck_assert(!w.overflow);
    return writer_text(&w);
}

static const struct {
    const char *text, *string; /* NULL for the same */
} good[] = {
    /* TS 29.503 annex C and TS 23.003 28.7.3, 28.15.5 */
    {"suci-0-123-45-012-0-0-0123456789"},
    {"suci-1-operator.com-3456-0-0-anonymous"},
    {"suci-3-operator.com-012-0-0-00-00-5E-00-53-00"},
    {"type1.rid678.schid0.useriduser17@example.com", "suci-1-example.com-678-0-0-user17"},
    {"type3.rid0.schid0.userid00-00-5E-00-53-00@operator.com",
     "suci-3-operator.com-0-0-0-00-00-5E-00-53-00"},
    {"type0.rid678.schid0.userid0999999999@5gc.mnc015.mcc234.3gppnetwork.org",
     "suci-0-234-015-678-0-0-0999999999"},
    {"type1.rid17.schid1.hnkey30.ecckey" KEY ".cip" CIPHERTEXT ".mac" MAC "@3gpp.com",
     "suci-1-3gpp.com-17-1-30-" KEY CIPHERTEXT MAC},
    {"type1.rid0.schid12.hnkey255.outAB@x", "suci-1-x-0-c-255-ab"},
    {"type1.rid0.schid0.userid@x", "suci-1-x-0-0-0-"},
    {"suci-1-lab-1-2-3-west.example-17-0-0-a-1-0-0-b"},
    /* Logs */
    {"06/01 10:00:00.123: [amf] INFO: [" CLEAR "] Unknown UE by SUCI (../src/amf/context.c:1)",
     CLEAR},
    {"\033[32m[INFO]\033[0m MobileIdentity5GS: "
     "SUCI[\033[1msuci\033[m\033[K-0-246-081-17-0-0-357935793]",
     CLEAR},
    {"[INFO][UDM][Suci] suciPart: [suci 0 246 081 17 0 0 357935793]", CLEAR},
    {"POST /nudm-ueau/v1/" CLEAR "/security-information/generate-auth-data", CLEAR},
    {"{\"supiOrSuci\":\"" CLEAR "\",\"x\":1}", CLEAR},
    {"SUCI-0-246-081-17-0-0-357935793F.", CLEAR},
    {"got 'suci-1-x.org-0-0-0-bob' twice", "suci-1-x.org-0-0-0-bob"},
    {"POST /v1/suci-1-x.org-0-0-0-bob/info", "suci-1-x.org-0-0-0-bob"},
    {"\"suci-1-x.org-0-0-0-j\\u00e9\\ud83d\\ude00\\u001b[0m\"",
     "suci-1-x.org-0-0-0-j\xC3\xA9\xF0\x9F\x98\x80"},
    {"It sent type1.rid0.schid0.useridbob@x.org.", "suci-1-x.org-0-0-0-bob"},
    {"stored-suci:\n plmn: 246/081\n routing-indicator: 17\n protection-schema: 0\n hnp-key-id: "
     "0\n scheme-output: 357935793",
     CLEAR},
    /* NAS */
    {CLEAR_NAS, CLEAR},
    {"SUCI TLV Data Object: " CLEAR_NAS, CLEAR},
    {"a10d" CLEAR_NAS, CLEAR},
    {"12:00:01 < A1 0D 01 42 16 80 71 FF 00 00 53 97 53 97 F3 \n90 00 : Normal processing.", CLEAR},
    {"SW: 9000, data: a10d" CLEAR_NAS, CLEAR},
    {"01:42:16:80:71:ff:00:00:53:97:53:97:f3", CLEAR},
    {"0x000d" CLEAR_NAS, CLEAR},
    {"77000d" CLEAR_NAS, CLEAR},
    {"7e004179000d" CLEAR_NAS "2e02f0f0", CLEAR},
    {"7e011122334405 7e005c000d" CLEAR_NAS, CLEAR},
    /* NAS format 2 is the GCI, type 3. */
    {"21 74797065332e726964302e7363686964302e757365726964 614062", "suci-3-b-0-0-0-a"},
    {"11 74797065312e726964302e7363686964302e757365726964 1b2061 4062",
     "suci-1-b-0-0-0-\\x1B\\x20a"},
};

TEST_LOOP(every_form_is_read, COUNT_OF(good))
{
    struct suci suci;
    ck_assert_msg(suci_parse_text(good[_i].text, &suci, &err), "%s", err.message);
    ck_assert_str_eq(form_of(&suci, FORM_STRING),
                     good[_i].string ? good[_i].string : good[_i].text);
}

static const struct {
    const char *text, *cause;
} bad[] = {
    {"", "no SUCI"},
    {"imsi-001010123456789", "no SUCI"},
    {"suci-4-001-01-0-0-0-1", "SUPI type"},
    {"suci-0-01-01-0-0-0-1", "MCC"},
    {"suci-0-001-1-0-0-0-1", "MNC"},
    {"suci-0-001-01-12345-0-0-1", "routing indicator"},
    {"suci-0-001-01-0-10-0-1", "protection scheme"},
    {"suci-0-001-01-0-1-256-ab", "key id"},
    {"suci-0-001-01-0-1-1-", "output is missing"},
    {"suci-0-001-01-0-1-1-abc", "odd number"},
    {"suci-0-001-01-0-1-1-abcd...", "truncated"},
    {"suci-0-001-01-0-1-1-abcx", "'x'"},
    {"suci-0-001-01-0-0-0-0-0123456789", "a field too many"},
    {"suci-1-example.org", "follow the realm"},
    {"type1.rid0.schid1.hnkey1.ecckeyab.cipab.mac" MAC "@x", "ecckey has 1 bytes"},
    {"type1.rid0.schid1.ecckey" KEY "@x", "hnkey"},
    {"type1.rid0.schid0.useridbob", "realm"},
    {"type0.rid0.schid0.userid1@example.org", "realm of an IMSI"},
    {"a10e" CLEAR_NAS, "A1 object is truncated"},
    {"a10d" CLEAR_NAS "6f00", "status word"},
    {"000c" CLEAR_NAS, "says 12 bytes, but 13 follow"},
    {"f2421680010041c0000001", "5G-GUTI"},
    {"0142168071ff0000", "truncated"},
    {"014a168071ff000053", "MCC and MNC"},
    {"01421680a1ff000053", "routing indicator"},
    {"7e0211223344050102030405", "ciphered"},
    {"31 74797065332e726964302e7363686964302e757365726964 614062",
     "says GLI, but the NAI says GCI"},
};

TEST_LOOP(a_fault_is_named, COUNT_OF(bad))
{
    struct suci suci;
    ck_assert(!suci_parse_text(bad[_i].text, &suci, &err));
    assert_contains(err.message, bad[_i].cause);
}

static void random_text(uint64_t *seed, char *text, size_t len, const char *alphabet)
{
    for (size_t i = 0; i < len; i++)
        text[i] = alphabet[test_random(seed) % strlen(alphabet)];
    text[len] = '\0';
}

static struct suci random_suci(uint64_t *seed)
{
    static const char digits[] = "0123456789";
    struct suci suci = {.type = (enum supi_type)(test_random(seed) % 4),
                        .scheme = (uint8_t)(test_random(seed) % 2 ? 0 : test_random(seed) % 16)};
    random_text(seed, suci.routing, 1 + test_random(seed) % 4, digits);
    if (suci.type == SUPI_IMSI) {
        random_text(seed, suci.plmn.mcc, 3, digits);
        random_text(seed, suci.plmn.mnc, 3, digits);
    } else {
        random_text(seed, suci.realm, 1 + test_random(seed) % 60, "ghijk-");
    }
    struct writer output = WRITER_ON(suci.output);
    char user[NAI_MAX + 1];
    if (suci.scheme != SCHEME_NULL) {
        suci.key_id = (uint8_t)test_random(seed);
        for (uint64_t len = 42 + test_random(seed) % 200; len > 0; len--)
            put_byte(&output, (uint8_t)test_random(seed));
    } else if (suci.type == SUPI_IMSI) {
        random_text(seed, user, 1 + test_random(seed) % 10, digits);
        bcd_put(&output, user, (strlen(user) + 1) / 2);
    } else {
        random_text(seed, user, test_random(seed) % 190, "ab0-.@ \\x\"'[\033\xC3\xA9\xFF");
        put_text(&output, user);
    }
    suci.output_len = output.len;
    return suci;
}

TEST_LOOP(each_form_is_taken_back, 3)
{
    uint64_t seed = 23003;
    for (int i = 0; i < 500; i++) {
        const struct suci suci = random_suci(&seed);
        const char *text = form_of(&suci, (enum suci_form)_i);
        struct suci back;
        ck_assert_msg(suci_parse_text(text, &back, &err), "%s: %s", text, err.message);
        ck_assert_str_eq(form_of(&back, FORM_NAS), form_of(&suci, FORM_NAS));
    }
}

TEST(the_summary_has_every_clear_field)
{
    struct suci suci;
    char text[200];
    struct writer w = WRITER_ON(text);
    ck_assert(suci_parse_nas(hex(CLEAR_NAS), &suci, &err));
    suci_put_summary(&w, &suci);
    ck_assert_str_eq(
        writer_text(&w),
        "IMSI, home network 246/081, routing indicator 17, null scheme, MSIN 357935793");
}
