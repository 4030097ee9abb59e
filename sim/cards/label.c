#include "sim/cards/label.h"

#include "fs/catalog.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

bool card_imsi(const struct fs *fs, char imsi[IMSI_DIGITS_MAX + 1])
{
    if (ef_imsi_decode(file_active_content(catalog_file(fs, DIR_USIM, FID_IMSI)), imsi))
        return true;
    imsi[0] = '\0';
    return false;
}

bool card_iccid(const struct fs *fs, char iccid[ICCID_DIGITS_MAX + 1])
{
    const bytes_t content = file_active_content(catalog_file(fs, DIR_MF, FID_ICCID));
    return bcd_decode(content, iccid, ICCID_DIGITS_MAX + 1) && iccid[0] != '\0';
}

bool check_imsi_option(const char *imsi, struct vusim_error *err)
{
    return is_digits(imsi, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX) ||
           bad_input(err, "--imsi: '%.40s' is not 6 to 15 digits", quotable(imsi));
}

const char *card_label(const struct fs *fs, char label[CARD_LABEL_MAX])
{
    struct writer w = writer_on(label, CARD_LABEL_MAX);
    char digits[ICCID_DIGITS_MAX + 1];
    enum supi_type type = SUPI_IMSI;
    bytes_t nai;
    if (card_imsi(fs, digits)) {
        put_format(&w, "imsi-%s", digits);
    } else if (ef_supi_nai_decode(file_active_content(catalog_file(fs, DIR_5GS, FID_SUPI_NAI)),
                                  &type, &nai)) {
        put_text(&w, "nai-");
        put_printable(&w, nai);
    } else if (card_iccid(fs, digits)) {
        put_format(&w, "iccid-%s", digits);
    } else {
        put_text(&w, "a card");
    }
    return writer_text(&w);
}
