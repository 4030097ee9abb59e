/* AUTHENTICATE in memory beside libosmocore, and on a store beside a bare SQLite commit. */
#include <limits.h>
#include <sqlite3.h>

#include "applet/usim/credentials.h"
#include "sim/cards/profile/profile.h"
#include "sim/cards/source.h"
#include "sim/cards/store/create.h"
#include "sim/support/entropy.h"
#include "tests/bench/bench.h"

/* libosmogsm exports this, but installs no header for it. */
int milenage_check(const uint8_t *opc, const uint8_t *k, const uint8_t *sqn, const uint8_t *rand,
                   const uint8_t *autn, uint8_t *ik, uint8_t *ck, uint8_t *res, size_t *res_len,
                   uint8_t *auts);

enum {
    AT_RAND = 6,
    AT_AUTN = AT_RAND + AKA_RAND_LEN + 1,
};

struct challenges challenges_new(size_t count)
{
    struct challenges made = {.commands = calloc(count, sizeof *made.commands)};
    struct fs fs = {0};
    struct vusim_error err;
    EXPECT(made.commands && profile_load_preset("default", &fs, &err) &&
           credentials_read(&fs, &made.params));
    fs_free(&fs);
    for (size_t i = 0; i < count; i++) {
        uint8_t rand[AKA_RAND_LEN];
        struct aka_keys keys;
        struct writer command = WRITER_ON(made.commands[i]);
        EXPECT(host_random(rand, sizeof rand));
        put_number(&command, AT_RAND, 0x008800812210);
        put_bytes(&command, BYTES_OF(rand));
        put_byte(&command, 16);
        aka_put_autn(&made.params, rand, 32 + i, 0x8000, &command, &keys);
    }
    return made;
}

void run_challenges(void *challenges, size_t count)
{
    struct challenges *from = challenges;
    struct vusim_response response;
    while (count-- > 0) {
        vusim_command(from->card, from->commands[from->next++], sizeof *from->commands, &response);
        EXPECT(response.sw == 0x9000 && response.data[0] == 0xDB);
    }
}

static void run_osmocom(void *challenges, size_t count)
{
    struct challenges *from = challenges;
    static const uint8_t sqn_ms[AKA_SQN_LEN];
    uint8_t out[4][16];
    size_t res_len = 0;
    while (count-- > 0) {
        const uint8_t *command = from->commands[from->next++];
        EXPECT(milenage_check(from->params.opc.data, from->params.k.data, sqn_ms, command + AT_RAND,
                              command + AT_AUTN, out[0], out[1], out[2], &res_len, out[3]) == 0);
    }
}

void bench_milenage(const char *folder)
{
    (void)folder;
    const size_t count = 20000;
    struct challenges ours = challenges_new(ROUNDS * count);
    struct challenges theirs = ours;
    ours.card = open_usim(NULL, NULL);
    race((const struct contender[]){{"card", run_challenges, &ours},
                                    {"osmocom", run_osmocom, &theirs}},
         2, count);
    free(ours.commands);
}

static void run_commits(void *update, size_t count)
{
    while (count-- > 0)
        EXPECT(sqlite3_step(update) == SQLITE_DONE && sqlite3_reset(update) == SQLITE_OK);
}

void bench_store(const char *folder)
{
    const size_t count = 100;
    char path[PATH_MAX];
    sqlite3 *bare = NULL;
    sqlite3_stmt *update = NULL;
    snprintf(path, sizeof path, "%s/bare.db", folder);
    EXPECT(sqlite3_open(path, &bare) == SQLITE_OK);
    EXPECT(sqlite3_exec(bare,
                        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                        "CREATE TABLE t(n); INSERT INTO t VALUES(1000)",
                        NULL, NULL, NULL) == SQLITE_OK);
    EXPECT(sqlite3_prepare_v2(bare, "UPDATE t SET n = n + 1", -1, &update, NULL) == SQLITE_OK);

    struct vusim_error err;
    uint64_t stored = 0;
    snprintf(path, sizeof path, "%s/card.db", folder);
    EXPECT(store_create(path, &(struct card_request){0}, card_source_open, false, &stored, &err));
    struct challenges ours = challenges_new(ROUNDS * count);
    ours.card = open_usim(path, NULL);
    race((const struct contender[]){{"card", run_challenges, &ours}, {"bare", run_commits, update}},
         2, count);
    vusim_close(ours.card);
    free(ours.commands);
    sqlite3_finalize(update);
    sqlite3_close(bare);
}
