/* Documents in braces, as JSON or as JavaScript has them: what mongoexport writes, what the mongo
 * shell prints between its prompts, and the entries of Amarisoft's ue_db. Each is cut out and given
 * quotes throughout, and libyaml parses it, since that keeps its lines and its numbers' digits. */
#include <stdlib.h>

#include "base/secret.h"
#include "sim/cards/import/conditions.h"
#include "sim/cards/import/shapes.h"
#include "sim/cards/import/spelling.h"

/* Most of a subscriber's document, and nothing that a card holds. */
#define BULKY_MEMBERS                                                                              \
    "slice pdn ambr AccessAndMobilitySubscriptionData SessionManagementSubscriptionData "          \
    "SmfSelectionSubscriptionData AmPolicyData SmPolicyData FlowRules QosFlows ChargingDatas "     \
    "pdn_list sim_events"
#define UNDECIDED "this stands under an #if that vusim cannot decide"
#define AMARISOFT_LISTS "ue_db ue_list"
#define AMARISOFT_MEMBERS                                                                          \
    "imsi sim_algo K op opc top topc sqn res_len r c keccak_iter count ue_count mnc_nb_digits "    \
    "ecc_params"
#define AN_EXPRESSION "'(an expression)' "

enum {
    DOCUMENT_MAX = 1024 * 1024
};

struct documents {
    struct tree_reader tree;
    struct lexer lexer;
    struct conditions conditions;
    bool is_configuration; /* only the list that Amarisoft's name stands for counts */
    size_t list_line;      /* of the [ of a list that is open, or 0 */
    bool had_list;
    size_t stray_key_line; /* the first with a key outside braces, or 0 */
    struct writer out;
    size_t out_line;
    uint8_t buffer[DOCUMENT_MAX];
};

static bool refuse(const struct documents *d, size_t line, const char *cause,
                   struct vusim_error *err)
{
    return bad_input(err, "%s:%zu: %s", text_name(d->lexer.text), line, cause);
}

static bool advance(struct documents *d, struct vusim_error *err)
{
    return next_live_token(&d->conditions, &d->lexer, d->is_configuration && d->list_line > 0, err);
}

static bool at_word(const struct documents *d, const char *words)
{
    return (d->lexer.kind == TOKEN_WORD || d->lexer.kind == TOKEN_STRING) &&
           is_one_of(d->lexer.token, words);
}

static void put_token(struct documents *d)
{
    const struct lexer *l = &d->lexer;
    for (; d->out_line < l->line && !d->out.overflow; d->out_line++)
        put_text(&d->out, "\n ");
    if (l->kind == TOKEN_MARK ||
        (l->kind == TOKEN_WORD && is_one_of(l->token, "null undefined None"))) {
        put_text(&d->out, l->kind == TOKEN_MARK ? l->token : "null");
        put_byte(&d->out, ' ');
        return;
    }
    put_byte(&d->out, '\'');
    for (size_t i = 0; i < l->len; i++) {
        const size_t blank = blank_len(l->token + i);
        const char c = l->token[i];
        put_fill(&d->out,
                 blank > 0            ? ' '
                 : c < ' ' || c > '~' ? '_'
                                      : (uint8_t)c,
                 c == '\'' ? 2 : 1);
        i += blank > 0 ? blank - 1 : 0;
    }
    put_byte(&d->out, '\'');
}

static bool advance_within(struct documents *d, size_t start_line, struct vusim_error *err)
{
    const struct lexer *l = &d->lexer;
    if (!advance(d, err))
        return false;
    if (l->kind == TOKEN_END)
        return refuse(d, start_line, "the file ends within what starts here; was it cut off?", err);
    if (l->kind == TOKEN_UNCLOSED)
        return refuse(d, l->line, "a quote is not closed on its line", err);
    return l->kind != TOKEN_FOREIGN ||
           refuse(d, l->line, "a character beyond ASCII, such as a typographic quote", err);
}

static bool at_opening(const struct lexer *l)
{
    return l->kind == TOKEN_MARK && strchr("{[(", l->token[0]);
}

static bool at_closing(const struct lexer *l)
{
    return l->kind == TOKEN_MARK && strchr("}])", l->token[0]);
}

/* From an opening bracket to its closing one. A call's argument is kept if it is the only one. */
static bool pass_group(struct documents *d, struct vusim_error *err)
{
    const struct lexer *l = &d->lexer;
    const size_t line = l->line;
    const size_t start = d->out.len, start_line = d->out_line;
    const bool is_call = lexer_at(l, '(');
    size_t count = 0;
    for (size_t depth = 1; depth > 0; count++) {
        if (!advance_within(d, line, err))
            return false;
        depth = depth + at_opening(l) - at_closing(l);
        if (is_call && count == 0 && l->kind != TOKEN_MARK)
            put_token(d);
    }
    if (is_call && count > 2) {
        d->out.len = start;
        d->out_line = start_line;
        put_text(&d->out, AN_EXPRESSION);
    }
    put_text(&d->out, d->out.len > start ? "" : "null ");
    return true;
}

/* On to the comma or bracket that ends a value such as 5 * 1e9. */
static bool pass_expression(struct documents *d, struct vusim_error *err)
{
    const struct lexer *l = &d->lexer;
    const size_t line = l->line;
    put_text(&d->out, AN_EXPRESSION);
    for (size_t depth = 0; depth > 0 || !(lexer_at(l, ',') || at_closing(l));) {
        depth = depth + at_opening(l) - at_closing(l);
        if (depth == 0 && lexer_at(l, ':'))
            return refuse(d, l->line, "a comma is missing before this member", err);
        if (!advance_within(d, line, err))
            return false;
    }
    return true;
}

static bool at_operator(const struct documents *d)
{
    const struct lexer *l = &d->lexer;
    return d->is_configuration && ((l->kind == TOKEN_MARK && strchr("*/!|&=<>", l->token[0])) ||
                                   (l->kind == TOKEN_WORD && is_one_of(l->token, "+ -")));
}

/* What a condition that is undecided may hold: members that make no difference to a card. */
static bool check_decided(const struct documents *d, size_t depth, struct vusim_error *err)
{
    const struct lexer *l = &d->lexer;
    const bool matters = depth == 1 ? lexer_at(l, '}') || at_word(d, AMARISOFT_MEMBERS)
                                    : l->kind == TOKEN_STRING && holds_key(l->token);
    return !d->conditions.unknown || !matters || refuse(d, l->line, UNDECIDED, err);
}

/* A call such as NumberLong(64) or new ObjectId("…") becomes its argument. */
static bool translate(struct documents *d, struct vusim_error *err)
{
    const struct lexer *l = &d->lexer;
    const size_t line = d->out_line = l->line;
    bool is_bulky = false;
    put_token(d);
    size_t value_start = d->out.len, value_line = line;
    for (size_t depth = 1; depth > 0 && !d->out.overflow;) {
        if (!advance_within(d, line, err) || !check_decided(d, depth, err))
            return false;
        if (lexer_at(l, '(') || at_operator(d)) {
            d->out.len = value_start;
            d->out_line = value_line;
        }
        if ((at_operator(d) || (d->is_configuration && lexer_at(l, '('))) &&
            !pass_expression(d, err))
            return false;
        if (lexer_at(l, '(') || (is_bulky && at_opening(l))) {
            if (!pass_group(d, err))
                return false;
            is_bulky = false;
            continue;
        }
        depth = depth + at_opening(l) - at_closing(l);
        is_bulky = lexer_at(l, ':') ? is_bulky : at_word(d, BULKY_MEMBERS);
        put_token(d);
        if (l->kind == TOKEN_MARK) {
            value_start = d->out.len;
            value_line = d->out_line;
        }
    }
    return !d->out.overflow || refuse(d, line, "this document is larger than 1 MiB", err);
}

static struct node *read_document(struct documents *d, struct vusim_error *err)
{
    const struct origin start = {text_name(d->lexer.text), d->lexer.line};
    d->out = WRITER_ON(d->buffer);
    d->lexer.is_in_prose = false;
    const bool translated = translate(d, err);
    d->lexer.is_in_prose = !d->is_configuration;
    struct node *root = translated ? node_parse_from(writer_bytes(&d->out), start, err) : NULL;
    secret_wipe(d->buffer, min_size(d->out.len + 2 * (size_t)TOKEN_MAX, DOCUMENT_MAX));
    char *syntax = root ? NULL : strstr(err->message, "not YAML");
    if (syntax)
        bytes_copy(syntax, bytes_of_text("not JSON"));
    return root;
}

static bool at_method(const struct documents *d, const char *const *starts)
{
    const char *method = d->lexer.kind == TOKEN_WORD ? strrchr(d->lexer.token, '.') : NULL;
    while (method && *starts && !after_prefix(method + 1, *starts))
        starts++;
    return method && *starts;
}

static const char *const queries[] = {"find", "count", "delete", "remove", "aggregate", NULL};
static const char *const changes[] = {"update", "replace", NULL};

/* A filter is no subscriber, but what an update writes after its filter may be one. */
static bool pass_filter(struct documents *d, struct vusim_error *err)
{
    const struct lexer *l = &d->lexer;
    const size_t line = l->line;
    const bool is_change = at_method(d, changes);
    if (!advance(d, err))
        return false;
    for (size_t depth = lexer_at(l, '('); depth > 0;) {
        if (!advance(d, err))
            return false;
        if (l->kind == TOKEN_END)
            return refuse(d, line, "this command's bracket is not closed", err);
        if (is_change && depth == 1 && lexer_at(l, ','))
            return true;
        depth = depth + at_opening(l) - at_closing(l);
    }
    return true;
}

/* What stands between documents: brackets, commas, prompts and titles. */
static bool judge_filler(struct documents *d, struct vusim_error *err)
{
    const struct lexer *l = &d->lexer;
    if (lexer_at(l, '}'))
        return refuse(d, l->line, "this } closes nothing; is the document's start missing?", err);
    if (d->is_configuration && !lexer_at(l, ',') && !lexer_at(l, ']'))
        return refuse(d, l->line, "vusim reads only entries in braces here, and no include", err);
    if (l->kind == TOKEN_WORD && is_one_of(l->token, "more") && d->tree.is_quiet)
        note(d->tree.request->notes,
             "warning: %s:%zu: the shell had more subscribers than it printed; mongoexport gives "
             "all",
             text_name(l->text), l->line);
    if (l->kind == TOKEN_WORD && d->stray_key_line == 0 && holds_key(l->token))
        d->stray_key_line = l->line;
    if (lexer_at(l, '[') || lexer_at(l, ']'))
        d->list_line = lexer_at(l, '[') ? l->line : 0;
    return true;
}

/* Past `ue_db: [`, if that is what stands here. */
static bool enter_list(struct documents *d, struct vusim_error *err)
{
    const bool is_name = at_word(d, AMARISOFT_LISTS), is_cores = at_word(d, "ue_db");
    if (!advance(d, err))
        return false;
    if (!is_name || !lexer_at(&d->lexer, ':'))
        return true;
    if (!advance(d, err))
        return false;
    if (!lexer_at(&d->lexer, '['))
        return true;
    if (d->conditions.unknown)
        return refuse(d, d->lexer.line, UNDECIDED, err);
    if (is_cores && d->had_list)
        return refuse(d, d->lexer.line,
                      "a second list, which Amarisoft lays over the first entry by entry; make "
                      "them one",
                      err);
    d->had_list = d->had_list || is_cores;
    d->list_line = d->lexer.line;
    return advance(d, err);
}

static enum next load_document(struct tree_reader *tree, struct node **root,
                               struct vusim_error *err)
{
    struct documents *d = (struct documents *)tree;
    const struct lexer *l = &d->lexer;
    bool ok = advance(d, err);
    while (ok && l->kind != TOKEN_END) {
        if (d->is_configuration && d->list_line == 0) {
            ok = enter_list(d, err);
        } else if (lexer_at(l, '{')) {
            *root = read_document(d, err);
            return *root ? NEXT_ITEM : NEXT_ERROR;
        } else if (at_method(d, queries) || at_method(d, changes)) {
            ok = pass_filter(d, err);
        } else {
            ok = judge_filler(d, err) && advance(d, err);
        }
    }
    if (ok && d->stray_key_line > 0 && !d->tree.is_quiet)
        ok = refuse(d, d->stray_key_line,
                    "what looks like a key stands outside any document in braces; from mysql, give "
                    "a table or a dump",
                    err);
    ok = ok &&
         (d->list_line == 0 ||
          refuse(d, d->list_line, "the list that starts here has no end; was it cut off?", err));
    return ok ? NEXT_END : NEXT_ERROR;
}

static void close_documents(struct entry_reader *entries)
{
    struct documents *d = (struct documents *)entries;
    node_free(d->tree.root);
    WIPE(d->lexer);
    WIPE(d->conditions);
    free(d);
}

bool open_documents(const struct import *import, struct card_stream **stream,
                    struct vusim_error *err)
{
    static const struct shape *const any[] = {&free5gc_shape, &sd_core_shape, &amarisoft_shape,
                                              &open5gs_shape, NULL};
    static const struct shape *const listed[] = {&amarisoft_listed_shape, NULL};
    const bool is_configuration = head_has_key(import, AMARISOFT_LISTS);
    if (!is_configuration && head_has_line(import, "include \"ue_db"))
        return bad_input(err,
                         "%s: its subscribers are in the ue_db file that it includes; give that",
                         text_name(import->text));
    if (!is_configuration &&
        (!head_has(import, "{") || head_has_key(import, "base auth files") ||
         !head_has_key(import, "security security.k schema_version _id ueId permanentKey "
                               "encPermanentKey sim_algo")))
        return true;
    struct documents *d = calloc(1, sizeof *d);
    if (!d)
        return out_of_memory(err);
    d->tree = (struct tree_reader){{tree_next_entry, close_documents},
                                   load_document,
                                   is_configuration ? listed : any,
                                   import->request};
    d->lexer.text = import->text;
    d->lexer.dialect = DIALECT_JAVASCRIPT;
    d->lexer.is_in_prose = !is_configuration;
    d->is_configuration = is_configuration;
    d->tree.entries.has_schemes = is_configuration;
    return stream_of_entries(&d->tree.entries, import, stream, err);
}
