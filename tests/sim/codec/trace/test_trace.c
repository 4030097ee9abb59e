#include "fs/links.h"
#include "sim/cards/source.h"
#include "sim/codec/trace/trace.h"
#include "sim/transport/local.h"
#include "tests/support/test.h"

/* Follows "COMMAND<RESPONSE;…", and returns the last step. */
static const struct trace_step *follow(struct trace *trace, const char *wire)
{
    const struct trace_step *step = NULL;
    while (*wire) {
        const int len = (int)strcspn(wire, ";"), split = (int)strcspn(wire, "<");
        const bytes_t response = hex(test_format("%.*s", len - split - 1, wire + split + 1));
        const struct exchange exchange = {
            split == 0,
            hex(test_format("%.*s", split, wire)),
            bytes_slice(response, 0, response.len - 2),
            (sw_t)bytes_number(bytes_from(response, response.len - 2)),
        };
        step = trace_follow(trace, &exchange);
        wire += len + (wire[len] == ';');
    }
    return step;
}

#define USIM "00A4040C07A0000000871002<9000;"
#define ISIM "00A4040C07A0000000871004<9000;"
#define SELECT(fid) "00A4000C02" fid "<9000;"
#define READ "00B0000001<009000"

static const struct {
    const char *wire;
    enum directory parent;
    const char *name;
} files[] = {
    {SELECT("2FE2") READ, DIR_MF, "EF.ICCID"},
    {USIM SELECT("6F07") READ, DIR_USIM, "EF.IMSI"},
    {ISIM SELECT("6F07") READ, DIR_ISIM, "EF.IST"},
    {"00A4040C05A000000087<9000;00B0870001<009000", DIR_USIM, "EF.IMSI"},
    {USIM SELECT("5FC0") "00B0870001<009000;" READ, DIR_5GS, "EF.SUCI_Calc_Info"},
    {USIM SELECT("5FC0") SELECT("5FD0") SELECT("4F01") READ, DIR_SAIP, "EF.SUCI_Calc_Info"},
    {USIM SELECT("3F00") "00A4080C067FFF5FC04F01<9000;" READ, DIR_5GS, "EF.5GS3GPPLOCI"},
    {USIM SELECT("5FC0") "00A4030C<9000;00A4090C026FAD<9000", DIR_USIM, "EF.AD"},
    /* A failure moves nothing; 61xx does, fetched or not. */
    {USIM SELECT("6F07") "00A4000C026F38<6A82;" READ, DIR_USIM, "EF.IMSI"},
    {USIM SELECT("6F07") "00B0840000<6C13;" READ, DIR_USIM, "EF.IMSI"},
    {USIM "00A40004026F07<6119;" READ, DIR_USIM, "EF.IMSI"},
    {USIM "00A40004026F07<6283;00C0000000<6C04;00C0000004<62028A009000", DIR_USIM, "EF.IMSI"},
    {USIM "<3B00;00B0820001<009000", DIR_MF, "EF.ICCID"},
    {USIM "00A4044C07A0000000871002<9000;00B0820001<009000", DIR_MF, "EF.ICCID"},
    /* Channels */
    {USIM "0070000001<019000;01B0820001<009000", DIR_MF, "EF.ICCID"},
    {"00700004<9000;40A4040C07A0000000871002<9000;4070000001<029000;02B0870001<009000", DIR_USIM,
     "EF.IMSI"},
    /* What only an FCP tells: an ADF's FID, and an SFI that is not the usual one. */
    {"00A40004027FF0<6113;00C0000013<62118202782183027FF08407A00000008710029000;" SELECT("3F00")
         SELECT("7FF0") SELECT("3F00") "00A4080C047FFF6F07<9000",
     DIR_USIM, "EF.IMSI"},
    {USIM "00A40004026F46<620F8202412183026F46800200118801389000;" USIM "00B0870001<009000",
     DIR_USIM, "EF.SPN"},
    {"A0A40000027F20<9F16;A0A40000026F07<9F0F;A0B0000001<009000", DIR_GSM, "EF.IMSI"},
    {"00A4040C05F000000001<9000;" SELECT("2FE2") READ, DIR_MF, "EF.ICCID"},
    /* Unknown files must not pass for known ones. */
    {USIM SELECT("5F99") SELECT("4F01") READ},
    {USIM SELECT("7F99") SELECT("6F07") READ},
    {"00A4040C05F000000001<9000;" SELECT("6F07") READ},
    {USIM SELECT("6F07") "00E40000026F07<9000;00B0000001<6986"},
    {USIM SELECT("6F07") "00E000000E620C8202412183026F9980020001<9000;" READ},
};

TEST_LOOP(the_file_is_known_from_the_wire, COUNT_OF(files))
{
    struct trace *trace = trace_new();
    const struct trace_step *step = follow(trace, files[_i].wire);
    ck_assert(step->complete);
    const char *name = files[_i].name;
    ck_assert_ptr_eq(step->whole.file,
                     name ? catalog_by_name(files[_i].parent, bytes_of_text(name)) : NULL);
    trace_free(trace);
}

TEST(a_command_is_whole_once_its_data_is_gathered)
{
    struct trace *trace = trace_new();
    ck_assert(!follow(trace, "8078000100<6C04")->complete);
    ck_assert(!follow(trace, "0088008102AABB<6104;00C0000000<6C04")->complete);
    ck_assert(!follow(trace, "00C0000001<016103")->complete);
    const struct trace_step *step = follow(trace, "00C0000003<0203049000");
    ck_assert(step->complete);
    ck_assert_uint_eq(step->whole.apdu.ins, INS_AUTHENTICATE);
    assert_hex(step->whole.apdu.data, "AABB");
    assert_hex(step->whole.data, "01020304");
    ck_assert_uint_eq(follow(trace, "00C0000003<6F00")->whole.apdu.ins, INS_GET_RESPONSE);
    trace_free(trace);
}

#define KEY "10 B40BA9A3C58B2A05BBF0D987B21BF8CB"

static const char *const texts[][3] = {
    {"0020000108 31323334FFFFFFFF<63C1", "VERIFY PIN (PIN1)", "not verified: 1 try left"},
    {"0088008101 00<DB 04 A54211D5" KEY KEY "9000", "AUTHENTICATE, 3G/EPS/5G context",
     "OK: network accepted, RES A54211D5, with CK and IK"},
    {"0088008101 00<DC 02 451E 9000", "AUTHENTICATE, 3G/EPS/5G context",
     "OK: synchronisation failure, AUTS 451E"},
    {"0088008001 00<04 46F8416A 08 EAE4BE823AF9A08B 9000", "AUTHENTICATE, GSM context",
     "OK: SRES 46F8416A, with Kc"},
    {"0088008101 00<DB 40 00 9000", "AUTHENTICATE, 3G/EPS/5G context", "OK: 3 bytes"},
    {USIM "00D6880011 01 B40BA9A3C58B2A05BBF0D987B21BF8CB<9000", "UPDATE BINARY EF.Keys by SFI 08",
     "OK: wrote key set 1"},
    {USIM "00B0870102<08099000", "READ BINARY EF.IMSI by SFI 07, from offset 1", "OK: 2 bytes"},
    {"00B202F401<FF9000", "READ RECORD EF.DIR by SFI 1E, record 2", "OK: blank"},
    {"00A201F401 61<01029000", "SEARCH RECORD EF.DIR by SFI 1E", "OK: found in record 1, 2"},
    {"0070000001<029000", "MANAGE CHANNEL, open", "OK: channel 2"},
    {"01EE0000<6D00", "instruction EE, on channel 1", "instruction not supported"},
    {"00A4<6700", "too short for a command", "wrong length"},
    {"00A40004022F00<621A82054221002B0883022F008A01048B032F0604800201588801F09000", "SELECT EF.DIR",
     "OK: linear fixed, 8 records of 43 bytes, FID 2F00, SFI 1E, deactivated, access rule 4 of "
     "EF.ARR 2F06"},
};

TEST_LOOP(commands_and_answers_are_put_in_words, COUNT_OF(texts))
{
    struct trace *trace = trace_new();
    const struct trace_step *step = follow(trace, texts[_i][0]);
    ck_assert_str_eq(step->command_text, texts[_i][1]);
    ck_assert_str_eq(step->response_text, texts[_i][2]);
    trace_free(trace);
}

TEST(a_suci_is_shown_with_its_string)
{
    struct trace *trace = trace_new();
    assert_contains(follow(trace, "807800010F<A10D0142168071FF000053975397F39000")->response_text,
                    "\nsuci-0-246-081-17-0-0-357935793");
    assert_contains(follow(trace, "8078000104<A10201429000")->response_text, "a malformed SUCI");
    trace_free(trace);
}

struct walk {
    struct trace *trace;
    struct link *link;
    size_t reads;
};

/* The card's own tree is the judge: each file starts with its number. */
static void check_read(void *context, const struct exchange *exchange)
{
    struct walk *walk = context;
    const struct trace_step *step = trace_follow(walk->trace, exchange);
    if (!step->complete || step->whole.apdu.ins != INS_READ_BINARY || step->whole.sw != SW_OK)
        return;
    const struct fs *fs = local_card_fs(walk->link);
    const struct file *file = fs_file(fs, step->whole.data.data[0]);
    ck_assert_ptr_eq(step->whole.file, catalog_of_file(fs, file));
    walk->reads++;
}

static bytes_t random_command(uint64_t *seed)
{
    static const char *const fids[] = {"3F00", "7FFF", "7F10", "5FC0", "5F3B", "5F3A",
                                       "5FD0", "2FE2", "2F05", "6F07", "6FAD", "6F38",
                                       "4F01", "4F0A", "4F20", "6F02"};
    const char *a = fids[test_random(seed) % COUNT_OF(fids)];
    const char *b = fids[test_random(seed) % COUNT_OF(fids)];
    const unsigned n = (unsigned)test_random(seed), p2 = n & 0x100 ? 0x04 : 0x0C;
    const char *const commands[] = {
        test_format("A400%02X02%s", p2, a),
        test_format("A400%02X02%s", p2, b),
        test_format("A401%02X02%s", p2, a),
        test_format("A403%02X", p2),
        test_format("A408%02X047FFF%s", p2, a),
        test_format("A409%02X04%s%s", p2, a, b),
        test_format("A404%02X07A00000008710%s", p2 | (n % 7 ? 0 : 0x40), n % 3 ? "02" : "04"),
        test_format("B0%02X00%02X", 0x81 + n % 12, n & 0x200 ? 1 : 0),
        test_format("B201%02X00", (1 + n % 30) << 3 | 4),
        test_format("70%s", n % 4   ? "000001"
                            : n & 4 ? "8001"
                                    : "8002"),
        "B0000001",
        "B0000001",
    };
    const char *command = commands[test_random(seed) % COUNT_OF(commands)];
    return hex(test_format("%02X%s", (unsigned)(test_random(seed) % 3), command));
}

TEST_LOOP(the_trace_agrees_with_a_card_on_a_random_walk, 4)
{
    struct vusim_error err;
    struct card_data data = {0};
    ck_assert(card_source_one(&(struct card_request){0}, &data, &err));
    for (file_id id = 0; id < 256; id++) {
        const struct file *file = fs_file(&data.fs, id);
        if (file && file->type == FILE_TRANSPARENT && fs_is_within(&data.fs, id, FILE_MF)) {
            ck_assert_uint_eq(fs_unlink(&data.fs, id), SW_OK);
            fs_edit(&data.fs, id)[0] = (uint8_t)id;
        }
    }
    fs_commit(&data.fs);
    struct walk walk = {trace_new(), local_card_start(&data, &(struct card_options){0}, &err)};
    walk.link->observe = check_read;
    walk.link->observer = &walk;
    uint64_t seed = (uint64_t)_i;
    for (int i = 0; i < 5000; i++) {
        uint8_t buffer[1024];
        struct writer response = WRITER_ON(buffer);
        sw_t sw = 0;
        const bytes_t command = random_command(&seed);
        if (!(i % 2 ? link_command : link_transmit)(walk.link, command, &response, &sw, &err))
            ck_abort_msg("%s", err.message);
    }
    ck_assert_uint_gt(walk.reads, 200);
    link_close(walk.link);
    trace_free(walk.trace);
}
