#include <inttypes.h>
#include <stdlib.h>

#include "base/secret.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/ota_security.h"
#include "sim/codec/toolkit/words.h"
#include "sim/codec/trace/describe.h"
#include "sim/codec/trace/print.h"
#include "sim/script/ota/remote_answer.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"
#include "sim/transport/ota.h"

struct job {
    const struct cli_args *args;
    struct link *link;      /* NULL if nothing is delivered */
    struct card_data known; /* the card that is described, and not run */
    const struct fs *model;
    struct ota_security security;
    struct remote_script *script;
    struct sms message;
    json_t *report;
    uint8_t packet[SMS_PACKET_MAX], response[SMS_PACKET_MAX + OTA_RESPONSE_PREFIX_LEN];
};

static bool open_cards(struct job *job, struct cli_cards *cards, struct vusim_error *err)
{
    const struct cli_args *args = job->args;
    const bool delivers = !cli_has(args, "print") && !cli_has(args, "receipt");
    struct card_request request = cards->request;
    if (cli_has(args, "keys"))
        request = (struct card_request){.name = cli_value(args, "keys"), .notes = note_to_stderr};
    if (cli_has(args, "keys") || (!delivers && cli_has(args, "card")) ||
        (!delivers && cli_has(args, "set"))) {
        if (!card_source_one(&request, &job->known, err))
            return false;
        job->model = &job->known.fs;
    }
    if (!delivers && !cli_has(args, "reader"))
        return true;
    job->link = cli_cards_connect(cards, args, err);
    if (job->link && !job->model && !cli_has(args, "reader"))
        job->model = local_card_fs(job->link);
    return job->link != NULL;
}

/* TS 101 220 annex D keeps the TARs from B00120 to B001FF for the expanded format. */
static size_t usual_format(const struct ota_security *security)
{
    if (security->has_target && security->target.format != OTA_EITHER)
        return security->target.format == OTA_COMPACT ? REMOTE_COMPACT : REMOTE_EXPANDED;
    const uint32_t tar = security->header.tar;
    return tar >= 0xB00120 && tar <= 0xB001FF ? REMOTE_EXPANDED : REMOTE_COMPACT;
}

static bool make_packet(struct job *job, struct vusim_error *err)
{
    const struct ota_security *security = &job->security;
    size_t format = usual_format(security);
    if (!cli_choice(job->args, "format", &format, err))
        return false;
    const struct remote_options options = {
        (enum remote_format)format,
        cli_has(job->args, "refresh"),
        cli_has(job->args, "reader") && !cli_has(job->args, "envelope-only") ? job->link : NULL,
        job->model,
        security->has_target ? ota_target_root(job->model, &security->target) : NULL,
        note_to_stderr};
    job->script = remote_script_load(job->args->operands[0], &options, err);
    if (!job->script)
        return false;
    struct writer packet = WRITER_ON(job->packet);
    if (!ota_seal_command(&packet, &security->header, &security->keys,
                          writer_bytes(&job->script->data)))
        return bad_input(err, "%s: the packet takes more than %d short messages", job->script->name,
                         SMS_PARTS_MAX);
    job->message = sms_of_command(writer_bytes(&packet), security->header.counter);
    return true;
}

static bool start_report(struct job *job, struct vusim_error *err)
{
    const struct ota_header *header = &job->security.header;
    json_t *tpdus = json_array();
    bool ok = true;
    for (size_t number = 1; number <= sms_part_count(job->message.body.len); number++) {
        uint8_t buffer[SMS_TPDU_MAX];
        struct writer tpdu = WRITER_ON(buffer);
        sms_put_part(&tpdu, &job->message, number);
        ok = json_array_append_new(tpdus, json_of_hex(writer_bytes(&tpdu))) == 0 && ok;
    }
    job->report =
        json_pack("{s:o, s:o, s:i, s:I, s:o, s:o}", "tar", json_sprintf("%06" PRIX32, header->tar),
                  "spi", json_sprintf("%02X%02X", header->spi1, header->spi2), "key_version",
                  job->security.keys.version, "counter", (json_int_t)header->counter, "packet",
                  json_of_hex(job->message.body), "tpdus", tpdus);
    return (ok && job->report) || out_of_memory(err);
}

static bool set(struct job *job, const char *key, json_t *value, struct vusim_error *err)
{
    return json_object_set_new(job->report, key, value) == 0 || out_of_memory(err);
}

static void note_proactive(void *context, bytes_t objects)
{
    const struct job *job = context;
    uint8_t buffer[APDU_DATA_MAX + 3];
    char text[2048];
    struct writer command = WRITER_ON(buffer), words = WRITER_ON(text);
    tlv_put(&command, CAT_PROACTIVE, objects);
    toolkit_put_command(&words, writer_bytes(&command));
    json_array_append_new(json_object_get(job->report, "proactive"),
                          json_string(description_text(&words)));
}

static const char *remedy_for(uint8_t status)
{
    if (status == OTA_COUNTER_LOW || status == OTA_COUNTER_HIGH)
        return "; give --counter one more than the last that the card has accepted";
    return status == OTA_TOO_WEAK ? "; give a stronger --spi" : "";
}

/* A receipt for another packet proves nothing about this one. */
static const char *mismatch(const struct ota_header *header, const struct ota_receipt *receipt)
{
    if (receipt->tar != header->tar)
        return "it is for another TAR";
    return receipt->status == OTA_OK && header->spi1 & SPI1_COUNTER &&
                   receipt->counter != header->counter
               ? "it is for a packet with another counter"
               : NULL;
}

static bool report_receipt(struct job *job, size_t len, const char *reason, struct vusim_error *err)
{
    const struct ota_header *header = &job->security.header;
    if (len == 0)
        return set(job, "receipt", json_null(), err) &&
               ((header->spi2 & SPI2_RECEIPT) != SPI2_RECEIPT_ALWAYS ||
                set(job, "problem", json_string("the card has sent no proof of receipt"), err));
    json_t *whole = json_of_hex(bytes_at(job->response, len));
    struct ota_receipt receipt;
    const char *problem =
        ota_open_response(job->response, len, header, &job->security.keys, &receipt);
    problem = problem ? problem : mismatch(header, &receipt);
    if (problem)
        return set(job, "receipt", json_pack("{s:o}", "packet", whole), err) &&
               set(job, "problem", json_sprintf("the proof of receipt is void: %s", problem), err);
    const char *meaning = ota_status_meaning(receipt.status);
    if (!set(job, "receipt",
             json_pack("{s:o, s:i, s:s, s:I, s:b, s:o}", "packet", whole, "status", receipt.status,
                       "meaning", meaning, "counter", (json_int_t)receipt.counter, "bare",
                       receipt.is_bare, "data", json_of_hex(receipt.data)),
             err))
        return false;
    if (receipt.status == OTA_OK)
        return remote_answer_report(job->script, receipt.data, job->report, err);
    return set(
        job, "problem",
        json_sprintf("the card has %s the packet: %s%s",
                     receipt.status == OTA_RESPONSE_FOLLOWS || receipt.status == OTA_MORE_TIME
                         ? "not answered"
                         : "refused",
                     reason ? reason : meaning, remedy_for(receipt.status)),
        err);
}

static bool get_receipt(struct job *job, struct vusim_error *err)
{
    struct ota_delivery delivery = {cli_has(job->args, "envelope-only"), note_proactive, job,
                                    WRITER_ON(job->response)};
    const char *given = cli_value(job->args, "receipt");
    if (given && !parse_hex(given, &delivery.response, err)) {
        error_prefix(err, "--receipt: ");
        return false;
    }
    return set(job, "proactive", json_array(), err) &&
           (given || ota_deliver(job->link, &job->message, &delivery, err)) &&
           report_receipt(job, delivery.response.len, delivery.reason, err);
}

static void print_strings(const json_t *list, const char *before)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        printf("%s%s\n", before, json_string_value(json_array_get(list, i)));
}

static void print_report(const struct job *job)
{
    const struct ota_header *header = &job->security.header;
    const size_t parts = sms_part_count(job->message.body.len);
    const json_t *receipt = json_object_get(job->report, "receipt");
    const json_t *status = json_object_get(receipt, "status");
    printf("packet: TAR %06" PRIX32 ", SPI %02X%02X, KIc %02X, KID %02X, counter %" PRIu64
           ", in %zu message%s\n",
           header->tar, header->spi1, header->spi2, header->kic, header->kid, header->counter,
           parts, parts == 1 ? "" : "s");
    if (status)
        printf("proof of receipt: %02X, %s%s\n", (unsigned)json_integer_value(status),
               json_string_value(json_object_get(receipt, "meaning")),
               json_is_true(json_object_get(receipt, "bare")) ? " (not secured)" : "");
    else if (json_is_null(receipt))
        puts("proof of receipt: none, so it is not known what the script did");
    remote_answer_print(stdout, job->report);
    print_strings(json_object_get(job->report, "proactive"), "the card asks for ");
}

static bool show(const struct job *job, struct vusim_error *err)
{
    if (cli_has(job->args, "json")) {
        if (!cli_print_json(json_incref(job->report), err))
            return false;
    } else if (cli_has(job->args, "print")) {
        print_strings(json_object_get(job->report, "tpdus"), "");
    } else {
        print_report(job);
    }
    const char *problem = json_string_value(json_object_get(job->report, "problem"));
    return !problem || check_failed(err, "%s: %s", job->script->name, problem);
}

static bool check_options(const struct cli_args *args, struct vusim_error *err)
{
    const char *card = cli_value(args, cli_has(args, "keys") ? "keys" : "card");
    if (card && strcmp(card, "-") == 0 && strcmp(args->operands[0], "-") == 0)
        return bad_input(err, "stdin cannot hold both the card and the script");
    return cli_require(args, "tar", err) && cli_exclude(args, "print", "receipt", err) &&
           cli_exclude(args, "receipt", "reader", err);
}

static int run(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    if (!check_options(args, err) || !cli_cards_begin(&cards, args, err))
        return (int)err->status;
    struct job *job = calloc(1, sizeof *job);
    if (!job)
        return cli_cards_end(&cards, cli_status(out_of_memory(err), err), err);
    job->args = args;
    const bool ok = open_cards(job, &cards, err) &&
                    cli_ota_security(args, job->model, &job->security, err) &&
                    make_packet(job, err) && start_report(job, err) &&
                    (cli_has(args, "print") || get_receipt(job, err)) && show(job, err);
    json_decref(job->report);
    remote_script_free(job->script);
    link_close(job->link);
    card_data_free(&job->known);
    WIPE(*job);
    free(job);
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

const struct cli_command command_ota = {
    .name = "ota",
    .operands = "SCRIPT",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "run a script on a card over the air",
    .description =
        "Secures SCRIPT as one packet (TS 102 225, TS 102 226), delivers it to the card in short "
        "messages, and decodes the proof of receipt. SCRIPT has commands in hex, select PATH, read "
        "PATH and update PATH VALUE, as for run. The exit status is 1 if the card refuses the "
        "packet or a command.\n"
        "The keys, the next counter, the security level and the format come from the card's "
        "setting ota, and each has an option that overrides it. For a card in a reader, give them "
        "as options, or name a CARD that has them with --keys.",
    .example = "echo 'update EF.Routing_Indicator {routing_indicator: 42}' > route.apdu\n"
               "vusim ota route.apdu --tar B00140 --card lab.db\n"
               "vusim ota route.apdu --tar B00011 --reader 0 --keys sja5.yaml --counter 12\n"
               "vusim ota route.apdu --tar B00140 --card lab.db --print",
    .groups = CLI_CARD | CLI_ADJUST | CLI_RUN | CLI_JSON,
    .options =
        (const struct cli_option[]){
            {"tar", "TAR", "the target on the card, in hex, such as B00140"},
            {"reader", "NAME", "use the card in this PC/SC reader"},
            {"print", NULL, "print the short messages (TPDUs) in hex, and deliver nothing"},
            {"receipt", "HEX", "decode this proof of receipt, and deliver nothing"},
            {"keys", "CARD", "take the keys and the rest from this card"},
            {"key-version", "N", "the key set, from 0 to 15; by default the card's lowest, or 1"},
            {"algorithm", "des|3des|aes", "the algorithm of both keys"},
            {"kic", "KEY", "the key for ciphering, in hex"},
            {"kid", "KEY", "the key for the checksum, in hex"},
            {"mac-bits", "64|32", "the length of an AES checksum"},
            {"crc-bits", "32|16", "the length of a CRC, if the SPI asks for one"},
            {"implicit", NULL, "name no algorithm in the packet's KIc and KID"},
            {"spi", "HEX", "the packet's two security bytes; by default 1619"},
            {"counter", "N", "the packet's counter; by default one above the card's"},
            {"format", "compact|expanded|raw", "the script's format; raw sends its hex as it is"},
            {"refresh", NULL, "end an expanded script with a REFRESH of the files it updates"},
            {"envelope-only", NULL,
             "leave the card's proactive commands to a terminal that has it"},
            {0},
        },
    .run = run,
};
