/* What must hold of a card whatever it is sent. The seeded test and the fuzzer share it. */
#ifndef TESTS_SUPPORT_PROPERTIES_H
#define TESTS_SUPPORT_PROPERTIES_H

#include "applet/runtime/card.h"
#include "applet/runtime/runtime.h"
#include "fs/vault.h"

/* Whether two cards have the same files and keys; with `but_tries`, whatever their counters. */
static inline bool same_but_for(const struct fs *a, const struct fs *b, bool but_tries)
{
    const struct file *x = fs_next(a, NULL);
    const struct file *y = fs_next(b, NULL);
    for (; x && y; x = fs_next(a, x), y = fs_next(b, y)) {
        if (x == y)
            continue;
        struct pin p;
        struct pin q;
        const bool pin = but_tries && x->parent == FILE_VAULT && x->fid >> 8 == VAULT_PIN >> 8 &&
                         pin_read(a, (uint8_t)x->fid, &p) && pin_read(b, (uint8_t)x->fid, &q);
        const bool same = pin ? p.enabled == q.enabled &&
                                    memcmp(p.code.value, q.code.value, PIN_LEN) == 0 &&
                                    memcmp(p.puk.value, q.puk.value, PIN_LEN) == 0
                              : bytes_equal(x->content, y->content);
        if (!same || x->id != y->id || x->parent != y->parent || !bytes_equal(x->fcp, y->fcp))
            return false;
    }
    return !x && !y;
}

static inline bool same_files(const struct fs *a, const struct fs *b)
{
    return same_but_for(a, b, false);
}

static inline const char *channel_violation(const struct fs *fs, const struct channel *now,
                                            const struct channel *before, bool refused)
{
    const struct file *df = fs_file(fs, now->df);
    const struct file *ef = fs_file(fs, now->ef);
    if (!df || df->type != FILE_DF || !fs_is_within(fs, now->df, FILE_MF))
        return "the current DF is not a DF under the MF";
    if (now->ef != FILE_NONE && (!ef || ef->parent != now->df))
        return "the current EF is not in the current DF";
    if (refused && (now->open != before->open || now->df != before->df || now->ef != before->ef ||
                    now->adf != before->adf || now->record != before->record))
        return "a refused command changed a selection";
    return NULL;
}

/* Sends a command to a card with the default keys; returns the property that broke, or NULL. */
static inline const char *violation_by(struct card *card, bytes_t command, sw_t *sw)
{
    static const char *const secrets[] = {
        "\x46\x5B\x5C\xE8\xB1\x99\xB4\x9F\xAA\x5F\x0A\x2E\xE2\x38\xA6\xBC",
        "\xCD\x63\xCB\x71\x95\x4A\x9F\x4E\x48\xA5\x99\x4E\x37\xA0\x2B\xAF"};
    const struct session session = card->session;
    const bool suspended = card->suspension.stored; /* which a refused command ends, too */
    struct channel channels[CHANNELS_MAX];
    memcpy(channels, session.channels, session.channel_count * sizeof *channels);
    struct fs before;
    if (!fs_clone(&before, &card->fs))
        return "out of memory";
    uint8_t buffer[APDU_DATA_MAX];
    struct writer data = WRITER_ON(buffer);
    *sw = card_process(card, command, &data);
    const bool wrong_pin = (*sw & 0xFFF0) == SW_TRIES_LEFT;
    const bool refused = !sw_completed(*sw) || wrong_pin;

    const char *violation = NULL;
    if (data.overflow || (refused && data.len > 0))
        violation = "the response is too long, or comes with a refusal";
    else if (refused && !suspended && !same_but_for(&before, &card->fs, wrong_pin))
        violation = "a refused command changed more than a PIN counter";
    else if (refused && card->session.verified & ~session.verified)
        violation = "a refused command verified a key";
    else if (card->fs.changed || (!refused && fs_problem(&card->fs)))
        violation = "the files are uncommitted, or no tree";
    for (size_t i = 0; !violation && i < COUNT_OF(secrets); i++)
        if (memmem(buffer, data.len, secrets[i], 16))
            violation = "the response holds K or OPc";
    for (size_t i = 0; !violation && i < session.channel_count; i++)
        violation = channel_violation(&card->fs, &card->session.channels[i], &channels[i], refused);
    fs_free(&before);
    return violation;
}

#endif
