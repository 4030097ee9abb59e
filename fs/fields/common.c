/* Codings that several files share, and those of the MF (TS 102 221 13). */
#include "fs/fields/notation.h"

// clang-format off
const struct ef_field coding_hex = HEX(NULL, REST);
const struct ef_field coding_alpha = ALPHA(NULL);
const struct ef_field coding_byte = BYTE(NULL);
const struct ef_field coding_number_2 = NUMBER(NULL, 2);
const struct ef_field coding_number_3 = NUMBER(NULL, 3);
const struct ef_field coding_number_4 = NUMBER(NULL, 4);
const struct ef_field coding_boolean = BOOLEAN(NULL);
const struct ef_field coding_services = SET(NULL, REST);
const struct ef_field coding_tagged_text = TEXT(NULL, .tag = 0x80);
const struct ef_field coding_address = STRING(AS_ADDRESS, NULL, REST, .tag = 0x80);
const struct ef_field coding_plmn = PLMN(NULL);
const struct ef_field coding_plmns = LIST(NULL, OF(PLMN(NULL)));
const struct ef_field coding_objects = LIST(NULL, OF(MAP(
    HEX("tag", REST, .form = AS_TAG, REQUIRED),
    HEX("content", REST, .prefix = PREFIX_BER_LENGTH))));

/* 13.1 */
const struct ef_field coding_dir = TAGGED_MAP(0x61,
    OBJECT("aid", 0x4F, REQUIRED),
    ALPHA("label", .tag = 0x50),
    OTHER_OBJECTS);

/* 13.2, 13.3 */
const struct ef_field coding_iccid = DIGITS(NULL, 10);
const struct ef_field coding_languages = LIST(NULL, OF(STRING(AS_PLAIN, NULL, 2, .initial = 2)));

/* 9.2.6, 9.5.1 */
#define CONDITIONS \
    MARKER("always", .tag = 0x90), \
    MARKER("never", .tag = 0x97), \
    TAGGED_MAP(0xA4, \
        CHOICE("key", "01=PIN1|0A=ADM1|ADM2|ADM3|ADM4|ADM5|11=universal PIN|81=PIN2", .tag = 0x83), \
        BYTE("usage", .tag = 0x95, .initial = 0x08, .reserved = true)), \
    HEX("condition_byte", 1, .tag = 0x9E)

static const struct ef_field conditions[] = {MAP(CONDITIONS), {.kind = EF_END}};

const struct ef_field coding_arr = LIST(NULL, OF(MAP(
    SET("operations", 1, .tag = 0x80, .names = "read|update|write|deactivate|activate|terminate|delete"),
    OBJECT("instruction", 0x84),
    CONDITIONS,
    LIST("any_of", .tag = 0xA0, .parts = conditions),
    LIST("all_of", .tag = 0xAF, .parts = conditions))));

/* 13.5 */
const struct ef_field coding_launch_pad = LIST(NULL, OF(TAGGED_MAP(0xA0,
    ALPHA("name", .tag = 0x05, REQUIRED),
    OBJECT("text_attribute", 0x50),
    BYTE("browser", .tag = 0x30),
    STRING(AS_GSM, "url", REST, .tag = 0x31, REQUIRED),
    LIST("icons", OF(TAGGED_MAP(0x80,
        BITS(1, 0, BIT("with_name", 0x01)),
        CHOICE("type", "other|image/png|image/jpeg|image/gif|image/tiff|image/vnd.microsoft.icon"),
        BYTE("width"), BYTE("height"), BYTE("bits_per_pixel"), HEX("file", 2)))),
    LIST("icon_uris", OF(TAGGED_MAP(0x83, BITS(1, 0, BIT("with_name", 0x01)), TEXT("uri")))))));

const struct ef_field coding_icon = MAP(TEXT("media_type", .tag = 0x80), OBJECT("data", 0x81));

/* 13.6 */
const struct ef_field coding_umpc = MAP(
    BYTE("max_current_ma", .initial = 60),
    BYTE("timeout_s", .initial = 60),
    BITS(1, 0, BIT("increased_idle_current", 0x01), BIT("suspension", 0x02)),
    RFU(REST, 0x00));
// clang-format on
