/* The link between a gNB and an AMF: SCTP, or a Unix socket that has one NGAP message a packet. */
#ifndef SIM_TRANSPORT_N2_H
#define SIM_TRANSPORT_N2_H

#include "base/writer.h"
#include "sim/support/error.h"

enum {
    N2_MESSAGE_MAX = 65535
};

struct n2 {
    int fd;
    bool is_sctp;
    const char *address;
    const char *own_path; /* a listener's socket, which goes with it */
};

/* `address` is HOST[:PORT], [IPV6]:PORT or unix:PATH, and must outlive the link. With no
 * host it is 127.0.0.1. Connecting and each sending wait for at most `timeout_ms`, which is not 0.
 */
bool n2_connect(struct n2 *n2, const char *address, uint64_t timeout_ms, struct vusim_error *err);
bool n2_listen(struct n2 *listener, const char *address, struct vusim_error *err);
/* False if nobody is waiting. */
bool n2_accept(const struct n2 *listener, struct n2 *n2, uint64_t timeout_ms);
void n2_close(struct n2 *n2);
/* Sends no more. What has come can still be read. */
void n2_hang_up(struct n2 *n2);

/* Messages about a terminal keep off SCTP's stream 0 (TS 38.412 7). */
bool n2_send(struct n2 *n2, bytes_t message, bool about_terminal, struct vusim_error *err);
/* NEXT_END if nothing came in time. A peer that has gone is an error. */
enum next n2_receive(struct n2 *n2, uint64_t timeout_ms, struct writer *message,
                     struct vusim_error *err);

#endif
