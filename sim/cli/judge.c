#include "sim/lab/conform/judge.h"

#include <unistd.h>

#include "sim/cli/commands.h"
#include "sim/cli/verdicts.h"
#include "sim/codec/nas/eap.h"
#include "sim/lab/conform/recording.h"
#include "sim/support/parse.h"

static bool read_message(const char *hex, struct writer *message, struct vusim_error *err)
{
    struct nas_message parsed;
    if (!parse_hex(hex, message, err))
        return false;
    const char *problem = nas_parse(writer_bytes(message), &parsed);
    return parsed.type != NAS_FOREIGN || bad_input(err, "not a whole 5GS NAS message: %s", problem);
}

static bool add_message(struct evidence *evidence, const char *hex, struct vusim_error *err)
{
    uint8_t buffer[NAS_MESSAGE_MAX];
    struct writer message = WRITER_ON(buffer);
    if (read_message(hex, &message, err))
        return evidence_add_message(evidence, writer_bytes(&message), err);
    error_prefix(err, "--nas, message %zu: ", evidence->message_count + 1);
    return false;
}

static bool add_eap_identity(struct evidence *evidence, const char *text, struct vusim_error *err)
{
    uint8_t buffer[SUCI_CODED_MAX];
    struct writer w = WRITER_ON(buffer);
    const struct eap_packet packet = {EAP_RESPONSE, 1, EAP_IDENTITY,
                                      .at[EAP_AT_IDENTITY] = bytes_of_text(text)};
    return eap_put(&w, &packet, NULL) ? evidence_add_eap(evidence, writer_bytes(&w), err)
                                      : bad_input(err, "--eap-identity: too long");
}

/* In "--nas A B C" the parser takes B and C for operands. */
static size_t find_end_of_captures(const struct cli_args *args)
{
    size_t end = args->operand_count;
    while (end > 2 && cli_has(args, "nas") && access(args->operands[end - 1], F_OK) != 0) {
        uint8_t buffer[NAS_MESSAGE_MAX];
        struct writer message = WRITER_ON(buffer);
        struct vusim_error ignored;
        if (!parse_hex(args->operands[end - 1], &message, &ignored))
            break;
        end--;
    }
    return end;
}

static bool gather(const struct cli_args *args, struct result *result, struct vusim_error *err)
{
    struct evidence *evidence = &result->evidence;
    const size_t end = find_end_of_captures(args);
    if (end < args->operand_count && cli_nth(args, "nas", 1))
        return bad_input(err, "put --nas before each message, or only before the first");
    evidence->messages_apart = cli_has(args, "nas");
    if (!recording_read(result, args->operands + 1, end - 1, err))
        return false;
    if (cli_has(args, "eap-identity") &&
        !add_eap_identity(evidence, cli_value(args, "eap-identity"), err))
        return false;
    const char *hex = NULL;
    for (size_t i = 0; (hex = cli_nth(args, "nas", i)); i++)
        if (!add_message(evidence, hex, err))
            return false;
    for (size_t i = end; i < args->operand_count; i++)
        if (!add_message(evidence, args->operands[i], err))
            return false;
    return true;
}

static int run_judge(const struct cli_args *args, struct vusim_error *err)
{
    char subject[512];
    snprintf(subject, sizeof subject, "the terminal in %s", args->operands[1]);
    struct result *result = NULL;
    const bool ok = result_append_case(&result, args->operands[0], err) &&
                    gather(args, result, err) && judge_case(result, err);
    const struct conform_report report = {
        .results = result, .subject = subject, .when = time(NULL)};
    const int status = ok ? cli_deliver_verdicts(args, &report, true, err) : (int)err->status;
    results_free(result);
    return status;
}

static const struct cli_option options[] = {
    {"nas", "HEX", "a whole uplink NAS message; all of them, in order, replace the capture's",
     true},
    {"eap-identity", "NAI", "what the terminal called itself on a WLAN, for 5.7.1 and 5.7.2"},
    CLI_VERDICT_OPTIONS,
    {NULL},
};

const struct cli_command command_judge = {
    .name = "judge",
    .operands = "CASE CAPTURE...",
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .summary = "give a case's verdict on another terminal, from its APDUs and NAS messages",
    .description =
        "Judges a terminal that ran with the case's card, by the same code as conform. The APDUs "
        "come from the card's capture, and the NAS messages from --nas, from a capture of N2, or "
        "else from the card's too. Several captures of the card follow one another, with the card "
        "switched off in between.\n"
        "A criterion without evidence is inconclusive. The exit status is 1 unless the case "
        "passes.",
    .example = "vusim exec --card ts31121-5.3.1 --pcap run.pcapng -- ./my-terminal\n"
               "vusim judge 5.3.1 run.pcapng --nas 7e004171000d0142168071ff000053975397f3",
    .groups = CLI_JSON,
    .options = options,
    .run = run_judge,
};
