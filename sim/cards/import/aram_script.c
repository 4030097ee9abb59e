#include "sim/cards/import/aram_script.h"

#include "apdu/tlv.h"
#include "applet/aram/rules.h"

enum form {
    FORM_HEX,
    FORM_TEXT,
    FORM_NONE,
    FORM_NEVER,
    FORM_ALWAYS,
};

/* In the order in which a rule has their objects. */
static const struct option {
    const char *name;
    enum aram_tag holder, tag;
    enum form form;
} options[] = {
    {"--aid", TAG_REF, TAG_AID_REF, FORM_HEX},
    {"--aid-empty", TAG_REF, TAG_DEFAULT_AID_REF, FORM_NONE},
    {"--device-app-id", TAG_REF, TAG_DEVICE_APP_REF, FORM_HEX},
    {"--pkg-ref", TAG_REF, TAG_PACKAGE_REF, FORM_TEXT},
    {"--apdu-never", TAG_ACCESS_RULE, TAG_APDU_RULE, FORM_NEVER},
    {"--apdu-always", TAG_ACCESS_RULE, TAG_APDU_RULE, FORM_ALWAYS},
    {"--apdu-filter", TAG_ACCESS_RULE, TAG_APDU_RULE, FORM_HEX},
    {"--nfc-never", TAG_ACCESS_RULE, TAG_NFC_RULE, FORM_NEVER},
    {"--nfc-always", TAG_ACCESS_RULE, TAG_NFC_RULE, FORM_ALWAYS},
    {"--android-permissions", TAG_ACCESS_RULE, TAG_PERMISSIONS, FORM_HEX},
};

/* Each option's argument; NULL where it was not given. */
typedef const char *arguments[COUNT_OF(options)];

static bool read_options(char *text, arguments given, struct vusim_error *err)
{
    char *rest = NULL;
    for (char *word = strtok_r(text, " \t", &rest); word; word = strtok_r(NULL, " \t", &rest)) {
        size_t i = 0;
        while (i < COUNT_OF(options) && strcmp(word, options[i].name) != 0)
            i++;
        if (i == COUNT_OF(options))
            return bad_input(err, "aram_store_ref_ar_do has no option '%.40s'", word);
        given[i] = options[i].form <= FORM_TEXT ? strtok_r(NULL, " \t", &rest) : "";
        if (!given[i])
            return bad_input(err, "%s lacks its value", word);
        if (strcmp(given[i], "\"\"") == 0)
            given[i] = "";
    }
    return true;
}

static bool put_holder(struct writer *w, enum aram_tag holder, arguments given,
                       struct vusim_error *err)
{
    const size_t outer = tlv_open(w, holder);
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        const struct option *option = &options[i];
        /* pySim leaves out the empty hash, which stands for all applications. */
        if (option->holder != holder || (!given[i] && option->tag != TAG_DEVICE_APP_REF))
            continue;
        const bytes_t argument = bytes_of_text(given[i] ? given[i] : "");
        const size_t inner = tlv_open(w, option->tag);
        if (option->form == FORM_HEX && !put_from_hex(w, argument) && !w->overflow)
            return bad_input(err, "the value of %s is not hex", option->name);
        if (option->form == FORM_TEXT)
            put_bytes(w, argument);
        if (option->form >= FORM_NEVER)
            put_byte(w, option->form == FORM_ALWAYS);
        tlv_close(w, inner);
    }
    tlv_close(w, outer);
    return true;
}

static bool store(struct fs *fs, const struct aram *aram, bytes_t rule, struct vusim_error *err)
{
    return aram_write(fs, aram, NO_BYTES, rule) == SW_OK ||
           bad_input(err, "no room for the ARA-M, whose rules may come to %d bytes",
                     ARAM_RULES_MAX);
}

bool aram_script_begin(struct fs *fs, struct vusim_error *err)
{
    return store(fs, &(struct aram){0}, NO_BYTES, err);
}

bool aram_script_rule(struct fs *fs, char *text, struct vusim_error *err)
{
    arguments given = {0};
    uint8_t buffer[ARAM_RULE_MAX];
    struct writer w = WRITER_ON(buffer);
    const size_t object = tlv_open(&w, TAG_REF_AND_RULE);
    if (!read_options(text, given, err) || !put_holder(&w, TAG_REF, given, err) ||
        !put_holder(&w, TAG_ACCESS_RULE, given, err))
        return false;
    tlv_close(&w, object);
    if (w.overflow)
        return bad_input(err, "a rule has at most %d bytes", ARAM_RULE_MAX);
    struct aram_rule rule;
    const char *problem = aram_parse_rule(writer_bytes(&w), &rule);
    if (problem)
        return bad_input(err, "%s", problem);
    struct aram aram = {0};
    (void)aram_read(fs, &aram);
    /* The vault keeps each version of the rules until a commit. */
    const bool stored = store(fs, &aram, writer_bytes(&w), err);
    fs_commit(fs);
    return stored;
}
