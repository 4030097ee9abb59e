/* The home network keys that a core's own configuration lists: free5GC's udmcfg.yaml and Open5GS's
 * udm.yaml, alone or within a Helm chart's values or a ConfigMap. Nothing here opens a file. */
#ifndef SIM_CODEC_KEYS_CORE_CONFIG_H
#define SIM_CODEC_KEYS_CORE_CONFIG_H

#include "sim/support/yaml/node.h"

enum {
    CORE_KEYS_MAX = 255
};

struct core_key {
    const struct node *at;
    const char *problem; /* why the core cannot use it, or NULL */
    bool has_id;
    uint8_t id;
    uint8_t scheme;
    bool is_file;
    const struct node *private_key, *public_key; /* scalars; the second may be NULL */
};

struct core_config {
    struct node *tree;
    size_t count;
    struct core_key keys[CORE_KEYS_MAX];
};

/* Whether the text, which is UTF-8, has the name of such a list outside its comments. */
bool core_config_has_keys(bytes_t text);
/* Whether it starts a section as these files do. */
bool core_config_is_likely(bytes_t text);

/* Gives at least one key. Free `tree` afterwards, also after a failure; `name` must outlive it. */
bool core_config_read(bytes_t text, const char *name, struct core_config *config,
                      struct vusim_error *err);

#endif
