/* What to put in each program's configuration for a key pair. */
#include <ctype.h>

#include "sim/codec/keys/pair.h"
#include "sim/support/console.h"

static enum ecies_profile profile_of(const struct snippet_facts *facts)
{
    return facts->pair->private_key.profile;
}

static void put_key(struct writer *w, const char *before, const struct home_key *key,
                    const char *after)
{
    put_text(w, before);
    put_hex(w, home_key_bytes(key), HEX_LOWER);
    put_text(w, after);
}

/* An absolute path as a YAML scalar, quoted if it needs to be. */
static void put_path(struct writer *w, const char *path)
{
    bool plain = true;
    for (const char *at = path; *at; at++)
        plain = plain && (isalnum((unsigned char)*at) || strchr("/._-", *at));
    if (plain) {
        put_text(w, path);
        return;
    }
    put_byte(w, '"');
    while (*path) {
        const size_t len = strcspn(path, "\"\\");
        put_printable(w, bytes_at(path, len));
        path += len;
        if (*path)
            put_format(w, "\\%c", *path++);
    }
    put_byte(w, '"');
}

static void put_open5gs(struct writer *w, const struct snippet_facts *facts)
{
    put_text(w, "# Open5GS: udm.yaml\n");
    if (facts->pair->id == UINT8_MAX)
        put_text(w, "# Open5GS takes key ids up to 254 only: choose another with --key-id.\n");
    put_format(w, "udm:\n  hnet:\n    - id: %u\n      scheme: %u\n      key: ", facts->pair->id,
               profile_of(facts));
    if (facts->path)
        put_path(w, facts->path);
    else
        put_text(w, "FILE  # name a FILE to have the key written as Open5GS reads it");
    put_byte(w, '\n');
}

static void put_free5gc(struct writer *w, const struct snippet_facts *facts)
{
    put_format(
        w,
        "# free5GC: udmcfg.yaml. The key id is the place in the list, so this must be entry %u.\n"
        "configuration:\n  SuciProfile:\n    - ProtectionScheme: %u\n",
        facts->pair->id, profile_of(facts));
    if (facts->secrets)
        put_key(w, "      PrivateKey: '", &facts->pair->private_key, "'\n");
    else
        put_text(w,
                 "      PrivateKey: HIDDEN  # vusim suci keygen --key FILE --secrets shows it\n");
    put_key(w, "      PublicKey: '", &facts->pair->public_key, "'\n");
}

static void put_ueransim(struct writer *w, const struct snippet_facts *facts)
{
    put_text(w, "# UERANSIM: the UE's configuration\n");
    if (profile_of(facts) == ECIES_PROFILE_B)
        put_text(w, "# UERANSIM itself has profile A only; vusim reads this file with either.\n");
    put_format(w, "protectionScheme: %u\n", profile_of(facts));
    put_key(w, "homeNetworkPublicKey: '", &facts->pair->public_key, "'\n");
    put_format(w, "homeNetworkPublicKeyId: %u\n", facts->pair->id);
}

static void put_pysim(struct writer *w, const struct snippet_facts *facts)
{
    put_format(w,
               "# pySim-shell, after verify_adm. Where the USIM calculates (service 125), select\n"
               "# DF.SAIP in place of DF.5GS.\n"
               "select MF\nselect ADF.USIM\nselect DF.5GS\nselect EF.SUCI_Calc_Info\n"
               "update_binary_decoded '{\"prot_scheme_id_list\": [{\"priority\": 0, "
               "\"identifier\": %u, \"key_index\": 1}], \"hnet_pubkey_list\": "
               "[{\"hnet_pubkey_identifier\": %u, ",
               profile_of(facts), facts->pair->id);
    put_key(w, "\"hnet_pubkey\": \"", &facts->pair->public_key, "\"}]}'\n");
}

static void put_vusim(struct writer *w, const struct snippet_facts *facts)
{
    put_format(w, "# vusim: a profile\nsuci:\n  schemes:\n    - scheme: %c\n      key_id: %u\n",
               profile_of(facts) == ECIES_PROFILE_A ? 'A' : 'B', facts->pair->id);
    put_key(w, "      public_key: '", &facts->pair->public_key, "'\n");
}

const struct snippet snippets[] = {
    {"open5gs", put_open5gs}, {"free5gc", put_free5gc}, {"ueransim", put_ueransim},
    {"pysim", put_pysim},     {"vusim", put_vusim},     {NULL, NULL},
};
