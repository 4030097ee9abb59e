#include <signal.h>

#include "sim/cli/commands.h"
#include "sim/cli/slots.h"
#include "sim/support/console.h"
#include "sim/transport/reader/slot_port.h"
#include "sim/transport/reader/vpcd.h"

enum {
    FOLDER_RETRY_NS = 100 * 1000 * 1000
};

struct serving {
    sigset_t stop_signals;
    const char *folder; /* NULL under --vpcd */
    struct vpcd_address vpcd;
    uint64_t first_slot;
    bool pinned;
    struct server *servers[READER_SLOTS_MAX];
};

static bool read_options(const struct cli_args *args, struct serving *serving,
                         struct vusim_error *err)
{
    const char *vpcd = cli_value(args, "vpcd");
    const char *folder = cli_value(args, "socket-dir");
    *serving = (struct serving){.pinned = cli_has(args, "slot")};
    if (folder && !*folder)
        return bad_input(err, "--socket-dir needs a folder");
    if (!vpcd) {
        serving->folder = folder ? folder : READER_FOLDER;
    } else if (!vpcd_parse_address(vpcd, &serving->vpcd, err)) {
        error_prefix(err, "--vpcd: ");
        return false;
    }
    return cli_exclude(args, "socket-dir", "vpcd", err) &&
           cli_number(args, "slot", 0, READER_SLOTS_MAX - 1, &serving->first_slot, err);
}

/* NEXT_END if a signal came first. */
static enum next await_folder(const struct serving *serving, struct vusim_error *err)
{
    enum next ready = folder_prepare(serving->folder, err);
    if (ready == NEXT_END)
        note(note_to_stderr,
             "waiting for access to %s, which the driver makes when pcscd loads it; "
             "'vusim exec' needs no installed driver",
             serving->folder);
    const struct timespec pause = {.tv_nsec = FOLDER_RETRY_NS};
    while (ready == NEXT_END && sigtimedwait(&serving->stop_signals, NULL, &pause) < 0)
        ready = folder_prepare(serving->folder, err);
    return ready;
}

/* NEXT_END if no slot is left for a card other than the first. */
static enum next open_port(const struct serving *serving, struct slot_card *card, size_t index,
                           struct port **port, struct vusim_error *err)
{
    card->slot = (size_t)serving->first_slot + index;
    if (!serving->folder) {
        *port = vpcd_port_open(&serving->vpcd, card->slot, note_to_stderr, err);
        return *port ? NEXT_ITEM : NEXT_ERROR;
    }
    struct claim claim;
    const size_t last = serving->pinned ? card->slot : READER_SLOTS_MAX - 1;
    const enum next claimed = folder_claim(serving->folder, card->slot, last, &claim, err);
    if (claimed == NEXT_END && serving->pinned)
        error_set(err, VUSIM_ENVIRONMENT, "slot %zu in %s is taken", card->slot, serving->folder);
    else if (claimed == NEXT_END && index == 0)
        error_set(err, VUSIM_ENVIRONMENT, "every slot in %s is taken", serving->folder);
    else if (claimed != NEXT_ITEM)
        return claimed;
    if (claimed == NEXT_END)
        return NEXT_ERROR;
    card->slot = claim.slot;
    *port = slot_port_open(&claim, note_to_stderr, err);
    return *port ? NEXT_ITEM : NEXT_ERROR;
}

static bool insert_cards(struct serving *serving, struct slot_cards *slots, struct vusim_error *err)
{
    for (size_t i = 0; i < slots->count; i++) {
        struct slot_card *card = &slots->cards[i];
        struct port *port = NULL;
        const enum next opened = open_port(serving, card, i, &port, err);
        if (opened == NEXT_END) {
            note(note_to_stderr, "no slot is free for %s or any card after it", card->label);
            slot_cards_cut(slots, i);
        }
        if (opened != NEXT_ITEM)
            return opened == NEXT_END;
        note(note_to_stderr, "%s: %s", port->name, card->label);
        serving->servers[i] = server_start(port, card->link, err);
        if (!serving->servers[i])
            return false;
    }
    return true;
}

static int serve_slots(const struct cli_args *args, struct slot_cards *slots,
                       struct vusim_error *err)
{
    struct serving serving;
    if (!read_options(args, &serving, err))
        return (int)err->status;
    cli_hold_stop_signals(&serving.stop_signals);
    const enum next ready = serving.folder ? await_folder(&serving, err) : NEXT_ITEM;
    if (ready != NEXT_ITEM)
        return cli_status(ready == NEXT_END, err);

    const bool ok = insert_cards(&serving, slots, err);
    int received = 0;
    if (ok)
        sigwait(&serving.stop_signals, &received);
    for (size_t i = 0; i < slots->count; i++)
        server_stop(serving.servers[i]);
    return cli_status(ok, err);
}

static int run_serve(const struct cli_args *args, struct vusim_error *err)
{
    struct serving serving;
    if (!read_options(args, &serving, err))
        return (int)err->status;
    return cli_with_slots(args, READER_SLOTS_MAX - (size_t)serving.first_slot, serve_slots, err);
}

static const struct cli_option options[] = {
    {"vpcd", "[HOST:PORT]", "use vsmartcard's driver, at 127.0.0.1:35963 unless given"},
    {"slot", "N", "start at this slot, from 0, and not at the first that is free"},
    {"socket-dir", "DIR", "the folder in the driver's reader.conf.d entry (" READER_FOLDER ")"},
    CLI_VERBOSE_OPTION,
    {NULL},
};

const struct cli_command command_serve = {
    .name = "serve",
    .summary = "insert cards into the system's reader until stopped",
    .description =
        "Puts each card into a free slot of the reader 'vusim', which the installed driver adds to "
        "the system's pcscd, and takes it out on SIGINT, SIGTERM or SIGHUP. It needs no root. The "
        "card and pcscd may start in either order, and either may restart.\n"
        "With --vpcd it connects to vsmartcard's driver instead, and each further card takes the "
        "next port.",
    .example = "vusim serve --card lab.yaml\n"
               "vusim serve --card cards.db --vpcd --verbose",
    .groups = CLI_CARDS | CLI_ADJUST | CLI_RUN,
    .options = options,
    .run = run_serve,
};
