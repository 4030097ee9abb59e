/* Commands and files spelled out for the card's tests, and answers that are only partly fixed. */
#ifndef TESTS_SUPPORT_COMMANDS_H
#define TESTS_SUPPORT_COMMANDS_H

#include "tests/support/card.h"

/* A life cycle and an expanded rule: active, and open to anyone, also for INCREASE and RESIZE. */
#define OPEN_RULE "AB0F 80017F9000 8401329000 8401D49000"
#define OPEN "8A0105" OPEN_RULE
/* Any error, as a pattern. */
#define REFUSED "6[4-9ABDEF]??"

/* `head`, the length of `body` in a byte, and `body`: a command with data, or a short object. */
const char *with_length(const char *head, const char *body);
/* `count` times the same hex. */
const char *repeated(const char *bytes, size_t count);
/* CREATE FILE for an FCP with these objects. */
const char *create_file(const char *objects);
/* An entry of a profile's `files`, with its comma; `data` is YAML, or NULL. */
const char *file_entry(const char *path, const char *objects, const char *data);
/* The default card with ADM1 verified. */
struct test_card *issuers_card(void);
/* A new card from the same files, as when a store is opened again. */
void reopen(struct test_card *card);

/* The pattern is the shell's; its spaces do not count. */
bool is_like(const char *text, const char *pattern);

#define assert_like(card, command, pattern)                                                        \
    do {                                                                                           \
        const char *given = answer((card), (command));                                             \
        ck_assert_msg(is_like(given, (pattern)), "%s is not like %s", given, (pattern));           \
    } while (0)

#endif
