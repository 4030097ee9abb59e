/* Scripts, run on the default card both whole and line by line. */
#include "sim/script/script.h"
#include "sim/cards/source.h"
#include "sim/transport/local.h"
#include "tests/fuzz/fuzz.h"

static void run(const struct script *script, struct text *text, bool json)
{
    static struct card_data original;
    static const struct card_options options;
    struct vusim_error err;
    if (!original.fs.image)
        REQUIRE(card_source_one(&(struct card_request){0}, &original, &err));
    struct card_data data = {0};
    REQUIRE(fs_clone(&data.fs, &original.fs));
    struct link *link = local_card_start(&data, &options, &err);

    char *output = NULL;
    size_t len = 0;
    FILE *out = open_memstream(&output, &len);
    const struct session_options how = {{out, out, json}, .keep_going = true};
    struct session *session = session_new(link, &how, &err);
    const bool ok =
        script ? script_run(script, session, &err) : script_stream(text, NULL, session, &err);
    /* Text that JSON refuses would show as memory run out. */
    REQUIRE(ok || err.status == VUSIM_BAD_INPUT);
    fclose(out);
    REQUIRE(!memchr(output, '\033', len));
    free(output);
    session_free(session);
    link_close(link);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct vusim_error err;
    struct text *text = text_from_bytes("s", bytes_at(data, size), &err);
    if (!text)
        return 0;
    if (size % 2 == 0) {
        run(NULL, text, size % 4 == 0);
    } else {
        struct script *script = script_parse(text, NULL, &err);
        REQUIRE(script || err.status == VUSIM_BAD_INPUT);
        if (script)
            run(script, NULL, size % 4 == 1);
        script_free(script);
    }
    text_close(text);
    return 0;
}
