#include "sim/diagnose/program/services.h"

#include "fs/catalog.h"
#include "fs/coding.h"
#include "sim/support/console.h"

static bytes_t table_of(const struct card_data *card)
{
    return file_active_content(catalog_file(&card->fs, DIR_USIM, FID_UST));
}

/* A subscriber's values give the services that differ from the default card's, and with home
 * network keys those of the SUCI. */
static bool is_given(const struct card_data *wanted, bytes_t usual, unsigned n)
{
    const bool is_for_suci = n == SERVICE_IDENTIFIER_PRIVACY || n == SERVICE_SUCI_BY_USIM;
    return !wanted->gaps.is_subscriber || (is_for_suci && !wanted->gaps.home_keys) ||
           ef_ust_has(table_of(wanted), n) != ef_ust_has(usual, n);
}

/* The first after `n`, or 0. */
static unsigned next_turned_on(const struct card_data *wanted, bytes_t usual, unsigned n)
{
    const bytes_t table = table_of(wanted);
    while (++n <= 8 * table.len)
        if (ef_ust_has(table, n) && is_given(wanted, usual, n))
            return n;
    return 0;
}

bool services_fit(const struct card_data *wanted, bytes_t usual, bytes_t old, struct writer *w)
{
    unsigned n = 0;
    for (size_t i = 0; i < old.len; i++) {
        unsigned byte = 0;
        for (unsigned bit = 0; bit < 8; bit++) {
            n++;
            byte |= (unsigned)ef_ust_has(is_given(wanted, usual, n) ? table_of(wanted) : old, n)
                    << bit;
        }
        put_byte(w, (uint8_t)byte);
    }
    return next_turned_on(wanted, usual, n) == 0;
}

void services_put_surplus(const struct card_data *wanted, bytes_t usual, size_t table_len,
                          struct writer *w)
{
    const char *comma = "";
    for (unsigned n = (unsigned)(8 * table_len); (n = next_turned_on(wanted, usual, n)) != 0;
         comma = ",")
        put_format(w, "%s%u", comma, n);
}
