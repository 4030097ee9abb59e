/* The short messages that carry secured packets (TS 23.040 9.2.2; TS 23.048 6). */
#ifndef APPLET_OTA_SMS_H
#define APPLET_OTA_SMS_H

#include "base/writer.h"

enum {
    SMS_ADDRESS_MAX = 12,
    SMS_USER_DATA_MAX = 140,
    SMS_TPDU_MAX = 11 + SMS_ADDRESS_MAX + SMS_USER_DATA_MAX,
    SMS_PARTS_MAX = 64,                   /* of one packet */
    SMS_PART_LEN = SMS_USER_DATA_MAX - 6, /* beside the header that numbers it */
    SMS_PACKET_MAX = SMS_PARTS_MAX * SMS_PART_LEN - 2,
    SMS_WHOLE_MAX = SMS_PARTS_MAX * SMS_USER_DATA_MAX,
    SMS_MESSAGES_MAX = 4, /* whose parts may come interleaved */
};

/* The element of the user data header that says what a message holds. */
enum sms_content {
    SMS_OTHER = 0x00, /* or a part after the first */
    SMS_COMMAND = 0x70,
    SMS_RESPONSE = 0x71,
};

/* An SMS-DELIVER or an SMS-SUBMIT. */
struct sms {
    bool is_submit;
    bytes_t address; /* the other party: its count of digits, its type and the digits */
    enum sms_content content;
    uint16_t reference;
    uint8_t number, total; /* 1 of 1 unless it is concatenated */
    bytes_t body;          /* the user data after its header */
};

bool sms_parse(bytes_t tpdu, struct sms *sms);
/* Takes the first of several SMS-DELIVERs with 8-bit data off the front of `rest`. */
bool sms_take(bytes_t *rest, bytes_t *tpdu);

/* A command packet from the number 12345678; its counter tells its parts from another's. */
struct sms sms_of_command(bytes_t packet, uint64_t counter);
/* How many messages a packet takes. */
size_t sms_part_count(size_t packet_len);
/* Writes the part of `whole->body` that `number` names, from 1: a command as an SMS-DELIVER, and a
 * response as an SMS-SUBMIT. */
void sms_put_part(struct writer *w, const struct sms *whole, size_t number);

/* The parts of one message, as they come in. The masks have a bit for each part. */
struct sms_parts {
    uint8_t address[SMS_ADDRESS_MAX];
    uint16_t reference;
    uint8_t total;
    enum sms_content content;
    uint64_t time;     /* of the last part, by the inbox's clock */
    uint64_t present;  /* since the message was last whole */
    uint64_t known;    /* as they were when it was last whole */
    uint64_t doubtful; /* known ones that came again, and then a new first part */
    uint8_t lens[SMS_PARTS_MAX];
    uint8_t data[SMS_PARTS_MAX][SMS_USER_DATA_MAX];
};

/* All zero is empty. */
struct sms_inbox {
    uint64_t clock;
    struct sms_parts messages[SMS_MESSAGES_MAX];
};

enum sms_gathered {
    SMS_INCOMPLETE,
    SMS_COMPLETE,
    SMS_TOO_LONG,
};

/* Takes parts in any order, and gives `sms` its message's content if the first part has come. On
 * SMS_COMPLETE, `sms` has become the whole message, whose body is at the start of `whole`. */
enum sms_gathered sms_gather(struct sms_inbox *inbox, struct sms *sms,
                             uint8_t whole[SMS_WHOLE_MAX]);
/* For a message that has just become whole, and is unsound. If some of its parts may be late copies
 * from an earlier message with its reference, it waits for their successors, and this is true. */
bool sms_wait_again(struct sms_inbox *inbox, const struct sms *sms);

#endif
