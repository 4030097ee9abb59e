/* The applet interface, after Java Card's. An applet is one C file that defines `vusim_applet`:
 *
 *     cc -shared -fPIC $(pkg-config --cflags vusim) applet.c -o applet.so
 *     vusim run --applet ./applet.so script.apdu
 *
 * One applet may serve many cards on many threads, so it keeps its state in the memory that the
 * card hands it. Each command is a transaction: if it ends in an error status, or is answered
 * 6Cxx, every change to that memory is undone. The card does T=0 and logical channels. */
#ifndef VUSIM_APPLET_H
#define VUSIM_APPLET_H

#include "vusim/types.h"

#ifdef __cplusplus
extern "C" {
#endif

#define VUSIM_APPLET_ABI 1

enum {
    VUSIM_REPLY_MAX = 1024,         /* response data to one command */
    VUSIM_APPLET_MEMORY_MAX = 16384 /* each kind of memory */
};

struct vusim_apdu {
    uint8_t cla; /* 00 or 80: the channel is taken out */
    uint8_t ins, p1, p2;
    uint8_t channel;
    uint16_t le;             /* 1 to 256; a missing Le is 256, as in T=0 */
    struct vusim_bytes data; /* valid during the call */
};

/* One call into one applet on one card; valid until the callback returns. */
struct vusim_call;

/* Callbacks return a status word, 0x9000 for success; any may be NULL. */
struct vusim_applet {
    uint32_t abi; /* VUSIM_APPLET_ABI */
    const char *name;
    struct vusim_bytes aid;                            /* 5 to 16 bytes */
    size_t persistent_size, reset_size, deselect_size; /* see enum vusim_memory */

    /* Each time a card starts. Persistent memory is zero the first time only. */
    vusim_sw (*install)(struct vusim_call *call);
    /* What it replies is the answer to SELECT. */
    vusim_sw (*select)(struct vusim_call *call);
    /* 0x6D00 passes the command on to the card's own: VERIFY, STATUS, the file commands. */
    vusim_sw (*process)(struct vusim_call *call, const struct vusim_apdu *apdu);
    void (*deselect)(struct vusim_call *call);
    /* Answers another applet's vusim_share(). */
    vusim_sw (*share)(struct vusim_call *call, struct vusim_bytes client_aid, uint8_t parameter,
                      void *argument);
};

/* What --applet looks for. */
VUSIM_API extern const struct vusim_applet vusim_applet;

enum vusim_memory {
    VUSIM_PERSISTENT,        /* lasts as the files do, in a card store too */
    VUSIM_CLEAR_ON_RESET,    /* one for the card */
    VUSIM_CLEAR_ON_DESELECT, /* one for each channel */
};

/* The applet's memory of that kind, at first all zero, aligned for any type and valid during the
 * call. NULL if its size is 0 or memory ran out. */
VUSIM_API void *vusim_memory(struct vusim_call *call, enum vusim_memory kind);

/* Appends to the response. More than VUSIM_REPLY_MAX in all fails the command with 6F00. */
VUSIM_API void vusim_reply(struct vusim_call *call, const uint8_t *data, size_t len);

/* Returns `sw`, and notes a reason (a string that lasts) for vusim to show beside it. */
VUSIM_API vusim_sw vusim_refuse(struct vusim_call *call, vusim_sw sw, const char *reason);

/* Whether a key (01 is PIN1, 0A is ADM1) is verified or disabled. */
VUSIM_API bool vusim_verified(const struct vusim_call *call, uint8_t key_reference);

VUSIM_API bool vusim_random(struct vusim_call *call, uint8_t *out, size_t len);

/* The contents of an EF, such as "ADF.USIM/EF.IMSI", if its access rule lets the terminal read it
 * now. They are valid during the call. */
VUSIM_API vusim_sw vusim_read_file(struct vusim_call *call, const char *path,
                                   struct vusim_bytes *contents);

/* A shareable interface: calls `share` of the applet whose AID starts with `server_aid`, in that
 * applet's context. The server defines `parameter` and `argument`. 6A82 if there is none. */
VUSIM_API vusim_sw vusim_share(struct vusim_call *call, struct vusim_bytes server_aid,
                               uint8_t parameter, void *argument);

/* The USIM (A0000000871002) shares the keys of the last successful AUTHENTICATE since reset,
 * under PIN1. The argument is a struct vusim_session_keys, which the client wipes. */
enum {
    VUSIM_SHARE_SESSION_KEYS = 1
};

struct vusim_session_keys {
    uint8_t ck[32], ik[32];
    uint8_t ck_len, ik_len;
};

/* After TS 31.130: answers GET IDENTITY in the SUCI context in place of the USIM's calculation,
 * once the USIM has checked its services and PIN1. It replies with the whole A1 object. */
typedef vusim_sw vusim_suci_calculator(struct vusim_call *call);

/* The reasons of TS 31.130's SUCIException. */
enum vusim_suci_result {
    VUSIM_SUCI_OK = 0,
    VUSIM_SUCI_NO_USIM = 1,
    VUSIM_SUCI_ALREADY_REGISTERED = 2,
    VUSIM_SUCI_NOT_REGISTERED = 3,
    VUSIM_SUCI_WRONG_INTERFACE = 4, /* a NULL calculator */
    VUSIM_SUCI_WRONG_OWNERSHIP = 5,
};

/* A card has one calculator at most. It stays registered across resets, until the card stops. */
VUSIM_API enum vusim_suci_result vusim_register_suci_calculator(struct vusim_call *call,
                                                                vusim_suci_calculator *calculator);
VUSIM_API enum vusim_suci_result vusim_deregister_suci_calculator(struct vusim_call *call);

#ifdef __cplusplus
}
#endif

#endif
