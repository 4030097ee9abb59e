/* An applet that uses all of the interface of its release. Its commands are in applet.apdu. */
#include <vusim/applet.h>

enum {
    SW_OK = 0x9000,
    KEY_ADM1 = 0x0A,
};

enum instruction {
    INS_COUNT = 0x10, /* P1 is the kind of memory */
    INS_ECHO = 0x12,
    INS_READ_IMSI = 0x14,
    INS_RANDOM = 0x16,
    INS_SESSION_KEYS = 0x18,
    INS_ASK_SELF = 0x1A,
    INS_CALCULATOR = 0x1C, /* P1 is 1 to register, 0 to deregister */
    INS_NEEDS_ADM = 0x1E,
};

static const uint8_t aid[] = {0xF0, 'f', 'r', 'o', 'z', 'e', 'n'};
static const uint8_t usim[] = {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02};

static vusim_sw reply(struct vusim_call *call, const uint8_t *data, size_t len)
{
    vusim_reply(call, data, len);
    return SW_OK;
}

static vusim_sw count(struct vusim_call *call, enum vusim_memory kind)
{
    uint8_t *counter = vusim_memory(call, kind);
    if (!counter)
        return 0x6581;
    ++*counter;
    return reply(call, counter, 1);
}

static vusim_sw calculate(struct vusim_call *call)
{
    static const uint8_t suci[] = {0xA1, 9, 0x01, 0x00, 0xF1, 0x10, 0xF0, 0xFF, 0x0C, 1, 0x42};
    return reply(call, suci, sizeof suci);
}

static vusim_sw selected(struct vusim_call *call)
{
    return reply(call, aid, sizeof aid);
}

static vusim_sw share(struct vusim_call *call, struct vusim_bytes client_aid, uint8_t parameter,
                      void *argument)
{
    (void)call;
    *(uint8_t *)argument = (uint8_t)(parameter + client_aid.len);
    return SW_OK;
}

static vusim_sw process(struct vusim_call *call, const struct vusim_apdu *apdu)
{
    uint8_t bytes[8] = {apdu->cla, apdu->p1, apdu->p2, apdu->channel};
    struct vusim_bytes contents;
    struct vusim_session_keys keys;
    vusim_sw sw = 0;
    switch (apdu->ins) {
    case INS_COUNT:
        return count(call, (enum vusim_memory)apdu->p1);
    case INS_ECHO:
        vusim_reply(call, bytes, 4);
        return reply(call, apdu->data.data, apdu->data.len);
    case INS_READ_IMSI:
        sw = vusim_read_file(call, "ADF.USIM/EF.IMSI", &contents);
        return sw == SW_OK ? reply(call, contents.data, contents.len) : sw;
    case INS_RANDOM:
        if (apdu->le > sizeof bytes || !vusim_random(call, bytes, apdu->le))
            return 0x6700;
        return reply(call, bytes, apdu->le);
    case INS_SESSION_KEYS:
        sw = vusim_share(call, (struct vusim_bytes){usim, sizeof usim}, VUSIM_SHARE_SESSION_KEYS,
                         &keys);
        if (sw != SW_OK)
            return sw;
        vusim_reply(call, keys.ck, keys.ck_len);
        return reply(call, keys.ik, keys.ik_len);
    case INS_ASK_SELF:
        sw = vusim_share(call, (struct vusim_bytes){aid, sizeof aid}, apdu->p1, bytes);
        return sw == SW_OK ? reply(call, bytes, 1) : sw;
    case INS_CALCULATOR:
        bytes[0] = (uint8_t)(apdu->p1 ? vusim_register_suci_calculator(call, calculate)
                                      : vusim_deregister_suci_calculator(call));
        return reply(call, bytes, 1);
    case INS_NEEDS_ADM:
        return vusim_verified(call, KEY_ADM1) ? SW_OK : vusim_refuse(call, 0x6982, "it takes ADM1");
    default:
        return 0x6D00;
    }
}

const struct vusim_applet vusim_applet = {
    .abi = VUSIM_APPLET_ABI,
    .name = "frozen",
    .aid = {aid, sizeof aid},
    .persistent_size = 1,
    .reset_size = 1,
    .deselect_size = 1,
    .select = selected,
    .process = process,
    .share = share,
};
