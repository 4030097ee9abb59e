/* Cards from profiles in text. What these return lasts until the test ends. */
#ifndef TESTS_SIM_CARDS_PROFILE_SUPPORT_H
#define TESTS_SIM_CARDS_PROFILE_SUPPORT_H

#include "sim/cards/profile/profile.h"
#include "tests/support/test.h"

#define KEY_A "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650"
#define KEY_B_X "72da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd1"
#define KEY_B "04" KEY_B_X "5a7ded52fcbb097a4ed250e036c7b9c8c7004c4eedc4f068cd7bf8d3f900e3b4"
/* TS 35.208 4.3, set 1 */
#define SET1_K "465b5ce8b199b49faa5f0a2ee238a6bc"
#define SET1_OP "cdc202d5123e20f62b6d676ac72cb318"
#define SET1_OPC "cd63cb71954a9f4e48a5994e37a02baf"
/* TS 35.232 6.3, set 1 */
#define TUAK_K "abababababababababababababababab"
#define TUAK_TOP "5555555555555555555555555555555555555555555555555555555555555555"
#define TUAK_TOPC "bd04d9530e87513c5d837ac2ad954623a8e2330c115305a73eb45d1f40cccbff"

#define SAIP_KEYS "ADF.USIM/DF.SAIP/EF.SUCI_Calc_Info"
#define ME_KEYS "ADF.USIM/DF.5GS/EF.SUCI_Calc_Info"

struct fs *card_from(const char *yaml);
/* The same, as if the text were in the file `name`. */
struct fs *card_from_named(const char *name, const char *yaml);
const char *refusal_of(const char *name, const char *yaml);
void change(struct fs *fs, const char *yaml);

const struct file *file_at(const struct fs *fs, const char *path);
bytes_t content_at(const struct fs *fs, const char *path);
/* Without the FF at its end. */
bytes_t unpadded_at(const struct fs *fs, const char *path);

const char *export_of(const struct fs *fs, bool secrets);
/* Every FCP and content, the vault's too, as text to compare. */
const char *dump_of(const struct fs *fs);

#endif
