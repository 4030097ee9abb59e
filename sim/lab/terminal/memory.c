#include "sim/lab/terminal/memory.h"

#include "base/secret.h"
#include "sim/codec/suci/forms.h"

static bool start_card(struct terminal *terminal, struct vusim_error *err)
{
    const bool was_started = terminal->kept.has_started;
    sw_t sw = 0;
    terminal->kept.has_started = true;
    if (!is_faulty(terminal, FAULT_READS_ONLY_AT_FIRST_START))
        return access_initialise(&terminal->usim, err);
    if (was_started)
        return link_reset(terminal->usim.link, NULL, err) &&
               uicc_select_usim(terminal->usim.link, &sw, err);
    for (size_t round = 0; round < 2; round++)
        if (!access_initialise(&terminal->usim, err))
            return false;
    return true;
}

/* What the terminal kept itself is good only for the SUPI that it was kept for. */
static bool load_supi(struct terminal *terminal, struct vusim_error *err)
{
    const struct suci_files files = access_suci_files(&terminal->usim);
    struct kept *kept = &terminal->kept;
    struct supi supi;
    const char *problem = supi_read(&files, &supi);
    if (problem)
        return check_failed(err, "the card has no SUPI: %s", problem);

    char text[sizeof kept->supi];
    struct writer w = WRITER_ON(text);
    supi_put_string(&w, &supi);
    const bool changed = strcmp(writer_text(&w), kept->supi) != 0;
    if (changed && !is_faulty(terminal, FAULT_KEEPS_GUTI_AFTER_SUPI_CHANGE))
        kept->location = (struct location){.status = STATUS_NOT_UPDATED};
    if (changed && !is_faulty(terminal, FAULT_KEEPS_CONTEXT_AFTER_SUPI_CHANGE))
        WIPE(kept->context);
    memcpy(kept->supi, text, w.len + 1);
    terminal->home = supi.plmn;
    return true;
}

/* The stored copy is marked invalid while the context is in use, so that no COUNT can be used twice
 * after a loss of power (4.4.2.1). */
static bool load_context(struct terminal *terminal, struct vusim_error *err)
{
    struct running *now = &terminal->now;
    struct stored_context stored;
    now->usim_keeps_context = !terminal->is_guest && access_context(&terminal->usim, &stored);
    if (!now->usim_keeps_context)
        stored = terminal->kept.context;
    const bool ok = (!stored.is_valid || memory_store_context(terminal, err)) &&
                    (security_restore(&now->security, &stored) || out_of_memory(err));
    WIPE(stored);
    return ok;
}

bool memory_load(struct terminal *terminal, struct vusim_error *err)
{
    return start_card(terminal, err) && memory_take_up(terminal, err);
}

bool memory_take_up(struct terminal *terminal, struct vusim_error *err)
{
    struct running *now = &terminal->now;
    if (!load_supi(terminal, err))
        return false;
    now->usim_keeps_location =
        !terminal->is_guest && access_location(&terminal->usim, &now->location);
    if (!now->usim_keeps_location)
        now->location = terminal->kept.location;
    return load_context(terminal, err);
}

bool memory_store_location(struct terminal *terminal, struct vusim_error *err)
{
    if (terminal->now.usim_keeps_location)
        return is_faulty(terminal, FAULT_SKIPS_LOCI_UPDATE) ||
               access_store_location(&terminal->usim, &terminal->now.location, err);
    if (!is_faulty(terminal, FAULT_FORGETS_GUTI))
        terminal->kept.location = terminal->now.location;
    return true;
}

bool memory_store_context(struct terminal *terminal, struct vusim_error *err)
{
    struct stored_context *context = &terminal->kept.context;
    security_keep(&terminal->now.security, context);
    if (!terminal->now.usim_keeps_context)
        return true;
    const bool ok = is_faulty(terminal, FAULT_SKIPS_CONTEXT_UPDATE) ||
                    access_store_context(&terminal->usim, context, err);
    WIPE(*context);
    return ok;
}
