#include "sim/transport/reader/pcsc.h"

#include <stdio.h>
#include <stdlib.h>
#include <winscard.h>

#include "base/secret.h"

enum {
    PROTOCOLS = SCARD_PROTOCOL_T0 | SCARD_PROTOCOL_T1,
    READERS_MAX = 256,
    RESETS_MAX = 100, /* by others, while we try to take the card */
};

#define POLKIT_REMEDY                                                                              \
    "polkit does not let this user use pcscd, as is usual over SSH and in services. Allow the "    \
    "actions org.debian.pcsc-lite.access_pcsc and access_card in a file under "                    \
    "/etc/polkit-1/rules.d (reader.md has one), or use sudo"

struct pcsc_link {
    struct link link;
    SCARDCONTEXT context;
    SCARDHANDLE card;
    bool connected;
    char name[MAX_READERNAME];
    uint8_t response[MAX_BUFFER_SIZE_EXTENDED];
};

struct readers {
    char text[READERS_MAX * MAX_READERNAME];
    const char *names[READERS_MAX];
    size_t count;
};

static bool succeeded(const struct pcsc_link *pcsc, LONG result, struct vusim_error *err)
{
    static const struct {
        LONG result;
        const char *cause;
    } causes[] = {
        {SCARD_E_NO_SMARTCARD, "it holds no card"},
        {SCARD_W_REMOVED_CARD, "the card was removed"},
        {SCARD_W_RESET_CARD, "another program reset the card"},
        {SCARD_E_SHARING_VIOLATION, "another program has the card to itself"},
        {SCARD_E_NOT_TRANSACTED, "the card did not answer"},
        {SCARD_E_NO_SERVICE, "pcscd has stopped"},
        {SCARD_W_UNRESPONSIVE_CARD, "the card does not answer to a reset"},
        {SCARD_W_SECURITY_VIOLATION, POLKIT_REMEDY},
    };
    if (result == SCARD_S_SUCCESS)
        return true;
    const char *cause = pcsc_stringify_error(result);
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (causes[i].result == result)
            cause = causes[i].cause;
    return environment_failed(err, "reader '%s': %s", pcsc->name, cause);
}

/* A reset may bring another protocol. */
static LONG reconnect(struct pcsc_link *pcsc, DWORD initialisation)
{
    DWORD protocol = 0;
    const LONG result =
        SCardReconnect(pcsc->card, SCARD_SHARE_SHARED, PROTOCOLS, initialisation, &protocol);
    if (result == SCARD_S_SUCCESS)
        pcsc->link.t1 = protocol == SCARD_PROTOCOL_T1;
    return result;
}

/* Waits for any other program's transaction to end. After another program's reset, pcscd refuses
 * all calls on our handle until it has reconnected. */
static bool pcsc_hold(struct link *link, bool *was_reset, struct vusim_error *err)
{
    struct pcsc_link *pcsc = (struct pcsc_link *)link;
    LONG result = SCardBeginTransaction(pcsc->card);
    for (size_t i = 0; result == SCARD_W_RESET_CARD && i < RESETS_MAX; i++) {
        *was_reset = true;
        result = reconnect(pcsc, SCARD_LEAVE_CARD);
        if (result == SCARD_S_SUCCESS)
            result = SCardBeginTransaction(pcsc->card);
    }
    return succeeded(pcsc, result, err);
}

static void pcsc_release(struct link *link)
{
    SCardEndTransaction(((struct pcsc_link *)link)->card, SCARD_LEAVE_CARD);
}

static bool pcsc_transmit(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                          struct vusim_error *err)
{
    struct pcsc_link *pcsc = (struct pcsc_link *)link;
    const SCARD_IO_REQUEST *request = link->t1 ? SCARD_PCI_T1 : SCARD_PCI_T0;
    DWORD len = sizeof pcsc->response;
    const LONG result =
        SCardTransmit(pcsc->card, request, command.data, command.len, NULL, pcsc->response, &len);
    if (!succeeded(pcsc, result, err))
        return false;
    if (len < sizeof *sw)
        return environment_failed(err, "reader '%s': the answer has no status word", pcsc->name);
    const bytes_t response = bytes_at(pcsc->response, len);
    put_bytes(data, bytes_slice(response, 0, len - sizeof *sw));
    *sw = (sw_t)bytes_number(bytes_from(response, len - sizeof *sw));
    secret_wipe(pcsc->response, len);
    return true;
}

static bool pcsc_reset(struct link *link, struct vusim_error *err)
{
    struct pcsc_link *pcsc = (struct pcsc_link *)link;
    return succeeded(pcsc, reconnect(pcsc, SCARD_UNPOWER_CARD), err);
}

static bool pcsc_atr(struct link *link, struct writer *atr, struct vusim_error *err)
{
    const struct pcsc_link *pcsc = (struct pcsc_link *)link;
    uint8_t bytes[MAX_ATR_SIZE];
    char name[MAX_READERNAME];
    DWORD len = sizeof bytes, name_len = sizeof name, state = 0, protocol = 0;
    const LONG result = SCardStatus(pcsc->card, name, &name_len, &state, &protocol, bytes, &len);
    if (!succeeded(pcsc, result, err))
        return false;
    put_bytes(atr, bytes_at(bytes, len));
    return true;
}

static void pcsc_close(struct link *link)
{
    struct pcsc_link *pcsc = (struct pcsc_link *)link;
    if (pcsc->connected) {
        pcsc_release(link);
        SCardDisconnect(pcsc->card, SCARD_LEAVE_CARD);
    }
    SCardReleaseContext(pcsc->context);
    free(pcsc);
}

static bool list_readers(SCARDCONTEXT context, struct readers *readers, struct vusim_error *err)
{
    DWORD len = sizeof readers->text;
    const LONG result = SCardListReaders(context, NULL, readers->text, &len);
    if (result == SCARD_E_NO_READERS_AVAILABLE)
        return environment_failed(err, "pcscd has no reader");
    if (result != SCARD_S_SUCCESS)
        return environment_failed(err, "cannot list the readers: %s", pcsc_stringify_error(result));
    readers->count = 0;
    for (const char *name = readers->text; *name && readers->count < READERS_MAX;
         name += strlen(name) + 1)
        readers->names[readers->count++] = name;
    return true;
}

static const char *first_with_card(SCARDCONTEXT context, const struct readers *readers,
                                   struct vusim_error *err)
{
    for (size_t i = 0; i < readers->count; i++) {
        SCARD_READERSTATE state = {.szReader = readers->names[i]};
        if (SCardGetStatusChange(context, 0, &state, 1) == SCARD_S_SUCCESS &&
            (state.dwEventState & (SCARD_STATE_PRESENT | SCARD_STATE_MUTE)) == SCARD_STATE_PRESENT)
            return readers->names[i];
    }
    error_set(err, VUSIM_ENVIRONMENT, "no reader holds a card");
    return NULL;
}

static const char *find_named(const struct readers *readers, const char *name,
                              struct vusim_error *err)
{
    const char *found = NULL;
    size_t matches = 0;
    for (size_t i = 0; i < readers->count; i++) {
        if (strcmp(readers->names[i], name) == 0)
            return readers->names[i];
        if (strcasestr(readers->names[i], name)) {
            found = readers->names[i];
            matches++;
        }
    }
    /* Every name ends in digits, so a short number is never taken for a part of one. */
    const size_t digits = strspn(name, "0123456789");
    if (digits > 0 && digits <= 2 && name[digits] == '\0') {
        const size_t number = strtoul(name, NULL, 10);
        matches = number < readers->count ? 1 : 0;
        found = matches ? readers->names[number] : NULL;
    }
    if (matches == 1)
        return found;
    if (matches == 0)
        error_set(err, VUSIM_ENVIRONMENT, "there is no reader '%s'", name);
    else
        error_set(err, VUSIM_BAD_INPUT, "'%s' is part of %zu readers' names", name, matches);
    return NULL;
}

static bool choose_reader(struct pcsc_link *pcsc, const char *name, struct vusim_error *err)
{
    struct readers readers;
    if (!list_readers(pcsc->context, &readers, err))
        return false;
    const char *chosen =
        name ? find_named(&readers, name, err) : first_with_card(pcsc->context, &readers, err);
    if (chosen) {
        snprintf(pcsc->name, sizeof pcsc->name, "%s", chosen);
        return true;
    }
    for (size_t i = 0; i < readers.count; i++)
        error_set(err, err->status, "%s%s %zu '%s'", err->message, i ? "," : "; the readers are", i,
                  readers.names[i]);
    return false;
}

static bool connect_card(struct pcsc_link *pcsc, struct vusim_error *err)
{
    DWORD protocol = 0;
    const LONG result = SCardConnect(pcsc->context, pcsc->name, SCARD_SHARE_SHARED, PROTOCOLS,
                                     &pcsc->card, &protocol);
    pcsc->connected = result == SCARD_S_SUCCESS;
    pcsc->link.t1 = protocol == SCARD_PROTOCOL_T1;
    bool was_reset = false;
    return succeeded(pcsc, result, err) && pcsc_hold(&pcsc->link, &was_reset, err);
}

struct link *pcsc_open(const char *name, struct vusim_error *err)
{
    static const struct link_ops ops = {.transmit = pcsc_transmit,
                                        .reset = pcsc_reset,
                                        .atr = pcsc_atr,
                                        .close = pcsc_close,
                                        .release = pcsc_release,
                                        .hold = pcsc_hold};
    struct pcsc_link *pcsc = calloc(1, sizeof *pcsc);
    if (!pcsc) {
        (void)out_of_memory(err);
        return NULL;
    }
    pcsc->link = (struct link){&ops, .spares_last_try = true};
    const LONG result = SCardEstablishContext(SCARD_SCOPE_SYSTEM, NULL, NULL, &pcsc->context);
    if (result != SCARD_S_SUCCESS) {
        if (result == SCARD_W_SECURITY_VIOLATION)
            error_set(err, VUSIM_ENVIRONMENT, POLKIT_REMEDY);
        else
            error_set(err, VUSIM_ENVIRONMENT,
                      "cannot reach pcscd: %s Start it, or run this under 'vusim exec'",
                      pcsc_stringify_error(result));
        free(pcsc);
        return NULL;
    }
    if (choose_reader(pcsc, name, err) && connect_card(pcsc, err))
        return &pcsc->link;
    pcsc_close(&pcsc->link);
    return NULL;
}
