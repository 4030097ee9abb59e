/* The files of a store's row, as an image and over one. Whoever forges a row can forge its
 * checksum too, so this goes past it. */
#include "sim/cards/profile/profile.h"
#include "sim/cards/store/row.h"
#include "sim/diagnose/check/check.h"
#include "tests/fuzz/fuzz.h"

struct one_card {
    struct card_stream stream;
    const struct fs *fs;
};

static enum next next_card(struct card_stream *stream, struct card_data *data,
                           struct vusim_error *err)
{
    (void)err;
    struct one_card *one = (struct one_card *)stream;
    if (!one->fs)
        return NEXT_END;
    REQUIRE(fs_clone(&data->fs, one->fs));
    one->fs = NULL;
    return NEXT_ITEM;
}

/* Any card that loads can be diagnosed, in valid UTF-8, and goes through a store unchanged. */
static void use(const struct fs *fs)
{
    static struct report report;
    struct vusim_error err;
    memset(&report, 0, sizeof report);
    struct one_card one = {{next_card}, fs};
    REQUIRE(check_cards(&one.stream, NULL, &report, &err));
    json_t *json = report_json(&report);
    REQUIRE(json && report.outcome_count == 1);
    json_decref(json);

    struct writer public;
    struct writer secret;
    struct writer before;
    struct writer after;
    struct fs again = {0};
    REQUIRE(row_pack_files(fs, PART_PUBLIC, &public) && row_pack_files(fs, PART_SECRET, &secret));
    REQUIRE(!row_unpack_files(writer_bytes(&public), &again) && fs_share(&again));
    REQUIRE(!row_unpack_files(writer_bytes(&secret), &again));
    REQUIRE(row_pack_files(fs, PART_ALL, &before) && row_pack_files(&again, PART_ALL, &after));
    REQUIRE(bytes_equal(writer_bytes(&before), writer_bytes(&after)));
    row_free_files(&public);
    row_free_files(&secret);
    row_free_files(&before);
    row_free_files(&after);
    fs_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct fs image;
    struct vusim_error err;
    if (!image.image)
        REQUIRE(profile_load_preset("default", &image, &err) && fs_share(&image));
    struct fs bases[2] = {0};
    fs_clone_image(&bases[1], &image);
    for (size_t i = 0; i < COUNT_OF(bases); i++) {
        if (!row_unpack_files(bytes_at(data, size), &bases[i]))
            use(&bases[i]);
        fs_free(&bases[i]);
    }
    return 0;
}
