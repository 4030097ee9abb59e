/* The applet interface, after Java Card's. An applet is one C file that defines `vusim_applet`:
 *
 *     cc -shared -fPIC $(pkg-config --cflags vusim) applet.c -o applet.so
 *     vusim run --applet ./applet.so script.apdu
 *
 * One applet may serve many cards on many threads, so it keeps its state in the memory that the
 * card hands it. Each command is a transaction: if it ends in an error status, or is answered
 * 6Cxx, every change to that memory and to files is undone. The card does T=0 and logical
 * channels. */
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

/* Files, after TS 102 241's FileView. Nothing here changes what the terminal has selected. Each
 * function gives the status word that the like command would: 6982 for a refusal by the access
 * rule, 6981 for the wrong kind of file, 6B00, 6700 or 6A83 for a place that the file lacks. */

enum vusim_file_type {
    VUSIM_DF,
    VUSIM_TRANSPARENT,
    VUSIM_LINEAR_FIXED,
    VUSIM_CYCLIC,
    VUSIM_BER_TLV,
};

/* The access domain: keys that count as verified for the applet, beside the terminal's. */
enum {
    VUSIM_DOMAIN_PIN1 = 1 << 0,
    VUSIM_DOMAIN_PIN2 = 1 << 1,
    VUSIM_DOMAIN_ADM1 = 1 << 2,
};

/* A selected file; valid during the call. */
struct vusim_file {
    enum vusim_file_type type;
    size_t size, record_len, record_count;
    unsigned domain; /* 0 after vusim_select(), for the applet to set */
    uint16_t handle; /* the card's */
};

/* `path` is as for vusim_read_file(). 6A82 if there is no such file. */
VUSIM_API vusim_sw vusim_select(struct vusim_call *call, const char *path, struct vusim_file *file);
VUSIM_API vusim_sw vusim_read_binary(struct vusim_call *call, const struct vusim_file *file,
                                     size_t offset, uint8_t *out, size_t len);
VUSIM_API vusim_sw vusim_update_binary(struct vusim_call *call, const struct vusim_file *file,
                                       size_t offset, struct vusim_bytes data);
/* Records count from 1, and are read and written whole. Record 1 of a cyclic file is its newest. */
VUSIM_API vusim_sw vusim_read_record(struct vusim_call *call, const struct vusim_file *file,
                                     size_t number, uint8_t *out, size_t len);
/* For a linear fixed file. */
VUSIM_API vusim_sw vusim_update_record(struct vusim_call *call, const struct vusim_file *file,
                                       size_t number, struct vusim_bytes data);
/* For a cyclic file, whose oldest record makes way. */
VUSIM_API vusim_sw vusim_append_record(struct vusim_call *call, const struct vusim_file *file,
                                       struct vusim_bytes data);

/* Cryptography. A key that is unfit gives 6A80, data that is no whole blocks 6700, and a failure of
 * the card 6F00. `parts` are joined. The applet wipes its keys. */

enum {
    VUSIM_AES_BLOCK_LEN = 16,
    VUSIM_SHA256_LEN = 32,
    VUSIM_EC_PRIVATE_LEN = 32,
    VUSIM_EC_SECRET_LEN = 32,
};

/* NIST SP 800-38A, without padding. CTR counts in the whole block, and is its own inverse. */
enum vusim_aes_mode {
    VUSIM_AES_ECB_ENCRYPT,
    VUSIM_AES_ECB_DECRYPT,
    VUSIM_AES_CBC_ENCRYPT,
    VUSIM_AES_CBC_DECRYPT,
    VUSIM_AES_CTR,
};

/* The key has 16, 24 or 32 bytes. `iv` is one block, or NULL for ECB. `out` may be `in.data`. */
VUSIM_API vusim_sw vusim_aes(struct vusim_call *call, enum vusim_aes_mode mode,
                             struct vusim_bytes key, const uint8_t *iv, struct vusim_bytes in,
                             uint8_t *out);
VUSIM_API vusim_sw vusim_aes_cmac(struct vusim_call *call, struct vusim_bytes key,
                                  const struct vusim_bytes *parts, size_t count,
                                  uint8_t mac[VUSIM_AES_BLOCK_LEN]);
VUSIM_API vusim_sw vusim_sha256(struct vusim_call *call, const struct vusim_bytes *parts,
                                size_t count, uint8_t digest[VUSIM_SHA256_LEN]);
VUSIM_API vusim_sw vusim_hmac_sha256(struct vusim_call *call, struct vusim_bytes key,
                                     const struct vusim_bytes *parts, size_t count,
                                     uint8_t mac[VUSIM_SHA256_LEN]);

enum vusim_curve {
    VUSIM_X25519 = 1, /* as in RFC 7748; a public key has 32 bytes */
    VUSIM_P256 = 2,   /* as in SEC 1; a public key has 65 bytes, or 33 compressed */
};

VUSIM_API vusim_sw vusim_ec_generate(struct vusim_call *call, enum vusim_curve curve,
                                     uint8_t private_key[VUSIM_EC_PRIVATE_LEN]);
/* `len` chooses the form of a P-256 key. */
VUSIM_API vusim_sw vusim_ec_public(struct vusim_call *call, enum vusim_curve curve,
                                   struct vusim_bytes private_key, uint8_t *public_key, size_t len);
/* The shared x-coordinate. A public key that is off the curve, or of low order, is unfit. */
VUSIM_API vusim_sw vusim_ecdh(struct vusim_call *call, enum vusim_curve curve,
                              struct vusim_bytes private_key, struct vusim_bytes public_key,
                              uint8_t secret[VUSIM_EC_SECRET_LEN]);

/* The applet's own PINs, after Java Card's OwnerPIN. They are numbered from 0, and last as the
 * files do. A number that has no PIN gives 6A88. */

enum {
    VUSIM_PINS_MAX = 8,
    VUSIM_PIN_LEN_MAX = 16,
};

/* With 1 to 15 tries. It leaves a PIN that exists as it is, so `install` can call it each time. */
VUSIM_API vusim_sw vusim_pin_create(struct vusim_call *call, uint8_t number,
                                    struct vusim_bytes value, uint8_t tries);
/* 9000; 63Cx with the tries left; 6983 if blocked; 6581 if the try could not be stored. It is no
 * part of the command's transaction: the try is stored before the comparison, and whatever becomes
 * of the command, the PIN stays as the check leaves it. Other changes can still be undone. */
VUSIM_API vusim_sw vusim_pin_check(struct vusim_call *call, uint8_t number,
                                   struct vusim_bytes value);
/* Whether the last check succeeded, with no reset of the card or of the PIN since. */
VUSIM_API bool vusim_pin_validated(struct vusim_call *call, uint8_t number);
VUSIM_API void vusim_pin_reset(struct vusim_call *call, uint8_t number);
VUSIM_API uint8_t vusim_pin_tries(const struct vusim_call *call, uint8_t number);
/* Both give all the tries back, within the command's transaction, and reset the PIN. */
VUSIM_API vusim_sw vusim_pin_update(struct vusim_call *call, uint8_t number,
                                    struct vusim_bytes value);
VUSIM_API vusim_sw vusim_pin_unblock(struct vusim_call *call, uint8_t number);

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

/* After TS 31.130: answers GET IDENTITY in place of the USIM's calculation, once the USIM has
 * checked its services and PIN1. It replies with the whole A1 object of the SUCI context, which the
 * card turns into a NAI for the NSWO context. */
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

/* The toolkit, after TS 102 241. An applet registers a handler, and then its events, menu items and
 * timers, as a rule in `install`; before the handler, those give 6985. Registrations outlast
 * resets, until the card stops. The card sets up the menu, the event list and polling itself. */

enum vusim_event {
    /* 0 to 31 are the events that a terminal reports, as TS 102 223 8.25 numbers them. */
    VUSIM_EVENT_MT_CALL = 0,
    VUSIM_EVENT_CALL_CONNECTED = 1,
    VUSIM_EVENT_CALL_DISCONNECTED = 2,
    VUSIM_EVENT_LOCATION_STATUS = 3,
    VUSIM_EVENT_USER_ACTIVITY = 4,
    VUSIM_EVENT_IDLE_SCREEN = 5,
    VUSIM_EVENT_LANGUAGE_SELECTION = 7,
    VUSIM_EVENT_DATA_AVAILABLE = 9,
    VUSIM_EVENT_CHANNEL_STATUS = 10,
    VUSIM_EVENT_ACCESS_TECHNOLOGY = 11,
    VUSIM_EVENT_NETWORK_REJECTION = 18,

    VUSIM_EVENT_PROFILE_DOWNLOAD = 32,
    VUSIM_EVENT_STATUS = 33,
    VUSIM_EVENT_CALL_CONTROL = 34,    /* for one applet at a time */
    VUSIM_EVENT_MO_SMS_CONTROL = 35,  /* the same */
    VUSIM_EVENT_UNFORMATTED_SMS = 36, /* an SMS-PP download that is no secured packet */
    VUSIM_EVENT_CELL_BROADCAST = 37,
    VUSIM_EVENT_UNRECOGNIZED_ENVELOPE = 38,

    /* These come unasked, to the owner of the item, the timer or the command. */
    VUSIM_EVENT_MENU_SELECTION = 64,
    VUSIM_EVENT_MENU_HELP = 65,
    VUSIM_EVENT_TIMER_EXPIRATION = 66,
    VUSIM_EVENT_TERMINAL_RESPONSE = 67,
};

struct vusim_toolkit_event {
    enum vusim_event event;
    uint8_t item;    /* the item that was chosen, or the timer */
    uint8_t command; /* the type of the command that is answered, or an ENVELOPE's tag */
    uint8_t result;  /* of a TERMINAL RESPONSE (TS 102 223 8.12); below 0x10 is success */
    struct vusim_bytes objects; /* for vusim_find_object(); valid during the call */
};

/* What it replies, up to 256 bytes, answers the ENVELOPE: with 9000, or with 6200 to refuse a
 * download. 9300 undoes the ENVELOPE and asks the terminal to repeat it. Any other status is not
 * passed on, and undoes nothing. */
typedef vusim_sw vusim_toolkit_handler(struct vusim_call *call,
                                       const struct vusim_toolkit_event *event);

enum {
    VUSIM_MENU_ITEMS_MAX = 16, /* on one card */
    VUSIM_MENU_TEXT_MAX = 64,
};

VUSIM_API vusim_sw vusim_toolkit_register(struct vusim_call *call, vusim_toolkit_handler *handler);
VUSIM_API vusim_sw vusim_event_set(struct vusim_call *call, enum vusim_event event, bool wanted);
/* Sets VUSIM_EVENT_STATUS, and asks for it every 1 to 15300 seconds; 0 clears it. */
VUSIM_API vusim_sw vusim_poll_interval(struct vusim_call *call, unsigned seconds);
/* `text` is coded as a name in EF.ADN. 6A84 if the menu would outgrow one command. */
VUSIM_API vusim_sw vusim_menu_add(struct vusim_call *call, struct vusim_bytes text, bool has_help,
                                  uint8_t *item);
/* An empty `text` leaves it as it is. 6A88 for an item, or a timer, that is not the applet's. */
VUSIM_API vusim_sw vusim_menu_change(struct vusim_call *call, uint8_t item, struct vusim_bytes text,
                                     bool enabled);
/* One of the terminal's eight, for TIMER MANAGEMENT. */
VUSIM_API vusim_sw vusim_timer_allocate(struct vusim_call *call, uint8_t *timer);
VUSIM_API vusim_sw vusim_timer_release(struct vusim_call *call, uint8_t timer);

/* Whether the terminal's profile has a bit of `mask`; bytes count from 1 (TS 102 223 5.2). */
VUSIM_API bool vusim_terminal_has(const struct vusim_call *call, size_t byte, uint8_t mask);

/* A COMPREHENSION-TLV object; 0x80 in its tag means "comprehension required". */
struct vusim_object {
    uint8_t tag;
    struct vusim_bytes value;
};

/* Queues a proactive command, for which the card writes the details and the device identities. It
 * does not wait: the response comes to the handler. 6A81 if the terminal's profile does not offer
 * the command, 6900 if it is the card's to send, 6700 past 255 bytes, 6A84 if 32 are waiting. */
VUSIM_API vusim_sw vusim_proactive_send(struct vusim_call *call, uint8_t type, uint8_t qualifier,
                                        uint8_t destination, const struct vusim_object *objects,
                                        size_t count);
/* The first object with this tag, whatever its top bit. */
VUSIM_API bool vusim_find_object(struct vusim_bytes objects, uint8_t tag,
                                 struct vusim_bytes *value);

#ifdef __cplusplus
}
#endif

#endif
