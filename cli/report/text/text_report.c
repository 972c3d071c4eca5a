/* The report for people: the first findings of each rule, then tables by rule and by sender. */
#include "report/text/text_report.h"

#include "report/common/wording.h"
#include "source/origin_text.h"

#include <inttypes.h>
#include <stdlib.h>

#define SHOWN_SENDERS 10

typedef struct text_state {
    const report_options *options;
    pen pen;
    bool has_written;
} text_state;

static void *start(const report_options *options) {
    text_state *state = allocate(1, sizeof *state);
    state->options = options;
    state->pen = (pen){options->out, ESCAPE_TERMINAL, options->is_coloured};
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

static bool wants(void *context, const rule_count *rule) {
    const text_state *state = context;
    return state->options->shows_all || rule->count <= SHOWN_PER_RULE;
}

static void on_finding(void *context, subject *about, const sipcheck_finding *finding,
                       const rule_count *rule) {
    (void)rule;
    text_state *state = context;
    put_finding(&state->pen, about, finding);
    state->has_written = true;
}

static void put_heading(const pen *with, const char *heading) {
    put_colour(with, COLOUR_BOLD);
    fputs(heading, with->out);
    put_colour(with, NULL);
    fputc('\n', with->out);
}

static void put_rule_table(const text_state *state, const tally *counts) {
    const pen *with = &state->pen;
    uint64_t hidden = 0;
    put_heading(with, "     count  severity  rule");
    for (size_t i = 0; i < counts->rule_count; i++) {
        const rule_count *row = &counts->rules[i];
        fprintf(with->out, "%10" PRIu64 "  ", row->count);
        put_colour(with, severity_colour(row->rule->severity));
        fprintf(with->out, "%-8s", sipcheck_severity_name(row->rule->severity));
        put_colour(with, NULL);
        fprintf(with->out, "  %s\n", row->rule->name);
        hidden += row->count > SHOWN_PER_RULE ? row->count - SHOWN_PER_RULE : 0;
    }
    if (hidden > 0 && !state->options->shows_all) {
        fprintf(with->out, "The first %d of each rule are shown; --all shows %" PRIu64 " more.\n",
                SHOWN_PER_RULE, hidden);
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
        put_text(with->out, (sipcheck_text){from->agent, from->agent_size}, with->style);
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

static bool finish(void *context, const tally *counts, exit_status status) {
    text_state *state = context;
    const pen *with = &state->pen;
    if (state->has_written) {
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
    put_colour(with,
               status == EXIT_PASSED ? COLOUR_GREEN : severity_colour(SIPCHECK_SEVERITY_ERROR));
    put_totals(with->out, counts);
    put_colour(with, NULL);
    fputc('\n', with->out);
    free(state);
    return true;
}

const report_format text_report = {.name = "text",
                                   .start = start,
                                   .message = on_message,
                                   .wants = wants,
                                   .finding = on_finding,
                                   .finish = finish};
