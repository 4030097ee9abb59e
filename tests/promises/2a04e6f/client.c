/* A program that uses all of the library of its release: client STORE. It is linked with applet.c.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vusim/vusim.h>

#define EXPECT(condition) expect(condition, #condition)

static void expect(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "not so: %s\n", what);
    exit(1);
}

static const uint8_t select_usim[] = {0x00, 0xA4, 0x04, 0x0C, 7, 0xA0, 0, 0, 0, 0x87, 0x10, 0x02};
static size_t notes;

static void count_note(const char *text)
{
    notes += text[0] != '\0';
}

/* `coded` is EF.IMSI (TS 31.102 4.2.2). */
static bool has_imsi(struct vusim_card *card, const char coded[9])
{
    static const uint8_t read_imsi[] = {0x00, 0xB0, 0x87, 0x00, 0};
    struct vusim_response response;
    return vusim_transmit(card, select_usim, sizeof select_usim, &response) == 0x9000 &&
           vusim_transmit(card, read_imsi, sizeof read_imsi, &response) == 0x6C09 &&
           vusim_command(card, read_imsi, sizeof read_imsi, &response) == 0x9000 &&
           response.sw == 0x9000 && response.len == 9 && memcmp(response.data, coded, 9) == 0;
}

static bool count_card(void *count, struct vusim_card *card)
{
    ++*(size_t *)count;
    vusim_close(card);
    return true;
}

static void use_a_preset(void)
{
    static const uint8_t select_applet[] = {0x00, 0xA4, 0x04, 0x04, 7,   0xF0,
                                            'f',  'r',  'o',  'z',  'e', 'n'};
    static const uint8_t wrong_autn[39] = {0x00, 0x88, 0x00, 0x81, 34, 16, [22] = 16};
    const char *const settings[] = {"imsi=001010000000042", NULL};
    const struct vusim_applet *const applets[] = {&vusim_applet, NULL};
    const struct vusim_options options = {
        .size = sizeof options, .settings = settings, .applets = applets, .note = count_note};
    struct vusim_response response;
    struct vusim_card *card = vusim_open(NULL, NULL, NULL);
    EXPECT(card && has_imsi(card, "\x08\x09\x10\x10\x10\x32\x54\x76\x98"));
    struct vusim_card *copy = vusim_clone(card, &options, NULL);
    vusim_close(card);
    EXPECT(copy && has_imsi(copy, "\x08\x09\x10\x10\x00\x00\x00\x00\x24"));
    notes = 0;
    EXPECT(vusim_command(copy, wrong_autn, sizeof wrong_autn, &response) == 0x9862);
    EXPECT(vusim_reason(copy) && notes == 1);
    const struct vusim_bytes atr = vusim_reset(copy);
    EXPECT(atr.len > 2 && atr.data[0] == 0x3B);
    EXPECT(vusim_command(copy, select_applet, sizeof select_applet, &response) == 0x9000);
    EXPECT(response.len == 7);
    vusim_close(copy);
}

static void use_a_store(const char *path)
{
    const struct vusim_options options = {.size = sizeof options, .imsi = "999700000000778"};
    struct vusim_error err;
    size_t count = 0;
    EXPECT(vusim_open_each(path, NULL, count_card, &count, &err) == VUSIM_OK && count == 2);
    struct vusim_card *card = vusim_open(path, &options, &err);
    EXPECT(card && has_imsi(card, "\x08\x99\x99\x07\x00\x00\x00\x70\x87"));
    vusim_close(card);
    EXPECT(!vusim_open("./absent", NULL, &err));
    EXPECT(err.status == VUSIM_BAD_INPUT && strstr(err.message, "absent"));
}

int main(int argc, char **argv)
{
    EXPECT(argc == 2 && vusim_version()[0] != '\0');
    use_a_preset();
    use_a_store(argv[1]);
    return 0;
}
