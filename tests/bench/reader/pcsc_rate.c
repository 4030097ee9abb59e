/* pcsc_rate COUNT: sends SELECT MF that often to the first card, and prints microseconds each. */
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "sim/support/console.h"
#include "sim/support/parse.h"
#include "sim/transport/reader/pcsc.h"

enum {
    PATIENCE_MS = 30000,
    RETRY_US = 20000,
    WARM_UP = 500,
};

static struct link *await_card(struct vusim_error *err)
{
    const uint64_t deadline = monotonic_ms() + PATIENCE_MS;
    struct link *card = NULL;
    while (!(card = pcsc_open(NULL, err)) && monotonic_ms() < deadline)
        usleep(RETRY_US);
    return card;
}

static bool select_often(struct link *card, uint64_t count, struct vusim_error *err)
{
    static const uint8_t select_mf[] = {0x00, 0xA4, 0x00, 0x0C, 0x02, 0x3F, 0x00};
    for (uint64_t i = 0; i < count; i++) {
        uint8_t buffer[APDU_DATA_MAX];
        struct writer data = WRITER_ON(buffer);
        sw_t sw = 0;
        if (!link_transmit(card, BYTES_OF(select_mf), &data, &sw, err))
            return false;
        if (sw != SW_OK)
            return check_failed(err, "the card answered %04X", sw);
    }
    return true;
}

static bool report_rate(struct link *card, uint64_t count, struct vusim_error *err)
{
    struct timespec start;
    struct timespec end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    if (!select_often(card, count, err))
        return false;
    clock_gettime(CLOCK_MONOTONIC, &end);
    const double microseconds =
        (double)(end.tv_sec - start.tv_sec) * 1e6 + (double)(end.tv_nsec - start.tv_nsec) / 1e3;
    printf("%.2f\n", microseconds / (double)count);
    return true;
}

int main(int argc, char **argv)
{
    struct vusim_error err = {VUSIM_BAD_INPUT, "usage: pcsc_rate COUNT"};
    uint64_t count = 0;
    const bool understood = argc == 2 && parse_number(argv[1], 1, UINT32_MAX, &count, &err);
    struct link *card = understood ? await_card(&err) : NULL;
    const bool ok = card && select_often(card, WARM_UP, &err) && report_rate(card, count, &err);
    link_close(card);
    if (!ok)
        fprintf(stderr, "pcsc_rate: %s\n", err.message);
    return ok ? EXIT_SUCCESS : (int)err.status;
}
