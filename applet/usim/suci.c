#include "applet/usim/suci.h"

#include "fs/catalog.h"

static const struct file *file_in(const struct fs *fs, file_id adf, uint16_t df_fid, uint16_t fid)
{
    const struct file *df = fs_child(fs, adf, df_fid);
    return df ? fs_child(fs, df->id, fid) : NULL;
}

static bytes_t usable_content(const struct fs *fs, const struct file *file)
{
    return fs_is_usable(fs, file) ? file->content : NO_BYTES;
}

struct suci_files suci_files_of(const struct fs *fs, file_id adf)
{
    struct suci_files files = {
        .ust = file_active_content(fs_child(fs, adf, FID_UST)),
        .imsi = file_active_content(fs_child(fs, adf, FID_IMSI)),
        .ad = file_active_content(fs_child(fs, adf, FID_AD)),
        .supi_nai = usable_content(fs, file_in(fs, adf, FID_DF_5GS, FID_SUPI_NAI)),
    };
    if (ef_ust_has(files.ust, SERVICE_NID))
        files.nid = usable_content(fs, file_in(fs, adf, FID_DF_SNPN, FID_NID));
    if (!ef_ust_has(files.ust, SERVICE_IDENTIFIER_PRIVACY))
        return files;
    const bool by_usim = ef_ust_has(files.ust, SERVICE_SUCI_BY_USIM);
    const struct file *keys = by_usim ? file_in(fs, adf, FID_DF_SAIP, FID_SAIP_SUCI_CALC_INFO)
                                      : file_in(fs, adf, FID_DF_5GS, FID_SUCI_CALC_INFO);
    files.routing = usable_content(fs, file_in(fs, adf, FID_DF_5GS, FID_ROUTING_INDICATOR));
    files.calc_info = usable_content(fs, keys);
    files.keys_deactivated = by_usim && keys && !fs_is_usable(fs, keys);
    return files;
}

const char *suci_plan(const struct suci_files *files, struct suci_plan *plan)
{
    const char *problem = supi_read(files, &plan->supi);
    if (problem)
        return problem;
    if (ef_nid_decode(files->nid, plan->nid) && !supi_add_nid(&plan->supi, plan->nid))
        return "with the NID of EF.NID, the realm is longer than 253 bytes";
    if (!ef_routing_decode(files->routing, plan->routing))
        return "EF.Routing_Indicator does not hold one to four digits";
    plan->choice = (struct scheme_choice){.scheme = SCHEME_NULL, .reason = CHOICE_LISTED};
    /* A line or cable identifier is never concealed (TS 23.003 2.2B). */
    if (plan->supi.type == SUPI_GLI || plan->supi.type == SUPI_GCI)
        return NULL;
    if (files->keys_deactivated)
        return "DF.SAIP/EF.SUCI_Calc_Info is deactivated";
    struct calc_info info;
    problem = calc_info_parse(files->calc_info, &info);
    if (!problem)
        plan->choice = calc_info_choose(&info);
    return problem;
}

enum ecies_status suci_conceal(const struct suci_plan *plan, struct curves *curves,
                               bytes_t test_key, struct suci *suci)
{
    const struct supi *supi = &plan->supi;
    *suci = (struct suci){.type = supi->type,
                          .plmn = supi->plmn,
                          .scheme = (uint8_t)plan->choice.scheme,
                          .key_id = plan->choice.key.id};
    memcpy(suci->realm, supi->realm, sizeof suci->realm);
    memcpy(suci->nid, plan->nid, sizeof suci->nid);
    memcpy(suci->routing, plan->routing, sizeof suci->routing);

    uint8_t buffer[MSIN_DIGITS_MAX / 2];
    struct writer msin = WRITER_ON(buffer);
    if (supi->type == SUPI_IMSI)
        bcd_put(&msin, supi->user, (strlen(supi->user) + 1) / 2);
    const bytes_t input = supi->type == SUPI_IMSI ? writer_bytes(&msin) : bytes_of_text(supi->user);

    struct writer output = WRITER_ON(suci->output);
    enum ecies_status status = ECIES_OK;
    if (plan->choice.scheme == SCHEME_NULL)
        put_bytes(&output, input);
    else if (!curves)
        status = ECIES_FAILED;
    else
        status = ecies_conceal(curves, (enum ecies_profile)plan->choice.scheme,
                               plan->choice.key.value, test_key, input, &output);
    suci->output_len = status == ECIES_OK ? output.len : 0;
    return status;
}

static void put_labelled_hex(struct writer *w, const char *label, bytes_t bytes)
{
    put_text(w, label);
    put_hex(w, bytes, HEX_UPPER);
}

static void put_nai_output(struct writer *w, const struct suci *suci)
{
    const bytes_t output = bytes_at(suci->output, suci->output_len);
    if (suci->scheme == SCHEME_NULL) {
        char msin[2 * SUCI_OUTPUT_MAX + 1];
        const bool digits = suci->type == SUPI_IMSI && bcd_decode(output, msin, sizeof msin);
        put_text(w, ".userid");
        put_bytes(w, digits ? bytes_of_text(msin) : output);
        return;
    }
    put_text(w, ".hnkey");
    put_decimal(w, suci->key_id);
    const size_t key_len = ecies_sent_key_len((enum ecies_profile)suci->scheme, output);
    if (suci->scheme > SCHEME_PROFILE_B || output.len < key_len + ECIES_MAC_LEN) {
        put_labelled_hex(w, ".out", output);
        return;
    }
    put_labelled_hex(w, ".ecckey", bytes_slice(output, 0, key_len));
    put_labelled_hex(w, ".cip", bytes_slice(output, key_len, output.len - key_len - ECIES_MAC_LEN));
    put_labelled_hex(w, ".mac", bytes_from(output, output.len - ECIES_MAC_LEN));
}

/* TS 23.003 28.7.3 */
void suci_put_nai(struct writer *w, const struct suci *suci, enum imsi_realm realm)
{
    put_text(w, "type");
    put_decimal(w, suci->type);
    put_text(w, ".rid");
    put_text(w, suci->routing);
    put_text(w, ".schid");
    put_decimal(w, suci->scheme);
    put_nai_output(w, suci);
    put_byte(w, '@');
    if (suci->type != SUPI_IMSI) {
        put_text(w, suci->realm);
        return;
    }
    put_text(w, realm == REALM_NSWO ? "5gc-nswo." : "5gc.");
    if (suci->nid[0]) {
        put_text(w, "nid");
        put_text(w, suci->nid);
        put_byte(w, '.');
    }
    put_text(w, strlen(suci->plmn.mnc) == 2 ? "mnc0" : "mnc");
    put_text(w, suci->plmn.mnc);
    put_text(w, ".mcc");
    put_text(w, suci->plmn.mcc);
    put_text(w, ".3gppnetwork.org");
}

void suci_put_nas(struct writer *w, const struct suci *suci)
{
    put_byte(w, suci_nas_header(suci->type));
    if (suci->type != SUPI_IMSI) {
        suci_put_nai(w, suci, REALM_5GC);
        return;
    }
    plmn_put(w, &suci->plmn);
    bcd_put(w, suci->routing, 2);
    put_byte(w, suci->scheme);
    put_byte(w, suci->key_id);
    put_bytes(w, bytes_at(suci->output, suci->output_len));
}

const char *suci_read_imsi_based(bytes_t identity, struct suci *suci)
{
    const bytes_t output = bytes_from(identity, SUCI_IMSI_HEADER_LEN);
    *suci = (struct suci){.type = SUPI_IMSI};
    if (!plmn_decode(bytes_slice(identity, 1, 3), &suci->plmn))
        return "the MCC and MNC are not BCD digits";
    if (!ef_routing_decode(bytes_slice(identity, 4, 2), suci->routing))
        return "the routing indicator is not BCD digits with F after them";
    if (output.len == 0)
        return "there is no scheme output";
    _Static_assert(sizeof suci->output == 294, "the message below gives the size");
    if (output.len > sizeof suci->output)
        return "the scheme output is longer than 294 bytes";
    suci->scheme = identity.data[6] & 0x0F;
    suci->key_id = identity.data[7];
    bytes_copy(suci->output, output);
    suci->output_len = output.len;
    return NULL;
}
