#include "sim/script/execute.h"

#include "sim/script/expectation.h"
#include "sim/script/files.h"
#include "sim/script/listing.h"
#include "sim/script/position.h"
#include "sim/script/selected.h"
#include "sim/script/toolkit.h"
#include "sim/script/update.h"

static bool carry_out(struct session *session, const struct statement *statement,
                      struct lookahead next, struct vusim_error *err)
{
    const struct follow_policy policy = {statement->expectation, next};
    switch (statement->kind) {
    case STATEMENT_APDU:
        if (statement->asks_for_tries)
            return session_send(
                session,
                (uint32_t)bytes_number(bytes_slice(statement->command, 0, APDU_HEADER_LEN)),
                NO_BYTES, LE_NONE, &policy, err);
        return session_command(session, statement->command, &policy, err);
    case STATEMENT_SELECT:
        return files_select(
            session, session->is_pysims && *statement->value ? statement->value : statement->path,
            &policy, err);
    case STATEMENT_READ:
        return files_read(session, statement->path, err);
    case STATEMENT_UPDATE:
        return update_file(session, statement, err);
    case STATEMENT_LIST:
        return list_files(session, statement->path, err);
    case STATEMENT_RESET:
        return session_reset(session, err);
    default:
        return statement->kind < STATEMENT_PROFILE ? selected_carry_out(session, statement, err)
                                                   : toolkit_carry_out(session, statement, err);
    }
}

/* A warning is no refusal, unless it leaves a key unverified or a file unread or unwritten. */
static bool was_refused(const struct session *session, enum statement_kind kind)
{
    const sw_t sw = session->outcome.sw;
    if (kind == STATEMENT_RESET || session_succeeded(session))
        return false;
    if (session->presented_key || kind == STATEMENT_UPDATE ||
        (kind >= STATEMENT_SEND && kind <= STATEMENT_SET_BIT) ||
        (kind == STATEMENT_READ && session->selected))
        return true;
    return !sw_completed(sw) && sw1(sw) != sw1(SW_WRONG_LE) && !sw_announces_data(sw);
}

/* What follows a wrong answer may spend more tries, or write to the wrong file. */
static void judge(struct session *session, const struct statement *statement)
{
    struct outcome *outcome = &session->outcome;
    outcome->data = writer_bytes(&session->data);
    outcome->passed = statement->kind == STATEMENT_RESET
                          ? expectation_met_by_atr(statement->expectation, outcome->data)
                          : expectation_met(statement->expectation, outcome->data, outcome->sw);
    outcome->refused = !*statement->expectation && was_refused(session, statement->kind);

    const bool stops = !session->options.keep_going;
    const bool endangers = outcome->refused && stops && link_is_shared(session->link) &&
                           (session->selected || session->presented_key);
    const bool fails =
        !outcome->passed || endangers || (outcome->refused && session->options.strict);
    session->failures += fails;
    outcome->stops = fails && stops;
    if (endangers && outcome->script)
        outcome->why_stopped = "the script stops here to keep the card safe; an expectation such "
                               "as => XXXX, or --keep-going, lets it go on";
}

bool execute_statement(struct session *session, const char *script,
                       const struct statement *statement, struct lookahead next,
                       struct vusim_error *err)
{
    session_begin_statement(session, script, statement);
    session->is_pysims = session->is_pysims || statement->dialect == DIALECT_PYSIM;
    bool ok = position_start(session, statement, err) && position_resume(session, statement, err) &&
              carry_out(session, statement, next, err);
    if (ok) {
        judge(session, statement);
        ok = transcript_outcome(&session->transcript, &session->outcome, err);
    } else {
        transcript_end(&session->transcript);
        if (script)
            error_prefix(err, "%s:%zu: ", script, statement->line);
    }
    json_decref(session->outcome.files);
    session->outcome.files = NULL;
    return ok;
}
