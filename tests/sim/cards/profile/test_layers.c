/* Bases, --set, and changing a card that exists. */
#include <sys/stat.h>

#include "tests/sim/cards/profile/support.h"

static struct vusim_error err;

TEST(an_unknown_preset_gets_a_suggestion)
{
    ck_assert(!profile_load_preset("defalt", &(struct fs){0}, &err));
    assert_contains(err.message, "did you mean 'default'?");
}

TEST(bases_and_keys_count_from_the_file_that_names_them)
{
    ck_assert_int_eq(mkdir(test_path("lab"), 0700), 0);
    test_file("lab/home.pub", bytes_of_text(KEY_A "\n"));
    test_file("lab/root.yaml", bytes_of_text("acc: 0001\nmnc_length: 3\n"));
    test_file("lab/base.yaml",
              bytes_of_text("\xEF\xBB\xBF"
                            "base: root.yaml\r\nacc: 0002\r\n"
                            "suci: {schemes: [{scheme: A, key_id: 1, public_key: home.pub}]}"));
    const struct fs *fs = card_from_named(test_path("card.yaml"), "base: lab/base.yaml");
    assert_hex(content_at(fs, "ADF.USIM/EF.ACC"), "0002");
    assert_hex(content_at(fs, "ADF.USIM/EF.AD"), "00000003");
    assert_hex(unpadded_at(fs, SAIP_KEYS), "a0020101 a125 800101 8120" KEY_A);
}

TEST(a_cycle_of_bases_is_refused)
{
    test_file("a.yaml", bytes_of_text("base: b.yaml"));
    test_file("b.yaml", bytes_of_text("base: ./a.yaml"));
    assert_contains(refusal_of(test_path("a.yaml"), "base: b.yaml"), "its own base");
}

TEST(an_empty_base_is_refused)
{
    test_file("lost.yaml", bytes_of_text("# nothing\n"));
    assert_contains(refusal_of(test_path("p"), "base: lost.yaml"), "lost.yaml: it is empty");
}

TEST(a_chain_of_bases_has_a_limit)
{
    test_file("0", bytes_of_text("acc: 0001"));
    for (int i = 1; i <= PROFILE_BASES_MAX; i++)
        test_file(test_format("%d", i), bytes_of_text(test_format("base: %d", i - 1)));
    assert_hex(content_at(card_from_named(test_path("p"), "base: 15"), "ADF.USIM/EF.ACC"), "0001");
    assert_contains(refusal_of(test_path("p"), "base: 16"), "more than 16 bases");
}

TEST(settings_amount_to_a_profile)
{
    static const char *const settings[] = {
        "imsi=001010000000001",
        "imsi=001010000000042",
        "pins.pin1=0412",
        "pins={pin1_enabled: true}",
        "services.enable=[3, 5]",
        "files.ADF.USIM/EF.SPN=00 4c",
        "files.ADF.ISIM=null",
        "suci.schemes.0.key_id=5",
        "suci.schemes.1.scheme=null",
        "nai=a=b@c#d",
    };
    struct fs *fs = card_from("");
    struct node *profile = profile_from_settings(settings, COUNT_OF(settings), &err);
    ck_assert_msg(profile && profile_apply(profile, fs, &err), "%s", err.message);
    node_free(profile);
    const struct fs *same = card_from(
        "{imsi: 001010000000042, pins: {pin1: 0412, pin1_enabled: true}, nai: 'a=b@c#d',"
        " services: {enable: [3, 5]}, files: {ADF.USIM/EF.SPN: 004c, ADF.ISIM: null}, suci:"
        " {schemes: [{scheme: B, key_id: 5, public_key: " KEY_B "}, {scheme: 0}, {scheme: 0}]}}");
    ck_assert(strcmp(dump_of(fs), dump_of(same)) == 0);
}

static const struct {
    const char *setting, *message;
} bad_settings[] = {
    {"auth.k:" SET1_K, "--set: needs KEY=VALUE, as in auth.algorithm=xor"},
    {"auth={k " SET1_K "}", "--set: auth: 'k' needs a colon and a space after it"},
    {"base=default", "--set: base: cannot be set, as the card itself is the base"},
    {"auth.kk=1", "--set: auth: unknown key 'kk'; did you mean 'k'?"},
    {"pins={pin1: 1}", "--set: pins.pin1: 1 digits, where 4 to 8 are needed"},
    {"pins={",
     "--set: not YAML: did not find expected node content, in the value of pins; a shell needs "
     "quotes round 'KEY=[A, B]'"},
};

TEST_LOOP(a_bad_setting_names_the_option, COUNT_OF(bad_settings))
{
    struct node *profile = profile_from_settings(&bad_settings[_i].setting, 1, &err);
    ck_assert(!profile || !profile_apply(profile, card_from(""), &err));
    ck_assert_str_eq(err.message, bad_settings[_i].message);
    node_free(profile);
}

TEST(a_refused_change_leaves_the_card_as_it_was)
{
    struct fs *fs = card_from("");
    const char *before = dump_of(fs);
    struct node *profile = node_parse(
        bytes_of_text("{nai: a@b, pins: {pin1: 0000}, files: {ADF.ISIM: null, X: 00}}"), "p", &err);
    ck_assert(!profile_apply(profile, fs, &err));
    ck_assert(strcmp(dump_of(fs), before) == 0);
    node_free(profile);
}

static size_t own_files(const struct fs *fs)
{
    size_t count = 0;
    for (size_t cursor = 0; fs_next_own(fs, &cursor);)
        count++;
    return count;
}

TEST(what_does_not_change_stays_shared)
{
    struct fs *fs = card_from("");
    ck_assert(fs_share(fs));
    change(fs, "{imsi: 001010123456789, mnc_length: 2, services: {enable: [27]},"
               " suci: {calculated_by: usim, routing_indicator: 17, schemes: {0: {key_id: 27}}},"
               " auth: {k: " SET1_K "}, pins: {pin1: 1234}}");
    ck_assert_uint_eq(own_files(fs), 0);
    change(fs, "{imsi: 001010000000001, iccid: 89, auth: {k: " TUAK_K "}, pins: {pin1: 0000}}");
    /* EF.IMSI and its link, EF.IMPI, EF.IMPU, EF.ICCID, the keys and PIN1 */
    ck_assert_uint_eq(own_files(fs), 7);
}
