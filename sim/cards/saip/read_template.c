/* A template element: its members become files. */
#include "sim/cards/saip/package.h"

/* Where the members go. */
struct place {
    enum directory directory;
    file_id df;
};

/* How far the writes before the next Fcp reach. */
static size_t extent_of(bytes_t items)
{
    size_t extent = 0;
    for (struct tlv item; tlv_next(&items, &item) == TLV_FOUND && item.tag != MEMBER_FCP;)
        extent += item.tag == MEMBER_SKIP ? (uint16_t)bytes_number(item.value) : item.value.len;
    return extent;
}

/* A member may have several Fcps, for the files that a phone book has more than one of. */
static bool read_member(struct package_reader *r, file_id parent, bytes_t items,
                        struct file_defaults *defaults, file_id *id)
{
    do {
        struct tlv item;
        bytes_t rest = items, fields = NO_BYTES;
        if (tlv_next(&rest, &item) == TLV_FOUND && item.tag == MEMBER_FCP) {
            fields = item.value;
            items = rest;
        }
        defaults->extent = extent_of(items);
        if (!package_create_file(r, parent, fields, defaults, id))
            return false;
        for (rest = items; tlv_next(&rest, &item) == TLV_FOUND && item.tag != MEMBER_FCP;
             items = rest) {
            if (item.tag != MEMBER_SKIP && item.tag != MEMBER_BYTES)
                return bad_package(r, "%s has an unknown item, with the tag %X", defaults->name,
                                   (unsigned)item.tag);
            if (!package_fill_file(r, item.tag == MEMBER_SKIP, item.value))
                return false;
        }
    } while (items.len > 0);
    return true;
}

/* An application that generic file management made counts, too. */
static file_id last_of(const struct package_reader *r, enum directory directory)
{
    if (directory == DIR_NONE)
        return r->application ? r->application->id : FILE_NONE;
    const struct file *df = catalog_directory(r->fs, directory);
    return r->directories[directory] != FILE_NONE ? r->directories[directory]
           : df                                   ? df->id
                                                  : FILE_NONE;
}

static bool read_df(struct package_reader *r, const struct file_template *tpl, size_t index,
                    bytes_t items, struct file_defaults *defaults, struct place *place)
{
    const enum directory above =
        place->directory ? catalog_of_directory(place->directory)->parent : DIR_NONE;
    const file_id parent = place->directory == DIR_MF ? FILE_NONE : last_of(r, above);
    if (parent == FILE_NONE && place->directory != DIR_MF)
        return bad_package(r, "%s comes before the %s that holds it", defaults->name,
                           above ? catalog_of_directory(above)->name : "application");
    if (!read_member(r, parent, items, defaults, &place->df))
        return false;
    if (tpl->members[index].directory)
        r->directories[place->directory] = place->df;
    if (index == 0)
        r->pin_scope = place->df;
    return true;
}

static bool check_members(const struct package_reader *r, const struct file_template *tpl,
                          bytes_t members)
{
    size_t index = 0;
    for (struct tlv member; tlv_next(&members, &member) == TLV_FOUND; index++) {
        while (index < tpl->count && template_member_tag(index) != member.tag)
            index++;
        if (index >= tpl->count && member.tag <= template_member_tag(tpl->count - 1))
            return bad_package(r, "the member with the tag %X is repeated or out of order",
                               (unsigned)member.tag);
        if (index >= tpl->count)
            note(r->notes,
                 "warning: %s: the template %s has a file that vusim does not know (tag %X); it is "
                 "passed over",
                 r->name, tpl->name, (unsigned)member.tag);
    }
    return true;
}

bool read_template(struct package_reader *r, const struct file_template *tpl, bytes_t fields)
{
    struct tlv oid;
    const unsigned version = tlv_next(&fields, &oid) == TLV_FOUND && oid.tag == ELEMENT_OID
                                 ? template_version(tpl, oid.value)
                                 : 0;
    if (version == 0)
        return bad_package(
            r,
            "it names another template than 2.23.143.1.2.%d, the only one that vusim knows for it",
            tpl->number);
    if (!check_members(r, tpl, fields))
        return false;
    struct place place = {tpl->within, last_of(r, tpl->within)};
    for (size_t index = 0; index < tpl->count; index++) {
        struct file_defaults defaults;
        template_defaults(tpl, version, index, place.directory, &defaults);
        bytes_t items = NO_BYTES, absent;
        const bool is_wanted =
            (tlv_find(fields, template_member_tag(index), &items) || tpl->by_default) &&
            !tlv_find(items, MEMBER_ABSENT, &absent);
        if (defaults.type == FILE_DF) {
            place = (struct place){tpl->members[index].directory, FILE_NONE};
            if (is_wanted && !read_df(r, tpl, index, items, &defaults, &place))
                return false;
        } else if (is_wanted && place.df == FILE_NONE) {
            return bad_package(r, "%s comes without the DF that holds it", defaults.name);
        } else if (is_wanted && !read_member(r, place.df, items, &defaults, &(file_id){0})) {
            return false;
        }
    }
    return true;
}
