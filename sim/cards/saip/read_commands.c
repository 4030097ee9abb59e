/* Generic file management, and what is left to do to the files after the last element. */
#include "sim/cards/saip/package.h"

#include "fs/access.h"
#include "sim/cards/saip/rule_files.h"

/* The state of one element of generic file management. */
struct session {
    file_id df; /* FILE_NONE within what is passed over */
    bool made_df;
};

static bool run_create(struct package_reader *r, struct session *session, bytes_t fields)
{
    static const struct file_defaults none = {.fid = FID_NONE};
    const bool is_mf = bytes_number(der_value(fields, TAG_FID)) == FID_MF;
    const bool is_adf = der_value(fields, TAG_DF_NAME).len > 0;
    file_id id = FILE_NONE;
    r->filling = FILE_SWALLOWED;
    if (session->df == FILE_NONE && !is_adf)
        return true;
    if (!package_create_file(r,
                             is_mf    ? FILE_NONE
                             : is_adf ? FILE_MF
                                      : session->df,
                             fields, &none, &id))
        return false;
    if (id == FILE_NONE || fs_file(r->fs, id)->type != FILE_DF)
        return true;
    /* As after CREATE FILE, the new DF is the current one. */
    session->df = id;
    if (!session->made_df)
        r->pin_scope = id;
    session->made_df = true;
    return true;
}

static bool run_command(struct package_reader *r, struct session *session,
                        const struct tlv *command)
{
    switch (command->tag) {
    case COMMAND_PATH:
        r->filling = FILE_NONE;
        session->df = FILE_MF;
        if (command->value.len == 0)
            return true;
        return package_follow_path(r, command->value, &session->df) &&
               (session->df == FILE_NONE || fs_file(r->fs, session->df)->type == FILE_DF ||
                bad_package(r, "a path leads to an EF, and not to a DF"));
    case COMMAND_FCP:
        return run_create(r, session, command->value);
    case COMMAND_SKIP:
    case COMMAND_BYTES:
        return package_fill_file(r, command->tag == COMMAND_SKIP, command->value);
    default:
        return bad_package(r, "an unknown command, with the tag %X", (unsigned)command->tag);
    }
}

bool read_file_commands(struct package_reader *r, bytes_t fields)
{
    struct session session = {FILE_MF};
    bytes_t groups = der_value(fields, ELEMENT_LIST);
    for (struct tlv group; tlv_next(&groups, &group) == TLV_FOUND;) {
        if (group.tag != DER_SEQUENCE)
            return bad_package(r, "its commands are not in sequences");
        for (struct tlv command; tlv_next(&group.value, &command) == TLV_FOUND;)
            if (!run_command(r, &session, &command))
                return false;
    }
    return true;
}

/* A reference may lead to another EF.ARR from the link's place than from the file's. */
static bool keep_rule(struct package_reader *r, const struct file *link, const struct file *file)
{
    const bytes_t rule = access_rule(r->fs, file);
    bytes_t padding = rule;
    for (struct tlv tlv; tlv_next(&padding, &tlv) == TLV_FOUND;)
        continue;
    return bytes_equal(rule, access_rule(r->fs, link)) ||
           package_check(r, rule_replace(r->fs, link, TAG_RULE_EXPANDED,
                                         bytes_slice(rule, 0, rule.len - padding.len)));
}

/* A card links only EFs, so a linked DF gets a link for each EF below its target. */
static bool mirror(struct package_reader *r, file_id df, file_id target)
{
    if (fs_is_within(r->fs, df, target))
        return bad_package(r, "a DF is linked to a DF above it");
    for (const struct file *child = NULL; (child = fs_next_child(r->fs, target, child));) {
        const file_id source = child->id;
        const bool is_df = child->type == FILE_DF;
        file_id id = FILE_NONE;
        if (!package_add_file(r, df, child->fcp, source, "a file of a linked DF", &id) ||
            !keep_rule(r, fs_file(r->fs, id), fs_file(r->fs, source)) ||
            (is_df && !mirror(r, id, package_past_link(r, source))))
            return false;
        child = fs_file(r->fs, source);
    }
    return true;
}

bool finish_files(struct package_reader *r)
{
    for (size_t i = 0; i < r->linked_df_count; i++)
        if (!mirror(r, r->linked_dfs[i].id, r->linked_dfs[i].target))
            return false;
    for (size_t i = 0; i < r->application_count; i++) {
        const struct file *adf = fs_file(r->fs, r->applications[i].id);
        if (!adf)
            continue;
        uint8_t buffer[FCP_MAX];
        struct writer fcp = WRITER_ON(buffer);
        fcp_put_without(&fcp, adf->fcp, TAG_FID);
        if (!package_check(r, fs_set_fcp(r->fs, adf->id, writer_bytes(&fcp), NO_BYTES)))
            return false;
    }
    return true;
}
