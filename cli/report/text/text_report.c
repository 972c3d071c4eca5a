/* The report for people: each fault once and the worst first, then tables, then the calls. */
#include "report/text/text_report.h"

#include "report/common/call_wording.h"
#include "report/common/shortlist.h"
#include "report/common/spool.h"
#include "source/origin_text.h"

#include <inttypes.h>
#include <stdlib.h>

#define SHOWN_SENDERS 10
#define SHOWN_FAILED_CALLS 5
#define NAMED_RULES 6

typedef struct text_state {
    const report_options *options;
    pen pen;
    bool has_written;
    bool has_shown_failure; /* Something that fails the run has been written. */
    shortlist faults;
    spool *held[IMPACT_LEVELS]; /* With --all, in place of `faults`. */
    uint64_t shown;
    spool *calls;
    call_list failed;
} text_state;

static void *start(const report_options *options) {
    text_state *state = allocate(1, sizeof *state);
    state->options = options;
    state->pen = (pen){options->out, ESCAPE_TERMINAL, options->is_coloured, false};
    state->failed.limit = SHOWN_FAILED_CALLS;
    return state;
}

static void on_message(void *context, subject *about) {
    text_state *state = context;
    const origin *where = about->origin;
    FILE *out = state->pen.out;
    put_place(&state->pen, about, 0);
    fputs(": ", out);
    put_start_line(&state->pen, about);
    if (where->src.ip_version != 0 && where->dst.ip_version != 0) {
        fprintf(out, " (%s -> %s)", endpoint_text(&where->src).text,
                endpoint_text(&where->dst).text);
    }
    fputc('\n', out);
    state->has_written = true;
}

static bool wants(void *context, const subject *about, const rule_count *rule) {
    const text_state *state = context;
    return state->options->shows_all || shortlist_wants(about, rule);
}

static pen pen_for(const text_state *state, spool **held) {
    pen with = state->pen;
    *held = *held != NULL ? *held : spool_open();
    with.out = spool_stream(*held);
    return with;
}

static bool comes_at_once(const text_state *state, const subject *about, bool fails) {
    const report_options *options = state->options;
    if (!about->is_live) {
        return options->lists_messages;
    }
    return options->lists_messages || options->shows_all ||
           about->standing->impact != IMPACT_COSMETIC || (fails && !state->has_shown_failure);
}

static void on_finding(void *context, subject *about, const sipcheck_finding *finding,
                       const rule_count *rule) {
    text_state *state = context;
    const bool fails = rule->rule->severity >= state->options->fail_on;
    if (comes_at_once(state, about, fails)) {
        put_finding(&state->pen, about, finding);
        state->has_written = true;
        state->has_shown_failure |= fails && about->standing->impact > IMPACT_COSMETIC;
        state->shown++;
    } else if (state->options->shows_all) {
        const pen with = pen_for(state, &state->held[about->standing->impact]);
        put_finding(&with, about, finding);
        state->shown++;
    } else {
        shortlist_add(&state->faults, &state->pen, about, finding);
    }
}

static void on_call(void *context, const call_result *result) {
    text_state *state = context;
    if (state->options->lists_calls) {
        const pen with = result->is_live ? state->pen : pen_for(state, &state->calls);
        put_call_line(&with, result);
        state->has_written |= result->is_live;
    }
    char **wording = result->has_failed ? call_list_add(&state->failed, result) : NULL;
    if (wording != NULL) {
        size_t size = 0;
        pen with = state->pen;
        with.out = allocated(open_memstream(wording, &size));
        put_call_line(&with, result);
        fclose(with.out);
    }
}

static bool put_held_findings(text_state *state, const tally *counts) {
    bool is_whole = true;
    for (size_t level = 0; level < IMPACT_LEVELS; level++) {
        spool *held = state->held[shown_impacts[level]];
        if (held != NULL) {
            is_whole &= spool_drain(held, state->pen.out);
            state->has_written = true;
        }
        for (size_t i = 0; i < state->faults.count; i++) {
            const listed_fault *listed = &state->faults.faults[i];
            if (listed->impact == shown_impacts[level] &&
                shortlist_shows(listed, counts, state->options)) {
                put_listed_fault(&state->pen, listed);
                state->has_written = true;
                state->shown++;
            }
        }
    }
    return is_whole;
}

static void put_heading(const pen *with, const char *heading) {
    put_colour(with, COLOUR_BOLD);
    fputs(heading, with->out);
    put_colour(with, NULL);
    fputc('\n', with->out);
}

static void put_rule_row(const pen *with, const rule_count *row, rule_impact level) {
    const struct impact_count *share = &row->by_impact[level];
    fprintf(with->out, "%10" PRIu64 "  %8" PRIu64 "  ", share->count, share->copies);
    put_colour(with, severity_colour(row->rule->severity));
    fprintf(with->out, "%-10s", sipcheck_severity_name(row->rule->severity));
    put_colour(with, NULL);
    if (level != IMPACT_NONE) {
        put_impact(with, level, 10);
    }
    fprintf(with->out, "%*s%s\n", level != IMPACT_NONE ? 0 : 10, "", row->rule->name);
}

static void put_rule_table(const text_state *state, const tally *counts) {
    const pen *with = &state->pen;
    uint64_t total = 0;
    put_heading(with, "     count    copies  severity  impact    rule");
    for (size_t level = 0; level < IMPACT_LEVELS; level++) {
        for (size_t i = 0; i < counts->rule_count; i++) {
            const uint64_t count = counts->rules[i].by_impact[shown_impacts[level]].count;
            if (count > 0) {
                put_rule_row(with, &counts->rules[i], shown_impacts[level]);
            }
            total += count;
        }
    }
    if (total > state->shown) {
        fprintf(with->out,
                "--all shows %" PRIu64 " more, and --explain RULE tells why it matters.\n",
                total - state->shown);
    }
    fputc('\n', with->out);
}

static void put_sender_counts(FILE *out, const sender_count *row) {
    fprintf(out, "%10" PRIu64 "  %8" PRIu64 "  ", row->findings[SIPCHECK_SEVERITY_ERROR],
            row->findings[SIPCHECK_SEVERITY_WARNING]);
}

static void put_sender_table(const text_state *state, const tally *counts) {
    const pen *with = &state->pen;
    const size_t shown =
        smaller(counts->sender_count, state->options->shows_all ? MAX_SENDERS : SHOWN_SENDERS);
    const sender_count others = tally_senders_from(counts, shown);
    put_heading(with, "    errors  warnings  sender");
    for (size_t i = 0; i < shown; i++) {
        const sender *from = &counts->senders[i].sender;
        const bool has_address = from->address.ip_version != 0;
        put_sender_counts(with->out, &counts->senders[i]);
        if (has_address) {
            fputs(endpoint_text(&from->address).text, with->out);
            fputs(from->agent_size > 0 ? "  " : "", with->out);
        } else if (from->agent_size == 0) {
            fputs("(unknown)", with->out);
        }
        put_text(with->out, (sipcheck_text){from->shown_agent, from->agent_size}, with->style);
        fputc('\n', with->out);
    }
    if (sender_is_blamed(&others)) {
        put_sender_counts(with->out, &others);
        fputs("(all other senders)\n", with->out);
    }
    fputc('\n', with->out);
}

static bool knows_a_sender(const tally *counts) {
    for (size_t i = 0; i < counts->sender_count; i++) {
        const sender *from = &counts->senders[i].sender;
        if (from->address.ip_version != 0 || from->agent_size > 0) {
            return true;
        }
    }
    return false;
}

static void put_what_breaks(const pen *with, const tally *counts) {
    size_t named = 0;
    for (size_t i = 0; i < counts->rule_count; i++) {
        if (counts->rules[i].by_impact[IMPACT_BREAKS].count == 0) {
            continue;
        }
        if (named == 0) {
            put_colour(with, severity_colour(SIPCHECK_SEVERITY_ERROR));
            fputs("What breaks:", with->out);
            put_colour(with, NULL);
        }
        if (named++ < NAMED_RULES) {
            fprintf(with->out, "%s %s", named > 1 ? "," : "", counts->rules[i].rule->name);
        }
    }
    if (named > NAMED_RULES) {
        fprintf(with->out, " and %zu more", named - NAMED_RULES);
    }
    fputs(named > 0 ? "\n" : "", with->out);
}

static void put_calls(const text_state *state, const tally *counts) {
    FILE *out = state->pen.out;
    put_unfollowed(out, counts, "", "\n");
    /* Loose messages are no calls to speak of. */
    if (call_total(counts) == counts->calls[SIPCHECK_OUTCOME_UNKNOWN] &&
        counts->failed_calls == 0) {
        return;
    }
    fputs("Calls: ", out);
    put_outcomes(out, counts);
    if (counts->failed_calls > state->failed.count) {
        fprintf(out, ". The first %zu of %" PRIu64 " that went wrong (--calls lists all):",
                state->failed.count, counts->failed_calls);
    } else if (counts->failed_calls > 0) {
        fputs(". What went wrong:", out);
    }
    fputc('\n', out);
    for (size_t i = 0; i < state->failed.count; i++) {
        fprintf(out, "  %s", state->failed.calls[i].wording);
    }
}

static bool finish(void *context, const tally *counts, exit_status status) {
    text_state *state = context;
    const pen *with = &state->pen;
    bool is_whole = put_held_findings(state, counts);
    if (state->has_written) {
        fputc('\n', with->out);
    }
    if (state->calls != NULL) {
        is_whole &= spool_drain(state->calls, with->out);
        fputc('\n', with->out);
    }
    if (counts->rule_count > 0) {
        put_rule_table(state, counts);
    }
    if (knows_a_sender(counts)) {
        put_sender_table(state, counts);
    }
    if (counts->skip_count > 0) {
        fputs("Skipped: ", with->out);
        put_skips(with->out, counts);
        fputc('\n', with->out);
    }
    put_what_breaks(with, counts);
    put_calls(state, counts);
    put_colour(with,
               status == EXIT_PASSED ? COLOUR_GREEN : severity_colour(SIPCHECK_SEVERITY_ERROR));
    put_totals(with->out, counts);
    put_colour(with, NULL);
    fputc('\n', with->out);
    shortlist_free(&state->faults);
    call_list_free(&state->failed);
    free(state);
    return is_whole;
}

const report_format text_report = {.name = "text",
                                   .start = start,
                                   .message = on_message,
                                   .wants = wants,
                                   .finding = on_finding,
                                   .call = on_call,
                                   .finish = finish};
