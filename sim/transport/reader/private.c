#include "sim/transport/reader/private.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <winscard.h>

#include "sim/support/console.h"
#include "sim/transport/reader/slot_port.h"
#include "sim/transport/reader/supervisor.h"

enum {
    PATIENCE_MS = 60000, /* only against a hang */
    GLANCE_MS = 200,
};

struct private_pcscd {
    struct supervisor supervisor;
    SCARDCONTEXT context;
    size_t slots;
    struct server *servers[READER_SLOTS_MAX];
};

/* Gives pcscd's own first complaint, if it has made one. */
static bool pcscd_failed(const struct private_pcscd *pcscd, LONG result, struct vusim_error *err)
{
    char path[PATH_MAX];
    char complaint[512] = "";
    snprintf(path, sizeof path, "%s/" SUPERVISOR_LOG, pcscd->supervisor.folder);
    FILE *log = fopen(path, "re");
    while (log && fgets(complaint, sizeof complaint, log) && strstr(complaint, "pcscd.pid"))
        complaint[0] = '\0'; /* which it is not meant to write */
    complaint[strcspn(complaint, "\n")] = '\0';
    if (log)
        fclose(log);
    return environment_failed(err, "the private pcscd failed: %s",
                              complaint[0] ? complaint : pcsc_stringify_error(result));
}

static bool await_state(const struct private_pcscd *pcscd, size_t slot, DWORD wanted,
                        struct vusim_error *err)
{
    char name[MAX_READERNAME];
    snprintf(name, sizeof name, READER_NAME " 00 %02zX", slot);
    SCARD_READERSTATE state = {.szReader = name, .dwCurrentState = SCARD_STATE_UNAWARE};
    const uint64_t deadline = monotonic_ms() + PATIENCE_MS;
    LONG result = SCARD_S_SUCCESS;
    while ((result == SCARD_S_SUCCESS || result == SCARD_E_TIMEOUT) && monotonic_ms() < deadline) {
        result = SCardGetStatusChange(pcscd->context, GLANCE_MS, &state, 1);
        if (state.dwEventState & SCARD_STATE_UNKNOWN)
            result = SCARD_E_UNKNOWN_READER;
        if (result == SCARD_S_SUCCESS && (state.dwEventState & wanted) &&
            !(state.dwEventState & SCARD_STATE_MUTE))
            return true;
        if (result == SCARD_S_SUCCESS)
            state.dwCurrentState = state.dwEventState;
    }
    return pcscd_failed(pcscd, result, err);
}

/* pcscd still lists a reader whose driver did not load, but takes no connection to it. */
static LONG try_reader(SCARDCONTEXT context)
{
    SCARDHANDLE reader = 0;
    DWORD protocol = 0;
    const LONG result =
        SCardConnect(context, READER_NAME " 00 00", SCARD_SHARE_DIRECT, 0, &reader, &protocol);
    return result == SCARD_S_SUCCESS ? SCardDisconnect(reader, SCARD_LEAVE_CARD) : result;
}

static bool connect_to_pcscd(struct private_pcscd *pcscd, struct vusim_error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" SUPERVISOR_SOCKET, pcscd->supervisor.folder);
    if (setenv("PCSCLITE_CSOCK_NAME", path, 1) != 0)
        return out_of_memory(err);
    LONG result = SCardEstablishContext(SCARD_SCOPE_SYSTEM, NULL, NULL, &pcscd->context);
    if (result == SCARD_S_SUCCESS)
        result = try_reader(pcscd->context);
    if (result != SCARD_S_SUCCESS)
        return pcscd_failed(pcscd, result, err);
    for (size_t slot = 0; slot < pcscd->slots; slot++)
        if (!await_state(pcscd, slot, SCARD_STATE_EMPTY | SCARD_STATE_PRESENT, err))
            return false;
    return true;
}

const char *private_pcscd_folder(const struct private_pcscd *pcscd)
{
    return pcscd->supervisor.folder;
}

bool private_pcscd_is_inherited(void)
{
    const char *path = getenv("PCSCLITE_CSOCK_NAME");
    return path && fnmatch("*/vusim-*/" SUPERVISOR_SOCKET, path, 0) == 0;
}

struct private_pcscd *private_pcscd_start(size_t slots, struct vusim_error *err)
{
    if (slots < 1 || slots > READER_SLOTS_MAX) {
        error_set(err, VUSIM_BAD_INPUT, "a reader has 1 to %d slots", READER_SLOTS_MAX);
        return NULL;
    }
    struct pcscd_parts parts;
    struct supervisor supervisor;
    if (!locate_pcscd_parts(&parts, err) || !supervisor_start(&supervisor, &parts, slots, err))
        return NULL;
    struct private_pcscd *pcscd = calloc(1, sizeof *pcscd);
    if (!pcscd) {
        supervisor_stop(&supervisor);
        (void)out_of_memory(err);
        return NULL;
    }
    *pcscd = (struct private_pcscd){.supervisor = supervisor, .slots = slots};
    if (connect_to_pcscd(pcscd, err))
        return pcscd;
    private_pcscd_stop(pcscd);
    return NULL;
}

void private_pcscd_stop(struct private_pcscd *pcscd)
{
    if (!pcscd)
        return;
    /* pcscd goes first, so that one which hangs cannot hold up the rest. */
    supervisor_stop(&pcscd->supervisor);
    if (pcscd->context)
        SCardReleaseContext(pcscd->context);
    for (size_t slot = 0; slot < pcscd->slots; slot++)
        server_stop(pcscd->servers[slot]);
    free(pcscd);
}

static bool has_slot(const struct private_pcscd *pcscd, size_t slot, struct vusim_error *err)
{
    return slot < pcscd->slots || bad_input(err, "the reader has no slot %zu", slot);
}

static void take_out(struct private_pcscd *pcscd, size_t slot)
{
    server_stop(pcscd->servers[slot]);
    pcscd->servers[slot] = NULL;
}

bool private_pcscd_insert(struct private_pcscd *pcscd, size_t slot, struct link *card,
                          struct vusim_error *err)
{
    if (!has_slot(pcscd, slot, err))
        return false;
    struct claim claim;
    const enum next claimed = folder_claim(pcscd->supervisor.folder, slot, slot, &claim, err);
    if (claimed == NEXT_END)
        return bad_input(err, "slot %zu already holds a card", slot);
    struct port *port = claimed == NEXT_ITEM ? slot_port_open(&claim, NULL, err) : NULL;
    if (!port)
        return false;
    pcscd->servers[slot] = server_start(port, card, err);
    if (pcscd->servers[slot] && await_state(pcscd, slot, SCARD_STATE_PRESENT, err))
        return true;
    take_out(pcscd, slot);
    return false;
}

bool private_pcscd_remove(struct private_pcscd *pcscd, size_t slot, struct vusim_error *err)
{
    if (!has_slot(pcscd, slot, err))
        return false;
    take_out(pcscd, slot);
    return await_state(pcscd, slot, SCARD_STATE_EMPTY, err);
}
