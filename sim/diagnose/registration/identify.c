#include "sim/diagnose/registration/identify.h"

#include "base/secret.h"
#include "sim/codec/suci/forms.h"
#include "sim/support/entropy.h"

void identify_by_supi(struct attempt *attempt, const struct known_keys *keys, const char *supi)
{
    attempt_set_text(attempt, &attempt->supi, supi);
    attempt->absent_from_core = supi && keys->core.count > 0 && !roster_find(&keys->core, supi);
}

static void note_failure(struct attempt *attempt, enum attempt_finding_id finding, const char *why)
{
    attempt->reveal_finding = finding;
    attempt_set_text(attempt, &attempt->reveal_failure, why);
}

void identify_malformed(struct attempt *attempt, const char *problem)
{
    note_failure(attempt, FOUND_SUCI_MALFORMED, problem);
}

/* What a failure to reveal shows. A key under the wrong id still gives the SUPI. */
static enum attempt_finding_id weigh_failure(const struct keyring *ring, const struct suci *suci,
                                             struct curves *curves, struct supi *supi,
                                             bool *revealed)
{
    struct vusim_error ignored;
    if (suci->scheme == SCHEME_NULL ||
        (suci->scheme <= SCHEME_PROFILE_B && !suci_check(suci, &ignored)))
        return FOUND_SUCI_MALFORMED;
    bool was_meant = false;
    for (size_t i = 0; suci->scheme <= SCHEME_PROFILE_B && curves && i < ring->count; i++) {
        struct keyring_entry entry = ring->entries[i];
        uint8_t buffer[SUCI_OUTPUT_MAX];
        struct writer plain = WRITER_ON(buffer);
        const bool is_meant = !entry.has_id || entry.id == suci->key_id;
        const bool fits =
            ecies_reveal(curves, (enum ecies_profile)suci->scheme, home_key_bytes(&entry.key),
                         bytes_at(suci->output, suci->output_len), &plain) == ECIES_OK;
        size_t last = 0;
        entry.has_id = false;
        *revealed = fits && keyring_reveal(&(struct keyring){&entry, 1}, &last, suci, curves, supi,
                                           &ignored);
        WIPE(entry);
        if (fits)
            return is_meant ? FOUND_SUCI_MALFORMED : FOUND_HOME_KEY_WRONG;
        was_meant |= is_meant;
    }
    return was_meant ? FOUND_HOME_KEY_WRONG : FOUND_KEY_NEEDED;
}

void identify_by_suci(struct attempt *attempt, struct known_keys *keys, const struct suci *suci)
{
    char text[SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(text);
    suci_put_string(&w, suci);
    if (attempt->suci && strcmp(attempt->suci, writer_text(&w)) == 0)
        return;
    attempt_set_text(attempt, &attempt->suci, writer_text(&w));

    const bool needs_curves = suci->scheme != SCHEME_NULL && keys->home.count > 0;
    struct curves *curves = needs_curves ? host_curves(keys->crypto) : NULL;
    struct supi supi;
    struct vusim_error why;
    attempt->starved |= needs_curves && !curves;
    bool revealed = keyring_reveal(&keys->home, &keys->last_home_key, suci, curves, &supi, &why);
    if (revealed)
        note_failure(attempt, FOUND_KEY_NEEDED, NULL);
    else
        note_failure(attempt, weigh_failure(&keys->home, suci, curves, &supi, &revealed),
                     why.message);
    if (!revealed)
        return;
    w = WRITER_ON(text);
    supi_put_string(&w, &supi);
    identify_by_supi(attempt, keys, writer_text(&w));
}

void identify_conclude(struct attempt *attempt)
{
    const bool went_on =
        attempt->challenged || attempt->has_algorithms || attempt->ending == ENDING_ACCEPTED;
    const char *why = attempt->reveal_failure;
    if (why && attempt->reveal_finding == FOUND_KEY_NEEDED) {
        if (attempt->ending != ENDING_ACCEPTED && !attempt->supi && !attempt_has_mistake(attempt))
            attempt_tell(attempt, FOUND_KEY_NEEDED, "The subscriber is unknown: %s.", why);
    } else if (why && !went_on) {
        attempt_tell(attempt, attempt->reveal_finding, "The SUCI cannot be revealed: %s.", why);
    } else if (why && attempt->reveal_finding == FOUND_HOME_KEY_WRONG) {
        attempt_tell(attempt, FOUND_GIVEN_KEYS_DIFFER,
                     "The network went on with this SUCI, so --key is not as the core has it: %s.",
                     why);
    } else if (why) {
        attempt_tell(attempt, FOUND_MESSAGE_MALFORMED,
                     "The network went on, but the SUCI is malformed: %s.", why);
    }
    if (went_on || attempt->ending != ENDING_REJECTED || attempt_has_mistake(attempt))
        return;
    if (why && attempt->supi && !attempt->absent_from_core)
        attempt_tell(attempt, FOUND_KEY_NEEDED,
                     "The network rejected the SUCI before any challenge, as it would if it could "
                     "not reveal it, or had "
                     "no such subscriber. --key would tell the one, and --core the other.");
    if (attempt->absent_from_core)
        attempt_tell(attempt, FOUND_SUBSCRIBER_UNKNOWN,
                     "The subscribers given with --core do not include %s.", attempt->supi);
}
