#include "sim/diagnose/registration/security_mode.h"

#include "base/secret.h"
#include "crypto/kdf_eap.h"
#include "crypto/kdf_eps.h"

/* One guess at what the core derived its key from. */
struct inputs {
    const char *name;
    const char *supi;
    bool prefixed_supi, prefixed_identity;
};

static bytes_t supi_bytes(const char *supi, bool prefixed)
{
    const char *dash = strchr(supi, '-');
    return bytes_of_text(dash && !prefixed ? dash + 1 : supi);
}

static bool derive_5g(const struct challenge *challenge, const struct inputs *in,
                      uint8_t key[KDF_KEY_LEN])
{
    const struct aka_keys *keys = &challenge->search.match.keys;
    struct eap_keys eap;
    const bool ok =
        (challenge->eap_name[0]
             ? kdf_eap_aka_prime(keys, bytes_of_text(challenge->eap_name), challenge->autn,
                                 supi_bytes(in->supi, in->prefixed_identity), &eap)
             : kdf5g_k_ausf(keys, in->name, challenge->autn, eap.k_ausf)) &&
        kdf5g_k_amf_from_k_ausf(eap.k_ausf, in->name, supi_bytes(in->supi, in->prefixed_supi),
                                bytes_at(challenge->abba, challenge->abba_len), key);
    WIPE(eap);
    return ok;
}

static enum nas_integrity verify(const struct watched_security *security, bytes_t coded)
{
    struct nas_security trial = security->nas;
    const enum nas_integrity integrity =
        nas_unprotect(&trial, NAS_DOWNLINK, coded, &(struct writer){0}).integrity;
    WIPE(trial);
    return integrity == INTEGRITY_REPLAYED ? INTEGRITY_VERIFIED : integrity;
}

static enum nas_integrity try_inputs(struct watched_security *security,
                                     const struct challenge *challenge,
                                     const struct mode_command *command, const struct inputs *in)
{
    uint8_t plmn[KDF_EPS_PLMN_LEN];
    struct writer w = WRITER_ON(plmn);
    if (challenge->system == NAS_EPS)
        plmn_put(&w, &challenge->networks.serving);
    security->has_keys =
        (challenge->system == NAS_EPS
             ? kdf_eps_k_asme(&challenge->search.match.keys, plmn, challenge->autn, security->key)
             : derive_5g(challenge, in, security->key)) &&
        nas_security_start(&security->nas, challenge->system, security->key, command->algorithms);
    if (!security->has_keys)
        return INTEGRITY_FAILED;
    if (command->non_3gpp)
        security->nas.bearer = BEARER_NON_3GPP;
    return verify(security, command->coded);
}

/* EAP-AKA' cores differ in whether the identity has its prefix, and terminals follow them. */
static enum nas_integrity try_supi(struct watched_security *security,
                                   const struct challenge *challenge,
                                   const struct mode_command *command, struct inputs in)
{
    const enum nas_integrity integrity = try_inputs(security, challenge, command, &in);
    in.prefixed_identity = true;
    return integrity == INTEGRITY_WRONG && challenge->eap_name[0]
               ? try_inputs(security, challenge, command, &in)
               : integrity;
}

/* K_AMF is bound to the SUPI, so the MAC proves whose it is. */
static const char *find_supi(struct watched_security *security, struct known_keys *keys,
                             const struct challenge *challenge, const struct mode_command *command,
                             const char *name)
{
    const struct known_subscriber *source = challenge->search.source;
    for (const struct known_subscriber *other = source ? source : keys->card.first;
         other && known_keys_may_try(keys); other = other->next) {
        if (source && !secret_equal(aka_bytes(&other->params.k), aka_bytes(&source->params.k)))
            continue;
        keys->tries += 10;
        const enum nas_integrity integrity =
            try_supi(security, challenge, command, (struct inputs){name, other->supi});
        if (integrity == INTEGRITY_VERIFIED)
            return other->supi;
        if (integrity != INTEGRITY_WRONG)
            return NULL; /* nothing can prove it; a wrong guess deciphers nothing */
    }
    security->has_keys = false;
    return NULL;
}

static void start_5g(struct watched_security *security, struct known_keys *keys,
                     const struct challenge *challenge, const struct mode_command *command,
                     struct mode_check *check)
{
    char right[SPELLING_SIZE] = "";
    network_spelling(&challenge->networks, 0, right);
    const char *name = challenge->eap_name[0] ? challenge->eap_name
                       : challenge->name[0]   ? challenge->name
                                              : right;
    if (!name[0])
        return;
    if (!command->supi) {
        check->supi = find_supi(security, keys, challenge, command, name);
        check->integrity = check->supi ? INTEGRITY_VERIFIED : INTEGRITY_UNCHECKED;
        return;
    }
    check->integrity = try_supi(security, challenge, command, (struct inputs){name, command->supi});
    if (check->integrity != INTEGRITY_WRONG)
        return;
    check->integrity =
        try_supi(security, challenge, command, (struct inputs){name, command->supi, true});
    check->prefixed_supi = check->integrity == INTEGRITY_VERIFIED;
    for (size_t i = 0; check->integrity == INTEGRITY_WRONG &&
                       network_spelling(&challenge->networks, i, check->name);
         i++)
        check->integrity =
            try_supi(security, challenge, command, (struct inputs){check->name, command->supi});
    if (check->integrity != INTEGRITY_VERIFIED || strcmp(check->name, right) == 0 ||
        !challenge->networks.serving.mcc[0])
        check->name[0] = '\0';
    /* The terminal's messages may still verify under the right key. */
    if (check->integrity == INTEGRITY_WRONG)
        try_inputs(security, challenge, command, &(struct inputs){name, command->supi});
}

struct mode_check security_mode_start(struct watched_security *security, struct known_keys *keys,
                                      const struct challenge *challenge,
                                      const struct mode_command *command)
{
    struct mode_check check = {INTEGRITY_UNCHECKED};
    if (!challenge) {
        /* It may name another key set, or derive a new K_AMF, and then the keys are lost. */
        security->has_keys =
            security->has_keys &&
            nas_security_select(&security->nas, security->key, command->algorithms) &&
            verify(security, command->coded) != INTEGRITY_WRONG;
        if (security->has_keys)
            check.integrity = verify(security, command->coded);
    } else {
        WIPE(*security);
        if (challenge->search.match.found && challenge->system == NAS_5GS)
            start_5g(security, keys, challenge, command, &check);
        else if (challenge->search.match.found && challenge->networks.serving.mcc[0])
            check.integrity = try_inputs(security, challenge, command, &(struct inputs){"", ""});
    }
    security->has_algorithms = true;
    security->algorithms = command->algorithms;
    security->proved = check.integrity == INTEGRITY_VERIFIED;
    return check;
}

static bool lacks(bytes_t offered, size_t octet, unsigned algorithm)
{
    return offered.len > octet && algorithm < 8 && !(offered.data[octet] & 0x80U >> algorithm);
}

void security_mode_put_faults(struct writer *w, const struct nas_message *command,
                              const struct mode_check *check, bytes_t offered)
{
    const enum nas_system system = nas_system_of(command->type);
    const unsigned ciphering = (unsigned)command->octet >> 4, integrity = command->octet & 0x0FU;
    const bytes_t replayed = command->ie[IE_SECURITY_CAPABILITY];
    /* In EPS the later octets are coded otherwise in the two messages (TS 24.301 9.9.3.36). */
    const size_t compared = system == NAS_EPS ? 2 : min_size(offered.len, replayed.len);
    if (offered.len > 0 &&
        !bytes_equal(bytes_slice(offered, 0, compared), bytes_slice(replayed, 0, compared)))
        put_text(w, " The command replays other security capabilities than the terminal sent.");
    if (lacks(offered, 0, ciphering))
        put_format(w, " It selects %s, which the terminal did not offer.",
                   nas_ciphering_name(system, ciphering));
    if (integrity == ALGORITHM_NULL)
        put_text(w, " It selects null integrity, which terminals take only for an emergency.");
    else if (lacks(offered, 1, integrity))
        put_format(w, " It selects %s, which the terminal did not offer.",
                   nas_integrity_name(system, integrity));
    if (check->prefixed_supi)
        put_text(
            w,
            " The core derived K_AMF from the SUPI with its prefix, which does not belong there.");
    else if (check->integrity == INTEGRITY_WRONG)
        put_text(w, " Its MAC is wrong under the keys of this authentication.");
    else if (check->integrity == INTEGRITY_VERIFIED && !check->name[0] && w->len == 0)
        put_text(w, " Its MAC is right, and nothing is found against it, so the terminal may have "
                    "derived other keys.");
    else if (w->len == 0 && !check->name[0])
        put_format(w, " Its MAC, by %s, was not checked.", nas_integrity_name(system, integrity));
}
