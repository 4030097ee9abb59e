#include "sim/codec/ngap/elements.h"

#include "sim/codec/ngap/causes.h"

enum {
    SECURITY_KEY_LEN = 32,
    NR_CELL_BITS = 36,
    EUTRA_CELL_BITS = 28,
};

static bool is_ngap(const struct ngap_message *message)
{
    return message->system == NAS_5GS;
}

/* The AMF's id has 40 bits, and the MME's 32. */
static uint64_t core_id(struct per *per, const struct ngap_message *message)
{
    const uint64_t id = per_integer(per, is_ngap(message) ? 3 : 2);
    per->failed |= id >> 40 != 0;
    return per->failed ? NGAP_NO_ID : id;
}

static uint64_t ran_id(struct per *per)
{
    const uint64_t id = per_integer(per, 2);
    return per->failed ? NGAP_NO_ID : id;
}

static void read_core_id(struct per *per, struct ngap_message *message)
{
    message->ids.core = core_id(per, message);
}

static void read_ran_id(struct per *per, struct ngap_message *message)
{
    message->ids.ran = ran_id(per);
}

static void read_source_id(struct per *per, struct ngap_message *message)
{
    message->source_core_id = core_id(per, message);
}

static void read_new_id(struct per *per, struct ngap_message *message)
{
    message->new_core_id = core_id(per, message);
}

/* Both protocols code this choice in two bits: the pair, or the core's id alone. */
static void read_id_pair(struct per *per, struct ngap_message *message)
{
    const uint32_t choice = per_bits(per, 2);
    if (choice == 0)
        per_begin(per, 0);
    if (choice <= 1)
        read_core_id(per, message);
    if (choice == 0)
        read_ran_id(per, message);
}

static void read_nas(struct per *per, struct ngap_message *message)
{
    const bytes_t nas = per_open(per, NULL);
    per->failed |= message->nas_count == NGAP_NAS_MAX;
    if (!per->failed && nas.len > 0)
        message->nas[message->nas_count++] = nas;
}

static void skip_slice(struct per *per)
{
    const struct per_sequence slice = per_begin(per, 1);
    per_bits(per, 8);
    if (slice.present)
        per_octets(per, 3);
    per_end(per, slice);
}

static void read_sessions(struct per *per, struct ngap_message *message, bool with_slice)
{
    for (uint64_t left = per_number(per, 1) + 1; left > 0 && !per->failed; left--) {
        const struct per_sequence item = per_begin(per, 1);
        per_octets(per, 1); /* the session's id */
        if (item.present)
            read_nas(per, message);
        if (with_slice)
            skip_slice(per);
        per_open(per, NULL); /* what the SMF has for the gNB */
        per_end(per, item);
    }
}

static void read_session_setups(struct per *per, struct ngap_message *message)
{
    read_sessions(per, message, true);
}

static void read_session_changes(struct per *per, struct ngap_message *message)
{
    read_sessions(per, message, false);
}

/* E-RAB-ID and E-RABLevelQoSParameters */
static void skip_bearer(struct per *per)
{
    if (per_bits(per, 1))
        per_open(per, NULL);
    else
        per_bits(per, 4);
    const struct per_sequence quality = per_begin(per, 1);
    per_octets(per, 1); /* QCI */
    const struct per_sequence priority = per_begin(per, 0);
    per_bits(per, 4 + 1 + 1);
    per_end(per, priority);
    if (quality.present) {
        const struct per_sequence rates = per_begin(per, 0);
        for (int i = 0; i < 4; i++)
            per_integer(per, 3);
        per_end(per, rates);
    }
    per_end(per, quality);
}

/* TransportLayerAddress and GTP-TEID */
static void skip_tunnel(struct per *per)
{
    const size_t bits = per_bits(per, 1) ? per_length(per) : per_bits(per, 8) + 1;
    per_octets(per, (bits + 7) / 8);
    per_octets(per, 4);
}

static void read_context_bearer(struct per *per, struct ngap_message *message)
{
    const struct per_sequence item = per_begin(per, 1);
    skip_bearer(per);
    skip_tunnel(per);
    if (item.present)
        read_nas(per, message);
}

static void read_bearer_setup(struct per *per, struct ngap_message *message)
{
    per_begin(per, 0);
    skip_bearer(per);
    skip_tunnel(per);
    read_nas(per, message);
}

static void read_bearer_change(struct per *per, struct ngap_message *message)
{
    per_begin(per, 0);
    skip_bearer(per);
    read_nas(per, message);
}

/* S1AP wraps each item of a list as an element of its own. */
static void read_bearers(struct per *per, struct ngap_message *message)
{
    for (uint64_t left = per_number(per, 1) + 1; left > 0 && !per->failed; left--) {
        uint16_t id = 0;
        struct per item = per_on(per_field(per, &id, NULL));
        if (id == 52)
            read_context_bearer(&item, message);
        else if (id == 17)
            read_bearer_setup(&item, message);
        else if (id == 36)
            read_bearer_change(&item, message);
        per->failed |= item.failed;
    }
}

/* S1AP's TAC is short enough not to be aligned. */
static uint32_t tac_of(struct per *per, const struct ngap_message *message)
{
    return is_ngap(message) ? (uint32_t)per_number(per, 3) : per_bits(per, 16);
}

static void keep_tai(const struct per *per, bytes_t plmn, uint32_t tac,
                     struct ngap_message *message)
{
    message->has_tai = !per->failed;
    bytes_copy(message->tai.coded, plmn);
    ngap_reorder_plmn(message->tai.coded, true);
    store_number(message->tai.coded + PLMN_LEN, 3, tac);
}

static void read_tai(struct per *per, struct ngap_message *message)
{
    per_begin(per, 0);
    const bytes_t plmn = per_octets(per, PLMN_LEN);
    const uint32_t tac = tac_of(per, message);
    keep_tai(per, plmn, tac, message);
}

/* The choices are E-UTRA, NR, an N3IWF, and later kinds of access that are not 3GPP's either. */
static void read_location(struct per *per, struct ngap_message *message)
{
    const uint32_t choice = per_bits(per, 2);
    message->non_3gpp = choice > 1;
    if (message->non_3gpp)
        return;
    per_begin(per, 1);
    const struct per_sequence cell = per_begin(per, 0);
    per_octets(per, PLMN_LEN);
    per_bits(per, EUTRA_CELL_BITS);
    per_bits(per, choice == 1 ? NR_CELL_BITS - EUTRA_CELL_BITS : 0);
    per_end(per, cell);
    read_tai(per, message);
}

static void read_supported_areas(struct per *per, struct ngap_message *message)
{
    per_octets(per, 1); /* how many */
    per_begin(per, 0);
    const uint32_t tac = tac_of(per, message);
    per_bits(per, is_ngap(message) ? 4 + 2 : 3); /* how many PLMNs, and the start of NGAP's first */
    const bytes_t plmn = per_octets(per, PLMN_LEN);
    keep_tai(per, plmn, tac, message);
    if (!is_ngap(message))
        return;
    per_octets(per, 2); /* how many slices */
    per_begin(per, 0);
    const bool has_sd = per_begin(per, 1).present;
    message->slice = (struct slice){{(uint8_t)per_bits(per, 8)}, has_sd ? 4 : 1};
    if (has_sd)
        bytes_copy(message->slice.coded + 1, per_octets(per, 3));
}

static void read_s_tmsi(struct per *per, struct ngap_message *message)
{
    per_begin(per, 0);
    const uint64_t node = per_bits(per, is_ngap(message) ? 10 + 6 : 8);
    message->s_tmsi = node << 32 | per_number(per, 4);
    message->has_s_tmsi = !per->failed;
}

static void read_guami(struct per *per, struct ngap_message *message)
{
    per_begin(per, 0);
    bytes_copy(message->guami, per_octets(per, sizeof message->guami));
    ngap_reorder_plmn(message->guami, true);
    message->has_guami = !per->failed;
}

static void read_served_guamis(struct per *per, struct ngap_message *message)
{
    per_octets(per, 1); /* how many */
    per_begin(per, 1);
    read_guami(per, message);
}

static void read_cause(struct per *per, struct ngap_message *message)
{
    const uint32_t choice = per_bits(per, is_ngap(message) ? 3 : 1 + 3);
    struct ngap_cause cause = {(enum ngap_cause_group)min_size(GROUP_RADIO + choice, GROUP_LATER)};
    if (cause.group != GROUP_LATER)
        cause.value = per_enumerated(per, ngap_cause_root(message->system, cause.group));
    if (!per->failed)
        message->cause = cause;
}

static void read_name(struct per *per, struct ngap_message *message)
{
    const size_t len = per_bits(per, 1) ? per_length(per) : per_bits(per, 8) + 1;
    message->node_name = per_octets(per, len);
}

static void read_security_key(struct per *per, struct ngap_message *message)
{
    message->security_key = per_octets(per, SECURITY_KEY_LEN);
}

static void read_context_request(struct per *per, struct ngap_message *message)
{
    message->context_requested = per_enumerated(per, 1) == 0;
}

static struct ngap_ue_ids reset_item(struct per *per, const struct ngap_message *message)
{
    struct ngap_ue_ids ids = {NGAP_NO_ID, NGAP_NO_ID};
    const struct per_sequence item = per_begin(per, 2);
    if (item.present & 2)
        ids.core = core_id(per, message);
    if (item.present & 1)
        ids.ran = ran_id(per);
    per_end(per, item);
    return ids;
}

/* Both protocols code this choice in two bits: the whole interface, or a list. True of the whole.
 */
static bool walk_reset(struct per *per, const struct ngap_message *message, ngap_ids_sink *sink,
                       void *context)
{
    const uint32_t choice = per_bits(per, 2);
    if (choice != 1)
        return choice == 0 && !per->failed;
    size_t left = is_ngap(message) ? per_length(per) : per_number(per, 1) + 1;
    for (; left > 0 && !per->failed; left--) {
        uint16_t id = 0;
        struct per wrapped = per_on(is_ngap(message) ? NO_BYTES : per_field(per, &id, NULL));
        const struct ngap_ue_ids ids = reset_item(is_ngap(message) ? per : &wrapped, message);
        per->failed |= wrapped.failed;
        if (sink && !per->failed)
            sink(context, ids);
    }
    return false;
}

static void read_reset(struct per *per, struct ngap_message *message)
{
    message->reset = per->data;
    message->resets_all = walk_reset(per, message, NULL, NULL);
}

void ngap_each_reset(const struct ngap_message *message, ngap_ids_sink *sink, void *context)
{
    struct per per = per_on(message->reset);
    walk_reset(&per, message, sink, context);
}

#define NONE (-1)

/* An id means the same in every message of its protocol. */
static const struct element {
    int32_t id[2]; /* in NGAP, and in S1AP */
    void (*read)(struct per *per, struct ngap_message *message);
    const char *problem;
} elements[] = {
    {{10, 0}, read_core_id, "the core's UE id is malformed"},
    {{85, 8}, read_ran_id, "the base station's UE id is malformed"},
    {{38, 26}, read_nas, "a NAS-PDU is malformed, or one too many"},
    {{121, NONE}, read_location, "the location is malformed"},
    {{NONE, 67}, read_tai, "the TAI is malformed"},
    {{26, 96}, read_s_tmsi, "the S-TMSI is malformed"},
    {{114, 99}, read_id_pair, "the pair of UE ids is malformed"},
    {{100, 88}, read_source_id, "the source's UE id is malformed"},
    {{40, NONE}, read_new_id, "the new UE id is malformed"},
    {{15, 2}, read_cause, "the cause is malformed"},
    {{71, NONE}, read_session_setups, "the context's list of sessions is malformed, or too long"},
    {{74, NONE}, read_session_setups, "the list of new sessions is malformed, or too long"},
    {{64, NONE}, read_session_changes, "the list of changed sessions is malformed, or too long"},
    {{NONE, 24}, read_bearers, "the context's list of bearers is malformed, or too long"},
    {{NONE, 16}, read_bearers, "the list of new bearers is malformed, or too long"},
    {{NONE, 30}, read_bearers, "the list of changed bearers is malformed, or too long"},
    {{94, 73}, read_security_key, "the security key is malformed"},
    {{112, NONE}, read_context_request, "the context request is malformed"},
    {{28, NONE}, read_guami, "the GUAMI is malformed"},
    {{96, NONE}, read_served_guamis, "the list of GUAMIs is malformed"},
    {{102, 64}, read_supported_areas, "the list of tracking areas is malformed"},
    {{82, 60}, read_name, "the base station's name is malformed"},
    {{1, 61}, read_name, "the core's name is malformed"},
    {{88, 92}, read_reset, "what it resets is malformed"},
};

const char *ngap_read_element(uint16_t id, bytes_t value, struct ngap_message *message)
{
    for (size_t i = 0; i < COUNT_OF(elements); i++) {
        if (elements[i].id[message->system] == id) {
            struct per per = per_on(value);
            elements[i].read(&per, message);
            return per.failed ? elements[i].problem : NULL;
        }
    }
    return NULL;
}
