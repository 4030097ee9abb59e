/* libvusim: USIMs inside your own process. Build with $(pkg-config --cflags --libs vusim).
 *
 * A process may hold any number of cards, on any threads; one thread at a time uses each. The
 * library prints nothing. Every `err` may be NULL. */
#ifndef VUSIM_VUSIM_H
#define VUSIM_VUSIM_H

#include "vusim/applet.h"

#ifdef __cplusplus
extern "C" {
#endif

enum vusim_crypto {
    VUSIM_CRYPTO_MBEDTLS,
    VUSIM_CRYPTO_OPENSSL,
};

/* Start from `{.size = sizeof(struct vusim_options)}`, so that later versions can add fields. */
struct vusim_options {
    size_t size;
    const char *const *settings; /* "a.b=value", as for --set; NULL ends the list */
    const char *imsi;            /* picks one card of a list or a store */
    enum vusim_crypto crypto;
    const struct vusim_applet *const *applets; /* NULL ends the list, which outlives the cards */
    void (*note)(const char *text); /* told what an import inferred, or why an AUTN was refused */
};

struct vusim_card;

/* `name` is a preset, a profile, a card store or another tool's file; NULL is the preset
 * "default". Only a store is written to. `options` may be NULL. Returns NULL on failure. */
VUSIM_API struct vusim_card *vusim_open(const char *name, const struct vusim_options *options,
                                        struct vusim_error *err);
/* A copy in memory, just reset, with `options` applied. It shares what it has in common. */
VUSIM_API struct vusim_card *vusim_clone(const struct vusim_card *card,
                                         const struct vusim_options *options,
                                         struct vusim_error *err);
/* Takes over `card`, and returns false to have no more. */
typedef bool vusim_card_sink(void *context, struct vusim_card *card);
/* Opens each card of a list or a store in turn. */
VUSIM_API enum vusim_status vusim_open_each(const char *name, const struct vusim_options *options,
                                            vusim_card_sink *sink, void *context,
                                            struct vusim_error *err);
/* Wipes the card's keys. NULL is allowed. */
VUSIM_API void vusim_close(struct vusim_card *card);

struct vusim_response {
    vusim_sw sw;
    size_t len;
    uint8_t data[VUSIM_REPLY_MAX];
};

/* One exchange as T=0 has it, 61xx and 6Cxx included. Returns `response->sw`. */
VUSIM_API vusim_sw vusim_transmit(struct vusim_card *card, const uint8_t *command, size_t len,
                                  struct vusim_response *response);
/* A whole command: follows 61xx and 6Cxx, and fetches the data behind a warning, for which an
 * applet's own command needs its Le. Returns `response->sw`. */
VUSIM_API vusim_sw vusim_command(struct vusim_card *card, const uint8_t *command, size_t len,
                                 struct vusim_response *response);
/* Why the card refused the last command, answered it with AUTS or fell back to the null scheme,
 * where there is more to say than the status word; else NULL. */
VUSIM_API const char *vusim_reason(const struct vusim_card *card);

/* A cold reset. Returns the ATR, valid until the next call on the card. */
VUSIM_API struct vusim_bytes vusim_reset(struct vusim_card *card);

VUSIM_API const char *vusim_version(void);

#ifdef __cplusplus
}
#endif

#endif
