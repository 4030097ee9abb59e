#include "sim/codec/capture/capture.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/codec/capture/gsmtap.h"
#include "sim/codec/capture/packet.h"
#include "sim/codec/capture/pcap.h"
#include "sim/support/console.h"

enum {
    COMMENT_MAX = 1024,
    REMARK_MAX = 128,
    NAS_MAX = GSMTAP_MESSAGE_MAX,
    BLOCKS_MAX = GSMTAP_MESSAGE_MAX + COMMENT_MAX + REMARK_MAX + 256,
    CARDS_MAX = 1024, /* later ones share a number */

    INTERFACE_SIM = 0,
    INTERFACE_NAS = 1,
    FLAG_INBOUND = 1,
    FLAG_OUTBOUND = 2,
};

struct capture {
    pthread_mutex_t lock;
    int fd;
    bool is_file;
    bool holds_earlier; /* a capture, which stays until there is one to replace it */
    int failure;        /* the errno of the first write that failed */
    off_t written;      /* in whole blocks */
    bool has_nas;
    uint64_t clock_offset_us;
    const void *cards[CARDS_MAX];
    uint32_t card_count;
    struct writer comment, out;
    uint8_t comment_buffer[COMMENT_MAX], out_buffer[BLOCKS_MAX];
    char path[];
};

static uint64_t clock_us(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

/* pcapng may have either byte order; ours is big-endian. */
static size_t open_block(struct writer *w, enum pcapng_block type)
{
    const size_t start = w->len;
    put_number(w, 4, type);
    put_number(w, 4, 0);
    return start;
}

static void put_option(struct writer *w, enum pcapng_option option, bytes_t value)
{
    if (value.len == 0)
        return;
    put_number(w, 2, option);
    put_number(w, 2, value.len);
    put_bytes(w, value);
    put_fill(w, 0, pcap_padding(value.len));
}

static void close_block(struct writer *w, size_t start)
{
    put_number(w, 4, OPTION_END);
    const size_t len = w->len + 4 - start;
    put_number(w, 4, len);
    store_number(w->data + start + 4, 4, len);
}

static void put_section(struct writer *w)
{
    const size_t block = open_block(w, BLOCK_SECTION);
    put_number(w, 4, PCAPNG_BYTE_ORDER);
    put_number(w, 4, 0x00010000); /* version 1.0 */
    put_number(w, 8, UINT64_MAX); /* of unknown length */
    put_option(w, OPTION_APPLICATION, bytes_of_text("vusim " VUSIM_VERSION_TEXT));
    close_block(w, block);
}

static void put_interface(struct writer *w, enum link_type type, const char *name)
{
    const size_t block = open_block(w, BLOCK_INTERFACE);
    put_number(w, 2, type);
    put_number(w, 2, 0);
    put_number(w, 4, 262144); /* the snapshot length */
    put_option(w, OPTION_INTERFACE_NAME, bytes_of_text(name));
    close_block(w, block);
}

/* Returns an errno, or 0. */
static int write_all(int fd, bytes_t rest)
{
    while (rest.len > 0) {
        const ssize_t done = write(fd, rest.data, rest.len);
        if (done < 0 && errno != EINTR)
            return errno;
        rest = bytes_from(rest, done < 0 ? 0 : (size_t)done);
    }
    return 0;
}

/* A Wireshark that is closed must not take the card with it. */
static int write_to_pipe(int fd, bytes_t blocks)
{
    sigset_t broken_pipe, before;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
    const int failure = write_all(fd, blocks);
    if (failure == EPIPE)
        sigtimedwait(&broken_pipe, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

/* After a failure the file keeps its whole blocks, and so stays readable. */
static void flush_blocks(struct capture *capture)
{
    const bytes_t blocks = writer_bytes(&capture->out);
    if (capture->holds_earlier && ftruncate(capture->fd, 0) != 0)
        capture->failure = errno;
    capture->holds_earlier = false;
    if (capture->failure == 0) {
        capture->failure = (capture->is_file ? write_all : write_to_pipe)(capture->fd, blocks);
        if (capture->failure == 0)
            capture->written += (off_t)blocks.len;
        else if (capture->is_file && ftruncate(capture->fd, capture->written) != 0)
            capture->failure = errno;
    }
    secret_wipe(capture->out_buffer, blocks.len);
    capture->out = WRITER_ON(capture->out_buffer);
}

static bool cannot_write(const char *path, int cause, struct vusim_error *err)
{
    return environment_failed(err, "%s: cannot write the capture: %s", path, strerror(cause));
}

static bool claim_file(struct capture *capture, struct vusim_error *err)
{
    const int fd = capture->fd;
    const char *path = capture->path;
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return environment_failed(err, "%s: another process is writing to it", path);
    uint8_t head[PCAP_MAGIC_LEN];
    const ssize_t len = pread(fd, head, sizeof head, 0);
    if (len > 0 && pcap_format_of(bytes_at(head, (size_t)len)).kind == FORMAT_UNKNOWN)
        return bad_input(err, "%s: exists and is not a capture, so it is not overwritten", path);
    if (len < 0 || fchmod(fd, S_IRUSR | S_IWUSR) != 0)
        return cannot_write(path, errno, err);
    capture->holds_earlier = len > 0;
    return true;
}

static bool open_output(struct capture *capture, struct vusim_error *err)
{
    const char *path = capture->path;
    struct stat status;
    const bool is_pipe = stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
    const int flags = (is_pipe ? O_WRONLY : O_RDWR | O_CREAT) | O_CLOEXEC | O_NOCTTY;
    capture->fd = open(path, flags, S_IRUSR | S_IWUSR);
    if (capture->fd < 0 || fstat(capture->fd, &status) != 0)
        return cannot_write(path, errno, err);
    if (S_ISBLK(status.st_mode) || isatty(capture->fd))
        return bad_input(err, "%s: a capture goes to a file or a named pipe", path);
    capture->is_file = S_ISREG(status.st_mode);
    return !capture->is_file || claim_file(capture, err);
}

struct capture *capture_create(const char *path, struct vusim_error *err)
{
    const size_t path_size = strlen(path) + 1;
    struct capture *capture = calloc(1, sizeof *capture + path_size);
    if (!capture) {
        (void)out_of_memory(err);
        return NULL;
    }
    memcpy(capture->path, path, path_size);
    if (!open_output(capture, err)) {
        if (capture->fd >= 0)
            close(capture->fd);
        free(capture);
        return NULL;
    }
    pthread_mutex_init(&capture->lock, NULL);
    /* Time stamps keep their order even if the clock is set. */
    capture->clock_offset_us = clock_us(CLOCK_REALTIME) - clock_us(CLOCK_MONOTONIC);
    capture->comment = WRITER_ON(capture->comment_buffer);
    capture->out = WRITER_ON(capture->out_buffer);
    put_section(&capture->out);
    put_interface(&capture->out, LINK_RAW, "sim");
    if (!capture->holds_earlier)
        flush_blocks(capture);
    if (capture->failure == 0)
        return capture;
    capture_close(capture, err);
    return NULL;
}

void capture_spare_earlier(struct capture *capture)
{
    if (capture && capture->holds_earlier)
        capture->out.len = 0;
}

bool capture_close(struct capture *capture, struct vusim_error *err)
{
    if (!capture)
        return true;
    if (capture->out.len > 0)
        flush_blocks(capture);
    if (close(capture->fd) != 0 && capture->failure == 0)
        capture->failure = errno;
    const bool ok = capture->failure == 0 || cannot_write(capture->path, capture->failure, err);
    pthread_mutex_destroy(&capture->lock);
    free(capture);
    return ok;
}

struct open_packet {
    size_t block, frame;
};

static struct open_packet open_packet(struct capture *capture, uint32_t interface)
{
    struct writer *w = &capture->out;
    const size_t block = open_block(w, BLOCK_PACKET);
    put_number(w, 4, interface);
    put_number(w, 8, clock_us(CLOCK_MONOTONIC) + capture->clock_offset_us);
    put_number(w, 8, 0); /* the captured and the original length */
    return (struct open_packet){block, w->len};
}

static void send_packet(struct capture *capture, struct open_packet packet, bytes_t remark,
                        bytes_t flags)
{
    struct writer *w = &capture->out;
    const size_t len = w->len - packet.frame;
    store_number(w->data + packet.frame - 8, 4, len);
    store_number(w->data + packet.frame - 4, 4, len);
    put_fill(w, 0, pcap_padding(len));
    put_option(w, OPTION_COMMENT, writer_bytes(&capture->comment));
    put_option(w, OPTION_COMMENT, remark);
    put_option(w, OPTION_PACKET_FLAGS, flags);
    close_block(w, packet.block);
    capture->comment = WRITER_ON(capture->comment_buffer);
    flush_blocks(capture);
}

static uint32_t card_number(struct capture *capture, const void *card)
{
    uint32_t number = 0;
    while (number < capture->card_count && capture->cards[number] != card)
        number++;
    if (number == capture->card_count && number < CARDS_MAX)
        capture->cards[capture->card_count++] = card;
    return number;
}

void capture_card_exchange(struct capture *capture, const void *card,
                           const struct exchange *exchange)
{
    if (!capture)
        return;
    uint8_t remark_buffer[REMARK_MAX];
    struct writer remark = WRITER_ON(remark_buffer);
    pthread_mutex_lock(&capture->lock);
    struct writer *w = &capture->out;
    const struct open_packet packet = open_packet(capture, INTERFACE_SIM);
    put_fill(w, 0, PACKET_UDP_HEADERS_LEN);
    gsmtap_put(w, exchange, &remark);
    packet_store_udp(w->data + packet.frame, w->len - packet.frame,
                     PACKET_LOOPBACK + card_number(capture, card));
    send_packet(capture, packet, writer_bytes(&remark), NO_BYTES);
    pthread_mutex_unlock(&capture->lock);
}

void capture_exchange(struct capture *capture, const struct exchange *exchange)
{
    capture_card_exchange(capture, NULL, exchange);
}

static void capture_exported(struct capture *capture, const char *dissector,
                             enum nas_direction direction, bytes_t message)
{
    if (!capture)
        return;
    pthread_mutex_lock(&capture->lock);
    /* Declared only now: a capture with one link type can be saved as pcap. */
    if (!capture->has_nas)
        put_interface(&capture->out, LINK_EXPORTED_PDU, "nas");
    capture->has_nas = true;
    const struct open_packet packet = open_packet(capture, INTERFACE_NAS);
    packet_put_exported_header(&capture->out, dissector);
    put_bytes(&capture->out, bytes_slice(message, 0, NAS_MAX));
    const uint8_t flags[] = {0, 0, 0, direction == NAS_UPLINK ? FLAG_OUTBOUND : FLAG_INBOUND};
    send_packet(capture, packet, NO_BYTES, BYTES_OF(flags));
    pthread_mutex_unlock(&capture->lock);
}

void capture_nas(struct capture *capture, enum nas_direction direction, bytes_t message)
{
    capture_exported(capture, "nas-5gs", direction, message);
}

void capture_ngap(struct capture *capture, enum nas_direction direction, bytes_t message)
{
    capture_exported(capture, "ngap", direction, message);
}

void capture_eap(struct capture *capture, enum nas_direction direction, bytes_t packet)
{
    capture_exported(capture, "eap", direction, packet);
}

void capture_advance(struct capture *capture, uint64_t milliseconds)
{
    if (!capture)
        return;
    pthread_mutex_lock(&capture->lock);
    capture->clock_offset_us += milliseconds * 1000;
    pthread_mutex_unlock(&capture->lock);
}

void capture_comment(struct capture *capture, const char *text)
{
    if (!capture)
        return;
    pthread_mutex_lock(&capture->lock);
    if (capture->comment.len > 0)
        put_byte(&capture->comment, '\n');
    put_printable(&capture->comment, bytes_of_text(text));
    pthread_mutex_unlock(&capture->lock);
}
