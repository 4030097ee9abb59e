/* Stores to test on. Card n of a list, from 1, has the IMSI list_imsi(n). */
#ifndef TESTS_SIM_CARDS_STORE_STORES_H
#define TESTS_SIM_CARDS_STORE_STORES_H

#include "sim/cards/source.h"
#include "sim/cards/store/create.h"
#include "sim/cards/store/store.h"
#include "tests/support/properties.h"
#include "tests/support/test.h"

const char *list_imsi(unsigned number);
/* A key list, and the path of a store made from one or from a CARD. */
const char *make_list(unsigned count);
const char *make_store(const char *from);
bool replace_store(const char *path, const char *from, struct vusim_error *err);

struct card_stream *open_store(const char *path, const char *imsi, bool writable);
/* The first such card; its stream is closed. */
struct card_data open_card(const char *path, const char *imsi, bool writable);
/* Reads every card. Returns the error that stops it, whose status is VUSIM_OK if none does. */
struct vusim_error read_store(const char *path, bool writable);

/* Sets a file's contents and stores them, or rolls back. */
bool change_file(struct card_data *card, const char *file, bytes_t content,
                 struct vusim_error *err);
bytes_t file_content(const struct fs *fs, const char *file);

bytes_t read_whole(const char *path);
void run_sql(const char *path, const char *script);
bool has_side_files(const char *path);

#endif
