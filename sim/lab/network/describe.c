#include "sim/lab/network/describe.h"

#include "sim/codec/suci/forms.h"
#include "sim/support/console.h"

const char *registration_name(unsigned type)
{
    static const char *const names[] = {"other", "initial", "mobility", "periodic", "emergency"};
    return names[type < COUNT_OF(names) ? type : 0];
}

static void describe_suci(struct writer *w, bytes_t identity, const struct home_network *home)
{
    struct suci suci;
    struct supi supi;
    struct vusim_error err;
    if (!suci_parse_nas(identity, &suci, &err)) {
        put_format(w, "malformed SUCI: %s", err.message);
        return;
    }
    put_text(w, "SUCI (");
    suci_put_summary(w, &suci);
    if (home_network_reveal(home, &suci, &supi, &err)) {
        put_text(w, ") of ");
        supi_put_string(w, &supi);
    } else {
        put_format(w, "), not revealed: %s", err.message);
    }
}

void describe_identity(struct writer *w, bytes_t identity, const struct home_network *home)
{
    const enum mobile_identity type = mobile_identity_of(identity);
    struct guti guti;
    if (type == MOBILE_SUCI) {
        describe_suci(w, identity, home);
        return;
    }
    put_text(w, mobile_identity_name(type));
    if (guti_decode(identity, &guti)) {
        put_byte(w, ' ');
        guti_put_text(w, &guti);
    } else if (type != MOBILE_NONE) {
        put_text(w, " coded as ");
        put_hex(w, bytes_slice(identity, 0, 32), HEX_UPPER);
    }
}

void describe_tai(struct writer *w, bytes_t coded)
{
    struct tai tai;
    if (tai_decode(coded, &tai))
        tai_put_text(w, &tai);
    else
        put_hex(w, coded, HEX_UPPER);
}

static void describe_cause(struct writer *w, uint8_t cause)
{
    const struct cause_words *words = nas_cause_words(NAS_5GS, cause);
    put_format(w, "cause %u%s%s\n", cause, words ? ": " : "", words ? words->name : "");
}

static void describe_octet(struct writer *w, const struct nas_message *message)
{
    if (message->type == NAS_REGISTRATION_REQUEST)
        put_format(w, "%s registration\n", registration_name(nas_registration_type(message)));
    else if (message->type == NAS_IDENTITY_REQUEST)
        put_format(w, "asks for: %s\n",
                   mobile_identity_name(mobile_identity_of(bytes_at(&message->octet, 1))));
    else if (nas_cause_of(message) != 0)
        describe_cause(w, nas_cause_of(message));
}

static void describe_elements(struct writer *w, const struct nas_message *message,
                              const struct home_network *home)
{
    static const char *const labels[IE_COUNT] = {
        [IE_IDENTITY] = "",
        [IE_ADDITIONAL_GUTI] = "additional ",
        [IE_LAST_TAI] = "last visited TAI ",
        [IE_TAI_LIST] = "TAI list from ",
        [IE_RAND] = "RAND ",
        [IE_AUTN] = "AUTN ",
        [IE_RES] = "RES* ",
        [IE_AUTS] = "AUTS ",
    };
    for (size_t ie = 0; ie < IE_COUNT; ie++) {
        const bytes_t value = message->ie[ie];
        if (!labels[ie] || value.len == 0)
            continue;
        put_text(w, labels[ie]);
        if (ie == IE_IDENTITY || ie == IE_ADDITIONAL_GUTI)
            describe_identity(w, value, home);
        else if (ie == IE_LAST_TAI || ie == IE_TAI_LIST)
            describe_tai(w, bytes_slice(value, ie == IE_TAI_LIST, sizeof(struct tai)));
        else
            put_hex(w, value, HEX_UPPER);
        put_byte(w, '\n');
    }
}

void describe_message(struct writer *w, bytes_t coded, const struct home_network *home)
{
    struct nas_message message;
    const char *problem = nas_parse(coded, &message);
    if (message.is_protected)
        put_text(w, "security protected\n");
    describe_octet(w, &message);
    describe_elements(w, &message, home);
    if (problem)
        put_format(w, "malformed: %s\n", problem);
    if (message.ie[IE_CONTAINER].len == 0)
        return;

    struct nas_message inner;
    if (nas_parse(message.ie[IE_CONTAINER], &inner) != NULL) {
        put_text(w, "a container that is ciphered or malformed\n");
        return;
    }
    put_format(w, "contains %s:\n", nas_name(inner.type));
    describe_elements(w, &inner, home);
}
