/* The public values that a profile has settings for: each side is put into words, and the words
 * are compared. */
#include "sim/diagnose/diff/comparison.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "sim/cards/profile/layer.h"
#include "sim/cards/subscription.h"
#include "sim/support/console.h"

enum {
    WORDS_MAX = 8 * 1024, /* the longest are 2,040 services */
    P256_X_LEN = 32,
};

/* False if the bytes are not in the file's coding. */
typedef bool value_writer(struct writer *w, bytes_t content);

static bool put_imsi(struct writer *w, bytes_t content)
{
    char digits[IMSI_DIGITS_MAX + 1];
    return ef_imsi_decode(content, digits) && (put_text(w, digits), true);
}

static bool put_iccid(struct writer *w, bytes_t content)
{
    char digits[ICCID_DIGITS_MAX + 1];
    return bcd_decode(content, digits, sizeof digits) && (put_text(w, digits), true);
}

static bool put_mnc_length(struct writer *w, bytes_t content)
{
    put_decimal(w, ef_ad_mnc_length(content));
    return true;
}

static bool put_routing_indicator(struct writer *w, bytes_t content)
{
    char digits[ROUTING_DIGITS_MAX + 1];
    return ef_routing_decode(content, digits) && (put_text(w, digits), true);
}

static bool put_identity(struct writer *w, bytes_t content)
{
    bytes_t text;
    return tlv_find(content, TAG_IDENTITY, &text) && (put_printable(w, text), true);
}

static const struct setting {
    const char *name;
    enum gap gap;
    enum directory parent;
    uint16_t fid;
    value_writer *put; /* NULL for hex */
    bool file_says_more;
} settings[] = {
    {"imsi", GAP_IMSI, DIR_USIM, FID_IMSI, put_imsi},
    {"iccid", GAP_ICCID, DIR_MF, FID_ICCID, put_iccid},
    {"mnc_length", GAP_MNC_LENGTH, DIR_USIM, FID_AD, put_mnc_length, true},
    {"acc", GAP_ACC, DIR_USIM, FID_ACC},
    {"suci.routing_indicator", GAP_ROUTING_INDICATOR, DIR_5GS, FID_ROUTING_INDICATOR,
     put_routing_indicator},
    {"isim.impi", GAP_IMPI, DIR_ISIM, FID_IMPI, put_identity},
    {"isim.impu", GAP_IMPU, DIR_ISIM, FID_IMPU, put_identity, true},
    {"isim.domain", GAP_DOMAIN, DIR_ISIM, FID_DOMAIN, put_identity},
};

bool is_a_setting(const struct comparison *c, enum directory parent, uint16_t fid)
{
    for (const struct setting *s = settings; s < settings + COUNT_OF(settings); s++)
        if (s->parent == parent && s->fid == fid)
            return !s->file_says_more || (c->reported & s->gap);
    return parent == DIR_USIM && fid == FID_UST;
}

struct words {
    char text[SIDE_COUNT][WORDS_MAX];
    struct writer of[SIDE_COUNT];
};

static void words_start(struct words *words)
{
    for (enum side side = 0; side < SIDE_COUNT; side++)
        words->of[side] = WRITER_ON(words->text[side]);
}

/* True if they differ. */
static bool compare_words(struct comparison *c, const char *name, struct words *words)
{
    const char *a = writer_text(&words->of[SIDE_A]), *b = writer_text(&words->of[SIDE_B]);
    if (strcmp(a, b) == 0)
        return false;
    report_difference(c, (struct difference){.what = name, .values = {a, b}});
    return true;
}

static bool read_both(const struct comparison *c, enum directory parent, uint16_t fid,
                      bytes_t content[SIDE_COUNT])
{
    for (enum side side = 0; side < SIDE_COUNT; side++)
        content[side] = known_content(c->cards[side], parent, fid);
    return content[SIDE_A].len > 0 && content[SIDE_B].len > 0 &&
           !bytes_equal(content[SIDE_A], content[SIDE_B]);
}

/* A profile that gives no ICCID has the default card's, which `program` writes to no card. So that
 * is not held against a card of a vendor's make. */
static bool leaves_iccid_to_vendor(const struct comparison *c)
{
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        const struct file *other = catalog_file(&c->cards[!side]->fs, DIR_MF, FID_ICCID);
        if (other && fcp_value(other->fcp, TAG_PROPRIETARY).len > 0 &&
            bytes_equal(known_content(c->cards[side], DIR_MF, FID_ICCID), c->usual_iccid))
            return true;
    }
    return false;
}

static void compare_setting(struct comparison *c, const struct setting *s, struct words *words)
{
    bytes_t content[SIDE_COUNT];
    if (!both_give(c, s->gap) || !read_both(c, s->parent, s->fid, content) ||
        (s->gap == GAP_ICCID && leaves_iccid_to_vendor(c)))
        return;
    words_start(words);
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        if (s->put && bytes_all(content[side], 0xFF) && s->fid != FID_ROUTING_INDICATOR)
            put_text(&words->of[side], "blank");
        else if (!s->put || !s->put(&words->of[side], content[side]))
            put_hex(&words->of[side], content[side], HEX_LOWER);
    }
    if (compare_words(c, s->name, words))
        c->reported |= s->gap;
}

static void compare_services(struct comparison *c, struct words *words)
{
    bytes_t ust[SIDE_COUNT];
    if (!read_both(c, DIR_USIM, FID_UST, ust))
        return;
    words_start(words);
    for (unsigned n = 1; n <= 8 * ust[SIDE_A].len || n <= 8 * ust[SIDE_B].len; n++) {
        if (ef_ust_has(ust[SIDE_A], n) == ef_ust_has(ust[SIDE_B], n))
            continue;
        for (enum side side = 0; side < SIDE_COUNT; side++)
            put_format(&words->of[side], "%s%u %s", words->of[side].len > 0 ? ", " : "", n,
                       ef_ust_has(ust[side], n) ? "on" : "off");
    }
    compare_words(c, "services", words);
}

/* A key of profile B is the same compressed or not (SEC 1 2.3.3). */
static void put_choice(struct writer *w, struct scheme_choice choice)
{
    const bytes_t key = choice.key.value;
    if (choice.scheme == SCHEME_NULL) {
        put_text(w, "the null scheme");
        return;
    }
    put_format(w, "profile %c with key %u, ", choice.scheme == SCHEME_PROFILE_A ? 'A' : 'B',
               choice.key.id);
    const bool is_whole_point = key.len == 1 + 2 * P256_X_LEN && key.data[0] == 4;
    if (is_whole_point)
        put_text(w, key.data[key.len - 1] & 1 ? "03" : "02");
    put_hex(w, is_whole_point ? bytes_slice(key, 1, P256_X_LEN) : key, HEX_LOWER);
}

static bool choices_agree(struct scheme_choice a, struct scheme_choice b, struct words *words)
{
    if (a.scheme == b.scheme && a.key.id == b.key.id && bytes_equal(a.key.value, b.key.value))
        return true;
    words_start(words);
    put_choice(&words->of[SIDE_A], a);
    put_choice(&words->of[SIDE_B], b);
    return strcmp(writer_text(&words->of[SIDE_A]), writer_text(&words->of[SIDE_B])) == 0;
}

/* Another tool's file has one scheme. If that is A, the tool may know no other. */
static void compare_schemes(struct comparison *c, struct words *words)
{
    struct calc_info info[SIDE_COUNT];
    struct scheme_choice choice[SIDE_COUNT];
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        if (!card_schemes(c->cards[side], &info[side])) {
            c->omitted[OMITTED_HOME_KEYS] = true;
            return;
        }
        choice[side] = calc_info_choose(&info[side]);
    }
    for (enum side side = 0; side < SIDE_COUNT; side++)
        if (c->cards[side]->gaps.is_subscriber && choice[side].scheme == SCHEME_PROFILE_A &&
            choices_agree(choice[side], choose_without_profile_b(&info[!side]), words))
            return;
    if (!choices_agree(choice[SIDE_A], choice[SIDE_B], words))
        compare_words(c, "suci.schemes", words);
}

void compare_settings(struct comparison *c)
{
    struct words words;
    c->reported = 0;
    for (const struct setting *s = settings; s < settings + COUNT_OF(settings); s++)
        compare_setting(c, s, &words);
    c->omitted[OMITTED_ICCID] |= !both_give(c, GAP_ICCID) || leaves_iccid_to_vendor(c);
    compare_schemes(c, &words);
    if (both_are_cards(c))
        compare_services(c, &words);
}
