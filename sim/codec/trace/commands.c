/* Commands and their responses in words (TS 102 221 11.1, TS 31.102 7). */
#include "apdu/tlv.h"
#include "applet/usim/tags.h"
#include "fs/fcp.h"
#include "sim/codec/suci/forms.h"
#include "sim/codec/toolkit/words.h"
#include "sim/codec/trace/describe.h"
#include "sim/support/console.h"

enum {
    CONTEXT_MASK = 0x07,
    CONTEXT_GSM = 0,
    CONTEXT_AKA = 1,
    MODE_ABSOLUTE = 4,
};

void put_count(struct writer *w, size_t count, const char *noun)
{
    put_format(w, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

const char *description_text(struct writer *w)
{
    static const char cut[] = "...";
    if ((w->overflow || w->len == w->capacity) && w->capacity > sizeof cut) {
        w->overflow = false;
        w->len = min_size(w->len, w->capacity - sizeof cut);
        while (w->len > 0 && w->data[w->len - 1] >= 0x80)
            w->len--;
        put_text(w, cut);
    }
    return writer_text(w);
}

static void put_file(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    if (file.entry)
        put_format(w, " %s", file.entry->name);
    else if (file.fid != FID_NONE)
        put_format(w, " file %04X", file.fid);
    if (apdu_sfi(apdu))
        put_format(w, " by SFI %02X", apdu_sfi(apdu));
}

static void put_selection(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    if (apdu->p1 == 0x04 && !file.entry) {
        put_text(w, " application ");
        put_hex(w, bytes_slice(apdu->data, 0, AID_MAX), HEX_UPPER);
    } else {
        put_file(w, apdu, file);
    }
    if (apdu->p1 == 0x04 && (apdu->p2 & 0x60) == 0x40)
        put_text(w, ", to end its session");
}

static unsigned binary_offset(const apdu_t *apdu)
{
    return apdu->p1 & 0x80 ? apdu->p2 : (unsigned)apdu->p1 << 8 | apdu->p2;
}

static void put_binary(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    put_file(w, apdu, file);
    if (binary_offset(apdu) > 0)
        put_format(w, ", from offset %u", binary_offset(apdu));
}

static void put_record(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    static const char *const modes[8] = {[2] = "next", [3] = "previous", [4] = "current"};
    const unsigned mode = apdu->p2 & 0x07;
    put_file(w, apdu, file);
    if (mode == MODE_ABSOLUTE && apdu->p1 > 0)
        put_format(w, ", record %u", apdu->p1);
    else if (modes[mode])
        put_format(w, ", %s record", modes[mode]);
}

static void put_key(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    (void)file;
    put_text(w, " (");
    describe_key(w, apdu->p2);
    put_text(w, apdu->data.len > 0 ? ")" : "), asking for the tries left");
}

static void put_channel(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    (void)file;
    put_text(w, apdu->p1 & 0x80 ? ", close" : ", open");
    if (apdu->p2 > 0)
        put_format(w, " channel %u", apdu->p2);
}

static void put_context(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    (void)file;
    static const char *const contexts[8] = {"GSM", "3G/EPS/5G", "VGCS/VBS", NULL, "GBA", "MBMS"};
    static const char *const identities[] = {NULL, "SUCI", "SUCI 5G NSWO"};
    const char *context = NULL;
    if (apdu->ins == INS_AUTHENTICATE)
        context = contexts[apdu->p2 & CONTEXT_MASK];
    else if (apdu->p2 < COUNT_OF(identities))
        context = identities[apdu->p2];
    if (context)
        put_format(w, ", %s context", context);
}

static void put_indication(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    (void)file;
    if (apdu->p1 == 0x01 || apdu->p1 == 0x02)
        put_text(w, apdu->p1 == 0x01 ? ", application initialised" : ", application about to end");
}

/* A sniffer shows a refused command without its data. */
static void put_toolkit(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    (void)file;
    if (apdu->data.len == 0)
        return;
    put_text(w, apdu->ins == INS_TERMINAL_RESPONSE ? " " : ", ");
    (apdu->ins == INS_ENVELOPE           ? toolkit_put_envelope
     : apdu->ins == INS_TERMINAL_PROFILE ? toolkit_put_profile
                                         : toolkit_put_response)(w, apdu->data);
}

static bool explain_fetch(struct writer *w, const struct traced_command *command)
{
    toolkit_put_command(w, command->data);
    return command->data.len > 0;
}

static void put_named_hex(struct writer *w, const char *name, bytes_t value)
{
    put_format(w, "%s ", name);
    put_hex(w, value, HEX_UPPER);
}

static bool explain_control(struct writer *w, const struct traced_command *command)
{
    bytes_t aid;
    if (!tlv_find(command->data, TAG_DF_NAME, &aid))
        return describe_fcp(w, command->data);
    put_named_hex(w, "AID", aid);
    return true;
}

static bool explain_read(struct writer *w, const struct traced_command *command)
{
    return (command->apdu.ins == INS_READ_RECORD || binary_offset(&command->apdu) == 0) &&
           describe_content(w, command->file, command->data);
}

static bool explain_update(struct writer *w, const struct traced_command *command)
{
    put_text(w, "wrote ");
    return (command->apdu.ins == INS_UPDATE_RECORD || binary_offset(&command->apdu) == 0) &&
           describe_content(w, command->file, command->apdu.data);
}

static bool explain_search(struct writer *w, const struct traced_command *command)
{
    put_text(w, "found in record");
    for (size_t i = 0; i < command->data.len; i++)
        put_format(w, "%s %u", i > 0 ? "," : "", command->data.data[i]);
    return command->data.len > 0;
}

static bool explain_channel(struct writer *w, const struct traced_command *command)
{
    put_format(w, "channel %u", (uint8_t)bytes_number(command->data));
    return command->data.len == 1;
}

/* Takes a length byte and its value; empty if they are not there. */
static bytes_t take_value(bytes_t *rest)
{
    if (rest->len == 0 || rest->data[0] >= rest->len)
        return NO_BYTES;
    const bytes_t value = bytes_slice(*rest, 1, rest->data[0]);
    *rest = bytes_from(*rest, 1 + value.len);
    return value;
}

/* TS 31.102 7.1.2.1 */
static bool explain_authentication(struct writer *w, const struct traced_command *command)
{
    bytes_t rest = command->data;
    const unsigned context = command->apdu.p2 & CONTEXT_MASK;
    if (context == CONTEXT_GSM) {
        put_named_hex(w, "SRES", take_value(&rest));
        put_text(w, ", with Kc");
        return take_value(&rest).len > 0;
    }
    if (context != CONTEXT_AKA || rest.len == 0)
        return false;
    const uint8_t tag = rest.data[0];
    rest = bytes_from(rest, 1);
    const bytes_t first = take_value(&rest);
    if (tag == TAG_SYNCH_FAILURE) {
        put_named_hex(w, "synchronisation failure, AUTS", first);
        return first.len > 0;
    }
    put_named_hex(w, "network accepted, RES", first);
    const bytes_t ck = take_value(&rest), ik = take_value(&rest), kc = take_value(&rest);
    put_text(w, kc.len > 0 ? ", with CK, IK and Kc" : ", with CK and IK");
    return tag == TAG_AUTHENTICATED && ck.len > 0 && ik.len > 0;
}

/* In the NSWO context the value is a NAI, which some cards may send without a type byte. */
static bool parse_identity(bytes_t value, struct suci *suci, struct vusim_error *err)
{
    if (suci_parse_nas(value, suci, err))
        return true;
    const bytes_t start = bytes_of_text("type");
    const bytes_t nai = bytes_start_with(value, start) ? value : bytes_from(value, 1);
    char text[SUCI_CODED_MAX + 1] = "";
    if (!bytes_start_with(nai, start) || nai.len >= sizeof text)
        return false;
    bytes_copy(text, nai);
    return suci_parse_text(text, suci, err);
}

static bool explain_identity(struct writer *w, const struct traced_command *command)
{
    bytes_t value;
    if (!tlv_find(command->data, TAG_SUCI, &value))
        return false;
    struct suci suci;
    struct vusim_error err;
    if (!parse_identity(value, &suci, &err)) {
        put_text(w, "a malformed SUCI: ");
        put_printable(w, bytes_of_text(err.message));
        return true;
    }
    put_text(w, "SUCI of ");
    suci_put_summary(w, &suci);
    put_byte(w, '\n');
    suci_put_string(w, &suci);
    return true;
}

static const struct command_words {
    uint8_t ins;
    const char *name;
    void (*put_details)(struct writer *w, const apdu_t *apdu, struct named_file file);
    /* On false, what it wrote is dropped. */
    bool (*explain)(struct writer *w, const struct traced_command *command);
} commands[] = {
    {INS_SELECT, "SELECT", put_selection, explain_control},
    {INS_STATUS, "STATUS", put_indication, explain_control},
    {INS_READ_BINARY, "READ BINARY", put_binary, explain_read},
    {INS_UPDATE_BINARY, "UPDATE BINARY", put_binary, explain_update},
    {INS_READ_RECORD, "READ RECORD", put_record, explain_read},
    {INS_UPDATE_RECORD, "UPDATE RECORD", put_record, explain_update},
    {INS_SEARCH_RECORD, "SEARCH RECORD", put_file, explain_search},
    {INS_INCREASE, "INCREASE", put_file},
    {INS_RETRIEVE_DATA, "RETRIEVE DATA", put_file},
    {INS_SET_DATA, "SET DATA", put_file},
    {INS_ACTIVATE_FILE, "ACTIVATE FILE", put_file},
    {INS_DEACTIVATE_FILE, "DEACTIVATE FILE", put_file},
    {INS_CREATE_FILE, "CREATE FILE", put_file},
    {INS_DELETE_FILE, "DELETE FILE", put_file},
    {INS_VERIFY_PIN, "VERIFY PIN", put_key},
    {INS_CHANGE_PIN, "CHANGE PIN", put_key},
    {INS_DISABLE_PIN, "DISABLE PIN", put_key},
    {INS_ENABLE_PIN, "ENABLE PIN", put_key},
    {INS_UNBLOCK_PIN, "UNBLOCK PIN", put_key},
    {INS_AUTHENTICATE, "AUTHENTICATE", put_context, explain_authentication},
    {INS_GET_IDENTITY, "GET IDENTITY", put_context, explain_identity},
    {INS_MANAGE_CHANNEL, "MANAGE CHANNEL", put_channel, explain_channel},
    {INS_GET_CHALLENGE, "GET CHALLENGE"},
    {INS_GET_RESPONSE, "GET RESPONSE"},
    {INS_TERMINAL_CAPABILITY, "TERMINAL CAPABILITY"},
    {INS_TERMINAL_PROFILE, "TERMINAL PROFILE", put_toolkit},
    {INS_FETCH, "FETCH", NULL, explain_fetch},
    {INS_TERMINAL_RESPONSE, "TERMINAL RESPONSE", put_toolkit},
    {INS_ENVELOPE, "ENVELOPE", put_toolkit},
    {INS_SUSPEND_UICC, "SUSPEND UICC"},
    /* A physical card may know these too. */
    {0x89, "AUTHENTICATE"},
    {0xCA, "GET DATA"},
    {INS_RESIZE_FILE, "RESIZE FILE"},
};

static const struct command_words *words_of(uint8_t ins)
{
    static const struct command_words unknown = {0};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (commands[i].ins == ins)
            return &commands[i];
    return &unknown;
}

const char *instruction_name(uint8_t ins)
{
    return words_of(ins)->name;
}

void describe_command(struct writer *w, const apdu_t *apdu, struct named_file file)
{
    const struct command_words *words = words_of(apdu->ins);
    if (words->name)
        put_text(w, words->name);
    else
        put_format(w, "instruction %02X", apdu->ins);
    if (words->put_details)
        words->put_details(w, apdu, file);
    if (apdu->channel != 0)
        put_format(w, ", on channel %u", apdu->channel);
}

void describe_status(struct writer *w, sw_t sw)
{
    const size_t len = sw2(sw) ? sw2(sw) : APDU_DATA_MAX;
    if (sw_announces_data(sw)) {
        put_count(w, len, "byte");
        put_text(w, " waiting");
    } else if (sw1(sw) == sw1(SW_WRONG_LE)) {
        put_text(w, "wrong Le: the response has ");
        put_count(w, len, "byte");
    } else if ((sw & 0xFFF0) == SW_TRIES_LEFT) {
        put_format(w, "not verified: %d %s left", sw & 0x0F, (sw & 0x0F) == 1 ? "try" : "tries");
    } else {
        put_text(w, sw == SW_OK ? "OK" : sw_meaning(sw));
    }
}

void describe_response(struct writer *w, const struct traced_command *command)
{
    describe_status(w, command->sw);
    const struct command_words *words = words_of(command->apdu.ins);
    const struct writer before = *w;
    put_text(w, ": ");
    if (sw_completed(command->sw) && words->explain && words->explain(w, command))
        return;
    *w = before;
    if (command->data.len > 0) {
        put_text(w, ": ");
        put_count(w, command->data.len, "byte");
    }
}
