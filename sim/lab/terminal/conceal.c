#include "sim/lab/terminal/conceal.h"

#include "sim/support/entropy.h"

enum {
    COMPRESSED_KEY_LEN = 33,
    ROUTING_OFFSET = 4, /* in the mobile identity of an IMSI */
};

static void swap_pairs(char *digits)
{
    for (; digits[0] != '\0' && digits[1] != '\0'; digits += 2) {
        const char first = digits[0];
        digits[0] = digits[1];
        digits[1] = first;
    }
}

static void spoil_choice(struct scheme_choice *choice, struct calc_info info, fault_set faults)
{
    if (has_fault(faults, FAULT_IGNORES_PRIORITY)) {
        for (size_t i = 1; i < info.scheme_count; i++) {
            if (info.schemes[i].scheme == SCHEME_PROFILE_A) {
                info.schemes[0] = info.schemes[i];
                *choice = calc_info_choose(&info);
            }
        }
    }
    if ((has_fault(faults, FAULT_STOPS_AT_UNKNOWN_SCHEME) && choice->entry > 0) ||
        (has_fault(faults, FAULT_REFUSES_COMPRESSED_KEY) &&
         choice->key.value.len == COMPRESSED_KEY_LEN))
        *choice = (struct scheme_choice){.scheme = SCHEME_NULL, .reason = CHOICE_NO_SCHEME};
    if (has_fault(faults, FAULT_KEY_INDEX_AS_ID) && choice->scheme != SCHEME_NULL)
        choice->key.id = info.schemes[choice->entry].key_index;
}

static void spoil_plan(struct suci_plan *plan, const struct calc_info *info, fault_set faults)
{
    if (plan->supi.type == SUPI_IMSI || plan->supi.type == SUPI_NSI)
        spoil_choice(&plan->choice, *info, faults);
    if (has_fault(faults, FAULT_SWAPS_MSIN_NIBBLES) && plan->supi.type == SUPI_IMSI)
        swap_pairs(plan->supi.user);
    if (has_fault(faults, FAULT_SWAPS_ROUTING_NIBBLES))
        swap_pairs(plan->routing);
}

static enum ecies_status conceal_padded(const struct suci_plan *plan, struct curves *curves,
                                        struct suci *suci)
{
    uint8_t buffer[MSIN_DIGITS_MAX / 2 + 1];
    struct writer msin = WRITER_ON(buffer);
    struct writer output = WRITER_ON(suci->output);
    bcd_put(&msin, plan->supi.user, (strlen(plan->supi.user) + 1) / 2 + 1);
    const enum ecies_status status =
        ecies_conceal(curves, (enum ecies_profile)plan->choice.scheme, plan->choice.key.value,
                      NO_BYTES, writer_bytes(&msin), &output);
    suci->output_len = output.len;
    return status;
}

bool terminal_conceal(struct suci_files files, fault_set faults, enum curves_backend crypto,
                      struct writer *identity, struct vusim_error *err)
{
    static const uint8_t two_digit_mnc[] = {0, 0, 0, 2};
    static const uint8_t fixed_key[ECIES_PRIVATE_KEY_LEN] = {0x42, 0x42, 0x42, 0x42};
    if (has_fault(faults, FAULT_ASSUMES_2_DIGIT_MNC))
        files.ad = BYTES_OF(two_digit_mnc);

    struct suci_plan plan;
    struct calc_info info = {0};
    const char *problem = suci_plan(&files, &plan);
    if (problem)
        return check_failed(err, "no SUCI can be calculated: %s", problem);
    calc_info_parse(files.calc_info, &info);
    spoil_plan(&plan, &info, faults);

    struct suci suci;
    struct curves *curves = host_curves(crypto);
    if (!curves)
        return out_of_memory(err);
    enum ecies_status status = suci_conceal(
        &plan, curves,
        has_fault(faults, FAULT_FIXED_EPHEMERAL_KEY) ? BYTES_OF(fixed_key) : NO_BYTES, &suci);
    if (status == ECIES_OK && has_fault(faults, FAULT_PADS_MSIN) && suci.type == SUPI_IMSI &&
        suci.scheme != SCHEME_NULL)
        status = conceal_padded(&plan, curves, &suci);
    if (status != ECIES_OK)
        return check_failed(err, "no SUCI can be calculated: %s", ecies_status_text(status));

    const enum choice_reason reason = plan.choice.reason;
    if (has_fault(faults, FAULT_MISLABELS_NULL_SCHEME) &&
        (reason == CHOICE_NO_KEY || reason == CHOICE_INDEX_PAST_LIST))
        suci.scheme = info.schemes[plan.choice.entry].scheme;
    if (has_fault(faults, FAULT_IMSI_SUCI_AS_NAI) && suci.type == SUPI_IMSI) {
        put_byte(identity, suci_nas_header(SUPI_NSI));
        suci_put_nai(identity, &suci, REALM_5GC);
        return true;
    }
    const size_t start = identity->len;
    suci_put_nas(identity, &suci);
    if (has_fault(faults, FAULT_BLANK_ROUTING_INDICATOR) && files.routing.len == 0 &&
        suci.type == SUPI_IMSI && !identity->overflow)
        memset(identity->data + start + ROUTING_OFFSET, 0xFF, 2);
    return true;
}
