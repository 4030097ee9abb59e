/* `aids`, and the list of applications in EF.DIR (TS 102 221 13.1). */
#include "sim/cards/profile/layer.h"

#include "apdu/tlv.h"
#include "fs/fcp.h"

enum {
    TAG_APPLICATION = 0x61,
    TAG_AID = 0x4F,
    AID_NAMING_LEN = 7, /* the provider and the application code (TS 101 220 4) */
};

/* The objects in the record's template, if that is for `aid`. */
static bool lists(bytes_t record, bytes_t aid, bytes_t *objects)
{
    bytes_t listed;
    return tlv_find(record, TAG_APPLICATION, objects) && tlv_find(*objects, TAG_AID, &listed) &&
           bytes_equal(listed, aid);
}

static size_t find_record(const struct file *dir, bytes_t aid, bytes_t *objects)
{
    for (size_t number = 1; number <= file_record_count(dir); number++)
        if (lists(file_record(dir, number), aid, objects))
            return number;
    *objects = NO_BYTES;
    return 0;
}

static size_t free_record(const struct file *dir)
{
    size_t number = 1;
    while (!bytes_all(file_record(dir, number), 0xFF))
        number++;
    return number;
}

bool list_application(const struct layer *layer, const struct node *at, bytes_t old, bytes_t aid)
{
    const struct file *dir = catalog_file(layer->fs, DIR_MF, FID_DIR);
    bytes_t objects = NO_BYTES;
    if (!dir || dir->type != FILE_LINEAR || (aid.len > 0 && find_record(dir, aid, &objects) > 0))
        return true;
    const size_t number = old.len > 0 ? find_record(dir, old, &objects) : free_record(dir);
    if (number == 0)
        return true;
    uint8_t record[2 * UINT8_MAX];
    struct writer w = WRITER_ON(record);
    if (aid.len > 0) {
        const size_t opened = tlv_open(&w, TAG_APPLICATION);
        tlv_put(&w, TAG_AID, aid);
        for (struct tlv tlv; tlv_next(&objects, &tlv) == TLV_FOUND;)
            if (tlv.tag != TAG_AID)
                put_bytes(&w, tlv.whole);
        tlv_close(&w, opened);
    }
    return layer_set_record(layer, at, dir, number, writer_bytes(&w));
}

static bool rename_adf(const struct layer *layer, const struct node *at, const struct file *adf,
                       bytes_t aid)
{
    uint8_t fcp[2 * FCP_MAX];
    struct writer w = WRITER_ON(fcp);
    if (bytes_equal(adf->aid, aid))
        return true;
    fcp_put_changed(&w, adf->fcp, TAG_DF_NAME, aid);
    return list_application(layer, at, adf->aid, aid) &&
           layer_check(layer, at, fs_set_fcp(layer->fs, adf->id, writer_bytes(&w), NO_BYTES));
}

bool move_usim_to_range(const struct layer *layer, const struct node *at, enum usim_range range)
{
    const struct file *adf = catalog_directory(layer->fs, DIR_USIM);
    if (!adf || node_get(node_get(layer->profile, "aids"), "usim"))
        return true;
    uint8_t buffer[AID_MAX];
    const bytes_t aid = aid_in_range(adf->aid, range, buffer);
    /* A second USIM may have that AID already. */
    return fs_adf(layer->fs, aid) || rename_adf(layer, at, adf, aid);
}

static bool set_aid(const struct layer *layer, const struct node *value, enum directory directory)
{
    uint8_t aid[AID_MAX];
    struct writer given = WRITER_ON(aid);
    if (!value)
        return true;
    if (!node_hex(value, AID_NAMING_LEN, AID_MAX, &given, layer->err))
        return false;
    const struct catalog_entry *row = catalog_of_directory(directory);
    if (catalog_by_aid(writer_bytes(&given)) != row)
        return bad_node(value, layer->err, "must start with %.*s, by which terminals know it",
                        2 * AID_NAMING_LEN, row->aid);
    const struct file *adf = catalog_directory(layer->fs, directory);
    if (!adf)
        return bad_node(value, layer->err, "the card has no %s", row->name);
    return rename_adf(layer, value, adf, writer_bytes(&given));
}

const char *const aids_keys[] = {"usim", "isim", NULL};

bool apply_aids(const struct layer *layer, const struct node *value)
{
    return node_check_keys(value, aids_keys, layer->err) &&
           set_aid(layer, node_get(value, "usim"), DIR_USIM) &&
           set_aid(layer, node_get(value, "isim"), DIR_ISIM);
}
