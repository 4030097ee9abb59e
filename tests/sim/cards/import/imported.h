/* Imports text, and tells what became of it. All lasts until the test ends. */
#ifndef TESTS_SIM_CARDS_IMPORT_IMPORTED_H
#define TESTS_SIM_CARDS_IMPORT_IMPORTED_H

#include "sim/cards/import/import.h"
#include "tests/support/test.h"

/* TS 35.208 test set 3 */
#define K "fec86ba6eb707ed08905757b1bb44b8f"
#define OP "dbc59adcb6f9a0ef735477b7fadf8374"
#define OPC "1006020f0a478bf6b699f15c062e42b3"

enum {
    IMPORTED_MAX = 4
};

struct imported {
    bool claimed;
    size_t count;
    struct fs cards[IMPORTED_MAX];
    const char *error; /* "" for none */
    const char *notes; /* a line each */
};

/* As the file "in". `settings` are set apart by spaces; they and `imsi` may be NULL. */
const struct imported *import_with(const char *content, const char *settings, const char *imsi);
const struct imported *import_text(const char *content);
/* The same, of which there must be `count` cards and no error. */
const struct imported *import_cards(const char *content, const char *settings, size_t count);

const char *fixture(const char *name);
/* With every `old`, of which there must be one at least, replaced. */
const char *replaced(const char *text, const char *old, const char *with);
size_t count_of(const char *text, const char *part);

bytes_t content_at(const struct fs *fs, const char *path);
/* "imsi=… mnc=2 iccid=… acc=… milenage k=… opc=… pin1=… puk1=… pin2=… puk2=… adm1=…" */
const char *describe(const struct fs *fs);

#endif
