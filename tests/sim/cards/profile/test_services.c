/* Each service of TS 31.102 4.2.8 brings the files that the specification ties to it. */
#include "fs/format.h"
#include "fs/path.h"
#include "tests/sim/cards/profile/support.h"

enum {
    LAST_SERVICE = 146
};

/* A file has a line for each set of services that calls for it. */
static const struct demand {
    const char *clause;
    unsigned services[2];
    const char *path;
    enum file_type type;
    uint8_t sfi;
} demands[] = {
    {"4.2.5", {20}, "ADF.USIM/6F60", FILE_TRANSPARENT, 0x0A},
    {"4.2.7", {13}, "ADF.USIM/6F37", FILE_TRANSPARENT, 0},
    {"4.2.9", {13}, "ADF.USIM/6F39", FILE_CYCLIC, 0x1C},
    {"4.2.10", {17}, "ADF.USIM/6F3E", FILE_TRANSPARENT, 0},
    {"4.2.11", {18}, "ADF.USIM/6F3F", FILE_TRANSPARENT, 0},
    {"4.2.12", {19}, "ADF.USIM/6F46", FILE_TRANSPARENT, 0},
    {"4.2.13", {13}, "ADF.USIM/6F41", FILE_TRANSPARENT, 0},
    {"4.2.14", {15}, "ADF.USIM/6F45", FILE_TRANSPARENT, 0},
    {"4.2.20", {29}, "ADF.USIM/6F48", FILE_TRANSPARENT, 0x0E},
    {"4.2.22", {16}, "ADF.USIM/6F50", FILE_TRANSPARENT, 0},
    {"4.2.24", {2}, "ADF.USIM/6F3B", FILE_LINEAR, 0},
    {"4.2.24", {89}, "ADF.USIM/6F3B", FILE_LINEAR, 0},
    {"4.2.25", {10}, "ADF.USIM/6F3C", FILE_LINEAR, 0},
    {"4.2.26", {21}, "ADF.USIM/6F40", FILE_LINEAR, 0},
    {"4.2.27", {12}, "ADF.USIM/6F42", FILE_LINEAR, 0},
    {"4.2.28", {10}, "ADF.USIM/6F43", FILE_TRANSPARENT, 0},
    {"4.2.29", {4}, "ADF.USIM/6F49", FILE_LINEAR, 0},
    {"4.2.29", {89}, "ADF.USIM/6F49", FILE_LINEAR, 0},
    {"4.2.30", {3}, "ADF.USIM/6F4B", FILE_LINEAR, 0},
    {"4.2.31", {5}, "ADF.USIM/6F4C", FILE_LINEAR, 0},
    {"4.2.32", {11}, "ADF.USIM/6F47", FILE_LINEAR, 0},
    {"4.2.33", {9}, "ADF.USIM/6F80", FILE_CYCLIC, 0x14},
    {"4.2.34", {8}, "ADF.USIM/6F81", FILE_CYCLIC, 0x15},
    {"4.2.35", {9}, "ADF.USIM/6F82", FILE_CYCLIC, 0},
    {"4.2.36", {8}, "ADF.USIM/6F83", FILE_CYCLIC, 0},
    {"4.2.37", {44}, "ADF.USIM/6F4E", FILE_LINEAR, 0},
    {"4.2.38", {14}, "ADF.USIM/6F4F", FILE_LINEAR, 0x16},
    {"4.2.39", {24}, "ADF.USIM/6FB5", FILE_TRANSPARENT, 0},
    {"4.2.40", {25}, "ADF.USIM/6FB6", FILE_TRANSPARENT, 0},
    {"4.2.44", {6}, "ADF.USIM/6F4D", FILE_LINEAR, 0},
    {"4.2.45", {7}, "ADF.USIM/6F55", FILE_LINEAR, 0},
    {"4.2.46", {6}, "ADF.USIM/6F58", FILE_LINEAR, 0},
    {"4.2.47", {2}, "ADF.USIM/6F56", FILE_TRANSPARENT, 0x05},
    {"4.2.47", {6}, "ADF.USIM/6F56", FILE_TRANSPARENT, 0x05},
    {"4.2.47", {34}, "ADF.USIM/6F56", FILE_TRANSPARENT, 0x05},
    {"4.2.47", {35}, "ADF.USIM/6F56", FILE_TRANSPARENT, 0x05},
    {"4.2.48", {35}, "ADF.USIM/6F57", FILE_TRANSPARENT, 0},
    {"4.2.49", {36}, "ADF.USIM/6F2C", FILE_TRANSPARENT, 0},
    {"4.2.50", {37}, "ADF.USIM/6F32", FILE_TRANSPARENT, 0},
    {"4.2.53", {42}, "ADF.USIM/6F61", FILE_TRANSPARENT, 0x11},
    {"4.2.54", {43}, "ADF.USIM/6F62", FILE_TRANSPARENT, 0x13},
    {"4.2.58", {45}, "ADF.USIM/6FC5", FILE_LINEAR, 0x19},
    {"4.2.59", {46}, "ADF.USIM/6FC6", FILE_LINEAR, 0x1A},
    {"4.2.60", {47}, "ADF.USIM/6FC7", FILE_LINEAR, 0},
    {"4.2.62", {47}, "ADF.USIM/6FC9", FILE_LINEAR, 0},
    {"4.2.63", {48}, "ADF.USIM/6FCA", FILE_LINEAR, 0},
    {"4.2.64", {49}, "ADF.USIM/6FCB", FILE_LINEAR, 0},
    {"4.2.66", {51}, "ADF.USIM/6FCD", FILE_TRANSPARENT, 0x1B},
    {"4.2.67", {52}, "ADF.USIM/6FCE", FILE_LINEAR, 0},
    {"4.2.68", {53}, "ADF.USIM/6FCF", FILE_LINEAR, 0},
    {"4.2.69", {52}, "ADF.USIM/6FD0", FILE_TRANSPARENT, 0},
    {"4.2.70", {52}, "ADF.USIM/6FD1", FILE_LINEAR, 0},
    {"4.2.71", {52, 55}, "ADF.USIM/6FD2", FILE_TRANSPARENT, 0},
    {"4.2.72", {56}, "ADF.USIM/6FD3", FILE_LINEAR, 0},
    {"4.2.73", {57}, "ADF.USIM/6FB1", FILE_TRANSPARENT, 0},
    {"4.2.74", {57}, "ADF.USIM/6FB2", FILE_TRANSPARENT, 0},
    {"4.2.75", {58}, "ADF.USIM/6FB3", FILE_TRANSPARENT, 0},
    {"4.2.76", {58}, "ADF.USIM/6FB4", FILE_TRANSPARENT, 0},
    {"4.2.77", {64}, "ADF.USIM/6FD4", FILE_TRANSPARENT, 0},
    {"4.2.78", {65}, "ADF.USIM/6FD5", FILE_TRANSPARENT, 0},
    {"4.2.79", {68}, "ADF.USIM/6FD6", FILE_TRANSPARENT, 0},
    {"4.2.80", {69}, "ADF.USIM/6FD7", FILE_LINEAR, 0},
    {"4.2.81", {69}, "ADF.USIM/6FD8", FILE_LINEAR, 0},
    {"4.2.83", {68}, "ADF.USIM/6FDA", FILE_LINEAR, 0},
    {"4.2.84", {71}, "ADF.USIM/6FD9", FILE_TRANSPARENT, 0x1D},
    {"4.2.85", {71, 73}, "ADF.USIM/6FDB", FILE_TRANSPARENT, 0},
    {"4.2.86", {74}, "ADF.USIM/6FDC", FILE_TRANSPARENT, 0},
    {"4.2.87", {68, 76}, "ADF.USIM/6FDD", FILE_LINEAR, 0},
    {"4.2.88", {78}, "ADF.USIM/6FDE", FILE_TRANSPARENT, 0},
    {"4.2.89", {79}, "ADF.USIM/6FDF", FILE_LINEAR, 0},
    {"4.2.90", {80}, "ADF.USIM/6FE2", FILE_LINEAR, 0},
    {"4.2.91", {85}, "ADF.USIM/6FE3", FILE_TRANSPARENT, 0x1E},
    {"4.2.92", {85}, "ADF.USIM/6FE4", FILE_LINEAR, 0x18},
    {"4.2.94", {96}, "ADF.USIM/6FE8", FILE_TRANSPARENT, 0},
    {"4.2.95", {95}, "ADF.USIM/6FE7", FILE_LINEAR, 0},
    {"4.2.96", {97}, "ADF.USIM/6FEC", FILE_TRANSPARENT, 0},
    {"4.2.97", {2, 99}, "ADF.USIM/6FED", FILE_LINEAR, 0},
    {"4.2.98", {6, 99}, "ADF.USIM/6FEE", FILE_LINEAR, 0},
    {"4.2.99", {4, 99}, "ADF.USIM/6FEF", FILE_LINEAR, 0},
    {"4.2.100", {102}, "ADF.USIM/6FF0", FILE_LINEAR, 0},
    {"4.2.101", {102}, "ADF.USIM/6FF1", FILE_CYCLIC, 0},
    {"4.2.102", {102}, "ADF.USIM/6FF2", FILE_LINEAR, 0},
    {"4.2.103", {106, 107}, "ADF.USIM/6FF3", FILE_TRANSPARENT, 0},
    {"4.2.104", {106, 107}, "ADF.USIM/6FF4", FILE_TRANSPARENT, 0},
    {"4.2.104a", {111, 110}, "ADF.USIM/6FF5", FILE_TRANSPARENT, 0},
    {"4.2.105", {111, 110}, "ADF.USIM/6FF6", FILE_TRANSPARENT, 0},
    {"4.2.106", {114}, "ADF.USIM/6FF7", FILE_TRANSPARENT, 0},
    {"4.2.107", {115}, "ADF.USIM/6FF8", FILE_BER_TLV, 0},
    {"4.2.108", {116}, "ADF.USIM/6FFB", FILE_LINEAR, 0},
    {"4.2.109", {117}, "ADF.USIM/6FF9", FILE_TRANSPARENT, 0},
    {"4.2.110", {118}, "ADF.USIM/6FFA", FILE_LINEAR, 0},
    {"4.2.111", {120}, "ADF.USIM/6FFC", FILE_BER_TLV, 0},
    {"4.2.112", {121}, "ADF.USIM/6FFD", FILE_TRANSPARENT, 0},
    {"4.2.113", {134}, "ADF.USIM/6FFE", FILE_BER_TLV, 0},
    {"4.4.1.1", {23}, "ADF.USIM/5F70/4F30", FILE_TRANSPARENT, 0},
    {"4.4.1.2", {23}, "ADF.USIM/5F70/4F31", FILE_LINEAR, 0},
    {"4.4.2.1", {1}, "ADF.USIM/5F3A/4F30", FILE_LINEAR, 0},
    {"4.4.3.1", {27}, "ADF.USIM/5F3B/4F20", FILE_TRANSPARENT, 0x01},
    {"4.4.3.2", {27}, "ADF.USIM/5F3B/4F52", FILE_TRANSPARENT, 0x02},
    {"4.4.3.4", {39}, "ADF.USIM/5F3B/4F63", FILE_TRANSPARENT, 0},
    {"4.4.3.5", {40}, "ADF.USIM/5F3B/4F64", FILE_TRANSPARENT, 0},
    {"4.4.4.1", {41}, "ADF.USIM/5F3C/4F40", FILE_TRANSPARENT, 0},
    {"4.4.4.2", {41}, "ADF.USIM/5F3C/4F41", FILE_LINEAR, 0},
    {"4.4.4.3", {41}, "ADF.USIM/5F3C/4F42", FILE_LINEAR, 0},
    {"4.4.4.4", {41}, "ADF.USIM/5F3C/4F43", FILE_LINEAR, 0},
    {"4.4.5.1", {59}, "ADF.USIM/5F40/4F41", FILE_TRANSPARENT, 0x01},
    {"4.4.5.2", {60}, "ADF.USIM/5F40/4F42", FILE_TRANSPARENT, 0x02},
    {"4.4.5.3", {61}, "ADF.USIM/5F40/4F43", FILE_TRANSPARENT, 0x03},
    {"4.4.5.4", {62}, "ADF.USIM/5F40/4F44", FILE_LINEAR, 0x04},
    {"4.4.5.5", {63}, "ADF.USIM/5F40/4F45", FILE_LINEAR, 0x05},
    {"4.4.5.6", {66}, "ADF.USIM/5F40/4F46", FILE_TRANSPARENT, 0x06},
    {"4.4.5.7", {81}, "ADF.USIM/5F40/4F47", FILE_LINEAR, 0x07},
    {"4.4.5.8", {82}, "ADF.USIM/5F40/4F48", FILE_TRANSPARENT, 0x08},
    {"4.4.5.9", {83}, "ADF.USIM/5F40/4F49", FILE_TRANSPARENT, 0x09},
    {"4.4.5.10", {84}, "ADF.USIM/5F40/4F4A", FILE_TRANSPARENT, 0x0A},
    {"4.4.5.11", {88}, "ADF.USIM/5F40/4F4B", FILE_TRANSPARENT, 0x0B},
    {"4.4.6.2", {86}, "ADF.USIM/5F50/4F81", FILE_LINEAR, 0x01},
    {"4.4.6.3", {86}, "ADF.USIM/5F50/4F82", FILE_LINEAR, 0x02},
    {"4.4.6.4", {86}, "ADF.USIM/5F50/4F83", FILE_LINEAR, 0x03},
    {"4.4.6.5", {90}, "ADF.USIM/5F50/4F84", FILE_LINEAR, 0x04},
    {"4.4.6.6", {90}, "ADF.USIM/5F50/4F85", FILE_LINEAR, 0x05},
    {"4.4.6.7", {90}, "ADF.USIM/5F50/4F86", FILE_LINEAR, 0x06},
    {"4.4.8.11", {101}, "ADF.USIM/5F90/4F10", FILE_TRANSPARENT, 0x10},
    {"4.4.9.2", {108}, "ADF.USIM/5FA0/4F01", FILE_TRANSPARENT, 0x01},
    {"4.4.10.1", {116}, "ADF.USIM/5FB0", FILE_DF, 0},
    {"4.4.11.2", {122}, "ADF.USIM/5FC0/4F01", FILE_TRANSPARENT, 0x01},
    {"4.4.11.3", {122}, "ADF.USIM/5FC0/4F02", FILE_TRANSPARENT, 0x02},
    {"4.4.11.4", {122}, "ADF.USIM/5FC0/4F03", FILE_LINEAR, 0x03},
    {"4.4.11.5", {122}, "ADF.USIM/5FC0/4F04", FILE_LINEAR, 0x04},
    {"4.4.11.6", {123}, "ADF.USIM/5FC0/4F05", FILE_TRANSPARENT, 0x05},
    {"4.4.11.7", {126}, "ADF.USIM/5FC0/4F06", FILE_TRANSPARENT, 0x06},
    {"4.4.11.9", {129}, "ADF.USIM/5FC0/4F08", FILE_LINEAR, 0x08},
    {"4.4.11.10", {130}, "ADF.USIM/5FC0/4F09", FILE_TRANSPARENT, 0x09},
    {"4.4.11.11", {124}, "ADF.USIM/5FC0/4F0A", FILE_TRANSPARENT, 0x0A},
    {"4.4.11.12", {132}, "ADF.USIM/5FC0/4F0B", FILE_BER_TLV, 0x0B},
    {"4.4.11.13", {135}, "ADF.USIM/5FC0/4F0C", FILE_TRANSPARENT, 0x0C},
    {"4.4.11.14", {137}, "ADF.USIM/5FC0/4F0D", FILE_TRANSPARENT, 0x0D},
    {"4.4.11.15", {138}, "ADF.USIM/5FC0/4F0E", FILE_TRANSPARENT, 0x0E},
    {"4.4.11.17", {140}, "ADF.USIM/5FC0/4F0F", FILE_TRANSPARENT, 0x0F},
    {"4.4.11.18", {141}, "ADF.USIM/5FC0/4F10", FILE_TRANSPARENT, 0x10},
    {"4.4.11.19", {142}, "ADF.USIM/5FC0/4F11", FILE_TRANSPARENT, 0x11},
    {"4.4.11.20", {144}, "ADF.USIM/5FC0/4F15", FILE_TRANSPARENT, 0x15},
    {"4.4.11.21", {145}, "ADF.USIM/5FC0/4F16", FILE_TRANSPARENT, 0x16},
    {"4.4.12.2", {143}, "ADF.USIM/5FE0/4F01", FILE_TRANSPARENT, 0x01},
    {"4.4.12.3", {146}, "ADF.USIM/5FE0/4F02", FILE_LINEAR, 0x02},
    {"4.4.13.2", {139}, "ADF.USIM/5FF0/4F01", FILE_TRANSPARENT, 0x01},
    {"4.5.9", {12, 91}, "7F10/6FE5", FILE_LINEAR, 0},
    {"4.6.1.1", {22}, "7F10/5F50/4F20", FILE_LINEAR, 0},
    {"4.6.3.1", {67}, "7F10/5F3B/4F47", FILE_BER_TLV, 0},
    {"4.6.3.2", {67}, "7F10/5F3B/4F48", FILE_BER_TLV, 0},
    {"4.6.4.1", {109}, "7F10/5F3D/4F01", FILE_TRANSPARENT, 0x01},
    {"4.6.5.2", {119}, "7F10/5F3E/4F01", FILE_TRANSPARENT, 0x01},
};

/* Unlike the default card, it has no service but these, and no file of another. */
static struct fs *card_with(unsigned first, unsigned second)
{
    struct fs *fs = test_alloc(sizeof *fs);
    ck_assert_uint_eq(format_card(fs), SW_OK);
    change(fs, test_format("services: [%u, %u]", first, second ? second : first));
    return fs;
}

static void assert_met(const struct fs *fs, const struct demand *demand)
{
    const struct file *file = path_find(fs, demand->path);
    ck_assert_msg(file && file->type == demand->type && file->sfi == demand->sfi, "%s: %s",
                  demand->clause, demand->path);
}

static bool is_brought_by(const char *path, unsigned service)
{
    for (size_t i = 0; i < COUNT_OF(demands); i++)
        if (demands[i].services[0] == service && demands[i].services[1] == 0 &&
            strcmp(demands[i].path, path) == 0)
            return true;
    return false;
}

TEST(each_service_alone_brings_its_files_and_not_those_of_others)
{
    for (unsigned service = 1; service <= LAST_SERVICE; service++) {
        struct fs *fs = card_with(service, 0);
        for (const struct demand *demand = demands; demand < demands + COUNT_OF(demands);
             demand++) {
            const bool is_on_every_card = strcmp(demand->path, "ADF.USIM/6F56") == 0;
            if (is_on_every_card || is_brought_by(demand->path, service))
                assert_met(fs, demand);
            else if (path_find(fs, demand->path))
                ck_abort_msg("service %u brings %s", service, demand->path);
        }
        fs_free(fs);
    }
}

TEST(some_files_take_two_services)
{
    for (const struct demand *demand = demands; demand < demands + COUNT_OF(demands); demand++) {
        if (demand->services[1] == 0)
            continue;
        struct fs *fs = card_with(demand->services[0], demand->services[1]);
        assert_met(fs, demand);
        fs_free(fs);
    }
}

/* Annex E; the rest of the file or record is FF. */
static const char *const suggested[][2] = {
    {"EF.MMSN", "000000"},       {"EF.EXT8", "00"},
    {"EF.MMSICP", ""},           {"EF.VGCSCA", "00000000000000000000"},
    {"EF.LRPLMNSI", "00"},       {"EF.SPNI", "00"},
    {"EF.FromPreferred", "00"},  {"DF.WLAN/EF.Pseudo", "0000"},
    {"DF.WLAN/EF.UWSIDL", "00"}, {"DF.SoLSA/EF.SAI", "00"},
};

TEST(files_come_with_the_suggested_contents)
{
    const struct fs *fs = card_from("services: {enable: [23, 52, 53, 59, 62, 64, 74, 78, 114]}");
    for (size_t i = 0; i < COUNT_OF(suggested); i++) {
        const struct file *file = file_at(fs, test_format("ADF.USIM/%s", suggested[i][0]));
        const bytes_t first = file_has_records(file) ? file_record(file, 1) : file->content;
        const bytes_t start = hex(suggested[i][1]);
        ck_assert_msg(bytes_start_with(first, start) &&
                          bytes_all(bytes_from(first, start.len), 0xFF),
                      "%s", suggested[i][0]);
    }
}

TEST(a_df_with_its_own_service_table_comes_whole_but_only_the_table_is_demanded)
{
    const struct fs *fs = card_from("services: {enable: [101]}");
    const bytes_t ust = content_at(fs, "ADF.USIM/EF.UST");
    const struct file *table = file_at(fs, "ADF.USIM/5F90/4F10");
    const struct file *policy = file_at(fs, "ADF.USIM/5F90/4F07");
    ck_assert_uint_eq(catalog_demanding_service(catalog_of_file(fs, table), ust), 101);
    ck_assert_uint_eq(catalog_demanding_service(catalog_of_file(fs, policy), ust), 0);
}

/* 4.4.11.6 */
TEST(a_service_can_raise_the_least_size)
{
    const struct catalog_entry *keys = catalog_by_fid(DIR_5GS, 0x4F05);
    ck_assert_uint_eq(catalog_least_size(keys, NO_BYTES), 68);
    ck_assert_uint_eq(catalog_least_size(keys, hex("0000000000000000000000000000000010")), 110);
    for (const struct catalog_entry *row = NULL; (row = catalog_next(row));)
        ck_assert_msg(row->size >= row->least_size && row->size >= row->longer.least_size, "%s",
                      row->name);
}
