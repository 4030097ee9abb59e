#include "sim/cli/export_for.h"

#include "sim/cards/export/export_for.h"
#include "sim/cards/import/card_builder.h"
#include "sim/cards/import/import.h"
#include "sim/cli/physical.h"
#include "sim/cli/slice.h"
#include "sim/support/console.h"

/* TS 23.003 9.1. So the name needs no escaping in any format. */
static bool read_dnn(const struct cli_args *args, struct data_service *service,
                     struct vusim_error *err)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-.";
    service->dnn = cli_has(args, "dnn") ? cli_value(args, "dnn") : "internet";
    const size_t len = strlen(service->dnn);
    return (len > 0 && len <= DNN_MAX && strspn(service->dnn, allowed) == len) ||
           bad_input(err, "--dnn: it has up to %d letters, digits, hyphens and dots", DNN_MAX);
}

static bool read_slice(const struct cli_args *args, struct data_service *service,
                       struct vusim_error *err)
{
    struct slice slice = {0};
    if (!cli_slice(args, &slice, err))
        return false;
    if (slice.len == 0)
        return true;
    service->sst = slice.coded[0];
    struct writer w = WRITER_ON(service->sd);
    put_hex(&w, bytes_at(slice.coded + 1, slice.len - 1U), HEX_LOWER);
    return service->sst > 0 || bad_input(err, "--slice: an export needs an SST from 1 to 255");
}

static struct card_stream *open_cards(const struct cli_args *args,
                                      const struct card_request *request, struct vusim_error *err)
{
    struct card_data card = {0};
    struct card_stream *stream = NULL;
    if (!cli_has(args, "reader"))
        return card_source_open(request, err);
    if (cli_read_physical(args, &card, err))
        return stream_of_card(&card, &stream, err) ? stream : NULL;
    card_data_free(&card);
    return NULL;
}

bool cli_export_for(const struct cli_args *args, struct card_request *request,
                    struct vusim_error *err)
{
    size_t choice = 0;
    if (!cli_choice(args, "for", &choice, err) || !cli_exclude(args, "values", "for", err))
        return false;
    const char *path = cli_value(args, "output");
    struct export_job job = {format_writer_named(cli_value(args, "for")),
                             .path = path && strcmp(path, "-") != 0 ? path : NULL,
                             .replace = cli_has(args, "force"), .notes = note_to_stderr};
    if (!cli_has(args, "secrets"))
        return bad_input(err, "--for writes K and OPc, so it needs --secrets");
    if (!job.writer->has_data_service && (cli_has(args, "dnn") || cli_has(args, "slice")))
        return bad_input(err, "the file for %s has no place for --dnn or --slice",
                         job.writer->tool);
    if (!read_dnn(args, &job.service, err) || !read_slice(args, &job.service, err))
        return false;
    request->at_one_moment = true;
    request->heeds_gaps = !job.writer->takes_whole_card;
    struct card_stream *cards = open_cards(args, request, err);
    if (!cards)
        return false;
    const bool ok = export_for(&job, cards, err);
    cards->close(cards);
    return ok;
}
