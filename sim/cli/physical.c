#include "sim/cli/physical.h"

#include "base/secret.h"
#include "sim/support/console.h"
#include "sim/transport/physical/copy.h"
#include "sim/transport/reader/pcsc.h"

bool cli_physical_open(const struct cli_args *args, struct physical_card *card,
                       struct vusim_error *err)
{
    static const char *const options[CODE_COUNT] = {"pin", "pin2", "adm"};
    *card = (struct physical_card){0};
    for (enum physical_code which = 0; which < CODE_COUNT; which++) {
        const char *text = cli_value(args, options[which]);
        if (text && !physical_give_code(card, which, text, err))
            return false;
    }
    const char *name = cli_value(args, "reader");
    card->link = pcsc_open(*name ? name : NULL, err);
    return card->link && physical_unlock(card, err);
}

void cli_physical_close(struct physical_card *card)
{
    physical_lock(card);
    link_close(card->link);
    WIPE(*card);
}

bool cli_check_reading(const struct cli_args *args, struct vusim_error *err)
{
    if (cli_has(args, "reader"))
        return args->operand_count == 0 || bad_input(err, "give one of CARD and --reader");
    return (!cli_has(args, "adm") && !cli_has(args, "pin")) ||
           bad_input(err,
                     "--adm and --pin are for a card in --reader; a CARD is read without them");
}

bool cli_read_physical(const struct cli_args *args, struct card_data *copy, struct vusim_error *err)
{
    struct physical_card card;
    const bool ok = cli_physical_open(args, &card, err) &&
                    physical_copy_whole(&card, note_to_stderr, copy, err);
    cli_physical_close(&card);
    return ok;
}
