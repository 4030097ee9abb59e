/* AT command lines, given to a modem with the default card in pieces of any size. */
#include "sim/cards/source.h"
#include "sim/transport/local.h"
#include "sim/transport/modem/modem.h"
#include "tests/fuzz/fuzz.h"

static void collect(void *context, bytes_t text)
{
    put_bytes(context, text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct card_data original;
    static const struct card_options options;
    struct vusim_error err;
    if (!original.fs.image)
        REQUIRE(card_source_one(&(struct card_request){0}, &original, &err));
    struct card_data card = {0};
    REQUIRE(fs_clone(&card.fs, &original.fs));
    struct modem_sim sim = {local_card_start(&card, &options, &err)};
    sim_start(&sim);

    uint8_t buffer[256];
    struct writer output = WRITER_ON(buffer);
    struct at_session session = {&sim, collect, &output};
    const size_t piece = 1 + size % 7 * 100;
    for (bytes_t rest = bytes_at(data, size); rest.len > 0; rest = bytes_from(rest, piece))
        modem_receive(&session, bytes_slice(rest, 0, piece));

    /* Whatever came before, the modem goes on. */
    modem_receive(&session, bytes_of_text("\rATZ\r"));
    output = WRITER_ON(buffer);
    modem_receive(&session, bytes_of_text("AT\r"));
    REQUIRE(session.is_refused ||
            bytes_equal(writer_bytes(&output), bytes_of_text("AT\r\r\nOK\r\n")));
    link_close(sim.link);
    return 0;
}
