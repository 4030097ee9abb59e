#include "sim/diagnose/aka/response.h"

#include "base/secret.h"
#include "sim/support/console.h"

static void put_misspelling(struct writer *w, const char *side, const char *value, const char *name,
                            const char *right)
{
    put_format(w, "%sthe %s computed %s for the serving network name %s, where %s is right",
               w->len > 0 ? "; " : "", side, value, name, right);
}

void response_judge(const struct aka_params *params, const struct networks *networks,
                    const struct aka_values *values, struct response_verdict *verdict)
{
    const uint8_t *rand = aka_value_of(values, VALUE_RAND).data;
    const bool hashed = aka_value_of(values, VALUE_RES_STAR).len == 0;
    const bytes_t given = aka_value_of(values, hashed ? VALUE_HRES_STAR : VALUE_RES_STAR);
    const bytes_t expected = aka_value_of(values, VALUE_HXRES_STAR);
    struct aka_keys keys;
    char terminals[SPELLING_SIZE], cores[SPELLING_SIZE];
    *verdict = (struct response_verdict){0};
    struct writer w = WRITER_ON(verdict->message);
    aka_compute_keys(params, rand, &keys);
    const size_t terminal = network_name_behind(networks, &keys, rand, given, hashed, terminals);
    const size_t core = network_name_behind(networks, &keys, rand, expected, true, cores);
    if (network_spelling(networks, 0, verdict->network))
        kdf5g_res_star(&keys, verdict->network, rand, verdict->res_star);
    WIPE(keys);

    if (terminal != SIZE_MAX && terminal != 0)
        put_misspelling(&w, "terminal", "RES*", terminals, verdict->network);
    if (core != SIZE_MAX && core != 0)
        put_misspelling(&w, "core", "XRES*", cores, verdict->network);
    verdict->misspelt = w.len > 0;
    verdict->right = terminal == 0 && (core == 0 || expected.len == 0);
    if (!verdict->misspelt && !verdict->right)
        put_text(&w,
                 terminal == 0 ? "the terminal's RES* is right, and what the core expects is not; "
                                 "no usual mistake explains it"
                 : core == 0
                     ? "the core expects the right RES*, and the terminal's is another; no usual "
                       "mistake explains it"
                     : "RES* fits no usual spelling of the network's name under these keys, so the "
                       "cause is unknown: "
                       "RAND, the keys or the serving network may not be those of this challenge");
    writer_text(&w);
}
