/* The inside of a card, for the runtime and the built-in applets. */
#ifndef APPLET_RUNTIME_RUNTIME_H
#define APPLET_RUNTIME_RUNTIME_H

#include "apdu/atr.h"
#include "apdu/dispatch.h"
#include "apdu/t0.h"
#include "applet/runtime/host.h"
#include "crypto/aka.h"
#include "fs/access.h"
#include "fs/pin.h"

/* Places in the registry; the host's applets follow. */
enum applet_index {
    APPLET_UICC, /* serves a channel with no application, and what the others pass on */
    APPLET_USIM,
    APPLET_ISIM,
    APPLET_KASUMI,
    APPLET_ARAM,
    APPLET_BUILT_IN_COUNT,
};

extern const struct vusim_applet uicc_applet, usim_applet, isim_applet, kasumi_applet, aram_applet;
/* It has no place there: class A0 leads to it, whatever is selected. */
extern const struct vusim_applet gsm_applet;

/* The tag pointer: an object on its way in or out of a BER-TLV file, in blocks, or the one that
 * last was (TS 102 221 11.3). */
struct transfer {
    uint32_t tag;
    uint16_t done, last_block;
    uint16_t size; /* of the whole object that SET DATA brings */
    uint8_t ins;   /* 0: the pointer is not set */
    bool refused;  /* the last block ended in an error, so it may not come again */
};

/* What is selected on one logical channel (TS 102 221 8.7). */
struct channel {
    bool open;
    uint8_t applet;
    uint8_t record; /* the record pointer; 0: not set */
    uint8_t pin;    /* the application's, once a command has needed it; 0: not yet known */
    file_id df;
    file_id ef;  /* FILE_NONE: none */
    file_id adf; /* of the active application, wherever `df` is; FILE_NONE: none */
    struct transfer transfer;
};

/* Volatile state. A refused command puts all of it back. */
struct session {
    struct channel *channels;
    key_set verified;
    uint8_t channel_count;  /* as the ATR says */
    bool extended_channels; /* the terminal can use those from 4 on (11.1.19.2.2) */
    bool had_application;   /* one has been selected since the reset */
    bool has_terminal_profile;
    uint8_t proactive_len; /* of the command that 91xx announces; 0: none */
    uint8_t calculator_owner;
    vusim_suci_calculator *calculator;
};

struct memory;

/* See applet/runtime/suspension.h. */
struct suspension {
    bool stored;           /* VAULT_SUSPENSION holds a state */
    bool own;              /* which this object stored, so that it still has the applets' memory */
    struct memory *parked; /* that memory, from the first reset on */
};

struct card {
    struct fs fs;
    const struct card_host *host;
    struct session session;
    struct t0 t0;
    struct memory *memories;
    /* The toolkit's, once it has a use for it. It runs within each command that succeeds. */
    void (*after_command)(struct vusim_call *call, const apdu_t *apdu);
    struct aka_params *credentials; /* from the first AUTHENTICATE to the next reset */
    const char *reason;
    bool only_sim : 1;    /* the twin of a GSM SIM, which knows class A0 alone */
    bool had_command : 1; /* since the reset */
    struct suspension suspension;
    struct channel channels[];
};

struct vusim_call {
    struct card *card;
    struct channel *channel;
    struct writer *out;
    uint8_t applet;
    uint8_t depth; /* of calls between applets */
    bool extended; /* the command has an extended Le */
};

/* What a command's row may ask for before its handler runs. */
enum needs {
    NEEDS_NOTHING = 0,
    NEEDS_OWN_DF = 1 << 0, /* the current DF is the application's ADF, or below it */
    NEEDS_PIN1 = 1 << 1,   /* with NEEDS_OWN_DF, the PIN that the ADF names as its own */
};

/* Runs the command's row of `table`. */
sw_t call_dispatch(struct vusim_call *call, const struct command *table, size_t count,
                   const apdu_t *apdu);
/* The same call, in another applet's context. */
struct vusim_call call_into(const struct vusim_call *call, uint8_t applet);
/* Makes the changes to files so far durable, whatever becomes of the command. */
sw_t call_checkpoint(struct vusim_call *call);
/* 6985 if the file is not shareable and another channel has it (TS 102 221 8.8). */
sw_t call_check_sharing(struct vusim_call *call, const struct file *file);
/* Checks a file's life cycle and access rule, and notes what is missing. */
sw_t call_check_access(struct vusim_call *call, const struct file *file, enum access_mode mode,
                       uint8_t ins);
/* Sharing and the rule alone, for commands that also apply to a deactivated file. */
sw_t call_check_rule(struct vusim_call *call, const struct file *file, enum access_mode mode,
                     uint8_t ins);

static inline struct fs *call_fs(const struct vusim_call *call)
{
    return &call->card->fs;
}

static inline struct channel channel_at_mf(void)
{
    return (struct channel){.open = true, .df = FILE_MF, .ef = FILE_NONE, .adf = FILE_NONE};
}

#endif
