#include "sim/diagnose/registration/known_keys.h"

#include <stdlib.h>

#include "base/secret.h"
#include "fs/catalog.h"
#include "sim/cards/source.h"
#include "sim/codec/suci/forms.h"
#include "sim/diagnose/aka/subscriber.h"
#include "sim/support/console.h"

struct known_subscriber *roster_add(struct roster *roster, const char *supi)
{
    const size_t size = strlen(supi) + 1;
    struct known_subscriber *subscriber = calloc(1, sizeof *subscriber + size);
    if (!subscriber)
        return NULL;
    memcpy(subscriber->supi, supi, size);
    *(roster->first ? &roster->last->next : &roster->first) = subscriber;
    roster->last = subscriber;
    roster->count++;
    return roster_find(roster, supi) || map_put(&roster->by_supi, map_key_of_text(supi), subscriber)
               ? subscriber
               : NULL;
}

const struct known_subscriber *roster_find(const struct roster *roster, const char *supi)
{
    if (!supi || roster->by_supi.count == 0)
        return NULL;
    const struct known_subscriber *found = map_get(&roster->by_supi, map_key_of_text(supi));
    return found && strcmp(found->supi, supi) == 0 ? found : NULL;
}

static void put_supi(struct writer *w, const struct fs *fs)
{
    const struct file *usim = catalog_directory(fs, DIR_USIM);
    const struct suci_files files = usim ? suci_files_of(fs, usim->id) : (struct suci_files){0};
    struct supi supi;
    char imsi[IMSI_DIGITS_MAX + 1];
    if (!supi_read(&files, &supi))
        supi_put_string(w, &supi);
    else if (card_imsi(fs, imsi))
        put_format(w, "imsi-%s", imsi);
}

bool roster_add_card(struct roster *roster, const struct card_data *card)
{
    char supi[SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(supi);
    put_supi(&w, &card->fs);
    struct known_subscriber *known = roster_add(roster, writer_text(&w));
    struct subscriber subscriber;
    if (known && !card->gaps.k && subscriber_read(&card->fs, &subscriber)) {
        known->has_keys = true;
        known->params = subscriber.params;
        known->sqn = subscriber.sqn.config;
    }
    WIPE(subscriber);
    return known != NULL;
}

bool roster_load(struct roster *roster, const struct card_request *request, struct vusim_error *err)
{
    struct card_stream *stream = card_source_open(request, err);
    if (!stream)
        return false;
    enum next next = NEXT_ITEM;
    while (next == NEXT_ITEM) {
        struct card_data card = {0};
        next = stream->next(stream, &card, err);
        if (next == NEXT_ITEM && !roster_add_card(roster, &card)) {
            (void)out_of_memory(err);
            next = NEXT_ERROR;
        }
        card_data_free(&card);
    }
    stream->close(stream);
    return next == NEXT_END;
}

void roster_free(struct roster *roster)
{
    for (struct known_subscriber *next; roster->first; roster->first = next) {
        next = roster->first->next;
        WIPE(roster->first->params);
        free(roster->first);
    }
    map_free(&roster->by_supi);
    *roster = (struct roster){0};
}
