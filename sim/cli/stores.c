#include "sim/cli/stores.h"

#include <inttypes.h>
#include <unistd.h>

#include "sim/cards/store/header.h"
#include "sim/cards/store/row.h"
#include "sim/support/console.h"
#include "sim/support/embedded.h"

bool cli_check_store(const char *name, struct vusim_error *err)
{
    const bool is_other = embedded_find(embedded_presets, name) ||
                          (access(name, R_OK) == 0 && !store_recognise(name));
    return !is_other ||
           bad_input(err, "%s is not a card store; 'vusim new STORE --from %s' makes one of it",
                     name, name);
}

static void print_count(const struct cli_args *args, uint64_t count)
{
    char name[4096];
    struct writer w = WRITER_ON(name);
    put_printable(&w, bytes_of_text(args->operands[0]));
    printf("%s: %" PRIu64 " card%s", writer_text(&w), count, count == 1 ? "" : "s");
}

bool cli_print_made(const struct cli_args *args, uint64_t count, struct vusim_error *err)
{
    if (cli_has(args, "json"))
        return cli_print_json(json_pack("{sI}", "cards", (json_int_t)count), err);
    print_count(args, count);
    putchar('\n');
    return true;
}

bool cli_print_edited(const struct cli_args *args, const char *done,
                      const struct edit_counts *counts, struct vusim_error *err)
{
    if (cli_has(args, "json"))
        return cli_print_json(json_pack("{sIsI}", done, (json_int_t)counts->edited, "cards",
                                        (json_int_t)counts->held),
                              err);
    print_count(args, counts->edited);
    printf(" %s; it holds %" PRIu64 "\n", done, counts->held);
    return true;
}

bool cli_batch_count(const struct cli_args *args, struct card_request *request,
                     struct vusim_error *err)
{
    return cli_number(args, "count", 1, STORE_CARDS_MAX, &request->count, err);
}
