/* A script as the secured data of a packet (TS 102 226 5). The card runs it alone, so every
 * command is worked out beforehand. */
#ifndef SIM_SCRIPT_OTA_REMOTE_SCRIPT_H
#define SIM_SCRIPT_OTA_REMOTE_SCRIPT_H

#include "applet/ota/sms.h"
#include "fs/catalog.h"
#include "sim/transport/link.h"

enum {
    REMOTE_COMMANDS_MAX = 255, /* a compact answer counts them in one byte */
};

enum remote_format {
    REMOTE_COMPACT,
    REMOTE_EXPANDED,
    REMOTE_RAW, /* the script's bytes, as they are */
};

struct remote_options {
    enum remote_format format;
    bool refreshes; /* an expanded script ends with a REFRESH of the files that it updates */
    /* Where the files' sizes and contents come from: the link first. Either may be NULL. */
    struct link *link;
    const struct fs *model;
    const struct file *root; /* of the target, within `model`; NULL if it is not known */
    note_sink *notes;
};

struct remote_command {
    size_t line;
    bytes_t bytes;
    bool is_answered;  /* its response is returned, also if it is not the last to be run */
    char *expectation; /* or NULL */
};

struct remote_script {
    const char *name;
    enum remote_format format;
    bytes_t application; /* an AID, or its start; empty if it is not known */
    size_t count;
    struct remote_command commands[REMOTE_COMMANDS_MAX];
    struct writer data;
    uint8_t aid[AID_MAX];
    uint8_t data_buffer[SMS_PACKET_MAX], command_buffer[SMS_PACKET_MAX];
};

/* `path` must outlive the script. */
struct remote_script *remote_script_load(const char *path, const struct remote_options *options,
                                         struct vusim_error *err);
/* NULL is allowed. */
void remote_script_free(struct remote_script *script);

#endif
