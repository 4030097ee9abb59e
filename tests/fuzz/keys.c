/* A key file's contents, which also go through the text reader. */
#include "sim/codec/keys/core_config.h"
#include "sim/codec/keys/pair.h"
#include "sim/support/text/decoder.h"
#include "sim/support/text/text.h"
#include "tests/fuzz/fuzz.h"

/* The lines, joined, are the whole text. */
static void check_text(bytes_t content)
{
    struct vusim_error err;
    struct text *whole = text_from_bytes("f", content, &err);
    struct text *lines = text_from_bytes("f", content, &err);
    bytes_t rest = NO_BYTES;
    const bool is_text = text_rest(whole, SIZE_MAX, &rest, &err);
    REQUIRE(rest.len <= decoded_max(content.len));
    enum next next = NEXT_ITEM;
    for (char *line; (next = text_next_line(lines, &line, &err)) == NEXT_ITEM;) {
        REQUIRE(!strpbrk(line, "\r\n"));
        REQUIRE(!is_text || bytes_start_with(rest, bytes_of_text(line)));
        rest = bytes_from(rest, strlen(line) + 1);
    }
    REQUIRE(content.len > TEXT_LINE_MAX / 2 || (is_text == (next == NEXT_END) && rest.len == 0));
    text_close(whole);
    text_close(lines);
}

static void check_key(bytes_t content, enum key_half half)
{
    struct vusim_error err = {0};
    struct home_key key, back;
    if (!key_parse(content, half, &key, &err)) {
        REQUIRE(err.status == VUSIM_BAD_INPUT && err.message[0]);
        return;
    }
    if (half == KEY_PRIVATE) {
        REQUIRE(key.len == ECIES_PRIVATE_KEY_LEN);
        return;
    }
    uint8_t buffer[KEY_PEM_MAX];
    struct writer pem = WRITER_ON(buffer);
    pair_put_public_pem(&pem, &(struct key_pair){.public_key = key});
    REQUIRE(key.has_profile && key_parse(writer_bytes(&pem), half, &back, &err));
    REQUIRE(back.profile == key.profile &&
            bytes_equal(home_key_bytes(&back), home_key_bytes(&key)));
}

/* Stops short of the key files that a configuration names. */
static void check_config(bytes_t content)
{
    static struct core_config config;
    struct vusim_error err = {0};
    if (content.len > KEY_FILE_MAX ||
        !(core_config_has_keys(content) || core_config_is_likely(content)))
        return;
    const bool read = core_config_read(content, "f", &config, &err);
    REQUIRE(read ? config.count > 0 : err.status == VUSIM_BAD_INPUT);
    for (const struct core_key *key = config.keys; read && key < config.keys + config.count;
         key++) {
        REQUIRE(key->at && (key->problem ||
                            (key->private_key->text && (key->scheme == 1 || key->scheme == 2))));
        REQUIRE(key->problem || !key->has_id || key->id > 0);
    }
    node_free(config.tree);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_text(bytes_at(data, size));
    check_key(bytes_at(data, size), KEY_PRIVATE);
    check_key(bytes_at(data, size), KEY_PUBLIC);
    check_config(bytes_at(data, size));
    return 0;
}
