#include "sim/codec/trace/place.h"

#include "fs/fcp.h"

enum selection {
    BY_FID = 0x00,
    CHILD_DF = 0x01,
    CHILD_EF = 0x02,
    PARENT_DF = 0x03,
    BY_AID = 0x04,
    PATH_FROM_MF = 0x08,
    PATH_FROM_DF = 0x09,
};

enum {
    P2_SESSION = 0x60,
    P2_SESSION_END = 0x40,
    P2_OCCURRENCE = 0x03,
    P1_CLOSE_CHANNEL = 0x80,
    APPLICATION_ID_LEN = 7, /* of an AID: the RID and the application code */
};

/* What is known of a file beside its FID. */
enum kind {
    KIND_UNKNOWN,
    KIND_DF,
    KIND_EF,
};

static struct place at_reset(void)
{
    return (struct place){.application = NO_NAMED_FILE};
}

void places_reset(struct places *places)
{
    for (size_t i = 0; i < PLACE_CHANNELS; i++)
        places->channels[i] = at_reset();
}

/* Depth 0 is the MF. */
static struct named_file df_at(const struct place *place, size_t depth)
{
    if (depth == 0)
        return (struct named_file){catalog_of_directory(DIR_MF), FID_MF};
    return place->dfs[depth - 1];
}

static struct named_file current_df(const struct place *place)
{
    return df_at(place, place->depth);
}

static struct named_file current_ef(const struct place *place)
{
    return place->has_ef ? place->ef : NO_NAMED_FILE;
}

static struct named_file climb_to(struct place *place, size_t depth)
{
    place->depth = depth;
    place->has_ef = false;
    return current_df(place);
}

static struct named_file climb_one(struct place *place)
{
    return climb_to(place, place->depth > 0 ? place->depth - 1 : 0);
}

static struct named_file enter(struct place *place, struct named_file file, enum kind kind)
{
    place->has_ef = kind != KIND_DF;
    if (place->has_ef) {
        place->ef = file;
        return file;
    }
    place->depth = min_size(place->depth + 1, FILE_DEPTH_MAX);
    place->dfs[place->depth - 1] = file;
    return file;
}

static struct named_file enter_application(struct place *place, struct named_file adf)
{
    place->application = adf;
    climb_to(place, 0);
    return enter(place, adf, KIND_DF);
}

static struct named_file child_of(const struct places *places, struct named_file df, uint16_t fid)
{
    if (!df.entry || fid == FID_NONE)
        return (struct named_file){NULL, fid};
    for (size_t i = 0; i < places->fact_count; i++)
        if (places->facts[i].directory == df.entry && places->facts[i].file.fid == fid)
            return places->facts[i].file;
    return (struct named_file){catalog_by_fid(df.entry->self, fid), fid};
}

/* Failing all else, the FID's first byte tells (TS 102 221 8.6). */
static enum kind kind_of(struct named_file file, enum kind known)
{
    if (known != KIND_UNKNOWN)
        return known;
    if (file.entry)
        return file.entry->type == FILE_DF ? KIND_DF : KIND_EF;
    return file.fid >> 8 == 0x7F || file.fid >> 8 == 0x5F ? KIND_DF : KIND_EF;
}

static struct named_file step_down(const struct places *places, struct place *place, uint16_t fid,
                                   enum kind known)
{
    if (fid == FID_MF)
        return climb_to(place, 0);
    if (fid == FID_CURRENT_ADF)
        return enter_application(place, place->application);
    struct named_file file = child_of(places, current_df(place), fid);
    const enum kind kind = kind_of(file, known);
    if (kind != kind_of(file, KIND_UNKNOWN))
        file.entry = NULL;
    if (file.entry && file.entry->aid)
        return enter_application(place, file);
    return enter(place, file, kind);
}

/* A FID reaches a child, the current DF, its parent, or a DF beside it (8.4.1). */
static struct named_file by_fid(const struct places *places, struct place *place, uint16_t fid,
                                enum kind known)
{
    /* An applet that has no ADF leaves the MF current, as the selection of a file there shows. */
    if (place->depth == 1 && current_df(place).fid == FID_NONE && !current_df(place).entry &&
        fid >> 8 == 0x2F)
        climb_to(place, 0);
    const size_t depth = place->depth;
    if (depth == 0 || known == KIND_EF || fid == FID_NONE ||
        child_of(places, current_df(place), fid).entry)
        return step_down(places, place, fid, known);
    if (fid == current_df(place).fid)
        return climb_to(place, depth);
    if (fid == df_at(place, depth - 1).fid)
        return climb_one(place);

    const struct named_file beside = child_of(places, df_at(place, depth - 1), fid);
    const bool same_level = fid >> 8 == (depth == 1 ? 0x7F : 0x5F);
    if (kind_of(beside, known) == KIND_DF && (beside.entry || same_level))
        climb_one(place);
    return step_down(places, place, fid, known);
}

static struct named_file by_path(const struct places *places, struct place *place, bytes_t path,
                                 enum kind known)
{
    struct named_file file = climb_to(place, place->depth);
    for (; path.len >= 2; path = bytes_from(path, 2))
        file = step_down(places, place, (uint16_t)bytes_number(bytes_slice(path, 0, 2)),
                         path.len > 2 ? KIND_DF : known);
    return file;
}

static const struct catalog_entry *application_of(bytes_t aid, bool first_match)
{
    /* The USIM with a SUPI that is no IMSI has the USIM's files (TS 31.102 N.3). */
    static const uint8_t nai_usim[] = {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x0B};
    if (aid.len >= APPLICATION_ID_LEN && !bytes_start_with(aid, BYTES_OF(nai_usim)))
        return catalog_by_aid(aid);
    /* So short an AID fits several applications, of which the USIM comes first. */
    const bool usim = aid.len >= APPLICATION_ID_LEN ||
                      (first_match && aid.len > 0 && bytes_start_with(BYTES_OF(nai_usim), aid));
    return usim ? catalog_of_directory(DIR_USIM) : NULL;
}

static struct named_file by_aid(struct place *place, const apdu_t *apdu, const struct file *fcp)
{
    const bytes_t aid = fcp->aid.len > 0 ? fcp->aid : apdu->data;
    const struct named_file adf = {application_of(aid, (apdu->p2 & P2_OCCURRENCE) == 0), fcp->fid};
    if ((apdu->p2 & P2_SESSION) != P2_SESSION_END)
        return enter_application(place, adf);
    *place = at_reset();
    return adf;
}

/* Gives `file` no FID and no AID unless `fcp` is one. */
static enum kind read_fcp(bytes_t fcp, struct file *file)
{
    size_t size = 0;
    *file = (struct file){0};
    if (fcp.len > 0 && !fcp_parse(fcp, file, &size))
        return file->type == FILE_DF ? KIND_DF : KIND_EF;
    *file = (struct file){.fid = FID_NONE};
    return KIND_UNKNOWN;
}

static struct named_file select_file(const struct places *places, struct place *place,
                                     const apdu_t *apdu, bytes_t response)
{
    struct file fcp;
    const enum kind kind = read_fcp(response, &fcp);
    if (apdu->p1 == BY_AID || fcp.aid.len > 0)
        return by_aid(place, apdu, &fcp);
    const uint16_t fid = apdu->data.len == 2 ? (uint16_t)bytes_number(apdu->data) : FID_NONE;
    switch (apdu->p1) {
    case BY_FID:
        return by_fid(places, place, apdu->data.len == 0 ? FID_MF : fid, kind);
    case CHILD_DF:
        return step_down(places, place, fid, KIND_DF);
    case CHILD_EF:
        return step_down(places, place, fid, KIND_EF);
    case PARENT_DF:
        return climb_one(place);
    case PATH_FROM_MF:
        climb_to(place, 0);
        return by_path(places, place, apdu->data, kind);
    case PATH_FROM_DF:
        return by_path(places, place, apdu->data, kind);
    default:
        return enter(place, NO_NAMED_FILE, KIND_DF);
    }
}

uint8_t apdu_sfi(const apdu_t *apdu)
{
    switch (apdu->ins) {
    case INS_READ_BINARY:
    case INS_UPDATE_BINARY:
    case INS_INCREASE:
        return apdu->p1 & 0x80 ? apdu->p1 & 0x1F : 0;
    case INS_READ_RECORD:
    case INS_UPDATE_RECORD:
    case INS_SEARCH_RECORD:
        return apdu->p2 >> 3;
    case INS_RETRIEVE_DATA:
    case INS_SET_DATA:
        return apdu->p2 & 0x1F;
    default:
        return 0;
    }
}

static struct named_file by_sfi(const struct places *places, struct place *place, uint8_t sfi)
{
    const struct catalog_entry *directory = current_df(place).entry;
    const struct catalog_entry *usual = directory ? catalog_by_sfi(directory->self, sfi) : NULL;
    for (size_t i = 0; i < places->fact_count; i++) {
        const struct fact *fact = &places->facts[i];
        if (fact->directory == directory && fact->sfi == sfi)
            return enter(place, fact->file, KIND_EF);
        if (fact->file.entry == usual)
            usual = NULL; /* on this card it has another SFI, or none */
    }
    return enter(place, (struct named_file){usual, usual ? usual->fid : FID_NONE}, KIND_EF);
}

/* The file becomes the current one (TS 102 222 6.3). */
static struct named_file create_file(const struct places *places, struct place *place, bytes_t data)
{
    struct file fcp;
    const enum kind kind = read_fcp(data, &fcp);
    return step_down(places, place, fcp.fid, kind);
}

static struct named_file delete_file(const struct places *places, struct place *place, bytes_t data)
{
    if (data.len != 2)
        return NO_NAMED_FILE;
    const struct place before = *place;
    const struct named_file file =
        by_fid(places, place, (uint16_t)bytes_number(data), KIND_UNKNOWN);
    *place = before;
    if (file.fid == current_df(place).fid)
        climb_one(place);
    else if (file.fid == current_ef(place).fid)
        place->has_ef = false;
    return file;
}

struct named_file place_move(const struct places *places, struct place *place, const apdu_t *apdu,
                             bytes_t response)
{
    switch (apdu->ins) {
    case INS_SELECT:
        return select_file(places, place, apdu, response);
    case INS_ACTIVATE_FILE:
    case INS_DEACTIVATE_FILE:
        if (apdu->data.len > 0)
            return select_file(places, place, apdu, NO_BYTES);
        return place->has_ef ? place->ef : current_df(place);
    case INS_CREATE_FILE:
        return create_file(places, place, apdu->data);
    case INS_DELETE_FILE:
        return delete_file(places, place, apdu->data);
    case INS_READ_BINARY:
    case INS_UPDATE_BINARY:
    case INS_READ_RECORD:
    case INS_UPDATE_RECORD:
    case INS_SEARCH_RECORD:
    case INS_INCREASE:
    case INS_RETRIEVE_DATA:
    case INS_SET_DATA:
        return apdu_sfi(apdu) ? by_sfi(places, place, apdu_sfi(apdu)) : current_ef(place);
    default:
        return NO_NAMED_FILE;
    }
}

static void learn(struct places *places, const struct place *place, bytes_t response)
{
    struct file fcp;
    const enum kind kind = read_fcp(response, &fcp);
    struct fact fact = {df_at(place, 0).entry, current_df(place), 0};
    if (kind == KIND_EF && place->has_ef)
        fact = (struct fact){current_df(place).entry, place->ef, fcp.sfi};
    else if (fcp.aid.len == 0 || fcp.fid == FID_CURRENT_ADF)
        return;
    if (!fact.directory || fact.file.fid == FID_NONE)
        return;

    size_t i = 0;
    while (i < places->fact_count && (places->facts[i].directory != fact.directory ||
                                      places->facts[i].file.fid != fact.file.fid))
        i++;
    const struct catalog_entry *entry = fact.file.entry;
    const bool usual = kind == KIND_EF && fact.sfi == (entry ? entry->sfi : 0);
    if (i == places->fact_count && (usual || i == PLACE_FACTS_MAX))
        return;
    places->facts[i] = fact;
    places->fact_count += i == places->fact_count;
}

/* A channel opened from the basic one starts at the MF; from another, at that one's DF (11.1.17).
 */
static void manage_channel(struct places *places, const apdu_t *apdu, bytes_t response)
{
    size_t number = apdu->p2;
    if (number == 0)
        number = apdu->p1 == P1_CLOSE_CHANNEL ? apdu->channel : bytes_number(response);
    if (number == 0 || number >= PLACE_CHANNELS)
        return;
    const bool inherits = apdu->p1 != P1_CLOSE_CHANNEL && apdu->channel != 0;
    places->channels[number] = inherits ? places->channels[apdu->channel] : at_reset();
    places->channels[number].has_ef = false;
}

void places_settle(struct places *places, const struct place *place, const apdu_t *apdu,
                   bytes_t response)
{
    places->channels[apdu->channel] = *place;
    if (apdu->ins == INS_SELECT)
        learn(places, place, response);
    else if (apdu->ins == INS_CREATE_FILE)
        learn(places, place, apdu->data);
    else if (apdu->ins == INS_MANAGE_CHANNEL)
        manage_channel(places, apdu, response);
}
