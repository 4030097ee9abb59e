#include "sim/codec/keys/keyring.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/secret.h"
#include "sim/codec/keys/core_config.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"
#include "sim/support/text/text.h"

struct loader {
    struct keyring *ring;
    enum key_half half;
    struct key_choice choice;
    bool just_one;
    note_sink *notes;
    const char *path; /* of the configuration; NULL if it was given as text */
};

/* Not realloc(), which would leave a copy behind. */
static bool append(struct keyring *ring, const struct keyring_entry *entry, struct vusim_error *err)
{
    const struct keyring longer = {calloc(ring->count + 1, sizeof *entry), ring->count + 1};
    if (!longer.entries)
        return out_of_memory(err);
    bytes_copy(longer.entries, bytes_at(ring->entries, ring->count * sizeof *entry));
    longer.entries[ring->count] = *entry;
    keyring_free(ring);
    *ring = longer;
    return true;
}

void keyring_free(struct keyring *ring)
{
    if (ring->entries)
        secret_wipe(ring->entries, ring->count * sizeof *ring->entries);
    free(ring->entries);
    *ring = (struct keyring){0};
}

/* A configuration that was copied from a container or another machine names its files as they are
 * there. Their copies are then in hnet/ beside it, as Open5GS installs them, or just beside it. */
static bool find_key_file(const struct loader *loader, const char *name, char path[PATH_MAX],
                          struct vusim_error *err)
{
    const char *slash = loader->path ? strrchr(loader->path, '/') : NULL,
               *base = strrchr(name, '/');
    const int len = slash ? (int)(slash - loader->path) : 1;
    const char *folder = slash ? loader->path : ".";
    base = base ? base + 1 : name;
    const char *const places[][2] = {{"", name}, {"hnet/", base}, {"", base}};
    struct stat status;
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        if (places[i][1][0] == '/')
            snprintf(path, PATH_MAX, "%s", name);
        else
            snprintf(path, PATH_MAX, "%.*s/%s%s", len, folder, places[i][0], places[i][1]);
        if (stat(path, &status) == 0) {
            if (i > 0)
                note(loader->notes, "%s stands in for %s, which is not on this machine", path,
                     quotable(name));
            return S_ISREG(status.st_mode) || bad_input(err, "%s is not a regular file", path);
        }
        if (errno == EACCES)
            return bad_input(err, "%s: %s", quotable(path), strerror(errno));
    }
    return bad_input(err,
                     "%s is missing, and no copy is beside the configuration or in hnet/ there",
                     quotable(name));
}

static bool read_private(const struct loader *loader, const struct core_key *listed,
                         struct home_key *key, struct vusim_error *err)
{
    char path[PATH_MAX];
    const enum ecies_profile profile = (enum ecies_profile)listed->scheme;
    if (listed->problem)
        return bad_input(err, "%s", listed->problem);
    const char *text = listed->private_key->text;
    if (!(listed->is_file ? find_key_file(loader, text, path, err) &&
                                key_load(path, NULL, KEY_PRIVATE, NULL, key, err)
                          : key_parse(bytes_of_text(text), KEY_PRIVATE, key, err)))
        return false;
    if (key->has_profile && key->profile != profile)
        return bad_input(err, "it is listed under scheme %d, but is a key for scheme %d", profile,
                         key->profile);
    key->has_profile = true;
    key->profile = profile;
    return true;
}

/* The core decrypts with the private key, but people copy the public one beside it to their cards.
 */
static bool read_listed(const struct loader *loader, const struct core_key *listed,
                        struct home_key *key, struct vusim_error *err)
{
    struct home_key secret, stated;
    struct vusim_error ignored;
    const bool is_stated = listed->public_key && key_parse(bytes_of_text(listed->public_key->text),
                                                           KEY_PUBLIC, &stated, &ignored);
    const bool ok = read_private(loader, listed, &secret, err);
    const bool is_pair =
        ok && is_stated && key_is_pair(&secret, secret.profile, home_key_bytes(&stated), NULL);
    if (ok && listed->public_key && !is_pair) {
        node_error(listed->public_key, &ignored,
                   "it is no pair with the private key, which is what the core uses");
        note(loader->notes, "warning: %s", ignored.message);
    }
    if (ok && loader->half == KEY_PRIVATE)
        *key = secret;
    else if (is_pair ||
             (!ok && is_stated && loader->half == KEY_PUBLIC && stated.profile == listed->scheme))
        *key = stated;
    else if (ok && key_derive_public(&secret, secret.profile, POINT_UNCOMPRESSED, key) != ECIES_OK)
        error_set(err, VUSIM_BAD_INPUT, "the private key is out of range");
    WIPE(secret);
    if (key->len == 0)
        node_error(listed->at, err, "%s", err->message);
    return key->len > 0;
}

/* A configuration with one key serves under any id, as a key alone does. */
static bool is_chosen(const struct core_config *config, const struct core_key *key,
                      struct key_choice choice)
{
    if (config->count == 1)
        return true;
    if (key->has_id && choice.has_id)
        return key->id == choice.id;
    return choice.scheme == 0 || key->scheme == choice.scheme;
}

static bool refuse_choice(const struct loader *loader, const struct core_config *config,
                          const char *name, struct vusim_error *err)
{
    char buffer[100];
    struct writer ids = WRITER_ON(buffer);
    for (const struct core_key *key = config->keys; key < config->keys + config->count; key++)
        if (key->has_id)
            put_format(&ids, "%s%d", ids.len > 0 ? ", " : "", key->id);
    if (ids.len == 0)
        return bad_input(err, "%s has a key for each profile; say which scheme is meant", name);
    if (loader->choice.has_id)
        return bad_input(err, "%s has no key with id %d; its ids are %s", name, loader->choice.id,
                         writer_text(&ids));
    return bad_input(err, "%s has keys with the ids %s; say which id is meant", name,
                     writer_text(&ids));
}

/* As the cores do, it goes on without a key that cannot be used, unless none can. */
static bool add_listed(const struct loader *loader, const struct core_config *config,
                       const char *name, struct vusim_error *err)
{
    size_t chosen = 0, usable = 0;
    struct vusim_error *causes = calloc(config->count, sizeof *causes), *cause = causes;
    bool ok = causes || out_of_memory(err);
    for (const struct core_key *key = config->keys; ok && key < config->keys + config->count;
         key++) {
        if (!is_chosen(config, key, loader->choice))
            continue;
        struct keyring_entry entry = {.has_id = key->has_id || loader->choice.has_id,
                                      .id = loader->choice.has_id ? loader->choice.id : key->id};
        const bool is_read = read_listed(loader, key, &entry.key, cause);
        cause += !is_read;
        usable += is_read;
        chosen += !key->problem;
        ok = (key->problem && !is_read) || append(loader->ring, &entry, err);
        WIPE(entry);
    }
    if (ok && ((loader->just_one && chosen > 1) || (usable == 0 && cause == causes)))
        ok = refuse_choice(loader, config, name, err);
    if (ok && usable == 0) {
        *err = causes[0];
        ok = false;
    }
    for (const struct vusim_error *told = causes; ok && told < cause; told++)
        note(loader->notes, "warning: %s; that key is left out", told->message);
    free(causes);
    return ok;
}

static enum next read_config(struct loader *loader, bytes_t text, struct vusim_error *err)
{
    const char *name = loader->path ? loader->path : "the text";
    struct home_key lone;
    struct vusim_error ignored;
    const bool is_key = key_parse(text, loader->half, &lone, &ignored);
    WIPE(lone);
    if (!core_config_has_keys(text)) {
        if (is_key || !core_config_is_likely(text))
            return NEXT_END;
        error_set(err, VUSIM_BAD_INPUT,
                  "%s: it lists no home network keys: it has neither Open5GS's hnet nor free5GC's "
                  "SuciProfile",
                  name);
        return NEXT_ERROR;
    }
    struct core_config config;
    enum next result = is_key ? NEXT_END : NEXT_ERROR;
    if (core_config_read(text, name, &config, err))
        result = add_listed(loader, &config, name, err) ? NEXT_ITEM : NEXT_ERROR;
    node_free(config.tree);
    return result;
}

static enum next read_content(void *context, bytes_t content, const char *path,
                              struct vusim_error *err)
{
    struct loader *loader = context;
    struct text *text = text_from_bytes("key", content, err);
    bytes_t decoded;
    loader->path = path;
    const enum next result =
        !text ? NEXT_ERROR
        : text_rest(text, 2 * (size_t)KEY_FILE_MAX, &decoded, &(struct vusim_error){0})
            ? read_config(loader, decoded, err)
            : NEXT_END;
    text_close(text);
    return result;
}

static bool load(struct loader *loader, const char *key, const char *folder,
                 struct vusim_error *err)
{
    struct keyring_entry entry = {.has_id = loader->choice.has_id, .id = loader->choice.id};
    const bool ok = key_load(key, folder, loader->half,
                             &(struct key_list_reader){read_content, loader}, &entry.key, err) &&
                    (entry.key.len == 0 || append(loader->ring, &entry, err));
    WIPE(entry);
    return ok;
}

bool keyring_add(struct keyring *ring, const char *text, note_sink *notes, struct vusim_error *err)
{
    struct loader loader = {ring, KEY_PRIVATE, .notes = notes};
    const size_t digits = strspn(text, "0123456789");
    if (digits > 0 && digits < 10 && text[digits] == '=') {
        const unsigned long id = strtoul(text, NULL, 10);
        if (id > UINT8_MAX)
            return bad_input(err, "key id %lu is not from 0 to 255", id);
        loader.choice = (struct key_choice){true, (uint8_t)id};
        text += digits + 1;
    }
    return load(&loader, text, NULL, err);
}

bool keyring_load_one(const char *key, const char *folder, enum key_half half,
                      struct key_choice choice, struct keyring_entry *out, struct vusim_error *err)
{
    struct keyring ring = {0};
    const bool ok = load(&(struct loader){&ring, half, choice, true}, key, folder, err);
    *out = ok && ring.count > 0 ? ring.entries[ring.count - 1] : (struct keyring_entry){0};
    keyring_free(&ring);
    return ok;
}

const struct keyring_entry *keyring_find(const struct keyring *ring, uint8_t id, uint8_t scheme)
{
    const struct keyring_entry *found = NULL;
    for (size_t i = 0; i < ring->count; i++) {
        const struct keyring_entry *entry = &ring->entries[i];
        if (entry->has_id ? entry->id == id
                          : !found || (entry->key.has_profile && entry->key.profile == scheme))
            found = entry;
    }
    return found;
}
