/* PE-SecurityDomain, which has the OTA keys, and PE-RFM, which has the targets. */
#include "sim/cards/saip/package.h"

#include "applet/ota/settings.h"
#include "base/secret.h"

enum {
    DOMAIN_INSTANCE = 0xA1,
    DOMAIN_KEYS = 0xA2,

    KEY_USAGE = 0x95,
    KEY_IDENTIFIER = 0x82,
    KEY_VERSION = 0x83,
    KEY_COUNTER = 0x85,
    KEY_TYPE = 0x80,
    KEY_DATA = 0x86,
    KEY_MAC_LEN = 0x87,
    USUAL_MAC_LEN = 8,

    /* TS 102 225 annex A; GlobalPlatform 11.1.8 and 11.1.9 */
    IDENTIFIER_KIC = 1,
    IDENTIFIER_KID = 2,
    TYPE_DES = 0x80, /* single or triple, by its length */
    TYPE_LAST_DES = 0x84,
    TYPE_AES = 0x88,
    USAGE_CIPHER = 0x38,
    USAGE_CHECKSUM = 0x34,

    RFM_TARS = 0xA0,
    RFM_LEVEL = 0x81,
    RFM_ADF_AID = 0x80,
    RFM_ADF_ACCESS = 0x81,
    RFM_ADF_ADMINISTRATION = 0x82,

    /* TS 102 226 8.2.1.3.2.5 */
    ACCESS_ALL = 0x00,
    ACCESS_BY_KEYS = 0x02,
    ACCESS_BY_KEYS_LEN = 4,
    ACCESS_ALWAYS_BIT = 18,

    /* TS 101 220 annex D */
    TAR_FIRST_COMPACT = 0xB00000,
    TAR_LAST_COMPACT = 0xB0011F,
};

/* The key behind each bit of an access domain's three bytes; 0 for "always". */
static const uint8_t domain_keys[] = {0x01, 0x02, 0x03, 0x04, 0x05, 0x06,    0x07,
                                      0x08, 0x0A, 0x0B, 0x0C, 0x0D, 0x0E,    0x8A,
                                      0x8B, 0x8C, 0x8D, 0x8E, 0,    KEY_PIN2};

static bytes_t find_key(bytes_t list, unsigned version, unsigned identifier)
{
    for (struct tlv key; tlv_next(&list, &key) == TLV_FOUND;)
        if (bytes_number(der_value(key.value, KEY_VERSION)) == version &&
            bytes_number(der_value(key.value, KEY_IDENTIFIER)) == identifier)
            return key.value;
    return NO_BYTES;
}

static bytes_t component_of(bytes_t key)
{
    return der_value(der_value(key, DER_SEQUENCE), DER_SEQUENCE);
}

static bool take_key(bytes_t key, enum ota_algorithm *algorithm, struct ota_key *value)
{
    const uint64_t type = bytes_number(der_value(component_of(key), KEY_TYPE));
    const bytes_t data = der_value(component_of(key), KEY_DATA);
    *algorithm = type == TYPE_AES ? OTA_AES : ota_key_fits(OTA_DES, data.len) ? OTA_DES : OTA_3DES;
    if ((type != TYPE_AES && (type < TYPE_DES || type > TYPE_LAST_DES)) ||
        !ota_key_fits(*algorithm, data.len))
        return false;
    value->len = (uint8_t)data.len;
    bytes_copy(value->value, data);
    return true;
}

static bool read_key_set(struct package_reader *r, bytes_t list, struct ota_keys *keys)
{
    const bytes_t kic = find_key(list, keys->version, IDENTIFIER_KIC);
    const bytes_t kid = find_key(list, keys->version, IDENTIFIER_KID);
    if (kic.len == 0 && kid.len == 0)
        return true;
    enum ota_algorithm other = OTA_DES;
    unsigned mac_len = USUAL_MAC_LEN;
    bytes_t counter = der_value(kic, KEY_COUNTER);
    counter = counter.len > 0 ? counter : der_value(kid, KEY_COUNTER);
    keys->counter = bytes_number(counter);
    sw_t sw = SW_WRONG_DATA;
    if (take_key(kic, &keys->algorithm, &keys->kic) && take_key(kid, &other, &keys->kid) &&
        other == keys->algorithm && counter.len <= OTA_COUNTER_LEN &&
        der_number(component_of(kid), KEY_MAC_LEN, UINT8_MAX, &mac_len)) {
        keys->mac_len = keys->algorithm == OTA_AES ? (uint8_t)mac_len : USUAL_MAC_LEN;
        sw = ota_keys_write(r->fs, keys);
    }
    if (sw != SW_WRONG_DATA)
        return package_check(r, sw);
    char what[96];
    snprintf(what, sizeof what,
             "OTA key version %d, which is no KIc and KID of one known algorithm", keys->version);
    package_pass_over(r, what, NO_BYTES);
    return true;
}

/* The first domain is the operator's, and the only one whose keys a card has. */
bool read_security_domain(struct package_reader *r, bytes_t fields)
{
    const bytes_t aid = der_nth(der_value(fields, DOMAIN_INSTANCE), DER_AID, 2);
    if (aid.len == 0 || !fs_file(r->fs, FILE_MF))
        return bad_package(r, "it has no AID, or comes before the MF");
    if (r->domain.len > 0) {
        package_pass_over(r, "the security domain", aid);
        return true;
    }
    r->domain = aid;
    bytes_t list = der_value(fields, DOMAIN_KEYS);
    bool ok = true;
    for (uint8_t version = 1; ok && version <= OTA_VERSION_MAX; version++) {
        struct ota_keys keys = {.version = version};
        ok = read_key_set(r, list, &keys);
        WIPE(keys);
    }
    for (struct tlv key; tlv_next(&list, &key) == TLV_FOUND;)
        if (bytes_number(der_value(key.value, KEY_VERSION)) > OTA_VERSION_MAX)
            package_pass_over(r, "the keys of GlobalPlatform's secure channels", NO_BYTES);
    return ok;
}

/* What is not understood grants nothing. */
static key_set rights_of(bytes_t domain)
{
    if (domain.len == 1 && domain.data[0] == ACCESS_ALL)
        return OTA_ALL_RIGHTS;
    key_set rights = 0;
    for (size_t i = 0; domain.len == ACCESS_BY_KEYS_LEN && domain.data[0] == ACCESS_BY_KEYS &&
                       i < COUNT_OF(domain_keys);
         i++)
        if (domain.data[1 + i / 8] >> i % 8 & 1)
            rights |= pin_bit(domain_keys[i]);
    return rights;
}

static bool add_targets(struct package_reader *r, bytes_t tars, struct ota_target *target)
{
    struct ota_targets targets;
    ota_targets_read(r->fs, &targets);
    for (struct tlv tar; tlv_next(&tars, &tar) == TLV_FOUND;) {
        target->tar = (uint32_t)bytes_number(tar.value);
        target->format = target->tar >= TAR_FIRST_COMPACT && target->tar <= TAR_LAST_COMPACT
                             ? OTA_COMPACT
                             : OTA_EITHER;
        if (tar.value.len != OTA_TAR_LEN || ota_target_find(&targets, target->tar))
            return bad_package(r, "a TAR is not three bytes, or is given twice");
        if (targets.count == OTA_TARGETS_MAX)
            return bad_package(r, "a card has at most %d TARs", OTA_TARGETS_MAX);
        targets.all[targets.count++] = *target;
    }
    return package_check(r, ota_targets_write(r->fs, &targets));
}

bool read_rfm(struct package_reader *r, bytes_t fields)
{
    enum {
        TAR_IN_AID = 12 /* without a list, the TAR is part of the AID (TS 101 220 4.2) */
    };
    const bytes_t adf = der_value(fields, DER_SEQUENCE), aid = der_value(adf, RFM_ADF_AID);
    const bytes_t domain = der_nth(fields, DER_AID, 1), level = der_value(fields, RFM_LEVEL);
    const bytes_t instance = der_value(fields, DER_AID);
    const struct file *root = aid.len > 0 ? fs_adf(r->fs, aid) : fs_file(r->fs, FILE_MF);
    if (level.len != 1)
        return bad_package(r, "its minimum security level is not one byte");
    /* The operator's keys must not open what belongs to another domain. */
    if (!root || (domain.len > 0 && !bytes_equal(domain, r->domain))) {
        package_pass_over(r,
                          root ? "remote file management under the security domain"
                               : "remote file management of",
                          root ? domain : aid);
        return true;
    }
    struct ota_target target = {.minimum_security = level.data[0],
                                .rights = rights_of(aid.len > 0 ? der_value(adf, RFM_ADF_ACCESS)
                                                                : der_value(fields, DER_OCTETS))};
    ota_target_set_root(r->fs, &target, root);
    uint8_t buffer[2 + OTA_TAR_LEN];
    struct writer implied = WRITER_ON(buffer);
    if (instance.len >= TAR_IN_AID + OTA_TAR_LEN)
        tlv_put(&implied, DER_OCTETS, bytes_slice(instance, TAR_IN_AID, OTA_TAR_LEN));
    bytes_t tars = writer_bytes(&implied);
    tlv_find(fields, RFM_TARS, &tars);
    return add_targets(r, tars, &target);
}

static void put_key(struct writer *w, const struct ota_keys *keys, unsigned identifier)
{
    const bool is_kic = identifier == IDENTIFIER_KIC;
    const size_t key = tlv_open(w, DER_SEQUENCE);
    tlv_put_number(w, KEY_USAGE, 1, is_kic ? USAGE_CIPHER : USAGE_CHECKSUM);
    tlv_put_number(w, KEY_IDENTIFIER, 1, identifier);
    tlv_put_number(w, KEY_VERSION, 1, keys->version);
    if (keys->counter > 0)
        tlv_put_number(w, KEY_COUNTER, OTA_COUNTER_LEN, keys->counter);
    const size_t components = tlv_open(w, DER_SEQUENCE);
    const size_t component = tlv_open(w, DER_SEQUENCE);
    tlv_put_number(w, KEY_TYPE, 1, keys->algorithm == OTA_AES ? TYPE_AES : TYPE_DES);
    tlv_put(w, KEY_DATA, ota_key_bytes(is_kic ? &keys->kic : &keys->kid));
    if (!is_kic && keys->mac_len != USUAL_MAC_LEN)
        der_put_number(w, KEY_MAC_LEN, keys->mac_len);
    tlv_close(w, component);
    tlv_close(w, components);
    tlv_close(w, key);
}

static bool has_key_set(const struct fs *fs)
{
    struct ota_keys keys;
    bool found = false;
    for (unsigned version = 1; !found && version <= OTA_VERSION_MAX; version++)
        found = ota_keys_read(fs, (uint8_t)version, &keys);
    WIPE(keys);
    return found;
}

static void write_security_domain(struct package_writer *w)
{
    /* GlobalPlatform's AIDs and the privileges of an issuer's domain; personalised; SCP80; and
     * the TAR B20100 at level 12, a checksum and a counter (TS 102 226 8.2.1.3.2). */
    static const char instance[] = "4F07A0000001515350"
                                   "4F08A000000151535041"
                                   "4F08A000000151000000"
                                   "820382DC00"
                                   "83010F"
                                   "C90A810280008201F08701F0"
                                   "EA11800F0100000100000002011203B2010000";
    const size_t element = package_open_element(w, PE_SECURITY_DOMAIN);
    const size_t opened = tlv_open(&w->out, DOMAIN_INSTANCE);
    put_from_hex(&w->out, bytes_of_text(instance));
    tlv_close(&w->out, opened);
    const size_t list = tlv_open(&w->out, DOMAIN_KEYS);
    struct ota_keys keys;
    for (unsigned version = 1; version <= OTA_VERSION_MAX; version++) {
        if (!ota_keys_read(w->fs, (uint8_t)version, &keys))
            continue;
        put_key(&w->out, &keys, IDENTIFIER_KIC);
        put_key(&w->out, &keys, IDENTIFIER_KID);
    }
    WIPE(keys);
    tlv_close(&w->out, list);
    tlv_close(&w->out, element);
}

static void put_access_domain(struct writer *w, uint32_t tag, key_set rights)
{
    uint8_t domain[ACCESS_BY_KEYS_LEN] = {rights == OTA_ALL_RIGHTS ? ACCESS_ALL : ACCESS_BY_KEYS};
    for (size_t i = 0; i < COUNT_OF(domain_keys); i++)
        if (i == ACCESS_ALWAYS_BIT || rights & pin_bit(domain_keys[i]))
            domain[1 + i / 8] |= (uint8_t)(1U << i % 8);
    tlv_put(w, tag, bytes_at(domain, rights == OTA_ALL_RIGHTS ? 1 : sizeof domain));
}

static void write_rfm(struct package_writer *w, const struct ota_target *target,
                      const struct file *root, size_t number)
{
    /* GSMA's RID, under which its test profiles number these instances. */
    const uint8_t instance[] = {0xA0, 0x00, 0x00, 0x05, 0x59, 0x10, 0x10, 0x00, (uint8_t)number};
    struct writer *out = &w->out;
    const size_t element = package_open_element(w, PE_RFM);
    tlv_put(out, DER_AID, BYTES_OF(instance));
    const size_t tars = tlv_open(out, RFM_TARS);
    tlv_put_number(out, DER_OCTETS, OTA_TAR_LEN, target->tar);
    tlv_close(out, tars);
    tlv_put_number(out, RFM_LEVEL, 1, target->minimum_security);
    put_access_domain(out, DER_OCTETS, target->rights);
    put_access_domain(out, DER_OCTETS, target->rights);
    if (root->aid.len > 0) {
        const size_t adf = tlv_open(out, DER_SEQUENCE);
        tlv_put(out, RFM_ADF_AID, root->aid);
        put_access_domain(out, RFM_ADF_ACCESS, target->rights);
        put_access_domain(out, RFM_ADF_ADMINISTRATION, target->rights);
        tlv_close(out, adf);
    }
    tlv_close(out, element);
}

void write_ota(struct package_writer *w)
{
    /* pySim cannot read a domain without keys. */
    if (has_key_set(w->fs))
        write_security_domain(w);
    struct ota_targets targets;
    ota_targets_read(w->fs, &targets);
    for (size_t i = 0; i < targets.count; i++) {
        const struct file *root = ota_target_root(w->fs, &targets.all[i]);
        if (root)
            write_rfm(w, &targets.all[i], root, i + 1);
    }
}
