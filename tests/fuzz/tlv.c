/* BER-TLV, and all that the card parses from files: FCPs, access rules and the SUCI's inputs. */
#include "apdu/tlv.h"
#include "applet/usim/suci.h"
#include "fs/access.h"
#include "fs/fcp.h"
#include "fs/fcp_current.h"
#include "tests/fuzz/fuzz.h"

static void round_trip_objects(bytes_t rest)
{
    for (struct tlv tlv; tlv_next(&rest, &tlv) == TLV_FOUND && tlv.whole.len <= 4096;) {
        uint8_t buffer[4096];
        struct writer w = WRITER_ON(buffer);
        tlv_put(&w, tlv.tag, tlv.value);
        bytes_t again = writer_bytes(&w);
        struct tlv read;
        REQUIRE(tlv_next_long(&again, &read) == TLV_FOUND && again.len == 0);
        REQUIRE(read.tag == tlv.tag && bytes_equal(read.value, tlv.value));
    }
}

static void resize_fcp(bytes_t input)
{
    struct file file;
    size_t size = 0;
    if (fcp_parse(input, &file, &size))
        return;
    uint8_t buffer[2 * FCP_MAX];
    struct writer w = WRITER_ON(buffer);
    fcp_put_current(&w, &(struct fs){0}, &file, FILE_NONE, 0);
    REQUIRE(!w.overflow && w.data[0] == TAG_FCP);
    if (file.type == FILE_DF || file.type == FILE_BER_TLV)
        return;
    const size_t wanted = file_has_records(&file) ? 2U * file.record_len : 7;
    w = writer_on(buffer, FCP_MAX);
    fcp_put_resized(&w, &file, wanted);
    REQUIRE(w.overflow || (!fcp_parse(writer_bytes(&w), &file, &size) && size == wanted));
}

static void judge_rule(bytes_t input, uint8_t tag)
{
    const struct fs fs = {0};
    const struct file file = {.rule_tag = tag, .rule = input};
    /* Verifying more never allows less. */
    REQUIRE(!access_allowed(&fs, &file, MODE_READ, 0xB0, 0) ||
            access_allowed(&fs, &file, MODE_READ, 0xB0, UINT32_MAX));
}

static void plan_suci(const struct suci_files *files)
{
    struct suci_plan plan;
    struct suci suci;
    if (suci_plan(files, &plan) || suci_conceal(&plan, NULL, NO_BYTES, &suci) != ECIES_OK)
        return;
    uint8_t buffer[SUCI_CODED_MAX];
    struct writer w = WRITER_ON(buffer);
    suci_put_nas(&w, &suci);
    REQUIRE(!w.overflow && suci.scheme == SCHEME_NULL && suci.key_id == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint8_t imsi[] = {0x08, 0x29, 0x64, 0x80, 0x31, 0x75, 0x39, 0x75, 0x39};
    static const uint8_t ad[] = {0, 0, 0, 3};
    static const uint8_t with_nai[17] = {[16] = 0x02};
    const bytes_t input = bytes_at(data, size);
    round_trip_objects(input);
    resize_fcp(input);
    judge_rule(bytes_slice(input, 0, 255), TAG_RULE_EXPANDED);
    judge_rule(input, TAG_RULE_COMPACT);
    plan_suci(
        &(struct suci_files){.imsi = input, .ad = BYTES_OF(ad), .routing = bytes_from(input, 9)});
    plan_suci(&(struct suci_files){.ust = BYTES_OF(with_nai), .supi_nai = input});
    plan_suci(&(struct suci_files){.imsi = BYTES_OF(imsi), .ad = BYTES_OF(ad), .calc_info = input});
    return 0;
}
