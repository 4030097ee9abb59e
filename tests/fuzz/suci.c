/* SUCIs, as a line of a log and as NAS bytes. */
#include "sim/codec/suci/scan.h"
#include "sim/diagnose/suci/report.h"
#include "sim/diagnose/suci/reveal.h"
#include "sim/support/entropy.h"
#include "tests/fuzz/fuzz.h"

static void check(const struct suci *suci)
{
    static const struct home_key key = {.data = {1, 2, 3}, .len = ECIES_PRIVATE_KEY_LEN};
    struct vusim_error err;
    struct supi supi;
    json_t *object = json_object();
    REQUIRE(json_add_fields(object, suci));
    /* Curves are slow, so only one key id in 256 gets a key. */
    if (suci_reveal(suci, suci->key_id == 77 ? &key : NULL, host_curves(CURVES_MBEDTLS), &supi,
                    &err))
        REQUIRE(suci->scheme == SCHEME_NULL && json_add_supi(object, &supi));
    json_decref(object);

    char text[SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(text);
    suci_put_summary(&w, suci);
    REQUIRE(!w.overflow && !strpbrk(writer_text(&w), "\033\r\n"));
    w = WRITER_ON(text);
    suci_put_string(&w, suci);
    REQUIRE(!w.overflow && !strpbrk(writer_text(&w), "\033\r\n "));
    /* Dashes in a realm can make the string form ambiguous. */
    if (suci->type != SUPI_IMSI && strchr(suci->realm, '-'))
        return;
    struct suci back;
    REQUIRE(suci_parse_text(text, &back, &err));
    REQUIRE(back.type == suci->type && back.scheme == suci->scheme && back.key_id == suci->key_id);
    REQUIRE(bytes_equal(bytes_at(back.output, back.output_len),
                        bytes_at(suci->output, suci->output_len)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct vusim_error err;
    struct suci suci;
    if (suci_parse_wrapped(bytes_at(data, size), &suci, &err))
        check(&suci);
    char *text = calloc(size + 1, 1);
    bytes_copy(text, bytes_at(data, size));
    struct suci_scan scan = suci_scan_start(text, size % 2 == 0);
    size_t count = 0;
    for (enum next next; (next = suci_scan_next(&scan, &suci, &err)) != NEXT_END;) {
        REQUIRE(++count <= size);
        if (next == NEXT_ITEM)
            check(&suci);
    }
    free(text);
    return 0;
}
