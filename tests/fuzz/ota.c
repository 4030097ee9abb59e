/* Secured packets and remote scripts against a live card, and the sender's reading of what comes
 * back. The input is items, each a byte of enum kind, a length byte and data. */
#include "sim/transport/ota.h"
#include "applet/ota/packet.h"
#include "applet/ota/sms.h"
#include "applet/runtime/card.h"
#include "sim/cards/profile/profile.h"
#include "sim/script/ota/remote_answer.h"
#include "sim/transport/local.h"
#include "tests/fuzz/fuzz.h"

enum kind {
    KIND_APDU,
    KIND_TPDU,
    KIND_USIM_SCRIPT, /* each of these three is secured here, so that it is run */
    KIND_MF_SCRIPT,
    KIND_SCRIPT_BY_SUBMIT,
    KIND_RECEIPT,
    KIND_ANSWER,
    KIND_COUNT,
};

/* The first two targets take only what the fuzzer cannot forge. */
static const char profile[] =
    "ota:\n"
    "  keys:\n"
    "    - {version: 1, algorithm: aes, kic: 000102030405060708090a0b0c0d0e0f,\n"
    "       kid: 101112131415161718191a1b1c1d1e1f}\n"
    "    - {version: 2, algorithm: 3des, kic: 202122232425262728292a2b2c2d2e2f,\n"
    "       kid: 303132333435363738393a3b3c3d3e3f}\n"
    "  targets:\n"
    "    - {tar: B00001, rights: all}\n"
    "    - {tar: B00000, root: MF}\n"
    "    - {tar: B00002, minimum_security: 00}\n";

static struct link *new_card(void)
{
    static struct fs preset;
    struct vusim_error err;
    if (!preset.image) {
        struct node *root = node_parse(bytes_of_text(profile), "profile", &err);
        REQUIRE(root && profile_load(root, &preset, &err) && fs_share(&preset));
        node_free(root);
    }
    struct card_data data = {0};
    fs_clone_image(&data.fs, &preset);
    struct link *link = local_card_start(&data, &(struct card_options){0}, &err);
    REQUIRE(link);
    return link;
}

static void read_answer(bytes_t answer, uint8_t first)
{
    static const uint8_t select[] = {0x00, 0xA4, 0x00, 0x04, 0x02, 0x6F, 0x07, 0x00};
    static const uint8_t read[] = {0x00, 0xB0, 0x00, 0x00, 0x00};
    static struct remote_script script = {"script", .count = 3};
    script.format = first == 0xAA ? REMOTE_EXPANDED : REMOTE_COMPACT;
    script.commands[0] = (struct remote_command){1, BYTES_OF(select), first == 0xAA};
    script.commands[1] = (struct remote_command){2, bytes_at(select, sizeof select - 1)};
    script.commands[2] = (struct remote_command){3, BYTES_OF(read), true};
    script.data = WRITER_ON(script.data_buffer);
    put_byte(&script.data, first);
    struct vusim_error err;
    json_t *report = json_object();
    REQUIRE(remote_answer_report(&script, answer, report, &err));
    json_decref(report);
}

/* Whatever the script is, it is accepted once, with a receipt that its sender can verify. */
static void run_script(struct link *link, enum kind kind, bytes_t script)
{
    struct ota_keys keys;
    REQUIRE(ota_keys_read(local_card_fs(link), kind == KIND_MF_SCRIPT ? 2 : 1, &keys));
    if (keys.counter == OTA_COUNTER_MAX)
        return;
    const uint8_t key = (uint8_t)(keys.version << 4);
    const struct ota_header header = {
        0x16, kind == KIND_SCRIPT_BY_SUBMIT ? 0x39 : 0x19,  key,
        key,  kind == KIND_MF_SCRIPT ? 0xB00000 : 0xB00001, keys.counter + 1};
    uint8_t buffers[2][2048];
    struct writer packet = WRITER_ON(buffers[0]);
    REQUIRE(ota_seal_command(&packet, &header, &keys, script));
    const struct sms message = sms_of_command(writer_bytes(&packet), header.counter);
    for (size_t round = 0; round < 2; round++) {
        struct vusim_error err;
        struct ota_receipt receipt;
        struct ota_delivery delivery = {.response = WRITER_ON(buffers[1])};
        if (message.body.len > SMS_USER_DATA_MAX - 3) /* earlier parts could be mixed in */
            REQUIRE(link_reset(link, NULL, &err));
        REQUIRE(ota_deliver(link, &message, &delivery, &err));
        REQUIRE(!ota_open_response(buffers[1], delivery.response.len, &header, &keys, &receipt));
        if (receipt.status == OTA_UNKNOWN_TAR) /* an APDU has deleted the USIM */
            return;
        REQUIRE(receipt.status == (round == 0 ? OTA_OK : OTA_COUNTER_LOW));
        read_answer(receipt.data, script.len > 0 ? script.data[0] : 0);
    }
}

static void take_item(struct link *link, enum kind kind, uint8_t *data, size_t len)
{
    uint8_t buffer[APDU_DATA_MAX];
    struct writer out = WRITER_ON(buffer);
    struct vusim_error err;
    struct ota_keys keys;
    struct ota_receipt receipt;
    sw_t sw = 0;
    if (kind == KIND_APDU) {
        REQUIRE(link_transmit(link, bytes_at(data, len), &out, &sw, &err));
    } else if (kind == KIND_TPDU) {
        (void)ota_send_message(link, CLA_UICC, bytes_at(data, len), &out, &sw, &err);
        REQUIRE(out.len <= 128);
    } else if (kind == KIND_RECEIPT) {
        const uint8_t spi2 = len % 2 ? 0x01 : 0x19;
        REQUIRE(ota_keys_read(local_card_fs(link), 1, &keys));
        ota_open_response(data, len, &(struct ota_header){0x16, spi2}, &keys, &receipt);
    } else if (kind == KIND_ANSWER) {
        read_answer(bytes_at(data, len), 0x00);
        read_answer(bytes_at(data, len), 0xAA);
    } else {
        run_script(link, kind, bytes_at(data, len));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct link *link = new_card();
    for (bytes_t rest = bytes_at(data, size); rest.len > 2;) {
        const enum kind kind = rest.data[0] % KIND_COUNT;
        const bytes_t item = bytes_slice(rest, 2, rest.data[1]);
        rest = bytes_from(rest, 2 + item.len);
        /* In a block of its own, so that the sanitizer sees a read past its end. */
        uint8_t *copy = malloc(item.len + (item.len == 0));
        REQUIRE(copy);
        bytes_copy(copy, item);
        take_item(link, kind, copy, item.len);
        free(copy);
        REQUIRE(!fs_problem(local_card_fs(link)));
    }
    link_close(link);
    return 0;
}
