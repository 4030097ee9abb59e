#include "sim/transport/reader/driver/reader.h"

#include <ctype.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    DEFAULT_SLOTS = 4,
    DEFAULT_TIMEOUT_S = 10,
    TIMEOUT_MAX_S = 3600,
    START_MS = 2000,      /* the most that stalled cards may delay pcscd's start */
    UNWATCHED_MS = 100,   /* between looks at a folder that inotify cannot watch */
    SECOND_LOOK_MS = 2000 /* for what inotify does not tell, such as a folder that was replaced */
};

/* Takes ":NUMBER", if the text goes on. */
static bool take_field(const char **text, unsigned long max, unsigned long *value)
{
    if (**text == '\0')
        return true;
    if (**text != ':' || !isdigit((unsigned char)(*text)[1]))
        return false;
    char *end = NULL;
    *value = strtoul(*text + 1, &end, 10);
    *text = end;
    return *value >= 1 && *value <= max;
}

bool reader_parse_device(const char *device, struct slot_settings *settings)
{
    const size_t len = strcspn(device, ":");
    const char *rest = device + len;
    unsigned long count = DEFAULT_SLOTS;
    unsigned long timeout_s = DEFAULT_TIMEOUT_S;
    if (device[0] != '/' || len >= sizeof settings->folder ||
        !take_field(&rest, READER_SLOTS_MAX, &count) ||
        !take_field(&rest, TIMEOUT_MAX_S, &timeout_s) || *rest != '\0')
        return false;
    *settings = (struct slot_settings){.count = (uint8_t)count, .timeout_s = (uint16_t)timeout_s};
    memcpy(settings->folder, device, len);
    struct sockaddr_un longest;
    return wire_address(settings->folder, READER_SLOTS_MAX - 1, &longest);
}

/* The greeting tells a card beyond the last slot why it stays unseen. */
static void look_at_slots(struct reader *reader)
{
    for (size_t i = 0; i < reader->settings.count; i++)
        slot_nudge(&reader->slots[i]);
    for (size_t i = reader->settings.count; i < READER_SLOTS_MAX; i++) {
        const int fd = slot_dial(&reader->settings, i);
        if (fd >= 0)
            close(fd);
    }
}

static void *watch(void *argument)
{
    struct reader *reader = argument;
    const int changes = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
    struct pollfd events[] = {{reader->stop, POLLIN}, {changes, POLLIN}};
    while (!events[0].revents) {
        const bool watched = inotify_add_watch(changes, reader->settings.folder,
                                               IN_CREATE | IN_ATTRIB | IN_MOVED_TO) >= 0;
        look_at_slots(reader);
        poll(events, COUNT_OF(events), watched ? SECOND_LOOK_MS : UNWATCHED_MS);
        char ignored[4096];
        if (events[1].revents && read(changes, ignored, sizeof ignored) < 0)
            poll(events, 1, UNWATCHED_MS);
    }
    if (changes >= 0)
        close(changes);
    return NULL;
}

static void greet_cards(struct reader *reader)
{
    for (size_t i = 0; i < reader->settings.count; i++)
        slot_adopt(&reader->slots[i], slot_dial(&reader->settings, i));
    const int64_t deadline = slot_clock_ms() + START_MS;
    for (size_t i = 0; i < reader->settings.count; i++) {
        const int64_t left = deadline - slot_clock_ms();
        if (slot_state(&reader->slots[i]) == SLOT_GREETING)
            slot_wait(&reader->slots[i], left > 0 ? (int)left : 0);
    }
}

static void free_reader(struct reader *reader)
{
    for (size_t i = 0; i < reader->slots_made; i++)
        slot_destroy(&reader->slots[i]);
    if (reader->stop >= 0)
        close(reader->stop);
    free(reader);
}

struct reader *reader_open(const struct slot_settings *settings)
{
    struct reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return NULL;
    reader->settings = *settings;
    /* Where systemd-tmpfiles has not made it. Sticky, so that a slot stays its owner's. */
    if (mkdir(settings->folder, S_IRWXU) == 0)
        chmod(settings->folder, S_ISVTX | ACCESSPERMS);

    reader->stop = eventfd(0, EFD_CLOEXEC);
    while (reader->slots_made < settings->count &&
           slot_init(&reader->slots[reader->slots_made], &reader->settings, reader->slots_made))
        reader->slots_made++;
    if (reader->stop >= 0 && reader->slots_made == settings->count) {
        greet_cards(reader);
        if (pthread_create(&reader->watcher, NULL, watch, reader) == 0)
            return reader;
    }
    free_reader(reader);
    return NULL;
}

void reader_close(struct reader *reader)
{
    eventfd_write(reader->stop, 1);
    pthread_join(reader->watcher, NULL);
    free_reader(reader);
}
