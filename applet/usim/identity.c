/* GET IDENTITY (TS 31.102 7.5). */
#include "apdu/tlv.h"
#include "applet/usim/suci.h"
#include "applet/usim/tags.h"
#include "applet/usim/usim.h"
#include "base/secret.h"

enum {
    CONTEXT_BITS = 0x7F, /* table 7.5.2-1 leaves b8 open */
    CONTEXT_SUCI = 0x01,
    CONTEXT_NSWO = 0x02,
};

static const char *why_null(enum choice_reason reason)
{
    static const char *const reasons[] = {
        [CHOICE_LISTED] = NULL,
        [CHOICE_NO_SCHEME] = "null scheme: DF.SAIP/EF.SUCI_Calc_Info lists no supported scheme",
        [CHOICE_NO_KEY] = "null scheme: the first supported scheme has no key",
        [CHOICE_INDEX_PAST_LIST] =
            "null scheme: the first supported scheme's key index is past the key list",
    };
    return reasons[reason];
}

static const char *why_unusable(enum ecies_status status)
{
    switch (status) {
    case ECIES_KEY_LENGTH:
        return "the home network key has the wrong length for its scheme";
    case ECIES_KEY_OFF_CURVE:
        return "the home network key is not a point of the curve";
    case ECIES_KEY_LOW_ORDER:
        return "the home network key is a point of low order";
    default:
        return ecies_status_text(status);
    }
}

static void put_identity(struct writer *w, const struct suci *suci, bool nswo)
{
    const size_t object = tlv_open(w, TAG_SUCI);
    if (nswo) {
        /* 7.5.2.2: the first byte still says IMSI, although a NAI follows. */
        put_byte(w, suci_nas_header(suci->type));
        suci_put_nai(w, suci, REALM_NSWO);
    } else {
        suci_put_nas(w, suci);
    }
    tlv_close(w, object);
}

static const char *why_no_nid(const struct suci_files *files, const struct suci *suci, bool nswo)
{
    const bool wanted = (nswo || suci->type != SUPI_IMSI) && ef_ust_has(files->ust, SERVICE_NID);
    return wanted && !suci->nid[0] ? "no NID: service 146 is on, but EF.NID is missing or blank"
                                   : NULL;
}

static sw_t calculate(struct vusim_call *call, const struct suci_files *files, bool nswo)
{
    struct suci_plan plan;
    const char *problem = suci_plan(files, &plan);
    if (problem)
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, problem);
    const struct card_host *host = call->card->host;
    struct curves *curves = plan.choice.scheme == SCHEME_NULL ? NULL : host->curves(host->context);
    struct suci suci;
    const enum ecies_status status = suci_conceal(&plan, curves, host->test_ephemeral_key, &suci);
    if (status != ECIES_OK)
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, why_unusable(status));

    put_identity(call->out, &suci, nswo);
    const char *remark = why_null(plan.choice.reason);
    return vusim_refuse(call, SW_OK, remark ? remark : why_no_nid(files, &suci, nswo));
}

/* TS 31.130 9: the calculator knows of no context, so the card makes a NAI of an IMSI's SUCI. Any
 * other SUCI is a NAI already. */
static sw_t convert_for_nswo(struct vusim_call *call, const struct suci_files *files, sw_t sw)
{
    static const char unusable[] = "the SUCI calculator's answer is no SUCI that a NAI can hold";
    bytes_t identity;
    if (!tlv_find(writer_bytes(call->out), TAG_SUCI, &identity) || identity.len == 0)
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, unusable);
    if (identity.data[0] != suci_nas_header(SUPI_IMSI))
        return sw;
    struct suci suci;
    char msin[MSIN_DIGITS_MAX + 1];
    if (suci_read_imsi_based(identity, &suci) ||
        (suci.scheme == SCHEME_NULL &&
         !bcd_decode(bytes_at(suci.output, suci.output_len), msin, sizeof msin)))
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, unusable);
    (void)ef_nid_decode(files->nid, suci.nid);
    secret_wipe(call->out->data, call->out->len);
    call->out->len = 0;
    put_identity(call->out, &suci, true);
    return vusim_refuse(call, sw, why_no_nid(files, &suci, true));
}

static sw_t ask_calculator(struct vusim_call *call, const struct suci_files *files, bool nswo)
{
    const struct session *session = &call->card->session;
    struct vusim_call inner = call_into(call, session->calculator_owner);
    const sw_t sw = session->calculator(&inner);
    if (sw == SW_INS_NOT_SUPPORTED)
        return SW_TECHNICAL_PROBLEM;
    return nswo && sw_completed(sw) && !call->out->overflow ? convert_for_nswo(call, files, sw)
                                                            : sw;
}

sw_t usim_get_identity(struct vusim_call *call, const apdu_t *apdu)
{
    const unsigned context = apdu->p2 & CONTEXT_BITS;
    const bool nswo = context == CONTEXT_NSWO;
    if (apdu->p1 != 0 || (context != CONTEXT_SUCI && !nswo))
        return SW_WRONG_P1_P2;
    const struct suci_files files = suci_files_of(call_fs(call), call->channel->adf);
    if (!ef_ust_has(files.ust, SERVICE_IDENTIFIER_PRIVACY))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "service 124 (identifier privacy) is off");
    if (!ef_ust_has(files.ust, SERVICE_SUCI_BY_USIM))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "service 125 is off, so the terminal calculates the SUCI");
    if (nswo && !ef_ust_has(files.ust, SERVICE_NSWO))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED, "service 142 (NSWO) is off");

    return call->card->session.calculator ? ask_calculator(call, &files, nswo)
                                          : calculate(call, &files, nswo);
}
