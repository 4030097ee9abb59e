/* A card on its way into another tool's file. */
#ifndef SIM_CARDS_EXPORT_OUTGOING_H
#define SIM_CARDS_EXPORT_OUTGOING_H

#include <stdio.h>

#include "crypto/aka.h"
#include "fs/coding.h"
#include "sim/cards/stream.h"

enum {
    DNN_MAX = 63, /* TS 23.003 9.1 */
    SD_DIGITS = 6,
};

/* What a core gives a subscriber, and a card knows nothing of. */
struct data_service {
    const char *dnn;        /* letters, digits, hyphens and dots alone */
    uint8_t sst;            /* 0 for the tool's usual slice */
    char sd[SD_DIGITS + 1]; /* hex; "" for none */
};

/* Every text here is digits or hex, and so needs no escaping in any format. */
struct outgoing {
    const struct card_data *card;
    const struct data_service *service;
    bool is_first;    /* in its file */
    note_sink *notes; /* NULL after the first card */
    char imsi[IMSI_DIGITS_MAX + 1];
    int mnc_length;
    enum aka_algorithm algorithm;
    uint8_t res_len;
    char k[2 * AKA_VALUE_MAX + 1];
    char opc[2 * AKA_VALUE_MAX + 1]; /* "" if the test algorithm has none */
    uint64_t sqn;                    /* the next that the network should send */
};

struct format_writer {
    const char *tool;
    const char *leaves_out; /* of every card; NULL if `put` says so itself */
    const char *extension;  /* if the tool takes one card from a file; else NULL */
    bool has_xor, has_tuak, has_res_length, has_mnc_length, has_data_service;
    const char *short_imsis; /* what goes wrong with one of under 15 digits; may be NULL */
    bool takes_whole_card;   /* and needs nothing else of `struct outgoing` */
    /* Bad input, with nothing written, if the format cannot hold this card. */
    bool (*put)(const struct outgoing *o, FILE *out, struct vusim_error *err);
};

extern const struct format_writer csv_writer;      /* csv.c */
extern const struct format_writer saip_writer;     /* package.c */
extern const struct format_writer ueransim_writer; /* ueransim.c */
extern const struct format_writer open5gs_writer, free5gc_writer, oai_writer,
    srsepc_writer; /* cores.c */

#endif
