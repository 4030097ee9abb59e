#include "sim/diagnose/suci/reveal.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/suci/forms.h"
#include "sim/support/parse.h"

enum {
    MSIN_BYTES_MAX = MSIN_DIGITS_MAX / 2,
};

/* TS 33.501 C.4.3. Sample configurations carry it, and nothing but its value shows that 32 bytes
 * are a public key. */
static const char published_public_key[] =
    "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650";

static bool is_swapped_bcd(bytes_t input)
{
    uint8_t swapped[MSIN_BYTES_MAX];
    char digits[MSIN_DIGITS_MAX + 1];
    if (input.len == 0 || input.len > sizeof swapped)
        return false;
    for (size_t i = 0; i < input.len; i++)
        swapped[i] = (uint8_t)(input.data[i] << 4 | input.data[i] >> 4);
    return bcd_decode(bytes_at(swapped, input.len), digits, sizeof digits);
}

static bool read_msin(const struct suci *suci, bytes_t input, struct supi *supi,
                      struct vusim_error *err)
{
    if (!bcd_decode(input, supi->user, MSIN_DIGITS_MAX + 1) || !supi->user[0]) {
        char hex[2 * 16 + 1];
        struct writer w = WRITER_ON(hex);
        put_hex(&w, bytes_slice(input, 0, 16), HEX_LOWER);
        return check_failed(
            err, "%s, %s%s, is not an MSIN of 1 to 10 digits in BCD%s",
            suci->scheme == SCHEME_NULL ? "the null scheme's output"
                                        : "the key is right, but the plaintext",
            writer_text(&w), input.len > 16 ? "..." : "",
            is_swapped_bcd(input) ? ": each byte's first digit belongs in its low nibble" : "");
    }
    const size_t digits = strlen(supi->user);
    supi->plmn = suci->plmn;
    if (suci_mnc_is_padded(suci))
        plmn_unpad(&supi->plmn, suci_likely_mnc_length(digits));
    return 3 + strlen(supi->plmn.mnc) + digits <= IMSI_DIGITS_MAX ||
           check_failed(err,
                        "MNC %s and an MSIN of %zu digits make an IMSI of more than 15; the "
                        "MNC's length may be wrong",
                        supi->plmn.mnc, digits);
}

static bool read_supi(const struct suci *suci, bytes_t input, struct supi *supi,
                      struct vusim_error *err)
{
    *supi = (struct supi){.type = suci->type};
    if (suci->type == SUPI_IMSI)
        return read_msin(suci, input, supi, err);
    if (input.len > NAI_MAX || (input.len > 0 && memchr(input.data, '\0', input.len)))
        return check_failed(err, "the username is longer than %d bytes, or holds a NUL", NAI_MAX);
    bytes_copy(supi->user, input);
    memcpy(supi->realm, suci->realm, sizeof supi->realm);
    return true;
}

static enum ecies_profile other_profile(enum ecies_profile profile)
{
    return profile == ECIES_PROFILE_A ? ECIES_PROFILE_B : ECIES_PROFILE_A;
}

static bool suits(const struct home_key *key, enum ecies_profile profile)
{
    return !key->has_profile || key->profile == profile;
}

static bool verifies(struct curves *curves, enum ecies_profile profile, bytes_t key, bytes_t output)
{
    uint8_t buffer[SUCI_OUTPUT_MAX];
    struct writer plain = WRITER_ON(buffer);
    return ecies_reveal(curves, profile, key, output, &plain) == ECIES_OK;
}

/* A mistake that can be proved by making it too, or NULL. */
static const char *find_mistake(const struct suci *suci, const struct home_key *key,
                                struct curves *curves)
{
    const enum ecies_profile profile = (enum ecies_profile)suci->scheme;
    const bytes_t output = bytes_at(suci->output, suci->output_len);
    if (suits(key, other_profile(profile)) &&
        verifies(curves, other_profile(profile), home_key_bytes(key), output))
        return profile == ECIES_PROFILE_A ? "the SUCI says profile A, but was made with profile B, "
                                            "under which the key fits"
                                          : "the SUCI says profile B, but was made with profile A, "
                                            "under which the key fits";

    uint8_t other[ECIES_PRIVATE_KEY_LEN];
    struct vusim_error unused;
    if (parse_hex_exact(published_public_key, other, sizeof other, &unused) &&
        secret_equal(home_key_bytes(key), BYTES_OF(other)))
        return "the key given is the public key of TS 33.501 C.4.3, which belongs on the card; "
               "here the home network's private key is needed";
    for (size_t i = 0; i < sizeof other; i++)
        other[i] = key->data[sizeof other - 1 - i];
    const bool reversed = verifies(curves, profile, BYTES_OF(other), output);
    WIPE(other);
    return reversed ? "the key's bytes are in reverse order: turned round, it fits" : NULL;
}

static bool explain_mismatch(const struct suci *suci, const struct home_key *key,
                             struct vusim_error *err)
{
    struct home_key public_key;
    key_derive_public(key, (enum ecies_profile)suci->scheme, POINT_UNCOMPRESSED, &public_key);
    char hex[2 * ECIES_PUBLIC_KEY_MAX + 1];
    struct writer w = WRITER_ON(hex);
    put_hex(&w, home_key_bytes(&public_key), HEX_LOWER);
    struct ecies_parts parts;
    const bool is_short = suci->type == SUPI_IMSI && suci_ecies_parts(suci, &parts) &&
                          parts.ciphertext.len < MSIN_BYTES_MAX;
    return check_failed(
        err,
        "the MAC does not verify: wrong key (this one and the card's key %u are not "
        "a pair), or %s. The %s public key of this private key is %s%s",
        suci->key_id,
        is_short ? "the SUCI is truncated: its output is shorter than a 15-digit IMSI's"
                 : "the SUCI was altered",
        scheme_name(suci->scheme), writer_text(&w),
        key->has_profile || suci->scheme != SCHEME_PROFILE_A
            ? ""
            : "; check too that the key given is not itself the public key");
}

/* Sets the error for a key that did not reveal the SUCI. */
static bool explain(const struct suci *suci, const struct home_key *key, struct curves *curves,
                    enum ecies_status status, struct vusim_error *err)
{
    if (status == ECIES_FAILED)
        return environment_failed(err, "%s", ecies_status_text(status));
    const char *mistake = find_mistake(suci, key, curves);
    if (mistake)
        return check_failed(err, "%s", mistake);
    if (!suits(key, (enum ecies_profile)suci->scheme))
        return check_failed(
            err, "wrong key: the SUCI uses %s with key id %u, but the key is for %s",
            scheme_name(suci->scheme), suci->key_id, scheme_name((uint8_t)key->profile));
    if (status == ECIES_MAC_MISMATCH)
        return explain_mismatch(suci, key, err);
    if (status == ECIES_BAD_PRIVATE_KEY)
        return bad_input(err, "the key is out of range for a %s private key",
                         scheme_name(suci->scheme));
    return check_failed(err, "the SUCI's ephemeral key is not valid for %s: %s",
                        scheme_name(suci->scheme), ecies_status_text(status));
}

static enum ecies_status try_key(const struct suci *suci, const struct home_key *key,
                                 struct curves *curves, struct writer *plain)
{
    const enum ecies_profile profile = (enum ecies_profile)suci->scheme;
    if (!suits(key, profile))
        return ECIES_BAD_PRIVATE_KEY;
    return ecies_reveal(curves, profile, home_key_bytes(key),
                        bytes_at(suci->output, suci->output_len), plain);
}

static bool answers_to(const struct keyring_entry *entry, const struct suci *suci)
{
    return !entry->has_id || entry->id == suci->key_id;
}

/* The likeliest to have been meant: by its id, or else by its profile. */
static int rank(const struct keyring_entry *entry, const struct suci *suci)
{
    if (entry->has_id)
        return entry->id == suci->key_id ? 4 : 0;
    if (!entry->key.has_profile)
        return 2;
    return suits(&entry->key, (enum ecies_profile)suci->scheme) ? 3 : 1;
}

static bool explain_ring(const struct keyring *ring, const struct suci *suci, struct curves *curves,
                         struct vusim_error *err)
{
    uint8_t buffer[SUCI_OUTPUT_MAX];
    struct writer plain = WRITER_ON(buffer);
    const struct keyring_entry *meant = ring->entries;
    for (const struct keyring_entry *entry = meant; entry < ring->entries + ring->count; entry++) {
        if (!answers_to(entry, suci) && try_key(suci, &entry->key, curves, &plain) == ECIES_OK)
            return check_failed(err,
                                "the SUCI carries key id %u, but the key that fits it was "
                                "given id %u",
                                suci->key_id, entry->id);
        meant = rank(entry, suci) > rank(meant, suci) ? entry : meant;
    }
    if (!answers_to(meant, suci))
        return check_failed(err, "no key was given for key id %u (%s)", suci->key_id,
                            scheme_name(suci->scheme));
    return explain(suci, &meant->key, curves, try_key(suci, &meant->key, curves, &plain), err);
}

bool keyring_reveal(const struct keyring *ring, size_t *last, const struct suci *suci,
                    struct curves *curves, struct supi *supi, struct vusim_error *err)
{
    if (suci->scheme == SCHEME_NULL)
        return read_supi(suci, bytes_at(suci->output, suci->output_len), supi, err);
    if (suci->scheme > SCHEME_PROFILE_B)
        return check_failed(err,
                            "cannot reveal scheme %u (%s): only the null scheme and profiles "
                            "A and B are known",
                            suci->scheme, scheme_name(suci->scheme));
    if (!suci_check(suci, err))
        return false;
    if (ring->count == 0)
        return bad_input(err,
                         "the SUCI is concealed with %s: give the home network's private key "
                         "%u with --key",
                         scheme_name(suci->scheme), suci->key_id);
    if (!curves)
        return out_of_memory(err);
    for (size_t i = 0; i < ring->count; i++) {
        const size_t place = (*last + i) % ring->count;
        uint8_t buffer[SUCI_OUTPUT_MAX];
        struct writer plain = WRITER_ON(buffer);
        if (answers_to(&ring->entries[place], suci) &&
            try_key(suci, &ring->entries[place].key, curves, &plain) == ECIES_OK) {
            *last = place;
            return read_supi(suci, writer_bytes(&plain), supi, err);
        }
    }
    return explain_ring(ring, suci, curves, err);
}

bool suci_reveal(const struct suci *suci, const struct home_key *key, struct curves *curves,
                 struct supi *supi, struct vusim_error *err)
{
    if (suci_key_is_uncompressed(suci))
        return check_failed(err, SUCI_NOT_COMPRESSED);
    struct keyring_entry entry = {0};
    if (key)
        entry.key = *key;
    size_t last = 0;
    const bool revealed =
        keyring_reveal(&(struct keyring){&entry, key ? 1 : 0}, &last, suci, curves, supi, err);
    WIPE(entry);
    return revealed;
}
