#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/secret.h"
#include "sim/cli/commands.h"
#include "sim/cli/fleet.h"
#include "sim/codec/keys/keyring.h"
#include "sim/codec/keys/pair.h"
#include "sim/diagnose/suci/report.h"
#include "sim/support/console.h"
#include "sim/support/entropy.h"

struct files {
    char private_path[PATH_MAX]; /* absolute; "" if there is none */
    char public_path[PATH_MAX];
};

static bool get_private_key(const struct cli_args *args, struct key_pair *pair,
                            struct vusim_error *err)
{
    struct home_key *key = &pair->private_key;
    size_t choice = 0;
    if (!cli_choice(args, "scheme", &choice, err))
        return false;
    const enum ecies_profile profile = choice == 0 ? ECIES_PROFILE_A : ECIES_PROFILE_B;
    if (!cli_has(args, "key")) {
        struct curves *curves = host_curves(CURVES_MBEDTLS);
        *key = (struct home_key){true, profile, .len = ECIES_PRIVATE_KEY_LEN};
        return (curves && ecies_generate_private(curves, profile, key->data) == ECIES_OK) ||
               environment_failed(err, "no key could be made: no memory, or no randomness");
    }
    const struct key_choice meant = {cli_has(args, "key-id"), pair->id,
                                     cli_has(args, "scheme") ? (uint8_t)profile : 0};
    struct keyring_entry entry;
    const bool loaded =
        keyring_load_one(cli_value(args, "key"), NULL, KEY_PRIVATE, meant, &entry, err);
    *key = entry.key;
    pair->id = entry.has_id ? entry.id : pair->id;
    WIPE(entry);
    if (!loaded)
        return bad_input(err, "--key: %s", err->message);
    if (!cli_has(args, "scheme"))
        return key->has_profile ||
               bad_input(err, "--key: 32 bare bytes could be for either profile; give --scheme");
    if (key->has_profile && key->profile != profile)
        return bad_input(err, "--key is for %s, but --scheme says %s",
                         scheme_name((uint8_t)key->profile), scheme_name((uint8_t)profile));
    key->has_profile = true;
    key->profile = profile;
    return true;
}

static bool make_pair(const struct cli_args *args, struct key_pair *pair, struct vusim_error *err)
{
    uint64_t id = 1;
    if (!cli_number(args, "key-id", 1, UINT8_MAX, &id, err))
        return false;
    pair->id = (uint8_t)id;
    if (!get_private_key(args, pair, err))
        return false;
    const enum point_form form =
        cli_has(args, "compressed") ? POINT_COMPRESSED : POINT_UNCOMPRESSED;
    const enum ecies_status status =
        key_derive_public(&pair->private_key, pair->private_key.profile, form, &pair->public_key);
    return status == ECIES_OK || bad_input(err, "--key: %s", ecies_status_text(status));
}

/* Whether `path` is a file that holds the key just as we would write it. */
static bool is_in_layout(const char *path, const struct key_pair *pair)
{
    uint8_t ours[KEY_PEM_MAX], theirs[KEY_PEM_MAX];
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    setvbuf(file, NULL, _IONBF, 0);
    const size_t len = fread(theirs, 1, sizeof theirs, file);
    fclose(file);
    struct writer pem = WRITER_ON(ours);
    pair_put_private_pem(&pem, pair);
    const bool same = secret_equal(writer_bytes(&pem), bytes_at(theirs, len));
    WIPE(ours);
    WIPE(theirs);
    return same;
}

static void make_absolute(const char *path, char absolute[PATH_MAX])
{
    if (!realpath(path, absolute))
        snprintf(absolute, PATH_MAX, "%s", path);
}

static bool save(const struct cli_args *args, const struct key_pair *pair, struct files *files,
                 struct vusim_error *err)
{
    const char *path = cli_has(args, "out") ? cli_value(args, "out") : args->operands[0];
    const char *key = cli_value(args, "key");
    if (cli_has(args, "out") && args->operand_count > 0)
        return bad_input(err, "name the file once: as FILE or with --out");
    if (!path && key) {
        if (is_in_layout(key, pair))
            make_absolute(key, files->private_path);
        return true;
    }
    char usual[32], public_path[PATH_MAX];
    snprintf(usual, sizeof usual, "%s-%u.key",
             pair->private_key.profile == ECIES_PROFILE_A ? "curve25519" : "secp256r1", pair->id);
    path = path ? path : usual;
    size_t stem = strlen(path);
    if (stem == 0 || stem > PATH_MAX - 64 || strcmp(path, "-") == 0)
        return bad_input(err, "the private key needs a file's name; --secrets prints it too");
    if (stem > 4 && (strcmp(path + stem - 4, ".key") == 0 || strcmp(path + stem - 4, ".pem") == 0))
        stem -= 4;
    snprintf(public_path, sizeof public_path, "%.*s.pub", (int)stem, path);
    if (!pair_save(pair, path, public_path, cli_has(args, "force"), err))
        return false;
    note(note_to_stderr, "wrote the private key to %s and the public key to %s", path, public_path);
    make_absolute(path, files->private_path);
    make_absolute(public_path, files->public_path);
    return true;
}

static bool add_key(json_t *object, const char *name, const struct home_key *key)
{
    char hex[2 * ECIES_PUBLIC_KEY_MAX + 1];
    struct writer w = WRITER_ON(hex);
    put_hex(&w, home_key_bytes(key), HEX_LOWER);
    const bool added = json_object_set_new(object, name, json_string(writer_text(&w))) == 0;
    WIPE(hex);
    return added;
}

/* `only` is a place in `snippets`, or SIZE_MAX for all. */
static bool print(const struct cli_args *args, const struct key_pair *pair,
                  const struct files *files, size_t only, struct vusim_error *err)
{
    const struct snippet_facts facts = {pair, files->private_path[0] ? files->private_path : NULL,
                                        cli_has(args, "secrets")};
    json_t *object =
        json_pack("{s:i, s:i}", "scheme", (int)pair->private_key.profile, "key_id", pair->id);
    bool ok =
        add_key(object, "public_key", &pair->public_key) &&
        (!facts.secrets || add_key(object, "private_key", &pair->private_key)) &&
        (!facts.path || json_add_text(object, "private_key_file", facts.path)) &&
        (!files->public_path[0] || json_add_text(object, "public_key_file", files->public_path)) &&
        json_object_set_new(object, "snippets", json_object()) == 0;
    for (size_t i = 0; snippets[i].name; i++) {
        if (only != SIZE_MAX && only != i)
            continue;
        char text[SNIPPET_MAX];
        struct writer w = WRITER_ON(text);
        snippets[i].put(&w, &facts);
        if (cli_has(args, "json"))
            ok = ok && json_object_set_new(json_object_get(object, "snippets"), snippets[i].name,
                                           json_string(writer_text(&w))) == 0;
        else
            printf("%s%s", i > 0 && only != i ? "\n" : "", writer_text(&w));
        WIPE(text);
    }
    if (ok && cli_has(args, "json"))
        return cli_print_json(object, err);
    json_decref(object);
    return ok || out_of_memory(err);
}

static int run(const struct cli_args *args, struct vusim_error *err)
{
    struct key_pair pair;
    struct files files = {"", ""};
    size_t only = SIZE_MAX;
    const bool ok = cli_choice(args, "for", &only, err) && make_pair(args, &pair, err) &&
                    save(args, &pair, &files, err) && print(args, &pair, &files, only, err);
    WIPE(pair);
    return cli_status(ok, err);
}

static const struct cli_option own_options[] = {
    {"scheme", "A|B", "profile A (X25519) or B (P-256) (default: A)", false},
    {"key-id", "N", "the home network public key identifier, 1 to 255 (default: 1)", false},
    {"out", "FILE", "the private key's file; the same as the operand", false},
    {"key", "KEY", "use this private key, or that of a core's configuration which has --key-id",
     false},
    {"compressed", NULL, "give a profile B public key in 33 bytes", false},
    {"for", "open5gs|free5gc|ueransim|pysim|vusim", "print this snippet alone", false},
    {"secrets", NULL, "print the private key too, which free5GC needs", false},
    {"force", NULL, "replace files that exist", false},
    {0},
};

const struct cli_command command_suci_keygen = {
    .name = "suci keygen",
    .operands = "[FILE]",
    .max_operands = 1,
    .summary = "make a home network key pair, and the configuration that goes with it",
    .description =
        "Writes a private key to FILE (mode 0600) as Open5GS reads it, and the public key beside "
        "it "
        "with the extension .pub. Without FILE the name is curve25519-N.key or secp256r1-N.key. "
        "Then "
        "prints the matching configuration for Open5GS, free5GC, UERANSIM, pySim and vusim.\n"
        "With --key it takes a key that you have, in any form, and writes files only if FILE is "
        "given.",
    .example = "vusim suci keygen --scheme B --key-id 2 hnet.key\n"
               "vusim suci keygen --key hnet.key --key-id 2 --for free5gc --secrets",
    .groups = CLI_JSON,
    .options = own_options,
    .run = run,
};
