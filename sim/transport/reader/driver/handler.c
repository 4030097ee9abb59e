/* libifdvusim.so: version 3.0 of pcsc-lite's IFD handler interface. */
#include <stdio.h>

#pragma GCC visibility push(default)
#include <ifdhandler.h>
#pragma GCC visibility pop
#include <reader.h>

#include "sim/transport/reader/driver/reader.h"

/* pcscd opens and closes a reader once for each of its slots. */
static struct channel {
    struct reader *reader;
    size_t users;
} channels[PCSCLITE_MAX_READERS_CONTEXTS];
static pthread_mutex_t channels_lock = PTHREAD_MUTEX_INITIALIZER;

/* A logical unit number has the reader above the slot, in 16 bits each. */
static struct channel *channel_of(DWORD lun)
{
    return lun >> 16 < COUNT_OF(channels) ? &channels[lun >> 16] : NULL;
}

static struct slot *slot_of(DWORD lun)
{
    const struct channel *channel = channel_of(lun);
    pthread_mutex_lock(&channels_lock);
    struct reader *reader = channel ? channel->reader : NULL;
    pthread_mutex_unlock(&channels_lock);
    const size_t index = lun & 0xFFFF;
    return reader && index < reader->settings.count ? &reader->slots[index] : NULL;
}

static RESPONSECODE open_channel(DWORD lun, const char *device)
{
    struct channel *channel = channel_of(lun);
    struct slot_settings settings;
    if (!channel || !reader_parse_device(device, &settings)) {
        fprintf(stderr,
                "libifdvusim: DEVICENAME %s is not /FOLDER:SLOTS[:SECONDS] with 1 to %d slots\n",
                device, READER_SLOTS_MAX);
        return IFD_COMMUNICATION_ERROR;
    }
    pthread_mutex_lock(&channels_lock);
    if (!channel->reader)
        channel->reader = reader_open(&settings);
    const bool ok = channel->reader != NULL;
    channel->users += ok;
    pthread_mutex_unlock(&channels_lock);
    return ok ? IFD_SUCCESS : IFD_COMMUNICATION_ERROR;
}

RESPONSECODE IFDHCreateChannelByName(DWORD Lun, LPSTR DeviceName)
{
    return open_channel(Lun, DeviceName);
}

RESPONSECODE IFDHCreateChannel(DWORD Lun, DWORD Channel)
{
    (void)Channel;
    return open_channel(Lun, READER_FOLDER);
}

RESPONSECODE IFDHCloseChannel(DWORD Lun)
{
    struct channel *channel = channel_of(Lun);
    pthread_mutex_lock(&channels_lock);
    if (channel && channel->reader && --channel->users == 0) {
        reader_close(channel->reader);
        channel->reader = NULL;
    }
    pthread_mutex_unlock(&channels_lock);
    return IFD_SUCCESS;
}

static RESPONSECODE wait_for_change(DWORD lun, int timeout_ms)
{
    struct slot *slot = slot_of(lun);
    if (!slot)
        return IFD_COMMUNICATION_ERROR;
    slot_wait(slot, timeout_ms);
    return IFD_SUCCESS;
}

static RESPONSECODE stop_waiting(DWORD lun)
{
    struct slot *slot = slot_of(lun);
    if (slot)
        slot_interrupt(slot);
    return IFD_SUCCESS;
}

static RESPONSECODE hand_over(const struct writer *w, PDWORD length)
{
    *length = w->overflow ? 0 : w->len;
    return w->overflow ? IFD_ERROR_INSUFFICIENT_BUFFER : IFD_SUCCESS;
}

RESPONSECODE IFDHGetCapabilities(DWORD Lun, DWORD Tag, PDWORD Length, PUCHAR Value)
{
    struct slot *slot = slot_of(Lun);
    if (!slot)
        return IFD_COMMUNICATION_ERROR;
    RESPONSECODE (*const wait)(DWORD, int) = wait_for_change;
    RESPONSECODE (*const stop)(DWORD) = stop_waiting;
    const uint8_t yes = 1;
    const uint8_t readers = COUNT_OF(channels);
    const struct {
        DWORD tag;
        bytes_t value;
    } capabilities[] = {
        {TAG_IFD_SLOTS_NUMBER, {&slot->settings->count, 1}},
        {TAG_IFD_SIMULTANEOUS_ACCESS, {&readers, 1}},
        {TAG_IFD_THREAD_SAFE, {&yes, 1}},
        {TAG_IFD_SLOT_THREAD_SAFE, {&yes, 1}},
        {TAG_IFD_POLLING_THREAD_WITH_TIMEOUT, bytes_at(&wait, sizeof wait)},
        {TAG_IFD_STOP_POLLING_THREAD, bytes_at(&stop, sizeof stop)},
        {SCARD_ATTR_VENDOR_NAME, bytes_at(READER_NAME, sizeof READER_NAME)},
    };
    struct writer value = writer_on(Value, *Length);
    if (Tag == TAG_IFD_ATR || Tag == SCARD_ATTR_ATR_STRING) {
        slot_atr(slot, &value);
        return hand_over(&value, Length);
    }
    for (size_t i = 0; i < COUNT_OF(capabilities); i++) {
        if (capabilities[i].tag == Tag) {
            put_bytes(&value, capabilities[i].value);
            return hand_over(&value, Length);
        }
    }
    return IFD_ERROR_TAG;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is pcsc-lite's */
RESPONSECODE IFDHSetCapabilities(DWORD Lun, DWORD Tag, DWORD Length, PUCHAR Value)
{
    (void)Lun, (void)Tag, (void)Length, (void)Value;
    return IFD_ERROR_TAG;
}

/* pcscd has held the protocol against the ATR, and whole APDUs travel alike under both. */
RESPONSECODE IFDHSetProtocolParameters(DWORD Lun, DWORD Protocol, UCHAR Flags, UCHAR PTS1,
                                       UCHAR PTS2, UCHAR PTS3)
{
    (void)Lun, (void)Protocol, (void)Flags, (void)PTS1, (void)PTS2, (void)PTS3;
    return IFD_SUCCESS;
}

RESPONSECODE IFDHPowerICC(DWORD Lun, DWORD Action, PUCHAR Atr, PDWORD AtrLength)
{
    struct slot *slot = slot_of(Lun);
    *AtrLength = 0;
    if (!slot)
        return IFD_COMMUNICATION_ERROR;
    if (Action == IFD_POWER_DOWN)
        slot_power_down(slot);
    else if (Action != IFD_POWER_UP && Action != IFD_RESET)
        return IFD_NOT_SUPPORTED;
    else if (!slot_power_up(slot))
        return IFD_ERROR_POWER_ACTION;
    struct writer atr = writer_on(Atr, MAX_ATR_SIZE);
    slot_atr(slot, &atr);
    return hand_over(&atr, AtrLength);
}

/* Never IFD_ICC_NOT_PRESENT: on that, pcscd marks the slot empty behind its event thread's back. */
RESPONSECODE IFDHTransmitToICC(DWORD Lun, SCARD_IO_HEADER SendPci, PUCHAR TxBuffer, DWORD TxLength,
                               PUCHAR RxBuffer, PDWORD RxLength, PSCARD_IO_HEADER RecvPci)
{
    struct slot *slot = slot_of(Lun);
    struct writer response = writer_on(RxBuffer, *RxLength);
    *RxLength = 0;
    if (!slot || !slot_transmit(slot, bytes_at(TxBuffer, TxLength), &response))
        return IFD_COMMUNICATION_ERROR;
    if (RecvPci)
        RecvPci->Protocol = SendPci.Protocol;
    return hand_over(&response, RxLength);
}

/* NOLINTBEGIN(readability-non-const-parameter): the signature is pcsc-lite's */
RESPONSECODE IFDHControl(DWORD Lun, DWORD dwControlCode, PUCHAR TxBuffer, DWORD TxLength,
                         PUCHAR RxBuffer, DWORD RxLength, LPDWORD pdwBytesReturned)
/* NOLINTEND(readability-non-const-parameter) */
{
    (void)Lun, (void)TxBuffer, (void)TxLength, (void)RxBuffer, (void)RxLength;
    *pdwBytesReturned = 0;
    /* An empty list of features: there is no PIN pad (PC/SC part 10, 2.2). */
    return dwControlCode == CM_IOCTL_GET_FEATURE_REQUEST ? IFD_SUCCESS : IFD_ERROR_NOT_SUPPORTED;
}

RESPONSECODE IFDHICCPresence(DWORD Lun)
{
    struct slot *slot = slot_of(Lun);
    if (!slot)
        return IFD_COMMUNICATION_ERROR;
    return slot_state(slot) == SLOT_PRESENT ? IFD_ICC_PRESENT : IFD_ICC_NOT_PRESENT;
}
