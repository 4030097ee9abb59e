#include "sim/diagnose/registration/terminals.h"

#include <stdlib.h>

#include "base/secret.h"

static void unlink_age(struct age_link *link)
{
    if (!link->older)
        return;
    link->older->newer = link->newer;
    link->newer->older = link->older;
    *link = (struct age_link){0};
}

static void make_newest(struct age_link *ring, struct age_link *link)
{
    unlink_age(link);
    if (!ring->older)
        *ring = (struct age_link){ring, ring};
    *link = (struct age_link){ring->older, ring};
    ring->older->newer = link;
    ring->older = link;
}

static void put(struct terminals *terminals, struct map *map, struct map_key key, void *value)
{
    terminals->starved |= !map_put(map, key, value);
}

static bool s_tmsi_key(enum nas_system system, bytes_t identity, struct map_key *key)
{
    key->high = system;
    return (system == NAS_EPS ? eps_s_tmsi_decode : s_tmsi_decode)(identity, &key->low);
}

static struct map_key supi_key(const struct watched_terminal *terminal)
{
    struct map_key key = map_key_of_text(terminal->supi);
    key.low += terminal->system;
    return key;
}

static void drop_guti(struct terminals *terminals, struct watched_terminal *terminal, size_t which)
{
    struct map_key key;
    if (s_tmsi_key(terminal->system, BYTES_OF(terminal->gutis[which]), &key))
        map_remove(&terminals->by_s_tmsi, key, terminal);
    terminal->gutis[which][0] = 0;
}

static void free_if_unused(struct watched_terminal *terminal)
{
    if (terminal->connections > 0 || terminal->age.older)
        return;
    free(terminal->supi);
    WIPE(terminal->security);
    free(terminal);
}

static void forget(struct terminals *terminals, struct watched_terminal *terminal)
{
    drop_guti(terminals, terminal, 0);
    drop_guti(terminals, terminal, 1);
    if (terminal->supi)
        map_remove(&terminals->by_supi, supi_key(terminal), terminal);
    terminals->registered_count--;
    unlink_age(&terminal->age);
    free_if_unused(terminal);
}

void terminals_free(struct terminals *terminals)
{
    struct age_link *link = terminals->registered.newer;
    for (struct age_link *next; terminals->registered_count > 0; link = next) {
        next = link->newer;
        forget(terminals, (struct watched_terminal *)link);
    }
    map_free(&terminals->by_ran_id);
    map_free(&terminals->by_core_id);
    map_free(&terminals->by_s_tmsi);
    map_free(&terminals->by_supi);
}

struct watched_terminal *terminal_of_s_tmsi(const struct terminals *terminals,
                                            enum nas_system system, uint64_t s_tmsi)
{
    return map_get(&terminals->by_s_tmsi, (struct map_key){system, s_tmsi});
}

/* Another network's GUTI may end in the same S-TMSI. */
struct watched_terminal *terminal_of_identity(const struct terminals *terminals,
                                              enum nas_system system, bytes_t identity)
{
    struct map_key key;
    struct watched_terminal *found =
        s_tmsi_key(system, identity, &key) ? map_get(&terminals->by_s_tmsi, key) : NULL;
    if (!found || identity.len != sizeof found->gutis[0])
        return found;
    for (size_t i = 0; i < COUNT_OF(found->gutis); i++)
        if (found->gutis[i][0] &&
            bytes_equal(bytes_from(identity, 1), bytes_from(BYTES_OF(found->gutis[i]), 1)))
            return found;
    return NULL;
}

void terminal_set_supi(struct terminals *terminals, struct watched_terminal *terminal,
                       const char *supi)
{
    char *copy = supi ? strdup(supi) : NULL;
    terminals->starved |= supi && !copy;
    if (terminal->supi)
        map_remove(&terminals->by_supi, supi_key(terminal), terminal);
    free(terminal->supi);
    terminal->supi = copy;
}

void terminal_assign_guti(struct terminals *terminals, struct watched_terminal *terminal,
                          bytes_t identity)
{
    struct map_key key;
    if (identity.len != sizeof terminal->gutis[0] || !s_tmsi_key(terminal->system, identity, &key))
        return;
    if (!bytes_equal(identity, BYTES_OF(terminal->gutis[0]))) {
        drop_guti(terminals, terminal, 1);
        memcpy(terminal->gutis[1], terminal->gutis[0], identity.len);
        bytes_copy(terminal->gutis[0], identity);
    }
    put(terminals, &terminals->by_s_tmsi, key, terminal);
    terminals->registered_count += !terminal->age.older;
    make_newest(&terminals->registered, &terminal->age);
    /* A subscriber who registers anew has left the earlier registration behind. */
    struct watched_terminal *earlier =
        terminal->supi ? map_get(&terminals->by_supi, supi_key(terminal)) : NULL;
    if (earlier && earlier != terminal)
        forget(terminals, earlier);
    if (terminal->supi)
        put(terminals, &terminals->by_supi, supi_key(terminal), terminal);
    if (terminals->registered_count > REGISTERED_MAX) {
        terminals->forgotten++;
        forget(terminals, (struct watched_terminal *)terminals->registered.newer);
    }
}

static struct map_key ran_key(uint32_t association, enum nas_system system, uint64_t id)
{
    return (struct map_key){(uint64_t)association << 1 | system, id};
}

struct connection *connection_of_core_id(const struct terminals *terminals, enum nas_system system,
                                         uint64_t id)
{
    return map_get(&terminals->by_core_id, (struct map_key){system, id});
}

struct connection *connection_find(struct terminals *terminals, uint32_t association,
                                   enum nas_system system, struct ngap_ue_ids ids)
{
    struct connection *found =
        map_get(&terminals->by_ran_id, ran_key(association, system, ids.ran));
    if (found)
        return found;
    found = connection_of_core_id(terminals, system, ids.core);
    return found && found->association == association &&
                   (ids.ran == NGAP_NO_ID || found->ids.ran == NGAP_NO_ID)
               ? found
               : NULL;
}

void connection_adopt(struct terminals *terminals, struct connection *connection,
                      struct watched_terminal *terminal)
{
    if (!terminal) {
        terminal = calloc(1, sizeof *terminal);
        terminals->starved |= !terminal;
        if (!terminal)
            return;
        terminal->system = connection->system;
    }
    struct watched_terminal *old = connection->terminal;
    connection->terminal = terminal;
    terminal->connections++;
    if (terminal->age.older)
        make_newest(&terminals->registered, &terminal->age);
    if (old) {
        old->connections--;
        free_if_unused(old);
    }
}

struct connection *connection_open(struct terminals *terminals, uint32_t association,
                                   enum nas_system system)
{
    struct connection *connection = malloc(sizeof *connection);
    if (connection) {
        *connection = (struct connection){.serial = ++terminals->serial,
                                          .association = association,
                                          .system = system,
                                          .ids = {NGAP_NO_ID, NGAP_NO_ID}};
        connection_adopt(terminals, connection, NULL);
    }
    if (!connection || !connection->terminal) {
        terminals->starved = true;
        free(connection);
        return NULL;
    }
    make_newest(&terminals->connections, &connection->age);
    terminals->connection_count++;
    return connection;
}

void connection_note_ids(struct terminals *terminals, struct connection *connection,
                         struct ngap_ue_ids ids)
{
    make_newest(&terminals->connections, &connection->age);
    if (ids.ran != NGAP_NO_ID && connection->ids.ran == NGAP_NO_ID) {
        connection->ids.ran = ids.ran;
        put(terminals, &terminals->by_ran_id,
            ran_key(connection->association, connection->system, ids.ran), connection);
    }
    if (ids.core != NGAP_NO_ID && ids.core != connection->ids.core) {
        map_remove(&terminals->by_core_id,
                   (struct map_key){connection->system, connection->ids.core}, connection);
        connection->ids.core = ids.core;
        put(terminals, &terminals->by_core_id, (struct map_key){connection->system, ids.core},
            connection);
    }
}

struct connection *connection_next(const struct terminals *terminals,
                                   const struct connection *after)
{
    struct age_link *next = (after ? &after->age : &terminals->connections)->newer;
    return next == &terminals->connections ? NULL : (struct connection *)next;
}

struct handshake *connection_handshake(struct terminals *terminals, struct connection *connection)
{
    if (!connection->handshake)
        connection->handshake = calloc(1, sizeof *connection->handshake);
    terminals->starved |= !connection->handshake;
    return connection->handshake;
}

void connection_end_handshake(struct connection *connection)
{
    if (connection->handshake)
        WIPE(*connection->handshake);
    free(connection->handshake);
    connection->handshake = NULL;
}

void connection_close(struct terminals *terminals, struct connection *connection)
{
    map_remove(&terminals->by_ran_id,
               ran_key(connection->association, connection->system, connection->ids.ran),
               connection);
    map_remove(&terminals->by_core_id, (struct map_key){connection->system, connection->ids.core},
               connection);
    unlink_age(&connection->age);
    terminals->connection_count--;
    connection_end_handshake(connection);
    connection->terminal->connections--;
    free_if_unused(connection->terminal);
    free(connection);
}
