#include "sim/cards/export/outgoing.h"

#include "sim/cards/saip/saip.h"

static bool put_package(const struct outgoing *o, FILE *out, struct vusim_error *err)
{
    return saip_write(o->card, out, o->notes, err);
}

const struct format_writer saip_writer = {"an eUICC", .extension = "der", .takes_whole_card = true,
                                          .put = put_package};
