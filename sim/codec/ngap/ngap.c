#include "sim/codec/ngap/ngap.h"

#include "sim/codec/ngap/procedures.h"

static void identify(struct ngap_message *message)
{
    const struct procedure_layout *layout = ngap_layout_of(message->system, message->code);
    if (!layout || !layout->names[message->outcome])
        return;
    message->procedure = layout->procedure;
    message->name = layout->names[message->outcome];
    message->sender = layout->initiator;
    if (message->outcome != NGAP_INITIATING && layout->initiator != SENDER_UNKNOWN)
        message->sender = layout->initiator == SENDER_RAN ? SENDER_CORE : SENDER_RAN;
}

static const char *read_elements(struct per *per, struct ngap_message *message)
{
    const char *problem = NULL;
    per_bits(per, 1); /* whether additions follow the list */
    for (uint64_t left = per_number(per, 2); left > 0; left--) {
        uint16_t id = 0;
        const bytes_t value = per_field(per, &id, NULL);
        if (per->failed)
            break;
        const char *fault = ngap_read_element(id, value, message);
        problem = problem ? problem : fault;
    }
    return per->failed ? "its list of elements is cut short" : problem;
}

/* TS 38.413 9.4.3, TS 36.413 9.3.2 */
const char *ngap_parse(enum nas_system system, bytes_t coded, struct writer *scratch,
                       struct ngap_message *message)
{
    static const uint8_t private_message[] = {[NAS_5GS] = 31, [NAS_EPS] = 39};
    *message = (struct ngap_message){
        .system = system,
        .name = system == NAS_5GS ? "another NGAP message" : "another S1AP message",
        .ids = {NGAP_NO_ID, NGAP_NO_ID},
        .source_core_id = NGAP_NO_ID,
        .new_core_id = NGAP_NO_ID,
    };
    struct per per = per_on(coded);
    const uint32_t outcome = per_bits(&per, 3); /* with the extension bit */
    const uint8_t code = (uint8_t)per_number(&per, 1);
    per_bits(&per, 2); /* criticality */
    if (per.failed || outcome > NGAP_UNSUCCESSFUL)
        return "it does not start as a message does";
    message->outcome = (enum ngap_outcome)outcome;
    message->code = code;
    identify(message);

    struct per value = per_on(per_open(&per, scratch));
    if (per.failed)
        return "it is cut short";
    if (value.data.len == 0)
        return "it is empty, or too long";
    return code == private_message[system] ? NULL : read_elements(&value, message);
}
