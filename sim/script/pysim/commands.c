#include "sim/script/pysim/commands.h"

#include <stdio.h>
#include <strings.h>

#include "fs/coding.h"
#include "fs/pin.h"
#include "sim/script/expectation.h"
#include "sim/script/operands.h"
#include "sim/script/pysim/decoded.h"
#include "sim/support/parse.h"
#include "sim/transport/command.h"

enum {
    OFFSET_MAX = 0x7FFF,
    RECORD_MAX = 254,
    SERVICE_MAX = 2048,
};

struct job {
    const struct command_row *row;
    struct pysim_place *place;
    struct operands operands;
    const struct draft *draft;
    struct statement *statement;
    const struct catalog_entry *file; /* that is selected; NULL if the catalog lacks it */
};

struct command_row {
    const char *word;
    enum statement_kind kind;
    bool on_file;
    bool (*parse)(struct job *job, struct vusim_error *err);
    uint8_t detail;    /* an instruction, or what a service command does */
    const char *table; /* the file that a service command is for */
};

/* What a service command does. */
enum {
    SETS = 1 << 0,
    HAS_TWO_BITS = 1 << 1, /* for each service: allocated, then activated (TS 51.011 10.3.7) */
    ON_SECOND_BIT = 1 << 2,
};

static bool take_number(const struct job *job, size_t max, struct vusim_error *err)
{
    uint64_t number = 0;
    const bool ok = parse_number(job->operands.items[0], 1, max, &number, err);
    job->statement->number = (size_t)number;
    return ok;
}

static bool parse_nothing(struct job *job, struct vusim_error *err)
{
    operands_flag(&job->operands, "--oneline");
    job->statement->number = job->row->kind == STATEMENT_READ_RECORDS;
    return operands_expect(&job->operands, 0, 0, "it takes no operand", err);
}

static bool parse_anything(struct job *job, struct vusim_error *err)
{
    (void)job, (void)err;
    return true;
}

static bool parse_set(struct job *job, struct vusim_error *err)
{
    return operands_expect(&job->operands, 2, 2, "it takes a setting and its value", err);
}

static bool parse_read_binary(struct job *job, struct vusim_error *err)
{
    return operands_number(&job->operands, "--offset", 0, OFFSET_MAX, &job->statement->number,
                           err) &&
           operands_number(&job->operands, "--length", 1, OFFSET_MAX + 1, &job->statement->count,
                           err) &&
           operands_expect(&job->operands, 0, 0, "it takes only --offset and --length", err);
}

static bool parse_update_binary(struct job *job, struct vusim_error *err)
{
    return operands_number(&job->operands, "--offset", 0, OFFSET_MAX, &job->statement->number,
                           err) &&
           operands_expect(&job->operands, 1, 1, "it takes one run of hex", err) &&
           operands_hex(&job->operands, 0, OFFSET_MAX + 1, job->draft, err);
}

static bool parse_update_decoded(struct job *job, struct vusim_error *err)
{
    const char *field = operands_option(&job->operands, "--json-path");
    return operands_expect(&job->operands, 1, 1, "it takes JSON, in single quotes", err) &&
           pysim_decoded_parse(job->file, field, job->operands.items[0], job->draft, err);
}

static bool parse_read_record(struct job *job, struct vusim_error *err)
{
    operands_flag(&job->operands, "--oneline");
    job->statement->count = 1;
    return operands_number(&job->operands, "--count", 1, RECORD_MAX, &job->statement->count, err) &&
           operands_expect(&job->operands, 1, 1, "it takes a record's number", err) &&
           take_number(job, RECORD_MAX, err);
}

/* pySim fills a short record of EF.MSISDN from the left, where the name is. */
static bool parse_update_record(struct job *job, struct vusim_error *err)
{
    job->statement->count = job->file && strcmp(job->file->name, "EF.MSISDN") == 0;
    return operands_expect(&job->operands, 2, 2, "it takes a record's number and hex", err) &&
           take_number(job, RECORD_MAX, err) &&
           operands_hex(&job->operands, 1, UINT8_MAX, job->draft, err);
}

static bool parse_service(struct job *job, struct vusim_error *err)
{
    const uint8_t does = job->row->detail;
    if (!job->file || strcmp(job->file->name, job->row->table) != 0)
        return bad_input(err, "select %s first", job->row->table);
    if (!operands_expect(&job->operands, 1, 1, "it takes a service's number", err) ||
        !take_number(job, SERVICE_MAX, err))
        return false;
    const size_t index = job->statement->number - 1;
    job->statement->number =
        does & HAS_TWO_BITS ? 2 * index + (does & ON_SECOND_BIT ? 1 : 0) : index;
    job->statement->count = does & SETS;
    return true;
}

static void send(const struct job *job, uint8_t cla, uint8_t p2, size_t le)
{
    job->statement->number = command_header(cla, job->row->detail, 0, p2);
    job->statement->content = writer_bytes(job->draft->bytes);
    job->statement->count = le;
}

/* TS 102 221 table 9.3, in pySim's words: PIN1 to PIN8, 2PIN1 to 2PIN8, ADM1 to ADM10. */
static bool reference_of(const char *name, size_t *reference, struct vusim_error *err)
{
    static const struct {
        const char *format;
        unsigned first, last, reference;
    } runs[] = {
        {"PIN", 1, 8, 0x01}, {"2PIN", 1, 8, 0x81}, {"ADM", 1, 5, 0x0A}, {"ADM", 6, 10, 0x8A}};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        for (unsigned number = runs[i].first; number <= runs[i].last; number++) {
            char known[16];
            snprintf(known, sizeof known, "%s%u", runs[i].format, number);
            if (strcasecmp(name, known) == 0) {
                *reference = runs[i].reference + number - runs[i].first;
                return true;
            }
        }
    }
    return bad_input(err, "the type must be one such as PIN1, 2PIN1 or ADM1");
}

static bool put_code(struct writer *w, const char *text, bool is_hex, struct vusim_error *err)
{
    const size_t start = w->len;
    if (!is_hex)
        put_text(w, text);
    else if (!parse_hex(text, w, err))
        return false;
    if (w->len == start || w->len - start > PIN_LEN)
        return bad_input(err,
                         "the key has 1 to 8 characters, or with --pin-is-hex up to 16 digits");
    put_fill(w, 0xFF, PIN_LEN - (w->len - start));
    return true;
}

static bool parse_verify_adm(struct job *job, struct vusim_error *err)
{
    const bool is_hex = operands_flag(&job->operands, "--pin-is-hex");
    const char *type = operands_option(&job->operands, "--adm-type");
    size_t reference = KEY_ADM1;
    if ((type && !reference_of(type, &reference, err)) ||
        !operands_expect(&job->operands, 1, 1, "give the key; vusim looks none up", err) ||
        !put_code(job->draft->bytes, job->operands.items[0], is_hex, err))
        return false;
    /* A guide's placeholder would cost a try. */
    const char *key = job->operands.items[0];
    if (key[strspn(key, "0123456789abcdefABCDEF")] != '\0')
        return bad_input(err, "the key must be digits");
    send(job, CLA_ISO, (uint8_t)reference, LE_NONE);
    return true;
}

static bool parse_chv(struct job *job, struct vusim_error *err)
{
    const size_t codes = job->row->detail == INS_UNBLOCK_PIN ? 2 : 1;
    const char *type = operands_option(&job->operands, "--pin-type");
    size_t reference = KEY_PIN1;
    if (!operands_number(&job->operands, "--pin-nr", 1, UINT8_MAX, &reference, err) ||
        (type && !reference_of(type, &reference, err)) ||
        !operands_expect(&job->operands, codes, codes,
                         codes == 2 ? "give the PUK and the new PIN" : "give the PIN", err))
        return false;
    for (size_t i = 0; i < codes; i++) {
        if (!is_digits(job->operands.items[i], 4, PIN_LEN))
            return bad_input(err, "a PIN has 4 to 8 digits");
        if (!put_code(job->draft->bytes, job->operands.items[i], false, err))
            return false;
    }
    send(job, CLA_ISO, (uint8_t)reference, LE_NONE);
    return true;
}

static bool parse_deactivate(struct job *job, struct vusim_error *err)
{
    send(job, CLA_ISO, 0, LE_NONE);
    return operands_expect(&job->operands, 0, 0, "it takes no operand", err);
}

/* Some cards refuse to select a deactivated file, so the command names it from its DF. */
static bool parse_activate(struct job *job, struct vusim_error *err)
{
    struct route route;
    if (!operands_expect(&job->operands, 1, 1, "it takes a file's name", err))
        return false;
    if (!pysim_place_select(job->place, job->operands.items[0]) ||
        !route_parse(job->place->file, &route, err) || route.depth == 0)
        return bad_input(err, "the current DF has no such file");
    char *above = (char *)writer_reserve(job->draft->bytes, PATH_TEXT_MAX);
    snprintf(above, PATH_TEXT_MAX, "%s", job->place->file);
    above[strrchr(above, '/') - above] = '\0';
    put_number(job->draft->bytes, 2, route.fids[route.depth - 1]);
    send(job, CLA_ISO, 0, LE_NONE);
    job->statement->path = above;
    job->statement->content = bytes_from(job->statement->content, PATH_TEXT_MAX);
    return true;
}

static bool parse_identity(struct job *job, struct vusim_error *err)
{
    send(job, CLA_UICC, operands_flag(&job->operands, "--nswo-context") ? 2 : 1, LE_ANY);
    return operands_expect(&job->operands, 0, 0, "it takes only --nswo-context", err);
}

static bool parse_status(struct job *job, struct vusim_error *err)
{
    send(job, CLA_UICC, 0, LE_ANY);
    return operands_expect(&job->operands, 0, 0, "it takes no operand", err);
}

static bool parse_apdu(struct job *job, struct vusim_error *err)
{
    const char *expected = operands_option(&job->operands, "--expect-sw");
    operands_flag(&job->operands, "--raw");
    if (!operands_expect(&job->operands, 1, 1, "it takes one run of hex", err) ||
        !operands_hex(&job->operands, 0, job->draft->bytes->capacity, job->draft, err))
        return false;
    job->statement->command = job->statement->content;
    job->statement->content = NO_BYTES;
    if (!expected)
        return true;
    if (*job->statement->expectation)
        return bad_input(err, "give --expect-sw or =>, but not both");
    if (!expectation_parse(expected, false, job->draft->pattern, err))
        return false;
    job->statement->expectation = writer_text(job->draft->pattern);
    return true;
}

// clang-format off
static const struct command_row commands[] = {
    {"read_binary",              STATEMENT_READ_BINARY,   true,  parse_read_binary},
    {"read_binary_decoded",      STATEMENT_READ_BINARY,   true,  parse_nothing},
    {"read_record",              STATEMENT_READ_RECORDS,  true,  parse_read_record},
    {"read_record_decoded",      STATEMENT_READ_RECORDS,  true,  parse_read_record},
    {"read_records",             STATEMENT_READ_RECORDS,  true,  parse_nothing},
    {"read_records_decoded",     STATEMENT_READ_RECORDS,  true,  parse_nothing},
    {"update_binary",            STATEMENT_UPDATE_BINARY, true,  parse_update_binary},
    {"update_binary_decoded",    STATEMENT_UPDATE_BINARY, true,  parse_update_decoded},
    {"update_record",            STATEMENT_UPDATE_RECORD, true,  parse_update_record},
    {"ust_service_activate",     STATEMENT_SET_BIT,       true,  parse_service, SETS, "EF.UST"},
    {"ust_service_deactivate",   STATEMENT_SET_BIT,       true,  parse_service, 0,    "EF.UST"},
    {"ist_service_activate",     STATEMENT_SET_BIT,       true,  parse_service, SETS, "EF.IST"},
    {"ist_service_deactivate",   STATEMENT_SET_BIT,       true,  parse_service, 0,    "EF.IST"},
    {"est_service_enable",       STATEMENT_SET_BIT,       true,  parse_service, SETS, "EF.EST"},
    {"est_service_disable",      STATEMENT_SET_BIT,       true,  parse_service, 0,    "EF.EST"},
    {"prose_service_activate",   STATEMENT_SET_BIT,       true,  parse_service, SETS, "EF.5G_PROSE_ST"},
    {"prose_service_deactivate", STATEMENT_SET_BIT,       true,  parse_service, 0,    "EF.5G_PROSE_ST"},
    {"sst_service_allocate",     STATEMENT_SET_BIT,       true,  parse_service, HAS_TWO_BITS | SETS, "EF.SST"},
    {"sst_service_deallocate",   STATEMENT_SET_BIT,       true,  parse_service, HAS_TWO_BITS,        "EF.SST"},
    {"sst_service_activate",     STATEMENT_SET_BIT,       true,  parse_service, HAS_TWO_BITS | ON_SECOND_BIT | SETS, "EF.SST"},
    {"sst_service_deactivate",   STATEMENT_SET_BIT,       true,  parse_service, HAS_TWO_BITS | ON_SECOND_BIT,        "EF.SST"},
    {"deactivate_file",          STATEMENT_SEND,          true,  parse_deactivate, INS_DEACTIVATE_FILE},
    {"activate_file",            STATEMENT_SEND,          true,  parse_activate,   INS_ACTIVATE_FILE},
    {"verify_adm",               STATEMENT_SEND,          false, parse_verify_adm, INS_VERIFY_PIN},
    {"verify_chv",               STATEMENT_SEND,          false, parse_chv,        INS_VERIFY_PIN},
    {"enable_chv",               STATEMENT_SEND,          false, parse_chv,        INS_ENABLE_PIN},
    {"disable_chv",              STATEMENT_SEND,          false, parse_chv,        INS_DISABLE_PIN},
    {"unblock_chv",              STATEMENT_SEND,          false, parse_chv,        INS_UNBLOCK_PIN},
    {"get_identity",             STATEMENT_SEND,          false, parse_identity,   INS_GET_IDENTITY},
    {"status",                   STATEMENT_SEND,          false, parse_status,     INS_STATUS},
    {"apdu",                     STATEMENT_APDU,          false, parse_apdu},
    {"set",                      STATEMENT_NONE,          false, parse_set},
    {"echo",                     STATEMENT_NONE,          false, parse_anything},
};
// clang-format on

/* pySim-shell's other commands, but for those that their underscore gives away. */
static const char *const lacking[] = {
    "authenticate", "cardinfo", "desc", "dir",  "edit",  "equip", "export",
    "fsdump",       "intro",    "load", "tree", "shell", "alias", "version",
};

static bool parse_row(const struct command_row *row, struct pysim_place *place, char *rest,
                      const struct draft *draft, struct vusim_error *err)
{
    struct job job = {row, place, .draft = draft, .statement = draft->statement};
    job.statement->kind = row->kind;
    job.statement->word = row->word;
    job.statement->dialect = row->kind == STATEMENT_NONE ? DIALECT_OWN : DIALECT_PYSIM;
    if (row->on_file) {
        struct route route;
        if (!*place->file || !route_parse(place->file, &route, err))
            return bad_input(err, "select the file by its path first");
        job.statement->path = place->file;
        job.file = route.file;
        if (row->kind != STATEMENT_SEND && job.file && job.file->type == FILE_DF)
            return bad_input(err, "%s is selected, which is no EF", job.file->name);
    }
    return row->parse == parse_anything ||
           (operands_split(rest, &job.operands, draft, err) && row->parse(&job, err));
}

enum next pysim_parse(struct pysim_place *place, char *line, const struct draft *draft,
                      struct vusim_error *err)
{
    char *rest = NULL;
    for (const struct command_row *row = commands; row < commands + COUNT_OF(commands); row++) {
        if (!operands_follow(line, row->word, &rest))
            continue;
        if (parse_row(row, place, rest, draft, err))
            return NEXT_ITEM;
        error_prefix(err, "%s: ", row->word);
        return NEXT_ERROR;
    }
    const size_t len = strspn(line, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123_");
    bool is_lacking = strchr(" \t", line[len]) && len <= 40 && memchr(line, '_', len);
    for (size_t i = 0; i < COUNT_OF(lacking); i++)
        is_lacking = is_lacking || operands_follow(line, lacking[i], &rest);
    if (!is_lacking)
        return NEXT_END;
    error_set(err, VUSIM_BAD_INPUT,
              "vusim has no command '%.*s'; it takes those of pySim-shell's "
              "that select, verify, read, update, activate and set services",
              (int)len, line);
    return NEXT_ERROR;
}

size_t pysim_prompt_len(const char *line)
{
    static const char start[] = "pySIM-shell (";
    const char *first = line + strspn(line, " \t");
    const char *end = strncasecmp(first, start, strlen(start)) == 0 ? strchr(line, ')') : NULL;
    return end && (end[1] == '>' || end[1] == '#') ? (size_t)(end + 2 - line) + strspn(end + 2, " ")
                                                   : 0;
}
